//! Words what had to be assumed about guards and actions.

use std::collections::HashSet;
use std::mem::discriminant;

use super::script_places::Script;
use super::{CheckedModel, Warning, WarningCode};
use crate::graph::EdgeId;
use crate::guards::{Remark, Site};
use crate::words::{grouped, quoted, some_of};

/// One warning for each kind of remark. It words the first in full, and names the others.
pub(super) fn warnings(model: &CheckedModel, mut remarks: Vec<Remark>) -> Vec<Warning> {
    // What closes an edge matters most, and is said once for each variable.
    remarks.sort_by(|a, b| (!matches!(a, Remark::Constant(..)), a).cmp(&(!matches!(b, Remark::Constant(..)), b)));
    remarks.dedup_by(|a, b| matches!((a, b), (Remark::Constant(a, _), Remark::Constant(b, _)) if a == b));
    let kinds = remarks.chunk_by(|a, b| discriminant(a) == discriminant(b));
    let merged = kinds.map(|kind| {
        let mut first = warning(model, &kind[0]).with_count(kind.len() as u64);
        if kind.len() > 1 {
            let mut seen = HashSet::new();
            let others = kind[1..].iter().map(|remark| subject(model, remark)).filter(|text| seen.insert(*text));
            first.message += &format!(" There are {} in all, with {}.", grouped(kind.len() as u64), some_of(others));
        }
        match script(&kind[0]) {
            Some(script) => model.at_script(first, script),
            None if matches!(kind[0], Remark::NoSuchVariable(_)) => first.at("/external"),
            None => first,
        }
    });
    merged.collect()
}

/// The guard or action that a remark lies at.
fn script(remark: &Remark) -> Option<Script> {
    match *remark {
        Remark::Guard(edge, _) | Remark::Constant(_, edge) | Remark::Unsolved(edge) => Some(Script::Guard(edge)),
        Remark::Gap(edge, _) | Remark::Overlap([_, edge], _) => Some(Script::Guard(edge)),
        Remark::Action(site) => Some(Script::Action(site)),
        _ => None,
    }
}

/// The guard, action, variable or values that a remark is about.
fn subject<'a>(model: &'a CheckedModel, remark: &'a Remark) -> &'a str {
    match remark {
        Remark::Unset(name) | Remark::Constant(name, _) | Remark::NoSuchVariable(name) => name,
        Remark::Unread(name, _) | Remark::Overridden(name) => name,
        Remark::Gap(_, values) | Remark::Overlap(_, values) => values,
        _ => script(remark).map_or("", |script| model.script(script)),
    }
}

pub(super) fn edge_name(model: &CheckedModel, edge: EdgeId) -> String {
    // A label that people are never shown would tell them nothing.
    let label = model.edge(edge).label.as_deref().filter(|_| model.edge(edge).details.shown_as.as_deref() != Some(""));
    let label = label.map_or_else(String::new, |label| format!(" ({})", quoted(label)));
    format!("the edge {}{label}", quoted(model.edge_id(edge)))
}

fn warning(model: &CheckedModel, remark: &Remark) -> Warning {
    let subject = quoted(subject(model, remark));
    let edge_name = |edge| edge_name(model, edge);
    let guard = |edge| quoted(model.script(Script::Guard(edge)));
    let drawn_guard = |edge| model.edge(edge).details.drawn_condition.as_deref().map_or_else(|| guard(edge), quoted);
    let state = |edge| {
        let node = model.node(model.edge(edge).from);
        quoted(node.label.as_deref().unwrap_or(&node.id))
    };
    let (code, message) = match remark {
        Remark::Guard(edge, stranger) => {
            let (cause, way_out) = match stranger {
                Some(name) => (
                    format!("it reads {}, which can change where no assignment shows it", quoted(name)),
                    "Set it by plain assignments, or name it in `external`",
                ),
                None => {
                    ("a term of it is not in the guard language".to_owned(), "Write it with variables and operators")
                }
            };
            let edge = edge_name(*edge);
            let message = format!(
                "The guard {subject} of {edge} is not fully evaluated, since {cause}. That term may go either way, so \
                     tests through it may not be executable. {way_out}."
            );
            (WarningCode::GuardNotEvaluated, message)
        }
        Remark::Action(site) => {
            let place = match *site {
                Site::Init => "`init`".to_owned(),
                Site::Edge(edge) => edge_name(edge),
                Site::Node(node) => format!("the node {}", quoted(model.node_id(node))),
            };
            let message = format!(
                "The action {subject} of {place} has a statement that is not in the guard language. That statement is \
                     skipped, and what it sets may have any value. Write it as an assignment."
            );
            (WarningCode::ActionNotEvaluated, message)
        }
        Remark::Unset(name) => {
            let name = quoted(name);
            (
                WarningCode::VariableUnset,
                format!("The variable {name} can be read before it is set, and is then taken as 0. Set it in `init`."),
            )
        }
        Remark::Constant(name, edge) => {
            let (name, edge) = (quoted(name), edge_name(*edge));
            let message = format!(
                "Only `init` sets the variable {name}, and by that value the guard of {edge} is always false. If \
                     your test code sets it, name it in `external`."
            );
            (WarningCode::ConstantVariable, message)
        }
        Remark::NoSuchVariable(name) => {
            let message =
                format!("`external` names {}, which no guard or action has. Check its spelling.", quoted(name));
            (WarningCode::OptionIgnored, message)
        }
        Remark::Unread(_, meant) => {
            let hint = meant.as_deref().map_or_else(String::new, |name| format!(" (a guard reads {})", quoted(name)));
            let message = format!(
                "The input {subject} is declared, and no guard depends on it, so no test gives it a value. Check its \
                 spelling{hint}, or leave it out."
            );
            return Warning::new(WarningCode::UnusedInput, message).at("/graph/inputs");
        }
        Remark::Overridden(_) => {
            let message = format!(
                "An action sets the declared input {subject}, which has no effect: only the tester sets an input. To \
                 start a variable from an input, give them two names, as in `balance = opening`."
            );
            (WarningCode::ActionNotEvaluated, message)
        }
        Remark::Unsolved(edge) => {
            let message = format!(
                "No values were found that make the guard {subject} of {} true, so tests through it may not be \
                 executable. Declare its inputs in `inputs`, with a list or a small range of values.",
                edge_name(*edge),
            );
            (WarningCode::GuardNotEvaluated, message)
        }
        Remark::Gap(edge, values) => {
            let message = format!(
                "With {values}, the guard {} of {} is false, and so are those of the edges that compete with it at {}. \
                 The model does not say what happens then. Widen a guard, or add an edge for that case.",
                drawn_guard(*edge),
                edge_name(*edge),
                state(*edge),
            );
            (WarningCode::GuardGap, message)
        }
        Remark::Overlap([first, second], values) => {
            let message = format!(
                "With {values}, both the guard {} of {} and the guard {} of {} hold at {}, so the system may take \
                 either. Narrow one of the two.",
                guard(*first),
                edge_name(*first),
                guard(*second),
                edge_name(*second),
                state(*first),
            );
            (WarningCode::GuardOverlap, message)
        }
        Remark::LongText(most) => {
            let message = format!(
                "An action can build a string of more than {most} bytes. A term that depends on one may go either \
                     way. Use a counter or a flag in its place."
            );
            (WarningCode::ActionNotEvaluated, message)
        }
    };
    Warning::new(code, message)
}
