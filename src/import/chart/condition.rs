//! A transition's guard. What it asks of the active states is settled here, and the rest is left to the guard language.

use super::StateId;
use crate::guards::is_expression;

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

pub(super) fn negation(text: &str) -> String {
    format!("!{}", operand(text))
}

/// The texts with `operator` between them, if there are any.
pub(super) fn joined(texts: &[String], operator: &str) -> Option<String> {
    match texts {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(texts.iter().map(|text| operand(text)).collect::<Vec<_>>().join(operator)),
    }
}

/// The text in a form that an operator can be put beside.
fn operand(text: &str) -> String {
    let name = text.trim_start_matches('!').trim_end_matches("()");
    let is_name = name.chars().all(|letter| letter.is_alphanumeric() || "_.$".contains(letter));
    match text {
        _ if is_name => text.to_owned(),
        _ if is_expression(text) => format!("({text})"),
        // A stray quote or bracket would swallow the other operands. A call is a term whose value is unknown.
        _ => format!("holds(\"{}\")", text.replace(['"', '\\', '\n'], " ")),
    }
}
