//! The rows of a CSV file one at a time, for a table that is too long to hold as a grid.

use std::ops::ControlFlow;

use csv::StringRecord;

use super::LONGEST_ROW;
use super::delimited::{OPEN_QUOTE, next_record, open_quote, reader};
use super::grid::cell_start;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::import::text::{position, syntax};

/// A header is looked for in this many columns, and a sheet's further ones are not read.
pub(in crate::import) const MOST_COLUMNS: usize = 500;

/// Shows `visit` each row with the byte where it starts, until that says to stop.
pub(in crate::import) fn each_row(
    text: &str,
    separator: u8,
    control: &Control,
    mut visit: impl FnMut(usize, &StringRecord) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let (mut reader, mut record) = (reader(text, separator), StringRecord::new());
    while let Some((start, end)) = next_record(&mut reader, text, &mut record) {
        control.check()?;
        if end - start > LONGEST_ROW {
            let (line, column) = position(text, start);
            let detail =
                "This row is longer than the limit of 1 MiB. Close its quotes, or put each row on a line of its own.";
            return Err(Error::too_large(detail).at_line(line, column));
        }
        // Under the wrong separator every row is one cell, and its quotes mean nothing.
        if record.len() > 1 || text[start..end].contains(char::from(separator)) {
            let open = record.as_slice().contains('\n').then(|| open_quote(&record, &text[start..end]));
            if let Some(column) = open.flatten() {
                return Err(syntax(text, cell_start(text, start, separator, column), OPEN_QUOTE));
            }
        }
        if visit(start, &record)?.is_break() {
            break;
        }
    }
    Ok(())
}
