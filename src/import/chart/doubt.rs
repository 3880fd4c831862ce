//! The transitions that an engine might fire though no step here does, since they depend on what was not evaluated.
//!
//! Any event can be sent to a chart at rest, so this concerns the states that it only passes. There an engine may still
//! take an event of its own: `error.execution` from a faulty script, or one whose name is computed.

use super::machine::{Configuration, Machine};
use super::meetings::arrows;
use super::{DONE, StateId, Transition};
use crate::graph::Id;
use crate::import::engine::Backwards;

/// For each transition: whether it is in doubt. `entered` has the simple states that some step enters.
pub(super) fn in_doubt<'a>(
    machine: &Machine,
    configurations: impl Iterator<Item = &'a Configuration>,
    entered: impl Iterator<Item = &'a StateId>,
) -> Vec<bool> {
    let chart = machine.chart;
    if chart.is_incomplete || !machine.is_executable() {
        return vec![chart.is_incomplete; chart.transitions.len()];
    }
    let (mut is_entered, mut rests) = (vec![false; chart.states.len()], vec![false; chart.states.len()]);
    let leaves = configurations.flat_map(|at| at.leaves.iter().map(|leaf| (leaf, at.is_stable)));
    for (&leaf, is_stable) in leaves.chain(entered.map(|leaf| (leaf, false))) {
        for state in machine.tree.outwards(leaf).map(Id::index) {
            (is_entered[state], rests[state]) = (true, rests[state] || is_stable);
        }
    }
    let may_be_raised = |name: &str| chart.raises_unknown || matches!(name.split('.').next(), Some("error" | "*"));
    let begins_doubt = |own: &Transition| {
        is_entered[own.from.index()]
            && !rests[own.from.index()]
            && own.events.iter().any(|own| may_be_raised(&own.name))
    };
    let targets =
        chart.transitions.iter().filter(|own| begins_doubt(own)).flat_map(|own| own.to.iter().chain([&own.from]));
    let reversed = Backwards::new(chart.states.len(), arrows(machine).into_iter().map(|(from, to)| (to, from)));
    let from_doubt = reversed.distances(targets.map(|state| state.index()));
    let follows = |own: &Transition| {
        let needs_others = own.guard.is_some() || own.events.iter().any(|event| event.name.starts_with(DONE));
        from_doubt[own.from.index()].is_some() && (needs_others || !rests[own.from.index()])
    };
    chart.transitions.iter().map(follows).collect()
}
