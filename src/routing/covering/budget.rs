//! The least worth that a suite within a budget must leave out.
//!
//! Give each goal a weight of at most its worth, and each unit of cost a price μ. Suppose that no test collects more
//! weight than λ plus μ times its cost. Then k tests that cost c in all collect at most k λ + μ c, and the rest of the
//! weights is lost. With five goals of weight 1, λ = 2 and μ = 0, a budget of two tests loses at least one goal.

use super::beam::Beam;
use super::network::{Network, START};
use super::pdhg::Programme;
use super::settings::{BUDGET_BEAM, FOR_BUDGET};
use super::weights::{most_per_step, without_gaining_cycles};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Id, IdVec};
use crate::routing::goals::{Allowance, GoalId, Goals, Terms};
use crate::trie::StateId;

/// The whole-number weight of one unit of worth. It is large because the price μ is rounded to a whole number too. Where
/// costs are high, μ is as little as 10⁻⁹ of worth for each thousandth of cost, which still comes to 68 here.
const SCALE: f64 = (1u64 << 36) as f64;

/// The choices on up to `tests` paths through the condensation. Each path has the most worth that earlier ones left.
pub(in crate::routing) fn heaviest_picks(
    network: &Network,
    worth: &IdVec<GoalId, u64>,
    tests: u64,
    control: &Control,
) -> Result<Vec<StateId>> {
    let condensed = network.condensed(control)?;
    let (beam, mut budget) = (Beam::new(&condensed, BUDGET_BEAM), WorkBudget::new(FOR_BUDGET.work));
    let (mut left, mut paths) = (worth.clone(), Vec::new());
    while (paths.len() as u64) < tests && !budget.is_spent() {
        let path = beam.heavy_path(|_, goal| left[goal] as f32, &mut budget, control)?;
        if path.is_empty() {
            break;
        }
        path.iter().flat_map(|&arc| condensed.met_on(arc)).for_each(|&(goal, _)| left[goal] = 0);
        paths.push(path);
    }
    Ok(condensed.picks(&paths))
}

/// A worth that every suite within the allowance leaves out. It stops early at `enough`, which is what a known suite
/// leaves out.
pub(in crate::routing) fn least_lost(
    goals: &Goals,
    network: Option<&Network>,
    worth: &IdVec<GoalId, u64>,
    allowance: Allowance,
    enough: u64,
    terms: Terms,
) -> Result<u64> {
    let mut lost = lost_for_want_of_steps(goals, worth, allowance, terms);
    let Some(network) = network else { return Ok(lost) };
    let unrolled = terms.cap.and_then(|cap| network.unrolled(cap));
    let condensed = allowance.tests.map(|_| network.condensed(terms.control)).transpose()?;
    let with_cycles = Some(network).filter(|_| allowance.cost.is_some() && unrolled.is_none());
    for network in [unrolled.as_ref(), condensed.as_ref(), with_cycles].into_iter().flatten() {
        if lost < enough {
            lost = lost.max(lost_by_weights(goals, network, worth, allowance, enough, terms)?);
        }
    }
    Ok(lost)
}

/// A bound that needs no network: the allowance limits the steps, and each finishes at most [`most_per_step`] goals.
fn lost_for_want_of_steps(goals: &Goals, worth: &IdVec<GoalId, u64>, allowance: Allowance, terms: Terms) -> u64 {
    let graph = goals.graph;
    let by_cap = allowance.tests.zip(terms.cap).map(|(tests, cap)| u128::from(tests) * u128::from(cap));
    let cheapest = graph.edges().iter().map(|&edge| graph.edge(edge).cost).min();
    let by_cost = allowance.cost.zip(cheapest).and_then(|(cost, cheapest)| cost.checked_div(cheapest.into()));
    let Some((steps, per_step)) = by_cap.into_iter().chain(by_cost).min().zip(most_per_step(goals)) else { return 0 };
    // The first node of a test takes no step.
    let takes_a_step = |goal: &GoalId| {
        goals.choices[*goal]
            .iter()
            .all(|&choice| goals.trie.length(choice) > 0 || !graph.is_source(goals.trie.walk(graph, choice).start))
    };
    let mut worths: Vec<u64> =
        worth.ids().filter(|&goal| goals.is_complete[goal]).filter(takes_a_step).map(|goal| worth[goal]).collect();
    worths.sort_unstable();
    let lost = (worths.len() as u128).saturating_sub(steps * u128::from(per_step));
    worths[..lost as usize].iter().sum()
}

/// The bound of the programme in which a goal need not be met, if its worth is paid instead.
fn lost_by_weights(
    goals: &Goals,
    network: &Network,
    worth: &IdVec<GoalId, u64>,
    allowance: Allowance,
    enough: u64,
    terms: Terms,
) -> Result<u64> {
    let worth: IdVec<GoalId, u64> =
        worth.ids().map(|goal| if goals.is_complete[goal] { worth[goal] } else { 0 }).collect();
    let (tests_row, cost_row) = (goals.count(), goals.count() + 1);
    // No suite needs more tests than there are goals.
    let tests = allowance.tests.unwrap_or(u64::MAX).min(goals.count() as u64);
    // The cost, and the worth, that count as 1 in the programme.
    let cost_unit = network.arcs.iter().map(|arc| arc.cost).max().unwrap_or(0).max(terms.test_cost()).max(1) as f64;
    let worth_unit = (worth.iter().sum::<u64>() as f64 / goals.count() as f64).max(1.0);
    let limits = [-(tests as f32), allowance.cost.map_or(0.0, |cost| -(cost as f64 / cost_unit) as f32)];
    let mut programme = Programme::new(network, std::iter::repeat_n(1.0, goals.count()).chain(limits), |arc| {
        let cost = arc.cost + if arc.from == START { terms.test_cost() } else { 0 };
        let counted = (arc.from == START).then_some((tests_row, -1.0));
        let paid = allowance.cost.filter(|_| cost > 0).map(|_| (cost_row, -(cost as f64 / cost_unit) as f32));
        (0.0, counted.into_iter().chain(paid))
    });
    for goal in worth.ids() {
        programme.add((START, START), (worth[goal] as f64 / worth_unit) as f32, [(goal.index(), 1.0)]);
    }

    let proved_loss = |programme: &Programme| {
        let dual = |goal: GoalId| (programme.price(goal.index()) * worth_unit).min(worth[goal] as f64);
        let price = (programme.price(cost_row) * worth_unit / cost_unit * SCALE).min(1e18) as i64
            + i64::from(allowance.cost.is_some());
        let (weight, heaviest) = without_gaining_cycles(network, &worth.ids().map(dual).collect(), SCALE, price)?;
        let gain = (heaviest - i128::from(price) * i128::from(terms.test_cost())).max(0);
        let collected = gain * i128::from(tests) + i128::from(price) * allowance.cost.unwrap_or(0) as i128;
        Some(u128::try_from(weight - collected).ok()?.div_ceil(SCALE as u128) as u64)
    };
    let mut best = 0;
    programme.solve(&FOR_BUDGET, terms, |programme| {
        best = best.max(proved_loss(programme).unwrap_or(0));
        let (lost, shortfall) = programme.cost_and_shortfall();
        best >= enough || (shortfall < 0.05 && (lost - 0.001) * worth_unit <= best as f64)
    })?;
    Ok(best)
}
