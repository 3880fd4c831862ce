//! Solves a task, by the first way that will do.

use super::budget::{self, BudgetReport};
use super::compact::compact;
use super::holding::cover_holding;
use super::relaxation::{Due, Relaxation};
use super::search::search;
use super::sidetrips::SidetripFinder;
use super::solution::{Bounds, Solution, Suite};
use super::tours::{FirstTours, first_tours};
use super::{Feasibility, Task, conformance};
use crate::control::WorkBudget;
use crate::criteria::Tally;
use crate::error::Result;
use crate::graph::{Id, Pin, Walk};
use crate::solver::{FlowValue, Objective, Totals, check_overlaps};
use crate::test_graph::Position;
use crate::trie::RequirementId;

/// `tally` is the count of the task's rule.
pub(crate) fn solve(task: &Task, tally: Tally, objective: Objective) -> Result<Solution> {
    if task.is_plain() {
        // Every requirement stays, so this is known before the memory for their trie is taken.
        tally.check(task.limits)?;
        check_overlaps(tally.overlaps, false)?;
    }
    solve_open(task, Feasibility::new(task, tally)?, objective)
}

fn solve_open<'a>(task: &Task<'a>, mut feasibility: Feasibility<'a>, objective: Objective) -> Result<Solution> {
    let (suite, report) = plan(task, &mut feasibility, objective)?;
    Solution::new(task, feasibility, suite, report)
}

/// A suite for the open requirements, as far as the task's budget reaches.
fn plan<'a>(
    task: &Task<'a>,
    feasibility: &mut Feasibility<'a>,
    objective: Objective,
) -> Result<(Suite, Option<BudgetReport>)> {
    if let Some(faults) = task.rule.faults() {
        return conformance::plan(task, faults, feasibility, objective);
    }
    let suite = cover_holding(task, feasibility, objective)?;
    budget::fit(task, feasibility, suite, objective)
}

/// The task's kept tests, and as few more as complete them. Also gives the size of a suite that keeps none.
///
/// If it `is_compact`, kept tests give way until the suite is of that size.
pub(crate) fn update(
    task: &mut Task,
    tally: Tally,
    objective: Objective,
    is_compact: bool,
) -> Result<(Solution, Totals)> {
    let mut feasibility = Feasibility::new(task, tally)?;
    let rest = feasibility.clone();
    let (fresh, mut report) = plan(task, &mut feasibility, objective)?;

    let mut tests = budget::choose(task, &feasibility, &task.kept, objective)?;
    let mut added = complete(task, &rest, &tests, objective)?;
    if is_compact && !tests.is_empty() {
        (tests, added) = compact(task, &rest, &tests, added, fresh.totals, objective)?;
    }
    tests.extend(added.suite.checked_tests(task)?);

    let mut bounds = fresh.bounds.clone();
    if let Some(report) = &mut report {
        (report.is_cut, report.skipped_parts) = (added.is_short(), added.skipped_parts());
    }
    if report.as_ref().is_some_and(|report| report.is_cut) || tally.whole_tests > 0 {
        bounds.cost = 0;
    } else if objective == Objective::FewestTests && tests.len() as u64 > fresh.totals.tests {
        let due = Due::new(task, &feasibility, |_| false)?;
        bounds.cost = due.cost_bound(task, &feasibility, FlowValue::AtMost(tests.len() as u64))?;
    }
    let suite = Suite::listed(task.graph, tests, bounds);
    Ok((Solution::new(task, feasibility, suite, report)?, fresh.totals))
}

/// The tests to add to `kept`, within what those leave of the budget.
pub(super) fn complete<'a>(
    task: &mut Task<'a>,
    feasibility: &Feasibility<'a>,
    kept: &[Walk],
    objective: Objective,
) -> Result<Solution> {
    let (own_tests, own_budget, mut rest) = (task.existing.len(), task.budget.clone(), feasibility.clone());
    task.budget = own_budget.clone().map(|budget| budget.less(Totals::of(task.graph, kept), objective));
    task.existing.extend(kept.iter().map(|test| (0, test.clone())));
    let added = rest.credit_existing(task).and_then(|()| solve_open(task, rest, objective));
    task.existing.truncate(own_tests);
    task.budget = own_budget;
    added
}

/// A suite that tours every open requirement.
pub(super) fn cover(task: &Task, feasibility: &Feasibility, objective: Objective) -> Result<Suite> {
    let requirements = &feasibility.requirements;
    let whole: Vec<RequirementId> = match feasibility.tally.whole_tests {
        0 => Vec::new(),
        _ => requirements.open().filter(|&id| requirements.position(id) == Position::WholeTest).collect(),
    };
    if whole.is_empty() {
        cover_due(task, feasibility, &Due::new(task, feasibility, |_| false)?, objective)
    } else {
        cover_with_whole_tests(task, feasibility, whole, objective)
    }
}

fn cover_due(task: &Task, feasibility: &Feasibility, due: &Due, objective: Objective) -> Result<Suite> {
    let relaxation = Relaxation::new(task, feasibility, due, objective)?;
    if !relaxation.is_answer(task, feasibility)? {
        return search(task, feasibility, due, &relaxation, objective);
    }
    let proof = relaxation.proof();
    let (quick, cost) = (relaxation.quick_bound, relaxation.plan.cost_bound);
    let bounds = Bounds { tests: proof.len() as u64, proof, quick, cost, ..Bounds::default() };
    Ok(Suite::planned(relaxation.plan, bounds))
}

/// Pins each open boundary to the first of `tests` that can meet it beside those that it has.
pub(super) fn pin_boundaries(
    task: &Task,
    feasibility: &Feasibility,
    tests: &mut [Walk],
    toured: &mut FirstTours,
) -> Result<()> {
    /// The most steps that are run. Boundaries that are left get tests of their own.
    const MOST_WORK: u64 = 5_000_000;
    let (requirements, mut budget) = (&feasibility.requirements, WorkBudget::new(MOST_WORK));
    for id in requirements.open().filter(|&id| requirements.is_boundary(id)) {
        let wanted = requirements.walk(task.graph, id);
        let Some(boundary) = wanted.pinned(0).next() else { continue };
        for (position, test) in (0..).zip(tests.iter_mut()) {
            if toured[id].is_some() || budget.is_spent() {
                break;
            }
            budget.spend(1 + test.edges.len() / 16);
            let steps: Vec<u32> =
                (0..).zip(&test.edges).filter(|(_, it)| **it == wanted.edges[0]).map(|it| it.0).collect();
            for step in steps {
                if toured[id].is_some() || budget.is_spent() {
                    break;
                }
                let mut pinned =
                    Walk { pins: [&test.pins[..], &[Pin { step, boundary }]].concat().into(), ..test.clone() };
                pinned.pins.sort_unstable();
                budget.spend(test.edges.len());
                if feasibility.lets_run(task, &pinned)? {
                    (*test, toured[id]) = (pinned, Some(position));
                }
            }
        }
    }
    Ok(())
}

/// The `whole` requirements are tests as they stand. Further tests tour the required paths that those do not.
fn cover_with_whole_tests(
    task: &Task,
    feasibility: &Feasibility,
    whole: Vec<RequirementId>,
    objective: Objective,
) -> Result<Suite> {
    let (graph, requirements) = (task.graph, &feasibility.requirements);
    let mut tests: Vec<Walk> = whole.iter().map(|&id| requirements.walk(graph, id)).collect();
    let mut toured = first_tours(graph, &requirements.trie, tests.iter().enumerate(), task.control)?;
    if !feasibility.stand_ins.is_empty() {
        let mut finder = SidetripFinder::new(task, requirements, &feasibility.by_sidetrip())?;
        (0..).zip(&tests).try_for_each(|(at, test)| finder.scan(test, |id, _| toured[id] = Some(at)))?;
    }
    toured.resize(requirements.count(), None);
    pin_boundaries(task, feasibility, &mut tests, &mut toured)?;
    let due = Due::new(task, feasibility, |id| toured[id].is_some())?;
    let rest = cover_due(task, feasibility, &due, objective)?;

    // Another basis might hold a required path, but none holds a try.
    let are_fixed = requirements.any_of.iter().all(|any_of| any_of.are_all);
    let is_on_top = |&id: &RequirementId| {
        let has_try = requirements.walk(graph, id).edges.iter().any(|edge| edge.index() >= task.first_try);
        // With other values, the same tests might meet a boundary.
        has_try || (are_fixed && !requirements.is_boundary(id))
    };
    let mut bounds = Bounds { quick: tests.len() as u64, proof: whole, ..Bounds::default() };
    bounds.proof.extend(rest.bounds.proof.iter().copied().filter(is_on_top));
    if are_fixed || (feasibility.tests.is_whole() && (task.cap.is_none() || graph.uniform_cost().is_some())) {
        let mut paths = due.paths.iter().filter_map(|&path| requirements.trie.requirement_at(path));
        let are_all_on_top = paths.all(|id| is_on_top(&id)) && due.by_sidetrip.iter().chain(&due.any_of).all(is_on_top);
        bounds.cost =
            objective.score(Totals::of(graph, &tests)).cost + if are_all_on_top { rest.bounds.cost } else { 0 };
    }
    if !task.required.is_empty() {
        let alone = Relaxation::new(task, feasibility, &Due::new(task, feasibility, |_| false)?, objective)?;
        bounds.quick = bounds.quick.max(alone.quick_bound);
        if alone.plan.proof.len() > bounds.proof.len() {
            bounds.proof = alone.proof();
        }
    }
    bounds.tests = bounds.proof.len() as u64;
    bounds.proof.sort_unstable();
    // At the lowest cost a test without steps is free, so the rest may hold one that is among the whole tests.
    let idle: Vec<Walk> = tests.iter().filter(|test| test.edges.is_empty()).cloned().collect();
    tests.extend(rest.checked_tests(task)?.filter(|test| !test.edges.is_empty() || !idle.contains(test)));
    Ok(Suite::listed(graph, tests, bounds))
}
