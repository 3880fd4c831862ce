//! The fewest paths through a small acyclic network that meet all goals, exactly.
//!
//! First it lists the sets of goals that one path can meet, without those inside another. Then it searches the set
//! cover: some chosen set must hold the goal that the fewest sets have. This settles what the linear programme cannot,
//! as with three tags of which any test can have two: one and a half tests meet them, but two are needed.

use super::network::{END, Network, START};
use super::weights::Weights;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{IdSet, IdVec, ids};
use crate::routing::goals::{GoalId, Goals};

/// Work in words of a set: about a tenth of a second.
const EXACT_WORK: u64 = 30_000_000;
/// A deeper search would not end within that work, and it recurses.
const MOST_TESTS: u64 = 64;

pub(in crate::routing) struct Exact {
    /// No fewer paths will do.
    pub bound: u64,
    /// Fewer paths than were known, if some were found.
    pub paths: Option<Vec<Vec<ArcId>>>,
}

/// A path from the start, with the goals that it meets.
#[derive(Clone)]
struct Opening {
    met: IdSet<GoalId>,
    arcs: Vec<ArcId>,
}

/// The answer lies from `bound` to `known`. `weights` serve to cut the search short.
pub(in crate::routing) fn exact_cover(
    goals: &Goals,
    network: &Network,
    weights: Option<&Weights>,
    bound: u64,
    known: u64,
    control: &Control,
) -> Result<Exact> {
    let mut found = Exact { bound, paths: None };
    let mut budget = WorkBudget::new(if known <= MOST_TESTS { EXACT_WORK } else { 0 });
    let Some(sets) = largest_sets(network, &mut budget, control)? else { return Ok(found) };
    let holders_of = |goal| sets.iter().filter(|set| set.met.contains(goal)).collect::<Vec<_>>();
    let holders: IdVec<GoalId, _> = ids(network.goals).map(holders_of).collect();
    let mut order: Vec<GoalId> = holders.ids().collect();
    order.sort_by_key(|&goal| holders[goal].len());
    let mut search = CoverSearch { holders, order, weights, chosen: Vec::new(), budget, control };
    let mut most = known - 1;
    while most >= bound.max(1) {
        search.chosen.clear();
        if !search.covers(&IdSet::new(network.goals), most)? {
            break;
        }
        found.paths = Some(search.chosen.iter().map(|set| set.arcs.clone()).collect());
        most = search.chosen.len() as u64 - 1;
    }
    if !search.budget.is_spent() && goals.are_all_complete() {
        found.bound = bound.max(most + 1);
    }
    Ok(found)
}

/// One path for each set of goals that lies in no other path's. None if the budget ran out.
fn largest_sets(network: &Network, budget: &mut WorkBudget, control: &Control) -> Result<Option<Vec<Opening>>> {
    let words = network.goals.div_ceil(64);
    let mut at = IdVec::<VertexId, Vec<Opening>>::filled(Vec::new(), network.vertices);
    at[START].push(Opening { met: IdSet::new(network.goals), arcs: Vec::new() });
    for id in network.arcs.ids() {
        let arc = network.arcs[id];
        for place in 0..at[arc.from].len() {
            control.check()?;
            let mut longer = at[arc.from][place].clone();
            // What is kept is charged by its bytes, so that the budget bounds memory too.
            budget.spend(64 + 8 * (words + longer.arcs.len()) + 2 * words * at[arc.to].len());
            if budget.is_spent() {
                return Ok(None);
            }
            network.met_on(id).iter().for_each(|&(goal, _)| longer.met.insert(goal));
            longer.arcs.push(id);
            if !at[arc.to].iter().any(|other| longer.met.is_within(&other.met)) {
                at[arc.to].retain(|other| !other.met.is_within(&longer.met));
                at[arc.to].push(longer);
            }
        }
    }
    Ok(Some(std::mem::take(&mut at[END])))
}

struct CoverSearch<'a> {
    /// The sets that hold each goal.
    holders: IdVec<GoalId, Vec<&'a Opening>>,
    /// The goals, from the one with the fewest sets.
    order: Vec<GoalId>,
    weights: Option<&'a Weights>,
    chosen: Vec<&'a Opening>,
    budget: WorkBudget,
    control: &'a Control,
}

impl CoverSearch<'_> {
    /// Whether at most `most` more sets hold all that is not `met`. They are then left in `chosen`.
    fn covers(&mut self, met: &IdSet<GoalId>, most: u64) -> Result<bool> {
        self.control.check()?;
        self.budget.spend(16 + 2 * self.order.len());
        let Some(&goal) = self.order.iter().find(|&&goal| !met.contains(goal)) else { return Ok(true) };
        let is_hopeless = self.weights.is_some_and(|Weights { weights, most_per_test }| {
            let open = weights.iter().filter(|&&(goal, _)| !met.contains(goal));
            open.map(|&(_, weight)| weight).sum::<u64>() > most * most_per_test
        });
        if most == 0 || is_hopeless {
            return Ok(false);
        }
        let mut sets = self.holders[goal].clone();
        self.budget.spend(sets.len() * (8 + met.words().len()));
        sets.sort_by_cached_key(|set| std::cmp::Reverse(set.met.count_outside(met)));
        for set in sets {
            if self.budget.is_spent() {
                break;
            }
            self.chosen.push(set);
            if self.covers(&met.union(&set.met), most - 1)? {
                return Ok(true);
            }
            self.chosen.pop();
        }
        Ok(false)
    }
}
