//! Finds the nodes of a saved suite: by their names, then by the steps around them, and last by their ids.

use foldhash::{HashMap, HashMapExt, HashSet};

use super::record::label;
use super::{Renaming, SavedStep, ends_of};
use crate::api::lookup::Lookup;
use crate::api::{CheckedModel, PathSpec};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::{EdgeId, NodeId};

/// The edges that are looked at to find nodes by their steps: about a second. Nodes that are left then go by their ids.
const MOST_WORK: u64 = 20_000_000;

type Found<'a> = HashMap<&'a str, NodeId>;

pub(super) fn find<'a>(
    lookup: &Lookup,
    specs: &'a [PathSpec],
    steps: &[SavedStep<'a>],
    renaming: Renaming,
) -> Result<Found<'a>> {
    let starts = specs.iter().filter_map(|test| Some((test.nodes.first()?.as_str(), test)));
    let mut seen = HashSet::default();
    let ends = steps.iter().flat_map(|step| step.ends.map(|id| (id, step.test)));
    let mut saved: Vec<(&str, &PathSpec)> = starts.clone().chain(ends).filter(|(id, _)| seen.insert(*id)).collect();
    let by_id: Found = saved.iter().filter_map(|&(id, _)| Some((id, *lookup.nodes.get(id)?))).collect();

    let found: Found = saved.iter().filter_map(|&(id, test)| Some((id, by_name(lookup, id, test)?))).collect();
    saved.retain(|(id, _)| !found.contains_key(id));
    let mut around: HashMap<&str, Vec<(&SavedStep, usize)>> = HashMap::new();
    for (step, end) in steps.iter().flat_map(|step| [(step, 0), (step, 1)]) {
        if !found.contains_key(step.ends[end]) {
            around.entry(step.ends[end]).or_default().push((step, end));
        }
    }
    let (taken, starts) = (found.values().copied().collect(), starts.map(|(id, _)| id).collect());
    let mut search =
        NodeSearch { model: lookup.model, renaming, starts, found, taken, work: WorkBudget::new(MOST_WORK) };
    // In the order of the tests, a node comes after one that leads to it. The way back finds those before a lost step.
    for &(id, test) in saved.iter().chain(saved.iter().rev()) {
        lookup.control.check()?;
        let steps = around.get(id).filter(|_| !search.found.contains_key(id));
        if let Some(node) = steps.and_then(|steps| search.by_steps(id, test, steps)) {
            search.take(id, node);
        }
    }
    for (id, _) in saved {
        by_id.get(id).into_iter().for_each(|&node| search.take(id, node));
    }

    // Two states that trade their labels keep their ids and their steps.
    let fitting = |found: &Found| {
        let edges = |step: &SavedStep| lookup.between.get(&(*found.get(step.ends[0])?, *found.get(step.ends[1])?));
        let fits =
            |step: &&SavedStep| edges(step).into_iter().flatten().any(|&edge| has_label(lookup.model, edge, step));
        steps.iter().filter(fits).count()
    };
    Ok(if by_id != search.found && fitting(&by_id) > fitting(&search.found) { by_id } else { search.found })
}

/// The node with this id if it has kept its name, or else the only one of that name.
fn by_name(lookup: &Lookup, id: &str, test: &PathSpec) -> Option<NodeId> {
    let name = test.name_of(id);
    let own = lookup.nodes.get(id).copied().filter(|&node| is_called(lookup.model, node, test, id));
    let is_unique = test.saved.as_ref().is_none_or(|saved| !saved.repeated.contains(name));
    own.or(match lookup.nodes_by_label.get(name).map(Vec::as_slice) {
        Some(&[node]) if is_unique => Some(node),
        None if is_unique => lookup.nodes.get(name).copied().filter(|&node| lookup.model.node(node).label.is_none()),
        _ => None,
    })
}

/// Whether a node has the name that `test` was saved with for `id`.
pub(super) fn is_called(model: &CheckedModel, node: NodeId, test: &PathSpec, id: &str) -> bool {
    let (node, name) = (model.node(node), test.name_of(id));
    // Nobody reads the id that a drawing tool gives a bare mark.
    let is_numbered = |id: &str| id.contains(|letter: char| letter.is_ascii_digit());
    match &node.label {
        Some(label) => label == name || (test.saved.is_none() && node.id == id),
        None => {
            node.id == name || (name == id && node.details.pseudo.is_some() && is_numbered(id) && is_numbered(&node.id))
        }
    }
}

fn has_label(model: &CheckedModel, edge: EdgeId, step: &SavedStep) -> bool {
    step.recorded() == 0 || label(model, edge) == step.label()
}

struct NodeSearch<'m, 'a> {
    model: &'m CheckedModel,
    renaming: Renaming,
    /// The saved nodes where a test starts.
    starts: HashSet<&'a str>,
    found: Found<'a>,
    taken: HashSet<NodeId>,
    work: WorkBudget,
}

impl<'m, 'a> NodeSearch<'m, 'a> {
    fn take(&mut self, id: &'a str, node: NodeId) {
        if !self.found.contains_key(id) && self.taken.insert(node) {
            self.found.insert(id, node);
        }
    }

    /// The edges that have the label of `step`, and `node` as their start (`end` 0) or their end (1).
    fn edges_at(&mut self, node: NodeId, end: usize, step: &SavedStep) -> Vec<EdgeId> {
        let edges = if end == 0 { self.model.graph.edges_from(node) } else { self.model.graph.edges_into(node) };
        self.work.spend(1 + edges.len());
        edges.iter().copied().filter(|&edge| has_label(self.model, edge, step)).collect()
    }

    /// The free node that has most of the saved steps around `id`, if it has half. Each comes with the end that `id` is.
    fn by_steps(&mut self, id: &str, test: &PathSpec, steps: &[(&SavedStep, usize)]) -> Option<NodeId> {
        let (model, graph) = (self.model, &self.model.graph);
        let mut candidates = Vec::new();
        if self.starts.contains(id) && !self.work.is_spent() {
            self.work.spend(graph.node_count());
            candidates.extend(graph.nodes().filter(|&node| graph.is_source(node)));
        }
        for &(step, end) in steps {
            if let Some(&other) = self.found.get(step.ends[1 - end]).filter(|_| !self.work.is_spent()) {
                candidates.extend(self.edges_at(other, 1 - end, step).iter().map(|&edge| ends_of(model, edge)[end]));
            }
        }
        candidates.retain(|node| !self.taken.contains(node));
        candidates.sort_unstable();
        candidates.dedup();

        let mut best = None;
        for node in candidates {
            let (mut fitting, mut with_all_words, mut is_telling) = (0, 0, false);
            for &(step, end) in steps {
                if self.work.is_spent() {
                    return None;
                }
                let other = self.found.get(step.ends[1 - end]).copied();
                let mut edges = self.edges_at(node, end, step);
                edges.retain(|&edge| other.is_none_or(|other| ends_of(model, edge)[1 - end] == other));
                if !edges.is_empty() {
                    fitting += 1;
                    with_all_words += usize::from(edges.iter().any(|&edge| step.reads_as(model, edge)));
                    // Any node that follows the start by a step without a label would have one such step.
                    is_telling |= step.label().is_some() || !self.starts.contains(step.ends[1 - end]) || fitting > 1;
                }
            }
            let has_name = is_called(model, node, test, id);
            let is_likely =
                2 * fitting >= steps.len() && (has_name || (is_telling && self.renaming == Renaming::Followed));
            let rank = (fitting, has_name, with_all_words, model.node_id(node) == id, std::cmp::Reverse(node));
            best = best.max(is_likely.then_some(rank));
        }
        best.map(|(.., node)| node.0)
    }
}
