//! What people call a node or an edge. An id counts as a name only where a person chose it.

use std::borrow::Cow;

use crate::api::{CheckedModel, Pseudo};
use crate::export::escape;
use crate::graph::{EdgeId, NodeId};

/// What drawing tools put before the number in an edge's id.
const TOOL_WORDS: [&str; 12] =
    ["arc", "arrow", "connector", "edge", "flow", "id", "line", "link", "path", "sequenceflow", "sid", "transition"];

/// What readers and drawing tools call a start or an end that the user left without a name.
const MARK_WORDS: [&str; 6] = ["[*]", "start", "initial", "end", "final", "stop"];

pub(super) const NAMELESS_DECISION: &str = "Decision";

/// The most characters of a name inside a sentence. Without a limit, a node's long label would be held once for each
/// of its edges.
const LONGEST_IN_A_SENTENCE: usize = 120;

/// What people call a node.
pub(in crate::export) fn state(checked: &CheckedModel, node: NodeId) -> Cow<'_, str> {
    let details = &checked.node(node).details;
    match present(&details.shown_as) {
        Some(name) => name.into(),
        None if details.shown_as.is_some() && details.pseudo == Some(Pseudo::Decision) => NAMELESS_DECISION.into(),
        None => scripted_state(checked, node),
    }
}

/// A node's label, or else its id.
pub(in crate::export) fn scripted_state(checked: &CheckedModel, node: NodeId) -> Cow<'_, str> {
    let node = checked.node(node);
    if let Some(label) = present(&node.label) {
        return label.into();
    }
    match (node.details.pseudo, uuid_in(&node.id)) {
        (Some(Pseudo::Initial), _) if is_generated(&node.id) => "Start".into(),
        (Some(Pseudo::Final), _) if is_generated(&node.id) => "End".into(),
        (Some(Pseudo::Decision), Some(_)) => NAMELESS_DECISION.into(),
        (_, Some(uuid)) => format!("Unnamed state {}", &uuid[..4]).into(),
        _ => node.id.as_str().into(),
    }
}

/// Whether a node is a bare mark of this kind, as `[*]` is. An end with a name, such as "Order refused", is not.
pub(super) fn is_mark(checked: &CheckedModel, node: NodeId, kind: Pseudo) -> bool {
    let node = checked.node(node);
    node.details.pseudo == Some(kind) && present(&node.label).is_none_or(is_mark_word)
}

pub(super) fn is_mark_word(name: &str) -> bool {
    MARK_WORDS.iter().any(|word| name.trim().eq_ignore_ascii_case(word))
}

/// Whether a node is a bare mark or a decision.
pub(in crate::export) fn is_no_state(checked: &CheckedModel, node: NodeId) -> bool {
    checked.node(node).details.pseudo.is_some_and(|kind| kind == Pseudo::Decision || is_mark(checked, node, kind))
}

/// An edge's label, or else an id that a person chose.
pub(super) fn own_name(checked: &CheckedModel, edge: EdgeId) -> Option<&str> {
    let (id, edge) = (checked.edge_id(edge), checked.edge(edge));
    if let Some(label) = present(&edge.label) {
        return (uuid_in(label) != Some(label)).then_some(label);
    }
    // The ids of a flattened model are made by its reader.
    (edge.details.fires.is_empty() && !is_generated(id)).then_some(id)
}

/// What people call an edge, if anything.
pub(super) fn shown_name(checked: &CheckedModel, edge: EdgeId) -> Option<&str> {
    let shown_as = &checked.edge(edge).details.shown_as;
    if shown_as.is_some() { present(shown_as) } else { own_name(checked, edge) }
}

/// An edge's condition as the user wrote it.
pub(super) fn guard(checked: &CheckedModel, edge: EdgeId) -> Option<&str> {
    present(&checked.edge(edge).details.drawn_condition).or(own_guard(checked, edge))
}

/// Its guard, unless a reader derived that from the drawing. The releases had no such guard, so no name in code may rest on it.
pub(super) fn own_guard(checked: &CheckedModel, edge: EdgeId) -> Option<&str> {
    present(&checked.edge(edge).guard).filter(|_| checked.edge(edge).details.drawn_condition.is_none())
}

/// Its [`guard`], unless `name` says it already.
pub(super) fn guard_beside<'a>(checked: &'a CheckedModel, edge: EdgeId, name: Option<&str>) -> Option<&'a str> {
    let is_drawn = checked.edge(edge).details.drawn_condition.is_some();
    guard(checked, edge).filter(|guard| !(is_drawn && name.is_some_and(|name| name.contains(guard))))
}

/// "Open [n >= 3]": what to write beside an edge in a diagram, if there is anything to say.
pub(in crate::export) fn caption(checked: &CheckedModel, edge: EdgeId) -> Option<String> {
    let attempt = if checked.edge(edge).details.refused { "Try " } else { "" };
    let name = shown_name(checked, edge);
    match (name, guard_beside(checked, edge, name)) {
        (Some(name), Some(guard)) => Some(format!("{attempt}{name} [{guard}]")),
        (Some(name), None) => Some(format!("{attempt}{name}")),
        (None, guard) => guard.map(|guard| format!("[{guard}]")),
    }
}

pub(super) fn brief(name: &str) -> String {
    escape::brief(name, LONGEST_IN_A_SENTENCE)
}

/// For nodes that stand for several states at once, the states that differ: from "A + X" to "B + X" is from A to B.
pub(super) fn moved_parts(checked: &CheckedModel, from: &str, to: &str) -> Option<(String, String)> {
    const JOINT: &str = " + ";
    // Each part is compared with each, which a long name would make slow.
    const LONGEST: usize = 1000;
    if !checked.model.concurrent || from.len().max(to.len()) > LONGEST {
        return None;
    }
    let only_in = |one: &str, other: &str| {
        let parts: Vec<&str> = one.split(JOINT).filter(|part| other.split(JOINT).all(|same| same != *part)).collect();
        (!parts.is_empty()).then(|| brief(&parts.join(JOINT)))
    };
    only_in(from, to).zip(only_in(to, from))
}

/// Digits, perhaps with a sign or a point.
pub(super) fn is_number(text: &str) -> bool {
    let digits = text.trim().trim_start_matches(['-', '+']);
    digits.contains(|letter: char| letter.is_ascii_digit())
        && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

/// Whether an id tells a reader nothing, as `7`, `e12`, `Flow_0x3k` and a UUID do. `retry_3_times` is a name.
fn is_generated(id: &str) -> bool {
    if id.trim().bytes().all(|byte| byte.is_ascii_digit()) || uuid_in(id).is_some() {
        return true;
    }
    // draw.io writes twenty random characters, a dash and a count.
    let counted = id.rsplit_once('-').is_some_and(|(random, count)| {
        random.len() == 20 && random.matches(char::is_uppercase).count() > 3 && is_number(count)
    });
    // The name of a model or a group may come first, as in `Login/e3` and `n0::e1`.
    let own = id.rsplit(['/', ':', '.']).next().unwrap_or(id);
    let mut parts = own.split(|letter: char| !letter.is_alphanumeric());
    let by_camunda = own.len() == "Flow_0abcdef".len() && own.starts_with("Flow_");
    counted || by_camunda || (own.contains(|letter: char| letter.is_ascii_digit()) && !parts.any(is_word))
}

/// Two letters or more, perhaps with a number after them, and no tool's word for an edge.
fn is_word(part: &str) -> bool {
    let letters = part.trim_end_matches(|letter: char| letter.is_ascii_digit());
    letters.len() > 1
        && letters.chars().all(char::is_alphabetic)
        && !TOOL_WORDS.iter().any(|word| letters.eq_ignore_ascii_case(word))
}

/// The UUID that a text ends with.
fn uuid_in(text: &str) -> Option<&str> {
    let end = text.get(text.len().checked_sub(36)?..)?;
    let fits = |(at, byte): (usize, u8)| match at {
        8 | 13 | 18 | 23 => byte == b'-',
        _ => byte.is_ascii_hexdigit(),
    };
    end.bytes().enumerate().all(fits).then_some(end)
}

/// Text that is there and is not blank.
pub(in crate::export) fn present(text: &Option<String>) -> Option<&str> {
    text.as_deref().filter(|text| !text.trim().is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ids_of_tools_are_told_from_those_of_people() {
        let uuid = "b53814ec-468c-11e7-a919-92ebcb67fe33";
        let tools = ["", "12", "e12", "n0::e1", "Login/e3", "edge-4", "Flow_0x3k", "SequenceFlow_1", "_6-125", uuid];
        for id in tools.into_iter().chain(["WIyWlLk6GJQsqaUBKTNV-3", "Flow_0qwerty", &format!("sid-{uuid}")]) {
            assert!(is_generated(id), "{id}");
        }
        for id in ["a", "go", "pay2", "retry_3_times", "e_Login", "enter-2fa-code", "flow", "支払う1"] {
            assert!(!is_generated(id), "{id}");
        }
    }
}
