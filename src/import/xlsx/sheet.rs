//! One sheet's cells. They are read as a stream, so the extent that a sheet declares takes no memory.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;

use calamine::{DataRef, Dimensions, NumberFormat, Xlsx};

use super::{damaged, shown};
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::spellings::Spellings;
use crate::import::table::{Grid, Origin};

/// The filled cells, by row and column.
type Cells = BTreeMap<(u32, u32), String>;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheet's cells, if it has any. `is_uncalculated` says that the workbook asks to be calculated when it is opened.
pub(super) fn grid(
    builder: &mut ModelBuilder,
    workbook: &mut Workbook,
    name: &str,
    is_uncalculated: bool,
) -> Result<Option<Grid>> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let counts_from_1904 = workbook.has_1904_epoch();
    let mut grid = Grid::new(Origin::Sheet(name.to_owned()));
    let mut cells = Cells::new();
    // Libraries that write formulas without calculating them save no result, or save 0.
    let is_no_result = |value: &DataRef| *value == DataRef::Empty || (is_uncalculated && *value == DataRef::Float(0.0));
    let mut may_lack_results = false;
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
        let (value, (row, column)) = (cell.get_value(), cell.get_position());
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        let text = text(value, format, counts_from_1904);
        // One shared string may fill any number of cells.
        builder.spend(size_of::<String>() + text.len())?;
        may_lack_results |= is_no_result(value);
        if matches!(value, DataRef::Error(_)) {
            grid.push_fault(row as usize, column as usize, Some(&text));
        } else if !text.trim().is_empty() {
            cells.insert((row, column), text);
        }
    }
    drop(reader);
    if may_lack_results {
        // No one pass gives both a cell's format and its formula.
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            builder.control.check()?;
            if cell.formula.is_some() && is_no_result(&cell.value) {
                cells.remove(&cell.pos);
                grid.push_fault(cell.pos.0 as usize, cell.pos.1 as usize, None);
            }
        }
    }
    fill_merged(builder, &mut cells, &merged)?;

    let spellings = Spellings::of(cells.values().map(String::as_str), builder.control)?;
    for (&(row, column), text) in &cells {
        grid.push(builder, row as usize, column as usize, &spellings.unify(text))?;
    }
    Ok((!cells.is_empty() || !grid.faults.is_empty()).then_some(grid))
}

/// A cell's value as text. For a formula, it is the result that was saved.
pub(super) fn text(value: &DataRef, format: Option<&NumberFormat>, counts_from_1904: bool) -> String {
    match value {
        DataRef::SharedString(text) => text.replace("\r\n", "\n"),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.replace("\r\n", "\n"),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => shown::number(*number, format),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) => shown::date(time, format, counts_from_1904),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// Gives a merged cell's text to the cells that it covers. A row or a column with no text of its own is only there for
/// the looks, and stays empty. A title that is alone in its row stays one cell.
fn fill_merged(builder: &mut ModelBuilder, cells: &mut Cells, merged: &[Dimensions]) -> Result<()> {
    let rows: BTreeSet<u32> = cells.keys().map(|&(row, _)| row).collect();
    let columns: BTreeSet<u32> = cells.keys().map(|&(_, column)| column).collect();
    let mut fills = Vec::new();
    for &Dimensions { start, end } in merged {
        builder.control.check()?;
        let Some(text) = cells.get(&start) else { continue };
        let is_title = start.0 == end.0 && cells.range((start.0, 0)..=(start.0, u32::MAX)).nth(1).is_none();
        if is_title || start.0 > end.0 || start.1 > end.1 {
            continue;
        }
        for &row in rows.range(start.0..=end.0) {
            for &column in columns.range(start.1..=end.1) {
                builder.spend(2 * size_of::<String>() + text.len())?;
                fills.push(((row, column), text.clone()));
            }
        }
    }
    cells.extend(fills);
    Ok(())
}
