//! The column `Result` of an exported workbook, which a tester has filled in step by step.

use csv::StringRecord;
use indexmap::IndexMap;

use super::rows::{self, Table, cell};
use super::{Content, keys_in, room_for_results};
use crate::api::{FailedStep, Key, Reported, Verdict, Warning, WarningCode};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::table::fold;
use crate::import::xml::brief;
use crate::limits::Limits;
use crate::words::{counted, quoted};

/// What testers write, beside the three words that the workbook offers.
const WORDS: [(Verdict, &str); 3] = [
    (Verdict::Passed, "passed pass ok success successful ✓ ✔ ✅"),
    (Verdict::Failed, "failed fail nok ko failure error ✗ ✘ ❌"),
    (Verdict::NotRun, "blocked skipped skip untested todo n/a -"),
];

const NO_KEY: Note =
    Note { code: WarningCode::IgnoredLine, message: "Rows with a result and no test's key were left out: {}." };

struct Columns {
    key: usize,
    result: usize,
    step: Option<usize>,
}

/// What the rows of one test say. They may have been sorted.
#[derive(Default)]
struct Marks {
    /// The first step that failed, if the rows have numbers, and its cell.
    failed: Option<(Option<usize>, String)>,
    is_blocked: bool,
    /// The last step, and the last that passed.
    last: usize,
    last_passed: Option<usize>,
}

#[derive(Default)]
struct Sheet(IndexMap<Key, Marks>);

pub(super) fn read(
    file: Content,
    reported: &mut Vec<Reported>,
    limits: &Limits,
    control: &Control,
) -> Result<Vec<Warning>> {
    let text = if let Content::Text(text) = file { text } else { "" };
    let (mut sheet, mut builder) = (Sheet::default(), ModelBuilder::new(text, None, limits, control));
    rows::read(file, &mut sheet, &mut builder)?;
    let mut unfinished = Vec::new();
    for (key, Marks { failed, is_blocked, last, last_passed }) in sheet.0 {
        room_for_results(reported.len())?;
        let verdict = match last_passed.filter(|_| !is_blocked) {
            _ if failed.is_some() => Verdict::Failed,
            Some(passed) if passed == last => Verdict::Passed,
            passed => {
                unfinished.extend(passed.map(|_| key));
                Verdict::NotRun
            }
        };
        let (step, message) = failed.unzip();
        let step = step.flatten().map(FailedStep::Manual);
        reported.push(Reported { name: key.to_string(), keys: vec![key], verdict, step, message });
    }
    let unfinished = unfinished.first().map(|first| {
        let count = unfinished.len() as u64;
        let message = format!(
            "In {} some steps passed, and the last has no result, so they count as not run. The first is {first}. Mark the \
             last step of each test that ran to its end.",
            counted(count, "test"),
        );
        Warning::new(WarningCode::UnfinishedTest, message).with_count(count)
    });
    Ok(builder.finish()?.warnings.into_iter().chain(unfinished).collect())
}

impl Table for Sheet {
    type Columns = Columns;

    fn columns(&self, cells: &StringRecord) -> Option<(Columns, bool)> {
        let column = |name: &str| (0..cells.len()).find(|&column| fold(cell(cells, column)) == name);
        Some((Columns { key: column("key")?, result: column("result")?, step: column("step") }, false))
    }

    fn row(&mut self, columns: &Columns, cells: &StringRecord) -> Result<Option<Note>> {
        let result = cell(cells, columns.result);
        let Some(key) = keys_in(cell(cells, columns.key)).next() else {
            return Ok((!result.is_empty()).then_some(NO_KEY));
        };
        room_for_results(self.0.len())?;
        let step = columns.step.and_then(|column| cell(cells, column).split(['.', ',']).next()?.parse().ok());
        let marks = self.0.entry(key).or_default();
        marks.last = marks.last.max(step.unwrap_or(0));
        match verdict(result)? {
            Some(Verdict::Passed) => marks.last_passed = marks.last_passed.max(step.or(Some(0))),
            Some(Verdict::Failed) if marks.failed.as_ref().is_none_or(|(first, _)| step < *first) => {
                marks.failed = Some((step, brief(result)));
            }
            other => marks.is_blocked |= other == Some(Verdict::NotRun),
        }
        Ok(None)
    }

    fn no_header(&self) -> String {
        "This is no JUnit XML, and no row heads the columns `Key` and `Result`. Send a runner's report, or the workbook that \
         `output=xlsx` gives, with its results filled in."
            .to_owned()
    }
}

/// What a cell says by its first word, which a remark may follow.
fn verdict(result: &str) -> Result<Option<Verdict>> {
    let first =
        result.split([' ', ':', ',', '.', ';', '!', '(', '\n', '\u{FE0F}']).next().unwrap_or_default().to_lowercase();
    let found = WORDS.iter().find(|(_, words)| words.split(' ').any(|word| word == first));
    match found {
        Some(&(verdict, _)) => Ok(Some(verdict)),
        None if result.is_empty() => Ok(None),
        None if result.eq_ignore_ascii_case("not run") => Ok(Some(Verdict::NotRun)),
        None => {
            Err(Error::invalid(format!("The result {} is not known. Write passed, failed or blocked.", quoted(result))))
        }
    }
}
