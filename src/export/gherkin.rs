//! A Gherkin feature with one scenario for each test.
//!
//! Gherkin has no marks inside a line, so a label on one line after a keyword is plain text. Cucumber ignores the
//! keyword when it looks for a step's definition, so setting up a state and checking it are worded apart.

use super::cases::Suite;
use super::script::{Lines, ScriptLines};
use super::wording::ScriptedStep;
use super::writer::{WriteResult, Writer};
use super::{escape, notes};

const LONGEST_TITLE: usize = 120;

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let (lines, notes) =
        (ScriptLines::new(&suite.manual.script, &Gherkin, out.control())?, suite.notes(out.control())?);
    writeln!(out, "Feature: {}\n  {}", notes::suite_name(suite.answer), notes[0])?;
    for (index, remark) in notes[1..].iter().enumerate() {
        writeln!(out, "{}  # {remark}", if index == 0 { "\n" } else { "" })?;
    }
    suite.write_each(out, Some(LONGEST_TITLE), |out, case| {
        out.text("\n  @")?;
        out.key(case.key)?;
        case.labels().try_for_each(|label| write!(out, " @{}", escape::tag(&label, &['@', '#'])))?;
        out.texts(&["\n  Scenario: ", case.title, "\n", lines.starts.get(case.start)])?;
        if case.length == 0 {
            return out.piece(&lines.checks, case.start);
        }
        case.path.walk.edges.iter().try_for_each(|&edge| lines.write(out, edge))
    })
}

struct Gherkin;

impl Lines for Gherkin {
    fn start(&self, state: &str) -> String {
        line("Given the test starts at", state)
    }

    fn step(&self, step: &ScriptedStep) -> (String, bool) {
        // A comment keeps the guard in sight and the step's text the same for its step definition.
        let when = step.guard.map(|guard| line("# guard:", guard)).unwrap_or_default() + &line("When", &step.action());
        match &step.expect {
            _ if step.refused => (when + &line("Then", &step.expected().unwrap_or_default()), false),
            Some(expect) => (when + &line("Then the result is", expect), true),
            None => (when, true),
        }
    }

    fn check(&self, state: &str) -> String {
        line("Then the state is", state)
    }
}

fn line(opening: &str, words: &str) -> String {
    // An id may be blank.
    ["    ", opening, " ", &escape::line(if words.trim().is_empty() { "\"\"" } else { words.trim() }), "\n"].concat()
}
