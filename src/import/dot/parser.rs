//! DOT's grammar: statements become nodes and edges, with their defaults applied and subgraphs multiplied out.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::attributes::{Attribute, Attributes};
use super::tokens::Tokens;
use crate::error::Result;
use crate::graph::{Id, IdVec, typed_id};
use crate::import::builder::ModelBuilder;
use crate::model::NameIndex;

typed_id!(
    /// A node's position in the file. Not every one becomes a node of the model.
    FileNode
);

/// A node, and the field of its record that an edge touches.
type Port<'a> = (FileNode, Option<&'a str>);

/// Every graph of a file.
#[derive(Default)]
pub(super) struct File<'a> {
    pub graphs: Vec<Graph<'a>>,
    pub nodes: IdVec<FileNode, Node<'a>>,
    pub edges: Vec<Edge<'a>>,
    /// Each naming of a node, in order. The members of a subgraph are a range of this.
    pub mentions: Vec<FileNode>,
    pub clusters: Vec<Cluster<'a>>,
}

impl File<'_> {
    /// A cluster, and then each cluster around it.
    pub fn outwards(&self, cluster: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(cluster), |&inner| self.clusters[inner].parent)
    }

    /// The clusters that a node is in, from the inside out.
    pub fn clusters_around(&self, node: FileNode) -> impl Iterator<Item = usize> {
        self.nodes[node].cluster.into_iter().flat_map(|cluster| self.outwards(cluster))
    }

    pub fn is_in(&self, node: FileNode, cluster: usize) -> bool {
        self.clusters_around(node).any(|around| around == cluster)
    }
}

/// A subgraph whose name begins with `cluster`, which Graphviz draws as a box.
pub(super) struct Cluster<'a> {
    pub name: Cow<'a, str>,
    pub parent: Option<usize>,
    pub attributes: Attributes,
}

pub(super) struct Graph<'a> {
    pub body: Block<'a>,
    /// The named subgraphs that stand directly in it.
    pub parts: Vec<Block<'a>>,
    /// The byte of its `graph` keyword or its first `--`.
    pub undirected: Option<usize>,
    /// Edges that a later statement named again, in a strict graph or by their `key`.
    pub merged: Vec<usize>,
}

/// What stands between a pair of braces.
#[derive(Default)]
pub(super) struct Block<'a> {
    pub name: Option<Cow<'a, str>>,
    pub at: usize,
    pub mentions: Range<usize>,
    pub edges: Range<usize>,
}

pub(super) struct Node<'a> {
    pub name: Cow<'a, str>,
    pub attributes: Attributes,
    /// The innermost of the first clusters that name it.
    pub cluster: Option<usize>,
}

pub(super) struct Edge<'a> {
    pub from: FileNode,
    pub to: FileNode,
    /// The field of a record that it leaves from.
    pub port: Option<&'a str>,
    pub attributes: Attributes,
    pub at: usize,
}

#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

/// One side of an arrow.
enum End<'a> {
    Node(Port<'a>),
    Nodes(Vec<Port<'a>>),
    Anonymous(Range<usize>),
    /// Its members are those that it has when the statement ends.
    Named((usize, Cow<'a, str>)),
}

/// The graph or a subgraph. A named one keeps its members and its own defaults when it is opened again.
#[derive(Default)]
struct Scope {
    /// The byte where it is first opened, which tells it from all others.
    id: usize,
    depth: usize,
    inherited: Defaults,
    own: Defaults,
    /// The attributes of the subgraph itself.
    graph: Attributes,
    /// The innermost cluster that it is, or is in.
    cluster: Option<usize>,
    mentions: Vec<Range<usize>>,
}

impl Scope {
    fn defaults(&self) -> Defaults {
        Defaults { node: self.inherited.node.with(&self.own.node), edge: self.inherited.edge.with(&self.own.edge) }
    }
}

pub(super) fn parse<'a>(builder: &mut ModelBuilder<'a>) -> Result<File<'a>> {
    builder.room("bytes", builder.text.len(), u32::MAX as usize)?;
    let (mut file, mut tokens) = (File::default(), Tokens::new(builder.text, 0)?);
    while file.graphs.is_empty() || !tokens.is_done() {
        builder.room("graphs", file.graphs.len() + 1, builder.limits.max_nodes)?;
        let at = tokens.at;
        let is_strict = tokens.eat("strict")?;
        let undirected = tokens.eat("graph")?.then_some(at);
        if undirected.is_none() && !tokens.eat("digraph")? {
            return Err(tokens.expected(if file.graphs.is_empty() {
                "`digraph`"
            } else {
                "`digraph` or nothing more"
            }));
        }
        let name = tokens.word()?;
        let mut parser = Parser {
            builder,
            tokens: &mut tokens,
            file: &mut file,
            graph: Graph { body: Block::default(), parts: Vec::new(), undirected, merged: Vec::new() },
            is_strict,
            nodes: NameIndex::default(),
            edges: HashMap::new(),
            subgraphs: HashMap::new(),
        };
        let body = parser.block(name, at, &mut Scope::default())?;
        let graph = Graph { body, ..parser.graph };
        file.graphs.push(graph);
        tokens.eat(";")?;
    }
    Ok(file)
}

/// Reads one graph. It recurses once for each level of braces, which [`ModelBuilder::nest`] bounds.
struct Parser<'p, 'a> {
    builder: &'p mut ModelBuilder<'a>,
    tokens: &'p mut Tokens<'a>,
    file: &'p mut File<'a>,
    graph: Graph<'a>,
    is_strict: bool,
    nodes: NameIndex<FileNode>,
    edges: HashMap<(FileNode, FileNode, Cow<'a, str>), usize>,
    subgraphs: HashMap<(usize, Cow<'a, str>), Scope>,
}

impl<'a> Parser<'_, 'a> {
    fn block(&mut self, name: Option<Cow<'a, str>>, at: usize, scope: &mut Scope) -> Result<Block<'a>> {
        let (mentions, edges) = (self.file.mentions.len(), self.file.edges.len());
        self.tokens.expect("{")?;
        while !self.tokens.eat("}")? {
            self.builder.control.check()?;
            if !self.tokens.eat(";")? {
                self.statement(scope)?;
            }
        }
        Ok(Block { name, at, mentions: mentions..self.file.mentions.len(), edges: edges..self.file.edges.len() })
    }

    fn statement(&mut self, scope: &mut Scope) -> Result<()> {
        for (keyword, defaults) in
            [("node", &mut scope.own.node), ("edge", &mut scope.own.edge), ("graph", &mut scope.graph)]
        {
            if self.tokens.sees(keyword) {
                let as_name = self.tokens.at;
                self.tokens.expect(keyword)?;
                if !self.tokens.sees("[") {
                    let detail =
                        format!("`{keyword}` is a keyword, and `[` must follow it. As a name, put it in quotes.");
                    return Err(self.builder.syntax(as_name, detail));
                }
                *defaults = defaults.with(&self.attributes()?);
                return Ok(());
            }
        }
        let at = self.tokens.at;
        let first = self.tokens.word()?;
        if first.is_some() && self.tokens.eat("=")? {
            if first.is_some_and(|name| name == "label") {
                scope.graph = scope.graph.with(&Attributes::of(&[(Attribute::Label, self.tokens.at as u32)]));
            }
            return self.tokens.expect_word("a value").map(drop);
        }
        let mut ends = Vec::with_capacity(2);
        ends.push(self.end(first, "a statement or `}`", scope)?);
        while self.tokens.sees("->") || self.tokens.sees("--") {
            let arrow = self.tokens.at;
            if self.tokens.eat("--")? {
                self.graph.undirected.get_or_insert(arrow);
            } else {
                self.tokens.expect("->")?;
            }
            self.builder.room_for_edges(ends.len())?;
            let first = self.tokens.word()?;
            ends.push(self.end(first, "a node or a subgraph", scope)?);
        }
        let attributes = self.attributes()?;
        if let [end @ (End::Node(_) | End::Nodes(_))] = &ends[..] {
            for &(node, _) in self.members(end)?.iter() {
                self.file.nodes[node].attributes = self.file.nodes[node].attributes.with(&attributes);
            }
        }
        ends.windows(2).try_for_each(|pair| self.connect(&pair[0], &pair[1], scope, &attributes, at))
    }

    /// Reads `a:port, b` if its first name is given, and otherwise a subgraph.
    fn end(&mut self, first: Option<Cow<'a, str>>, wanted: &str, scope: &Scope) -> Result<End<'a>> {
        let Some(mut name) = first else {
            let is_subgraph = self.tokens.sees("subgraph") || self.tokens.sees("{");
            return if is_subgraph { self.subgraph(scope) } else { Err(self.tokens.expected(wanted)) };
        };
        let mut nodes = Vec::new();
        loop {
            let mut ports = Vec::new();
            while ports.len() < 2 && self.tokens.eat(":")? {
                ports.push(self.tokens.expect_word("a port")?);
            }
            let port = if let Some(&Cow::Borrowed(port)) = ports.first() { Some(port) } else { None };
            let node = (self.node(name, scope)?, port);
            let goes_on = self.tokens.eat(",")?;
            if !goes_on && nodes.is_empty() {
                return Ok(End::Node(node));
            }
            nodes.push(node);
            self.builder.room("nodes in one list", nodes.len(), self.builder.limits.max_nodes)?;
            if !goes_on {
                return Ok(End::Nodes(nodes));
            }
            name = self.tokens.expect_word("a node")?;
        }
    }

    fn node(&mut self, name: Cow<'a, str>, scope: &Scope) -> Result<FileNode> {
        let count = self.file.nodes.len();
        let node = self.nodes.intern(&name, FileNode::new(count));
        if node.index() == count {
            self.builder.room("nodes", count + 1, self.builder.limits.max_nodes)?;
            self.file.nodes.push(Node { name, attributes: scope.defaults().node, cluster: None });
        }
        if let Some(cluster) = scope.cluster
            && self.file.nodes[node].cluster.is_none_or(|home| self.file.outwards(cluster).any(|outer| outer == home))
        {
            self.file.nodes[node].cluster = Some(cluster);
        }
        self.file.mentions.push(node);
        Ok(node)
    }

    fn subgraph(&mut self, outer: &Scope) -> Result<End<'a>> {
        let at = self.tokens.at;
        self.builder.nest("Subgraphs", outer.depth + 1, at)?;
        let name = if self.tokens.eat("subgraph")? { self.tokens.word()? } else { None };
        let key = name.clone().map(|name| (outer.id, name));
        let known = key.as_ref().and_then(|key| self.subgraphs.remove(key));
        let cluster_name = name.clone().filter(|name| name.starts_with("cluster"));
        let is_cluster = cluster_name.is_some();
        let mut scope = known.unwrap_or_else(|| {
            let cluster = if is_cluster { Some(self.file.clusters.len()) } else { outer.cluster };
            let (parent, attributes) = (outer.cluster, Attributes::default());
            self.file.clusters.extend(cluster_name.map(|name| Cluster { name, parent, attributes }));
            Scope { id: at, depth: outer.depth + 1, cluster, ..Scope::default() }
        });
        scope.inherited = outer.defaults();
        let block = self.block(name, at, &mut scope)?;
        let Some(key) = key else { return Ok(End::Anonymous(block.mentions)) };
        self.builder.spend(2 * (size_of::<Scope>() + size_of::<Block>()))?;
        if let Some(cluster) = scope.cluster.filter(|_| is_cluster) {
            self.file.clusters[cluster].attributes = scope.graph.clone();
        }
        scope.mentions.extend(Some(block.mentions.clone()).filter(|mentions| !mentions.is_empty()));
        self.subgraphs.insert(key.clone(), scope);
        if outer.depth == 0 {
            self.graph.parts.push(block);
        }
        Ok(End::Named(key))
    }

    fn attributes(&mut self) -> Result<Attributes> {
        let mut values = Vec::new();
        while self.tokens.eat("[")? {
            while !self.tokens.eat("]")? {
                self.builder.control.check()?;
                let name = self.tokens.expect_word("an attribute or `]`")?;
                self.tokens.expect("=")?;
                if let Some(attribute) = Attribute::named(&name) {
                    values.retain(|&(known, _)| known != attribute);
                    values.push((attribute, self.tokens.at as u32));
                }
                self.tokens.expect_word("a value")?;
                if !self.tokens.eat(",")? {
                    self.tokens.eat(";")?;
                }
            }
        }
        Ok(Attributes::of(&values))
    }

    fn members<'e>(&mut self, end: &'e End<'a>) -> Result<Cow<'e, [Port<'a>]>> {
        let ranges = match end {
            End::Node(node) => return Ok(std::slice::from_ref(node).into()),
            End::Nodes(nodes) => return Ok(nodes.into()),
            End::Anonymous(range) => std::slice::from_ref(range),
            End::Named(key) => &self.subgraphs[key].mentions,
        };
        let mut nodes: Vec<FileNode> =
            ranges.iter().flat_map(|range| &self.file.mentions[range.clone()]).copied().collect();
        self.builder.spend(size_of::<usize>() * nodes.len())?;
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes.into_iter().map(|node| (node, None)).collect())
    }

    fn connect(&mut self, from: &End<'a>, to: &End<'a>, scope: &Scope, given: &Attributes, at: usize) -> Result<()> {
        let (tails, heads) = (self.members(from)?, self.members(to)?);
        let made = self.file.edges.len() + self.graph.merged.len();
        self.builder.room_for_edges(made.saturating_add(tails.len().saturating_mul(heads.len())))?;
        let attributes = scope.inherited.edge.with(&scope.own.edge).with(given);
        for &(from, port) in tails.iter() {
            for &(to, _) in heads.iter() {
                self.builder.spend(port.map_or(0, str::len))?;
                let key = match self.is_strict {
                    true => Some(Cow::default()),
                    false => given.get(Attribute::Key, self.builder)?.map(|key| key.text),
                };
                let new = self.file.edges.len();
                let edge = key.map_or(new, |key| *self.edges.entry((from, to, key)).or_insert(new));
                if edge == new {
                    self.file.edges.push(Edge { from, to, port, attributes: attributes.clone(), at });
                } else {
                    self.file.edges[edge].attributes = self.file.edges[edge].attributes.with(given);
                    self.graph.merged.push(edge);
                }
            }
        }
        Ok(())
    }
}
