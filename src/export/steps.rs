//! The steps of a model in one format, each escaped once and then copied for every test that takes it.

use super::cases::Case;
use super::wording::{self, WordedStep, Wording};
use super::writer::{Pieces, WriteResult, Writer};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, NodeId};

/// A step is two pieces, so that a node's label is held once however many edges lead to it.
pub(super) struct Steps {
    actions: Pieces<EdgeId>,
    /// The check that the system is at each node.
    pub results: Pieces<NodeId>,
    result_of: IdVec<EdgeId, Option<NodeId>>,
}

/// A step's first piece.
pub(super) enum Written {
    /// The check of its state is still to come.
    UpToState(String),
    Whole(String),
}

impl Steps {
    pub(super) fn new(
        wording: &Wording,
        control: &Control,
        render_step: impl Fn(&WordedStep) -> Written,
        render_state: impl Fn(&str) -> String,
    ) -> Result<Self> {
        let mut result_of = IdVec::default();
        let actions = Pieces::new(wording.checked.graph.edge_count(), control, |edge| {
            let step = wording.step(edge);
            let (text, result) = match render_step(&step) {
                Written::UpToState(text) => (text, Some(step.node)),
                Written::Whole(text) => (text, None),
            };
            result_of.push(result);
            text
        })?;
        Ok(Self { actions, results: wording.states(control, render_state)?, result_of })
    }

    /// For a format with one field for the action, which gets its guard too, and one for all that is expected.
    pub(super) fn in_two_fields(
        wording: &Wording,
        control: &Control,
        action: impl Fn(&str, Option<&str>) -> String,
        result: impl Fn(&str) -> String,
    ) -> Result<Self> {
        let render_step = |step: &WordedStep| match step.expected() {
            Some(expected) => Written::Whole(action(&step.action(), step.guard) + &result(&expected)),
            None => Written::UpToState(action(&step.action(), step.guard)),
        };
        Self::new(wording, control, render_step, &result)
    }

    #[inline(always)]
    pub(super) fn write(&self, out: &mut Writer, edge: EdgeId) -> WriteResult {
        out.piece(&self.actions, edge)?;
        self.result_of[edge].map_or(Ok(()), |node| out.piece(&self.results, node))
    }
}

/// The steps of a tool that has three fields for each: its number, its action and what is expected.
pub(super) struct Form {
    /// What stands before each field, and after the last.
    pub around: [&'static str; 4],
    pub escape: fn(&str) -> String,
}

impl Form {
    pub(super) fn steps(&self, wording: &Wording, control: &Control) -> Result<Steps> {
        let result = |expected: &str| [self.around[2], &(self.escape)(expected), self.around[3]].concat();
        Steps::in_two_fields(wording, control, |action, guard| self.action(&wording::with_guard(action, guard)), result)
    }

    fn action(&self, action: &str) -> String {
        [self.around[1], &(self.escape)(action)].concat()
    }

    /// A test's steps. With an `opening` action, they follow a step that expects the state where the test starts.
    pub(super) fn write(&self, out: &mut Writer, steps: &Steps, case: &Case, opening: Option<&str>) -> WriteResult {
        if let Some(action) = opening {
            write!(out, "{}1{}{}", self.around[0], self.action(action), steps.results.get(case.start))?;
        }
        (1 + usize::from(opening.is_some())..).zip(case.steps).try_for_each(|(number, &edge)| {
            out.text(self.around[0])?;
            out.number(number)?;
            steps.write(out, edge)
        })
    }
}
