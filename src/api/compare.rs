//! What each criterion would take on one model.

use super::options::ignored;
use super::solve::figures;
use super::task::Question;
use super::{Answer, Compared, Comparison, Criterion, Input, Operation, Request, Warning, WarningCode};
use crate::choice::Choice;
use crate::criteria::{Faults, Subject};
use crate::error::ErrorCode;
use crate::suite;
use crate::{Control, Error, Limits, Result};

/// The most requirements and trie states of one row. The pipeline solves a row of that size in about half a second.
const MOST_FOR_A_FLOW: (u64, u64) = (1_000_000, 10_000_000);
/// The same where a search must follow, or each requirement is held by itself.
const MOST_FOR_A_SEARCH: (u64, u64) = (20_000, 500_000);
/// The most edges times nodes of a model whose faults are simulated, and the most steps of a suite that they are run on.
const MOST_FAULTS: u64 = 500_000;
const MOST_SIMULATED_STEPS: u64 = 5_000_000;
const OWN_LIMIT: &str = "That limit is the comparison's own, and a solve has a higher one.";

/// Solves the request for each criterion that applies to its model, and gives the sizes of the suites.
///
/// So that it answers quickly, a criterion that makes very many requirements gets a refusal in place of its figures,
/// though [`solve`](crate::solve) may still take it.
///
/// ```
/// use testpaths::{Control, Criterion, Limits, Model};
///
/// let model = Model::from_edges([("start", "retry"), ("retry", "retry"), ("retry", "done")]);
/// let comparison = testpaths::compare(model.into(), &Limits::default(), &Control::new())?;
/// let tests = |criterion| comparison.criteria.iter().find(|row| row.criterion == criterion).and_then(|row| row.tests);
/// assert_eq!((tests(Criterion::Edge), tests(Criterion::PrimePath)), (Some(1), Some(2)));
/// # Ok::<(), testpaths::Error>(())
/// ```
///
/// # Errors
///
/// If the model or an option is invalid, or `control` is cancelled.
pub fn compare(request: Request, limits: &Limits, control: &Control) -> Result<Comparison> {
    compare_input(Input::of(request, limits, control)?, limits, control)
}

pub(crate) fn compare_input(input: Input, limits: &Limits, control: &Control) -> Result<Comparison> {
    let (checked, request) = input.check(Operation::Compare, limits, control)?;
    compare_checked(Question { model: &checked, request: &request, limits, control })
}

impl Answer {
    /// What each criterion would take on its model, with its options.
    pub(crate) fn comparison(&self, limits: &Limits, control: &Control) -> Result<Comparison> {
        compare_checked(Question { model: &self.checked, request: &self.request, limits, control })
    }
}

fn compare_checked(question: Question) -> Result<Comparison> {
    let Question { model: checked, request, control, .. } = question;
    let mut criteria = vec![Criterion::Node, Criterion::Edge, Criterion::EdgePair, Criterion::PrimePath];
    for &criterion in Criterion::VALUES {
        if !criteria.contains(&criterion)
            && (criterion == request.criterion || (criterion.definition().is_compared)(&checked.model))
        {
            criteria.push(criterion);
        }
    }
    let mut comparison = Comparison {
        criteria: Vec::new(),
        unit: checked.unit(),
        criterion: request.why_criterion.as_ref().map(|_| request.criterion),
        why_criterion: request.why_criterion.clone(),
        uncoverable: checked.uncoverable(),
        warnings: checked.model.warnings.clone(),
    };
    if request.names_criterion
        && request.why_criterion.is_none()
        && (request.criterion.definition().is_compared)(&checked.model)
    {
        comparison.warnings.push(ignored("criterion", " on `compare`, which has that row in any case. Leave it out."));
    }
    let few = Limits { max_trie_states: question.limits.max_trie_states.min(MOST_FAULTS), ..question.limits.clone() };
    let faults = Faults::new(Subject { limits: &few, ..question.subject() });
    for criterion in criteria {
        control.check()?;
        let mut row = Compared { criterion, ..Compared::default() };
        let filled = match &faults {
            Err(error) if criterion == Criterion::Conformance && error.code() == ErrorCode::TooLarge => {
                Err(error.clone().with_advice(OWN_LIMIT))
            }
            _ => fill(&mut row, question, faults.as_ref().ok(), &mut comparison.warnings),
        };
        match filled {
            Err(error) if matches!(error.code(), ErrorCode::TooManyRequirements | ErrorCode::TooLarge) => {
                (row.refusal, row.message) = (Some(error.code()), Some(error.to_string()));
            }
            other => other?,
        }
        comparison.criteria.push(row);
    }
    control.finish();
    Ok(comparison)
}

fn fill(row: &mut Compared, question: Question, faults: Option<&Faults>, warnings: &mut Vec<Warning>) -> Result<()> {
    let mut limits = question.limits.clone();
    let mut setup = question.setup(row.criterion, &question.request.existing_tests)?;
    let task = &setup.task;
    let is_flow = !task.is_restricted()
        && task.budget.is_none()
        && task.rule.counts_types()
        && row.criterion != Criterion::AllPaths;
    let (requirements, states) = if is_flow { MOST_FOR_A_FLOW } else { MOST_FOR_A_SEARCH };
    let is_lowered = requirements < limits.max_requirements;
    (limits.max_requirements, limits.max_trie_states) =
        (limits.max_requirements.min(requirements), limits.max_trie_states.min(states));
    setup.task.limits = &limits;

    let tally = setup.task.count()?;
    row.requirements = (tally.exact && setup.task.required.is_empty() && tally.total < 1 << 53).then_some(tally.total);
    let explain = |error: Error| {
        if is_lowered { error.with_advice(OWN_LIMIT) } else { error }
    };
    let solution = suite::solve(&setup.task, tally, question.objective()).map_err(explain)?;
    let summary = figures(question, &solution)?;
    (row.requirements, row.infeasible) =
        (Some(summary.requirements), Some(solution.requirements.infeasible.len() as u64));
    (row.tests, row.length, row.cost) = (Some(summary.tests), Some(summary.length), Some(summary.cost));
    row.proved_fewest = Some(summary.proved_fewest);
    if let Some(faults) = faults.filter(|_| summary.length <= MOST_SIMULATED_STEPS) {
        (row.faults, row.faults_found) = setup.share(faults, solution.suite.checked_tests(&setup.task)?).ok().unzip();
    }
    // Sidetrips matter to this row if they matter to any.
    let idle = setup.idle_sidetrips(false).filter(|_| row.criterion == Criterion::EdgePair);
    for warning in setup.warnings().into_iter().chain(idle) {
        // Most models with a few outputs have such states, and that matters only to those who ask for this row.
        let is_wanted =
            !warning.is(WarningCode::IndistinguishableStates) || row.criterion == question.request.criterion;
        if is_wanted && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(())
}
