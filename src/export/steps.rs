//! The steps of a model in one format, each escaped once and then copied for every test that takes it.

use super::wording::{self, WordedStep, Wording};
use super::writer::{Pieces, WriteResult, Writer};
use crate::api::CheckedModel;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Id, IdVec, NodeId};

/// A piece for each node where a test can start. The others are empty.
pub(super) fn of_starts(
    checked: &CheckedModel,
    control: &Control,
    mut render: impl FnMut(&mut String, NodeId),
) -> Result<Pieces<NodeId>> {
    let starts = wording::Listing::new(checked).starts();
    Pieces::new(checked.graph.node_count(), control, |text, node| {
        if starts.binary_search(&node).is_ok() {
            render(text, node);
        }
    })
}

/// A step is two pieces, so that a node's label is held once however many edges lead to it.
pub(super) struct Steps {
    actions: Pieces<EdgeId>,
    /// One for each node, and then an empty one.
    results: Pieces<NodeId>,
    result_of: IdVec<EdgeId, NodeId>,
}

/// How much of a step its first piece holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Written {
    /// The check of its state is still to come.
    UpToState,
    Whole,
}

impl Steps {
    /// `write_state` writes the check that the system is at a node.
    pub(super) fn new(
        wording: &Wording,
        control: &Control,
        mut write_step: impl FnMut(&mut String, &WordedStep) -> Written,
        mut write_state: impl FnMut(&mut String, &str),
    ) -> Result<Self> {
        let (checked, graph) = (wording.checked, &wording.checked.graph);
        let (none, mut result_of) = (NodeId::new(graph.node_count()), IdVec::default());
        let actions = Pieces::new(graph.edge_count(), control, |text, edge| {
            let step = wording.step(edge);
            result_of.push(if write_step(text, &step) == Written::Whole { none } else { step.node });
        })?;
        let results = Pieces::new(graph.node_count() + 1, control, |text, node| {
            if node != none {
                write_state(text, &wording::state(checked, node));
            }
        })?;
        Ok(Self { actions, results, result_of })
    }

    /// For a format with one field for the action, which gets its guard too, and one for all that is expected.
    pub(super) fn in_two_fields(
        wording: &Wording,
        control: &Control,
        write_action: impl Fn(&mut String, &str, Option<&str>),
        write_result: impl Fn(&mut String, &str),
    ) -> Result<Self> {
        let write_step = |text: &mut String, step: &WordedStep| {
            write_action(text, &step.action(), step.guard);
            let Some(expected) = step.expected() else { return Written::UpToState };
            write_result(text, &expected);
            Written::Whole
        };
        Self::new(wording, control, write_step, &write_result)
    }

    #[inline(always)]
    pub(super) fn write_one(&self, out: &mut Writer, edge: EdgeId) -> WriteResult {
        out.piece(&self.actions, edge)?;
        out.piece(&self.results, self.result_of[edge])
    }

    /// Writes each step, after what `open` writes for its number, which counts from 1.
    #[inline]
    pub(super) fn write(
        &self,
        out: &mut Writer,
        steps: &[EdgeId],
        mut open: impl FnMut(&mut Writer, usize) -> WriteResult,
    ) -> WriteResult {
        for (index, &edge) in steps.iter().enumerate() {
            open(out, index + 1)?;
            self.write_one(out, edge)?;
        }
        Ok(())
    }

    /// Writes the check that the system is at `node`.
    pub(super) fn write_state(&self, out: &mut Writer, node: NodeId) -> WriteResult {
        out.piece(&self.results, node)
    }
}
