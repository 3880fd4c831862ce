//! GraphWalker's models, from its JSON or from yEd, and how they become one graph.

mod graph;
pub(super) mod json;
mod scopes;
mod shared;
mod start;

use std::collections::{HashMap, HashSet};

use super::builder::{BLOCKED, Heads, ModelBuilder, Note};
use crate::api::{Cost, Details, EdgeData, WarningCode};
use crate::error::{Error, Result};
use crate::words::quoted;

pub(super) const IGNORED: Note = Note {
    code: WarningCode::IgnoredField,
    message: "What only steers or reports GraphWalker's own walks was left out: {}.",
};

const NOT_JOINED: Note = Note {
    code: WarningCode::IgnoredFile,
    message: "Models that no shared state joins to the one in `name` were left out: {}.",
};

/// One model. Its `at`, like that of its parts, is the byte where the file has it.
#[derive(Default)]
pub(super) struct Chart {
    pub name: Option<String>,
    /// The id of the vertex or edge where walks start.
    pub start: Option<String>,
    /// Whether `start` is yEd's `Start`, which only marks the first edge: GraphWalker does not visit it.
    pub has_drawn_start: bool,
    pub actions: Vec<String>,
    pub vertices: Vec<Vertex>,
    pub links: Vec<Link>,
    pub at: usize,
}

/// What a vertex or an edge says: in the fields of JSON, or in the words of yEd's label.
#[derive(Clone, Default)]
pub(super) struct Label {
    pub name: Option<String>,
    pub guard: Option<String>,
    pub actions: Vec<String>,
    pub shared: Option<String>,
    pub tags: Vec<String>,
    pub is_blocked: bool,
}

#[derive(Default)]
pub(super) struct Vertex {
    pub id: String,
    pub label: Label,
    /// The id of the group that holds it in yEd.
    pub group: Option<String>,
    pub at: usize,
}

/// An edge of a model.
#[derive(Clone, Default)]
pub(super) struct Link {
    pub id: Option<String>,
    pub from: Option<String>,
    pub to: String,
    pub label: Label,
    pub cost: Option<Cost>,
    pub heads: Heads,
    /// The drawn edges that it stands for, where groups were flattened.
    pub fires: Vec<String>,
    pub at: usize,
}

impl Vertex {
    /// Adds it to the node `id`, which a shared state has in common with other vertices.
    pub fn add_to(&self, id: &str, builder: &mut ModelBuilder) -> Result<()> {
        let node = builder.node(id)?;
        node.label = node.label.take().or_else(|| self.label.name.clone());
        if !self.label.tags.is_empty() {
            node.details.tags.extend(self.label.tags.iter().cloned());
        }
        if self.label.actions.is_empty() {
            return Ok(());
        }
        node.action = sequence(node.action.iter().chain(&self.label.actions));
        let copied = node.action.as_ref().map_or(0, String::len);
        builder.spend(copied)
    }

    pub fn note_blocked(&self, builder: &mut ModelBuilder) {
        builder.note(BLOCKED.at(self.at), || quoted(self.label.name.as_ref().unwrap_or(&self.id)));
    }
}

impl Link {
    /// Its edge in the graph, where that has the id `id`.
    pub fn edge(&self, id: String) -> EdgeData {
        let Label { name: label, guard, actions, tags, .. } = self.label.clone();
        let details = Details { tags, fires: self.fires.clone(), ..Details::default() }.into();
        EdgeData { own_id: Some(id), label, cost: self.cost, guard, action: sequence(&actions), details }
    }
}

impl Chart {
    /// Refuses a repeated id and an edge without its vertices. The builder's text must be that of the chart's file.
    pub fn check(&self, builder: &ModelBuilder) -> Result<()> {
        let mut ids = HashSet::new();
        for vertex in &self.vertices {
            builder.control.check()?;
            if !ids.insert(&vertex.id) {
                let detail =
                    format!("The id {} is also that of an earlier node. Give each its own.", quoted(&vertex.id));
                return Err(builder.place(Error::invalid(detail), vertex.at));
            }
        }
        for link in &self.links {
            builder.control.check()?;
            let from = link.from.as_ref().filter(|_| !self.starts_with(link));
            if let Some(unknown) = from.into_iter().chain([&link.to]).find(|end| !ids.contains(end)) {
                return Err(builder.unknown_end(unknown, link.at));
            }
        }
        Ok(())
    }

    /// A model that was converted from yEd still names, as the source of this edge, the `Start` vertex that it has lost.
    fn starts_with(&self, link: &Link) -> bool {
        self.start.is_some() && link.id == self.start
    }

    fn shared_states(&self) -> impl Iterator<Item = &str> {
        let labels = self.vertices.iter().map(|vertex| &vertex.label);
        labels.filter(|label| !label.is_blocked).filter_map(|label| label.shared.as_deref())
    }

    fn scripts(&mut self) -> impl Iterator<Item = &mut String> {
        let labels = self.vertices.iter_mut().map(|vertex| &mut vertex.label);
        let labels = labels.chain(self.links.iter_mut().map(|link| &mut link.label));
        self.actions.iter_mut().chain(labels.flat_map(|label| label.guard.iter_mut().chain(&mut label.actions)))
    }
}

/// Fills the builder with those of one file's models that belong together.
pub(super) fn join(builder: &mut ModelBuilder, charts: Vec<Chart>) -> Result<()> {
    let (charts, _) = shared::connected(builder, charts)?;
    charts.iter().try_for_each(|chart| chart.check(builder))?;
    merge(builder, charts)
}

/// The same for the [checked](Chart::check) models of several files, of which none is left out without a word.
pub(super) fn join_files(builder: &mut ModelBuilder, charts: Vec<Chart>) -> Result<()> {
    if builder.wanted().is_none() {
        shared::require_connected(&charts)?;
    }
    let (charts, others) = shared::connected(builder, charts)?;
    for other in others {
        builder.note(NOT_JOINED.at(other.at), || quoted(other.name.as_deref().unwrap_or_default()));
    }
    merge(builder, charts)
}

fn merge(builder: &mut ModelBuilder, mut charts: Vec<Chart>) -> Result<()> {
    shared::drop_unmatched(builder, &mut charts);
    scopes::merge(builder, &mut charts)?;
    graph::build(builder, &charts)
}

/// The requirements of `R1, R2`.
pub(super) fn tags(list: &str) -> Vec<String> {
    let tags = list.split(',').map(|tag| tag.trim().trim_end_matches(';').trim_matches('"'));
    tags.filter(|tag| !tag.is_empty()).map(str::to_owned).collect()
}

/// Several scripts as one.
pub(super) fn sequence<'s>(scripts: impl IntoIterator<Item = &'s String>) -> Option<String> {
    let mut whole = String::new();
    let mut joint = "";
    for script in scripts {
        whole.extend([joint, script]);
        joint = match script {
            _ if script.contains("//") => "\n;",
            _ if script.ends_with(';') => " ",
            _ => "; ",
        };
    }
    (!whole.is_empty()).then_some(whole)
}

/// Hands out names that differ from all before them.
#[derive(Default)]
pub(super) struct Unique(HashMap<String, usize>);

impl Unique {
    /// `wanted` if it is free, and otherwise `wanted_2`, `wanted_3` and so on.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.0.contains_key(&name) {
            let uses = self.0.entry(wanted.to_owned()).or_default();
            *uses += 1;
            name = format!("{wanted}_{uses}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}
