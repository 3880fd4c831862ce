//! Brings a saved suite up to date: which tests are kept, and whose keys the new ones take over.

use std::collections::{HashMap, HashSet};

use super::path_reader::PathReader;
use super::task::Setup;
use super::test_case::{Fingerprints, hash};
use super::{CheckedModel, Cost, Key, PathSpec, Status, Update, Warning};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Walk;
use crate::solver::Totals;
use crate::suite::{self, Solution};

/// The most features, and the most pairs of tests, that one update compares. Where comparing every new test with every
/// broken one would pass either, each is compared only with its neighbours in the order of their nodes.
const MOST_COMPARED: usize = 100_000_000;
const MOST_PAIRS: usize = 2_000_000;

/// What became of a previous suite.
#[derive(Debug)]
pub(super) struct Changes {
    /// For each test of the answer.
    pub identities: Vec<(Key, Status)>,
    pub retired: Vec<Key>,
    pub update: Update,
}

pub(super) fn update(setup: &mut Setup, previous: &[PathSpec]) -> Result<(Solution, Changes, Option<Warning>)> {
    let (model, control, task) = (setup.question.model, setup.question.control, &mut setup.task);
    let mut read = PathReader::new(model, control)?.tests(previous, task.machine.as_ref())?;
    read.valid.retain(|(_, test)| task.cap.is_none_or(|cap| test.edges.len() as u64 <= cap));
    task.kept = read.valid.iter().map(|(_, test)| test.clone()).collect();
    let tally = task.count()?;
    let (solution, fresh) = suite::update(task, tally, setup.question.objective())?;

    let fingerprints = Fingerprints::new(model, setup.task.control)?;
    let mut keys: Vec<Key> = previous.iter().map(|test| test.key.unwrap_or_else(|| Key::of_saved(test))).collect();
    let mut running: HashMap<&Walk, Vec<usize>> = HashMap::new();
    for (position, test) in read.valid.iter().rev() {
        running.entry(test).or_default().push(*position);
        if previous[*position].key.is_none() && read.reworded.binary_search(position).is_err() {
            keys[*position] = fingerprints.key(test);
        }
    }
    let tests: Vec<Walk> = solution.suite.tests().collect();
    // For each test: the position of the saved one whose key it has, and its status.
    let mut heirs: Vec<Option<(usize, Status)>> = Vec::new();
    let mut is_gone = vec![true; previous.len()];
    for test in &tests {
        let saved = running.get_mut(test).and_then(Vec::pop);
        saved.into_iter().for_each(|saved| is_gone[saved] = false);
        heirs.push(saved.map(|saved| {
            (saved, if read.reworded.binary_search(&saved).is_ok() { Status::Changed } else { Status::Kept })
        }));
    }
    let new = (0..tests.len()).filter(|&at| heirs[at].is_none()).map(|at| Features::of_test(model, at, &tests[at]));
    let broken = (0..previous.len()).filter(|&at| is_gone[at]).map(|at| Features::of_saved(at, &previous[at]));
    for (test, saved) in most_alike(new.collect(), broken.collect(), control)? {
        (heirs[test], is_gone[saved]) = (Some((saved, Status::Changed)), false);
    }

    // No new test gets a key that the previous suite had, since a tool would take it for that test.
    let (mut taken, mut given) = (keys.iter().copied().collect::<HashSet<Key>>(), HashSet::new());
    let mut identities = Vec::new();
    for (test, heir) in tests.iter().zip(heirs) {
        identities.push(match heir.filter(|&(saved, _)| given.insert(keys[saved])) {
            Some((saved, status)) => (keys[saved], status),
            None => {
                let mut key = fingerprints.key(test);
                while !taken.insert(key) {
                    key = key.next();
                }
                (key, Status::New)
            }
        });
    }
    let retired: Vec<Key> =
        (0..previous.len()).filter(|&at| is_gone[at] && given.insert(keys[at])).map(|at| keys[at]).collect();
    let update = figures(&identities, &retired, fresh);
    Ok((solution, Changes { identities, retired, update }, read.warning))
}

fn figures(identities: &[(Key, Status)], retired: &[Key], fresh: Totals) -> Update {
    let count = |wanted| identities.iter().filter(|&&(_, status)| status == wanted).count() as u64;
    Update {
        kept: count(Status::Kept),
        changed: count(Status::Changed),
        new: count(Status::New),
        retired: retired.len() as u64,
        fresh_tests: fresh.tests,
        fresh_length: fresh.steps,
        fresh_cost: Cost(fresh.cost as u64),
    }
}

/// What a test is compared by: its nodes, its steps, and its steps' labels.
struct Features {
    position: usize,
    nodes: Vec<u64>,
    /// Sorted, and each once.
    all: Vec<u64>,
}

impl Features {
    fn of_test(model: &CheckedModel, position: usize, test: &Walk) -> Self {
        let nodes = model
            .graph
            .nodes_of(test)
            .map(|node| model.node(node))
            .map(|node| node.label.as_deref().unwrap_or(&node.id));
        Self::new(position, nodes, test.edges.iter().map(|&edge| model.edge(edge).label.as_deref()))
    }

    fn of_saved(position: usize, test: &PathSpec) -> Self {
        let saved = test.saved.as_deref();
        let nodes = test.nodes.iter().map(|id| saved.and_then(|saved| saved.nodes.get(id)).unwrap_or(id).as_str());
        Self::new(
            position,
            nodes,
            test.edges.iter().map(|id| saved.and_then(|saved| saved.edges.get(id)).map(String::as_str)),
        )
    }

    fn new<'a>(
        position: usize,
        nodes: impl Iterator<Item = &'a str>,
        labels: impl Iterator<Item = Option<&'a str>>,
    ) -> Self {
        let nodes: Vec<u64> = nodes.map(|node| hash(0, node)).collect();
        let mut all = nodes.clone();
        for (ends, label) in nodes.windows(2).zip(labels.chain(std::iter::repeat(None))) {
            let step = hash(ends[0].rotate_left(1) ^ ends[1], "");
            all.extend([Some(step), label.map(|label| hash(step, label))].into_iter().flatten());
        }
        all.sort_unstable();
        all.dedup();
        Self { position, nodes, all }
    }

    /// The share of their features that both have, in millionths, and then how many nodes they open with alike.
    fn likeness(&self, other: &Self) -> (usize, usize) {
        let shared = self.all.iter().filter(|feature| other.all.binary_search(feature).is_ok()).count();
        let opening = self.nodes.iter().zip(&other.nodes).take_while(|(a, b)| a == b).count();
        (1_000_000 * shared / (self.all.len() + other.all.len() - shared).max(1), opening)
    }
}

/// Pairs new tests with broken ones, the most alike first. Tests that have nothing in common are never paired.
fn most_alike(new: Vec<Features>, mut broken: Vec<Features>, control: &Control) -> Result<Vec<(usize, usize)>> {
    broken.sort_by(|a, b| a.nodes.cmp(&b.nodes));
    let features: usize = new.iter().map(|test| test.all.len()).sum();
    let reach = (MOST_COMPARED / features.max(1)).min(MOST_PAIRS / new.len().max(1)).max(2);
    let mut pairs = Vec::new();
    for test in &new {
        let nearest = broken.partition_point(|other| other.nodes < test.nodes);
        let first = nearest.saturating_sub(reach / 2).min(broken.len().saturating_sub(reach));
        for other in broken[first..].iter().take(reach) {
            control.check()?;
            let likeness = test.likeness(other);
            pairs.extend((likeness.0 > 0).then_some((std::cmp::Reverse(likeness), test.position, other.position)));
        }
    }
    pairs.sort_unstable();
    let (mut paired_new, mut paired_broken, mut chosen) = (HashSet::new(), HashSet::new(), Vec::new());
    for (_, test, saved) in pairs {
        if !paired_new.contains(&test) && paired_broken.insert(saved) {
            paired_new.insert(test);
            chosen.push((test, saved));
        }
    }
    Ok(chosen)
}
