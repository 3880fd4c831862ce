//! Finds the requirements that a walk tours directly.

use std::borrow::Borrow;
use std::ops::Range;

use super::{Requirements, Task};
use crate::control::Control;
use crate::criteria::{AnyOfId, Recognizer};
use crate::error::Result;
use crate::graph::{Graph, Id, IdVec, Walk};
use crate::test_graph::Position;
use crate::trie::{Matcher, RequirementId, Trie};

/// For each requirement, the position of the first test that tours it.
pub(super) type FirstTours = IdVec<RequirementId, Option<u32>>;

pub(super) struct Tours<'a> {
    task: &'a Task<'a>,
    requirements: &'a Requirements,
    paths: Matcher<'a>,
    listed: Option<Matcher<'a>>,
    recognizer: Option<Box<dyn Recognizer + 'a>>,
}

impl<'a> Tours<'a> {
    pub(super) fn new(task: &'a Task<'a>, requirements: &'a Requirements) -> Result<Self> {
        let matcher = |trie| Matcher::new(task.graph, trie, task.control);
        Ok(Self {
            task,
            requirements,
            paths: matcher(&requirements.trie)?,
            listed: requirements.listed.as_ref().map(|listed| matcher(&listed.trie)).transpose()?,
            recognizer: task.rule.recognizer(false),
        })
    }

    /// Reports each requirement that `walk` tours at least once, with the positions of the edges that do. Unless
    /// `is_test`, the walk may lie anywhere in a test.
    pub(super) fn scan(
        &mut self,
        walk: &Walk,
        is_test: bool,
        mut found: impl FnMut(RequirementId, Range<usize>),
    ) -> Result<()> {
        let (task, requirements) = (self.task, self.requirements);
        let edges = |trie: &Trie, id: RequirementId, end: usize| end - trie.length(trie.requirements()[id])..end;
        self.paths.scan(walk, task.control, |id, end| found(id, edges(&requirements.trie, id, end)))?;
        let mut found_any_of = |id: AnyOfId, edges: Range<usize>| {
            let is_in_place = match requirements.any_of[id].position {
                Position::Anywhere => true,
                Position::AtStart => is_test && edges.start == 0,
                Position::WholeTest => is_test && edges.len() == walk.edges.len(),
            };
            if is_in_place {
                found(requirements.id_of(id), edges);
            }
        };
        if let Some((matcher, listed)) = self.listed.as_mut().zip(requirements.listed.as_ref()) {
            matcher.scan(walk, task.control, |path, end| {
                listed.meets[path].iter().for_each(|&id| found_any_of(id, edges(&listed.trie, path, end)));
            })?;
        }
        for (step, &edge) in walk.edges.iter().enumerate().take_while(|_| !requirements.boundaries.is_empty()) {
            let pins = walk.pinned(step).map(Some).chain((edge.index() >= task.first_try).then_some(None));
            pins.filter_map(|pin| requirements.boundaries.get(&(edge, pin)))
                .for_each(|&id| found_any_of(id, step..step + 1));
        }
        let Some(recognizer) = &mut self.recognizer else { return Ok(()) };
        // No path of the rule holds the try of an invalid event, so each stretch between tries is scanned by itself.
        let mut first = 0;
        for stretch in walk.edges.split(|edge| edge.index() >= task.first_try) {
            let part = task.graph.part_of(walk, first..first + stretch.len());
            recognizer.scan(&part, &mut |id, edges| found_any_of(id, first + edges.start..first + edges.end))?;
            first += stretch.len() + 1;
        }
        Ok(())
    }
}

/// For each path of `trie`, the position of the first of `tests` that holds it.
pub(super) fn first_tours(
    graph: &Graph,
    trie: &Trie,
    tests: impl Iterator<Item = (usize, impl Borrow<Walk>)>,
    control: &Control,
) -> Result<FirstTours> {
    let mut matcher = Matcher::new(graph, trie, control)?;
    let mut first = IdVec::filled(None, trie.requirements().len());
    for (position, test) in tests {
        matcher.scan(test.borrow(), control, |path, _| _ = first[path].get_or_insert(position as u32))?;
    }
    Ok(first)
}

/// For each requirement, the first of `tests` that tours it. An any-of is then shown by the path that this test holds,
/// unless it `is_settled`: then only the path that it is shown by counts.
pub(super) fn adopt(
    task: &Task,
    requirements: &mut Requirements,
    tests: impl Iterator<Item = (usize, impl Borrow<Walk>)>,
    is_settled: impl Fn(&Requirements, RequirementId) -> bool,
) -> Result<FirstTours> {
    let mut first = IdVec::filled(None, requirements.count());
    let mut shown = Vec::new();
    let mut tours = Tours::new(task, requirements)?;
    for (position, test) in tests {
        let test = test.borrow();
        tours.scan(test, true, |id, edges| {
            if first[id].is_some() {
                return;
            }
            if requirements.as_any_of(id).is_some_and(|any_of| any_of.only_path().is_none()) {
                let path = task.graph.part_of(test, edges);
                if is_settled(requirements, id) && path != requirements.walk(task.graph, id) {
                    return;
                }
                shown.push((id, path));
            }
            first[id] = Some(position as u32);
        })?;
    }
    drop(tours);
    shown.into_iter().for_each(|(id, path)| requirements.show(id, path));
    Ok(first)
}
