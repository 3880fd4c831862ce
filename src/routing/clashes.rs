//! A bound on the tests in an unfolded model, from goals that exclude each other.
//!
//! Once a test has passed `x > 5` it cannot pass `x <= 5`, so the two edges end in states of which neither leads to the
//! other. Weights can miss this, since a test that takes the first edge again collects its weight again.

use super::goals::{GoalId, Goals};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, Id, IdSet, NodeId, ids};

/// The edges and choices that are looked at, over all attempts.
const MOST_WORK: usize = 4_000_000;

/// The size of a set of goals of which no test meets two. The set is picked greedily, with each goal first in turn.
pub(super) fn clashing_goals(goals: &Goals, control: &Control) -> Result<u64> {
    let (graph, trie) = (goals.graph, goals.trie);
    let ends = trie.ends(graph, trie.requirements(), control)?;
    let ends_of = |goal: GoalId| {
        goals.choices[goal].iter().filter_map(|&choice| Some(ends[trie.requirement_at(choice)?.index()].1))
    };
    let mut order: Vec<GoalId> = ids(goals.count()).filter(|&goal| goals.is_complete[goal]).collect();
    // Components are numbered against the flow. A goal that is met late, and in few states, rules out the fewest others.
    order.sort_by_cached_key(|&goal| {
        (ends_of(goal).map(|end| graph.components().of(end)).max(), goals.choices[goal].len())
    });

    let ends: Vec<Vec<NodeId>> = order.into_iter().map(|goal| ends_of(goal).collect()).collect();
    let attempts = MOST_WORK / (graph.edge_count() + goals.choices.values().len()).max(1);
    let mut sizes =
        ends.iter().take(attempts.max(1)).map(|first| clashing(graph, [first].into_iter().chain(&ends), control));
    sizes.try_fold(0, |most, size| Ok(size?.max(most)))
}

/// Takes each goal, given by the `ends` of its choices, that clashes with all those taken before, and counts them.
fn clashing<'a>(graph: &Graph, ends: impl Iterator<Item = &'a Vec<NodeId>>, control: &Control) -> Result<u64> {
    // The nodes that come after the end of a goal in the set, and those that come before one.
    let mut related = [(); 2].map(|()| IdSet::<NodeId>::new(graph.node_count()));
    let mut count = 0;
    for ends in ends {
        if ends.iter().any(|&end| related.iter().any(|nodes| nodes.contains(end))) {
            continue;
        }
        count += 1;
        for (nodes, is_forward) in related.iter_mut().zip([true, false]) {
            let mut todo: Vec<NodeId> = ends.clone();
            while let Some(node) = todo.pop() {
                control.check()?;
                if !nodes.contains(node) {
                    nodes.insert(node);
                    let edges = if is_forward { graph.edges_from(node) } else { graph.edges_into(node) };
                    todo.extend(
                        edges.iter().map(|&edge| graph.edge(edge)).map(|it| if is_forward { it.to } else { it.from }),
                    );
                }
            }
        }
    }
    Ok(count)
}
