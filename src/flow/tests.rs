//! Flows on seeded networks, held to their own certificates.

use super::*;
use crate::control::{Control, WorkBudget};
use crate::graph::Id;

fn network_of(vertices: usize, arcs: IdVec<ArcId, Arc>) -> Network {
    Network::new(vertices, arcs, &Control::new()).unwrap()
}

/// A ring, so that every excess can be sent, with chords of any cost.
fn random_network(seed: u64) -> (Network, Flow) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let count = rng.usize(2..60);
    let mut ends: Vec<_> = (0..count).map(|at| (at, (at + 1) % count)).collect();
    ends.extend((0..2 * count).map(|_| (rng.usize(..count), rng.usize(..count))).filter(|(from, to)| from != to));
    let arc = |(from, to)| Arc { from: VertexId::new(from), to: VertexId::new(to), cost: rng.i64(0..50) };
    let network = network_of(count, ends.into_iter().map(arc).collect());
    let mut flow = Flow::zero(&network);
    for _ in 0..count {
        flow.transfer(VertexId::new(rng.usize(..count)), VertexId::new(rng.usize(..count)), rng.i64(1..9));
    }
    (network, flow)
}

/// Solves within a budget of `work`, checks that all was sent, and gives the flow and the bound.
fn solved(network: &Network, asked: &Flow, work: u64) -> (Flow, i128) {
    let mut flow = asked.clone();
    let bound = min_cost(network, &mut flow, &mut WorkBudget::new(work), &Control::new()).unwrap();
    assert_all_sent(network, asked, &flow);
    (flow, bound)
}

fn assert_all_sent(network: &Network, asked: &Flow, flow: &Flow) {
    let mut left = asked.clone();
    for (arc, &units) in network.arcs().iter().zip(flow.amount.iter()) {
        assert!(units >= 0);
        left.transfer(arc.from, arc.to, units);
    }
    assert!(left.excess.iter().all(|&excess| excess == 0));
}

fn assert_proved_cheapest(network: &Network, flow: &Flow) {
    for (&arc, &units) in network.arcs().iter().zip(flow.amount.iter()) {
        assert!(flow.reduced_cost(arc) == 0 || (flow.reduced_cost(arc) > 0 && units == 0));
    }
}

#[test]
fn the_potentials_prove_the_flow_cheapest() {
    for (network, asked) in (0..300).map(random_network) {
        let (flow, bound) = solved(&network, &asked, u64::MAX);
        assert_proved_cheapest(&network, &flow);
        assert_eq!(bound, flow.cost(&network));
    }
}

#[test]
fn a_flow_that_runs_out_of_budget_is_whole_and_its_bound_is_true() {
    let mut cut_short = 0;
    for (network, asked) in (0..300).map(random_network) {
        let (_, least) = solved(&network, &asked, u64::MAX);
        for work in [0, 50, 500] {
            let (flow, bound) = solved(&network, &asked, work);
            assert!(bound <= least && least <= flow.cost(&network));
            cut_short += usize::from(0 < bound && bound < least);
        }
    }
    assert!(cut_short > 100, "only {cut_short} flows were stopped on the way");
}

#[test]
fn routing_leaves_excess_only_beyond_the_cut() {
    let [a, b, c] = [0, 1, 2].map(VertexId::new);
    let network = network_of(3, [a, b].into_iter().map(|from| Arc { from, to: c, cost: 0 }).collect());
    let mut flow = Flow::zero(&network);
    flow.excess = vec![1, 1, -1].into();
    let reaches_deficit = route(&network, &mut flow, |_| true, &mut WorkBudget::new(0), &Control::new()).unwrap();
    assert_eq!(flow.excess.iter().map(|excess| excess.abs()).sum::<i64>(), 1);
    assert!(!reaches_deficit.contains(&true));
}

#[test]
fn a_path_may_cancel_flow_and_gets_its_cost_back() {
    let [a, b] = [0, 1].map(VertexId::new);
    let network = network_of(2, vec![Arc { from: a, to: b, cost: 3 }].into());
    let mut asked = Flow::zero(&network);
    asked.transfer(b, a, 1);
    let (flow, _) = solved(&network, &asked, u64::MAX);
    let find = |ends, ceiling| PathSearch::new(&network).find(&network, &flow, ends, ceiling, &mut WorkBudget::new(0));
    assert_eq!(find((b, a), Ceiling::NONE), Some(-3));
    assert_eq!(find((a, b), Ceiling::NONE), Some(3));
    assert_eq!(find((a, b), Ceiling { cost: 2, ..Ceiling::NONE }), None);
}

/// Node coverage of a random acyclic graph, as the solver asks for it: a node's two halves are the vertices `2 + 2 n`
/// and `3 + 2 n`, and the start has as many units as the fewest paths.
fn path_cover(seed: u64) -> (Network, Flow, IdVec<VertexId, bool>) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let nodes = rng.usize(1..40);
    let mut arcs = Vec::new();
    for node in 0..nodes {
        arcs.push((2 + 2 * node, 3 + 2 * node, 0));
        arcs.extend((node == 0 || rng.bool()).then_some((0, 2 + 2 * node, 0)));
        arcs.extend((node + 1 == nodes || rng.bool()).then_some((3 + 2 * node, 1, 0)));
        // A way in and a way out, so that each node lies on a path.
        arcs.extend((node > 0).then(|| (3 + 2 * rng.usize(..node), 2 + 2 * node, rng.i64(0..4))));
        arcs.extend((node + 1 < nodes).then(|| (3 + 2 * node, 2 + 2 * rng.usize(node + 1..nodes), rng.i64(0..4))));
    }
    let arc = |(from, to, cost)| Arc { from: VertexId::new(from), to: VertexId::new(to), cost };
    let network = network_of(2 + 2 * nodes, arcs.into_iter().map(arc).collect());
    let mut asked = Flow::zero(&network);
    (0..nodes).for_each(|node| asked.transfer(VertexId::new(2 + 2 * node), VertexId::new(3 + 2 * node), 1));
    let mut routed = asked.clone();
    let is_before = route(&network, &mut routed, |_| true, &mut WorkBudget::new(0), &Control::new()).unwrap();
    asked.transfer(VertexId::new(1), VertexId::new(0), routed.excess.iter().filter(|&&excess| excess > 0).sum());
    (network, asked, is_before)
}

#[test]
fn the_two_sides_of_a_cut_give_the_cheapest_flow_with_its_proof() {
    let (start, end) = (VertexId::new(0), VertexId::new(1));
    for (network, mut asked, is_before) in (0..300).map(path_cover) {
        let order: Vec<VertexId> = is_before.ids().rev().collect();
        let cut = Cut { is_before: &is_before, start, end, downstream_first: &order };
        let flow = min_cost_by_sides(&network, &asked, &cut, &Control::new()).unwrap().expect("a closed cut");
        assert_all_sent(&network, &asked, &flow);
        assert_proved_cheapest(&network, &flow);
        assert_eq!(flow.cost(&network), solved(&network, &asked, u64::MAX).1);
        // One unit more would have to cross the cut.
        asked.transfer(end, start, 1);
        assert!(min_cost_by_sides(&network, &asked, &cut, &Control::new()).unwrap().is_none());
    }
}
