//! Tells whether a table is a matrix, and what its rows and columns are, by which cells name states.
//!
//! | The rows' names come back | The table is |
//! |---|---|
//! | In the header | State by state |
//! | In the cells | State by event |
//! | Nowhere, but the header's names come back in the cells | Event by state |

use std::collections::HashSet;
use std::iter::empty;

use super::grid::{Grid, Row, SAMPLE_COLUMNS, SAMPLE_ROWS};
use super::headers::{LIST_ROLES, Role, can_be, fold, hints_at};
use super::marks::{self, is_number};
use super::matrix::{Axes, Matrix};
use super::states::{States, Style};

/// The matrix under the row `top`, if it is one. `could_be_list` says that this row also names the ends of an edge.
pub(super) fn matrix(grid: &Grid, top: usize, could_be_list: bool) -> Option<Matrix> {
    matrix_beside(grid, top, side_column(grid, top)?, could_be_list)
}

/// The same, where the column `side` is known to name the rows.
pub(super) fn matrix_beside(grid: &Grid, top: usize, side: usize, could_be_list: bool) -> Option<Matrix> {
    let sample = Sample::of(grid, top, side)?;
    let axes = if sample.is_state_by_state() {
        Axes::StateByState
    } else if sample.is_event_by_state() {
        Axes::EventByState
    } else if sample.is_state_by_event(could_be_list) {
        Axes::StateByEvent
    } else {
        return None;
    };
    let remarks = sample.remarks(axes);
    // In a table of countries or of US states, a few cells name a row by chance.
    let naming_rows = sample.sum(|tally| tally.naming_rows);
    let comes_back =
        axes != Axes::StateByEvent || (naming_rows > 0 && 4 * naming_rows >= sample.sum(|tally| tally.texts));
    let is_evident = comes_back && (sample.has_matrix_corner() || sample.has_event_corner());
    let columns = sample.columns.into_iter().filter(|column| !remarks.contains(column)).collect();
    Some(Matrix { axes, header: top, side, columns, is_evident })
}

/// Whether a header reads as `State`, `From` or `State name`.
pub(super) fn heads_states(header: &str) -> bool {
    fold(header) != "start" && (can_be(header, &[Role::From]) || hints_at(header, Role::From))
}

/// The column with the names of the rows: the one that is headed so, the last before the header begins, or the first.
fn side_column(grid: &Grid, top: usize) -> Option<usize> {
    let header = grid.row(top);
    let (first, leftmost) = (header.first_column(), grid.sample(top + 1).map(Row::first_column).min()?);
    let heads_states = |column| header.cell(column).is_some_and(heads_states);
    // An event may be called `status`, but its column does not have another name in each row.
    let names_rows = |&column: &usize| {
        let mut seen = HashSet::new();
        grid.sample(top + 1).all(|row| row.cell(column).is_some_and(|cell| !marks::is_dash(cell) && seen.insert(cell)))
    };
    if heads_states(first) {
        return Some(first);
    }
    let mut columns = header.cells().take(SAMPLE_COLUMNS).map(|(column, _)| column);
    let headed = columns.find(|column| leftmost >= first && heads_states(*column) && names_rows(column));
    Some(headed.unwrap_or(if leftmost < first { first - 1 } else { first }))
}

/// What the cells of one column are.
#[derive(Default)]
struct Tally<'g> {
    column: usize,
    header: &'g str,
    /// Whether the header is the name of a row.
    is_state: bool,
    /// How many are no mark, and how many of those name a row or a column.
    texts: usize,
    naming_rows: usize,
    naming_columns: usize,
    /// How many of those are no tick or number, and how many have more words than any state's name needs.
    words: usize,
    sentences: usize,
    /// Whether some are blank or marks, and how many different texts there are.
    has_gaps: bool,
    variety: usize,
    has_dashes: bool,
}

impl<'g> Tally<'g> {
    fn of(
        header: &'g str,
        cells: impl Iterator<Item = Option<&'g str>>,
        rows: &States<'g>,
        columns: &States<'g>,
    ) -> Self {
        let is_text =
            |cell: &&'g str| marks::sign(cell).is_none() && (marks::word(cell).is_none() || rows.names_a_row(cell));
        let (mut tally, mut seen) =
            (Self { header, is_state: rows.names_a_row(header), ..Self::default() }, HashSet::new());
        for cell in cells {
            tally.has_dashes |= cell.is_some_and(marks::is_dash);
            let Some(cell) = cell.filter(is_text) else {
                tally.has_gaps = true;
                continue;
            };
            tally.texts += 1;
            tally.words += usize::from(marks::tick(cell).is_none() && !is_number(cell));
            tally.sentences += usize::from(cell.split(' ').count() > 2);
            tally.naming_rows += usize::from(rows.names_a_row(cell));
            tally.naming_columns += usize::from(columns.names_a_row(cell));
            tally.variety += usize::from(seen.insert(cell));
        }
        tally
    }

    /// Whether it has something in every row, and never a state.
    fn is_full_of_other_things(&self) -> bool {
        self.naming_rows == 0 && !self.has_gaps
    }

    /// Whether its header, or that and its cells, show it to be a list's column.
    fn is_headed_as_list(&self) -> bool {
        matches!(&*fold(self.header), "event" | "label" | "trigger")
            || (self.is_full_of_other_things() && can_be(self.header, &LIST_ROLES))
    }
}

/// What the first rows of a would-be matrix hold.
struct Sample<'g> {
    /// The cell above the rows' names.
    corner: Option<&'g str>,
    /// The columns that may hold transitions, and the tallies of the first of them.
    columns: Vec<usize>,
    tallies: Vec<Tally<'g>>,
    /// The filled cells in those.
    cells: Vec<&'g str>,
    /// How many names the rows have, whether none repeats, and how many of the columns have one of them.
    row_names: usize,
    has_unique_rows: bool,
    shared_names: usize,
}

impl<'g> Sample<'g> {
    fn of(grid: &'g Grid, top: usize, side: usize) -> Option<Self> {
        let header = grid.row(top);
        let tops = header.cells().filter(|&(column, _)| column != side);
        tops.clone().nth(1)?;
        let rows = States::of(Style::Matrix, grid.rows(top + 1).filter_map(|row| row.cell(side)), empty());
        let columns = States::of(Style::Matrix, tops.clone().map(|(_, name)| name), empty());
        let corner = header.cell(side);
        // A table without a header has a state in its corner.
        if corner.is_some_and(|corner| rows.names_a_row(corner) && !can_be(corner, &[Role::From])) {
            return None;
        }
        let names: HashSet<&str> = grid.sample_under(top + 1, side).collect();
        let has_unique_rows = names.len() == grid.sample_under(top + 1, side).count();
        let (tallies, cells) = Default::default();
        let mut sample = Self {
            corner,
            columns: Vec::new(),
            tallies,
            cells,
            row_names: names.len(),
            has_unique_rows,
            shared_names: 0,
        };
        for (position, (column, name)) in tops.enumerate() {
            let is_state = rows.names_a_row(name);
            if position < SAMPLE_COLUMNS {
                let cells = grid.sample(top + 1).map(|row| row.cell(column));
                let tally = Tally { column, ..Tally::of(name, cells, &rows, &columns) };
                // A column such as Notes is no part of the matrix, unless its header or its cells name states.
                let is_prose = can_be(name, &[Role::Remark, Role::Expect, Role::Tags, Role::Priority]);
                let is_prose = is_prose && !is_state && tally.texts > 0 && 2 * tally.naming_rows <= tally.texts;
                // Nor is a count or a group's name before the states.
                if is_prose || (column < side && tally.is_full_of_other_things() && !can_be(name, &[Role::Label])) {
                    continue;
                }
                sample.tallies.push(tally);
                sample.cells.extend(grid.sample_under(top + 1, column));
            }
            sample.columns.push(column);
            sample.shared_names += usize::from(is_state);
        }
        (sample.columns.len() > 1).then_some(sample)
    }

    /// The columns whose cells are of another kind than those of the columns that plainly belong to the matrix.
    fn remarks(&self, axes: Axes) -> Vec<usize> {
        const MOST_UNLISTED: usize = 4;
        let belongs = |tally: &&Tally| match axes {
            Axes::StateByState => tally.is_state,
            Axes::StateByEvent => tally.naming_rows > 0,
            Axes::EventByState => tally.naming_columns > 0,
        };
        let (own, others): (Vec<&Tally>, Vec<&Tally>) = self.tallies.iter().partition(belongs);
        let has_no_words = own.iter().all(|tally| tally.words == 0);
        let has_no_sentences = own.iter().all(|tally| 2 * tally.sentences <= tally.texts);
        let is_remark = |tally: &&&Tally| {
            let is_headed = || {
                [Role::Label, Role::Guard, Role::Action, Role::Remark].iter().any(|&role| hints_at(tally.header, role))
            };
            let is_prose = has_no_sentences && 2 * tally.sentences > tally.texts;
            if axes == Axes::StateByState {
                return (is_prose && !tally.has_gaps) || (tally.words > 0 && (has_no_words || is_headed()));
            }
            // An event may lead only to states that have no row, but not to many, nor to several from every row.
            // One text among dashes is such a state, however many words it has.
            let is_one_state = tally.has_dashes && tally.variety == 1 && !is_headed();
            (is_prose && !is_one_state)
                || (own.len() > 1 && tally.variety > if tally.has_gaps { MOST_UNLISTED } else { 1 })
        };
        others.iter().filter(|_| !own.is_empty()).filter(is_remark).map(|tally| tally.column).collect()
    }

    fn sum(&self, count: impl Fn(&Tally) -> usize) -> usize {
        self.tallies.iter().map(count).sum()
    }

    /// Whether the corner is blank, or reads as `State`, `From / To` or `State \ Event`.
    fn has_matrix_corner(&self) -> bool {
        self.corner.is_none_or(|corner| {
            heads_states(corner) || can_be(corner, &[Role::From]) || fold(corner) == "fromto" || corner.contains('\\')
        })
    }

    fn has_event_corner(&self) -> bool {
        self.corner.is_some_and(|corner| can_be(corner, &[Role::Label]))
    }

    fn has_gaps(&self) -> bool {
        self.tallies.iter().any(|tally| tally.has_gaps)
    }

    fn are_ticks(&self) -> bool {
        self.cells.iter().all(|cell| marks::tick(cell).is_some())
    }

    fn is_state_by_state(&self) -> bool {
        let shared = self.shared_names;
        // One name in both places is also what the first row of a list without a header has.
        let is_no_chance = shared > 1 || (shared == 1 && (self.are_ticks() || self.has_gaps()));
        let shares_most = is_no_chance && 2 * shared >= self.columns.len().min(self.row_names);
        let has_header = self.has_matrix_corner() || (shared > 1 && !self.corner.is_some_and(is_number));
        // Where the states are numbered, a cost names one by chance.
        let is_square = shared == self.columns.len() && (shared == self.row_names || self.row_names == SAMPLE_ROWS);
        let are_costs = is_square && self.cells.iter().all(|cell| is_number(cell));
        let name_states = 2 * self.sum(|tally| tally.naming_rows) > self.sum(|tally| tally.texts);
        self.has_unique_rows && shares_most && has_header && (!name_states || self.are_ticks() || are_costs)
    }

    fn is_event_by_state(&self) -> bool {
        let naming_columns = self.sum(|tally| tally.naming_columns);
        let are_most = self.has_matrix_corner() && 2 * naming_columns >= self.sum(|tally| tally.texts);
        naming_columns > self.sum(|tally| tally.naming_rows) && (self.has_event_corner() || are_most)
    }

    fn is_state_by_event(&self, could_be_list: bool) -> bool {
        let state_columns = self.sum(|tally| usize::from(tally.naming_rows > 0));
        if self.tallies.iter().any(Tally::is_headed_as_list) || (state_columns == 0 && self.are_ticks()) {
            return false;
        }
        // A list's events fill a column. A matrix's column may be full of one state that has no row.
        let has_events = self.tallies.iter().any(|tally| tally.is_full_of_other_things() && tally.variety > 1);
        let has_gaps = self.has_gaps();
        let has_numbers = self.cells.iter().any(|cell| is_number(cell));
        let fits = self.has_unique_rows && !has_events;
        match state_columns {
            0 => {
                fits && self.corner.is_some()
                    && self.has_matrix_corner()
                    && !has_numbers
                    && (has_gaps || !could_be_list)
            }
            1 => fits && (self.has_matrix_corner() || has_gaps) && !(could_be_list && has_numbers),
            _ if has_events => self.has_unique_rows && self.has_matrix_corner() && self.shared_names == 0,
            _ => self.corner.is_none_or(|corner| !self.cells.contains(&corner)),
        }
    }
}
