//! What in a model makes a step for people longer than one edge.

use super::{CheckedModel, Pseudo};
use crate::graph::NodeId;

impl CheckedModel {
    /// Whether a node asks something, as `In stock?` does, and the edges out of it answer. Not every file marks its decisions.
    pub(crate) fn is_question(&self, id: NodeId) -> bool {
        let (node, edges) = (self.node(id), self.graph.edges_from(id));
        // The edges of a process fire flows, and its tasks may be named as questions too.
        let branches = || edges.len() > 1 && self.edge(edges[0]).details.fires.is_empty();
        node.label.as_deref().unwrap_or(&node.id).trim_end().ends_with(['?', '？'])
            && node.details.pseudo.map_or_else(branches, |pseudo| pseudo == Pseudo::Decision)
    }

    /// What a message calls the unit of a test's length: "step", unless a step may hold several edges.
    pub(crate) fn unit(&self) -> &'static str {
        let is_passed = |node| self.node(node).details.pseudo.is_some() || self.is_question(node);
        let is_part = |&edge| self.edge(edge).details.shown_as.as_deref() == Some("");
        let is_entered_by_tries = |node| {
            let entering = self.graph.edges_into(node);
            !entering.is_empty() && entering.iter().all(|&edge| self.edge(edge).details.refused)
        };
        let has_longer_steps = self.graph.nodes().any(|node| is_passed(node) && !is_entered_by_tries(node));
        if has_longer_steps || self.graph.edges().iter().any(is_part) { "edge" } else { "step" }
    }
}
