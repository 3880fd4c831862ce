//! Makes a plain table of a sheet that is laid out for people: one row of headers, and no legend beside or below it.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::RangeInclusive;

use super::columns::Columns;
use super::grid::{Grid, MOST_TITLE_ROWS, Row, SAMPLE_ROWS};
use super::headers::{KEYS, Role, can_be, fold};
use super::layout::Layout;
use super::marks;
use super::matrix::Axes;
use super::notation::{annotated, parts, steps};

/// How many of a sheet's parts are tried as its table. Each costs a search for a layout.
const MOST_TRIES: usize = 4;

pub(super) fn tidy(grid: Grid) -> Grid {
    let grid = without_legends_beside(&grid).unwrap_or(grid);
    let grid = with_one_header(&grid).unwrap_or(grid);
    without_legends_below(&grid).unwrap_or(grid)
}

/// The layout of a part of a sheet, unless it is a list that any two columns would pass for.
fn clear_layout(part: &Grid) -> Option<Layout> {
    Layout::of(part).filter(|layout| layout.is_named() || matches!(layout, Layout::Matrix(_)))
}

fn is_known(header: &str) -> bool {
    can_be(header, &KEYS.map(|(_, role)| role))
}

/// Joins two rows of headers, such as `State` over `From` and `To`, or `Current` and `Next` over `State`.
fn with_one_header(grid: &Grid) -> Option<Grid> {
    for position in 1..grid.height().min(MOST_TITLE_ROWS) {
        let (upper, lower) = (grid.row(position - 1), grid.row(position));
        let mut names: BTreeMap<usize, String> =
            upper.cells().map(|(column, name)| (column, name.to_owned())).collect();
        for (column, name) in lower.cells() {
            // A cell that spans columns stands only in the first of them.
            let above = upper
                .cells()
                .take(SAMPLE_ROWS)
                .filter(|&(first, _)| first <= column)
                .last()
                .map_or("", |(_, above)| above);
            let both = format!("{above} {name}");
            if !above.contains(' ') && is_known(&both) && fold(&both) != fold(above) {
                names.insert(column, both);
            } else if is_known(name) || !upper.cell(column).is_some_and(is_known) {
                names.insert(column, name.to_owned());
            }
            if names.len() > SAMPLE_ROWS {
                return None;
            }
        }
        let cells = || names.iter().map(|(&column, name)| (column, name.as_str()));
        let (joined, [by_upper, by_lower]) = (Columns::of(cells()), [upper, lower].map(|row| Columns::of(row.cells())));
        // Under the header of an end, a row of data has a state.
        let is_header = |column: usize| {
            lower.cell(column).is_none_or(|name| {
                let is_joined = names[&column].len() > name.len() && names[&column].ends_with(&format!(" {name}"));
                upper.cell(column) == Some(name) || is_joined || (by_upper.ends().is_none() && names[&column] == name)
            })
        };
        // `Start` and `next` are also a state and an event.
        let is_plain =
            [Role::From, Role::To].iter().any(|&role| joined.meaning(role).is_none_or(|meaning| !meaning.is_loose));
        let says_more = by_lower.ends().is_none()
            || by_lower.meaning(Role::To).is_some_and(|to| to.is_loose)
            || joined.roles().len() > by_lower.roles().len();
        let adds_nothing = by_upper.ends().is_some() && !lower.cells().any(|(_, name)| is_known(name));
        if joined.ends().is_some_and(|(from, to)| is_header(from) && is_header(to))
            && is_plain
            && says_more
            && !adds_nothing
        {
            return Some(grid.part(usize::MAX, |own, row| match own {
                _ if own == position => cells().collect(),
                _ if own + 1 == position => Vec::new(),
                _ => row.cells().collect(),
            }));
        }
        if by_upper.ends().is_some() {
            break;
        }
    }
    None
}

/// Cuts off what an empty column parts from a table that is whole without it, unless it has more of the table's columns.
fn without_legends_beside(grid: &Grid) -> Option<Grid> {
    let rows = grid.sample(0).filter(|row| row.cells().len() > 1);
    let used: BTreeSet<usize> = rows.flat_map(Row::cells).map(|(column, _)| column).collect();
    let used: Vec<usize> = used.into_iter().collect();
    let blocks: Vec<RangeInclusive<usize>> =
        used.chunk_by(|left, right| left + 1 == *right).map(|block| block[0]..=block[block.len() - 1]).collect();
    (2..=MOST_TRIES).contains(&blocks.len()).then_some(())?;
    let only = |block: &RangeInclusive<usize>| {
        grid.part(SAMPLE_ROWS, |_, row| row.cells().filter(|(column, _)| block.contains(column)).collect())
    };
    let parts: Vec<Grid> = blocks.iter().map(only).collect();
    let (main, layout) = parts.iter().enumerate().find_map(|(at, part)| {
        Some((at, clear_layout(&with_one_header(part).unwrap_or_else(|| only(&blocks[at])))?))
    })?;
    let table = &parts[main];
    let known: HashSet<&str> = table.rows(0).flat_map(Row::cells).map(|(_, cell)| cell).collect();
    let belongs = |part: &Grid| match &layout {
        // A list's further columns have known headers in its own row of headers, and are filled in its rows alone.
        Layout::List(list) => {
            let header = part.rows(0).find(|row| row.at == table.row(layout.top()).at);
            let is_new = |name| KEYS.iter().any(|&(_, role)| can_be(name, &[role]) && list.columns.get(role).is_none());
            header
                .and_then(|header| header.cells().next())
                .is_some_and(|(_, name)| is_new(name) && !can_be(name, &[Role::From]))
        }
        // A matrix's further columns hold marks and states, where half of a legend is their meanings.
        Layout::Matrix(_) => {
            let cells = part.rows(1).flat_map(Row::cells).map(|(_, cell)| cell);
            3 * cells.clone().filter(|cell| known.contains(cell) || is_mark(cell)).count() > 2 * cells.count()
        }
    };
    let legends: Vec<usize> = (0..parts.len()).filter(|&at| at != main && !belongs(&parts[at])).collect();
    legends.first()?;
    let is_kept = |&(column, _): &(usize, &str)| legends.iter().all(|&legend| !blocks[legend].contains(&column));
    let mut kept = grid.part(usize::MAX, |_, row| row.cells().filter(is_kept).collect());
    kept.legends.extend(legends.iter().map(|&legend| first_cell(parts[legend].row(0))));
    Some(kept)
}

/// Cuts off each run of rows that an empty row parts from the table, and of which none reads as a row of it.
fn without_legends_below(grid: &Grid) -> Option<Grid> {
    let gaps = &grid.gaps[..grid.gaps.partition_point(|&gap| gap < grid.height())];
    let (after, table, layout) = gaps.iter().take(MOST_TRIES).enumerate().find_map(|(at, &gap)| {
        let table = grid.part(gap.min(SAMPLE_ROWS), |_, row| row.cells().collect());
        let layout = clear_layout(&table).filter(|layout| layout.top() + 1 < table.height())?;
        Some((at, table, layout))
    })?;
    let has_events_on_top = matches!(&layout, Layout::Matrix(matrix) if matrix.axes == Axes::StateByEvent);
    let cells = || table.rows(layout.top() + usize::from(has_events_on_top)).flat_map(Row::cells);
    let deciding = cells().filter(|&(column, _)| layout.decides_edges(column)).map(|(_, cell)| cell);
    let pointed_at = deciding.clone().flat_map(steps).map(|(_, to)| to);
    let known: HashSet<&str> = deciding.flat_map(parts).chain(pointed_at).collect();
    let names_known = |cell: &str| parts(cell).into_iter().any(|part| known.contains(annotated(part).0));
    let words = |cell: &str| cell.split(' ').count();
    let longest_name = known.iter().map(|name| words(name)).max().unwrap_or(0);
    let named_rows: HashSet<&str> = match &layout {
        Layout::Matrix(matrix) => table.sample_under(matrix.header + 1, matrix.side).collect(),
        Layout::List(_) => HashSet::new(),
    };
    let fits = |row: Row| match &layout {
        Layout::List(list) => list.ends(row).any(|(from, to)| {
            let Some(to) = to else { return false };
            let has_state = from.is_some_and(|from| !is_mark(from));
            let is_step = match list.columns.get(Role::Label) {
                Some(label) => row.cell(label).is_some() && (has_state || words(to) == 1),
                None => has_state && words(to) <= longest_name,
            };
            is_step || names_known(to) || (has_state && is_mark(to))
        }),
        Layout::Matrix(matrix) => row.cell(matrix.side).is_some_and(|side| {
            let mut cells = row.cells().filter(|&(column, _)| column != matrix.side).map(|(_, cell)| cell);
            let is_new = !named_rows.contains(side) && !is_mark(side);
            if matrix.axes == Axes::StateByState {
                let is_column = table.row(matrix.header).cells().any(|(_, name)| name == side);
                return is_new && (is_column || cells.any(|cell| known.contains(cell)));
            }
            (is_new && names_known(side)) || cells.any(|cell| known.contains(cell) || (is_new && is_mark(cell)))
        }),
    };
    let ends = gaps[after + 1..].iter().copied().chain([grid.height()]);
    let runs = gaps[after..].iter().copied().zip(ends);
    let legends: Vec<(usize, usize)> =
        runs.filter(|&(first, end)| !(first..end).any(|at| fits(grid.row(at)))).collect();
    legends.first()?;
    let is_kept =
        |at: usize| legends.get(legends.partition_point(|&(_, end)| end <= at)).is_none_or(|&(first, _)| at < first);
    let mut kept = grid.part(usize::MAX, |at, row| row.cells().filter(|_| is_kept(at)).collect());
    kept.legends.extend(legends.iter().map(|&(first, _)| first_cell(grid.row(first))));
    Some(kept)
}

fn is_mark(cell: &str) -> bool {
    marks::sign(cell).is_some() || (marks::tick(cell).is_some() && !marks::is_number(cell) && !cell.contains(' '))
}

fn first_cell(row: Row) -> (usize, usize, String) {
    (row.at, row.first_column(), row.spot(row.first_column()).text().to_owned())
}
