//! Tests as steps, in two wordings.
//!
//! `manual` is what people read, and may improve in any release. `scripted` is what Gherkin and test code call: teams have
//! written a definition for each of those steps, so their words never change.

mod grouping;
mod listing;
mod manual;
mod names;
mod namesakes;
mod scripted;

pub(super) use grouping::{Grouping, Listed};
pub(super) use manual::{Manual, ManualStep};
pub(super) use names::{caption, is_no_state, present, scripted_state, state};
pub(super) use scripted::{Script, ScriptedStep, hides_states};

use self::manual::StepPart;
use crate::api::CheckedModel;
use crate::control::Control;
use crate::error::Result;
use crate::graph::ids;

/// How an edge reads in a test.
#[derive(serde::Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub(crate) struct StepWords {
    /// What to do, as Gherkin and test code word it.
    action: String,
    /// What to see afterwards, or null where that is the name of the node that the edge enters.
    #[cfg_attr(feature = "server", schema(required))]
    expected: Option<String>,
    /// Whether Gherkin and test code leave it out, since it only leads from or to a mark in the drawing.
    left_out: bool,
    /// What it gives to a step of the outputs for people.
    part: StepPart,
}

/// The words of each edge, in the model's order.
pub(super) fn step_words<'a>(
    checked: &'a CheckedModel,
    control: &Control,
) -> Result<impl Iterator<Item = StepWords> + use<'a>> {
    let manual = Manual::new(checked, control)?;
    Ok(ids(checked.graph.edge_count()).map(move |edge| {
        let step = manual.script.step(edge);
        let goes_on = step.node != checked.graph.edge(edge).to;
        StepWords {
            action: step.action().into_owned(),
            expected: step.expected().or_else(|| goes_on.then(|| names::brief(&scripted_state(checked, step.node)))),
            left_out: manual.script.listing.is_left_out(edge),
            part: manual.part(edge),
        }
    }))
}

/// "Open (guard: n >= 3)", for a format with no other place for a guard.
pub(super) fn with_guard(action: &str, guard: Option<&str>) -> String {
    guard.map_or_else(|| action.to_owned(), |guard| format!("{action} (guard: {guard})"))
}
