//! The model as the crate holds it. An edge knows its ends by their positions, so a bare one takes 16 bytes, where an
//! [`Edge`] takes 232. Readers fill this form, and a [`Model`] is made only for a caller who asks for one.

use std::fmt::Write;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::details::SparseDetails;
use super::scene::Scene;
use super::{Cost, Drawing, Edge, Inputs, Model, NameIndex, Node, WalkerModel, Warning, WarningCode};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Id, NodeId, ids};
use crate::words::{counted, quoted, some_of};

/// A [`Model`] whose `nodes` are all of its nodes, each once. The other fields mean the same.
#[derive(Clone, Debug, Default)]
pub(crate) struct IndexedModel {
    pub name: Option<String>,
    pub nodes: Vec<Node>,
    pub edges: Vec<IndexedEdge>,
    pub sources: Vec<String>,
    pub sinks: Vec<String>,
    pub end_anywhere: bool,
    pub init: Option<String>,
    pub inputs: Inputs,
    pub events: Vec<String>,
    pub concurrent: bool,
    pub reduced: bool,
    pub graphwalker: Vec<WalkerModel>,
    pub drawing: Option<Drawing>,
    pub may_gain_ends: bool,
    pub warnings: Vec<Warning>,
    /// The text of the file that it was read from, where a warning about a guard may need its line.
    pub file_text: Option<Arc<str>>,
    /// The drawing as its author laid it out. It is read only for a picture.
    pub scene: Option<Arc<Scene>>,
    /// The edges' positions in decimal, one after another. An edge that is added after they are used needs its own id.
    positions: OnceLock<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct IndexedEdge {
    pub from: NodeId,
    pub to: NodeId,
    data: Option<Box<EdgeData>>,
}

/// What an [`Edge`] has beside its ends.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct EdgeData {
    /// None where the edge goes by its position. [`IndexedModel::edge_id`] gives either.
    pub own_id: Option<String>,
    pub label: Option<String>,
    pub cost: Option<Cost>,
    pub guard: Option<String>,
    pub action: Option<String>,
    pub details: SparseDetails,
}

static BARE: EdgeData =
    EdgeData { own_id: None, label: None, cost: None, guard: None, action: None, details: SparseDetails::NONE };

impl IndexedEdge {
    #[inline]
    pub(crate) fn new(from: NodeId, to: NodeId, data: EdgeData) -> Self {
        Self { from, to, data: (data != BARE).then(|| Box::new(data)) }
    }
}

impl Deref for IndexedEdge {
    type Target = EdgeData;

    #[inline]
    fn deref(&self) -> &EdgeData {
        self.data.as_deref().unwrap_or(&BARE)
    }
}

impl DerefMut for IndexedEdge {
    fn deref_mut(&mut self) -> &mut EdgeData {
        self.data.get_or_insert_default()
    }
}

impl EdgeData {
    /// The bytes of text that it holds.
    pub(crate) fn text_size(&self) -> usize {
        let texts = [&self.own_id, &self.label, &self.guard, &self.action];
        texts.into_iter().flatten().map(String::len).sum::<usize>() + self.details.text_size()
    }

    fn between(self, from: &Node, to: &Node) -> Edge {
        let Self { own_id: id, label, cost, guard, action, details } = self;
        Edge { id, from: from.id.clone(), to: to.id.clone(), label, cost, guard, action, details }
    }
}

impl Edge {
    /// The ids of its two ends, and the rest.
    pub(crate) fn into_parts(self) -> (String, String, EdgeData) {
        let Self { id: own_id, from, to, label, cost, guard, action, details } = self;
        (from, to, EdgeData { own_id, label, cost, guard, action, details })
    }
}

impl IndexedModel {
    /// An empty one, for the reader of a model file to fill.
    pub(crate) fn to_be_read() -> Self {
        Self { may_gain_ends: true, ..Self::default() }
    }

    /// Adds the nodes that only edges name, in order of first mention.
    pub(crate) fn of(model: Model, control: &Control) -> Result<Self> {
        let Model {
            name,
            nodes,
            edges,
            sources,
            sinks,
            end_anywhere,
            init,
            inputs,
            events,
            concurrent,
            reduced,
            graphwalker,
            ..
        } = model;
        let mut this = Self {
            name,
            nodes,
            edges: Vec::with_capacity(edges.len()),
            sources,
            sinks,
            end_anywhere,
            init,
            inputs,
            events,
            concurrent,
            reduced,
            graphwalker,
            drawing: model.drawing,
            may_gain_ends: model.may_gain_ends,
            warnings: model.warnings,
            file_text: None,
            scene: None,
            positions: OnceLock::new(),
        };
        let (mut index, listed) = (index_of(&this.nodes, control)?, this.nodes.len());
        for edge in edges {
            control.check()?;
            let (from, to, data) = edge.into_parts();
            let [from, to] = [from, to].map(|id| {
                let node = index.intern(&id, NodeId::new(this.nodes.len()));
                if node.index() == this.nodes.len() {
                    this.nodes.push(Node::new(id));
                }
                node
            });
            this.edges.push(IndexedEdge::new(from, to, data));
        }
        let (listed, unlisted) = this.nodes.split_at(listed);
        this.warnings.extend(unlisted_warning(listed, unlisted));
        Ok(this)
    }

    /// The model as a caller would write it. An edge without an id still has none.
    pub(crate) fn into_model(self) -> Model {
        let Self {
            name,
            nodes,
            edges,
            sources,
            sinks,
            end_anywhere,
            init,
            inputs,
            events,
            concurrent,
            reduced,
            graphwalker,
            ..
        } = self;
        let named =
            |IndexedEdge { from, to, data }| data.unwrap_or_default().between(&nodes[from.index()], &nodes[to.index()]);
        let (edges, warnings) = (edges.into_iter().map(named).collect(), self.warnings);
        Model {
            name,
            nodes,
            edges,
            sources,
            sinks,
            end_anywhere,
            init,
            inputs,
            events,
            concurrent,
            reduced,
            graphwalker,
            drawing: self.drawing,
            may_gain_ends: self.may_gain_ends,
            warnings,
        }
    }

    #[inline]
    pub(crate) fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    /// The edge's own id, or else its position.
    pub(crate) fn edge_id(&self, edge: EdgeId) -> &str {
        self.edges[edge.index()].own_id.as_deref().unwrap_or_else(|| self.decimal(edge.index()))
    }

    /// The edge as a caller would write it, with its id spelled out.
    fn spelled_edge(&self, id: EdgeId) -> Edge {
        let edge = &self.edges[id.index()];
        let data = EdgeData { own_id: Some(self.edge_id(id).to_owned()), ..(**edge).clone() };
        data.between(self.node(edge.from), self.node(edge.to))
    }

    fn decimal(&self, position: usize) -> &str {
        let all = self.positions.get_or_init(|| {
            let mut all = String::new();
            (0..self.edges.len()).for_each(|position| write!(all, "{position}").expect("a string takes any text"));
            all
        });
        // Each earlier position has a first digit, each from 10 on a second, and so on.
        let more_digits = position.checked_ilog10().unwrap_or(0);
        let start = position + (1..=more_digits).map(|power| position - 10usize.pow(power)).sum::<usize>();
        &all[start..=start + more_digits as usize]
    }
}

/// The JSON of a [`Model`] with every id spelled out, written one edge at a time.
impl Serialize for IndexedModel {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        struct Edges<'a>(&'a IndexedModel);
        impl Serialize for Edges<'_> {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                out.collect_seq(ids(self.0.edges.len()).map(|edge| self.0.spelled_edge(edge)))
            }
        }
        let mut fields = out.serialize_map(None)?;
        self.name.iter().try_for_each(|name| fields.serialize_entry("name", name))?;
        fields.serialize_entry("nodes", &self.nodes)?;
        fields.serialize_entry("edges", &Edges(self))?;
        fields.serialize_entry("sources", &self.sources)?;
        fields.serialize_entry("sinks", &self.sinks)?;
        fields.serialize_entry("end_anywhere", &self.end_anywhere)?;
        self.init.iter().try_for_each(|init| fields.serialize_entry("init", init))?;
        if !self.inputs.is_empty() {
            fields.serialize_entry("inputs", &self.inputs)?;
        }
        if !self.events.is_empty() {
            fields.serialize_entry("events", &self.events)?;
        }
        if self.concurrent {
            fields.serialize_entry("concurrent", &true)?;
        }
        if self.reduced {
            fields.serialize_entry("reduced", &true)?;
        }
        if !self.graphwalker.is_empty() {
            fields.serialize_entry("graphwalker", &self.graphwalker)?;
        }
        self.drawing.iter().try_for_each(|drawing| fields.serialize_entry("drawing", drawing))?;
        fields.end()
    }
}

/// Refuses a node that is listed twice.
fn index_of(nodes: &[Node], control: &Control) -> Result<NameIndex> {
    let mut index = NameIndex::default();
    for (position, node) in nodes.iter().enumerate() {
        control.check()?;
        let earlier = index.intern(&node.id, NodeId::new(position)).index();
        if earlier != position {
            let id = quoted(&node.id);
            let detail =
                format!("The node id {id} is also that of the node at position {earlier}. List each node once.");
            return Err(Error::invalid(detail).at(format!("/graph/nodes/{position}")));
        }
    }
    Ok(index)
}

/// A list of bare ids can only be meant as the whole list, so a name outside it may be a slip.
fn unlisted_warning(listed: &[Node], unlisted: &[Node]) -> Option<Warning> {
    let is_bare = |node: &Node| *node == Node::new(&node.id);
    (!listed.is_empty() && !unlisted.is_empty() && listed.iter().all(is_bare)).then(|| {
        let message = format!(
            "Edges use {} that `nodes` does not list: {}. They were added; check their spelling.",
            counted(unlisted.len() as u64, "node"),
            some_of(unlisted.iter().map(|node| node.id.as_str())),
        );
        Warning::new(WarningCode::UnlistedNode, message).with_count(unlisted.len() as u64).at("/graph/nodes")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_goes_by_its_position_unless_it_has_an_id() {
        let model = Model::from_edges(vec![("a", "b"); 10_050]).with_edge(Edge::new("b", "c").with_id("last"));
        let indexed = IndexedModel::of(model, &Control::new()).unwrap();
        for position in 0..10_050 {
            assert_eq!(indexed.edge_id(EdgeId::new(position)), position.to_string());
        }
        assert_eq!(indexed.spelled_edge(EdgeId::new(10_050)), Edge::new("b", "c").with_id("last"));
    }

    #[test]
    #[cfg(feature = "formats")]
    fn both_forms_have_the_same_json() {
        let mut model = Model::default().with_node(Node::new("a")).with_edge(Edge::new("a", "a").with_id("e"));
        for _ in 0..2 {
            let indexed = IndexedModel::of(model.clone(), &Control::new()).unwrap();
            assert_eq!(serde_json::to_string(&indexed).unwrap(), serde_json::to_string(&model).unwrap());
            model = model
                .with_name("loop")
                .with_init("n = 0")
                .with_input("x", Default::default())
                .with_sources(["a"])
                .with_sinks(["a"]);
            (model.events, model.concurrent, model.reduced) = (vec!["stop".to_owned()], true, true);
            model.graphwalker.push(WalkerModel::default());
        }
    }

    #[test]
    fn a_model_that_lists_its_nodes_comes_back_as_it_was() {
        let model = Model::default()
            .with_name("door")
            .with_node(Node::new("open").with_label("Open"))
            .with_node(Node::new("shut"))
            .with_edge(Edge::new("shut", "open").with_label("push").with_guard("free").with_tags(["REQ-1"]))
            .with_edge(Edge::new("open", "shut"))
            .with_init("free = true")
            .with_sources(["shut"]);
        assert_eq!(IndexedModel::of(model.clone(), &Control::new()).unwrap().into_model(), model);
    }
}
