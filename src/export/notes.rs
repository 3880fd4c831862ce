//! What a person should know of a suite besides its tests, for the formats that are not the whole answer.

use super::{escape, phrases, wording};
use crate::api::{Answer, CheckedModel, Path, Warning, WarningCode};
use crate::error::ErrorCode;
use crate::words::{counted, grouped};

/// The most infeasible requirements that a file names, and that a warning names.
const MOST_IN_A_FILE: usize = 100;
const MOST_IN_A_WARNING: usize = 3;

/// "Edge coverage. 2 tests, 9 steps: fewest possible, shortest possible."
pub(super) fn overview(answer: &Answer, steps: Option<u64>) -> String {
    format!("{}. {}.", phrases::criterion(answer.criterion()), phrases::headline(answer, steps))
}

/// What the suite is called: the model's name on one line, or else the criterion.
pub(super) fn suite_name(answer: &Answer) -> String {
    let name = wording::present(&answer.checked.model.name).unwrap_or(phrases::criterion(answer.criterion()));
    escape::brief(name, 200)
}

/// Lines for a format's comments or description: what the suite leaves out, and why. Each is one clean line.
pub(super) fn remarks(answer: &Answer, steps: Option<u64>) -> Vec<String> {
    let (named, more) = infeasible(answer, MOST_IN_A_FILE);
    let mut lines = Vec::from_iter(answer.why_criterion().map(str::to_owned));
    lines.extend(what_is_listed(answer, steps));
    lines.extend(named.iter().map(|entry| format!("Infeasible: {entry}")));
    if more > 0 {
        lines.push(format!("Infeasible: {} more, which the outputs `json` and `text` list.", grouped(more)));
    }
    lines.extend(other_warnings(answer).map(warning_line));
    lines
}

pub(super) fn warning_line(warning: &Warning) -> String {
    format!("Warning: {}", escape::line(&warning.message))
}

/// Why the tests that are listed may be fewer than the headline says, and their `steps` fewer than their edges.
pub(super) fn what_is_listed(answer: &Answer, steps: Option<u64>) -> Vec<String> {
    let listed = answer.test_case_count();
    let mut lines = Vec::new();
    if listed < answer.summary().tests {
        lines.push(format!("Only the new and changed tests are listed: {}.", grouped(listed)));
    }
    if steps.is_some_and(|steps| steps < answer.summary().length) {
        lines.push("A step may pass several edges. \"Shortest\", costs and `max_test_length` count every edge.".into());
    }
    lines
}

/// The same facts as warnings, for a header or for standard error.
pub(super) fn warnings(answer: &Answer) -> Vec<Warning> {
    let (named, more) = infeasible(answer, MOST_IN_A_WARNING);
    let infeasible = (!named.is_empty()).then(|| {
        let count = counted(named.len() as u64 + more, "requirement");
        let rest = if more == 0 { "" } else { " The outputs `json` and `text` list the rest." };
        Warning::new(WarningCode::Infeasible, format!("No test tours {count}. {}{rest}", named.join(" ")))
    });
    let empty = (answer.test_case_count() == 0).then(|| {
        let cause = match answer.summary().tests {
            0 => phrases::headline(answer, Some(0)),
            _ => "No tests are new or changed".to_owned(),
        };
        Warning::new(WarningCode::NoTests, format!("{cause}. An importer may refuse a file that holds none."))
    });
    empty.into_iter().chain(infeasible).chain(other_warnings(answer).cloned()).collect()
}

/// The first infeasible requirements, each with its reason, and how many more there are.
fn infeasible(answer: &Answer, most: usize) -> (Vec<String>, u64) {
    let (mut entries, unit) = (answer.infeasible(), answer.checked.unit());
    let named = entries.by_ref().take(most);
    let named =
        named.map(|entry| format!("{}. {}", outline(&entry.path), phrases::why_infeasible(&entry, unit))).collect();
    (named, entries.count() as u64)
}

/// The answer's own warning of infeasible requirements points at a field that these formats lack.
fn other_warnings(answer: &Answer) -> impl Iterator<Item = &Warning> {
    answer.warnings().iter().filter(|warning| !warning.is(WarningCode::Infeasible))
}

/// A path on one line of bounded length.
fn outline(path: &Path) -> String {
    const MOST_STEPS: usize = 12;
    let checked = path.model;
    let brief = |text: &str| escape::brief(text, 60);
    let mut text = brief(&wording::state(checked, path.walk.start));
    for &edge in path.walk.edges.iter().take(MOST_STEPS) {
        let shaft = wording::caption(checked, edge).map(|words| format!("—{}", brief(&words))).unwrap_or_default();
        text += &format!(" {shaft}→ {}", brief(&wording::state(checked, checked.graph.edge(edge).to)));
    }
    if path.walk.edges.len() > MOST_STEPS {
        text.push_str(" …");
    }
    text
}

/// A model's warnings, and what would stop a solve of it.
pub(crate) fn graph_warnings(checked: &CheckedModel) -> Vec<Warning> {
    let obstacle = checked.obstacle().map(|error| {
        let code = if error.code() == ErrorCode::NoSource { WarningCode::NoSource } else { WarningCode::NoTestPath };
        Warning::new(code, error.to_string())
    });
    checked.model.warnings.iter().cloned().chain(obstacle).collect()
}

/// The warning that an importer will refuse the file. `cause` and `advice` are sentences without their stops.
pub(super) fn importer_limit(answer: &Answer, cause: &str, advice: &str) -> Warning {
    let has_weaker = answer.criterion().weaker_ones(None).next().is_some();
    let other_way = if has_weaker { ", or choose a weaker criterion" } else { "" };
    Warning::new(WarningCode::ImporterLimit, format!("{cause}. {advice}{other_way}."))
}
