//! Faults in the drawing that playing it brings to light.

use super::diagram::{Diagram, FlowId};
use super::explore::StateSpace;
use super::names::Names;
use super::order::postorder;
use super::tokens::{Marking, Net, PlaceId, Role};
use crate::api::WarningCode;
use crate::import::builder::{ModelBuilder, Note};
use crate::words::quoted;

const NEVER_FIRES: Note = Note {
    code: WarningCode::NeverFires,
    message: "No run of the process takes these flows, so no test covers them: {}. Check what leads to them.",
};
const NOT_SEEN_TO_FIRE: Note = Note {
    code: WarningCode::NeverFires,
    message: "No test covers these flows: {}. They do not fire with the branches in a fixed order, and there are too \
              many other orders to try.",
};
const DEADLOCK: Note = Note {
    code: WarningCode::Deadlock,
    message: "The process can wait for ever at {}, for a branch that does not come. Join alternatives with an \
              exclusive gateway, and let every parallel branch reach its join.",
};
const FIXED_ORDER: Note = Note {
    code: WarningCode::ReducedInterleavings,
    message: "Parallel branches, as at {}, are taken one after another in a fixed order, so not every interleaving is \
              in the graph. What is proved holds for this graph.",
};

pub(super) struct Unfired {
    flow: FlowId,
    /// Whether lines lead to it from a start. If none does, no order of the branches can fire it.
    pub is_connected: bool,
}

/// The drawn flows that no step fires.
pub(super) fn unfired(diagram: &Diagram, net: &Net, space: &StateSpace) -> Vec<Unfired> {
    let mut is_used = vec![false; net.transitions.len()];
    for transition in space.steps.iter().flat_map(|step| &step.transitions) {
        is_used[transition.0] = true;
    }
    let mut is_reached = vec![false; net.places.len()];
    for place in postorder(net) {
        is_reached[place.0] = true;
    }
    let mut is_fired = vec![false; diagram.flows.len()];
    let mut is_connected = is_fired.clone();
    for (transition, is_used) in net.transitions.iter().zip(is_used) {
        for flow in &transition.flows {
            is_fired[flow.0] |= is_used;
            is_connected[flow.0] |= is_reached[transition.inputs[0].0];
        }
    }
    let missed = (0..diagram.flows.len()).filter(|&flow| diagram.flows[flow].is_drawn && !is_fired[flow]);
    missed.map(|flow| Unfired { flow: FlowId(flow), is_connected: is_connected[flow] }).collect()
}

/// `is_settled` says that no other order of the branches fires these flows either.
pub(super) fn warn_of_flows(missed: &[Unfired], is_settled: bool, names: &Names, builder: &mut ModelBuilder) {
    for unfired in missed {
        let note = if is_settled || !unfired.is_connected { NEVER_FIRES } else { NOT_SEEN_TO_FIRE };
        builder.note(note, || quoted(names.flow(unfired.flow)));
    }
}

pub(super) fn warn_of_markings(net: &Net, space: &StateSpace, builder: &mut ModelBuilder) {
    for state in &space.states {
        if state.focus.is_none() && net.ending(&state.marking).is_none() {
            builder.note_name(DEADLOCK, &net.place(stuck_at(net, &state.marking)).label);
        }
    }
    let is_concurrent = |marking: &Marking| branches(net, marking).count() > 1;
    let first = space.states.iter().find(|state| is_concurrent(&state.marking));
    builder.model.concurrent = first.is_some();
    if let Some(state) = first.filter(|_| space.skips_orders) {
        for place in branches(net, &state.marking) {
            builder.note_name(FIXED_ORDER, &net.place(place).label);
        }
    }
}

/// One token for each branch under way: a subprocess is left out for the tokens inside it.
pub(super) fn branches(net: &Net, marking: &Marking) -> impl Iterator<Item = PlaceId> {
    net.active(marking).filter(|&place| !net.place(place).inside.is_some_and(|scope| net.is_busy(scope, marking)))
}

/// The place to blame for a deadlock.
pub(super) fn stuck_at(net: &Net, marking: &Marking) -> PlaceId {
    marking.iter().copied().find(|&place| net.place(place).role == Role::JoinInput).unwrap_or(marking[0])
}
