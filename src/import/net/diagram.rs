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
    /// Whose process it is, where the model has several.
    pub pool: Option<String>,
    /// Whether an engine passes its decisions at once. In an activity diagram, a decision may take any time.
    pub is_run_by_engine: bool,
}

pub(in crate::import) struct Element {
    /// Unique in the diagram. Node ids are made of these.
    pub id: String,
    pub name: Option<String>,
    pub kind: Kind,
    /// The subprocess that holds it.
    pub parent: Option<ElementId>,
    pub lane: Option<Rc<str>>,
    /// The signal that it waits for.
    pub signal: Option<Rc<str>>,
    /// What it sends to other pools, and what it awaits from them, in words.
    pub sends: Vec<String>,
    pub awaits: Option<String>,
    /// What it assigns, as soon as a token comes to it.
    pub script: Option<Script>,
    /// The byte where the file has it.
    pub at: usize,
}

impl Element {
    pub fn new(id: String, kind: Kind, at: usize) -> Self {
        let (name, parent, lane, signal, sends, awaits, script) = Default::default();
        Self { id, name, kind, parent, lane, signal, sends, awaits, script, at }
    }
}

/// A guard or an action.
#[derive(Clone)]
pub(in crate::import) struct Script {
    pub text: String,
    /// The variables in it that the process assigns.
    pub variables: Shared,
}

/// What parallel branches may share, as a set of bits: one for each variable, and the last for signals.
pub(in crate::import) type Shared = u64;

pub(super) const SIGNALS: Shared = 1 << (Shared::BITS - 1);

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

impl Kind {
    pub(super) fn catch(&self) -> Option<&Catch> {
        match self {
            Self::EventStart(catch) | Self::Boundary { catch, .. } => Some(catch),
            _ => None,
        }
    }
}

/// What an event does to the rest of the process.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::import) enum Effect {
    None,
    Terminate,
    Raise(Thrown),
}

#[derive(Clone, PartialEq, Eq)]
pub(in crate::import) struct Catch {
    /// The fault or the compensation that it catches, unless it waits for something such as a timer or a message.
    pub thrown: Option<Thrown>,
    pub interrupts: bool,
}

/// What one event throws, and another may catch.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::import) struct Thrown {
    pub trigger: Trigger,
    /// A fault's code, a signal's name, or the id of the activity to compensate.
    pub code: Option<Rc<str>>,
}

impl Thrown {
    /// Whether a catch of this takes all that a catch of `other` would. One without a code takes any of its kind.
    pub(super) fn covers(&self, other: &Self) -> bool {
        self.trigger == other.trigger && (self.code.is_none() || self.code == other.code)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) enum Trigger {
    Cancel,
    Compensation,
    Condition,
    Error,
    Escalation,
    Link,
    Message,
    Signal,
    Terminate,
    Timer,
}

impl Trigger {
    /// A fault is thrown in a subprocess, and caught by the innermost event around it.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Error | Self::Escalation | Self::Cancel)
    }
}

pub(in crate::import) struct Flow {
    /// Edge ids are made of these.
    pub id: String,
    pub from: ElementId,
    pub to: ElementId,
    pub name: Option<String>,
    /// As it is written. It may be empty.
    pub condition: Option<String>,
    /// The condition, if it can be evaluated.
    pub guard: Option<Script>,
    pub is_default: bool,
    /// False for the jump from one link event to the other, which no test needs to cover.
    pub is_drawn: bool,
    /// The byte where the file has it.
    pub at: usize,
}

impl Flow {
    pub fn new(id: String, from: ElementId, to: ElementId, at: usize) -> Self {
        Self { id, from, to, name: None, condition: None, guard: None, is_default: false, is_drawn: true, at }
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

    /// What the element throws.
    pub(super) fn thrown(&self, id: ElementId) -> Option<&Thrown> {
        match &self.elements[id].kind {
            Kind::End(Effect::Raise(thrown)) | Kind::Throw(Effect::Raise(thrown)) => Some(thrown),
            _ => None,
        }
    }

    /// Whether the element waits for tokens on several flows.
    pub(super) fn is_join(&self, id: ElementId, links: &Links) -> bool {
        matches!(self.elements[id].kind, Kind::Parallel | Kind::Inclusive) && links.incoming[id].len() > 1
    }
}
