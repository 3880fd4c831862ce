//! The test graphs in which a task's requirements are tried.

use super::{Requirements, Task};
use crate::error::Result;
use crate::graph::{Walk, ids};
use crate::guards::{Envelope, Precision, Unfolding, Wanted};
use crate::test_graph::{Position, TestGraph};

/// The states in the first unfolding, and the factor by which each later one grows. A small one is quicker to search,
/// and three rounds reach the default limit.
pub(super) const FIRST_STATES: usize = 2000;
pub(super) const GROWTH: usize = 8;
/// The most requirements that guide an unfolding, and the most paths of each.
const MOST_WANTED: usize = 50_000;
const MOST_PATHS_WANTED: usize = 8;

pub(super) fn unfold<'a>(task: &Task<'a>, precision: Precision, states: usize) -> Result<TestGraph<'a>> {
    let unfolding =
        task.restrictive_machine().map(|machine| Unfolding::new(machine.runner(precision), states, task.control));
    TestGraph::new(task.graph, unfolding.transpose()?, task.cap, task.control)
}

pub(super) fn guided(task: &Task, envelope: &mut Envelope, wanted: &[Wanted]) -> Result<Unfolding> {
    Unfolding::guided(envelope, wanted, task.cap, task.limits.max_unfolded_states, task.control)
}

/// A graph of a few tests that tour these `requirements`, as far as those are found.
pub(super) fn guided_by<'a>(
    task: &Task<'a>,
    envelope: &mut Envelope,
    requirements: &Requirements,
) -> Result<TestGraph<'a>> {
    let graph = task.graph;
    let left = ids(requirements.count()).filter(|&id| requirements.toured_by(id).is_none()).take(MOST_WANTED);
    let paths: Vec<_> = left.map(|id| (requirements.paths(graph, id), requirements.position(id))).collect();
    let mut wanted: Vec<Wanted> = paths
        .iter()
        .map(|(paths, position)| Wanted {
            paths: &paths[..paths.len().min(MOST_PATHS_WANTED)],
            is_at_start: *position != Position::Anywhere,
        })
        .collect();
    // Where a longer path is infeasible, its edges are still to be toured.
    let has_parts = wanted.iter().any(|wanted| wanted.paths[0].edges.len() > 1);
    let edges = graph.edges().iter().filter(|_| has_parts).take(MOST_WANTED);
    let edges: Vec<Walk> = edges.map(|&edge| Walk::new(graph.edge(edge).from, vec![edge])).collect();
    wanted.extend(edges.chunks(1).map(|paths| Wanted { paths, is_at_start: false }));
    TestGraph::new(graph, Some(guided(task, envelope, &wanted)?), task.cap, task.control)
}
