//! Shortest paths by steps or by cost (Dijkstra), settled one node at a time so that a caller can stop early.

use std::ops::{Add, Sub};

use super::{Dijkstra, EdgeId, Graph, NodeId, Walk};
use crate::control::Control;
use crate::error::Result;

/// The size of a part of a walk. With signed numbers, it is also what a change to a walk adds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span<N = u64> {
    pub steps: N,
    pub cost: N,
}

impl<N: Add<Output = N>> Add for Span<N> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { steps: self.steps + other.steps, cost: self.cost + other.cost }
    }
}

impl Sub for Span<i64> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { steps: self.steps - other.steps, cost: self.cost - other.cost }
    }
}

/// What "shortest" means. The other measure breaks ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Steps,
    Cost,
}

impl Metric {
    pub(crate) fn key(self, span: Span) -> (u64, u64) {
        match self {
            Self::Steps => (span.steps, span.cost),
            Self::Cost => (span.cost, span.steps),
        }
    }
}

/// Whether paths lead away from the search's starts, or to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// A search that can be run again from other starts without clearing its tables.
pub(crate) struct ShortestPaths<'a> {
    graph: &'a Graph,
    direction: Direction,
    metric: Metric,
    /// Its distances are the metric's keys.
    search: Dijkstra<NodeId, (u64, u64), EdgeId>,
}

const UNSEEN: (u64, u64) = (u64::MAX, u64::MAX);

impl<'a> ShortestPaths<'a> {
    pub(crate) fn new(graph: &'a Graph, direction: Direction, metric: Metric) -> Self {
        Self { graph, direction, metric, search: Dijkstra::new(graph.node_count(), UNSEEN) }
    }

    /// Forgets the last search and begins one at `starts`.
    pub(crate) fn restart(&mut self, starts: impl IntoIterator<Item = NodeId>) {
        self.search.restart(starts, (0, 0));
    }

    /// The nearest node not yet returned. Call [`Self::expand`] on it to search on through it.
    pub(crate) fn settle(&mut self) -> Option<NodeId> {
        self.search.settle().map(|(_, node)| node)
    }

    /// Follows the `allowed` edges of a settled node, and returns how many edges it looked at.
    pub(crate) fn expand(&mut self, node: NodeId, allowed: impl Fn(EdgeId) -> bool) -> usize {
        let Some(span) = self.span(node) else { return 0 };
        let forward = self.direction == Direction::Forward;
        let edges = if forward { self.graph.edges_from(node) } else { self.graph.edges_into(node) };
        for &id in edges.iter().filter(|&&edge| allowed(edge)) {
            let edge = self.graph.edge(id);
            let further = self.metric.key(span + Span { steps: 1, cost: edge.cost });
            self.search.offer(edge.ends(self.direction).1, further, Some(id));
        }
        edges.len()
    }

    /// Searches to the end along the `allowed` edges.
    pub(crate) fn finish(&mut self, allowed: impl Fn(EdgeId) -> bool, control: &Control) -> Result<()> {
        while let Some(node) = self.settle() {
            control.check()?;
            self.expand(node, &allowed);
        }
        Ok(())
    }

    /// The size of the best path found between the starts and `node`.
    pub(crate) fn span(&self, node: NodeId) -> Option<Span> {
        let (first, second) = Some(self.search.distance(node)).filter(|&key| key != UNSEEN)?;
        let (steps, cost) = if self.metric == Metric::Steps { (first, second) } else { (second, first) };
        Some(Span { steps, cost })
    }

    /// The edge of that path that touches `node`. There is none at a start.
    pub(crate) fn nearest_edge(&self, node: NodeId) -> Option<EdgeId> {
        self.search.via(node)
    }

    /// The edges of that path, in the order that a walk takes them.
    pub(crate) fn edges(&self, node: NodeId) -> Vec<EdgeId> {
        let mut edges: Vec<_> = self.search.way(node, |edge| self.graph.edge(edge).ends(self.direction).0).collect();
        if self.direction == Direction::Forward {
            edges.reverse();
        }
        edges
    }
}

/// The shortest ways from a source to each node, and from each node to a sink.
pub(crate) struct Ends<'a> {
    pub lead_in: ShortestPaths<'a>,
    pub lead_out: ShortestPaths<'a>,
}

impl<'a> Ends<'a> {
    pub(crate) fn new(graph: &'a Graph, metric: Metric, control: &Control) -> Result<Self> {
        let search = |direction, is_end: fn(&Graph, NodeId) -> bool| {
            control.check()?;
            let mut paths = ShortestPaths::new(graph, direction, metric);
            paths.restart(graph.nodes().filter(|&node| is_end(graph, node)));
            paths.finish(|_| true, control).map(|()| paths)
        };
        Ok(Self {
            lead_in: search(Direction::Forward, Graph::is_source)?,
            lead_out: search(Direction::Backward, Graph::is_sink)?,
        })
    }

    /// The test that holds `part`, with the shortest ways to it and from it.
    pub(crate) fn complete(&self, part: Walk) -> Walk {
        let graph = self.lead_in.graph;
        let edges =
            [self.lead_in.edges(part.start), part.edges.clone(), self.lead_out.edges(graph.end_of(&part))].concat();
        Walk::new(edges.first().map_or(part.start, |&edge| graph.edge(edge).from), edges)
    }

    /// What a test needs beside a part that runs from the live node `start` to the live node `end`.
    pub(crate) fn around(&self, start: NodeId, end: NodeId) -> Span {
        self.lead_in.span(start).unwrap_or_default() + self.lead_out.span(end).unwrap_or_default()
    }
}
