//! What a BPMN file says, with its references not yet followed.

use std::collections::HashMap;
use std::rc::Rc;

use super::lanes::Lane;
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::net::Trigger;
use crate::import::xml::{Element, Item, Xml};
use crate::model::geometry::{Point, Rect};

#[derive(Default)]
pub(super) struct Document {
    pub processes: Vec<Process>,
    pub pools: Vec<Pool>,
    pub message_flows: Vec<MessageFlow>,
    /// Errors, escalations, messages and signals, by id.
    pub subjects: HashMap<String, Subject>,
    /// The event definitions that events share, by id.
    pub definitions: HashMap<String, Definition>,
    pub shapes: HashMap<String, Rect>,
    /// What the file holds instead of a process.
    pub other_model: Option<&'static str>,
}

#[derive(Default)]
pub(super) struct Process {
    pub id: Option<String>,
    pub name: Option<String>,
    pub at: usize,
    /// A subprocess comes before what it holds.
    pub nodes: Vec<FlowNode>,
    pub flows: Vec<SequenceFlow>,
    /// They lead from a compensation event to its handler, among other things.
    pub associations: Vec<SequenceFlow>,
    /// A lane comes before those inside it.
    pub lanes: Vec<Lane>,
}

pub(super) struct Pool {
    pub id: Option<String>,
    pub name: Option<String>,
    pub process: Option<String>,
}

/// Each end is an element or a pool.
pub(super) struct MessageFlow {
    pub name: Option<String>,
    pub message: Option<String>,
    pub ends: [Option<String>; 2],
}

pub(super) struct Subject {
    pub name: Option<String>,
    pub code: Option<Rc<str>>,
}

impl Subject {
    /// Modellers make up names such as `Error_350kegv` from its `kind`, which say nothing.
    pub fn own_name(&self, kind: &str) -> Option<&str> {
        self.name.as_deref().filter(|name| !name.strip_prefix(kind).is_some_and(|rest| rest.starts_with('_')))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tag {
    Start,
    End,
    Catch,
    Throw,
    Boundary,
    Task,
    Call,
    Subprocess,
    AdHoc,
    Exclusive,
    EventBased,
    Parallel,
    Inclusive,
    Complex,
}

impl Tag {
    pub fn is_activity(self) -> bool {
        matches!(self, Self::Task | Self::Call | Self::Subprocess | Self::AdHoc)
    }
}

pub(super) struct FlowNode {
    pub id: String,
    pub name: Option<String>,
    pub tag: Tag,
    pub at: usize,
    /// The position of the subprocess that holds it.
    pub parent: Option<usize>,
    pub default: Option<String>,
    pub host: Option<String>,
    /// For a task: the id of the message that it sends or receives.
    pub message: Option<String>,
    pub interrupts: bool,
    pub is_triggered_by_event: bool,
    pub is_for_compensation: bool,
    pub instantiates: bool,
    pub repeats: bool,
    pub script: Option<String>,
    /// The variable that gets the value of its script, or the result of its work.
    pub result: Option<String>,
    /// What an engine's own attributes and elements say of it, such as its form's fields. It may set any variable there.
    pub settings: Vec<String>,
    pub definitions: Vec<Definition>,
    pub shared_definitions: Vec<String>,
    pub incoming: Vec<String>,
    pub outgoing: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Definition {
    pub trigger: Trigger,
    pub title: &'static str,
    /// The id of its [`Subject`], or of the activity to compensate.
    pub subject: Option<String>,
    /// A link's name, a timer's time, a condition, or an error code given in place.
    pub text: Option<String>,
}

pub(super) struct SequenceFlow {
    pub id: String,
    pub name: Option<String>,
    pub source: Option<String>,
    pub target: Option<String>,
    pub condition: Option<String>,
    pub at: usize,
}

struct Parser<'a, 'b> {
    xml: Xml<'a>,
    builder: &'b ModelBuilder<'a>,
    document: Document,
}

pub(super) fn parse(builder: &ModelBuilder) -> Result<Document> {
    let mut parser = Parser { xml: Xml::new(builder.text), builder, document: Document::default() };
    match parser.xml.child(builder)? {
        Some(root) if root.name() == "definitions" => parser.definitions()?,
        root => {
            let detail = "A BPMN 2.0 file has <definitions> at its root. Save the diagram as BPMN 2.0 XML.";
            return Err(builder.syntax(root.map_or(0, |root| root.at), detail));
        }
    }
    Ok(parser.document)
}

impl<'a> Parser<'a, '_> {
    fn child(&mut self) -> Result<Option<Element<'a>>> {
        self.xml.child(self.builder)
    }

    fn skip(&mut self) -> Result<()> {
        self.xml.skip(self.builder)
    }

    fn attribute(&self, element: &Element, name: &str) -> Result<Option<String>> {
        Ok(element.attribute(name, self.builder)?.as_deref().and_then(one_line))
    }

    /// The id that an attribute refers to. It may be written with a namespace prefix, which no id can have.
    fn reference(&self, element: &Element, name: &str) -> Result<Option<String>> {
        Ok(self.attribute(element, name)?.map(without_prefix))
    }

    fn flag(&self, element: &Element, name: &str) -> Result<Option<bool>> {
        Ok(self.attribute(element, name)?.map(|value| value == "1" || value.eq_ignore_ascii_case("true")))
    }

    /// The text of the open element, without that of its documentation or extensions.
    fn text(&mut self) -> Result<Option<String>> {
        Ok(one_line(&self.xml.own_text(self.builder)?))
    }

    fn definitions(&mut self) -> Result<()> {
        while let Some(element) = self.child()? {
            let id = self.reference(&element, "id")?;
            match element.name() {
                "process" => self.process(&element)?,
                "collaboration" => self.collaboration()?,
                "BPMNDiagram" => self.shapes()?,
                "error" | "escalation" | "message" | "signal" => {
                    let code = self.attribute(&element, &format!("{}Code", element.name()))?.map(Rc::from);
                    let subject = Subject { name: self.attribute(&element, "name")?, code };
                    self.document.subjects.extend(id.map(|id| (id, subject)));
                    self.skip()?;
                }
                name => {
                    self.document.other_model = self.document.other_model.or(other_model(name));
                    let definition = self.definition(&element)?;
                    self.document.definitions.extend(id.zip(definition));
                }
            }
        }
        Ok(())
    }

    fn collaboration(&mut self) -> Result<()> {
        while let Some(element) = self.child()? {
            let name = self.attribute(&element, "name")?;
            if element.name() == "participant" {
                let (id, process) = (self.reference(&element, "id")?, self.reference(&element, "processRef")?);
                self.document.pools.push(Pool { id, name, process });
            } else if element.name() == "messageFlow" {
                let ends = [self.reference(&element, "sourceRef")?, self.reference(&element, "targetRef")?];
                let message = self.reference(&element, "messageRef")?;
                self.document.message_flows.push(MessageFlow { name, message, ends });
            }
            self.skip()?;
        }
        Ok(())
    }

    fn shapes(&mut self) -> Result<()> {
        // For each open element: what it is the shape of.
        let mut open: Vec<Option<String>> = vec![None];
        while !open.is_empty() {
            let Some(element) = self.child()? else {
                open.pop();
                continue;
            };
            if let ("Bounds", Some(Some(id))) = (element.name(), open.last()) {
                self.document.shapes.entry(id.clone()).or_insert(bounds(&element, self.builder)?);
            }
            open.push(if element.name() == "BPMNShape" { self.reference(&element, "bpmnElement")? } else { None });
        }
        Ok(())
    }

    fn process(&mut self, element: &Element) -> Result<()> {
        let (id, name) = (self.reference(element, "id")?, self.attribute(element, "name")?);
        let mut process = Process { id, name, at: element.at, ..Process::default() };
        // The flow nodes whose elements are open, innermost last.
        let mut open: Vec<usize> = Vec::new();
        loop {
            let Some(element) = self.child()? else {
                if open.pop().is_some() {
                    continue;
                }
                self.document.processes.push(process);
                return Ok(());
            };
            let parent = open.last().copied();
            let holds_flow =
                parent.is_none_or(|parent| matches!(process.nodes[parent].tag, Tag::Subprocess | Tag::AdHoc));
            match (element.name(), tag(element.name()), parent) {
                (_, Some(tag), _) if holds_flow => {
                    self.builder.room("elements", process.nodes.len() + 1, self.builder.limits.max_nodes)?;
                    self.builder.nest("Subprocesses", open.len(), element.at)?;
                    open.push(process.nodes.len());
                    process.nodes.push(self.flow_node(&element, tag, parent)?);
                }
                ("sequenceFlow", ..) => {
                    self.builder.room_for_edges(process.flows.len() + 1)?;
                    process.flows.push(self.sequence_flow(&element)?);
                }
                ("association", ..) => process.associations.push(self.sequence_flow(&element)?),
                ("laneSet", ..) => self.lanes(&mut process.lanes)?,
                (_, _, Some(parent)) => self.part(&element, &mut process.nodes[parent])?,
                _ => self.skip()?,
            }
        }
    }

    fn flow_node(&self, element: &Element, mut tag: Tag, parent: Option<usize>) -> Result<FlowNode> {
        if self.attribute(element, "eventGatewayType")?.as_deref() == Some("Parallel") {
            tag = Tag::Parallel;
        }
        let interrupts = if tag == Tag::Boundary { "cancelActivity" } else { "isInterrupting" };
        let of_engine = |names: &[&str]| -> Result<Option<String>> {
            let names = ["camunda", "flowable", "activiti"]
                .iter()
                .flat_map(|prefix| names.iter().map(move |name| format!("{prefix}:{name}")));
            names.filter_map(|name| self.attribute(element, &name).transpose()).next().transpose()
        };
        let is_task = tag == Tag::Task && element.name() != "task";
        Ok(FlowNode {
            script: None,
            result: if is_task { of_engine(&["resultVariable", "resultVariableName"])? } else { None },
            settings: Vec::from_iter(if is_task { of_engine(&["expression"])? } else { None }),
            id: without_prefix(element.required("id", self.builder)?.trim().to_owned()),
            name: self.attribute(element, "name")?,
            tag,
            at: element.at,
            parent,
            default: self.reference(element, "default")?,
            host: self.reference(element, "attachedToRef")?,
            message: self.reference(element, "messageRef")?,
            interrupts: self.flag(element, interrupts)? != Some(false),
            is_triggered_by_event: self.flag(element, "triggeredByEvent")? == Some(true),
            is_for_compensation: self.flag(element, "isForCompensation")? == Some(true),
            instantiates: self.flag(element, "instantiate")? == Some(true),
            repeats: false,
            definitions: Vec::new(),
            shared_definitions: Vec::new(),
            incoming: Vec::new(),
            outgoing: Vec::new(),
        })
    }

    /// Reads a child of a flow node's element.
    fn part(&mut self, element: &Element, node: &mut FlowNode) -> Result<()> {
        match element.name() {
            "incoming" => node.incoming.extend(self.text()?.map(without_prefix)),
            "outgoing" => node.outgoing.extend(self.text()?.map(without_prefix)),
            "eventDefinitionRef" => node.shared_definitions.extend(self.text()?.map(without_prefix)),
            "script" => node.script = Some(self.xml.text(self.builder)?),
            "extensionElements" | "ioSpecification" => self.settings(node)?,
            name => {
                node.repeats |= name.ends_with("LoopCharacteristics");
                node.definitions.extend(self.definition(element)?);
            }
        }
        Ok(())
    }

    /// Reads the names and the scripts in the open element, at any depth.
    fn settings(&mut self, node: &mut FlowNode) -> Result<()> {
        let (builder, mut is_script) = (self.builder, false);
        self.xml.descend(builder, |item| {
            match item {
                // Zeebe keeps a script task's expression here.
                Item::Open(own) if own.name() == "script" && own.attribute("expression", builder)?.is_some() => {
                    (node.script, node.result) =
                        (own.attribute("expression", builder)?, own.attribute("resultVariable", builder)?);
                }
                Item::Open(own) if own.name().starts_with("in") || own.name() == "dataInput" => is_script = false,
                Item::Open(own) => {
                    is_script = ["script", "Script", "resultVariable"].iter().any(|end| own.name().ends_with(end));
                    for name in ["id", "name", "target", "variable", "resultVariable", "expression"] {
                        node.settings.extend(own.attribute(name, builder)?);
                    }
                }
                Item::Text(text) if is_script => node.settings.push(text.into_owned()),
                _ => {}
            }
            Ok(())
        })
    }

    /// Closes the element, and gives it if it is an event definition.
    fn definition(&mut self, element: &Element) -> Result<Option<Definition>> {
        let kind = element.name().strip_suffix("EventDefinition").unwrap_or_default();
        let known = TRIGGERS.into_iter().find(|&(_, word, _)| word == kind);
        let Some((trigger, _, title)) = known else { return self.skip().map(|()| None) };
        let target = if trigger == Trigger::Compensation { "activity" } else { kind };
        let subject = self.reference(element, &format!("{target}Ref"))?;
        let mut text = self.attribute(element, if trigger == Trigger::Link { "name" } else { "errorCode" })?;
        while let Some(child) = self.child()? {
            match child.name() {
                "timeDate" | "timeDuration" | "timeCycle" | "condition" => text = self.text()?,
                _ => self.skip()?,
            }
        }
        Ok(Some(Definition { trigger, title, subject, text }))
    }

    fn sequence_flow(&mut self, element: &Element) -> Result<SequenceFlow> {
        let (source, target) = (self.reference(element, "sourceRef")?, self.reference(element, "targetRef")?);
        let by_ends = || [&source, &target].map(|end| end.as_deref().unwrap_or_default()).join(">");
        let id = self.reference(element, "id")?.unwrap_or_else(by_ends);
        let mut condition = None;
        while let Some(child) = self.child()? {
            match child.name() {
                // An empty one still draws the diamond that makes a flow conditional.
                "conditionExpression" => condition = Some(self.text()?.unwrap_or_default()),
                _ => self.skip()?,
            }
        }
        Ok(SequenceFlow { id, name: self.attribute(element, "name")?, source, target, condition, at: element.at })
    }

    fn lanes(&mut self, lanes: &mut Vec<Lane>) -> Result<()> {
        // For each open element: the lane that it is, if it is one.
        let mut open: Vec<Option<usize>> = vec![None];
        while let Some(&lane) = open.last() {
            let Some(element) = self.child()? else {
                open.pop();
                continue;
            };
            match (element.name(), lane) {
                ("lane", _) => {
                    open.push(Some(lanes.len()));
                    let name = self.attribute(&element, "name")?.map(Rc::from);
                    lanes.push(Lane { id: self.reference(&element, "id")?, name, members: Vec::new() });
                }
                ("childLaneSet", _) => open.push(None),
                ("flowNodeRef", Some(lane)) => lanes[lane].members.extend(self.text()?.map(without_prefix)),
                _ => self.skip()?,
            }
        }
        Ok(())
    }
}

/// The place that a `<Bounds>` or a `<waypoint>` gives. A number that is not there is 0.
pub(super) fn bounds(element: &Element, builder: &ModelBuilder) -> Result<Rect> {
    let mut numbers = [0.0; 4];
    for (number, name) in numbers.iter_mut().zip(["x", "y", "width", "height"]) {
        *number = element.attribute(name, builder)?.and_then(|text| text.trim().parse().ok()).unwrap_or_default();
    }
    let [x, y, width, height] = numbers;
    Ok(Rect { corner: Point { x, y }, size: Point::new(width, height) })
}

/// Modellers break a name where its box ends, so a line break is a space.
fn one_line(text: &str) -> Option<String> {
    Some(text.split_whitespace().collect::<Vec<_>>().join(" ")).filter(|line| !line.is_empty())
}

pub(super) fn without_prefix(id: String) -> String {
    id.split_once(':').map(|(_, own)| own.to_owned()).unwrap_or(id)
}

pub(super) fn tag(name: &str) -> Option<Tag> {
    Some(match name {
        "startEvent" => Tag::Start,
        "endEvent" => Tag::End,
        "intermediateCatchEvent" => Tag::Catch,
        "intermediateThrowEvent" | "implicitThrowEvent" => Tag::Throw,
        "boundaryEvent" => Tag::Boundary,
        "task" | "userTask" | "serviceTask" | "scriptTask" | "manualTask" => Tag::Task,
        "sendTask" | "receiveTask" | "businessRuleTask" => Tag::Task,
        "callActivity" => Tag::Call,
        "subProcess" | "transaction" => Tag::Subprocess,
        "adHocSubProcess" => Tag::AdHoc,
        "exclusiveGateway" => Tag::Exclusive,
        "eventBasedGateway" => Tag::EventBased,
        "parallelGateway" => Tag::Parallel,
        "inclusiveGateway" => Tag::Inclusive,
        "complexGateway" => Tag::Complex,
        _ => return None,
    })
}

/// Each trigger, with the word that its element's name begins with, and what an event without a name is called.
const TRIGGERS: [(Trigger, &str, &str); 10] = [
    (Trigger::Cancel, "cancel", "Cancel"),
    (Trigger::Compensation, "compensate", "Compensation"),
    (Trigger::Condition, "conditional", "Condition"),
    (Trigger::Error, "error", "Error"),
    (Trigger::Escalation, "escalation", "Escalation"),
    (Trigger::Link, "link", "Link"),
    (Trigger::Message, "message", "Message"),
    (Trigger::Signal, "signal", "Signal"),
    (Trigger::Terminate, "terminate", "Terminate"),
    (Trigger::Timer, "timer", "Timer"),
];

/// Other languages have `definitions` at their root too.
fn other_model(element: &str) -> Option<&'static str> {
    Some(match element {
        "choreography" => "a BPMN choreography, which has no process",
        "decision" => "a DMN decision model",
        "case" => "a CMMN case model",
        "portType" => "WSDL",
        _ => return None,
    })
}
