//! The search for steps that find one fault, over pairs of a node of the test graph and a state of the faulty machine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;

use super::faults::Faults;
use super::machine::State;
use crate::error::Result;
use crate::graph::{EdgeId, Id, NodeId, Walk};
use crate::test_graph::{Obstacle, TestGraph};

/// The work of one pair, in steps of a faulty run.
const PAIR_WORK: usize = 48;
/// The most work of one search. Its two million pairs then take some 150 MiB.
const MOST_WORK: u64 = 100_000_000;

/// An edge of the model that leads to a wrong state.
#[derive(Clone, Copy)]
pub(super) struct Fault {
    pub edge: EdgeId,
    pub wrong: State,
}

/// A node of the test graph, the state of the faulty machine there, and the steps of the test so far.
pub(super) type Start = (NodeId, State, u64);

/// Steps in the test graph of which the last finds the fault, or why there are none.
pub(super) type Found = Result<Walk, Obstacle>;

pub(super) struct Search<'a> {
    faults: &'a Faults<'a>,
    tests: &'a TestGraph<'a>,
    fault: Fault,
    most_work: usize,
    work: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(faults: &'a Faults<'a>, tests: &'a TestGraph<'a>, fault: Fault, most_work: u64) -> Self {
        Self { faults, tests, fault, most_work: most_work.min(MOST_WORK) as usize, work: 0 }
    }

    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// Goes first where the model's own states differ soonest. Under a cap it may miss a way. `to_end` gives the fewest
    /// steps from a node to a sink.
    pub(super) fn guided(
        &mut self,
        starts: impl IntoIterator<Item = Start>,
        to_end: impl Fn(NodeId) -> u64,
    ) -> Result<Found> {
        let (faults, Fault { edge, wrong }, cap) = (self.faults, self.fault, self.tests.cap);
        let unborn = u64::from(faults.distances(faults.machine.target(edge))[wrong.index()]) + 1;
        self.run(starts, |(node, state, steps), right| {
            let ahead = match state {
                State::SEEN => 0,
                _ if state == right => unborn,
                _ => faults.distances(right)[state.index()].into(),
            };
            cap.is_none_or(|cap| steps + to_end(node) <= cap).then_some(steps + ahead)
        })
    }

    /// Finds the way with the shortest test, even if that is over the cap.
    pub(super) fn shortest(
        &mut self,
        starts: impl IntoIterator<Item = Start>,
        to_end: impl Fn(NodeId) -> u64,
    ) -> Result<Found> {
        self.run(starts, |(node, _, steps), _| Some(steps + to_end(node)))
    }

    /// Best first by `rank`, which also gets the model's state, and gives none to a pair that is to be left out.
    fn run(
        &mut self,
        starts: impl IntoIterator<Item = Start>,
        rank: impl Fn(Start, State) -> Option<u64>,
    ) -> Result<Found> {
        let (graph, machine, Fault { edge: broken, wrong }) = (self.tests.graph(), &self.faults.machine, self.fault);
        // Each pair that was offered, with the position of the one before it and the edge from there.
        let mut offered: Vec<(Start, usize, EdgeId)> = Vec::new();
        let (mut heap, mut settled) = (BinaryHeap::new(), HashSet::default());
        for start in starts {
            heap.push((Reverse(0), start.2, Reverse(offered.len())));
            offered.push((start, 0, EdgeId::NONE));
        }
        while let Some((_, _, Reverse(mut at))) = heap.pop() {
            let (node, state, steps) = offered[at].0;
            if state == State::SEEN {
                let mut edges = Vec::new();
                while offered[at].2 != EdgeId::NONE {
                    edges.push(offered[at].2);
                    at = offered[at].1;
                }
                edges.reverse();
                return Ok(Ok(Walk::new(offered[at].0.0, edges)));
            } else if !settled.insert((node, state)) {
                continue;
            } else if self.work > self.most_work {
                return Ok(Err(Obstacle::NotFound));
            }
            self.faults.subject.control.check()?;
            self.work += PAIR_WORK * graph.edges_from(node).len();
            for &step in graph.edges_from(node) {
                let edge = self.tests.original(step);
                let next =
                    if machine.taker(broken, edge) == Some(state) { wrong } else { machine.row(edge)[state.index()] };
                let pair = (graph.edge(step).to, next, steps + 1);
                if let Some(rank) = rank(pair, machine.target(edge)) {
                    heap.push((Reverse(rank), pair.2, Reverse(offered.len())));
                    offered.push((pair, at, step));
                }
            }
        }
        Ok(Err(Obstacle::Impossible))
    }
}
