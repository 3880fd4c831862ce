//! What an answer says of a log and of a run's results.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::api::Key;
use crate::choice::choice;
use crate::graph::{EdgeId, IdVec};

/// What the cases of a log did.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct LogReport {
    /// The number of events.
    pub events: u64,
    /// The number of cases: `finished`, `unfinished` and `departed` together.
    pub cases: u64,
    /// Those that get to a sink.
    pub finished: u64,
    /// Those that keep to the model and stop before a sink. They count for what they did.
    pub unfinished: u64,
    /// Those that leave the model. They count up to that event.
    pub departed: u64,
    /// How often each edge was taken, by its id. One that no case surely took is absent.
    pub counts: BTreeMap<String, u64>,
    /// Where and why cases leave the model: up to 100 causes, the commonest first.
    pub departures: Vec<Departure>,
    /// The same as `counts`.
    #[serde(skip)]
    pub(crate) taken: IdVec<EdgeId, u64>,
}

/// The cases that leave the model at one place, with one event.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Departure {
    /// Why the event does not fit.
    pub cause: Cause,
    /// The event, as the log has it.
    pub event: String,
    /// The id of the node that the cases are at.
    pub node: String,
    /// Up to 50 events that the model allows there, for the first of the cases.
    pub allowed: Vec<String>,
    /// The number of cases.
    pub cases: u64,
    /// Up to five of them.
    pub examples: Vec<Example>,
    /// The same, for a person to read.
    pub message: String,
}

choice! {
    /// Why an event does not fit.
    pub enum Cause as "cause of a departure" {
        /// No edge of the model has it.
        UnknownEvent = "unknown_event",
        /// The state has no edge for it.
        NotAllowed = "not_allowed",
        /// The state has edges for it, and their guards are false.
        Guard = "guard",
    }
}

/// A case that leaves the model.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Example {
    /// Its name in the log.
    pub case: String,
    /// The zero-based position among its events of the one that does not fit.
    pub step: usize,
}

choice! {
    /// What became of a test in a run.
    pub enum Verdict as "outcome of a test" {
        /// It ran, and passed each time.
        Passed = "passed",
        /// It failed, or ended with an error.
        Failed = "failed",
        /// It was skipped or blocked, or the results do not name it.
        NotRun = "not_run",
    }
}

/// What the results say of one test.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TestResult {
    /// Its zero-based position in `tests`.
    pub test: usize,
    /// The key that it was looked up by.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub key: Key,
    /// What became of it.
    pub outcome: Verdict,
    /// Where the results tell which step failed: the zero-based position of its edge in the test.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
    /// The id of that edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edge: Option<String>,
    /// The start of the failure's message.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(skip)]
    pub(crate) failed_at: Option<EdgeId>,
}

/// An edge that may be the broken one.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema), schema(as = SuspectFigures))]
#[non_exhaustive]
pub struct Suspect {
    /// Its id.
    pub edge: String,
    /// Ochiai's measure, from 0 to 1: `failed` over the root of (`failed` + `passed`) times all failed tests.
    pub score: f64,
    /// The failed tests that take it, no later than in their failing step.
    pub failed: u64,
    /// The passed tests that take it.
    pub passed: u64,
    /// Those of `failed` whose failing step it is, or is a part of.
    pub failed_here: u64,
    /// A drawn transition that it fires, where that scores higher than the edge alone. The figures are then the transition's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transition: Option<String>,
    #[serde(skip)]
    pub(crate) id: EdgeId,
    /// The position of its probe among the probes, of which several suspects may share one.
    #[serde(skip)]
    pub(crate) probe: usize,
}
