//! The pipeline's exact answer to an easier problem: no cap, no guards, and no choice between paths.
//!
//! Its proof and its bounds hold for the real problem. Its tests are the real answer too, if nothing was left out of
//! the easier problem and they happen to obey the cap and the guards.
//!
//! An any-of takes part by the one path that it is shown by, if all its paths lie in one component: a test that gets to
//! that component can tour any of them, so the number of tests is the same. An any-of that spans components is left out.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Feasibility, Task};
use crate::criteria::{AnyOf, Tally};
use crate::error::Result;
use crate::graph::{Edge, Graph, Id, IdVec, NodeId, Walk};
use crate::solver::{Effort, FlowValue, Objective, Plan, check_steps};
use crate::test_graph::Position;
use crate::trie::{RequirementId, StateId, Trie, TrieBuilder, check_held};

/// The most edges of a graph whose nodes are doubled for a bound. That makes four times as many.
const MOST_DOUBLED: usize = 20_000;

/// What new tests must tour, beside the requirements that are whole tests.
pub(super) struct Due {
    /// The open paths of the requirements' trie that are part of no other, in rising order.
    pub paths: Vec<StateId>,
    /// The open any-ofs that no other requirement implies.
    pub any_of: Vec<RequirementId>,
    /// The open requirements that only a walk with sidetrips tours.
    pub by_sidetrip: Vec<RequirementId>,
}

impl Due {
    /// `is_toured` tells what needs no further test.
    pub(super) fn new(
        task: &Task,
        feasibility: &Feasibility,
        is_toured: impl Fn(RequirementId) -> bool,
    ) -> Result<Self> {
        let requirements = &feasibility.requirements;
        let (mut paths, mut any_of, mut by_sidetrip) = (Vec::new(), Vec::new(), Vec::new());
        for id in requirements.open().filter(|&id| !is_toured(id)) {
            match requirements.as_any_of(id) {
                _ if requirements.is_by_sidetrip(id) => by_sidetrip.push(id),
                None => paths.push(requirements.trie.requirements()[id]),
                Some(found) if found.position == Position::WholeTest || feasibility.is_implied(id) => {}
                Some(_) => any_of.push(id),
            }
        }
        Ok(Self { paths: requirements.trie.maximal(paths, task.control)?, any_of, by_sidetrip })
    }

    /// A cost that no suite with this number of tests is below, whichever paths it chooses: that of touring what all
    /// the paths of each requirement open with.
    pub(super) fn cost_bound(&self, task: &Task, feasibility: &Feasibility, value: FlowValue) -> Result<u128> {
        let (graph, requirements) = (task.graph, &feasibility.requirements);
        if self.any_of.is_empty() {
            return Ok(
                Plan::new(graph, &requirements.trie, &self.paths, value, Effort::Brief, task.control)?.cost_bound
            );
        }
        let any_of = || self.any_of.iter().filter_map(|&id| requirements.as_any_of(id));
        let mut walks = self.walks(task, &requirements.trie)?;
        walks.extend(any_of().filter_map(|any_of| common_opening(graph, any_of)));
        let bound = cost_of_touring(task, graph, walks, value)?;
        if !task.rule.has_round_trips() || graph.edge_count() > MOST_DOUBLED {
            return Ok(bound);
        }
        let trips = self.any_of.iter().filter(|&&id| !requirements.is_boundary(id));
        let heads = trips.filter_map(|&id| Some(requirements.as_any_of(id)?.paths[0].start));
        Ok(bound.max(cost_of_two_visits(task, heads, value)?))
    }

    pub(super) fn walks(&self, task: &Task, trie: &Trie) -> Result<Vec<Walk>> {
        check_held(self.paths.iter().map(|&path| trie.length(path) as u64).sum(), task.limits)?;
        Ok(self.paths.iter().map(|&path| trie.walk(task.graph, path)).collect())
    }
}

/// The paths that the easier problem tours.
pub(super) struct Fixed {
    pub trie: Arc<Trie>,
    /// In rising order, and none is part of another.
    pub paths: Vec<StateId>,
    /// The requirement that each path stands for, unless the trie is the requirements' own.
    owners: Option<BTreeMap<StateId, RequirementId>>,
}

impl Fixed {
    fn new(task: &Task, feasibility: &Feasibility, due: &Due) -> Result<Self> {
        let (graph, requirements) = (task.graph, &feasibility.requirements);
        if due.any_of.is_empty() {
            return Ok(Self { trie: requirements.trie.clone(), paths: due.paths.clone(), owners: None });
        }
        let is_sure =
            |&&id: &&RequirementId| requirements.as_any_of(id).is_some_and(|any_of| is_interchangeable(graph, any_of));
        let paths = due.paths.iter().filter_map(|&state| requirements.trie.requirement_at(state));
        let walks: Vec<_> = paths
            .chain(due.any_of.iter().filter(is_sure).copied())
            .map(|id| (requirements.walk(graph, id), id))
            .collect();
        let trie = task.trie_of(walks.iter().map(|(walk, _)| walk))?;
        let owners = walks.iter().filter_map(|(walk, id)| Some((trie.find(graph, walk)?, *id))).collect();
        let paths = trie.maximal(trie.requirements().to_vec(), task.control)?;
        Ok(Self { trie: Arc::new(trie), paths, owners: Some(owners) })
    }

    pub(super) fn owner(&self, path: StateId) -> Option<RequirementId> {
        self.owners.as_ref().map_or_else(|| self.trie.requirement_at(path), |owners| owners.get(&path).copied())
    }

    /// The paper's Lemma 1.
    fn lemma_1(&self, task: &Task, tally: Tally) -> Result<u64> {
        let is_counted = task.is_plain()
            && task.rule.counts_types()
            && tally.exact
            && self.owners.is_none()
            && tally.whole_tests == 0;
        Ok(if is_counted { tally } else { Tally::listed(task.graph, &self.trie, &self.paths, task.control)? }
            .lower_bound())
    }
}

/// Whether it takes as many tests whichever of its paths is toured.
fn is_interchangeable(graph: &Graph, any_of: &AnyOf) -> bool {
    let component = |node| graph.components().of(node);
    let first = component(any_of.paths[0].start);
    any_of.only_path().is_some()
        || any_of.paths.iter().all(|path| component(path.start) == first && component(graph.end_of(path)) == first)
}

/// The types of all requirements, and a bound on the tests for those that are left to tour, with no solving.
pub(crate) fn quick_bound(task: &Task, feasibility: &Feasibility) -> Result<(Tally, u64)> {
    let (graph, requirements) = (task.graph, &feasibility.requirements);
    let mut types = Tally::listed(graph, &requirements.trie, requirements.trie.requirements(), task.control)?;
    for id in requirements.any_of.ids() {
        types.add_walk(graph, &requirements.walk(graph, requirements.id_of(id)));
    }
    let whole_tests = requirements.open().filter(|&id| requirements.position(id) == Position::WholeTest).count() as u64;
    let fixed = Fixed::new(task, feasibility, &Due::new(task, feasibility, |_| false)?)?;
    Ok((types, fixed.lemma_1(task, feasibility.tally)?.max(whole_tests)))
}

pub(super) struct Relaxation {
    pub fixed: Fixed,
    pub plan: Plan,
    /// The paper's Lemma 1.
    pub quick_bound: u64,
    /// Whether some requirement can be met by more than one path.
    pub has_choice: bool,
    /// Whether the easier problem differs only by the cap and the guards.
    leaves_nothing_out: bool,
}

impl Relaxation {
    pub(super) fn new(task: &Task, feasibility: &Feasibility, due: &Due, objective: Objective) -> Result<Self> {
        let requirements = &feasibility.requirements;
        let any_of = || due.any_of.iter().filter_map(|&id| requirements.as_any_of(id));
        let has_choice = any_of().any(|any_of| any_of.only_path().is_none());
        // Tests that stray beyond what was searched might tour what is listed as not found.
        let leaves_nothing_out = !has_choice
            && any_of().all(|any_of| any_of.position == Position::Anywhere && any_of.paths[0].pins.is_empty())
            && feasibility.parts.is_empty()
            && due.by_sidetrip.is_empty()
            && !requirements.has_doubts();
        let fixed = Fixed::new(task, feasibility, due)?;
        let quick_bound = fixed.lemma_1(task, feasibility.tally)?;
        let effort = if leaves_nothing_out { task.effort } else { Effort::Brief };
        let value = objective.value(FlowValue::Minimum);
        let plan = Plan::new(task.graph, &fixed.trie, &fixed.paths, value, effort, task.control)?;
        Ok(Self { fixed, plan, quick_bound, has_choice, leaves_nothing_out })
    }

    /// Open requirements of which no two fit in one walk from a source to a sink, in rising order.
    pub(super) fn proof(&self) -> Vec<RequirementId> {
        if self.fixed.owners.is_none() {
            // Both lists rise, so one pass finds them all.
            let (all, mut wanted) = (self.fixed.trie.requirements(), self.plan.proof.iter().peekable());
            return all.ids().filter(|&id| wanted.next_if_eq(&&all[id]).is_some()).collect();
        }
        let mut proof: Vec<_> = self.plan.proof.iter().filter_map(|&path| self.fixed.owner(path)).collect();
        proof.sort_unstable();
        proof
    }

    /// Whether the plan's tests answer the real problem as they are.
    pub(super) fn is_answer(&self, task: &Task, feasibility: &Feasibility) -> Result<bool> {
        if !self.leaves_nothing_out || !(task.is_restricted() || feasibility.holding.is_some()) {
            return Ok(self.leaves_nothing_out);
        }
        check_steps(self.plan.totals.steps, false, task.limits)?;
        for test in self.plan.prepared(task.control)?.tests() {
            task.control.check()?;
            if task.cap.is_some_and(|cap| test.edges.len() as u64 > cap) || !feasibility.lets_run(task, &test)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A bound on the cost of visiting each of `nodes` twice, as its round trip does. In a graph with two copies of each
/// node, and each edge between all copies of its ends, such a suite can visit both copies at the same cost.
fn cost_of_two_visits(task: &Task, nodes: impl Iterator<Item = NodeId>, value: FlowValue) -> Result<u128> {
    let (graph, control) = (task.graph, task.control);
    let copies = |node: NodeId| [0, 1].map(|copy| NodeId::new(2 * node.index() + copy));
    let mut edges = IdVec::default();
    for edge in graph.edges().iter().map(|&edge| graph.edge(edge)) {
        for from in copies(edge.from) {
            copies(edge.to).into_iter().for_each(|to| _ = edges.push(Edge { from, to, cost: edge.cost }));
        }
    }
    let originals = || (0..2 * graph.node_count()).map(|copy| NodeId::new(copy / 2));
    let sources = originals().map(|node| graph.is_source(node)).collect();
    let doubled = Graph::new(edges, sources, originals().map(|node| graph.is_sink(node)).collect(), control)?;
    let visits = nodes.flat_map(copies).map(|start| Walk::new(start, Vec::new()));
    cost_of_touring(task, &doubled, visits.collect(), value)
}

fn cost_of_touring(task: &Task, graph: &Graph, walks: Vec<Walk>, value: FlowValue) -> Result<u128> {
    let trie = TrieBuilder::of(graph, walks, &task.recount_limits(), task.control)?;
    let paths = trie.maximal(trie.requirements().to_vec(), task.control)?;
    Ok(Plan::new(graph, &Arc::new(trie), &paths, value, Effort::Brief, task.control)?.cost_bound)
}

fn common_opening(graph: &Graph, any_of: &AnyOf) -> Option<Walk> {
    let first = &any_of.paths[0];
    let mut shared = if any_of.are_all { first.edges.len() } else { 0 };
    for other in &any_of.paths {
        if other.start != first.start {
            return None;
        }
        shared = first.edges[..shared].iter().zip(&other.edges).take_while(|(a, b)| a == b).count();
    }
    Some(graph.part_of(first, 0..shared))
}
