//! An unfolding of a model whose inputs make too many states to list.
//!
//! Ten inputs that are held can make billions, and a breadth-first search then sees only the first few steps of a test.
//! Here whole tests are made instead: each goes to the nearest path that is still wanted, and on until none is in reach.
//! The unfolding is the states of those tests with all steps between them, in which the search finds a better order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};
use rustc_hash::FxBuildHasher;

use super::inputs::World;
use super::runner::Run;
use super::states::States;
use super::{Envelope, Precision, Runner, Unfolding};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, Groups, IdVec, NodeId, Walk, ids};

/// For each round of tests: its width, which is how many states that differ only in their inputs a search goes through,
/// and whether each test starts with its inputs narrowed to those that one wanted path needs.
const ROUNDS: [(usize, bool); 4] = [(2, false), (2, true), (8, true), (48, false)];
/// Wide rounds end at this much work in all. What is left for them is mostly impossible.
const MOST_WORK_IF_WIDE: usize = 4_000_000;
/// A search also ends at this many states for each node and each unit of width, which matters where a counter runs on.
const STATES_PER_NODE: usize = 8;
/// The worlds that a run keeps. More would make states that seldom come again.
const MOST_WORLDS: usize = 2;

/// Paths of which a test should tour one.
pub(crate) struct Wanted<'a> {
    pub paths: &'a [Walk],
    pub is_at_start: bool,
}

struct Guide<'a> {
    states: States<'a>,
    model: &'a Graph,
    wanted: &'a [Wanted<'a>],
    is_open: Vec<bool>,
    /// The paths that start at each node of the model, by their positions in `wanted` and in its paths.
    starting: Groups<NodeId, (usize, usize)>,
    /// The fewest steps from each node of the model to a sink.
    to_sink: &'a IdVec<NodeId, usize>,
    /// A short way to a sink from each state that was tried, or that none was found.
    exits: HashMap<NodeId, Option<Vec<NodeId>>>,
    cap: usize,
    width: usize,
    /// Each state of each test so far, with the steps before it. Then the distinct ones, with whether they start a test.
    visits: Vec<(usize, Rc<Run>)>,
    visited: HashSet<(bool, Rc<Run>)>,
}

/// The states that a search has reached, each with the position of the one before it and its distance.
struct Reached {
    entries: Vec<(NodeId, Option<usize>, usize)>,
    /// By a hash of all but their inputs.
    alike: HashMap<u64, Vec<NodeId>>,
}

impl Unfolding {
    /// Has up to `most` states, for tests of up to `cap` steps.
    pub(crate) fn guided(
        envelope: &mut Envelope,
        wanted: &[Wanted],
        cap: Option<u64>,
        most: usize,
        control: &Control,
    ) -> Result<Self> {
        let runner = Runner { precision: Precision::Exact, most_worlds: MOST_WORLDS, ..envelope.runner };
        let model = runner.machine.graph;
        // A search for what is impossible would take most of the work.
        let is_open = wanted.iter().map(|it| Ok(!envelope.rules_out(it.paths, false)?)).collect::<Result<_>>()?;
        let paths = wanted
            .iter()
            .enumerate()
            .flat_map(|(at, it)| it.paths.iter().enumerate().map(move |(nth, path)| (path.start, (at, nth))));
        let mut guide = Guide {
            states: States::new(runner, most, control)?,
            model,
            wanted,
            is_open,
            starting: Groups::new(model.node_count(), paths),
            to_sink: &envelope.to_sink,
            exits: HashMap::new(),
            cap: cap.map_or(usize::MAX, |cap| cap as usize),
            width: 0,
            visits: Vec::new(),
            visited: HashSet::new(),
        };
        let sources = guide.states.runs.to_vec();
        for (width, is_aimed) in ROUNDS {
            guide.width = width;
            guide.exits.retain(|_, exit| exit.is_some());
            let mut tried = HashSet::new();
            for (goal, Wanted { paths, .. }) in wanted.iter().enumerate() {
                if !guide.is_open[goal] || guide.is_spent() {
                    continue;
                }
                let allowed = if is_aimed { envelope.inputs_for(&paths[0])? } else { None };
                if !tried.insert(allowed.clone()) {
                    continue;
                }
                let starts: Vec<_> = sources.iter().filter_map(|run| narrowed(run, allowed.as_ref())).collect();
                while (if is_aimed { guide.is_open[goal] } else { guide.is_open.contains(&true) })
                    && guide.add_test(&starts)?
                {}
            }
        }
        guide.unfolding()
    }
}

/// The run with only the inputs that are `allowed`, if any are left.
fn narrowed(run: &Run, allowed: Option<&World>) -> Option<Rc<Run>> {
    let worlds = run.worlds.iter().cloned();
    let worlds: Vec<_> = worlds.filter_map(|world| allowed.into_iter().try_fold(world, World::within)).collect();
    (!worlds.is_empty()).then(|| Rc::new(Run { worlds, ..*run }))
}

impl Guide<'_> {
    fn is_spent(&self) -> bool {
        let work = self.states.runner.machine.interpreter.work.get();
        self.states.is_spent() || (self.width > ROUNDS[0].0 && work > MOST_WORK_IF_WIDE)
    }

    /// The states of the tests, with all steps between them.
    fn unfolding(mut self) -> Result<Unfolding> {
        let states = &mut self.states;
        states.clear();
        states.runner.machine.interpreter.work.set(0);
        self.visits.sort_by_key(|&(step, _)| step);
        let mut starts = HashSet::new();
        for (step, run) in self.visits {
            if step > 0 {
                states.id(run);
            } else if starts.insert(run.clone()) {
                states.source(run);
            }
        }
        // A step is taken with a boundary only after it was without, and that may lead to a state of no test.
        let kept = states.runs.len();
        (states.sources, states.most) = (starts.len(), usize::MAX);
        ids(kept).try_for_each(|state| states.expand(state).map(drop))?;
        Unfolding::of_tests(states, kept)
    }

    /// Makes a test that tours something that is still wanted. Returns whether there is one, and room for its states.
    fn add_test(&mut self, starts: &[Rc<Run>]) -> Result<bool> {
        if 2 * self.states.runs.len() > self.states.most {
            self.states.clear();
            self.exits.clear();
        }
        self.charge(starts.len());
        let sources: Vec<NodeId> = starts.iter().filter_map(|run| self.states.source(run.clone())).collect();
        let mut test: Vec<NodeId> = Vec::new();
        loop {
            // A test never comes back to a component of the model that it has left.
            let leg = match self.next_leg(&sources, &test, true)? {
                None => self.next_leg(&sources, &test, false)?,
                found => found,
            };
            let Some(leg) = leg else { break };
            test.pop();
            test.extend(leg);
        }
        let Some(last) = test.pop() else { return Ok(false) };
        test.extend(self.exit(last)?.into_iter().flatten());
        let runs = test.iter().map(|&state| self.states.runs[state].clone());
        self.visited.extend(runs.clone().enumerate().map(|(step, run)| (step == 0, run)));
        let has_room = self.visited.len() <= self.states.most;
        self.visits.extend(runs.enumerate().filter(|_| has_room));
        Ok(has_room)
    }

    /// The states from the end of `test`, or from a source, to the end of the nearest wanted path that fits.
    fn next_leg(&mut self, sources: &[NodeId], test: &[NodeId], stays_inside: bool) -> Result<Option<Vec<NodeId>>> {
        let (mut reached, mut next) = (Reached::new(test.last().map_or(sources, std::slice::from_ref)), 0);
        let components = self.model.components();
        while let Some(&(state, _, distance)) = reached.entries.get(next).filter(|_| !self.is_spent()) {
            let (node, steps) = (self.states.runs[state].node, test.len().saturating_sub(1) + distance);
            self.charge(4 + self.starting[node].len());
            for at in 0..self.starting[node].len() {
                let (goal, nth) = self.starting[node][at];
                let (wanted, path) = (&self.wanted[goal], &self.wanted[goal].paths[nth]);
                let leaves = components.of(self.model.end_of(path)) != components.of(node);
                if !self.is_open[goal] || (wanted.is_at_start && steps > 0) || (stays_inside && leaves) {
                    continue;
                }
                let Some(along) = self.follow(state, path)? else { continue };
                let room = self.cap.checked_sub(steps + path.edges.len());
                if self
                    .exit(*along.last().unwrap_or(&state))?
                    .is_some_and(|exit| room.is_some_and(|room| exit.len() - 1 <= room))
                {
                    self.is_open[goal] = false;
                    return Ok(Some([reached.path_to(next), along].concat()));
                }
            }
            if steps + self.to_sink[node] <= self.cap {
                self.go_on(&mut reached, next, stays_inside)?;
            }
            next += 1;
        }
        Ok(None)
    }

    /// The states after each step of `path`, if it can be walked from `state`.
    fn follow(&mut self, mut state: NodeId, path: &Walk) -> Result<Option<Vec<NodeId>>> {
        let mut along = Vec::new();
        for (step, &edge) in path.edges.iter().enumerate() {
            let leaving = self.states.expand(state)?;
            self.charge(leaving.len());
            let mut transitions = self.states.transitions[leaving].iter();
            let Some(taken) =
                transitions.find(|it| it.edge == edge && path.pinned(step).all(|pin| it.pinned.contains(&pin)))
            else {
                return Ok(None);
            };
            state = taken.to;
            along.push(state);
        }
        Ok(Some(along))
    }

    /// The states of a short way from `start` to a sink, by an A* search.
    fn exit(&mut self, start: NodeId) -> Result<Option<&[NodeId]>> {
        if !self.exits.contains_key(&start) {
            let (mut reached, mut heap, mut found) =
                (Reached::new(&[start]), BinaryHeap::from([Reverse((0, 0, 0))]), None);
            while let Some(Reverse((_, _, at))) = heap.pop() {
                if self.model.is_sink(self.states.runs[reached.entries[at].0].node) {
                    found = Some(reached.path_to(at));
                    break;
                }
                let known = reached.entries.len();
                self.go_on(&mut reached, at, false)?;
                for (at, &(state, _, distance)) in reached.entries.iter().enumerate().skip(known) {
                    let left = self.to_sink[self.states.runs[state].node];
                    heap.push(Reverse((distance + left, left, at)));
                }
            }
            self.exits.insert(start, found);
        }
        Ok(self.exits[&start].as_deref())
    }

    /// Adds the states one step on from the entry `at`, but for those that add nothing to states that were reached.
    fn go_on(&mut self, reached: &mut Reached, at: usize, stays_inside: bool) -> Result<()> {
        if reached.entries.len() > STATES_PER_NODE * self.width * self.model.node_count() || self.states.is_spent() {
            return Ok(());
        }
        let (state, _, distance) = reached.entries[at];
        let (leaving, runs) = (self.states.expand(state)?, &self.states.runs);
        for transition in self.states.transitions[leaving].iter().filter(|transition| transition.pinned.is_empty()) {
            let run = &runs[transition.to];
            let alike =
                reached.alike.entry(FxBuildHasher.hash_one((run.node, run.recent, &run.worlds[0].values))).or_default();
            self.charge(4 + alike.len() + run.worlds[0].values.len());
            let holds_it =
                |&other: &NodeId| run.worlds.iter().all(|own| runs[other].worlds.iter().any(|it| it.holds(own)));
            if (!stays_inside || self.model.is_cyclic(transition.edge))
                && alike.len() < self.width
                && !alike.iter().any(holds_it)
            {
                alike.push(transition.to);
                reached.entries.push((transition.to, Some(at), distance + 1));
            }
        }
        Ok(())
    }

    fn charge(&self, work: usize) {
        self.states.runner.machine.interpreter.charge(work);
    }
}

impl Reached {
    fn new(starts: &[NodeId]) -> Self {
        Self { entries: starts.iter().map(|&state| (state, None, 0)).collect(), alike: HashMap::new() }
    }

    fn path_to(&self, last: usize) -> Vec<NodeId> {
        let back = std::iter::successors(Some(last), |&at| self.entries[at].1);
        let mut path: Vec<NodeId> = back.map(|at| self.entries[at].0).collect();
        path.reverse();
        path
    }
}
