//! A bound on tests under a cap that takes one minimum-cost flow: the least steps of any suite, over the cap.
//!
//! The flow's potentials turn it into weights that a reader can check. A goal weighs its arc's reduced cost: one step,
//! plus the rise in potential along it. No arc's is negative, so a test collects no more than it has steps, and the
//! weights of all goals come to the steps of the flow.

use super::network::{END, Network, START};
use super::settings::{MOST_FOR_STEPS, STEPS_WORK};
use super::weights::Weights;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::flow::{self, Arc, ArcId, Flow};
use crate::graph::{Groups, IdVec, ids};
use crate::routing::goals::{GoalId, Goals};

/// Only a goal that one arc alone meets gets a weight, as every path of one edge or more does that lies in no other.
pub(crate) fn weights_by_steps(goals: &Goals, cap: u64, control: &Control) -> Result<Option<Weights>> {
    let Some(network) = Network::of_at_most(MOST_FOR_STEPS, goals, control)? else { return Ok(None) };
    let steps = |from, to| i64::from(from != START && to != END);
    let mut arcs: IdVec<ArcId, Arc> =
        network.arcs.iter().map(|arc| Arc { from: arc.from, to: arc.to, cost: steps(arc.from, arc.to) }).collect();
    let next_test = arcs.push(Arc { from: END, to: START, cost: 0 });
    let circuit = flow::Network::new(network.vertices, arcs, control)?;

    let met = network.arcs.ids().flat_map(|arc| network.met_on(arc).iter().map(move |&(goal, _)| (goal, arc)));
    let arcs_of = Groups::new(goals.count(), met);
    let mut owners = IdVec::<ArcId, Option<GoalId>>::filled(None, circuit.arcs().len());
    let mut flow = Flow::zero(&circuit);
    for goal in ids::<GoalId>(goals.count()).filter(|&goal| goals.is_complete[goal]) {
        if let [arc] = arcs_of[goal]
            && owners[arc].replace(goal).is_none()
        {
            flow.transfer(circuit.arcs()[arc].from, circuit.arcs()[arc].to, 1);
        }
    }
    // If the work runs out, the potentials still leave no reduced cost negative, and prove a little less.
    flow::min_cost(&circuit, &mut flow, &mut WorkBudget::new(STEPS_WORK), control)?;
    let weight = |arc| flow.reduced_cost(circuit.arcs()[arc]) as u64;
    let weights = owners.ids().filter_map(|arc| Some((owners[arc]?, weight(arc)))).filter(|&(_, weight)| weight > 0);
    let mut weights: Vec<_> = weights.collect();
    weights.sort_unstable();
    let most_per_test = cap.saturating_sub(weight(next_test));
    Ok((most_per_test > 0 && !weights.is_empty()).then_some(Weights { weights, most_per_test }))
}
