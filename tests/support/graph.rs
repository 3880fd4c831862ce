//! Graphs and walks as plain indices.

use std::collections::{HashMap, VecDeque};

use testpaths::{Cost, Details, Model, Node};

use super::script::{Expr, Statement, text_of};

/// The cost of an edge that names none. Costs are held in thousandths.
pub const UNIT: u64 = 1000;

pub fn to_cost(thousandths: u64) -> Cost {
    Cost::new(thousandths as f64 / UNIT as f64).expect("a cost in range")
}

pub fn thousandths(cost: f64) -> u64 {
    (cost * UNIT as f64).round() as u64
}

#[derive(Clone, Debug, Default)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub cost: u64,
    pub guard: Option<Expr>,
    pub action: Vec<Statement>,
    pub label: Option<&'static str>,
    pub details: Details,
}

/// A graph as a user states it. An edge's id is its position.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub names: Vec<String>,
    pub edges: Vec<Edge>,
    pub sources: Vec<usize>,
    pub sinks: Vec<usize>,
    pub end_anywhere: bool,
    pub init: Vec<Statement>,
    /// One list for each node.
    pub node_actions: Vec<Vec<Statement>>,
    /// Those of the first nodes.
    pub node_details: Vec<Details>,
}

impl Graph {
    /// Nodes named by their numbers, and edges of unit cost.
    pub fn numbered(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let edge = |(from, to)| Edge { from, to, cost: UNIT, ..Edge::default() };
        Self {
            names: (0..nodes).map(|node| node.to_string()).collect(),
            edges: edges.into_iter().map(edge).collect(),
            node_actions: vec![Vec::new(); nodes],
            ..Self::default()
        }
    }

    /// Reads words: `a-b` is an edge, `a-b:2.5` one with a cost, `a` a node, `^a` a source, `a$` a sink, and `$` lets
    /// tests end anywhere. A line that starts with `#` is a comment.
    pub fn parse(text: &str) -> Self {
        let mut graph = Self::default();
        let mut numbers = HashMap::new();
        let mut number = |name| {
            let next = numbers.len();
            *numbers.entry(name).or_insert_with(|| {
                graph.names.push(String::from(name));
                next
            })
        };
        for word in text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace) {
            if word == "$" {
                graph.end_anywhere = true;
            } else if let Some(name) = word.strip_prefix('^') {
                graph.sources.push(number(name));
            } else if let Some(name) = word.strip_suffix('$') {
                graph.sinks.push(number(name));
            } else if let Some((from, rest)) = word.split_once('-') {
                let (to, cost) = rest.split_once(':').unwrap_or((rest, "1"));
                let cost = thousandths(cost.parse().expect("a number"));
                graph.edges.push(Edge { from: number(from), to: number(to), cost, ..Edge::default() });
            } else {
                number(word);
            }
        }
        graph.node_actions = vec![Vec::new(); graph.names.len()];
        graph
    }

    pub fn model(&self) -> Model {
        let names = |nodes: &[usize]| nodes.iter().map(|&node| self.names[node].clone()).collect();
        let mut model = Model::default();
        for (name, action) in self.names.iter().zip(&self.node_actions) {
            let mut node = Node::new(name);
            node.action = text_of(action);
            model.nodes.push(node);
        }
        for (node, details) in model.nodes.iter_mut().zip(&self.node_details) {
            node.details_mut().clone_from(details);
        }
        for edge in &self.edges {
            let mut step = testpaths::Edge::new(&self.names[edge.from], &self.names[edge.to]);
            step.cost = (edge.cost != UNIT).then(|| to_cost(edge.cost));
            step.guard = edge.guard.as_ref().map(Expr::to_string);
            step.action = text_of(&edge.action);
            step.label = edge.label.map(String::from);
            if edge.details != Details::default() {
                step.details_mut().clone_from(&edge.details);
            }
            model.edges.push(step);
        }
        model.sources = names(&self.sources);
        model.sinks = names(&self.sinks);
        model.end_anywhere = self.end_anywhere;
        model.init = text_of(&self.init);
        model
    }

    /// The edge that has this id in an answer. That of a try is made of its event and its state.
    pub fn edge_named(&self, id: &str) -> Option<usize> {
        let is_named = |edge: &Edge| {
            Some(id) == edge.label.map(|event| format!("try {event} at {}", self.names[edge.from])).as_deref()
        };
        id.parse().ok().or_else(|| self.edges.iter().position(|edge| edge.details.refused && is_named(edge)))
    }

    /// The walk along `edges`, of which there is at least one. They need not join up.
    pub fn walk(&self, edges: &[usize]) -> Walk {
        let start = Walk::at(self.edges[edges[0]].from);
        edges.iter().fold(start, |walk, &edge| walk.then(edge, self))
    }

    pub fn cost_of(&self, walk: &Walk) -> u64 {
        walk.edges.iter().map(|&edge| self.edges[edge].cost).sum()
    }
}

/// Edges in order, and the nodes they pass.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Walk {
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
}

impl Walk {
    pub fn at(node: usize) -> Self {
        Self { nodes: vec![node], edges: Vec::new() }
    }

    pub fn then(mut self, edge: usize, graph: &Graph) -> Self {
        self.edges.push(edge);
        self.nodes.push(graph.edges[edge].to);
        self
    }

    pub fn first(&self) -> usize {
        self.nodes[0]
    }

    pub fn last(&self) -> usize {
        self.nodes[self.length()]
    }

    pub fn length(&self) -> usize {
        self.edges.len()
    }

    pub fn is_closed(&self) -> bool {
        self.length() > 0 && self.first() == self.last()
    }

    /// The part from the node at position `from` to that at position `to`.
    pub fn part(&self, from: usize, to: usize) -> Self {
        Self { nodes: self.nodes[from..=to].to_vec(), edges: self.edges[from..to].to_vec() }
    }

    /// Whether `part` is a contiguous part of this walk.
    pub fn holds(&self, part: &Self) -> bool {
        match part.length() {
            0 => self.nodes.contains(&part.first()),
            length => self.edges.windows(length).any(|window| window == part.edges),
        }
    }

    /// The most edges that both end this walk and begin `next`, if the two meet at all.
    pub fn overlap(&self, next: &Self) -> Option<usize> {
        (0..=self.length().min(next.length())).rev().find(|&shared| {
            self.nodes[self.length() - shared] == next.first() && self.edges.ends_with(&next.edges[..shared])
        })
    }

    /// Adds `next`, less its first `shared` edges.
    pub fn append(&mut self, next: &Self, shared: usize) {
        self.nodes.extend(&next.nodes[shared + 1..]);
        self.edges.extend(&next.edges[shared..]);
    }
}

impl std::fmt::Debug for Walk {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.length() {
            0 => write!(out, "node #{}", self.first()),
            _ => write!(out, "edges {:?}", self.edges),
        }
    }
}

/// A graph with its default ends filled in, and cut down to what lies between a source and a sink.
pub struct Trimmed<'a> {
    pub graph: &'a Graph,
    pub is_source: Vec<bool>,
    pub is_sink: Vec<bool>,
    /// The nodes that remain.
    pub nodes: Vec<usize>,
    /// The remaining edges out of each node.
    pub exits: Vec<Vec<usize>>,
    /// The remaining edges into each node.
    pub entries: Vec<Vec<usize>>,
    reach: Vec<Vec<bool>>,
}

impl<'a> Trimmed<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let count = graph.names.len();
        let ends = |named: &[usize], closed_by: fn(&Edge) -> usize| -> Vec<bool> {
            let linked = |node| graph.edges.iter().any(|edge| edge.from == node || edge.to == node);
            let closed = |node| graph.edges.iter().any(|edge| edge.from != edge.to && closed_by(edge) == node);
            (0..count).map(|n| if named.is_empty() { linked(n) && !closed(n) } else { named.contains(&n) }).collect()
        };
        let is_source = ends(&graph.sources, |edge| edge.to);
        let mut is_sink = ends(&graph.sinks, |edge| edge.from);
        if graph.end_anywhere || !is_sink.contains(&true) {
            is_sink.fill(true);
        }

        let reach = closure(graph);
        let remains = |node: &usize| {
            (0..count).any(|source| is_source[source] && reach[source][*node])
                && (0..count).any(|sink| is_sink[sink] && reach[*node][sink])
        };
        let nodes: Vec<usize> = (0..count).filter(remains).collect();
        let (mut exits, mut entries) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for (id, edge) in graph.edges.iter().enumerate() {
            if [edge.from, edge.to].iter().all(|end| nodes.binary_search(end).is_ok()) {
                exits[edge.from].push(id);
                entries[edge.to].push(id);
            }
        }
        Self { graph, is_source, is_sink, nodes, exits, entries, reach }
    }

    /// Whether some walk, perhaps of no edges, leads from one node to the other.
    pub fn reaches(&self, from: usize, to: usize) -> bool {
        self.reach[from][to]
    }

    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().copied().filter(|&node| self.is_source[node])
    }

    pub fn has_edge(&self, edge: usize) -> bool {
        self.exits[self.graph.edges[edge].from].contains(&edge)
    }

    /// Each walk that is `walk` and one edge more.
    pub fn extensions(&self, walk: &Walk) -> impl Iterator<Item = Walk> {
        self.exits[walk.last()].iter().map(|&edge| walk.clone().then(edge, self.graph))
    }

    /// A walk of the fewest edges from one of `starts` to a node that is `wanted`.
    pub fn shortest(&self, starts: impl IntoIterator<Item = usize>, wanted: impl Fn(usize) -> bool) -> Option<Walk> {
        let mut seen = vec![false; self.exits.len()];
        let mut queue: VecDeque<Walk> = starts.into_iter().map(Walk::at).collect();
        while let Some(walk) = queue.pop_front() {
            if wanted(walk.last()) {
                return Some(walk);
            }
            if !std::mem::replace(&mut seen[walk.last()], true) {
                queue.extend(self.extensions(&walk));
            }
        }
        None
    }

    /// `walk`, led in from a source by the fewest edges.
    pub fn led_in(&self, walk: &Walk) -> Walk {
        let mut test = self.shortest(self.sources(), |node| node == walk.first()).expect("the graph is trimmed");
        test.append(walk, 0);
        test
    }

    /// `walk`, led on to a sink by the fewest edges.
    pub fn led_out(&self, walk: &Walk) -> Walk {
        let mut test = walk.clone();
        test.append(&self.shortest([walk.last()], |node| self.is_sink[node]).expect("the graph is trimmed"), 0);
        test
    }
}

/// For each node, which nodes it reaches.
fn closure(graph: &Graph) -> Vec<Vec<bool>> {
    let mut successors = vec![Vec::new(); graph.names.len()];
    graph.edges.iter().for_each(|edge| successors[edge.from].push(edge.to));
    let reached = |start| {
        let (mut seen, mut open) = (vec![false; successors.len()], vec![start]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                open.extend(&successors[node]);
            }
        }
        seen
    };
    (0..successors.len()).map(reached).collect()
}
