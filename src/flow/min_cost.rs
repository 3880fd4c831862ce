//! Minimum-cost flow, by the primal-dual method: move the potentials, then route over the arcs of no reduced cost.
//!
//! One such round serves all excesses at once, in a few passes over the network. Rounds go on until all is sent.
//!
//! Take an excess of two at a, deficits of one at b and c, and arcs a→b and a→c that cost 1 and 4. A round moves the
//! potentials of b and c to 1 and 4 above that of a. Both arcs then have no reduced cost, and one routing serves both.

use super::{Arc, ArcId, Flow, Network, route};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Dijkstra, IdVec};

/// Sends all excess to the deficits, which must be possible, and returns a cost that no such flow is below.
///
/// The flow must be the cheapest for what it has sent so far. It stays so, and costs what is returned, unless the
/// budget runs out: then the rest is routed without regard to cost, and the budget is left spent.
pub(crate) fn min_cost(network: &Network, flow: &mut Flow, budget: &mut WorkBudget, control: &Control) -> Result<i128> {
    let mut outwards = true;
    while flow.excess.iter().any(|&excess| excess != 0) {
        if budget.is_spent() {
            let bound = dual_bound(network, flow);
            route(network, flow, |_| true, budget, control)?;
            return Ok(bound);
        }
        update_potentials(network, flow, outwards, control)?;
        budget.spend(2 * network.size());
        let tight: IdVec<ArcId, bool> = network.arcs().iter().map(|&arc| flow.reduced_cost(arc) == 0).collect();
        route(network, flow, |arc| tight[arc], budget, control)?;
        // Searching from the excesses serves one excess with many deficits in a single round. Searching from the
        // deficits does the same for one deficit with many excesses.
        outwards = !outwards;
    }
    Ok(flow.cost(network))
}

/// A cost that no completion of the flow is below: each unit still to send costs at least the rise in potential.
fn dual_bound(network: &Network, flow: &Flow) -> i128 {
    let mut bound = flow.cost(network);
    for vertex in flow.excess.ids() {
        bound -= i128::from(flow.excess[vertex]) * i128::from(flow.potential[vertex]);
    }
    bound
}

/// Breaks ties: replaces a cheapest flow by an equally cheap one that is least by a second cost for each arc.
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
    let mut search = Dijkstra::<_, _, ()>::new(network.vertex_count(), i64::MAX);
    search.restart(flow.excess.ids().filter(|&vertex| flow.excess[vertex] * sign > 0), 0);
    let mut waiting = flow.excess.iter().filter(|&&excess| excess * sign < 0).count();
    let mut reach = 0;
    while waiting > 0
        && let Some((far, vertex)) = search.settle()
    {
        control.check()?;
        reach = far;
        waiting -= usize::from(flow.excess[vertex] * sign < 0);
        for end in network.incident(vertex) {
            if let Some(cost) = flow.residual_cost(network, end, outwards) {
                search.offer(end.other, reach + cost, None);
            }
        }
    }
    for &vertex in search.labelled() {
        flow.potential[vertex] += sign * (search.distance(vertex).min(reach) - reach);
    }
    Ok(())
}
