//! Names that the model puts on its nodes and edges, each covered by any one that has it: tags and drawn transitions.

use std::collections::HashMap;

use super::rule::{AnyOf, AnyOfId, Listing, Name, Rule, Subject};
use super::tally::Tally;
use super::walks;
use crate::error::Result;
use crate::graph::{Id, IdVec, Walk, ids};
use crate::limits::Limits;
use crate::model::{Details, IndexedModel, Warning, WarningCode};
use crate::test_graph::Position;
use crate::words::{counted, some_of};

pub(super) fn tags(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(Marks::new(subject, "tag", TAGS)?))
}

pub(super) fn has_tags(model: &IndexedModel) -> bool {
    has_any(model, TAGS)
}

pub(super) fn has_transitions(model: &IndexedModel) -> bool {
    has_any(model, FIRES)
}

/// Gives the names that a node or an edge has.
type Field = fn(&Details) -> &[String];

const TAGS: Field = |details| &details.tags;
const FIRES: Field = |details| &details.fires;

fn has_any(model: &IndexedModel, field: Field) -> bool {
    let nodes = model.nodes.iter().map(|node| node.details());
    nodes.chain(model.edges.iter().map(|edge| &*edge.details)).any(|details| !field(details).is_empty())
}

pub(super) fn transitions(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    if has_transitions(subject.model) {
        Ok(Box::new(Marks::new(subject, "transition", FIRES)?))
    } else {
        walks::walks(subject, 1)
    }
}

struct Marks<'a> {
    subject: Subject<'a>,
    kind: &'static str,
    /// Each name, in order of first mention, with the nodes and edges that have it and lie on some test, as walks.
    marks: Vec<(&'a str, Vec<Walk>)>,
}

impl<'a> Marks<'a> {
    fn new(subject: Subject<'a>, kind: &'static str, field: Field) -> Result<Self> {
        let Subject { graph, model, control, .. } = subject;
        let nodes = ids(graph.node_count()).map(|id| (id, None, graph.is_live(id), model.node(id).details()));
        let edges = ids(graph.edge_count())
            .map(|id| (graph.edge(id).from, Some(id), graph.is_live_edge(id), &*model.edges[id.index()].details));
        let (mut marks, mut positions) = (Vec::new(), HashMap::new());
        for (start, edge, is_live, details) in nodes.chain(edges) {
            control.check()?;
            for name in field(details) {
                let position = *positions.entry(name).or_insert(marks.len());
                if position == marks.len() {
                    marks.push((name.as_str(), Vec::new()));
                }
                let (elements, element) = (&mut marks[position].1, Walk::new(start, Vec::from_iter(edge)));
                if is_live && elements.last() != Some(&element) {
                    elements.push(element);
                }
            }
        }
        Ok(Self { subject, kind, marks })
    }

    fn coverable(&self) -> impl Iterator<Item = &(&'a str, Vec<Walk>)> {
        self.marks.iter().filter(|(_, elements)| !elements.is_empty())
    }
}

impl Rule for Marks<'_> {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        let states = self.coverable().map(|(_, elements)| elements.len() as u64).sum();
        Ok(Tally { states, ..Tally::untyped(self.coverable().count() as u64) })
    }

    fn counts_types(&self) -> bool {
        false
    }

    fn list_any_of(&self, _: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        let mut requirements = IdVec::default();
        for (name, elements) in self.coverable() {
            self.subject.control.check()?;
            let mut paths: Vec<Walk> = elements.clone();
            paths.sort_by_key(|path| self.subject.graph.cost_of(path));
            let name = Some(Name { kind: self.kind, text: (*name).into() });
            requirements.push(AnyOf { name, paths, are_all: true, position: Position::Anywhere });
        }
        Ok(requirements)
    }

    fn warnings(&self) -> Vec<Warning> {
        if self.marks.is_empty() {
            let message = "The model has no tags. Give its nodes or edges `tags`, or its table a Tags column.";
            return vec![Warning::new(WarningCode::NoRequirements, message)];
        }
        let cut = || self.marks.iter().filter(|(_, elements)| elements.is_empty()).map(|(name, _)| *name);
        if cut().next().is_none() {
            return Vec::new();
        }
        let (count, names) = (counted(cut().count() as u64, self.kind), some_of(cut()));
        let message = format!(
            "No walk from a source to a sink passes {count} ({names}), so no test covers that. Connect that part of the model."
        );
        vec![Warning::new(WarningCode::UncoverableName, message)]
    }
}
