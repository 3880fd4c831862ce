//! What the cells of a list say of the columns that no known header names.
//!
//! A state is both left and entered, so the two columns that share the most values are the ends of the edges. The event
//! comes between them or next, and prose after all three is the effect.

use std::collections::HashSet;

use super::axes;
use super::columns::Columns;
use super::grid::{Grid, Row, SAMPLE_COLUMNS};
use super::headers::{LIST_ROLES, Role, can_be, hints_at};
use super::inputs;
use super::list::List;
use super::marks::{self, is_number};
use super::notation::{parts, steps};

/// The list under the row `top` with a column of cells such as `A → B`.
pub(super) fn arrows(grid: &Grid, top: usize) -> Option<List> {
    let head = grid.row(top);
    head.cells().take(SAMPLE_COLUMNS).find_map(|(column, header)| {
        let cells = grid.sample_under(top + 1, column).map(steps);
        let paths: Vec<Vec<(&str, &str)>> =
            cells.clone().filter(|steps| steps.iter().any(|&(from, _)| from != "-")).collect();
        let left: HashSet<&str> = paths.iter().flatten().map(|&(from, _)| from).collect();
        let is_headed = hints_at(header, Role::From) || can_be(header, &[Role::Label]);
        // A matrix's cells may read `beep → Idle`, where nothing on the right of an arrow is also on the left of one.
        let is_linked = paths.iter().flatten().any(|(_, to)| left.contains(to));
        (3 * paths.len() > 2 * cells.count() && (is_headed || is_linked)).then_some(())?;
        let has_header = is_headed || steps(header).is_empty();
        let columns =
            Columns::with(head.cells().filter(|_| has_header), vec![(Role::From, column), (Role::To, column)]);
        let assumed = if is_headed { Vec::new() } else { vec![Role::From, Role::To] };
        Some(List { assumed, ..List::new(top, has_header, columns)? })
    })
}

/// The list that starts at the row `top`, with the two columns that share the most values as its ends.
pub(super) fn list(grid: &Grid, top: usize) -> Option<List> {
    let head = grid.row(top);
    let is_pair = grid.sample(top).all(|row| row.cells().len() <= 2);
    if !is_pair && grid.sample(top).flat_map(Row::cells).all(|(_, cell)| marks::tick(cell).is_some()) {
        return None;
    }
    let candidates = head.cells().take(SAMPLE_COLUMNS).filter(|(_, cell)| is_pair || !can_be(cell, &LIST_ROLES));
    let candidates: Vec<usize> = candidates.map(|(column, _)| column).collect();
    let (mut from, mut to, shared) = most_shared(grid, top, &candidates)?;
    // Two columns of a checklist share `yes` and `no`.
    let targets = grid.sample_under(top + 1, to).filter(|cell| cell.len() > 1 && !is_number(cell));
    if !is_pair
        && 2 * targets.filter(|cell| marks::tick(cell).is_some() && marks::sign(cell).is_none()).count()
            > grid.sample(top).count()
    {
        return None;
    }
    let has_event_header = !is_pair && head.cells().any(|(_, cell)| can_be(cell, &[Role::Label]));
    if shared == 0 && !is_pair && !(has_event_header && candidates.len() == 2) {
        return None;
    }

    let has_header = is_header(grid, top, [from, to]) && (shared > 0 || has_event_header);
    if !has_header && is_bare_matrix(grid, top, &candidates) {
        return None;
    }
    let is_headed = |column, role| has_header && can_be(head.spot(column).text(), &[role]);
    // `State` alone, on the right, may as well be the state after the step.
    let is_from_on_right = is_headed(to, Role::From) && !is_headed(to, Role::To);
    if !is_headed(from, Role::From) && (is_headed(from, Role::To) || (is_from_on_right && has_plain_from(head))) {
        (from, to) = (to, from);
    }

    let columns = Columns::with(head.cells().filter(|_| has_header), vec![(Role::From, from), (Role::To, to)]);
    Some(List { assumed: vec![Role::From, Role::To], ..List::new(top, has_header, columns)? })
}

/// Whether the first of `columns` names each row once, and two others hold mostly those names. That is a matrix whose
/// events are not named. Numbers may as well be costs.
fn is_bare_matrix(grid: &Grid, top: usize, columns: &[usize]) -> bool {
    let rows = values(grid, top, columns[0]);
    let holds_states = |&&column: &&usize| {
        let cells = grid.sample_under(top, column).filter(|cell| marks::sign(cell).is_none());
        2 * cells.clone().filter(|cell| rows.contains(cell) && !is_number(cell)).count() > cells.count()
    };
    rows.len() == grid.sample(top).count() && columns[1..].iter().filter(holds_states).count() > 1
}

/// Whether the row `top` has words in the columns of the ends that occur in no row below, where a state mostly would.
pub(super) fn is_header(grid: &Grid, top: usize, ends: [usize; 2]) -> bool {
    let below = &values(grid, top + 1, ends[0]) | &values(grid, top + 1, ends[1]);
    let heads_states = grid.row(top).cell(ends[0]).is_some_and(axes::heads_states);
    let is_word =
        |cell: &str| !below.contains(cell) && (heads_states || (cell.len() > 1 && !cell.contains(char::is_numeric)));
    !below.is_empty() && ends.iter().all(|&column| grid.row(top).cell(column).is_some_and(is_word))
}

/// Takes back the roles whose headers have other meanings too, unless the cells bear them out or the user has `named` them.
pub(super) fn confirm(grid: &Grid, list: &mut List, named: &[(Role, usize)]) {
    let cells = |role| list.columns.get(role).into_iter().flat_map(|column| grid.sample_under(list.first, column));
    // `Allowed` may as well head a column of roles.
    let are_ticks = 2 * cells(Role::Valid).filter_map(marks::tick).count() > cells(Role::Valid).count();
    let are_inputs = inputs::are_declared(cells(Role::Inputs).filter(|cell| !marks::is_dash(cell)), cells(Role::Guard));
    for (role, fits) in [(Role::Valid, are_ticks), (Role::Inputs, are_inputs)] {
        if !fits && named.iter().all(|&(known, _)| known != role) {
            list.columns.remove(role);
        }
    }
}

/// Gives the roles that no known header has to the columns that are left: by a word of the header, and then by their
/// place and their cells.
pub(super) fn complete(grid: &Grid, list: &mut List) {
    let (head, first, has_header) = (grid.row(list.top()), list.first, list.header.is_some());
    let header = |column| head.cell(column).filter(|_| has_header).unwrap_or_default();
    let cells = |column| grid.sample_under(first, column).filter(|cell| marks::sign(cell).is_none());
    let variety = |column| cells(column).collect::<HashSet<_>>().len();
    let mostly =
        |column, holds: fn(&str) -> bool| 2 * cells(column).filter(|cell| holds(cell)).count() > cells(column).count();
    let free = |list: &List| -> Vec<usize> {
        let columns = head.cells().take(SAMPLE_COLUMNS).map(|(column, _)| column);
        columns.filter(|&column| !list.columns.reads(column) && !can_be(header(column), &[Role::Remark])).collect()
    };
    // A header such as `Authorized actor` rules out a role by place.
    let unknown = |list: &List| free(list).into_iter().filter(|&column| !hints_at(header(column), Role::Remark));
    let assume = |list: &mut List, role, column: Option<usize>| {
        if let Some(column) = column.filter(|_| list.columns.get(role).is_none()) {
            list.columns.set(role, column);
            list.assumed.push(role);
        }
    };
    // With one row for each state, the other columns describe the state.
    if list.is_plural() {
        return;
    }
    let (left, right) = (list.from.min(list.to), list.from.max(list.to));
    let between = |list: &List| {
        let is_between = |&column: &usize| (left..right).contains(&column);
        unknown(list).filter(is_between).find(|&column| mostly(column, |cell| cell.contains(char::is_alphanumeric)))
    };
    // `Action` after the next state is the effect, if the event is before it.
    if let Some((label, event)) = list.columns.get(Role::Label).zip(between(list))
        && label > right
        && can_be(header(label), &[Role::Action])
        && list.columns.get(Role::Action).is_none()
        && 2 * variety(event) > variety(label)
    {
        list.columns.remove(Role::Label);
        list.columns.set(Role::Action, label);
        assume(list, Role::Label, Some(event));
    }
    let is_full = |column| cells(column).filter(|cell| !marks::is_nothing(cell)).count() == grid.sample(first).count();
    // With no other event, a `Condition` in words before `Action` is what sets the step off, if some step has no
    // action. Where each has one, that may as well be the event, and a warning says that it was read so.
    if let Some((label, condition)) = list.columns.get(Role::Label).zip(list.columns.get(Role::Guard))
        && condition < label
        && can_be(header(label), &[Role::Action])
        && can_be(header(condition), &[Role::Label])
        && list.columns.get(Role::Action).or(list.columns.get(Role::Expect)).is_none()
        && mostly(condition, |cell| !cell.contains(['=', '<', '>', '!', '&']))
        && is_full(condition)
    {
        list.columns.remove(Role::Label);
        if is_full(label) {
            assume(list, Role::Label, Some(label));
        } else {
            list.columns.remove(Role::Guard);
            list.columns.set(Role::Action, label);
            assume(list, Role::Label, Some(condition));
        }
    }
    // The event stands with the ends, so a header further on that has such a word is about something else.
    let nearest = between(list).or(free(list).into_iter().find(|&column| column > left));
    let is_event =
        |&column: &usize| nearest.is_none_or(|nearest| column <= nearest) && hints_at(header(column), Role::Label);
    assume(list, Role::Label, free(list).into_iter().find(is_event));
    for role in [Role::Guard, Role::Action, Role::Expect] {
        assume(list, role, free(list).into_iter().find(|&column| hints_at(header(column), role)));
    }
    let has_words = |&column: &usize| {
        mostly(column, |cell| cell.contains(char::is_alphabetic) && marks::tick(cell).is_none())
            && (list.is_guess() || variety(column) > 1)
    };
    let event = between(list).or_else(|| unknown(list).filter(has_words).min_by_key(|&column| column < left));
    assume(list, Role::Label, event);
    match list.columns.get(Role::Label) {
        Some(label) if has_header && list.columns.get(Role::Action).is_none() => {
            let is_effect =
                |&column: &usize| column > right.max(label) && mostly(column, |cell| cell.split(' ').count() > 2);
            let effect = unknown(list).find(is_effect);
            assume(list, Role::Expect, effect);
        }
        // As in an edge list, a third number is a cost.
        None if !has_header
            && head.cells().len() == 3
            && head.last_column() > right
            && mostly(head.last_column(), is_number) =>
        {
            assume(list, Role::Cost, Some(head.last_column()));
        }
        _ => {}
    }
}

fn has_plain_from(header: Row) -> bool {
    Columns::of(header.cells()).meaning(Role::From).is_some_and(|meaning| !meaning.is_loose)
}

fn values(grid: &Grid, first: usize, column: usize) -> HashSet<&str> {
    grid.sample_under(first, column).filter(|cell| marks::sign(cell).is_none()).flat_map(parts).collect()
}

/// The two of `columns` that share the most values, the left one first, and how many they share.
fn most_shared(grid: &Grid, top: usize, columns: &[usize]) -> Option<(usize, usize, usize)> {
    let sets: Vec<HashSet<&str>> = columns.iter().map(|&column| values(grid, top, column)).collect();
    let (mut best, mut best_score) = (None, (false, 0));
    for right in 0..sets.len() {
        for left in 0..right {
            let shared = sets[left].intersection(&sets[right]);
            // A count of rows shares its numbers with any other column of numbers, so names go first.
            let (has_names, count) = (shared.clone().any(|cell| !is_number(cell)), shared.count());
            if best.is_none() || (has_names, count) > best_score {
                (best, best_score) = (Some((columns[left], columns[right], count)), (has_names, count));
            }
        }
    }
    best
}
