//! One node or edge: its label, its scripts and its details.

use std::collections::HashMap;

use super::attributes::{Attribute, Attributes};
use super::compilers::{self, Author};
use super::labels::{self, Names};
use super::marks::is_invisible;
use super::parser::{self, File, FileNode};
use crate::api::{Details, EdgeData, WarningCode};
use crate::error::Result;
use crate::graph::{Id, NodeId};
use crate::import::builder::{Heads, ModelBuilder, Note};

const PRIORITY: Note = Note {
    code: WarningCode::IgnoredField,
    message: "A `priority` that is no whole number from 1 to 1,000,000 was left out: {}.",
};

/// A label of up to this many bytes, about a line, is read again as quickly as it is remembered.
const LONG_LABEL: usize = 80;

pub(super) struct Elements<'r, 'a> {
    pub file: &'r File<'a>,
    pub author: Author,
    pub names: Names<'r>,
    /// The branches of LLVM's blocks: a node and a port give the outcome that leaves there.
    pub ports: HashMap<(FileNode, String), String>,
    /// The edge label that was read last, and the byte where it is written. A default is the label of many edges in a row.
    pub last_label: Option<(usize, Option<String>)>,
    /// The nodes whose label holds more than their name, with that name.
    pub described: Vec<(NodeId, String)>,
}

impl Elements<'_, '_> {
    pub fn add_node(&mut self, node: FileNode, builder: &mut ModelBuilder) -> Result<NodeId> {
        let parser::Node { name, attributes, .. } = &self.file.nodes[node];
        if attributes.is_empty() {
            return builder.node_id(name);
        }
        let shape = attributes.choice(Attribute::Shape, builder)?;
        let names = Names { node: name, ..self.names };
        let (mut label, mut own_name) = (None, None);
        if let Some(word) = attributes.get(Attribute::Label, builder)?.filter(|word| word.text != "\\N") {
            let mut fields = labels::fields(builder, &word, shape.ends_with("record"), names)?;
            if self.author == Author::Llvm {
                let branches = fields.extract_if(.., |field| field.port.is_some());
                self.ports.extend(branches.map(|field| ((node, field.port.unwrap_or_default()), field.text)));
                // LLVM wraps long instructions, and opens the next line with dots.
                fields.iter_mut().for_each(|field| field.text = field.text.replace("\n...", ""));
            }
            label = labels::joined(&fields);
            own_name = labels::name(&fields).filter(|own| self.author == Author::Other && label.as_ref() != Some(own));
        }
        let label = if label.is_some() { label } else { names.text(attributes, Attribute::XLabel, builder)? };
        let (action, details) = (script(attributes, Attribute::Action, builder)?, details(attributes, builder)?);
        let added = builder.node(name)?;
        (added.label, added.action, added.details) = (label, action, details.into());
        let added = builder.node_id(name)?;
        self.described.extend(own_name.map(|own| (added, own)));
        Ok(added)
    }

    /// Cuts each label down to its name, unless only the rest tells that node from another.
    pub fn shorten_labels(&mut self, builder: &mut ModelBuilder) {
        let mut uses: HashMap<&str, usize> = HashMap::new();
        self.described.iter().for_each(|(_, name)| *uses.entry(name).or_default() += 1);
        for (node, name) in self.described.iter().filter(|(_, name)| uses[&**name] == 1) {
            builder.model.nodes[node.index()].label = Some(name.clone());
        }
    }

    /// Adds the steps that `edge` stands for, between the nodes `ends`.
    pub fn add_edge(&mut self, edge: &parser::Edge, ends: [NodeId; 2], builder: &mut ModelBuilder) -> Result<()> {
        let attributes = &edge.attributes;
        let mut step = EdgeData::default();
        if attributes.is_empty() && edge.port.is_none() {
            return builder.link(ends, step);
        }
        let cost = attributes.get(Attribute::Cost, builder)?.zip(attributes.place(Attribute::Cost));
        step.cost = cost.map(|(cost, at)| builder.cost(&cost.text, at)).transpose()?;
        step.guard = script(attributes, Attribute::Guard, builder)?;
        step.action = script(attributes, Attribute::Action, builder)?;
        let expect = self.names.text(attributes, Attribute::Expect, builder)?;
        step.details = Details { expect, ..details(attributes, builder)? }.into();
        step.label = self.edge_label(edge, builder)?;
        let heads = heads(attributes, builder)?;
        let Some(alternatives) = step.label.as_deref().and_then(|label| builder.alternatives(label)) else {
            return builder.line(ends, step, heads, edge.at);
        };
        step.label = None;
        for label in alternatives {
            builder.line(ends, EdgeData { label: Some(label), ..step.clone() }, heads, edge.at)?;
        }
        Ok(())
    }

    pub fn edge_label(&mut self, edge: &parser::Edge, builder: &mut ModelBuilder) -> Result<Option<String>> {
        let branch = match self.author {
            Author::Gcc => compilers::gcc_branch(&edge.attributes.choice(Attribute::Color, builder)?),
            Author::Llvm => {
                edge.port.and_then(|port| self.ports.get(&(edge.from, port.to_owned()))).map(String::as_str)
            }
            Author::Other => None,
        };
        let mut parts: Vec<String> = branch.map(str::to_owned).into_iter().collect();
        let names =
            Names { tail: &self.file.nodes[edge.from].name, head: &self.file.nodes[edge.to].name, ..self.names };
        for attribute in [Attribute::TailLabel, Attribute::Label, Attribute::XLabel, Attribute::HeadLabel] {
            let Some(at) = edge.attributes.place(attribute) else { continue };
            if let Some((_, label)) = self.last_label.as_ref().filter(|(known, _)| *known == at) {
                builder.spend(labels::WEIGHT * label.as_ref().map_or(0, String::len))?;
                parts.extend(label.clone());
                continue;
            }
            let Some(word) = edge.attributes.get(attribute, builder)? else { continue };
            let label = labels::joined(&labels::fields(builder, &word, false, names)?);
            // Only the escapes for an edge's ends make a label differ from edge to edge.
            if word.text.len() > LONG_LABEL && !["\\T", "\\H", "\\E"].iter().any(|escape| word.text.contains(escape)) {
                self.last_label = Some((at, label.clone()));
            }
            parts.extend(label);
        }
        Ok(if parts.len() > 1 { Some(parts.join(" ")) } else { parts.pop() })
    }
}

pub(super) fn is_visible(edge: &parser::Edge, builder: &mut ModelBuilder) -> Result<bool> {
    if edge.attributes.is_empty() {
        return Ok(true);
    }
    let color = edge.attributes.choice(Attribute::Color, builder)?;
    Ok(!matches!(&*color, "transparent" | "invis" | "none") && !is_invisible(&edge.attributes, builder)?)
}

fn script(attributes: &Attributes, attribute: Attribute, builder: &mut ModelBuilder) -> Result<Option<String>> {
    Ok(attributes.get(attribute, builder)?.map(|word| word.text.into_owned()))
}

/// What nodes and edges have alike.
fn details(attributes: &Attributes, builder: &mut ModelBuilder) -> Result<Details> {
    let mut list = |attribute, separators: &[char]| {
        let word = attributes.get(attribute, builder)?.unwrap_or_default();
        let items = word.text.split(separators).map(str::trim).filter(|item| !item.is_empty());
        items.map(|item| builder.spend(size_of::<String>()).map(|()| item.to_owned())).collect::<Result<_>>()
    };
    let mut details = Details {
        // A tag may hold a space, and a variable cannot.
        tags: list(Attribute::Tags, &[',', ';', '\n'])?,
        defs: list(Attribute::Defs, &[',', ';', '\n', ' '])?,
        uses: list(Attribute::Uses, &[',', ';', '\n', ' '])?,
        ..Details::default()
    };
    if let Some(word) = attributes.get(Attribute::Priority, builder)? {
        details.priority =
            word.text.trim().parse().ok().filter(|value| (1..=Details::HIGHEST_PRIORITY).contains(value));
        if details.priority.is_none() {
            builder.note_name(PRIORITY.at(attributes.place(Attribute::Priority)), &word.text);
        }
    }
    Ok(details)
}

fn heads(attributes: &Attributes, builder: &mut ModelBuilder) -> Result<Heads> {
    let direction = attributes.choice(Attribute::Dir, builder)?;
    let head = attributes.choice(Attribute::ArrowHead, builder)?;
    let tail = attributes.choice(Attribute::ArrowTail, builder)?;
    // Beside an arrowhead, a dot or a diamond at the tail is an ornament.
    let is_ornament = ["dot", "diamond", "box", "tee"].iter().any(|shape| tail.ends_with(shape));
    let at_end = !matches!(&*direction, "back" | "none") && head != "none";
    let at_start = matches!(&*direction, "back" | "both") && tail != "none" && !(at_end && is_ornament);
    Ok(Heads::at(at_start, at_end))
}
