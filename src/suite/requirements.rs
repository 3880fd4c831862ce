//! The list of a task's requirements, and what is known of each before any test is added.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::Task;
use crate::criteria::{AnyOf, AnyOfId, Listing, Name, Tally};
use crate::error::Result;
use crate::graph::{BoundaryId, EdgeId, Graph, Groups, Id, IdVec, Walk, ids};
use crate::test_graph::{Obstacle, Position, TestGraph};
use crate::trie::{RequirementId, Trie, TrieBuilder};

/// Requirements are numbered: first those that are a path of the trie, and then the [`AnyOf`]s.
#[derive(Clone, Debug)]
pub(crate) struct Requirements {
    pub(super) trie: Arc<Trie>,
    pub(super) any_of: Arc<IdVec<AnyOfId, AnyOf>>,
    /// The path that stands for an any-of in an answer, where that is not its first.
    shown: IdVec<AnyOfId, Option<Box<Walk>>>,
    /// The paths of all any-ofs, where the rule has no way of its own to find them in a test.
    pub(super) listed: Option<Arc<ListedPaths>>,
    /// The last any-ofs are the task's boundaries. This finds each by its edge and its pin, which a try may lack.
    pub(super) boundaries: HashMap<(EdgeId, Option<BoundaryId>), AnyOfId>,
    /// The first existing test that tours each requirement. Empty if there is none.
    toured_by: IdVec<RequirementId, Option<u32>>,
    /// Whether each is toured with sidetrips. Empty if none is.
    by_sidetrip: IdVec<RequirementId, bool>,
    /// In rising order.
    pub infeasible: Vec<(RequirementId, Obstacle)>,
}

#[derive(Debug)]
pub(super) struct ListedPaths {
    pub trie: Trie,
    /// The any-ofs that each of its paths meets.
    pub meets: Groups<RequirementId, AnyOfId>,
}

impl Requirements {
    /// Lists the rule's requirements, which were counted as `tally`, the required paths, further `paths` and the `boundaries`.
    pub(super) fn new(
        task: &Task,
        tally: &Tally,
        paths: &[Walk],
        tests: &TestGraph,
        boundaries: &[&(Walk, String)],
        trial_work: u64,
    ) -> Result<Self> {
        let (graph, limits) = (task.graph, task.limits);
        let known_tests: Vec<&Walk> = task.existing.iter().map(|(_, test)| test).chain(&task.kept).collect();
        let mut any_of = task.rule.list_any_of(&Listing { tests, known_tests: &known_tests, trial_work, limits })?;
        let mut builder = if any_of.is_empty() {
            tally.builder(graph, limits, task.control)
        } else {
            TrieBuilder::new(graph, limits, task.control)
        };
        task.rule.list_paths(&mut builder)?;
        task.required.iter().chain(paths).try_for_each(|path| builder.add(path))?;

        let mut listed = None;
        if !any_of.is_empty() && task.rule.recognizer(false).is_none() {
            let paths = || any_of.ids().flat_map(|id| any_of[id].paths.iter().map(move |path| (path, id)));
            let trie = task.trie_of(paths().map(|(path, _)| path))?;
            let meets: Vec<_> = paths().filter_map(|(path, id)| Some((trie.requirement(graph, path)?, id))).collect();
            listed = Some(Arc::new(ListedPaths {
                meets: Groups::new(trie.requirements().len(), meets.iter().copied()),
                trie,
            }));
        }
        let add = |(step, text): &&(Walk, String)| {
            let name = Some(Name { kind: "boundary", text: text.as_str().into() });
            let id =
                any_of.push(AnyOf { name, paths: vec![step.clone()], are_all: true, position: Position::Anywhere });
            ((step.edges[0], step.pinned(0).next()), id)
        };
        Ok(Self {
            boundaries: boundaries.iter().map(add).collect(),
            trie: Arc::new(builder.finish()?),
            shown: IdVec::filled(None, any_of.len()),
            any_of: Arc::new(any_of),
            listed,
            toured_by: IdVec::default(),
            by_sidetrip: IdVec::default(),
            infeasible: Vec::new(),
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.trie.requirements().len() + self.any_of.len()
    }

    pub(super) fn id_of(&self, any_of: AnyOfId) -> RequirementId {
        RequirementId::new(self.trie.requirements().len() + any_of.index())
    }

    fn any_of_id(&self, id: RequirementId) -> Option<AnyOfId> {
        id.index().checked_sub(self.trie.requirements().len()).map(AnyOfId::new)
    }

    /// The requirement, unless it is a path of the trie.
    pub(super) fn as_any_of(&self, id: RequirementId) -> Option<&AnyOf> {
        self.any_of_id(id).map(|id| &self.any_of[id])
    }

    pub(super) fn is_boundary(&self, id: RequirementId) -> bool {
        id.index() + self.boundaries.len() >= self.count()
    }

    pub(crate) fn name(&self, id: RequirementId) -> Option<&Name> {
        self.as_any_of(id)?.name.as_ref()
    }

    pub(super) fn set_name(&mut self, id: RequirementId, name: Option<Name>) {
        if let Some(id) = self.any_of_id(id) {
            Arc::make_mut(&mut self.any_of)[id].name = name;
        }
    }

    pub(super) fn position(&self, id: RequirementId) -> Position {
        self.as_any_of(id).map_or(Position::Anywhere, |any_of| any_of.position)
    }

    /// The listed paths that meet the requirement.
    pub(super) fn paths(&self, graph: &Graph, id: RequirementId) -> Cow<'_, [Walk]> {
        self.as_any_of(id).map_or_else(|| vec![self.walk(graph, id)].into(), |any_of| any_of.paths.as_slice().into())
    }

    /// The path that stands for the requirement.
    pub(crate) fn walk(&self, graph: &Graph, id: RequirementId) -> Walk {
        match self.any_of_id(id) {
            None => self.trie.walk(graph, self.trie.requirements()[id]),
            Some(id) => self.shown(id).clone(),
        }
    }

    fn shown(&self, id: AnyOfId) -> &Walk {
        self.shown[id].as_deref().unwrap_or(&self.any_of[id].paths[0])
    }

    /// Lets `path` stand for the requirement, if that is an any-of.
    pub(super) fn show(&mut self, id: RequirementId, path: Walk) {
        if let Some(id) = self.any_of_id(id) {
            self.shown[id] = (path != self.any_of[id].paths[0]).then(|| Box::new(path));
        }
    }

    /// The position of the first existing test that tours the requirement.
    pub(crate) fn toured_by(&self, id: RequirementId) -> Option<usize> {
        self.toured_by.get(id.index()).copied().flatten().map(|position| position as usize)
    }

    pub(super) fn set_toured_by(&mut self, id: RequirementId, test: u32) {
        let count = self.count();
        self.toured_by.resize(count, None);
        self.toured_by[id] = Some(test);
    }

    pub(super) fn clear_toured_by(&mut self, id: RequirementId) {
        if let Some(test) = self.toured_by.get_mut(id.index()) {
            *test = None;
        }
    }

    pub(crate) fn toured_count(&self) -> u64 {
        self.toured_by.iter().flatten().count() as u64
    }

    pub(crate) fn is_by_sidetrip(&self, id: RequirementId) -> bool {
        self.by_sidetrip.get(id.index()) == Some(&true)
    }

    pub(super) fn set_by_sidetrip(&mut self, id: RequirementId, is_by_sidetrip: bool) {
        let count = self.count();
        self.by_sidetrip.resize(count, false);
        self.by_sidetrip[id] = is_by_sidetrip;
    }

    /// The requirements that no existing test tours, though some test could, in rising order.
    pub(crate) fn open(&self) -> impl Iterator<Item = RequirementId> {
        let mut infeasible = self.infeasible.iter().peekable();
        let is_open = move |&id: &RequirementId| {
            infeasible.next_if(|&&(other, _)| other == id).is_none() && self.toured_by(id).is_none()
        };
        ids(self.count()).filter(is_open)
    }

    /// Whether some requirement is listed as infeasible without proof.
    pub(crate) fn has_doubts(&self) -> bool {
        self.infeasible.iter().any(|&(_, obstacle)| obstacle == Obstacle::NotFound)
    }

    /// Puts `items`, which are in the rising order of their requirements, in the order of an answer. There, what has
    /// no name goes from the shortest path to the longest.
    pub(crate) fn sort_for_listing<T>(&self, items: &mut [T], id: impl Fn(&T) -> RequirementId) {
        let first = items.partition_point(|item| self.any_of_id(id(item)).is_none());
        let key = |item: &T| {
            let unnamed = self.any_of_id(id(item)).filter(|&id| self.any_of[id].name.is_none());
            unnamed.map(|id| (self.shown(id).edges.len(), self.shown(id)))
        };
        items[first..].sort_by_key(key);
    }

    /// All requirements, in the order of an answer.
    pub(crate) fn listing(&self) -> impl Iterator<Item = RequirementId> + use<> {
        let mut any_of: Vec<RequirementId> = self.any_of.ids().map(|id| self.id_of(id)).collect();
        self.sort_for_listing(&mut any_of, |&id| id);
        self.trie.requirements().ids().chain(any_of)
    }
}
