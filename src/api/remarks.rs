//! Words what had to be assumed about guards and actions.

use super::{CheckedModel, Warning, WarningCode};
use crate::guards::{Remark, Site};
use crate::words::{counted, quoted};

/// The most warnings about single guards and actions.
const MOST_REMARKS: usize = 50;

pub(super) fn warnings(model: &CheckedModel, mut remarks: Vec<Remark>) -> Vec<Warning> {
    // What closes an edge matters most, and is said once for each variable.
    remarks.sort_by(|a, b| (!matches!(a, Remark::Constant(..)), a).cmp(&(!matches!(b, Remark::Constant(..)), b)));
    remarks.dedup_by(|a, b| matches!((a, b), (Remark::Constant(a, _), Remark::Constant(b, _)) if a == b));
    let mut warnings: Vec<Warning> = remarks.iter().take(MOST_REMARKS).map(|remark| warning(model, remark)).collect();
    if let Some(more @ 1..) = remarks.len().checked_sub(MOST_REMARKS) {
        let more = counted(more as u64, "more guard or action");
        let message = format!("The same goes for {more}. Mend those above to see them, or set `guards` to `ignore`.");
        warnings.push(Warning::new(WarningCode::GuardNotEvaluated, message));
    }
    warnings
}

fn warning(model: &CheckedModel, remark: &Remark) -> Warning {
    let text = |text: &Option<String>| quoted(text.as_deref().unwrap_or_default());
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
            let (guard, edge) = (text(&model.edge(*edge).guard), edge_name(*edge));
            let message = format!(
                "The guard {guard} of {edge} is not fully evaluated, since {cause}. That term may go either way, so \
                     tests through it may not be executable. {way_out}."
            );
            (WarningCode::GuardNotEvaluated, message)
        }
        Remark::Action(site) => {
            let (action, place) = match *site {
                Site::Init => (&model.model.init, "`init`".to_owned()),
                Site::Edge(edge) => (&model.edge(edge).action, edge_name(edge)),
                Site::Node(node) => (&model.node(node).action, format!("the node {}", quoted(model.node_id(node)))),
            };
            let message = format!(
                "The action {} of {place} has a statement that is not in the guard language. That statement is \
                     skipped, and what it sets may have any value. Write it as an assignment.",
                text(action),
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
