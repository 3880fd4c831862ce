//! The fixed order in which tokens move.

use super::tokens::{Net, PlaceId, Role};
use crate::graph::{Id, IdVec};

/// The rank of each place. The token with the lowest moves first.
///
/// Ranks are the postorder of a depth-first search, so all of one branch ranks before the next branch, and what a loop
/// sends off ranks before the next round of that loop. A loop that has no way out ranks last, or it would starve the
/// other branches.
pub(super) fn ranks(net: &Net) -> IdVec<PlaceId, usize> {
    let count = net.places.len();
    let mut ranks = IdVec::filled(count, count);
    postorder(net).into_iter().zip(0..).for_each(|(place, rank)| ranks[place] = rank);
    let ends = net.places.ids().filter(|&place| net.places[place].role == Role::End).map(Id::index);
    let to_end = net.backwards(|_| true).distances(ends);
    ranks.iter_mut().zip(to_end).filter(|(_, steps)| steps.is_none()).for_each(|(rank, _)| *rank += count);
    ranks
}

/// The places that are connected to a start, each after those that were first reached through it.
pub(super) fn postorder(net: &Net) -> Vec<PlaceId> {
    let mut exits = IdVec::filled(Vec::new(), net.places.len());
    for transition in net.transitions.iter() {
        // The first input is the token that moves; a join has several such.
        let is_join = net.places[transition.inputs[0]].role == Role::JoinInput;
        for &input in transition.inputs.iter().take(if is_join { usize::MAX } else { 1 }) {
            exits[input].push(&transition.outputs);
        }
    }
    let mut order = Vec::new();
    let mut is_seen = IdVec::filled(false, net.places.len());
    // A place is on the stack to be entered, and then again to be left.
    let mut stack: Vec<(PlaceId, bool)> = net.starts.iter().rev().map(|&start| (start, false)).collect();
    while let Some((place, is_left)) = stack.pop() {
        if is_left {
            order.push(place);
        } else if !std::mem::replace(&mut is_seen[place], true) {
            stack.push((place, true));
            stack.extend(exits[place].iter().copied().flatten().rev().map(|&output| (output, false)));
        }
    }
    order
}
