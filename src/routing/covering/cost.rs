//! A bound on the cost of meeting all goals.
//!
//! If no cycle gains more weight than it costs, and no test more than λ beyond its cost, then k tests that collect all
//! the weights cost at least their sum less k λ.

use std::ops::RangeInclusive;

use super::network::{Network, START};
use super::pdhg::Programme;
use super::settings::FOR_COST;
use super::weights::without_gaining_cycles;
use crate::error::Result;
use crate::graph::{Id, ids};
use crate::routing::goals::{GoalId, Goals, Terms};
use crate::solver::Objective;

/// The whole-number weight of a thousandth of cost. With less, rounding the weights down would lose more of the bound.
const PRECISION: i64 = 1024;

/// A cost that no suite is below. It stops early at `enough`.
///
/// No suite has fewer than the least of `tests`. Where tests are fewest first, the bound is for up to the most.
pub(in crate::routing) fn least_cost(
    goals: &Goals,
    network: &Network,
    tests: RangeInclusive<u64>,
    enough: u128,
    terms: Terms,
) -> Result<u128> {
    let limits_tests = terms.objective == Objective::FewestTests;
    // A cheapest suite has no test that meets no goal of its own.
    let (fewest, most) = (*tests.start(), if limits_tests { *tests.end() } else { goals.count() as u64 });
    // The cost that counts as 1 in the programme.
    let unit = (network.arcs.iter().map(|arc| arc.cost as f64).sum::<f64>() / network.arcs.len() as f64).max(1.0);
    let demands = goals.is_complete.iter().map(|&is_complete| f32::from(is_complete));
    let mut programme = Programme::new(network, demands.chain([-(most as f32)]), |arc| {
        let cost = arc.cost + if arc.from == START { terms.test_cost() } else { 0 };
        ((cost as f64 / unit) as f32, (arc.from == START && limits_tests).then_some((goals.count(), -1.0)))
    });

    let proved_cost = |programme: &Programme| {
        let dual = |goal: GoalId| if goals.is_complete[goal] { programme.price(goal.index()) } else { 0.0 };
        let duals = ids(goals.count()).map(dual).collect();
        let (weight, heaviest) = without_gaining_cycles(network, &duals, unit * PRECISION as f64, PRECISION)?;
        let gain = heaviest - i128::from(PRECISION) * i128::from(terms.test_cost());
        let cost = weight - gain * i128::from(if gain > 0 { most } else { fewest });
        Some(u128::try_from(cost).ok()?.div_ceil(PRECISION as u128))
    };
    // Every cost is a multiple of this, so a bound can be rounded up to one.
    let divisor = common_unit(network.arcs.iter().map(|arc| arc.cost).chain([terms.test_cost()]));
    let mut best = 0;
    programme.solve(&FOR_COST, terms, |programme| {
        best = best.max(proved_cost(programme).unwrap_or(0).next_multiple_of(divisor.into()));
        let (cost, shortfall) = programme.cost_and_shortfall();
        best >= enough || (shortfall < 0.02 && (cost + shortfall - 0.001) * unit <= best as f64)
    })?;
    Ok(best)
}

/// The greatest divisor of all these costs, or 1 if they are all 0.
fn common_unit(costs: impl Iterator<Item = u64>) -> u64 {
    let euclid = |mut a: u64, mut b: u64| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    costs.fold(0, euclid).max(1)
}
