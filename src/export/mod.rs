//! Writing answers out, one file for each format.
//!
//! An [`Export`] is made first, which settles all that must be known before the first byte: a refusal, the file's
//! name, and the warnings that the format cannot hold. Writing it then walks the tests one at a time.

mod azure;
mod cases;
mod code;
mod csv;
mod data;
mod dot;
mod escape;
mod gherkin;
mod graphwalker;
mod json;
mod notes;
mod numbering;
mod options;
mod output;
mod phrases;
mod picture;
mod script;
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

use cases::Suite;
pub(crate) use json::progress_line;
pub(crate) use notes::graph_warnings;
pub(crate) use numbering::locate_steps;
pub(crate) use options::ExportOptions;
pub use output::Output;
use output::{Method, Write};
use picture::Picture;
pub(crate) use wording::StepWords;
use writer::Writer;
pub(crate) use writer::{WriteError, WriteResult};

use crate::api::{Answer, CheckedModel, Comparison, Coverage, LowerBound, Warning};
use crate::control::{Control, Stage};
use crate::error::Result;

/// The content type of [`write_ndjson`]'s lines.
pub(crate) const NDJSON: &str = "application/x-ndjson";

type Body<'a> = Box<dyn Fn(&mut Writer) -> WriteResult + 'a>;

/// An answer that is ready to be written in one format. Nothing but a cancellation or the stream can now fail.
pub(crate) struct Export<'a> {
    file_name: String,
    warnings: Vec<Warning>,
    tests: u64,
    body: Body<'a>,
}

impl<'a> Export<'a> {
    /// The tests of a solve, in any format.
    pub(crate) fn answer(
        answer: &'a Answer,
        output: Output,
        options: &'a ExportOptions,
        control: &Control,
    ) -> Result<Self> {
        let definition = output.definition();
        let (file_name, method) = match definition.stubs.filter(|_| options.stubs) {
            Some((file_name, write)) => (file_name.to_owned(), Method::Tests(write)),
            None => (output.file_name(Some(&answer.checked.model), "tests"), definition.method),
        };
        if output.takes("test") {
            options.check_test(answer)?;
        }
        let (mut warnings, body): (_, Body) = match method {
            Method::Whole(write) => (Vec::new(), Box::new(move |out| write(answer, out))),
            Method::Tests(write) => {
                let suite = Suite::new(answer, options, definition.is_scripted, control)?;
                ((definition.warnings)(&suite, control)?, Box::new(move |out| write(&suite, out)))
            }
            Method::Drawn(draw) => {
                let picture = Picture::of_answer(answer, options, control)?;
                (Vec::new(), Box::new(move |out| draw(&picture, out)))
            }
        };
        if !output.is_whole_answer() {
            warnings.extend(notes::warnings(answer));
        }
        Self { file_name, warnings, tests: answer.test_case_count(), body }.past_refusal(output, control)
    }

    /// A format that may refuse a model is written to memory first, so that the refusal comes before any byte.
    fn past_refusal(self, output: Output, control: &Control) -> Result<Self> {
        if !output.definition().may_refuse {
            return Ok(self);
        }
        let mut bytes = Vec::new();
        writer::ahead(control, &mut bytes, &self.body)?;
        Ok(Self { body: Box::new(move |out| out.bytes(&bytes)), ..self })
    }

    /// A count of requirements, as JSON or text.
    pub(crate) fn lower_bound(bound: &'a LowerBound, output: Output) -> Self {
        Self::report(bound, output, output.file_name(None, "lower-bound"), [json::lower_bound, text::lower_bound])
    }

    /// A scored suite, as JSON, text or a picture.
    pub(crate) fn coverage(coverage: &'a Coverage, output: Output, control: &Control) -> Result<Self> {
        let file_name = output.file_name(Some(&coverage.checked.model), "coverage");
        let Method::Drawn(draw) = output.definition().method else {
            return Ok(Self::report(coverage, output, file_name, [json::coverage, text::coverage]));
        };
        let picture = Picture::of_coverage(coverage, control)?;
        let body: Body = Box::new(move |out| draw(&picture, out));
        Self { file_name, warnings: coverage.warnings().to_vec(), tests: 0, body }.past_refusal(output, control)
    }

    /// The criteria side by side, as JSON or text.
    pub(crate) fn comparison(comparison: &'a Comparison, output: Output) -> Self {
        Self::report(comparison, output, output.file_name(None, "comparison"), [json::comparison, text::comparison])
    }

    /// A model as it was read, as JSON, text or a picture. It need not have a source or a test path.
    pub(crate) fn graph(checked: &'a CheckedModel, output: Output, control: &Control) -> Result<Self> {
        let file_name = output.file_name(Some(&checked.model), "graph");
        let Method::Drawn(draw) = output.definition().method else {
            return Ok(Self::report(checked, output, file_name, [json::graph, text::graph]));
        };
        let body: Body = Box::new(move |out| draw(&Picture::of_graph(checked), out));
        Self { file_name, warnings: notes::graph_warnings(checked), tests: 0, body }.past_refusal(output, control)
    }

    fn report<T>(report: &'a T, output: Output, file_name: String, [as_json, as_text]: [Write<T>; 2]) -> Self {
        let write = if output == Output::Json { as_json } else { as_text };
        Self { file_name, warnings: Vec::new(), tests: 0, body: Box::new(move |out| write(report, out)) }
    }

    /// A name to save it under. It holds only letters and digits, of any script, and `-`, `_` and `.`.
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
