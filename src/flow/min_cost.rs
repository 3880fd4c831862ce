//! Minimum-cost flow, by the primal-dual method: move the potentials, then route over the arcs of no reduced cost.
//!
//! One such round serves all excesses at once, but takes several passes over the network. A shortest path serves one
//! excess, but often looks only at its surroundings. So each is used for as long as it gets more done. Where
//! both are slow, cost scaling takes over.
//!
//! Take an excess of two at a, deficits of one at b and c, and arcs a→b and a→c that cost 1 and 4. A round moves the
//! potentials of b and c to 1 and 4 above that of a. Both arcs then have no reduced cost, and one routing serves both.

use super::cost_scaling::cost_scaling;
use super::{Arc, ArcId, Flow, Network, PathSearch, VertexId, route};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Frontier, IdVec};

/// Cost scaling takes over once the primal-dual method has had this much work and so many passes. Smaller and easier
/// networks are done by then, and cost scaling has too much to set up for them.
const WORK_BEFORE_SCALING: u64 = 20_000_000;
const PASSES_BEFORE_SCALING: u64 = 16;
/// On random acyclic graphs, cost scaling took up to about so many passes. It is not begun without a budget for them.
const SCALING_PASSES: u64 = 400;
/// Its work reads memory in order and goes faster, and it ends with the cheapest flow. So it gets a budget of its own,
/// of so many times the size.
const SCALING_BUDGET_FACTOR: u64 = 5;

/// Sends all excess to the deficits, which must be possible, and returns a cost that no such flow is below.
///
/// The flow must be the cheapest for what it has sent so far. It stays so, and costs what is returned, unless the
/// budget runs out: then the rest is routed without regard to cost, and the budget is left spent.
pub(crate) fn min_cost(network: &Network, flow: &mut Flow, budget: &mut WorkBudget, control: &Control) -> Result<i128> {
    let senders = |flow: &Flow| flow.excess.ids().filter(|&vertex| flow.excess[vertex] > 0).collect::<Vec<_>>();
    let unsettled = |flow: &Flow| flow.excess.iter().filter(|&&excess| excess != 0).count() as u64;
    let at_first = unsettled(flow);
    if at_first == 0 {
        return Ok(flow.cost(network));
    }
    let mut paths = PathSearch::new(network);
    // The work that a round takes for each vertex that it settles. Before the first, this is a guess.
    let mut round_rate = 4 * network.size() as u64 / at_first;
    let mut outwards = true;
    let scaling_work = SCALING_BUDGET_FACTOR * budget.left().min(u64::MAX / SCALING_BUDGET_FACTOR);
    // Cost scaling may leave flow on a cycle that costs nothing. After a solve from nothing, `retie` can take it off.
    let mut may_scale =
        scaling_work >= SCALING_PASSES * network.size() as u64 && flow.amount.iter().all(|&units| units == 0);
    let scale_below = budget.left().saturating_sub(WORK_BEFORE_SCALING + PASSES_BEFORE_SCALING * network.size() as u64);
    loop {
        // Shortest paths go on until they have taken one pass more work than a round would have.
        let mut credit = network.size() as i64;
        let pause_at = if may_scale { scale_below } else { 0 };
        for vertex in senders(flow) {
            while flow.excess[vertex] > 0 && credit > 0 && budget.left() > pause_at {
                control.check()?;
                let before = budget.left();
                let is_sent = paths.drain(network, flow, vertex, budget);
                credit += if is_sent { round_rate as i64 - (before - budget.left()) as i64 } else { -credit };
            }
        }
        let (before, waiting) = (budget.left(), unsettled(flow));
        if waiting == 0 {
            return Ok(flow.cost(network));
        }
        if budget.is_spent() {
            let bound = dual_bound(network, flow);
            route(network, flow, |_| true, budget, control)?;
            return Ok(bound);
        }
        if may_scale && budget.left() <= scale_below {
            may_scale = false;
            if let Some(cheapest) = cost_scaling(network, flow, &mut WorkBudget::new(scaling_work), control)? {
                *flow = cheapest;
            }
            continue;
        }
        update_potentials(network, flow, outwards, control)?;
        budget.spend(2 * network.size());
        let tight: IdVec<ArcId, bool> = network.arcs().iter().map(|&arc| flow.reduced_cost(arc) == 0).collect();
        route(network, flow, |arc| tight[arc], budget, control)?;
        round_rate = (before - budget.left()) / waiting.saturating_sub(unsettled(flow)).max(1);
        // One direction serves one excess with many deficits in a single round, and the other the reverse.
        outwards = !outwards;
    }
}

/// A cost that no completion of the flow is below: each unit still to send costs at least the rise in potential.
fn dual_bound(network: &Network, flow: &Flow) -> i128 {
    let mut bound = flow.cost(network);
    for vertex in flow.excess.ids() {
        bound -= i128::from(flow.excess[vertex]) * i128::from(flow.potential[vertex]);
    }
    bound
}

/// Breaks ties. Among the flows as cheap as this cheapest one, takes one that is least by a second cost for each arc.
pub(crate) fn retie(
    network: &Network,
    flow: &mut Flow,
    second_cost: impl Fn(ArcId) -> i64,
    budget: &mut WorkBudget,
    control: &Control,
) -> Result<()> {
    let arcs = network.arcs();
    let tight: Vec<ArcId> = arcs.ids().filter(|&arc| flow.reduced_cost(arcs[arc]) == 0).collect();
    let ties = tight.iter().map(|&arc| Arc { cost: second_cost(arc), ..arcs[arc] });
    let ties = Network::new(network.vertex_count(), ties.collect(), control)?;
    let mut again = Flow::zero(&ties);
    for &arc in &tight {
        again.transfer(arcs[arc].to, arcs[arc].from, flow.amount[arc]);
    }
    min_cost(&ties, &mut again, budget, control)?;
    for (&arc, &units) in tight.iter().zip(again.amount.iter()) {
        flow.amount[arc] = units;
    }
    Ok(())
}

/// Moves potentials by the distances from the excesses (or to the deficits), so that a cheapest way to each deficit (or
/// from each excess) has no reduced cost.
fn update_potentials(network: &Network, flow: &mut Flow, outwards: bool, control: &Control) -> Result<()> {
    let sign = if outwards { 1 } else { -1 };
    let mut distance = IdVec::<VertexId, i64>::filled(i64::MAX, network.vertex_count());
    let mut frontier = Frontier::new();
    for vertex in distance.ids().filter(|&vertex| flow.excess[vertex] * sign > 0) {
        distance[vertex] = 0;
        frontier.push(0, vertex);
    }
    let mut waiting = flow.excess.iter().filter(|&&excess| excess * sign < 0).count();
    let mut reach = 0;
    while waiting > 0
        && let Some((far, vertex)) = frontier.pop()
    {
        control.check()?;
        if far > distance[vertex] {
            continue;
        }
        reach = far;
        waiting -= usize::from(flow.excess[vertex] * sign < 0);
        for end in network.incident(vertex) {
            let further = match end.outgoing == outwards {
                true => reach + flow.reduced_cost(network.arcs()[end.arc]),
                false if flow.amount[end.arc] > 0 => reach,
                false => continue,
            };
            if further < distance[end.other] {
                distance[end.other] = further;
                frontier.push(further, end.other);
            }
        }
    }
    for vertex in distance.ids() {
        flow.potential[vertex] += sign * (distance[vertex].min(reach) - reach);
    }
    Ok(())
}
