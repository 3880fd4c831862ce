//! Reads what really ran: a log of events, and the results of a test run. See docs/runs.md.

mod columns;
mod junit;
mod log;
mod rows;
mod sheet;
mod times;

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::decode::decode;
use super::xlsx::is_workbook;
use crate::api::{Key, Log, Request, Results, Warning};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::limits::Limits;
use crate::words::grouped;

/// The most results in all reports.
const MOST_RESULTS: usize = 1_000_000;

/// Reads a log of events, in CSV or as a workbook, and gives it to the request as its `log`. The request's `log_columns`
/// and `log_dates` say how, and a column that has the name of an input of its graph gives that input's values.
///
/// ```
/// use testpaths::{Control, Limits};
///
/// let (limits, control) = (Limits::default(), Control::new());
/// let mut request = testpaths::read(b"from,event,to\nnew,pay,paid\nnew,cancel,void", None, None, &limits, &control)?;
/// testpaths::read_log(b"case,event\nA-1,pay\nA-2,pay", &mut request, &limits, &control)?;
/// assert_eq!(testpaths::coverage(request, &limits, &control)?.summary().percent, 50.0);
/// # Ok::<(), testpaths::Error>(())
/// ```
pub fn read_log(file: &[u8], request: &mut Request, limits: &Limits, control: &Control) -> Result<()> {
    request.log = Some(Log { files: vec![file.into()], ..Log::empty() });
    read_in_graph(request, limits, control)
}

/// Reads JUnit XML, or an exported workbook with its results filled in, and gives it to the request as its `results`.
pub fn read_results(file: &[u8], request: &mut Request, limits: &Limits, control: &Control) -> Result<()> {
    request.results = Some(Results { files: vec![file.into()], ..Results::default() });
    read_in_graph(request, limits, control)
}

/// Reads the files of a request that holds its own graph.
pub(super) fn read_in_graph(request: &mut Request, limits: &Limits, control: &Control) -> Result<()> {
    let guards = Vec::from_iter(request.graph.edges.iter().filter_map(|edge| edge.guard.clone()));
    read_log_files(request, guards.iter().map(String::as_str), limits, control)?;
    read_results_files(request, limits, control)
}

/// Reads the files of the request's `log`, if it has any. The model's `guards` tell which further columns matter.
pub(crate) fn read_log_files<'a>(
    request: &mut Request,
    guards: impl Iterator<Item = &'a str>,
    limits: &Limits,
    control: &Control,
) -> Result<()> {
    let Some(unread) = request.log.take_if(|log| !log.files.is_empty()) else { return Ok(()) };
    let is_in_name = |letter: char| letter.is_alphanumeric() || "_.$".contains(letter);
    let words: HashSet<&str> = guards.flat_map(|guard| guard.split(move |letter| !is_in_name(letter))).collect();
    let wanted = columns::Wanted::new(request.log_columns.as_deref().unwrap_or_default(), &words)?;
    let (mut reader, mut warnings) = (log::Reader::new(&wanted, request.log_dates), Vec::new());
    each_file("log", &unread.files, &mut warnings, |file| reader.read(file, limits, control))?;
    drop(unread);
    request.log = Some(Log { warnings, ..reader.finish(control).map_err(|error| within("`log`", &error))? });
    Ok(())
}

/// The same for its `results`.
pub(crate) fn read_results_files(request: &mut Request, limits: &Limits, control: &Control) -> Result<()> {
    let Some(unread) = request.results.take_if(|results| !results.files.is_empty()) else { return Ok(()) };
    let (mut reported, mut warnings) = (Vec::new(), Vec::new());
    each_file("results", &unread.files, &mut warnings, |file| match file {
        Content::Text(text) if text.trim_start().starts_with('<') => junit::read(text, &mut reported, limits, control),
        table => sheet::read(table, &mut reported, limits, control),
    })?;
    request.results =
        Some(Results { files: Vec::new(), reported, warnings, numbering: Some(crate::export::locate_steps) });
    Ok(())
}

#[derive(Clone, Copy)]
enum Content<'a> {
    Text(&'a str),
    Workbook(&'a [u8]),
}

/// Decodes each file of an option for `read`, and says in its faults and its warnings which file they are about.
fn each_file(
    option: &str,
    files: &[Arc<[u8]>],
    warnings: &mut Vec<Warning>,
    mut read: impl FnMut(Content) -> Result<Vec<Warning>>,
) -> Result<()> {
    for (number, file) in (1..).zip(files) {
        let name = if files.len() == 1 { format!("`{option}`") } else { format!("file {number} of `{option}`") };
        let found = unpacked(file).and_then(|bytes| {
            if is_workbook(&bytes) {
                return read(Content::Workbook(&bytes));
            }
            let (text, guess) = decode(&bytes)?;
            Ok(guess.into_iter().chain(read(Content::Text(&text))?).collect())
        });
        // A line in this file is no place in the model, so it is only told.
        warnings.extend(found.map_err(|error| within(&name, &error))?.into_iter().map(|warning| Warning {
            message: format!("In {name}: {}", warning.placed_message()),
            line: None,
            column: None,
            ..warning.at(format!("/{option}"))
        }));
    }
    Ok(())
}

fn within(name: &str, error: &Error) -> Error {
    Error::new(error.code(), format!("In {name}: {error}")).with_choices(error.choices().to_vec())
}

/// The bytes of a `data:` URL in base64, by which JSON carries a workbook. Any other file stays as it is.
fn unpacked(file: &[u8]) -> Result<Cow<'_, [u8]>> {
    let comma = file.iter().take(200).position(|&byte| byte == b',');
    let Some(comma) = comma.filter(|&comma| file.starts_with(b"data:") && file[..comma].ends_with(b";base64")) else {
        return Ok(file.into());
    };
    STANDARD.decode(file[comma + 1..].trim_ascii()).map(Cow::Owned).map_err(|_| {
        Error::new(ErrorCode::Syntax, "This `data:` URL is not in base64. Encode the file again, on one line.")
    })
}

/// The first few words of `name` that have the form of a key, as in `test_T7K3M9QX2AB`.
fn keys_in(name: &str) -> impl Iterator<Item = Key> {
    let words = name.split(|letter: char| !letter.is_ascii_uppercase() && !letter.is_ascii_digit());
    words.filter(|word| word.starts_with('T') && word.len() == 11).filter_map(|word| word.parse().ok()).take(4)
}

fn room_for_results(count: usize) -> Result<()> {
    if count < MOST_RESULTS {
        return Ok(());
    }
    Err(Error::too_large(format!("There are over {} results. Score the suite in parts.", grouped(MOST_RESULTS as u64))))
}
