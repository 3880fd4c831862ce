//! Covers what is due by the routing search, where the pipeline's own tests will not do.

use super::goals::{Choices, Need, Source};
use super::relaxation::{Due, Fixed, Relaxation};
use super::score::redundant_among;
use super::solution::{Bounds, Suite, WeightProof};
use super::{Feasibility, Task};
use crate::error::Result;
use crate::graph::Id;
use crate::routing::{GoalId, Goals, Terms, route, weights_by_steps};
use crate::solver::{Effort, FlowValue, Objective, Totals};

pub(super) fn search(
    task: &Task,
    feasibility: &Feasibility,
    due: &Due,
    relaxation: &Relaxation,
    objective: Objective,
) -> Result<Suite> {
    let mut proof = relaxation.proof();
    if proof.is_empty() {
        // The easier problem left all requirements out, but any one of them needs a test.
        proof.extend(due.any_of.first().or(due.by_sidetrip.first()));
    }
    let fewest = proof.len() as u64;
    let cost_bound = |if_fewest| due.cost_bound(task, feasibility, objective.value(if_fewest));
    let cheapest =
        if relaxation.has_choice { cost_bound(FlowValue::AtMost(fewest))? } else { relaxation.plan.cost_bound };
    let terms = Terms { fewest, cheapest, ..feasibility.terms(task, objective) };

    let is_brief = task.rule.lists_few_choices()
        || feasibility.tests.is_guided()
        || is_beyond_budget(task, feasibility, due, terms)?;
    let effort = if is_brief { Effort::Brief } else { task.effort };
    let (fixed, mut choices) = (&relaxation.fixed, None);
    let (mut tests, bounds) = if relaxation.has_choice || terms.is_unfolded {
        let choices = choices.insert(Choices::new(task, feasibility, Need::of_suite(task, feasibility, due)?)?);
        route(&choices.goals(feasibility), None, terms, effort)?
    } else {
        // Only the cap is in the way, so the plan's own paths are the goals, and its tests the start.
        let paths = fixed.paths.iter().filter_map(|&path| fixed.trie.requirement_at(path));
        route(&Goals::of_paths(task.graph, &fixed.trie, paths), Some(&relaxation.plan), terms, effort)?
    };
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
        // Where no suite has fewer tests, none can save the steps of one.
        Objective::FewestTests if totals.tests > fewest => {
            let value = if totals.tests == bounds.tests { FlowValue::Exactly } else { FlowValue::AtMost };
            bounds.cost.max(cost_bound(value(totals.tests))?)
        }
        Objective::FewestTests | Objective::LowestCost { .. } => bounds.cost.max(cheapest),
    };
    let source = |goal: GoalId| match &choices {
        Some(choices) => Some(choices.sources[goal].clone()),
        None => fixed.owner(fixed.paths[goal.index()]).map(Source::Requirement),
    };
    let mut weights = None;
    if let Some(found) = bounds.weights {
        weights = Some(WeightProof {
            weights: found.weights.iter().filter_map(|&(goal, weight)| Some((source(goal)?, weight))).collect(),
            most_per_test: found.most_per_test,
            steps_of_fewer: too_many_steps(task, feasibility, due, bounds.tests - 1)?,
        });
    }
    let mut bounds =
        Bounds { proof, quick: relaxation.quick_bound, tests: bounds.tests, weights, cost, tests_if_held: 0 };
    if bounds.tests < totals.tests {
        bound_on_model(task, feasibility, due, fixed, &mut bounds)?;
    }
    Ok(Suite::listed(task.graph, tests, bounds))
}

/// Raises the bound on tests by what needs no unfolding, and so holds at any size and under any guards: under a cap the
/// least steps, and otherwise the boundary values of one input.
pub(super) fn bound_on_model(
    task: &Task,
    feasibility: &Feasibility,
    due: &Due,
    fixed: &Fixed,
    bounds: &mut Bounds,
) -> Result<()> {
    let requirements = &feasibility.requirements;
    let Some(cap) = task.cap else {
        let boundaries = due.any_of.iter().filter(|&&id| requirements.is_boundary(id));
        let pins = boundaries.filter_map(|&id| requirements.walk(task.graph, id).pinned(0).next());
        bounds.tests = task.machine.iter().map(|it| it.tests_for_boundaries(pins.clone())).fold(bounds.tests, u64::max);
        return Ok(());
    };
    let has_no_choice = |id| requirements.as_any_of(id).is_none_or(|any_of| any_of.only_path().is_some());
    let owned = fixed.paths.iter().filter_map(|&path| Some((fixed.trie.requirement_at(path)?, fixed.owner(path)?)));
    let (paths, owners): (Vec<_>, Vec<_>) = owned.filter(|&(_, owner)| has_no_choice(owner)).unzip();
    let goals = Goals::of_paths(task.graph, &fixed.trie, paths.into_iter());
    if let Some(found) = weights_by_steps(&goals, cap, task.control)?.filter(|found| found.bound() > bounds.tests) {
        bounds.tests = found.bound();
        let weights = found.weights.iter().map(|&(goal, weight)| (Source::Requirement(owners[goal.index()]), weight));
        bounds.weights = Some(WeightProof {
            weights: weights.collect(),
            most_per_test: found.most_per_test,
            steps_of_fewer: too_many_steps(task, feasibility, due, bounds.tests - 1)?,
        });
    }
    Ok(())
}

/// The steps that a suite of `tests` tests would need, if that is more than the cap lets them hold.
fn too_many_steps(task: &Task, feasibility: &Feasibility, due: &Due, tests: u64) -> Result<Option<u64>> {
    let Some((step_cost, cap)) = task.graph.uniform_cost().filter(|&cost| cost > 0).zip(task.cap) else {
        return Ok(None);
    };
    let steps = due.cost_bound(task, feasibility, FlowValue::Exactly(tests))? / u128::from(step_cost);
    Ok(Some(steps as u64).filter(|&steps| steps > tests * cap))
}

/// Whether it is proved that the task's budget does not reach to all that is due.
fn is_beyond_budget(task: &Task, feasibility: &Feasibility, due: &Due, terms: Terms) -> Result<bool> {
    let Some(allowance) = task.budget.as_ref().map(|budget| budget.allowance) else { return Ok(false) };
    let cheapest = due.cost_bound(task, feasibility, FlowValue::Priced(0))?;
    let dearest_step = task.graph.edges().iter().map(|&edge| task.graph.edge(edge).cost).max().unwrap_or(0);
    let dearest_test = task.cap.map(|cap| u128::from(cap) * u128::from(dearest_step)).filter(|&cost| cost > 0);
    let by_cap = dearest_test.map_or(0, |cost| cheapest.div_ceil(cost) as u64);
    Ok(!allowance.admits(terms.fewest.max(by_cap), cheapest))
}
