//! A table's cells, whichever file they came from.

use super::inline;
use crate::error::{Error, ErrorCode, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::words::quoted;

/// The most text in one table's cells. It keeps a position in that text within 32 bits.
const MOST_TEXT: usize = 256 << 20;

/// How far down a header is looked for, in rows with something in them.
pub(in crate::import) const MOST_TITLE_ROWS: usize = 50;

/// How many rows, and how many of their columns, a layout is judged by. It bounds the pairs of columns to compare.
pub(super) const SAMPLE_ROWS: usize = 1000;
pub(super) const SAMPLE_COLUMNS: usize = 40;

/// What a spreadsheet shows, and saves to CSV, for a formula that fails. `#N/A` is also typed for "no transition".
const ERRORS: [&str; 8] = ["#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NULL!", "#NUM!", "#SPILL!", "#CALC!"];

/// Where a grid's rows are, for the places of errors.
#[derive(Clone)]
pub(in crate::import) enum Origin {
    /// In the builder's text, with this byte between cells. A row's `at` is the byte where it starts.
    Text(u8),
    /// In the sheet of this name. A row's `at` is its number, from 0.
    Sheet(String),
}

/// The rows that have something in them. Only filled cells take memory, so a sheet may be of any extent.
pub(in crate::import) struct Grid {
    origin: Origin,
    text: String,
    cells: Vec<Cell>,
    /// Each row's `at`, and the position of its first cell.
    rows: Vec<(usize, usize)>,
    /// The positions of the rows that follow an empty one.
    pub(super) gaps: Vec<usize>,
    /// The cells whose value is not known. They are blank in the rows.
    pub faults: Vec<Fault>,
    /// The `at`, the column and the text of the first cell of each part that was [cut off](Self::part).
    pub(super) legends: Vec<(usize, usize, String)>,
}

#[derive(Clone)]
pub(in crate::import) struct Fault {
    pub at: usize,
    pub column: usize,
    /// The error that the cell shows. A formula with no saved result has none.
    pub error: Option<String>,
}

struct Cell {
    column: u32,
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'g> {
    grid: &'g Grid,
    cells: &'g [Cell],
    pub at: usize,
}

impl Grid {
    pub fn new(origin: Origin) -> Self {
        let (text, cells, rows, gaps, faults, legends) = Default::default();
        Self { origin, text, cells, rows, gaps, faults, legends }
    }

    /// Adds a cell, unless it is blank. Cells come in reading order.
    #[inline]
    pub fn push(&mut self, builder: &ModelBuilder, at: usize, column: usize, text: &str) -> Result<()> {
        // A table that was copied from a Markdown page keeps its `**bold**`.
        if text.trim_ascii_start().starts_with(['*', '`']) {
            return self.push_shown(builder, at, column, &inline::plain(text));
        }
        self.push_shown(builder, at, column, text)
    }

    /// The same for a text that holds no Markdown.
    #[inline]
    pub(super) fn push_shown(&mut self, builder: &ModelBuilder, at: usize, column: usize, text: &str) -> Result<()> {
        let text = text.trim();
        if text.is_empty() {
            return Ok(());
        }
        if text.starts_with('#') && ERRORS.contains(&text) {
            self.push_fault(at, column, Some(text));
            return builder.room("cells with errors", self.faults.len(), builder.limits.max_edges);
        }
        if self.rows.last().is_none_or(|&(last, _)| last != at) {
            // A row gives an edge or a node, unless it is a title or the header.
            let most = builder.limits.max_edges.saturating_add(builder.limits.max_nodes);
            builder.room("rows", self.rows.len().saturating_sub(MOST_TITLE_ROWS), most)?;
            if matches!(self.origin, Origin::Sheet(_)) && self.rows.last().is_some_and(|&(last, _)| last + 1 < at) {
                self.push_gap();
            }
        }
        builder.room(
            "bytes of cells",
            self.text.len() + text.len() + size_of::<Cell>() * self.cells.len(),
            MOST_TEXT,
        )?;
        self.add(at, column, text);
        Ok(())
    }

    #[inline]
    fn add(&mut self, at: usize, column: usize, text: &str) {
        if self.rows.last().is_none_or(|&(last, _)| last != at) {
            self.rows.push((at, self.cells.len()));
        }
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.cells.push(Cell { column: column as u32, start, end: self.text.len() as u32 });
    }

    pub fn push_fault(&mut self, at: usize, column: usize, error: Option<&str>) {
        self.faults.push(Fault { at, column, error: error.map(str::to_owned) });
    }

    /// Says that an empty row comes next.
    pub(super) fn push_gap(&mut self) {
        if !self.rows.is_empty() && self.gaps.last() != Some(&self.rows.len()) {
            self.gaps.push(self.rows.len());
        }
    }

    /// A copy with the first `count` rows, each with the `cells` that are given for its position and itself.
    pub(super) fn part<'g>(&'g self, count: usize, cells: impl Fn(usize, Row<'g>) -> Vec<(usize, &'g str)>) -> Self {
        let mut part =
            Self { faults: self.faults.clone(), legends: self.legends.clone(), ..Self::new(self.origin.clone()) };
        for (position, row) in self.rows(0).take(count).enumerate() {
            if self.gaps.binary_search(&position).is_ok() {
                part.push_gap();
            }
            cells(position, row).into_iter().for_each(|(column, text)| part.add(row.at, column, text));
        }
        part
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len()
    }

    /// A cell that need not be in any row.
    pub(super) fn spot(&self, at: usize, column: usize) -> Spot<'_> {
        Row { grid: self, cells: &[], at }.spot(column)
    }

    pub(super) fn row(&self, position: usize) -> Row<'_> {
        let (at, first) = self.rows[position];
        let end = self.rows.get(position + 1).map_or(self.cells.len(), |&(_, next)| next);
        Row { grid: self, cells: &self.cells[first..end], at }
    }

    /// The rows from the position `first` on.
    pub(super) fn rows(&self, first: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (first..self.rows.len()).map(|position| self.row(position))
    }

    /// As many of those rows as a layout is judged by.
    pub(super) fn sample(&self, first: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows(first).take(SAMPLE_ROWS)
    }

    /// Their filled cells in one column.
    pub(super) fn sample_under(&self, first: usize, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample(first).filter_map(move |row| row.cell(column))
    }
}

impl<'g> Row<'g> {
    /// Its filled cells, each with its column.
    pub fn cells(self) -> impl ExactSizeIterator<Item = (usize, &'g str)> + Clone {
        self.cells.iter().map(move |cell| (cell.column as usize, self.text(cell)))
    }

    #[inline]
    pub fn cell(self, column: usize) -> Option<&'g str> {
        if let Some(cell) = self.cells.get(column).filter(|cell| cell.column as usize == column) {
            return Some(self.text(cell));
        }
        let found = self.cells.binary_search_by_key(&column, |cell| cell.column as usize).ok()?;
        Some(self.text(&self.cells[found]))
    }

    #[inline]
    fn text(self, cell: &Cell) -> &'g str {
        &self.grid.text[cell.start as usize..cell.end as usize]
    }

    /// Whether it has the same cells as `other`.
    pub fn repeats(self, other: Row) -> bool {
        let is_alike = |(own, its): (&Cell, &Cell)| own.end - own.start == its.end - its.start;
        self.cells.iter().zip(other.cells).all(is_alike) && self.cells().eq(other.cells())
    }

    pub fn first_column(self) -> usize {
        self.cells[0].column as usize
    }

    pub fn last_column(self) -> usize {
        self.cells[self.cells.len() - 1].column as usize
    }

    /// How many cells it has in a text, with the blank ones at its end.
    pub fn width(self, builder: &ModelBuilder) -> usize {
        let Some(separator) = self.separator().filter(|&separator| separator != b'|') else {
            return self.last_column() + 1;
        };
        let line = builder.text[cell_start(builder.text, self.at, separator, self.last_column())..].lines().next();
        let blank_end = line.unwrap_or_default().bytes().rev().take_while(|&byte| byte == separator || byte == b' ');
        self.last_column() + 1 + blank_end.filter(|&byte| byte == separator).count()
    }

    pub fn separator(self) -> Option<u8> {
        match self.grid.origin {
            Origin::Text(separator) => Some(separator),
            Origin::Sheet(_) => None,
        }
    }

    pub fn spot(self, column: usize) -> Spot<'g> {
        Spot { row: self, column }
    }

    /// The cell that is `text`, or else the first that holds it.
    pub fn spot_of(self, text: &str) -> Spot<'g> {
        let found =
            self.cells().find(|&(_, cell)| cell == text).or_else(|| self.cells().find(|(_, cell)| cell.contains(text)));
        self.spot(found.map_or(0, |(column, _)| column))
    }

    /// Adds its number to a warning.
    pub fn note(self, builder: &mut ModelBuilder, note: Note) {
        match self.grid.origin {
            Origin::Text(_) => builder.note_line(note, self.at),
            Origin::Sheet(_) => {
                builder.note(note.at_cell(self.at, self.first_column()), || format!("row {}", self.at + 1))
            }
        }
    }
}

/// Where a cell is.
#[derive(Clone, Copy)]
pub(super) struct Spot<'g> {
    pub row: Row<'g>,
    pub column: usize,
}

impl<'g> Spot<'g> {
    pub fn text(self) -> &'g str {
        self.row.cell(self.column).unwrap_or_default()
    }

    /// Its byte in a text. Far to the right it is its row's, since each search for a cell starts from there.
    pub fn at(self, builder: &ModelBuilder) -> Option<usize> {
        let column = if self.column < SAMPLE_COLUMNS { self.column } else { 0 };
        Some(cell_start(builder.text, self.row.at, self.row.separator()?, column))
    }

    /// Adds an item that concerns this cell to a warning.
    pub fn note(self, builder: &mut ModelBuilder, note: Note, item: impl FnOnce() -> String) {
        match self.at(builder) {
            Some(at) => builder.note(note.at(at), item),
            None => {
                builder.note(note.at_cell(self.row.at, self.column), || format!("{} (cell {})", item(), self.address()))
            }
        }
    }

    /// The same for a name, unless the warning has it already.
    pub fn note_name(self, builder: &mut ModelBuilder, note: Note, name: &str) {
        if builder.is_new_name(note, name) {
            self.note(builder, note, || quoted(name));
        }
    }

    fn address(self) -> String {
        format!("{}{}", letters(self.column), self.row.at + 1)
    }

    pub fn place(self, builder: &ModelBuilder, error: Error) -> Error {
        let Self { row, column } = self;
        match &row.grid.origin {
            Origin::Text(separator) => builder.place(error, cell_start(builder.text, row.at, *separator, column)),
            Origin::Sheet(name) => {
                let cell = format!("The cell is {} of the sheet {}.", self.address(), quoted(name));
                error.at_line(row.at + 1, column + 1).with_advice(&cell)
            }
        }
    }

    pub fn syntax(self, builder: &ModelBuilder, detail: impl Into<String>) -> Error {
        self.place(builder, Error::new(ErrorCode::Syntax, detail))
    }
}

/// The byte where a cell starts, in the row that starts at the byte `row`.
pub(super) fn cell_start(text: &str, row: usize, separator: u8, column: usize) -> usize {
    let (mut start, mut passed, mut in_quotes) = (row, 0, false);
    for (at, &byte) in text.as_bytes().iter().enumerate().skip(row) {
        in_quotes ^= byte == b'"' && separator != b'|';
        if passed == column || (byte == b'\n' && !in_quotes) {
            break;
        }
        if byte == separator && !in_quotes && !(separator == b'|' && text[..at].ends_with('\\')) {
            (start, passed) = (at + 1, passed + 1);
        }
    }
    start
}

/// A column as a spreadsheet names it: A, B, … Z, AA.
pub(super) fn letters(column: usize) -> String {
    let mut name = String::new();
    let mut rest = column + 1;
    while rest > 0 {
        name.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
        rest = (rest - 1) / 26;
    }
    name
}
