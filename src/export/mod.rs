//! Writing answers out, one file for each format.
//!
//! An [`Export`] is made first, which settles all that must be known before the first byte: a refusal, the file's
//! name, and the warnings that the format cannot hold. Writing it then walks the tests one at a time.

mod azure;
mod cases;
mod code;
mod csv;
mod dot;
mod escape;
mod gherkin;
mod graphwalker;
mod json;
mod notes;
mod output;
mod phrases;
mod picture;
mod reports;
mod steps;
mod svg;
mod testlink;
mod testrail;
mod text;
mod titles;
mod wording;
mod writer;
mod xlsx;
mod xray;

use std::io;

pub(crate) use json::progress_line;
pub use output::Output;
use picture::Picture;
use svg::Drawing;
pub(crate) use wording::{StepText, step_texts};
use writer::Writer;

use crate::api::{Answer, IndexedModel, Warning, WarningCode};
use crate::control::{Control, Stage};
use crate::error::{Error, Result};
use crate::words::counted;

/// The content type of [`write_ndjson`]'s lines.
pub(crate) const NDJSON: &str = "application/x-ndjson";

/// Choices that only some formats use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ExportOptions {
    /// For `dot` and `svg`: the test to highlight, counted from 1 as in the text output. If absent: the first.
    /// For `graphwalker`: the one test to write. If absent: all.
    pub test: Option<usize>,
    /// For `azure`: the area path of every test case.
    pub area_path: Option<String>,
    /// For `azure`: whom every test case is assigned to.
    pub assigned_to: Option<String>,
    /// For `pytest` and `robot`: write the steps that the user implements, in place of the tests.
    pub stubs: bool,
}

impl ExportOptions {
    /// `test`, once it is known that the answer has one of that number.
    fn test_in(&self, answer: &Answer) -> Result<Option<usize>> {
        let count = answer.test_case_count();
        let Some(number) = self.test.filter(|&number| !(1..=count).contains(&(number as u64))) else {
            return Ok(self.test);
        };
        let way_out = if count == 0 { "Leave `test` out".to_owned() } else { format!("Set `test` from 1 to {count}") };
        Err(Error::invalid(format!("There is no test {number}: the suite has {}. {way_out}.", counted(count, "test"))))
    }
}

/// Why writing ended early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum WriteError {
    /// The work was cancelled.
    #[error(transparent)]
    Stopped(#[from] Error),
    /// The stream took no more.
    #[error(transparent)]
    Io(io::Error),
}

pub(crate) type WriteResult<T = ()> = std::result::Result<T, WriteError>;

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        error.downcast().map_or_else(Self::Io, Self::Stopped)
    }
}

impl From<WriteError> for io::Error {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Stopped(error) => Self::other(error),
            WriteError::Io(error) => error,
        }
    }
}

type Body<'a> = Box<dyn Fn(&mut Writer) -> WriteResult + 'a>;

/// An answer that is ready to be written in one format. Nothing but a cancellation or the stream can now fail.
pub(crate) struct Export<'a> {
    file_name: String,
    warnings: Vec<Warning>,
    tests: u64,
    body: Body<'a>,
}

impl<'a> Export<'a> {
    /// The tests of a solve, in any of [`Output::ALL`].
    pub(crate) fn answer(
        answer: &'a Answer,
        output: Output,
        options: &ExportOptions,
        control: &Control,
    ) -> Result<Self> {
        let body: Body = match output {
            Output::Json => Box::new(|out| json::answer(answer, out)),
            Output::Text => Box::new(|out| text::answer(answer, out)),
            Output::Csv => Box::new(|out| csv::write(answer, out)),
            Output::Gherkin => Box::new(|out| gherkin::write(answer, out)),
            Output::TestRail => Box::new(|out| testrail::write(answer, out)),
            Output::Xray => Box::new(|out| xray::write(answer, out)),
            Output::Azure => {
                let options = options.clone();
                Box::new(move |out| azure::write(answer, &options, out))
            }
            Output::TestLink => Box::new(|out| testlink::write(answer, out)),
            Output::Pytest if options.stubs => Box::new(|out| code::pytest::write_stubs(answer, out)),
            Output::Pytest => Box::new(|out| code::pytest::write(answer, out)),
            Output::Robot if options.stubs => Box::new(|out| code::robot::write_stubs(answer, out)),
            Output::Robot => Box::new(|out| code::robot::write(answer, out)),
            Output::Xlsx => {
                let workbook = xlsx::workbook(answer, control)?;
                Box::new(move |out| out.bytes(&workbook))
            }
            Output::GraphWalker => {
                let only = options.test_in(answer)?;
                Box::new(move |out| graphwalker::write(answer, only, out))
            }
            Output::Dot | Output::Svg => picture_body(Picture::of_answer(answer, options, control)?, output, control)?,
        };
        let of_the_tool = match output {
            Output::Xray => Vec::from_iter(xray::over_limit(answer)),
            Output::Azure => azure::warnings(answer, options, control)?,
            Output::TestLink => testlink::warnings(answer, control)?,
            Output::GraphWalker => Vec::from_iter(graphwalker::several_tests(answer, options)),
            _ => Vec::new(),
        };
        let warnings = match output {
            Output::Json | Output::Text => Vec::new(),
            _ => [of_the_tool, notes::warnings(answer)].concat(),
        };
        let file_name = match (output, options.stubs) {
            (Output::Pytest, true) => code::pytest::STUBS_FILE.to_owned(),
            (Output::Robot, true) => code::robot::STUBS_FILE.to_owned(),
            _ => file_name(Some(&answer.checked.model), "tests", output),
        };
        Ok(Self { file_name, warnings, tests: answer.test_case_count(), body })
    }

    fn new(file_name: String, body: Body<'a>) -> Self {
        Self { file_name, warnings: Vec::new(), tests: 0, body }
    }

    /// A name to save it under. It holds only letters and digits, of any script, and `-`, `_` and one `.`.
    pub(crate) fn file_name(&self) -> &str {
        &self.file_name
    }

    /// The warnings that the format has no place for, its importer's limits first. The caller must pass them on, in
    /// a header or on standard error. JSON and text hold their own, and have none here.
    pub(crate) fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes it as [`Stage::Write`], in chunks of up to 64 KiB: `out` needs no buffer of its own.
    pub(crate) fn write(&self, control: &Control, out: &mut dyn io::Write) -> WriteResult {
        write_stage(self.tests, &mut Writer::new(control, out), &self.body)
    }
}

/// Writes a solve's NDJSON lines: `summary`, a `test` for each, and `done`.
///
/// If it is cancelled, what it wrote ends with a line break, so that the caller can add an `error` line.
pub(crate) fn write_ndjson(answer: &Answer, control: &Control, out: &mut dyn io::Write) -> WriteResult {
    let mut out = Writer::new(control, out);
    let written = write_stage(answer.test_case_count(), &mut out, |out| json::answer_lines(answer, out));
    if let Err(WriteError::Stopped(_)) = written {
        out.abandon_line()?;
    }
    written
}

fn write_stage(tests: u64, out: &mut Writer, body: impl FnOnce(&mut Writer) -> WriteResult) -> WriteResult {
    out.control().begin(Stage::Write, tests);
    let written = body(out).and_then(|()| out.finish());
    out.control().finish();
    written
}

fn picture_body<'a>(picture: Picture<'a>, output: Output, control: &Control) -> Result<Body<'a>> {
    if output == Output::Dot {
        return Ok(Box::new(move |out| dot::write(&picture, out)));
    }
    let drawing = Drawing::new(picture, control)?;
    Ok(Box::new(move |out| drawing.write(out)))
}

/// `advice` is the cause and a way out, without the final stop.
fn importer_limit(advice: &str) -> Warning {
    Warning::new(WarningCode::ImporterLimit, format!("{advice}, or choose a weaker criterion."))
}

/// "web-shop-tests-xray.csv": the model's name, the content, and the tool where the extension does not tell it.
fn file_name(model: Option<&IndexedModel>, content: &str, output: Output) -> String {
    let name: String = model.and_then(|model| model.name.as_deref()).unwrap_or_default().chars().take(60).collect();
    let tool =
        matches!(output, Output::TestRail | Output::Xray | Output::Azure | Output::TestLink | Output::GraphWalker);
    let words = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem = if output == Output::Pytest {
        // pytest finds only the files that are named so.
        ["test"].into_iter().chain(words).chain(["paths"]).collect::<Vec<_>>().join("_")
    } else {
        words.chain([content]).chain(tool.then(|| output.name())).collect::<Vec<_>>().join("-")
    };
    format!("{}.{}", stem.to_lowercase(), output.extension())
}
