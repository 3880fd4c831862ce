//! Guards, variables and forbidden paths, against an interpreter of our own.

use testpaths::{Control, Criterion, Limits, Reason};

use crate::harness::{measured, mostly_measured, must_pass, seeded, verified};
use crate::support::case::Case;
use crate::support::generate::{N, Range, guarded, guarded_with_options, with_forbidden};
use crate::support::graph::Graph;
use crate::support::random;
use crate::support::reply::Reply;
use crate::support::script::{Expr, Statement};

fn n_is(operator: &'static str, value: i64) -> Option<Expr> {
    Some(Expr::Variable(N).op(operator, Expr::int(value)))
}

/// Edges `go`, `try` with `n++`, `open` if `n >= tries`, and `never` if `n < 0`.
fn door(tries: i64, criterion: Criterion) -> Case {
    let mut graph = Graph::parse("s-a a-a a-t a-t");
    graph.init = vec![Statement::Set(N, Expr::int(0))];
    graph.edges[1].action = vec![Statement::Step(N, "+")];
    graph.edges[2].guard = n_is(">=", tries);
    graph.edges[3].guard = n_is("<", 0);
    Case::new(graph, criterion)
}

fn excused(reply: &Reply) -> Vec<(&[usize], Reason)> {
    reply.infeasible.iter().map(|excuse| (excuse.walk.edges.as_slice(), excuse.reason)).collect()
}

#[test]
fn the_door_opens_after_three_tries() {
    let case = door(3, Criterion::Edge);
    let reply = must_pass("the door", &case, verified);
    assert_eq!(reply.tests, [case.graph.walk(&[0, 1, 1, 1, 2])]);
    assert!(matches!(excused(&reply)[..], [([3], _)]), "{:?}", reply.infeasible);
}

#[test]
fn an_infeasible_prime_path_still_has_its_feasible_parts_toured() {
    let case = door(3, Criterion::PrimePath);
    let reply = must_pass("the door", &case, verified);
    assert_eq!(reply.tests, [case.graph.walk(&[0, 1, 1, 1, 2])]);
    assert_eq!(reply.infeasible.len(), 2);
}

#[test]
fn a_guard_that_opens_beyond_the_limit_is_not_called_impossible() {
    let mut case = door(1_000_000, Criterion::Edge);
    case.graph.edges[3].guard = None;
    case.limits.max_unfolded_states = 50;
    let reply = must_pass("a far door", &case, verified);
    assert_eq!(excused(&reply), [(&[2][..], Reason::NotFoundWithinLimit)]);
}

#[test]
fn a_counter_that_no_guard_reads_does_not_count_against_the_limit() {
    let mut case = door(0, Criterion::Edge);
    let unread = N + 1;
    case.graph.init.push(Statement::Set(unread, Expr::int(0)));
    case.graph.edges[1].action = vec![Statement::Step(unread, "+")];
    case.limits.max_unfolded_states = 10;
    assert_eq!(excused(&must_pass("an idle counter", &case, verified)), [(&[3][..], Reason::Impossible)]);
}

#[test]
fn a_guard_outside_the_language_is_true_and_gets_a_warning() {
    for text in ["isReady(cart[0])", "the user has paid"] {
        let mut request = Case::new(Graph::parse("s-a a-t"), Criterion::Edge).request();
        (request.graph.edges[1].id, request.graph.edges[1].guard) = (Some("pay".into()), Some(text.into()));
        let answer = testpaths::solve(request, &Limits::default(), &Control::new()).expect("an answer");
        assert_eq!((answer.summary().length, answer.infeasible().count()), (2, 0));
        assert!(answer.warnings().iter().any(|warning| warning.message.contains("pay")), "{:?}", answer.warnings());
    }
}

#[test]
fn ignored_guards_give_the_answer_of_the_bare_graph() {
    let generate = |rng: &mut _| Case { ignore_guards: true, ..guarded(rng, Range::Unbounded) };
    seeded(100, generate, |case| {
        let mut bare = Case { ignore_guards: false, ..case.clone() };
        bare.graph.edges.iter_mut().for_each(|edge| edge.guard = None);
        let (ignored, bare) = (verified(case)?, verified(&bare)?);
        ensure_eq!((ignored.tests, ignored.summary), (bare.tests, bare.summary), "the answer with guards ignored");
        Ok(())
    });
}

#[test]
fn bounded_variables_are_respected() {
    let distances = mostly_measured(seeded(600, |rng| guarded(rng, Range::Bounded), measured));
    let tests: u64 = distances.iter().map(|distance| distance.tests).sum();
    let fewest: u64 = distances.iter().map(|distance| distance.fewest_tests).sum();
    println!("{tests} tests against {fewest} over {} cases", distances.len());
    assert!(100 * tests <= 105 * fewest);
}

#[test]
fn unbounded_counters_are_respected() {
    mostly_measured(seeded(150, |rng| guarded(rng, Range::Unbounded), measured));
}

#[test]
fn a_tight_limit_on_states_leaves_every_claim_true() {
    let generate = |rng: &mut _| {
        let range = random::pick(rng, &[Range::Bounded, Range::Unbounded]);
        let mut case = guarded(rng, range);
        case.limits.max_unfolded_states = 5 + random::below(rng, 15);
        case
    };
    mostly_measured(seeded(300, generate, measured));
}

#[test]
fn no_test_holds_a_forbidden_path() {
    let generate = |rng: &mut _| {
        let case = random::case(rng, 6, 8);
        with_forbidden(rng, case)
    };
    mostly_measured(seeded(600, generate, measured));
}

#[test]
fn guards_forbidden_paths_and_options_combine() {
    mostly_measured(seeded(500, guarded_with_options, measured));
}

#[test]
fn a_guard_that_opens_only_far_from_the_start_is_reached() {
    // More states than a first, small unfolding holds.
    for criterion in [Criterion::Edge, Criterion::PrimePath] {
        let mut case = door(3000, criterion);
        case.graph.edges.pop();
        let reply = must_pass("a far door", &case, verified);
        assert_eq!((reply.summary.tests, reply.summary.length), (1, 3002));
    }
}

#[test]
fn a_guard_is_called_impossible_once_a_deep_search_has_seen_every_state() {
    for criterion in [Criterion::Edge, Criterion::SimpleRoundTrip] {
        let mut case = door(0, criterion);
        let edges = &mut case.graph.edges;
        (edges[1].guard, edges[3].guard) = (n_is("<", 1500), n_is(">", 1500));
        case.required = vec![case.graph.walk(&[3])];
        assert_eq!(excused(&must_pass("a counter that stops", &case, verified)), [(&[3][..], Reason::Impossible)]);
    }
}

#[test]
fn what_a_test_tours_beyond_the_limit_on_states_is_not_listed_as_infeasible() {
    let mut case = Case::new(Graph::parse("s-t:9 s-a a-b b-c c-t"), Criterion::Node);
    case.graph.init = vec![Statement::Set(N, Expr::int(0))];
    case.graph.edges[0].guard = n_is("==", 0);
    for most in 1..=5 {
        case.limits.max_unfolded_states = most;
        must_pass("a cheap long way", &case, verified);
    }
}
