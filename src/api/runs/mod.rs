//! What really ran: tests given as events, logs, and the results of a test run. See docs/runs.md.
//!
//! `follow` finds the steps that a list of events stands for, in any model that can be run. `walker` runs the graph for
//! it, with guards. `events` turns tests into edges by that, and `log` scores cases. `results` says which tests passed, and
//! `suspects` ranks the edges of those that did not.

mod events;
pub(crate) mod follow;
mod log;
pub(crate) mod names;
mod report;
mod results;
mod suspects;
mod walker;

pub(super) use self::events::Followed;
pub use self::log::Log;
pub(super) use self::log::Replayed;
pub(crate) use self::log::Variant;
pub use self::report::{Cause, Departure, Example, LogReport, Suspect, TestResult, Verdict};
pub use self::results::Results;
pub(crate) use self::results::{FailedStep, Locate, Reported};
pub(super) use self::suspects::Findings;

use super::options::ignored;
use super::{CheckedModel, PathSpec, Request};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limits;

impl CheckedModel {
    /// Gives each of the request's tests that has only events its edges, and replays its log.
    pub(super) fn follow_runs(&mut self, request: &mut Request, limits: &Limits, control: &Control) -> Result<()> {
        let mut saved = request.tests.iter().chain(&request.previous).flatten().chain(&request.existing_tests);
        if request.log.is_none() && !saved.any(PathSpec::is_events) {
            return Ok(());
        }
        let machine = self.guards_alone(request, limits, control)?;
        let mut warnings = Vec::new();
        for tests in request.tests.iter_mut().chain(&mut request.previous).chain([&mut request.existing_tests]) {
            warnings.extend(events::resolve(self, machine.as_ref(), tests, control)?);
        }
        if request.boundaries && request.log.is_some() {
            warnings.push(ignored(
                "boundaries",
                " on the cases of `log`, which cover no boundary. Only a test's `data` does.",
            ));
        }
        let log = request.log.take().map(|log| log.replay(self, machine.as_ref(), &mut warnings, control));
        drop(machine);
        self.log = log.transpose()?.map(Into::into);
        self.model.warnings.extend(warnings);
        Ok(())
    }
}
