//! The small cases that the stages' comments work through, for their unit tests.

use std::sync::Arc;

use super::base::vertex_of;
use super::transform::Transform;
use super::{Effort, FlowValue, Plan};
use crate::control::Control;
use crate::flow::{ArcId, VertexId};
use crate::graph::{Edge, Graph, Id, IdVec, NodeId, Walk, ids};
use crate::limits::Limits;
use crate::trie::{StateId, Trie, TrieBuilder};

/// A graph and its requirements. A node is named by one character, so that a path is a word.
pub(crate) struct Example {
    pub graph: Graph,
    pub trie: Arc<Trie>,
    names: Vec<char>,
}

impl Example {
    /// The paper's graph, with its ten prime paths.
    pub(crate) fn paper() -> Self {
        Self::new("s1 12 13 2t 34 41 45 54", "s", "t", "s12t s1345 3412t 5412t 5413 1341 3413 4134 454 545")
    }

    /// Node coverage of a ⇄ b ⇄ c, from a and back. Its cheapest flow has the subtour b c b.
    pub(super) fn corridor() -> Self {
        Self::new("ab ba bc cb", "a", "a", "a b c")
    }

    /// An edge is written `ab`, which costs 1, or `ab:5`.
    pub(crate) fn new(edges: &str, sources: &str, sinks: &str, required: &str) -> Self {
        let mut names: Vec<char> = edges.split(' ').flat_map(|edge| edge.chars().take(2)).collect();
        names.sort();
        names.dedup();
        let nodes_of = |word: &str| -> Vec<NodeId> {
            word.chars().map(|name| NodeId::new(names.binary_search(&name).unwrap())).collect()
        };
        let mut list = IdVec::default();
        for edge in edges.split(' ') {
            let (ends, cost) = edge.split_once(':').unwrap_or((edge, "1"));
            list.push(Edge { from: nodes_of(ends)[0], to: nodes_of(ends)[1], cost: cost.parse().unwrap() });
        }
        let flags = |chosen: &str| names.iter().map(|&name| chosen.contains(name)).collect();
        let graph = Graph::new(list, flags(sources), flags(sinks), &Control::new()).unwrap();
        let edge =
            |ends: &[NodeId]| *graph.edges_from(ends[0]).iter().find(|&&id| graph.edge(id).to == ends[1]).unwrap();
        let walk = |nodes: Vec<NodeId>| Walk::new(nodes[0], nodes.windows(2).map(edge).collect());
        let walks = required.split(' ').map(nodes_of).map(walk);
        let trie = TrieBuilder::of(&graph, walks, &Limits::default(), &Control::new()).unwrap();
        Self { graph, trie: Arc::new(trie), names }
    }

    pub(super) fn transform(&self) -> Transform {
        Transform::new(&self.graph, &self.trie, self.trie.requirements(), FlowValue::Minimum, &Control::new()).unwrap()
    }

    pub(crate) fn plan(&self) -> Plan {
        Plan::new(&self.graph, &self.trie, self.trie.requirements(), FlowValue::Minimum, Effort::Full, &Control::new())
            .unwrap()
    }

    pub(super) fn node(&self, name: char) -> NodeId {
        NodeId::new(self.names.binary_search(&name).unwrap())
    }

    /// The arc of the base network for the edge between two nodes.
    pub(super) fn arc(&self, transform: &Transform, from: char, to: char) -> ArcId {
        let (arcs, ends) =
            (transform.base.network.arcs(), (transform.base.exit[self.node(from)], vertex_of(self.node(to))));
        arcs.ids().find(|&arc| (arcs[arc].from, arcs[arc].to) == ends).unwrap()
    }

    pub(crate) fn walk_name(&self, walk: &Walk) -> String {
        self.graph.nodes_of(walk).map(|node| self.names[node.index()]).collect()
    }

    pub(super) fn state_name(&self, state: StateId) -> String {
        self.walk_name(&self.trie.walk(&self.graph, state))
    }

    /// The name of a junction, or of the vertex by which a node is entered.
    pub(super) fn vertex_name(&self, transform: &Transform, vertex: VertexId) -> String {
        match ids::<NodeId>(self.names.len()).find(|&node| vertex_of(node) == vertex) {
            Some(node) => self.names[node.index()].to_string(),
            None => self.state_name(transform.junction(vertex).state),
        }
    }
}
