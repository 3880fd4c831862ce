//! Keys, and a suite that is brought up to date.

use std::collections::{BTreeMap, BTreeSet};

use testpaths::{Answer, Control, Criterion, Edge, Key, Limits, Model, PathSpec, Request, Status};

use crate::choices::{solve, with_options};
use crate::harness::seeded;
use crate::support::Verdict;
use crate::support::case::Case;

/// A table's rows, each as `from event to`.
fn table(rows: &str) -> Model {
    let edge = |row: &str| match row.split(' ').collect::<Vec<_>>()[..] {
        [from, event, to] => Edge::new(from, to).with_label(event),
        _ => panic!("{row} is no row"),
    };
    rows.split(", ").map(edge).fold(Model::default(), Model::with_edge)
}

/// Each test's key and status, by its events.
fn cases(answer: &Answer) -> BTreeMap<String, (Key, Option<Status>)> {
    let events =
        |test: &testpaths::Path| test.steps().filter_map(|step| step.edge.label.clone()).collect::<Vec<_>>().join(" ");
    answer.test_cases().map(|test| (events(&test.path), (test.key, test.status))).collect()
}

fn edges_of(rows: &str) -> Answer {
    solve(Request::new(table(rows), Criterion::Edge)).unwrap()
}

fn updated(saved: &Answer, rows: &str) -> Answer {
    solve(Request::new(table(rows), Criterion::Edge).with_previous(saved.test_cases())).unwrap()
}

const ORDER: &str = "New card Paid, New cash Paid, New cancel Void, Paid ship Sent";

#[test]
fn a_key_depends_on_its_own_steps_alone() {
    let (before, after) = (
        cases(&edges_of(ORDER)),
        cases(&edges_of("Paid ship Sent, New hold Held, New cancel Void, New cash Paid, New card Paid")),
    );
    assert!(before.iter().all(|(events, identity)| after[events] == *identity));
    assert_eq!(after.values().map(|(key, _)| key).collect::<BTreeSet<_>>().len(), 4);
    // Users store keys, so no release may change this one.
    assert_eq!(before["cancel"].0.to_string(), "T2TA094R7SN");
    assert_eq!("T2TA094R7SN".parse::<Key>().unwrap(), before["cancel"].0);
}

#[test]
fn twins_that_differ_only_in_tags_keep_their_places_in_a_test_that_takes_both() {
    let mut model = table("On stop On, On stop On, On leave Off");
    model.edges[1].details_mut().tags = vec!["urgent".to_owned()];
    model.sources = vec!["On".to_owned()];
    let request = Request::new(model, Criterion::Edge);
    let saved = solve(request.clone()).unwrap();
    let answer = solve(request.with_previous(saved.test_cases())).unwrap();
    let edges =
        |answer: &Answer| answer.tests().map(|test| test.edges().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>();
    assert_eq!(edges(&answer), edges(&saved));
}

#[test]
fn a_row_on_top_keeps_every_test_though_parallel_edges_trade_ids() {
    let saved = edges_of(ORDER);
    let answer = updated(&saved, &format!("New hold Held, {ORDER}"));
    let (before, after) = (cases(&saved), cases(&answer));
    assert!(before.iter().all(|(events, &(key, _))| after[events] == (key, Some(Status::Kept))));
    assert_eq!((after["hold"].1, answer.retired().len(), answer.summary().proved_fewest), (Some(Status::New), 0, true));
}

#[test]
fn tests_without_labels_are_found_by_their_nodes_and_their_order() {
    let saved = edges_of(ORDER);
    let bare = |test: testpaths::Path| {
        let mut spec = PathSpec::from_edges(test.edges());
        spec.nodes = test.nodes().map(str::to_owned).collect();
        spec
    };
    let request =
        Request::new(table(&format!("New hold Held, {ORDER}")), Criterion::Edge).with_tests(saved.tests().map(bare));
    let score = testpaths::coverage(request, &Limits::default(), &Control::new()).unwrap();
    assert_eq!(
        (score.summary().covered, score.summary().invalid, score.warnings()[0].code),
        (4, 0, "renumbered_edges")
    );
}

#[test]
fn a_broken_test_hands_its_key_to_the_most_alike_and_the_rest_are_retired() {
    let saved = edges_of(ORDER);
    let answer = updated(&saved, "New cash Paid, New card Paid, Paid pack Packed, Packed ship Sent");
    let (before, after) = (cases(&saved), cases(&answer));
    assert_eq!(after["card pack ship"], (before["card ship"].0, Some(Status::Changed)));
    assert_eq!(after["cash pack ship"], (before["cash ship"].0, Some(Status::Changed)));
    assert_eq!(answer.retired(), [before["cancel"].0]);
}

#[test]
fn a_deleted_edge_is_not_taken_for_its_parallel_one() {
    let saved = edges_of(ORDER);
    let answer = updated(&saved, "New cash Paid, New cancel Void, Paid ship Sent");
    assert_eq!(cases(&answer)["cash ship"], (cases(&saved)["cash ship"].0, Some(Status::Kept)));
    assert_eq!(answer.retired(), [cases(&saved)["card ship"].0]);
}

#[test]
fn a_reworded_step_makes_a_test_changed_and_an_export_can_hold_only_those() {
    let saved = edges_of(ORDER);
    let mut request =
        Request::new(table(&ORDER.replace("cancel", "abort")), Criterion::Edge).with_previous(saved.test_cases());
    request.only_changed = true;
    let answer = solve(request).unwrap();
    assert_eq!(
        cases(&answer),
        BTreeMap::from([("abort".to_owned(), (cases(&saved)["cancel"].0, Some(Status::Changed)))])
    );
    assert_eq!(answer.tests().count(), 3);
}

#[test]
fn the_answer_says_how_far_it_is_from_a_fresh_suite() {
    let answer = updated(&edges_of("A go B"), "A go B, A wait A");
    let (update, summary) = (answer.update().unwrap(), answer.summary());
    assert_eq!(
        (update.kept, update.new, update.fresh_tests, summary.tests, summary.proved_fewest),
        (1, 1, 1, 2, false)
    );
}

/// Solves the case without its first edge, and brings that suite up to date.
fn is_brought_up_to_date(case: &Case) -> Verdict<bool> {
    let mut request = Case { suite: Vec::new(), forbidden: Vec::new(), ..case.clone() }.request();
    request.graph.edges.iter_mut().enumerate().for_each(|(at, edge)| edge.label = Some(format!("e{at}")));
    let mut earlier = request.clone();
    earlier.graph.edges.remove(0);
    let Ok(saved) = solve(earlier) else { return Ok(false) };
    let answer = solve(request.clone().with_previous(saved.test_cases()))?;
    let added = solve(request.clone().with_existing_tests(saved.test_cases()))?;
    let update = answer.update().ok_or("there is no update")?;
    ensure_eq!(update.kept, added.existing().map_or(0, |existing| existing.valid), "the tests that are kept");
    ensure_eq!(update.changed + update.new, added.summary().tests, "the tests that are added");
    ensure_eq!(update.kept + update.changed + update.retired, saved.summary().tests, "the previous tests");
    let keys: BTreeSet<Key> =
        answer.test_cases().map(|test| test.key).chain(answer.retired().iter().copied()).collect();
    ensure_eq!(keys.len() as u64, answer.summary().tests + update.retired, "the number of keys");
    ensure!(saved.test_cases().all(|test| keys.contains(&test.key)), "a previous key is lost");
    ensure!(answer.summary().cost_lower_bound <= answer.summary().cost, "the bound is over the cost");
    let score = testpaths::coverage(request.with_tests(answer.tests()), &Limits::default(), &Control::new())
        .map_err(|error| error.to_string())?;
    ensure_eq!(
        (score.summary().missing, score.summary().invalid),
        (0, 0),
        "what the suite misses, and its invalid tests"
    );
    Ok(true)
}

#[test]
fn random_suites_survive_an_edge_put_on_top() {
    let criteria = [Criterion::Edge, Criterion::PrimePath, Criterion::SimpleRoundTrip, Criterion::BasisPath];
    let tried = seeded(250, |rng| with_options(rng, &criteria), is_brought_up_to_date);
    assert!(tried.iter().filter(|&&tried| tried).count() > tried.len() / 2);
}

#[test]
fn a_compact_suite_moves_a_key_to_a_less_alike_test_where_that_saves_another() {
    let saved = edges_of("S a A, A b B, B c C, C d Gone, T t U, U u Lost");
    // The long test is most like the first, which is the only one that the short test shares a step with.
    let model = table("T t U, U v A, A b B, B c C, S a A, A z Z");
    let mut request = Request::new(model, Criterion::Edge).with_previous(saved.test_cases());
    request.forbidden_paths = vec![PathSpec::from_edges(["a", "b"])];
    let retired = |request: &Request| solve(request.clone()).unwrap().retired().len();
    assert_eq!(retired(&request), 1);
    request.compact = true;
    assert_eq!(retired(&request), 0);
}

/// The most of the `saved` tests that a suite of `size` tests can hold, by trying every choice of them.
fn most_kept(request: &Request, saved: &Answer, size: u64) -> u32 {
    let tests: Vec<PathSpec> = saved.test_cases().map(Into::into).collect();
    let mut choices: Vec<u32> = (0..1 << tests.len()).collect();
    choices.sort_by_key(|choice| choice.count_zeros());
    let fits = |choice: &u32| {
        let chosen = (0..tests.len()).filter(|at| choice >> at & 1 == 1).map(|at| tests[at].clone());
        u64::from(choice.count_ones()) + solve(request.clone().with_existing_tests(chosen)).unwrap().summary().tests
            <= size
    };
    choices.into_iter().find(fits).unwrap().count_ones()
}

#[test]
fn a_compact_suite_has_the_size_of_a_fresh_one_and_keeps_the_most_tests_that_it_can() {
    let (mut grown, mut found, mut most) = (0, 0, 0);
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut rows: Vec<String> = (0..7).map(|at| format!("s{at} next s{}", at + 1)).collect();
        let mut add = |count: usize| {
            for _ in 0..count {
                let from = rng.u32(0..7);
                rows.push(format!("s{from} e{} s{}", rows.len(), rng.u32(from.max(2) - 1..=7.min(from + 2))));
            }
            let mut model = table(&rows.join(", "));
            model.sources = vec!["s0".to_owned()];
            Request::new(model, Criterion::Edge)
        };
        let (saved, request) = (solve(add(11)).unwrap(), add(5));
        let mut updating = request.clone().with_previous(saved.test_cases());
        let size = solve(request.clone()).unwrap().summary().tests;
        grown += u32::from(solve(updating.clone()).unwrap().summary().tests > size);
        updating.compact = true;
        let answer = solve(updating.clone()).unwrap();
        let update = answer.update().unwrap();
        assert_eq!((answer.summary().tests, answer.summary().proved_fewest), (size, true), "{seed}");
        assert_eq!(update.kept + update.changed, size.min(saved.summary().tests), "the keys of {seed}");
        (found, most) = (found + update.kept, most + u64::from(most_kept(&request, &saved, size)));
        let again = solve(updating.with_previous(answer.test_cases())).unwrap();
        assert_eq!(again.update().unwrap().kept, size, "{seed}");
    }
    println!("{grown} suites grew; {found} tests were kept, of at most {most}");
    assert!(grown >= 20 && 100 * found >= 95 * most, "{grown} grew, and {found} of {most} tests were kept");
}
