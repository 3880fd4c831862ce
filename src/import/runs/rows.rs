//! Finds the header of a table in CSV or in a workbook, and reads the rows below it one at a time.
//!
//! A log may have millions of rows, so unlike a state table it is never held as a grid.

use std::ops::ControlFlow;

use csv::StringRecord;

use super::Content;
use crate::api::WarningCode;
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::table::{MOST_TITLE_ROWS, SEPARATORS, each_row};
use crate::import::xlsx::Sheets;
use crate::words::{quoted, some_of};

const OTHER_SHEET: Note = Note {
    code: WarningCode::IgnoredTable,
    message: "Only the first sheet that has the columns was read, and not: {}. Give each further sheet as a file of its own.",
};

/// What reads a table.
pub(super) trait Table {
    type Columns;

    /// The columns, if these cells head the table, and whether they are its first row already.
    fn columns(&self, cells: &StringRecord) -> Option<(Self::Columns, bool)>;

    /// Reads a row, and may have something to say of it.
    fn row(&mut self, columns: &Self::Columns, cells: &StringRecord) -> Result<Option<Note>>;

    /// The cause and the way out, where no row heads the table.
    fn no_header(&self) -> String;
}

/// A trimmed cell. A quote after a space, as in `a, "b"`, is still a quote to the person who typed it.
pub(super) fn cell(cells: &StringRecord, column: usize) -> &str {
    let cell = cells.get(column).unwrap_or_default();
    cell.strip_prefix(" \"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).trim()
}

/// `builder` has the file's text, and collects the warnings.
pub(super) fn read(file: Content, table: &mut impl Table, builder: &mut ModelBuilder) -> Result<()> {
    // The row that is likeliest to have been meant as the header.
    let mut widest = StringRecord::new();
    match file {
        Content::Text(text) => {
            for separator in SEPARATORS {
                let mut reader = Rows::new(table, &mut widest);
                each_row(text, separator, builder.control, |at, cells| {
                    let (note, flow) = reader.take(cells).map_err(|error| builder.place(error, at))?;
                    note.into_iter().for_each(|note| builder.note_line(note, at));
                    Ok(flow)
                })?;
                if reader.header.is_some() {
                    return Ok(());
                }
            }
        }
        Content::Workbook(bytes) => {
            let (mut sheets, mut is_read) = (Sheets::open(builder, bytes)?, false);
            for name in sheets.shown() {
                let mut reader = Rows::new(table, &mut widest);
                sheets.each_row(&name, builder, |builder, row, cells| {
                    if is_read && reader.table.columns(cells).is_some() {
                        builder.note(OTHER_SHEET, || quoted(&name));
                        return Ok(ControlFlow::Break(()));
                    }
                    let place =
                        |error: Error| error.with_advice(&format!("It is row {} of {}.", row + 1, quoted(&name)));
                    let (note, flow) = reader.take(cells).map_err(place)?;
                    note.into_iter().for_each(|note| builder.note(note, || format!("row {}", row + 1)));
                    Ok(flow)
                })?;
                is_read |= reader.header.is_some();
            }
            if is_read {
                return Ok(());
            }
        }
    }
    let headers = || widest.iter().map(str::trim).filter(|header| !header.is_empty());
    let found = match headers().next() {
        None => "The file is empty.".to_owned(),
        Some(_) => format!("The file has {}.", some_of(headers())),
    };
    let choices = headers().take(MOST_TITLE_ROWS).map(|header| header.chars().take(200).collect()).collect();
    Err(Error::invalid(format!("{} {found}", table.no_header())).with_choices(choices))
}

/// One try at a table: with one separator, or on one sheet.
struct Rows<'a, T: Table> {
    table: &'a mut T,
    widest: &'a mut StringRecord,
    /// The columns, and the row that names them.
    header: Option<(T::Columns, Option<StringRecord>)>,
    titles: usize,
}

impl<'a, T: Table> Rows<'a, T> {
    fn new(table: &'a mut T, widest: &'a mut StringRecord) -> Self {
        Self { table, widest, header: None, titles: 0 }
    }

    fn take(&mut self, cells: &StringRecord) -> Result<(Option<Note>, ControlFlow<()>)> {
        let filled = |cells: &StringRecord| cells.iter().filter(|cell| !cell.trim().is_empty()).count();
        if self.header.is_none() && filled(cells) > 0 {
            self.header =
                self.table.columns(cells).map(|(columns, is_row)| (columns, (!is_row).then(|| cells.clone())));
            self.titles += 1;
            if filled(cells) > filled(self.widest) {
                self.widest.clone_from(cells);
            }
        }
        let note = match &self.header {
            None if self.titles >= MOST_TITLE_ROWS => return Ok((None, ControlFlow::Break(()))),
            // Files that were joined have the header again.
            Some((columns, header)) if header.as_ref() != Some(cells) && !cells.as_slice().trim().is_empty() => {
                self.table.row(columns, cells)?
            }
            _ => None,
        };
        Ok((note, ControlFlow::Continue(())))
    }
}
