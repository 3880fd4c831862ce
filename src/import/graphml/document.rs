//! GraphML's elements, read into models whose labels are not yet taken apart.

use std::collections::HashMap;

use crate::api::{Cost, WarningCode};
use crate::error::{Error, Result};
use crate::import::builder::{Heads, ModelBuilder, Note};
use crate::import::markup;
use crate::import::text::label;
use crate::import::walker::{Chart, Label, Link, Vertex};
use crate::import::xml::{Element, Item, Xml};
use crate::words::quoted;

const UNREAD_DATA: Note = Note {
    code: WarningCode::IgnoredField,
    message: "Data was left out: {}. The keys that are read are label, name, cost, weight, guard and action.",
};
const ODD_WEIGHT: Note = Note {
    code: WarningCode::IgnoredField,
    message: "A weight is read as a cost, but these cannot be one and were left out: {}. Give each as a number of 0 \
              or more, to three decimals.",
};
const NO_DEFAULT: Note = Note {
    code: WarningCode::AssumedDirection,
    message: "The graph at {} has no `edgedefault`, and was read as directed.",
};

#[derive(Default)]
pub(super) struct Graph {
    pub chart: Chart,
    /// The byte of its first edge without a direction, and of its first hyperedge.
    pub undirected: Option<usize>,
    pub hyperedge: Option<usize>,
}

/// What a `<graph>` passes on to all that it holds.
#[derive(Clone, Copy)]
struct Scope<'s> {
    depth: usize,
    is_directed: bool,
    group: Option<&'s str>,
}

/// What the `<data>` of a node or an edge says.
#[derive(Clone, Default)]
struct Data {
    label: Label,
    /// The rank of the key that gave the label its name. The lowest wins.
    rank: Option<usize>,
    cost: Option<Cost>,
    heads: Heads,
}

/// The keys that give a label, the best first. A label that yEd draws outranks them all.
const LABEL_KEYS: [&str; 7] = ["label", "name", "text", "title", "event", "labele", "labelv"];

/// The keys that are about the drawing, whose loss needs no warning.
const LAYOUT_KEYS: [&str; 12] = ["x", "y", "z", "r", "g", "b", "size", "color", "width", "height", "shape", "id"];

pub(super) fn parse(builder: &mut ModelBuilder) -> Result<Vec<Graph>> {
    let (xml, keys, defaults) = (Xml::new(builder.text), HashMap::new(), Default::default());
    let mut parser = Parser { builder, xml, keys, defaults, nodes: 0, edges: 0 };
    if parser.xml.child(parser.builder)?.is_none_or(|root| root.name() != "graphml") {
        return Err(parser.builder.syntax(0, "GraphML opens with <graphml>. Send such a file, or leave out `format`."));
    }
    let mut graphs = Vec::new();
    while let Some(element) = parser.xml.child(parser.builder)? {
        match element.name() {
            "key" => parser.key(&element)?,
            "graph" => {
                parser.builder.room("graphs", graphs.len() + 1, parser.builder.limits.max_nodes)?;
                let name = element.attribute("id", parser.builder)?;
                let mut graph = Graph { chart: Chart { name, at: element.at, ..Chart::default() }, ..Graph::default() };
                parser.graph(&element, &mut graph, Scope { depth: 0, is_directed: true, group: None })?;
                graphs.push(graph);
            }
            _ => parser.xml.skip(parser.builder)?,
        }
    }
    match parser.xml.child(parser.builder)? {
        Some(extra) => {
            Err(builder.syntax(extra.at, "This element follows the end of <graphml>. Send one file at a time."))
        }
        None if graphs.is_empty() => Err(builder.place(Error::invalid("The file has no <graph>. Add one."), 0)),
        None => Ok(graphs),
    }
}

/// It recurses once for each level of groups, which [`ModelBuilder::nest`] bounds.
struct Parser<'p, 'a> {
    builder: &'p mut ModelBuilder<'a>,
    xml: Xml<'a>,
    /// The name of each key, by its id. Those of yEd's drawings have none.
    keys: HashMap<String, Option<String>>,
    /// Those of nodes, and those of edges.
    defaults: [Data; 2],
    nodes: usize,
    edges: usize,
}

impl Parser<'_, '_> {
    fn key(&mut self, key: &Element) -> Result<()> {
        let id = key.required("id", self.builder)?;
        let is_drawing = key.attribute("yfiles.type", self.builder)?.is_some();
        let name = key.attribute("attr.name", self.builder)?.unwrap_or_else(|| id.clone());
        let domain = key.attribute("for", self.builder)?.unwrap_or_else(|| "all".to_owned());
        // No key that is read has a long name, and each <data> looks at it.
        let name: Option<String> = (!is_drawing).then(|| name.chars().take(80).collect());
        self.keys.insert(id, name.clone());
        self.builder.room("keys", self.keys.len(), self.builder.limits.max_nodes)?;
        while let Some(child) = self.xml.child(self.builder)? {
            let content = self.content()?;
            if child.name() != "default" || content.text.trim().is_empty() {
                continue;
            }
            for (kind, defaults) in ["node", "edge"].into_iter().zip(&mut self.defaults) {
                if domain == kind || domain == "all" {
                    content.apply(self.builder, name.as_deref(), kind == "edge", defaults, child.at)?;
                }
            }
        }
        Ok(())
    }

    fn graph(&mut self, element: &Element, graph: &mut Graph, mut scope: Scope) -> Result<()> {
        self.builder.nest("Groups", scope.depth, element.at)?;
        match element.attribute("edgedefault", self.builder)? {
            Some(default) => scope.is_directed = !default.trim().eq_ignore_ascii_case("undirected"),
            None if scope.depth == 0 => self.builder.note_line(NO_DEFAULT, element.at),
            None => {}
        }
        while let Some(child) = self.xml.child(self.builder)? {
            match child.name() {
                "node" => {
                    self.nodes += 1;
                    self.builder.room("nodes", self.nodes, self.builder.limits.max_nodes)?;
                    let (id, position) = (child.required("id", self.builder)?, graph.chart.vertices.len());
                    self.builder.spend(scope.group.map_or(0, str::len))?;
                    let (group, label) = (scope.group.map(str::to_owned), Label::default());
                    graph.chart.vertices.push(Vertex { id: id.clone(), label, group, at: child.at });
                    let data = self.inside(false, graph, Scope { group: Some(&id), ..scope })?;
                    graph.chart.vertices[position].label = data.label;
                }
                "edge" => {
                    self.edges += 1;
                    self.builder.room_for_edges(self.edges)?;
                    let own = child.attribute("directed", self.builder)?;
                    if !own.map_or(scope.is_directed, |own| !matches!(&*own.trim().to_ascii_lowercase(), "false" | "0"))
                    {
                        graph.undirected.get_or_insert(child.at);
                    }
                    let (from, to) = (child.required("source", self.builder)?, child.required("target", self.builder)?);
                    let Data { label: mut own, cost, heads, .. } = self.inside(true, graph, scope)?;
                    // Neo4j and TinkerPop write an edge's label as an attribute.
                    own.name = own.name.or(child.attribute("label", self.builder)?.as_deref().and_then(label));
                    let (id, from, at) = (child.attribute("id", self.builder)?, Some(from), child.at);
                    graph.chart.links.push(Link { id, from, to, label: own, cost, heads, fires: Vec::new(), at });
                }
                name => {
                    graph.hyperedge = graph.hyperedge.or((name == "hyperedge").then_some(child.at));
                    self.xml.skip(self.builder)?;
                }
            }
        }
        Ok(())
    }

    /// Reads what a node or an edge holds: its data, and any graph in it.
    fn inside(&mut self, is_edge: bool, graph: &mut Graph, scope: Scope) -> Result<Data> {
        let mut data = Data { rank: None, ..self.defaults[usize::from(is_edge)].clone() };
        let Label { name, guard, actions, .. } = &data.label;
        self.builder.spend(name.iter().chain(guard).chain(actions).map(String::len).sum())?;
        while let Some(child) = self.xml.child(self.builder)? {
            match child.name() {
                "data" => {
                    let key = child.required("key", self.builder)?;
                    let content = self.content()?;
                    let name = self.keys.get(&key).map_or(Some(key.as_str()), Option::as_deref);
                    content.apply(self.builder, name, is_edge, &mut data, child.at)?;
                }
                "graph" => self.graph(&child, graph, Scope { depth: scope.depth + 1, ..scope })?,
                _ => self.xml.skip(self.builder)?,
            }
        }
        Ok(data)
    }

    /// Reads the rest of a `<data>` or a `<default>`.
    fn content(&mut self) -> Result<Content> {
        let (mut content, builder) = (Content::default(), &*self.builder);
        // For each open element, whether its text is a label. A group has a second drawing for when it is folded.
        let (mut open, mut group_drawings) = (Vec::new(), 0);
        self.xml.descend(builder, |item| {
            match item {
                Item::Open(element) => {
                    group_drawings += usize::from(element.name().ends_with("GroupNode"));
                    let is_label = group_drawings < 2
                        && ["NodeLabel", "EdgeLabel", "Label", "Label.Text"].contains(&element.name());
                    open.push(is_label);
                    if is_label {
                        content.drawn.push('\n');
                        content.drawn.extend(element.attribute("Text", builder)?);
                    } else if element.name() == "Arrows" {
                        let has_head =
                            |end| Result::Ok(element.attribute(end, builder)?.is_some_and(|head| head != "none"));
                        content.heads = Some(Heads::at(has_head("source")?, has_head("target")?));
                    }
                }
                Item::Text(text) => match open.last() {
                    None => content.text.push_str(&text),
                    Some(true) => content.drawn.push_str(&text),
                    Some(false) => {}
                },
                Item::Close => drop(open.pop()),
            }
            Ok(())
        })?;
        Ok(content)
    }
}

/// What one `<data>` holds: plain text, or yEd's drawing.
#[derive(Default)]
struct Content {
    text: String,
    drawn: String,
    heads: Option<Heads>,
}

impl Content {
    fn apply(
        &self,
        builder: &mut ModelBuilder,
        key: Option<&str>,
        is_edge: bool,
        data: &mut Data,
        at: usize,
    ) -> Result<()> {
        data.heads = self.heads.unwrap_or(data.heads);
        let is_html = self.drawn.trim_start().get(..6).is_some_and(|start| start.eq_ignore_ascii_case("<html>"));
        let drawn = if is_html { label(&markup::shown(&self.drawn.replace('\n', " "))) } else { label(&self.drawn) };
        if drawn.is_some() {
            (data.label.name, data.rank) = (drawn, Some(0));
        }
        let (Some(key), Some(text)) = (key, label(&self.text)) else { return Ok(()) };
        let folded = key.to_lowercase();
        match (&*folded, LABEL_KEYS.iter().position(|known| *known == folded)) {
            (_, Some(rank)) if data.rank.is_none_or(|best| rank < best) => {
                (data.label.name, data.rank) = (Some(text), Some(rank + 1))
            }
            ("cost", _) if is_edge => data.cost = Some(builder.cost(&text, at)?),
            ("weight", _) if is_edge => match text.parse().ok().and_then(|weight| Cost::new(weight).ok()) {
                Some(cost) => data.cost = Some(cost),
                None => builder.note(ODD_WEIGHT.at(at), || quoted(&text)),
            },
            ("guard", _) if is_edge => data.label.guard = Some(text),
            ("action", _) => data.label.actions = vec![text],
            (_, None) if !LAYOUT_KEYS.contains(&&*folded) => builder.note_name(UNREAD_DATA.at(at), key),
            _ => {}
        }
        Ok(())
    }
}
