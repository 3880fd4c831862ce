//! For a reader of plain graphs that finds, at the end, that some nodes are groups of others.

use std::collections::HashMap;

use super::{Chart, Condition, Effect, Kind, Notation, ROOT, State, StateId, Transition};
use crate::api::{Details, Node};
use crate::error::Result;
use crate::graph::Id;
use crate::import::builder::ModelBuilder;

/// Where a node is in the hierarchy, and what it is there.
#[derive(Default)]
pub(in crate::import) struct Placement {
    /// The id of the node that holds it.
    pub group: Option<String>,
    pub kind: Kind,
}

/// Flattens the builder's graph as a chart of [`Notation::Boxes`]. Each group is one of its nodes, and edges may touch it.
pub(in crate::import) fn flatten_groups(builder: &mut ModelBuilder, place: impl Fn(&str) -> Placement) -> Result<()> {
    let places = std::mem::take(&mut builder.places);
    let (nodes, edges) = builder.take_graph();
    let mut chart = Chart::new(Notation::Boxes);
    let mut states: HashMap<&str, StateId> = HashMap::new();
    for (node, at) in nodes.iter().zip(places.iter()) {
        let state = State { label: node.label.clone(), ..State::new(&node.id, Kind::State, ROOT, at.unwrap_or(0)) };
        states.insert(&node.id, chart.add_state(state, builder)?);
    }
    for state in chart.state_ids() {
        let Placement { group, kind } = place(&chart[state].id);
        chart[state].kind = kind;
        chart[state].parent = group.and_then(|group| states.get(&*group).copied()).unwrap_or(ROOT);
    }
    for mut edge in edges {
        let [from, to] = [edge.from, edge.to].map(|node| states[&*nodes[node.index()].id]);
        let edge = std::mem::take(&mut *edge);
        let transition = Transition {
            id: edge.own_id,
            guard: edge.guard.map(Condition::Text),
            effect: Effect { script: edge.action.unwrap_or_default(), ..Effect::default() },
            cost: edge.cost,
            details: (*edge.details != Details::default()).then(|| Box::new((*edge.details).clone())),
            ..Transition::arrow(from, to, edge.label, chart[from].at)
        };
        chart.add_transition(transition, builder)?;
    }
    let take = |ids: &mut Vec<String>| ids.drain(..).filter_map(|id| states.get(&*id).copied()).collect();
    (chart.starts, chart.ends) = (take(&mut builder.model.sources), take(&mut builder.model.sinks));
    super::flatten(chart, builder)?;

    for node in &mut builder.model.nodes {
        if let Some(state) = states.get(&*node.id) {
            let Node { action, details, .. } = &nodes[state.index() - 1];
            (node.action, node.details) = (action.clone(), details.clone());
        }
    }
    Ok(())
}
