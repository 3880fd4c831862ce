//! The tests that a file holds, each with its key, its tags and the steps that people are shown.

use std::borrow::Cow;

use super::options::ExportOptions;
use super::titles::Titles;
use super::wording::{self, Grouping, Listed, Manual, ManualStep};
use super::writer::{WriteResult, Writer};
use super::{data, notes};
use crate::api::{Answer, CheckedModel, Datum, Key, Path, Status, TestCase};
use crate::choice::Choice;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, NodeId, Walk};

/// The most edges that are walked only to count the steps for a headline, where no test is written.
const MOST_COUNTED: u64 = 1_000_000;
const MOST_SEARCHED: u64 = 20_000;

/// One test of a file.
pub(super) struct Case<'a> {
    /// Its place in the file, from 1.
    pub number: usize,
    pub key: Key,
    /// On one line, and not yet escaped. It is empty in a format that has no titles.
    pub title: &'a str,
    status: Option<Status>,
    pub start: NodeId,
    /// The number of its steps.
    pub length: usize,
    listed: Listed<'a>,
    /// Those of its nodes and edges, sorted, and each once.
    pub tags: Vec<&'a str>,
    /// The whole test, with the edges that are not shown.
    pub path: &'a Path<'a>,
    pub data: &'a [Datum],
    pub test: &'a TestCase<'a>,
}

/// One manual step of a test.
pub(super) struct Step<'a> {
    /// The position in the test of its first edge.
    pub position: usize,
    pub from: NodeId,
    pub edges: &'a [EdgeId],
    /// What to enter for its edges, and for any before them that are in no step.
    pub data: &'a [Datum],
}

impl Step<'_> {
    pub(super) fn worded<'m>(&self, manual: &Manual<'m>) -> ManualStep<'m> {
        ManualStep { data: data::in_words(self.data), ..manual.step(self.from, self.edges) }
    }
}

impl Case<'_> {
    /// Its manual steps, of which there is at least one.
    #[inline]
    pub(super) fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let (graph, walk, mut later) = (&self.path.model.graph, &self.path.walk, self.data);
        self.listed.steps().map(move |step| {
            let data;
            (data, later) = later.split_at(later.iter().take_while(|datum| datum.step < step.end.max(1)).count());
            Step { position: step.start, from: graph.node_at(walk, step.start), edges: &walk.edges[step], data }
        })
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
    pub manual: Manual<'a>,
    /// Whether its steps are those of `manual.script`.
    is_scripted: bool,
}

impl<'a> Suite<'a> {
    pub(super) fn new(
        answer: &'a Answer,
        options: &'a ExportOptions,
        is_scripted: bool,
        control: &Control,
    ) -> Result<Self> {
        Ok(Self { answer, options, manual: Manual::new(&answer.checked, control)?, is_scripted })
    }

    /// The overview, and then the remarks.
    pub(super) fn notes(&self, control: &Control) -> Result<Vec<String>> {
        let (listing, edges) = (&self.manual.script.listing, self.answer.checked.graph.edges());
        let steps = match self.is_scripted {
            true if !edges.iter().any(|&edge| listing.is_left_out(edge)) => Some(self.answer.summary().length),
            true => Some(total(self.answer, control, |test| listing.shown(test).1.len())?),
            false => manual_total(self.answer, &self.manual.grouping, control)?,
        };
        Ok([vec![notes::overview(self.answer, steps)], notes::remarks(self.answer, steps)].concat())
    }

    /// "Start at Home".
    pub(super) fn precondition(&self, start: NodeId) -> String {
        ["Start at ", &self.manual.place(start)].concat()
    }

    fn titles(&self, limit: usize, control: &Control) -> Result<Titles> {
        let (checked, Manual { script, .. }) = (&self.answer.checked, &self.manual);
        let start = if self.is_scripted { wording::scripted_state } else { wording::state };
        let name = |edge| if self.is_scripted { script.short_name(edge) } else { self.manual.short_name(edge) };
        Titles::new(&checked.graph, limit, |node| start(checked, node), name, control)
    }

    /// Writes each test with `write`, and reports the progress.
    pub(super) fn write_each(
        &self,
        out: &mut Writer,
        longest_title: Option<usize>,
        mut write: impl FnMut(&mut Writer, &Case) -> WriteResult,
    ) -> WriteResult {
        let has_tags = all_tags(&self.answer.checked).next().is_some();
        let mut titles = longest_title.map(|limit| self.titles(limit, out.control())).transpose()?;
        for (number, test) in (1..).zip(self.answer.test_cases()) {
            let TestCase { ref path, key, status, ref data, .. } = test;
            let listed = self.manual.grouping.listed(&path.walk);
            let (start, named) = match self.is_scripted {
                true => self.manual.script.listing.shown(&path.walk),
                false => (listed.start, listed.spoken()),
            };
            let length = if self.is_scripted { named.len() } else { listed.count() };
            let title = titles.as_mut().map_or("", |titles| titles.of(key, start, &named, length));
            let tags = if has_tags { path.tags() } else { Vec::new() };
            write(out, &Case { number, key, title, status, start, length, listed, tags, path, data, test: &test })?;
            out.tests_done(number)?;
        }
        Ok(())
    }
}

/// The manual steps of all tests. They are not counted if the tests were not asked for, and are long.
pub(super) fn manual_total(answer: &Answer, grouping: &Grouping, control: &Control) -> Result<Option<u64>> {
    let length = answer.summary().length;
    let may_walk = answer.include.tests || length <= MOST_COUNTED;
    // A test with no edge still has a step. That is rare, so a large suite is not walked only to look for one.
    let graph = &answer.checked.graph;
    let may_stand = length <= MOST_SEARCHED && graph.nodes().any(|node| graph.is_source(node) && graph.is_sink(node));
    match grouping.is_plain() && !may_stand {
        true => Ok(Some(length)),
        false => may_walk.then(|| total(answer, control, |test| grouping.listed(test).count())).transpose(),
    }
}

fn total(answer: &Answer, control: &Control, steps: impl Fn(&Walk) -> usize) -> Result<u64> {
    answer.tests().map(|test| control.check().map(|()| steps(&test.walk) as u64)).sum()
}

/// The tags of a model's nodes and edges, with repeats.
pub(super) fn all_tags(checked: &CheckedModel) -> impl Iterator<Item = &str> {
    let of_nodes = checked.model.nodes.iter().flat_map(|node| &node.details.tags);
    of_nodes.chain(checked.model.edges.iter().flat_map(|edge| &edge.details.tags)).map(String::as_str)
}
