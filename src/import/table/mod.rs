//! State tables as testers keep them, in CSV, TSV, Markdown or a workbook. See docs/formats/tables.md.
//!
//! A file's cells go into grids, from which `tidy` takes legends, and among which `page` chooses. A grid's layout is a
//! list or a matrix. Either one hands its cells to `states`, which says what they name, and to `transitions`, which makes
//! the edges.

mod axes;
mod columns;
mod delimited;
mod grid;
mod guess;
mod headers;
mod inline;
mod inputs;
mod layout;
mod list;
mod machine;
mod markdown;
mod marks;
mod matrix;
mod named;
mod notation;
mod numbers;
mod outline;
mod page;
mod priorities;
mod rows;
mod spelling;
mod start;
mod states;
mod tidy;
mod transitions;

use super::builder::{ModelBuilder, Note};
use super::fences;
use super::text::lines;
use crate::api::WarningCode;
use crate::error::{Error, Result};
pub(super) use delimited::SEPARATORS;
pub(super) use grid::MOST_TITLE_ROWS;
pub(super) use grid::{Grid, Origin};
pub(super) use headers::fold;
pub(super) use page::Table;
use page::{Candidate, Clarity};
pub(super) use rows::{MOST_COLUMNS, each_row};

/// The longest row. It bounds the time and memory that one row can take.
const LONGEST_ROW: usize = 1 << 20;

const DIAGRAM_LANGUAGES: [&str; 3] = ["mermaid", "plantuml", "puml"];

const BESIDE_TABLE: Note = Note {
    code: WarningCode::IgnoredDiagram,
    message: "The page's state table was read, and its diagrams were left out: {}. To read a flowchart, pick it with `name`.",
};
const BESIDE_DIAGRAM: Note = Note {
    code: WarningCode::IgnoredTable,
    message: "A diagram was read, and the page's state tables were left out: {}. To read them, set `format` to `csv`.",
};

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

pub(super) fn read_sheets(builder: &mut ModelBuilder, sheets: Vec<Table>) -> Result<()> {
    page::read(builder, "sheets", sheets)
}

fn read_text(builder: &mut ModelBuilder, separators: &[u8]) -> Result<()> {
    if let Some(at) = long_row(builder.text) {
        let detail = "This row is longer than the limit of 1 MiB. Put each edge on a line of its own.";
        return Err(builder.place(Error::too_large(detail), at));
    }
    let tables = if separators.contains(&b'|') && markdown::has_table(builder.text) {
        for block in fences::blocks(builder.text, &DIAGRAM_LANGUAGES).filter(|block| block.is_in(&DIAGRAM_LANGUAGES)) {
            builder.note_line(BESIDE_TABLE, block.start);
        }
        markdown::tables(builder)?
    } else {
        vec![Table::new(None, 0, delimited::grid(builder, separators)?)]
    };
    page::read(builder, "tables", tables)
}

fn long_row(text: &str) -> Option<usize> {
    lines(text).find(|(_, line)| line.len() > LONGEST_ROW).map(|(at, _)| at)
}

/// The state tables of a page that also has diagrams, each with its position among the page's tables.
pub(super) struct StateTables(Vec<(usize, Candidate)>);

impl StateTables {
    pub fn of(builder: &ModelBuilder) -> Result<Self> {
        let is_page = fences::blocks(builder.text, &DIAGRAM_LANGUAGES).next().is_some();
        if !is_page || !markdown::has_table(builder.text) || long_row(builder.text).is_some() {
            return Ok(Self(Vec::new()));
        }
        let candidates = page::candidates(builder, markdown::tables(builder)?, true)?.into_iter().enumerate();
        Ok(Self(candidates.filter(|(_, candidate)| candidate.clarity >= Clarity::Guessed).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.0.iter().any(|(_, candidate)| candidate.table.name.as_deref() == Some(name))
    }

    /// The states of those that are plainly machines.
    pub fn states(&self) -> impl Iterator<Item = &str> {
        let outlines = self
            .0
            .iter()
            .filter(|(_, candidate)| candidate.clarity == Clarity::Clear)
            .map(|(_, candidate)| &candidate.outline);
        outlines.filter(|outline| outline.is_graph).flat_map(|outline| &outline.states).map(String::as_str)
    }

    /// Warns that a diagram was read in their place.
    pub fn leave_out(&self, builder: &mut ModelBuilder) {
        self.0.iter().for_each(|(position, candidate)| candidate.note(builder, BESIDE_DIAGRAM, *position));
    }
}
