//! The criterion `auto`: the strongest one whose suite is of a size that people can run.

use super::task::{Question, Setup};
use super::{Answer, CheckedModel, Criterion, Include, Request};
use crate::control::Control;
use crate::error::{ErrorCode, Result};
use crate::limits::Limits;
use crate::suite::{self, Feasibility, Solution, Task};
use crate::words::{counted, grouped};

/// The most steps that the chosen suite may have for each edge of the model.
const STEPS_PER_EDGE: u64 = 10;

/// Under guards or a cap most requirements may be infeasible, and only a list tells. No more than these are listed.
const MOST_LISTED: u64 = 20_000;

/// Takes the previous suite's criterion for `auto`, so that an update never changes it. Says whether it did.
pub(super) fn follow_previous(request: &mut Request) -> bool {
    let saved = request.previous.iter().flatten().next().and_then(|test| test.saved.as_ref()?.criterion);
    let Some(saved) = saved.filter(|&saved| request.criterion == Criterion::Auto && saved != Criterion::Auto) else {
        return false;
    };
    (request.criterion, request.why_criterion) = (saved, Some(chose(saved, ", which the previous suite was made for")));
    true
}

fn chose(criterion: Criterion, reason: &str) -> String {
    format!("`auto` chose `{criterion}`{reason}.")
}

/// Replaces `auto` by the criterion that it stands for. Gives that one's suite, if it was found on the way and is the one
/// that the request asks for.
pub(super) fn settle(
    model: &CheckedModel,
    request: &mut Request,
    limits: &Limits,
    control: &Control,
) -> Result<Option<Solution>> {
    if request.criterion != Criterion::Auto {
        return Ok(None);
    }
    let (criterion, reason, solution) = choose(Question { model, request, limits, control })?;
    (request.criterion, request.why_criterion) = (criterion, Some(reason));
    Ok(solution.filter(|_| request.existing_tests.is_empty()))
}

/// The criterion, a sentence on why, and its suite if that was found and the request has no budget.
fn choose(question: Question) -> Result<(Criterion, String, Option<Solution>)> {
    if question.model.model.concurrent {
        return Ok((Criterion::Transition, chose(Criterion::Transition, ", since the model has parallel parts"), None));
    }
    if question.model.model.reduced {
        return Ok((
            Criterion::Transition,
            chose(Criterion::Transition, ", since the graph has only some of the model's runs"),
            None,
        ));
    }
    let most = STEPS_PER_EDGE * question.model.graph.edge_count() as u64;
    let limit = format!("{STEPS_PER_EDGE} steps for each edge ({} in all)", grouped(most));
    let mut stronger = String::new();
    for criterion in [Criterion::PrimePath, Criterion::EdgePair] {
        let mut has_budget = false;
        // Existing tests or a budget would make any criterion look small.
        let found = question.setup(criterion, &[]).and_then(|Setup { mut task, .. }| {
            has_budget = task.budget.take().is_some();
            solve_if_small(&task, question, most)
        });
        let size = match found {
            Ok(Some(solution)) if solution.suite.totals.steps <= most => {
                let reason = chose(criterion, &format!(", the strongest within {limit}{stronger}"));
                return Ok((criterion, reason, (!has_budget).then_some(solution)));
            }
            Ok(Some(solution)) => format!("takes {}", counted(solution.suite.totals.steps, question.model.unit())),
            Err(error) if !matches!(error.code(), ErrorCode::TooManyRequirements | ErrorCode::TooLarge) => {
                return Err(error);
            }
            _ => "has too many requirements".to_owned(),
        };
        stronger += &format!("{} `{criterion}` {size}", if stronger.is_empty() { ":" } else { ", and" });
    }
    Ok((Criterion::Edge, chose(Criterion::Edge, &format!(", since no stronger one keeps to {limit}{stronger}")), None))
}

/// A task's suite, or nothing where it has too many requirements for `most` steps.
fn solve_if_small(task: &Task, question: Question, most: u64) -> Result<Option<Solution>> {
    // None of these requirements lies within another, so each step ends at most one. A node alone takes no step.
    let most_toured = most + task.graph.node_count() as u64;
    let listed = if task.is_restricted() { most_toured.max(MOST_LISTED) } else { most_toured };
    let limits = Limits { max_requirements: task.limits.max_requirements.min(listed), ..task.limits.clone() };
    let tally = task.rule.count(Some(&limits))?;
    tally.check(&limits)?;
    if tally.total > most_toured && !task.sidetrips {
        let open = Feasibility::new(task, tally)?.requirements.open().count();
        if open as u64 > most_toured + task.required.len() as u64 {
            return Ok(None);
        }
    }
    suite::solve(task, tally, question.objective()).map(Some)
}

impl Answer {
    /// Whether it is a whole suite for a criterion that nobody named, and longer than both a few screens and what `auto`
    /// would choose.
    pub(crate) fn is_long_by_default(&self) -> bool {
        const FEW_STEPS: u64 = 200;
        let is_whole = self.existing.is_none() && self.changes.is_none() && self.summary.covered.is_none();
        let most = FEW_STEPS.max(STEPS_PER_EDGE * self.checked.graph.edge_count() as u64);
        !self.request.names_criterion && is_whole && self.include == Include::default() && self.summary.length > most
    }
}
