//! Which of a file's tables are read: the tables of a Markdown page, or the sheets of a workbook.

use super::grid::Grid;
use super::headers::{Role, fold};
use super::layout::Layout;
use super::list::NO_HEADER;
use super::named::Named;
use super::outline::Outline;
use super::{machine, tidy};
use crate::api::WarningCode;
use crate::error::{Error, ErrorCode, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::evidence;
use crate::import::unsupported::unsupported;
use crate::words::quoted;

const OTHER_TABLE: Note = Note {
    code: WarningCode::IgnoredTable,
    message: "Tables or sheets that show no transitions, or only forbidden ones, were left out: {}. To read one, pick it \
              with `name`, and name its columns with `columns`.",
};
const SECOND_VIEW: Note = Note {
    code: WarningCode::IgnoredTable,
    message: "Tables that mostly have the states of a fuller one were left out: {}. To read one, \
              pick it with `name`.",
};
const JOINED: Note = Note {
    code: WarningCode::JoinedTables,
    message: "Tables with the same headers and shared states were read as one machine: {}. To read one alone, pick it \
              with `name`.",
};

pub(in crate::import) struct Table {
    pub name: Option<String>,
    /// The byte where it starts.
    pub at: usize,
    pub grid: Grid,
    /// Whether the page calls its transitions forbidden.
    pub is_of_refusals: bool,
}

impl Table {
    /// The most tables in a file. Each costs a search for its layout.
    pub const MOST: usize = 1000;

    pub fn new(name: Option<String>, at: usize, grid: Grid) -> Self {
        Self { name, at, grid, is_of_refusals: false }
    }
}

/// How sure it is that a table is the file's machine. Any two columns can be read as edges, so a glossary must not
/// compete with a table that says what it is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Clarity {
    NoLayout,
    NoGraph,
    Refusals,
    Guessed,
    Clear,
}

pub(super) struct Candidate {
    pub table: Table,
    layout: Result<Layout>,
    pub outline: Outline,
    pub clarity: Clarity,
}

impl Candidate {
    fn of(builder: &ModelBuilder, table: Table, named: Option<&Named>) -> Self {
        let table = Table { grid: tidy::tidy(table.grid), ..table };
        let grid = &table.grid;
        let no_header = || Error::new(ErrorCode::Syntax, NO_HEADER);
        let layout = named.map_or_else(|| Layout::of(grid).ok_or_else(no_header), |named| Layout::named(grid, named));
        let layout = layout.map_err(|error| match (grid.faults.first(), grid.rows(0).next()) {
            (Some(fault), _) => machine::refusal(builder, grid, fault),
            (None, Some(first)) => first.spot(0).place(builder, error),
            (None, None) => builder.syntax(table.at, "The table is empty. Give it a header and rows."),
        });
        let clarity = if layout.is_ok() { Clarity::Clear } else { Clarity::NoLayout };
        Self { table, layout, outline: Outline::default(), clarity }
    }

    /// Reads it on trial, to learn its outline and its clarity. `edges` counts those of all the trials.
    fn weigh(&mut self, builder: &ModelBuilder, edges: &mut usize) -> Result<()> {
        let Ok(layout) = &self.layout else { return Ok(()) };
        let mut trial = ModelBuilder::new(builder.text, None, builder.limits, builder.control);
        trial.columns = builder.columns;
        // A fault is reported if the table is chosen. The rows above it still show what the table is.
        if let Err(error) = machine::read(&mut trial, &[(layout, &self.table.grid)])
            && error.code() == ErrorCode::TooLarge
        {
            return Err(error);
        }
        *edges += trial.model.edges.len();
        builder.room_for_edges(*edges)?;
        self.outline = Outline::of(&trial.model);
        let is_doubtful = !layout.is_named() && !self.outline.is_graph && self.table.grid.faults.is_empty();
        self.clarity = match layout {
            _ if is_doubtful && !layout.is_evident() => Clarity::NoGraph,
            _ if self.table.is_of_refusals => Clarity::Refusals,
            _ if is_doubtful => Clarity::Guessed,
            Layout::List(list) if list.is_guess() => Clarity::Guessed,
            _ => Clarity::Clear,
        };
        Ok(())
    }

    /// The headers that the parts of one machine have in common: those of the ends and the event, or else all.
    fn headers(&self) -> Vec<String> {
        let Ok(layout) = &self.layout else { return Vec::new() };
        let header = self.table.grid.row(layout.top());
        if let Layout::List(list) = layout
            && let Some(label) = list.columns.get(Role::Label)
        {
            return [list.from, list.to, label].map(|column| fold(header.spot(column).text())).into();
        }
        header.cells().map(|(_, name)| fold(name)).collect()
    }

    pub fn note(&self, builder: &mut ModelBuilder, note: Note, position: usize) {
        let name = || self.table.name.as_deref().map_or_else(|| format!("number {}", position + 1), quoted);
        builder.note(note.at(self.table.at), name);
    }
}

/// The tables with their layouts. Weighing one costs a reading of it, so a file's only table can be spared that.
pub(super) fn candidates(builder: &ModelBuilder, tables: Vec<Table>, weighs: bool) -> Result<Vec<Candidate>> {
    let named = builder.columns.map(Named::of).transpose()?;
    let (mut candidates, mut edges) = (Vec::new(), 0);
    for table in tables {
        builder.control.check()?;
        let mut candidate = Candidate::of(builder, table, named.as_ref());
        if weighs {
            candidate.weigh(builder, &mut edges)?;
        }
        candidates.push(candidate);
    }
    Ok(candidates)
}

/// Reads the one machine in a file's `things`, or the one that `name` picks.
pub(super) fn read(builder: &mut ModelBuilder, things: &str, tables: Vec<Table>) -> Result<()> {
    let is_page = tables[0].at > 0;
    let are_several = tables.len() > 1;
    let mut candidates = candidates(builder, tables, are_several)?;
    let clearest = candidates.iter().map(|candidate| candidate.clarity).max().unwrap_or(Clarity::NoLayout);
    let wanted = builder.wanted();
    if clearest <= Clarity::NoGraph && builder.is_format_guessed && (is_page || are_several) && wanted.is_none() {
        let what = "a page with no state table. To read one of its tables, name its columns with `columns`, as in \
                    `from=State,event=Button,to=Next`";
        return Err(builder.place(unsupported(what), candidates[0].table.at));
    }
    let is_named = |at: usize| wanted.is_some() && candidates[at].table.name.as_deref() == wanted;
    let (offered, others): (Vec<usize>, Vec<usize>) =
        (0..candidates.len()).partition(|&at| candidates[at].clarity == clearest || is_named(at));
    let alone = || offered.iter().map(|&at| vec![at]).collect();
    // Sheets that are alike are as likely to be versions of a machine as parts of it.
    let (mut machines, mut views) =
        if things == "tables" { machines(builder, &candidates, &offered)? } else { (alone(), Vec::new()) };
    if wanted.is_some() && (machines.len() == 1 || machines.iter().all(|parts| !is_named(parts[0]))) {
        (machines, views) = (alone(), Vec::new());
    }
    let found: Vec<_> = machines
        .iter()
        .map(|parts| &candidates[parts[0]].table)
        .map(|first| (first.name.as_deref(), first.at))
        .collect();
    let parts = match &candidates[..] {
        // Any other `name` is left to name the model.
        [_] if !is_named(0) && wanted != Some("1") => &machines[0],
        _ if clearest == Clarity::NoLayout && wanted.is_none() => &machines[0],
        _ => &machines[builder.choose(things, &found)?],
    };
    if machines.len() > 1 {
        builder.model.name.clone_from(&candidates[parts[0]].table.name);
    }
    for (note, positions, applies) in [
        (OTHER_TABLE, &others, wanted.is_none()),
        (SECOND_VIEW, &views, wanted.is_none()),
        (JOINED, parts, parts.len() > 1),
    ] {
        positions.iter().filter(|_| applies).for_each(|&at| candidates[at].note(builder, note, at));
    }
    if candidates[parts[0]].layout.is_err() {
        return candidates.swap_remove(parts[0]).layout.map(drop);
    }
    let parts = parts.iter().map(|&at| &candidates[at]);
    let tables: Vec<_> = parts.filter_map(|part| Some((part.layout.as_ref().ok()?, &part.table.grid))).collect();
    let outcome = machine::read(builder, &tables);
    builder.columns = None;
    let is_early_slip = outcome.is_err() && builder.model.edges.len() < evidence::FEWEST;
    if tables[0].0.is_evident() || is_early_slip { outcome } else { evidence::check(builder, outcome) }
}

/// The positions of the parts of each machine among the `offered` tables, and of the tables that show one of them again.
fn machines(
    builder: &ModelBuilder,
    candidates: &[Candidate],
    offered: &[usize],
) -> Result<(Vec<Vec<usize>>, Vec<usize>)> {
    let mut machines: Vec<(Vec<usize>, Vec<String>, Outline)> = Vec::new();
    for &at in offered {
        builder.control.check()?;
        let (headers, outline) = (candidates[at].headers(), &candidates[at].outline);
        let continued =
            machines.iter().rposition(|(_, known, earlier)| *known == headers && outline.continues(earlier));
        let continued = continued.unwrap_or_else(|| {
            machines.push((Vec::new(), headers, Outline::default()));
            machines.len() - 1
        });
        machines[continued].0.push(at);
        machines[continued].2.join(outline);
    }
    // Of two views, the fuller is read: the one with more states, with events, with more edges, or else the first.
    let fullness = |at: usize| {
        let Outline { states, edges, .. } = &machines[at].2;
        (states.len(), edges.iter().any(|(.., event)| event.is_some()), edges.len(), std::cmp::Reverse(at))
    };
    let fullness: Vec<_> = (0..machines.len()).map(fullness).collect();
    let (mut kept, mut views) = (Vec::new(), Vec::new());
    for (at, (parts, _, outline)) in machines.iter().enumerate() {
        builder.control.check()?;
        let is_view = (0..machines.len())
            .any(|other| fullness[other] > fullness[at] && outline.shares_most_states(&machines[other].2));
        if is_view { views.extend(parts) } else { kept.push(parts.clone()) }
    }
    Ok((kept, views))
}
