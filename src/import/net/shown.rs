//! What people read in place of a label. Labels make keys and the names of steps in test code, so they cannot change.

use super::diagram::{Diagram, ElementId, FlowId, Kind, Links};
use super::names::brief;

/// A nameless decision stays nameless. From an event-based gateway until its event the process only waits, so that the event
/// is named once, as the action.
pub(super) fn place(diagram: &Diagram, links: &Links, id: ElementId) -> Option<String> {
    let element = &diagram.elements[id];
    let gateway = match links.incoming[id] {
        [only] if element.kind == Kind::Task => &diagram.elements[diagram.flows[only].from],
        _ => element,
    };
    if gateway.kind == Kind::EventBased {
        let name = gateway.name.as_deref().filter(|name| !name.ends_with(['?', '？']));
        return Some(name.map_or_else(|| "Waiting for an event".to_owned(), brief));
    }
    let decides = matches!(element.kind, Kind::Exclusive | Kind::Inclusive | Kind::Junction);
    (decides && element.name.is_none()).then(String::new)
}

/// "In stock? yes", or just "yes" at a nameless decision. A flow that says nothing is known by where it leads.
pub(super) fn answer(diagram: &Diagram, id: ElementId, flows: &[FlowId]) -> String {
    let element = &diagram.elements[id];
    let words = |&flow: &FlowId| {
        let flow = &diagram.flows[flow];
        let text = flow.name.as_deref().or(flow.condition.as_deref().filter(|text| !text.is_empty()));
        text.or(flow.is_default.then_some("otherwise"))
    };
    let answers = Vec::from_iter(flows.iter().filter_map(words)).join(" and ");
    match element.name.as_deref() {
        _ if element.kind == Kind::EventBased => String::new(),
        None if element.kind == Kind::Task => format!("Unnamed task {} {answers}", brief(&element.id)),
        None => answers,
        Some(question) if answers.is_empty() => question.to_owned(),
        Some(question) if question.ends_with(['?', ':', '？']) => format!("{question} {answers}"),
        Some(question) => format!("{question}: {answers}"),
    }
}
