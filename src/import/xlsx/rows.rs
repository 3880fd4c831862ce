//! The rows of a workbook's sheets one at a time, for a table that is too long to hold as a grid.

use std::io::Cursor;
use std::ops::ControlFlow;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use csv::StringRecord;

use super::{damaged, open, sheet};
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::table::MOST_COLUMNS;

pub(in crate::import) struct Sheets<'a>(Xlsx<Cursor<&'a [u8]>>);

impl<'a> Sheets<'a> {
    pub fn open(builder: &ModelBuilder, bytes: &'a [u8]) -> Result<Self> {
        open(builder, bytes).map(Self)
    }

    /// The names of the sheets that are not hidden.
    pub fn shown(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        let shown = sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
        shown.map(|sheet| sheet.name.clone()).collect()
    }

    /// Shows `visit` each row with its number from 0, until that says to stop. A date is given in full, however it is shown.
    pub fn each_row(
        &mut self,
        name: &str,
        builder: &mut ModelBuilder,
        mut visit: impl FnMut(&mut ModelBuilder, usize, &StringRecord) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut reader = self.0.worksheet_cells_reader(name).map_err(damaged)?;
        let (mut cells, mut number) = (StringRecord::new(), 0);
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let (row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
            if row != number || column < cells.len() {
                if visit(builder, number, &cells)?.is_break() {
                    return Ok(());
                }
                cells.clear();
                number = row;
            }
            let text = match cell.get_value() {
                DataRef::DateTime(time) if (1.0..2e6).contains(&time.as_f64()) => {
                    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
                }
                DataRef::DateTime(time) => time.as_f64().to_string(),
                other => sheet::text(other, None, false),
            };
            // One shared string may fill any number of cells.
            builder.spend(text.len())?;
            if column < MOST_COLUMNS && !text.is_empty() {
                (cells.len()..column).for_each(|_| cells.push_field(""));
                cells.push_field(&text);
            }
        }
        visit(builder, number, &cells).map(drop)
    }
}
