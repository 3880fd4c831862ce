//! Guards, actions and forbidden paths: what a test may do next, given what it has done. See docs/guards.md.

mod accesses;
mod code;
mod counters;
mod expression;
mod lexer;
mod machine;
mod objects;
mod parser;
mod program;
#[cfg(test)]
mod tests;
mod unfold;
mod value;

pub(crate) use accesses::Accesses;
pub(crate) use machine::{Machine, Precision, Stop};
pub(crate) use unfold::Unfolding;

use crate::graph::{EdgeId, IdVec, NodeId};

/// A model's guards and actions, as text.
pub(crate) struct Scripts<'a> {
    pub init: Option<&'a str>,
    pub guards: IdVec<EdgeId, Option<&'a str>>,
    pub edge_actions: IdVec<EdgeId, Option<&'a str>>,
    pub node_actions: IdVec<NodeId, Option<&'a str>>,
    /// Variables that the test code sets.
    pub external: &'a [String],
}

/// Where an action stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Site {
    Init,
    Edge(EdgeId),
    Node(NodeId),
}

/// Something that had to be assumed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Remark {
    /// A term of the guard may go either way. It is outside the language, or reads this variable, which is not followed.
    Guard(EdgeId, Option<String>),
    /// Part of the action is outside the language.
    Action(Site),
    /// The variable was read before it was set, and was taken as 0.
    Unset(String),
    /// A string grew past this many bytes, and was no longer followed.
    LongText(usize),
    /// Only `init` sets the variable, and by that value the edge's guard is always false.
    Constant(String, EdgeId),
    /// The caller names this as external, and no script has it.
    NoSuchVariable(String),
}

/// Whether `text` keeps its meaning as one operand in parentheses. Terms outside the language do no harm.
pub(crate) fn is_expression(text: &str) -> bool {
    let closed = format!("{text})");
    let tokens = lexer::tokens(&closed);
    tokens.len() > 1 && expression::outer_length(&tokens, |token| *token == lexer::Token::Mark(";")) == tokens.len() - 1
}
