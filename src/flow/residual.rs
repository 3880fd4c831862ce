//! The residual network of a flow, for large networks: with capacities and scaled costs, in one flat array.

use std::collections::VecDeque;
use std::ops::Range;

use super::{ArcId, Flow, Network, VertexId, common_unit};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Id, IdVec, ids};

/// An arc of the network, or the way back against one.
#[derive(Clone, Copy)]
pub(super) struct ResidualArc {
    pub to: VertexId,
    /// The position of the opposite arc.
    pub reverse: u32,
    /// How much more can go along this arc, and along the opposite one.
    pub room: i32,
    pub reverse_room: i32,
    pub cost: i64,
}

pub(super) struct Residual {
    /// Vertex by vertex.
    pub arcs: Vec<ResidualArc>,
    first: Vec<u32>,
    /// For each arc of the network, the position of the way back against it. The room there is its flow.
    backward: IdVec<ArcId, u32>,
    /// A scaled cost is the cost divided by `unit`, which divides them all, and multiplied by `scale`.
    unit: i64,
    scale: i64,
}

impl Residual {
    /// None if the capacities or the potentials could overflow.
    pub(super) fn new(network: &Network, flow: &Flow, control: &Control) -> Result<Option<Self>> {
        let count = network.vertex_count();
        let unit = common_unit(network.arcs().iter().map(|arc| arc.cost as u64)) as i64;
        let scale = count as i64 + 1;
        // Potentials stay within a few times the scaled cost of a path through all vertices.
        let highest = network.arcs().iter().map(|arc| arc.cost).max();
        let furthest = highest.and_then(|cost| (cost / unit).checked_mul(scale)?.checked_mul(64 * scale));
        // No arc of a cheapest flow needs as much as this.
        let to_send: i64 = flow.excess.iter().filter(|&&excess| excess > 0).sum();
        let capacity = flow.amount.iter().max().and_then(|most| i32::try_from(1 + to_send + most).ok());
        let (Some(_), Some(capacity)) = (furthest, capacity) else { return Ok(None) };

        let (mut first, mut position) = (vec![0], 0);
        let mut forward = IdVec::<ArcId, u32>::filled(0, network.arcs().len());
        let mut backward = forward.clone();
        for vertex in ids(count) {
            control.check()?;
            for end in network.incident(vertex) {
                (if end.outgoing { &mut forward } else { &mut backward })[end.arc] = position;
                position += 1;
            }
            first.push(position);
        }
        let mut arcs = Vec::with_capacity(position as usize);
        for end in ids(count).flat_map(|vertex| network.incident(vertex)) {
            control.check()?;
            let (to, used, cost) =
                (end.other, flow.amount[end.arc] as i32, network.arcs()[end.arc].cost / unit * scale);
            arcs.push(if end.outgoing {
                ResidualArc { to, reverse: backward[end.arc], room: capacity - used, reverse_room: used, cost }
            } else {
                ResidualArc { to, reverse: forward[end.arc], room: used, reverse_room: capacity - used, cost: -cost }
            });
        }
        Ok(Some(Self { arcs, first, backward, unit, scale }))
    }

    pub(super) fn scaled(&self, cost: i64) -> i64 {
        cost / self.unit * self.scale
    }

    pub(super) fn highest_cost(&self) -> i64 {
        self.arcs.iter().map(|arc| arc.cost).max().unwrap_or(0)
    }

    /// Whether all arcs cost the same or nothing.
    pub(super) fn has_equal_costs(&self) -> bool {
        self.highest_cost() <= self.scale
    }

    /// The positions of the arcs that leave a vertex.
    #[inline]
    pub(super) fn leaving(&self, vertex: VertexId) -> Range<usize> {
        self.first[vertex.index()] as usize..self.first[vertex.index() + 1] as usize
    }

    #[inline]
    pub(super) fn push(&mut self, at: usize, units: i32) {
        let reverse = self.arcs[at].reverse as usize;
        for (at, units) in [(at, units), (reverse, -units)] {
            self.arcs[at].room -= units;
            self.arcs[at].reverse_room += units;
        }
    }

    /// This flow, which has no excess left, if potentials are found that prove it the cheapest.
    ///
    /// They are found by Bellman and Ford's search from the scaled ones, rounded. It lowers a potential wherever a
    /// reduced cost is negative, and it comes to an end only if no cycle would make the flow cheaper.
    pub(super) fn proved_flow(
        &self,
        network: &Network,
        scaled: &IdVec<VertexId, i64>,
        budget: &mut WorkBudget,
        control: &Control,
    ) -> Result<Option<Flow>> {
        let mut flow = Flow {
            amount: self.backward.iter().map(|&at| self.arcs[at as usize].room.into()).collect(),
            excess: IdVec::filled(0, scaled.len()),
            potential: scaled.iter().map(|potential| potential.div_euclid(self.scale) * self.unit).collect(),
        };
        let mut queue: VecDeque<VertexId> = scaled.ids().collect();
        let mut is_queued = IdVec::filled(true, scaled.len());
        while let Some(vertex) = queue.pop_front() {
            control.check()?;
            if budget.is_spent() {
                return Ok(None);
            }
            is_queued[vertex] = false;
            budget.spend(1 + network.incident(vertex).len());
            for (end, arc) in network.incident(vertex).iter().zip(&self.arcs[self.leaving(vertex)]) {
                // The network has no capacities, so a full arc counts too.
                if !end.outgoing && arc.room == 0 {
                    continue;
                }
                let most = flow.potential[vertex] + arc.cost / self.scale * self.unit;
                if most < flow.potential[arc.to] {
                    flow.potential[arc.to] = most;
                    if !std::mem::replace(&mut is_queued[arc.to], true) {
                        queue.push_back(arc.to);
                    }
                }
            }
        }
        Ok(Some(flow))
    }
}
