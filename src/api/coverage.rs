//! Scoring a suite that the caller has.

use std::collections::BTreeMap;

use super::runs::Findings;
use super::task::Question;
use super::{
    Answer, CheckedModel, CoverageSummary, Criterion, Infeasible, Input, InvalidTest, LogReport, Operation, Path,
    Request, Requirement, Suspect, TagCoverage, TestCase, TestResult, Touring, Uncoverable, Verdict, Warning,
    WarningCode,
};
use crate::graph::{EdgeId, Id, IdVec, Walk};
use crate::suite::{self, Feasibility, Requirements};
use crate::words::{counted, grouped};
use crate::{Control, Error, Limits, Result};

/// The most entries in the report by tag, over all tags.
const MOST_TAGGED: usize = 10_000_000;

/// Finds what the request's `tests` and the cases of its `log` cover and miss, and which tests are invalid or redundant.
/// With `results`, it also finds the edges that may be broken.
///
/// ```
/// use testpaths::{Control, Criterion, Limits, Model, PathSpec, Request};
///
/// let model = Model::from_edges([("new", "paid"), ("new", "void")]);
/// let request = Request::new(model, Criterion::Edge).with_tests([PathSpec::from_nodes(["new", "paid"])]);
/// let score = testpaths::coverage(request, &Limits::default(), &Control::new())?;
/// assert_eq!(score.summary().percent, 50.0);
/// # Ok::<(), testpaths::Error>(())
/// ```
///
/// # Errors
///
/// If there is neither `tests` nor `log`, and otherwise as [`solve`](crate::solve). An invalid test is a finding, and no error.
pub fn coverage(request: Request, limits: &Limits, control: &Control) -> Result<Coverage> {
    coverage_of_input(Input::of(request, limits, control)?, limits, control)
}

pub(crate) fn coverage_of_input(input: Input, limits: &Limits, control: &Control) -> Result<Coverage> {
    let Request { tests, log, results, .. } = &input.request;
    if tests.is_none() && (log.is_none() || results.is_some()) {
        let detail = match results {
            None => {
                "There is no suite to score. List its tests in `tests`, each by its `edges`, its `nodes` or its `events`, or give a `log`."
            }
            Some(_) => {
                "`results` names tests only by their keys. Give the saved answer that has their steps as `tests`."
            }
        };
        return Err(Error::invalid(detail).at("/tests"));
    }
    let (mut checked, mut request) = input.check(Operation::Coverage, limits, control)?;
    let tests = request.tests.take().unwrap_or_default();
    let mut setup =
        Question { model: &checked, request: &request, limits, control }.setup(request.criterion, &tests)?;
    let mut of_results = Vec::new();
    let findings = request.results.as_ref().map(|results| Findings::of(results, &tests, &mut setup, &mut of_results));
    let mut findings = findings.transpose()?;
    let scored = setup.task.count().and_then(|tally| suite::score(&setup.task, Feasibility::new(&setup.task, tally)?));
    let suite::Scored { requirements, redundant, doubtful } = scored.map_err(|error| setup.advise(error, false))?;
    let tags = by_tag(&checked, &setup.task.existing, control)?;
    let redundant = whole_tests(&redundant, &setup.task.existing, tests.len());
    let taken = setup.taken();
    let mut warnings = [setup.warnings(), of_results.clone()].concat();
    findings.iter_mut().for_each(|findings| findings.probes.checked.model.warnings.append(&mut of_results));
    let (faults, without_faults) = setup.faults(request.include, std::iter::empty())?;
    warnings.extend(without_faults);
    warnings.extend(setup.idle_sidetrips(true).into_iter().chain(Infeasible::warning(&requirements)));
    if doubtful > 0 {
        let message = format!(
            "The search for a test gave up on {}. One may exist, so each counts as missing. Raise `--max-unfolded-states` to \
             search further.",
            counted(doubtful, "requirement"),
        );
        warnings.push(Warning::new(WarningCode::NotFoundWithinLimit, message));
    }
    let invalid = setup.invalid.clone();
    drop(setup);
    checked.model.warnings.extend(warnings);

    let (covered, missing) = (requirements.toured_count(), requirements.open().count() as u64);
    let if_none_is_feasible = if requirements.count() == 0 { 10_000 } else { 0 };
    let summary = CoverageSummary {
        requirements: requirements.count() as u64,
        covered,
        missing,
        infeasible: requirements.infeasible.len() as u64,
        percent: (10_000 * covered).checked_div(covered + missing).unwrap_or(if_none_is_feasible) as f64 / 100.0,
        tests: tests.len() as u64 + checked.log.as_ref().map_or(0, |log| log.report.cases),
        invalid: invalid.len() as u64,
        redundant: redundant.len() as u64,
        passed: findings.as_ref().map(|findings| findings.count(Verdict::Passed)),
        failed: findings.as_ref().map(|findings| findings.count(Verdict::Failed)),
        not_run: findings.as_ref().map(|findings| findings.count(Verdict::NotRun)),
        faults: faults.map(|(all, _)| all),
        faults_found: faults.map(|(_, found)| found),
    };
    control.finish();
    Ok(Coverage {
        checked,
        criterion: request.criterion,
        why_criterion: request.why_criterion,
        touring: request.touring,
        summary,
        requirements,
        invalid,
        redundant,
        tags,
        taken,
        findings,
    })
}

/// The positions below `count` of the tests that are redundant in all their `parts`. Both lists are sorted.
fn whole_tests(redundant: &[usize], parts: &[(usize, Walk)], count: usize) -> Vec<usize> {
    let parts_of = |test| parts.partition_point(|part| part.0 <= test) - parts.partition_point(|part| part.0 < test);
    let whole = redundant.chunk_by(|a, b| a == b).filter(|same| same[0] < count && same.len() == parts_of(same[0]));
    whole.map(|same| same[0]).collect()
}

/// What `tests` pass of each tag's nodes and edges, in the order of the tags' names.
fn by_tag(checked: &CheckedModel, tests: &[(usize, Walk)], control: &Control) -> Result<Vec<TagCoverage>> {
    let model = &checked.model;
    // First the nodes, and then the edges.
    let elements: Vec<&[String]> = model
        .nodes
        .iter()
        .map(|node| &node.details.tags[..])
        .chain(model.edges.iter().map(|edge| &edge.details.tags[..]))
        .collect();
    let mut tags: BTreeMap<&str, TagCoverage> = BTreeMap::new();
    for tag in elements.iter().copied().flatten() {
        tags.entry(tag)
            .or_insert_with(|| TagCoverage { tag: tag.clone(), elements: 0, covered: 0, tests: Vec::new() })
            .elements += 1;
    }
    let (mut last_passed, mut entries) = (vec![None; elements.len()], 0);
    for (position, test) in if tags.is_empty() { &[] } else { tests } {
        let nodes = checked.graph.nodes_of(test).map(Id::index);
        for element in nodes.chain(test.edges.iter().map(|edge| model.nodes.len() + edge.index())) {
            let before = last_passed[element].replace(*position);
            for tag in elements[element].iter().filter(|_| before != Some(*position)) {
                control.check()?;
                let Some(report) = tags.get_mut(tag.as_str()) else { continue };
                report.covered += u64::from(before.is_none());
                if report.tests.last() != Some(position) {
                    report.tests.push(*position);
                    entries += 1;
                }
            }
            if entries > MOST_TAGGED {
                let most = grouped(MOST_TAGGED as u64);
                return Err(Error::too_large(format!(
                    "The report by tag would name over {most} tests. Score the suite in parts."
                )));
            }
        }
    }
    Ok(tags.into_values().collect())
}

/// A scored suite.
#[derive(Debug)]
pub struct Coverage {
    pub(crate) checked: CheckedModel,
    criterion: Criterion,
    why_criterion: Option<String>,
    touring: Touring,
    summary: CoverageSummary,
    requirements: Requirements,
    invalid: Vec<InvalidTest>,
    redundant: Vec<usize>,
    tags: Vec<TagCoverage>,
    /// The edges that a test or a case takes which counts.
    pub(crate) taken: IdVec<EdgeId, bool>,
    findings: Option<Findings>,
}

impl Coverage {
    /// The criterion that the suite was held to.
    pub fn criterion(&self) -> Criterion {
        self.criterion
    }

    /// Where the request's criterion was [`Criterion::Auto`]: one sentence on what it chose, and why.
    pub fn why_criterion(&self) -> Option<&str> {
        self.why_criterion.as_deref()
    }

    /// The figures.
    pub fn summary(&self) -> &CoverageSummary {
        &self.summary
    }

    /// The requirements that a valid test tours, each with the first such test.
    pub fn covered(&self) -> impl Iterator<Item = Requirement<'_>> {
        self.requirements.listing().filter_map(|id| {
            let test = Some(self.requirements.toured_by(id)?);
            Some(Requirement::new(&self.checked, &self.requirements, id, (test, None), self.touring))
        })
    }

    /// The requirements that no valid test tours, and that are not proved infeasible.
    pub fn missing(&self) -> impl Iterator<Item = Path<'_>> {
        let mut open: Vec<_> = self.requirements.open().collect();
        self.requirements.sort_for_listing(&mut open, |&id| id);
        open.into_iter().map(|id| Path::of_requirement(&self.checked, &self.requirements, id))
    }

    /// How far the suite covers each tag of the model, whatever the criterion.
    pub fn tags(&self) -> &[TagCoverage] {
        &self.tags
    }

    /// The requirements that guards or options leave no way to tour.
    pub fn infeasible(&self) -> impl Iterator<Item = Infeasible<'_>> {
        Infeasible::all(&self.checked, &self.requirements)
    }

    /// The tests that cannot be run, each with its first bad step.
    pub fn invalid(&self) -> &[InvalidTest] {
        &self.invalid
    }

    /// The zero-based positions of valid tests that can be dropped together with no loss.
    pub fn redundant(&self) -> &[usize] {
        &self.redundant
    }

    /// What the cases of the request's `log` did.
    pub fn log(&self) -> Option<&LogReport> {
        self.checked.log.as_ref().map(|log| &log.report)
    }

    /// With `results`: what became of each test.
    pub fn results(&self) -> &[TestResult] {
        self.findings.as_ref().map_or(&[], |findings| &findings.results)
    }

    /// With `results`: the edges that may be broken, the likeliest first.
    pub fn suspects(&self) -> &[Suspect] {
        self.findings.as_ref().map_or(&[], |findings| &findings.suspects)
    }

    /// For each suspect: a short test through it, which avoids the others where it can.
    pub fn probes(&self) -> Vec<TestCase<'_>> {
        let probes = Vec::from_iter(self.probe_suite().into_iter().flat_map(Answer::test_cases));
        self.suspects().iter().map(|suspect| probes[suspect.probe].clone()).collect()
    }

    /// Whether a failed test came to this edge.
    pub(crate) fn has_failure_through(&self, edge: EdgeId) -> bool {
        self.findings.as_ref().is_some_and(|findings| findings.in_failed[edge])
    }

    /// With `results`: those tests, each once, for an export.
    pub(crate) fn probe_suite(&self) -> Option<&Answer> {
        self.findings.as_ref().map(|findings| &findings.probes)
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
