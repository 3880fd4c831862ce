//! The multigraph that tests walk. It knows no names: nodes and edges are typed indices.

mod blocks;
mod components;
mod dijkstra;
mod frontier;
mod groups;
mod id_set;
mod ids;
mod shortest;
mod union_find;

pub(crate) use blocks::{BlockId, blocks};
pub(crate) use components::{ComponentId, Components};
pub(crate) use dijkstra::Dijkstra;
pub(crate) use groups::Groups;
pub(crate) use id_set::IdSet;
pub(crate) use ids::{EdgeId, Id, IdVec, NodeId, ids, typed_id};
pub(crate) use shortest::{Direction, Ends, Metric, ShortestPaths, Span};
pub(crate) use union_find::UnionFind;

use crate::control::Control;
use crate::error::Result;

/// From this number of edges on, a search takes some milliseconds, and is worth a second thread.
const MANY_EDGES: usize = 100_000;

/// A step from one node to another, at a cost in thousandths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub cost: u64,
}

impl Edge {
    /// Its ends, in the order in which a search in this direction meets them.
    #[inline]
    fn ends(self, direction: Direction) -> (NodeId, NodeId) {
        if direction == Direction::Forward { (self.from, self.to) } else { (self.to, self.from) }
    }
}

/// A walk: where it starts, and the edges it takes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Walk {
    pub start: NodeId,
    pub edges: Vec<EdgeId>,
    /// For a walk of the model: the boundary values that its steps are taken with, in rising order.
    pub pins: Box<[Pin]>,
}

/// That a step of a walk is taken with a certain value of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pin {
    pub step: u32,
    pub boundary: BoundaryId,
}

typed_id!(
    /// An edge, with a value at which a comparison in its guard turns.
    BoundaryId
);

impl Walk {
    #[inline]
    pub(crate) fn new(start: NodeId, edges: Vec<EdgeId>) -> Self {
        Self { start, edges, pins: Box::default() }
    }

    /// The boundaries that one step is pinned to.
    pub(crate) fn pinned(&self, step: usize) -> impl Iterator<Item = BoundaryId> {
        let from_step = &self.pins[self.pins.partition_point(|pin| (pin.step as usize) < step)..];
        from_step.iter().take_while(move |pin| pin.step as usize == step).map(|pin| pin.boundary)
    }
}

/// A directed multigraph, cut down to what lies on some walk from a source to a sink.
///
/// What was cut keeps its id, so that ids mean the same to the caller, but no adjacency list holds it.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    edges: IdVec<EdgeId, Edge>,
    out: Groups<NodeId, EdgeId>,
    into: Groups<NodeId, EdgeId>,
    source: IdVec<NodeId, bool>,
    sink: IdVec<NodeId, bool>,
    reached: IdVec<NodeId, bool>,
    live: IdVec<NodeId, bool>,
    components: Components,
}

impl Graph {
    /// `source` and `sink` have one flag for each node.
    pub(crate) fn new(
        edges: IdVec<EdgeId, Edge>,
        source: IdVec<NodeId, bool>,
        sink: IdVec<NodeId, bool>,
        control: &Control,
    ) -> Result<Self> {
        let (count, is_large) = (source.len(), edges.len() >= MANY_EDGES);
        let adjacency = |direction, live: Option<&IdVec<NodeId, bool>>| {
            let is_kept = |edge: Edge| live.is_none_or(|live| live[edge.from] && live[edge.to]);
            let kept = edges.ids().filter(|&edge| is_kept(edges[edge]));
            Groups::new(count, kept.map(|edge| (edges[edge].ends(direction).0, edge)))
        };
        let search = |direction, starts| {
            let steps = adjacency(direction, None);
            reach(starts, &steps, |edge| edges[edge].ends(direction).1, control).map(|seen| (steps, seen))
        };
        let (forward, backward) =
            control.join(is_large, || search(Direction::Forward, &source), || search(Direction::Backward, &sink));
        let ((mut out, reached), (mut into, leads_out)) = (forward?, backward?);
        let live: IdVec<NodeId, bool> = reached.ids().map(|node| reached[node] && leads_out[node]).collect();
        if live.contains(&false) {
            (out, into) = control.join(
                is_large,
                || adjacency(Direction::Forward, Some(&live)),
                || adjacency(Direction::Backward, Some(&live)),
            );
        }
        let components = Components::new(count, &out, &edges, control)?;
        Ok(Self { edges, out, into, source, sink, reached, live, components })
    }

    /// The strongly connected components.
    pub(crate) fn components(&self) -> &Components {
        &self.components
    }

    /// Whether the edge lies on a cycle, and so inside one component.
    #[inline]
    pub(crate) fn is_cyclic(&self, edge: EdgeId) -> bool {
        self.components.of(self.edges[edge].from) == self.components.of(self.edges[edge].to)
    }

    /// The number of node ids, those that were cut included.
    pub(crate) fn node_count(&self) -> usize {
        self.live.len()
    }

    /// The number of edge ids, those that were cut included.
    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// The nodes that some test can visit.
    pub(crate) fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + Clone {
        self.live.ids().filter(|&node| self.live[node])
    }

    /// The edges that some test can take, grouped by the node they leave.
    pub(crate) fn edges(&self) -> &[EdgeId] {
        self.out.values()
    }

    #[inline]
    pub(crate) fn edge(&self, edge: EdgeId) -> Edge {
        self.edges[edge]
    }

    #[inline]
    pub(crate) fn edges_from(&self, node: NodeId) -> &[EdgeId] {
        &self.out[node]
    }

    #[inline]
    pub(crate) fn edges_into(&self, node: NodeId) -> &[EdgeId] {
        &self.into[node]
    }

    /// Whether the node was named as a source, even if it was then cut.
    pub(crate) fn is_source(&self, node: NodeId) -> bool {
        self.source[node]
    }

    /// Whether a test may stop at the node, even if it was then cut.
    pub(crate) fn is_sink(&self, node: NodeId) -> bool {
        self.sink[node]
    }

    /// Whether some walk from a source gets to the node.
    pub(crate) fn is_reached(&self, node: NodeId) -> bool {
        self.reached[node]
    }

    /// Whether some test can visit the node.
    pub(crate) fn is_live(&self, node: NodeId) -> bool {
        self.live[node]
    }

    /// Whether some test can take the edge.
    pub(crate) fn is_live_edge(&self, edge: EdgeId) -> bool {
        self.live[self.edges[edge].from] && self.live[self.edges[edge].to]
    }

    /// Whether a walk of a graph that was grown from this one is a walk here too.
    pub(crate) fn has_edges_of(&self, walk: &Walk) -> bool {
        walk.start.index() < self.node_count() && walk.edges.iter().all(|edge| edge.index() < self.edge_count())
    }

    /// The nodes of a walk, in order.
    pub(crate) fn nodes_of<'a>(&'a self, walk: &'a Walk) -> impl Iterator<Item = NodeId> + Clone + 'a {
        std::iter::once(walk.start).chain(walk.edges.iter().map(|&edge| self.edges[edge].to))
    }

    /// The node at which a walk ends.
    pub(crate) fn end_of(&self, walk: &Walk) -> NodeId {
        self.node_at(walk, walk.edges.len())
    }

    /// The part of a walk that has the edges at these positions.
    pub(crate) fn part_of(&self, walk: &Walk, edges: std::ops::Range<usize>) -> Walk {
        Walk::new(self.node_at(walk, edges.start), walk.edges[edges].to_vec())
    }

    /// The node at which a walk is after its first `steps` edges.
    pub(crate) fn node_at(&self, walk: &Walk, steps: usize) -> NodeId {
        steps.checked_sub(1).map_or(walk.start, |last| self.edges[walk.edges[last]].to)
    }

    /// The cost that all edges have, if they have one and the same.
    pub(crate) fn uniform_cost(&self) -> Option<u64> {
        let first = self.edges[*self.edges().first()?].cost;
        self.edges().iter().all(|&edge| self.edges[edge].cost == first).then_some(first)
    }

    pub(crate) fn span_of(&self, walk: &Walk) -> Span {
        Span { steps: walk.edges.len() as u64, cost: self.cost_of(walk) }
    }

    /// The cost of a walk, in thousandths.
    pub(crate) fn cost_of(&self, walk: &Walk) -> u64 {
        walk.edges.iter().map(|&edge| self.edges[edge].cost).sum()
    }
}

/// The nodes that `steps` lead to from the flagged ones.
fn reach(
    start: &IdVec<NodeId, bool>,
    steps: &Groups<NodeId, EdgeId>,
    far_end: impl Fn(EdgeId) -> NodeId,
    control: &Control,
) -> Result<IdVec<NodeId, bool>> {
    let mut seen = start.clone();
    let mut todo: Vec<NodeId> = start.ids().filter(|&node| start[node]).collect();
    // Breadth first: the next nodes are known early, so the processor can read their edges ahead.
    let mut done = 0;
    while let Some(&node) = todo.get(done) {
        control.check()?;
        done += 1;
        for &edge in &steps[node] {
            let next = far_end(edge);
            if !std::mem::replace(&mut seen[next], true) {
                todo.push(next);
            }
        }
    }
    Ok(seen)
}
