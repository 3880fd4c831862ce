//! Simple round trip coverage: for each node on a cycle, any one simple cycle that starts and ends there.

mod cycles;

use std::ops::Range;

use self::cycles::{all_cycles, heads, short_cycles};
use super::rule::{AnyOf, AnyOfId, Listing, Recognizer, Rule, Subject};
use super::tally::Tally;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, Id, IdVec, NodeId, Walk};
use crate::limits::Limits;
use crate::test_graph::{Position, Visit};

pub(super) fn rule(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(RoundTrips(subject)))
}

/// All cycles are listed while they have no more steps than this in all, which a search can still choose among.
const FEW_STEPS: u64 = 200_000;

struct RoundTrips<'a>(Subject<'a>);

impl Rule for RoundTrips<'_> {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        let mut tally = Tally::untyped(0);
        tally.add_cycles(heads(self.0.graph).count() as u64);
        Ok(Tally { states: tally.total, ..tally })
    }

    fn list_any_of(&self, listing: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        let Subject { graph, control, .. } = self.0;
        let all = all_cycles(graph, FEW_STEPS.min(listing.limits.max_trie_states), control)?;
        let are_all = all.is_some();
        let mut cycles = match all {
            Some(mut cycles) => {
                for list in cycles.iter_mut() {
                    list.sort_by_cached_key(|cycle| (graph.cost_of(cycle), cycle.edges.len()));
                }
                cycles
            }
            None => self.some_cycles(listing)?,
        };
        let any_of = |paths| AnyOf { name: None, paths, are_all, position: Position::Anywhere };
        Ok(heads(graph).map(|head| any_of(std::mem::take(&mut cycles[head]))).collect())
    }

    fn has_round_trips(&self) -> bool {
        true
    }

    fn recognizer(&self, sidetrips: bool) -> Option<Box<dyn Recognizer + '_>> {
        let graph = self.0.graph;
        let mut requirement = IdVec::filled(AnyOfId::NONE, graph.node_count());
        heads(graph).enumerate().for_each(|(at, head)| requirement[head] = AnyOfId::new(at));
        let last_seen = IdVec::filled(0, graph.node_count());
        Some(Box::new(CycleFinder { graph, sidetrips, requirement, last_seen, passed: 0 }))
    }
}

impl RoundTrips<'_> {
    /// A few cycles from each node, for a graph that has too many to list.
    fn some_cycles(&self, listing: &Listing) -> Result<IdVec<NodeId, Vec<Walk>>> {
        let Subject { graph, control, .. } = self.0;
        let mut cycles: IdVec<NodeId, Vec<Walk>> = IdVec::filled(Vec::new(), graph.node_count());
        let mut spare_steps = 10 * FEW_STEPS as usize;
        for cycle in short_cycles(graph, listing.tests.metric(), listing.limits, control)? {
            control.check()?;
            // Rotations of one cycle overlap in all but a step, so the nodes on it do well to share it.
            let is_new = cycles[cycle.start].is_empty();
            for (at, node) in graph.nodes_of(&cycle).enumerate().take(cycle.edges.len()).skip(1) {
                if is_new && cycles[node].is_empty() && spare_steps >= cycle.edges.len() {
                    spare_steps -= cycle.edges.len();
                    cycles[node].push(Walk::new(node, [&cycle.edges[at..], &cycle.edges[..at]].concat()));
                }
            }
            let own = &mut cycles[cycle.start];
            if !own.contains(&cycle) {
                own.push(cycle);
            }
        }
        for head in heads(graph).filter(|_| listing.tests.unfolding.is_some()) {
            control.check()?;
            let is_closed = |cycle| listing.tests.check(cycle, Position::Anywhere, listing.trial_work / 4).is_err();
            if cycles[head].iter().all(is_closed) {
                let visit = |edge: EdgeId| match graph.is_cyclic(edge) {
                    true if graph.edge(edge).to == head => Visit::Arrive,
                    true => Visit::Pass,
                    false => Visit::Avoid,
                };
                let start = Walk::new(head, Vec::new());
                let found =
                    listing.tests.simple_path(graph, &start, Position::Anywhere, listing.trial_work / 32, visit);
                cycles[head].extend(found);
            }
        }
        Ok(cycles)
    }
}

/// Finds the simple cycles that walks hold.
struct CycleFinder<'a> {
    graph: &'a Graph,
    sidetrips: bool,
    requirement: IdVec<NodeId, AnyOfId>,
    /// Where each node was last seen, counted over all walks so far, from 1.
    last_seen: IdVec<NodeId, usize>,
    passed: usize,
}

impl Recognizer for CycleFinder<'_> {
    fn scan(&mut self, walk: &Walk, found: &mut dyn FnMut(AnyOfId, Range<usize>)) -> Result<()> {
        let first = self.passed + 1;
        // No node repeats from this place on.
        let mut simple_from = first;
        for node in self.graph.nodes_of(walk) {
            self.passed += 1;
            let before = std::mem::replace(&mut self.last_seen[node], self.passed);
            if before >= simple_from {
                if self.requirement[node] != AnyOfId::NONE {
                    found(self.requirement[node], before - first..self.passed - first);
                }
                simple_from = if self.sidetrips { first } else { before + 1 };
            }
        }
        Ok(())
    }
}
