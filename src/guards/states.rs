//! The states that tests can be in, and the steps between them, found as they are asked for.

use std::borrow::Borrow;
use std::ops::Range;
use std::rc::Rc;

use foldhash::{HashMap, HashMapExt};

use super::runner::{Precision, Run, Runner};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{BoundaryId, EdgeId, Id, IdVec, NodeId};

/// The most operations, and values copied, in one unfolding. It bounds memory too, whatever the number of variables.
const MOST_WORK: usize = 24_000_000;
/// Where more states are allowed than by default, the work grows with them, or raising that limit would change nothing.
const WORK_PER_STATE: usize = 240;
/// The most ways in which one step meets several boundaries at once.
const MOST_COMBINED: usize = 256;

/// One way to take an edge of the model from a state.
pub(super) struct Transition {
    pub edge: EdgeId,
    pub to: NodeId,
    /// The boundaries that it meets, in rising order. The first transition of an edge has none.
    pub pinned: Box<[BoundaryId]>,
    /// Whether another leads to the same state, and meets these boundaries and more.
    pub is_outdone: bool,
}

pub(super) struct States<'m> {
    pub runner: Runner<'m>,
    pub control: &'m Control,
    /// Those in which tests start come first.
    pub runs: IdVec<NodeId, Rc<Run>>,
    pub sources: usize,
    ids: HashMap<Rc<Run>, NodeId>,
    pub most: usize,
    most_work: usize,
    pub transitions: Vec<Transition>,
    /// For each state that is expanded: where its transitions lie.
    pub leaving: IdVec<NodeId, Option<Range<u32>>>,
    /// Whether a state or a transition has been left out.
    is_cut: bool,
}

impl<'m> States<'m> {
    /// Has the sources, and room for `most` states in all.
    pub(super) fn new(runner: Runner<'m>, most: usize, control: &'m Control) -> Result<Self> {
        let (machine, (runs, transitions, leaving)) = (runner.machine, Default::default());
        let (ids, most_work) = (HashMap::new(), MOST_WORK.max(most.saturating_mul(WORK_PER_STATE)));
        let mut states =
            Self { runner, control, runs, sources: 0, ids, most, most_work, transitions, leaving, is_cut: false };
        machine.interpreter.work.set(0);
        machine.has_dropped.set(false);
        for source in machine.graph.nodes().filter(|&node| machine.graph.is_source(node)) {
            control.check()?;
            if states.is_spent() {
                states.is_cut = true;
            } else if let Ok(run) = runner.start(source, &[]) {
                states.is_cut |= states.source(run.into()).is_none();
            }
        }
        states.sources = states.runs.len();
        Ok(states)
    }

    /// Forgets all states, the sources too.
    pub(super) fn clear(&mut self) {
        (self.runs, self.sources, self.ids, self.transitions, self.leaving) = Default::default();
    }

    /// The state in which a test starts with this run, if there is room for it.
    pub(super) fn source(&mut self, run: Rc<Run>) -> Option<NodeId> {
        if !self.runner.machine.marks_start {
            return self.id(run);
        }
        // A test that comes back to the state that it started in gets to another copy of it.
        (self.runs.len() < self.most).then(|| {
            self.runs.push(run);
            self.leaving.push(None)
        })
    }

    pub(super) fn is_spent(&self) -> bool {
        self.runner.machine.interpreter.work.get() > self.most_work
    }

    fn is_cut(&self) -> bool {
        self.is_cut || self.runner.machine.has_dropped.get()
    }

    /// Expands all states, breadth first. Every test of fewer steps than the result is then a walk here.
    pub(super) fn expand_all(&mut self) -> Result<u64> {
        let mut known_below = if self.is_cut() { 0 } else { u64::MAX };
        let (mut next, mut depth, mut end_of_depth) = (0, 0, self.sources);
        while next < self.runs.len() {
            if next == end_of_depth {
                (depth, end_of_depth) = (depth + 1, self.runs.len());
            }
            self.expand(NodeId::new(next))?;
            known_below = if self.is_cut() { known_below.min(depth + 1) } else { known_below };
            next += 1;
        }
        Ok(known_below)
    }

    /// Where the transitions from a state lie, in the order of their edges.
    pub(super) fn expand(&mut self, state: NodeId) -> Result<Range<usize>> {
        if self.leaving[state].is_none() {
            let (run, first) = (self.runs[state].clone(), self.transitions.len() as u32);
            for &edge in self.runner.machine.graph.edges_from(run.node) {
                self.control.check()?;
                if self.is_spent() {
                    self.is_cut = true;
                    break;
                }
                self.take(&run, edge);
            }
            self.leaving[state] = Some(first..self.transitions.len() as u32);
        }
        Ok(self.leaving[state].as_ref().map_or(0..0, |range| range.start as usize..range.end as usize))
    }

    /// Adds the transition for an edge, and one for each set of its boundaries that can be met together.
    fn take(&mut self, run: &Run, edge: EdgeId) {
        let (runner, first) = (self.runner, self.transitions.len());
        let boundaries = &runner.machine.boundaries;
        self.add(run, edge, Box::default());
        let mut combined = 0;
        for boundary in boundaries.of(edge) {
            // A coarse unfolding is asked only whether each boundary can be met.
            let last = if runner.precision == Precision::Coarse {
                self.transitions.len().min(first + 1)
            } else {
                self.transitions.len()
            };
            runner.machine.interpreter.charge(last - first);
            for at in first..last {
                let known = &self.transitions[at].pinned;
                if known.iter().any(|&other| boundaries.clash(boundary, other)) {
                    continue;
                }
                if self.is_spent() || (!known.is_empty() && combined == MOST_COMBINED) {
                    self.is_cut = true;
                    break;
                }
                let (is_alone, pinned) = (known.is_empty(), known.iter().copied().chain([boundary]).collect());
                match self.add(run, edge, pinned) {
                    Some(to) => {
                        combined += usize::from(!is_alone);
                        self.note_outdone(first, to);
                    }
                    None if is_alone => break,
                    None => {}
                }
            }
        }
    }

    fn add(&mut self, run: &Run, edge: EdgeId, pinned: Box<[BoundaryId]>) -> Option<NodeId> {
        let to = self.id(self.runner.after(run, edge, &pinned).ok()?)?;
        self.transitions.push(Transition { edge, to, pinned, is_outdone: false });
        Some(to)
    }

    /// Marks the transitions from `first` on that the last one, which leads `to` this state, outdoes.
    fn note_outdone(&mut self, first: usize, to: NodeId) {
        let Some((last, earlier)) = self.transitions[first..].split_last_mut() else { return };
        for other in earlier.iter_mut().filter(|other| other.to == to) {
            other.is_outdone |= other.pinned.iter().all(|boundary| last.pinned.contains(boundary));
        }
    }

    pub(super) fn id(&mut self, run: impl Borrow<Run> + Into<Rc<Run>>) -> Option<NodeId> {
        if let Some(&known) = self.ids.get(run.borrow()) {
            return Some(known);
        }
        if self.runs.len() >= self.most {
            self.is_cut = true;
            return None;
        }
        let run = run.into();
        self.ids.insert(run.clone(), self.runs.push(run));
        Some(self.leaving.push(None))
    }
}
