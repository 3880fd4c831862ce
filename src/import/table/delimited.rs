//! CSV and TSV as spreadsheets save them, and as people type them.

use std::borrow::Cow;

use csv::{Reader, ReaderBuilder, StringRecord};

use super::columns::Columns;
use super::grid::{Grid, MOST_TITLE_ROWS, Origin, cell_start};
use super::headers::{Role, fold};
use super::marks;
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::edge_list;
use crate::import::evidence::is_name;
use crate::import::text::lines;

/// In order of preference.
pub(in crate::import) const SEPARATORS: [u8; 4] = *b"\t;,|";

/// How many bytes are looked at for the header and the separator.
const HEAD: usize = 64 * 1024;

pub(super) const NOT_A_ROW: Note =
    Note { code: WarningCode::IgnoredLine, message: "Titles, comments and repeats of the header were left out: {}." };

pub(super) const OPEN_QUOTE: &str =
    "The quote that opens this cell is not closed at its end. Close it, and double any quote inside.";

pub(super) fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Reads the next record, and gives the bytes that it spans.
pub(super) fn next_record(reader: &mut Reader<&[u8]>, text: &str, record: &mut StringRecord) -> Option<(usize, usize)> {
    let before = reader.position().byte() as usize;
    // Reading valid text from memory, with rows of any length, cannot fail.
    reader.read_record(record).ok()?.then_some(())?;
    let blank_lines = text.as_bytes()[before..].iter().take_while(|&&byte| byte == b'\n').count();
    Some((before + blank_lines, reader.position().byte() as usize))
}

/// A quote after a space, as in `a, "b"`, is still a quote to the person who typed it.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"')).unwrap_or(cell)
}

fn first_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text[..text.floor_char_boundary(HEAD)].lines().filter(|line| !edge_list::is_blank(line))
}

/// The separator that gives the earliest row which names both ends of an edge.
fn header_separator(text: &str, separators: &[u8]) -> Option<u8> {
    let head = &text[..text.floor_char_boundary(HEAD)];
    // Further down, `start, next` is more likely a list in one cell, if another separator parts most lines.
    let is_header = |record: &StringRecord, separator, rows_above| {
        let columns = Columns::of(record.iter().map(unquoted).enumerate());
        let is_plain = || rows_above == 0 || columns.meaning(Role::To).is_some_and(|to| !to.is_loose);
        let has_both_ends = |cell: &str| edge_list::has_arrow(cell) && fold(cell) == "fromto";
        record.iter().any(has_both_ends)
            || (columns.ends().is_some()
                && (is_plain() || common_separator(text, separators).is_none_or(|common| common == separator)))
    };
    let header_start = |separator| {
        let (mut reader, mut record, mut filled) = (reader(head, separator), StringRecord::new(), 0);
        while filled < MOST_TITLE_ROWS {
            let (start, _) = next_record(&mut reader, head, &mut record)?;
            if record.len() > 1 && is_header(&record, separator, filled) {
                return Some((start, separator));
            }
            filled += usize::from(!record.as_slice().trim().is_empty());
        }
        None
    };
    separators.iter().copied().filter_map(header_start).min_by_key(|&(start, _)| start).map(|(_, separator)| separator)
}

/// The separator that most of the first lines hold.
fn common_separator(text: &str, separators: &[u8]) -> Option<u8> {
    let lines = first_lines(text).take(MOST_TITLE_ROWS);
    // One semicolon may close an edge.
    let holds = |line: &str, separator: u8| {
        let line = line.trim_matches(' ');
        line.strip_suffix(';').unwrap_or(line).contains(char::from(separator))
    };
    let is_cells = |line: &str| !edge_list::has_arrow(line) && !edge_list::is_adjacency(line);
    separators.iter().copied().find(|&separator| {
        // Below a header, an arrow or a colon is part of a cell.
        let has_header = lines.clone().next().is_some_and(|line| holds(line, separator) && is_cells(line));
        let parted = lines.clone().filter(|line| holds(line, separator) && (has_header || is_cells(line)));
        2 * parted.count() > lines.clone().count()
    })
}

/// The separator of the table that `text` is, if it is one.
pub(super) fn separator(text: &str) -> Option<u8> {
    // Further down, `from, to` may be the parameters of a function.
    let is_first_row =
        |separator| first_lines(text).next().is_some_and(|line| header_separator(line, &[separator]).is_some());
    header_separator(text, &SEPARATORS)
        .filter(|&separator| is_first_row(separator) || has_cells(text, separator))
        .or_else(|| {
            // Words parted by tabs are an edge list like any other, unless a blank corner shows them to be a matrix.
            let mut widths = first_lines(text).map(|line| line.split_whitespace().count());
            let has_corner = text.starts_with('\t') && widths.next() < widths.next();
            let is_list = || !has_corner && first_lines(text).all(edge_list::is_edge);
            common_separator(text, &SEPARATORS)
                .filter(|&separator| (separator != b'\t' || !is_list()) && has_cells(text, separator))
        })
}

/// Whether most of the first rows have several cells of which the first two are no code or prose. Source code has commas and tabs too.
fn has_cells(text: &str, separator: u8) -> bool {
    let head = &text[..text.floor_char_boundary(HEAD)];
    let (mut reader, mut record, mut rows, mut fitting) = (reader(head, separator), StringRecord::new(), 0, 0);
    while rows < MOST_TITLE_ROWS
        && let Some((start, end)) = next_record(&mut reader, head, &mut record)
    {
        let mut cells = record.iter().map(str::trim).filter(|cell| !cell.is_empty()).peekable();
        let is_cell = |cell: &str| {
            is_name(unquoted(cell).trim_matches(['*', '`']))
                || marks::sign(cell).is_some()
                || marks::tick(cell).is_some()
                || edge_list::has_arrow(cell)
        };
        if !edge_list::is_blank(&head[start..end]) && cells.peek().is_some() {
            rows += 1;
            // A matrix's row may have only its name.
            fitting += usize::from(cells.next().is_some_and(is_cell) && cells.next().map_or(record.len() > 2, is_cell));
        }
    }
    2 * fitting >= rows
}

pub(super) fn grid(builder: &mut ModelBuilder, separators: &[u8]) -> Result<Grid> {
    let found = header_separator(builder.text, separators).or_else(|| common_separator(builder.text, separators));
    let separator = found.unwrap_or(separators[0]);
    let text = without_lone_quotes(builder.text, separator);
    let (mut reader, mut record) = (reader(&text, separator), StringRecord::new());
    let mut grid = Grid::new(Origin::Text(separator));
    while let Some((start, end)) = next_record(&mut reader, &text, &mut record) {
        builder.control.check()?;
        let raw = text[start..end].trim_end_matches('\n');
        if start == 0 && raw.len() == 5 && raw.starts_with("sep=") {
            continue;
        }
        if text.as_bytes()[..start].ends_with(b"\n\n") || record.as_slice().is_empty() {
            grid.push_gap();
        }
        if is_comment(raw, &record) {
            builder.note_line(NOT_A_ROW, start);
            continue;
        }
        if let Some(column) = open_quote(&record, raw) {
            return Err(builder.syntax(cell_start(&text, start, separator, column), OPEN_QUOTE));
        }
        for (column, cell) in record.iter().enumerate() {
            grid.push(builder, start, column, unquoted(cell))?;
        }
    }
    Ok(grid)
}

/// `#` also heads a column of numbers, and opens names such as `#1`.
fn is_comment(raw: &str, record: &StringRecord) -> bool {
    let is_header = || Columns::of(record.iter().enumerate()).ends().is_some();
    let is_alone = || record.iter().filter(|cell| !cell.trim().is_empty()).count() == 1;
    !raw.trim().is_empty() && edge_list::is_blank(raw) && (is_alone() || (raw.starts_with("# ") && !is_header()))
}

/// The cell whose opening quote has swallowed the rows below, which the CSV reader lets pass.
pub(super) fn open_quote(record: &StringRecord, raw: &str) -> Option<usize> {
    let is_intact = |cell: &str| raw.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
    raw.contains('"').then_some(())?;
    record.iter().position(|cell| cell.contains('\n')).filter(|&column| !is_intact(&record[column]))
}

/// A typed ditto mark would open a quote, so a line's only quote, where it is the whole first cell, becomes the other
/// ditto mark of one byte.
fn without_lone_quotes(text: &str, separator: u8) -> Cow<'_, str> {
    let mut mended = Cow::Borrowed(text);
    if !text.contains(&format!("\n\"{}", char::from(separator))) {
        return mended;
    }
    let mut in_quotes = false;
    for (at, line) in lines(text) {
        let quotes = line.matches('"').count();
        if !in_quotes && quotes == 1 && line.as_bytes().starts_with(&[b'"', separator]) {
            mended.to_mut().replace_range(at..=at, "^");
        } else {
            in_quotes ^= quotes % 2 == 1;
        }
    }
    mended
}
