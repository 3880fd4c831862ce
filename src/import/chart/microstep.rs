//! Fires a set of transitions: leaves states from the inside out, runs the transitions' effects, and enters states from
//! the outside in.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::events::DONE;
use super::machine::{Configuration, Machine, Macrostep};
use super::{Kind, ROOT, StateId};
use crate::error::Result;
use crate::graph::Id;

/// The states that a microstep is to enter.
struct Entry<'d> {
    /// The targets, and all states around them.
    wanted: FxHashSet<StateId>,
    /// The states that the transitions stay within.
    domains: &'d [StateId],
    /// The history states that were entered by their default, whose effect is still to run.
    defaulted: Vec<StateId>,
}

impl<'c> Machine<'c> {
    pub(super) fn microstep(&self, transitions: &[usize], step: &mut Macrostep<'c>) -> Result<()> {
        let (mut domains, mut exits, mut targets) = (Vec::new(), Vec::new(), Vec::new());
        for &transition in transitions {
            let Some(domain) = self.domain(transition, &step.to)? else { continue };
            domains.push(domain);
            targets.extend(&self.chart.transitions[transition].to);
            for &leaf in self.leaves_left(transition, &step.to)? {
                exits.extend(self.tree.outwards(leaf).take_while(|&state| state != domain));
            }
            self.charge(1 + exits.len())?;
        }
        exits.sort_unstable_by_key(|&state| Reverse(self.tree.place(state)));
        exits.dedup();

        for &state in &exits {
            self.remember(state, &mut step.to)?;
            self.run(&self.chart[state].on_exit, state, step)?;
        }
        let is_left = |leaf| {
            exits.binary_search_by_key(&Reverse(self.tree.place(leaf)), |&state| Reverse(self.tree.place(state)))
        };
        step.to.leaves.retain(|&leaf| is_left(leaf).is_err());
        for &transition in transitions {
            step.fired.push(transition);
            self.run(&self.chart.transitions[transition].effect, domains.first().copied().unwrap_or(ROOT), step)?;
        }
        if targets.is_empty() { Ok(()) } else { self.enter(&targets, &domains, step) }
    }

    /// The innermost state that a transition neither leaves nor enters. One without a target has none.
    fn domain(&self, transition: usize, at: &Configuration) -> Result<Option<StateId>> {
        let transition = &self.chart.transitions[transition];
        if transition.to.is_empty() || transition.within.is_some() {
            return Ok(transition.within.filter(|_| !transition.to.is_empty()));
        }
        let targets = self.resolve(&transition.to, at, &mut Vec::new())?;
        let holds_all = |&outer: &StateId| {
            self.chart[outer].kind != Kind::Parallel
                && targets.iter().all(|&target| target != outer && self.tree.holds(outer, target))
        };
        Ok(Some(self.tree.outwards(transition.from).skip(1).find(holds_all).unwrap_or(ROOT)))
    }

    /// The simple states that a transition leaves. After a fork several children of its domain may be active, and it
    /// leaves only its own.
    pub(super) fn leaves_left<'l>(&self, transition: usize, at: &'l Configuration) -> Result<&'l [StateId]> {
        let Some(domain) = self.domain(transition, at)? else { return Ok(&[]) };
        let own =
            self.tree.outwards(self.chart.transitions[transition].from).take_while(|&state| state != domain).last();
        let own = own.filter(|&own| !self.is_executable() && own != ROOT && self.chart[domain].kind != Kind::Parallel);
        Ok(self.leaves_in(own.unwrap_or(domain), &at.leaves))
    }

    /// Records in the history states of `state` where it is left.
    fn remember(&self, state: StateId, at: &mut Configuration) -> Result<()> {
        for &history in &self.histories[state.index()] {
            self.charge(at.memory.len() + at.leaves.len())?;
            at.memory.retain(|&(owner, _)| owner != history);
            for &leaf in self.leaves_in(state, &at.leaves) {
                let child = self.tree.outwards(leaf).take_while(|&inner| inner != state).last();
                at.memory.push((
                    history,
                    child.filter(|_| self.chart[history].kind == Kind::ShallowHistory).unwrap_or(leaf),
                ));
            }
            at.memory.sort_unstable();
            at.memory.dedup();
        }
        Ok(())
    }

    /// The targets, with each history state replaced by what it remembers, or else by its default.
    fn resolve(&self, targets: &[StateId], at: &Configuration, defaulted: &mut Vec<StateId>) -> Result<Vec<StateId>> {
        let (mut resolved, mut pending) = (Vec::new(), targets.to_vec());
        while let Some(target) = pending.pop() {
            self.charge(1)?;
            let state = &self.chart[target];
            if !state.kind.is_history() {
                resolved.push(if state.kind == Kind::Initial && state.parent != ROOT { state.parent } else { target });
                continue;
            }
            self.charge(at.memory.len() + defaulted.len())?;
            let count = resolved.len();
            resolved.extend(at.memory.iter().filter(|&&(owner, _)| owner == target).map(|&(_, inner)| inner));
            if resolved.len() > count {
                continue;
            }
            let entry = state.default_entry.as_ref().or(self.chart[state.parent].default_entry.as_ref());
            // Defaults may lead from history state to history state in a circle.
            match entry.filter(|_| !defaulted.contains(&target)) {
                Some(entry) => pending.extend(&entry.targets),
                None => resolved.push(self.tree.substates(self.chart, state.parent).next().unwrap_or(state.parent)),
            }
            defaulted.push(target);
        }
        Ok(resolved)
    }

    /// Enters `targets`, the states around them up to the `domains`, and the default states inside them.
    pub(super) fn enter(&self, targets: &[StateId], domains: &[StateId], step: &mut Macrostep<'c>) -> Result<()> {
        let mut entry = Entry { wanted: FxHashSet::default(), domains, defaulted: Vec::new() };
        self.want(targets, &mut entry, &step.to)?;
        self.descend(ROOT, &mut entry, step)
    }

    fn want(&self, targets: &[StateId], entry: &mut Entry, at: &Configuration) -> Result<()> {
        for target in self.resolve(targets, at, &mut entry.defaulted)? {
            entry.wanted.extend(self.tree.outwards(target));
        }
        Ok(())
    }

    /// Makes `state` active, with all that must be active inside it. It recurses once for each level of nesting.
    fn descend(&self, state: StateId, entry: &mut Entry, step: &mut Macrostep<'c>) -> Result<()> {
        self.charge(1 + entry.domains.len() + entry.wanted.len())?;
        let was_active = self.is_active(state, &step.to.leaves);
        let stays = was_active || entry.domains.iter().any(|&domain| self.tree.holds(state, domain));
        if !stays {
            self.run(&self.chart[state].on_entry, state, step)?;
        }
        let Some(first) = self.tree.substates(self.chart, state).next() else {
            return if was_active { Ok(()) } else { self.activate(state, step) };
        };

        let is_parallel = self.chart[state].kind == Kind::Parallel;
        let is_child = |inner: &StateId| *inner != ROOT && self.chart[*inner].parent == state;
        if !was_active && !entry.wanted.iter().any(is_child) {
            match &self.chart[state].default_entry {
                Some(default) => {
                    self.run(&default.effect, state, step)?;
                    self.want(&default.targets, entry, &step.to)?;
                }
                None => entry.wanted.extend([first]),
            }
        }
        for &history in &self.histories[state.index()] {
            if let Some(default) =
                self.chart[history].default_entry.as_ref().filter(|_| entry.defaulted.contains(&history))
            {
                self.run(&default.effect, state, step)?;
            }
            // What nothing can read before it is overwritten would only tell equal configurations apart.
            if !self.read_inside.contains(&history) {
                step.to.memory.retain(|&(owner, _)| owner != history);
            }
        }

        let mut children: Vec<StateId> = match is_parallel {
            true => self.tree.substates(self.chart, state).collect(),
            false => entry.wanted.iter().copied().filter(is_child).collect(),
        };
        children.sort_unstable_by_key(|&child| self.tree.place(child));
        for child in children {
            if entry.wanted.contains(&child) || !self.is_active(child, &step.to.leaves) {
                self.descend(child, entry, step)?;
            }
        }
        Ok(())
    }

    /// Adds a simple state to the configuration. A final one raises the done event of each state that it completes.
    fn activate(&self, leaf: StateId, step: &mut Macrostep<'c>) -> Result<()> {
        let position = step.to.leaves.partition_point(|&other| self.tree.place(other) < self.tree.place(leaf));
        step.to.leaves.insert(position, leaf);
        step.entered.push(leaf);
        if self.chart[leaf].kind != Kind::Final || !self.is_executable() {
            return Ok(());
        }
        self.charge(step.to.leaves.len())?;
        for outer in self.tree.outwards(leaf).skip(1) {
            if outer == ROOT || !self.is_done(outer, &step.to.leaves) {
                break;
            }
            self.raise(&format!("{DONE}{}", self.chart[outer].id), false, Vec::new(), &mut step.to);
        }
        if self.has_halted(&step.to) {
            step.to.queue.clear();
            step.to.memory.clear();
        }
        Ok(())
    }
}
