//! The base network: the input graph as a flow network from one start to one end. The transform graph is built on it.
//!
//! A unit of flow from [`START`] to [`END`] is a test. Each node is a vertex and each edge an arc, with two additions:
//!
//! - A node that is itself a requirement is split in two, as in the paper, so that there is an arc to require.
//! - A component that can be entered at one node only gets an *entry arc* in front of that node.
//!
//! For the edges s→a, a→b, b→a and b→t, with the node b required, the network is:
//!
//! ```text
//! START → s → a″ → a → b → b′ → t → END        a″→a is the entry arc of the component {a, b}
//!                  ↑________|                  b→b′ is the node b
//! ```

use super::objective::FlowValue;
use crate::control::Control;
use crate::error::Result;
use crate::flow::{Arc, ArcId, Network, VertexId};
use crate::graph::{ComponentId, EdgeId, Graph, Id, IdVec, NodeId, ids};
use crate::trie::StateId;

/// Where every test starts, before its source.
pub(super) const START: VertexId = VertexId::at(0);
/// Where every test ends, after its sink.
pub(super) const END: VertexId = VertexId::at(1);

/// The part of a test that an arc stands for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Segment {
    Empty,
    /// The test begins at this node.
    Source(NodeId),
    Edge(EdgeId),
    /// The last edges of a trie state, and their number.
    Tail(StateId, u32),
}

impl Segment {
    pub(super) fn steps(self) -> u32 {
        match self {
            Self::Empty | Self::Source(_) => 0,
            Self::Edge(_) => 1,
            Self::Tail(_, steps) => steps,
        }
    }
}

#[derive(Debug)]
pub(super) struct BaseNetwork {
    pub network: Network,
    pub segment: IdVec<ArcId, Segment>,
    /// For a component that can be entered at one node only: an arc that every test through it takes.
    pub entry_arc: IdVec<ComponentId, ArcId>,
    /// Each vertex's component of the input. The start and the end have one each, after the others.
    pub component: IdVec<VertexId, ComponentId>,
    /// The vertex by which a node is left. It differs from [`vertex_of`] only for a node that is split.
    pub exit: IdVec<NodeId, VertexId>,
    /// The arc from the end back to the start, where the objective allows more tests than the fewest.
    pub return_arc: Option<ArcId>,
}

/// The vertex by which a node is entered.
#[inline]
pub(super) fn vertex_of(node: NodeId) -> VertexId {
    VertexId::new(node.index() + 2)
}

impl BaseNetwork {
    pub(super) fn new(
        graph: &Graph,
        required_nodes: impl Iterator<Item = NodeId>,
        value: FlowValue,
        control: &Control,
    ) -> Result<Self> {
        let components = graph.components();
        let outside = [0, 1].map(|at| ComponentId::new(components.count() + at));
        let nodes = ids(graph.node_count());
        let mut component: IdVec<VertexId, _> =
            outside.into_iter().chain(nodes.clone().map(|node| components.of(node))).collect();
        let mut exit: IdVec<NodeId, VertexId> = nodes.map(vertex_of).collect();
        let (mut arcs, mut segment) = (IdVec::default(), IdVec::<ArcId, _>::default());
        let mut add = |from, to, cost: u64, part| {
            segment.push(part);
            arcs.push(Arc { from, to, cost: cost as i64 })
        };

        // The vertex by which a node is entered from outside its component.
        let mut entrance = exit.clone();
        let mut entry_arc = IdVec::filled(ArcId::NONE, components.count() + 2);
        for node in sole_entries(graph) {
            entrance[node] = component.push(components.of(node));
            entry_arc[components.of(node)] = add(entrance[node], vertex_of(node), 0, Segment::Empty);
        }
        for node in required_nodes {
            exit[node] = component.push(components.of(node));
            add(vertex_of(node), exit[node], 0, Segment::Empty);
        }
        for node in graph.nodes() {
            control.check()?;
            if graph.is_source(node) {
                add(START, entrance[node], 0, Segment::Source(node));
            }
            for &id in graph.edges_from(node) {
                let edge = graph.edge(id);
                // A self loop gets a test nowhere, so it is taken only as part of a requirement.
                if edge.to != node {
                    let to = if graph.is_cyclic(id) { vertex_of(edge.to) } else { entrance[edge.to] };
                    add(exit[node], to, edge.cost, Segment::Edge(id));
                }
            }
            if graph.is_sink(node) {
                add(exit[node], END, 0, Segment::Empty);
            }
        }
        let return_arc = match value {
            FlowValue::Minimum | FlowValue::Exactly(_) => None,
            FlowValue::Priced(charge) => Some(add(END, START, charge, Segment::Empty)),
            FlowValue::AtMost(_) => {
                // The tests that are not needed take this arc.
                add(START, END, 0, Segment::Empty);
                None
            }
        };
        let network = Network::new(component.len(), arcs, control)?;
        Ok(Self { network, segment, entry_arc, component, exit, return_arc })
    }

    /// The number of components, with those of the start and the end.
    pub(super) fn component_count(&self) -> usize {
        self.entry_arc.len()
    }
}

/// The nodes that are the only way into a component with a cycle.
fn sole_entries(graph: &Graph) -> Vec<NodeId> {
    let components = graph.components();
    let is_entry =
        |&node: &NodeId| graph.is_source(node) || graph.edges_into(node).iter().any(|&edge| !graph.is_cyclic(edge));
    let mut sole = Vec::new();
    for members in components.downstream_first().chunk_by(|&a, &b| components.of(a) == components.of(b)) {
        let mut entries = members.iter().copied().filter(is_entry);
        if let (Some(entry), None) = (entries.next(), entries.next())
            && graph.edges_into(entry).iter().any(|&edge| graph.is_cyclic(edge))
        {
            sole.push(entry);
        }
    }
    sole
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;

    #[test]
    fn a_required_node_is_split_and_a_sole_entry_gets_an_arc() {
        let example = Example::new("sa ab ba bt", "s", "t", "b");
        let base = example.transform().base;
        let (a, b) = (example.node('a'), example.node('b'));
        assert_eq!(base.network.vertex_count(), 8);
        assert_eq!(base.exit[a], vertex_of(a));
        assert_ne!(base.exit[b], vertex_of(b));
        assert_eq!(base.network.arcs()[base.entry_arc[example.graph.components().of(a)]].to, vertex_of(a));
    }

    #[test]
    fn a_component_with_two_entries_has_no_entry_arc() {
        let base = Example::new("sa sb ab ba bt", "s", "t", "b").transform().base;
        assert!(base.entry_arc.iter().all(|&arc| arc == ArcId::NONE));
    }
}
