//! Invalid events: an edge for each event that a state must refuse.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::checked::within;
use super::{
    CheckedModel, Cost, EdgeData, IndexedEdge, IndexedModel, InvalidEvents, Node, Pseudo, Request, Warning, WarningCode,
};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{self, Graph, Id, IdVec, NodeId, ids};
use crate::limits::Limits;
use crate::model::mealy::{self, event};
use crate::words::grouped;

/// The most text in all tries. Each repeats the name of its state and of its event.
const MOST_TEXT: usize = 256 << 20;

impl CheckedModel {
    /// Adds the tries, after all other edges. Each has an id made of its state and its event, so that a saved one
    /// still fits when the model changes.
    pub(super) fn add_tries(&mut self, request: &Request, limits: &Limits, control: &Control) -> Result<()> {
        let ends_test = match request.invalid_events {
            InvalidEvents::None => return Ok(()),
            InvalidEvents::EndTest => true,
            InvalidEvents::Stay => false,
        };
        let missing = self.missing_events(ends_test, limits, control)?.into_iter();
        let mut tries: Vec<_> =
            missing.map(|(from, event)| (from, EdgeData { label: Some(event), ..EdgeData::default() })).collect();
        if request.boundaries {
            tries.extend(self.events_outside_guards(ends_test, request, limits, control)?);
            within("edge", self.model.edges.len() + tries.len(), limits.max_edges)?;
        }
        if tries.is_empty() {
            let message =
                "`invalid_events` adds no try, since every state has an edge for every event, or no edge has a label.";
            self.model.warnings.push(Warning::new(WarningCode::NoInvalidEvents, message));
            return Ok(());
        }
        let (first_try, graph, model) = (self.drawn().edge_count(), &self.graph, &mut self.model);
        let mut source: IdVec<NodeId, bool> = ids(graph.node_count()).map(|node| graph.is_source(node)).collect();
        let mut sink: IdVec<NodeId, bool> = ids(graph.node_count()).map(|node| graph.is_sink(node)).collect();
        let mut edges: IdVec<_, graph::Edge> = ids(graph.edge_count()).map(|edge| graph.edge(edge)).collect();
        let end = ends_test.then(|| {
            let taken = model.nodes.iter().map(|node| node.id.clone()).collect();
            let mut node = Node::new(unused("[refused]".to_owned(), &taken));
            node.details.pseudo = Some(Pseudo::Final);
            model.sinks.extend((!model.end_anywhere).then(|| node.id.clone()));
            model.nodes.push(node);
            source.push(false);
            sink.push(true)
        });
        let drawn = Graph::new(edges.iter().take(first_try).copied().collect(), source.clone(), sink.clone(), control)?;

        let mut taken: HashSet<String> = model.edges.iter().filter_map(|edge| edge.own_id.clone()).collect();
        for (from, data) in tries {
            control.check()?;
            let (to, state) = (end.unwrap_or(from), &model.nodes[from.index()].id);
            let id = unused(format!("try {} at {state}", data.label.as_deref().unwrap_or_default()), &taken);
            taken.insert(id.clone());
            let mut edge = IndexedEdge::new(from, to, EdgeData { own_id: Some(id), ..data });
            edge.details.refused = true;
            model.edges.push(edge);
            edges.push(graph::Edge { from, to, cost: Cost::ONE.0 });
        }
        (self.graph, self.drawn) = (Graph::new(edges, source, sink, control)?, Some(drawn));
        if ends_test {
            self.warn_of_uncoverable();
        }
        Ok(())
    }

    /// A try for each event whose guards in a state can all be false. Its own guard holds where they are.
    fn events_outside_guards(
        &self,
        ends_test: bool,
        request: &Request,
        limits: &Limits,
        control: &Control,
    ) -> Result<Vec<(NodeId, EdgeData)>> {
        let Some(machine) = self.guards_alone(request, limits, control)? else { return Ok(Vec::new()) };
        let mut tries = Vec::new();
        for ((from, event), edges) in self.choices() {
            control.check()?;
            let is_reached = if ends_test { self.graph.is_reached(from) } else { self.graph.is_live(from) };
            if event.is_empty()
                || !is_reached
                || self.node(from).details.pseudo.is_some()
                || !machine.may_all_fail(&edges)
            {
                continue;
            }
            let guards = edges.iter().filter_map(|&edge| self.edge(edge).guard.as_deref());
            // A line break ends a comment, which would swallow the bracket.
            let negated = guards.map(|it| {
                format!("!({}{})", it.trim_end_matches([';', ' ']), if it.contains("//") { "\n" } else { "" })
            });
            let guard = Some(negated.collect::<Vec<_>>().join(" && "));
            let mut data = EdgeData { label: Some(event.to_owned()), guard, ..EdgeData::default() };
            let asks: BTreeSet<&String> = edges.iter().flat_map(|&edge| &self.edge(edge).details.asks).collect();
            data.details.asks = asks.into_iter().cloned().collect();
            tries.push((from, data));
        }
        Ok(tries)
    }

    /// Each state that a test can try an event in, with each event that it has no edge for.
    fn missing_events(&self, ends_test: bool, limits: &Limits, control: &Control) -> Result<Vec<(NodeId, String)>> {
        let (graph, model) = (&self.graph, &self.model);
        let is_state = |node| self.node(node).details.pseudo.is_none();
        let is_mealy = mealy::is_mealy(model);
        let (mut events, mut places, mut valid) = (Vec::new(), HashMap::new(), HashSet::new());
        // What leaves a decision is an answer, and no event.
        let of_edges = ids(graph.edge_count()).filter(|&edge| is_state(graph.edge(edge).from));
        let of_edges = of_edges
            .filter_map(|edge| Some((Some(graph.edge(edge).from), event(self.edge(edge).label.as_deref()?, is_mealy))));
        for (from, event) in of_edges.chain(listed_events(model)).filter(|(_, event)| !event.is_empty()) {
            control.check()?;
            let place = *places.entry(event).or_insert(events.len());
            events.extend((place == events.len()).then_some(event));
            valid.extend(from.map(|from| (from, place)));
        }
        let (mut tries, mut text) = (Vec::new(), 0);
        for node in ids(graph.node_count())
            .filter(|&node| is_state(node) && if ends_test { graph.is_reached(node) } else { graph.is_live(node) })
        {
            let accepts = &self.node(node).details.accepts;
            valid.extend(accepts.iter().filter_map(|label| Some((node, *places.get(event(label, is_mealy))?))));
            let openings: Vec<&str> = accepts.iter().filter_map(|label| label.strip_suffix('*')).collect();
            for (place, event) in events.iter().enumerate() {
                control.check()?;
                if !valid.contains(&(node, place)) && !openings.iter().any(|opening| event.starts_with(opening)) {
                    tries.push((node, (*event).to_owned()));
                    text += 4 * (event.len() + self.node_id(node).len());
                }
            }
            within("edge", model.edges.len() + tries.len(), limits.max_edges)
                .map_err(|error| error.with_advice("`invalid_events` adds an edge for each try."))?;
            if text > MOST_TEXT {
                let detail = format!(
                    "The tries of invalid events hold over {} bytes of names. Use shorter ones.",
                    grouped(MOST_TEXT as u64)
                );
                return Err(Error::too_large(detail).at("/invalid_events"));
            }
        }
        Ok(tries)
    }
}

/// Moves the tries that `/graph` wrote into a model behind its other edges, and gives the number of those others.
pub(super) fn put_last(model: &mut IndexedModel) -> usize {
    let is_try =
        |edge: &IndexedEdge| edge.details.refused && edge.own_id.as_ref().is_some_and(|id| id.starts_with("try "));
    let first = model.edges.iter().position(is_try).unwrap_or(model.edges.len());
    for (position, edge) in model.edges.iter_mut().enumerate().skip(first) {
        edge.own_id.get_or_insert_with(|| position.to_string());
    }
    model.edges[first..].sort_by_key(is_try);
    model.edges.partition_point(|edge| !is_try(edge))
}

fn listed_events(model: &IndexedModel) -> impl Iterator<Item = (Option<NodeId>, &str)> {
    model.events.iter().map(|event| (None, event.trim()))
}

fn unused(mut id: String, taken: &HashSet<String>) -> String {
    while taken.contains(&id) {
        id.push('\'');
    }
    id
}
