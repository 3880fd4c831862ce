//! A process as the user drew it, in BPMN's terms.

use std::rc::Rc;

use crate::graph::{Groups, IdVec, typed_id};

typed_id!(ElementId);
typed_id!(FlowId);

#[derive(Default)]
pub(in crate::import) struct Diagram {
    /// A subprocess comes before what it holds.
    pub elements: IdVec<ElementId, Element>,
    /// Parallel branches are taken in this order.
    pub flows: IdVec<FlowId, Flow>,
}

pub(in crate::import) struct Element {
    /// Unique in the diagram. Node ids are made of these.
    pub id: String,
    pub name: Option<String>,
    pub kind: Kind,
    /// The subprocess that holds it.
    pub parent: Option<ElementId>,
    pub lane: Option<Rc<str>>,
    /// The byte where the file has it.
    pub at: usize,
}

impl Element {
    pub fn new(id: String, kind: Kind, at: usize) -> Self {
        Self { id, name: None, kind, parent: None, lane: None, at }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(in crate::import) enum Kind {
    Start,
    End(Effect),
    /// Work to do, or an event to wait for.
    Task,
    /// An event that the process itself causes on its way.
    Throw(Effect),
    /// A point where lines meet or jump, which is no step.
    Junction,
    Exclusive,
    EventBased,
    Parallel,
    Inclusive,
    Subprocess,
    /// A subprocess that no flow enters: its [`Kind::EventStart`] begins it.
    EventSubprocess,
    EventStart(Catch),
    /// An event that can happen while its host is at work.
    Boundary {
        host: ElementId,
        catch: Catch,
    },
}

/// What an event does to the rest of the process.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::import) enum Effect {
    None,
    Terminate,
    Raise(Fault),
}

#[derive(Clone, PartialEq, Eq)]
pub(in crate::import) struct Catch {
    /// What it catches, unless that comes from outside, as a timer or a message does.
    pub fault: Option<Fault>,
    pub interrupts: bool,
}

/// Something thrown in a subprocess and caught around it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::import) struct Fault {
    pub kind: FaultKind,
    /// A catch without a code takes any fault of its kind.
    pub code: Option<Rc<str>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) enum FaultKind {
    Error,
    Escalation,
    Cancel,
}

pub(in crate::import) struct Flow {
    /// Edge ids are made of these.
    pub id: String,
    pub from: ElementId,
    pub to: ElementId,
    pub name: Option<String>,
    /// It is shown to the tester, and never evaluated. It may be empty.
    pub condition: Option<String>,
    pub is_default: bool,
    /// False for the jump from one link event to the other, which no test needs to cover.
    pub is_drawn: bool,
    /// The byte where the file has it.
    pub at: usize,
}

impl Flow {
    pub fn new(id: String, from: ElementId, to: ElementId, at: usize) -> Self {
        Self { id, from, to, name: None, condition: None, is_default: false, is_drawn: true, at }
    }
}

/// The flows into and out of each element.
pub(super) struct Links {
    pub incoming: Groups<ElementId, FlowId>,
    pub outgoing: Groups<ElementId, FlowId>,
}

impl Diagram {
    pub(super) fn links(&self) -> Links {
        let by = |end: fn(&Flow) -> ElementId| {
            Groups::new(self.elements.len(), self.flows.ids().map(|flow| (end(&self.flows[flow]), flow)))
        };
        Links { incoming: by(|flow| flow.to), outgoing: by(|flow| flow.from) }
    }

    /// Whether the element waits for tokens on several flows.
    pub(super) fn is_join(&self, id: ElementId, links: &Links) -> bool {
        matches!(self.elements[id].kind, Kind::Parallel | Kind::Inclusive) && links.incoming[id].len() > 1
    }
}
