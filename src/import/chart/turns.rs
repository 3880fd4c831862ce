//! How the [groups](super::groups) of a chart take turns.
//!
//! A region need not end, so it keeps the turn until it comes to *rest*: at its end if it can reach one, or else where it
//! can leave the other regions, or else where it can go no further. A *view* is one group's share of a configuration. A
//! group makes each move from each view once. When it is in that view again, it only takes the shortest way to rest.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::{Group, Groups};
use super::machine::{Configuration, Machine, Macrostep};
use super::{Kind, StateId};
use crate::error::Result;
use crate::import::engine::mark_backwards;

pub(super) struct Turns<'m, 'c> {
    machine: &'m Machine<'c>,
    groups: Groups,
    /// For each view of a group: the next on its way to rest, or nothing if it rests there.
    onward: FxHashMap<(Group, Configuration), Option<Configuration>>,
    /// The moves that were made: their transitions, and the views of one group before and after.
    made: FxHashSet<(Vec<usize>, Configuration, Configuration)>,
}

impl<'m, 'c> Turns<'m, 'c> {
    pub fn new(machine: &'m Machine<'c>, groups: Groups) -> Self {
        Self { machine, groups, onward: FxHashMap::default(), made: FxHashSet::default() }
    }

    /// The active groups. Those with guards come last, since a guard may keep them from coming to rest.
    pub fn order(&self, at: &Configuration) -> Vec<Group> {
        let groups = at.leaves.iter().map(|&leaf| self.groups.group(leaf));
        let sorted: BTreeSet<_> = groups.map(|group| (self.groups.guarded.contains(&group), group)).collect();
        sorted.into_iter().map(|(_, group)| group).collect()
    }

    /// The group whose own move this is, if it changes the states of just one.
    pub fn owner(&self, from: &Configuration, to: &Configuration) -> Option<Group> {
        let moved = self.moved(from, to);
        moved.first().copied().filter(|_| moved.len() == 1)
    }

    pub fn keeps_turn(&mut self, group: Group, at: &Configuration) -> Result<bool> {
        Ok(at.is_stable && !self.groups.guarded.contains(&group) && self.onward(group, at)?.is_some())
    }

    /// For each move from `at`: whether it is made for the first time, or is needed to go on.
    pub fn needed(&mut self, at: &Configuration, moves: &[(&Macrostep, &Configuration)]) -> Result<Vec<bool>> {
        let order = self.order(at);
        // The first group that is not at rest, and its next view. A choice holds up all groups but its own.
        let mut leader = None;
        for &group in &order {
            let can_move = || moves.iter().any(|(_, to)| self.owner(at, to) == Some(group));
            if leader.is_none() && order.len() > 1 && (at.is_stable || can_move()) {
                leader = self.onward(group, at)?.map(|next| (group, next));
            }
        }
        let mut needed = Vec::new();
        for &(step, to) in moves {
            let moved = self.moved(at, to);
            self.machine.charge(moved.len() * at.leaves.len())?;
            let mut is_needed = order.len() == 1 || moved.is_empty();
            for &group in &moved {
                is_needed |= self.made.insert((step.fired.clone(), self.view(group, at), self.view(group, to)));
            }
            if let Some((group, next)) = leader.as_ref().filter(|(group, _)| moved.iter().eq([group])) {
                is_needed |= self.groups.guarded.contains(group) || self.view(*group, to) == *next;
            }
            needed.push(is_needed);
        }
        // When all are at rest, the run goes on by a move that they were waiting for, or one that starts more threads.
        let joint = (0..moves.len()).filter(|&next| !at.is_stable || self.moved(at, moves[next].1).len() > 1);
        let rank = |&next: &usize| (!self.finishes(moves[next].0), moves[next].1.leaves.len() <= at.leaves.len());
        if let Some(next) = joint.min_by_key(rank).filter(|_| leader.is_none()) {
            needed[next] = true;
        }
        Ok(needed)
    }

    fn onward(&mut self, group: Group, at: &Configuration) -> Result<Option<Configuration>> {
        self.machine.charge(at.leaves.len())?;
        let key = (group, self.view(group, at));
        if !self.onward.contains_key(&key) {
            self.find_rests(group, at)?;
        }
        Ok(self.onward[&key].clone())
    }

    /// Moves one group through all that it can reach while the others stand still, and finds each view's way to rest.
    fn find_rests(&mut self, group: Group, start: &Configuration) -> Result<()> {
        let machine = self.machine;
        let (mut reached, mut predecessors) = (vec![start.clone()], vec![Vec::new()]);
        let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
        let (mut finished, mut can_finish, mut can_leave) = (Vec::new(), Vec::new(), Vec::new());
        let mut number = 0;
        while let Some(from) = reached.get(number).cloned() {
            let mut own = from.leaves.iter().filter(|&&leaf| self.groups.group(leaf) == group);
            if from.is_stable && own.all(|&leaf| self.is_end(leaf)) {
                finished.push(number);
            }
            for step in machine.steps(&from)? {
                let moved = self.moved(&from, &step.to);
                let source = step.fired.first().map(|&first| self.groups.group(machine.chart.transitions[first].from));
                if moved.iter().all(|&other| other == group) {
                    let to = *numbers.entry(step.to.clone()).or_insert(reached.len());
                    if to == reached.len() {
                        machine.room_for(to + 1)?;
                        reached.push(step.to);
                        predecessors.push(Vec::new());
                    }
                    predecessors[to].push(number);
                } else if source == Some(group) {
                    if self.finishes(&step) { &mut can_finish } else { &mut can_leave }.push(number);
                }
            }
            number += 1;
        }

        let mut is_led = vec![false; reached.len()];
        for rest in [finished, can_finish, can_leave, dead_ends(&predecessors)].concat() {
            let mut pending = VecDeque::from([(rest, None)]);
            while let Some((number, next)) = pending.pop_front() {
                if !std::mem::replace(&mut is_led[number], true) {
                    let view = self.view(group, &reached[number]);
                    pending.extend(predecessors[number].iter().map(|&before| (before, Some(view.clone()))));
                    self.onward.entry((group, view)).or_insert(next);
                }
            }
        }
        Ok(())
    }

    /// The groups whose states differ.
    fn moved(&self, from: &Configuration, to: &Configuration) -> BTreeSet<Group> {
        let left = from.leaves.iter().filter(|&&leaf| !self.machine.is_active(leaf, &to.leaves));
        let entered = to.leaves.iter().filter(|&&leaf| !self.machine.is_active(leaf, &from.leaves));
        left.chain(entered).map(|&leaf| self.groups.group(leaf)).collect()
    }

    fn is_end(&self, leaf: StateId) -> bool {
        matches!(self.machine.chart[leaf].kind, Kind::Final | Kind::Join)
    }

    /// Whether a step enters a final state, passes a join, or leaves a composite state from its end.
    fn finishes(&self, step: &Macrostep) -> bool {
        let is_completion = |&transition: &usize| {
            let transition = &self.machine.chart.transitions[transition];
            transition.events.is_empty() && self.machine.has_end[transition.from.index()]
        };
        step.entered.iter().any(|&leaf| self.is_end(leaf)) || step.fired.iter().any(is_completion)
    }

    fn view(&self, group: Group, at: &Configuration) -> Configuration {
        let is_own = |state: StateId| self.groups.group(state) == group;
        Configuration {
            leaves: at.leaves.iter().copied().filter(|&leaf| is_own(leaf)).collect(),
            memory: at.memory.iter().copied().filter(|&(history, _)| is_own(history)).collect(),
            queue: at.queue.clone(),
            is_stable: at.is_stable,
        }
    }
}

/// One node of each strongly connected component that no edge leaves, in order.
///
/// Searches against the edges, each from the first node that is not yet marked, start in every such component. Any other
/// start leads to a later one, so searching again from the last start to the first marks it before its time.
fn dead_ends(predecessors: &[Vec<usize>]) -> Vec<usize> {
    let starts_among = |candidates: Vec<usize>| {
        let mut is_marked = vec![false; predecessors.len()];
        let mut starts = Vec::new();
        for candidate in candidates {
            if !is_marked[candidate] {
                starts.push(candidate);
                mark_backwards(candidate, predecessors, &mut is_marked);
            }
        }
        starts.reverse();
        starts
    };
    starts_among(starts_among((0..predecessors.len()).collect()))
}
