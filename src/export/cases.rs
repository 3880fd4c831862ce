//! The tests that a file holds, each with its key, its tags and the steps that people are shown.

use std::borrow::Cow;

use super::options::ExportOptions;
use super::titles::Titles;
use super::wording::{self, Wording};
use super::writer::{WriteResult, Writer};
use crate::api::{Answer, CheckedModel, Key, Path, Status, TestCase};
use crate::choice::Choice;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, NodeId};

/// The action of a test that has no step, where a format needs at least one.
pub(super) const START: &str = "Start";

/// One test of a file.
pub(super) struct Case<'a> {
    /// Its place in the file, from 1.
    pub number: usize,
    pub key: Key,
    /// On one line, and not yet escaped. It is empty in a format that has no titles.
    pub title: &'a str,
    status: Option<Status>,
    pub start: NodeId,
    pub steps: &'a [EdgeId],
    /// Those of its nodes and edges, sorted, and each once.
    pub tags: Vec<&'a str>,
    /// The whole test, with the edges that are not shown.
    pub path: &'a Path<'a>,
}

impl Case<'_> {
    pub(super) fn precondition(&self) -> String {
        precondition(&wording::state(self.path.model, self.start))
    }

    /// "kept", "changed" or "new", where the request had a previous suite.
    pub(super) fn status(&self) -> Option<&'static str> {
        self.status.map(Choice::word)
    }

    /// Its tags after one such as `status:new`, for a tool with no other place for the status.
    pub(super) fn labels(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let status = self.status().map(|status| ["status:", status].concat().into());
        status.into_iter().chain(self.tags.iter().map(|&tag| tag.into()))
    }
}

/// All that a file of tests is written from.
pub(super) struct Suite<'a> {
    pub answer: &'a Answer,
    pub options: &'a ExportOptions,
    pub wording: Wording<'a>,
}

impl<'a> Suite<'a> {
    pub(super) fn new(answer: &'a Answer, options: &'a ExportOptions, control: &Control) -> Result<Self> {
        Ok(Self { answer, options, wording: Wording::new(&answer.checked, control)? })
    }

    /// Writes each test with `write`, and reports the progress.
    pub(super) fn write_each(
        &self,
        out: &mut Writer,
        longest_title: Option<usize>,
        mut write: impl FnMut(&mut Writer, &Case) -> WriteResult,
    ) -> WriteResult {
        let has_tags = all_tags(&self.answer.checked).next().is_some();
        let mut titles = longest_title.map(|limit| Titles::new(&self.wording, limit, out.control())).transpose()?;
        for (number, TestCase { path, key, status, .. }) in (1..).zip(self.answer.test_cases()) {
            let (start, steps) = self.wording.listing.shown(&path.walk);
            let title = titles.as_mut().map_or("", |titles| titles.of(key, start, &steps));
            let tags = if has_tags { path.tags() } else { Vec::new() };
            write(out, &Case { number, key, title, status, start, steps: &steps, tags, path: &path })?;
            out.tests_done(number)?;
        }
        Ok(())
    }
}

/// "Start at Home".
pub(super) fn precondition(state: &str) -> String {
    ["Start at ", state].concat()
}

/// The tags of a model's nodes and edges, with repeats.
pub(super) fn all_tags(checked: &CheckedModel) -> impl Iterator<Item = &str> {
    let of_nodes = checked.model.nodes.iter().flat_map(|node| &node.details.tags);
    of_nodes.chain(checked.model.edges.iter().flat_map(|edge| &edge.details.tags)).map(String::as_str)
}
