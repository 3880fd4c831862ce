//! An Excel workbook: a sheet of steps, a matrix of tags against tests, and notes.
//!
//! A workbook is a zip file that is made whole in memory, so its size is limited. Every label is written as a string,
//! which Excel never runs as a formula.

use std::collections::BTreeMap;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet};

use super::cases::{self, Case, Suite};
use super::wording::{self, Wording};
use super::writer::{WriteResult, Writer};
use super::{csv, escape, notes};
use crate::error::{Error, Result};
use crate::words::{grouped, quoted};

/// A step fills about six cells, so this is some 50,000 steps: more than anyone reads, in about 100 MB of memory.
const MOST_CELLS: usize = 300_000;
const MOST_TEXT_BYTES: usize = 16_000_000;

/// Excel's own limits.
const LONGEST_CELL: usize = 32_767;
const MOST_COLUMNS: usize = 16_384;

const LONGEST_TITLE: usize = 120;

/// The widths, in characters, of [`csv::COLUMNS`] and the title.
const WIDTHS: [u16; 10] = [7, 7, 24, 40, 20, 40, 15, 10, 24, 60];

/// The columns of the matrix before the first test.
const TAG_COLUMNS: [&str; 2] = ["Tag", "Tests"];

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let (answer, mut cells) = (suite.answer, Cells::default());
    // The matrix has a row for each tag of the model, even one that no test has, and a column for each test.
    let tags = cases::all_tags(&answer.checked).filter(|tag| !tag.trim().is_empty());
    let mut tests_by_tag: BTreeMap<&str, Vec<u16>> = tags.map(|tag| (tag, Vec::new())).collect();
    let (tests, most) = (answer.test_case_count(), (MOST_COLUMNS - TAG_COLUMNS.len()) as u64);
    if !tests_by_tag.is_empty() && tests > most {
        let (tests, most) = (grouped(tests), grouped(most));
        return Err(refusal(format!("it has {tests} tests, and the matrix of tags has columns for {most}")).into());
    }

    let mut steps = cells.sheet("Steps", csv::COLUMNS.into_iter().chain(["Title"]).zip(WIDTHS))?;
    let (mut row, mut keys) = (0, Vec::new());
    suite.write_each(out, Some(LONGEST_TITLE), |_, case| {
        for &tag in &case.tags {
            cells.spend(0)?;
            tests_by_tag.get_mut(tag).into_iter().for_each(|tests| tests.push(keys.len() as u16));
        }
        keys.extend((!tests_by_tag.is_empty()).then(|| case.key.to_string()));
        cells.text(&mut steps, row + 1, 8, &escape::brief(&case.tags.join(", "), LONGEST_CELL))?;
        cells.text(&mut steps, row + 1, 9, case.title)?;
        Ok(write_steps(&suite.wording, case, &mut steps, &mut row, &mut cells)?)
    })?;
    steps.autofilter(0, 0, row, WIDTHS.len() as u16 - 1).map_err(refusal)?;

    let mut about = cells.sheet("Notes", [(notes::suite_name(answer).as_str(), 120)].into_iter())?;
    for (row, line) in (1..).zip(notes::all(answer)) {
        cells.text(&mut about, row, 0, &escape::brief(&line, LONGEST_CELL))?;
    }

    let mut workbook = Workbook::new();
    // The default is the time of day, and the same request must give the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1).map_err(refusal)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    for sheet in [steps, matrix(&tests_by_tag, &keys, &mut cells)?, about] {
        workbook.push_worksheet(sheet);
    }
    out.bytes(&workbook.save_to_buffer().map_err(refusal)?)
}

/// Writes a test's rows below `row`, and moves that to the last of them.
fn write_steps(wording: &Wording, case: &Case, sheet: &mut Worksheet, row: &mut u32, cells: &mut Cells) -> Result<()> {
    let (checked, key) = (wording.checked, case.key.to_string());
    let mut write_row = |number: usize, texts: [&str; 4]| -> Result<()> {
        *row += 1;
        cells.number(sheet, *row, 0, case.number)?;
        cells.number(sheet, *row, 1, number)?;
        for (column, text) in (2..).zip(texts.into_iter().chain([&key, case.status().unwrap_or_default()])) {
            cells.text(sheet, *row, column, text)?;
        }
        Ok(())
    };
    if case.steps.is_empty() {
        let state = wording::state(checked, case.start);
        write_row(1, [&state, cases::START, "", &state])?;
    }
    for (index, &edge) in case.steps.iter().enumerate() {
        let (from, step) = (wording::state(checked, checked.graph.edge(edge).from), wording.step(edge));
        let expected = step.expected().map_or_else(|| wording::state(checked, step.node), Into::into);
        write_row(index + 1, [&from, &step.action(), step.guard.unwrap_or_default(), &expected])?;
    }
    Ok(())
}

fn matrix(tests_by_tag: &BTreeMap<&str, Vec<u16>>, keys: &[String], cells: &mut Cells) -> Result<Worksheet> {
    let columns = TAG_COLUMNS.into_iter().zip([30, 7]).chain(keys.iter().map(|key| (key.as_str(), 15)));
    let mut sheet = cells.sheet("Tags", columns)?;
    sheet.set_freeze_panes(1, 1).map_err(refusal)?;
    for (row, (tag, tests)) in (1..).zip(tests_by_tag) {
        cells.text(&mut sheet, row, 0, tag)?;
        cells.number(&mut sheet, row, 1, tests.len())?;
        for test in tests {
            // These cells were counted when their tests were added.
            sheet.write_string(row, TAG_COLUMNS.len() as u16 + test, "x").map_err(refusal)?;
        }
    }
    Ok(sheet)
}

/// Fills cells, and refuses before they take too much memory.
#[derive(Default)]
struct Cells {
    count: usize,
    text_bytes: usize,
}

impl Cells {
    /// A sheet with a row of headings that stays in sight. Each heading comes with its column's width.
    fn sheet<'h>(&mut self, name: &str, columns: impl Iterator<Item = (&'h str, u16)>) -> Result<Worksheet> {
        let mut sheet = Worksheet::new();
        sheet.set_name(name).and_then(|sheet| sheet.set_freeze_panes(1, 0)).map_err(refusal)?;
        let (bold, wrapped) = (Format::new().set_bold(), Format::new().set_text_wrap().set_align(FormatAlign::Top));
        for (column, (heading, width)) in (0..).zip(columns) {
            self.spend(heading.len())?;
            sheet.set_column_width(column, width).map_err(refusal)?;
            sheet.set_column_format(column, &wrapped).map_err(refusal)?;
            sheet.write_string_with_format(0, column, heading, &bold).map_err(refusal)?;
        }
        Ok(sheet)
    }

    fn text(&mut self, sheet: &mut Worksheet, row: u32, column: u16, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        if escape::width(text) > LONGEST_CELL {
            let most = grouped(LONGEST_CELL as u64);
            return Err(Error::too_large(format!(
                "The text {} is over {most} characters, the most that Excel holds in a cell. Shorten it, or use \
                 `output=csv`.",
                quoted(text),
            )));
        }
        self.spend(text.len())?;
        sheet.write_string(row, column, escape::lines(text)).map(drop).map_err(refusal)
    }

    fn number(&mut self, sheet: &mut Worksheet, row: u32, column: u16, number: usize) -> Result<()> {
        self.spend(0)?;
        sheet.write_number(row, column, number as f64).map(drop).map_err(refusal)
    }

    /// Counts one more cell.
    fn spend(&mut self, text_bytes: usize) -> Result<()> {
        self.count += 1;
        self.text_bytes += text_bytes;
        if self.count > MOST_CELLS {
            return Err(refusal(format!("it fills over {} cells", grouped(MOST_CELLS as u64))));
        }
        if self.text_bytes > MOST_TEXT_BYTES {
            return Err(refusal(format!("its cells hold over {} MB of text", MOST_TEXT_BYTES / 1_000_000)));
        }
        Ok(())
    }
}

/// `cause` is a clause of ours, or an error of the workbook library.
fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::too_large(format!(
        "The suite does not fit in a workbook: {cause}. Use `output=csv`, which has no limit, or ask for a smaller suite."
    ))
}
