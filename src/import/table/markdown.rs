//! The tables of a Markdown page. Org mode, Jira and database shells draw theirs with the same bars.

use super::grid::{Grid, Origin};
use super::inline::plain;
use super::page::Table;
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::text::lines;

/// A line without the `>` of a blockquote.
fn content(line: &str) -> &str {
    line.trim_start_matches(['>', ' ', '\t']).trim_end()
}

/// Whether a line is only drawn, as `|---|:-:|` and `+---+---+` are. `| - | - |` may be a row of dashes.
fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"|+-=: \t".contains(&byte)) && line.contains(['|', '+']) && line.contains(['-', '='])
}

fn is_jira_header(line: &str) -> bool {
    line.starts_with("||") && line.ends_with("||") && line.len() > 4
}

/// Each line, with its byte and whether it heads a table.
fn marked_lines(text: &str) -> impl Iterator<Item = (usize, &str, bool)> {
    let below = text.lines().skip(1).chain([""]);
    let mut in_table = false;
    lines(text).zip(below).map(move |((at, line), below)| {
        let (line, below) = (content(line), content(below));
        let is_header = !in_table && line.contains('|') && !is_rule(line) && (is_rule(below) || is_jira_header(line));
        in_table = is_header || (in_table && (line.contains('|') || is_rule(line)));
        (at, line, is_header)
    })
}

pub(super) fn has_table(text: &str) -> bool {
    text.contains('|') && marked_lines(text).any(|(.., is_header)| is_header)
}

/// The page's tables, each named by the heading above it.
pub(super) fn tables(builder: &ModelBuilder) -> Result<Vec<Table>> {
    let mut tables: Vec<Table> = Vec::new();
    let (mut heading, mut lead_in, mut follows_row) = (None, "", false);
    // Where the fenced block starts that holds this line, and the one that holds the last table.
    let (mut fence, mut fence_of_table) = (None, None);
    for (at, line, is_header) in marked_lines(builder.text) {
        builder.control.check()?;
        if line.starts_with("```") || line.starts_with("~~~") {
            fence = fence.xor(Some(at));
        }
        if is_header {
            builder.room("tables", tables.len() + 1, Table::MOST)?;
            let is_of_refusals = heading.as_deref().is_some_and(speaks_of_refusals) || speaks_of_refusals(lead_in);
            tables.push(Table { is_of_refusals, ..Table::new(heading.take(), at, Grid::new(Origin::Text(b'|'))) });
            (lead_in, fence_of_table) = ("", fence);
        }
        // Rows that a blank line has parted from their table are still its rows, but the bars of a fenced drawing are not.
        let is_row = is_header || line.starts_with('|') || (follows_row && line.contains('|'));
        follows_row = is_row || (follows_row && is_rule(line));
        match tables.last_mut() {
            Some(table) if is_row && !is_rule(line) && fence == fence_of_table => {
                let line = if is_header && is_jira_header(line) { line.replace("||", "|") } else { line.to_owned() };
                for (column, cell) in cells(&line).iter().enumerate() {
                    table.grid.push_shown(builder, at, column, &plain(cell.trim()))?;
                }
            }
            _ if fence.is_some() => {}
            _ if line.starts_with('#') => (heading, lead_in) = (Some(plain(line.trim_matches(['#', ' ']))), ""),
            _ if !line.is_empty() && !is_rule(line) => lead_in = line,
            _ => {}
        }
    }
    Ok(tables)
}

/// Whether a heading, or a short line above a table, reads as `Invalid transitions` does. A longer line is as likely to
/// say that whatever the table lacks is invalid.
fn speaks_of_refusals(line: &str) -> bool {
    const MOST_WORDS: usize = 8;
    let words: Vec<String> = line
        .split(|letter: char| !letter.is_alphabetic())
        .filter(|word| !word.is_empty())
        .take(MOST_WORDS + 1)
        .map(str::to_lowercase)
        .collect();
    let has = |list: &str| words.iter().any(|word| list.split(' ').any(|known| known == word));
    let allows = has("valid legal allowed permitted");
    let refuses = has("invalid illegal forbidden disallowed prohibited impossible ungültige verbotene запрещённые");
    let is_said = if allows { has("not never") && !refuses } else { refuses && !has("else other others") };
    words.len() <= MOST_WORDS && (is_said || ["非法", "禁止", "不允许"].iter().any(|word| line.contains(word)))
}

/// The text between the bars of a row. What stands before the first bar is the cell 0, and is mostly blank.
fn cells(line: &str) -> Vec<String> {
    // The outer bars are optional row by row, so a row without them is given the blank cell.
    let mut cells = vec![String::new(); usize::from(!line.starts_with('|'))];
    let mut is_escaped = false;
    for part in line.split('|') {
        match cells.last_mut() {
            Some(cell) if is_escaped => {
                cell.pop();
                cell.extend(["|", part]);
            }
            _ => cells.push(part.to_owned()),
        }
        is_escaped = part.ends_with('\\');
    }
    cells
}
