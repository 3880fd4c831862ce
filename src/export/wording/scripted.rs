//! Each edge as a step of Gherkin or of test code. Teams' step files hold these words, so they must never change.

use std::borrow::Cow;
use std::collections::HashMap;

use super::listing::Listing;
use super::names::{
    brief, guard_beside, is_number, moved_parts, own_guard, own_name, present, scripted_state as state,
};
use super::namesakes::{self, Difference, Facts};
use crate::api::{CheckedModel, Criterion, mealy};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, NodeId};

/// An edge in words, none of them escaped yet.
pub(in crate::export) struct ScriptedStep<'a> {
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

impl ScriptedStep<'_> {
    /// "Sign in", "Clerk: Approve" or "Try ship."
    pub(in crate::export) fn action(&self) -> Cow<'_, str> {
        let name = if self.refused { format!("Try {}.", self.name).into() } else { Cow::Borrowed(&*self.name) };
        match self.actor {
            Some(actor) => format!("{actor}: {name}").into(),
            None => name,
        }
    }

    /// "Account: A greeting is shown", or nothing where the name of [`node`](Self::node) says it all.
    pub(in crate::export) fn expected(&self) -> Option<String> {
        if !self.refused && self.expect.is_none() {
            return None;
        } else if self.refused && hides_states(self.checked) {
            return Some(
                self.expect.iter().fold("Expect it to be refused".to_owned(), |text, more| format!("{text}: {more}")),
            );
        }
        let refusal = if self.refused { "Expect it to be refused, and the state to stay " } else { "" };
        let state = brief(&state(self.checked, self.node));
        Some(match &self.expect {
            Some(expect) => format!("{refusal}{state}: {expect}"),
            None => format!("{refusal}{state}"),
        })
    }
}

/// Whether the tests are made for a system whose state cannot be seen, so that they check outputs alone.
pub(in crate::export) fn hides_states(checked: &CheckedModel) -> bool {
    checked.criterion == Some(Criterion::Conformance)
}

/// The steps of one model.
pub(in crate::export) struct Script<'a> {
    pub checked: &'a CheckedModel,
    pub listing: Listing<'a>,
    is_mealy: bool,
    pub(super) differences: HashMap<EdgeId, Difference>,
}

impl<'a> Script<'a> {
    pub(in crate::export) fn new(checked: &'a CheckedModel, control: &Control) -> Result<Self> {
        let mut script = Self {
            checked,
            listing: Listing::new(checked),
            is_mealy: mealy::is_mealy(&checked.model),
            differences: HashMap::new(),
        };
        let name = |edge| {
            let refused = checked.edge(edge).details.refused;
            (script.input(edge).ok_or_else(|| script.target(edge)), own_guard(checked, edge), refused)
        };
        script.differences = namesakes::differences(checked, name, |edge| script.facts(edge), control)?;
        Ok(script)
    }

    fn facts(&self, edge: EdgeId) -> Facts {
        [
            Some(format!("to {}", brief(&self.target(edge)))),
            self.expect(edge).map(|expect| format!("giving {}", brief(&expect))),
            present(&self.checked.edge(edge).action).map(|action| format!("with {}", brief(action))),
        ]
    }

    pub(in crate::export) fn step(&self, edge: EdgeId) -> ScriptedStep<'a> {
        let (checked, ends) = (self.checked, self.checked.graph.edge(edge));
        let details = &checked.edge(edge).details;
        let mut name: Cow<str> = match self.input(edge) {
            Some(name) if details.refused || !is_number(name) => name.into(),
            Some(number) if self.is_mealy => format!("Input {number}").into(),
            Some(number) => format!("{} on {number}", self.by_its_ends(edge)).into(),
            None => self.by_its_ends(edge).into(),
        };
        if let Some(difference) = self.differences.get(&edge) {
            name = namesakes::with_facts(&name, difference).into();
        }
        // A wrong state may give an output where the right one gives none.
        let is_silent = hides_states(checked) && !details.refused && self.input(edge).is_some();
        ScriptedStep {
            name,
            actor: present(&details.actor),
            guard: guard_beside(checked, edge, own_name(checked, edge)),
            expect: self.expect(edge).or(is_silent.then_some("nothing".into())),
            refused: details.refused,
            node: if details.refused { ends.from } else { self.listing.arrival(edge).node },
            checked,
        }
    }

    /// The least that names an edge: its own name, or else that of the node that it enters. It depends on no other
    /// edge, but for whether all are `input / output`.
    pub(in crate::export) fn short_name(&self, edge: EdgeId) -> Cow<'a, str> {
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

    pub(super) fn mealy_parts(&self, edge: EdgeId) -> Option<(&'a str, &'a str)> {
        let edge = self.checked.edge(edge);
        if self.is_mealy && !edge.details.refused { mealy::split(edge.label.as_deref()?) } else { None }
    }

    fn by_its_ends(&self, edge: EdgeId) -> String {
        let (from, to) = (self.checked.graph.edge(edge).from, self.listing.arrival(edge).node);
        if from == to {
            return format!("Stay at {}", brief(&state(self.checked, to)));
        }
        let (from, to) = (state(self.checked, from), state(self.checked, to));
        let moved = moved_parts(self.checked, &from, &to);
        let (from, to) = moved.unwrap_or_else(|| (brief(&from), brief(&to)));
        format!("Go from {from} to {to}")
    }
}
