//! An earlier form of a model, and what must become of its suite.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use testpaths::{Answer, Edge, Key, Path, Request, Status};

use super::EVENTS;
use super::truth::Truth;
use crate::support::Verdict;
use crate::support::random::{below, pick};
use crate::support::reply::read;

/// The request before up to three random edits of its model. In two of three cases, both get ids for their edges.
pub fn earlier(request: &mut Request, seed: u64) -> Request {
    let rng = &mut Rng::with_seed(seed);
    if below(rng, 3) > 0 {
        request.graph.edges.iter_mut().enumerate().for_each(|(at, edge)| edge.id = Some(at.to_string()));
    }
    let mut earlier = request.clone();
    (earlier.required_paths, earlier.forbidden_paths, earlier.existing_tests) = Default::default();
    if rng.bool() {
        (earlier.max_tests, earlier.max_total_cost, earlier.max_test_length) = (None, None, None);
    }
    let (nodes, edges) = (&earlier.graph.nodes, &mut earlier.graph.edges);
    for edit in 0..below(rng, 4).min(edges.len()) {
        let (at, node) = (below(rng, edges.len()), pick(rng, nodes).id);
        match below(rng, 6) {
            0 => drop(edges.remove(at)),
            1 => {
                let mut edge = Edge::new(pick(rng, nodes).id, node).with_label(pick(rng, &EVENTS));
                edge.id = edges[at].id.as_ref().map(|_| format!("gone {edit}"));
                edges.insert(at, edge);
            }
            2 => edges[at].to = node,
            3 => edges[at].label = Some(pick(rng, &EVENTS).to_owned()),
            4 => edges[at].guard = None,
            _ => edges.swap(0, at),
        }
    }
    earlier
}

/// What the model says of each step.
fn words(test: &Path) -> Vec<[Option<String>; 4]> {
    let steps = test.steps().map(|step| (step.from.id.clone(), step.edge.clone(), step.to.id.clone()));
    steps.map(|(from, edge, to)| [Some(from), edge.label, edge.guard, Some(to)]).collect()
}

/// Unless a budget leaves something out, a compact suite is no larger than the `whole` update, or than a fresh suite.
pub fn check_compact(whole: &Answer, compact: &Answer) -> Verdict {
    let is_short = |answer: &Answer| answer.warnings().iter().any(|warning| warning.code == "over_budget");
    ensure!(is_short(whole) || !is_short(compact), "only the compact suite is over the budget");
    let (update, own, other) = (compact.update().ok_or("there is no update")?, compact.summary(), whole.summary());
    ensure!(
        own.covered >= other.covered || own.worth >= other.worth && own.worth.is_some(),
        "{own:?} covers less than {other:?}"
    );
    let is_small = match own.total_cost {
        None => own.tests <= other.tests.min(update.fresh_tests),
        Some(_) => own.total_cost <= other.total_cost,
    };
    ensure!(is_small || is_short(whole), "{own:?} is larger than {other:?}, or than in {update:?}");
    Ok(())
}

/// `must_keep` says whether each test that still runs, by the ids of its edges, has to be kept.
pub fn check_update(truth: &Truth, saved: &Answer, answer: &Answer, must_keep: bool) -> Verdict {
    let update = answer.update().ok_or("there is no update")?;
    let now: HashMap<Key, _> = answer.test_cases().map(|test| (test.key, test)).collect();
    let old: HashSet<Key> = saved.test_cases().map(|test| test.key).collect();
    let count = |status| now.values().filter(|test| test.status == Some(status)).count() as u64;
    let counted = [Status::Kept, Status::Changed, Status::New].map(count);
    ensure_eq!([update.kept, update.changed, update.new], counted, "the figures of the update");
    ensure_eq!(update.kept + update.changed + update.retired, saved.summary().tests, "the previous tests");
    for (key, test) in &now {
        ensure_eq!(test.status == Some(Status::New), !old.contains(key), "whether {:?} is new", test.path);
    }
    let has_budget = truth.case.max_tests.is_some() || truth.case.max_total_cost.is_some();
    for before in saved.test_cases() {
        let (heir, said) = (now.get(&before.key), words(&before.path));
        ensure_eq!(answer.retired().contains(&before.key), heir.is_none(), "whether {said:?} is retired");
        if let Some(kept) = heir.filter(|heir| heir.status == Some(Status::Kept)) {
            ensure_eq!(words(&kept.path), said, "the steps of a kept test");
        }
        let is_same = |test: &Path| test.edges().eq(before.path.edges()) && words(test) == said;
        if must_keep && !has_budget && still_runs(truth, &before.path, answer) {
            let is_kept = heir.is_some_and(|heir| heir.status == Some(Status::Kept) && is_same(&heir.path));
            ensure!(is_kept, "{said:?} still runs, but is not kept");
        }
    }
    Ok(())
}

/// Whether a saved test is a test of the new model too, in the same words.
fn still_runs(truth: &Truth, test: &Path, answer: &Answer) -> bool {
    let said = |edge: &Edge| [edge.id.clone(), Some(edge.to.clone()), edge.label.clone(), edge.guard.clone()];
    test.steps().all(|step| answer.model().edges.iter().any(|edge| said(edge) == said(step.edge)))
        && read(test, &truth.case.graph).is_ok_and(|test| truth.can_run(&test))
}
