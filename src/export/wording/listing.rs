//! Which edges are steps in Gherkin and test code. One with nothing to do or see is left out if it only leaves the start mark,
//! enters an end mark, or leads on from a merge: a decision with one way out.
//!
//! `[*] → New —pay→ merge → Paid → [*]` starts at New, and has the one step "pay", which arrives at Paid.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::names::{is_mark, own_guard, own_name, present};
use crate::api::{CheckedModel, Pseudo};
use crate::graph::{EdgeId, NodeId, Walk};

/// What is expected after a merge is repeated in each step that enters it, so a longer text stays a step of its own.
const LONGEST_CARRIED: usize = 500;

/// Where a step comes to rest, past any merges.
#[derive(Clone, Copy)]
pub(super) struct Arrival<'a> {
    pub node: NodeId,
    /// What an edge on the way there expects.
    pub expect: Option<&'a str>,
}

pub(in crate::export) struct Listing<'a> {
    checked: &'a CheckedModel,
    /// Each merge whose edge is left out.
    merges: FxHashMap<NodeId, Arrival<'a>>,
}

impl<'a> Listing<'a> {
    pub(in crate::export) fn new(checked: &'a CheckedModel) -> Self {
        let graph = &checked.graph;
        let way_on = |node: NodeId| match graph.edges_from(node) {
            // A test that starts or stops at a merge must name it.
            &[edge] if !graph.is_source(node) && !graph.is_sink(node) => Some(edge),
            _ => None,
        };
        let mut unsettled = FxHashMap::default();
        for node in graph.nodes().filter(|&node| checked.node(node).details.pseudo == Some(Pseudo::Decision)) {
            unsettled.extend(way_on(node).filter(|&edge| has_nothing_to_do(checked, edge)).map(|edge| (node, edge)));
        }
        let mut listing = Self { checked, merges: FxHashMap::default() };
        // Merges may come in a row. Each row is followed to its end, and settled from there.
        let mut row = Vec::new();
        for mut node in graph.nodes() {
            while let Some(edge) = unsettled.remove(&node) {
                row.push(edge);
                node = graph.edge(edge).to;
            }
            while let Some(edge) = row.pop() {
                let mut arrival = listing.arrival(edge);
                if let Some(expect) = present(&checked.edge(edge).details.expect) {
                    if arrival.expect.is_some() || expect.len() > LONGEST_CARRIED {
                        continue;
                    }
                    arrival.expect = Some(expect);
                }
                listing.merges.insert(graph.edge(edge).from, arrival);
            }
        }
        listing
    }

    pub(super) fn arrival(&self, edge: EdgeId) -> Arrival<'a> {
        let node = self.checked.graph.edge(edge).to;
        self.merges.get(&node).copied().unwrap_or(Arrival { node, expect: None })
    }

    pub(in crate::export) fn is_left_out(&self, edge: EdgeId) -> bool {
        self.merges.contains_key(&self.checked.graph.edge(edge).from) || self.only_opens(edge) || self.only_closes(edge)
    }

    fn only_opens(&self, edge: EdgeId) -> bool {
        let (graph, from) = (&self.checked.graph, self.checked.graph.edge(edge).from);
        is_mark(self.checked, from, Pseudo::Initial) && graph.edges_into(from).is_empty() && self.is_bare(edge)
    }

    fn only_closes(&self, edge: EdgeId) -> bool {
        let (graph, to) = (&self.checked.graph, self.arrival(edge).node);
        is_mark(self.checked, to, Pseudo::Final) && graph.edges_from(to).is_empty() && self.is_bare(edge)
    }

    fn is_bare(&self, edge: EdgeId) -> bool {
        let expect = present(&self.checked.edge(edge).details.expect).or(self.arrival(edge).expect);
        expect.is_none() && has_nothing_to_do(self.checked, edge)
    }

    /// Where a test starts, and its steps.
    pub(in crate::export) fn shown<'t>(&self, test: &'t Walk) -> (NodeId, Cow<'t, [EdgeId]>) {
        let (mut start, mut edges) = (test.start, &test.edges[..]);
        if let [first, rest @ ..] = edges
            && self.only_opens(*first)
        {
            (start, edges) = (self.arrival(*first).node, rest);
        }
        if !self.merges.is_empty() {
            return (start, edges.iter().copied().filter(|&edge| !self.is_left_out(edge)).collect());
        }
        match edges {
            [rest @ .., last] if self.only_closes(*last) => (start, rest.into()),
            _ => (start, edges.into()),
        }
    }

    /// The nodes that [`shown`](Self::shown) may give as a start, sorted.
    pub(in crate::export) fn starts(&self) -> Vec<NodeId> {
        let graph = &self.checked.graph;
        let mut starts = Vec::new();
        for source in graph.nodes().filter(|&node| graph.is_source(node)) {
            starts.extend(graph.is_sink(source).then_some(source));
            for &edge in graph.edges_from(source) {
                starts.push(if self.only_opens(edge) { self.arrival(edge).node } else { source });
            }
        }
        starts.sort_unstable();
        starts.dedup();
        starts
    }
}

fn has_nothing_to_do(checked: &CheckedModel, edge: EdgeId) -> bool {
    own_name(checked, edge).or(own_guard(checked, edge)).is_none() && !checked.edge(edge).details.refused
}
