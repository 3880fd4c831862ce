//! A model whose names are resolved: the bridge between the user's ids and the solver's.

use std::sync::{Arc, OnceLock};

use foldhash::{HashMap, HashMapExt};

use super::ends::{named_ends, open_ends};
use super::runs::Replayed;
use super::{
    Cost, Criterion, FoundInput, IndexedEdge, IndexedModel, Model, Node, SavedLabels, Uncoverable, Warning,
    WarningCode, tries,
};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::graph::{self, EdgeId, Graph, Groups, Id, IdVec, NodeId, ids};
use crate::limits::Limits;
use crate::words::{counted, grouped, quoted, some_of};

/// A valid model with every source and sink spelled out, and its graph.
///
/// A [`NodeId`] is a position in `model.nodes`, and an [`EdgeId`] one in `model.edges`.
#[derive(Clone, Debug)]
pub(crate) struct CheckedModel {
    /// Its `sinks` are empty where `end_anywhere` is true. Its `warnings` include those of checking.
    pub model: IndexedModel,
    pub graph: Graph,
    /// The graph without the tries of invalid events, if any were added. They come after all other edges.
    pub(super) drawn: Option<Graph>,
    /// Only for a model that is shown.
    pub found_inputs: Vec<FoundInput>,
    /// What the cases of the request's log did in it.
    pub(super) log: Option<Arc<Replayed>>,
    /// The model as the library shows it. Only its users need that.
    shown: OnceLock<Model>,
    /// The criterion of the answer that holds it, and what that answer's paths keep when they go into a request.
    pub criterion: Option<Criterion>,
    saved: OnceLock<Arc<SavedLabels>>,
}

impl CheckedModel {
    /// Checks a model. It may still have an [`obstacle`](Self::obstacle) to solving.
    pub(super) fn new(mut model: IndexedModel, limits: &Limits, control: &Control) -> Result<Self> {
        let count = model.nodes.len();
        within("node", count, limits.max_nodes)?;
        check_edge_ids(&model, control)?;
        let first_try = tries::put_last(&mut model);
        let bare =
            |edge: &IndexedEdge| graph::Edge { from: edge.from, to: edge.to, cost: edge.cost.unwrap_or(Cost::ONE).0 };
        let edges: IdVec<EdgeId, _> = model.edges.iter().map(bare).collect();

        let named_sources = named_ends(&model.sources, "sources", &model.nodes, control)?;
        let named_sinks = named_ends(&model.sinks, "sinks", &model.nodes, control)?;
        let source = named_sources.unwrap_or_else(|| open_ends(count, &edges, |edge| edge.to));
        let mut sink = named_sinks.unwrap_or_else(|| open_ends(count, &edges, |edge| edge.from));
        if model.end_anywhere && !model.sinks.is_empty() {
            let message = "`sinks` has no effect, since `end_anywhere` is true. Leave out one of the two.";
            model.warnings.push(Warning::new(WarningCode::SinksIgnored, message).at("/graph/sinks"));
        }
        model.end_anywhere |= !sink.contains(&true);
        let flagged = |flags: &[bool]| {
            model.nodes.iter().zip(flags).filter(|(_, flag)| **flag).map(|(node, _)| node.id.clone()).collect()
        };
        model.sources = flagged(&source);
        model.sinks = if model.end_anywhere { Vec::new() } else { flagged(&sink) };
        if model.end_anywhere {
            sink.fill(true);
        }

        control.check()?;
        let drawn = (first_try < edges.len()).then(|| {
            Graph::new(edges.iter().take(first_try).copied().collect(), source.clone(), sink.clone(), control)
        });
        let (drawn, graph) = (drawn.transpose()?, Graph::new(edges, source, sink, control)?);
        let (shown, saved) = Default::default();
        let mut checked =
            Self { model, graph, drawn, found_inputs: Vec::new(), log: None, shown, criterion: None, saved };
        control.check()?;
        if checked.model.may_gain_ends {
            checked.end_endless_parts(control)?;
        }
        checked.warn_of_duplicates(control)?;
        checked.warn_of_uncoverable();
        Ok(checked)
    }

    /// Why no test can be made at all, if that is so.
    pub(crate) fn obstacle(&self) -> Option<Error> {
        let model = &self.model;
        if model.sources.is_empty() {
            let detail = match model.nodes.first() {
                None => "The graph is empty, so no test can start. Give it at least one edge.".to_owned(),
                Some(first) => format!(
                    "No test can start, since {}. Name the node where tests start in `sources`, such as {}.",
                    if model.edges.is_empty() {
                        "the graph has no edges"
                    } else {
                        "every linked node is entered from another"
                    },
                    quoted(model.edges.first().map_or(&first.id, |edge| self.node_id(edge.from))),
                ),
            };
            return Some(Error::new(ErrorCode::NoSource, detail).at("/graph/sources"));
        }
        self.graph.nodes().next().is_none().then(|| {
            let names = |is_end: fn(&Graph, NodeId) -> bool| {
                some_of(
                    ids(model.nodes.len()).filter(|&node| is_end(&self.graph, node)).map(|node| self.node_name(node)),
                )
            };
            let detail = format!(
                "No walk leads from a source ({}) to a sink ({}). Check the direction of the edges, name other \
                 `sources` or `sinks`, or set `end_anywhere`.",
                names(Graph::is_source),
                names(Graph::is_sink),
            );
            Error::new(ErrorCode::NoTestPath, detail).at("/graph/sinks")
        })
    }

    /// The graph that criteria see.
    pub(super) fn drawn(&self) -> &Graph {
        self.drawn.as_ref().unwrap_or(&self.graph)
    }

    pub(crate) fn node(&self, node: NodeId) -> &Node {
        self.model.node(node)
    }

    pub(crate) fn edge(&self, edge: EdgeId) -> &IndexedEdge {
        &self.model.edges[edge.index()]
    }

    /// What a warning calls a node: the first line of its label, since an editor may have made up its id.
    fn node_name(&self, node: NodeId) -> &str {
        self.node(node).label.as_deref().and_then(|label| label.lines().next()).unwrap_or(self.node_id(node))
    }

    pub(crate) fn node_id(&self, node: NodeId) -> &str {
        &self.node(node).id
    }

    pub(crate) fn edge_id(&self, edge: EdgeId) -> &str {
        self.model.edge_id(edge)
    }

    /// The model with every id spelled out.
    pub(super) fn shown(&self) -> &Model {
        self.shown.get_or_init(|| {
            let mut model = self.model.clone().into_model();
            for (id, edge) in ids(model.edges.len()).zip(&mut model.edges) {
                edge.id.get_or_insert_with(|| self.edge_id(id).to_owned());
            }
            model
        })
    }

    pub(super) fn as_saved(&self) -> Arc<SavedLabels> {
        self.saved.get_or_init(|| Arc::new(SavedLabels::of(self, self.criterion))).clone()
    }

    /// What lies on no walk from a source to a sink.
    pub(crate) fn uncoverable(&self) -> Uncoverable {
        let nodes = ids(self.graph.node_count()).filter(|&node| !self.graph.is_live(node));
        let edges = ids(self.graph.edge_count()).filter(|&edge| !self.graph.is_live_edge(edge));
        Uncoverable {
            nodes: nodes.map(|node| self.node_id(node).to_owned()).collect(),
            edges: edges.map(|edge| self.edge_id(edge).to_owned()).collect(),
        }
    }

    fn warn_of_duplicates(&mut self, control: &Control) -> Result<()> {
        let edges = &self.model.edges;
        let pairs = ids(edges.len()).zip(edges).map(|(id, edge): (EdgeId, _)| (edge.from, (edge.to, id)));
        let mut by_tail = Groups::new(self.model.nodes.len(), pairs);
        let words = |edge: EdgeId| (&self.edge(edge).label, &self.edge(edge).guard);
        let order =
            |a: &(NodeId, EdgeId), b: &(NodeId, EdgeId)| a.0.cmp(&b.0).then_with(|| words(a.1).cmp(&words(b.1)));
        let (mut first, mut count) = (None, 0);
        for node in ids::<NodeId>(self.model.nodes.len()) {
            control.check()?;
            let leaving = &mut by_tail[node];
            leaving.sort_by(order);
            for pair in leaving.windows(2).filter(|pair| order(&pair[0], &pair[1]).is_eq()) {
                first.get_or_insert([pair[0].1, pair[1].1]);
                count += 1;
            }
        }
        let Some(first) = first else { return Ok(()) };
        let (edge, more) = (self.edge(first[0]), count - 1);
        let message = format!(
            "Edges {} and {} both lead from {} to {} with the same label{}. Each stays and is covered as a step of \
             its own: remove the repeats, or give them different labels.",
            quoted(self.edge_id(first[0])),
            quoted(self.edge_id(first[1])),
            quoted(self.node_name(edge.from)),
            quoted(self.node_name(edge.to)),
            if more == 0 { String::new() } else { format!(", and there are more such repeats ({})", grouped(more)) },
        );
        let warning = Warning::new(WarningCode::DuplicateEdge, message).with_count(count);
        self.model.warnings.push(warning.at(format!("/graph/edges/{}", first[1].index())));
        Ok(())
    }

    /// Says which nodes lie on no walk from a source to a sink. It replaces what was said before tries were added.
    pub(super) fn warn_of_uncoverable(&mut self) {
        if self.obstacle().is_some() {
            return;
        }
        let way_on = "Add an edge that leads on, name a sink there, or set `end_anywhere`";
        let causes = [
            (
                WarningCode::Unreachable,
                "No source leads to",
                "no test covers that part",
                "Add an edge that leads there, or name a source there",
            ),
            (WarningCode::DeadEnd, "No sink can be reached from", "no test covers that part", way_on),
            (
                WarningCode::EndsOnlyByTry,
                "Only a refused event ends a test from",
                "the criterion asks for nothing there",
                way_on,
            ),
        ];
        let (graph, drawn) = (&self.graph, self.drawn.as_ref().unwrap_or(&self.graph));
        let cause_of = |node| match (graph.is_reached(node), graph.is_live(node)) {
            (false, _) => Some(WarningCode::Unreachable),
            (true, false) => Some(WarningCode::DeadEnd),
            // The node at which refused events end is not reached without them.
            (true, true) => (drawn.is_reached(node) && !drawn.is_live(node)).then_some(WarningCode::EndsOnlyByTry),
        };
        for (code, cause, effect, way_out) in causes {
            // A reader's warning of the same kind has no pointer, and stays.
            self.model.warnings.retain(|warning| !warning.is(code) || warning.pointer.is_none());
            let cut = ids(graph.node_count()).filter(|&node| cause_of(node) == Some(code));
            if let Some(first) = cut.clone().next() {
                let count = cut.clone().count() as u64;
                let (nodes, names) = (counted(count, "node"), some_of(cut.map(|node| self.node_name(node))));
                let warning = Warning::new(code, format!("{cause} {nodes} ({names}), so {effect}. {way_out}."));
                self.model.warnings.push(warning.with_count(count).at(format!("/graph/nodes/{}", first.index())));
            }
        }
    }
}

pub(super) fn within(noun: &str, count: usize, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    let (count, limit) = (counted(count as u64, noun), grouped(limit as u64));
    let detail = format!("The graph has {count}, and the limit is {limit}. Split the model into parts.");
    Err(Error::too_large(detail).at(format!("/graph/{noun}s")))
}

/// Refuses an id that two edges have. One without an id of its own has its position.
fn check_edge_ids(model: &IndexedModel, control: &Control) -> Result<()> {
    if model.edges.iter().all(|edge| edge.own_id.is_none()) {
        return Ok(());
    }
    let mut seen = HashMap::with_capacity(model.edges.len());
    for position in 0..model.edges.len() {
        control.check()?;
        let id = model.edge_id(EdgeId::new(position));
        if let Some(earlier) = seen.insert(id, position) {
            let detail = format!(
                "The edge id {} is also that of the edge at position {earlier}. Give each edge its own id; one \
                 without an id gets its zero-based position.",
                quoted(id),
            );
            return Err(Error::invalid(detail).at(format!("/graph/edges/{position}/id")));
        }
    }
    Ok(())
}
