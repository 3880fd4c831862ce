//! Tells how a table is laid out: by its headers where they are plain, and otherwise by which cells name states.
//!
//! `State,next,back` has the header of a list, whose To is `next`. But if the cells under `back` are states too, it is
//! a matrix with two events.

use super::columns::Columns;
use super::grid::{Grid, MOST_TITLE_ROWS, Row, SAMPLE_COLUMNS};
use super::headers::{Role, can_be, fold, meaning};
use super::list::{List, NO_HEADER};
use super::matrix::{Axes, Matrix};
use super::named::Named;
use super::{axes, guess};
use crate::error::{Error, ErrorCode, Result};

pub(super) enum Layout {
    List(List),
    Matrix(Matrix),
}

impl Layout {
    pub fn of(grid: &Grid) -> Option<Self> {
        let mut layout = Self::by_ends(grid)?;
        if let Self::List(list) = &mut layout {
            guess::confirm(grid, list, &[]);
            guess::complete(grid, list);
        }
        Some(layout)
    }

    /// The layout with the columns that the user names.
    pub fn named(grid: &Grid, named: &Named) -> Result<Self> {
        let no_header = || Error::new(ErrorCode::Syntax, NO_HEADER);
        let (header, found) = (named.header(grid), Self::by_ends(grid));
        let top = header.or(found.as_ref().map(Self::top)).or_else(|| first_full_row(grid)).ok_or_else(no_header)?;
        let mut settled = named.columns(grid.row(top))?;
        let column = |role| settled.iter().find(|&&(known, _)| known == role).map(|&(_, column)| column);
        let (from, to) = (column(Role::From), column(Role::To));
        let found = found.and_then(|layout| if let Self::List(list) = layout { Some(list) } else { None });
        let has_header = header.is_some()
            || found.as_ref().is_some_and(|list| list.header.is_some())
            || from.zip(to).is_some_and(|(from, to)| guess::is_header(grid, top, [from, to]));
        if let Some(list) = named.list(grid, top, has_header, settled.clone()) {
            return Ok(Self::List(list));
        }
        if let Some(matrix) =
            from.filter(|_| settled.len() == 1).and_then(|side| axes::matrix_beside(grid, top, side, false))
        {
            return Ok(Self::Matrix(matrix));
        }
        // The cells show the ends that neither the user nor a header names.
        let found = found.ok_or_else(no_header)?;
        let other = |taken: Option<usize>, own, else_| if taken == Some(own) { else_ } else { own };
        let ends =
            [(Role::From, from, other(to, found.from, found.to)), (Role::To, to, other(from, found.to, found.from))];
        let open = ends.iter().filter(|(_, given, _)| given.is_none());
        settled.extend(open.clone().map(|&(role, _, column)| (role, column)));
        let list = named.list(grid, top, has_header, settled).ok_or_else(no_header)?;
        Ok(Self::List(List { assumed: open.map(|&(role, ..)| role).collect(), ..list }))
    }

    fn by_ends(grid: &Grid) -> Option<Self> {
        if let Some(matrix) = (0..grid.height().min(MOST_TITLE_ROWS)).find_map(|upper| under_next_state(grid, upper)) {
            return Some(Self::Matrix(matrix));
        }
        let (named, top) = (named_list(grid), first_full_row(grid));
        let is_plain = |list: &List| {
            let is_loose = list.columns.meaning(Role::To).is_none_or(|meaning| meaning.is_loose);
            // `Next state (x=0)` beside `Next state (x=1)` heads a matrix.
            let has_twin = |(twin, role)| {
                let header = grid.row(list.first - 1);
                role == Role::To && header.cell(twin) != header.cell(list.to)
            };
            !is_loose && !list.columns.repeated().is_some_and(has_twin) && top.is_none_or(|top| list.first <= top + 1)
        };
        if named.as_ref().is_some_and(is_plain) {
            return named.map(Self::List);
        }
        if let Some(list) = top.filter(|_| named.is_none()).and_then(|top| guess::arrows(grid, top)) {
            return Some(Self::List(list));
        }
        let could_be_list = named.as_ref().is_some_and(|list| list.header == top);
        if let Some(matrix) = top.and_then(|top| axes::matrix(grid, top, could_be_list)) {
            return Some(Self::Matrix(matrix));
        }
        named.or_else(|| guess::list(grid, top?)).map(Self::List)
    }

    /// The position of its first row. Those above are titles.
    pub fn top(&self) -> usize {
        match self {
            Self::List(list) => list.top(),
            Self::Matrix(matrix) => matrix.header,
        }
    }

    /// Whether its headers name the ends of an edge.
    pub fn is_named(&self) -> bool {
        matches!(self, Self::List(list) if !list.is_guess())
    }

    /// Whether its form shows it to be a state table, whatever its edges are.
    pub fn is_evident(&self) -> bool {
        self.is_named() || matches!(self, Self::Matrix(matrix) if matrix.is_evident)
    }

    /// Whether a cell in this column says which edges there are, or when one is taken.
    pub fn decides_edges(&self, column: usize) -> bool {
        match self {
            Self::List(list) => [Role::From, Role::To, Role::Label, Role::Guard]
                .iter()
                .any(|&role| list.columns.get(role) == Some(column)),
            Self::Matrix(matrix) => column == matrix.side || matrix.columns.binary_search(&column).is_ok(),
        }
    }
}

/// The list under the first row that names both ends of an edge.
fn named_list(grid: &Grid) -> Option<List> {
    grid.rows(0).take(MOST_TITLE_ROWS).enumerate().find_map(|(position, row)| {
        let columns = Columns::of(row.cells());
        let (from, to) = columns.ends()?;
        // `Start page,search,Result page` is no header if a row above enters the one or a row below leaves the other.
        let is_data = grid.rows(0).take(position).any(|above| above.cell(to) == row.cell(from))
            || (position > 0 && grid.sample_under(position, from).any(|cell| Some(cell) == row.cell(to)));
        // `Given`, `When` and `Then` may group the headers of the next row.
        let below = grid.rows(position + 1).next().map(|row| Columns::of(row.cells()));
        let is_group = below.is_some_and(|below| {
            below.get(Role::From).is_some()
                && below.get(Role::Label).is_some()
                && below.meaning(Role::To).is_some_and(|to| !to.is_loose)
        });
        List::new(position, true, columns).filter(|_| !is_data && !is_group)
    })
}

/// The textbooks' matrix, where `Next state` spans several columns of the row `upper`, with an event under it in each.
/// The states' header is in either row.
fn under_next_state(grid: &Grid, upper: usize) -> Option<Matrix> {
    let (header, events) = (grid.row(upper), grid.rows(upper + 1).next()?);
    let (first, span) = header
        .cells()
        .take(SAMPLE_COLUMNS)
        .find(|(_, cell)| can_be(cell, &[Role::To]) && !can_be(cell, &[Role::From]))?;
    // Below other rows, `next` is more likely an event.
    let is_plain = meaning(&fold(span), Role::To).is_some_and(|meaning| !meaning.is_loose);
    (is_plain || grid.rows(0).take(upper).all(|title| title.cells().len() == 1)).then_some(())?;
    let is_event = |&column: &usize| {
        header.cell(column).is_none_or(|cell| cell == span)
            && events.cell(column).is_some_and(|cell| cell != span && !can_be(cell, &[Role::Remark]))
    };
    let columns: Vec<usize> = (first..).take_while(is_event).collect();
    // The header of a column before the span, unless the lower row has something else there.
    let name = |column| match (header.cell(column), events.cell(column)) {
        (Some(upper), Some(lower)) if upper != lower => None,
        (upper, lower) => upper.or(lower),
    };
    let mut before = header.cells().chain(events.cells()).map(|(column, _)| column).filter(|&column| column < first);
    let side = before.clone().find(|&column| name(column).is_some_and(axes::heads_states))?;
    let is_list = before
        .any(|column| header.cell(column).or(events.cell(column)).is_some_and(|name| can_be(name, &[Role::Label])));
    (columns.len() > 1 && !is_list).then_some(())?;
    // `To` may as well span the states of a state-by-state matrix.
    let of_states =
        axes::matrix_beside(grid, upper + 1, side, false).filter(|matrix| matrix.axes == Axes::StateByState);
    Some(of_states.unwrap_or(Matrix { axes: Axes::StateByEvent, header: upper + 1, side, columns, is_evident: true }))
}

/// The first row that reaches as far to the right as most rows do. Titles do not, or repeat one merged cell.
fn first_full_row(grid: &Grid) -> Option<usize> {
    let mut ends: Vec<usize> = grid.sample(0).filter(|row| row.cells().len() > 1).map(Row::last_column).collect();
    ends.sort_unstable();
    let usual = *ends.get(ends.len().saturating_sub(1) / 2)?;
    let is_full = |row: Row| row.cells().len() > 1 && row.last_column() >= usual;
    let top = grid.rows(0).take(MOST_TITLE_ROWS).position(is_full)?;
    // Above an empty row, narrower rows say who wrote the sheet and when.
    let is_widest = |&first: &usize| {
        let row = grid.row(first);
        grid.rows(0)
            .take(first)
            .all(|above| above.cells().len() < row.cells().len() && above.last_column() < row.last_column())
    };
    let after_gaps = grid.gaps.iter().copied().take_while(|&gap| gap < grid.height().min(MOST_TITLE_ROWS));
    let top = after_gaps.filter(|&gap| gap > top).find(is_widest).unwrap_or(top);
    // In a sheet, `Events` may be merged across the row above the events.
    let row = grid.row(top);
    let is_merged =
        row.cells().len() > 2 && row.cells().skip(1).all(|(_, cell)| Some(cell) == row.cell(row.last_column()));
    Some(top + usize::from(is_merged && row.separator().is_none() && grid.rows(top + 1).next().is_some()))
}
