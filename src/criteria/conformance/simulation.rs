//! Runs tests against every fault that is not found yet.
//!
//! A faulty machine does as the model does until it takes its broken edge. It is followed from there until it is seen,
//! or until it is in the model's state again, where it waits for the next time that the edge is taken.

use std::ops::Range;

use super::faults::Faults;
use super::machine::{self, State};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::{EdgeId, Id, IdVec, NodeId, Walk};
use crate::words::some_of;

/// The faults of one edge that left the model's way at one step of the current test.
#[derive(Clone)]
pub(super) struct Batch {
    pub edge: EdgeId,
    /// From that step to the last at which one was found. Empty if none was.
    useful: Range<usize>,
    /// The wrong target of each, and the state that it is in now.
    pub runs: Vec<(State, State)>,
}

#[derive(Clone)]
pub(crate) struct Simulation<'a> {
    pub(super) faults: &'a Faults<'a>,
    /// For each edge, the wrong targets that are neither found nor in a batch.
    pub(super) waiting: IdVec<EdgeId, Vec<State>>,
    /// Whether each edge is still to be taken.
    pub(super) is_new: IdVec<EdgeId, bool>,
    /// The oldest first.
    pub(super) batches: Vec<Batch>,
    /// Of the current test: its steps, the stretches that were of use, and the steps up to the last of use.
    steps: usize,
    useful: Vec<Range<usize>>,
    pub(super) useful_steps: usize,
    found: u64,
    pub(super) budget: WorkBudget,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(faults: &'a Faults<'a>) -> Self {
        let mut is_new = IdVec::filled(false, faults.targets.len());
        faults.edges().iter().for_each(|&edge| is_new[edge] = true);
        let (waiting, budget) = (faults.targets.clone(), Faults::budget());
        Self {
            faults,
            waiting,
            is_new,
            batches: Vec::new(),
            steps: 0,
            useful: Vec::new(),
            useful_steps: 0,
            found: 0,
            budget,
        }
    }

    /// The faults that the tests so far find.
    pub(crate) fn found(&self) -> u64 {
        self.found
    }

    /// Whether the edge is not taken yet, or has a fault waiting.
    #[inline]
    pub(crate) fn is_open(&self, edge: EdgeId) -> bool {
        self.is_new[edge] || !self.waiting[edge].is_empty()
    }

    /// The faults of an edge that are not found, and one more if it is not taken.
    pub(crate) fn left(&self, edge: EdgeId) -> usize {
        self.waiting[edge].len() + usize::from(self.is_new[edge])
    }

    pub(crate) fn is_complete(&self) -> bool {
        !self.faults.edges().iter().any(|&edge| self.is_open(edge))
    }

    /// Runs a test. Gives its stretches that were of use: each is an edge that no test had taken, or an edge and the steps
    /// that found faults of it.
    pub(crate) fn run(&mut self, test: &Walk) -> Result<Vec<Range<usize>>> {
        test.edges.iter().try_for_each(|&edge| self.step(edge))?;
        Ok(self.end_test())
    }

    /// The stretches of `tests` that are of use after this simulation, less those that later ones make needless. An early
    /// one often finds only the faults that any word would.
    pub(crate) fn checks(&self, tests: &[Walk]) -> Result<Vec<Walk>> {
        let useful = |walks: &mut dyn Iterator<Item = &Walk>| {
            let (mut simulation, mut checks) = (self.clone(), Vec::new());
            for walk in walks {
                let mut stretches = simulation.run(walk)?;
                stretches.sort_unstable_by_key(|steps| (steps.start, steps.end));
                checks.extend(stretches.into_iter().map(|steps| self.faults.subject.with_tries.part_of(walk, steps)));
            }
            Ok(checks)
        };
        useful(&mut tests.iter()).and_then(|checks: Vec<Walk>| useful(&mut checks.iter().rev()))
    }

    /// Stops looking for what `other` has left open.
    pub(crate) fn leave_out(&mut self, other: &Self) {
        for &edge in self.faults.edges() {
            let mut left = other.waiting[edge].clone();
            left.sort_unstable();
            self.waiting[edge].retain(|wrong| left.binary_search(wrong).is_err());
            self.is_new[edge] &= !other.is_new[edge];
        }
    }

    /// For an open edge: a walk from it that finds one of its faults, and the names of their wrong targets, if it is taken.
    pub(crate) fn what_is_left(&self, edge: EdgeId) -> Result<(Walk, Option<String>)> {
        let mut left = if self.is_new[edge] { Vec::new() } else { self.waiting[edge].clone() };
        left.sort_unstable();
        let names = left.iter().map(|wrong| machine::name(self.faults.subject.model, NodeId::new(wrong.index())));
        Ok((self.faults.witness(edge, left.first().copied())?, (!left.is_empty()).then(|| some_of(names))))
    }

    pub(super) fn step(&mut self, edge: EdgeId) -> Result<()> {
        let Self { faults, waiting, batches, useful, useful_steps, found, .. } = self;
        let (at, machine) = (self.steps, &faults.machine);
        let (row, right, mut work) = (machine.row(edge), machine.target(edge), 1);
        // A run that comes back to the model's state at this step has taken another edge, and so does not leave again.
        let leaving = std::mem::take(&mut waiting[edge]);
        batches.retain_mut(|batch| {
            let (taker, before) = (machine.taker(batch.edge, edge), *found);
            work += 4 + batch.runs.len();
            batch.runs.retain_mut(|(wrong, state)| {
                *state = if Some(*state) == taker { *wrong } else { row[state.index()] };
                if *state == right {
                    waiting[batch.edge].push(*wrong);
                }
                *found += u64::from(*state == State::SEEN);
                *state != right && *state != State::SEEN
            });
            if *found > before {
                (batch.useful.end, *useful_steps) = (at + 1, at + 1);
            }
            useful.extend((batch.runs.is_empty() && !batch.useful.is_empty()).then(|| batch.useful.clone()));
            !batch.runs.is_empty()
        });
        if !leaving.is_empty() {
            batches.push(Batch { edge, useful: at..at, runs: leaving.iter().map(|&wrong| (wrong, wrong)).collect() });
        }
        if std::mem::take(&mut self.is_new[edge]) {
            useful.push(at..at + 1);
            *useful_steps = at + 1;
        }
        self.steps += 1;
        faults.spend(&mut self.budget, work)
    }

    pub(super) fn end_test(&mut self) -> Vec<Range<usize>> {
        for batch in self.batches.drain(..) {
            self.waiting[batch.edge].extend(batch.runs.iter().map(|&(wrong, _)| wrong));
            self.useful.extend((!batch.useful.is_empty()).then_some(batch.useful));
        }
        (self.steps, self.useful_steps) = (0, 0);
        std::mem::take(&mut self.useful)
    }
}
