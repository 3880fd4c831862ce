//! A test's data: in words for people, and as the changes that test code must be told of.

use std::collections::HashMap;

use super::cases::Case;
use crate::api::{Datum, InputValue};

/// What follows a value that differs from the input's last.
pub(super) const CHANGED: &str = " (changed)";

/// `amount = 1001, tier = "gold"`, or nothing if there is nothing to enter.
pub(super) fn in_words(data: &[Datum]) -> String {
    let (mut words, mut said) = (Vec::new(), HashMap::new());
    // Several decisions of one step may read an input.
    for Datum { input, value, is_changed, .. } in data {
        if said.insert(input, value) != Some(value) {
            words.push(format!("{input} = {value}{}", if *is_changed { CHANGED } else { "" }));
        }
    }
    words.join(", ")
}

/// An input gets a value just before the edge at a position.
pub(super) struct Setting<'a> {
    pub position: usize,
    pub input: &'a str,
    pub value: &'a InputValue,
}

/// Each input's first value and each change to it, by position.
///
/// A system takes a value in an action, often long before a decision reads it. So all first values are set at the start, and
/// a change is made before the action of its step.
pub(super) fn settings<'a>(case: &'a Case) -> Vec<Setting<'a>> {
    let (mut settings, mut last_read) = (Vec::new(), HashMap::new());
    if case.data.is_empty() {
        return settings;
    }
    for step in case.steps() {
        for Datum { step: at, input, value, .. } in step.data {
            let position = match last_read.insert(input, (*at, value)) {
                None => 0,
                Some((_, earlier)) if earlier == value => continue,
                Some((read_at, _)) => step.position.min(*at).max(read_at + 1),
            };
            settings.push(Setting { position, input, value });
        }
    }
    settings.sort_by_key(|setting| setting.position);
    settings
}
