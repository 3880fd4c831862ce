//! Finds the edges of a saved suite, once its nodes are found. The surest evidence goes first:
//!
//! 1. an id that is no position, with all the saved words;
//! 2. all the saved words, on an edge whose own id the saved answer does not explain;
//! 3. such an id alone, on an edge with the same ends;
//! 4. ever fewer of the words, down to the label;
//! 5. the ends alone, where the label is new or the position is the same.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::record::{first, label, said};
use super::{SavedStep, ends_of, reads_the_same};
use crate::api::PathSpec;
use crate::api::lookup::Lookup;
use crate::error::Result;
use crate::graph::{EdgeId, Id, NodeId, Walk, ids};

/// The most edges that read alike among which one step looks for its tags. It keeps many such edges from taking
/// quadratic time.
const MOST_TWINS: usize = 100;

/// Saved steps and free edges that read alike, each in their order.
#[derive(Default)]
struct Alike {
    steps: Vec<usize>,
    edges: Vec<EdgeId>,
}

struct Pairing<'p> {
    lookup: &'p Lookup<'p>,
    tests: &'p [PathSpec],
    steps: &'p [SavedStep<'p>],
    /// How many words every step was saved with.
    recorded: usize,
    /// For each step: its ends in this model, if both are found.
    ends: Vec<Option<[NodeId; 2]>>,
    edges: Vec<Option<EdgeId>>,
    taken: HashSet<EdgeId>,
    /// How far the edge of each saved position has moved.
    shifts: BTreeMap<usize, i64>,
}

/// For each step, its edge if it has one.
pub(super) fn find(
    lookup: &Lookup,
    tests: &[PathSpec],
    steps: &[SavedStep],
    nodes: &HashMap<&str, NodeId>,
) -> Result<Vec<Option<EdgeId>>> {
    let ends = steps.iter().map(|step| Some([*nodes.get(step.ends[0])?, *nodes.get(step.ends[1])?])).collect();
    let (taken, shifts) = Default::default();
    let (model, recorded) = (lookup.model, steps.iter().map(SavedStep::recorded).min().unwrap_or(0));
    let mut pairing = Pairing { lookup, tests, steps, recorded, ends, edges: vec![None; steps.len()], taken, shifts };

    pairing.by_ids(|step, edge| step.reads_as(model, edge));
    if let Some(saved) = steps.first().and_then(|step| step.test.saved.as_ref()).filter(|_| recorded > 0) {
        let is_explained = |edge| {
            let (id, words) = (model.edge_id(edge), said(model, edge, saved.recorded()));
            position(id).is_none() && words[0].is_some() && saved.words(id) == words
        };
        pairing.by_words(recorded, |edge| !is_explained(edge))?;
        pairing.by_ids(|_, _| true);
        (1..=recorded).rev().try_for_each(|depth| pairing.by_words(depth, |_| true))?;
        pairing.by_ends(saved.edges.values().map(|label| label.trim()))?;
    } else {
        pairing.by_words(0, |_| true)?;
    }
    Ok(pairing.edges)
}

fn position(id: &str) -> Option<usize> {
    id.parse().ok()
}

impl<'p> Pairing<'p> {
    fn pair(&mut self, step: usize, edge: EdgeId) {
        if self.edges[step].is_none() && self.taken.insert(edge) {
            self.edges[step] = Some(edge);
            self.shifts.extend(position(self.steps[step].id).map(|old| (old, edge.index() as i64 - old as i64)));
        }
    }

    /// The edge that has a step's id and its ends.
    fn own_edge(&self, step: usize) -> Option<EdgeId> {
        let edge = *self.lookup.edges.get(self.steps[step].id)?;
        (Some(ends_of(self.lookup.model, edge)) == self.ends[step]).then_some(edge)
    }

    /// Whether a step's id is made by counting. The flow of a concurrent process is several edges, numbered as found.
    fn is_numbered(&self, step: usize) -> bool {
        position(self.steps[step].id).is_some() || self.lookup.model.model.concurrent
    }

    fn by_ids(&mut self, fits: impl Fn(&SavedStep, EdgeId) -> bool) {
        for (at, step) in self.steps.iter().enumerate().filter(|(_, step)| position(step.id).is_none()) {
            self.own_edge(at).into_iter().filter(|&edge| fits(step, edge)).for_each(|edge| self.pair(at, edge));
        }
    }

    /// Groups the open steps that `may_move` with the free edges that have their ends and their first `depth` words.
    fn groups(
        &self,
        depth: usize,
        may_move: impl Fn(usize) -> bool,
        is_free: impl Fn(EdgeId) -> bool,
    ) -> Result<Vec<Alike>> {
        let model = self.lookup.model;
        let mut groups = BTreeMap::<_, Alike>::new();
        for step in (0..self.steps.len()).filter(|&step| self.edges[step].is_none() && may_move(step)) {
            self.lookup.control.check()?;
            if let Some(ends) = self.ends[step] {
                groups.entry((ends, first(self.steps[step].words(), depth))).or_default().steps.push(step);
            }
        }
        let pairs: HashSet<[NodeId; 2]> = groups.keys().map(|(ends, _)| *ends).collect();
        for ends @ [from, to] in pairs {
            for &edge in self.lookup.between.get(&(from, to)).into_iter().flatten() {
                self.lookup.control.check()?;
                let group = groups.get_mut(&(ends, first(said(model, edge, self.recorded), depth)));
                group
                    .filter(|_| !self.taken.contains(&edge) && is_free(edge))
                    .into_iter()
                    .for_each(|group| group.edges.push(edge));
            }
        }
        let mut groups: Vec<Alike> = groups.into_values().collect();
        groups
            .iter_mut()
            .for_each(|group| group.steps.sort_by_key(|&step| (self.steps[step].id.len(), self.steps[step].id)));
        Ok(groups)
    }

    fn by_words(&mut self, depth: usize, is_free: impl Fn(EdgeId) -> bool) -> Result<()> {
        let model = self.lookup.model;
        let is_flattened = model.model.edges.iter().any(|edge| !edge.details.fires.is_empty());
        // An edge without a label is called by an id that a person chose, so one that has lost that id is gone.
        let may_move = |at: usize| {
            let step = &self.steps[at];
            let is_named_by_id = step.label().is_none() && !step.id.contains(|letter: char| letter.is_ascii_digit());
            self.is_numbered(at) || (depth > 0 && (is_flattened || !is_named_by_id))
        };
        let groups = self.groups(depth, may_move, is_free)?;
        let tags = |edge: &EdgeId| &model.edge(*edge).details.tags;
        let (twins, tagged): (Vec<&Alike>, Vec<&Alike>) =
            groups.iter().partition(|group| group.edges.windows(2).all(|pair| tags(&pair[0]) == tags(&pair[1])));
        for Alike { steps, edges } in twins.iter().filter(|group| group.steps.len() == group.edges.len()) {
            steps.iter().zip(edges).for_each(|(&step, &edge)| self.pair(step, edge));
        }
        // A test had the tags of its edges. Where twins differ in those, or one is gone, that tells whose the step is.
        let with_tags = twins.iter().filter(|group| group.edges.first().is_some_and(|edge| !tags(edge).is_empty()));
        let with_tags = with_tags.chain(&tagged);
        let in_doubt = with_tags.clone().filter(|group| group.edges.len() > 1);
        self.as_written(in_doubt.flat_map(|group| &group.steps).copied())?;
        for Alike { steps, edges } in with_tags {
            for &step in steps {
                self.lookup.control.check()?;
                let Some(had) = &self.steps[step].test.tags else { continue };
                let free = edges.iter().take(MOST_TWINS).filter(|edge| !self.taken.contains(edge));
                let fitting = free.filter(|edge| tags(edge).iter().all(|tag| had.binary_search(tag).is_ok()));
                let best = fitting.rev().max_by_key(|edge| tags(edge).len());
                best.into_iter().for_each(|&edge| self.pair(step, edge));
            }
        }
        // Of the others, it is the one that has moved as far as its neighbour.
        for Alike { steps, edges } in &groups {
            for &step in steps {
                let shifted = position(self.steps[step].id).and_then(|old| {
                    let neighbour = self.shifts.range(..old).next_back().or(self.shifts.range(old..).next());
                    let moved = i64::try_from(old).ok()?.checked_add(neighbour.map_or(0, |(_, shift)| *shift))?;
                    edges.binary_search_by_key(&moved, |edge| edge.index() as i64).ok()
                });
                let own = || self.own_edge(step).filter(|edge| depth == 0 && edges.binary_search(edge).is_ok());
                shifted.map(|at| edges[at]).or_else(own).into_iter().for_each(|edge| self.pair(step, edge));
            }
        }
        for Alike { steps, edges } in groups.iter().filter(|group| depth > 0 || group.steps.len() == group.edges.len())
        {
            let open: Vec<usize> = steps.iter().copied().filter(|&step| self.edges[step].is_none()).collect();
            let free: Vec<EdgeId> = edges.iter().copied().filter(|edge| !self.taken.contains(edge)).collect();
            open.into_iter().zip(free).for_each(|(step, edge)| self.pair(step, edge));
        }
        Ok(())
    }

    /// Gives each of `steps` its own edge if a test that takes it still has, by its ids, just its saved words and tags.
    /// A twin's tags may fit too, since a test has those of all its steps.
    fn as_written(&mut self, steps: impl Iterator<Item = usize>) -> Result<()> {
        let (lookup, saved) = (self.lookup, self.steps);
        let mut open: HashMap<&str, usize> =
            steps.filter(|&step| self.edges[step].is_none()).map(|step| (saved[step].id, step)).collect();
        for test in self.tests.iter().filter(|test| test.tags.is_some()) {
            lookup.control.check()?;
            if open.is_empty() || !test.edges.iter().any(|id| open.contains_key(id.as_str())) {
                continue;
            }
            let edges: Option<Vec<EdgeId>> =
                test.edges.iter().map(|id| lookup.edges.get(id.as_str()).copied()).collect();
            let walk = edges.map(|edges| Walk::new(lookup.model.edge(edges[0]).from, edges));
            if walk.is_some_and(|walk| reads_the_same(lookup.model, test, &walk)) {
                for step in test.edges.iter().filter_map(|id| open.remove(id.as_str())) {
                    self.own_edge(step).into_iter().for_each(|edge| self.pair(step, edge));
                }
            }
        }
        Ok(())
    }

    /// Finds the edges that have a new label. `saved_labels` tells those from edges that the saved tests did not take.
    fn by_ends<'l>(&mut self, saved_labels: impl Iterator<Item = &'l str>) -> Result<()> {
        let (model, groups) = (self.lookup.model, self.groups(0, |step| self.is_numbered(step), |_| true)?);
        if groups.is_empty() {
            return Ok(());
        }
        let mut gains = HashMap::<&str, i64>::new();
        ids(model.model.edges.len())
            .filter_map(|edge| label(model, edge))
            .for_each(|label| *gains.entry(label).or_default() += 1);
        saved_labels.for_each(|label| gains.get_mut(label).into_iter().for_each(|gain| *gain -= 1));
        let has_moved = self.shifts.values().any(|&shift| shift != 0);
        for Alike { steps, mut edges } in groups {
            for &step in steps.iter().filter(|_| !has_moved) {
                self.own_edge(step).into_iter().for_each(|edge| self.pair(step, edge));
            }
            edges.retain(|&edge| {
                !self.taken.contains(&edge) && label(model, edge).is_some_and(|label| gains[label] > 0)
            });
            let open: Vec<usize> = steps.into_iter().filter(|&step| self.edges[step].is_none()).collect();
            if open.len() == edges.len() {
                open.into_iter().zip(edges).for_each(|(step, edge)| self.pair(step, edge));
            }
        }
        Ok(())
    }
}
