//! The tests that a file holds, each with its key, its tags and the steps that people are shown.

use super::wording::Listing;
use super::writer::{WriteResult, Writer};
use crate::api::{Answer, CheckedModel, Key, Path, Status, TestCase};
use crate::graph::{EdgeId, NodeId};

/// The action of a test that has no step, where a format needs at least one.
pub(super) const START: &str = "Start";

/// One test of a file.
pub(super) struct Case<'a> {
    /// Its place in the file, from 1.
    pub number: usize,
    pub key: Key,
    status: Option<Status>,
    pub start: NodeId,
    pub steps: &'a [EdgeId],
    /// Those of its nodes and edges, sorted, and each once.
    pub tags: Vec<&'a str>,
    /// The whole test, with the edges that are not shown.
    pub path: &'a Path<'a>,
}

impl Case<'_> {
    /// "kept", "changed" or "new", where the request had a previous suite.
    pub(super) fn status(&self) -> Option<&'static str> {
        self.status_label().map(|label| label.trim_start_matches("status:"))
    }

    /// Its tags after one such as `status:new`, for a tool with no other place for the status.
    pub(super) fn labels(&self) -> impl Iterator<Item = &str> {
        self.status_label().into_iter().chain(self.tags.iter().copied())
    }

    fn status_label(&self) -> Option<&'static str> {
        self.status.map(|status| match status {
            Status::Kept => "status:kept",
            Status::Changed => "status:changed",
            Status::New => "status:new",
        })
    }
}

/// Calls `visit` with each test in turn, until it fails.
pub(super) fn each<E>(answer: &Answer, mut visit: impl FnMut(&Case) -> Result<(), E>) -> Result<(), E> {
    let checked = &answer.checked;
    let listing = Listing::new(checked);
    let has_tags = all_tags(checked).next().is_some();
    for (index, TestCase { path, key, status, .. }) in answer.test_cases().enumerate() {
        let (start, steps) = listing.shown(&path.walk);
        let tags = if has_tags { path.tags() } else { Vec::new() };
        visit(&Case { number: index + 1, key, status, start, steps: &steps, tags, path: &path })?;
    }
    Ok(())
}

/// Writes each test with `write`, and reports the progress.
pub(super) fn write_each(
    answer: &Answer,
    out: &mut Writer,
    mut write: impl FnMut(&mut Writer, &Case) -> WriteResult,
) -> WriteResult {
    each(answer, |case| {
        write(out, case)?;
        out.tests_done(case.number)
    })
}

/// The tags of a model's nodes and edges, with repeats.
pub(super) fn all_tags(checked: &CheckedModel) -> impl Iterator<Item = &str> {
    let of_nodes = checked.model.nodes.iter().flat_map(|node| &node.details.tags);
    of_nodes.chain(checked.model.edges.iter().flat_map(|edge| &edge.details.tags)).map(String::as_str)
}
