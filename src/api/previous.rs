//! Brings a saved suite up to date: which tests are kept, and whose keys the new ones take over.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use super::path_reader::PathReader;
use super::saved::{Matching, Renaming, reads_the_same};
use super::task::Setup;
use super::test_case::{Fingerprints, hash};
use super::{Answer, CheckedModel, Cost, Key, PathSpec, Pseudo, Status, Update, Warning, WarningCode, data};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{EdgeId, NodeId, Walk};
use crate::guards::Chooser;
use crate::solver::Totals;
use crate::suite::{self, Solution};
use crate::words::{counted, grouped};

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
    /// For each of those: how it started, and its steps.
    pub retired_titles: Vec<String>,
    pub update: Update,
}

pub(super) fn update(setup: &mut Setup, previous: &[PathSpec]) -> Result<(Solution, Changes, Vec<Warning>)> {
    let (model, control, task) = (setup.question.model, setup.question.control, &mut setup.task);
    let mut read = PathReader::new(model, control)?.tests(previous, Renaming::Followed, task.machine.as_ref())?;
    read.valid.retain(|(_, test)| task.cap.is_none_or(|cap| test.edges.len() as u64 <= cap));
    // For each saved test that runs: its values, and whether they are the saved ones.
    let mut values = HashMap::new();
    if let Some(machine) = task.machine.as_ref().filter(|machine| machine.has_inputs() || machine.has_boundaries()) {
        let mut chooser = Chooser::new(machine, read.valid.len(), control);
        for (position, test) in &mut read.valid {
            values.insert(*position, data::keep(machine, &mut chooser, test, &previous[*position].data, control)?);
        }
    }
    task.kept = read.valid.iter().map(|(_, test)| test.clone()).collect();
    let tally = task.count()?;
    let (solution, fresh) = suite::update(task, tally, setup.question.objective(), setup.question.request.compact)?;

    let fingerprints = Fingerprints::new(model, setup.task.control)?;
    let mut keys: Vec<Key> = previous.iter().map(|test| test.key.unwrap_or_else(|| Key::of_saved(test))).collect();
    let mut running: HashMap<&Walk, Vec<(usize, Status)>> = HashMap::new();
    for (position, test) in read.valid.iter().rev() {
        control.check()?;
        let is_kept = reads_the_same(model, &previous[*position], test);
        let has_same_values = values.get(position).is_none_or(|&(_, are_saved)| are_saved);
        running
            .entry(test)
            .or_default()
            .push((*position, if is_kept && has_same_values { Status::Kept } else { Status::Changed }));
        if previous[*position].key.is_none() && is_kept {
            keys[*position] = fingerprints.key(test);
        }
    }
    let tests: Vec<Walk> = solution.suite.tests().collect();
    // For each test: the position of the saved one whose key it has, and its status.
    let mut heirs: Vec<Option<(usize, Status)>> = tests.iter().map(|test| running.get_mut(test)?.pop()).collect();
    setup.kept_values =
        heirs.iter().enumerate().filter_map(|(at, heir)| Some((at, values.remove(&heir.as_ref()?.0)?.0))).collect();
    let mut is_gone = vec![true; previous.len()];
    heirs.iter().flatten().for_each(|&(saved, _)| is_gone[saved] = false);
    let steps_of = |at: usize| saved_steps(model, &read.matching, &previous[at]);
    let new = (0..tests.len()).filter(|&at| heirs[at].is_none());
    let new = new.map(|at| Features::new(at, tests[at].edges.iter().map(|&edge| NamedStep::of(model, edge))));
    let broken = (0..previous.len()).filter(|&at| is_gone[at]).map(|at| Features::new(at, steps_of(at)));
    let pairs = most_alike(new.collect(), broken.collect(), control)?;
    for (saved, test) in paired(&pairs, setup.question.request.compact, control)? {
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
    let gone = (0..previous.len()).filter(|&at| is_gone[at] && given.insert(keys[at]));
    let (retired, retired_titles): (Vec<Key>, _) =
        gone.map(|at| (keys[at], title(keys[at], &previous[at], steps_of(at)))).unzip();
    let update = figures(&identities, &retired, fresh);
    let warnings = [other_criterion(setup, previous), other_model(&read.matching), read.matching.warning()];
    Ok((solution, Changes { identities, retired, retired_titles, update }, warnings.into_iter().flatten().collect()))
}

impl Answer {
    /// Whether keeping tests has made it larger than `compact` would.
    pub(crate) fn could_be_compacted(&self) -> bool {
        let is_larger = self.update().is_some_and(|update| self.summary.tests > update.fresh_tests);
        is_larger && !self.request.compact && self.request.objective == super::Objective::FewestTests
    }
}

fn other_criterion(setup: &Setup, previous: &[PathSpec]) -> Option<Warning> {
    let (saved, asked) = (previous.first()?.saved.as_ref()?.criterion?, setup.criterion);
    let message = format!(
        "The previous suite was made for the criterion `{saved}`, and this one is for `{asked}`. Its tests that still \
         run are kept. If that is not meant, set `criterion` to `{saved}` or `auto`."
    );
    (saved != asked).then(|| Warning::new(WarningCode::OtherCriterion, message).at("/previous/criterion"))
}

fn other_model(matching: &Matching) -> Option<Warning> {
    let (steps, found) = matching.steps_and_found();
    let message = format!(
        "The previous suite seems to be another model's: its tests take {}, of which this model has {}. Check that it is \
         the right file before you remove the retired tests.",
        counted(steps as u64, "different step"),
        if found == 0 { "none".to_owned() } else { format!("only {}", grouped(found as u64)) },
    );
    (3 * found < steps).then(|| Warning::new(WarningCode::OtherModel, message).at("/previous"))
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

/// A step by the names of its two states, and its label.
#[derive(Clone, Copy)]
struct NamedStep<'a> {
    ends: [&'a str; 2],
    label: Option<&'a str>,
    /// Whether it only leaves a start mark or enters an end mark, as tests do that have nothing in common.
    is_mark: bool,
}

impl<'a> NamedStep<'a> {
    fn of(model: &'a CheckedModel, edge: EdgeId) -> Self {
        let edge = model.edge(edge);
        let ends = [edge.from, edge.to];
        Self::new(model, ends.map(|node| name(model, node)), ends.map(Some), edge.label.as_deref().map(str::trim))
    }

    fn new(model: &CheckedModel, ends: [&'a str; 2], nodes: [Option<NodeId>; 2], label: Option<&'a str>) -> Self {
        let [from, to] = nodes.map(|node| model.node(node?).details.pseudo);
        Self { ends, label, is_mark: label.is_none() && (from == Some(Pseudo::Initial) || to == Some(Pseudo::Final)) }
    }
}

fn name(model: &CheckedModel, node: NodeId) -> &str {
    model.node(node).label.as_deref().unwrap_or(model.node_id(node))
}

/// The steps of a saved test, with each state by the name that it has now if it is still there.
fn saved_steps<'a>(model: &'a CheckedModel, matching: &Matching, test: &'a PathSpec) -> Vec<NamedStep<'a>> {
    let step = |(at, ids): (usize, &'a [String])| {
        let nodes = [0, 1].map(|end| matching.node(&ids[end]));
        let ends = [0, 1].map(|end| nodes[end].map_or(test.name_of(&ids[end]), |node| name(model, node)));
        NamedStep::new(model, ends, nodes, test.edges.get(at).and_then(|edge| test.label_of(edge)))
    };
    test.nodes.windows(2).enumerate().map(step).collect()
}

/// A retired test's title, in the form of the exports' titles and the words that it was saved with.
fn title(key: Key, test: &PathSpec, steps: Vec<NamedStep>) -> String {
    const MOST_STEPS: usize = 6;
    const LONGEST_NAME: usize = 32;
    let brief = |name: &str| match name.char_indices().nth(LONGEST_NAME) {
        Some((cut, _)) => format!("{}…", &name[..cut]),
        None => name.to_owned(),
    };
    let state = |at: usize| brief(test.name_of(&test.nodes[at]));
    let shown = || steps.iter().enumerate().filter(|(_, step)| !step.is_mark);
    let mut names: Vec<String> = shown().map(|(at, step)| step.label.map_or_else(|| state(at + 1), brief)).collect();
    let Some((first, _)) = shown().next() else {
        return match test.nodes.len() {
            0 => format!("{key}: {}", brief(&test.edges.join(" → "))),
            count => format!("{key} at {}", state(count / 2)),
        };
    };
    if names.len() <= MOST_STEPS {
        return format!("{key} from {}: {}", state(first), names.join(" → "));
    }
    let (count, last) = (names.len(), names.split_off(names.len() - 3));
    format!("{key} from {}, {count} steps: {} … {}", state(first), names[..2].join(" → "), last.join(" → "))
}

/// What a test is compared by. Two steps share a feature if they agree in two of these: start, label and end.
struct Features {
    position: usize,
    /// The ends of each step, in order.
    nodes: Vec<u64>,
    /// Sorted, and each once.
    all: Vec<u64>,
}

impl Features {
    fn new<'a>(position: usize, steps: impl IntoIterator<Item = NamedStep<'a>>) -> Self {
        let (mut nodes, mut all) = (Vec::new(), Vec::new());
        for NamedStep { ends: [from, to], label, .. } in steps.into_iter().filter(|step| !step.is_mark) {
            nodes.push(hash(hash(0, from), to));
            all.extend(nodes.last());
            all.extend(label.iter().flat_map(|label| [hash(hash(1, from), label), hash(hash(2, label), to)]));
        }
        all.sort_unstable();
        all.dedup();
        Self { position, nodes, all }
    }

    /// The share of their features that both have, in millionths, and then how many steps they open with alike.
    fn likeness(&self, other: &Self) -> (usize, usize) {
        let shared = self.all.iter().filter(|feature| other.all.binary_search(feature).is_ok()).count();
        let opening = self.nodes.iter().zip(&other.nodes).take_while(|(a, b)| a == b).count();
        (1_000_000 * shared / (self.all.len() + other.all.len() - shared).max(1), opening)
    }
}

/// The pairs of a new test and a broken one that share a step, the most alike first.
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
    Ok(pairs.into_iter().map(|(_, test, saved)| (test, saved)).collect())
}

/// The new test that gets each broken test's key. The first of `pairs` are served first. For the `most_keys`, a test then
/// takes a later one where that frees a key for a test which has none: an augmenting path, as in any bipartite matching.
fn paired(pairs: &[(usize, usize)], most_keys: bool, control: &Control) -> Result<HashMap<usize, usize>> {
    let (mut heir_of, mut key_of) = (HashMap::new(), HashMap::new());
    let mut choices: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &(test, saved) in pairs {
        if !key_of.contains_key(&test) && !heir_of.contains_key(&saved) {
            heir_of.insert(saved, test);
            key_of.insert(test, saved);
        }
        if most_keys {
            choices.entry(test).or_default().push(saved);
        }
    }
    // What a search reaches in vain is of no use to the next one either, until a key moves.
    let (mut wanted_by, mut budget) = (HashMap::new(), WorkBudget::new(10 * MOST_PAIRS as u64));
    for &first in choices.keys() {
        let mut queue = VecDeque::from_iter((!key_of.contains_key(&first)).then_some(first));
        while let Some(test) = queue.pop_front().filter(|_| !budget.is_spent()) {
            control.check()?;
            budget.spend(choices[&test].len());
            let mut free = None;
            for &saved in &choices[&test] {
                let Entry::Vacant(entry) = wanted_by.entry(saved) else { continue };
                entry.insert(test);
                match heir_of.get(&saved) {
                    Some(&heir) => queue.push_back(heir),
                    None => free = free.or(Some(saved)),
                }
            }
            if free.is_some() {
                while let Some(saved) = free {
                    heir_of.insert(saved, wanted_by[&saved]);
                    free = key_of.insert(wanted_by[&saved], saved);
                }
                wanted_by = HashMap::new();
                break;
            }
        }
    }
    Ok(heir_of)
}
