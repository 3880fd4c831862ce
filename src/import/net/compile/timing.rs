//! Finds where it matters to another branch when a token moves.

use crate::import::net::diagram::Shared;
use crate::import::net::tokens::{Net, Place, Role, Transition};

pub(super) fn mark(net: &mut Net, is_run_by_engine: bool) {
    // An engine passes a decision or a thrown event at once. That a test puts one off behind the tasks of another branch
    // does no harm, unless it may cancel those, signal to them, or use a variable that they set.
    if is_run_by_engine {
        let takes_no_time =
            |place: &Place| matches!(place.role, Role::Instant | Role::Hidden) && place.inside.is_none();
        let leading = leading_to(net, takes_no_time, |own| own.cancels.is_some() || own.shares != 0);
        for (place, leads) in net.places.iter_mut().zip(leading) {
            place.is_urgent = leads && place.role == Role::Instant;
        }
    }
    let used = net.transitions.iter().fold(0, |used, transition| used | transition.shares);
    for bit in (0..Shared::BITS).map(|position| 1 << position).filter(|bit| used & bit != 0) {
        let is_before_join = |place: &Place| !matches!(place.role, Role::JoinInput | Role::Armed);
        let leading = leading_to(net, is_before_join, |own| own.shares & bit != 0);
        net.places.iter_mut().zip(leading).filter(|(_, leads)| *leads).for_each(|(place, _)| place.shares |= bit);
    }
}

/// For each place: whether a token can come from it to a transition that `is_goal`, by the places that it `may_pass`.
fn leading_to(net: &Net, may_pass: impl Fn(&Place) -> bool, is_goal: impl Fn(&Transition) -> bool) -> Vec<bool> {
    let goals = net.transitions.iter().zip(net.places.len()..).filter(|(own, _)| is_goal(own)).map(|(_, node)| node);
    net.backwards(may_pass).distances(goals).iter().map(Option::is_some).collect()
}
