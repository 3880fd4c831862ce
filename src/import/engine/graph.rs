//! Writes states as nodes and moves as edges, and says what running the model has found.

use std::collections::HashMap;

use super::behaviour::Behaviour;
use super::replay;
use super::space::Space;
use crate::api::{Node, WarningCode};
use crate::error::Result;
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

/// Adds the graph to the model, with the runs of the saved tests. Gives the id of each state's node.
pub(in crate::import) fn write<B: Behaviour>(
    model: &mut B,
    space: &mut Space<B>,
    builder: &mut ModelBuilder,
) -> Result<Vec<String>> {
    replay::join(model, space, builder)?;
    model.renew_work();
    let (mut ids, mut distinct) = (Vec::new(), Distinct::default());
    for state in &space.states {
        let node = model.node(state);
        builder.spend(node.id.len() + node.label.as_ref().map_or(0, String::len))?;
        // An element's own id may be any text, and so look like that of several.
        let id = distinct.name(node.id.clone());
        *builder.node(&id)? = Node { id: id.clone(), ..node };
        ids.push(id);
    }
    builder.model.sources = space.starts.iter().map(|&start| ids[start].clone()).collect();

    let mut distinct = Distinct::default();
    for link in &space.links {
        let mut edge = model.edge(&space.states[link.from], &link.action, &space.states[link.to]);
        edge.own_id = edge.own_id.map(|id| distinct.name(id));
        builder.connect(&ids[link.from], &ids[link.to], edge)?;
    }

    let missed = model.drawn().iter().zip(&space.has_fired).filter(|(_, has_fired)| !**has_fired);
    for drawn in missed.flat_map(|(drawn, _)| drawn) {
        let note = if space.is_unsettled && drawn.is_connected { NOT_FOUND } else { NEVER_FIRES };
        builder.note(note.at(drawn.at), || quoted(&drawn.name));
    }
    if space.is_reduced {
        for (name, at) in model.concurrent_parts(space) {
            builder.note_name(REDUCED.at(at), name);
        }
    }
    Ok(ids)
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
