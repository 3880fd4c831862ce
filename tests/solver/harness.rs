//! Runs checks over seeded cases, and shrinks a failure to a small request.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use testpaths::{Details, InvalidEvents};

use crate::support::Verdict;
use crate::support::case::Case;
use crate::support::graph::{Trimmed, UNIT, Walk};
use crate::support::judge::Judge;
use crate::support::oracle;
use crate::support::reply::Reply;
use crate::support::verify::Distance;

const MOST_EDGES_TO_SHRINK: usize = 100;

/// Checks `usual` cases, or as many as `SEEDED_CASES` says if that is more, and gives what each check found. The seeds
/// begin at `FIRST_SEED`, or at 0.
pub fn seeded<T>(usual: u64, generate: impl Fn(&mut Rng) -> Case, check: impl Fn(&Case) -> Verdict<T>) -> Vec<T> {
    let number = |name| std::env::var(name).map_or(0, |text| text.parse::<u64>().expect("a whole number"));
    let one = |seed| must_pass(&format!("seed {seed}"), &generate(&mut Rng::with_seed(seed)), &check);
    (number("FIRST_SEED")..).take(usual.max(number("SEEDED_CASES")) as usize).map(one).collect()
}

/// Panics with the smallest request found that still fails the check.
pub fn must_pass<T>(name: &str, case: &Case, check: impl Fn(&Case) -> Verdict<T>) -> T {
    let attempt = |case: &Case| catch_unwind(AssertUnwindSafe(|| check(case))).unwrap_or(Err("a panic".to_owned()));
    let mut failure = match attempt(case) {
        Ok(found) => return found,
        Err(complaint) => (case.clone(), complaint),
    };
    let original = failure.1.clone();
    let still_fails = |case: Case| attempt(&case).err().map(|complaint| (case, complaint));
    while failure.0.graph.edges.len() <= MOST_EDGES_TO_SHRINK
        && let Some(smaller) = simplifications(&failure.0).into_iter().filter(is_sound).find_map(still_fails)
    {
        failure = smaller;
    }
    panic!("{name}: {original}\nA small request that fails:\n{}\nwith: {}", failure.0.json(), failure.1);
}

/// Solves, and verifies the answer.
pub fn verified(case: &Case) -> Verdict<Reply> {
    let reply = Reply::to(case)?;
    Judge::new(case).verify(&reply).map_err(|complaint| format!("{complaint}\nThe tests: {:?}", reply.tests))?;
    Ok(reply)
}

/// The same, and holds the answer to the true optimum where the case is tiny.
pub fn measured(case: &Case) -> Verdict<Option<Distance>> {
    Judge::new(case).compare_with_optimum(&verified(case)?)
}

/// The distances that were measured, which must be most: a property that skips its cases proves nothing.
pub fn mostly_measured(distances: Vec<Option<Distance>>) -> Vec<Distance> {
    let measured: Vec<Distance> = distances.iter().flatten().copied().collect();
    assert!(2 * measured.len() > distances.len(), "only {} of {} cases were tiny", measured.len(), distances.len());
    measured
}

/// Whether a request that was cut down still has an answer.
fn is_sound(case: &Case) -> bool {
    let graph = Trimmed::new(&case.graph);
    oracle::refusal(&graph).is_none()
        && case.required.iter().flat_map(|path| &path.nodes).all(|node| graph.nodes.contains(node))
        && (case.criterion != testpaths::Criterion::Custom || !case.required.is_empty())
}

/// Each case that is this one with one thing less.
fn simplifications(case: &Case) -> Vec<Case> {
    let mut simpler = Vec::new();
    let mut add = |applies: bool, change: &dyn Fn(&mut Case)| {
        if applies {
            simpler.push(case.clone());
            change(simpler.last_mut().expect("just pushed"));
        }
    };
    add(case.test_cost.is_some(), &|case| case.test_cost = None);
    add(case.max_test_length.is_some(), &|case| case.max_test_length = None);
    add(case.edits.is_some(), &|case| case.edits = None);
    add(case.boundaries, &|case| case.boundaries = false);
    add(case.sidetrips, &|case| case.sidetrips = false);
    add(case.invalid_events != InvalidEvents::None, &|case| case.invalid_events = InvalidEvents::None);
    add(case.max_tests.is_some(), &|case| case.max_tests = None);
    add(case.max_total_cost.is_some(), &|case| case.max_total_cost = None);
    (0..case.suite.len()).for_each(|at| add(true, &|case| drop(case.suite.remove(at))));
    (0..case.required.len()).for_each(|at| add(true, &|case| drop(case.required.remove(at))));
    (0..case.forbidden.len()).for_each(|at| add(true, &|case| drop(case.forbidden.remove(at))));
    for (id, edge) in case.graph.edges.iter().enumerate() {
        add(true, &|case| remove_edge(case, id));
        add(edge.cost != UNIT, &|case| case.graph.edges[id].cost = UNIT);
        add(edge.guard.is_some(), &|case| case.graph.edges[id].guard = None);
        add(edge.label.is_some(), &|case| case.graph.edges[id].label = None);
        add(edge.details != Details::default(), &|case| case.graph.edges[id].details = Details::default());
        add(!edge.action.is_empty(), &|case| case.graph.edges[id].action.clear());
    }
    for (node, action) in case.graph.node_actions.iter().enumerate() {
        add(!action.is_empty(), &|case| case.graph.node_actions[node].clear());
    }
    simpler
}

fn remove_edge(case: &mut Case, id: usize) {
    case.graph.edges.remove(id);
    for walks in [&mut case.suite, &mut case.required, &mut case.forbidden] {
        walks.retain(|walk: &Walk| !walk.edges.contains(&id));
        walks.iter_mut().flat_map(|walk| &mut walk.edges).for_each(|edge| *edge -= usize::from(*edge > id));
    }
}
