//! The lines in a state's box, and the labels of arrows, as UML writes them: `entry / start the fan`, `tick / n++`.

use super::{Chart, Event, StateId, Transition};
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::text::{is_activity, split_action};

impl Transition {
    /// An arrow whose label may be `event / action`.
    pub fn with_action(from: StateId, to: StateId, label: Option<String>, at: usize) -> Self {
        let mut transition = Self::arrow(from, to, label, at);
        if let Some(event) = transition.label.as_deref().and_then(event_before_action) {
            transition.events = vec![Event::named(event)];
        }
        transition
    }

    /// The transition of a line that [`is_internal`].
    pub fn internal(state: StateId, line: String, at: usize) -> Self {
        Self { to: Vec::new(), ..Self::with_action(state, state, Some(line), at) }
    }
}

/// Whether a line in a state's box is `event [guard] / action`, and not prose with a slash, such as `read/write access`.
pub(in crate::import) fn is_internal(line: &str) -> bool {
    /// An event of more words than this is taken for a sentence.
    const MOST_WORDS: usize = 4;
    let (trigger, Some(action)) = split_action(line) else { return false };
    let event = trigger.split(['[', '(']).next().unwrap_or_default();
    let is_code = trigger.ends_with([']', ')']) || action.ends_with([';', '+', '-']) || action.contains(['=', '(']);
    let is_set_apart = trigger.ends_with(' ') || action.starts_with(' ') && !action.contains('/');
    (is_set_apart || is_code && !event.contains(' ') && !action.contains(" ("))
        && (1..=MOST_WORDS).contains(&event.split_whitespace().count())
        && !event.contains([':', '=', ','])
        && !action.trim().is_empty()
        && !is_activity(line)
}

/// The event in `event / action` or `event/action()`. A guard is prose that may go either way, so an arrow that has one
/// keeps its whole label for an event, and hides no other.
fn event_before_action(label: &str) -> Option<&str> {
    let (event, _) = label.split_once(" / ").or(label.split_once('/').filter(|(_, action)| action.ends_with(')')))?;
    Some(event.trim()).filter(|event| !event.is_empty() && !event.contains('['))
}

impl Chart {
    /// What follows `entry /`, `do /` or `exit /` is expected in the steps that enter or leave the state. Returns whether
    /// the line is such a one.
    pub fn add_activity(&mut self, state: StateId, line: &str, builder: &mut ModelBuilder) -> Result<bool> {
        let Some((when, action)) = line.trim_start_matches(['/', '-', ' ']).split_once(['/', ':']) else {
            return Ok(false);
        };
        if !is_activity(line) || when.contains('[') || action.trim().is_empty() {
            return Ok(false);
        }
        builder.spend(action.len())?;
        let state = &mut self[state];
        let effect = if when.to_lowercase().contains("exit") { &mut state.on_exit } else { &mut state.on_entry };
        effect.shown.push(action.trim().trim_end_matches(';').to_owned());
        Ok(true)
    }
}
