//! The manual steps of a suite in one format. Each is worded and escaped once, and then copied for every test that has it.

use rustc_hash::FxHashMap;

use super::cases::{Case, Step};
use super::wording::{self, Manual, ManualStep};
use super::writer::{WriteResult, Writer};
use crate::graph::{EdgeId, IdVec};

/// The most bytes that are kept for copying. Without a limit, a node's long label would be held once for each of its edges.
const MOST_KEPT: usize = 32_000_000;

pub(super) struct Steps<'a, Render> {
    manual: &'a Manual<'a>,
    render: Render,
    /// The steps of one edge, which most are, and those of several.
    single: IdVec<EdgeId, Option<Box<str>>>,
    several: FxHashMap<Box<[EdgeId]>, Box<str>>,
    kept: usize,
}

impl<'a, Render: Fn(&ManualStep) -> String> Steps<'a, Render> {
    pub(super) fn new(manual: &'a Manual<'a>, render: Render) -> Self {
        let single = IdVec::filled(None, manual.checked.graph.edge_count());
        Self { manual, render, single, several: FxHashMap::default(), kept: 0 }
    }

    #[inline(always)]
    pub(super) fn write(&mut self, out: &mut Writer, step: &Step) -> WriteResult {
        let known = match *step.edges {
            _ if !step.data.is_empty() => None,
            [edge] => self.single[edge].as_ref(),
            _ => self.several.get(step.edges),
        };
        match known {
            Some(text) => out.text(text),
            None => self.write_new(out, step),
        }
    }

    #[cold]
    fn write_new(&mut self, out: &mut Writer, step: &Step) -> WriteResult {
        let text = (self.render)(&step.worded(self.manual));
        out.text(&text)?;
        // Data differs from test to test, and a step with no edge is known only by its node.
        if step.data.is_empty() && !step.edges.is_empty() && self.kept < MOST_KEPT {
            self.kept += text.len() + size_of_val(step.edges);
            match *step.edges {
                [edge] => self.single[edge] = Some(text.into()),
                _ => drop(self.several.insert(step.edges.into(), text.into())),
            }
        }
        Ok(())
    }
}

/// The steps of a tool that has three fields for each: its number, its action and what is expected.
pub(super) struct Form {
    /// What stands before each field, and after the last.
    pub around: [&'static str; 4],
    pub escape: fn(&str) -> String,
}

impl Form {
    /// What writes a test's steps, numbered from `first`.
    pub(super) fn steps<'a>(
        &'a self,
        manual: &'a Manual<'a>,
        first: usize,
    ) -> impl FnMut(&mut Writer, &Case) -> WriteResult {
        let mut steps = Steps::new(manual, |step: &ManualStep| {
            self.fields(
                &wording::with_guard(&step.action_with_data(), step.guard_beside_data().as_deref()),
                &step.expected,
            )
        });
        move |out, case| {
            (first..).zip(case.steps()).try_for_each(|(number, step)| {
                out.text(self.around[0])?;
                out.number(number)?;
                steps.write(out, &step)
            })
        }
    }

    /// A step, from after its number.
    pub(super) fn fields(&self, action: &str, expected: &str) -> String {
        [self.around[1], &(self.escape)(action), self.around[2], &(self.escape)(expected), self.around[3]].concat()
    }
}
