//! The moves of the routing search, each by itself.

use super::balance::balanced;
use super::cut::Cutter;
use super::goals::{Goals, Route, Terms};
use super::moves::{Moves, Routing};
use super::search::{cheapen, drop_routes};
use super::table::Table;
use crate::control::{Control, WorkBudget, WorkShare};
use crate::graph::ids;
use crate::limits::Limits;
use crate::solver::examples::Example;
use crate::solver::rng::Rng;
use crate::solver::{Objective, Totals};

/// Five loops of two steps at h, of which a test within a cap of 6 has room for two.
fn flower() -> Example {
    Example::new("sh ha ah hb bh hc ch hd dh he eh ht", "s", "t", "a b c d e")
}

/// Runs a test with each requirement as a goal, on routes that hold one goal each.
fn with_moves(example: &Example, cap: u64, test: impl FnOnce(&Cutter, &mut Moves, Routing)) {
    let (graph, trie, limits, control) = (&example.graph, &example.trie, &Limits::default(), &Control::new());
    let goals = Goals::of_paths(graph, trie, trie.requirements().ids());
    let (objective, cap) = (Objective::FewestTests, Some(cap));
    let terms = Terms {
        objective,
        cap,
        is_unfolded: false,
        fewest: 1,
        cheapest: 0,
        share: WorkShare::for_edges(0),
        limits,
        control,
    };
    let picks = ids(goals.count()).map(|goal| vec![(goal, goals.choices[goal][0])]);
    let (table, routes) = Table::new(&goals, picks.collect(), terms, &mut WorkBudget::new(u64::MAX)).unwrap().unwrap();
    let cutter = Cutter::new(&goals, terms).unwrap();
    test(&cutter, &mut Moves::new(&table, terms, &mut Rng::default()), Routing::new(&table, routes));
}

fn names(example: &Example, routes: impl IntoIterator<Item = Route>) -> Vec<String> {
    routes.into_iter().map(|route| example.walk_name(&route.walk)).collect()
}

#[test]
fn a_test_over_the_cap_is_cut_between_its_goals() {
    let example = flower();
    with_moves(&example, 6, |cutter, _, _| {
        let routes = cutter.cut_plan(&example.plan()).unwrap();
        assert_eq!(names(&example, routes), ["shahbht", "shchdht", "sheht"]);
    });
}

#[test]
fn tests_trade_steps_and_then_need_no_further_cut() {
    // Four tests hold the twelve loops only if each has three.
    let loops = "abcdefgijklm".chars();
    let edges: Vec<String> = loops.clone().map(|it| format!("h{it} {it}h")).collect();
    let goals: Vec<String> = loops.map(String::from).collect();
    let example = Example::new(&format!("sh {} ht", edges.join(" ")), "s", "t", &goals.join(" "));
    with_moves(&example, 8, |cutter, _, _| {
        let tests = balanced(cutter, example.plan().tests().collect(), 8).unwrap();
        assert_eq!(tests.iter().map(|test| test.edges.len()).collect::<Vec<_>>(), [8; 4]);
        assert_eq!(cutter.cut(tests).unwrap().iter().map(|route| route.picks.len()).sum::<usize>(), 12);
    });
}

#[test]
fn goals_that_overlap_share_their_edges() {
    let example = Example::new("sa ab bc cd dt", "s", "t", "abc bcd");
    with_moves(&example, 9, |_, moves, routing| {
        let both = routing.routes.concat();
        assert_eq!(moves.table.total(&both).steps, 5);
        assert_eq!(names(&example, moves.table.route(&both, &mut WorkBudget::new(0))), ["sabcdt"]);
    });
}

#[test]
fn a_goal_is_inserted_only_where_the_cap_and_the_price_allow() {
    with_moves(&flower(), 6, |_, moves, _| {
        let routing = &mut Routing::default();
        assert!(moves.insert(routing, 0, false, 1, i64::MAX), "it opens the one route");
        assert!(!moves.insert(routing, 1, false, 1, 1), "the detour costs 2");
        assert!(moves.insert(routing, 1, false, 1, 2));
        assert!(!moves.insert(routing, 2, false, 1, i64::MAX), "the route is full");
        assert!(moves.insert(routing, 2, false, 2, i64::MAX));
        assert_eq!(routing.total(), Totals { tests: 2, steps: 10, cost: 10 });
    });
}

#[test]
fn a_change_keeps_each_goal_once_and_the_totals_right() {
    // The prime path 5413 needs a test of 11 steps.
    with_moves(&Example::paper(), 11, |_, moves, mut routing| {
        for _ in 0..200 {
            assert!(moves.change(&mut routing, usize::MAX));
            let mut goals: Vec<_> = routing.routes.concat().iter().map(|&stop| moves.table.stops[stop].goal).collect();
            goals.sort_unstable();
            assert_eq!(goals, Vec::from_iter(0..10));
            assert_eq!(routing.total(), Routing::new(moves.table, routing.routes.clone()).total());
            assert!(moves.are_tests(&routing));
        }
    });
}

#[test]
fn annealing_drops_routes_until_the_rest_are_full() {
    with_moves(&flower(), 6, |_, moves, routing| {
        let routing = cheapen(moves, routing, 100_000).unwrap();
        assert_eq!((routing.total(), routing.absent.len()), (Totals { tests: 3, steps: 16, cost: 16 }, 0));
    });
}

#[test]
fn routes_are_dropped_down_to_the_bound_and_no_goal_is_lost() {
    for (fewest, tests) in [(1, 3), (5, 5)] {
        with_moves(&flower(), 6, |_, moves, routing| {
            moves.terms.fewest = fewest;
            let routing = drop_routes(moves, routing, 100_000).unwrap();
            assert_eq!((routing.routes.len(), routing.routes.concat().len()), (tests, 5));
            assert!(moves.are_tests(&routing));
        });
    }
}

#[test]
fn annealing_puts_goals_in_the_order_of_the_ring() {
    with_moves(&Example::new("sa ab bc cd da dt", "s", "t", "a b c d"), 99, |_, moves, routing| {
        let backwards = Routing::new(moves.table, vec![routing.routes.concat().into_iter().rev().collect()]);
        assert_eq!(backwards.total().cost, 17);
        assert_eq!(cheapen(moves, backwards, 100_000).unwrap().total().cost, 5);
    });
}

#[test]
fn a_budget_of_one_test_collects_the_two_goals_of_most_worth() {
    let example = flower();
    with_moves(&example, 6, |cutter, moves, _| {
        let allowance = super::Allowance { tests: Some(1), cost: None };
        let (tests, lost) =
            super::collect(cutter.goals, &vec![1, 7, 1, 9, 1].into(), allowance, &[], moves.terms).unwrap();
        let tests: Vec<_> = tests.iter().map(|test| example.walk_name(test)).collect();
        assert!(tests == ["shbhdht"] || tests == ["shdhbht"], "{tests:?}");
        assert_eq!((lost.count, lost.worth), (3, 3));
    });
}
