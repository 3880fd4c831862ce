//! Every test that takes no edge more than `max_repeats` times.
//!
//! A test never returns to a component that it has left, so the tests that go on from an entry to a component do not
//! depend on how it was reached. They are counted once, and the count is added wherever a test enters there.

use super::rule::{AnyOf, AnyOfId, Listing, Rule, Subject};
use super::tally::{Endings, Tally, counting_work};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, NodeId, Walk};
use crate::limits::Limits;
use crate::test_graph::Position;
use crate::trie::{check_held, search_too_long, search_work, too_many_requirements};

/// How often a test may take one edge, unless the request says.
pub(crate) const DEFAULT_MAX_REPEATS: u32 = 1;

pub(super) fn rule(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(AllPaths(subject)))
}

struct AllPaths<'a>(Subject<'a>);

impl Rule for AllPaths<'_> {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        let graph = self.0.graph;
        let work = counting_work(graph) / 2;
        let mut budget = WorkBudget::new(work);
        let mut taken = IdVec::filled(0, graph.edge_count());
        let mut onward = IdVec::filled(Endings::default(), graph.node_count());
        let mut tally = Tally::untyped(0);
        for &entry in graph.components().downstream_first().iter().filter(|&&node| graph.is_live(node)) {
            if !graph.is_source(entry) && graph.edges_into(entry).iter().all(|&edge| graph.is_cyclic(edge)) {
                continue;
            }
            // Once the budget is gone each search still gets a little work, so that no component counts as 0.
            budget = WorkBudget::new(budget.left().max(work / 8 / graph.node_count() as u64));
            let (mut endings, mut closed) = (Endings::default(), 0);
            tally.exact &= self.search(entry, &mut taken, &mut budget, |node, edges| {
                if edges.last().is_some_and(|&last| !graph.is_cyclic(last)) {
                    endings.add(onward[node], edges.len());
                    return Ok(false);
                }
                if graph.is_sink(node) {
                    endings.add(Endings::at(graph, node), edges.len());
                    closed += u64::from(node == entry && !edges.is_empty());
                }
                Ok(true)
            })?;
            onward[entry] = endings;
            if graph.is_source(entry) {
                let open = Endings { elsewhere: endings.elsewhere - closed, ..endings };
                tally.add_open(graph.edges_into(entry).is_empty(), open);
                tally.add_cycles(closed);
            }
        }
        Ok(Tally { whole_tests: tally.total, ..tally })
    }

    fn list_any_of(&self, &Listing { limits, .. }: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        let graph = self.0.graph;
        let mut budget = WorkBudget::new(search_work(limits));
        let mut taken = IdVec::filled(0, graph.edge_count());
        let (mut tests, mut steps) = (IdVec::default(), 0);
        for start in graph.nodes().filter(|&node| graph.is_source(node)) {
            let is_done = self.search(start, &mut taken, &mut budget, |node, edges| {
                if graph.is_sink(node) {
                    steps += edges.len() as u64;
                    check_held(steps, limits)?;
                    let paths = vec![Walk::new(start, edges.to_vec())];
                    tests.push(AnyOf { name: None, paths, are_all: true, position: Position::WholeTest });
                    if tests.len() as u64 > limits.max_requirements {
                        return Err(too_many_requirements(tests.len() as u64, false, limits));
                    }
                }
                Ok(true)
            })?;
            if !is_done {
                return Err(search_too_long(search_work(limits)));
            }
        }
        Ok(tests)
    }
}

impl AllPaths<'_> {
    /// Visits each walk from `start` that takes no edge too often, depth first, and goes on from it if `visit` says so.
    /// Returns false if the budget ran out first. `taken` is all zero before and after.
    fn search(
        &self,
        start: NodeId,
        taken: &mut IdVec<EdgeId, u32>,
        budget: &mut WorkBudget,
        mut visit: impl FnMut(NodeId, &[EdgeId]) -> Result<bool>,
    ) -> Result<bool> {
        let (graph, repeats) = (self.0.graph, self.0.max_repeats.unwrap_or(DEFAULT_MAX_REPEATS));
        let mut edges = Vec::new();
        visit(start, &edges)?;
        let mut stack = vec![graph.edges_from(start).iter()];
        while let Some(rest) = stack.last_mut().filter(|_| !budget.is_spent()) {
            self.0.control.check()?;
            budget.spend(2);
            match rest.next() {
                Some(&edge) if taken[edge] == repeats => {}
                Some(&edge) => {
                    taken[edge] += 1;
                    edges.push(edge);
                    let node = graph.edge(edge).to;
                    stack.push(if visit(node, &edges)? { graph.edges_from(node).iter() } else { [].iter() });
                }
                None => {
                    stack.pop();
                    edges.pop().into_iter().for_each(|edge| taken[edge] -= 1);
                }
            }
        }
        edges.into_iter().for_each(|edge| taken[edge] = 0);
        Ok(stack.is_empty())
    }
}
