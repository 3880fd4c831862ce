//! Bounds that count the cap and the guards in, and what an answer admits to.

use testpaths::{Control, Criterion, Edge, ErrorCode, Limits, Model, PathSpec, Request};

use crate::choices::solve;
use crate::harness::verified;
use crate::support::case::Case;
use crate::support::graph::Graph;

#[test]
fn a_cap_that_forces_more_tests_is_proved_and_explained() {
    let mut case = Case::new(Graph::parse("s-a a-a a-a a-a a-a a-a a-t"), Criterion::Edge);
    case.max_test_length = Some(4);
    let summary = verified(&case).unwrap().summary;
    assert_eq!((summary.tests, summary.tests_lower_bound, summary.minimum_tests), (3, 3, 1));
    assert_eq!(solve(case.request()).unwrap().why_not_fewer().unwrap(), "Any 2 tests need 9 steps, and hold only 8.");
}

/// Each of three loops can be taken only if no other has been.
fn one_loop_a_test() -> Model {
    let mut model = Model::from_edges([("s", "a"), ("a", "t")]).with_init("used = false");
    model.edges.extend(
        (0..3).map(|at| {
            Edge::new("a", "a").with_label(format!("loop {at}")).with_guard("!used").with_action("used = true")
        }),
    );
    model
}

#[test]
fn guards_that_force_more_tests_and_steps_are_proved() {
    let summary = solve(Request::new(one_loop_a_test(), Criterion::Edge)).unwrap().summary().clone();
    assert_eq!((summary.tests, summary.minimum_tests, summary.length), (3, 1, 9));
    assert!(summary.proved_fewest && summary.proved_cheapest);
}

fn counter(turns: u32) -> Model {
    let model =
        Model::default().with_init("n = 0").with_edge(Edge::new("a", "a").with_action("n++")).with_sources(["a"]);
    model.with_edge(Edge::new("a", "t").with_guard(format!("n == {turns}"))).with_edge(Edge::new("a", "u"))
}

#[test]
fn a_count_agrees_with_a_solve_where_a_guard_needs_many_turns() {
    let (request, control) = (Request::new(counter(3000), Criterion::Edge), Control::new());
    let counted = testpaths::lower_bound(request.clone(), &Limits::default(), &control).unwrap();
    assert_eq!((counted.lower_bound, counted.exact), (solve(request.clone()).unwrap().summary().lower_bound, true));
    let mut limits = Limits::default();
    limits.max_unfolded_states = 100;
    assert!(!testpaths::lower_bound(request, &limits, &control).unwrap().exact);
}

#[test]
fn what_the_search_gave_up_on_counts_as_missing() {
    let mut limits = Limits::default();
    limits.max_unfolded_states = 100;
    let request = Request::new(counter(3000), Criterion::Edge).with_tests([PathSpec::from_edges(["0", "2"])]);
    let score = testpaths::coverage(request, &limits, &Control::new()).unwrap();
    assert_eq!((score.summary().missing, score.summary().infeasible, score.summary().percent), (1, 0, 66.66));
}

#[test]
fn a_variable_that_only_init_sets_is_warned_of_until_it_is_external() {
    let model = Model::from_edges([("s", "a"), ("a", "u")])
        .with_init("ok = false")
        .with_edge(Edge::new("a", "t").with_guard("ok"));
    let mut request = Request::new(model, Criterion::Edge);
    let closed = solve(request.clone()).unwrap();
    assert_eq!(closed.warnings()[0].code, "constant_variable");
    assert_eq!((closed.summary().edges_covered, closed.summary().edges), (Some(2), Some(3)));
    request.external.push("ok".to_owned());
    let open = solve(request).unwrap();
    assert_eq!((open.summary().tests, open.summary().assumed_guards, open.warnings()), (2, Some(0), &[][..]));
}

fn complete_graph(nodes: usize) -> Model {
    let pairs = (0..nodes * nodes).map(|at| (at / nodes, at % nodes)).filter(|(from, to)| from != to);
    Model::from_edges(pairs.map(|(from, to)| (from.to_string(), to.to_string()))).with_sources(["0"])
}

#[test]
fn a_long_suite_names_a_criterion_and_a_cap() {
    let answer = solve(complete_graph(5).into()).unwrap();
    let warning = answer.warnings().iter().find(|warning| warning.code == "long_suite").unwrap();
    assert!(
        warning.message.contains("`edge` takes 1 test of 20 steps") && warning.message.contains("`max_test_length` 50")
    );
    assert_eq!(solve(Request::new(complete_graph(5), Criterion::Edge)).unwrap().warnings(), []);
}

#[test]
fn a_comparison_has_the_figures_of_each_solve_or_a_refusal() {
    let request = Request::from(one_loop_a_test());
    let comparison = testpaths::compare(request.clone(), &Limits::default(), &Control::new()).unwrap();
    assert!(comparison.criteria.iter().any(|row| row.criterion == Criterion::AllUses));
    for row in comparison.criteria {
        let summary = solve(Request::new(request.graph.clone(), row.criterion)).unwrap().summary().clone();
        assert_eq!(
            [row.requirements, row.tests, row.length],
            [summary.requirements, summary.tests, summary.length].map(Some)
        );
    }
    let mut limits = Limits::default();
    limits.max_requirements = 100;
    let rows = testpaths::compare(complete_graph(5).into(), &limits, &Control::new()).unwrap().criteria;
    assert_eq!((rows[2].tests, rows[3].tests, rows[3].refusal), (Some(1), None, Some(ErrorCode::TooManyRequirements)));
}

#[test]
fn a_required_path_may_name_labels() {
    let edge = |from, to, label| Edge::new(from, to).with_label(label);
    let model = Model::default()
        .with_node(testpaths::Node::new("n1").with_label("Cart"))
        .with_edge(edge("s", "n1", "add"))
        .with_edge(edge("n1", "n1", "again"))
        .with_edge(edge("n1", "t", "cancel"))
        .with_edge(edge("s", "t", "cancel"));
    let length = |path| {
        solve(Request::new(model.clone(), Criterion::Custom).with_required_paths([path]))
            .map(|answer| answer.summary().length)
    };
    assert_eq!(length(PathSpec::from_nodes(["Cart", "Cart", "Cart"])), Ok(4));
    assert_eq!(length(PathSpec::from_edges(["again", "cancel"])), Ok(3));
    assert!(length(PathSpec::from_edges(["cancel"])).unwrap_err().contains("Several edges have the label"));
}

#[test]
fn round_trips_cost_at_least_two_visits_to_each_node() {
    // Too many cycles to list. Going twice round all nodes tours a cycle from each, in 23 steps.
    let summary = solve(Request::new(complete_graph(12), Criterion::SimpleRoundTrip)).unwrap().summary().clone();
    assert_eq!(summary.cost_lower_bound.as_f64(), 23.0);
}
