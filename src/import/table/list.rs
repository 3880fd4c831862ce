//! A table with one transition a row, or with one state a row and its targets in a cell.

use std::collections::HashSet;

use super::columns::Columns;
use super::delimited::NOT_A_ROW;
use super::grid::{Grid, Row};
use super::headers::Role;
use super::marks::{self, Mark};
use super::states::{Source, States, Style, is_plain};
use super::transitions::{Entry, Transitions, add_effect, add_expected};
use crate::api::{EdgeData, WarningCode};
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::text::label;
use crate::words::quoted;

const UNKNOWN_COLUMN: Note = Note {
    code: WarningCode::IgnoredColumn,
    message: "Columns were left out: {}. Those that are read are from, to, label, cost, id, guard, action, expected, \
              priority, tags, defs and uses.",
};

pub(super) const NO_HEADER: &str = "The table has no header that says which column is which. Put one above it, such as \
                                    `from,to,label,cost` or `state,event,next state`.";

pub(super) struct List {
    /// The position of the header's row, if there is one, and of the first row below it.
    pub header: Option<usize>,
    pub first: usize,
    pub columns: Columns,
    pub from: usize,
    pub to: usize,
}

/// The last cell of a column that was no ditto mark.
#[derive(Default)]
struct Above<'g>(Option<&'g str>);

impl<'g> Above<'g> {
    fn resolve(&mut self, cell: Option<&'g str>) -> Option<&'g str> {
        if cell.is_none_or(|cell| marks::sign(cell) != Some(Mark::Ditto)) || self.0.is_none() {
            self.0 = cell;
        }
        self.0
    }
}

impl List {
    pub fn read(&self, builder: &mut ModelBuilder, grid: &Grid) -> Result<()> {
        let header = self.header.map(|header| grid.row(header));
        let rows = grid.rows(self.first).filter(|row| !header.is_some_and(|header| row.repeats(header)));
        let states = self.states(rows.clone());
        self.check_columns(builder, header, rows.clone())?;
        // A lexer's events are signs, among which `-` and `"` are no marks.
        let is_sign = |cell: &str| cell.len() == 1 && "+.,;:()<>".contains(cell);
        let has_sign_events = rows.filter_map(|row| self.cell(row, Role::Label)).any(is_sign);

        let mut transitions = Transitions::default();
        let [mut from_above, mut to_above, mut event_above] = <[Above; 3]>::default();
        for row in grid.rows(self.first) {
            builder.control.check()?;
            if header.is_some_and(|header| self.is_title(header, row, &states)) {
                row.note(builder, NOT_A_ROW);
                continue;
            }
            let from = from_above.resolve(row.cell(self.from).or(from_above.0));
            let event = self.cell(row, Role::Label);
            let event =
                if has_sign_events { event } else { event_above.resolve(event).filter(|event| is_filled(event)) };
            let to = to_above.resolve(row.cell(self.to));
            // A ditto mark is short, and the cell that it repeats need not be.
            builder.spend([from, to, event].into_iter().flatten().map(str::len).sum())?;
            let mut targets = match to {
                Some(cell) => states.targets(builder, cell),
                // A state that other rows enter may have a row that only lists it.
                None if event.is_none() && row.cell(self.from).is_some_and(|from| states.is_entered(from)) => {
                    Vec::new()
                }
                None => return Err(self.lacks(builder, header, row, self.to)),
            };
            for (_, cell) in row.cells().filter(|&(column, _)| column > self.to && self.spills_over(header)) {
                targets.extend(states.targets(builder, cell));
            }
            let source = match from {
                Some(cell) if marks::sign(cell) == Some(Mark::Ditto) => {
                    return Err(row
                        .spot(self.from)
                        .syntax(builder, "No state stands above this ditto mark. Name one."));
                }
                Some(cell) => states.source(builder, cell),
                None => Source::Start,
            };
            let mut entry = Entry::new(source, targets, self.edge(row, event), row.spot(self.to));
            let cost = self.columns.get(Role::Cost).map(|column| row.spot(column));
            entry.cost = cost.filter(|cost| !cost.text().is_empty() && !marks::is_dash(cost.text()));
            entry.priority = self.filled(row, Role::Priority);
            transitions.add(builder, entry)?;
        }
        transitions.finish(builder, &states)
    }

    fn states<'g>(&self, rows: impl Iterator<Item = Row<'g>> + Clone) -> States<'g> {
        let from = rows.clone().filter_map(|row| row.cell(self.from));
        let to = rows.clone().filter_map(|row| row.cell(self.to));
        if self.is_plural() {
            return States::of(Style::Names, from, to);
        }
        // Without events, spaces may part targets.
        let has_events = self.columns.get(Role::Label).is_some();
        let is_target = |cell: &str| is_plain(cell) && (has_events || !cell.contains(' '));
        if rows.clone().all(|row| row.cell(self.from).is_some_and(is_plain) && row.cell(self.to).is_some_and(is_target))
        {
            return States::plain();
        }
        let states = States::of(Style::Name, from.clone(), to.clone());
        // One row for each state, no events, and cells that list states: a column of targets under a plain header.
        let lists_states = |cell| states.lists_a_row(cell) || states.is_spaced_list(cell);
        let mut seen = HashSet::new();
        let is_adjacency = !has_events && to.clone().any(lists_states) && from.clone().all(|state| seen.insert(state));
        if is_adjacency { States::of(Style::Names, from, to) } else { states }
    }

    fn is_plural(&self) -> bool {
        self.columns.meaning(Role::To).is_some_and(|meaning| meaning.is_plural)
    }

    /// Whether the last column lists targets, which may then go on in the cells after it.
    fn spills_over(&self, header: Option<Row>) -> bool {
        self.is_plural() && header.is_some_and(|header| header.last_column() == self.to)
    }

    /// Whether a row repeats the header, or is one cell that heads a section or closes the table.
    fn is_title(&self, header: Row, row: Row, states: &States) -> bool {
        let is_alone = row.cells().len() == 1 && header.cells().len() > 2 && row.cell(self.to).is_none();
        row.repeats(header)
            || (is_alone
                && row.first_column() == header.first_column()
                && !states.is_entered(row.spot(row.first_column()).text()))
    }

    /// Refuses a repeated header and a cell that has none, and warns of the columns that are not read.
    fn check_columns<'g>(
        &self,
        builder: &mut ModelBuilder,
        header: Option<Row>,
        rows: impl Iterator<Item = Row<'g>>,
    ) -> Result<()> {
        if let Some((header, (column, _))) = header.zip(self.columns.repeated()) {
            let spot = header.spot(column);
            let detail = format!("Two columns have the header {}. Rename or remove one.", quoted(spot.text()));
            return Err(spot.syntax(builder, detail));
        }
        for (_, name) in
            header.iter().flat_map(|header| header.cells()).filter(|&(column, _)| !self.columns.reads(column))
        {
            builder.note(UNKNOWN_COLUMN, || quoted(name));
        }
        let width = header.map(|header| header.width(builder));
        let mut unnamed = HashSet::new();
        for row in rows.filter(|_| !self.spills_over(header)) {
            builder.control.check()?;
            for (column, cell) in row.cells().filter(|&(column, _)| !self.columns.reads(column)) {
                if let Some(separator) = row.separator().filter(|_| width.is_some_and(|width| column >= width)) {
                    let way_out = match char::from(separator) {
                        '|' => "Write a bar in a cell as `\\|`".to_owned(),
                        separator => format!("Put a cell that holds {separator:?} in quotes"),
                    };
                    let detail =
                        format!("This row has more cells than the header, from {} on. {way_out}.", quoted(cell));
                    return Err(row.spot(column).syntax(builder, detail));
                }
                if header.is_none_or(|header| header.cell(column).is_none()) && unnamed.insert(column) {
                    builder.note(UNKNOWN_COLUMN, || format!("column {}", column + 1));
                }
            }
        }
        Ok(())
    }

    fn lacks(&self, builder: &ModelBuilder, header: Option<Row>, row: Row, column: usize) -> crate::error::Error {
        let Some(header) = header else { return row.spot(0).syntax(builder, NO_HEADER) };
        let detail = format!(
            "This row has nothing under {}. Name the state, or write `-` for no transition or `(same)` for no change.",
            quoted(header.spot(column).text()),
        );
        row.spot(column).syntax(builder, detail)
    }

    fn cell<'g>(&self, row: Row<'g>, role: Role) -> Option<&'g str> {
        row.cell(self.columns.get(role)?)
    }

    fn filled<'g>(&self, row: Row<'g>, role: Role) -> Option<&'g str> {
        self.cell(row, role).filter(|cell| is_filled(cell))
    }

    /// All that a row says of its edges but for their ends, cost and priority.
    fn edge(&self, row: Row, event: Option<&str>) -> EdgeData {
        let mut edge = EdgeData {
            own_id: self.filled(row, Role::Id).map(str::to_owned),
            label: event.and_then(label),
            guard: self.filled(row, Role::Guard).map(str::to_owned),
            ..EdgeData::default()
        };
        for &(role, column) in self.columns.roles() {
            let is_detail = matches!(role, Role::Action | Role::Expect | Role::Tags | Role::Defs | Role::Uses);
            let Some(cell) = is_detail.then(|| row.cell(column)).flatten().filter(|cell| is_filled(cell)) else {
                continue;
            };
            match role {
                Role::Action => add_effect(&mut edge, cell),
                Role::Expect => add_expected(&mut edge, cell),
                Role::Tags => edge.details.tags.extend(tags(cell)),
                Role::Defs => edge.details.defs.extend(variables(cell)),
                _ => edge.details.uses.extend(variables(cell)),
            }
        }
        edge
    }
}

fn is_filled(cell: &str) -> bool {
    marks::sign(cell) != Some(Mark::Nothing)
}

/// The tags of `REQ-1, REQ-2` or `@smoke @slow`. `Password reset` is one.
fn tags(cell: &str) -> Vec<String> {
    let is_code = |word: &str| {
        word.starts_with(['@', '#']) || (word.contains(char::is_numeric) && word.starts_with(char::is_alphabetic))
    };
    let mut tags = Vec::new();
    for item in cell.split([',', ';', '\n', '、', '，']).map(str::trim).filter(|item| !item.is_empty()) {
        match item.split_whitespace().all(is_code) {
            true => tags.extend(item.split_whitespace().map(str::to_owned)),
            false => tags.push(item.to_owned()),
        }
    }
    tags
}

fn variables(cell: &str) -> impl Iterator<Item = String> {
    let names = cell.split(|letter: char| letter.is_whitespace() || ",;{}".contains(letter));
    names.filter(|name| !name.is_empty()).map(str::to_owned)
}
