//! The graph as a user writes it: the `graph` of a request, and what every file format is read into.

mod cost;
mod details;
mod drawing;
pub(crate) mod geometry;
mod indexed;
pub(crate) mod mealy;
mod names;
pub(crate) mod scene;
mod walker;
mod warning;
mod warning_code;

use serde::Serialize;

pub use self::cost::Cost;
pub(crate) use self::details::SparseDetails;
pub use self::details::{Details, Pseudo};
pub(crate) use self::drawing::Drawing;
pub(crate) use self::indexed::{EdgeData, IndexedEdge, IndexedModel};
pub(crate) use self::names::NameIndex;
pub(crate) use self::walker::{WalkerEdge, WalkerModel, WalkerVertex};
pub use self::warning::Warning;
pub(crate) use self::warning_code::WarningCode;
pub use crate::guards::{Datum, Domain, InputValue, Inputs};

/// A directed multigraph with the nodes where tests start and stop.
///
/// ```
/// use testpaths::{Edge, Model, Node};
///
/// let door = Model::default()
///     .with_node(Node::new("shut").with_label("The door is shut"))
///     .with_edge(Edge::new("shut", "shut").with_label("knock").with_action("knocks++"))
///     .with_edge(Edge::new("shut", "open").with_label("push").with_guard("knocks >= 3").with_tags(["REQ-7"]))
///     .with_init("knocks = 0")
///     .with_sources(["shut"]);
/// assert_eq!(door.edges[1].details().tags, ["REQ-7"]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Model {
    /// What the model is called, for the titles and file names of exports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Nodes that have a label or no edge. The ends of an edge need not be listed.
    pub nodes: Vec<Node>,
    /// The steps that a test can take.
    pub edges: Vec<Edge>,
    /// Where tests start. If empty: the linked nodes that no other node enters.
    pub sources: Vec<String>,
    /// Where tests stop. If empty: the linked nodes that lead to no other node.
    pub sinks: Vec<String>,
    /// Whether a test may stop at any node.
    pub end_anywhere: bool,
    /// Statements that set the variables at the start of each test.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub init: Option<String>,
    /// The declared inputs, by name. Each keeps one value through a test, unless an edge asks for it again.
    #[serde(skip_serializing_if = "Inputs::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false, value_type = std::collections::BTreeMap<String, Domain>))]
    pub inputs: Inputs,
    /// Events of the model beside its edges' labels, such as those that a table lists only with a dash.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<String>,
    /// Whether it was flattened from parallel flows. The default criterion is then `transition`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub concurrent: bool,
    /// Whether some interleavings of those flows are not in the graph. The headline then says so.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub(crate) reduced: bool,
    /// For a graph read from GraphWalker's models: what they call its nodes and edges. Only the `graphwalker` export
    /// uses it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) graphwalker: Vec<WalkerModel>,
    /// What the edges do not tell of the drawing that it was made from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) drawing: Option<Drawing>,
    /// Whether a reader took its ends from a file that does not list them all, so that a loop may lie beside them.
    #[serde(skip)]
    pub(crate) may_gain_ends: bool,
    /// What the reader of a file dropped or assumed. These open the answer's warnings.
    #[serde(skip)]
    pub(crate) warnings: Vec<Warning>,
}

/// A state, a screen or a basic block.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Node {
    /// The name that edges and paths use for it.
    pub id: String,
    /// What a tester expects to see here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Statements that run each time a test is at this node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<String>,
    #[serde(flatten)]
    #[cfg_attr(feature = "server", schema(value_type = Details))]
    pub(crate) details: SparseDetails,
}

/// A step from one node to another.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Edge {
    /// The name that paths use for it. If absent: its zero-based position.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The id of the node it leaves.
    pub from: String,
    /// The id of the node it enters.
    pub to: String,
    /// What a tester does to take this step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// What the step costs. If absent: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Cost>,
    /// A condition that must hold for a test to take this step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guard: Option<String>,
    /// Statements that run when a test takes this step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<String>,
    #[serde(flatten)]
    #[cfg_attr(feature = "server", schema(value_type = Details))]
    pub(crate) details: SparseDetails,
}

/// Declares methods that each set the field which their argument is named after, and return `self`.
macro_rules! setters {
    ($($(#[$doc:meta])+ $method:ident($field:ident: $type:ty) $(in $part:ident)? = $value:expr;)+) => {$(
        $(#[$doc])+
        pub fn $method(mut self, $field: $type) -> Self {
            self$(.$part)?.$field = $value;
            self
        }
    )+};
}
pub(crate) use setters;

pub(crate) fn list<T>(items: impl IntoIterator<Item = impl Into<T>>) -> Vec<T> {
    items.into_iter().map(Into::into).collect()
}

impl Model {
    /// A model of bare edges, each a pair of node ids.
    pub fn from_edges<S: Into<String>>(edges: impl IntoIterator<Item = (S, S)>) -> Self {
        Self { edges: edges.into_iter().map(|(from, to)| Edge::new(from, to)).collect(), ..Self::default() }
    }

    /// Adds a node.
    pub fn with_node(mut self, node: Node) -> Self {
        self.nodes.push(node);
        self
    }

    /// Declares an input.
    pub fn with_input(mut self, name: impl Into<String>, domain: Domain) -> Self {
        self.inputs.insert(name.into(), domain);
        self
    }

    /// Adds an edge.
    pub fn with_edge(mut self, edge: Edge) -> Self {
        self.edges.push(edge);
        self
    }

    setters! {
        /// Sets what the model is called.
        with_name(name: impl Into<String>) = Some(name.into());
        /// Sets where tests start.
        with_sources(sources: impl IntoIterator<Item = impl Into<String>>) = list(sources);
        /// Sets where tests stop.
        with_sinks(sinks: impl IntoIterator<Item = impl Into<String>>) = list(sinks);
        /// Sets whether a test may stop at any node.
        with_end_anywhere(end_anywhere: bool) = end_anywhere;
        /// Sets the statements that run at the start of each test.
        with_init(init: impl Into<String>) = Some(init.into());
    }

    /// What was dropped or assumed when the model was read from a file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Node {
    /// A node with nothing but its id.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    setters! {
        /// Sets what a tester expects to see here.
        with_label(label: impl Into<String>) = Some(label.into());
        /// Sets the statements that run each time a test is here.
        with_action(action: impl Into<String>) = Some(action.into());
        /// Sets the names of the user's own requirements or stories.
        with_tags(tags: impl IntoIterator<Item = impl Into<String>>) in details = list(tags);
    }

    /// Its tags, priority and the like.
    pub fn details(&self) -> &Details {
        &self.details
    }

    /// The same, to change.
    pub fn details_mut(&mut self) -> &mut Details {
        &mut self.details
    }
}

impl Edge {
    /// An edge with nothing but its ends.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { from: from.into(), to: to.into(), ..Self::default() }
    }

    setters! {
        /// Sets the name that paths use for it.
        with_id(id: impl Into<String>) = Some(id.into());
        /// Sets what a tester does.
        with_label(label: impl Into<String>) = Some(label.into());
        /// Sets what a tester should see after the step.
        with_expect(expect: impl Into<String>) in details = Some(expect.into());
        /// Sets what the step costs.
        with_cost(cost: Cost) = Some(cost);
        /// Sets the condition for taking the step.
        with_guard(guard: impl Into<String>) = Some(guard.into());
        /// Sets the statements that run when a test takes the step.
        with_action(action: impl Into<String>) = Some(action.into());
        /// Sets the names of the user's own requirements or stories.
        with_tags(tags: impl IntoIterator<Item = impl Into<String>>) in details = list(tags);
    }

    /// Its tags, priority and the like.
    pub fn details(&self) -> &Details {
        &self.details
    }

    /// The same, to change.
    pub fn details_mut(&mut self) -> &mut Details {
        &mut self.details
    }
}
