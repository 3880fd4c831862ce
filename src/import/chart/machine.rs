//! A chart that can be run: its configurations, and the limits on running it. `macrostep` takes its steps.

use std::borrow::Cow;
use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::condition::Assumption;
use super::effects::Queued;
use super::events::{EventId, Events};
use super::lower::Lowered;
use super::tree::Tree;
use super::{Chart, Kind, Notation, ROOT, StateId, report};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::graph::Id;
use crate::import::builder::ModelBuilder;

/// The states and transitions that may be looked at, for each configuration that the limit allows. A chart of very many
/// regions looks at more than this for each, so it is refused with fewer configurations, in about the same time.
const WORK_PER_CONFIGURATION: usize = 300;

/// The work of 10,000 configurations is always allowed, so that a low limit refuses a chart only for its size.
fn work_for(configurations: usize) -> usize {
    configurations.max(10_000).saturating_mul(WORK_PER_CONFIGURATION)
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    /// The active simple states, in document order.
    pub leaves: Vec<StateId>,
    /// Each history state that remembers something, with a state that it remembers. It is sorted.
    pub memory: Vec<(StateId, StateId)>,
    /// The events that the chart has given itself. Those that were sent come after those that were raised.
    pub queue: Vec<Queued>,
    /// Whether the chart has come to rest, and waits for an event from outside.
    pub is_stable: bool,
}

/// One step of a test: the transitions that an event fires, and all that must follow them.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Macrostep<'c> {
    /// The event that it begins with.
    pub event: Option<EventId>,
    /// The transitions that fire, in order. The first `triggered` are those that it begins with.
    pub fired: Vec<usize>,
    pub triggered: usize,
    pub assumptions: Vec<Assumption>,
    pub scripts: Vec<Cow<'c, str>>,
    /// What its effects let a tester see.
    pub shown: Vec<&'c str>,
    /// The simple states that are entered, in order.
    pub entered: Vec<StateId>,
    pub to: Configuration,
}

pub(super) struct Machine<'c> {
    pub chart: &'c Chart,
    pub tree: Tree,
    pub events: Events,
    pub lowered: &'c Lowered,
    /// For each state: its transitions, and those of them that have no event.
    pub outgoing: Vec<Vec<usize>>,
    pub eventless: Vec<Vec<usize>>,
    /// For each state: those of its history states that something leads to.
    pub histories: Vec<Vec<StateId>>,
    /// The history states that a transition can read while their parent is active.
    pub read_inside: FxHashSet<StateId>,
    /// For each state: whether it holds a final state of its own or, if it is parallel, one of its regions does.
    pub has_end: Vec<bool>,
    limit: Cell<usize>,
    work_left: Cell<usize>,
    pub control: &'c Control,
}

impl<'c> Machine<'c> {
    pub fn new<'a: 'c>(chart: &'c Chart, lowered: &'c Lowered, builder: &ModelBuilder<'a>) -> Result<Self> {
        let (tree, count, limit) = (Tree::of(chart, builder)?, chart.states.len(), builder.limits.max_unfolded_states);
        let outgoing = chart.outgoing();
        let mut eventless = outgoing.clone();
        eventless.iter_mut().for_each(|own| own.retain(|&transition| chart.transitions[transition].events.is_empty()));
        let mut is_target = vec![false; count];
        let mut read_inside = FxHashSet::default();
        for transition in &chart.transitions {
            for &target in &transition.to {
                is_target[target.index()] = true;
                let parent = chart[target].parent;
                let stays_inside = transition.from != parent || transition.within.is_some();
                if chart[target].kind.is_history() && tree.holds(parent, transition.from) && stays_inside {
                    read_inside.insert(target);
                }
            }
        }
        for target in chart.states.iter().flat_map(|state| &state.default_entry).flat_map(|entry| &entry.targets) {
            is_target[target.index()] = true;
        }

        let (mut histories, mut has_end) = (vec![Vec::new(); count], vec![false; count]);
        for state in chart.state_ids() {
            let parent = chart[state].parent;
            if chart[state].kind.is_history() && is_target[state.index()] {
                histories[parent.index()].push(state);
            }
            if chart[state].kind == Kind::Final {
                has_end[parent.index()] = true;
                for outer in tree.outwards(parent).skip(1).take_while(|&outer| chart[outer].kind == Kind::Parallel) {
                    has_end[outer.index()] = true;
                }
            }
        }
        Ok(Self {
            chart,
            tree,
            events: Events::of(chart),
            lowered,
            outgoing,
            eventless,
            histories,
            read_inside,
            has_end,
            limit: Cell::new(limit),
            work_left: Cell::new(work_for(limit)),
            control: builder.control,
        })
    }

    pub fn is_executable(&self) -> bool {
        self.chart.notation == Notation::Executable
    }

    /// The most configurations that may be kept.
    pub fn limit(&self) -> usize {
        self.limit.get()
    }

    /// Tries something with room for `most` configurations, and gives nothing if that is too little.
    pub fn attempt<T>(&self, most: usize, run: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
        let saved = (self.limit.replace(most.min(self.limit())), self.work_left.replace(work_for(most)));
        let outcome = run();
        self.limit.set(saved.0);
        self.work_left.set(saved.1);
        match outcome {
            Err(error) if error.code() == ErrorCode::TooLarge => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    pub fn renew_work(&self) {
        self.work_left.set(work_for(self.limit()));
    }

    /// Refuses the chart if `count` configurations are too many.
    pub fn room_for(&self, count: usize) -> Result<()> {
        if count <= self.limit() { Ok(()) } else { Err(self.too_large()) }
    }

    /// Counts work, and refuses the chart when there has been too much.
    pub fn charge(&self, work: usize) -> Result<()> {
        let left = self.work_left.get().checked_sub(work).ok_or_else(|| self.too_large())?;
        self.work_left.set(left);
        self.control.check()
    }

    pub fn too_large(&self) -> Error {
        report::too_large(self.chart, &self.tree, self.limit())
    }

    /// The active simple states that are `state`, or lie inside it.
    pub fn leaves_in<'l>(&self, state: StateId, leaves: &'l [StateId]) -> &'l [StateId] {
        let from_first = &leaves[leaves.partition_point(|&leaf| self.tree.place(leaf) < self.tree.place(state))..];
        &from_first[..from_first.partition_point(|&leaf| self.tree.holds(state, leaf))]
    }

    pub fn is_active(&self, state: StateId, leaves: &[StateId]) -> bool {
        !self.leaves_in(state, leaves).is_empty()
    }

    /// Whether a composite state is in a final state, or each region of a parallel one is. A drawn region that has no
    /// final state is not waited for.
    pub fn is_done(&self, state: StateId, leaves: &[StateId]) -> bool {
        let inside = self.leaves_in(state, leaves);
        if self.chart[state].kind != Kind::Parallel {
            let ends_it = |&leaf: &StateId| {
                self.chart[leaf].kind == Kind::Final && (leaf == state || self.chart[leaf].parent == state)
            };
            return !inside.is_empty() && inside.iter().all(ends_it);
        }
        let is_awaited = |region: &StateId| self.is_executable() || self.has_end[region.index()];
        self.has_end[state.index()]
            && self.tree.substates(self.chart, state).filter(is_awaited).all(|region| self.is_done(region, inside))
    }

    /// Whether an executable chart has reached its own end, after which it takes no event.
    pub fn has_halted(&self, configuration: &Configuration) -> bool {
        self.is_executable() && self.is_done(ROOT, &configuration.leaves)
    }
}
