//! Reads one table, or several that are one machine, into a model.

use super::delimited::NOT_A_ROW;
use super::grid::{Fault, Grid};
use super::layout::Layout;
use super::transitions::Transitions;
use super::{list, start};
use crate::api::WarningCode;
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::words::quoted;

const LEGEND: Note = Note {
    code: WarningCode::IgnoredTable,
    message: "Cells that stand apart from the table were left out as a legend, from {} on. If they belong to it, remove \
              the empty row or column between.",
};
const NO_VALUE: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Cells that have no value were read as blank: {}. Mend their formulas in a spreadsheet program, and save \
              the file there.",
};

pub(super) fn read(builder: &mut ModelBuilder, tables: &[(&Layout, &Grid)]) -> Result<()> {
    let lists = tables
        .iter()
        .filter_map(|&(layout, grid)| if let Layout::List(list) = layout { Some((list, grid)) } else { None });
    let states = list::states(&lists.collect::<Vec<_>>());
    let mut transitions = Transitions::default();
    transitions.add_ends(&states);
    for &(layout, grid) in tables {
        check_faults(builder, layout, grid)?;
        for title in grid.rows(0).take(layout.top()) {
            title.note(builder, NOT_A_ROW);
        }
        for (at, column, text) in &grid.legends {
            grid.spot(*at, *column).note(builder, LEGEND, || quoted(text));
        }
        match layout {
            Layout::List(list) => list.read(builder, grid, &states, &mut transitions)?,
            Layout::Matrix(matrix) => matrix.read(builder, grid, &mut transitions)?,
        }
    }
    transitions.finish(builder)?;
    // The order of bare edges, which programs write, says nothing.
    let is_bare = |layout: &Layout| matches!(layout, Layout::List(list) if !list.is_plural());
    if builder.model.edges.iter().any(|edge| edge.label.is_some()) || !tables.iter().all(|(layout, _)| is_bare(layout))
    {
        start::assume(builder)?;
    }
    Ok(())
}

/// Refuses a cell without a value where it decides an edge, and warns of the others.
fn check_faults(builder: &mut ModelBuilder, layout: &Layout, grid: &Grid) -> Result<()> {
    let (top, bottom) = (grid.row(layout.top()), grid.row(grid.height() - 1));
    let legend_below = grid.legends.iter().map(|&(at, ..)| at).find(|&at| at > bottom.at).unwrap_or(usize::MAX);
    for fault in &grid.faults {
        builder.control.check()?;
        // A header may be that of any column, if it is in or next to the others.
        let is_header = fault.at == top.at
            && (top.first_column().saturating_sub(1)..=top.last_column() + 1).contains(&fault.column);
        if is_header || ((top.at..legend_below).contains(&fault.at) && layout.decides_edges(fault.column)) {
            return Err(refusal(builder, grid, fault));
        }
        let shown = || fault.error.as_deref().map_or("a formula with no saved result".to_owned(), quoted);
        grid.spot(fault.at, fault.column).note(builder, NO_VALUE, shown);
    }
    Ok(())
}

pub(super) fn refusal(builder: &ModelBuilder, grid: &Grid, fault: &Fault) -> Error {
    let detail = match &fault.error {
        Some(error) => format!(
            "This cell shows the error {}, so an edge is not known. Mend its formula, or type its value.",
            quoted(error)
        ),
        None => {
            "This cell has a formula with no saved result, so an edge is not known. Open the workbook in a spreadsheet \
                 program and save it, or type the value."
                .to_owned()
        }
    };
    grid.spot(fault.at, fault.column).syntax(builder, detail)
}
