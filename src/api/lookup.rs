//! A model's nodes and edges by the names that a request may use.

use std::collections::HashMap;

use super::CheckedModel;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, NodeId, ids};

pub(super) struct Lookup<'a> {
    pub model: &'a CheckedModel,
    pub control: &'a Control,
    pub nodes: HashMap<&'a str, NodeId>,
    pub edges: HashMap<&'a str, EdgeId>,
    pub between: HashMap<(NodeId, NodeId), Vec<EdgeId>>,
    pub nodes_by_label: HashMap<&'a str, Vec<NodeId>>,
    /// In the order of the nodes that they leave.
    pub edges_by_label: HashMap<&'a str, Vec<EdgeId>>,
}

impl<'a> Lookup<'a> {
    pub(super) fn new(model: &'a CheckedModel, control: &'a Control) -> Result<Self> {
        let graph = &model.graph;
        let (nodes, edges, between, nodes_by_label, edges_by_label) = Default::default();
        let mut lookup = Self { model, control, nodes, edges, between, nodes_by_label, edges_by_label };
        for node in ids(graph.node_count()) {
            control.check()?;
            lookup.nodes.insert(model.node_id(node), node);
            if let Some(label) = &model.node(node).label {
                lookup.nodes_by_label.entry(label).or_default().push(node);
            }
        }
        for id in ids(graph.edge_count()) {
            control.check()?;
            lookup.edges.insert(model.edge_id(id), id);
            lookup.between.entry((graph.edge(id).from, graph.edge(id).to)).or_default().push(id);
            if let Some(label) = &model.edge(id).label {
                lookup.edges_by_label.entry(label).or_default().push(id);
            }
        }
        lookup.edges_by_label.values_mut().for_each(|edges| edges.sort_by_key(|&edge| graph.edge(edge).from));
        Ok(lookup)
    }
}
