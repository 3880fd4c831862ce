//! A configuration as a node, and a step as an edge.

use super::condition::Assumption;
use super::machine::{Configuration, Machine, Macrostep};
use super::{Kind, State, StateId, report};
use crate::api::{EdgeData, Node, Pseudo};
use crate::import::engine::{Drawn, Numbered, append_script, joined, negation};

pub(super) fn node(machine: &Machine, at: &Configuration) -> Node {
    let chart = machine.chart;
    let mut node = Node::new(id(machine, at));
    node.label = Some(label(machine, at)).filter(|label| *label != node.id);
    if let [only] = at.leaves[..] {
        node.details = report::details(&chart[only].details).into();
    }
    let shown = named(machine, at, State::placed);
    // A name would make a choice read as a state.
    if (at.is_stable || machine.is_executable()) && shown != *node.label.as_ref().unwrap_or(&node.id) {
        node.details.shown_as = Some(shown);
    }
    let all_are = |kind| at.leaves.iter().all(|&leaf| chart[leaf].kind == kind);
    if !at.is_stable {
        node.details.pseudo = Some(Pseudo::Decision);
    } else if all_are(Kind::Initial) {
        node.details.pseudo = Some(Pseudo::Initial);
    } else if all_are(Kind::Final) && !machine.is_executable() {
        node.details.pseudo = Some(Pseudo::Final);
    }
    node
}

/// As in `talking + on_call (resume: held)`, where the history state `resume` remembers `held`.
fn id(machine: &Machine, at: &Configuration) -> String {
    let chart = machine.chart;
    let ids = |states: &mut dyn Iterator<Item = StateId>| {
        states.map(|state| chart[state].id.as_str()).collect::<Vec<_>>().join(" + ")
    };
    let mut id = ids(&mut at.leaves.iter().copied());
    for memory in at.memory.chunk_by(|one, other| one.0 == other.0) {
        id += &format!(" ({}: {})", chart[memory[0].0].id, ids(&mut memory.iter().map(|&(_, state)| state)));
    }
    if machine.is_executable() && !at.is_stable {
        id += " (passing";
        for queued in &at.queue {
            id += &format!(", {}", machine.events.name(queued.event));
            id.extend(guard(queued.needs.iter().map(|(_, need)| need)).map(|guard| format!(" if {guard}")));
        }
        id += ")";
    }
    id
}

pub(super) fn label(machine: &Machine, at: &Configuration) -> String {
    let label = named(machine, at, |_, name| name.to_owned());
    if machine.is_executable() && !at.is_stable { label + " (passing)" } else { label }
}

fn named(machine: &Machine, at: &Configuration, word: fn(&State, &str) -> String) -> String {
    let chart = machine.chart;
    match at.leaves[..] {
        [only] => word(&chart[only], chart[only].name()),
        _ => Vec::from_iter(at.leaves.iter().map(|&leaf| word(&chart[leaf], chart[leaf].title()))).join(" + "),
    }
}

/// `steps` has each transition that the user drew as a step.
pub(super) fn edge(
    machine: &Machine,
    steps: &[Option<Drawn>],
    from: &Configuration,
    step: &Macrostep,
    to: &Configuration,
) -> EdgeData {
    let mut edge = EdgeData::default();
    let chart = machine.chart;
    let fired = || step.fired.iter().map(|&transition| &chart.transitions[transition]);
    edge.guard = guard(step.assumptions.iter());
    edge.label = step_label(machine, from, step);
    edge.cost = fired().find_map(|transition| transition.cost);
    for script in &step.scripts {
        append_script(edge.action.get_or_insert_default(), script);
    }

    let mut drawn = fired().filter_map(|transition| transition.details.as_deref());
    let mut details = drawn.next().cloned().unwrap_or_default();
    for more in drawn {
        details.tags.extend(more.tags.iter().cloned());
        details.priority = details.priority.max(more.priority);
    }
    let names = distinct(step.fired.iter().filter_map(|&transition| Some(&*steps[transition].as_ref()?.name)));
    details.fires = names.into_iter().map(str::to_owned).collect();
    details.effects = distinct(step.shown.iter().copied()).into_iter().map(str::to_owned).collect();
    let is_passed = |&&state: &&StateId| {
        matches!(chart[state].kind, Kind::State | Kind::Final) && !machine.is_active(state, &to.leaves)
    };
    let passed = distinct(step.entered.iter().filter(is_passed).map(|&state| chart[state].title()));
    if details.expect.is_none() && !passed.is_empty() {
        details.expect = Some(format!("passes through {}", passed.join(", ")));
    }
    if machine.is_executable() && !from.is_stable {
        details.shown_as = Some(String::new());
    }
    edge.details = details.into();
    edge
}

fn guard<'a>(assumptions: impl Iterator<Item = &'a Assumption>) -> Option<String> {
    let terms = assumptions.map(|(guard, holds)| if *holds { guard.clone() } else { negation(guard) });
    joined(&Vec::from_iter(terms), " && ")
}

pub(super) fn step_label(machine: &Machine, from: &Configuration, step: &Macrostep) -> Option<String> {
    let is_executable = machine.is_executable();
    // What follows by itself in an executable chart is nothing that a tester does.
    let named = if is_executable { &step.fired[..step.triggered] } else { &step.fired[..] };
    let labels = distinct(named.iter().filter_map(|&fired| machine.chart.transitions[fired].label.as_deref()));
    let event = step.event.map(|event| machine.events.name(event));
    let label =
        if labels.is_empty() { event.map(report::event_title).map(str::to_owned) } else { Some(labels.join(", ")) };
    if from.is_stable || !is_executable {
        return label;
    }
    Some(match label.filter(|_| step.triggered > 0) {
        Some(label) => format!("by itself: {label}"),
        None => "by itself".to_owned(),
    })
}

/// The texts in order, each once.
fn distinct<'t>(texts: impl Iterator<Item = &'t str>) -> Vec<&'t str> {
    Vec::from_iter(Numbered::from_iter(texts))
}
