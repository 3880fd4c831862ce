//! A Gherkin feature with one scenario for each test.
//!
//! Gherkin has no marks inside a line, so a label on one line after a keyword is plain text. Cucumber ignores the
//! keyword when it looks for a step's definition, so setting up a state and checking it are worded apart.

use super::cases::Suite;
use super::steps::{Steps, Written};
use super::wording::WordedStep;
use super::writer::{WriteResult, Writer};
use super::{escape, notes};

const LONGEST_TITLE: usize = 120;

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let answer = suite.answer;
    let steps = Steps::new(&suite.wording, out.control(), step_lines, |state| line("Then the state is", state))?;
    let starts = suite.wording.states(out.control(), |state| line("Given the test starts at", state))?;
    writeln!(out, "Feature: {}\n  {}", notes::suite_name(answer), notes::overview(answer))?;
    for (index, remark) in notes::remarks(answer).iter().enumerate() {
        writeln!(out, "{}  # {remark}", if index == 0 { "\n" } else { "" })?;
    }
    suite.write_each(out, Some(LONGEST_TITLE), |out, case| {
        out.text("\n  @")?;
        out.key(case.key)?;
        case.labels().try_for_each(|label| write!(out, " @{}", escape::tag(&label, &['@', '#'])))?;
        out.texts(&["\n  Scenario: ", case.title, "\n", starts.get(case.start)])?;
        if case.steps.is_empty() {
            return out.piece(&steps.results, case.start);
        }
        case.steps.iter().try_for_each(|&edge| steps.write(out, edge))
    })
}

fn step_lines(step: &WordedStep) -> Written {
    // A comment keeps the guard in sight and the step's text the same for its step definition.
    let when = step.guard.map(|guard| line("# guard:", guard)).unwrap_or_default() + &line("When", &step.action());
    match &step.expect {
        _ if step.refused => Written::Whole(when + &line("Then", &step.expected().unwrap_or_default())),
        Some(expect) => Written::UpToState(when + &line("Then the result is", expect)),
        None => Written::UpToState(when),
    }
}

fn line(opening: &str, words: &str) -> String {
    // An id may be blank.
    ["    ", opening, " ", &escape::line(if words.trim().is_empty() { "\"\"" } else { words.trim() }), "\n"].concat()
}
