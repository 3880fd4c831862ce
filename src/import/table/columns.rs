//! Which column of a list holds what.

use super::headers::{self, Role, fold};

/// The roles that one column has at most, in the order in which they pick theirs.
const SINGLE: [Role; 12] = [
    Role::From,
    Role::To,
    Role::Label,
    Role::Cost,
    Role::Id,
    Role::Guard,
    Role::Action,
    Role::Priority,
    Role::Defs,
    Role::Uses,
    Role::Valid,
    Role::Inputs,
];

/// How many columns of expected results, and of tags, are read.
const MOST_ALIKE: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Columns {
    /// Each column that is read.
    roles: Vec<(Role, usize)>,
    /// The folded headers, each with its column.
    names: Vec<(usize, String)>,
}

impl Columns {
    /// The columns that a row of headers names. A role takes the plainest header that no earlier role has taken.
    pub fn of<'a>(cells: impl Iterator<Item = (usize, &'a str)>) -> Self {
        Self::with(cells, Vec::new())
    }

    /// The same, where the user or the cells have settled some roles.
    pub fn with<'a>(cells: impl Iterator<Item = (usize, &'a str)>, settled: Vec<(Role, usize)>) -> Self {
        let is_open = |role: &Role| settled.iter().all(|(known, _)| known != role);
        let open = |roles: &[Role]| roles.iter().copied().filter(is_open).collect::<Vec<_>>();
        let names = cells.map(|(column, cell)| (column, fold(cell))).filter(|(_, name)| !name.is_empty());
        let mut columns = Self { roles: settled.clone(), names: names.collect() };
        columns.pick(&open(&SINGLE[..2]));
        if columns.ends().is_none()
            && open(&SINGLE[..2]).len() == 2
            && let Some((from, to)) = headers::pair(&columns.names)
        {
            columns.roles = [&settled[..], &[(Role::From, from), (Role::To, to)]].concat();
        }
        columns.pick(&open(&SINGLE[2..]));
        // With one row for each state, a description is the state's, and names no step.
        let is_description = columns.get(Role::Label).is_some_and(|column| columns.name(column) == "description");
        if is_description && is_open(&Role::Label) && columns.meaning(Role::To).is_some_and(|to| to.is_plural) {
            columns.remove(Role::Label);
        }
        columns.pick(&open(&[[Role::Expect; MOST_ALIKE], [Role::Tags; MOST_ALIKE]].concat()));
        columns
    }

    fn pick(&mut self, roles: &[Role]) {
        for &role in roles {
            let free = self.names.iter().filter(|(column, _)| !self.reads(*column));
            let plainest = free.filter_map(|(column, name)| Some((headers::meaning(name, role)?.rank, *column))).min();
            self.roles.extend(plainest.map(|(_, column)| (role, column)));
        }
    }

    pub fn set(&mut self, role: Role, column: usize) {
        self.roles.push((role, column));
    }

    pub fn remove(&mut self, role: Role) {
        self.roles.retain(|&(known, _)| known != role);
    }

    pub fn get(&self, role: Role) -> Option<usize> {
        self.roles.iter().find(|(known, _)| *known == role).map(|&(_, column)| column)
    }

    pub fn roles(&self) -> &[(Role, usize)] {
        &self.roles
    }

    pub fn reads(&self, column: usize) -> bool {
        self.roles.iter().any(|&(_, known)| known == column)
    }

    /// The folded header of a column.
    pub fn name(&self, column: usize) -> &str {
        self.names.binary_search_by_key(&column, |&(known, _)| known).map_or("", |found| &self.names[found].1)
    }

    /// The columns of From and To, if the headers name both.
    pub fn ends(&self) -> Option<(usize, usize)> {
        let (from, to) = (self.get(Role::From)?, self.get(Role::To)?);
        // Alone in a row, these are more likely two nodes than two headers.
        let is_edge = self.name(from) == "start" && self.name(to) == "end" && self.roles.len() == 2;
        (!is_edge).then_some((from, to))
    }

    /// What the header of a role's column means, if it is a known one.
    pub fn meaning(&self, role: Role) -> Option<headers::Meaning> {
        headers::meaning(self.name(self.get(role)?), role)
    }

    /// A column that is not read, though its header is that of one which is, and the role of that one.
    pub fn repeated(&self) -> Option<(usize, Role)> {
        self.roles.iter().filter(|(role, _)| SINGLE[..7].contains(role)).find_map(|&(role, column)| {
            let twin = self
                .names
                .iter()
                .find(|(other, name)| *other > column && name == self.name(column) && !self.reads(*other))?;
            Some((twin.0, role))
        })
    }
}
