//! A table with one transition a row, or with one state a row and its targets in a cell.

use std::collections::HashSet;

use super::columns::Columns;
use super::delimited::NOT_A_ROW;
use super::grid::{Grid, Row};
use super::headers::{KEYS, Role};
use super::inputs;
use super::marks::{self, Mark, Tick};
use super::notation::steps;
use super::states::{Source, States, Style, is_plain};
use super::transitions::{Entry, Transitions, add_effect, add_expected};
use crate::api::{EdgeData, WarningCode};
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::text::label;
use crate::words::quoted;

const UNKNOWN_COLUMN: Note = Note {
    code: WarningCode::IgnoredColumn,
    message: "Columns were left out: {}. To read one, name it with `columns`, as in `event=Button,expected=Screen`.",
};
const ASSUMED: Note = Note {
    code: WarningCode::AssumedColumns,
    message: "No known header says what these columns are, so they were read as follows: {}. To be sure, name them with \
              `columns`, as in `from=State,event=Button,to=Next`.",
};

const NOT_VALID: Note = Note {
    code: WarningCode::IgnoredLine,
    message: "Rows that are marked as not valid give no edge: {}. To test that their events are refused, set \
              `invalid_events`.",
};

pub(super) const NO_HEADER: &str = "The table has no header that says which column is which. Put one above it, such as \
                                    `state,event,next state`, or name its columns with `columns`, as in \
                                    `from=State,event=Button,to=Next`.";

pub(super) struct List {
    /// The position of the header's row, if there is one, and of the first row below it.
    pub header: Option<usize>,
    pub first: usize,
    pub columns: Columns,
    /// The same column, where its cells read `A → B`.
    pub from: usize,
    pub to: usize,
    /// The roles that no known header gave to their columns.
    pub assumed: Vec<Role>,
}

/// What the cells of some lists name, which are read as one.
pub(super) fn states<'g>(lists: &[(&List, &'g Grid)]) -> States<'g> {
    let ends = lists.iter().flat_map(|&(list, grid)| list.rows(grid).flat_map(|row| list.ends(row)));
    let (from, to) = (ends.clone().filter_map(|(from, _)| from), ends.clone().filter_map(|(_, to)| to));
    if lists.iter().any(|(list, _)| list.is_plural()) {
        return States::of(Style::Names, from, to);
    }
    // Without events, spaces may part targets.
    let has_events = lists.iter().any(|(list, _)| list.columns.get(Role::Label).is_some());
    let is_target = |cell: &str| is_plain(cell) && (has_events || !cell.contains(' '));
    let are_plain =
        |row: Row, list: &List| row.cell(list.from).is_some_and(is_plain) && row.cell(list.to).is_some_and(is_target);
    if lists.iter().all(|&(list, grid)| list.rows(grid).all(|row| are_plain(row, list))) {
        return States::plain();
    }
    let states = States::of(Style::Name, from.clone(), to.clone());
    // One row for each state, no events, and cells that list states: a column of targets under a plain header.
    let lists_states = |cell| states.lists_a_row(cell) || states.is_spaced_list(cell);
    let mut seen = HashSet::new();
    let is_adjacency = !has_events && to.clone().any(lists_states) && from.clone().all(|state| seen.insert(state));
    if is_adjacency { States::of(Style::Names, from, to) } else { states }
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
    /// The list whose `columns` have both ends, from the row `top` on.
    pub fn new(top: usize, has_header: bool, columns: Columns) -> Option<Self> {
        let (from, to) = (columns.get(Role::From)?, columns.get(Role::To)?);
        let (header, first) = (has_header.then_some(top), top + usize::from(has_header));
        Some(Self { header, first, columns, from, to, assumed: Vec::new() })
    }

    /// The position of its first row, be that the header or not.
    pub fn top(&self) -> usize {
        self.header.unwrap_or(self.first)
    }

    /// Whether only the cells show which columns are the ends.
    pub fn is_guess(&self) -> bool {
        self.assumed.contains(&Role::From)
    }

    fn rows<'g>(&self, grid: &'g Grid) -> impl Iterator<Item = Row<'g>> + Clone + use<'g> {
        let header = self.header.map(|header| grid.row(header));
        grid.rows(self.first).filter(move |row| !header.is_some_and(|header| row.repeats(header)))
    }

    /// What a row has under From and To. A cell such as `A → B → C` gives several such pairs.
    #[inline]
    pub fn ends<'g>(&self, row: Row<'g>) -> impl Iterator<Item = (Option<&'g str>, Option<&'g str>)> + Clone + use<'g> {
        let from = row.cell(self.from);
        let steps = from.filter(|_| self.from == self.to).map_or(Vec::new(), steps);
        let own = steps.is_empty().then(|| (from, row.cell(self.to).filter(|_| self.from != self.to)));
        own.into_iter().chain(steps.into_iter().map(|(from, to)| (Some(from), Some(to))))
    }

    pub fn read<'g>(
        &self,
        builder: &mut ModelBuilder,
        grid: &'g Grid,
        states: &States<'g>,
        transitions: &mut Transitions<'g>,
    ) -> Result<()> {
        let header = self.header.map(|header| grid.row(header));
        self.note_assumed(builder, grid.row(self.top()));
        self.check_columns(builder, header, self.rows(grid))?;
        // A lexer's events are signs, among which `-` and `"` are no marks.
        let is_sign = |cell: &str| cell.len() == 1 && "+.,;:()<>".contains(cell);
        let has_sign_events = self.rows(grid).filter_map(|row| self.cell(row, Role::Label)).any(is_sign);
        let spills_over = self.spills_over(header);
        let tick = |row| Some(marks::tick(self.cell(row, Role::Valid)?)?.0);
        let has_ticks =
            self.columns.get(Role::Valid).is_some() && self.rows(grid).any(|row| tick(row) == Some(Tick::Yes));

        let [mut from_above, mut to_above, mut event_above] = <[Above; 3]>::default();
        for row in grid.rows(self.first) {
            builder.control.check()?;
            if header.is_some_and(|header| self.is_title(header, row, states)) {
                row.note(builder, NOT_A_ROW);
                continue;
            }
            // A row that only gives another guard and target goes on with the event above.
            let goes_on = row.cell(self.from).is_none() && self.filled(row, Role::Guard).is_some();
            let event = self.cell(row, Role::Label).or(event_above.0.filter(|_| goes_on));
            let event =
                if has_sign_events { event } else { event_above.resolve(event).filter(|event| is_filled(event)) };
            let is_refused = tick(row).is_some_and(|tick| tick == Tick::No || (tick == Tick::Cross && has_ticks));
            for (own_from, to) in self.ends(row) {
                let (from, to) = (from_above.resolve(own_from.or(from_above.0)), to_above.resolve(to));
                // A ditto mark is short, and the cell that it repeats need not be.
                builder.spend([from, to, event].into_iter().flatten().map(str::len).sum())?;
                let mut targets = match to {
                    _ if is_refused => {
                        row.note(builder, NOT_VALID);
                        Vec::new()
                    }
                    Some(cell) => states.targets(builder, row.spot(self.to), cell),
                    // A state that other rows enter may have a row that only lists it.
                    None if event.is_none() && own_from.is_some_and(|from| states.is_entered(from)) => Vec::new(),
                    None => return Err(self.lacks(builder, header, row)),
                };
                for (column, cell) in row.cells().filter(|&(column, _)| spills_over && !is_refused && column > self.to)
                {
                    targets.extend(states.targets(builder, row.spot(column), cell));
                }
                let source = match from {
                    Some(cell) if marks::sign(cell) == Some(Mark::Ditto) => {
                        let detail = "No state stands above this ditto mark. Name one.";
                        return Err(row.spot(self.from).syntax(builder, detail));
                    }
                    Some(cell) => states.source(builder, row.spot(self.from), cell),
                    None => Source::Start,
                };
                let mut entry = Entry::new(source, targets, self.edge(row, event), row.spot(self.to));
                let spot = |role| self.columns.get(role).map(|column| row.spot(column));
                if let Some(cell) = spot(Role::Inputs).filter(|_| self.filled(row, Role::Inputs).is_some()) {
                    entry.edge.details.asks = inputs::declare(builder, cell)?;
                }
                entry.cost = spot(Role::Cost).filter(|cost| !cost.text().is_empty() && !marks::is_dash(cost.text()));
                entry.priority = self.filled(row, Role::Priority).and(spot(Role::Priority));
                transitions.add(builder, entry)?;
            }
        }
        Ok(())
    }

    fn note_assumed(&self, builder: &mut ModelBuilder, top: Row) {
        for &role in &self.assumed {
            let key = KEYS.iter().find(|&&(_, known)| known == role);
            let Some(((key, _), column)) = key.zip(self.columns.get(role)) else { continue };
            let name = self.header.and(top.cell(column)).map_or_else(|| format!("column {}", column + 1), quoted);
            let item = format!("{name} as `{key}`");
            // Tables that are read as one have the same headers.
            if builder.is_new_name(ASSUMED, &item) {
                top.spot(column).note(builder, ASSUMED, || item);
            }
        }
    }

    pub fn is_plural(&self) -> bool {
        self.columns.meaning(Role::To).is_some_and(|meaning| meaning.is_plural)
    }

    /// Whether the last column lists targets, which may then go on in the cells after it.
    fn spills_over(&self, header: Option<Row>) -> bool {
        self.is_plural() && header.is_some_and(|header| header.last_column() == self.to)
    }

    /// Whether a row repeats the header, is one cell that heads a section or closes the table, or lies beside it.
    fn is_title(&self, header: Row, row: Row, states: &States) -> bool {
        if row.cell(self.to).is_some_and(|cell| self.from != self.to || !steps(cell).is_empty()) {
            return row.repeats(header);
        }
        let is_alone = row.cells().len() == 1 && (header.cells().len() > 2 || self.from == self.to);
        row.repeats(header)
            || row.first_column() > header.last_column()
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
        if let Some((header, (column, _))) = header.zip(self.columns.repeated().filter(|_| builder.columns.is_none())) {
            let spot = header.spot(column);
            let detail = format!(
                "Two columns have the header {}. Rename or remove one, or give the number of one in `columns`.",
                quoted(spot.text())
            );
            return Err(spot.syntax(builder, detail));
        }
        for (column, name) in
            header.iter().flat_map(|header| header.cells()).filter(|&(column, _)| !self.columns.reads(column))
        {
            header.iter().for_each(|header| header.spot(column).note_name(builder, UNKNOWN_COLUMN, name));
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
                    row.spot(column).note(builder, UNKNOWN_COLUMN, || format!("column {}", column + 1));
                }
            }
        }
        Ok(())
    }

    /// The error for a row without a target.
    fn lacks(&self, builder: &ModelBuilder, header: Option<Row>, row: Row) -> Error {
        let Some(header) = header else { return row.spot(0).syntax(builder, NO_HEADER) };
        let name = quoted(header.spot(self.to).text());
        let detail = if self.from == self.to {
            format!("This row has no arrow under {name}. Write it as `A -> B`, or name other columns with `columns`.")
        } else {
            format!(
                "This row has nothing under {name}. Name the state, or write `-` for no transition or `(same)` for no change."
            )
        };
        row.spot(self.to).syntax(builder, detail)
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
            guard: self.filled(row, Role::Guard).filter(|cell| !marks::is_nothing(cell)).map(str::to_owned),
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
