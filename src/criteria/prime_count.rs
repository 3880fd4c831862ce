//! Counts prime paths, or the cycles among them, without listing them.
//!
//! A path never returns to a component that it has left. So the search runs inside each component only, and where a path
//! leaves, it adds what was counted from that entry on.

use super::simple_paths::{Paths, SimplePathSearch, Visitor};
use super::tally::{Endings, Tally};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{EdgeId, Graph, IdVec, NodeId};
use crate::limits::Limits;
use crate::trie::search_work;

/// The number of cycles from which counting takes some milliseconds, and is worth a second thread.
const MANY_CYCLES: u64 = 20_000;

/// With `limits`, it goes on past `work` for as long as the paths may still fit them, so that listing is never begun in
/// vain.
pub(super) fn count(
    graph: &Graph,
    paths: Paths,
    work: u64,
    limits: Option<&Limits>,
    control: &Control,
) -> Result<Tally> {
    let mut onward = IdVec::filled(Endings::default(), graph.node_count());
    let mut count = Count::new(graph, work, limits, control)?;
    if paths == Paths::Prime {
        for &node in graph.components().downstream_first() {
            if graph.edges_into(node).iter().any(|&edge| !graph.is_cyclic(edge)) {
                let (found, ..) = count.search_from(node, Paths::Continuations, &onward)?;
                onward[node] = Endings { states: found.states.saturating_add(1), ..found };
            }
        }
    }

    let heads = graph.components().downstream_first();
    let mut rest = heads;
    while count.tally.type_c < MANY_CYCLES
        && let Some((later, head)) = rest.split_last_chunk::<1>()
    {
        count.add(head, paths, &onward)?;
        rest = later;
    }
    // A cycle is counted from each of its nodes, so the rest is worth two halves. But each half may go on up to the
    // limits, so a count that is likely to end there stays whole.
    let cycles = count.tally.type_c.saturating_mul(heads.len() as u64) / (heads.len() - rest.len()).max(1) as u64;
    if rest.len() < 2 || !count.tally.exact || limits.is_none_or(|limits| cycles > limits.max_requirements) {
        count.add(rest, paths, &onward)?;
        return Ok(count.tally);
    }
    let (back, front) = rest.split_at(rest.len() / 2);
    // The other half makes its tables on its own thread, where they share no line of the cache with this one's.
    let count_back = || {
        let mut other = Count::new(graph, work, limits, control)?;
        other.add(back, paths, &onward).map(|()| other.tally)
    };
    let (counted, other) = control.join(true, || count.add(front, paths, &onward), count_back);
    counted?;
    Ok(count.tally.plus(other?))
}

struct Count<'a> {
    graph: &'a Graph,
    limits: Option<&'a Limits>,
    control: &'a Control,
    search: SimplePathSearch<'a>,
    budget: WorkBudget,
    overtime: WorkBudget,
    /// Once the budget is gone each search still gets this work, so that the "at least" of each component is not 0.
    least_work: u64,
    tally: Tally,
}

impl<'a> Count<'a> {
    fn new(graph: &'a Graph, work: u64, limits: Option<&'a Limits>, control: &'a Control) -> Result<Self> {
        Ok(Self {
            graph,
            limits,
            control,
            search: SimplePathSearch::new(graph, control)?,
            budget: WorkBudget::new(work),
            overtime: WorkBudget::new(limits.map_or(0, search_work)),
            least_work: work / 8 / graph.node_count().max(1) as u64,
            tally: Tally { exact: true, ..Tally::default() },
        })
    }

    /// Adds the paths that start at `heads`, from the last of them to the first.
    fn add(&mut self, heads: &[NodeId], paths: Paths, onward: &IdVec<NodeId, Endings>) -> Result<()> {
        let graph = self.graph;
        for &head in heads.iter().rev().filter(|&&node| graph.is_live(node)) {
            let (found, cycles, overlaps) = self.search_from(head, paths, onward)?;
            let tally = &mut self.tally;
            tally.add_open(graph.edges_into(head).is_empty(), found);
            tally.add_cycles(cycles);
            tally.overlaps = tally.overlaps.saturating_add(overlaps);
        }
        Ok(())
    }

    /// The open paths from `head`, the number of cycles, and that of their overlaps.
    fn search_from(
        &mut self,
        head: NodeId,
        paths: Paths,
        onward: &IdVec<NodeId, Endings>,
    ) -> Result<(Endings, u64, u64)> {
        if self.budget.left() < self.least_work {
            self.budget = WorkBudget::new(self.least_work);
        }
        let left = |most: u64, used| most.saturating_add(1).saturating_sub(used);
        let room =
            |it: &Limits| (left(it.max_requirements, self.tally.total), left(it.max_trie_states, self.tally.states));
        let mut counter = Counter {
            graph: self.graph,
            onward,
            found: Endings::default(),
            cycles: 0,
            overlaps: 0,
            counted: 0,
            room: self.limits.map_or((0, 0), room),
            overtime: &mut self.overtime,
        };
        self.tally.exact &= self.search.run(head, paths, &mut counter, &mut self.budget, self.control)?;
        Ok((counter.found, counter.cycles, counter.overlaps))
    }
}

struct Counter<'a> {
    graph: &'a Graph,
    onward: &'a IdVec<NodeId, Endings>,
    found: Endings,
    cycles: u64,
    /// The openings of cycles. Each also ends a rotation of its cycle, and so is a junction of the transform graph.
    overlaps: u64,
    /// The number of edges of the present path that are already counted in `overlaps`.
    counted: usize,
    /// The further requirements, and the further trie states, that would take the count past the limits.
    room: (u64, u64),
    overtime: &'a mut WorkBudget,
}

impl Visitor for Counter<'_> {
    const STAYS_IN_COMPONENT: bool = true;

    fn enter(&mut self, _: EdgeId, depth: usize) -> Result<()> {
        self.counted = self.counted.min(depth - 1);
        Ok(())
    }

    fn leave(&mut self, useful: bool) {
        self.found.states = self.found.states.saturating_add(u64::from(useful));
    }

    fn cycle(&mut self, _: EdgeId, depth: usize) -> Result<()> {
        self.overlaps += (depth - 1).saturating_sub(self.counted) as u64;
        self.counted = depth - 1;
        self.cycles += 1;
        self.leave(true);
        Ok(())
    }

    fn maximal(&mut self, node: NodeId, _: usize) -> Result<()> {
        self.found.add(Endings::at(self.graph, node), 0);
        Ok(())
    }

    fn more_work(&mut self) -> u64 {
        if self.cycles.saturating_add(self.found.count()) >= self.room.0 || self.found.states >= self.room.1 {
            *self.overtime = WorkBudget::new(0);
        }
        let steps = self.overtime.left().min(1 << 16);
        self.overtime.spend(steps as usize);
        steps
    }

    fn exit(&mut self, node: NodeId) {
        self.found.add(self.onward[node], 0);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use super::*;
    use crate::graph::{Edge, Id, ids};

    #[test]
    fn a_count_in_two_halves_is_that_of_the_whole() {
        // Eight nodes that all link to each other, with a ninth before them and a tenth after.
        let inner = (0..8).flat_map(|from| (0..8).map(move |to| (from, to))).filter(|(from, to)| from != to);
        let edge = |(from, to)| Edge { from: NodeId::new(from), to: NodeId::new(to), cost: 1 };
        let only = |node| ids::<NodeId>(10).map(|other| other == NodeId::new(node)).collect();
        let edges = inner.chain([(8, 0), (3, 9)]).map(edge).collect();
        let graph = Graph::new(edges, only(8), only(9), &Control::new()).unwrap();
        for paths in [Paths::Prime, Paths::Cycles] {
            let was_split = Arc::new(AtomicBool::new(false));
            let asked = was_split.clone();
            let control = Control::new().with_spare_core(move || !asked.swap(true, Relaxed));
            let whole = count(&graph, paths, u64::MAX, None, &control).unwrap();
            assert!(whole.exact && !was_split.load(Relaxed));
            // The sum of 8! / (8 − k)! over the lengths k from 2 to 8.
            assert_eq!(whole.type_c, 109_592);
            assert_eq!(count(&graph, paths, 1000, Some(&Limits::default()), &control).unwrap(), whole);
            assert!(was_split.load(Relaxed));
        }
    }
}
