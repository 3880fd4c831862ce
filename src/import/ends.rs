//! Starts and ends that a file does not mark.

use std::collections::HashSet;

use super::builder::{ModelBuilder, Note};
use crate::api::{IndexedModel, Node, WarningCode};
use crate::error::Result;
use crate::graph::{Groups, Id, IdVec, NodeId, ids};

pub(super) const FIRST_STATE: Note = Note {
    code: WarningCode::AssumedStart,
    message: "No start is marked, so tests start at the first state: {}. To start elsewhere, set `sources`.",
};
const CALLED_START: Note = Note {
    code: WarningCode::AssumedStart,
    message: "Tests start at {} because of its name, although an edge leads back to it. To start elsewhere, set `sources`.",
};
pub(super) const DEAD_END: Note = Note {
    code: WarningCode::AssumedEnd,
    message: "A state with no way out ends a test, although it is not marked as an end: {}. Mark it, or set `sinks`.",
};

/// Where a file marks no start, tests start at the nodes that nothing enters. This adds to them a node called Start that
/// an edge leads back to, or else the first state, if they do not lead to it.
pub(super) fn assume(builder: &mut ModelBuilder) -> Result<()> {
    let model = &builder.model;
    if !model.sources.is_empty() || has_plain_start(model) {
        return Ok(());
    }
    let nodes = ids::<NodeId>(model.nodes.len());
    let successors = Groups::new(nodes.len(), model.edges.iter().map(|edge| (edge.from, edge.to)));
    builder.control.check()?;
    let mut is_source: IdVec<NodeId, bool> = nodes.clone().map(|node| !successors[node].is_empty()).collect();
    model.edges.iter().filter(|edge| edge.from != edge.to).for_each(|edge| is_source[edge.to] = false);
    let leads_to = |pending, goal: NodeId| reached(pending, &successors, nodes.len())[goal];

    let mut tails = nodes.clone().filter(|&node| !successors[node].is_empty());
    let called_start = tails.clone().find(|&node| is_called_start(model.node(node)));
    let (start, note) = match called_start {
        Some(start) if is_source[start] => return Ok(()),
        Some(start) if leads_to(successors[start].to_vec(), start) => (start, CALLED_START),
        _ => {
            // An automaton's accepting states are often declared first, for their shape.
            let sinks: HashSet<&String> = model.sinks.iter().collect();
            let first = tails.clone().find(|&node| !sinks.contains(&model.node(node).id));
            let sources = nodes.clone().filter(|&node| is_source[node]).collect();
            match first.or_else(|| tails.next()) {
                Some(first) if !leads_to(sources, first) => (first, FIRST_STATE),
                _ => return Ok(()),
            }
        }
    };
    is_source[start] = true;
    let name = builder.name_of(&model.node(start).id);
    builder.model.sources = nodes.filter(|&node| is_source[node]).map(|node| model.node(node).id.clone()).collect();
    builder.note_node(note, start, || name);
    Ok(())
}

/// Whether the first node is a source and no other is called Start, which spares most large files the search.
fn has_plain_start(model: &IndexedModel) -> bool {
    let (Some((_, others)), Some(edge)) = (model.nodes.split_first(), model.edges.first()) else { return true };
    edge.from.index() == 0 && !others.iter().any(is_called_start) && model.edges.iter().all(|edge| edge.to.index() != 0)
}

pub(super) fn is_called_start(node: &Node) -> bool {
    node.label.as_deref().unwrap_or(&node.id).eq_ignore_ascii_case("start")
}

/// For each node, whether it is one of `pending` or is reached from them.
pub(super) fn reached(mut pending: Vec<NodeId>, next: &Groups<NodeId, NodeId>, nodes: usize) -> IdVec<NodeId, bool> {
    let mut is_reached = IdVec::filled(false, nodes);
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            pending.extend(&next[node]);
        }
    }
    is_reached
}

/// For each node, whether an edge leaves it for another, and whether one enters it from another.
pub(super) fn left_and_entered(model: &IndexedModel) -> (IdVec<NodeId, bool>, IdVec<NodeId, bool>) {
    let mut is_left = IdVec::filled(false, model.nodes.len());
    let mut is_entered = IdVec::filled(false, model.nodes.len());
    for edge in model.edges.iter().filter(|edge| edge.from != edge.to) {
        (is_left[edge.from], is_entered[edge.to]) = (true, true);
    }
    (is_left, is_entered)
}

/// In a drawing that marks some ends, makes an end of every other state that is entered and never left.
pub(super) fn add_dead_ends(builder: &mut ModelBuilder) {
    let model = &builder.model;
    if model.sinks.is_empty() {
        return;
    }
    let mut goes_on = IdVec::filled(false, model.nodes.len());
    for node in model.sinks.iter().filter_map(|id| builder.find(id)).chain(model.edges.iter().map(|edge| edge.from)) {
        goes_on[node] = true;
    }
    let mut dead_ends = Vec::new();
    for edge in &model.edges {
        if !std::mem::replace(&mut goes_on[edge.to], true) {
            dead_ends.push((edge.to, model.node(edge.to).id.clone()));
        }
    }
    for (node, id) in dead_ends {
        let name = builder.name_of(&id);
        builder.note_node(DEAD_END, node, || name);
        builder.model.sinks.push(id);
    }
}
