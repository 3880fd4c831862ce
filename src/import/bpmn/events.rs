//! What an event's definitions make of it.

use std::rc::Rc;

use super::document::{Definition, Document, FlowNode, Tag, Trigger};
use crate::import::net::{Catch, Effect, Fault, FaultKind, brief};

/// A flow node with its event definitions, of which a task or a gateway has none.
pub(super) struct Event<'a> {
    node: &'a FlowNode,
    document: &'a Document,
    definitions: Vec<&'a Definition>,
}

impl<'a> Event<'a> {
    pub fn new(node: &'a FlowNode, document: &'a Document) -> Self {
        let shared = node.shared_definitions.iter().filter_map(|id| document.definitions.get(id));
        Self { node, document, definitions: node.definitions.iter().chain(shared).collect() }
    }

    pub fn definition(&self, trigger: Trigger) -> Option<&'a Definition> {
        self.definitions.iter().copied().find(|definition| definition.trigger == trigger)
    }

    /// The bytes of the codes and names that it is matched by. Many events can share one long code.
    pub fn text_size(&self) -> usize {
        let size = |definition: &&Definition| {
            let code = definition.subject.as_ref().and_then(|id| self.document.subjects.get(id)?.code.as_deref());
            [definition.subject.as_deref(), definition.text.as_deref(), code]
                .into_iter()
                .flatten()
                .map(str::len)
                .sum::<usize>()
        };
        self.definitions.iter().map(size).sum()
    }

    pub fn is(&self, trigger: Trigger) -> bool {
        self.definition(trigger).is_some()
    }

    /// Its own name, or else what it waits for or sends: "Timer PT2H".
    pub fn name(&self) -> Option<String> {
        if self.node.name.is_some() {
            return self.node.name.clone();
        }
        let Some(definition) = self.definitions.first() else {
            return (self.node.tag == Tag::Catch).then(|| "Event".to_owned());
        };
        let kind = definition.title;
        let subject = definition.subject.as_ref().and_then(|id| self.document.subjects.get(id));
        // Modellers make up names such as `Error_350kegv`, and then the code says more.
        let is_made_up = |name: &str| name.strip_prefix(kind).is_some_and(|rest| rest.starts_with('_'));
        let name = subject.and_then(|subject| subject.name.as_deref()).filter(|name| !is_made_up(name));
        let detail = name.or(subject.and_then(|subject| subject.code.as_deref())).or(definition.text.as_deref());
        Some(detail.map_or(kind.to_owned(), |detail| format!("{kind} {}", brief(detail))))
    }

    /// The names that may pair a link event with its other half, the surest first. Two without any are a pair.
    pub fn link_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let link = self.definition(Trigger::Link);
        let on_event = link.and(self.node.name.as_deref());
        link.map(|link| link.text.as_deref().or(on_event).unwrap_or_default()).into_iter().chain(on_event)
    }

    pub fn effect(&self) -> Effect {
        match self.fault() {
            _ if self.is(Trigger::Terminate) => Effect::Terminate,
            Some(fault) => Effect::Raise(fault),
            None => Effect::None,
        }
    }

    pub fn catch(&self) -> Catch {
        // An error always interrupts, whatever the file says.
        let interrupts = self.node.interrupts || self.is(Trigger::Error) || self.is(Trigger::Cancel);
        Catch { fault: self.fault(), interrupts }
    }

    fn fault(&self) -> Option<Fault> {
        self.definitions.iter().find_map(|definition| {
            let kind = match definition.trigger {
                Trigger::Error => FaultKind::Error,
                Trigger::Escalation => FaultKind::Escalation,
                Trigger::Cancel => FaultKind::Cancel,
                _ => return None,
            };
            let id = definition.subject.as_deref();
            let code = id.and_then(|id| self.document.subjects.get(id)?.code.clone());
            Some(Fault { kind, code: code.or_else(|| id.or(definition.text.as_deref()).map(Rc::from)) })
        })
    }
}
