//! The scripted steps of a model in one language, each escaped once and then copied for every test that takes it.

use super::wording::{Script, ScriptedStep, hides_states, scripted_state};
use super::writer::{Pieces, WriteResult, Writer};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, NodeId};

/// How a language writes the parts of a test.
pub(super) trait Lines {
    fn start(&self, state: &str) -> String;
    /// A step but for the check of its state, and whether that check follows.
    fn step(&self, step: &ScriptedStep) -> (String, bool);
    fn check(&self, state: &str) -> String;
}

/// A step is two pieces, so that a node's label is held once however many edges lead to it.
pub(super) struct ScriptLines {
    pub starts: Pieces<NodeId>,
    pub checks: Pieces<NodeId>,
    /// An edge that is left out has an empty one, and no check.
    steps: Pieces<EdgeId>,
    check_of: IdVec<EdgeId, Option<NodeId>>,
}

impl ScriptLines {
    pub(super) fn new(script: &Script, lines: &impl Lines, control: &Control) -> Result<Self> {
        let (checked, graph) = (script.checked, &script.checked.graph);
        let mut check_of = IdVec::default();
        let steps = Pieces::new(graph.edge_count(), control, |edge| {
            let step = script.step(edge);
            let (text, is_checked) =
                if script.listing.is_left_out(edge) { Default::default() } else { lines.step(&step) };
            check_of.push(is_checked.then_some(step.node));
            text
        })?;
        let starts = Pieces::new(graph.node_count(), control, |node| lines.start(&scripted_state(checked, node)))?;
        let check =
            |node| if hides_states(checked) { String::new() } else { lines.check(&scripted_state(checked, node)) };
        let checks = Pieces::new(graph.node_count(), control, check)?;
        Ok(Self { starts, checks, steps, check_of })
    }

    /// An edge's step, with what is to stand `between` its action and its checks.
    #[inline(always)]
    pub(super) fn write(&self, out: &mut Writer, edge: EdgeId, between: &str) -> WriteResult {
        if between.is_empty() {
            out.piece(&self.steps, edge)?;
        } else {
            // In code an action is the first line.
            let step = self.steps.get(edge);
            let (action, checks) = step.split_at(step.find('\n').map_or(0, |end| end + 1));
            out.texts(&[action, between, checks])?;
        }
        self.check_of[edge].map_or(Ok(()), |node| out.piece(&self.checks, node))
    }
}
