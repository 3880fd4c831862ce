//! An unfolding of a model whose inputs make too many states to list.
//!
//! Ten inputs that are held can make billions, and a breadth-first search then sees only the first few steps of a test.
//! Here whole tests are made instead: each goes to the nearest path that is still wanted, and on until none is in reach.
//! The unfolding is the states of those tests with all steps between them, in which the search finds a better order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use foldhash::{HashMap, HashMapExt};
use rustc_hash::FxBuildHasher;

use super::states::States;
use super::{Runner, Unfolding};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Ends, Graph, Groups, IdVec, Metric, NodeId, Walk, ids};

/// How many states that differ only in their inputs a search goes through. It takes the next number once no test is found.
const WIDTHS: [usize; 3] = [2, 12, 48];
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
    to_sink: IdVec<NodeId, usize>,
    /// A short way to a sink from each state that was tried, or that none was found.
    exits: HashMap<NodeId, Option<Vec<NodeId>>>,
    cap: usize,
    width: usize,
}

/// The states that a search has reached, each with the position of the one before it and its distance.
struct Reached {
    entries: Vec<(NodeId, Option<usize>, usize)>,
    /// By a hash of all but their inputs.
    alike: HashMap<u64, Vec<NodeId>>,
}

impl Unfolding {
    /// Looks at up to `most` states, for tests of up to `cap` steps.
    pub(crate) fn guided(
        runner: Runner,
        wanted: &[Wanted],
        cap: Option<u64>,
        most: usize,
        control: &Control,
    ) -> Result<Self> {
        let model = runner.machine.graph;
        let lead_out = Ends::new(model, Metric::Steps, control)?.lead_out;
        let paths = wanted
            .iter()
            .enumerate()
            .flat_map(|(at, it)| it.paths.iter().enumerate().map(move |(nth, path)| (path.start, (at, nth))));
        let mut guide = Guide {
            states: States::new(Runner { most_worlds: MOST_WORLDS, ..runner }, most, control)?,
            model,
            wanted,
            is_open: vec![true; wanted.len()],
            starting: Groups::new(model.node_count(), paths),
            to_sink: ids(model.node_count())
                .map(|node| lead_out.span(node).unwrap_or_default().steps as usize)
                .collect(),
            exits: HashMap::new(),
            cap: cap.map_or(usize::MAX, |cap| cap as usize),
            width: 0,
        };
        // Each state of a test, with the steps before it.
        let mut visits: Vec<(usize, NodeId)> = Vec::new();
        for width in WIDTHS {
            guide.width = width;
            guide.exits.retain(|_, exit| exit.is_some());
            while guide.is_open.contains(&true)
                && let Some(test) = guide.next_test()?
            {
                visits.extend(test.into_iter().enumerate());
            }
        }
        visits.sort_unstable();
        let mut is_kept = IdVec::filled(false, guide.states.runs.len());
        let kept: Vec<NodeId> = visits
            .into_iter()
            .map(|(_, state)| state)
            .filter(|&state| !std::mem::replace(&mut is_kept[state], true))
            .collect();
        kept.iter().try_for_each(|&state| guide.states.expand(state).map(drop))?;
        let mut unfolding = Self::of(&guide.states, &kept)?;
        unfolding.is_guided = true;
        Ok(unfolding)
    }
}

impl Guide<'_> {
    /// The states of a test that tours something that is still wanted.
    fn next_test(&mut self) -> Result<Option<Vec<NodeId>>> {
        let mut test: Vec<NodeId> = Vec::new();
        loop {
            // A test never comes back to a component of the model that it has left.
            let leg = match self.next_leg(&test, true)? {
                None => self.next_leg(&test, false)?,
                found => found,
            };
            let Some(leg) = leg else { break };
            test.pop();
            test.extend(leg);
        }
        let Some(last) = test.pop() else { return Ok(None) };
        test.extend(self.exit(last)?.into_iter().flatten());
        Ok(Some(test))
    }

    /// The states from the end of `test`, or from a source, to the end of the nearest wanted path that fits.
    fn next_leg(&mut self, test: &[NodeId], stays_inside: bool) -> Result<Option<Vec<NodeId>>> {
        let starts: Vec<NodeId> = test.last().map_or_else(|| ids(self.states.sources).collect(), |&last| vec![last]);
        let (mut reached, mut next) = (Reached::new(&starts), 0);
        let components = self.model.components();
        while let Some(&(state, _, distance)) = reached.entries.get(next).filter(|_| !self.states.is_spent()) {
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
