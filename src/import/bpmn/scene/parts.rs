//! The elements of a BPMN file as far as they show in its diagrams, and those diagrams.
//!
//! This is a second pass over the file, which only a picture needs.

use std::collections::HashMap;

use crate::error::Result;
use crate::import::bpmn::document::{bounds, without_prefix};
use crate::import::builder::ModelBuilder;
use crate::import::xml::{Element, Xml};
use crate::model::geometry::{Point, Rect};
use crate::model::scene::Fill;

/// Each element holds a copy of its parent's id, so both their number and that id's bytes need a limit.
const MOST_ELEMENTS: usize = 100_000;
const LONGEST_ID: usize = 500;

/// An element that has an id.
#[derive(Default)]
pub(super) struct Part {
    pub tag: String,
    /// With its line breaks.
    pub name: Option<String>,
    /// The id of the element around it.
    pub parent: Option<String>,
    /// The tags of the children that give it a mark, such as `timerEventDefinition`.
    pub marks: Vec<String>,
    /// Whether it is an event that does not interrupt, or an event subprocess.
    pub is_dashed: bool,
    pub is_for_compensation: bool,
    pub default: Option<String>,
    pub ends: [Option<String>; 2],
    /// For a group: the id of the element that has its name.
    pub category: Option<String>,
}

/// A `<BPMNShape>`, or a `<BPMNEdge>`.
pub(super) struct Placed {
    pub id: String,
    pub is_shape: bool,
    pub bounds: Rect,
    pub points: Vec<Point>,
    pub label: Option<Rect>,
    pub fill: Fill,
    pub is_expanded: bool,
    pub is_horizontal: Option<bool>,
    pub is_marker_visible: bool,
}

/// One diagram.
#[derive(Default)]
pub(super) struct Plane {
    /// The id of the process, the subprocess or the collaboration that it shows.
    pub subject: Option<String>,
    pub placed: Vec<Placed>,
}

#[derive(Default)]
pub(super) struct Parts {
    pub by_id: HashMap<String, Part>,
    pub planes: Vec<Plane>,
}

pub(super) fn parse(builder: &ModelBuilder) -> Result<Parts> {
    let (mut xml, mut parts) = (Xml::new(builder.text), Parts::default());
    // For each open element: its id.
    let mut open: Vec<Option<String>> = Vec::new();
    loop {
        let Some(element) = xml.child(builder)? else {
            if open.pop().is_some() {
                continue;
            }
            return Ok(parts);
        };
        let reference = |name| -> Result<_> {
            Ok(element.attribute(name, builder)?.map(|id| without_prefix(id.trim().to_owned())))
        };
        let parent = open.last().cloned().flatten();
        let outer = parent.as_ref().and_then(|id| parts.by_id.get_mut(id));
        match (element.name(), outer) {
            ("BPMNPlane", _) => {
                parts.planes.push(Plane { subject: reference("bpmnElement")?, placed: Vec::new() });
                open.push(None);
            }
            ("BPMNShape" | "BPMNEdge", _) => {
                let placed = placed(&mut xml, &element, reference("bpmnElement")?.unwrap_or_default(), builder)?;
                if let Some(plane) = parts.planes.last_mut() {
                    plane.placed.push(placed);
                }
            }
            ("text", Some(annotation)) => annotation.name = Some(xml.text(builder)?),
            ("eventDefinitionRef", Some(event)) => event.marks.push(without_prefix(xml.text(builder)?.trim().into())),
            ("extensionElements", _) => xml.skip(builder)?,
            (tag, outer) => {
                let is_mark = ["EventDefinition", "Characteristics", "Expression"].iter().any(|end| tag.ends_with(end));
                if let Some(outer) = outer.filter(|_| is_mark) {
                    let is_sequential = flag(&element, "isSequential", builder)? == Some(true);
                    outer.marks.push(if is_sequential { "sequential" } else { tag }.to_owned());
                }
                let is = |name, value| flag(&element, name, builder).map(|flag| flag == Some(value));
                let id = reference("id")?.filter(|id| id.len() <= LONGEST_ID);
                builder.room("elements", parts.by_id.len(), MOST_ELEMENTS)?;
                if let Some(id) = &id {
                    let part = Part {
                        tag: tag.to_owned(),
                        name: element.attribute(if tag == "categoryValue" { "value" } else { "name" }, builder)?,
                        parent,
                        marks: Vec::new(),
                        is_dashed: is("cancelActivity", false)?
                            || is("isInterrupting", false)?
                            || is("triggeredByEvent", true)?,
                        is_for_compensation: is("isForCompensation", true)?,
                        default: reference("default")?,
                        ends: [reference("sourceRef")?, reference("targetRef")?],
                        category: reference("categoryValueRef")?,
                    };
                    parts.by_id.entry(id.clone()).or_insert(part);
                }
                open.push(id);
            }
        }
    }
}

fn flag(element: &Element, name: &str, builder: &ModelBuilder) -> Result<Option<bool>> {
    Ok(element.attribute(name, builder)?.map(|value| value == "1" || value.eq_ignore_ascii_case("true")))
}

/// Reads the rest of a shape or an edge.
fn placed(xml: &mut Xml, element: &Element, id: String, builder: &ModelBuilder) -> Result<Placed> {
    let colour = element.attribute("color:background-color", builder)?.or(element.attribute("bioc:fill", builder)?);
    let mut placed = Placed {
        id,
        is_shape: element.name() == "BPMNShape",
        bounds: Rect::default(),
        points: Vec::new(),
        label: None,
        fill: Fill::of(colour.as_deref()),
        is_expanded: flag(element, "isExpanded", builder)? == Some(true),
        is_horizontal: flag(element, "isHorizontal", builder)?,
        is_marker_visible: flag(element, "isMarkerVisible", builder)? == Some(true),
    };
    while let Some(child) = xml.child(builder)? {
        match child.name() {
            "Bounds" => placed.bounds = bounds(&child, builder)?,
            "waypoint" => placed.points.push(bounds(&child, builder)?.corner),
            "BPMNLabel" => {
                while let Some(inner) = xml.child_named("Bounds", builder)? {
                    placed.label = Some(bounds(&inner, builder)?);
                    xml.skip(builder)?;
                }
                continue;
            }
            _ => {}
        }
        xml.skip(builder)?;
    }
    Ok(placed)
}
