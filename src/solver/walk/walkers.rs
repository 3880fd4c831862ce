//! Walks a batch of tests at a time along the exits in their order, one step of each in turn.

use std::ops::Range;
use std::sync::Arc;

use super::exit::{AT_END, Exit};
use crate::graph::{EdgeId, Id, NodeId, Walk};
use crate::solver::base::Segment;
use crate::trie::Trie;

/// Another thread hands tests on in lists of at least this number of steps, since each hand-over may wake a thread.
pub(super) const STEPS_AT_A_TIME: usize = 1 << 15;
/// A test starts with room for as many steps as the longest of the batch before, but not for more than this.
const MOST_RESERVED_STEPS: usize = 256;

pub(super) struct Batches {
    exits: Arc<Vec<Exit>>,
    trie: Arc<Trie>,
    /// The units that each exit has left. Once a vertex's first has none, its entry is minus the number of exits used up.
    left: Vec<i32>,
    walkers: usize,
    tests_left: usize,
    reserved_steps: usize,
}

impl Batches {
    pub(super) fn new(exits: Arc<Vec<Exit>>, trie: Arc<Trie>, walkers: usize, tests: usize) -> Self {
        let left = exits.iter().map(|exit| exit.units as i32).collect();
        Self { exits, trie, left, walkers, tests_left: tests, reserved_steps: 0 }
    }

    /// Several batches at once.
    pub(super) fn next_list(&mut self) -> Option<TestList> {
        let mut list = TestList::default();
        while list.tests.len() + list.edges.len() < STEPS_AT_A_TIME
            && let Some(batch) = self.next()
        {
            for test in batch {
                list.tests.push((test.start, list.edges.len()..list.edges.len() + test.edges.len()));
                list.edges.extend(test.edges);
            }
        }
        (!list.tests.is_empty()).then_some(list)
    }

    /// Walks `tests` from the start to the end.
    fn walk(&mut self, tests: &mut [Walk]) {
        let (exits, left, trie) = (self.exits.as_slice(), self.left.as_mut_slice(), &*self.trie);
        // Each walker's place among the exits, and its test.
        let mut walkers: Vec<(usize, usize)> = (0..tests.len()).map(|test| (0, test)).collect();
        let mut tails = Vec::new();
        while !walkers.is_empty() {
            fetch(walkers.iter().map(|&(first, _)| left[first] as usize ^ exits[first].to as usize));
            let mut kept = 0;
            for walker in 0..walkers.len() {
                let (first, test) = walkers[walker];
                let exit = exits[use_unit(left, first)];
                match exit.segment() {
                    Segment::Empty => {}
                    Segment::Source(node) => tests[test].start = node,
                    Segment::Edge(edge) => tests[test].edges.push(edge),
                    Segment::Tail(state, steps) => tails.push((test, state, steps)),
                }
                walkers[kept] = (exit.to as usize, test);
                kept += usize::from(exit.to != AT_END);
            }
            walkers.truncate(kept);
            let last_two = |state| trie.last_edge(state).index() ^ trie.last_edge(trie.parent(state)).index();
            fetch(tails.iter().map(|&(_, state, _)| last_two(state)));
            for (test, state, steps) in tails.drain(..) {
                trie.append_tail(state, steps as usize, &mut tests[test].edges);
            }
        }
    }
}

/// Uses up one unit of the vertex whose exits begin at `first`. Returns the position of the exit that it takes.
#[inline]
fn use_unit(left: &mut [i32], first: usize) -> usize {
    // Where walkers follow one another, this branch keeps each from waiting for the count of the one before.
    if left[first] > 1 {
        left[first] -= 1;
        return first;
    }
    let at = first + (-left[first]).max(0) as usize;
    left[at] -= 1;
    if left[at] == 0 {
        left[first] -= 1;
    }
    at
}

/// Makes these reads of large tables only to bring them into the cache. In a loop this short, the processor waits for
/// many at once.
#[inline]
fn fetch(reads: impl Iterator<Item = usize>) {
    std::hint::black_box(reads.fold(0, |all, read| all ^ read));
}

impl Iterator for Batches {
    type Item = Vec<Walk>;

    fn next(&mut self) -> Option<Vec<Walk>> {
        let count = self.tests_left.min(self.walkers);
        if count == 0 {
            return None;
        }
        self.tests_left -= count;
        let mut tests: Vec<Walk> =
            (0..count).map(|_| Walk::new(NodeId::NONE, Vec::with_capacity(self.reserved_steps))).collect();
        self.walk(&mut tests);
        self.reserved_steps = tests.iter().map(|test| test.edges.len()).max().unwrap_or(0).min(MOST_RESERVED_STEPS);
        Some(tests)
    }
}

/// Tests on their way to another thread. They share one block of memory, since the allocator is slow to free the small
/// blocks of another thread.
#[derive(Default)]
pub(super) struct TestList {
    /// Each test's first node, and where its edges lie.
    tests: Vec<(NodeId, Range<usize>)>,
    edges: Vec<EdgeId>,
}

impl TestList {
    pub(super) fn into_tests(self) -> impl Iterator<Item = Walk> {
        self.tests.into_iter().map(move |(start, edges)| Walk::new(start, self.edges[edges].to_vec()))
    }
}
