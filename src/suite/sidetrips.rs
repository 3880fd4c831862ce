//! Touring with sidetrips, as Ammann and Offutt define it: a path's edges come in order, with loops between them.
//!
//! The test `a b x b c` tours `a b c` so: it leaves the path at `b`, and comes back there.

use std::borrow::Borrow;
use std::collections::HashMap;

use super::{Feasibility, Requirements, Task};
use crate::control::WorkBudget;
use crate::criteria::Recognizer;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, Id, IdVec, NodeId, Walk};
use crate::test_graph::{Obstacle, Position, TestGraph};
use crate::trie::{RequirementId, check_held, search_too_long, search_work};

/// The work for finding walks with sidetrips, over all requirements: about as long as trying them directly may take.
const SEARCH_WORK: u64 = 30_000_000;

/// Takes off the infeasible list what an existing test tours with sidetrips, and what a new one can. The others get the
/// reason why not even sidetrips will do.
pub(super) fn stand_in(task: &Task, feasibility: &mut Feasibility) -> Result<()> {
    let Feasibility { requirements, tests, stand_ins, indirect, .. } = feasibility;
    credit_existing(task, requirements, indirect)?;
    let mut steps = 0;
    for (id, obstacle) in std::mem::take(&mut requirements.infeasible) {
        task.control.check()?;
        if requirements.toured_by(id).is_some() {
            continue;
        }
        match find(task, requirements, tests, id, obstacle, indirect.len()) {
            Ok((path, walk)) => {
                steps += walk.edges.len() as u64;
                check_held(steps, task.limits)?;
                requirements.show(id, path);
                requirements.set_by_sidetrip(id, true);
                stand_ins.push((id, walk));
            }
            Err(obstacle) => requirements.infeasible.push((id, obstacle)),
        }
    }
    Ok(())
}

/// A path of the requirement, and a walk that tours it with sidetrips and fits a test. `direct` is the obstacle to a
/// direct tour, and the work is shared among `searches` such calls.
pub(super) fn find(
    task: &Task,
    requirements: &Requirements,
    tests: &TestGraph,
    id: RequirementId,
    direct: Obstacle,
    searches: usize,
) -> Result<(Walk, Walk), Obstacle> {
    let position = requirements.position(id);
    // Sidetrips only make a test longer, so they are no help against a cap alone.
    if position == Position::WholeTest || tests.unfolding.is_none() {
        return Err(direct);
    }
    let (mut budget, mut least) = (WorkBudget::new(task.share().of(SEARCH_WORK) / searches as u64), direct);
    for path in requirements.paths(task.graph, id).iter() {
        if budget.is_spent() {
            return Err(Obstacle::NotFound);
        }
        match tests.with_sidetrips(path, position, least, &mut budget, |edge| allows(task, requirements, id, edge)) {
            Ok(walk) => return Ok((path.clone(), walk)),
            Err(obstacle) => least = obstacle,
        }
    }
    Err(least)
}

/// Notes which of the `wanted` requirements an existing test tours with sidetrips.
pub(super) fn credit_existing(task: &Task, requirements: &mut Requirements, wanted: &[RequirementId]) -> Result<()> {
    if !task.existing.is_empty() {
        for (id, test) in adopt(task, requirements, wanted, task.existing_tests())? {
            requirements.set_toured_by(id, test);
        }
    }
    Ok(())
}

/// The `wanted` requirements that `tests` tour with sidetrips, each with the first test that does. They are marked so.
pub(super) fn adopt(
    task: &Task,
    requirements: &mut Requirements,
    wanted: &[RequirementId],
    tests: impl Iterator<Item = (usize, impl Borrow<Walk>)>,
) -> Result<Vec<(RequirementId, u32)>> {
    let mut is_found = IdVec::filled(false, requirements.count());
    let mut found = Vec::new();
    let mut finder = SidetripFinder::new(task, requirements, wanted)?;
    for (position, test) in tests {
        finder.scan(test.borrow(), |id, path| {
            if !std::mem::replace(&mut is_found[id], true) {
                found.push((id, position as u32, path()));
            }
        })?;
    }
    drop(finder);
    let note = |(id, test, path)| {
        requirements.show(id, path);
        requirements.set_by_sidetrip(id, true);
        (id, test)
    };
    Ok(found.into_iter().map(note).collect())
}

fn allows(task: &Task, requirements: &Requirements, id: RequirementId, edge: EdgeId) -> bool {
    requirements.as_any_of(id).is_none_or(|any_of| task.rule.allows_in_sidetrip(any_of, edge))
}

pub(super) struct SidetripFinder<'a> {
    task: &'a Task<'a>,
    requirements: &'a Requirements,
    is_wanted: IdVec<RequirementId, bool>,
    /// The paths to look for, by their first edge.
    paths: HashMap<EdgeId, Vec<(RequirementId, Walk)>>,
    recognizer: Option<Box<dyn Recognizer + 'a>>,
    budget: WorkBudget,
}

impl<'a> SidetripFinder<'a> {
    pub(super) fn new(task: &'a Task<'a>, requirements: &'a Requirements, wanted: &[RequirementId]) -> Result<Self> {
        let recognizer = task.rule.recognizer(true);
        let mut is_wanted = IdVec::filled(false, requirements.count());
        let (mut paths, mut steps) = (HashMap::<_, Vec<_>>::new(), 0);
        for &id in wanted.iter().filter(|&&id| requirements.position(id) != Position::WholeTest) {
            task.control.check()?;
            is_wanted[id] = true;
            if recognizer.is_none() || requirements.as_any_of(id).is_none() {
                for path in requirements.paths(task.graph, id).iter().filter(|path| path.edges.len() > 1) {
                    steps += path.edges.len() as u64;
                    check_held(steps, task.limits)?;
                    paths.entry(path.edges[0]).or_default().push((id, path.clone()));
                }
            }
        }
        Ok(Self { task, requirements, is_wanted, paths, recognizer, budget: WorkBudget::new(search_work(task.limits)) })
    }

    /// Reports each wanted requirement that `test` tours, with or without sidetrips, and a way to get the path toured.
    pub(super) fn scan(&mut self, test: &Walk, mut found: impl FnMut(RequirementId, &dyn Fn() -> Walk)) -> Result<()> {
        let (task, requirements) = (self.task, self.requirements);
        let mut places: HashMap<EdgeId, Vec<usize>> = HashMap::new();
        test.edges.iter().enumerate().for_each(|(at, &edge)| places.entry(edge).or_default().push(at));
        let distinct = test.edges.iter().enumerate().filter(|(at, edge)| places[edge][0] == *at);
        for (id, path) in distinct.filter_map(|(_, edge)| self.paths.get(edge)).flatten() {
            task.control.check()?;
            if self.budget.is_spent() {
                return Err(search_too_long(search_work(task.limits)).with_advice("Set `touring` to `direct`."));
            }
            let starts = places[&path.edges[0]]
                .iter()
                .take_while(|&&at| at == 0 || requirements.position(*id) == Position::Anywhere);
            for &start in starts {
                self.budget.spend(8 * path.edges.len());
                let Some(taken) = earliest(path, start, &places) else { break };
                let mut between = taken.windows(2).flat_map(|pair| &test.edges[pair[0] + 1..pair[1]]);
                if requirements.as_any_of(*id).is_none()
                    || between.all(|&edge| {
                        self.budget.spend(4);
                        allows(task, requirements, *id, edge)
                    })
                {
                    found(*id, &|| path.clone());
                    break;
                }
            }
        }
        let Some(recognizer) = &mut self.recognizer else { return Ok(()) };
        // A try of an invalid event is a sidetrip of one step.
        let edges = test.edges.iter().copied().filter(|edge| edge.index() < task.first_try).collect();
        let test = Walk::new(test.start, edges);
        recognizer.scan(&test, &mut |any_of, edges| {
            let id = requirements.id_of(any_of);
            if self.is_wanted[id] {
                found(id, &|| without_loops(task.graph, &task.graph.part_of(&test, edges.clone())));
            }
        })
    }
}

/// The earliest positions in a test at which the edges of `path` come in order, if they do, from `start` on.
fn earliest(path: &Walk, start: usize, places: &HashMap<EdgeId, Vec<usize>>) -> Option<Vec<usize>> {
    let mut taken = vec![start];
    for edge in &path.edges[1..] {
        let (places, last) = (places.get(edge)?, taken[taken.len() - 1]);
        taken.push(*places.get(places.partition_point(|&at| at <= last))?);
    }
    Some(taken)
}

/// The walk without the loops between its first edge and its last.
fn without_loops(graph: &Graph, walk: &Walk) -> Walk {
    let Some((&last, rest)) = walk.edges.split_last() else { return walk.clone() };
    let mut edges: Vec<EdgeId> = Vec::new();
    // For each node on what is kept: the number of edges up to it.
    let mut depth: HashMap<NodeId, usize> = HashMap::new();
    for &edge in rest {
        match depth.get(&graph.edge(edge).to) {
            Some(&kept) => edges.drain(kept..).for_each(|edge| _ = depth.remove(&graph.edge(edge).to)),
            None => {
                edges.push(edge);
                depth.insert(graph.edge(edge).to, edges.len());
            }
        }
    }
    edges.push(last);
    Walk::new(walk.start, edges)
}
