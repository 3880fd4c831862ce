//! The events that a step answers to, and the steps that need none.

use crate::api::mealy::event;
use crate::api::{EdgeData, Node, Pseudo};

/// What names are compared by: a log has `place_order` where a drawing has `Place order` on two lines.
pub(crate) fn folded(name: &str) -> String {
    // One system writes `é` as one character, and another as two.
    #[cfg(feature = "formats")]
    let letters = unicode_normalization::UnicodeNormalization::nfkc(name);
    #[cfg(not(feature = "formats"))]
    let letters = name.chars();
    letters.filter(|&letter| !letter.is_whitespace() && letter != '_').flat_map(char::to_lowercase).collect()
}

/// The event in an edge's label, and then the whole label if that is more. `has_outputs` says that a slash parts the two.
pub(crate) fn of_edge(edge: &EdgeData, has_outputs: bool) -> impl Iterator<Item = &str> {
    let label = edge.label.as_deref().unwrap_or_default().trim();
    let activity = edge.details.activity.as_deref().filter(|activity| !activity.is_empty());
    let own = activity.unwrap_or_else(|| event(label, has_outputs));
    [own].into_iter().chain((own != label).then_some(label)).filter(|name| !name.is_empty())
}

/// A name as a report repeats it, which may be many times.
pub(super) fn brief(name: &str) -> String {
    name.chars().take(500).collect()
}

pub(crate) fn of_node(node: &Node) -> &str {
    node.label.as_deref().unwrap_or(&node.id)
}

/// The elements of a process at the two ends of a flow, from its name: `Pool: From → To: answer`. The graph has no node for
/// most gateways, nor for a subprocess, and an engine's history lists them all.
pub(crate) fn of_flow(name: &str) -> impl Iterator<Item = &str> {
    name.split(" → ").flat_map(|end| end.split(": ").chain([end]))
}

/// Whether a run only passes a node, as it does a start mark or a gateway.
pub(crate) fn is_passed(node: &Node) -> bool {
    matches!(node.details.pseudo, Some(Pseudo::Initial | Pseudo::Decision))
}

/// Whether an edge is taken with no event. It may have a name all the same, such as a gateway's answer.
pub(crate) fn is_automatic(edge: &EdgeData, leaves_passed_node: bool) -> bool {
    event(edge.label.as_deref().unwrap_or_default(), false).is_empty()
        || edge.details.activity.as_ref().map_or(leaves_passed_node, String::is_empty)
}

/// What the copies of one drawn step have in common, wherever they lie in the order of parallel parts.
pub(crate) fn class(edge: &EdgeData) -> Option<[&str; 3]> {
    let [label, guard] = [&edge.label, &edge.guard].map(|text| text.as_deref().unwrap_or_default());
    Some([edge.details.fires.first()?.as_str(), label, guard])
}
