//! From a flow to its tests (the paper's Algorithm 6), a few at a time and with no backtracking.
//!
//! **Before:** the flow is in balance, and all of it is connected to the start.
//! **After:** each unit from start to end is a test, and the tests together take each arc as often as the flow says.
//!
//! Give each vertex a last exit, such that last exits lead to the end. A walker that leaves each vertex by that exit
//! only when the others are used up never strands any flow (van Aardenne-Ehrenfest and de Bruijn, 1951). Take one unit
//! on each of s→a, a→b, b→a and a→t. A walker that went from a straight to t would strand the loop. But a→t is the last
//! exit of a, so it walks s a b a t.
//!
//! That holds however many walkers take turns. Several do here: they wait for memory side by side, and they share out
//! the loops that a single walker would put into its first test.

mod exit;
mod walkers;

use std::collections::VecDeque;
use std::sync::Arc;

use self::exit::{AT_END, Exit};
use self::walkers::{Batches, STEPS_AT_A_TIME, TestList};
use super::base::END;
use super::objective::Totals;
use super::transform::Transform;
use crate::control::Control;
use crate::cores;
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{Groups, Id, IdVec, Walk, ids};
use crate::trie::Trie;

/// Another number of walkers gives other tests, of the same total cost. So a small flow always has the fewest. A large
/// one is walked at the speed of memory, and has more if its tests are short, to keep the reads going until a batch ends.
const FEWEST_WALKERS: u64 = 16;
const MOST_WALKERS: u64 = 1024;
/// From this number of tests on, those on their way between two threads are a small part of the suite.
const MANY_TESTS: usize = 10_000;
/// From this number of arcs on, a flow takes some milliseconds to walk, and is worth a second thread.
const MANY_ARCS: usize = 1 << 18;
/// From this number of vertices on, the exits outgrow the processor's cache. They get more walkers and a second thread.
const MANY_VERTICES: usize = 1 << 20;

/// Each vertex's exits, in the order to take them.
#[derive(Debug)]
pub(super) struct ExitOrder {
    /// Vertex by vertex, from the start's on.
    exits: Arc<Vec<Exit>>,
    tests: usize,
    walkers: usize,
    /// Whether a core was free when the order was made, and the flow is large enough to use it.
    has_spare_core: bool,
}

impl ExitOrder {
    /// The flow is `units`, and one unit on each required arc. `totals` are its size.
    pub(super) fn new(
        transform: &Transform,
        trie: &Trie,
        units: &IdVec<ArcId, u32>,
        totals: Totals,
        control: &Control,
    ) -> Result<Self> {
        let vertices = transform.vertex_count();
        let is_large = transform.required.len() + units.len() >= MANY_ARCS;
        let is_beyond_cache = vertices >= MANY_VERTICES;
        let required = transform.required.iter();
        let others = units.ids().filter(|&arc| units[arc] > 0);
        let exits = || {
            let exit = |to, units, segment| Exit::new(to, units, segment, trie);
            let required = required.clone().map(|arc| (arc.prefix, exit(arc.suffix, 1, arc.segment())));
            let others = others
                .clone()
                .map(|id| (transform.arc(id).from, exit(transform.arc(id).to, units[id], transform.segment(id))));
            Groups::polled(vertices, required.chain(others), control)
        };
        let next = || {
            let others = others.clone().map(|id| transform.arc(id)).map(|arc| (arc.to, arc.from));
            let predecessors =
                Groups::polled(vertices, required.clone().map(|arc| (arc.suffix, arc.prefix)).chain(others), control)?;
            tree_to_end(&predecessors, vertices, is_large, control)
        };
        let (next, exits) = control.join(is_beyond_cache, next, exits);
        let (next, mut exits) = (next?, exits?);

        for vertex in ids(vertices) {
            control.check()?;
            let own = &mut exits[vertex];
            if let Some(last) = own.iter().rposition(|exit| exit.to as usize == next[vertex].index()) {
                own[last..].rotate_left(1);
            }
        }
        let (mut exits, mut first) = exits.into_parts();
        first[END] = AT_END;
        for exit in &mut exits {
            control.check()?;
            exit.to = first[VertexId::new(exit.to as usize)];
        }
        let mean_length = 1 + totals.steps / totals.tests.max(1);
        let most_walkers = if is_beyond_cache { MOST_WALKERS } else { FEWEST_WALKERS };
        Ok(Self {
            exits: Arc::new(exits),
            tests: totals.tests as usize,
            walkers: (STEPS_AT_A_TIME as u64 / mean_length).clamp(FEWEST_WALKERS, most_walkers) as usize,
            has_spare_core: is_large && control.has_spare_core(),
        })
    }

    /// If there was a spare core, another thread walks the tests while the caller writes those before.
    pub(super) fn tests(&self, trie: &Arc<Trie>) -> Box<dyn Iterator<Item = Walk>> {
        let mut batches = Batches::new(self.exits.clone(), trie.clone(), self.walkers, self.tests);
        // Long tests would be held several times over on their way.
        match self.has_spare_core && self.tests >= MANY_TESTS {
            true => {
                Box::new(cores::ahead(std::iter::from_fn(move || batches.next_list())).flat_map(TestList::into_tests))
            }
            false => Box::new(batches.flatten()),
        }
    }
}

/// For each vertex with flow, the next vertex on a way to the end.
///
/// Any tree will do, but another gives other tests. Small flows keep the depth-first one, so that their tests stay the
/// same from release to release. A large flow is searched breadth first, which waits far less for memory.
fn tree_to_end(
    predecessors: &Groups<VertexId, VertexId>,
    vertices: usize,
    is_large: bool,
    control: &Control,
) -> Result<IdVec<VertexId, VertexId>> {
    let mut next = IdVec::filled(VertexId::NONE, vertices);
    next[END] = END;
    let mut todo = VecDeque::from([END]);
    while let Some(vertex) = if is_large { todo.pop_front() } else { todo.pop_back() } {
        control.check()?;
        for &before in &predecessors[vertex] {
            if next[before] == VertexId::NONE {
                next[before] = vertex;
                todo.push_back(before);
            }
        }
    }
    Ok(next)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;

    fn walked(example: &Example) -> Vec<String> {
        example.plan().tests().map(|test| example.walk_name(&test)).collect()
    }

    #[test]
    fn the_way_to_the_end_is_taken_last() {
        assert_eq!(walked(&Example::new("sa at ab ba", "s", "t", "sa at ab ba")), ["sabat"]);
    }

    #[test]
    fn any_number_of_walkers_takes_the_papers_example_in_27_steps() {
        let example = Example::paper();
        let plan = example.plan();
        for walkers in [1, 2, FEWEST_WALKERS as usize, MOST_WALKERS as usize] {
            let order = ExitOrder::new(&plan.transform, &example.trie, &plan.units, plan.totals, &Control::new());
            let tests: Vec<Walk> = ExitOrder { walkers, ..order.unwrap() }.tests(&example.trie).collect();
            assert_eq!((tests.len(), tests.iter().map(|test| test.edges.len()).sum()), (3, 27));
            for &state in example.trie.requirements().iter() {
                assert!(tests.iter().any(|test| example.walk_name(test).contains(&example.state_name(state))));
            }
        }
    }

    #[test]
    fn more_tests_than_walkers_come_in_batches() {
        let branches: Vec<String> = ('A'..='Z').map(String::from).collect();
        let edges: Vec<String> = branches.iter().map(|name| format!("s{name} {name}t")).collect();
        let mut tests = walked(&Example::new(&edges.join(" "), "s", "t", &branches.join(" ")));
        tests.sort();
        assert_eq!(tests, branches.iter().map(|name| format!("s{name}t")).collect::<Vec<_>>());
    }
}
