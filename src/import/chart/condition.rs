//! A transition's guard. What it asks of the active states is settled here, and the rest is left to the guard language.

use super::StateId;
use crate::import::engine::{joined, negation};

#[derive(Clone)]
pub(in crate::import) enum Condition {
    /// An expression of the guard language, or any other text, which may go either way.
    Text(String),
    /// This state is active.
    In(StateId),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// The text of a guard, and the value that it is taken to have.
pub(super) type Assumption = (String, bool);

/// What is left of a condition once the active states are known.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Remainder {
    Known(bool),
    Open(String),
}

/// Whether the texts alone show that one guard holds wherever the other fails, as with `n < 3` and `n >= 3`.
pub(super) fn are_opposite(one: &str, other: &str) -> bool {
    const OPPOSITES: [(&str, &str); 4] = [(" === ", " !== "), (" == ", " != "), (" < ", " >= "), (" > ", " <= ")];
    let is_term = |text: &str| text.chars().all(|letter| letter.is_alphanumeric() || "_.$'\"-".contains(letter));
    let negates = |one: &str, other: &str| {
        let is_turned = |&(test, opposite): &(&str, &str)| {
            let sides = one.split_once(test).filter(|(left, right)| is_term(left) && is_term(right));
            sides.is_some() && sides == other.split_once(opposite)
        };
        OPPOSITES.iter().any(is_turned) || (other.starts_with('!') && other == negation(one))
    };
    negates(one, other) || negates(other, one)
}

impl Condition {
    pub const NEVER: Self = Self::Any(Vec::new());

    /// Readers keep the depth of a condition within the limit on nesting.
    pub(super) fn given(&self, is_active: &impl Fn(StateId) -> bool) -> Remainder {
        let (parts, decisive, operator) = match self {
            Self::Text(text) => {
                return text.parse().map_or_else(|_| Remainder::Open(text.clone()), Remainder::Known);
            }
            Self::In(state) => return Remainder::Known(is_active(*state)),
            Self::Not(inner) => {
                return match inner.given(is_active) {
                    Remainder::Known(value) => Remainder::Known(!value),
                    Remainder::Open(text) => Remainder::Open(negation(&text)),
                };
            }
            Self::All(parts) => (parts, false, " && "),
            Self::Any(parts) => (parts, true, " || "),
        };
        let mut open = Vec::new();
        for part in parts {
            match part.given(is_active) {
                Remainder::Known(value) if value == decisive => return Remainder::Known(decisive),
                Remainder::Known(_) => {}
                Remainder::Open(text) => open.push(text),
            }
        }
        joined(&open, operator).map_or(Remainder::Known(!decisive), Remainder::Open)
    }

    /// Shows each text and each state that it names to `visit`.
    pub(super) fn for_each_term<'c>(&'c self, visit: &mut impl FnMut(&'c Self)) {
        match self {
            Self::Text(_) | Self::In(_) => visit(self),
            Self::Not(inner) => inner.for_each_term(visit),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.for_each_term(visit)),
        }
    }
}
