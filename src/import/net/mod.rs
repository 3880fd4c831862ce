//! Processes in which several things go on at once: BPMN, and activity diagrams.
//!
//! A reader fills a [`Diagram`] with what the user drew. `compile` turns that into a token net, `player` moves its
//! tokens, and the [`engine`] writes each marking as a node, and each move as an edge that says which flows it fires.
//! A process with one token keeps its shape: a node for each element, and an edge for each flow.

mod behaviour;
mod branches;
mod compile;
mod diagram;
mod guards;
mod names;
mod order;
mod player;
mod shown;
#[cfg(test)]
mod tests;
mod tokens;
mod wording;

pub(super) use diagram::{Catch, Diagram, Effect, Element, ElementId, Flow, Kind, Script, Shared, Thrown, Trigger};
pub(super) use names::brief;

use std::collections::HashSet;

use super::builder::{ModelBuilder, Note};
use super::engine::{self, Ids, Space};
use crate::api::WarningCode;
use crate::error::{ErrorCode, Result};
use behaviour::RunningNet;
use player::Player;

const SIGNAL: Note = Note {
    code: WarningCode::SimplifiedElement,
    message: "The process never throws a signal while these wait for it, so it was taken to come from outside: {}.",
};

/// Adds the graph of `diagram` to the model.
pub(super) fn flatten(diagram: &Diagram, builder: &mut ModelBuilder) -> Result<()> {
    flatten_beside(diagram, &mut Ids::default(), builder)
}

/// The same, beside the graphs of other diagrams, which have `taken` some ids.
pub(super) fn flatten_beside(diagram: &Diagram, taken: &mut Ids, builder: &mut ModelBuilder) -> Result<()> {
    builder.model.drawing.get_or_insert_default().has_flows = true;
    // A signal is broadcast, so another instance or another process may throw it too. It comes from there only to the
    // events that the process's own throws never reach.
    let mut from_outside = HashSet::new();
    loop {
        let (net, names) = compile::compile(diagram, &from_outside, builder)?;
        let mut running = RunningNet { names: &names, player: Player::new(&net, builder) };
        let found = engine::explore(&mut running, &net.starts(), builder);
        let unreached: Vec<ElementId> = match &found {
            Ok(space) if from_outside.is_empty() => net.unreached(space.links.iter().flat_map(|link| &link.action)),
            // A handler that throws its own signal again never ends.
            Err(error) if error.code() == ErrorCode::TooLarge => net.unreached(std::iter::empty()),
            _ => Vec::new(),
        };
        if unreached.is_empty() {
            write(&mut running, &mut found?, taken, builder)?;
            for (flow, drawn) in diagram.flows.iter().zip(names.flows.iter()).filter(|_| builder.wants_scene) {
                builder.arrow_names.extend(drawn.as_ref().map(|drawn| (flow.id.clone(), drawn.name.clone())));
            }
            return Ok(());
        }
        for event in unreached {
            builder.note_name(SIGNAL.at(diagram.elements[event].at), &names.elements[event]);
            from_outside.insert(event);
        }
    }
}

fn write<'a>(
    running: &mut RunningNet<'a>,
    space: &mut Space<RunningNet<'a>>,
    taken: &mut Ids,
    builder: &mut ModelBuilder,
) -> Result<()> {
    let (ids, net) = (engine::write(running, space, taken, builder)?, running.player.net);
    let (mut ends, mut deadlocks) = (Vec::new(), Vec::new());
    for (marking, id) in space.states.iter().zip(ids) {
        builder.model.concurrent |= net.branches(marking).count() > 1;
        if net.ending(marking).is_some() {
            ends.push(id);
        } else if running.player.focus(marking).is_none() {
            let place = net.stuck_at(marking);
            builder.note_name(engine::DEADLOCK.at(place.at), &place.label);
            deadlocks.push(id);
        }
    }
    // No test should run into a deadlock, unless there is no other end.
    builder.model.sinks.extend(if ends.is_empty() { deadlocks } else { ends });
    Ok(())
}
