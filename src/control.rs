//! The handle that every long loop polls: cancellation one way, progress the other.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::cores::{self, SpareCore};
use crate::error::{Error, ErrorCode, Result};

/// A stage of the work on one request, in the order they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Reading and checking the model.
    Read,
    /// Counting the requirements.
    Count,
    /// Listing the requirements.
    List,
    /// Building the transform graph and condensing its cycles.
    Transform,
    /// Finding the minimum flow, and with it the proof.
    MinimumFlow,
    /// Making the tests cheap.
    LeastCost,
    /// Walking the tests and writing them out.
    Write,
}

impl Stage {
    /// The stage's name in progress lines, metrics and `Server-Timing`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Count => "count",
            Self::List => "list",
            Self::Transform => "transform",
            Self::MinimumFlow => "minimum_flow",
            Self::LeastCost => "least_cost",
            Self::Write => "write",
        }
    }
}

/// How far the work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage under way.
    pub stage: Stage,
    /// Items of this stage that are done.
    pub done: u64,
    /// Items that this stage has in all, or 0 where that is not known.
    pub total: u64,
}

/// Lets another thread watch one request's work, and stop it.
///
/// The clock is read for reports only: no answer depends on it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
    clock: Mutex<Clock>,
    spare_core: SpareCore,
}

#[derive(Debug, Default)]
struct Clock {
    running: Option<(Stage, Instant)>,
    spent: Vec<(Stage, Duration)>,
}

impl Control {
    /// A handle for work that has not begun.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets the largest steps of the work use a second thread, whenever `is_idle` says that a core is free for it. The
    /// answer is the same either way.
    pub fn with_spare_core(self, is_idle: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { spare_core: SpareCore::new(is_idle), ..self }
    }

    /// Makes the work end soon with [`ErrorCode::Timeout`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The stage under way, if any, and how far it has come.
    pub fn progress(&self) -> Option<Progress> {
        let (stage, _) = self.clock().running?;
        Some(Progress { stage, done: self.done.load(Relaxed), total: self.total.load(Relaxed) })
    }

    /// The time that each finished stage took.
    pub fn timings(&self) -> Vec<(Stage, Duration)> {
        self.clock().spent.clone()
    }

    /// Fails once the work is cancelled. Cheap enough for any loop.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(stopped()) } else { Ok(()) }
    }

    /// Reports `done` items of the current stage, and checks for cancellation.
    #[inline]
    pub(crate) fn advance(&self, done: u64) -> Result<()> {
        self.done.store(done, Relaxed);
        self.check()
    }

    pub(crate) fn has_spare_core(&self) -> bool {
        self.spare_core.is_idle()
    }

    /// Does two pieces of work: side by side, if they are large enough to be worth a thread and there is a spare core.
    pub(crate) fn join<A, B: Send>(
        &self,
        is_large: bool,
        first: impl FnOnce() -> A,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if is_large && self.has_spare_core() { cores::side_by_side(first, second) } else { (first(), second()) }
    }

    /// Ends the current stage and starts `stage`, of `total` items (0 if unknown).
    pub(crate) fn begin(&self, stage: Stage, total: u64) {
        self.finish();
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
        self.clock().running = Some((stage, Instant::now()));
    }

    /// Ends the current stage. A stage that ran before has its times added up.
    pub(crate) fn finish(&self) {
        let mut clock = self.clock();
        let Some((stage, since)) = clock.running.take() else { return };
        match clock.spent.iter_mut().find(|(known, _)| *known == stage) {
            Some((_, time)) => *time += since.elapsed(),
            None => clock.spent.push((stage, since.elapsed())),
        }
    }

    fn clock(&self) -> MutexGuard<'_, Clock> {
        self.clock.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cold]
fn stopped() -> Error {
    Error::new(ErrorCode::Timeout, "The work was stopped before it finished.")
}

/// An allowance of work for a search. It counts units of about one arc looked at, never time, so that answers repeat.
#[derive(Clone, Debug)]
pub(crate) struct WorkBudget(u64);

impl WorkBudget {
    pub(crate) fn new(work: u64) -> Self {
        Self(work)
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: usize) {
        self.0 = self.0.saturating_sub(work as u64);
    }

    pub(crate) fn left(&self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

/// The share of each search's work that a model gets. A few edges with a counter unfold into a graph that would take
/// the whole of every budget, and nobody expects to wait for seconds on so small a model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WorkShare(u64);

impl WorkShare {
    /// A third for up to 20 edges, and all from 30 on. It is counted in fifteenths.
    pub(crate) fn for_edges(edges: usize) -> Self {
        Self(edges.clamp(20, 30) as u64 - 15)
    }

    pub(crate) fn of(self, work: u64) -> u64 {
        work * self.0 / 15
    }
}
