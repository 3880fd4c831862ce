//! A marking as a node, and a move as an edge.

use super::names::{Names, brief};
use super::tokens::{Marking, Net, Place, PlaceId, Role, TransitionId};
use crate::api::{EdgeData, Node, Pseudo};
use crate::graph::IdVec;
use crate::import::engine::{Numbered, append_script, joined};

/// How many of the other open tasks a node's label names.
const MOST_NAMED: usize = 3;

/// `focus` is the token that moves next, and `ranks` has the order of the places.
pub(super) fn node(net: &Net, marking: &Marking, focus: Option<PlaceId>, ranks: &IdVec<PlaceId, usize>) -> Node {
    let mut tokens: Vec<PlaceId> = net.branches(marking).collect();
    tokens.extend(marking.iter().filter(|&&place| matches!(net.places[place].role, Role::Armed | Role::Relay)));
    tokens.sort_by_key(|&place| (net.places[place].role == Role::Armed, ranks[place]));
    let keys: Vec<&str> = tokens.iter().map(|&place| &*net.places[place].key).collect();
    let (label, pseudo) = describe(net, marking, focus, &tokens, |place| &place.label);
    let (shown, _) = describe(net, marking, focus, &tokens, |place| place.shown_as.as_ref().unwrap_or(&place.label));
    let mut node = Node::new(keys.join(" + "));
    if shown != label {
        node.details.shown_as = Some(shown);
    }
    node.label = Some(label);
    if pseudo.is_some() {
        node.details.pseudo = pseudo;
    }
    node
}

/// A node is called after the token that moves next, and the tasks that are open beside it.
fn describe(
    net: &Net,
    marking: &Marking,
    focus: Option<PlaceId>,
    tokens: &[PlaceId],
    name: fn(&Place) -> &String,
) -> (String, Option<Pseudo>) {
    let Some(focus) = focus.or_else(|| net.ending(marking)) else {
        return (format!("Deadlock at {}", net.stuck_at(marking).label), None);
    };
    let place = &net.places[focus];
    if matches!(place.role, Role::Hidden | Role::JoinInput) {
        return (name(place).clone(), Some(Pseudo::Decision));
    }
    let others: Vec<_> =
        tokens.iter().filter(|&&other| other != focus && net.places[other].role == Role::Wait).collect();
    if place.pseudo.is_some() || others.is_empty() {
        return (name(place).clone(), place.pseudo);
    }
    let mut named: Vec<String> =
        others.iter().take(MOST_NAMED).map(|&&other| brief(name(&net.places[other]))).collect();
    if others.len() > MOST_NAMED {
        named.push("and others".to_owned());
    }
    (format!("{} (also open: {})", name(place), named.join(", ")), None)
}

pub(super) fn edge(transitions: &[TransitionId], names: &Names, net: &Net) -> EdgeData {
    let first = &net.transitions[transitions[0]];
    let mut edge = EdgeData { own_id: Some(first.key.clone()), label: first.label.clone(), ..EdgeData::default() };
    edge.details = first.details.clone();
    edge.details.effects.clear();
    edge.details.actor = first.actor.as_deref().map(str::to_owned);
    // A hidden transition can fire twice in a step, as when two branches run to one end.
    let mut sights = Vec::new();
    for transition in Numbered::from_iter(transitions).into_iter().map(|&id| &net.transitions[id]) {
        let drawn = transition.flows.iter().flat_map(|&flow| &names.flows[flow]);
        edge.details.fires.extend(drawn.map(|drawn| drawn.name.clone()));
        edge.details.effects.extend_from_slice(&transition.details.effects);
        sights.extend(transition.expect.as_deref());
    }
    let (mut guards, mut action) = (Vec::new(), String::new());
    for transition in transitions.iter().map(|&id| &net.transitions[id]) {
        // An edge checks its guard before its action, so a condition that is passed after a script cannot be part of it.
        if let Some(guard) = transition.guard.as_ref().filter(|_| action.is_empty()) {
            guards.push(guard.clone());
            edge.details.drawn_condition =
                edge.details.drawn_condition.take().or(transition.details.drawn_condition.clone());
        }
        append_script(&mut action, &transition.action);
    }
    (edge.guard, edge.action) = (joined(&guards, " && "), Some(action).filter(|action| !action.is_empty()));
    if !sights.is_empty() {
        edge.details.expect = Some(sights.join("; "));
        // A step from a nameless start is left out of what people read, unless it has something to check.
        if edge.label.is_none() && net.places[first.inputs[0]].pseudo == Some(Pseudo::Initial) {
            edge.label = Some("Start the process".to_owned());
        }
    }
    // With several pools a nameless start is called after its pool, and so is no bare mark.
    let left = &net.places[first.inputs[0]];
    if edge.label.is_none() && left.pseudo == Some(Pseudo::Initial) && left.label != "Start" {
        edge.details.shown_as = Some(String::new());
    }
    // A task that has conditions on its flows has its answer in the label, as in "Review: approved".
    let task = edge
        .label
        .as_ref()
        .map(|label| if label.starts_with(&format!("{}:", left.label)) { &left.label } else { label });
    edge.details.activity =
        Some(task.filter(|_| left.pseudo.is_none() && left.role != Role::Instant).cloned().unwrap_or_default());
    edge
}
