//! Flows on plain networks whose arcs have a cost and no capacity.
//!
//! There are no lower bounds here. A caller who wants one unit on an arc takes it as sent: an excess at the arc's head
//! and a deficit at its tail.

mod cheapest_path;
mod min_cost;
mod route;
mod sides;
#[cfg(test)]
mod tests;

pub(crate) use cheapest_path::{Ceiling, PathSearch};
pub(crate) use min_cost::{min_cost, retie};
pub(crate) use route::route;
pub(crate) use sides::{Cut, min_cost_by_sides};

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Groups, IdVec, typed_id};

typed_id!(
    /// A vertex of a [`Network`].
    VertexId
);
typed_id!(
    /// An arc of a [`Network`].
    ArcId
);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub from: VertexId,
    pub to: VertexId,
    pub cost: i64,
}

/// An arc as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Incidence {
    pub arc: ArcId,
    pub other: VertexId,
    /// Whether the arc leaves this end.
    pub outgoing: bool,
}

#[derive(Debug)]
pub(crate) struct Network {
    arcs: IdVec<ArcId, Arc>,
    incident: Groups<VertexId, Incidence>,
    vertices: usize,
}

impl Network {
    /// Costs are 0 or more.
    pub(crate) fn new(vertices: usize, arcs: IdVec<ArcId, Arc>, control: &Control) -> Result<Self> {
        let leaving = arcs.ids().map(|arc| (arcs[arc].from, Incidence { arc, other: arcs[arc].to, outgoing: true }));
        let entering = arcs.ids().map(|arc| (arcs[arc].to, Incidence { arc, other: arcs[arc].from, outgoing: false }));
        // Entering arcs come first, so that a search cancels flow before it adds any.
        let incident = Groups::polled(vertices, entering.chain(leaving), control)?;
        Ok(Self { arcs, incident, vertices })
    }

    pub(crate) fn arcs(&self) -> &IdVec<ArcId, Arc> {
        &self.arcs
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.vertices
    }

    pub(crate) fn incident(&self, vertex: VertexId) -> &[Incidence] {
        &self.incident[vertex]
    }

    /// The work of one pass over the network.
    pub(crate) fn size(&self) -> usize {
        self.vertices + 2 * self.arcs.len()
    }
}

/// A pseudoflow: amounts on arcs, and what each vertex still has to send (or, if negative, to receive).
#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub amount: IdVec<ArcId, i64>,
    pub excess: IdVec<VertexId, i64>,
    /// The dual variables. While the flow is the cheapest, no arc's reduced cost is negative, and those with flow have
    /// none.
    pub potential: IdVec<VertexId, i64>,
}

impl Flow {
    pub(crate) fn zero(network: &Network) -> Self {
        let vertices = IdVec::filled(0, network.vertices);
        Self { amount: IdVec::filled(0, network.arcs.len()), excess: vertices.clone(), potential: vertices }
    }

    /// Accounts for `units` that go from one vertex to another by some way outside the network.
    pub(crate) fn transfer(&mut self, from: VertexId, to: VertexId, units: i64) {
        self.excess[from] -= units;
        self.excess[to] += units;
    }

    #[inline]
    pub(crate) fn reduced_cost(&self, arc: Arc) -> i64 {
        arc.cost + self.potential[arc.from] - self.potential[arc.to]
    }

    /// The reduced cost of one more unit `outwards` from a vertex by this end of an arc, or else inwards. None if that
    /// goes against an arc with no flow to cancel.
    #[inline]
    fn residual_cost(&self, network: &Network, end: &Incidence, outwards: bool) -> Option<i64> {
        if end.outgoing == outwards {
            Some(self.reduced_cost(network.arcs[end.arc]))
        } else {
            (self.amount[end.arc] > 0).then_some(0)
        }
    }

    pub(crate) fn cost(&self, network: &Network) -> i128 {
        self.amount.iter().zip(network.arcs.iter()).map(|(&units, arc)| i128::from(units) * i128::from(arc.cost)).sum()
    }
}
