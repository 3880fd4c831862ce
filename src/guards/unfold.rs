//! Unfolds a graph into the states that tests can be in. The result is a plain graph, with no guards left.

use super::Runner;
use super::states::States;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{BoundaryId, Edge, EdgeId, Graph, Groups, Id, IdVec, NodeId, Pin, Walk, ids};

/// A graph whose tests are tests of the model that obey its guards and hold no forbidden path.
///
/// An edge of the model has one copy at a state, and another for each set of boundaries that it can meet there.
pub(crate) struct Unfolding {
    pub graph: Graph,
    /// It has every such test of fewer steps than this.
    pub known_below: u64,
    /// Whether it has only the states of a few tests, which were [made](super::guided) to tour what was wanted.
    pub is_guided: bool,
    node_of: IdVec<NodeId, NodeId>,
    edge_of: IdVec<EdgeId, EdgeId>,
    /// The boundaries that each edge meets, and whether a parallel one meets those and more.
    pinned: Groups<EdgeId, BoundaryId>,
    is_outdone: IdVec<EdgeId, bool>,
    /// The copies of each of the model's nodes that lie on a test, nearest to a source first.
    copies: Groups<NodeId, NodeId>,
}

impl Unfolding {
    /// Breadth first, up to `most` states.
    pub(crate) fn new(runner: Runner, most: usize, control: &Control) -> Result<Self> {
        let mut states = States::new(runner, most, control)?;
        let known_below = states.expand_all()?;
        Ok(Self { known_below, ..Self::of(&states, states.runs.len())? })
    }

    /// The graph of the first states, which are those of tests that were made to tour what was wanted.
    pub(super) fn of_tests(states: &States, kept: usize) -> Result<Self> {
        Ok(Self { is_guided: true, ..Self::of(states, kept)? })
    }

    fn of(states: &States, kept: usize) -> Result<Self> {
        let model = states.runner.machine.graph;
        let (mut edges, mut edge_of, mut is_outdone) =
            (IdVec::<EdgeId, _>::default(), IdVec::default(), IdVec::default());
        let mut pinned = Vec::new();
        for from in ids(kept) {
            for transition in
                states.leaving[from].clone().into_iter().flatten().map(|at| &states.transitions[at as usize])
            {
                if transition.to.index() >= kept {
                    continue;
                }
                let copy = edges.push(Edge { from, to: transition.to, cost: model.edge(transition.edge).cost });
                edge_of.push(transition.edge);
                is_outdone.push(transition.is_outdone);
                pinned.extend(transition.pinned.iter().map(|&boundary| (copy, boundary)));
            }
        }
        let pinned = Groups::new(edges.len(), pinned.iter().copied());
        let node_of: IdVec<NodeId, NodeId> = states.runs.iter().take(kept).map(|run| run.node).collect();
        let source = (0..node_of.len()).map(|at| at < states.sources).collect();
        let graph =
            Graph::new(edges, source, node_of.iter().map(|&node| model.is_sink(node)).collect(), states.control)?;
        let copies = Groups::new(model.node_count(), graph.nodes().map(|copy| (node_of[copy], copy)));
        Ok(Self { graph, known_below: 0, is_guided: false, node_of, edge_of, pinned, is_outdone, copies })
    }

    /// Whether it has every test.
    pub(crate) fn is_whole(&self) -> bool {
        self.known_below == u64::MAX
    }

    pub(crate) fn copies(&self, node: NodeId) -> &[NodeId] {
        &self.copies[node]
    }

    /// The copies of the model's `edge` that leave `copy`, and that some test takes.
    fn leaving(&self, copy: NodeId, edge: EdgeId) -> &[EdgeId] {
        let leaving = self.graph.edges_from(copy);
        let from_first = &leaving[leaving.partition_point(|&other| self.edge_of[other] < edge)..];
        &from_first[..from_first.iter().take_while(|&&other| self.edge_of[other] == edge).count()]
    }

    /// The first of those, which holds a test to the fewest boundaries.
    pub(crate) fn follow(&self, copy: NodeId, edge: EdgeId) -> Option<EdgeId> {
        self.leaving(copy, edge).first().copied()
    }

    /// The copies from `copy` of a step of the model's `walk`, with at least the boundaries that it is pinned to.
    fn steps(&self, copy: NodeId, walk: &Walk, step: usize) -> impl Iterator<Item = EdgeId> {
        let meets_pins = move |&edge: &EdgeId| walk.pinned(step).all(|boundary| self.pinned[edge].contains(&boundary));
        self.leaving(copy, walk.edges[step]).iter().copied().filter(meets_pins)
    }

    /// Follows the model's `walk` from the copy `start` as far as it goes, into `copy`. Returns whether that is all of it.
    pub(crate) fn copy(&self, walk: &Walk, start: NodeId, copy: &mut Walk) -> bool {
        copy.start = start;
        copy.edges.clear();
        for step in 0..walk.edges.len() {
            let Some(next) = self.steps(self.graph.end_of(copy), walk, step).next() else { return false };
            copy.edges.push(next);
        }
        true
    }

    /// Whether a path has more than one copy from a state.
    pub(crate) fn has_boundaries(&self) -> bool {
        !self.pinned.values().is_empty()
    }

    /// Reports each copy of the model's `walk` from `start` that no other outdoes in boundaries, while `found` says to
    /// go on and the budget lasts. Returns whether those were all.
    pub(crate) fn best_copies(
        &self,
        walk: &Walk,
        start: NodeId,
        budget: &mut WorkBudget,
        mut found: impl FnMut(&Walk) -> bool,
    ) -> bool {
        let mut copy = Walk::new(start, Vec::new());
        // Each edge that is still to be tried, with its position in the walk.
        let mut todo: Vec<(usize, EdgeId)> = Vec::new();
        loop {
            let step = copy.edges.len();
            if step < walk.edges.len() {
                let ways = self.steps(self.graph.end_of(&copy), walk, step).filter(|&edge| !self.is_outdone[edge]);
                todo.extend(ways.map(|edge| (step, edge)));
            } else if !found(&copy) {
                return todo.is_empty();
            }
            budget.spend(1);
            let Some((step, edge)) = todo.pop() else { return true };
            if budget.is_spent() {
                return false;
            }
            copy.edges.truncate(step);
            copy.edges.push(edge);
        }
    }

    /// The model's edge that `edge` copies.
    pub(crate) fn original(&self, edge: EdgeId) -> EdgeId {
        self.edge_of[edge]
    }

    /// Turns a walk here into the model's walk that it copies.
    pub(crate) fn fold(&self, walk: &mut Walk) {
        let pins = (0..)
            .zip(&walk.edges)
            .flat_map(|(step, &edge)| self.pinned[edge].iter().map(move |&boundary| Pin { step, boundary }));
        walk.pins = pins.collect();
        walk.start = self.node_of[walk.start];
        walk.edges.iter_mut().for_each(|edge| *edge = self.edge_of[*edge]);
    }
}
