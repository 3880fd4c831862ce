//! Tries of the events that a state has no edge for.

use testpaths::{Answer, Control, Criterion, Edge, InvalidEvents, Limits, Model, Node, PathSpec, Pseudo, Request};

use crate::choices::{marked, solve, with_options};
use crate::harness::seeded;
use crate::support::Verdict;
use crate::support::case::Case;
use crate::support::graph::{Edge as PlainEdge, Trimmed, UNIT};
use crate::support::machine::first_bad_step;

const EVENTS: [&str; 2] = ["pay", "ship"];

fn with_tries(mut request: Request, mode: InvalidEvents) -> Request {
    request.invalid_events = mode;
    request
}

/// Each try that the tests make, as `state event`.
fn tries(answer: &Answer) -> Vec<String> {
    let steps =
        answer.tests().flat_map(|test| test.steps().collect::<Vec<_>>()).filter(|step| step.edge.details().refused);
    let mut tries: Vec<String> =
        steps.map(|step| format!("{} {}", step.from.id, step.edge.label.as_deref().unwrap())).collect();
    tries.sort();
    tries.dedup();
    tries
}

/// With `stay`, a test is still a test of the model once its tries are taken out.
fn adds_the_tries_to_any_criterion(case: &Case) -> Verdict<usize> {
    let (graph, mut request) = (Trimmed::new(&case.graph), marked(case));
    request.graph.edges.iter_mut().enumerate().for_each(|(at, edge)| edge.label = Some(EVENTS[at % 2].to_owned()));
    request.graph.events = EVENTS.map(String::from).into();
    let has_edge = |node, event| {
        case.graph.edges.iter().enumerate().any(|(at, edge): (_, &PlainEdge)| edge.from == node && at % 2 == event)
    };
    let missing =
        graph.nodes.iter().flat_map(|&node| (0..2).filter(move |&event| !has_edge(node, event))).count() as u64;
    let plain = solve(request.clone())?;
    let request = with_tries(request, InvalidEvents::Stay);
    let answer = solve(request.clone())?;
    ensure_eq!(answer.summary().requirements, plain.summary().requirements + missing, "summary.requirements");
    ensure!(case.is_restricted() || tries(&answer).len() as u64 == missing, "only {:?} are tried", tries(&answer));
    for test in answer.tests() {
        let edges: Vec<usize> = test.edges().filter_map(|id| id.parse().ok()).collect();
        ensure!(
            edges.is_empty() || first_bad_step(&case.graph.walk(&edges), case, &graph).is_none(),
            "{test:?} cannot run"
        );
        ensure!(
            test.steps().all(|step| !step.edge.details().refused || step.from == step.to),
            "{test:?} leaves by a try"
        );
        ensure!(
            test.cost().as_f64() >= ((test.edges().len() - edges.len()) as u64 * UNIT) as f64 / 1000.0,
            "a try is free"
        );
    }
    let suite = answer.tests().map(Into::into).chain(request.existing_tests.clone()).collect::<Vec<_>>();
    let score = testpaths::coverage(request.with_tests(suite), &Limits::default(), &Control::new())
        .map_err(|error| error.to_string())?;
    ensure_eq!(score.summary().missing, 0, "what the suite itself misses");
    Ok(missing as usize)
}

#[test]
fn tries_come_on_top_of_every_criterion_and_option() {
    use Criterion::*;
    let criteria = [Node, Edge, EdgePair, PrimePath, SimpleRoundTrip, Tag, Transition, AllUses, AllDuPaths, BasisPath];
    let tried: usize =
        seeded(250, |rng| with_options(rng, &criteria), adds_the_tries_to_any_criterion).into_iter().sum();
    assert!(tried > 250);
}

fn order() -> Model {
    let edge = |from, to, label| Edge::new(from, to).with_label(label);
    Model::default().with_edge(edge("New", "Paid", "pay")).with_edge(edge("Paid", "Sent", "ship"))
}

#[test]
fn with_end_test_each_try_is_the_last_step_of_a_test_of_its_own() {
    let answer = solve(with_tries(Request::new(order(), Criterion::Edge), InvalidEvents::EndTest)).unwrap();
    assert_eq!(tries(&answer), ["New ship", "Paid pay", "Sent pay", "Sent ship"]);
    assert_eq!((answer.summary().tests, answer.summary().proved_fewest), (4, true));
    assert!(
        answer
            .tests()
            .all(|test| test.steps().position(|step| step.edge.details().refused) == Some(test.edges().len() - 1))
    );
}

#[test]
fn events_are_inputs_without_conditions_and_decisions_have_none() {
    let mut valid = Node::new("Valid?");
    valid.details_mut().pseudo = Some(Pseudo::Decision);
    let edge = |from, to, label| Edge::new(from, to).with_label(label);
    let mut model = Model::default()
        .with_node(valid)
        .with_edge(edge("A", "Valid?", "coin [real] / click"))
        .with_edge(edge("A", "A", "coin [false] / rattle"))
        .with_edge(edge("Valid?", "B", "yes / light"));
    model.events.push("kick".to_owned());
    let answer = solve(with_tries(Request::new(model, Criterion::Node), InvalidEvents::Stay)).unwrap();
    assert_eq!(tries(&answer), ["A kick", "B coin", "B kick"]);
}

#[test]
fn a_try_does_not_run_its_states_action_again() {
    let mut model = order().with_node(Node::new("New").with_action("visits++")).with_init("visits = 0");
    model.edges[0].guard = Some("visits == 1".to_owned());
    let answer = solve(with_tries(Request::new(model, Criterion::Edge), InvalidEvents::Stay)).unwrap();
    assert_eq!((answer.summary().tests, answer.infeasible().count()), (1, 0));
}

#[test]
fn a_try_is_no_way_round_a_forbidden_path() {
    let first_bad_step = |forbidden: &[&str], test: &[&str]| {
        let request = Request::new(order(), Criterion::Edge)
            .with_forbidden_paths([PathSpec::from_edges(forbidden.to_vec())])
            .with_tests([PathSpec::from_edges(test.to_vec())]);
        let score = testpaths::coverage(with_tries(request, InvalidEvents::Stay), &Limits::default(), &Control::new());
        score.unwrap().invalid().first().map(|invalid| invalid.step)
    };
    let (pay, ship, again) = ("0", "1", "try pay at Paid");
    assert_eq!(first_bad_step(&[pay, ship], &[pay, again, again, ship]), Some(3));
    assert_eq!(first_bad_step(&[pay, again], &[pay, again, ship]), Some(1));
    assert_eq!(first_bad_step(&[pay, again], &[pay, ship]), None);
    let late = ["try pay at Sent", "try ship at Sent"];
    assert_eq!(first_bad_step(&[ship, late[0]], &[pay, ship, late[1], late[0]]), Some(3));
}

#[test]
fn tries_come_on_top_of_a_basis_in_every_bound() {
    let request = with_tries(Request::new(order(), Criterion::BasisPath), InvalidEvents::EndTest);
    let counted = testpaths::lower_bound(request.clone(), &Limits::default(), &Control::new()).unwrap();
    let summary = solve(request).unwrap().summary().clone();
    assert_eq!((counted.lower_bound, summary.lower_bound, summary.minimum_tests, summary.tests), (4, 4, 5, 5));
    assert!(summary.proved_fewest && summary.proved_cheapest);
}

#[test]
fn a_node_that_tests_reach_for_its_tries_is_no_dead_end() {
    let codes = |mode| {
        let answer = solve(with_tries(Request::new(order().with_sinks(["Paid"]), Criterion::Edge), mode)).unwrap();
        answer.warnings().iter().map(|warning| warning.code).collect::<Vec<_>>()
    };
    assert_eq!([codes(InvalidEvents::Stay), codes(InvalidEvents::EndTest)], [["dead_end"], ["ends_only_by_try"]]);
}
