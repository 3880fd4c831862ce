//! How the [groups](super::groups) of a chart take turns.
//!
//! A region need not end, so it keeps the turn until it comes to *rest*: at its end if it can reach one, or else where it
//! can leave the other regions, or else where it can go no further. A *view* is one group's share of a configuration. A
//! group makes each move from each view once. When it is in that view again, it only takes the shortest way to rest.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::{Group, Groups};
use super::machine::{Configuration, Machine, Macrostep};
use super::{Kind, StateId};
use crate::error::Result;
use crate::graph::Id;
use crate::import::engine::{Backwards, Numbered};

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

    /// Keeps the moves from `at` that are made for the first time, or are needed to go on.
    pub fn drop_repeats(&mut self, moves: &mut Vec<(Macrostep, Configuration)>, at: &Configuration) -> Result<()> {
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
        for (step, to) in &*moves {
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
        let joint = (0..moves.len()).filter(|&next| !at.is_stable || self.moved(at, &moves[next].1).len() > 1);
        let rank = |&next: &usize| (!self.finishes(&moves[next].0), moves[next].1.leaves.len() <= at.leaves.len());
        if let Some(next) = joint.min_by_key(rank).filter(|_| leader.is_none()) {
            needed[next] = true;
        }
        let mut needed = needed.into_iter();
        moves.retain(|_| needed.next() == Some(true));
        Ok(())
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
        let (mut reached, mut arrows) = (Numbered::from_iter([start.clone()]), Vec::new());
        let (mut finished, mut can_finish, mut can_leave) = (Vec::new(), Vec::new(), Vec::new());
        let mut number = 0;
        while let Some(from) = reached.get_index(number).cloned() {
            let mut own = from.leaves.iter().filter(|&&leaf| self.groups.group(leaf) == group);
            if from.is_stable && own.all(|&leaf| self.is_end(leaf)) {
                finished.push(number);
            }
            for step in machine.steps(&from)? {
                let moved = self.moved(&from, &step.to);
                let source = step.fired.first().map(|&first| self.groups.group(machine.chart.transitions[first].from));
                if moved.iter().all(|&other| other == group) {
                    arrows.push((number, reached.insert_full(step.to).0));
                    machine.room_for(reached.len())?;
                } else if source == Some(group) {
                    if self.finishes(&step) { &mut can_finish } else { &mut can_leave }.push(number);
                }
            }
            number += 1;
        }

        let (backwards, mut ways) = (Backwards::new(reached.len(), arrows), vec![None; reached.len()]);
        for rest in [finished, can_finish, can_leave, backwards.dead_ends()].concat() {
            for (number, next) in backwards.lead(&[rest], &mut ways) {
                let next = next.map(|next| self.view(group, &reached[next]));
                self.onward.entry((group, self.view(group, &reached[number]))).or_insert(next);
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
