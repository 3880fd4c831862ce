//! State tables as testers keep them, in CSV, TSV, Markdown or a workbook. See docs/formats/tables.md.
//!
//! A file's cells go into a [`Grid`], whose [`Layout`] is a list or a matrix. Either one hands its cells to `states`,
//! which says what they name, and to `transitions`, which makes the edges.

mod axes;
mod columns;
mod delimited;
mod grid;
mod guess;
mod headers;
mod layout;
mod list;
mod markdown;
mod marks;
mod matrix;
mod notation;
mod numbers;
mod priorities;
mod states;
mod transitions;

use super::builder::{ModelBuilder, Note};
use super::text::lines;
use crate::api::WarningCode;
use crate::error::{Error, ErrorCode, Result};
use crate::words::quoted;
use delimited::{NOT_A_ROW, SEPARATORS};
pub(super) use grid::{Grid, Origin};
use layout::Layout;

/// The longest row. It bounds the time and memory that one row can take.
const LONGEST_ROW: usize = 1 << 20;

const GUESSED: Note = Note {
    code: WarningCode::AssumedColumns,
    message: "No header that is known names the ends of an edge, so each row was read as an edge {}. To be sure, call \
              the columns `from`, `event` and `to`.",
};
const OTHER_TABLE: Note =
    Note { code: WarningCode::IgnoredTable, message: "Tables or sheets that show no transitions were left out: {}." };

/// One of the tables of a page, or a sheet of a workbook.
pub(super) struct Table {
    pub name: Option<String>,
    /// The byte where it starts.
    pub at: usize,
    pub grid: Grid,
}

impl Table {
    /// The most tables in a file. Each costs a search for its layout.
    pub const MOST: usize = 1000;
}

/// The separator of the table that `text` is or holds, if there is one.
pub(super) fn separator(text: &str) -> Option<u8> {
    if markdown::has_table(text) { Some(b'|') } else { delimited::separator(text) }
}

pub(super) fn read_csv(builder: &mut ModelBuilder) -> Result<()> {
    read_text(builder, &SEPARATORS)
}

pub(super) fn read_tsv(builder: &mut ModelBuilder) -> Result<()> {
    read_text(builder, b"\t")
}

fn read_text(builder: &mut ModelBuilder, separators: &[u8]) -> Result<()> {
    if let Some((at, _)) = lines(builder.text).find(|(_, line)| line.len() > LONGEST_ROW) {
        let detail = "This row is longer than the limit of 1 MiB. Put each edge on a line of its own.";
        return Err(builder.place(Error::too_large(detail), at));
    }
    if separators.contains(&b'|') && markdown::has_table(builder.text) {
        let tables = markdown::tables(builder)?;
        return read_one(builder, "tables", &tables);
    }
    let grid = delimited::grid(builder, separators)?;
    read(builder, &grid, Layout::of(&grid))
}

/// Reads the one of several `things` that is a state table, or that `name` picks.
pub(super) fn read_one(builder: &mut ModelBuilder, things: &str, tables: &[Table]) -> Result<()> {
    let mut layouts = Vec::new();
    for table in tables {
        builder.control.check()?;
        layouts.push(Layout::of(&table.grid));
    }
    // Any two columns can be guessed to be edges, so a glossary must not compete with a table that says what it is.
    let clarity = |at: usize| match &layouts[at] {
        Some(Layout::List(_) | Layout::Matrix(_)) => 2,
        Some(Layout::Guessed(..)) => 1,
        None => 0,
    };
    let clearest = (0..tables.len()).map(clarity).max();
    let wanted = builder.wanted();
    let is_named = |at: usize| wanted.is_some() && tables[at].name.as_deref() == wanted;
    let (offered, others): (Vec<usize>, Vec<usize>) =
        (0..tables.len()).partition(|&at| Some(clarity(at)) == clearest || is_named(at));
    if wanted.is_none() {
        for at in others {
            builder
                .note(OTHER_TABLE, || tables[at].name.as_deref().map_or_else(|| format!("number {}", at + 1), quoted));
        }
    }
    let found: Vec<_> = offered.iter().map(|&at| (tables[at].name.as_deref(), tables[at].at)).collect();
    let chosen = match tables {
        // Any other `name` is left to name the model.
        [_] if !is_named(0) && wanted != Some("1") => 0,
        _ if clearest == Some(0) && wanted.is_none() => 0,
        _ => offered[builder.choose(things, &found)?],
    };
    if offered.len() > 1 {
        builder.model.name.clone_from(&tables[chosen].name);
    }
    read(builder, &tables[chosen].grid, layouts.swap_remove(chosen))
}

fn read(builder: &mut ModelBuilder, grid: &Grid, layout: Option<Layout>) -> Result<()> {
    let Some(layout) = layout else {
        return Err(match grid.rows(0).next() {
            Some(first) => first.spot(0).syntax(builder, list::NO_HEADER),
            None => builder.place(Error::new(ErrorCode::Syntax, "The table is empty. Give it a header and rows."), 0),
        });
    };
    for title in grid.rows(0).take(layout.top()) {
        title.note(builder, NOT_A_ROW);
    }
    match layout {
        Layout::List(list) => list.read(builder, grid),
        Layout::Guessed(list, assumed) => {
            builder.note(GUESSED, || assumed);
            list.read(builder, grid)
        }
        Layout::Matrix(matrix) => matrix.read(builder, grid),
    }
}
