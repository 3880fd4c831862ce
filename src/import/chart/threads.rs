//! The threads of a chart: its regions, and the branches of its forks.

use super::tree::Tree;
use super::{Chart, Kind, ROOT, StateId};
use crate::graph::Id;

/// For each state: the innermost region that it is in, or the first state of its branch, or else [`ROOT`].
pub(super) fn threads(chart: &Chart, tree: &Tree) -> Vec<StateId> {
    let mut successors = vec![Vec::new(); chart.states.len()];
    for transition in &chart.transitions {
        for (tail, head) in transition.to.iter().filter_map(|&to| tree.siblings(transition.from, to)) {
            successors[tail.index()].push(head);
        }
    }
    // A branch runs up to the next fork or join. A state that several branches reach is in none of them.
    let is_bar = |state: StateId| matches!(chart[state].kind, Kind::Fork | Kind::Join);
    let mut branch_of: Vec<Option<StateId>> = vec![None; chart.states.len()];
    let mut is_shared = vec![false; chart.states.len()];
    for fork in chart.state_ids().filter(|&state| is_bar(state)) {
        for &branch in &successors[fork.index()] {
            let mut pending = vec![branch];
            while let Some(state) = pending.pop() {
                match branch_of[state.index()].replace(branch) {
                    Some(other) if other == branch || is_shared[state.index()] => continue,
                    other => is_shared[state.index()] = other.is_some(),
                }
                if !is_bar(state) {
                    pending.extend(&successors[state.index()]);
                }
            }
        }
    }
    let own_thread = |state: StateId| {
        let is_region = chart[chart[state].parent].kind == Kind::Parallel && !chart[state].kind.is_history();
        if is_region { Some(state) } else { branch_of[state.index()].filter(|_| !is_shared[state.index()]) }
    };
    let innermost = chart.state_ids().map(|state| tree.outwards(state).find_map(own_thread).unwrap_or(ROOT));
    std::iter::once(ROOT).chain(innermost).collect()
}
