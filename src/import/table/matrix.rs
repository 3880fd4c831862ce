//! Tables with a cell for each pair: of a state and an event, or of two states.

use super::delimited::NOT_A_ROW;
use super::grid::{Grid, Row, Spot};
use super::marks::{self, Mark, Tick};
use super::notation::outside_brackets;
use super::states::{Goal, Source, States, Style};
use super::transitions::{Entry, Transitions};
use crate::api::{EdgeData, WarningCode};
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::text::label;
use crate::words::quoted;

const NOT_AN_EVENT: Note = Note {
    code: WarningCode::IgnoredColumn,
    message: "Columns that hold no transitions were left out of the matrix: {}. If the table is a list, name its \
              columns with `columns`.",
};
const NUMBERS_ARE_COSTS: Note = Note {
    code: WarningCode::AssumedColumns,
    message: "The numbers in the matrix, such as {}, were read as the costs of edges, and 0 as no edge.",
};
const READ_AS_NO: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Beside the matrix's ticks or events, these were read as no transition: {}.",
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Axes {
    /// A row for each state, a column for each event, and the next state in the cell.
    StateByEvent,
    /// The same, turned on its side.
    EventByState,
    /// A row for each state, a column for each next state, and a tick or the event in the cell.
    StateByState,
}

pub(super) struct Matrix {
    pub axes: Axes,
    /// The position of the header's row.
    pub header: usize,
    /// The column with the rows' names.
    pub side: usize,
    /// The columns with transitions, in order.
    pub columns: Vec<usize>,
    /// Whether its corner is a matrix's and its states come back in the header or the cells.
    pub is_evident: bool,
}

/// A filled cell, with the names of its row and its column.
#[derive(Clone, Copy)]
struct Cell<'g> {
    side: &'g str,
    top: &'g str,
    text: &'g str,
    spot: Spot<'g>,
}

impl Matrix {
    pub fn read<'g>(
        &self,
        builder: &mut ModelBuilder,
        grid: &'g Grid,
        transitions: &mut Transitions<'g>,
    ) -> Result<()> {
        let header = grid.row(self.header);
        for (column, name) in header.cells() {
            if column != self.side && self.columns.binary_search(&column).is_err() {
                header.spot(column).note(builder, NOT_AN_EVENT, || quoted(name));
            }
        }
        let rows = self.named_rows(builder, grid)?;
        let sides = rows.iter().map(|&(side, _)| side);
        let tops = self.columns.iter().map(|&column| header.spot(column).text());
        let cells = rows.iter().flat_map(|&(side, row)| {
            let filled = row.cells().filter(|(column, _)| self.columns.binary_search(column).is_ok());
            filled.map(move |(column, text)| Cell {
                side,
                top: header.spot(column).text(),
                text,
                spot: row.spot(column),
            })
        });
        let texts = cells.clone().map(|cell| cell.text);
        let states = match self.axes {
            Axes::StateByEvent => States::of(Style::Matrix, sides.clone(), texts),
            Axes::EventByState => States::of(Style::Matrix, tops.clone(), texts),
            Axes::StateByState => States::of(Style::Matrix, sides.clone().chain(tops.clone()), tops.clone()),
        };
        let sides: Vec<(&str, Spot)> = rows.iter().map(|&(side, row)| (side, row.spot(self.side))).collect();
        let tops: Vec<(&str, Spot)> = tops.zip(self.columns.iter().map(|&column| header.spot(column))).collect();
        let (own, others) = if self.axes == Axes::EventByState { (tops, sides) } else { (sides, tops) };

        // The states come in the table's order, so that its first is the graph's first.
        for &(cell, spot) in own.iter().chain(others.iter().filter(|_| self.axes == Axes::StateByState)) {
            builder.row = Some(spot.row.at);
            if let Source::States(names) = states.source(builder, spot, cell) {
                names.into_iter().try_for_each(|name| builder.node(name).map(drop))?;
            }
        }
        transitions.add_ends(&states);
        if self.axes == Axes::StateByState {
            let has_gaps = cells.clone().count() + own.len().min(others.len()) < own.len().saturating_mul(others.len());
            read_pairs(builder, cells, has_gaps, &states, transitions)?;
        } else {
            for (event, _) in others {
                transitions.add_dashed(builder, event_edge(event).label.as_deref())?;
            }
            for Cell { side, top, text, spot } in cells {
                let (state, event) = if self.axes == Axes::EventByState { (top, side) } else { (side, top) };
                builder.spend(state.len())?;
                let (source, targets) = (states.source(builder, spot, state), states.targets(builder, spot, text));
                transitions.add(builder, Entry::new(source, targets, event_edge(event), spot))?;
            }
        }
        Ok(())
    }

    /// The rows below the header, each with its name. A blank or ditto name is the one above.
    fn named_rows<'g>(&self, builder: &mut ModelBuilder, grid: &'g Grid) -> Result<Vec<(&'g str, Row<'g>)>> {
        let header = grid.row(self.header);
        let mut rows: Vec<(&str, Row)> = Vec::new();
        for row in grid.rows(self.header + 1) {
            builder.control.check()?;
            let own = row.cell(self.side).filter(|cell| marks::sign(cell) != Some(Mark::Ditto));
            // A legend or a footnote is a sentence, where a state without exits is a name.
            let is_note =
                row.cells().len() == 1 && own.is_some_and(|text| text.contains(['=', ':']) || text.ends_with('.'));
            if is_note || row.first_column() > header.last_column() || header.cells().eq(row.cells()) {
                row.note(builder, NOT_A_ROW);
                continue;
            }
            if let Some((column, cell)) =
                row.cells().find(|&(column, _)| column > self.side && header.cell(column).is_none())
            {
                // In a text, it is more likely a cell that has slipped than a remark.
                if row.separator().is_some() || column < header.last_column() {
                    let detail = format!("The cell {} has no header. Name its column, or remove it.", quoted(cell));
                    return Err(row.spot(column).syntax(builder, detail));
                }
                row.spot(column).note_name(builder, NOT_AN_EVENT, cell);
            }
            let Some(name) = own.or(rows.last().map(|&(above, _)| above)) else {
                return Err(row.spot(self.side).syntax(builder, "This row of the matrix has no name. Give it one."));
            };
            rows.push((name, row));
        }
        Ok(rows)
    }
}

/// The edge of `pay` or `pay [in stock]`, without its ends.
fn event_edge(text: &str) -> EdgeData {
    let guarded = text.strip_suffix(']').and_then(|rest| rest.split_once(" ["));
    let (event, guard) = guarded.map_or((text, None), |(event, guard)| (event, label(guard)));
    EdgeData { label: label(event), guard, ..EdgeData::default() }
}

/// Reads the cells of a state-by-state matrix. `has_gaps` says that some off the diagonal are blank.
fn read_pairs<'g>(
    builder: &mut ModelBuilder,
    cells: impl Iterator<Item = Cell<'g>> + Clone,
    has_gaps: bool,
    states: &States<'g>,
    transitions: &mut Transitions<'g>,
) -> Result<()> {
    let number = |text: &str| text.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite());
    let (mut has_ticks, mut has_events, mut has_dashes, mut cost) = (false, false, false, None);
    for Cell { side, top, text, spot } in cells.clone() {
        builder.control.check()?;
        has_dashes |= side != top && marks::is_dash(text);
        match (marks::tick(text), number(text)) {
            (Some((tick, _)), _) => has_ticks |= tick == Tick::Yes,
            (None, Some(number)) => cost = cost.or((number != 0.0 && number != 1.0).then_some(spot)),
            (None, None) => has_events = true,
        }
    }
    // Where other cells name events, and a gap or a dash already says no, `yes` and `no` are events too.
    let words_are_events = has_events && (has_gaps || has_dashes);
    let cost = cost.filter(|_| !has_events);
    if let Some(cost) = cost {
        cost.note(builder, NUMBERS_ARE_COSTS, || quoted(cost.text()));
    }
    for Cell { side, top, text, spot } in cells {
        let is_event = words_are_events
            && ["yes", "no", "ok", "true", "false", "valid", "invalid"].contains(&&*text.to_lowercase());
        let events = match (marks::tick(text).filter(|_| !is_event), number(text)) {
            (Some((Tick::No, _)), _)
                if has_events && text.starts_with(char::is_alphabetic) && marks::sign(text).is_none() =>
            {
                spot.note_name(builder, READ_AS_NO, text);
                continue;
            }
            (Some((Tick::No, _)), _) | (None, Some(0.0)) => continue,
            (Some((Tick::Cross, _)), _) if has_ticks => {
                spot.note_name(builder, READ_AS_NO, text);
                continue;
            }
            (Some((_, rest)), _) => rest,
            (None, Some(_)) if !has_events => "",
            (None, _) => text,
        };
        let cuts = outside_brackets(events).filter(|&(_, letter)| ",;\n".contains(letter)).map(|(at, _)| at);
        let mut start = 0;
        for end in cuts.chain([events.len()]) {
            let event = events[std::mem::replace(&mut start, end + 1)..end].trim();
            if event.is_empty() && !events.is_empty() {
                continue;
            }
            builder.spend(side.len() + top.len())?;
            let targets = match states.source(builder, spot, top) {
                Source::States(names) => names.into_iter().map(|name| Goal::State(name).into()).collect(),
                _ => states.targets(builder, spot, top),
            };
            let entry = Entry::new(states.source(builder, spot, side), targets, event_edge(event), spot);
            transitions.add(builder, Entry { cost: cost.and(number(text)).map(|_| spot), ..entry })?;
        }
    }
    Ok(())
}
