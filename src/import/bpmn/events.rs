//! What an event's definitions make of it.

use std::rc::Rc;

use super::document::{Definition, Document, FlowNode, Tag};
use crate::import::net::{Catch, Effect, Thrown, Trigger, brief};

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
            let subject = definition.subject.as_ref().and_then(|id| self.document.subjects.get(id));
            let code = subject.and_then(|subject| subject.code.as_deref().or(subject.name.as_deref()));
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
        let name = subject.and_then(|subject| subject.own_name(kind));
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
        let signal = self.signal().map(|name| Thrown { trigger: Trigger::Signal, code: Some(name) });
        match self.fault().or(signal).or_else(|| self.compensation()) {
            _ if self.is(Trigger::Terminate) => Effect::Terminate,
            Some(thrown) => Effect::Raise(thrown),
            None => Effect::None,
        }
    }

    /// Unless the process `compensates`, a compensation event with a flow is an event like any other.
    pub fn catch(&self, compensates: bool) -> Catch {
        // An error always interrupts, whatever the file says.
        let interrupts = self.node.interrupts || self.is(Trigger::Error) || self.is(Trigger::Cancel);
        match self.compensation().filter(|_| compensates) {
            None => Catch { thrown: self.fault(), interrupts },
            thrown => Catch { thrown, interrupts: false },
        }
    }

    /// The name of its signal. A drawing that declares none pairs its events by their own names.
    pub fn signal(&self) -> Option<Rc<str>> {
        let id = self.definition(Trigger::Signal)?.subject.as_deref();
        let name = id.and_then(|id| self.document.subjects.get(id)?.name.as_deref());
        Some(name.or(id).or(self.node.name.as_deref()).unwrap_or_default().into())
    }

    /// The name of the message that it sends or receives.
    pub fn message(&self) -> Option<&'a str> {
        let id = self.node.message.as_ref().or_else(|| self.definition(Trigger::Message)?.subject.as_ref())?;
        self.document.subjects.get(id)?.own_name("Message")
    }

    fn compensation(&self) -> Option<Thrown> {
        let code = self.definition(Trigger::Compensation)?.subject.as_deref().map(Rc::from);
        Some(Thrown { trigger: Trigger::Compensation, code })
    }

    fn fault(&self) -> Option<Thrown> {
        let Definition { trigger, subject, text, .. } = self.definitions.iter().find(|own| own.trigger.is_fault())?;
        let code = subject.as_ref().and_then(|id| self.document.subjects.get(id)?.code.clone());
        Some(Thrown { trigger: *trigger, code: code.or_else(|| subject.as_deref().or(text.as_deref()).map(Rc::from)) })
    }
}
