//! Counting a request's requirements without listing them.

use super::task::Question;
use super::{Counts, Input, LowerBound, Operation, Request, Warning, WarningCode};
use crate::control::Stage;
use crate::criteria::Tally;
use crate::suite::{self, Feasibility, Task};
use crate::{Control, Limits, Result};

/// The largest whole number that every JSON reader holds exactly.
const CEILING: u64 = (1 << 53) - 1;
/// Options bear on single requirements. They are applied where those take no more trie states than this.
const FEW_STATES: u64 = 500_000;
/// Guards are followed as far as a solve follows them while the requirements take no more trie states than this.
const VERY_FEW_STATES: u64 = 5000;
/// Otherwise they are followed this far. What needs more is left out of the bound, which keeps that true.
const FEW_UNFOLDED: usize = 2000;

/// Counts the requirements by type, which bounds the number of tests from below. It solves nothing.
///
/// ```
/// use testpaths::{Control, Criterion, Limits, Model, Request};
///
/// let model = Model::from_edges([("new", "paid"), ("new", "void")]);
/// let bound = testpaths::lower_bound(Request::new(model, Criterion::Edge), &Limits::default(), &Control::new())?;
/// assert_eq!((bound.counts.total, bound.lower_bound), (2, 2));
/// # Ok::<(), testpaths::Error>(())
/// ```
///
/// # Errors
///
/// If the model or an option is invalid, or `control` is cancelled. No number of requirements is too large.
pub fn lower_bound(request: Request, limits: &Limits, control: &Control) -> Result<LowerBound> {
    lower_bound_of_input(Input::of(request, limits, control)?, limits, control)
}

pub(crate) fn lower_bound_of_input(input: Input, limits: &Limits, control: &Control) -> Result<LowerBound> {
    let (checked, request) = input.check(Operation::LowerBound, limits, control)?;
    let mut warnings = checked.model.warnings.clone();
    let mut small = Limits { max_requirements: u64::MAX, max_trie_states: FEW_STATES, ..limits.clone() };
    let question = Question { model: &checked, request: &request, limits, control };
    let mut setup = question.setup(request.criterion, &request.existing_tests)?;
    control.begin(Stage::Count, 0);
    let mut tally = setup.task.rule.count(None)?;
    let mut bound = tally.lower_bound();
    if !setup.task.is_plain() || !setup.task.rule.counts_types() {
        if tally.states > VERY_FEW_STATES {
            small.max_unfolded_states = limits.max_unfolded_states.min(FEW_UNFOLDED);
        }
        setup.task.limits = &small;
        match tally.exact.then(|| listed(&setup.task, tally)) {
            Some(Ok(counted)) => {
                (tally, bound) = counted;
                let message = "The search for a test gave up on some requirements, so `lower_bound` leaves them out. A solve may find more.";
                warnings.extend((!tally.exact).then(|| Warning::new(WarningCode::NotFoundWithinLimit, message)));
            }
            _ => {
                control.check()?;
                // An existing test tours at most one requirement of type S, and one of type T.
                let toured = if setup.task.is_restricted() { bound } else { setup.task.existing.len() as u64 };
                let is_lost = !setup.task.required.is_empty();
                (tally.exact, bound) = (false, bound.saturating_sub(if is_lost { bound } else { toured }));
                let message = "There are too many requirements to look at each. The counts are the criterion's own, and \
                               `lower_bound` allows for the most that the options and guards could save.";
                warnings.push(Warning::new(WarningCode::OptionsNotCounted, message));
                if !setup.task.rule.counts_types() {
                    tally.type_p = 0;
                }
            }
        }
    }
    warnings.extend(setup.warnings().into_iter().chain(setup.idle_sidetrips(false)));
    control.finish();
    let Tally { total, type_s, type_t, type_c, type_p, exact, .. } = tally;
    let exact = exact && total < CEILING;
    let [total, type_s, type_t, type_c, type_p] =
        [total, type_s, type_t, type_c, type_p].map(|count| count.min(CEILING));
    Ok(LowerBound {
        criterion: request.criterion,
        why_criterion: request.why_criterion.clone(),
        lower_bound: bound.min(CEILING),
        exact,
        counts: Counts { total, type_s, type_t, type_c, type_p },
        uncoverable: checked.uncoverable(),
        warnings,
    })
}

/// The types of all requirements, and Lemma 1 over those that are left to tour.
fn listed(task: &Task, tally: Tally) -> Result<(Tally, u64)> {
    let feasibility = Feasibility::new(task, tally)?;
    let (types, bound) = suite::quick_bound(task, &feasibility)?;
    Ok((Tally { exact: !feasibility.requirements.has_doubts(), ..types }, bound))
}
