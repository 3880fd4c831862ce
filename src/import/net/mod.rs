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

/// Adds the graph of `diagram` to the model.
pub(super) fn flatten(diagram: &Diagram, builder: &mut ModelBuilder) -> Result<()> {
    let links = diagram.links();
    let names = names::Names::new(diagram, &links, builder)?;
    let net = compile::compile(diagram, &links, &names, builder)?;
    let mut running = RunningNet::new(diagram, &names, &net, builder);
    let starts = running.starts();
    let mut space = engine::explore(&mut running, &starts, builder)?;
    let ids = engine::write(&mut running, &mut space, builder)?;

    let mut deadlocks = Vec::new();
    for (marking, id) in space.states.iter().zip(ids) {
        builder.model.concurrent |= net.branches(marking).count() > 1;
        if net.ending(marking).is_some() {
            builder.model.sinks.push(id);
        } else if running.player.focus(marking).is_none() {
            let place = net.stuck_at(marking);
            engine::note_deadlock(&place.label, place.at, builder);
            deadlocks.push(id);
        }
    }
    // No test should run into a deadlock, unless there is no other end.
    if builder.model.sinks.is_empty() {
        builder.model.sinks = deadlocks;
    }
    Ok(())
}
