//! Solving a request.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::task::{Question, Setup};
use super::test_case::Fingerprints;
use super::{
    Answer, CheckedModel, Cost, Criterion, Existing, Infeasible, Input, Objective, Operation, Request, Summary,
    Warning, WarningCode, auto, previous,
};
use crate::control::Stage;
use crate::criteria::cyclomatic_number;
use crate::graph::{EdgeId, IdVec, ids};
use crate::solver::check_steps;
use crate::suite::{self, Solution};
use crate::words::counted;
use crate::{Control, Error, Limits, Result};

/// Finds the fewest tests that meet the request's criterion. The [crate's own page](crate) has an example.
///
/// With `previous`, it brings a suite up to date:
///
/// ```
/// use testpaths::{Control, Criterion, Limits, Model, Request, Status};
///
/// let (limits, control) = (Limits::default(), Control::new());
/// let before = Model::from_edges([("new", "paid"), ("paid", "sent")]);
/// let saved = testpaths::solve(Request::new(before, Criterion::Edge), &limits, &control)?;
///
/// let after = Model::from_edges([("new", "void"), ("new", "paid"), ("paid", "sent")]);
/// let request = Request::new(after, Criterion::Edge).with_previous(saved.test_cases());
/// let answer = testpaths::solve(request, &limits, &control)?;
/// let statuses: Vec<_> = answer.test_cases().filter_map(|test| test.status).collect();
/// assert_eq!(statuses, [Status::Kept, Status::New]);
/// # Ok::<(), testpaths::Error>(())
/// ```
///
/// # Errors
///
/// If the model or an option is invalid, the work would pass one of the `limits`, or `control` is cancelled.
pub fn solve(request: Request, limits: &Limits, control: &Control) -> Result<Answer> {
    solve_input(Input::of(request, limits, control)?, limits, control)
}

pub(crate) fn solve_input(input: Input, limits: &Limits, control: &Control) -> Result<Answer> {
    let (mut checked, mut request) = input.check(Operation::Solve, limits, control)?;
    let found = auto::settle(&checked, &mut request, limits, control)?;
    let question = Question { model: &checked, request: &request, limits, control };
    let mut setup = question.setup(request.criterion, &request.existing_tests)?;
    let solved = match &request.previous {
        None => found
            .map_or_else(|| suite::solve(&setup.task, setup.task.count()?, question.objective()), Ok)
            .map(|solution| (solution, None, Vec::new())),
        Some(tests) => {
            previous::update(&mut setup, tests).map(|(solution, changes, warnings)| (solution, Some(changes), warnings))
        }
    };
    let (solution, changes, of_update) = solved.map_err(|error| setup.advise(error, false))?;
    let include = request.include;
    let walks_tests = include.tests || include.requirements || include.curve || include.faults;
    if walks_tests && let Err(error) = check_steps(solution.suite.totals.steps, true, limits) {
        drop(solution);
        return Err(setup.advise(error, true).with_advice("With `include: []` you get the summary alone."));
    }
    let long_suite = setup.long_suite(solution.suite.totals)?;
    if walks_tests {
        control.begin(Stage::Write, 0);
        solution.suite.prepare(control)?;
    }

    let values = setup.values(&solution)?;
    let mut summary = summary(&setup, &solution)?;
    // Clients of releases that assumed the guards on inputs still find the field.
    summary.assumed_guards = Some(values.assumed.len() as u64).filter(|&count| count > 0 || values.data.is_some());
    // Lazily, since it takes work to begin walking a flow.
    let (faults, without_faults) =
        setup.faults(include, [&solution.suite].into_iter().flat_map(|suite| suite.tests()))?;
    (summary.faults, summary.faults_found) = faults.unzip();
    setup.remarks.extend(values.remarks);
    let mut warnings = setup.warnings();
    warnings.extend(values.warning.into_iter().chain(without_faults));
    warnings.extend(of_update.into_iter().chain(setup.idle_sidetrips(request.previous.is_some())));
    warnings.extend(
        [invalid_tests(&setup), Infeasible::warning(&solution.requirements), skipped(&solution)].into_iter().flatten(),
    );
    let existing = Existing {
        valid: setup.valid.len() as u64,
        covered: solution.requirements.toured_count(),
        invalid: std::mem::take(&mut setup.invalid),
        taken: setup.taken(),
    };
    drop(setup);
    let existing = (!request.existing_tests.is_empty() || checked.log.is_some()).then_some(existing);
    checked.model.warnings.extend(warnings.into_iter().chain(long_suite));
    checked.criterion = Some(request.criterion);
    let fingerprints =
        if include.tests && changes.is_none() { Fingerprints::new(&checked, control)?.into() } else { OnceLock::new() };
    control.finish();
    let request = Request { previous: None, existing_tests: Vec::new(), ..request };
    Ok(Answer { checked, include, request, summary, existing, changes, solution, data: values.data, fingerprints })
}

fn invalid_tests(setup: &Setup) -> Option<Warning> {
    let first = setup.invalid.first()?;
    let message = format!(
        "Nothing is counted for {} in `existing_tests` that cannot be run. The first is /existing_tests/{}, at its \
         zero-based step {}: {}",
        counted(setup.invalid.len() as u64, "test"),
        first.test,
        first.step,
        first.message,
    );
    Some(Warning::new(WarningCode::InvalidTest, message))
}

fn skipped(solution: &Solution) -> Option<Warning> {
    let listed =
        counted(solution.skipped.len() as u64, "requirement") + ", which the outputs `json` and `text` list as skipped";
    let parts = counted(solution.skipped_parts(), "feasible part") + " of infeasible requirements";
    let left_out = match (solution.skipped.len(), solution.skipped_parts()) {
        (0, 0) => return None,
        (_, 0) => listed,
        (0, _) => parts,
        _ => format!("{listed}, and {parts}"),
    };
    Some(Warning::new(WarningCode::OverBudget, format!("The budget leaves out {left_out}.")))
}

/// The figures that every solve has.
pub(super) fn figures(question: Question, solution: &Solution) -> Result<Summary> {
    let (totals, bounds) = (solution.suite.totals, &solution.suite.bounds);
    let total = question.objective().score(totals).cost;
    if u64::try_from(total).is_err() {
        return Err(Error::too_large(
            "The tests cost more than 18 million billion in all. Give costs in a larger unit.",
        ));
    }
    let total_cost = match question.request.objective {
        Objective::FewestTests => None,
        Objective::LowestCost => Some(Cost(total as u64)),
    };
    Ok(Summary {
        requirements: solution.requirements.count() as u64,
        tests: totals.tests,
        minimum_tests: bounds.proof.len() as u64,
        tests_lower_bound: bounds.tests,
        lower_bound: bounds.quick,
        length: totals.steps,
        cost: Cost(totals.cost as u64),
        cost_lower_bound: Cost(bounds.cost.saturating_sub(total - totals.cost) as u64),
        proved_fewest: totals.tests == bounds.tests,
        proved_fewest_held: totals.tests != bounds.tests && totals.tests == bounds.tests_if_held,
        proved_cheapest: total == bounds.cost,
        total_cost,
        ..Summary::default()
    })
}

fn summary(setup: &Setup, solution: &Solution) -> Result<Summary> {
    let (model, task, requirements) = (setup.question.model, &setup.task, &solution.requirements);
    let mut summary = figures(setup.question, solution)?;
    if let Some(budget) = &solution.budget {
        let missed = || solution.skipped.iter().chain(requirements.infeasible.iter().map(|(id, _)| id));
        summary.covered = Some(summary.requirements - missed().count() as u64);
        summary.covered_upper_bound = Some(budget.most_covered);
        if let Some((worth, most)) = &budget.worth {
            let all: u64 = worth.iter().map(|&worth| u64::from(worth)).sum();
            (summary.worth, summary.worth_upper_bound) =
                (Some(all - missed().map(|&id| u64::from(worth[id])).sum::<u64>()), Some(*most));
        }
    }
    summary.cyclomatic_number = (setup.criterion == Criterion::BasisPath).then(|| cyclomatic_number(model.drawn()));

    // A suite too long to walk says no more of itself than the criterion promises.
    let is_walkable = summary.length <= task.limits.max_steps;
    let misses_requirements = !requirements.infeasible.is_empty() || !solution.skipped.is_empty();
    let drawn = || ids::<EdgeId>(task.first_try);
    let misses_edges = misses_requirements || drawn().any(|edge| !task.graph.is_live_edge(edge));
    let unfired = model.model.drawing.map_or(0, |drawing| u64::from(drawing.unfired));
    if misses_edges || unfired > 0 {
        let mut is_taken: IdVec<EdgeId, bool> =
            ids(task.graph.edge_count()).map(|edge| model.graph.is_live_edge(edge)).collect();
        if is_walkable && (misses_requirements || !setup.criterion.definition().covers_edges) {
            is_taken.fill(false);
            for test in solution.suite.checked_tests(task)?.chain(task.existing.iter().map(|(_, test)| test.clone())) {
                task.control.check()?;
                test.edges.iter().for_each(|&edge| is_taken[edge] = true);
            }
        }
        let (edges, taken) = (task.first_try as u64, drawn().filter(|&edge| is_taken[edge]));
        let covered = taken.clone().count() as u64;
        (summary.edges, summary.edges_covered) = misses_edges.then_some((edges, covered)).unzip();
        (summary.drawn, summary.drawn_covered) = match fired(model, drawn()) {
            0 => (unfired > 0).then_some((edges + unfired, covered)).unzip(),
            all => (Some(all + unfired), Some(fired(model, taken))),
        };
    }
    Ok(summary)
}

/// How many drawn transitions these edges fire.
fn fired(model: &CheckedModel, edges: impl Iterator<Item = EdgeId>) -> u64 {
    edges.flat_map(|edge| &model.edge(edge).details.fires).collect::<HashSet<_>>().len() as u64
}
