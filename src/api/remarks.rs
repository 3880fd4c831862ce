//! Words what had to be assumed about guards and actions.

use std::collections::HashSet;
use std::mem::discriminant;

use super::{CheckedModel, Warning, WarningCode};
use crate::graph::Id;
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
        match kind[0] {
            Remark::Guard(edge, _) | Remark::Constant(_, edge) => {
                first.at(format!("/graph/edges/{}/guard", edge.index()))
            }
            Remark::Action(Site::Edge(edge)) => first.at(format!("/graph/edges/{}/action", edge.index())),
            Remark::Action(Site::Node(node)) => first.at(format!("/graph/nodes/{}/action", node.index())),
            Remark::Action(Site::Init) => first.at("/graph/init"),
            Remark::NoSuchVariable(_) => first.at("/external"),
            _ => first,
        }
    });
    merged.collect()
}

/// The guard, action or variable that a remark is about.
fn subject<'a>(model: &'a CheckedModel, remark: &'a Remark) -> &'a str {
    let text = match remark {
        Remark::Guard(edge, _) => &model.edge(*edge).guard,
        Remark::Action(Site::Init) => &model.model.init,
        Remark::Action(Site::Edge(edge)) => &model.edge(*edge).action,
        Remark::Action(Site::Node(node)) => &model.node(*node).action,
        Remark::Unset(name) | Remark::Constant(name, _) | Remark::NoSuchVariable(name) => return name,
        Remark::LongText(_) => &None,
    };
    text.as_deref().unwrap_or_default()
}

fn warning(model: &CheckedModel, remark: &Remark) -> Warning {
    let subject = quoted(subject(model, remark));
    let edge_name = |edge| {
        let label = model.edge(edge).label.as_deref().map_or_else(String::new, |label| format!(" ({})", quoted(label)));
        format!("the edge {}{label}", quoted(model.edge_id(edge)))
    };
    let (code, message) = match remark {
        Remark::Guard(edge, stranger) => {
            let (cause, way_out) = match stranger {
                Some(name) => (
                    format!("it reads {}, which no action is seen to set", quoted(name)),
                    "Set it in `init` or in an action, or name it in `external`",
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
