//! Follows the references of one process, and makes a diagram of it.

use std::collections::HashMap;

use super::document::{Document, FlowNode, Process, SequenceFlow, Tag};
use super::events::Event;
use super::lanes::Lanes;
use super::messages::Messages;
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::net::{Diagram, Element, ElementId, Flow, Kind, Trigger};
use crate::words::quoted;

const DANGLING: Note = Note {
    code: WarningCode::DanglingFlow,
    message: "Sequence flows that do not join two elements of this process were left out: {}. Attach both their ends.",
};
const LOOSE_BOUNDARY: Note = Note {
    code: WarningCode::UnconnectedElement,
    message: "These boundary events are attached to no task or subprocess: {}. Attach them.",
};
const MESSAGES: Note = Note {
    code: WarningCode::MessageFlow,
    message: "Messages to and from other pools were taken to come and go whenever the process needs them: {}.",
};
const COMPENSATION: Note =
    simplified("Compensation that the process never throws, or that joins no event to a handler, was left out: {}.");
const REPEATS: Note = simplified("An activity that loops or has several instances is done once: {}.");
const CALL: Note = simplified("A call activity is one step, and the process that it calls is not entered: {}.");
const COMPLEX: Note = simplified("A complex gateway was read as an inclusive one: {}.");
const AD_HOC: Note = simplified("Each activity of an ad hoc subprocess is done once: {}.");

const fn simplified(message: &'static str) -> Note {
    Note { code: WarningCode::SimplifiedElement, message }
}

/// A sequence flow, with the positions of its ends among the process's nodes.
struct Attached<'a> {
    flow: &'a SequenceFlow,
    from: usize,
    to: usize,
}

/// Each list has an entry for each flow node, in the order of the file.
struct Nodes<'a> {
    all: &'a [FlowNode],
    events: Vec<Event<'a>>,
    positions: HashMap<&'a str, usize>,
    is_entered: Vec<bool>,
    is_left: Vec<bool>,
    has_members: Vec<bool>,
    /// Whether any of them throws compensation, as the end that cancels a transaction does too.
    compensates: bool,
}

pub(super) fn diagram(
    process: &Process,
    document: &Document,
    messages: &Messages,
    builder: &mut ModelBuilder,
) -> Result<Diagram> {
    let mut nodes = Nodes::new(process, document, builder)?;
    let mut flows = nodes.attach(&process.flows, builder)?;
    flows.extend(process.associations.iter().filter_map(|association| nodes.attach_handler(association)));
    nodes.warn(messages, builder);

    let lanes = Lanes::new(&process.lanes, &document.shapes);
    let mut diagram = Diagram { is_run_by_engine: true, ..Diagram::default() };
    let mut ids: Vec<Option<ElementId>> = vec![None; nodes.all.len()];
    // A boundary event may be written before its host.
    let (boundaries, others): (Vec<_>, Vec<_>) = (0..ids.len()).partition(|&at| nodes.host(at).is_some());
    for position in others.into_iter().chain(boundaries) {
        builder.control.check()?;
        let node = &nodes.all[position];
        let parent = nodes.parent(position).map(|parent| ids[parent]);
        let host = nodes.host(position).map(|host| ids[host]);
        // What is in or on something that was left out goes with it.
        if parent == Some(None) || host == Some(None) || nodes.is_compensation(position) {
            continue;
        }
        let (parent, host) = (parent.flatten(), host.flatten());
        let is_in_handler = parent.is_some_and(|parent| diagram.elements[parent].kind == Kind::EventSubprocess);
        let inherited = || diagram.elements[host.or(parent)?].lane.clone();
        let lane = lanes.listing(&node.id).or_else(inherited).or_else(|| lanes.drawn_around(&node.id));
        let kind = nodes.kind(position, host, is_in_handler);
        let (event, name) = (&nodes.events[position], nodes.events[position].name());
        let signal = event
            .signal()
            .filter(|_| matches!(node.tag, Tag::Catch) || host.is_some() || is_in_handler && node.tag == Tag::Start);
        let (sends, awaits) = messages.words(&node.id, event.message());
        let element = Element::new(node.id.clone(), kind, node.at);
        ids[position] = Some(diagram.elements.push(Element { name, parent, lane, signal, sends, awaits, ..element }));
    }

    for Attached { flow, from, to } in flows {
        let is_default = nodes.all[from].default.as_ref() == Some(&flow.id);
        let (Some(from), Some(to)) = (ids[from], ids[to]) else { continue };
        let (name, condition) = (flow.name.clone(), flow.condition.clone());
        diagram.flows.push(Flow { name, condition, is_default, ..Flow::new(flow.id.clone(), from, to, flow.at) });
    }
    add_jumps(&nodes, &ids, &mut diagram);
    super::code::add(&mut diagram, ids.iter().zip(nodes.all).filter_map(|(id, node)| Some(((*id)?, node))));
    // The order of the file changes with every edit, and the order of the branches must not.
    let Diagram { elements, flows, .. } = &mut diagram;
    flows.sort_by(|one, other| (&elements[one.to].name, &one.id).cmp(&(&elements[other.to].name, &other.id)));
    Ok(diagram)
}

/// Adds the flows that are not drawn: from a link event to its other half, and to what may start the process itself.
fn add_jumps(nodes: &Nodes, ids: &[Option<ElementId>], diagram: &mut Diagram) {
    let kept =
        || nodes.all.iter().zip(&nodes.events).zip(ids).filter_map(|((node, event), id)| Some((node, event, (*id)?)));
    let is_catch = |node: &FlowNode| matches!(node.tag, Tag::Catch | Tag::Start);
    let mut targets = HashMap::new();
    for (node, event, id) in kept().filter(|(node, ..)| is_catch(node)) {
        for name in event.link_names() {
            targets.entry((node.parent, name)).or_insert(id);
        }
    }
    for (node, event, id) in kept() {
        let target = event.link_names().find_map(|name| targets.get(&(node.parent, name)));
        let (from, to) = match target {
            Some(&target) if !is_catch(node) => (id, target),
            _ if node.instantiates && node.parent.is_none() && !nodes.is_entered[nodes.positions[&*node.id]] => {
                (diagram.elements.push(Element::new(format!("{}/start", node.id), Kind::Start, node.at)), id)
            }
            _ => continue,
        };
        diagram.flows.push(Flow { is_drawn: false, ..Flow::new(node.id.clone(), from, to, node.at) });
    }
}

impl<'a> Nodes<'a> {
    fn new(process: &'a Process, document: &'a Document, builder: &mut ModelBuilder) -> Result<Self> {
        let none = vec![false; process.nodes.len()];
        let mut nodes = Self {
            all: &process.nodes,
            events: process.nodes.iter().map(|node| Event::new(node, document)).collect(),
            positions: HashMap::new(),
            is_entered: none.clone(),
            is_left: none.clone(),
            has_members: none,
            compensates: false,
        };
        for (position, node) in process.nodes.iter().enumerate() {
            builder.spend(nodes.events[position].text_size())?;
            if nodes.positions.insert(&node.id, position).is_some() {
                let detail = format!("Two elements have the id {}. Give each its own.", quoted(&node.id));
                return Err(builder.syntax(node.at, detail));
            }
            let throws = |trigger| matches!(node.tag, Tag::Throw | Tag::End) && nodes.events[position].is(trigger);
            nodes.compensates |= throws(Trigger::Compensation) || throws(Trigger::Cancel);
            if let Some(parent) = node.parent {
                nodes.has_members[parent] = true;
            }
        }
        Ok(nodes)
    }

    /// The activity that a boundary event is on.
    fn host(&self, position: usize) -> Option<usize> {
        let node = &self.all[position];
        let host = *self.positions.get(node.host.as_deref().filter(|_| node.tag == Tag::Boundary)?)?;
        self.all[host].tag.is_activity().then_some(host)
    }

    /// A boundary event is beside its host, wherever the file has it.
    fn parent(&self, position: usize) -> Option<usize> {
        self.all[self.host(position).unwrap_or(position)].parent
    }

    fn attach(&mut self, flows: &'a [SequenceFlow], builder: &mut ModelBuilder) -> Result<Vec<Attached<'a>>> {
        // Where a flow does not name an end, the end may still name the flow.
        let (mut sources, mut targets) = (HashMap::new(), HashMap::new());
        for (position, node) in self.all.iter().enumerate() {
            sources.extend(node.outgoing.iter().map(|flow| (flow, position)));
            targets.extend(node.incoming.iter().map(|flow| (flow, position)));
        }
        let mut attached = Vec::new();
        for flow in flows {
            let end = |id: &Option<String>, listed: &HashMap<&String, usize>| match id {
                Some(id) => self.positions.get(id.as_str()).copied(),
                None => listed.get(&flow.id).copied(),
            };
            let (from, to) = match (end(&flow.source, &sources), end(&flow.target, &targets)) {
                (Some(from), Some(to)) => (from, to),
                (from, to) => {
                    builder.note(DANGLING.at(flow.at), || match (from, to) {
                        (Some(from), _) => format!("one from {}", quoted(self.name(from))),
                        (_, Some(to)) => format!("one to {}", quoted(self.name(to))),
                        _ => quoted(flow.name.as_ref().unwrap_or(&flow.id)),
                    });
                    continue;
                }
            };
            if self.parent(from) != self.parent(to) {
                let detail = format!(
                    "The flow from {} to {} crosses the edge of a subprocess, which BPMN does not allow. Attach it to \
                     the subprocess itself.",
                    quoted(self.name(from)),
                    quoted(self.name(to)),
                );
                return Err(builder.syntax(flow.at, detail));
            }
            (self.is_left[from], self.is_entered[to]) = (true, true);
            attached.push(Attached { flow, from, to });
        }
        Ok(attached)
    }

    /// An association between a compensation event and its handler is a flow. Some modellers draw it backwards.
    fn attach_handler(&mut self, flow: &'a SequenceFlow) -> Option<Attached<'a>> {
        let [one, other] = [&flow.source, &flow.target].map(|id| self.positions.get(id.as_deref()?).copied());
        let is_event =
            |at: usize| self.compensates && self.host(at).is_some() && self.events[at].is(Trigger::Compensation);
        let (from, to) = [(one?, other?), (other?, one?)].into_iter().find(|&(from, _)| is_event(from))?;
        (self.all[to].tag.is_activity() && self.parent(from) == self.parent(to)).then(|| {
            (self.is_left[from], self.is_entered[to]) = (true, true);
            Attached { flow, from, to }
        })
    }

    fn name(&self, position: usize) -> &str {
        let node = &self.all[position];
        node.name.as_ref().unwrap_or(&node.id)
    }

    /// Whether it is a part of compensation that no flow reaches. In an event subprocess that is everything.
    fn is_compensation(&self, position: usize) -> bool {
        let node = &self.all[position];
        let catches = |at: usize| self.events[at].is(Trigger::Compensation);
        match node.tag {
            Tag::Boundary => catches(position) && !self.is_left[position],
            _ if node.is_triggered_by_event && self.compensates && node.parent.is_some() => false,
            _ if node.is_triggered_by_event => {
                let mut members =
                    (position + 1..self.all.len()).take_while(|&at| self.all[at].parent >= Some(position));
                members.any(|at| self.all[at].parent == Some(position) && self.all[at].tag == Tag::Start && catches(at))
            }
            _ => node.is_for_compensation && !self.is_entered[position],
        }
    }

    fn kind(&self, position: usize, host: Option<ElementId>, is_in_handler: bool) -> Kind {
        let (node, event) = (&self.all[position], &self.events[position]);
        match (node.tag, host) {
            (_, Some(host)) => Kind::Boundary { host, catch: event.catch(self.compensates) },
            _ if event.is(Trigger::Link) => Kind::Junction,
            (Tag::Start, _) if is_in_handler => Kind::EventStart(event.catch(self.compensates)),
            (Tag::Start, _) => Kind::Start,
            (Tag::End, _) => Kind::End(event.effect()),
            (Tag::Throw, _) => Kind::Throw(event.effect()),
            (Tag::Subprocess, _) if node.is_triggered_by_event && !self.is_entered[position] => Kind::EventSubprocess,
            (Tag::Subprocess | Tag::AdHoc, _) if self.has_members[position] => Kind::Subprocess,
            (Tag::Task | Tag::Call | Tag::Catch | Tag::Boundary | Tag::Subprocess | Tag::AdHoc, _) => Kind::Task,
            (Tag::Exclusive, _) => Kind::Exclusive,
            (Tag::EventBased, _) => Kind::EventBased,
            (Tag::Parallel, _) => Kind::Parallel,
            (Tag::Inclusive | Tag::Complex, _) => Kind::Inclusive,
        }
    }

    /// Names what is read more simply than BPMN means it.
    fn warn(&self, messages: &Messages, builder: &mut ModelBuilder) {
        for (position, node) in self.all.iter().enumerate() {
            let notes = [
                (MESSAGES, messages.concern(&node.id)),
                (LOOSE_BOUNDARY, node.tag == Tag::Boundary && self.host(position).is_none()),
                (COMPENSATION, self.is_compensation(position)),
                (REPEATS, node.repeats),
                (CALL, node.tag == Tag::Call),
                (COMPLEX, node.tag == Tag::Complex),
                (AD_HOC, node.tag == Tag::AdHoc && self.has_members[position]),
            ];
            for (note, _) in notes.into_iter().filter(|(_, applies)| *applies) {
                builder.note(note.at(node.at), || {
                    quoted(&self.events[position].name().unwrap_or_else(|| node.id.clone()))
                });
            }
        }
    }
}
