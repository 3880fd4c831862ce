//! Node coverage.
//!
//! A GraphWalker walk that starts on an edge does not visit the vertex which that edge leaves. So a test covers such a
//! node only by entering it, and one that no edge enters is no requirement.

use std::collections::HashSet;

use super::rule::{AnyOf, AnyOfId, Listing, Rule, Subject};
use super::tally::Tally;
use super::walks;
use crate::error::Result;
use crate::graph::{Id, IdVec, NodeId, Walk};
use crate::limits::Limits;
use crate::test_graph::Position;
use crate::trie::TrieBuilder;

pub(super) fn rule(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    let mut start_edges = HashSet::new();
    for chart in &subject.model.graphwalker {
        let start = chart.start.as_ref().filter(|&start| chart.vertices.iter().all(|vertex| vertex.id != *start));
        start_edges.extend(
            chart.edges.iter().filter(|edge| edge.from.is_none() || Some(&edge.id) == start).map(|edge| &edge.edge),
        );
    }
    if start_edges.is_empty() {
        return walks::walks(subject, 0);
    }
    let graph = subject.graph;
    let mut is_unvisited = IdVec::filled(false, graph.node_count());
    for &edge in graph.edges() {
        let from = graph.edge(edge).from;
        is_unvisited[from] |= graph.is_source(from)
            && subject.model.edges[edge.index()].own_id.as_ref().is_some_and(|id| start_edges.contains(id));
    }
    Ok(Box::new(Vertices { subject, is_unvisited }))
}

struct Vertices<'a> {
    subject: Subject<'a>,
    /// The sources that a test does not visit by starting there.
    is_unvisited: IdVec<NodeId, bool>,
}

impl Vertices<'_> {
    fn visited(&self) -> impl Iterator<Item = NodeId> {
        self.subject.graph.nodes().filter(|&node| !self.is_unvisited[node])
    }

    fn to_enter(&self) -> impl Iterator<Item = NodeId> {
        let graph = self.subject.graph;
        graph.nodes().filter(|&node| self.is_unvisited[node] && !graph.edges_into(node).is_empty())
    }
}

impl Rule for Vertices<'_> {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        Ok(Tally::untyped(self.visited().chain(self.to_enter()).count() as u64))
    }

    fn counts_types(&self) -> bool {
        false
    }

    fn list_paths(&self, trie: &mut TrieBuilder) -> Result<()> {
        self.visited().try_for_each(|node| trie.require_node(node))
    }

    fn list_any_of(&self, _: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        let graph = self.subject.graph;
        let ways_in =
            |node| graph.edges_into(node).iter().map(|&edge| Walk::new(graph.edge(edge).from, vec![edge])).collect();
        Ok(self
            .to_enter()
            .map(|node| AnyOf { name: None, paths: ways_in(node), are_all: true, position: Position::Anywhere })
            .collect())
    }
}
