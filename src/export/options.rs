//! The options of exports. A format's row in `output.rs` says which of them it takes.

use crate::api::Answer;
use crate::error::{Error, Result};
use crate::words::counted;

/// Choices that only some formats use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ExportOptions {
    /// The one test to write or to highlight, counted from 1. If absent, a picture has the first and a file has all.
    pub test: Option<u32>,
    /// The area path of every test case.
    pub area_path: Option<String>,
    /// Whom every test case is assigned to.
    pub assigned_to: Option<String>,
    /// Whether to write the steps that the user implements, in place of the tests.
    pub stubs: bool,
}

impl ExportOptions {
    /// Refuses a `test` that the answer does not have.
    pub(super) fn check_test(&self, answer: &Answer) -> Result<()> {
        let count = answer.test_case_count();
        let Some(number) = self.test.filter(|&number| !(1..=count).contains(&u64::from(number))) else { return Ok(()) };
        let way_out = if count == 0 { "Leave `test` out".to_owned() } else { format!("Set `test` from 1 to {count}") };
        Err(Error::invalid(format!("There is no test {number}: the suite has {}. {way_out}.", counted(count, "test"))))
    }
}
