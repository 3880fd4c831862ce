//! What both ways of flattening tell the user: the names of transitions, and the warnings.

use super::condition::Remainder;
use super::tree::Tree;
use super::{Chart, Condition, Kind, ROOT, StateId, Transition};
use crate::api::{Details, WarningCode};
use crate::error::{Error, Result};
use crate::graph::Id;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::engine::{Distinct, Drawn};
use crate::words::{grouped, quoted, some_of};

pub(super) const FLATTENED: Note = Note {
    code: WarningCode::FlattenedState,
    message: "A composite state is entered at its initial state, and a transition out of it leaves from each state \
              inside: {}.",
};
pub(super) const NO_INITIAL: Note = Note {
    code: WarningCode::AssumedInitialState,
    message: "A composite state without an initial state is entered at the first state that it names: {}.",
};
pub(super) const INITIAL_LABEL: Note = Note {
    code: WarningCode::IgnoredLabel,
    message: "The arrow to a composite state's initial state is no step, so its label was left out: {}.",
};
pub(super) const LONE: Note = Note {
    code: WarningCode::Unreachable,
    message: "No transition enters or leaves these states, so no test comes to them: {}. Connect or remove them.",
};
pub(super) const ENDLESS: Note = Note {
    code: WarningCode::Deadlock,
    message: "The chart goes round by itself and never comes to rest, so no test goes here: {}.",
};
pub(super) const NO_WAY_TO_END: Note =
    Note { code: WarningCode::AssumedEnd, message: "A test may end in a state from which no end is reached: {}." };

/// The refusal of a chart with more configurations than `limit`. It names the construct that multiplies them most.
pub(super) fn too_large(chart: &Chart, tree: &Tree, limit: usize) -> Error {
    let arrows = chart.outgoing();
    let width = |&state: &StateId| match chart[state].kind {
        Kind::Parallel => tree.substates(chart, state).count(),
        Kind::Fork => arrows[state.index()].len(),
        _ => 0,
    };
    let widest = chart.state_ids().chain([ROOT]).max_by_key(width).filter(|state| width(state) > 1);
    let histories: Vec<&str> =
        chart.states.iter().filter(|state| state.kind.is_history()).map(|state| state.title()).collect();
    let cause = match widest.filter(|state| width(state) >= histories.len()) {
        Some(state) => {
            let name = if state == ROOT { "the chart".to_owned() } else { quoted(chart[state].title()) };
            let parts = if chart[state].kind == Kind::Fork { "branches of the fork" } else { "regions of" };
            format!(
                "The {} {parts} {name} multiply where they share events, variables or guards. Test them apart",
                width(&state)
            )
        }
        None if histories.is_empty() => "Split it into parts".to_owned(),
        None => format!("What its history states remember multiplies: {}. Remove some", some_of(histories)),
    };
    Error::too_large(format!(
        "The chart is too large to flatten within the limit of {} configurations. {cause}, or raise \
         `--max-unfolded-states`.",
        grouped(limit as u64)
    ))
}

/// Each transition by the name that it has in `fires`, as in `Idle → Busy: start`. Those with one name are numbered.
pub(super) fn drawn(chart: &Chart, builder: &mut ModelBuilder) -> Result<Vec<Drawn>> {
    let (mut drawn, mut distinct) = (Vec::new(), Distinct::default());
    for transition in &chart.transitions {
        let name = distinct.name(describe(chart, transition));
        builder.spend(2 * name.len())?;
        builder.arrow_names.extend(builder.wants_scene.then(|| (String::new(), name.clone())));
        drawn.push(Drawn { name, at: transition.at, is_connected: true });
    }
    Ok(drawn)
}

fn describe(chart: &Chart, transition: &Transition) -> String {
    let mut name = chart[transition.from].title().to_owned();
    if !transition.to.is_empty() {
        let targets: Vec<&str> = transition.to.iter().map(|&target| chart[target].title()).collect();
        name += &format!(" → {}", targets.join(", "));
    }
    let events: Vec<&str> = transition.events.iter().map(|event| event_title(&event.name)).collect();
    let trigger = transition.label.clone().unwrap_or_else(|| events.join(" "));
    if !trigger.is_empty() {
        name += &format!(": {}", trigger.replace('\n', " "));
    }
    if let Some(Condition::Text(guard)) = &transition.guard
        && !trigger.contains(guard)
    {
        name += &format!(" [{guard}]");
    }
    name
}

/// What a step or a name calls an event.
pub(super) fn event_title(name: &str) -> &str {
    if name == "*" { "any other event" } else { name }
}

/// The guard of a transition in a chart where no guard asks for the active states.
pub(super) fn guard_text(transition: &Transition) -> Option<String> {
    match transition.guard.as_ref()?.given(&|_| false) {
        Remainder::Known(value) => Some(value.to_string()),
        Remainder::Open(text) => Some(text),
    }
}

pub(super) fn details(drawn: &Option<Box<Details>>) -> Details {
    drawn.as_deref().cloned().unwrap_or_default()
}
