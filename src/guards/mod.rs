//! Guards, actions, inputs and forbidden paths: what a test may do next, given what it has done. See docs/guards.md.

mod accesses;
mod code;
mod counters;
mod envelope;
mod expression;
mod guided;
mod inputs;
mod interpreter;
mod lexer;
mod machine;
mod objects;
mod origins;
mod parser;
mod phrase;
mod program;
mod runner;
mod states;
mod stepper;
#[cfg(test)]
mod tests;
mod trace;
mod unfold;
mod value;

pub(crate) use accesses::Accesses;
pub(crate) use envelope::Envelope;
pub(crate) use guided::Wanted;
pub(crate) use inputs::{Changes, Chooser, Entry, Holding, MOST_VALUES, Misfit, SuiteData, in_input, parse_inputs};
pub use inputs::{Datum, Domain, InputValue, Inputs};
#[cfg(feature = "formats")]
pub(crate) use machine::can_hold;
pub(crate) use machine::{Machine, Stop};
pub(crate) use phrase::{Phrase, is_action, is_expression, phrase};
pub(crate) use runner::{Precision, Runner};
pub(crate) use stepper::Stepper;
pub(crate) use trace::Trace;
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
    /// The declared inputs, and each edge with one that it asks for.
    pub inputs: &'a Inputs,
    pub asks: Vec<(EdgeId, &'a str)>,
    /// Whether edges must be taken with the boundary values of their guards.
    pub boundaries: bool,
    /// Edges from this position on are tries of invalid events, which enter no node anew and so run no action.
    pub first_try: usize,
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
    /// No guard depends on this declared input. An input that is not declared may have been meant.
    Unread(String, Option<String>),
    /// An action sets this declared input, to no effect.
    Overridden(String),
    /// A test takes the edge, though no values were found that make its guard true.
    Unsolved(EdgeId),
    /// With these values, no guard holds for the event of this edge, or those of both these edges do.
    Gap(EdgeId, String),
    Overlap([EdgeId; 2], String),
}
