//! An Excel workbook: a sheet of steps, a matrix of tags against tests, and notes.
//!
//! A workbook is a zip file that is made whole in memory, so its size is limited. Every label is written as a string,
//! which Excel never runs as a formula.

use std::collections::BTreeMap;

use rust_xlsxwriter::{
    DataValidation, DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use super::cases::{self, Case, Suite};
use super::writer::{WriteResult, Writer};
use super::{escape, notes};
use crate::error::{Error, Result};
use crate::words::{grouped, quoted};

/// A step fills about six cells, so this is some 50,000 steps: more than anyone reads, in about 100 MB of memory.
const MOST_CELLS: usize = 300_000;
const MOST_TEXT_BYTES: usize = 16_000_000;

/// Excel's own limits.
const LONGEST_CELL: usize = 32_767;
const MOST_COLUMNS: usize = 16_384;

const LONGEST_TITLE: usize = 120;

/// The columns of the steps, each with its width in characters. The tester fills in `Result`.
const COLUMNS: [(&str, u16); 12] = [
    ("Test", 7),
    ("Step", 7),
    ("From", 20),
    ("Action", 38),
    ("Guard", 20),
    ("Data", 20),
    ("Expected", 34),
    ("Result", 12),
    ("Key", 15),
    ("Status", 10),
    ("Tags", 16),
    ("Title", 60),
];
const RESULT: u16 = 7;
/// It repeats the steps, so it is not printed.
const TITLE: u16 = 11;
const RESULTS: [&str; 3] = ["passed", "failed", "blocked"];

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

    let (mut steps, mut keys) = (StepSheet::new(&mut cells)?, Vec::new());
    suite.write_each(out, Some(LONGEST_TITLE), |_, case| {
        for &tag in &case.tags {
            cells.spend(0)?;
            tests_by_tag.get_mut(tag).into_iter().for_each(|tests| tests.push(keys.len() as u16));
        }
        keys.extend((!tests_by_tag.is_empty()).then(|| case.key.to_string()));
        Ok(steps.add(suite, case, &mut cells)?)
    })?;

    let mut about = cells.sheet("Notes", [(notes::suite_name(answer).as_str(), 120)].into_iter())?;
    for (row, line) in (1..).zip(suite.notes(out.control())?) {
        cells.text(&mut about, (row, 0), &escape::brief(&line, LONGEST_CELL), &wrapped())?;
    }

    let mut workbook = Workbook::new();
    // The default is the time of day, and the same request must give the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1).map_err(refusal)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    for sheet in [steps.finish().map_err(refusal)?, matrix(&tests_by_tag, &keys, &mut cells)?, about] {
        workbook.push_worksheet(sheet);
    }
    out.bytes(&workbook.save_to_buffer().map_err(refusal)?)
}

/// The sheet with a row for each step.
struct StepSheet {
    sheet: Worksheet,
    last_row: u32,
    is_used: [bool; COLUMNS.len()],
}

impl StepSheet {
    fn new(cells: &mut Cells) -> Result<Self> {
        Ok(Self { sheet: cells.sheet("Steps", COLUMNS.into_iter())?, last_row: 0, is_used: [false; COLUMNS.len()] })
    }

    /// A line above each test, and a shade on every other one, set the tests apart.
    fn add(&mut self, suite: &Suite, case: &Case, cells: &mut Cells) -> Result<()> {
        let later_row =
            if case.number.is_multiple_of(2) { wrapped().set_background_color("#EEF2F8") } else { wrapped() };
        let later_row = later_row.set_border(FormatBorder::Hair);
        let first_row = later_row.clone().set_border_top(FormatBorder::Medium);
        let (key, tags) = (case.key.to_string(), escape::brief(&case.tags.join(", "), LONGEST_CELL));
        for (number, step) in (1_u32..).zip(case.steps()) {
            let step = step.worded(&suite.manual);
            let (format, tags, title) =
                if number == 1 { (&first_row, &*tags, case.title) } else { (&later_row, "", "") };
            self.last_row += 1;
            for (column, number) in [(0, case.number as u32), (1, number)] {
                cells.spend(0)?;
                self.sheet.write_number_with_format(self.last_row, column, number, format).map_err(refusal)?;
            }
            let (guard, status) = (step.guard.as_deref().unwrap_or_default(), case.status().unwrap_or_default());
            let texts = [&*step.from, &step.action, guard, &step.data, &step.expected, "", &key, status, tags, title];
            for (column, text) in (2..).zip(texts) {
                self.is_used[usize::from(column)] |= !text.is_empty();
                cells.text(&mut self.sheet, (self.last_row, column), text, format)?;
            }
        }
        Ok(())
    }

    /// Columns that say nothing are hidden, which leaves more of the page to the others.
    fn finish(self) -> Result<Worksheet, XlsxError> {
        let Self { mut sheet, last_row, is_used } = self;
        if last_row > 0 {
            for column in (2..TITLE).filter(|&column| column != RESULT && !is_used[usize::from(column)]) {
                sheet.set_column_hidden(column)?;
            }
            let results = DataValidation::new().allow_list_strings(&RESULTS)?.show_error_message(false);
            sheet.add_data_validation(1, RESULT, last_row, RESULT, &results)?;
        }
        sheet.autofilter(0, 0, last_row, TITLE)?.set_print_area(0, 0, last_row, TITLE - 1)?;
        Ok(sheet)
    }
}

fn wrapped() -> Format {
    Format::new().set_text_wrap().set_align(FormatAlign::Top)
}

fn matrix(tests_by_tag: &BTreeMap<&str, Vec<u16>>, keys: &[String], cells: &mut Cells) -> Result<Worksheet> {
    let columns = TAG_COLUMNS.into_iter().zip([30, 7]).chain(keys.iter().map(|key| (key.as_str(), 15)));
    let mut sheet = cells.sheet("Tags", columns)?;
    sheet.set_freeze_panes(1, 1).map_err(refusal)?;
    for (row, (tag, tests)) in (1..).zip(tests_by_tag) {
        cells.text(&mut sheet, (row, 0), tag, &wrapped())?;
        cells.spend(0)?;
        sheet.write_number(row, 1, tests.len() as f64).map_err(refusal)?;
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
    /// A sheet with a row of headings that stays in sight, and that prints one landscape page wide. Each heading comes with its column's width.
    fn sheet<'h>(&mut self, name: &str, columns: impl Iterator<Item = (&'h str, u16)>) -> Result<Worksheet> {
        let mut sheet = Worksheet::new();
        sheet.set_name(name).and_then(|sheet| sheet.set_freeze_panes(1, 0)).map_err(refusal)?;
        sheet.set_landscape().set_print_fit_to_pages(1, 0).set_margins(0.4, 0.4, 0.5, 0.7, 0.3, 0.3);
        sheet.set_footer("&CPage &P of &N").set_repeat_rows(0, 0).map_err(refusal)?;
        let bold = Format::new().set_bold();
        for (column, (heading, width)) in (0..).zip(columns) {
            self.spend(heading.len())?;
            sheet.set_column_width(column, width).map_err(refusal)?;
            sheet.set_column_format(column, &wrapped()).map_err(refusal)?;
            sheet.write_string_with_format(0, column, heading, &bold).map_err(refusal)?;
        }
        Ok(sheet)
    }

    fn text(&mut self, sheet: &mut Worksheet, (row, column): (u32, u16), text: &str, format: &Format) -> Result<()> {
        if text.is_empty() {
            return sheet.write_blank(row, column, format).map(drop).map_err(refusal);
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
        sheet.write_string_with_format(row, column, escape::lines(text), format).map(drop).map_err(refusal)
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
