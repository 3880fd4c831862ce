//! Criteria whose requirements are whole tests: all paths, and basis paths.

use testpaths::{Control, Criterion, Edge, ErrorCode, Limits, Model, PathSpec, Request};

use crate::choices::{runnable_tests, solve, with_options};
use crate::harness::seeded;
use crate::support::Verdict;
use crate::support::case::Case;
use crate::support::graph::{Trimmed, Walk, thousandths};
use crate::support::machine::first_bad_step;

/// Every walk from a source to a sink that takes no edge more than `repeats` times. None if there are very many.
pub fn all_tests(graph: &Trimmed, repeats: usize) -> Option<Vec<Walk>> {
    let (mut todo, mut tests): (Vec<Walk>, _) = (graph.sources().map(Walk::at).collect(), Vec::new());
    for _ in 0..5000 {
        let Some(walk) = todo.pop() else { return Some(tests) };
        let open = graph.exits[walk.last()]
            .iter()
            .filter(|edge| walk.edges.iter().filter(|taken| taken == edge).count() < repeats);
        todo.extend(open.map(|&edge| walk.clone().then(edge, graph.graph)));
        tests.extend(graph.is_sink[walk.last()].then_some(walk));
    }
    None
}

pub fn can_run(test: &Walk, case: &Case, graph: &Trimmed) -> bool {
    first_bad_step(test, case, graph).is_none() && case.max_test_length.is_none_or(|cap| test.length() <= cap)
}

fn has_all_paths(case: &Case) -> Verdict<bool> {
    let (graph, repeats) = (Trimmed::new(&case.graph), 1 + case.graph.edges.len() % 2);
    let Some(mut expected) = all_tests(&graph, repeats) else { return Ok(false) };
    let mut request = case.request();
    request.max_repeats = Some(repeats as u32);
    let answer = solve(request.clone())?;
    let counted =
        testpaths::lower_bound(request, &Limits::default(), &Control::new()).map_err(|error| error.to_string())?;
    ensure_eq!(
        (answer.summary().requirements, counted.counts.total),
        (expected.len() as u64, expected.len() as u64),
        "the count"
    );
    expected.retain(|test| can_run(test, case, &graph) && !case.suite.contains(test));
    let mut tests = runnable_tests(&answer, case, &graph)?;
    tests.sort();
    expected.sort();
    ensure_eq!(tests, expected, "the tests");
    ensure_eq!(counted.lower_bound, tests.len() as u64, "the quick bound");
    ensure!(answer.summary().proved_fewest && answer.summary().proved_cheapest, "{:?} is not proved", answer.summary());
    Ok(true)
}

/// Those of `tests` that are linearly independent of the ones before them, by elimination in whole numbers.
pub fn independent<'a>(tests: impl IntoIterator<Item = &'a Walk>, case: &Case) -> Vec<&'a Walk> {
    let (nodes, mut rows, mut kept) = (case.graph.names.len(), Vec::<Vec<i128>>::new(), Vec::new());
    for test in tests {
        let mut row = vec![0; 2 * nodes + case.graph.edges.len()];
        [test.first(), nodes + test.last()]
            .into_iter()
            .chain(test.edges.iter().map(|edge| 2 * nodes + edge))
            .for_each(|at| row[at] += 1);
        for known in &rows {
            let pivot = known.iter().position(|&value| value != 0).expect("a row that is kept is not zero");
            let factor = row[pivot];
            row.iter_mut().zip(known).for_each(|(own, other)| *own = *own * known[pivot] - factor * other);
            let divisor = row.iter().fold(0, |known, &value| greatest_divisor(known, value.abs())).max(1);
            row.iter_mut().for_each(|value| *value /= divisor);
        }
        if row.iter().any(|&value| value != 0) {
            rows.push(row);
            kept.push(test);
        }
    }
    kept
}

fn greatest_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { greatest_divisor(b, a % b) }
}

fn has_a_cheapest_basis(case: &Case) -> Verdict<bool> {
    let graph = Trimmed::new(&case.graph);
    let answer = solve(case.request())?;
    let (summary, tests) = (answer.summary(), runnable_tests(&answer, case, &graph)?);
    let old = independent(case.suite.iter().filter(|test| first_bad_step(test, case, &graph).is_none()), case);
    ensure_eq!(
        independent(old.iter().copied().chain(&tests), case).len(),
        old.len() + tests.len(),
        "the rank of the tests"
    );
    let Some(mut all) = all_tests(&graph, 2) else { return Ok(false) };
    ensure_eq!(summary.cyclomatic_number, Some(independent(&all, case).len() as u64), "the cyclomatic number");
    ensure_eq!(Some(summary.requirements), summary.cyclomatic_number, "summary.requirements");

    // Guards may need an edge more than twice, so there the search knows only some of the tests.
    all.retain(|test| can_run(test, case, &graph));
    all.sort_by_key(|test| case.graph.cost_of(test));
    let best = independent(old.iter().copied().chain(&all), case).split_off(old.len());
    ensure!(best.len() <= tests.len(), "{} tests are independent, against {summary:?}", best.len());
    let least: u64 = best.iter().map(|test| case.graph.cost_of(test)).sum();
    let bound = thousandths(summary.cost_lower_bound.as_f64());
    ensure!(best.len() < tests.len() || bound <= least, "a basis costs {least}, against {summary:?}");
    ensure!(
        case.is_restricted() || (summary.proved_cheapest && bound == least),
        "a basis costs {least}, against {summary:?}"
    );
    Ok(true)
}

#[test]
fn all_paths_are_every_test_that_can_run() {
    let measured = seeded(400, |rng| with_options(rng, &[Criterion::AllPaths]), has_all_paths);
    assert!(measured.iter().filter(|&&measured| measured).count() > measured.len() / 2);
}

#[test]
fn basis_paths_are_independent_as_many_as_can_be_and_cheapest() {
    let measured = seeded(400, |rng| with_options(rng, &[Criterion::BasisPath]), has_a_cheapest_basis);
    assert!(measured.iter().filter(|&&measured| measured).count() > measured.len() / 2);
}

/// A row of `count` two-way branches.
fn branches(count: usize) -> Model {
    Model::from_edges((0..2 * count).map(|edge| ((edge / 2).to_string(), (edge / 2 + 1).to_string())))
}

#[test]
fn any_independent_tests_score_as_a_basis() {
    let tests = [["1", "3"], ["1", "2"], ["0", "3"], ["0", "2"]].map(PathSpec::from_edges);
    let score = |tests: &[PathSpec]| {
        let request = Request::new(branches(2), Criterion::BasisPath).with_tests(tests.to_vec());
        let score = testpaths::coverage(request, &Limits::default(), &Control::new()).unwrap();
        (score.summary().covered, score.summary().missing, score.redundant().to_vec())
    };
    assert_eq!([score(&tests[..2]), score(&tests)], [(2, 1, vec![]), (3, 0, vec![3])]);
}

#[test]
fn too_many_paths_are_counted_and_refused_without_listing() {
    let (request, limits, control) =
        (Request::new(branches(50), Criterion::AllPaths), Limits::default(), Control::new());
    assert_eq!(testpaths::lower_bound(request.clone(), &limits, &control).unwrap().counts.total, 1 << 50);
    assert_eq!(testpaths::solve(request, &limits, &control).unwrap_err().code(), ErrorCode::TooManyRequirements);
}

#[test]
fn a_required_path_that_no_whole_test_holds_gets_a_test_of_its_own() {
    let model = Model::from_edges([("s", "a"), ("a", "a"), ("a", "t")]);
    let request = Request::new(model, Criterion::AllPaths).with_required_paths([PathSpec::from_nodes(["a", "a", "a"])]);
    let summary = solve(request).unwrap().summary().clone();
    assert_eq!((summary.tests, summary.length, summary.proved_fewest), (3, 9, true));
}

#[test]
fn a_basis_is_found_far_along_a_counter_with_little_work() {
    let model = Model::from_edges([("s", "a")])
        .with_edge(Edge::new("a", "a").with_action("n++"))
        .with_edge(Edge::new("a", "t"))
        .with_edge(Edge::new("a", "t").with_guard("n == 1500"))
        .with_init("n = 0");
    // This allows a million units of work. The 1,500 candidates before the last have more steps than that.
    let mut limits = Limits::default();
    limits.max_trie_states = 10_000;
    let answer = testpaths::solve(Request::new(model, Criterion::BasisPath), &limits, &Control::new()).unwrap();
    assert_eq!(answer.tests().map(|test| test.edges().len()).collect::<Vec<_>>(), [2, 3, 1502]);
}
