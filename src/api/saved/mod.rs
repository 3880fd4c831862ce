//! Finds the steps of a saved suite in a model that has changed, and tells whether the model still says the same of them.
//!
//! No id can be taken on trust. An edge without one is named by its position, so a row put on top of a table renames
//! them all, and a drawing tool renumbers nodes and edges alike. [`nodes`] finds the nodes first, and [`edges`] then
//! the edges between them. Neither gives two saved things the same match.

mod edges;
mod nodes;
mod record;

use foldhash::{HashMap, HashMapExt};

pub(crate) use self::record::{SavedLabels, Texts};
use self::record::{Words, said};
use super::lookup::Lookup;
use super::{CheckedModel, Path, PathSpec, Warning, WarningCode};
use crate::error::Result;
use crate::graph::{EdgeId, NodeId, Walk};
use crate::words::{counted, quoted};

/// One step of the saved tests, however many take it.
struct SavedStep<'a> {
    id: &'a str,
    ends: [&'a str; 2],
    /// Of the tests that take it, the one with the fewest tags, since that says most of the step's own.
    test: &'a PathSpec,
}

impl<'a> SavedStep<'a> {
    fn words(&self) -> Words<'a> {
        self.test.saved.as_ref().map_or_else(Words::default, |saved| saved.words(self.id))
    }

    fn label(&self) -> Option<&'a str> {
        self.test.label_of(self.id)
    }

    /// Whether the model says of `edge` all that was saved of this step.
    fn reads_as(&self, model: &CheckedModel, edge: EdgeId) -> bool {
        self.words() == said(model, edge, self.recorded())
    }

    /// How many of its [`Words`] were saved.
    fn recorded(&self) -> usize {
        self.test.saved.as_ref().map_or(0, |saved| saved.recorded())
    }
}

/// What may be taken for a saved node that the model no longer has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Renaming {
    /// Only one of the same name, under another id.
    Refused,
    /// Also one of another name that has the same steps around it.
    Followed,
}

#[derive(Default)]
pub(super) struct Matching<'a> {
    nodes: HashMap<&'a str, NodeId>,
    /// By the ids of an edge and its two nodes. None where that id is now another edge's.
    steps: HashMap<[&'a str; 3], Option<EdgeId>>,
    step_count: usize,
    renumbered: u64,
}

/// The ids of a path's step, if it has both lists.
fn step_at(spec: &PathSpec, at: usize) -> Option<[&str; 3]> {
    (spec.nodes.len() == spec.edges.len() + 1).then(|| [&*spec.edges[at], &spec.nodes[at], &spec.nodes[at + 1]])
}

impl<'a> Matching<'a> {
    pub(super) fn new(lookup: &Lookup, specs: &'a [PathSpec], renaming: Renaming) -> Result<Self> {
        let (mut steps, mut places) = (Vec::<SavedStep>::new(), HashMap::new());
        for test in specs {
            for step @ [id, from, to] in (0..test.edges.len()).filter_map(|at| step_at(test, at)) {
                lookup.control.check()?;
                let place = *places.entry(step).or_insert(steps.len());
                match steps.get_mut(place) {
                    None => steps.push(SavedStep { id, ends: [from, to], test }),
                    Some(known) if tag_count(test) < tag_count(known.test) => known.test = test,
                    Some(_) => {}
                }
            }
        }
        let nodes = nodes::find(lookup, specs, &steps, renaming)?;
        let edges = edges::find(lookup, specs, &steps, &nodes)?;
        let mut matching = Self { nodes, step_count: steps.len(), ..Self::default() };
        for (step, edge) in steps.iter().zip(edges) {
            let own = lookup.edges.get(step.id).copied();
            let has_ends = |edge| ends_of(lookup.model, edge).map(Some) == step.ends.map(|id| matching.node(id));
            if edge.is_some() || own.is_some_and(|own| step.recorded() > 0 || has_ends(own)) {
                matching.renumbered += u64::from(edge.is_some() && edge != own);
                matching.steps.insert([step.id, step.ends[0], step.ends[1]], edge);
            }
        }
        Ok(matching)
    }

    pub(super) fn node(&self, id: &str) -> Option<NodeId> {
        self.nodes.get(id).copied()
    }

    /// The edge of a path's step, or why it has none. None leaves it to be read as it is written.
    pub(super) fn edge(&self, spec: &PathSpec, at: usize) -> Option<Result<EdgeId, String>> {
        let step @ [id, from, to] = step_at(spec, at)?;
        let gone = || {
            let (name, from, to) = (quoted(spec.label_of(id).unwrap_or(id)), quoted(from), quoted(to));
            format!("The edge {name} from {from} to {to} is no longer in the model. Go another way, or add the edge.")
        };
        Some(self.steps.get(&step)?.ok_or_else(gone))
    }

    /// How many different steps the saved tests have, and how many of them the model has.
    pub(super) fn steps_and_found(&self) -> (usize, usize) {
        (self.step_count, self.steps.values().flatten().count())
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        let message = format!(
            "The saved tests name {} by an id that has changed. Each was found by its nodes and, where the saved answer \
             has them, its labels; parallel edges that read alike were matched in their order.",
            counted(self.renumbered, "edge"),
        );
        (self.renumbered > 0).then(|| Warning::new(WarningCode::RenumberedEdges, message).with_count(self.renumbered))
    }
}

fn tag_count(test: &PathSpec) -> usize {
    test.tags.as_ref().map_or(0, Vec::len)
}

fn ends_of(model: &CheckedModel, edge: EdgeId) -> [NodeId; 2] {
    [model.edge(edge).from, model.edge(edge).to]
}

/// Whether the model says of `walk` all that was saved of `test`: its states' names, its steps' words and its tags.
pub(super) fn reads_the_same(model: &CheckedModel, test: &PathSpec, walk: &Walk) -> bool {
    let has_names =
        test.nodes.iter().zip(model.graph.nodes_of(walk)).all(|(id, node)| nodes::is_called(model, node, test, id));
    let has_words = test.saved.as_ref().is_none_or(|saved| {
        test.edges.iter().zip(&walk.edges).all(|(id, &edge)| saved.words(id) == said(model, edge, saved.recorded()))
    });
    let has_tags = |tags: &Vec<String>| Path::new(model, walk.clone()).tags() == *tags;
    has_names && has_words && test.tags.as_ref().is_none_or(has_tags)
}
