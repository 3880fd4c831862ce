//! The commands that work on a file: `solve`, `compare`, `lower-bound`, `coverage` and `graph`.

use std::fs;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ArgMatches;

use super::arguments::{DENY, FAIL_UNDER, FILE, UPDATE, parsed};
use super::failure::{Failure, tell};
use super::update::SavedAnswer;
use super::{preview, progress};
use crate::api::{CoverageSummary, Warning, WarningCode};
use crate::choice::Choice;
use crate::control::Control;
use crate::error::{Error, ErrorCode, Place, Result};
use crate::export::{Output, WriteError};
use crate::import;
use crate::operation::{File, Operation, Outcome};
use crate::options::{Options, Value, descriptions, in_option};
use crate::server::{Sizes, too_large};
use crate::words::{counted, grouped};

/// How many times `--max-body` the logs and results may have together. A million events with their times take about 60 MB.
const ROOM_FOR_RUNS: usize = 4;
/// A suite is far larger than its model, so a file of tests may have this many times `--max-body`.
const ROOM_FOR_TESTS: usize = 16;

pub(super) fn run(operation: Operation, matches: &ArgMatches) -> Result<(), Failure> {
    let sizes: Sizes = parsed(matches);
    let mut files = Files { max_size: sizes.max_body, input_is_read: false };
    let mut options = options(matches, &mut files)?;
    let models = || matches.get_many::<PathBuf>(FILE).into_iter().flatten();
    let update = matches.try_get_one::<PathBuf>(UPDATE).ok().flatten();
    let saved = update.map(|name| SavedAnswer::new(name, models())).transpose()?;
    if let Some(saved) = &saved {
        let previous = if saved.exists() { files.read_paths(saved.name, UPDATE)? } else { "[]".to_owned() };
        options.set("previous", &previous)?;
    }
    let denied = matches.get_many::<String>(DENY).into_iter().flatten().map(|code| WarningCode::typed(code.trim()));
    let denied = denied.collect::<Result<Vec<_>>>().map_err(|error| in_option(DENY, &error))?;
    let is_for_reading = options.files.output.is_none() && io::stdout().is_terminal();
    let output = operation.output(&mut options, Output::Text)?;
    if output == Output::Xlsx && io::stdout().is_terminal() {
        return Err(Error::invalid("A workbook is not text. Send it to a file, as in `> tests.xlsx`.").into());
    }
    let body = files.read_models(models())?;

    let has_several_cores = std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    let (control, started) = (Control::new().with_spare_core(move || has_several_cores), Instant::now());
    let outcome =
        progress::shown(&control, started, || operation.run(body, &options, &sizes.limits(), &control, |_| ()));
    let outcome = outcome.map_err(with_flag)?;
    if saved.is_some() && matches!(&outcome, Outcome::Answer(answer) if !answer.include.tests) {
        let detail = "The answer would be saved without its tests and their keys. Add `tests` to `include`.";
        return Err(in_option(UPDATE, &Error::invalid(detail)).into());
    }
    let export = progress::shown(&control, started, || outcome.export(output, &options.files, &control))?;
    for warning in export.warnings() {
        tell(&format!("warning[{}]: {}", warning.code, warning.placed_message()));
    }
    let preview = match &outcome {
        Outcome::Answer(answer) if is_for_reading && answer.is_long_by_default() => {
            Some(progress::shown(&control, started, || preview::of(answer, &export, &sizes.limits(), &control))?)
        }
        _ => None,
    };
    let write = || match &preview {
        Some(text) => io::stdout().write_all(text.as_bytes()).map_err(WriteError::Io),
        None => export.write(&control, &mut io::stdout().lock()),
    };
    // A bar would be drawn over an answer that goes to the same terminal.
    match if io::stdout().is_terminal() { write() } else { progress::shown(&control, started, write) } {
        // A reader such as `head` has all that it wants.
        Err(WriteError::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(WriteError::Io(error)) => return Err(Failure::System(format!("Cannot write the answer: {error}."))),
        Err(WriteError::Stopped(error)) => return Err(error.into()),
        Ok(()) => {}
    }
    let checked = check_warnings(&[&outcome.warnings(), export.warnings()].concat(), &denied);
    checked.map_err(|lines| match &saved {
        Some(saved) => Failure::Check(format!("{lines}\nNothing was saved to {:?}.", saved.name)),
        None => Failure::Check(lines),
    })?;
    // It comes last, so that after any failure the same command finds the same changes again.
    if let Some(saved) = &saved {
        let (name, json) = (saved.name, outcome.export(Output::Json, &options.files, &control)?);
        progress::shown(&control, started, || saved.replace(|file| json.write(&control, file))).map_err(|error| {
            Failure::System(format!("Cannot save the answer to {name:?}, which is as it was: {error}."))
        })?;
        if !saved.exists() {
            tell(&format!("There was no {name:?}, so all tests are new. They are saved there now."));
        }
    }
    match &outcome {
        Outcome::Coverage(coverage) => {
            check_percent(coverage.summary(), matches.get_one(FAIL_UNDER).copied().unwrap_or(0.0))
        }
        _ => Ok(()),
    }
}

fn options(matches: &ArgMatches, files: &mut Files) -> Result<Options> {
    let (mut options, mut room) = (Options::default(), files.max_size.saturating_mul(ROOM_FOR_RUNS));
    for option in descriptions() {
        for value in matches.get_many::<String>(option.name).into_iter().flatten() {
            if matches!(option.value, Value::Files) {
                let file = files.read(Path::new(value), room).map_err(|error| in_option(option.name, &error))?;
                room -= file.len();
                options.attach(option.name, &file);
            } else if matches!(option.value, Value::Paths) && !value.trim_start().starts_with(['[', '{']) {
                options.set(option.name, &files.read_paths(Path::new(value), option.name)?)?;
            } else {
                options.set(option.name, value)?;
            }
        }
    }
    Ok(options)
}

/// Errors name the fields of a request. This adds the flag that stands for one.
fn with_flag(error: Error) -> Error {
    let flag = match (error.code(), error.place()) {
        (ErrorCode::NoSource, _) => "--sources",
        (ErrorCode::SeveralGraphs, _) => "--name",
        (_, Some(Place::Pointer(pointer))) if pointer == "/tests" => "--tests",
        _ => return error,
    };
    error.with_advice(&format!("The flag is `{flag}`."))
}

fn check_warnings(warnings: &[Warning], denied: &[WarningCode]) -> Result<(), String> {
    // The warnings may have gone into a file, so each is said again.
    let found = denied.iter().filter_map(|&code| warnings.iter().find(|warning| warning.is(code)));
    let lines = Vec::from_iter(found.map(|warning| format!("denied[{}]: {}", warning.code, warning.placed_message())));
    if lines.is_empty() { Ok(()) } else { Err(lines.join("\n")) }
}

fn check_percent(summary: &CoverageSummary, least: f64) -> Result<(), Failure> {
    if summary.percent >= least {
        return Ok(());
    }
    if summary.covered + summary.missing == 0 {
        let count = counted(summary.infeasible, "requirement");
        return Err(Failure::Check(format!(
            "Coverage is 0%, under the {least}% that is asked for: no test can tour any of {count}."
        )));
    }
    Err(Failure::Check(format!(
        "Coverage is {}%, under the {least}% that is asked for: the suite misses {} of {}.",
        summary.percent,
        grouped(summary.missing),
        counted(summary.covered + summary.missing, "requirement"),
    )))
}

/// Reads the files that the arguments name, of which one may be `-`.
struct Files {
    max_size: usize,
    input_is_read: bool,
}

impl Files {
    /// The files of one model, which are held to the limit together.
    fn read_models<'a>(&mut self, paths: impl Iterator<Item = &'a PathBuf>) -> Result<Vec<File>> {
        let (mut files, mut size) = (Vec::new(), 0);
        for path in paths {
            let bytes = self.read(path, self.max_size)?;
            size += bytes.len();
            if size > self.max_size {
                return Err(too_large("The files have at least", size as u64, self.max_size));
            }
            files.push(File { name: (path != Path::new("-")).then(|| path.to_string_lossy().into_owned()), bytes });
        }
        Ok(files)
    }

    /// The text of a list of paths or of a saved answer, for this option.
    fn read_paths(&mut self, path: &Path, option: &str) -> Result<String> {
        let text = self
            .read(path, self.max_size.saturating_mul(ROOM_FOR_TESTS))
            .and_then(|bytes| import::json::text_of(&bytes));
        let text = text.map_err(|error| in_option(option, &error))?;
        if !["previous", UPDATE].contains(&option) || !text.trim().is_empty() {
            return Ok(text);
        }
        let detail = format!(
            "{path:?} is empty. A shell empties the file after `>` before the command can read it. Restore it from version \
             control, or delete it to start a new suite. Then use `--update` with no `>` to that file, which reads it and \
             saves the new answer there."
        );
        Err(in_option(option, &Error::new(ErrorCode::Syntax, detail)))
    }

    fn read(&mut self, path: &Path, max_size: usize) -> Result<Vec<u8>> {
        let (mut bytes, most) = (Vec::new(), (max_size as u64).saturating_add(1));
        let read = if path != Path::new("-") {
            fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
        } else if std::mem::replace(&mut self.input_is_read, true) {
            return Err(Error::invalid("Standard input is named twice. Give one of the two as a file."));
        } else {
            io::stdin().take(most).read_to_end(&mut bytes)
        };
        match read {
            Err(error) => Err(Error::invalid(format!("Cannot read {path:?}: {error}. Check the file's name."))),
            Ok(size) if size > max_size => {
                let size = path.metadata().map_or(0, |file| file.len()).max(most);
                Err(too_large(&format!("{path:?} has at least"), size, max_size))
            }
            Ok(_) => Ok(bytes),
        }
    }
}
