//! Short tests through single edges, each of which keeps clear of the others where it can.

use super::solution::{Bounds, Suite};
use super::unfoldings::{FIRST_STATES, unfold};
use super::{Feasibility, Solution, Task};
use crate::error::Result;
use crate::graph::{Edge, EdgeId, Ends, Graph, IdVec, Metric, Walk, ids};
use crate::guards::Precision;
use crate::test_graph::TestGraph;

/// For each of the `weighted` edges: the lightest test through it, if one is found that keeps to the cap and has at most
/// `longest` edges. Any other edge weighs 1.
pub(crate) fn probes(task: &Task, weighted: &[(EdgeId, u64)], longest: u64) -> Result<Vec<Option<Walk>>> {
    let (mut probes, most) = (vec![None; weighted.len()], task.limits.max_unfolded_states);
    let cap = task.cap.unwrap_or(longest).min(longest);
    for states in [FIRST_STATES.min(most), most] {
        if probes.contains(&None) {
            find(task, &unfold(task, Precision::Exact, states)?, weighted, cap, &mut probes)?;
        }
    }
    Ok(probes)
}

fn find(
    task: &Task,
    tests: &TestGraph,
    weighted: &[(EdgeId, u64)],
    cap: u64,
    probes: &mut [Option<Walk>],
) -> Result<()> {
    let mut positions = IdVec::filled(None, task.graph.edge_count());
    weighted.iter().enumerate().for_each(|(at, &(edge, _))| positions[edge] = Some(at));
    let position = |copy| positions[tests.unfolding.as_ref().map_or(copy, |unfolding| unfolding.original(copy))];
    let (plain, nodes) = (tests.graph(), ids(tests.graph().node_count()));
    let weighed = |copy| Edge { cost: position(copy).map_or(1, |at| weighted[at].1), ..plain.edge(copy) };
    let graph = Graph::new(
        ids(plain.edge_count()).map(weighed).collect(),
        nodes.clone().map(|node| plain.is_source(node)).collect(),
        nodes.map(|node| plain.is_sink(node)).collect(),
        task.control,
    )?;
    // The way round the other edges may be too long.
    for metric in [Metric::Cost, Metric::Steps] {
        let (ends, mut best) = (Ends::new(&graph, metric, task.control)?, vec![None; weighted.len()]);
        for (copy, at) in graph.edges().iter().filter_map(|&copy| Some((copy, position(copy)?))) {
            let around = ends.around(graph.edge(copy).from, graph.edge(copy).to);
            let is_better = best[at].is_none_or(|(known, _)| metric.key(around) < known);
            if is_better && around.steps < cap {
                best[at] = Some((metric.key(around), copy));
            }
        }
        for (probe, best) in probes.iter_mut().zip(best).filter(|(probe, _)| probe.is_none()) {
            task.control.check()?;
            *probe = best.map(|(_, copy)| ends.complete(Walk::new(graph.edge(copy).from, vec![copy])));
            probe.iter_mut().for_each(|probe| tests.fold(probe));
        }
    }
    Ok(())
}

/// These tests as the solution of a task that asks for nothing. Nothing is proved of them.
pub(crate) fn listed(task: &Task, tests: Vec<Walk>) -> Result<Solution> {
    let suite = Suite::listed(task.graph, tests, Bounds::default());
    Solution::new(task, Feasibility::new(task, task.count()?)?, suite, None)
}
