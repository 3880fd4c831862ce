//! Graphs of tens to thousands of nodes. Their optimum is out of reach, but every claim in an answer can be checked.

use std::collections::BTreeSet;

use fastrand::Rng;
use testpaths::{Control, Criterion};

use crate::harness::{must_pass, seeded};
use crate::support::case::Case;
use crate::support::generate::{Range, with_forbidden, with_guards, with_some_options};
use crate::support::graph::{Edge, Graph, Walk};
use crate::support::judge::Judge;
use crate::support::reply::{Reply, read_all};
use crate::support::script::{Expr, Value};
use crate::support::{Verdict, families, oracle, random, shapes};

pub fn checked(case: &Case) -> Verdict<Reply> {
    let reply = Reply::to(case)?;
    judge_of(case, &reply).verify(&reply)?;
    Ok(reply)
}

pub fn judge_of<'a>(case: &'a Case, reply: &Reply) -> Judge<'a> {
    if case.criterion != Criterion::SimpleRoundTrip {
        return Judge::new(case);
    }
    let listed = reply.requirements.iter().map(|listed| &listed.walk);
    let seen: Vec<_> = listed.chain(&reply.tests).chain(&case.suite).chain(&case.required).cloned().collect();
    Judge::of_seen_cycles(case, &seen)
}

fn plain(rng: &mut Rng) -> Case {
    let nodes = 10 + random::below(rng, 30);
    families::case(rng, nodes, 300)
}

#[test]
fn plain_answers_hold() {
    seeded(12, plain, checked);
}

#[test]
fn answers_with_options_and_guards_hold() {
    let generate = |rng: &mut Rng| {
        let mut case = plain(rng);
        if rng.bool() {
            let range = random::pick(rng, &[Range::Bounded, Range::Unbounded]);
            case = with_guards(rng, case, range);
        }
        if rng.bool() {
            case = with_forbidden(rng, case);
        }
        with_some_options(rng, case)
    };
    seeded(4, generate, checked);
}

#[test]
fn tests_are_led_into_every_cluster() {
    // The cheapest flow often skips a cluster, and leading a test into one can take it away from another.
    let generate = |rng: &mut Rng| {
        let nodes = 10 + random::below(rng, 20);
        let graph = families::clusters(rng, nodes);
        Case::new(random::with_costs(rng, graph), random::pick(rng, &[Criterion::Node, Criterion::CompleteRoundTrip]))
    };
    seeded(16, generate, checked);
}

#[test]
fn loose_cycles_too_many_to_join_one_by_one_are_joined_all_the_same() {
    // The cheapest flow pairs off the nodes into cycles of two edges, but a test must go to the far end and back.
    let case = Case::new(shapes::corridor(2000), Criterion::Node);
    assert_eq!(must_pass("a corridor", &case, checked).summary.length, 2 * 1999);
}

#[test]
fn a_capped_suite_too_large_for_one_search_is_searched_in_batches() {
    // Each test has room for 5 of the 700 petals, with a step to spare.
    let petals = (1..=700).flat_map(|node| [(0, node), (node, 0)]);
    let graph = Graph { sources: vec![0], sinks: vec![0], ..Graph::numbered(701, petals) };
    let case = Case { max_test_length: Some(11), ..Case::new(graph, Criterion::Node) };
    let summary = must_pass("a flower", &case, checked).summary;
    assert_eq!((summary.tests, summary.length), (140, 1400));
}

#[test]
fn a_large_capped_machine_is_near_its_bound() {
    let mut rng = Rng::with_seed(1);
    // A tree, so that every state is near the start, with eight more events in each state. Every tenth can end a test.
    let mut edges: Vec<_> = (1..400).flat_map(|node| [((node - 1) / 4, node), (node, node / 10 * 10)]).collect();
    edges.extend((0..3200).map(|at| (at / 8, (at / 8 + rng.usize(..30)) % 400)));
    let graph = Graph { sources: vec![0], sinks: (0..400).step_by(10).collect(), ..Graph::numbered(400, edges) };
    let case = Case { max_test_length: Some(30), ..Case::new(graph, Criterion::Edge) };
    let summary = must_pass("400 states", &case, checked).summary;
    assert!(100 * summary.tests <= 115 * summary.tests_lower_bound, "{summary:?}");
}

#[test]
fn round_trips_are_found_where_cycles_are_too_many_to_list() {
    let case = Case::new(shapes::complete(10), Criterion::SimpleRoundTrip);
    assert_eq!(must_pass("a complete graph", &case, checked).summary.tests, 1);
}

#[test]
fn each_node_gets_a_simple_cycle_where_a_search_from_each_would_take_too_long() {
    // A ring of layers, each joined fully to the next: a search for a cycle sees every edge before it finds one.
    let (width, nodes) = (30, 480);
    let onward = |from: usize| (0..width).map(move |at| (from, (from / width * width + width + at) % nodes));
    let graph = Graph { sources: vec![0], ..Graph::numbered(nodes, (0..nodes).flat_map(onward)) };
    let case = Case::new(graph, Criterion::SimpleRoundTrip);
    let scored = testpaths::coverage(case.coverage_request(), &case.limits, &Control::new()).expect("a score");
    let cycles = read_all(scored.missing(), &case.graph).expect("walks");
    assert!(cycles.iter().all(|cycle| cycle.is_closed() && oracle::is_simple(cycle)));
    assert_eq!(cycles.iter().map(Walk::first).collect::<BTreeSet<_>>(), (0..nodes).collect());
}

#[test]
fn a_node_whose_shortest_cycle_is_closed_gets_another() {
    let mut case = Case::new(shapes::complete(9), Criterion::SimpleRoundTrip);
    let loops = Graph::numbered(0, (0..9).map(|node| (node, node))).edges;
    case.graph
        .edges
        .extend(loops.into_iter().map(|edge| Edge { guard: Some(Expr::Constant(Value::Bool(false))), ..edge }));
    assert_eq!(must_pass("closed self loops", &case, checked).infeasible, []);
}
