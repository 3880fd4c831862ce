//! One round of successive shortest paths: sends more through a cheapest flow by one path, and keeps it the cheapest.
//!
//! **Before and after:** no arc has a negative reduced cost, and an arc with flow has a reduced cost of 0.
//!
//! A path may go along any arc, or back against one that has flow, which cancels that flow and refunds its cost. With a
//! unit on a→b at a cost of 3, a unit from b to a takes it off again, at a cost of −3.

use super::{Flow, Incidence, Network, VertexId};
use crate::control::WorkBudget;
use crate::graph::Dijkstra;

/// Dijkstra's search on the residual network. It touches only what is nearer than its goal.
///
/// Each arc of a way is kept as seen from the vertex that it leads to.
pub(crate) struct PathSearch(Dijkstra<VertexId, i64, Incidence>);

/// When a search gives up.
#[derive(Clone, Copy)]
pub(crate) struct Ceiling {
    /// The most that the way may cost.
    pub cost: i64,
    /// The most vertices that the search may touch.
    pub vertices: usize,
}

impl Ceiling {
    pub(crate) const NONE: Self = Self { cost: i64::MAX, vertices: usize::MAX };

    /// What is left of it once `cost` is paid.
    pub(crate) fn less(self, cost: i64) -> Self {
        Self { cost: self.cost.saturating_sub(cost), ..self }
    }
}

impl PathSearch {
    pub(crate) fn new(network: &Network) -> Self {
        Self(Dijkstra::new(network.vertex_count(), i64::MAX))
    }

    /// What it costs to send one unit from `from` to another vertex `to`, if a way is found under the ceiling.
    pub(crate) fn find(
        &mut self,
        network: &Network,
        flow: &Flow,
        (from, to): (VertexId, VertexId),
        ceiling: Ceiling,
        budget: &mut WorkBudget,
    ) -> Option<i64> {
        let rise = flow.potential[to] - flow.potential[from];
        let mut most = ceiling.less(rise).cost;
        self.0.restart([from], 0);
        while let Some((reach, vertex)) = self.0.settle()
            && reach <= most
        {
            if self.0.labelled().len() > ceiling.vertices {
                return None;
            }
            budget.spend(1 + network.incident(vertex).len());
            for end in network.incident(vertex) {
                let Some(further) = flow.residual_cost(network, end, true).map(|cost| reach + cost) else { continue };
                let via = Incidence { other: vertex, outgoing: !end.outgoing, ..*end };
                if further <= most && self.0.offer(end.other, further, Some(via)) && end.other == to {
                    // Once the goal is in sight, only a shorter way is of use.
                    most = further - 1;
                }
            }
        }
        self.0.via(to).map(|_| self.0.distance(to) + rise)
    }

    /// The arcs of the way just found, from its end back to its start. An `outgoing` one loses flow.
    pub(crate) fn way(&self, to: VertexId) -> impl Iterator<Item = Incidence> {
        self.0.way(to, |end| end.other)
    }

    /// Sends units along the way just found, and moves the potentials so that they still prove the flow cheapest.
    pub(crate) fn send(&self, flow: &mut Flow, to: VertexId, units: i64) {
        for end in self.way(to) {
            flow.amount[end.arc] += if end.outgoing { -units } else { units };
        }
        let reach = self.0.distance(to);
        for &vertex in self.0.labelled() {
            flow.potential[vertex] += self.0.distance(vertex).min(reach) - reach;
        }
    }
}
