//! From the number that an export gives a step back to its edges, for the report of a failed test.

use super::wording::Manual;
use crate::api::{CheckedModel, FailedStep, Locate};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Walk;

pub(crate) fn locate_steps<'a>(checked: &'a CheckedModel, control: &Control) -> Result<Locate<'a>> {
    let manual = Manual::new(checked, control)?;
    Ok(Box::new(move |test: &Walk, step| match step {
        FailedStep::Manual(number) => manual.grouping.listed(test).steps().nth(number.checked_sub(1)?),
        FailedStep::Scripted(number) => {
            // The edges that are left out belong to the step before them, or to the start.
            let length = test.edges.len();
            let listed = (0..length).filter(|&at| !manual.script.listing.is_left_out(test.edges[at]));
            let mut bounds = [0].into_iter().chain(listed).chain([length]).skip(number);
            Some(bounds.next()?..bounds.next()?)
        }
    }))
}
