//! The nodes where tests start and stop: those that a model names, or else those that its edges leave open.

use foldhash::{HashMap, HashMapExt};

use super::{CheckedModel, Node, Warning, WarningCode};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::graph::{self, Graph, Groups, Id, IdVec, NodeId, ids};
use crate::words::{counted, nearest, quoted, some_of};

/// The linked nodes that are the `end` of no edge but a self loop.
pub(super) fn open_ends(
    count: usize,
    edges: &[graph::Edge],
    end: impl Fn(&graph::Edge) -> NodeId,
) -> IdVec<NodeId, bool> {
    let mut open = IdVec::filled(false, count);
    for edge in edges {
        open[edge.from] = true;
        open[edge.to] = true;
    }
    for edge in edges.iter().filter(|edge| edge.from != edge.to) {
        open[end(edge)] = false;
    }
    open
}

impl CheckedModel {
    /// Lets a test stop at any state of a part that goes on for ever and reaches no end, so that the part is tested.
    pub(super) fn end_endless_parts(&mut self, control: &Control) -> Result<()> {
        let (graph, model) = (&self.graph, &mut self.model);
        let nodes = ids::<NodeId>(graph.node_count());
        let mut is_endless: IdVec<NodeId, bool> =
            nodes.clone().map(|node| graph.is_reached(node) && !graph.is_live(node)).collect();
        if !is_endless.contains(&true) {
            return Ok(());
        }
        // What leads only to a deadlock is a fault of the model, and no test should run into it.
        let edges = || ids(graph.edge_count()).map(|edge| graph.edge(edge));
        let before = Groups::polled(nodes.len(), edges().map(|edge| (edge.to, edge.from)), control)?;
        let mut exits = IdVec::filled(0_usize, nodes.len());
        edges().for_each(|edge| exits[edge.from] += 1);
        let mut stuck: Vec<NodeId> = nodes.clone().filter(|&node| is_endless[node] && exits[node] == 0).collect();
        while let Some(node) = stuck.pop() {
            control.check()?;
            is_endless[node] = false;
            for &earlier in &before[node] {
                exits[earlier] -= 1;
                stuck.extend((exits[earlier] == 0 && is_endless[earlier]).then_some(earlier));
            }
        }
        let is_new_end = |node: NodeId| is_endless[node] && model.node(node).details.pseudo.is_none();
        let added: Vec<NodeId> = nodes.clone().filter(|&node| is_new_end(node)).collect();
        let Some(first) = added.first() else { return Ok(()) };
        let names = added.iter().map(|&node| model.node(node)).map(|node| node.label.as_deref().unwrap_or(&node.id));
        let message = format!(
            "No end is reached from {} ({}), so a test may stop anywhere there. Draw a way to an end, or set `sinks`.",
            counted(added.len() as u64, "state"),
            some_of(names),
        );
        let sink: IdVec<NodeId, bool> = nodes.clone().map(|node| graph.is_sink(node) || is_new_end(node)).collect();
        let warning = Warning::new(WarningCode::AssumedEnd, message).with_count(added.len() as u64);
        model.warnings.push(warning.at(format!("/graph/nodes/{}", first.index())));
        model.sinks = nodes.clone().filter(|&node| sink[node]).map(|node| model.node(node).id.clone()).collect();
        self.graph = Graph::new(edges().collect(), nodes.map(|node| graph.is_source(node)).collect(), sink, control)?;
        Ok(())
    }
}

/// Flags the nodes that `wanted` names, each by its id or else by a unique label.
pub(super) fn named_ends(
    wanted: &[String],
    field: &str,
    nodes: &[Node],
    control: &Control,
) -> Result<Option<IdVec<NodeId, bool>>> {
    if wanted.is_empty() {
        return Ok(None);
    }
    // For each name: the node with that id, and those with that label.
    let mut found: HashMap<&str, (Option<NodeId>, Vec<NodeId>)> = HashMap::with_capacity(wanted.len());
    for name in wanted {
        control.check()?;
        found.entry(name).or_default();
    }
    for (id, node) in ids(nodes.len()).zip(nodes) {
        control.check()?;
        if let Some((by_id, _)) = found.get_mut(node.id.as_str()) {
            *by_id = Some(id);
        }
        if let Some((_, by_label)) = node.label.as_deref().and_then(|label| found.get_mut(label)) {
            by_label.push(id);
        }
    }
    let mut flags = IdVec::filled(false, nodes.len());
    for (position, name) in wanted.iter().enumerate() {
        control.check()?;
        let (by_id, by_label) = &found[name.as_str()];
        let error = match (*by_id, &by_label[..]) {
            (Some(node), _) | (None, &[node]) => {
                flags[node] = true;
                continue;
            }
            (None, []) => unknown_end(name, nodes),
            (None, several) => Error::invalid(format!(
                "Several nodes have the label {}. Name one by its id: {}.",
                quoted(name),
                some_of(several.iter().map(|node| nodes[node.index()].id.as_str())),
            )),
        };
        return Err(error.at(format!("/graph/{field}/{position}")));
    }
    Ok(Some(flags))
}

fn unknown_end(name: &str, nodes: &[Node]) -> Error {
    let labels = nodes.iter().filter_map(|node| node.label.as_deref());
    let hint = nearest(name, nodes.iter().map(|node| node.id.as_str()).chain(labels))
        .map_or_else(String::new, |near| format!(" The nearest is {}.", quoted(near)));
    let detail =
        format!("No node has the id or label {}.{hint} Correct the name, or add the node to the graph.", quoted(name));
    Error::new(ErrorCode::UnknownNode, detail)
}
