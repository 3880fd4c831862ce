//! Minimum-cost flow by cost scaling (Goldberg and Tarjan, 1990), for large networks on which the primal-dual method is
//! slow.
//!
//! **Before:** the flow is the cheapest for what it has sent so far. **After:** all is sent, and it is still the
//! cheapest.
//!
//! The primal-dual method takes a round for each cost that a path can have. Here a flow need only be *ε-optimal*: no
//! residual arc has a reduced cost below −ε. So one phase of push and relabel serves all paths whose costs differ by
//! little, and each phase has a smaller ε than the one before. With ε = 10, a unit may take a path that costs 25 where
//! another costs 20. A later phase finds that this is no longer ε-optimal, takes the unit back and sends it anew.
//!
//! Costs are multiplied by more than the number of vertices, so that ε = 1 means optimal. Often an earlier phase is
//! optimal already, so after each one a short search looks for potentials that prove it.

use std::collections::VecDeque;

use super::residual::Residual;
use super::{Flow, Network, VertexId};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{IdVec, ids};

/// Each phase divides ε by this. On random acyclic graphs, 64 and 200 took fewer phases but no less time.
const SCALING_FACTOR: i64 = 16;
/// Where all arcs cost the same or nothing, the first ε is this part of that cost. On random acyclic graphs one phase
/// was then enough. With unlike costs, so small a start was several times as slow.
const FIRST_FACTOR_FOR_EQUAL_COSTS: i64 = 384;
/// Excess moves along up to so many arcs at once (Goldberg, 2008). Longer paths were no faster.
const PATH_ARCS: usize = 4;
/// The passes that the search for a proof gets after a phase.
const PROOF_PASSES: u64 = 6;

/// The cheapest completion of `flow`, or none if the budget runs out or the numbers are too large to scale.
pub(super) fn cost_scaling(
    network: &Network,
    flow: &Flow,
    budget: &mut WorkBudget,
    control: &Control,
) -> Result<Option<Flow>> {
    let Some(residual) = Residual::new(network, flow, control)? else { return Ok(None) };
    let count = network.vertex_count();
    let first_factor = if residual.has_equal_costs() { FIRST_FACTOR_FOR_EQUAL_COSTS } else { SCALING_FACTOR };
    let mut scaling = Scaling {
        epsilon: (residual.highest_cost() / first_factor).max(1),
        potential: flow.potential.iter().map(|&potential| residual.scaled(potential)).collect(),
        excess: flow.excess.clone(),
        current: IdVec::filled(0, count),
        active: VecDeque::new(),
        path: Vec::new(),
        relabels: 0,
        residual,
        budget,
        control,
    };
    loop {
        if !scaling.refine()? {
            return Ok(None);
        }
        let is_last = scaling.epsilon == 1;
        let work = if is_last { scaling.budget.left() } else { PROOF_PASSES * network.size() as u64 };
        let proved = scaling.residual.proved_flow(network, &scaling.potential, &mut WorkBudget::new(work), control)?;
        if proved.is_some() || is_last {
            return Ok(proved);
        }
        scaling.budget.spend(work as usize);
        scaling.epsilon = (scaling.epsilon / SCALING_FACTOR).max(1);
    }
}

/// An arc is *admissible* if it has room and a negative reduced cost.
struct Scaling<'a> {
    residual: Residual,
    epsilon: i64,
    potential: IdVec<VertexId, i64>,
    excess: IdVec<VertexId, i64>,
    /// Where among its arcs each vertex goes on looking for an admissible one.
    current: IdVec<VertexId, u32>,
    /// The vertices with excess, in the order in which they got it.
    active: VecDeque<VertexId>,
    /// The admissible arcs along which excess is about to move.
    path: Vec<usize>,
    /// Since the potentials were last updated all together.
    relabels: usize,
    budget: &'a mut WorkBudget,
    control: &'a Control,
}

impl Scaling<'_> {
    /// One phase: makes the flow ε-optimal, with all excess sent. Returns false if the budget ran out.
    fn refine(&mut self) -> Result<bool> {
        for vertex in self.excess.ids() {
            self.control.check()?;
            for at in self.residual.leaving(vertex) {
                let arc = self.residual.arcs[at];
                if arc.room > 0 && arc.cost + self.potential[vertex] - self.potential[arc.to] < -self.epsilon {
                    self.push(vertex, at, arc.room.into());
                }
            }
        }
        self.active = self.excess.ids().filter(|&vertex| self.excess[vertex] > 0).collect();
        self.update_potentials()?;
        while let Some(&start) = self.active.front() {
            self.control.check()?;
            if self.excess[start] <= 0 {
                self.active.pop_front();
            } else if self.budget.is_spent() {
                return Ok(false);
            } else if self.relabels > self.excess.len() {
                self.update_potentials()?;
            } else {
                self.find_path(start);
                self.augment(start);
            }
        }
        Ok(true)
    }

    fn push(&mut self, from: VertexId, at: usize, units: i64) {
        self.excess[from] -= units;
        self.excess[self.residual.arcs[at].to] += units;
        self.residual.push(at, units as i32);
    }

    /// Follows admissible arcs for a few steps or up to a deficit. From a vertex that has none, it relabels and backs
    /// up.
    fn find_path(&mut self, start: VertexId) {
        self.path.clear();
        let mut tip = start;
        while self.path.len() < PATH_ARCS && self.excess[tip] >= 0 && !self.budget.is_spent() {
            if let Some(at) = self.admissible_arc(tip) {
                self.path.push(at);
                tip = self.residual.arcs[at].to;
            } else if self.relabel(tip) {
                self.path.pop();
                tip = self.path.last().map_or(start, |&at| self.residual.arcs[at].to);
            }
        }
    }

    fn admissible_arc(&mut self, vertex: VertexId) -> Option<usize> {
        let (arcs, own) = (self.residual.leaving(vertex), self.potential[vertex]);
        let first = arcs.start + self.current[vertex] as usize;
        let rest = &self.residual.arcs[first..arcs.end];
        let found = rest.iter().position(|arc| arc.room > 0 && arc.cost + own < self.potential[arc.to]);
        self.budget.spend(1 + found.unwrap_or(rest.len()));
        self.current[vertex] += found? as u32;
        Some(first + found?)
    }

    /// Lowers the potential at the tip of the path as far as ε allows. Returns false if it has an admissible arc after
    /// all.
    fn relabel(&mut self, vertex: VertexId) -> bool {
        let arcs = &self.residual.arcs;
        let mut least = i64::MAX;
        let leaving = &arcs[self.residual.leaving(vertex)];
        for arc in leaving.iter().filter(|arc| arc.room > 0) {
            least = least.min(arc.cost - self.potential[arc.to]);
        }
        self.budget.spend(leaving.len());
        self.current[vertex] = 0;
        if least < -self.potential[vertex] {
            return false;
        }
        // The way back counts too, so that a vertex with no other way out is not lowered without end.
        if let Some(&at) = self.path.last() {
            let back = arcs[arcs[at].reverse as usize];
            least = least.min(back.cost - self.potential[back.to]);
        }
        self.potential[vertex] = self.potential[vertex].min(-least - self.epsilon);
        // A vertex with very many arcs, such as the start, counts several times, since it takes that much longer.
        self.relabels += 1 + leaving.len() / 64;
        true
    }

    /// Moves as much excess along the path as each of its arcs has room for.
    fn augment(&mut self, mut vertex: VertexId) {
        for step in 0..self.path.len() {
            let arc = self.residual.arcs[self.path[step]];
            let units = self.excess[vertex].min(arc.room.into());
            self.push(vertex, self.path[step], units);
            vertex = arc.to;
            if (1..=units).contains(&self.excess[vertex]) {
                self.active.push_back(vertex);
            }
        }
    }

    /// Relabels all vertices at once, by their distances to a deficit in units of ε, so that each excess has an
    /// admissible path. Distances are small whole numbers, so buckets take the place of a heap.
    fn update_potentials(&mut self) -> Result<()> {
        let count = self.excess.len();
        let mut distance = IdVec::<VertexId, _>::filled(u32::MAX, count);
        let mut buckets = vec![ids(count).filter(|&vertex| self.excess[vertex] < 0).collect::<Vec<VertexId>>()];
        for &vertex in &buckets[0] {
            distance[vertex] = 0;
        }
        let mut unreached = self.excess.iter().filter(|&&excess| excess > 0).count();
        let mut reach = 0;
        while unreached > 0 && reach < buckets.len() {
            self.control.check()?;
            let Some(vertex) = buckets[reach].pop() else {
                reach += 1;
                continue;
            };
            if distance[vertex] as usize != reach {
                continue;
            }
            unreached -= usize::from(self.excess[vertex] > 0);
            let leaving = &self.residual.arcs[self.residual.leaving(vertex)];
            self.budget.spend(leaving.len());
            for arc in leaving {
                if arc.reverse_room == 0 || distance[arc.to] as usize <= reach {
                    continue;
                }
                let reduced = self.potential[arc.to] - arc.cost - self.potential[vertex];
                let further = if reduced < 0 { reach } else { reach + 1 + (reduced / self.epsilon) as usize };
                if further < count.min(distance[arc.to] as usize) {
                    distance[arc.to] = further as u32;
                    buckets.resize_with(buckets.len().max(further + 1), Vec::new);
                    buckets[further].push(arc.to);
                }
            }
        }
        for vertex in ids::<VertexId>(count) {
            self.potential[vertex] -= self.epsilon * reach.min(distance[vertex] as usize) as i64;
        }
        self.budget.spend(count);
        self.current.fill(0);
        self.relabels = 0;
        Ok(())
    }
}
