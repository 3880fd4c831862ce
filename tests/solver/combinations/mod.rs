//! Random combinations of every criterion and every option, through solving, counting, scoring and updating.

mod edits;
mod truth;

use std::collections::HashSet;

use fastrand::Rng;
use testpaths::{Answer, Control, Criterion, Datum, InvalidEvents, PathSpec, Reason, Request};

use self::truth::{Duty, Requirement, Truth};
use crate::choices::{marked, runnable_tests};
use crate::harness::seeded;
use crate::support::Verdict;
use crate::support::case::Case;
use crate::support::generate::{
    Range, tiny, with_cap, with_charge, with_forbidden, with_guards, with_input, with_required, with_suite,
};
use crate::support::graph::{Trimmed, UNIT, Walk, thousandths};
use crate::support::machine::first_bad_step_with;
use crate::support::optimum::Optimum;
use crate::support::oracle::{self, Goal};
use crate::support::random::{self, below, pick};
use crate::whole_tests::{all_tests, independent};

const EVENTS: [&str; 3] = ["pay", "ship", "stop"];

fn combination(rng: &mut Rng) -> Case {
    use Criterion::*;
    let mut case = if below(rng, 4) == 0 { random::case(rng, 6, 9) } else { tiny(rng) };
    if rng.bool() {
        (case.criterion, case.n) =
            (pick(rng, &[Tag, Transition, AllDefs, AllUses, AllDuPaths, BasisPath, BasisPath, AllPaths]), None);
        case.max_repeats = (case.criterion == AllPaths && below(rng, 4) == 0).then_some(2);
    }
    if !case.graph.edges.is_empty() {
        let (model, events) = (marked(&case).graph, 1 + below(rng, EVENTS.len()));
        case.graph.node_details = model.nodes.iter().map(|node| node.details().clone()).collect();
        for (edge, marked) in case.graph.edges.iter_mut().zip(&model.edges) {
            (edge.label, edge.details) = (Some(pick(rng, &EVENTS[..events])), marked.details().clone());
            edge.details.priority = pick(rng, &[None, None, None, None, Some(4)]);
        }
    }
    if below(rng, 3) > 0 {
        let range = if below(rng, 12) == 0 { Range::Unbounded } else { Range::Bounded };
        case = with_guards(rng, case, range);
        case.ignore_guards = below(rng, 20) == 0;
        if range == Range::Bounded && below(rng, 3) == 0 {
            case = with_input(rng, case);
        }
    }
    for add in [with_required, with_forbidden, with_cap, with_charge, |rng: &mut Rng, case| with_suite(rng, case, 2)] {
        if below(rng, 4) == 0 {
            case = add(rng, case);
        }
    }
    case.sidetrips = below(rng, 3) == 0;
    if case.sidetrips && rng.bool() {
        // Sidetrips help only where a path is ruled out and its edges are not.
        case = with_required(rng, case);
        case.forbidden =
            case.required.iter().filter(|path| path.length() > 1).map(|path| path.part(0, 2)).take(1).collect();
    }
    case.invalid_events = [InvalidEvents::Stay, InvalidEvents::EndTest].get(below(rng, 6)).copied().unwrap_or_default();
    if case.has_input && rng.bool() {
        // The truth knows neither tries that have guards, nor which boundaries a test without data meets.
        (case.boundaries, case.invalid_events, case.suite) = (true, InvalidEvents::None, Vec::new());
    }
    case.max_tests = (below(rng, 6) == 0).then(|| rng.u32(1..4));
    case.max_total_cost = (below(rng, 6) == 0).then(|| u64::from(rng.u32(1..14)) * UNIT);
    case.edits = (below(rng, 3) == 0).then(|| rng.u64(..));
    case
}

/// An answer, beside what is true.
struct Check<'a> {
    truth: &'a Truth<'a>,
    answer: &'a Answer,
    tests: Vec<Walk>,
    /// For each test: the steps at which it gives the input, each with the value.
    data: Vec<Vec<(usize, i64)>>,
    /// Whether the answer says that its budget leaves something out.
    is_short: bool,
    /// Whether the truth lists every requirement, and knows every test.
    is_exact: bool,
}

impl Check<'_> {
    fn open(&self) -> impl Iterator<Item = &(Requirement, Duty)> {
        self.truth.requirements.iter().filter(|(_, duty)| matches!(duty, Duty::Direct | Duty::BySidetrip))
    }

    fn is_met(&self, (requirement, duty): &(Requirement, Duty)) -> bool {
        self.is_toured(requirement, *duty == Duty::BySidetrip)
    }

    fn is_toured(&self, requirement: &Requirement, sidetrips: bool) -> bool {
        self.tests.iter().zip(&self.data).any(|(test, data)| match requirement.input {
            Some(wanted) => data
                .iter()
                .any(|&(step, value)| (test.edges[step], value) == (requirement.goal.choices[0].edges[0], wanted)),
            None => self.truth.tours(test, requirement, sidetrips),
        })
    }

    fn values(&self) -> Verdict {
        let (case, graph) = (self.truth.case, &self.truth.graph);
        for (test, data) in self.tests.iter().zip(&self.data).filter(|_| case.has_guards()) {
            ensure_eq!(
                first_bad_step_with(test, data, case, graph),
                None,
                "the first bad step of {test:?} with {data:?}"
            );
            for (step, &edge) in test.edges.iter().enumerate() {
                let is_read = case.graph.edges[edge].guard.iter().any(|guard| !guard.comparisons_of_input().is_empty());
                ensure!(
                    !is_read || data.iter().any(|&(at, _)| at <= step),
                    "{test:?} has no value by step {step} in {data:?}"
                );
            }
        }
        Ok(())
    }

    fn cost(&self) -> u64 {
        self.tests.iter().map(|test| self.truth.case.graph.cost_of(test)).sum()
    }

    fn requirements(&self) -> Verdict {
        let (truth, answer, summary) = (self.truth, self.answer, self.answer.summary());
        let listed = truth.requirements.len() as u64 + summary.cyclomatic_number.unwrap_or(0);
        ensure_eq!(summary.requirements, listed, "summary.requirements");
        let missed: Vec<_> = self.open().filter(|it| !self.is_met(it)).map(|(it, _)| &it.goal).collect();
        ensure!(self.is_short || missed.is_empty(), "no test tours {missed:?}");
        let parts = if truth.machine.is_whole { truth.parts() } else { Vec::new() };
        let parts: Vec<_> = parts.iter().filter(|part| !self.tests.iter().any(|test| part.is_met_by(test))).collect();
        ensure!(self.is_short || parts.is_empty(), "no test tours the parts {parts:?}");
        if !self.is_exact {
            return Ok(());
        }
        ensure_eq!(answer.skipped().len(), missed.len(), "the number of skipped requirements");
        ensure_eq!(self.is_short, !missed.is_empty() || !parts.is_empty(), "whether the budget is said to run out");
        let mut given: Vec<Duty> = answer.infeasible().map(|it| Duty::Excuse(it.reason, it.needs_length)).collect();
        let mut owed: Vec<Duty> =
            truth.requirements.iter().map(|&(_, duty)| duty).filter(|duty| matches!(duty, Duty::Excuse(..))).collect();
        for list in [&mut given, &mut owed] {
            list.sort_by_key(|duty| format!("{duty:?}"));
        }
        ensure_eq!(given, owed, "the reasons why requirements are infeasible");
        let covered = listed - (owed.len() + missed.len()) as u64;
        ensure!(summary.covered.is_none_or(|own| own == covered), "{covered} are covered, against {summary:?}");
        let curve = answer.curve(&Control::new()).map_err(|error| error.to_string())?;
        ensure!(curve.last().is_none_or(|&last| last == covered), "{covered} are covered, against the curve {curve:?}");
        Ok(())
    }

    fn basis(&self, drawn: &Case) -> Verdict {
        let (truth, summary) = (self.truth, self.answer.summary());
        let Some((number, all)) = summary.cyclomatic_number.zip(all_tests(&Trimmed::new(&drawn.graph), 2)) else {
            return Ok(());
        };
        let has_no_try = |test: &&Walk| test.edges.iter().all(|&edge| edge < drawn.graph.edges.len());
        let rank = |tests: &[Walk]| independent(truth.existing.iter().chain(tests).filter(has_no_try), drawn).len();
        let (own, most) =
            (rank(&self.tests), rank(&all.into_iter().filter(|test| truth.can_run(test)).collect::<Vec<_>>()));
        ensure!(self.is_short || own >= most, "{own} tests are independent, and {most} can be");
        let unmet = |it: &&(Requirement, Duty)| it.1 != Duty::None && !self.is_met(it);
        let lacking = number as usize - own + truth.requirements.iter().filter(unmet).count();
        let listed = self.answer.infeasible().count() + self.answer.skipped().len();
        ensure!(!truth.machine.is_whole || listed == lacking, "{lacking} are not toured, and {listed} are listed so");
        Ok(())
    }

    /// Gives whether the bounds were held to the optimum.
    fn bounds(&self) -> Verdict<bool> {
        let (truth, case, summary) = (self.truth, self.truth.case, self.answer.summary());
        let (charge, cost) = (case.test_cost.unwrap_or(0), self.cost());
        let (most_tests, most_cost) =
            (case.max_tests.map_or(usize::MAX, |most| most as usize), case.max_total_cost.unwrap_or(u64::MAX));
        ensure_eq!((summary.tests, thousandths(summary.cost.as_f64())), (self.tests.len() as u64, cost), "the totals");
        ensure!(
            self.tests.len() <= most_tests && cost + charge * summary.tests <= most_cost,
            "{summary:?} is over the budget"
        );
        let least_tests = if self.is_short { u64::MAX } else { summary.tests };
        let chain = [summary.lower_bound, summary.minimum_tests, summary.tests_lower_bound, least_tests];
        ensure!(
            chain.is_sorted() && summary.cost_lower_bound <= summary.cost,
            "the bounds of {summary:?} are out of order"
        );
        ensure_eq!(self.answer.proof().count() as u64, summary.minimum_tests, "the size of the proof");
        ensure!(summary.minimum_tests > 0 || self.open().next().is_none(), "{summary:?} needs no test");
        ensure!(summary.covered <= summary.covered_upper_bound, "{summary:?} covers more than its bound");

        if !self.is_exact
            || self.open().any(|(it, duty)| it.is_whole_test || it.input.is_some() || *duty == Duty::BySidetrip)
        {
            return Ok(false);
        }
        let open: Vec<Goal> = self.open().map(|(it, _)| it.goal.clone()).collect();
        if let Some(bound) = summary.covered_upper_bound
            && let Some(optimum) = Optimum::search(&open, case, &truth.machine)
        {
            let old = truth.requirements.iter().filter(|(_, duty)| *duty == Duty::None).count() as u32;
            let most =
                optimum.sets_within(most_tests, most_cost, charge).iter().map(|set| set.count_ones() + old).max();
            ensure!(most.is_none_or(|most| u64::from(most) <= bound), "{most:?} can be covered, against {summary:?}");
        }
        let duties = oracle::merged(Vec::new(), [open, truth.parts()].concat());
        let Some(mut optimum) = Optimum::search(&duties, case, &truth.machine) else { return Ok(false) };
        let fewest = optimum.fewest_tests().ok_or("the exhaustive search finds no suite")?;
        ensure!(summary.tests_lower_bound <= fewest as u64, "{fewest} tests will do, against {summary:?}");
        if self.tests.is_empty()
            && let Some(optimum) = Optimum::search(&duties, case, &truth.machine)
        {
            let sets = optimum.sets_within(most_tests, most_cost, charge);
            ensure!(sets.iter().all(|&set| set == 0), "there is no test, though a useful one fits the budget");
        }
        if let Some(least) = optimum.least_cost(self.tests.len()).filter(|_| !self.is_short) {
            ensure!(
                thousandths(summary.cost_lower_bound.as_f64()) <= least,
                "as many can cost {least}, against {summary:?}"
            );
            let least = case.test_cost.and_then(|charge| optimum.least_total(charge)).unwrap_or(least);
            ensure!(
                !summary.proved_cheapest || cost + charge * summary.tests <= least,
                "{least} is cheaper than {summary:?}"
            );
        }
        Ok(true)
    }

    fn other_routes(&self, request: &Request) -> Verdict {
        let (truth, summary, limits, control) =
            (self.truth, self.answer.summary(), &self.truth.case.limits, &Control::new());
        let counted = testpaths::lower_bound(request.clone(), limits, control).map_err(|error| error.to_string())?;
        ensure_eq!(counted.counts.total, summary.requirements, "the requirements that are counted");
        ensure!(!counted.exact || counted.lower_bound == summary.lower_bound, "{counted:?} disagrees with {summary:?}");

        let mut request = request.clone();
        let suite: Vec<PathSpec> =
            self.answer.test_cases().map(Into::into).chain(request.existing_tests.drain(..)).collect();
        let score =
            testpaths::coverage(request.with_tests(suite), limits, control).map_err(|error| error.to_string())?;
        let (score, skipped) = (score.summary(), self.answer.skipped().len() as u64);
        ensure_eq!(score.invalid as usize, truth.case.suite.len() - truth.existing.len(), "the invalid tests");
        let doubts = self.answer.infeasible().filter(|it| it.reason == Reason::NotFoundWithinLimit).count() as u64;
        ensure!(score.missing <= skipped + doubts, "the suite itself scores {score:?}");
        if self.is_exact {
            let is_toured = |(it, _): &&(Requirement, Duty)| {
                self.is_toured(it, truth.case.sidetrips)
                    || truth.existing.iter().any(|test| truth.tours(test, it, truth.case.sidetrips))
            };
            ensure_eq!(
                score.covered as usize,
                truth.requirements.iter().filter(is_toured).count(),
                "what the suite scores"
            );
            ensure_eq!(score.infeasible as usize, self.answer.infeasible().count(), "what scoring calls infeasible");
        }
        Ok(())
    }

    fn words(&self) -> Verdict {
        let keys: HashSet<_> =
            self.answer.test_cases().map(|test| test.key).chain(self.answer.retired().iter().copied()).collect();
        ensure_eq!(keys.len(), self.tests.len() + self.answer.retired().len(), "the number of keys");
        let reason = self.answer.why_not_fewer().unwrap_or_default();
        ensure!(!reason.contains(" 0 tests"), "it says {reason:?}");
        let names = &self.truth.case.graph.names;
        for warning in self.answer.warnings().iter().filter(|it| ["dead_end", "unreachable"].contains(&it.code)) {
            let mut visited = self.tests.iter().flat_map(|test| &test.nodes);
            ensure!(
                !visited.any(|&node| warning.message.contains(&format!("{:?}", names[node]))),
                "{warning:?} names a node on a test"
            );
        }
        Ok(())
    }
}

/// What a case turned out to exercise.
#[derive(Default)]
struct Seen {
    optimum: bool,
    update: bool,
    sidetrip: bool,
    short: bool,
}

fn value_of(datum: &Datum) -> (usize, i64) {
    (datum.step, datum.value.to_string().parse().expect("a whole number"))
}

fn is_answered_truly(drawn: &Case) -> Verdict<Seen> {
    let (case, mut request) = (drawn.with_tries(), drawn.request());
    let Some(truth) = Truth::new(drawn, &case) else { return Ok(Seen::default()) };
    let solve = |request| testpaths::solve(request, &case.limits, &Control::new());
    let saved = case.edits.and_then(|seed| solve(edits::earlier(&mut request, seed)).ok());
    let previous = saved.as_ref().map(|saved| saved.test_cases().map(Into::into).collect());
    let mut updating = request.clone();
    updating.previous = previous;
    let mut answer = solve(updating.clone()).map_err(|error| format!("refused: {error}"))?;
    updating.compact = saved.is_some() && case.edits.is_some_and(|seed| seed % 2 == 0);
    let is_compact = updating.compact;
    if is_compact {
        let compact = solve(updating).map_err(|error| format!("refused: {error}"))?;
        edits::check_compact(&std::mem::replace(&mut answer, compact), &answer)?;
    }
    let check = Check {
        truth: &truth,
        answer: &answer,
        tests: runnable_tests(&answer, &case, &truth.graph)?,
        data: answer.test_cases().map(|test| test.data.iter().map(value_of).collect()).collect(),
        is_short: answer.warnings().iter().any(|warning| warning.code == "over_budget"),
        is_exact: truth.machine.is_whole && case.criterion != Criterion::BasisPath,
    };
    let has_ids = request.graph.edges.iter().all(|edge| edge.id.is_some());
    let all = || {
        check.values()?;
        check.requirements()?;
        check.basis(drawn)?;
        check.other_routes(&request)?;
        check.words()?;
        saved.iter().try_for_each(|saved| edits::check_update(&truth, saved, &answer, has_ids && !is_compact))?;
        check.bounds()
    };
    let optimum = all().map_err(|complaint| {
        let earlier = saved.as_ref().map(|saved| {
            let tests: Vec<Vec<&str>> = saved.tests().map(|test| test.edges().collect()).collect();
            format!("\nThe previous suite: {tests:?} of {}", serde_json::json!(saved.model().edges))
        });
        format!("{complaint}\nThe tests: {:?}{}", check.tests, earlier.unwrap_or_default())
    })?;
    let sidetrip = check.open().any(|(_, duty)| *duty == Duty::BySidetrip);
    Ok(Seen { optimum, update: saved.is_some(), sidetrip, short: check.is_short })
}

#[test]
fn all_options_combine_with_every_criterion() {
    let seen = seeded(400, combination, is_answered_truly);
    let count = |has: fn(&Seen) -> bool| seen.iter().filter(|seen| has(seen)).count();
    let counts = [count(|it| it.optimum), count(|it| it.update), count(|it| it.short), count(|it| it.sidetrip)];
    println!("of {} cases, held to the optimum, updated, over budget and with sidetrips: {counts:?}", seen.len());
    assert!(counts.iter().zip([200, 80, 20, 5]).all(|(&count, least)| count >= least), "{counts:?}");
}
