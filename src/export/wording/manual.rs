//! Steps as a person follows them. Each names one action, the answers that decide where it leads, and what to expect.
//!
//! Each edge has a [`StepPart`], and a step is made of the parts of its edges. web/steps.js joins them in the same way.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::OnceLock;

use super::grouping::{Grouping, Role};
use super::names::{
    NAMELESS_DECISION, brief, caption, guard, guard_beside, is_number, moved_parts, present, shown_name, state,
};
use super::namesakes::with_facts;
use super::scripted::Script;
use crate::api::{CheckedModel, Details, mealy};
use crate::control::Control;
use crate::error::Result;
use crate::export::data::CHANGED;
use crate::graph::{EdgeId, NodeId};
use crate::words::AT_A_JOIN;

/// The action of an edge that has no event, and is taken when its inputs have the right values.
const BY_ITS_GUARD: &str = "Meet the condition";

/// What an edge gives to a step.
#[derive(serde::Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub(crate) struct StepPart {
    role: Role,
    /// The action, or the answer at a decision.
    #[serde(skip_serializing_if = "Option::is_none")]
    words: Option<String>,
    /// The condition to show, if the words do not hold it.
    #[serde(skip_serializing_if = "Option::is_none")]
    guard: Option<String>,
    /// What to see, beside the state where the step arrives.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    results: Vec<String>,
    /// What to call the node that it enters, if that is a decision and the step ends there.
    #[serde(skip_serializing_if = "Option::is_none")]
    decision: Option<String>,
}

/// A step in words, none of them escaped yet.
pub(in crate::export) struct ManualStep<'a> {
    /// The state before it.
    pub from: Cow<'a, str>,
    /// "Sign in", "Clerk: Review (Approved? yes)" or "Try ship."
    pub action: String,
    pub guard: Option<String>,
    /// "amount = 1001", or empty.
    pub data: String,
    /// "Account", "Account: A greeting is shown", or for a try a whole sentence.
    pub expected: String,
    pub refused: bool,
}

impl ManualStep<'_> {
    /// "Pay, with amount = 1001", for a format with no other place for the data.
    pub(in crate::export) fn action_with_data(&self) -> Cow<'_, str> {
        match self.action.strip_suffix('.').filter(|_| self.refused) {
            _ if self.data.is_empty() => self.action.as_str().into(),
            _ if self.action == BY_ITS_GUARD => format!("Set {}", self.data).into(),
            Some(attempt) => format!("{attempt}, with {}.", self.data).into(),
            None => format!("{}, with {}", self.action, self.data).into(),
        }
    }

    /// The guards that say more than the action and the data do. `isPaid()` does not, beside `isPaid = true`.
    pub(in crate::export) fn guard_beside_data(&self) -> Option<Cow<'_, str>> {
        let guards = self.guard.as_deref()?;
        if self.data.is_empty() {
            return Some(guards.into());
        }
        let values: HashSet<&str> = self.data.split(", ").map(|value| value.trim_end_matches(CHANGED)).collect();
        let is_set = |term: &str| {
            let (name, holds) = term.strip_prefix('!').map_or((term, true), |name| (name, false));
            let flag = format!("{} = {holds}", name.trim_end_matches("()"));
            values.contains(&*flag) || values.contains(&*term.replacen(" == ", " = ", 1).replace('\'', "\""))
        };
        let is_asked = |guard: &str| {
            let question = guard.strip_prefix("!(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(guard);
            [":", "?"].iter().any(|mark| self.action.contains(&format!("{question}{mark} ")))
        };
        let rest = guards.split("; ").filter(|guard| !guard.split(" && ").all(is_set) && !is_asked(guard));
        Some(Vec::from_iter(rest).join("; ")).filter(|rest| !rest.is_empty()).map(Cow::from)
    }
}

/// The steps of one model.
pub(in crate::export) struct Manual<'a> {
    pub checked: &'a CheckedModel,
    pub grouping: Grouping<'a>,
    /// The other wording, which knows a Mealy machine and tells namesakes apart.
    pub script: Script<'a>,
    /// Whether most labels have a slash. Few models need to know, and it takes a look at every label.
    mostly_splits: OnceLock<bool>,
}

impl<'a> Manual<'a> {
    pub(in crate::export) fn new(checked: &'a CheckedModel, control: &Control) -> Result<Self> {
        let (grouping, script) = (Grouping::new(checked, control)?, Script::new(checked, control)?);
        Ok(Self { checked, grouping, script, mostly_splits: OnceLock::new() })
    }

    /// The step that leaves `from` along `edges`.
    pub(in crate::export) fn step(&self, from: NodeId, edges: &[EdgeId]) -> ManualStep<'a> {
        let checked = self.checked;
        let (mut said, mut guards, mut results, mut last_actor) = (Vec::new(), Vec::new(), Vec::new(), None);
        for &edge in edges {
            let (part, actor) = (self.part(edge), present(&checked.edge(edge).details.actor));
            if let Some(words) = part.words {
                let is_another = std::mem::replace(&mut last_actor, actor) != actor;
                said.push(actor.filter(|_| is_another).map(|actor| format!("{actor}: ")).unwrap_or_default() + &words);
            }
            guards.extend(part.guard.filter(|guard| !guards.contains(guard)));
            results.extend(part.results);
        }
        let action = match &said[..] {
            [] => if checked.graph.is_source(from) || edges.len() < 2 { "Start" } else { "Go on" }.to_owned(),
            [action, answers @ ..] if !answers.is_empty() && self.grouping.opens_step(edges[0]) => {
                format!("{action} ({})", answers.join("; "))
            }
            all => all.join("; "),
        };
        let refused = edges.first().is_some_and(|&edge| checked.edge(edge).details.refused);
        let refusal = if refused { "Expect it to be refused, and the state to stay " } else { "" };
        let state = self.place(self.grouping.arrival(from, edges));
        let expected = match results.is_empty() {
            true => format!("{refusal}{state}"),
            false => format!("{refusal}{}: {}", brief(&state), results.join("; ")),
        };
        let guard = (!guards.is_empty()).then(|| guards.join("; "));
        ManualStep { from: self.place(from), action, guard, data: String::new(), expected, refused }
    }

    /// What to call a node where a step starts or ends. A question alone would read as something to expect.
    pub(in crate::export) fn place(&self, node: NodeId) -> Cow<'a, str> {
        match state(self.checked, node) {
            name if !self.grouping.is_decision(node) => name,
            name if name == NAMELESS_DECISION => "a decision".into(),
            name => format!("the decision \"{}\"", brief(&name)).into(),
        }
    }

    pub(super) fn part(&self, edge: EdgeId) -> StepPart {
        let (role, details) = (self.grouping.roles[edge], &self.checked.edge(edge).details);
        let (name, output) = self.name_and_output(edge);
        let words = match role {
            Role::Acts => Some(with_occasion(self.action(edge, name), details)),
            Role::Tries => Some(format!("Try {}.", name.unwrap_or_default())),
            Role::Adds => self.answer(edge, name).map(|answer| with_occasion(answer, details)),
            Role::Passes | Role::Closes => None,
        };
        // Where it leads and what it gives are said in what is expected.
        let apart = self.script.differences.get(&edge).filter(|_| role == Role::Acts).map_or(&[][..], |all| &all[2..]);
        let expect = present(&details.expect).filter(|&own| Some(own) != output);
        let results = output.into_iter().chain(details.effects.iter().map(String::as_str)).chain(expect);
        let to = self.checked.graph.edge(edge).to;
        StepPart {
            role,
            words: words.map(|words| with_facts(&words, apart)),
            guard: guard_beside(self.checked, edge, name).map(bare_condition),
            results: results.map(str::to_owned).collect(),
            decision: self.grouping.is_decision(to).then(|| self.place(to).into_owned()),
        }
    }

    /// `coin [paid] / unlock()` is named "coin", and gives "unlock()". Its guard has a place of its own.
    fn name_and_output(&self, edge: EdgeId) -> (Option<&'a str>, Option<&'a str>) {
        let Some(whole) = shown_name(self.checked, edge) else { return (None, None) };
        // Outside a Mealy machine a slash may mean "or", as in `Save / Exit`. A call after it is an action. So is a
        // clause in UML's notation, which shows by a guard, by a loop in one state, or by a slash in most labels.
        let is_action = |&(input, output): &(&str, &str)| {
            let is_call = output.ends_with([')', ';']) && !output.contains(" (") || output.ends_with("++");
            let ends = self.checked.graph.edge(edge);
            let mostly_splits = || *self.mostly_splits.get_or_init(|| mealy::mostly_splits(&self.checked.model));
            let is_uml = input.ends_with(']') || ends.from == ends.to || mostly_splits();
            let is_clause = is_uml && output.starts_with(char::is_lowercase) && whole.contains(" / ");
            // A process's task is named in the node that it leaves, and is all one action.
            let is_task = || state(self.checked, ends.from).starts_with(whole);
            self.grouping.roles[edge] == Role::Acts && (is_call || is_clause) && !is_task()
        };
        let parts = self.script.mealy_parts(edge).filter(|_| self.checked.edge(edge).details.shown_as.is_none());
        let (name, output) = parts.or_else(|| mealy::split(whole).filter(is_action)).unwrap_or((whole, ""));
        let less_guard = |guard| name.strip_suffix(']')?.trim_end().strip_suffix(guard)?.trim_end().strip_suffix('[');
        let name = guard(self.checked, edge).and_then(less_guard).map_or(name, str::trim_end);
        (Some(name).filter(|name| !name.is_empty()), Some(output).filter(|output| !output.is_empty()))
    }

    fn action(&self, edge: EdgeId, name: Option<&str>) -> String {
        let (checked, ends) = (self.checked, self.checked.graph.edge(edge));
        let leaving = || {
            let (from, to) = (state(checked, ends.from), state(checked, ends.to));
            let moved = moved_parts(checked, &from, &to).map_or_else(|| brief(&from), |(left, _)| left);
            // A branch that waits at a join has nothing more to leave.
            let left = Vec::from_iter(moved.split(" + ").filter(|part| !part.ends_with(AT_A_JOIN))).join(" + ");
            match ends.from == ends.to {
                true => "Stay".to_owned(),
                false => format!("Leave {}", if left.is_empty() { &moved } else { &left }),
            }
        };
        let may_read_inputs = checked.edge(edge).details.drawn_condition.is_some() || !checked.model.inputs.is_empty();
        match name {
            Some(outcome) if self.grouping.is_activity(ends.from) => {
                format!("{} ({outcome})", brief(&state(checked, ends.from)))
            }
            None if self.grouping.is_activity(ends.from) => brief(&state(checked, ends.from)),
            Some(number) if is_number(number) && self.script.mealy_parts(edge).is_some() => format!("Input {number}"),
            Some(number) if is_number(number) => format!("{} on {number}", leaving()),
            Some(name) => name.to_owned(),
            None if may_read_inputs && guard(checked, edge).is_some() => BY_ITS_GUARD.to_owned(),
            None => leaving(),
        }
    }

    /// "In stock? yes" or "Service type: Warranty", and just "yes" where the decision has no name.
    fn answer(&self, edge: EdgeId, name: Option<&str>) -> Option<String> {
        let (checked, from) = (self.checked, self.checked.graph.edge(edge).from);
        let question = state(checked, from);
        // UML's brackets would stand inside those of the step.
        let bare = name.and_then(|name| name.strip_prefix('[')?.strip_suffix(']')).filter(|bare| !bare.contains(']'));
        let name = bare.or(name);
        // An id only tells a choice from others, and a node of a concurrent model is named after several states.
        let is_titled =
            checked.node(from).label.is_some() && question != NAMELESS_DECISION && !checked.model.concurrent;
        let is_asked = self.grouping.is_decision(from) && checked.edge(edge).details.shown_as.is_none();
        match name {
            Some(name) if !is_asked || name.starts_with(&*question) => Some(name.to_owned()),
            Some(name) if checked.is_question(from) || is_titled => {
                let joint = if question.trim_end().ends_with(['?', '？', ':']) { "" } else { ":" };
                Some(format!("{}{joint} {name}", brief(&question)))
            }
            None if is_asked && checked.is_question(from) => Some(brief(&question)),
            name => name.map(str::to_owned),
        }
    }

    /// The least that names an edge in a title: its own name, or else that of a node at its end.
    pub(in crate::export) fn short_name(&self, edge: EdgeId) -> Cow<'a, str> {
        let (ends, name) = (self.checked.graph.edge(edge), self.name_and_output(edge).0);
        match (self.grouping.roles[edge], name) {
            (Role::Tries, _) => format!("Try {}", name.unwrap_or_default()).into(),
            (Role::Adds, _) => match self.answer(edge, name) {
                Some(answer) => answer.into(),
                None => guard(self.checked, edge).map_or_else(|| state(self.checked, ends.to), Cow::from),
            },
            (_, Some(name)) => name.into(),
            (_, None) => state(self.checked, if self.grouping.is_activity(ends.from) { ends.from } else { ends.to }),
        }
    }

    /// The [`caption`] of an edge that is shown with both its ends, and which it is of several that have the same.
    pub(in crate::export) fn distinct_caption(&self, edge: EdgeId) -> Option<String> {
        let apart = self.script.differences.get(&edge).map_or(&[][..], |all| &all[1..]);
        match caption(self.checked, edge) {
            Some(caption) => Some(with_facts(&caption, apart)),
            None => apart.iter().flatten().cloned().reduce(|first, next| format!("{first}, {next}")),
        }
    }
}

/// A condition on one line, without the `${ }` or the leading `=` by which a process engine knows an expression.
fn bare_condition(guard: &str) -> String {
    let guard = guard.trim();
    let wrapped = guard.strip_prefix(['$', '#']).and_then(|rest| rest.strip_prefix('{')?.strip_suffix('}'));
    let formula = || guard.strip_prefix('=').filter(|rest| !rest.starts_with(['=', '>', '<']));
    let bare = wrapped.filter(|inside| !inside.contains('}')).or_else(formula).unwrap_or(guard);
    // XML has turned the line breaks of an attribute into spaces. Those in a text in quotes count.
    if bare.contains(['"', '\'']) { bare.trim().to_owned() } else { Vec::from_iter(bare.split_whitespace()).join(" ") }
}

/// "Reply, when Offer from Seller arrives" and "Two weeks, during Read reply".
fn with_occasion(action: String, details: &Details) -> String {
    let action = match present(&details.awaits) {
        // An event with no name of its own is called "Message".
        Some(message) if message.starts_with(&action) || action == "Message" => format!("{message} arrives"),
        Some(message) => format!("{action}, when {message} arrives"),
        None => action,
    };
    match present(&details.during) {
        Some(activity) => format!("{action}, during {activity}"),
        None => action,
    }
}
