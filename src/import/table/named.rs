//! The option `columns`, which names a table's columns in place of detection: `from=State,event=Button,to=Next`.

use super::columns::Columns;
use super::grid::{Grid, MOST_TITLE_ROWS, Row, letters};
use super::guess;
use super::headers::{KEYS, Role};
use super::list::List;
use crate::error::{Error, Result};
use crate::words::{quoted, some_of};

/// Each role with its column's header, number or letters. An empty name says that no column has the role.
pub(super) struct Named<'a>(Vec<(Role, &'a str)>);

impl<'a> Named<'a> {
    pub fn of(text: &'a str) -> Result<Self> {
        let mut named = Vec::new();
        let mut rest = text.trim().trim_end_matches(',');
        while !rest.is_empty() {
            // A header may hold a comma, so an entry ends only at one that another `role=` follows.
            let (key, after) = rest.split_once('=').unwrap_or((rest, ""));
            let end = after.find('=').and_then(|next| after[..next].rfind(','));
            let role = KEYS.iter().find(|(known, _)| known.eq_ignore_ascii_case(key.trim()) && rest.contains('='));
            let Some(&(_, role)) = role else {
                let keys = KEYS.map(|(key, _)| key);
                let detail = format!(
                    "In the option `columns`: {} is no role with a column. Write it as `from=State,event=Button,to=Next`. \
                     The roles are {}.",
                    quoted(key.trim()),
                    keys.join(", "),
                );
                return Err(Error::invalid(detail).with_choices(keys.map(String::from).into()));
            };
            let is_single = !matches!(role, Role::Expect | Role::Tags);
            if named.len() == 2 * KEYS.len() || (is_single && named.iter().any(|&(known, _)| known == role)) {
                return Err(Error::invalid(format!(
                    "In the option `columns`: {} is given too often. Keep one.",
                    quoted(key.trim())
                )));
            }
            named.push((role, after[..end.unwrap_or(after.len())].trim()));
            rest = end.map_or("", |end| &after[end + 1..]);
        }
        Ok(Self(named))
    }

    fn names(&self) -> impl Iterator<Item = (Role, &'a str)> {
        self.0.iter().copied().filter(|(_, name)| !name.is_empty())
    }

    /// The position of the first row that has the most of the headers, if any has one.
    pub fn header(&self, grid: &Grid) -> Option<usize> {
        let found = |row: Row| {
            self.names().filter(|(_, name)| name.parse::<usize>().is_err() && headed(row, name).is_some()).count()
        };
        let counts: Vec<usize> = grid.rows(0).take(MOST_TITLE_ROWS).map(found).collect();
        let most = *counts.iter().max().filter(|&&most| most > 0)?;
        counts.iter().position(|&count| count == most)
    }

    /// The columns with their roles, in the table that `top` is the first row of.
    pub fn columns(&self, top: Row) -> Result<Vec<(Role, usize)>> {
        // What stands before a Markdown row's first bar is no column.
        let first = usize::from(top.separator() == Some(b'|') && top.first_column() > 0);
        let numbered = |name: &str| {
            let is_it = |&column: &usize| name.parse() == Ok(column + 1 - first) || letters(column - first) == name;
            (first..=top.last_column()).find(is_it)
        };
        let unknown = |name| {
            let headers = top.cells().map(|(_, header)| header);
            let detail = format!(
                "In the option `columns`: no column has the header {}. Give a column's number, or one of: {}.",
                quoted(name),
                some_of(headers.clone()),
            );
            Error::invalid(detail).with_choices(headers.take(MOST_TITLE_ROWS).map(str::to_owned).collect())
        };
        let find = |(role, name): (Role, &'a str)| {
            let column = if name.parse::<usize>().is_ok() {
                numbered(name)
            } else {
                headed(top, name).or_else(|| numbered(name))
            };
            Ok((role, column.ok_or_else(|| unknown(name))?))
        };
        self.names().map(find).collect()
    }

    /// The list with these columns, and with those others that have a known header.
    pub fn list(&self, grid: &Grid, top: usize, has_header: bool, settled: Vec<(Role, usize)>) -> Option<List> {
        let mut columns = Columns::with(grid.row(top).cells().filter(|_| has_header), settled.clone());
        self.0.iter().filter(|(_, name)| name.is_empty()).for_each(|&(role, _)| columns.remove(role));
        let mut list = List::new(top, has_header, columns)?;
        guess::confirm(grid, &mut list, &settled);
        Some(list)
    }
}

/// The column with this header, whatever its letter case and spaces.
fn headed(row: Row, name: &str) -> Option<usize> {
    let loose = |text: &str| text.split_whitespace().collect::<String>().to_lowercase();
    let (exact, name) = (row.cells().find(|&(_, cell)| cell == name), loose(name));
    exact.or_else(|| row.cells().find(|(_, cell)| loose(cell) == name)).map(|(column, _)| column)
}
