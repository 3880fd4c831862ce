//! CSV for Xray's Test Case Importer: one row for each step, and the summary and labels on a test's first row.
//!
//! Xray keeps a precondition as an issue of its own, so the first step says where the test starts.

use super::cases::Suite;
use super::steps::Steps;
use super::wording::ManualStep;
use super::writer::{Pieces, WriteResult, Writer};
use super::{csv, escape, notes};
use crate::api::Warning;
use crate::control::Control;
use crate::error::Result;
use crate::words::grouped;

/// Jira's limit on an issue's summary, and on a label.
const LONGEST_TEXT: usize = 255;
const MOST_TESTS: u64 = 1000;

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let mut steps = Steps::new(&suite.manual, |step: &ManualStep| {
        let guard = step.guard_beside_data().map(|guard| format!("Guard: {guard}")).unwrap_or_default();
        let data = format!("{}\n{guard}", step.data);
        cell(&step.action) + &cell(data.trim()) + &cell(&step.expected) + ",\r\n"
    });
    let start = |node| cell(&suite.precondition(node)) + "," + &cell(&suite.manual.place(node));
    let starts = Pieces::new(suite.answer.checked.graph.node_count(), out.control(), start)?;
    out.text("Issue Id,Test type,Test Summary,Action,Data,Result,Labels\r\n")?;
    suite.write_each(out, Some(LONGEST_TEXT), |out, case| {
        let (opening, title) = (format!("{},Manual,", case.number), escape::clean_csv(case.title));
        let labels =
            Vec::from_iter(case.labels().map(|label| escape::brief(&escape::tag(&label, &[';']), LONGEST_TEXT)));
        out.texts(&[&opening, &title, starts.get(case.start), ",", &escape::csv(&labels.join(";")), "\r\n"])?;
        case.steps().try_for_each(|step| out.text(&opening).and_then(|()| steps.write(out, &step)))
    })
}

pub(super) fn warnings(suite: &Suite, _: &Control) -> Result<Vec<Warning>> {
    let (tests, most) = (suite.answer.test_case_count(), grouped(MOST_TESTS));
    let cause = format!("The suite has {} tests, and Xray takes at most {most} in one import", grouped(tests));
    let warning = notes::importer_limit(suite.answer, &cause, "Split the file between tests");
    Ok(Vec::from_iter((tests > MOST_TESTS).then_some(warning)))
}

/// The next cell of a row, for a field that Xray may read as wiki markup.
fn cell(text: &str) -> String {
    csv::cells(&[&escape::jira(text)])
}
