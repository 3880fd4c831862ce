//! A time box: the suite that covers the most worth within a number of tests and a total cost.
//!
//! The ordinary suite is the answer if it fits. If not, two suites are made and the better one is kept: the best tests
//! of the ordinary suite, and what the routing search collects when it may leave goals out. The feasible parts of
//! infeasible requirements have no worth. They break ties, and get the budget that no requirement can use.

mod selection;

use self::selection::Selection;
use super::goals::{Choices, Need, Source};
use super::solution::{Bounds, Suite};
use super::solve::cover;
use super::{Feasibility, Requirements, Task};
use crate::error::Result;
use crate::graph::{EdgeId, Graph, IdVec, NodeId, Walk, ids};
use crate::routing::{self, Allowance, GoalId, Goals, Lost};
use crate::solver::{Objective, Totals};
use crate::test_graph::{Obstacle, Position};
use crate::trie::RequirementId;

#[derive(Clone, Debug)]
pub(crate) struct SuiteBudget {
    pub allowance: Allowance,
    /// None if every requirement is worth 1.
    pub priorities: Option<Priorities>,
}

#[derive(Clone, Debug)]
pub(crate) struct Priorities {
    pub nodes: IdVec<NodeId, u32>,
    pub edges: IdVec<EdgeId, u32>,
}

#[derive(Debug)]
pub(crate) struct BudgetReport {
    /// Whether the budget did not reach to everything.
    pub is_cut: bool,
    /// The feasible parts of infeasible requirements that it left out.
    pub skipped_parts: u64,
    /// No suite within the budget tours more requirements, with those of the existing tests.
    pub most_covered: u64,
    /// Where priorities differ: the worth of each requirement, and the most that a suite within the budget has.
    pub worth: Option<(IdVec<RequirementId, u32>, u64)>,
}

impl SuiteBudget {
    /// What is left after `spent`.
    pub(super) fn less(self, spent: Totals, objective: Objective) -> Self {
        Self { allowance: self.allowance.less(spent.tests, objective.score(spent).cost), ..self }
    }

    /// The highest priority on each requirement, or on any of its paths.
    fn worth(&self, graph: &Graph, requirements: &Requirements) -> IdVec<RequirementId, u32> {
        let Some(Priorities { nodes, edges }) = &self.priorities else { return IdVec::filled(1, requirements.count()) };
        let highest = |path: &Walk| {
            path.edges.iter().map(|&edge| edges[edge]).chain(graph.nodes_of(path).map(|node| nodes[node])).max()
        };
        ids(requirements.count())
            .map(|id| requirements.paths(graph, id).iter().filter_map(highest).max().unwrap_or(1))
            .collect()
    }
}

/// The `whole` suite if the task's budget reaches to it, and else the best part of it that can be found.
pub(super) fn fit(
    task: &Task,
    feasibility: &Feasibility,
    whole: Suite,
    objective: Objective,
) -> Result<(Suite, Option<BudgetReport>)> {
    let Some(budget) = &task.budget else { return Ok((whole, None)) };
    let (graph, requirements) = (task.graph, &feasibility.requirements);
    let worth = budget.worth(graph, requirements);
    let fits = |suite: &Suite| budget.allowance.admits(suite.totals.tests, objective.score(suite.totals).cost);
    let mut report = report_of_all(requirements, budget.priorities.is_some().then(|| worth.clone()));
    if fits(&whole) {
        return Ok((whole, Some(report)));
    }
    // The other objective may reach to everything, and otherwise has other tests to offer.
    let other = match objective {
        Objective::FewestTests => budget.allowance.cost.map(|_| Objective::LowestCost { test_cost: 0 }),
        Objective::LowestCost { .. } => budget.allowance.tests.map(|_| Objective::FewestTests),
    };
    let other = other.map(|other| cover(task, feasibility, other)).transpose()?;
    let bounds = Bounds { cost: 0, ..whole.bounds.clone() };
    if let Some(other) = other.as_ref().filter(|other| fits(other)) {
        return Ok((Suite::listed(graph, other.checked_tests(task)?.collect(), bounds), Some(report)));
    }

    let parts = task.trie_of(&feasibility.parts)?;
    let empty = || Selection::new(task, feasibility, &worth, &parts, objective);
    let ordinary: Vec<Walk> = whole.checked_tests(task)?.collect();
    let mut best = empty()?.fill(&ordinary, true)?;
    if let Some(other) = other {
        best = best.or_better(empty()?.fill(&other.checked_tests(task)?.collect::<Vec<_>>(), true)?);
    }
    let open: Vec<RequirementId> = requirements.open().collect();
    let mut lost = lost_by_proof(budget, &whole.bounds.proof, &worth);
    if open.iter().all(|&id| requirements.position(id) != Position::WholeTest) {
        let (tests, proved) = collect(task, feasibility, &open, &worth, &best.tests, objective)?;
        let collected = empty()?.fill(&tests, false)?;
        best =
            best.or_better(if feasibility.parts.is_empty() { collected } else { collected.fill(&ordinary, true)? });
        lost = Lost { count: lost.count.max(proved.count), worth: lost.worth.max(proved.worth) };
    } else {
        lost.count = lost.count.max(lost_by_cost(task, requirements, objective));
    }
    report.most_covered -= lost.count;
    report.worth.iter_mut().for_each(|(_, most)| *most -= lost.worth.max(lost.count));
    (report.is_cut, report.skipped_parts) = (true, best.parts_left());
    Ok((Suite::listed(graph, best.finish()?, bounds), Some(report)))
}

/// As many of `tests` as the task's budget reaches to, in their order.
pub(super) fn choose(
    task: &Task,
    feasibility: &Feasibility,
    tests: &[Walk],
    objective: Objective,
) -> Result<Vec<Walk>> {
    let totals = Totals::of(task.graph, tests);
    let Some(budget) =
        task.budget.as_ref().filter(|budget| !budget.allowance.admits(totals.tests, objective.score(totals).cost))
    else {
        return Ok(tests.to_vec());
    };
    let worth = budget.worth(task.graph, &feasibility.requirements);
    let parts = task.trie_of(&feasibility.parts)?;
    Ok(Selection::new(task, feasibility, &worth, &parts, objective)?.fill(tests, false)?.tests)
}

/// The bounds for a budget that reaches to everything. What was not found may still be feasible.
fn report_of_all(requirements: &Requirements, worth: Option<IdVec<RequirementId, u32>>) -> BudgetReport {
    let excused = || requirements.infeasible.iter().filter(|(_, obstacle)| *obstacle != Obstacle::NotFound);
    let worth = worth.map(|worth| {
        let all: u64 = worth.iter().map(|&worth| u64::from(worth)).sum();
        let most = all - excused().map(|&(id, _)| u64::from(worth[id])).sum::<u64>();
        (worth, most)
    });
    BudgetReport {
        is_cut: false,
        skipped_parts: 0,
        most_covered: (requirements.count() - excused().count()) as u64,
        worth,
    }
}

/// Each test tours at most one requirement of the proof.
fn lost_by_proof(budget: &SuiteBudget, proof: &[RequirementId], worth: &IdVec<RequirementId, u32>) -> Lost {
    let count = budget.allowance.tests.map_or(0, |tests| (proof.len() as u64).saturating_sub(tests));
    let mut worths: Vec<u64> = proof.iter().map(|&id| worth[id].into()).collect();
    worths.sort_unstable();
    Lost { count, worth: worths[..count as usize].iter().sum() }
}

/// The number of whole tests that are left out even if the budget goes to the cheapest ones.
fn lost_by_cost(task: &Task, requirements: &Requirements, objective: Objective) -> u64 {
    let Some(mut left) = task.allowance().cost else { return 0 };
    let whole: Vec<_> = requirements
        .open()
        .filter(|&id| !requirements.is_boundary(id))
        .filter_map(|id| requirements.as_any_of(id))
        .collect();
    if !whole.iter().all(|any_of| any_of.are_all || (task.machine.is_none() && task.cap.is_none())) {
        return 0;
    }
    let mut costs: Vec<u128> =
        whole.iter().map(|any_of| objective.score(Totals::of(task.graph, &any_of.paths)).cost).collect();
    costs.sort_unstable();
    costs.iter().skip_while(|&&cost| left.checked_sub(cost).inspect(|&rest| left = rest).is_some()).count() as u64
}

/// Runs the routing search with each open requirement as a goal, from the tests that were `selected`.
fn collect(
    task: &Task,
    feasibility: &Feasibility,
    open: &[RequirementId],
    worth: &IdVec<RequirementId, u32>,
    selected: &[Walk],
    objective: Objective,
) -> Result<(Vec<Walk>, Lost)> {
    let (requirements, tests) = (&feasibility.requirements, &feasibility.tests);
    let choices;
    let (goals, sources): (Goals, Vec<RequirementId>) = if requirements.any_of.is_empty() && tests.unfolding.is_none() {
        (Goals::of_paths(task.graph, &requirements.trie, open.iter().copied()), open.to_vec())
    } else {
        choices = Choices::new(task, feasibility, Need::of_each(task, feasibility, open)?)?;
        let requirement = |source: &Source| if let Source::Requirement(id) = *source { Some(id) } else { None };
        (choices.goals(feasibility), choices.sources.iter().filter_map(requirement).collect())
    };
    let worth: IdVec<GoalId, u64> = sources.iter().map(|&id| worth[id].into()).collect();
    let copy = |test| tests.copies(test, Position::WholeTest, 1, u64::MAX).ok()?.0.pop();
    let start: Vec<Walk> = selected.iter().filter_map(copy).collect();
    let (mut found, lost) =
        routing::collect(&goals, &worth, task.allowance(), &start, feasibility.terms(task, objective))?;
    found.iter_mut().for_each(|test| tests.fold(test));
    Ok((found, lost))
}
