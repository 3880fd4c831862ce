//! Successive shortest paths where one vertex, the *hub*, has all the deficit.
//!
//! **Before and after:** no arc with room has a negative reduced cost.
//!
//! This is [`PathSearch`](super::PathSearch) for very many searches in a large network. It reads a flat [`Residual`],
//! which is faster there. And it takes all equally near vertices before any that they lead to, so it finds a way of a
//! few arcs without first going through all that costs nothing.

use super::residual::Residual;
use super::{Flow, Network, VertexId};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Frontier, IdVec};

pub(super) struct HubSearch {
    residual: Residual,
    hub: VertexId,
    labels: IdVec<VertexId, Label>,
    /// The position of the last arc on the best way to each labelled vertex.
    via: IdVec<VertexId, u32>,
    labelled: Vec<VertexId>,
    frontier: Frontier<i64, VertexId>,
}

/// Both are in the residual network's scaled costs, and are read together.
#[derive(Clone, Copy)]
struct Label {
    distance: i64,
    potential: i64,
}

const UNSEEN: i64 = i64::MAX;

impl HubSearch {
    /// None if the numbers are too large for a [`Residual`].
    pub(super) fn new(network: &Network, flow: &Flow, hub: VertexId, control: &Control) -> Result<Option<Self>> {
        let Some(residual) = Residual::new(network, flow, control)? else { return Ok(None) };
        let label = |&potential| Label { distance: UNSEEN, potential: residual.scaled(potential) };
        let labels = flow.potential.iter().map(label).collect();
        let via = IdVec::filled(0, network.vertex_count());
        Ok(Some(Self { residual, hub, labels, via, labelled: Vec::new(), frontier: Frontier::new() }))
    }

    /// Sends as many of `units` as the cheapest way from `from` to the hub can take. Returns how many, if there is a way.
    pub(super) fn send(
        &mut self,
        from: VertexId,
        units: i64,
        budget: &mut WorkBudget,
        control: &Control,
    ) -> Result<Option<i64>> {
        self.search(from, budget, control)?;
        let reach = self.labels[self.hub].distance;
        if reach == UNSEEN {
            return Ok(None);
        }
        for vertex in self.labelled.drain(..) {
            let label = &mut self.labels[vertex];
            *label = Label { distance: UNSEEN, potential: label.potential + label.distance.min(reach) - reach };
        }
        let (mut way, mut vertex) = (Vec::new(), self.hub);
        while vertex != from {
            let at = self.via[vertex] as usize;
            way.push(at);
            vertex = self.residual.arcs[self.residual.arcs[at].reverse as usize].to;
        }
        let units = way.iter().map(|&at| self.residual.arcs[at].room.into()).fold(units, i64::min);
        way.into_iter().for_each(|at| self.residual.push(at, units as i32));
        Ok(Some(units))
    }

    /// Dijkstra's search, until nothing is nearer than the hub.
    fn search(&mut self, from: VertexId, budget: &mut WorkBudget, control: &Control) -> Result<()> {
        self.labels[from].distance = 0;
        self.labelled.push(from);
        self.frontier.clear();
        self.frontier.push(0, from);
        while let Some((reach, vertex)) = self.frontier.pop()
            && reach < self.labels[self.hub].distance
        {
            control.check()?;
            if self.labels[vertex].distance == reach {
                self.scan(vertex, reach, budget);
            }
        }
        Ok(())
    }

    fn scan(&mut self, vertex: VertexId, reach: i64, budget: &mut WorkBudget) {
        let (leaving, start) = (self.residual.leaving(vertex), reach + self.labels[vertex].potential);
        budget.spend(1 + leaving.len());
        for (at, arc) in leaving.clone().zip(&self.residual.arcs[leaving]).filter(|(_, arc)| arc.room > 0) {
            let label = &mut self.labels[arc.to];
            let further = start + arc.cost - label.potential;
            if further >= label.distance {
                continue;
            }
            if label.distance == UNSEEN {
                self.labelled.push(arc.to);
            }
            (label.distance, self.via[arc.to]) = (further, at as u32);
            self.frontier.push(further, arc.to);
        }
    }

    /// The flow, once all is sent.
    pub(super) fn finish(self, network: &Network, control: &Control) -> Result<Option<Flow>> {
        let potentials = self.labels.iter().map(|label| label.potential).collect();
        // They are right as they are, so one pass confirms them.
        self.residual.proved_flow(network, &potentials, &mut WorkBudget::new(2 * network.size() as u64), control)
    }
}
