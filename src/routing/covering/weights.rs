//! Bounds from weights on goals, worked out in whole numbers.

use super::network::{END, Network, START};
use crate::flow::{ArcId, VertexId};
use crate::graph::{IdVec, ids};
use crate::routing::goals::{GoalId, Goals};

/// The most goals that a proof gives a weight each, which bounds the size of an answer.
const MOST_WEIGHED: usize = 1_000_000;
/// Passes over a network with cycles before its heaviest path is given up on. Real ones settle in under twenty.
const MOST_PASSES: usize = 100;

/// A lower bound on tests: a suite must collect all the weights, and no test collects more than `most_per_test`.
#[derive(Clone, Debug)]
pub(crate) struct Weights {
    pub weights: Vec<(GoalId, u64)>,
    pub most_per_test: u64,
}

impl Weights {
    /// For an acyclic network. None if all weights are 0.
    pub(super) fn new(network: &Network, weights: &IdVec<GoalId, i64>) -> Option<Self> {
        let most_per_test = heaviest_path(network, weights, 0).filter(|&most| most > 0)? as u64;
        let weights =
            weights.ids().filter(|&goal| weights[goal] > 0).map(|goal| (goal, weights[goal] as u64)).collect();
        Some(Self { weights, most_per_test })
    }

    pub(crate) fn bound(&self) -> u64 {
        self.weights.iter().map(|&(_, weight)| weight).sum::<u64>().div_ceil(self.most_per_test)
    }
}

/// The most goals that one step of a test can finish, if no choice lies inside another.
pub(super) fn most_per_step(goals: &Goals) -> Option<u64> {
    let paths = goals.trie.requirements().ids();
    paths.map(|path| goals.met_by[path].len() as u64).max().filter(|&most| most > 0 && !goals.trie.is_nested())
}

/// The same weight for every goal. It needs no network: each step of a test finishes at most [`most_per_step`] goals.
pub(in crate::routing) fn uniform_weights(goals: &Goals, cap: u64) -> Option<Weights> {
    let per_step = most_per_step(goals).filter(|_| goals.count() <= MOST_WEIGHED)?;
    let shortest = goals.trie.length(*goals.choices.values().iter().min()?) as u64;
    let weights = ids(goals.count()).filter(|&goal| goals.is_complete[goal]).map(|goal| (goal, 1)).collect();
    Some(Weights { weights, most_per_test: per_step * (cap + 1 - shortest) })
}

/// The most that a path from the start to the end gains: the weights that it meets, less `price` for each unit of its
/// cost. None if a cycle gains, or may.
fn heaviest_path(network: &Network, weights: &IdVec<GoalId, i64>, price: i64) -> Option<i128> {
    let gain = |arc: ArcId| {
        let met: i128 = network.met_on(arc).iter().map(|&(goal, _)| i128::from(weights[goal])).sum();
        met - i128::from(price) * i128::from(network.arcs[arc].cost)
    };
    let gains: IdVec<ArcId, i128> = network.arcs.ids().map(gain).collect();
    let mut best = IdVec::<VertexId, Option<i128>>::filled(None, network.vertices);
    let mut parent = IdVec::filled(VertexId::NONE, network.vertices);
    best[START] = Some(0);
    for _ in 0..MOST_PASSES {
        let mut is_settled = true;
        for (arc, &gain) in network.arcs.iter().zip(gains.iter()) {
            let further = best[arc.from].map(|known| known + gain);
            if further > best[arc.to] {
                (best[arc.to], parent[arc.to], is_settled) = (further, arc.from, false);
            }
        }
        if is_settled || network.is_acyclic {
            return best[END];
        }
        if has_cycle(&parent) {
            break;
        }
    }
    None
}

/// Whether the best ways found so far lead round in a circle, which only a cycle that gains can make them do.
fn has_cycle(parent: &IdVec<VertexId, VertexId>) -> bool {
    let mut seen_from = IdVec::filled(VertexId::NONE, parent.len());
    for first in parent.ids() {
        let mut vertex = first;
        while vertex != VertexId::NONE && seen_from[vertex] == VertexId::NONE {
            seen_from[vertex] = first;
            vertex = parent[vertex];
        }
        if vertex != VertexId::NONE && seen_from[vertex] == first {
            return true;
        }
    }
    false
}

/// Turns `duals` into whole-number weights by which no cycle gains at `price`. Gives their sum, and the heaviest path.
///
/// A dual of 1 becomes the weight `scale`. A rough solution leaves some cycles a slight gain, so ever larger shares are
/// cut off all weights until none is left.
pub(super) fn without_gaining_cycles(
    network: &Network,
    duals: &IdVec<GoalId, f64>,
    scale: f64,
    price: i64,
) -> Option<(i128, i128)> {
    [0.0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1].into_iter().find_map(|cut| {
        let weights: IdVec<GoalId, i64> = duals.iter().map(|&dual| (dual * scale * (1.0 - cut)) as i64).collect();
        let heaviest = heaviest_path(network, &weights, price)?;
        Some((weights.iter().map(|&weight| i128::from(weight)).sum(), heaviest))
    })
}
