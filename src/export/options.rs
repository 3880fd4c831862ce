//! The options of exports. A format's row in `output.rs` says which of them it takes.

use std::ops::RangeInclusive;

use crate::api::Answer;
use crate::error::{Error, Result};
use crate::words::{counted, quoted};

/// Choices that only some formats use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ExportOptions {
    /// The one test to write or to highlight, counted from 1. If absent, a picture has the first and a file has all.
    pub test: Option<u32>,
    /// The area path of every test case.
    pub area_path: Option<String>,
    /// Whom every test case is assigned to.
    pub assigned_to: Option<String>,
    /// The range of the numbers that stand for keys, as `FROM..TO`.
    pub external_ids: Option<String>,
    /// Whether to write the steps that the user implements, in place of the tests.
    pub stubs: bool,
}

impl ExportOptions {
    pub(super) fn external_ids(&self) -> Result<RangeInclusive<u32>> {
        const MOST: u32 = i32::MAX as u32;
        let Some(text) = &self.external_ids else { return Ok(1..=MOST) };
        let range =
            text.split_once("..").and_then(|(from, to)| Some(from.trim().parse().ok()?..=to.trim().parse().ok()?));
        range.filter(|range| !range.is_empty() && *range.start() > 0 && *range.end() <= MOST).ok_or_else(|| {
            Error::invalid(format!(
                "In the option `external_ids`: {} is no range from 1 to {MOST}. Write one such as 1000000..1999999.",
                quoted(text)
            ))
        })
    }

    /// Refuses a `test` that the answer does not have.
    pub(super) fn check_test(&self, answer: &Answer) -> Result<()> {
        let count = answer.test_case_count();
        let Some(number) = self.test.filter(|&number| !(1..=count).contains(&u64::from(number))) else { return Ok(()) };
        let way_out = if count == 0 { "Leave `test` out".to_owned() } else { format!("Set `test` from 1 to {count}") };
        Err(Error::invalid(format!("There is no test {number}: the suite has {}. {way_out}.", counted(count, "test"))))
    }
}
