//! The results of a test run, matched to the tests by their keys.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::{TestResult, Verdict};
use crate::api::options::FilesField;
use crate::api::test_case::Fingerprints;
use crate::api::{CheckedModel, Key, PathSpec, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Walk;
use crate::words::{counted, grouped, some_of};

/// Which tests of a run passed, and where the others failed. `read_results` reads them.
#[derive(Clone, Debug, Default)]
pub struct Results {
    /// Its files, until they are read.
    pub(crate) files: Vec<Arc<[u8]>>,
    pub(crate) reported: Vec<Reported>,
    pub(crate) warnings: Vec<Warning>,
    /// How steps are numbered is known only to the exports, which lie above this module.
    pub(crate) numbering: Option<Numbering>,
}

type Numbering = for<'a> fn(&'a CheckedModel, &Control) -> Result<Locate<'a>>;

/// Gives the positions in a test of the edges of one step, if the test has that step.
pub(crate) type Locate<'a> = Box<dyn Fn(&Walk, FailedStep) -> Option<Range<usize>> + 'a>;

impl PartialEq for Results {
    fn eq(&self, other: &Self) -> bool {
        (&self.files, &self.reported) == (&other.files, &other.reported)
    }
}

impl FilesField for Option<Results> {
    fn set(&mut self, files: Vec<Arc<[u8]>>) {
        *self = Some(Results { files, ..Results::default() });
    }
}

/// One run of one test.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reported {
    pub name: String,
    /// The words in its names that have the form of a key, the likeliest first.
    pub keys: Vec<Key>,
    pub verdict: Verdict,
    pub step: Option<FailedStep>,
    pub message: Option<String>,
}

/// A step by its number in an export, from 1. The start of the test is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FailedStep {
    /// In Gherkin or in test code.
    Scripted(usize),
    /// In a workbook.
    Manual(usize),
}

/// A valid test that ran.
pub(super) struct Ran<'a> {
    pub walk: &'a Walk,
    pub has_failed: bool,
    /// The positions of the edges of the step that failed, if that is known.
    pub failing: Option<Range<usize>>,
}

impl Results {
    /// The result of each of `tests`, and those of the `valid` ones that ran.
    pub(super) fn of<'a>(
        &self,
        model: &CheckedModel,
        (tests, valid): (&[PathSpec], &'a [(usize, Walk)]),
        warnings: &mut Vec<Warning>,
        control: &Control,
    ) -> Result<(Vec<TestResult>, Vec<Ran<'a>>)> {
        let walk_of = |test: usize| valid.binary_search_by_key(&test, |&(own, _)| own).ok().map(|at| &valid[at].1);
        let fingerprints = Fingerprints::new(model, control)?;
        let key_of = |(at, test): (usize, &PathSpec)| {
            test.key.or_else(|| walk_of(at).map(|walk| fingerprints.key(walk))).unwrap_or_else(|| Key::of_saved(test))
        };
        let keys: Vec<Key> = tests.iter().enumerate().map(key_of).collect();

        // A test may have run several times, as in several browsers. One failure outweighs any number of passes.
        let weight = |it: &Reported| (it.verdict == Verdict::Failed, it.verdict == Verdict::Passed, it.step.is_some());
        let mut by_key: HashMap<Key, Option<&Reported>> = keys.iter().map(|&key| (key, None)).collect();
        let mut strangers = Vec::new();
        for reported in &self.reported {
            control.check()?;
            match reported.keys.iter().find(|key| by_key.contains_key(key)).and_then(|key| by_key.get_mut(key)) {
                Some(known) if known.is_none_or(|known| weight(known) < weight(reported)) => *known = Some(reported),
                Some(_) => {}
                None => strangers.push(reported.name.as_str()),
            }
        }
        warnings.extend(self.warnings.iter().cloned().chain(unmatched(&strangers, self.reported.len())));

        let locate = self.numbering.map(|numbering| numbering(model, control)).transpose()?;
        let (mut results, mut ran) = (Vec::new(), Vec::new());
        for (test, key) in keys.into_iter().enumerate() {
            control.check()?;
            let (reported, walk) = (by_key[&key], walk_of(test));
            let outcome = reported.map_or(Verdict::NotRun, |reported| reported.verdict);
            let failing = reported.and_then(|reported| (locate.as_ref()?)(walk?, reported.step?));
            let step = failing.clone().and_then(|mut edges| edges.next());
            let failed_at = walk.zip(step).map(|(walk, step)| walk.edges[step]);
            results.push(TestResult {
                test,
                key,
                outcome,
                step,
                edge: failed_at.map(|edge| model.edge_id(edge).to_owned()),
                message: reported.and_then(|reported| reported.message.clone()),
                failed_at,
            });
            let has_failed = outcome == Verdict::Failed;
            ran.extend(walk.filter(|_| outcome != Verdict::NotRun).map(|walk| Ran { walk, has_failed, failing }));
        }
        Ok((results, ran))
    }
}

fn unmatched(names: &[&str], all: usize) -> Option<Warning> {
    let message = format!(
        "In {} of {} the name has no key of a test in `tests`, so they were left out: {}. Keep each test's key in its name, \
         and give the saved answer that the tests were exported from.",
        grouped(names.len() as u64),
        counted(all as u64, "result"),
        some_of(names.iter().copied()),
    );
    let warning = Warning::new(WarningCode::UnmatchedResult, message).with_count(names.len() as u64);
    (!names.is_empty()).then(|| warning.at("/results"))
}
