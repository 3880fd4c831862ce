//! The cheapest tests, among the suites with the fewest.
//!
//! **Before:** the number of tests is known, and the crossing junctions are swept.
//! **After:** there is a flow of that many tests that is in balance and connected, and a cost that no such flow is
//! below.
//!
//! A minimum-cost flow gives the bound. It is the answer too, unless it holds *subtours*: cycles that carry required
//! arcs but touch no test. Take node coverage of a ⇄ b ⇄ c, with tests that start and end at a. The cheapest flow is
//! the test of the one node a and the subtour b c b, at a cost of 2. The cheapest suite is a b c b a, at a cost of 4.
//!
//! Joining subtours at the least cost is NP-hard. So [`patch`] joins them greedily, and while a gap to the bound is
//! left, [`branch_and_bound`] searches exactly, within a budget. If a gap is still left, [`tour`] puts the requirements
//! in a better order.

mod branch_and_bound;
mod connect;
mod connected;
mod instance;
mod patch;
mod relaxation;
mod settings;
mod subtours;
mod tour;

pub(super) use self::connected::AlwaysConnected;
pub(super) use self::instance::Instance;
use self::relaxation::{CycleSearch, Relaxation};
use self::settings::{FULL_WORK_GAP, PATCH_PASSES, PATCH_WORK, PROOF_WORK, REORDERING_GAP, SEARCH_WORK};
use self::subtours::{Pieces, TESTS};
use super::objective::Effort;
use super::transform::JunctionArc;
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{Id, IdVec};

/// The units on each arc, beside the one on each required arc, and a cost that no suite is below.
pub(super) fn least_cost(instance: &Instance) -> Result<(IdVec<ArcId, u32>, u128)> {
    let fixed_cost = fixed_cost(instance);
    let (root, bound) = Relaxation::new(instance, &[])?;
    instance.control.check()?;
    let pieces = root.pieces(instance);
    instance.control.check()?;
    if pieces.is_connected() {
        return Ok((units(instance, &root, &pieces), (fixed_cost + bound) as u128));
    }
    let (best, bound) = join_subtours(instance, &root, bound, fixed_cost)?;
    instance.control.check()?;
    let mut units = units(instance, &best, &best.pieces(instance));
    let gap = best.cost - bound;
    if instance.effort == Effort::Full && gap * REORDERING_GAP > fixed_cost + best.cost {
        tour::search(instance, &root, &mut units, fixed_cost + best.cost, gap)?;
    }
    Ok((units, (fixed_cost + bound) as u128))
}

/// What every suite pays: for its tests, the required arcs and the crossing junctions. A [`Relaxation`] has the rest.
fn fixed_cost(instance: &Instance) -> i128 {
    let transform = instance.transform;
    let mut cost = i128::from(instance.tests) * i128::from(instance.test_cost);
    cost += transform.required.iter().map(|arc| i128::from(arc.cost)).sum::<i128>();
    for junction in transform.crossing().map(VertexId::new) {
        cost += transform.swept_cost(junction, instance.balance[junction]);
    }
    cost
}

/// The flow on all arcs of the transform graph but the return arc.
fn units(instance: &Instance, flow: &Relaxation, pieces: &Pieces) -> IdVec<ArcId, u32> {
    let transform = instance.transform;
    // A cycle that holds no required arc and touches no test is left out.
    let on_test = |vertex| pieces.of[vertex] == TESTS;
    let mut units = IdVec::from(Vec::with_capacity(transform.arc_count()));
    let base = transform.base.network.arcs();
    let is_walked = |arc| Some(arc) != transform.base.return_arc && on_test(base[arc].from);
    units.extend(base.ids().map(|arc| if is_walked(arc) { flow.units(instance, arc) } else { 0 }));
    for junction in transform.inner().map(VertexId::new) {
        let own = JunctionArc::BOTH.map(|which| flow.units(instance, transform.arc_of(junction, which)));
        units.extend(if on_test(junction) { own } else { [0; 2] });
    }
    for junction in transform.crossing().map(VertexId::new) {
        units.extend(JunctionArc::BOTH.map(|which| which.units(instance.balance[junction])));
    }
    units
}

/// A flow with no subtour, and a bound on the cost of any such flow. `root` is the cheapest flow, and `bound` its
/// bound.
fn join_subtours(instance: &Instance, root: &Relaxation, bound: i128, fixed_cost: i128) -> Result<(Relaxation, i128)> {
    let cycle = &mut CycleSearch::new(instance);
    let mut budget = instance.budget(PATCH_WORK + PATCH_PASSES * instance.pass_work() as u64);
    let best = patch::patch(instance, root.clone(), cycle, &mut budget)?;
    if best.cost == bound || !(root.is_cheapest && best.is_cheapest) {
        return Ok((best, bound));
    }

    let work = work_for_gap(SEARCH_WORK, best.cost - bound, fixed_cost + best.cost).max(PROOF_WORK);
    let (cheaper, bound) = branch_and_bound::search(instance, root, best.cost, cycle, &mut instance.budget(work))?;
    Ok((cheaper.unwrap_or(best), bound))
}

/// The share of `most` that a gap is worth, in a suite of this cost: the less there is to gain, the less is spent on
/// it.
fn work_for_gap(most: u64, gap: i128, cost: i128) -> u64 {
    (gap as u128 * FULL_WORK_GAP * u128::from(most) / cost as u128).min(most.into()) as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;

    #[test]
    fn a_subtour_is_joined_and_the_suite_is_proved_cheapest() {
        let plan = Example::corridor().plan();
        assert_eq!((plan.totals.tests, plan.totals.cost, plan.cost_bound), (1, 4, 4));
    }

    #[test]
    fn a_test_is_led_into_a_component_by_its_cheapest_arc() {
        let plan = Example::new("st sa:9 sb:5 ab ba bt", "s", "t", "a b").plan();
        assert_eq!((plan.totals.tests, plan.totals.cost, plan.cost_bound), (1, 8, 8));
    }

    #[test]
    fn work_grows_with_the_gap_up_to_its_limit() {
        assert_eq!([0, 1, 10, 500].map(|gap| work_for_gap(1000, gap, 1000)), [0, 100, 1000, 1000]);
    }
}
