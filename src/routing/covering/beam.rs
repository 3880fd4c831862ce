//! A heavy path through an acyclic network, where a goal counts only the first time that it is met.
//!
//! The heaviest way on from each vertex is easy to find if goals count each time. That guides a beam search, which
//! keeps the few best openings and knows what each has met.

use super::network::{END, Network, START};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{Groups, IdSet, IdVec};
use crate::routing::goals::GoalId;

pub(super) struct Beam<'a> {
    network: &'a Network,
    leaving: Groups<VertexId, ArcId>,
    width: usize,
}

struct Opening {
    vertex: VertexId,
    gain: f32,
    /// The place of its last arc in the list of all that were kept.
    last: Option<usize>,
    met: IdSet<GoalId>,
}

impl<'a> Beam<'a> {
    pub(super) fn new(network: &'a Network, width: usize) -> Self {
        Self { network, leaving: network.leaving(), width }
    }

    /// `gain` is what meeting a goal on an arc is worth. The path is empty if nothing is worth anything.
    pub(super) fn heavy_path(
        &self,
        gain: impl Fn(ArcId, GoalId) -> f32,
        budget: &mut WorkBudget,
        control: &Control,
    ) -> Result<Vec<ArcId>> {
        let network = self.network;
        let mut onward = IdVec::<VertexId, f32>::filled(f32::NEG_INFINITY, network.vertices);
        onward[END] = 0.0;
        for id in network.arcs.ids().rev() {
            let (arc, own) =
                (network.arcs[id], network.met_on(id).iter().map(|&(goal, _)| gain(id, goal)).sum::<f32>());
            onward[arc.from] = onward[arc.from].max(own + onward[arc.to]);
        }
        budget.spend(3 * network.arcs.len());

        let mut openings = vec![Opening { vertex: START, gain: 0.0, last: None, met: IdSet::new(network.goals) }];
        let mut kept: Vec<(Option<usize>, ArcId)> = Vec::new();
        let mut best = (0.0, None);
        while !openings.is_empty() {
            control.check()?;
            let mut longer = Vec::new();
            for opening in &openings {
                for &arc in &self.leaving[opening.vertex] {
                    let new = network.met_on(arc).iter().filter(|&&(goal, _)| !opening.met.contains(goal));
                    let total = opening.gain + new.map(|&(goal, _)| gain(arc, goal)).sum::<f32>();
                    budget.spend(12 + network.met_on(arc).len());
                    if network.arcs[arc].to != END {
                        longer.push((total + onward[network.arcs[arc].to], total, opening, arc));
                    } else if total > best.0 {
                        best = (total, Some(kept.len()));
                        kept.push((opening.last, arc));
                    }
                }
            }
            longer.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut next = Vec::new();
            for &(_, gain, opening, arc) in longer.iter().take(self.width).filter(|&&(promise, ..)| promise > best.0) {
                let mut met = opening.met.clone();
                network.met_on(arc).iter().for_each(|&(goal, _)| met.insert(goal));
                budget.spend(16 + met.words().len() / 2);
                next.push(Opening { vertex: network.arcs[arc].to, gain, last: Some(kept.len()), met });
                kept.push((opening.last, arc));
            }
            openings = next;
        }
        let mut path: Vec<ArcId> = std::iter::successors(best.1, |&at| kept[at].0).map(|at| kept[at].1).collect();
        path.reverse();
        Ok(path)
    }
}
