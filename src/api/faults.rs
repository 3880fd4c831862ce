//! How many wrong targets a suite finds.

use super::options::ignored;
use super::task::Setup;
use super::{Include, Warning};
use crate::criteria::Faults;
use crate::error::{ErrorCode, Result};
use crate::graph::Walk;

/// The faults that can be found, and those that are.
pub(super) type Share = (u64, u64);

impl Setup<'_> {
    /// What the existing tests and `tests` find, if the request or its criterion asks. A model that has no such figures
    /// still gets its answer, with a warning that says why.
    pub(super) fn faults(
        &self,
        include: Include,
        tests: impl Iterator<Item = Walk>,
    ) -> Result<(Option<Share>, Option<Warning>)> {
        let share = match self.task.rule.faults() {
            Some(faults) => return Ok((Some(self.share(faults, tests)?), None)),
            None if !include.faults => return Ok((None, None)),
            None => Faults::new(self.question.subject()).and_then(|faults| self.share(&faults, tests)),
        };
        match share {
            Err(error) if error.code() == ErrorCode::Timeout => Err(error),
            Err(error) => Ok((None, Some(ignored("include", &format!(" for `faults`. {error}"))))),
            Ok(share) => Ok((Some(share), None)),
        }
    }

    pub(super) fn share(&self, faults: &Faults, tests: impl Iterator<Item = Walk>) -> Result<Share> {
        let existing = self.task.existing.iter().map(|(_, test)| test.clone());
        Ok((faults.count(), faults.after(existing.chain(tests))?.found()))
    }
}
