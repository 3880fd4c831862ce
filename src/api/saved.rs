//! Finds the edges of a saved suite in a model that has changed.
//!
//! An edge without an id of its own is named by its position, so a row put on top of a table renames them all. Where
//! the saved ids no longer agree with the saved nodes and labels, those decide. Edges that they cannot tell apart are
//! matched in their order.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::lookup::Lookup;
use super::{PathSpec, SavedLabels, Warning, WarningCode};
use crate::error::Result;
use crate::graph::{EdgeId, Id, NodeId};
use crate::words::{counted, quoted};

/// A saved step: the ids of its edge and of its two nodes.
type SavedStep<'a> = [&'a str; 3];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Found {
    /// It is as it was.
    Same(EdgeId),
    /// It has another id now.
    Moved(EdgeId),
    /// It has its id and its ends, but another label.
    Reworded(EdgeId),
    /// Its id is now another edge's.
    Gone,
}

#[derive(Default)]
pub(super) struct Matching<'a> {
    steps: HashMap<SavedStep<'a>, Found>,
}

/// Saved steps that read alike: their ends in this model, and their label and guard if those were saved.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness<'a> {
    ends: (NodeId, NodeId),
    words: Option<[Option<&'a str>; 2]>,
}

fn steps(spec: &PathSpec) -> impl Iterator<Item = SavedStep<'_>> {
    let edges = spec.edges.iter().filter(|_| spec.nodes.len() == spec.edges.len() + 1);
    edges.zip(spec.nodes.windows(2)).map(|(edge, ends)| [edge.as_str(), &ends[0], &ends[1]])
}

fn position(step: &SavedStep) -> Option<usize> {
    step[0].parse().ok()
}

impl<'a> Matching<'a> {
    pub(super) fn new(lookup: &Lookup, specs: &'a [PathSpec]) -> Result<Self> {
        let (mut groups, mut seen) = (BTreeMap::<Likeness, Vec<SavedStep>>::new(), HashSet::new());
        for spec in specs {
            for step in steps(spec) {
                lookup.control.check()?;
                let saved = spec.saved.as_deref();
                if seen.insert(step)
                    && let Some(ends) = node(lookup, step[1], saved).zip(node(lookup, step[2], saved))
                {
                    let words = saved
                        .map(|saved| [&saved.edges, &saved.guards].map(|map| map.get(step[0]).map(String::as_str)));
                    groups.entry(Likeness { ends, words }).or_default().push(step);
                }
            }
        }
        let mut sets = Vec::new();
        for (likeness, mut steps) in groups {
            steps.sort_by_key(|step| (position(step), *step));
            sets.push((alike(lookup, &likeness)?, likeness, steps));
        }
        let own = |step: &SavedStep| lookup.edges.get(step[0]).copied();
        let agrees =
            |edges: &[EdgeId], step: &SavedStep| own(step).is_some_and(|edge| edges.binary_search(&edge).is_ok());
        // One step that is found under another position shows that positions cannot be trusted.
        let has_moved = sets.iter().any(|(edges, _, steps)| {
            edges.len() >= steps.len() && steps.iter().any(|step| position(step).is_some() && !agrees(edges, step))
        });

        let (mut matching, mut shifts) = (Self::default(), BTreeMap::new());
        for (edges, likeness, steps) in &sets {
            let is_in_place = |step: &SavedStep| agrees(edges, step) && !(has_moved && position(step).is_some());
            let by_order = edges.len() == steps.len() && !steps.iter().any(is_in_place);
            for (at, step) in steps.iter().enumerate() {
                // An id that the user chose and that is gone names an edge that is gone, unless its label finds it.
                // The flow of a concurrent process is several edges, whose ids are numbered as they are found.
                let is_numbered = position(step).is_some() || lookup.model.model.concurrent;
                let may_move = is_numbered || matches!(likeness.words, Some([Some(_), _]));
                let edge = if is_in_place(step) { own(step) } else { (by_order && may_move).then(|| edges[at]) };
                if let Some(edge) = edge {
                    matching
                        .steps
                        .insert(*step, if own(step) == Some(edge) { Found::Same(edge) } else { Found::Moved(edge) });
                    shifts.extend(position(step).map(|old| (old, edge.index() as i64 - old as i64)));
                }
            }
        }
        let mut taken: BTreeSet<EdgeId> = matching.steps.values().filter_map(|found| found.edge()).collect();
        for (edges, Likeness { ends, .. }, steps) in &sets {
            for step in steps {
                if matching.steps.contains_key(step) {
                    continue;
                }
                // Of several edges that read alike, it is the one that has moved as far as its neighbour.
                let shifted = position(step).and_then(|old| {
                    let (_, shift) = shifts.range(..old).next_back().or(shifts.range(old..).next())?;
                    edges.iter().copied().find(|edge| edge.index() as i64 == old as i64 + shift)
                });
                let has_ends =
                    |edge: &EdgeId| lookup.between.get(ends).is_some_and(|edges| edges.binary_search(edge).is_ok());
                let found = match (shifted.filter(|edge| !taken.contains(edge)), own(step).filter(has_ends)) {
                    (Some(edge), own) => {
                        if own == Some(edge) {
                            Found::Same(edge)
                        } else {
                            Found::Moved(edge)
                        }
                    }
                    (None, Some(edge)) if taken.contains(&edge) => Found::Gone,
                    (None, Some(edge)) if agrees(edges, step) => Found::Same(edge),
                    (None, Some(_)) if has_moved && position(step).is_some() => Found::Gone,
                    (None, Some(edge)) => Found::Reworded(edge),
                    (None, None) => continue,
                };
                taken.extend(found.edge());
                matching.steps.insert(*step, found);
            }
        }
        Ok(matching)
    }

    /// The edge of a path's step, or why it has none. None leaves it to be read as it is written.
    pub(super) fn edge(&self, spec: &PathSpec, at: usize) -> Option<Result<EdgeId, String>> {
        let step = [spec.edges[at].as_str(), spec.nodes.get(at)?, spec.nodes.get(at + 1)?];
        let gone = || {
            let label = spec.saved.as_ref().and_then(|saved| saved.edges.get(step[0]));
            let (name, from, to) = (quoted(label.map_or(step[0], String::as_str)), quoted(step[1]), quoted(step[2]));
            format!("The edge {name} from {from} to {to} is no longer in the model. Go another way, or add the edge.")
        };
        Some(self.steps.get(&step)?.edge().ok_or_else(gone))
    }

    pub(super) fn is_reworded(&self, spec: &PathSpec) -> bool {
        steps(spec).any(|step| matches!(self.steps.get(&step), Some(Found::Reworded(_))))
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        let moved = self.steps.values().filter(|found| matches!(found, Found::Moved(_))).count() as u64;
        let message = format!(
            "The saved tests name {} by an id that has changed. Each was found by its nodes and, where the saved answer \
             has them, its labels; parallel edges that read alike were matched in their order.",
            counted(moved, "edge"),
        );
        (moved > 0).then(|| Warning::new(WarningCode::RenumberedEdges, message))
    }
}

impl Found {
    fn edge(self) -> Option<EdgeId> {
        match self {
            Self::Same(edge) | Self::Moved(edge) | Self::Reworded(edge) => Some(edge),
            Self::Gone => None,
        }
    }
}

/// The node that a saved id means. A drawing tool renumbers its nodes, so a label that only one node has decides.
fn node(lookup: &Lookup, id: &str, saved: Option<&SavedLabels>) -> Option<NodeId> {
    let by_label = saved.and_then(|saved| lookup.nodes_by_label.get(saved.nodes.get(id)?.as_str()));
    let is_unique = |label: &String| saved.is_some_and(|saved| !saved.repeated.contains(label));
    match by_label.map(Vec::as_slice) {
        Some(&[node]) if lookup.model.node(node).label.as_ref().is_some_and(is_unique) => Some(node),
        _ => lookup.nodes.get(id).copied(),
    }
}

/// The model's edges that read as these saved steps do, in rising order. A guard only breaks a tie.
fn alike(lookup: &Lookup, likeness: &Likeness) -> Result<Vec<EdgeId>> {
    let mut edges = lookup.between.get(&likeness.ends).cloned().unwrap_or_default();
    lookup.control.check()?;
    if let Some([label, guard]) = likeness.words {
        edges.retain(|&edge| lookup.model.edge(edge).label.as_deref() == label);
        let has_guard = |edge: &EdgeId| lookup.model.edge(*edge).guard.as_deref() == guard;
        if edges.iter().any(has_guard) {
            edges.retain(has_guard);
        }
    }
    Ok(edges)
}
