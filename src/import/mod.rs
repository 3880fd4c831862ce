//! Reads a file as it comes: decodes it, detects its format, and makes a request of it.
//!
//! Each reader fills a [`ModelBuilder`], which holds it to the limits and collects its warnings. docs/formats.md says how
//! each format maps to a graph.

mod bpmn;
mod builder;
mod chart;
mod choose;
mod conditions;
mod cursor;
mod decode;
mod detect;
mod dot;
mod drawio;
mod edge_list;
mod ends;
mod engine;
mod evidence;
mod fences;
mod file;
mod format;
mod graphml;
mod javascript;
pub(crate) mod json;
mod markup;
mod mermaid;
mod net;
mod notes;
mod plantuml;
pub(crate) mod runs;
mod scene;
mod scxml;
mod several;
mod signs;
mod similar;
mod spellings;
mod table;
mod text;
mod unsupported;
mod walker;
mod xlsx;
mod xml;
mod xstate;

use crate::api::{IndexedModel, PathSpec, Request, Warning, WarningCode};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::limits::Limits;
use builder::ModelBuilder;
use file::OpenFile;
pub(crate) use file::{File, ReadOptions};
pub use format::Format;
pub use runs::{read_log, read_results};
use several::Several;
use spellings::Spellings;

/// Reads a request or a model file, in any common encoding.
///
/// The format is detected unless `format` gives it. `name` picks one graph where the file holds several, and
/// otherwise names the model. A model file gives a request with every option at its default, and what the reader
/// dropped or assumed opens the answer's warnings.
///
/// ```
/// use testpaths::{Control, Limits};
///
/// let file = b"digraph { start -> {left right} -> end }";
/// let request = testpaths::read(file, None, None, &Limits::default(), &Control::new())?;
/// assert_eq!(request.graph.edges.len(), 4);
/// # Ok::<(), testpaths::Error>(())
/// ```
pub fn read(
    body: &[u8],
    format: Option<Format>,
    name: Option<&str>,
    limits: &Limits,
    control: &Control,
) -> Result<Request> {
    let options = ReadOptions { format, name, ..ReadOptions::default() };
    let mut request = read_files(&[File { name: None, bytes: body }], options, &[], limits, control)?.into_request();
    runs::read_in_graph(&mut request, limits, control).map(|()| request)
}

/// What a file holds.
#[allow(clippy::large_enum_variant, reason = "a request has one, which is moved once")]
pub(crate) enum Read {
    /// Our own JSON, whose graph is checked later, so that its faults get a pointer.
    Request(Request),
    Model(IndexedModel),
}

impl Read {
    fn into_request(self) -> Request {
        match self {
            Self::Request(request) => request,
            Self::Model(model) => Request::from(model.into_model()),
        }
    }

    fn name_and_warnings(&mut self) -> (&mut Option<String>, &mut Vec<Warning>) {
        match self {
            Self::Request(Request { graph, .. }) => (&mut graph.name, &mut graph.warnings),
            Self::Model(model) => (&mut model.name, &mut model.warnings),
        }
    }
}

/// Reads one or more files as one model. The graph of a concurrent one gets the runs of `saved_tests` too.
pub(crate) fn read_files(
    files: &[File],
    options: ReadOptions,
    saved_tests: &[PathSpec],
    limits: &Limits,
    control: &Control,
) -> Result<Read> {
    let read = || match files {
        [] => Err(Error::invalid("No file was sent. Send a request in JSON, or a model file.")),
        [file] => read_one(&file.open(options, limits, control)?, options, saved_tests, limits, control),
        _ => match several::read(files, options, limits, control)? {
            Several::Joined(mut model) => {
                model.warnings.extend(options.columns.map(|_| unused_columns()));
                Ok(Read::Model(*model))
            }
            Several::Picked(file, warning) => {
                let mut read = read_one(&file, ReadOptions { name: None, ..options }, saved_tests, limits, control)?;
                read.name_and_warnings().1.insert(0, *warning);
                Ok(read)
            }
        },
    };
    read().map_err(Format::name_all_in)
}

fn read_one(
    file: &OpenFile,
    options: ReadOptions,
    saved_tests: &[PathSpec],
    limits: &Limits,
    control: &Control,
) -> Result<Read> {
    let (text, format) = (&*file.text, file.format);
    let ReadOptions { name, mut columns, .. } = options;
    let (mut read, unused_name) = if format == Format::Json {
        (Read::Request(json::read(text, limits, control)?), name)
    } else {
        let definition = format.definition();
        let text = if definition.has_typed_names {
            Spellings::of([text].into_iter(), control)?.unify(text)
        } else {
            text.into()
        };
        let mut builder = ModelBuilder::new(&text, name, limits, control);
        (builder.saved_tests, builder.columns) = (saved_tests, columns);
        builder.wants_scene = options.wants_scene;
        builder.is_format_guessed =
            options.format.is_none() && columns.is_none() && !options.names_nodes && !text.is_empty();
        (definition.read)(&mut builder, file.bytes, file.stem())?;
        if definition.has_typed_names {
            similar::warn(&mut builder)?;
        }
        ends::assume(&mut builder)?;
        columns = columns.filter(|_| builder.columns.is_some());
        let is_name_used = builder.take_wanted().is_none();
        (Read::Model(builder.finish()?), name.filter(|_| !is_name_used))
    };
    let (own_name, warnings) = read.name_and_warnings();
    match (&own_name, unused_name) {
        (None, _) => *own_name = unused_name.or(file.stem()).map(str::to_owned),
        (Some(own), Some(name)) if own != name => warnings.insert(0, builder::unused_name(name)),
        (Some(_), _) => {}
    }
    warnings.splice(..0, file.guess.clone().into_iter().chain(columns.map(|_| unused_columns())));
    Ok(read)
}

fn unused_columns() -> Warning {
    Warning::new(
        WarningCode::OptionIgnored,
        "`columns` has no effect, since no table was read. Leave it out.".to_owned(),
    )
}
