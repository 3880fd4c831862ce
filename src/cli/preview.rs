//! What a terminal shows of a long suite that was made for the default criterion, which nobody chose.

use std::fmt::Write as _;

use crate::api::{Answer, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::export::{Export, Output, WriteError};
use crate::limits::Limits;
use crate::words::counted;

/// How much of the tests is shown.
const MOST_LINES: usize = 24;
const MOST_LETTERS_IN_A_LINE: usize = 240;
/// The bytes of the text that are made in order to find those lines.
const MOST_BYTES: usize = 1 << 17;

/// The headline, what each criterion would take, the first tests, the warnings, and how to get the rest.
pub(super) fn of(answer: &Answer, export: &Export, limits: &Limits, control: &Control) -> Result<String> {
    let start = start_of(export, control)?;
    let (opening, tests) = start.split_once("\n\n").unwrap_or((&start, ""));
    let mut comparison = answer.comparison(limits, control)?;
    comparison.warnings.clear();
    let table = start_of(&Export::comparison(&comparison, Output::Text), control)?;

    let mut text = format!("{opening}\n\n{table}\n");
    let mut lines: Vec<&str> = tests.lines().take(MOST_LINES + 1).collect();
    // It ends with a whole test, unless the first is too long for that.
    let next_test = lines.iter().rposition(|line| line.starts_with("Test ")).filter(|&next| next > 0);
    lines.truncate(next_test.unwrap_or(MOST_LINES));
    for line in lines {
        let _ = match line.char_indices().nth(MOST_LETTERS_IN_A_LINE) {
            Some((cut, _)) => writeln!(text, "{} …", &line[..cut]),
            None => writeln!(text, "{line}"),
        };
    }
    text = text.trim_end().to_owned() + "\n…\n\n";
    for warning in answer.warnings().iter().filter(|warning| !warning.is(WarningCode::LongSuite)) {
        let _ = writeln!(text, "warning[{}]: {}\n", warning.code, warning.placed_message());
    }
    let _ = writeln!(
        text,
        "This is only the start of {}. `--criterion auto` gives a suite of a size to run by hand.\n\
         For all of this one, add `--criterion {}`, or send the output to a file.",
        counted(answer.summary().tests, "test"),
        answer.criterion(),
    );
    Ok(text)
}

/// Writing stops with an error once the room is full, so that a suite of millions of steps is never walked.
fn start_of(export: &Export, control: &Control) -> Result<String> {
    let mut bytes = vec![0; MOST_BYTES];
    let mut room = &mut bytes[..];
    if let Err(WriteError::Stopped(error)) = export.write(control, &mut room) {
        return Err(error);
    }
    let length = MOST_BYTES - room.len();
    Ok(String::from_utf8_lossy(&bytes[..length]).into_owned())
}
