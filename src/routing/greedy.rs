//! A first way to choose: walk to the nearest choice of an open goal, and leave a component only when it has none.

use super::goals::{GoalId, Goals};
use super::settings::WALK_WORK;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Direction, Groups, IdVec, Metric, NodeId, ShortestPaths, ids};
use crate::trie::{Matcher, StateId, Trie};

/// One choice for each goal.
pub(super) fn picks(goals: &Goals, control: &Control) -> Result<Vec<StateId>> {
    let (graph, trie) = (goals.graph, goals.trie);
    let component = |node| graph.components().of(node);
    let ends = trie.ends(graph, trie.requirements(), control)?;
    let choices = trie.requirements().ids().zip(&ends).filter(|&(choice, _)| !goals.met_by[choice].is_empty());
    let starting = Groups::new(graph.node_count(), choices.map(|(choice, &(start, end))| (start, (choice, end))));
    let sources: Vec<NodeId> = graph.nodes().filter(|&node| graph.is_source(node)).collect();
    let matcher = Matcher::new(graph, trie, control)?;

    let mut picked = IdVec::<GoalId, _>::filled(None, goals.count());
    let mut search = ShortestPaths::new(graph, Direction::Forward, Metric::Cost);
    let mut budget = WorkBudget::new(WALK_WORK);
    // Where the test under way has got to, in the graph and in the trie.
    let mut here: Option<(NodeId, StateId)> = None;
    while !budget.is_spent() {
        let starts = here.as_ref().map_or(sources.as_slice(), |(node, _)| std::slice::from_ref(node));
        // Components are numbered against the flow, so the choice that ends in the highest leaves the most in reach.
        let highest = starts.iter().map(|&node| component(node)).max();
        let mut best = None;
        search.restart(starts.iter().copied());
        while let Some(node) = search.settle() {
            control.check()?;
            for &(choice, end) in starting[node]
                .iter()
                .filter(|&&(choice, _)| goals.met_by[choice].iter().any(|&goal| picked[goal].is_none()))
            {
                if best.is_none_or(|(_, _, known)| component(end) > component(known)) {
                    best = Some((node, choice, end));
                }
            }
            let reached = best.map(|(_, _, end)| component(end));
            let may_do_better = |edge| Some(component(graph.edge(edge).to)) > reached;
            budget.spend(4 + starting[node].len() + 4 * search.expand(node, may_do_better));
            if reached == highest {
                break;
            }
        }
        let Some((start, choice, end)) = best else {
            if here.take().is_none() {
                break;
            }
            continue;
        };
        let mut edges = search.edges(start);
        edges.extend(trie.walk(graph, trie.requirements()[choice]).edges);
        budget.spend(edges.len());
        let mut note = |state| {
            for met in matcher.ending_at(state) {
                goals.met_by[met].iter().for_each(|&goal| _ = picked[goal].get_or_insert(trie.requirements()[met]));
            }
            state
        };
        let first = Trie::root(edges.first().map_or(start, |&edge| graph.edge(edge).from));
        let state = note(here.map_or(first, |(_, state)| state));
        here = Some((end, edges.iter().fold(state, |state, &edge| note(trie.step(graph, state, edge)))));
    }
    Ok(ids(goals.count()).map(|goal| picked[goal].unwrap_or(goals.choices[goal][0])).collect())
}
