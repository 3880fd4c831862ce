//! A solved request.

use std::sync::OnceLock;

use foldhash::HashSet;

use super::previous::Changes;
use super::test_case::Fingerprints;
use super::{
    CheckedModel, Criterion, Existing, Include, Infeasible, Key, LogReport, Model, Path, Request, Requirement, Status,
    Summary, TestCase, Uncoverable, Update, Warning, WeightProof,
};
use crate::guards::SuiteData;
use crate::suite::{Solution, Source};
use crate::trie::RequirementId;
use crate::words::{counted, grouped};
use crate::{Control, Result};

/// The tests whose keys are told apart if their steps are the same. Only a flow gives more, and it repeats no test.
const MOST_CHECKED_KEYS: usize = 100_000;

/// A solved request. Unless a search made them, its tests are walked on demand and are never all in memory.
#[derive(Debug)]
pub struct Answer {
    pub(crate) checked: CheckedModel,
    pub(crate) include: Include,
    /// Its options, without the saved tests.
    pub(super) request: Request,
    pub(super) summary: Summary,
    pub(super) existing: Option<Existing>,
    pub(super) changes: Option<Changes>,
    pub(super) solution: Solution,
    /// The values in its tests, if the model has inputs.
    pub(super) data: Option<SuiteData>,
    /// Made by the solve if the tests were asked for, and otherwise when they are. An update needs none.
    pub(super) fingerprints: OnceLock<Fingerprints>,
}

impl Answer {
    /// The criterion that the tests meet.
    pub fn criterion(&self) -> Criterion {
        self.request.criterion
    }

    /// Where the request's criterion was [`Criterion::Auto`]: one sentence on what it chose, and why.
    pub fn why_criterion(&self) -> Option<&str> {
        self.request.why_criterion.as_deref()
    }

    /// The figures, and what is proved of them.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The model as it was read, with every id, source and sink spelled out.
    pub fn model(&self) -> &Model {
        self.checked.shown()
    }

    /// The tests, the same ones in the same order on each call.
    pub fn tests(&self) -> impl Iterator<Item = Path<'_>> {
        self.solution.suite.tests().map(|walk| Path::new(&self.checked, walk))
    }

    /// The same tests, each with its key. With the request's `only_changed`, those that are kept are left out.
    pub fn test_cases(&self) -> impl Iterator<Item = TestCase<'_>> {
        self.all_test_cases().filter(|test| !self.request.only_changed || test.status != Some(Status::Kept))
    }

    pub(crate) fn all_test_cases(&self) -> impl Iterator<Item = TestCase<'_>> {
        let new = || Fingerprints::new(&self.checked, &Control::new()).expect("nothing can cancel a fresh handle");
        let mut given = HashSet::default();
        self.tests().enumerate().map(move |(at, path)| {
            let data = self.data.as_ref().map_or_else(Vec::new, |data| data.of(at, &path.walk));
            if let Some(changes) = &self.changes {
                return TestCase { path, key: changes.identities[at].0, status: Some(changes.identities[at].1), data };
            }
            let mut key = self.fingerprints.get_or_init(new).key(&path.walk);
            while at < MOST_CHECKED_KEYS && !given.insert(key) {
                key = key.next();
            }
            TestCase { path, key, status: None, data }
        })
    }

    /// The number of [`test_cases`](Self::test_cases).
    pub(crate) fn test_case_count(&self) -> u64 {
        self.summary.tests - self.update().filter(|_| self.request.only_changed).map_or(0, |update| update.kept)
    }

    /// With `previous`: what became of that suite.
    pub fn update(&self) -> Option<&Update> {
        self.changes.as_ref().map(|changes| &changes.update)
    }

    /// With `previous`: the keys of the tests that are gone.
    pub fn retired(&self) -> &[Key] {
        self.changes.as_ref().map_or(&[], |changes| &changes.retired)
    }

    /// The titles of those tests, in the same order. Each opens with its key.
    pub(crate) fn retired_titles(&self) -> &[String] {
        self.changes.as_ref().map_or(&[], |changes| &changes.retired_titles)
    }

    /// `minimum_tests` requirements of which no two fit in one test.
    pub fn proof(&self) -> impl Iterator<Item = Path<'_>> {
        self.solution.suite.bounds.proof.iter().map(|&id| self.requirement(id))
    }

    /// Under a cap, the proof of `tests_lower_bound` where that is above `minimum_tests`.
    pub fn weight_proof(&self) -> Option<WeightProof<'_>> {
        let proof = self.solution.suite.bounds.weights.as_ref()?;
        let path = |source: &Source| match source {
            Source::Requirement(id) => self.requirement(*id),
            Source::Part(walk) => Path::new(&self.checked, walk.clone()),
        };
        let weights = proof.weights.iter().map(|(source, weight)| (path(source), *weight)).collect();
        Some(WeightProof { weights, most_per_test: proof.most_per_test })
    }

    /// One sentence on why no fewer tests than `tests_lower_bound` will do, where that is above `minimum_tests`.
    pub fn why_not_fewer(&self) -> Option<String> {
        let bound = Some(self.summary.tests_lower_bound).filter(|&bound| bound > self.summary.minimum_tests)?;
        if bound == 1 {
            return Some("There is something to cover, so it takes a test.".to_owned());
        }
        let fewer = counted(bound - 1, "test");
        let Some((proof, cap)) = self.solution.suite.bounds.weights.as_ref().zip(self.request.max_test_length) else {
            let tour = if bound == 2 { "none alone tours".to_owned() } else { format!("no {fewer} together tour") };
            return Some(format!("Of all the ways that a test can go, {tour} every requirement."));
        };
        let verb = |one: &'static str, more: &'static str| if bound == 2 { one } else { more };
        Some(match proof.steps_of_fewer {
            Some(steps) => {
                let (needed, held) = (counted(steps, self.checked.unit()), grouped((bound - 1) * u64::from(cap)));
                format!("Any {fewer} {} {needed}, and {} only {held}.", verb("needs", "need"), verb("holds", "hold"))
            }
            None => format!(
                "The requirements can be given {} points such that no test of {} collects more than {}, so {fewer} {} too few.",
                grouped(proof.weights.iter().map(|(_, weight)| weight).sum()),
                counted(cap.into(), self.checked.unit()),
                grouped(proof.most_per_test),
                verb("is", "are"),
            ),
        })
    }

    /// Each requirement with a test that tours it. This walks all tests first, so it can be cancelled.
    pub fn requirements(&self, control: &Control) -> Result<impl Iterator<Item = Requirement<'_>>> {
        control.check()?;
        let (model, requirements) = (&self.checked, &self.solution.requirements);
        let first = self.solution.first_tours(&model.graph, control)?;
        Ok(requirements.listing().map(move |id| {
            let tests = (first[id].map(|position| position as usize), requirements.toured_by(id));
            Requirement::new(model, requirements, id, tests, self.request.touring)
        }))
    }

    /// For each test, the requirements that it and those before it tour, with those of the existing tests.
    pub fn curve(&self, control: &Control) -> Result<Vec<u64>> {
        let requirements = &self.solution.requirements;
        let first = self.solution.first_tours(&self.checked.graph, control)?;
        let mut curve = vec![0; self.summary.tests as usize];
        for test in first.ids().filter(|&id| requirements.toured_by(id).is_none()).filter_map(|id| first[id]) {
            curve[test as usize] += 1;
        }
        let mut toured = requirements.toured_count();
        for added in &mut curve {
            toured += *added;
            *added = toured;
        }
        Ok(curve)
    }

    /// The requirements that guards or options leave no way to tour.
    pub fn infeasible(&self) -> impl Iterator<Item = Infeasible<'_>> {
        Infeasible::all(&self.checked, &self.solution.requirements)
    }

    pub(crate) fn infeasible_count(&self) -> u64 {
        self.solution.requirements.infeasible.len() as u64
    }

    /// The requirements that the budget leaves out.
    pub fn skipped(&self) -> impl ExactSizeIterator<Item = Path<'_>> {
        self.solution.skipped.iter().map(|&id| self.requirement(id))
    }

    /// Whether the budget leaves out a requirement, or a feasible part of an infeasible one.
    pub(crate) fn is_short(&self) -> bool {
        self.solution.is_short()
    }

    fn requirement(&self, id: RequirementId) -> Path<'_> {
        Path::of_requirement(&self.checked, &self.solution.requirements, id)
    }

    /// What the cases of the request's `log` did.
    pub fn log(&self) -> Option<&LogReport> {
        self.checked.log.as_ref().map(|log| &log.report)
    }

    /// Whether its tests are the probes of suspects, of which nothing is proved.
    pub(crate) fn is_of_probes(&self) -> bool {
        self.request.is_for_probes
    }

    /// What the request's `existing_tests` and its `log` are worth, if it had either.
    pub fn existing(&self) -> Option<&Existing> {
        self.existing.as_ref()
    }

    /// The nodes and edges that no test can hold.
    pub fn uncoverable(&self) -> Uncoverable {
        self.checked.uncoverable()
    }

    /// What was dropped, assumed or left uncovered.
    pub fn warnings(&self) -> &[Warning] {
        &self.checked.model.warnings
    }
}
