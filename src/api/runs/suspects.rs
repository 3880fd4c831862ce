//! Ranks the edges of failed tests by Ochiai's measure, and gives each a probe.

use std::cmp::Reverse;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::results::Ran;
use super::{Results, Suspect, TestResult, Verdict};
use crate::api::solve::figures;
use crate::api::task::Setup;
use crate::api::{Answer, CheckedModel, Criterion, Include, PathSpec, Request, Warning};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Id, IdVec, Walk, ids};
use crate::suite;

/// The suspects that are listed. More are, up to the second number, while they share the highest score.
const FEW: usize = 20;
const MOST: usize = 1_000;
/// The most edges in all probes, unless the first few have more.
const MOST_EDGES: usize = 5_000_000;

/// What the results of a run show.
#[derive(Debug)]
pub(crate) struct Findings {
    pub(in crate::api) results: Vec<TestResult>,
    pub(in crate::api) suspects: Vec<Suspect>,
    /// The edges that a failed test takes, up to its failing step.
    pub(in crate::api) in_failed: IdVec<EdgeId, bool>,
    /// The probes as a suite, which any export can write.
    pub(in crate::api) probes: Answer,
}

impl Findings {
    /// Also takes the tests that did not pass out of the task.
    pub(in crate::api) fn of(
        results: &Results,
        tests: &[PathSpec],
        setup: &mut Setup,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let (model, control) = (setup.question.model, setup.question.control);
        let (results, ran) = results.of(model, (tests, &setup.valid), warnings, control)?;
        setup.task.existing.retain(|&(test, _)| results.get(test).is_none_or(|it| it.outcome == Verdict::Passed));
        let (mut suspects, failing): (Vec<Suspect>, Vec<&Walk>) = ranked(model, &ran, control)?.into_iter().unzip();

        let longest = failing.iter().map(|test| test.edges.len()).max().unwrap_or(0).max(MOST_EDGES / MOST);
        suspects.truncate(FEW.max(MOST_EDGES / longest));

        // To pass a suspect weighs as much as a thousand other steps, and up to a million where its score is high.
        let weights = Vec::from_iter(suspects.iter().map(|it| (it.id, 1_000 + (1e6 * it.score * it.score) as u64)));
        let (mut probes, mut positions) = (Vec::new(), HashMap::default());
        for ((suspect, found), failing) in
            suspects.iter_mut().zip(suite::probes(&setup.task, &weights, longest as u64)?).zip(failing)
        {
            suspect.probe = *positions.entry(found.unwrap_or_else(|| failing.clone())).or_insert_with_key(|probe| {
                probes.push(probe.clone());
                probes.len() - 1
            });
        }
        let mut in_failed = IdVec::filled(false, model.graph.edge_count());
        for test in ran.iter().filter(|test| test.has_failed) {
            let end = test.failing.as_ref().map_or(test.walk.edges.len(), |step| step.end);
            test.walk.edges[..end].iter().for_each(|&edge| in_failed[edge] = true);
        }
        Ok(Self { results, suspects, in_failed, probes: as_answer(setup, probes)? })
    }

    pub(in crate::api) fn count(&self, outcome: Verdict) -> u64 {
        self.results.iter().filter(|result| result.outcome == outcome).count() as u64
    }
}

/// The tests that take one edge, or fire one drawn transition.
#[derive(Clone, Copy, Default)]
struct Spectrum {
    failed: u64,
    passed: u64,
    failed_here: u64,
    /// The last test that was counted, and the last that was counted in `failed_here`.
    counted: [Option<usize>; 2],
}

impl Spectrum {
    fn count(&mut self, test: usize, has_failed: bool, is_failing_step: bool) {
        if self.counted[0].replace(test) != Some(test) {
            *(if has_failed { &mut self.failed } else { &mut self.passed }) += 1;
        }
        self.failed_here += u64::from(is_failing_step && self.counted[1].replace(test) != Some(test));
    }

    /// In ten-thousandths, so that equal scores are equal.
    fn score(&self, all_failed: u64) -> u64 {
        (1e4 * self.failed as f64 / ((all_failed * (self.failed + self.passed)).max(1) as f64).sqrt()).round() as u64
    }
}

/// The suspects in their order, each with a failed test that takes it.
fn ranked<'a>(model: &CheckedModel, ran: &[Ran<'a>], control: &Control) -> Result<Vec<(Suspect, &'a Walk)>> {
    let count = model.graph.edge_count();
    let (mut of_edges, mut failing) = (IdVec::filled(Spectrum::default(), count), IdVec::filled(None, count));
    // One drawn transition may be many edges, and a fault in it would be spread thinly over them.
    let mut of_drawn: HashMap<&str, Spectrum> = HashMap::default();
    for (position, test) in ran.iter().enumerate() {
        let end = test.failing.as_ref().map_or(test.walk.edges.len(), |step| step.end);
        for (step, &edge) in test.walk.edges[..end].iter().enumerate() {
            control.check()?;
            let is_failing_step = test.failing.as_ref().is_some_and(|failing| failing.contains(&step));
            of_edges[edge].count(position, test.has_failed, is_failing_step);
            for name in &model.edge(edge).details.fires {
                of_drawn.entry(name).or_default().count(position, test.has_failed, is_failing_step);
            }
            failing[edge] = failing[edge].or(test.has_failed.then_some(test.walk));
        }
    }
    let all_failed = ran.iter().filter(|test| test.has_failed).count() as u64;
    let mut found = Vec::new();
    for (id, test) in ids::<EdgeId>(count).filter_map(|id| Some((id, failing[id]?))) {
        let drawn = model.edge(id).details.fires.iter().map(|name| (Some(name), of_drawn[name.as_str()]));
        // Of equals the last is taken, which is the edge itself.
        let best = drawn.chain([(None, of_edges[id])]).max_by_key(|(_, spectrum)| spectrum.score(all_failed));
        found.extend(best.map(|(transition, spectrum)| (id, transition, spectrum, test)));
    }
    found.sort_by_key(|(id, _, it, _)| (Reverse((it.score(all_failed), it.failed_here)), id.index()));
    let highest = found.first().map(|(_, _, spectrum, _)| spectrum.score(all_failed));
    let tied = found.iter().take_while(|(_, _, spectrum, _)| Some(spectrum.score(all_failed)) == highest).count();
    let suspects = found.into_iter().take(tied.clamp(FEW, MOST)).map(|(id, transition, spectrum, test)| {
        let Spectrum { failed, passed, failed_here, .. } = spectrum;
        let (edge, score) = (model.edge_id(id).to_owned(), spectrum.score(all_failed) as f64 / 1e4);
        (Suspect { edge, score, failed, passed, failed_here, transition: transition.cloned(), id, probe: 0 }, test)
    });
    Ok(suspects.collect())
}

fn as_answer(setup: &Setup, probes: Vec<Walk>) -> Result<Answer> {
    let question = setup.question;
    let solution = suite::listed(&question.bare_task(Criterion::Custom)?, probes)?;
    let mut checked = question.model.clone();
    // The name of their file must not be that of the suite's.
    checked.model.name = Some(checked.model.name.map_or_else(|| "Probes".to_owned(), |name| name + " probes"));
    checked.log = None;
    let (guards, external) = (question.request.guards, question.request.external.clone());
    Ok(Answer {
        checked,
        include: Include::default(),
        request: Request { criterion: Criterion::Custom, is_for_probes: true, guards, external, ..Request::default() },
        summary: figures(question, &solution)?,
        existing: None,
        changes: None,
        data: setup.values(&solution)?.data,
        solution,
        fingerprints: OnceLock::new(),
    })
}
