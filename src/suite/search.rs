//! Covers what is due by the routing search, where the pipeline's own tests will not do.

use super::goals::{Choices, Need, Source};
use super::relaxation::{self, Due, Relaxation};
use super::score::redundant_among;
use super::solution::{Bounds, Suite, WeightProof};
use super::{Feasibility, Task};
use crate::error::Result;
use crate::graph::{Id, IdVec};
use crate::routing::{GoalId, Goals, Routed, Terms, route};
use crate::solver::{Effort, Objective, Totals};

pub(super) fn search(
    task: &Task,
    feasibility: &Feasibility,
    due: &Due,
    relaxation: &Relaxation,
    objective: Objective,
) -> Result<Suite> {
    let proof = relaxation.proof();
    let fewest = proof.len() as u64;
    let cost_bound = |tests| relaxation::cost_bound(task, feasibility, due, objective, tests);
    let cheapest = if relaxation.has_choice { cost_bound(fewest)? } else { relaxation.plan.cost_bound };
    let is_unfolded = feasibility.tests.unfolding.is_some();
    let terms =
        Terms { objective, cap: task.cap, is_unfolded, fewest, cheapest, limits: task.limits, control: task.control };

    let (routed, sources) = route_due(task, feasibility, due, relaxation, terms)?;
    let Routed { mut tests, bounds } = routed;
    tests.iter_mut().for_each(|test| feasibility.tests.fold(test));
    let has_unlisted_paths =
        due.any_of.iter().any(|&id| feasibility.requirements.as_any_of(id).is_some_and(|any_of| !any_of.are_all));
    if has_unlisted_paths
        && tests.len() as u64 > bounds.tests
        && feasibility.parts.is_empty()
        && feasibility.stand_ins.is_empty()
    {
        // The search knows only the listed paths, so the other tests may tour all that one was made for.
        for position in redundant_among(task, &feasibility.requirements, &tests)?.into_iter().rev() {
            tests.remove(position);
        }
    }

    let totals = Totals::of(task.graph, &tests);
    let cost = match objective {
        _ if bounds.cost >= objective.score(totals).cost => bounds.cost,
        // No suite has fewer tests, so none saves their steps.
        Objective::FewestTests if totals.tests > fewest && totals.tests == bounds.tests && due.any_of.is_empty() => {
            bounds.cost.max(due.cost_bound_of_exactly(task, feasibility, totals.tests)?)
        }
        Objective::FewestTests if totals.tests > fewest => bounds.cost.max(cost_bound(totals.tests)?),
        Objective::FewestTests | Objective::LowestCost { .. } => bounds.cost.max(cheapest),
    };
    let mut weights = None;
    if let Some(found) = bounds.weights {
        weights = Some(WeightProof {
            weights: found
                .weights
                .iter()
                .filter_map(|&(goal, weight)| Some((sources[goal].clone()?, weight)))
                .collect(),
            most_per_test: found.most_per_test,
            steps_of_fewer: too_many_steps(task, feasibility, due, bounds.tests - 1)?,
        });
    }
    let bounds = Bounds { proof, quick: relaxation.quick_bound, tests: bounds.tests, weights, cost };
    Ok(Suite::listed(task.graph, tests, bounds))
}

/// The steps that a suite of `tests` tests would need, if that is more than the cap lets them hold.
fn too_many_steps(task: &Task, feasibility: &Feasibility, due: &Due, tests: u64) -> Result<Option<u64>> {
    let Some((step_cost, cap)) = task.graph.uniform_cost().filter(|&cost| cost > 0).zip(task.cap) else {
        return Ok(None);
    };
    let steps = due.cost_bound_of_exactly(task, feasibility, tests)? / u128::from(step_cost);
    Ok(Some(steps as u64).filter(|&steps| steps > tests * cap))
}

/// Whether it is proved that the task's budget does not reach to all that is due.
fn is_beyond_budget(task: &Task, feasibility: &Feasibility, due: &Due, terms: Terms) -> Result<bool> {
    let Some(allowance) = task.budget.as_ref().map(|budget| budget.allowance) else { return Ok(false) };
    let cheapest = relaxation::cost_bound(task, feasibility, due, Objective::LowestCost { test_cost: 0 }, 0)?;
    let dearest_step = task.graph.edges().iter().map(|&edge| task.graph.edge(edge).cost).max().unwrap_or(0);
    let dearest_test = task.cap.map(|cap| u128::from(cap) * u128::from(dearest_step)).filter(|&cost| cost > 0);
    let by_cap = dearest_test.map_or(0, |cost| cheapest.div_ceil(cost) as u64);
    Ok(!allowance.admits(terms.fewest.max(by_cap), cheapest))
}

/// The routed tests, and what each goal stands for.
fn route_due(
    task: &Task,
    feasibility: &Feasibility,
    due: &Due,
    relaxation: &Relaxation,
    terms: Terms,
) -> Result<(Routed, IdVec<GoalId, Option<Source>>)> {
    let is_brief = task.rule.lists_few_choices() || is_beyond_budget(task, feasibility, due, terms)?;
    let effort = if is_brief { Effort::Brief } else { Effort::Full };
    if relaxation.has_choice || feasibility.tests.unfolding.is_some() {
        let choices = Choices::new(task, feasibility, Need::of_suite(task, feasibility, due)?)?;
        let routed = route(&choices.goals(feasibility), None, terms, effort)?;
        return Ok((routed, choices.sources.iter().cloned().map(Some).collect()));
    }
    // Only the cap is in the way, so the plan's own paths are the goals, and its tests the start.
    let fixed = &relaxation.fixed;
    let paths = fixed.paths.iter().filter_map(|&path| fixed.trie.requirement_at(path));
    let choices: Vec<_> = paths.enumerate().map(|(at, path)| (GoalId::new(at), path)).collect();
    let goals = Goals::new(task.graph, &fixed.trie, IdVec::filled(true, choices.len()), &choices);
    let routed = route(&goals, Some(&relaxation.plan), terms, effort)?;
    let weighed = if routed.bounds.weights.is_some() { fixed.paths.as_slice() } else { &[] };
    Ok((routed, weighed.iter().map(|&path| fixed.owner(path).map(Source::Requirement)).collect()))
}
