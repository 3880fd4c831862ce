//! The one view of a test as steps that a person can follow. Every output takes its words from here.

mod listing;
mod names;
mod namesakes;

use std::borrow::Cow;
use std::collections::HashMap;

pub(super) use listing::Listing;
pub(super) use names::{caption, guard, is_no_state, own_name, present, state};
use namesakes::{Difference, Facts};

use super::escape;
use super::writer::Pieces;
use crate::api::{CheckedModel, mealy};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, NodeId, ids};

/// The most characters of a name inside a sentence. Without a limit, a node's long label would be held once for each
/// of its edges.
const LONGEST_IN_A_SENTENCE: usize = 120;

/// How an edge reads as a step, as the exports word it.
#[derive(serde::Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub(crate) struct StepWords {
    /// What to do.
    action: String,
    /// What to see afterwards, or null where that is the name of the node that the edge enters.
    #[cfg_attr(feature = "server", schema(required))]
    expected: Option<String>,
    /// Whether people are not shown it, since it only leads from or to a mark in the drawing.
    left_out: bool,
}

/// The words of each edge, in the model's order.
pub(super) fn step_words<'a>(
    checked: &'a CheckedModel,
    control: &Control,
) -> Result<impl Iterator<Item = StepWords> + use<'a>> {
    let wording = Wording::new(checked, control)?;
    Ok(ids(checked.graph.edge_count()).map(move |edge| {
        let step = wording.step(edge);
        let goes_on = step.node != checked.graph.edge(edge).to;
        StepWords {
            action: step.action().into_owned(),
            expected: step.expected().or_else(|| goes_on.then(|| wording.brief_state(step.node))),
            left_out: wording.listing.is_left_out(edge),
        }
    }))
}

/// An edge in words, none of them escaped yet.
pub(super) struct WordedStep<'a> {
    /// What is done, or the event that is tried.
    pub name: Cow<'a, str>,
    pub actor: Option<&'a str>,
    pub guard: Option<&'a str>,
    /// What should be seen beside the state.
    pub expect: Option<Cow<'a, str>>,
    /// Whether the event must be refused.
    pub refused: bool,
    /// Where the system is afterwards.
    pub node: NodeId,
    checked: &'a CheckedModel,
}

impl WordedStep<'_> {
    /// "Sign in", "Clerk: Approve" or "Try ship."
    pub(super) fn action(&self) -> Cow<'_, str> {
        let name = if self.refused { format!("Try {}.", self.name).into() } else { Cow::Borrowed(&*self.name) };
        match self.actor {
            Some(actor) => format!("{actor}: {name}").into(),
            None => name,
        }
    }

    /// "Account: A greeting is shown", or nothing where the name of [`node`](Self::node) says it all.
    pub(super) fn expected(&self) -> Option<String> {
        if !self.refused && self.expect.is_none() {
            return None;
        }
        let refusal = if self.refused { "Expect it to be refused, and the state to stay " } else { "" };
        let state = brief(&state(self.checked, self.node));
        Some(match &self.expect {
            Some(expect) => format!("{refusal}{state}: {expect}"),
            None => format!("{refusal}{state}"),
        })
    }
}

/// The steps of one model.
pub(super) struct Wording<'a> {
    pub checked: &'a CheckedModel,
    pub listing: Listing<'a>,
    is_mealy: bool,
    differences: HashMap<EdgeId, Difference>,
}

impl<'a> Wording<'a> {
    pub(super) fn new(checked: &'a CheckedModel, control: &Control) -> Result<Self> {
        let mut wording = Self {
            checked,
            listing: Listing::new(checked),
            is_mealy: mealy::is_mealy(&checked.model),
            differences: HashMap::new(),
        };
        let name = |edge| {
            let refused = checked.edge(edge).details.refused;
            (wording.input(edge).ok_or_else(|| wording.target(edge)), guard(checked, edge), refused)
        };
        wording.differences = namesakes::differences(checked, name, |edge| wording.facts(edge), control)?;
        Ok(wording)
    }

    /// A piece for each node, made from its name.
    pub(super) fn states(&self, control: &Control, render: impl Fn(&str) -> String) -> Result<Pieces<NodeId>> {
        Pieces::new(self.checked.graph.node_count(), control, |node| render(&state(self.checked, node)))
    }

    fn facts(&self, edge: EdgeId) -> Facts {
        [
            Some(format!("to {}", brief(&self.target(edge)))),
            self.expect(edge).map(|expect| format!("giving {}", brief(&expect))),
            present(&self.checked.edge(edge).action).map(|action| format!("with {}", brief(action))),
        ]
    }

    pub(super) fn step(&self, edge: EdgeId) -> WordedStep<'a> {
        let (checked, ends) = (self.checked, self.checked.graph.edge(edge));
        let details = &checked.edge(edge).details;
        let mut name: Cow<str> = match self.input(edge) {
            Some(name) if details.refused || !names::is_number(name) => name.into(),
            Some(number) if self.is_mealy => format!("Input {number}").into(),
            Some(number) => format!("{} on {number}", self.by_its_ends(edge)).into(),
            None => self.by_its_ends(edge).into(),
        };
        if let Some(Difference { target, others }) = self.differences.get(&edge) {
            let facts: Vec<&str> = target.iter().chain(others).map(String::as_str).collect();
            if !facts.is_empty() {
                name = format!("{name} ({})", facts.join(", ")).into();
            }
        }
        WordedStep {
            name,
            actor: present(&details.actor),
            guard: guard(checked, edge),
            expect: self.expect(edge),
            refused: details.refused,
            node: if details.refused { ends.from } else { self.listing.arrival(edge).node },
            checked,
        }
    }

    /// The [`caption`] of an edge that is shown with both its ends, and which it is of several that have the same.
    pub(super) fn distinct_caption(&self, edge: EdgeId) -> Option<String> {
        let others = self.differences.get(&edge).map(|difference| difference.others.join(", "));
        match (caption(self.checked, edge), others.filter(|others| !others.is_empty())) {
            (Some(caption), Some(others)) => Some(format!("{caption} ({others})")),
            (caption, others) => caption.or(others),
        }
    }

    /// The least that names an edge: its own name, or else that of the node that it enters. It depends on no other
    /// edge, but for whether all are `input / output`.
    pub(super) fn short_name(&self, edge: EdgeId) -> Cow<'a, str> {
        match self.input(edge) {
            Some(name) if self.checked.edge(edge).details.refused => format!("Try {name}").into(),
            Some(name) => name.into(),
            None => self.target(edge),
        }
    }

    /// An edge's own name, less its output.
    fn input(&self, edge: EdgeId) -> Option<&'a str> {
        self.mealy_parts(edge).map(|(input, _)| input).or_else(|| own_name(self.checked, edge))
    }

    fn expect(&self, edge: EdgeId) -> Option<Cow<'a, str>> {
        let output = self.mealy_parts(edge).map(|(_, output)| output).filter(|output| !output.is_empty());
        let own = present(&self.checked.edge(edge).details.expect).filter(|&own| Some(own) != output);
        let sights = [output, own, self.listing.arrival(edge).expect].into_iter().flatten();
        sights.map(Cow::Borrowed).reduce(|first, next| format!("{first}; {next}").into())
    }

    /// The name of the node where a step comes to rest.
    fn target(&self, edge: EdgeId) -> Cow<'a, str> {
        state(self.checked, self.listing.arrival(edge).node)
    }

    fn mealy_parts(&self, edge: EdgeId) -> Option<(&'a str, &'a str)> {
        let edge = self.checked.edge(edge);
        if self.is_mealy && !edge.details.refused { mealy::split(edge.label.as_deref()?) } else { None }
    }

    fn by_its_ends(&self, edge: EdgeId) -> String {
        let (from, to) = (self.checked.graph.edge(edge).from, self.listing.arrival(edge).node);
        if from == to {
            return format!("Stay at {}", self.brief_state(to));
        }
        let (from, to) = (state(self.checked, from), state(self.checked, to));
        let moved = if self.checked.model.concurrent { moved_parts(&from, &to) } else { None };
        let (from, to) = moved.unwrap_or_else(|| (brief(&from), brief(&to)));
        format!("Go from {from} to {to}")
    }

    fn brief_state(&self, node: NodeId) -> String {
        brief(&state(self.checked, node))
    }
}

fn brief(name: &str) -> String {
    escape::brief(name, LONGEST_IN_A_SENTENCE)
}

/// For nodes that stand for several states at once, the states that differ: from "A + X" to "B + X" is from A to B.
fn moved_parts(from: &str, to: &str) -> Option<(String, String)> {
    const JOINT: &str = " + ";
    // Each part is compared with each, which a long name would make slow.
    const LONGEST: usize = 1000;
    if from.len().max(to.len()) > LONGEST {
        return None;
    }
    let only_in = |one: &str, other: &str| {
        let parts: Vec<&str> = one.split(JOINT).filter(|part| other.split(JOINT).all(|same| same != *part)).collect();
        (!parts.is_empty()).then(|| brief(&parts.join(JOINT)))
    };
    only_in(from, to).zip(only_in(to, from))
}

/// "Open (guard: n >= 3)", for a format with no other place for a guard.
pub(super) fn with_guard(action: &str, guard: Option<&str>) -> String {
    guard.map_or_else(|| action.to_owned(), |guard| format!("{action} (guard: {guard})"))
}
