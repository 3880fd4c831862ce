//! The model builder: what every reader needs to stay within the limits, and to say what it dropped or assumed.

use std::collections::HashSet;

pub(super) use super::notes::Note;
use super::notes::{Notes, PlacedNote};
use super::text::{offset, position, syntax};
use crate::api::{Cost, Edge, EdgeData, IndexedEdge, IndexedModel, Node, PathSpec, Warning, WarningCode};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::graph::{Id, IdVec, NodeId};
use crate::limits::Limits;
use crate::model::NameIndex;
use crate::words::{grouped, quoted};

/// The most text that a model may hold. One default label or one long name can be repeated on every edge, so the
/// size of the file does not bound it.
const MOST_TEXT: usize = 256 << 20;
/// The most bytes of a file that are kept to find the lines of its guards in.
const MOST_KEPT: usize = 8 << 20;

/// Which ends of a drawn line have an arrowhead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Heads {
    #[default]
    Forward,
    Backward,
    Both,
    Neither,
}

impl Heads {
    pub fn at(start: bool, end: bool) -> Self {
        match (start, end) {
            (false, true) => Self::Forward,
            (true, false) => Self::Backward,
            (true, true) => Self::Both,
            (false, false) => Self::Neither,
        }
    }
}

const REVERSED: Note = Note {
    code: WarningCode::ReversedEdge,
    message: "An edge whose only arrowhead is at its start was read in the direction of the arrow: {}.",
};
const TWO_WAY: Note = Note {
    code: WarningCode::TwoWayEdge,
    message: "An edge with an arrowhead at each end was read as one step each way: {}.",
};
const HEADLESS: Note = Note {
    code: WarningCode::EdgeWithoutArrow,
    message: "A line without an arrowhead was read as a step in the order it is written: {}. Give it an arrowhead, \
              or remove it if it is no step.",
};
const SPLIT_LABEL: Note = Note {
    code: WarningCode::SplitLabel,
    message: "An edge with `|` in its label was read as one transition for each part: {}.",
};
pub(super) const INVISIBLE: Note =
    Note { code: WarningCode::InvisibleEdge, message: "Invisible edges are layout, and were left out: {}." };
pub(super) const BLOCKED: Note = Note {
    code: WarningCode::BlockedElement,
    message: "Blocked elements, and the edges that touch them, were left out: {}.",
};

/// The text of a file, and the model read from it so far.
pub(super) struct ModelBuilder<'a> {
    pub text: &'a str,
    pub limits: &'a Limits,
    pub control: &'a Control,
    /// Nodes and edges go in through [`node`](Self::node) and [`edge`](Self::edge).
    pub model: IndexedModel,
    /// The tests whose runs must be in the graph of a concurrent model.
    pub saved_tests: &'a [PathSpec],
    /// The caller's `columns`, until a table has used it.
    pub columns: Option<&'a str>,
    /// Whether the format is a guess, which what is read must bear out.
    pub is_format_guessed: bool,
    /// Whether a drawing's positions are to be read.
    pub wants_scene: bool,
    /// Only then: each drawn arrow that was flattened, in order, by its id if it has one and its name in `fires`.
    pub arrow_names: Vec<(String, String)>,
    /// The row of a table or the shape that is being read, as the place of its new nodes: its byte, or in a workbook its position.
    pub row: Option<usize>,
    /// The caller's `name`, until [`choose`](Self::choose) uses it.
    wanted: Option<&'a str>,
    index: NameIndex,
    /// The length of each node's id. Unlike the nodes, these stay in the cache.
    id_lengths: IdVec<NodeId, u32>,
    /// Where each node is first named, if that is known.
    pub places: IdVec<NodeId, Option<usize>>,
    notes: Notes,
    noted_names: HashSet<(WarningCode, String)>,
    last_line: Option<(Note, usize)>,
    spent: usize,
    headless: usize,
    first_headless: Option<usize>,
}

impl<'a> ModelBuilder<'a> {
    pub fn new(text: &'a str, wanted: Option<&'a str>, limits: &'a Limits, control: &'a Control) -> Self {
        Self {
            text,
            limits,
            control,
            model: IndexedModel::to_be_read(),
            saved_tests: &[],
            columns: None,
            is_format_guessed: false,
            wants_scene: false,
            arrow_names: Vec::new(),
            row: None,
            wanted,
            index: NameIndex::default(),
            id_lengths: IdVec::default(),
            places: IdVec::default(),
            notes: Notes::default(),
            noted_names: HashSet::new(),
            last_line: None,
            spent: 0,
            headless: 0,
            first_headless: None,
        }
    }

    /// The position of the node with this id, which is added if it is new.
    #[inline]
    pub fn node_id(&mut self, id: &str) -> Result<NodeId> {
        let count = self.model.nodes.len();
        let node = self.index.intern(id, NodeId::new(count));
        if node.index() == count {
            self.model.nodes.push(Node::new(id));
            self.id_lengths.push(id.len() as u32);
            self.places.push(self.byte_of(id).or(self.row));
            self.room("nodes", count + 1, self.limits.max_nodes)?;
            self.spend(2 * id.len())?;
        }
        Ok(node)
    }

    /// The node with this id, which is added if it is new.
    pub fn node(&mut self, id: &str) -> Result<&mut Node> {
        let node = self.node_id(id)?;
        Ok(&mut self.model.nodes[node.index()])
    }

    /// The position of the node with this id, if there is one.
    pub fn find(&self, id: &str) -> Option<NodeId> {
        self.index.get(id)
    }

    /// The node with this id as a warning names it: by its label, if it has one.
    pub fn name_of(&self, id: &str) -> String {
        quoted(self.find(id).and_then(|node| self.model.node(node).label.as_deref()).unwrap_or(id))
    }

    /// Adds an edge, and its ends if they are new.
    pub fn edge(&mut self, edge: Edge) -> Result<()> {
        let (from, to, data) = edge.into_parts();
        self.connect(&from, &to, data)
    }

    /// The same, from an edge's parts.
    #[inline]
    pub fn connect(&mut self, from: &str, to: &str, data: EdgeData) -> Result<()> {
        let ends = [self.node_id(from)?, self.node_id(to)?];
        self.link(ends, data)
    }

    /// Adds an edge between nodes that are there.
    #[inline]
    pub fn link(&mut self, [from, to]: [NodeId; 2], data: EdgeData) -> Result<()> {
        self.room_for_edges(self.model.edges.len() + 1)?;
        // Exports repeat the names of the ends for each edge.
        self.spend(self.id_lengths[from] as usize + self.id_lengths[to] as usize + data.text_size())?;
        self.model.edges.push(IndexedEdge::new(from, to, data));
        Ok(())
    }

    /// Takes the nodes and edges out, so that they can be added again in another form.
    pub fn take_graph(&mut self) -> (Vec<Node>, Vec<IndexedEdge>) {
        (self.index, self.id_lengths, self.places) = Default::default();
        (std::mem::take(&mut self.model.nodes), std::mem::take(&mut self.model.edges))
    }

    /// Removes some nodes, of which no edge may touch any.
    pub fn remove_nodes(&mut self, is_removed: impl Fn(&Node) -> bool) -> Result<()> {
        if !self.model.nodes.iter().any(&is_removed) {
            return Ok(());
        }
        let (nodes, mut edges) = self.take_graph();
        let mut moved = Vec::with_capacity(nodes.len());
        for node in nodes {
            moved.push(if is_removed(&node) { NodeId::NONE } else { self.node_id(&node.id)? });
            if let Some(kept) = moved.last().and_then(|kept| self.model.nodes.get_mut(kept.index())) {
                *kept = node;
            }
        }
        for edge in &mut edges {
            (edge.from, edge.to) = (moved[edge.from.index()], moved[edge.to.index()]);
        }
        self.model.edges = edges;
        Ok(())
    }

    /// The transitions of a label such as `save | quit [dirty]`, as pytransitions merges them, if it has several.
    pub fn alternatives(&mut self, label: &str) -> Option<Vec<String>> {
        if !label.contains('|') || label.contains('\n') {
            return None;
        }
        let (whole, label) = (label, format!(" {label} "));
        let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0usize);
        for (at, letter) in label.char_indices() {
            match letter {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                ' ' if depth == 0 && at >= start && label[at..].starts_with(" | ") => {
                    parts.push(label[start..at].trim());
                    start = at + " | ".len();
                }
                _ => {}
            }
        }
        parts.push(label[start..].trim());
        // An initial transition has no label, and is merged with the others all the same.
        let count = parts.len();
        parts.retain(|part| !part.is_empty());
        // In `coin / beep | light`, the bar parts the outputs of one transition.
        let is_even = parts.iter().all(|part| part.contains('/') == parts[0].contains('/'));
        (count > 1 && !parts.is_empty() && is_even).then(|| {
            self.note_name(SPLIT_LABEL, whole);
            parts.into_iter().map(str::to_owned).collect()
        })
    }

    /// Adds the steps that a line drawn at `at` stands for.
    pub fn line(&mut self, [from, to]: [NodeId; 2], mut data: EdgeData, heads: Heads, at: usize) -> Result<()> {
        if heads != Heads::Forward && !(heads == Heads::Both && from == to) {
            self.note_heads(heads, [from, to].map(|node| self.name_of(&self.model.node(node).id)), at);
        }
        match heads {
            Heads::Backward => return self.link([to, from], data),
            Heads::Both if from != to => {
                self.link([from, to], data.clone())?;
                data.own_id = data.own_id.map(|id| id + "/back");
                return self.link([to, from], data);
            }
            Heads::Neither => {
                self.headless += 1;
                self.first_headless.get_or_insert(at);
            }
            _ => {}
        }
        self.link([from, to], data)
    }

    /// Warns of a line that has any heads but one at its end. Its ends come as a warning names them.
    pub fn note_heads(&mut self, heads: Heads, [from, to]: [String; 2], at: usize) {
        match heads {
            Heads::Forward => {}
            Heads::Backward => self.note(REVERSED.at(at), || format!("{to} → {from}")),
            Heads::Both => self.note(TWO_WAY.at(at), || format!("{from} → {to}")),
            Heads::Neither => self.note(HEADLESS.at(at), || format!("{from} → {to}")),
        }
    }

    /// Refuses a graph that would reach `count` edges, before they are made.
    pub fn room_for_edges(&self, count: usize) -> Result<()> {
        self.room("edges", count, self.limits.max_edges)
    }

    #[inline]
    pub fn room(&self, things: &str, count: usize, limit: usize) -> Result<()> {
        if count <= limit { self.control.check() } else { Err(too_many(things, count, limit)) }
    }

    /// Refuses `things` nested `depth` deep, if that is past the limit.
    pub fn nest(&self, things: &str, depth: usize, at: usize) -> Result<()> {
        let limit = self.limits.max_nesting;
        if depth <= limit {
            return Ok(());
        }
        let detail = format!("{things} are nested {depth} deep, and the limit is {limit}. Flatten the model.");
        Err(self.place(Error::too_large(detail), at))
    }

    /// Counts bytes that are about to be copied.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(bytes);
        self.room("bytes of names, labels and members of groups", self.spent, MOST_TEXT)
    }

    /// Adds an item to a warning, with its place if that is known: `note(LOOSE.at(byte), …)`. `item` is called only
    /// for the few that the warning names.
    pub fn note(&mut self, note: impl Into<PlacedNote>, item: impl FnOnce() -> String) {
        self.notes.add(note.into(), item);
    }

    /// Adds a name to a warning, unless it is there already. A name that is a slice of the text is its own place.
    pub fn note_name(&mut self, note: impl Into<PlacedNote>, name: &str) {
        let PlacedNote { note, at, .. } = note.into();
        if self.is_new_name(note, name) {
            self.note(note.at(at.or(self.byte_of(name))), || quoted(name));
        }
    }

    /// Whether this is the first time that a warning is to name `name`.
    pub fn is_new_name(&mut self, note: Note, name: &str) -> bool {
        self.noted_names.insert((note.code, quoted(name)))
    }

    /// Adds an item to a warning, at the place where a node is first named.
    pub fn note_node(&mut self, note: Note, node: NodeId, item: impl FnOnce() -> String) {
        match self.places[node] {
            Some(row) if self.text.is_empty() => self.note(note.at_cell(row, 0), item),
            at => self.note(note.at(at), item),
        }
    }

    /// The byte where `part` starts, if it is a slice of the text.
    #[inline]
    fn byte_of(&self, part: &str) -> Option<usize> {
        self.text.as_bytes().as_ptr_range().contains(&part.as_ptr()).then(|| offset(self.text, part))
    }

    /// Adds the line that holds the byte `at` to a warning.
    pub fn note_line(&mut self, note: Note, at: usize) {
        // A line is named once, however often it earns the warning.
        let text = self.text;
        let is_same =
            |(known, last): (Note, usize)| known == note && last <= at && !text.as_bytes()[last..at].contains(&b'\n');
        if !self.last_line.replace((note, at)).is_some_and(is_same) {
            self.note(note.at(at), || format!("line {}", position(text, at).0));
        }
    }

    /// Places an error at the byte `at` of the text.
    pub fn place(&self, error: Error, at: usize) -> Error {
        let (line, column) = position(self.text, at);
        error.at_line(line, column)
    }

    pub fn syntax(&self, at: usize, detail: impl Into<String>) -> Error {
        syntax(self.text, at, detail)
    }

    pub fn undirected(&self, at: usize, cause: &str, way_out: &str) -> Error {
        let detail = format!("{cause}, and a test needs to know which way each step leads. {way_out}.");
        self.place(Error::new(ErrorCode::UndirectedGraph, detail), at)
    }

    /// The error for the edge at `at`, whose end `id` the file does not have.
    pub fn unknown_end(&self, id: &str, at: usize) -> Error {
        let detail = format!("This edge names {}, and no node has that id. Correct it, or add the node.", quoted(id));
        self.place(Error::new(ErrorCode::UnknownNode, detail), at)
    }

    /// Reads a cost that has a decimal point.
    pub fn cost(&self, text: &str, at: usize) -> Result<Cost> {
        let cost = text.trim().parse().map_err(|_| {
            Error::invalid(format!("The cost {} is not a number. Write it as in 2.5, or leave it out.", quoted(text)))
        });
        cost.and_then(Cost::new).map_err(|error| self.place(error, at))
    }

    /// The caller's `name`, if no choice has used it yet.
    pub fn wanted(&self) -> Option<&'a str> {
        self.wanted
    }

    /// The same, for the one use that it has.
    pub fn take_wanted(&mut self) -> Option<&'a str> {
        self.wanted.take()
    }

    pub fn finish(mut self) -> Result<IndexedModel> {
        if let Some(at) = self.first_headless.filter(|_| self.headless == self.model.edges.len()) {
            return Err(self.undirected(at, "No edge has an arrowhead", "Draw the edges as arrows"));
        }
        self.model.warnings.extend(self.notes.into_warnings(self.text));
        let unfired = [WarningCode::NeverFires, WarningCode::DanglingFlow, WarningCode::LooseEdge];
        for warning in self.model.warnings.iter().filter(|warning| unfired.iter().any(|&code| warning.is(code))) {
            self.model.drawing.get_or_insert_default().unfired += warning.count.unwrap_or(1) as u32;
        }
        self.model.warnings.extend(self.wanted.map(unused_name));
        let has_guards = self.text.len() <= MOST_KEPT && self.model.edges.iter().any(|edge| edge.guard.is_some());
        self.model.file_text = has_guards.then(|| self.text.into());
        Ok(self.model)
    }
}

#[cold]
fn too_many(things: &str, count: usize, limit: usize) -> Error {
    let (count, limit) = (grouped(count as u64), grouped(limit as u64));
    Error::too_large(format!(
        "The file makes at least {count} {things}, and the limit is {limit}. Split the model into parts."
    ))
}

/// The warning for a `name` given with a format that holds one graph.
pub(super) fn unused_name(name: &str) -> Warning {
    let message = format!("`name` ({}) has no effect, since this format holds one graph. Leave it out.", quoted(name));
    Warning::new(WarningCode::NameIgnored, message)
}

/// An edge as a warning names it.
pub(super) fn arrow(from: &str, to: &str) -> String {
    format!("{} → {}", quoted(from), quoted(to))
}
