//! A budget of tests and cost, against the best that exhaustive search finds within it.

use testpaths::{Control, Criterion, Edge, Model, Request};

use crate::choices::{goals, marked, open_goals, runnable_tests, solve, with_options};
use crate::harness::seeded;
use crate::support::Verdict;
use crate::support::case::Case;
use crate::support::graph::{Trimmed, UNIT, Walk, to_cost};
use crate::support::machine::Machine;
use crate::support::optimum::Optimum;
use crate::support::oracle::{self, Goal};

const CRITERIA: [Criterion; 7] = [
    Criterion::Node,
    Criterion::Edge,
    Criterion::EdgePair,
    Criterion::PrimePath,
    Criterion::SimpleRoundTrip,
    Criterion::Tag,
    Criterion::AllUses,
];

/// The worth that the answer has and the most that fits, where the search settles that.
fn is_within_budget(case: &Case) -> Verdict<Option<(u64, u64)>> {
    let (mut request, graph) = (marked(case), Trimmed::new(&case.graph));
    let mut rng = fastrand::Rng::with_seed(case.graph.edges.iter().map(|edge| (3 * edge.from + edge.to) as u64).sum());
    let (tests, cost) =
        [(Some(1), None), (Some(2), None), (None, Some(3)), (None, Some(7)), (Some(2), Some(6))][rng.usize(..5)];
    (request.max_tests, request.max_total_cost) = (tests, cost.map(|cost| to_cost(cost * UNIT)));
    let priorities: Vec<u64> = case.graph.edges.iter().map(|_| [1, 1, 1, 2, 5][rng.usize(..5)]).collect();
    request
        .graph
        .edges
        .iter_mut()
        .zip(&priorities)
        .for_each(|(edge, &priority)| edge.details_mut().priority = Some(priority as u32));
    let worth = |goal: &Goal| {
        goal.choices.iter().flat_map(|path: &Walk| &path.edges).map(|&edge| priorities[edge]).max().unwrap_or(1)
    };

    let all = match case.criterion {
        Criterion::Tag | Criterion::AllUses => goals(case.criterion, &request.graph, &graph),
        _ => oracle::criterion_goals(case, &graph),
    };
    let machine = Machine::new(case, &graph);
    let (open, old) = open_goals(&all, case, &graph, &machine);
    let answer = solve(request)?;
    let (summary, suite) = (answer.summary(), runnable_tests(&answer, case, &graph)?);
    let (most_tests, most_cost, charge) = (
        tests.map_or(usize::MAX, |tests| tests as usize),
        cost.map_or(u64::MAX, |cost| cost * UNIT),
        case.test_cost.unwrap_or(0),
    );
    let spent: u64 = suite.iter().map(|test| case.graph.cost_of(test) + charge).sum();
    ensure!(suite.len() <= most_tests && spent <= most_cost, "{summary:?} is over the budget");
    let met: Vec<&Goal> = open.iter().filter(|goal| suite.iter().any(|test| goal.is_met_by(test))).collect();
    ensure_eq!(summary.covered, Some((met.len() + old) as u64), "summary.covered");
    ensure_eq!(answer.skipped().count(), open.len() - met.len(), "the number of skipped requirements");
    let curve = answer.curve(&Control::new()).map_err(|error| error.to_string())?;
    ensure!(
        curve.is_sorted() && curve.last().is_none_or(|&last| Some(last) == summary.covered),
        "the curve is {curve:?}"
    );

    let Some(optimum) = Optimum::search(&open, case, &machine) else { return Ok(None) };
    let sets = optimum.sets_within(most_tests, most_cost, charge);
    let best = |value: &dyn Fn(&Goal) -> u64| {
        let of_set = |set: &u16| {
            open.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1).map(|(_, goal)| value(goal)).sum::<u64>()
        };
        sets.iter().map(of_set).max().unwrap_or(0)
    };
    let (gained, most) = (met.iter().map(|goal| worth(goal)).sum::<u64>(), best(&worth));
    ensure!(
        summary.covered_upper_bound >= Some(best(&|_| 1) + old as u64),
        "more can be covered than {summary:?} says"
    );
    if let Some((own, bound)) = summary.worth.zip(summary.worth_upper_bound) {
        ensure!(bound - own >= most - gained, "{} more worth fits, against {summary:?}", most - gained);
    }
    Ok(Some((gained, most)))
}

#[test]
fn random_budgets_are_kept_and_well_spent() {
    let found: Vec<(u64, u64)> =
        seeded(300, |rng| with_options(rng, &CRITERIA), is_within_budget).into_iter().flatten().collect();
    let (gained, most) = found.iter().fold((0, 0), |sum, (gained, most)| (sum.0 + gained, sum.1 + most));
    assert!(found.len() >= 150 && 100 * gained >= 99 * most, "{gained} of {most} over {} cases", found.len());
}

fn fork() -> Model {
    let mut urgent = Edge::new("s", "c");
    urgent.details_mut().priority = Some(5);
    Model::from_edges([("s", "a"), ("a", "b"), ("b", "t")]).with_edge(urgent)
}

#[test]
fn a_priority_outweighs_more_requirements() {
    let answer = solve(Request::new(fork(), Criterion::Edge).with_max_tests(1)).unwrap();
    let summary = answer.summary();
    assert_eq!((summary.covered, summary.covered_upper_bound), (Some(1), Some(3)));
    assert_eq!((summary.worth, summary.worth_upper_bound, answer.skipped().count()), (Some(5), Some(5), 3));
}

#[test]
fn a_budget_that_is_enough_gives_the_ordinary_answer() {
    let request = Request::new(fork(), Criterion::PrimePath);
    let (plain, boxed) = (
        solve(request.clone()).unwrap(),
        solve(request.with_max_tests(2).with_max_total_cost(to_cost(4 * UNIT))).unwrap(),
    );
    assert!(plain.test_cases().map(|test| test.key).eq(boxed.test_cases().map(|test| test.key)));
    assert_eq!((boxed.summary().covered, boxed.summary().proved_cheapest, boxed.skipped().count()), (Some(2), true, 0));
}

#[test]
fn whole_tests_are_chosen_within_a_budget() {
    let summary = solve(Request::new(fork(), Criterion::AllPaths).with_max_total_cost(to_cost(3 * UNIT)))
        .unwrap()
        .summary()
        .clone();
    assert_eq!((summary.length, summary.covered, summary.covered_upper_bound), (1, Some(1), Some(1)));
}

#[test]
fn the_feasible_parts_of_infeasible_requirements_get_what_budget_is_left() {
    let model = Model::from_edges([("s", "m"), ("s", "m")])
        .with_edge(Edge::new("m", "t").with_guard("n > 0"))
        .with_init("n = 0")
        .with_sinks(["m", "t"]);
    let answer = solve(Request::new(model, Criterion::EdgePair).with_max_tests(1)).unwrap();
    assert_eq!((answer.summary().tests, answer.summary().edges_covered, answer.skipped().len()), (1, Some(1), 0));
    let warning = answer.warnings().iter().find(|warning| warning.code == "over_budget").unwrap();
    assert_eq!(warning.message, "The budget leaves out 1 feasible part of infeasible requirements.");
}

#[test]
fn a_cheap_choice_is_found_where_no_test_of_the_whole_suite_fits() {
    let mut model = Model::from_edges([("s", "a"), ("a", "t"), ("s", "t")]);
    model.edges[1].cost = Some(to_cost(20 * UNIT));
    for (edge, tag) in [(0, "A"), (1, "B"), (2, "A")] {
        model.edges[edge].details_mut().tags.push(tag.to_owned());
    }
    let answer = solve(Request::new(model, Criterion::Tag).with_max_total_cost(to_cost(5 * UNIT))).unwrap();
    assert_eq!((answer.summary().covered, answer.summary().length), (Some(1), 1));
}
