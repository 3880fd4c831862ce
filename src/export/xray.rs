//! CSV for Xray's Test Case Importer: one row for each step, and the summary and labels on a test's first row.
//!
//! Xray keeps a precondition as an issue of its own, so the first step says where the test starts.

use super::steps::{self, Steps};
use super::titles::Titles;
use super::wording::{self, Wording};
use super::writer::{WriteResult, Writer};
use super::{cases, csv, escape};
use crate::api::{Answer, Warning};
use crate::words::grouped;

/// Jira's limit on an issue's summary, and on a label.
const LONGEST_TEXT: usize = 255;
const MOST_TESTS: u64 = 1000;

pub(super) fn write(answer: &Answer, out: &mut Writer) -> WriteResult {
    let checked = &answer.checked;
    let wording = Wording::new(checked, out.control())?;
    let mut titles = Titles::new(&wording, LONGEST_TEXT, out.control())?;
    let action_and_data = |text: &mut String, action: &str, guard: Option<&str>| {
        cell(text, action);
        cell(text, &guard.map_or_else(String::new, |guard| format!("Guard: {guard}")));
    };
    let steps = Steps::in_two_fields(&wording, out.control(), action_and_data, |text, result| {
        cell(text, result);
        text.push_str(",\r\n");
    })?;
    let starts = steps::of_starts(checked, out.control(), |text, node| {
        action_and_data(text, &wording::precondition(checked, node), None);
        cell(text, &wording::state(checked, node));
    })?;

    out.text("Issue Id,Test type,Test Summary,Action,Data,Result,Labels\r\n")?;
    let mut row = String::new();
    cases::write_each(answer, out, |out, case| {
        let opening = format!("{},Manual,", case.number);
        let labels = case.labels().map(|label| escape::brief(&escape::tag(label, &[';']), LONGEST_TEXT));
        row.clone_from(&opening);
        escape::clean_csv(&mut row, titles.of(case));
        row.push_str(starts.get(case.start));
        csv::next_cell(&mut row, &labels.collect::<Vec<_>>().join(";"));
        row.push_str("\r\n");
        out.text(&row)?;
        steps.write(out, case.steps, |out, _| out.text(&opening))
    })
}

pub(super) fn over_limit(answer: &Answer) -> Option<Warning> {
    let tests = answer.test_case_count();
    (tests > MOST_TESTS).then(|| {
        super::notes::importer_limit(
            answer,
            &format!(
                "The suite has {} tests, and Xray takes at most {} in one import. Split the file between tests",
                grouped(tests),
                grouped(MOST_TESTS),
            ),
        )
    })
}

/// The next cell of a row, for a field that Xray may read as wiki markup.
fn cell(out: &mut String, text: &str) {
    csv::next_cell(out, &escape::with(escape::jira, text));
}
