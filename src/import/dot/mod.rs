//! Graphviz's DOT language, with the conventions of automata tools and compilers.

mod attributes;
mod clusters;
mod compilers;
mod elements;
mod labels;
mod marks;
mod parser;
mod tokens;

use std::collections::{BTreeMap, HashMap};

use super::builder::{INVISIBLE, ModelBuilder, Note, arrow};
use super::chart::{self, Kind, Placement};
use super::ends;
use crate::api::{Edge, WarningCode};
use crate::error::Result;
use crate::graph::{IdVec, NodeId};
use attributes::Attribute;
use clusters::Clusters;
use compilers::Author;
use elements::Elements;
use labels::Names;
use marks::Look;
use parser::{Block, File, FileNode};

const MERGED: Note = Note {
    code: WarningCode::MergedEdge,
    message: "A strict graph, or a repeated `key`, makes one edge of several with the same ends: {}.",
};
const START_LABEL: Note = Note {
    code: WarningCode::IgnoredLabel,
    message: "The arrow that marks the start is no step, so its label was left out: {}.",
};
const TO_CLUSTER: Note = Note {
    code: WarningCode::EdgeToGroup,
    message: "An edge whose `lhead` or `ltail` names no cluster around that end was read as joining its two nodes: {}.",
};
const START_POINT: Note = Note {
    code: WarningCode::AssumedStart,
    message: "A point or a blank node with one arrow was read as no state, but as marking the start: {}.",
};
const DOUBLE_START: Note = Note {
    code: WarningCode::AssumedStart,
    message: "A double outline was read as marking the start, as pytransitions draws it, and not an end: {}. If it is an \
              end, set `sources` and `sinks`.",
};
const DOUBLE_END: Note = Note {
    code: WarningCode::AssumedEnd,
    message: "A double outline was read as marking an end: {}. If it is none, set `sinks`.",
};

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let file = parser::parse(builder)?;
    let choices = compilers::choices(&file);
    let things = if choices[0].author == Author::Other { "graphs" } else { "functions" };
    let found: Vec<_> = choices.iter().map(|choice| (choice.name, choice.block.at)).collect();
    let choice = &choices[builder.choose(things, &found)?];
    if let Some(at) = choice.graph.undirected {
        return Err(builder.undirected(at, "The edges have no direction", "Write `digraph`, and `->` for each `--`"));
    }
    builder.model.name = choice.name.map(str::to_owned);
    for edge in choice.graph.merged.iter().map(|&edge| &file.edges[edge]) {
        builder.note(MERGED.at(edge.at), || arrow(&file.nodes[edge.from].name, &file.nodes[edge.to].name));
    }
    let names = Names { graph: choice.name.unwrap_or_default(), ..Names::default() };
    let (ports, described) = (HashMap::new(), Vec::new());
    let elements = Elements { file: &file, author: choice.author, names, ports, last_label: None, described };
    Reader::new(builder, elements, choice.block)?.read()
}

struct Reader<'r, 'a> {
    builder: &'r mut ModelBuilder<'a>,
    file: &'r File<'a>,
    elements: Elements<'r, 'a>,
    clusters: Clusters<'r, 'a>,
    /// The graph's nodes, in order of first mention.
    nodes: Vec<FileNode>,
    /// Where those that were added are in the model.
    added: IdVec<FileNode, NodeId>,
    /// Whether each has the name of a start marker.
    has_marker_name: IdVec<FileNode, bool>,
    /// Its edges, but for the invisible ones.
    edges: Vec<&'r parser::Edge<'a>>,
    looks: IdVec<FileNode, Look>,
    /// For each node: how many of `edges` enter it and leave it.
    degrees: IdVec<FileNode, (u32, u32)>,
    /// The clusters that are composite states, and whether each has an unlabelled way out.
    composites: BTreeMap<usize, bool>,
}

impl<'r, 'a> Reader<'r, 'a> {
    fn new(builder: &'r mut ModelBuilder<'a>, elements: Elements<'r, 'a>, block: &Block) -> Result<Self> {
        let file = elements.file;
        let (mut nodes, mut is_listed) = (Vec::new(), IdVec::filled(false, file.nodes.len()));
        let mut looks = IdVec::filled(Look::Plain, file.nodes.len());
        for &node in &file.mentions[block.mentions.clone()] {
            if !std::mem::replace(&mut is_listed[node], true) {
                nodes.push(node);
                looks[node] = Look::of(&file.nodes[node].attributes, builder)?;
            }
        }
        let has_marker_name: IdVec<_, _> = file.nodes.iter().map(|node| is_marker_name(&node.name)).collect();
        let (mut edges, mut degrees) = (Vec::new(), IdVec::filled((0, 0), file.nodes.len()));
        for edge in &file.edges[block.edges.clone()] {
            if has_marker_name[edge.from] || elements::is_visible(edge, builder)? {
                degrees[edge.to].0 += 1;
                degrees[edge.from].1 += 1;
                edges.push(edge);
            } else if elements.author != Author::Gcc {
                // GCC ties ENTRY to EXIT in every function, which is nothing that its user drew.
                builder.note(INVISIBLE.at(edge.at), || arrow(&file.nodes[edge.from].name, &file.nodes[edge.to].name));
            }
        }
        let clusters = Clusters::of(file, &nodes, &edges, &looks, builder)?;
        let (added, composites) = (IdVec::filled(NodeId::NONE, file.nodes.len()), BTreeMap::new());
        Ok(Self { builder, file, elements, clusters, nodes, added, has_marker_name, edges, looks, degrees, composites })
    }

    fn read(mut self) -> Result<()> {
        let (mut steps, mut start_arrows) = (Vec::new(), Vec::new());
        let mut is_marker = IdVec::filled(false, self.file.nodes.len());
        for edge in std::mem::take(&mut self.edges) {
            if self.is_start_arrow(edge)? {
                is_marker[edge.from] = true;
                start_arrows.push(edge);
            } else {
                start_arrows.extend(self.hides_start_arrow(edge)?.then_some(edge));
                steps.push(edge);
            }
        }
        let mut states = Vec::new();
        for (position, &node) in self.nodes.iter().enumerate() {
            let name = &self.file.nodes[node].name;
            let is_linked = self.degrees[node] != (0, 0);
            let is_layout = !is_linked && (self.looks[node] == Look::Invisible || self.has_marker_name[node]);
            if is_marker[node] || is_layout || self.clusters.anchors.contains_key(&node) {
                continue;
            }
            self.added[node] = self.elements.add_node(node, self.builder)?;
            states.extend(is_linked.then_some(node));
            if self.elements.author.is_entry(name, position) {
                self.builder.model.sources.push(name.to_string());
            }
        }
        self.elements.shorten_labels(self.builder);
        for edge in &steps {
            let (from, to) = (self.end(edge, Attribute::LTail)?, self.end(edge, Attribute::LHead)?);
            self.elements.add_edge(edge, [from, to], self.builder)?;
        }
        for edge in start_arrows {
            self.add_start(edge)?;
        }
        self.mark_double_outlines(&states, steps.first().map(|edge| edge.from));
        if !self.composites.is_empty() {
            return self.flatten();
        }
        // The accepting states of an automaton are its whole list of ends.
        if states.iter().all(|&node| self.looks[node] != Look::DoubleCircle) {
            ends::add_dead_ends(self.builder);
        } else {
            self.builder.model.may_gain_ends = false;
        }
        Ok(())
    }

    /// Whether an edge only points at the first state of the graph or of a cluster.
    fn is_start_arrow(&mut self, edge: &parser::Edge) -> Result<bool> {
        let (entering, leaving) = self.degrees[edge.from];
        if entering == 0 && self.has_marker_name[edge.from] {
            return Ok(true);
        }
        let may_mark = match self.clusters.anchors.get(&edge.from) {
            Some(&cluster) => edge.to != edge.from && self.file.is_in(edge.to, cluster),
            None => self.looks[edge.from].is_blank() && (entering, leaving) == (0, 1),
        };
        Ok(may_mark && self.elements.edge_label(edge, self.builder)?.is_none())
    }

    /// pytransitions merges an initial transition with one that has the same ends, as in `reset |`.
    fn hides_start_arrow(&mut self, edge: &parser::Edge) -> Result<bool> {
        if !self.clusters.anchors.get(&edge.from).is_some_and(|&cluster| self.file.is_in(edge.to, cluster)) {
            return Ok(false);
        }
        let label = self.elements.edge_label(edge, self.builder)?.unwrap_or_default();
        Ok(label.starts_with("| ") || label.ends_with(" |"))
    }

    fn add_start(&mut self, edge: &parser::Edge) -> Result<()> {
        let to = self.end(edge, Attribute::LHead)?;
        let to = &self.builder.model.node(to).id.clone();
        if self.has_marker_name[edge.from] && self.elements.edge_label(edge, self.builder)?.is_some() {
            self.builder.note_line(START_LABEL, edge.at);
        }
        if let Some(cluster) = self.clusters.anchors.get(&edge.from).copied().or_else(|| self.clusters.started_by(edge))
        {
            self.composites.entry(cluster).or_default();
            return self.builder.edge(Edge::new(self.initial_id(cluster), to));
        }
        if !self.has_marker_name[edge.from] {
            let name = self.builder.name_of(to);
            self.builder.note(START_POINT.at(edge.at), || name);
        }
        self.builder.spend(to.len())?;
        self.builder.model.sources.push(to.to_owned());
        Ok(())
    }

    fn initial_id(&self, cluster: usize) -> String {
        format!("[*] start of {}", self.file.clusters[cluster].name)
    }

    /// The node or cluster at the end of an edge that `ltail` or `lhead` stands for.
    fn end(&mut self, edge: &parser::Edge, attribute: Attribute) -> Result<NodeId> {
        let (file, is_tail) = (self.file, attribute == Attribute::LTail);
        let (node, other) = if is_tail { (edge.from, edge.to) } else { (edge.to, edge.from) };
        // As in Graphviz, an edge between two nodes of a cluster is not clipped at its border.
        let named = self.clusters.named(edge, attribute, self.builder)?.filter(|&cluster| !file.is_in(other, cluster));
        let Some(cluster) = named.or(self.clusters.anchors.get(&node).copied()) else {
            if edge.attributes.get(attribute, self.builder)?.is_some() {
                self.builder
                    .note(TO_CLUSTER.at(edge.at), || arrow(&file.nodes[edge.from].name, &file.nodes[edge.to].name));
            }
            let added = Some(self.added[node]).filter(|&added| added != NodeId::NONE);
            return added.map_or_else(|| self.builder.node_id(&file.nodes[node].name), Ok);
        };
        let completes = is_tail && self.elements.edge_label(edge, self.builder)?.is_none();
        *self.composites.entry(cluster).or_default() |= completes;
        self.builder.node_id(&file.clusters[cluster].name)
    }

    /// `states` are the linked nodes, and `first_tail` is the one that the first edge leaves.
    fn mark_double_outlines(&mut self, states: &[FileNode], first_tail: Option<FileNode>) {
        let doubles: Vec<FileNode> = states.iter().copied().filter(|&node| self.looks[node].is_double()).collect();
        let has_start = !self.builder.model.sources.is_empty();
        for &node in &doubles {
            let is_only_mark = !has_start && doubles.len() == 1 && node == states[0];
            let is_start = match self.looks[node] {
                Look::Current => !has_start,
                // Accepting states are often declared first, so that they can share their shape.
                Look::DoubleCircle => is_only_mark && first_tail == Some(node),
                _ => is_only_mark && self.degrees[node].1 > 0,
            };
            let parser::Node { name: id, attributes, .. } = &self.file.nodes[node];
            let at = attributes.place(Attribute::Peripheries).or(attributes.place(Attribute::Shape));
            let (id, name) = (id.to_string(), self.builder.name_of(id));
            if is_start {
                self.builder.note(DOUBLE_START.at(at), || name);
                self.builder.model.sources.push(id);
            } else if self.looks[node] == Look::DoubleCircle {
                self.builder.model.sinks.push(id);
            } else if self.looks[node] == Look::DoubleOutline && doubles.len() < states.len() {
                self.builder.note(DOUBLE_END.at(at), || name);
                self.builder.model.sinks.push(id);
            }
        }
    }

    fn flatten(self) -> Result<()> {
        let file = self.file;
        // pytransitions draws the anchor of a parallel state with no width, and each of its regions as a cluster.
        let mut parallels = Vec::new();
        for (&anchor, &cluster) in &self.clusters.anchors {
            if file.nodes[anchor].attributes.number(Attribute::Width, self.builder)? == Some(0.0)
                && file.nodes[anchor].attributes.choice(Attribute::FillColor, self.builder)? == "black"
            {
                parallels.push(cluster);
            }
        }
        parallels.sort_unstable();
        let is_composite = |cluster: &usize| self.composites.contains_key(cluster);
        let id_of = |cluster: usize| file.clusters[cluster].name.to_string();

        let mut placements: HashMap<String, (Option<usize>, Kind)> = HashMap::new();
        for &cluster in self.composites.keys() {
            let kind = if parallels.binary_search(&cluster).is_ok() { Kind::Parallel } else { Kind::State };
            placements.insert(id_of(cluster), (file.outwards(cluster).skip(1).find(is_composite), kind));
            placements.insert(self.initial_id(cluster), (Some(cluster), Kind::Initial));
            let title = clusters::title(&file.clusters[cluster], self.builder)?;
            self.builder.node(&file.clusters[cluster].name)?.label = title;
        }
        let mut inner_ends = Vec::new();
        for &node in &self.nodes {
            let home = file.clusters_around(node).find(is_composite);
            let is_end = matches!(self.looks[node], Look::DoubleCircle | Look::DoubleOutline);
            let is_inner_end = is_end && home.is_some_and(|home| self.composites[&home]);
            inner_ends.extend(is_inner_end.then_some(&*file.nodes[node].name));
            let kind = if is_inner_end { Kind::Final } else { Kind::State };
            placements.entry(file.nodes[node].name.to_string()).or_insert((home, kind));
        }
        inner_ends.sort_unstable();
        self.builder.model.sinks.retain(|sink| inner_ends.binary_search(&&**sink).is_err());
        chart::flatten_groups(self.builder, |id| {
            placements.get(id).map(|&(home, kind)| Placement { group: home.map(id_of), kind }).unwrap_or_default()
        })
    }
}

/// AALpy and LearnLib call the node that points at the start `__start0`.
fn is_marker_name(name: &str) -> bool {
    name.starts_with("__start") || name.is_empty()
}
