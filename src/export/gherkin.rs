//! A Gherkin feature with one scenario for each test.
//!
//! Gherkin has no marks inside a line, so a label on one line after a keyword is plain text. Cucumber ignores the
//! keyword when it looks for a step's definition, so setting up a state and checking it are worded apart.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::cases::{Case, Suite};
use super::script::{Lines, ScriptLines};
use super::wording::ScriptedStep;
use super::writer::{WriteResult, Writer};
use super::{data, escape, notes};

const LONGEST_TITLE: usize = 120;

/// What would end a tag, or part it from its value. Letters outside ASCII are always encoded.
const IN_A_TAG: &AsciiSet = &CONTROLS.add(b' ').add(b'@').add(b'#').add(b'%').add(b'=');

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
        // Xray's import updates the test that has this tag, in which it wants a number.
        write!(out, " @id:{}", case.key.number())?;
        case.labels().try_for_each(|label| write!(out, " @{}", escape::tag(&label, &['@', '#'])))?;
        write_input_tags(suite, case, out)?;
        out.texts(&["\n  Scenario: ", case.title, "\n", lines.starts.get(case.start)])?;
        if case.length == 0 {
            return out.piece(&lines.checks, case.start);
        }
        let mut later = case.data;
        case.path.walk.edges.iter().enumerate().try_for_each(|(position, &edge)| {
            if later.first().is_some_and(|datum| datum.step == position) {
                let data;
                (data, later) = later.split_at(later.partition_point(|datum| datum.step == position));
                out.text(&line("# data:", &data::in_words(data)))?;
            }
            lines.write(out, edge, "")
        })
    })
}

/// `@input:3:amount=1001` sets an input before the third `When`. A table or an argument would not fit the step definitions
/// that teams have, but a hook can read tags, and all else ignores them.
fn write_input_tags(suite: &Suite, case: &Case, out: &mut Writer) -> WriteResult {
    let (mut counted, mut when) = (0, 1);
    for data::Setting { position, input, value } in data::settings(case) {
        let passed = &case.path.walk.edges[std::mem::replace(&mut counted, position)..position];
        when += passed.iter().filter(|&&edge| !suite.manual.script.listing.is_left_out(edge)).count();
        let value = serde_json::json!(value).to_string();
        let [input, value] = [input, &value].map(|text| utf8_percent_encode(text, IN_A_TAG));
        write!(out, " @input:{when}:{input}={value}")?;
    }
    Ok(())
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
