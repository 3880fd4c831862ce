//! Writes states as nodes and moves as edges, and says what running the model has found.

use std::collections::HashMap;

use rustc_hash::FxHashSet;

use super::behaviour::Behaviour;
use super::replay;
use super::space::Space;
use crate::api::{IndexedModel, Node, WarningCode};
use crate::error::{ErrorCode, Result};
use crate::graph::{Groups, Id, NodeId};
use crate::import::builder::{ModelBuilder, Note};
use crate::words::quoted;

pub(in crate::import) const NEVER_FIRES: Note = Note {
    code: WarningCode::NeverFires,
    message: "No test takes a transition or flow that can never fire: {}. No run comes to it, or another always goes \
              first.",
};
const NOT_FOUND: Note = Note {
    code: WarningCode::NeverFires,
    message: "No test takes a transition or flow for which no way was found: {}. There are too many other orders to \
              try, so one may exist.",
};
const IN_DOUBT: Note = Note {
    code: WarningCode::NeverFires,
    message: "No test takes a transition that depends on something which was not evaluated, such as an error in a script, \
              an event whose name is computed, or another file: {}. Test it by hand.",
};
pub(in crate::import) const DEADLOCK: Note = Note {
    code: WarningCode::Deadlock,
    message: "A run can wait for ever at {}, for something that never comes. Let every parallel branch reach its join, \
              and merge alternatives without one.",
};
const REDUCED: Note = Note {
    code: WarningCode::ReducedInterleavings,
    message: "Parallel parts move one after another, so not every interleaving is in the graph: {}. What is proved holds \
              for this graph.",
};

/// The most bytes of labels in the `accepts` of one model's nodes.
const MOST_ACCEPTED: usize = 8 << 20;

/// The ids that the nodes and the edges of a model have so far.
#[derive(Default)]
pub(in crate::import) struct Ids {
    nodes: Distinct,
    edges: Distinct,
}

/// Adds the graph to the model, with the runs of the saved tests. Gives the id of each state's node.
pub(in crate::import) fn write<B: Behaviour>(
    model: &mut B,
    space: &mut Space<B>,
    taken: &mut Ids,
    builder: &mut ModelBuilder,
) -> Result<Vec<String>> {
    replay::join(model, space, builder)?;
    model.renew_work();
    let mut ids = Vec::new();
    for state in &space.states {
        let node = model.node(state);
        builder.spend(node.id.len() + node.label.as_ref().map_or(0, String::len))?;
        // An element's own id may be any text, and so look like that of several.
        let id = taken.nodes.name(node.id.clone());
        *builder.node(&id)? = Node { id: id.clone(), ..node };
        ids.push(id);
    }
    builder.model.sources.extend(space.starts.iter().map(|&start| ids[start].clone()));

    let first_edge = builder.model.edges.len();
    for link in &space.links {
        let mut edge = model.edge(&space.states[link.from], &link.action, &space.states[link.to]);
        edge.own_id = edge.own_id.map(|id| taken.edges.name(id));
        builder.connect(&ids[link.from], &ids[link.to], edge)?;
    }
    add_accepted(model, space, first_edge, builder)?;

    let in_doubt = model.in_doubt(space);
    for (transition, drawn) in model.drawn().iter().enumerate() {
        let Some(drawn) = drawn.as_ref().filter(|_| !space.has_fired[transition]) else { continue };
        let note = match in_doubt.get(transition) {
            Some(true) => IN_DOUBT,
            _ if space.is_unsettled && drawn.is_connected => NOT_FOUND,
            _ => NEVER_FIRES,
        };
        builder.note(note.at(drawn.at), || quoted(&drawn.name));
    }
    if space.is_reduced {
        for (name, at) in model.concurrent_parts(space) {
            builder.model.reduced = true;
            builder.note_name(REDUCED.at(at), name);
        }
    }
    Ok(ids)
}

/// Tells the last nodes of the model, which are those of `space`, the events that they take but have no edge for. Where
/// that is too much to list, a node accepts `*`, so that no legal event is ever tried as if it were refused.
fn add_accepted<B: Behaviour>(
    model: &mut B,
    space: &Space<B>,
    first_edge: usize,
    builder: &mut ModelBuilder,
) -> Result<()> {
    let IndexedModel { nodes, edges, .. } = &mut builder.model;
    let first_node = nodes.len() - space.states.len();
    let shown = Groups::new(nodes.len(), edges[first_edge..].iter().map(|edge| (edge.from, edge.label.as_ref())));
    let mut room = MOST_ACCEPTED;
    for (state, position) in space.states.iter().zip(first_node..) {
        builder.control.check()?;
        if nodes[position].details.pseudo.is_some() {
            continue;
        }
        let labels = match (room > 0).then(|| model.accepted(state, space.is_reduced)) {
            Some(Err(error)) if error.code() != ErrorCode::TooLarge => return Err(error),
            Some(Ok(labels)) => labels,
            _ => vec!["*".to_owned()],
        };
        let mut seen: FxHashSet<&String> = shown[NodeId::new(position)].iter().copied().flatten().collect();
        for label in labels.iter().filter(|label| seen.insert(label)) {
            room = room.saturating_sub(size_of::<String>() + label.len());
            nodes[position].details.accepts.push(label.clone());
        }
    }
    Ok(())
}

/// Keeps names apart by numbering those that come again: `Sign`, `Sign (2)`.
#[derive(Default)]
pub(in crate::import) struct Distinct(HashMap<String, usize>);

impl Distinct {
    pub fn name(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let uses = self.0.entry(wanted.clone()).or_insert(1);
            *uses += 1;
            name = format!("{wanted} ({uses})");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}
