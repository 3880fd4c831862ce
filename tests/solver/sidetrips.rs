//! Touring with sidetrips.

use testpaths::{Control, Criterion, Edge, Limits, Model, Node, PathSpec, Reason, Request, Touring};

use crate::choices::{runnable_tests, solve, with_options};
use crate::harness::seeded;
use crate::support::Verdict;
use crate::support::case::Case;
use crate::support::generate::{Range, with_forbidden, with_guards};
use crate::support::graph::{Trimmed, Walk};
use crate::support::machine::Machine;
use crate::support::reply::read;

fn has_in_order(test: &Walk, path: &Walk) -> bool {
    let mut rest = test.edges.iter();
    test.nodes.contains(&path.first()) && path.edges.iter().all(|edge| rest.any(|own| own == edge))
}

/// Whether some test has the path's edges in order, by a search over states and the edges done so far.
fn can_have_in_order(path: &Walk, case: &Case, machine: &Machine) -> bool {
    let starts = (0..machine.states.len()).filter(|&state| machine.states[state].is_start);
    let mut queue: Vec<(usize, usize, usize)> = starts.map(|state| (state, 0, 0)).collect();
    let mut next = 0;
    while let Some(&(state, done, steps)) = queue.get(next) {
        if done == path.length() && machine.states[state].is_end {
            return case.max_test_length.is_none_or(|cap| steps <= cap);
        }
        for &(edge, to) in &machine.states[state].moves {
            let done = done + usize::from(path.edges.get(done) == Some(&edge));
            if !queue.iter().any(|known| (known.0, known.1) == (to, done)) {
                queue.push((to, done, steps + 1));
            }
        }
        next += 1;
    }
    false
}

/// Gives the number of requirements that needed a sidetrip.
fn tours_all_that_it_can(case: &Case) -> Verdict<usize> {
    let (graph, control) = (Trimmed::new(&case.graph), Control::new());
    let machine = Machine::new(case, &graph);
    let mut request = case.request();
    request.touring = Touring::Sidetrips;
    let answer = solve(request.clone())?;
    let (tests, mut by_sidetrip) = (runnable_tests(&answer, case, &graph)?, 0);
    for listed in answer.requirements(&control).map_err(|error| error.to_string())? {
        let path = read(&listed.path, &case.graph)?;
        let is_direct =
            machine.shortest_test(&path).is_some_and(|length| case.max_test_length.is_none_or(|cap| length <= cap));
        let test = listed.existing_test.map(|test| &case.suite[test]).or(listed.test.map(|test| &tests[test]));
        match (listed.touring, test) {
            (Some(Touring::Direct), Some(test)) => ensure!(test.holds(&path), "{test:?} does not hold {path:?}"),
            (Some(Touring::Sidetrips), Some(test)) => {
                ensure!(!is_direct && has_in_order(test, &path), "{path:?} is wrongly toured by {test:?}");
                by_sidetrip += 1;
            }
            _ => ensure!(
                !is_direct && (path.length() == 0 || !can_have_in_order(&path, case, &machine)),
                "{path:?} can be toured"
            ),
        }
    }
    let suite = answer.tests().map(Into::into).chain(request.existing_tests.clone()).collect::<Vec<_>>();
    let score = testpaths::coverage(request.with_tests(suite), &Limits::default(), &control)
        .map_err(|error| error.to_string())?;
    ensure_eq!(score.summary().missing, 0, "what the suite itself misses");
    Ok(by_sidetrip)
}

#[test]
fn a_sidetrip_is_taken_just_where_no_direct_tour_is_feasible() {
    let generate = |rng: &mut _| {
        let case = with_options(rng, &[Criterion::PrimePath, Criterion::EdgePair, Criterion::CompleteRoundTrip]);
        let case = with_forbidden(rng, case);
        if case.has_guards() { case } else { with_guards(rng, case, Range::Bounded) }
    };
    let by_sidetrip: usize = seeded(300, generate, tours_all_that_it_can).into_iter().sum();
    assert!(by_sidetrip > 10, "only {by_sidetrip} requirements needed one");
}

/// `x` is set at `s` and read at `t`. Between them, the loop `reset` sets it again and the loop `wait` does not.
fn loops() -> Model {
    let (mut start, mut end, mut reset) = (Node::new("s"), Node::new("t"), Edge::new("a", "a").with_id("reset"));
    start.details_mut().defs.push("x".to_owned());
    reset.details_mut().defs.push("x".to_owned());
    end.details_mut().uses.push("x".to_owned());
    let model =
        Model::default().with_node(start).with_node(end).with_edge(Edge::new("s", "a").with_id("in")).with_edge(reset);
    model.with_edge(Edge::new("a", "a").with_id("wait")).with_edge(Edge::new("a", "t").with_id("out"))
}

#[test]
fn in_scoring_a_sidetrip_counts_unless_it_sets_the_variable() {
    for criterion in [Criterion::AllDefs, Criterion::AllUses, Criterion::AllDuPaths] {
        let covered = |test: &[&str], touring| {
            let mut request = Request::new(loops(), criterion).with_tests([PathSpec::from_edges(test.to_vec())]);
            request.touring = touring;
            let score = testpaths::coverage(request, &Limits::default(), &Control::new()).unwrap();
            score.covered().map(|it| (it.path.edges().collect::<Vec<_>>().join(" "), it.touring)).collect::<Vec<_>>()
        };
        assert_eq!(covered(&["in", "wait", "out"], Touring::Direct), []);
        assert_eq!(
            covered(&["in", "wait", "out"], Touring::Sidetrips),
            [("in out".to_owned(), Some(Touring::Sidetrips))]
        );
        assert_eq!(
            covered(&["in", "reset", "out"], Touring::Sidetrips),
            [("reset out".to_owned(), Some(Touring::Direct))]
        );
    }
}

#[test]
fn in_solving_a_sidetrip_within_a_du_path_holds_no_def() {
    let mut model = loops().with_init("n = 0");
    (model.edges[1].action, model.edges[2].action) = (Some("n += 2".to_owned()), Some("n++".to_owned()));
    model.edges[3].guard = Some("n >= 2".to_owned());
    let mut request = Request::new(model, Criterion::AllDuPaths);
    request.touring = Touring::Sidetrips;
    let answer = solve(request).unwrap();
    let mut tests: Vec<String> = answer.tests().map(|test| test.edges().collect::<Vec<_>>().join(" ")).collect();
    tests.sort();
    assert_eq!(tests, ["in reset out", "in wait wait out"]);
}

fn excuses(request: Request) -> Vec<(Reason, Option<u64>)> {
    solve(request).unwrap().infeasible().map(|it| (it.reason, it.needs_length)).collect()
}

#[test]
fn under_a_cap_the_length_that_is_needed_is_that_with_sidetrips() {
    let door = |guard| {
        let mut model = loops().with_init("n = 0");
        (model.edges[2].action, model.edges[3].guard) = (Some("n++".to_owned()), Some(String::from(guard)));
        let mut request =
            Request::new(model, Criterion::Custom).with_required_paths([PathSpec::from_edges(["in", "out"])]);
        request.touring = Touring::Sidetrips;
        request
    };
    assert_eq!(excuses(door("n >= 2").with_max_test_length(3)), [(Reason::TooLong, Some(4))]);
    assert_eq!(excuses(door("n >= 2").with_max_test_length(4)), []);
    assert_eq!(excuses(door("n < 0").with_max_test_length(3)), [(Reason::Impossible, None)]);
    // The first, small unfolding does not reach to this.
    assert_eq!(excuses(door("n >= 2500").with_max_test_length(3)), [(Reason::TooLong, Some(2502))]);
}
