//! Guards and assignments in the labels of a drawing, as in `pay [amount > 1000] / tries++`.
//!
//! A text counts only where all of it is in the guard language and reads as code. This runs on the finished graph and
//! changes no label, so keys and the names of steps are the same whether or not a text counts.

use std::collections::{HashMap, HashSet};

use super::builder::ModelBuilder;
use super::chart::{self, Chart, Kind, ROOT, StateId};
use super::net::{self, Diagram};
use super::text::split_action;
use crate::api::{IndexedEdge, IndexedModel, Node, Pseudo};
use crate::error::Result;
use crate::graph::NodeId;
use crate::guards::{Phrase, is_action, phrase};

/// What the boxes of a drawing are, which says where an assignment stands.
#[derive(Clone, Copy)]
pub(super) enum Boxes<'a> {
    /// It follows the slash on an arrow.
    States,
    /// It may also be the text of a box, which is a node.
    Actions,
    /// It is the text of a box, which has become an edge.
    Steps(&'a Answers),
}

/// The last of each is what PlantUML's `repeat` calls an answer that has no label.
const YES: [&str; 15] =
    ["yes", "y", "true", "t", "ja", "oui", "si", "sí", "sim", "ya", "да", "так", "是", "はい", "repeat"];
const NO: [&str; 14] =
    ["no", "n", "false", "f", "nein", "nee", "non", "não", "tidak", "нет", "ні", "否", "いいえ", "go on"];
const COMPARISONS: [char; 7] = ['<', '>', '=', '!', '≤', '≥', '≠'];

enum Condition {
    Code(String),
    /// Names such as `paid`, which count only if code elsewhere has them too.
    Words(String),
    /// It holds where no other guard of its event does.
    Else,
    /// What the syntax says of a branch. It gives way to code on the other branch, such as a label that says yes or no.
    Implied(String),
    Prose,
}

/// Whether a question holds on the branch with a label, as `then (large)` and `else (small)` say.
#[derive(Default)]
pub(super) struct Answers(HashMap<(String, String), Option<bool>>);

impl Answers {
    /// A label that is on both sides of a question says nothing.
    pub fn add(&mut self, question: &str, label: &str, holds: bool) {
        let known = self.0.entry((question.to_owned(), label.to_owned())).or_insert(Some(holds));
        known.take_if(|known| *known != holds);
    }

    fn get(&self, question: &str, label: &str) -> Option<bool> {
        *self.0.get(&(question.to_owned(), label.to_owned()))?
    }
}

/// Flattens a state diagram and reads its labels. `texts` are the lines in its states' boxes that its labels lack.
pub(super) fn flatten_chart(chart: Chart, mut texts: Vec<String>, builder: &mut ModelBuilder) -> Result<()> {
    // The arrow to an inner initial state is no edge.
    let is_inner_start = |from: StateId| chart[from].kind == Kind::Initial && chart[from].parent != ROOT;
    texts.extend(
        chart.transitions.iter().filter(|arrow| is_inner_start(arrow.from)).filter_map(|arrow| arrow.label.clone()),
    );
    let states = chart.states.iter().filter(|state| state.kind == Kind::State);
    texts.extend(states.filter_map(|state| state.called.clone().or_else(|| state.label.clone())));
    chart::flatten(chart, builder)?;
    read(builder, Boxes::States, texts.iter().map(String::as_str))
}

/// The same for an activity diagram.
pub(super) fn flatten_activity(diagram: &Diagram, answers: &Answers, builder: &mut ModelBuilder) -> Result<()> {
    net::flatten(diagram, builder)?;
    read(builder, Boxes::Steps(answers), std::iter::empty())
}

/// `texts` are those that may change a variable, but are no label of an edge or an action: what a state does on entry, say.
pub(super) fn read<'t>(builder: &mut ModelBuilder, boxes: Boxes, texts: impl Iterator<Item = &'t str>) -> Result<()> {
    // The edges of each node and event, with their conditions.
    let mut groups: HashMap<(NodeId, String), Vec<(usize, Condition)>> = HashMap::new();
    for (position, edge) in builder.model.edges.iter().enumerate() {
        builder.control.check()?;
        if let Some((event, condition)) = condition(&builder.model, edge, boxes) {
            groups.entry((edge.from, event.to_owned())).or_default().push((position, condition));
        }
    }
    for group in groups.values_mut() {
        let has_code = group.iter().any(|(_, condition)| matches!(condition, Condition::Code(_)));
        for (_, condition) in group {
            if let Condition::Implied(code) = condition {
                *condition = if has_code { Condition::Else } else { Condition::Code(std::mem::take(code)) };
            }
        }
    }
    let conditions = || groups.values().flatten().map(|(_, condition)| condition);
    if !conditions().any(|condition| matches!(condition, Condition::Code(_) | Condition::Words(_))) {
        return Ok(());
    }
    let read = conditions().flat_map(|condition| match condition {
        Condition::Code(text) | Condition::Words(text) => names(text).collect(),
        _ => Vec::new(),
    });
    let followed = followed(builder, boxes, &read.collect(), texts)?;
    add_actions(&mut builder.model, boxes, &followed);
    let codes =
        conditions().filter_map(|condition| if let Condition::Code(code) = condition { Some(code) } else { None });
    let known: HashSet<&str> = codes.flat_map(|code| names(code)).chain(followed.iter().map(String::as_str)).collect();

    for group in groups.values() {
        let guard = |condition: &Condition| match condition {
            Condition::Code(code) => Some(code.clone()),
            Condition::Words(words) => names(words).all(|name| known.contains(name)).then(|| words.clone()),
            _ => None,
        };
        let others = group.iter().filter(|(_, condition)| !matches!(condition, Condition::Else));
        let others: Option<Vec<String>> = others.map(|(_, other)| Some(format!("!({})", guard(other)?))).collect();
        let otherwise = others.filter(|others| !others.is_empty()).map(|others| others.join(" && "));
        for (position, condition) in group {
            let is_else = matches!(condition, Condition::Else);
            let Some(guard) = guard(condition).or_else(|| otherwise.clone().filter(|_| is_else)) else { continue };
            builder.spend(2 * guard.len())?;
            let edge = &mut builder.model.edges[*position];
            edge.details.drawn_condition = Some(guard.clone());
            edge.guard = Some(guard);
        }
    }
    Ok(())
}

/// The event of an edge and its condition, if it has one or leaves a decision.
fn condition<'m>(model: &'m IndexedModel, edge: &'m IndexedEdge, boxes: Boxes) -> Option<(&'m str, Condition)> {
    let from = model.node(edge.from);
    let question = (from.details.pseudo == Some(Pseudo::Decision)).then(|| from.label.as_deref().unwrap_or_default());
    let mut label = edge.label.as_deref().or(question.map(|_| "")).filter(|_| edge.guard.is_none())?;
    let mut holds = None;
    if let Boxes::Steps(answers) = boxes {
        label = label.strip_prefix(question?)?.trim_start_matches([':', ' ']);
        holds = answers.get(question?, label);
    }
    let trigger = split_action(label).0.trim();
    let bracketed = trigger.strip_suffix(']').and_then(|rest| rest.split_once('['));
    let (event, text) = bracketed.map_or(("", label.trim()), |(event, text)| (event.trim(), text.trim()));
    let Some(question) = question else {
        // Without brackets, `open()` is an event, `n = 0` an action, and `Settings > Profile` a way through a menu.
        let is_test = text.contains(COMPARISONS) && (text.contains(char::is_numeric) || text.contains("=="));
        return (bracketed.is_some() || (is_test && !is_action(text))).then(|| (event, classify(text)));
    };
    let question = question.trim_end_matches(['?', '？', ' ']);
    let question = ["if ", "If ", "is ", "Is "].iter().find_map(|word| question.strip_prefix(word)).unwrap_or(question);
    let (answer, is_code) = (text.to_lowercase(), || phrase(question) == Phrase::Expression);
    // An arrow's own label follows the answer after a comma.
    let answer = answer.split_once(',').filter(|_| holds.is_some()).map_or(&*answer, |(first, _)| first);
    let condition = match answer {
        answer if YES.contains(&answer) && is_code() => Condition::Code(question.to_owned()),
        answer if NO.contains(&answer) && is_code() => Condition::Code(format!("!({question})")),
        "" if is_code() => Condition::Else,
        answer if YES.contains(&answer) || NO.contains(&answer) => Condition::Prose,
        // The diamond `amount` with the arrows `> 1000` and `<= 1000`.
        _ if text.starts_with(COMPARISONS) && phrase(&format!("{question} {text}")) == Phrase::Expression => {
            Condition::Code(format!("{question} {text}"))
        }
        _ => match (classify(text), holds.filter(|_| is_code())) {
            (Condition::Words(_) | Condition::Prose, Some(true)) => Condition::Implied(question.to_owned()),
            (Condition::Words(_) | Condition::Prose, Some(false)) => Condition::Implied(format!("!({question})")),
            (own, _) => own,
        },
    };
    Some(("", condition))
}

fn classify(text: &str) -> Condition {
    match phrase(text) {
        _ if ["else", "otherwise"].iter().any(|word| text.eq_ignore_ascii_case(word)) => Condition::Else,
        Phrase::Expression => Condition::Code(text.replace('\n', " ")),
        Phrase::Words => Condition::Words(text.to_owned()),
        Phrase::Prose => Condition::Prose,
    }
}

/// The words of a text that may be variables.
fn names(text: &str) -> impl Iterator<Item = &str> {
    let is_keyword =
        |word: &str| ["and", "or", "not", "true", "false"].iter().any(|own| word.eq_ignore_ascii_case(own));
    let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    words.filter(move |word| word.starts_with(|first: char| !first.is_numeric()) && !is_keyword(word))
}

fn statements(action: &str) -> impl Iterator<Item = &str> {
    action.split([';', '\n']).map(str::trim).filter(|statement| !statement.is_empty())
}

/// The variable that a statement plainly assigns. What a call gives is not known.
fn target(statement: &str) -> Option<&str> {
    let mut names = names(statement).filter(|name| !["var", "let", "const"].contains(name));
    names.next().filter(|_| !statement.contains(['(', ',']) && is_action(statement))
}

/// The part of each edge's label that is an action, and then the same for each node.
fn actions<'m>(model: &'m IndexedModel, boxes: Boxes<'m>) -> impl Iterator<Item = &'m str> {
    let of_edges = model.edges.iter().map(move |edge| match (edge.label.as_deref(), boxes) {
        (label, Boxes::Steps(_)) => label.filter(|_| model.node(edge.from).details.pseudo.is_none()),
        (label, _) => split_action(label?).1,
    });
    let is_action = move |node: &Node| matches!(boxes, Boxes::Actions) && node.details.pseudo.is_none();
    let of_nodes = model.nodes.iter().map(move |node| node.label.as_deref().filter(|_| is_action(node)));
    of_edges.chain(of_nodes).map(Option::unwrap_or_default)
}

/// The variables, of those that guards `read`, of which the graph shows every change.
///
/// Each is changed, and not only set once. No prose among the actions names it, no text that the graph lacks does, and it
/// is worked out only from itself and from names that nothing assigns. Any other is left to be an input. So is every
/// variable of a concurrent model, whose graph need not have every order of its assignments.
fn followed<'t>(
    builder: &ModelBuilder,
    boxes: Boxes,
    read: &HashSet<&str>,
    texts: impl Iterator<Item = &'t str>,
) -> Result<HashSet<String>> {
    let (mut assignments, mut unknown) = (HashMap::<&str, HashSet<&str>>::new(), HashSet::new());
    for statement in actions(&builder.model, boxes).flat_map(statements).filter(|_| !builder.model.concurrent) {
        builder.control.check()?;
        match target(statement) {
            Some(name) => drop(assignments.entry(name).or_default().insert(statement)),
            None => unknown.extend(names(statement)),
        }
    }
    for text in texts.filter(|_| !assignments.is_empty()) {
        unknown.extend(names(text).filter_map(|name| Some(*assignments.get_key_value(name)?.0)));
    }
    let is_followed = |(name, all): &(&&str, &HashSet<&str>)| {
        let is_change = |statement: &&str| names(statement).count() > 1 || statement.contains(['+', '-', '*']);
        let mut sources = all.iter().flat_map(|statement| names(statement));
        (all.len() > 1 || all.iter().any(is_change))
            && sources.all(|other| other == **name || !assignments.contains_key(other))
    };
    let followed =
        assignments.iter().filter(|(name, _)| read.contains(*name) && !unknown.contains(*name)).filter(is_followed);
    Ok(followed.map(|(&name, _)| name.to_owned()).collect())
}

/// Makes actions of the assignments to these variables.
fn add_actions(model: &mut IndexedModel, boxes: Boxes, followed: &HashSet<String>) {
    let script = |action| {
        let kept = statements(action).filter(|statement| target(statement).is_some_and(|name| followed.contains(name)));
        kept.collect::<Vec<_>>().join("; ")
    };
    let scripts: Vec<String> = actions(model, boxes).filter(|_| !followed.is_empty()).map(script).collect();
    for (position, script) in scripts.into_iter().enumerate().filter(|(_, script)| !script.is_empty()) {
        match position.checked_sub(model.edges.len()) {
            None => model.edges[position].action = Some(script),
            Some(node) => model.nodes[node].action = Some(script),
        }
    }
}
