//! Processes in which several things go on at once: BPMN, and activity diagrams.
//!
//! A reader fills a [`Diagram`] with what the user drew. `compile` turns that into a token net, `player` moves its
//! tokens, and the [`engine`] writes each marking as a node, and each move as an edge that says which flows it fires.
//! A process with one token keeps its shape: a node for each element, and an edge for each flow.

mod behaviour;
mod branches;
mod compile;
mod diagram;
mod names;
mod order;
mod player;
#[cfg(test)]
mod tests;
mod tokens;
mod wording;

pub(super) use diagram::{Catch, Diagram, Effect, Element, ElementId, Fault, FaultKind, Flow, Kind};
pub(super) use names::brief;

use super::builder::ModelBuilder;
use super::engine;
use crate::error::Result;
use behaviour::RunningNet;
use player::Player;

/// Adds the graph of `diagram` to the model.
pub(super) fn flatten(diagram: &Diagram, builder: &mut ModelBuilder) -> Result<()> {
    let (net, names) = compile::compile(diagram, builder)?;
    let mut running = RunningNet { names: &names, player: Player::new(&net, builder) };
    let mut space = engine::explore(&mut running, &net.starts(), builder)?;
    let ids = engine::write(&mut running, &mut space, builder)?;

    let mut deadlocks = Vec::new();
    for (marking, id) in space.states.iter().zip(ids) {
        builder.model.concurrent |= net.branches(marking).count() > 1;
        if net.ending(marking).is_some() {
            builder.model.sinks.push(id);
        } else if running.player.focus(marking).is_none() {
            let place = net.stuck_at(marking);
            builder.note_name(engine::DEADLOCK.at(place.at), &place.label);
            deadlocks.push(id);
        }
    }
    // No test should run into a deadlock, unless there is no other end.
    if builder.model.sinks.is_empty() {
        builder.model.sinks = deadlocks;
    }
    Ok(())
}
