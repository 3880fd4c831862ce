//! What a saved answer records of its model.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use crate::api::{CheckedModel, Criterion, EdgeData, PathSpec};
use crate::graph::{EdgeId, ids};

/// Texts by the ids of their nodes or edges.
pub(crate) type Texts = HashMap<String, String>;

/// An edge's label, guard, expected result and other details. Each release has saved a longer start of this list.
pub(super) type Words<'a> = [Option<Cow<'a, str>>; 4];

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct SavedLabels {
    pub criterion: Option<Criterion>,
    pub nodes: Texts,
    pub edges: Texts,
    pub guards: Texts,
    /// None where the answer is too old to say.
    pub expect: Option<Texts>,
    pub details: Option<Texts>,
    /// The labels that more than one node had.
    pub repeated: HashSet<String>,
}

impl SavedLabels {
    /// What an answer on this model records.
    pub(in crate::api) fn of(model: &CheckedModel, criterion: Option<Criterion>) -> Self {
        let by_edge = |text: fn(&EdgeData) -> Option<String>| {
            let entry = |edge| text(model.edge(edge)).map(|text| (model.edge_id(edge).to_owned(), text));
            ids(model.model.edges.len()).filter_map(entry).collect()
        };
        Self {
            criterion,
            nodes: model.model.nodes.iter().filter_map(|node| Some((node.id.clone(), node.label.clone()?))).collect(),
            edges: by_edge(|edge| edge.label.clone()),
            guards: by_edge(|edge| edge.guard.clone()),
            expect: Some(by_edge(|edge| edge.details.expect.clone())),
            details: Some(by_edge(|edge| edge.details.in_one_line())),
            repeated: HashSet::new(),
        }
        .with_repeats_noted()
    }

    pub(crate) fn with_repeats_noted(self) -> Self {
        let mut seen = HashSet::new();
        Self { repeated: self.nodes.values().filter(|label| !seen.insert(*label)).cloned().collect(), ..self }
    }

    /// How many of an edge's [`Words`] it has.
    pub(super) fn recorded(&self) -> usize {
        2 + [&self.expect, &self.details].into_iter().take_while(|texts| texts.is_some()).count()
    }

    pub(super) fn words(&self, id: &str) -> Words<'_> {
        let texts = [Some(&self.edges), Some(&self.guards), self.expect.as_ref(), self.details.as_ref()];
        texts.map(|texts| trimmed(texts?.get(id)).map(Cow::from))
    }
}

/// What the model says of an edge now, as far as an answer with `recorded` words would have it.
pub(super) fn said(model: &CheckedModel, edge: EdgeId, recorded: usize) -> Words<'_> {
    let (edge, has_details) = (model.edge(edge), recorded == 4);
    // The releases without details derived no guard from a drawn condition.
    let guard = edge.guard.as_ref().filter(|_| has_details || edge.details.drawn_condition.is_none());
    let [label, guard, expect] =
        [edge.label.as_ref(), guard, edge.details.expect.as_ref()].map(|text| trimmed(text).map(Cow::from));
    first([label, guard, expect, has_details.then(|| edge.details.in_one_line()).flatten().map(Cow::from)], recorded)
}

pub(super) fn first(mut words: Words<'_>, count: usize) -> Words<'_> {
    words[count..].fill(None);
    words
}

pub(super) fn label(model: &CheckedModel, edge: EdgeId) -> Option<&str> {
    trimmed(model.edge(edge).label.as_ref())
}

fn trimmed(text: Option<&String>) -> Option<&str> {
    text.map(|text| text.trim()).filter(|text| !text.is_empty())
}

impl PathSpec {
    /// The label that a node had in the answer that this path comes from, or else its id.
    pub(in crate::api) fn name_of<'a>(&'a self, node: &'a str) -> &'a str {
        self.saved.as_ref().and_then(|saved| saved.nodes.get(node)).map_or(node, String::as_str)
    }

    /// The label that an edge had in that answer.
    pub(in crate::api) fn label_of(&self, edge: &str) -> Option<&str> {
        trimmed(self.saved.as_ref()?.edges.get(edge))
    }
}
