//! A Gherkin feature with one scenario for each test.
//!
//! Gherkin has no marks inside a line, so a label on one line after a keyword is plain text. Cucumber ignores the
//! keyword when it looks for a step's definition, so setting up a state and checking it are worded apart.

use super::steps::{Steps, Written};
use super::titles::Titles;
use super::wording::{self, WordedStep, Wording};
use super::writer::{WriteResult, Writer};
use super::{cases, escape, notes};
use crate::api::Answer;

const LONGEST_TITLE: usize = 120;

pub(super) fn write(answer: &Answer, out: &mut Writer) -> WriteResult {
    let checked = &answer.checked;
    let wording = Wording::new(checked, out.control())?;
    let mut titles = Titles::new(&wording, LONGEST_TITLE, out.control())?;
    let steps = Steps::new(&wording, out.control(), write_step, |text, state| line(text, "Then the state is", state))?;

    writeln!(out, "Feature: {}\n  {}", notes::suite_name(answer), notes::overview(answer))?;
    for (index, remark) in notes::remarks(answer).iter().enumerate() {
        writeln!(out, "{}  # {remark}", if index == 0 { "\n" } else { "" })?;
    }
    let mut opening = String::new();
    cases::write_each(answer, out, |out, case| {
        opening.clear();
        for label in case.labels() {
            opening.extend([" @", &escape::tag(label, &['@', '#'])]);
        }
        opening.extend(["\n  Scenario: ", titles.of(case), "\n"]);
        line(&mut opening, "Given the test starts at", &wording::state(checked, case.start));
        out.text("\n  @")?;
        out.key(case.key)?;
        out.text(&opening)?;
        if case.steps.is_empty() {
            return steps.write_state(out, case.start);
        }
        steps.write(out, case.steps, |_, _| Ok(()))
    })
}

fn write_step(text: &mut String, step: &WordedStep) -> Written {
    // A comment keeps the guard in sight and the step's text the same for its step definition.
    if let Some(guard) = step.guard {
        line(text, "# guard:", guard);
    }
    line(text, "When", &step.action());
    if step.refused {
        line(text, "Then", &step.expected().unwrap_or_default());
        return Written::Whole;
    }
    if let Some(expect) = &step.expect {
        line(text, "Then the result is", expect);
    }
    Written::UpToState
}

fn line(text: &mut String, opening: &str, words: &str) {
    text.extend(["    ", opening, " "]);
    // An id may be blank.
    escape::line(text, if words.trim().is_empty() { "\"\"" } else { words.trim() });
    text.push('\n');
}
