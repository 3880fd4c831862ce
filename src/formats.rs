//! What the library offers beside [`read`](crate::read): writing an answer.

use std::io;

use crate::api::{Answer, Warning};
use crate::control::Control;
use crate::export::{Export, ExportOptions, Output};

/// Writes an answer in a format, one test at a time. `out` needs no buffer of its own.
///
/// It returns the warnings that the format has no place for, such as a suite that is over an importer's limit. Where
/// the answer cannot be written in this format, or the work is cancelled, the I/O error holds an [`Error`](crate::Error).
///
/// ```
/// use testpaths::{Control, Limits, Output};
///
/// let (limits, control) = (Limits::default(), Control::new());
/// let request = testpaths::read(b"start -> end", None, None, &limits, &control)?;
/// let answer = testpaths::solve(request, &limits, &control)?;
///
/// let mut feature = Vec::new();
/// testpaths::write(&answer, Output::Gherkin, &control, &mut feature)?;
/// assert_eq!(String::from_utf8(feature)?.matches("Scenario:").count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(answer: &Answer, output: Output, control: &Control, mut out: impl io::Write) -> io::Result<Vec<Warning>> {
    let options = ExportOptions::default();
    let export = Export::answer(answer, output, &options, control).map_err(io::Error::other)?;
    export.write(control, &mut out)?;
    Ok(export.warnings().to_vec())
}
