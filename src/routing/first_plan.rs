//! A first suite for goals that have choices: the best plan among some ways to choose.

use super::goals::{Goals, Terms};
use super::greedy;
use super::settings::{FEW_STATES, FEW_WAYS};
use crate::error::Result;
use crate::graph::ids;
use crate::solver::Plan;
use crate::trie::StateId;

/// If every way was planned, this also gives a bound on the cost of any suite that has no more tests.
pub(super) fn first_plan(goals: &Goals, Terms { objective, control, .. }: Terms) -> Result<(Plan, Option<u128>)> {
    let lists = || ids(goals.count()).map(|goal| &goals.choices[goal]);
    let nth_way = |mut way: usize| {
        let mut picks: Vec<StateId> = Vec::new();
        for list in lists() {
            picks.push(list[way % list.len()]);
            way /= list.len();
        }
        picks
    };
    let ways = lists().fold(1usize, |ways, list| ways.saturating_mul(list.len()));
    let size = goals.trie.state_count() + goals.graph.edge_count();
    let mut best = goals.plan(nth_way(0), objective, control)?;
    if ways > 1 && (ways > FEW_WAYS || ways * size > FEW_STATES) {
        let other = goals.plan(greedy::picks(goals, control)?, objective, control)?;
        return Ok((if objective.score(other.totals) < objective.score(best.totals) { other } else { best }, None));
    }
    // Where tests are fewest first, a way that takes more of them has no bearing on the bound.
    let floor = |plan: &Plan| (objective.score(plan.totals).counted_tests, plan.cost_bound);
    let mut bound = floor(&best);
    for way in 1..ways {
        let plan = goals.plan(nth_way(way), objective, control)?;
        bound = bound.min(floor(&plan));
        best = if objective.score(plan.totals) < objective.score(best.totals) { plan } else { best };
    }
    Ok((best, Some(bound.1)))
}
