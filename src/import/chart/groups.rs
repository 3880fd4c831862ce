//! Parts the states of a chart into groups that do not affect each other while they run side by side.
//!
//! Each region, and each branch of a fork, starts as a group of its own, and the states outside them all form one more.
//! Groups are merged where they share an event or a variable, where a guard of one asks for a state of the other, and
//! where they can finish in several ways that must agree, as with two joins.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::events::{DONE, DescriptorId};
use super::machine::Machine;
use super::threads::threads;
use super::{Condition, Kind, ROOT, StateId};
use crate::error::Result;
use crate::graph::{Id, UnionFind};

/// A group is known by the first state of one of its regions or branches, and that of the outer states by [`ROOT`].
pub(super) type Group = StateId;

/// Which threads are merged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Merge {
    /// All that affect each other.
    Interacting,
    /// Only those whose guards read what the other is in, or sets. What that misses shows as a transition that never fires.
    SharingVariables,
}

pub(super) struct Groups {
    of_state: Vec<Group>,
    /// The groups with a guard on a variable that the chart sets, which may close any way through them.
    pub guarded: BTreeSet<Group>,
}

impl Groups {
    pub fn of(machine: &Machine, init: &str, merge: Merge) -> Result<Self> {
        let chart = machine.chart;
        let threads = threads(chart, &machine.tree);
        let leaders = UnionFind::new(chart.states.len());
        let mut merger = Merger { machine, leaders, threads, whole_regions: BTreeSet::new() };
        if merge == Merge::Interacting {
            merger.merge_by_events()?;
            merger.merge_by_ways_to_finish();
        }
        let guarded = merger.merge_by_guards(init)?;
        merger.merge_whole_regions();
        let of_state: Vec<Group> =
            std::iter::once(ROOT).chain(chart.state_ids()).map(|state| merger.group(state)).collect();
        Ok(Self { guarded: guarded.into_iter().map(|state| of_state[state.index()]).collect(), of_state })
    }

    pub fn group(&self, state: StateId) -> Group {
        self.of_state[state.index()]
    }
}

struct Merger<'m, 'c> {
    machine: &'m Machine<'c>,
    /// The regions that interact with another.
    whole_regions: BTreeSet<StateId>,
    threads: Vec<Group>,
    leaders: UnionFind<Group>,
}

impl Merger<'_, '_> {
    fn group(&mut self, state: StateId) -> Group {
        self.leaders.find(self.threads[state.index()])
    }

    /// Merges the groups of those among these states that can be active at once.
    fn merge(&mut self, states: impl IntoIterator<Item = StateId>) {
        let (chart, tree) = (self.machine.chart, &self.machine.tree);
        let mut states: Vec<StateId> = states.into_iter().collect();
        states.sort_unstable_by_key(|&state| tree.place(state));
        let mut in_branches = Vec::new();
        for pair in states.windows(2) {
            let Some((one, other)) = tree.siblings(pair[0], pair[1]) else { continue };
            if chart[chart[one].parent].kind == Kind::Parallel {
                self.whole_regions.extend([one, other]);
                self.unite(one, other);
            } else if !self.machine.is_executable() {
                let is_in_branch =
                    |state: &&StateId| self.threads[state.index()] != self.threads[chart[one].parent.index()];
                in_branches.extend([one, other].iter().chain(pair).filter(is_in_branch));
            }
        }
        in_branches.windows(2).for_each(|pair| self.unite(pair[0], pair[1]));
    }

    fn unite(&mut self, one: StateId, other: StateId) {
        self.leaders.unite(self.threads[one.index()], self.threads[other.index()]);
    }

    /// When a region can do its part depends on all the threads inside it.
    fn merge_whole_regions(&mut self) {
        for state in self.machine.chart.state_ids() {
            if let Some(region) =
                self.machine.tree.outwards(state).skip(1).find(|outer| self.whole_regions.contains(outer))
            {
                self.unite(region, state);
            }
        }
    }

    fn merge_by_events(&mut self) -> Result<()> {
        let machine = self.machine;
        let chart = machine.chart;
        // The states that wait for each event, or raise it.
        let mut users: FxHashMap<DescriptorId, Vec<StateId>> = FxHashMap::default();
        let mut add = |name: &str, state: StateId| {
            for &descriptor in machine.events.id(name).map_or(&[][..], |event| machine.events.descriptors(event)) {
                users.entry(descriptor).or_default().push(state);
            }
        };
        for transition in &chart.transitions {
            // The `yes` and `no` of a choice are no events.
            if !matches!(chart[transition.from].kind, Kind::Choice | Kind::Fork) {
                transition.events.iter().for_each(|event| add(&event.name, transition.from));
            }
        }
        for (state, effect) in chart.effects() {
            effect.raises.iter().for_each(|raised| add(&raised.event, state));
        }
        for state in chart.state_ids().filter(|state| machine.has_end[state.index()] && machine.is_executable()) {
            add(&format!("{DONE}{}", chart[state].id), state);
        }
        for states in users.into_values() {
            machine.charge(states.len())?;
            self.merge(states);
        }
        Ok(())
    }

    /// A thread finishes at a join, or at its region's end. If it can do so in two ways, those that wait for it must be
    /// tried with each.
    fn merge_by_ways_to_finish(&mut self) {
        let machine = self.machine;
        let chart = machine.chart;
        let mut finishers: BTreeMap<StateId, Vec<StateId>> = BTreeMap::new();
        for (&join, branches) in &machine.lowered.joins {
            finishers.insert(join, branches.iter().map(|&branch| chart.transitions[branch].from).collect());
        }
        for region in chart.state_ids().filter(|region| machine.has_end[region.index()]) {
            if chart[chart[region].parent].kind == Kind::Parallel {
                finishers.entry(chart[region].parent).or_default().push(region);
            }
        }
        let mut ways: BTreeMap<Group, BTreeSet<StateId>> = BTreeMap::new();
        for (&way, states) in &finishers {
            for &state in states {
                ways.entry(self.threads[state.index()]).or_default().insert(way);
            }
        }
        let rivals: BTreeSet<StateId> = ways.into_values().filter(|ways| ways.len() > 1).flatten().collect();
        for way in rivals {
            self.merge(finishers[&way].iter().copied());
        }
    }

    /// Gives the states that have a guard on a variable.
    fn merge_by_guards(&mut self, init: &str) -> Result<Vec<StateId>> {
        let chart = self.machine.chart;
        // The states that set each variable. One may be set from another, so all in an assignment count as set.
        let mut users: BTreeMap<&str, Vec<StateId>> = variables(init).map(|name| (name, Vec::new())).collect();
        let assigns = |script: &str| script.contains('=') || script.contains("++") || script.contains("--");
        for (state, effect) in chart.effects().filter(|(_, effect)| assigns(&effect.script)) {
            self.machine.control.check()?;
            variables(&effect.script).for_each(|name| users.entry(name).or_default().push(state));
        }

        let mut guarded = Vec::new();
        for (owner, guard) in chart.guards() {
            self.machine.control.check()?;
            let mut asked = vec![owner];
            guard.for_each_term(&mut |term| match term {
                Condition::In(state) => asked.push(*state),
                Condition::Text(text) => {
                    for name in variables(text) {
                        let Some(users) = users.get_mut(name) else { continue };
                        guarded.push(owner);
                        // Those that only read a constant do not affect each other.
                        users.extend((!users.is_empty()).then_some(owner));
                    }
                }
                _ => {}
            });
            self.merge(asked);
        }
        for states in users.into_values().filter(|_| !guarded.is_empty()) {
            self.merge(states);
        }
        Ok(guarded)
    }
}

/// The words of a script that may be variables. A field counts as its object.
fn variables(script: &str) -> impl Iterator<Item = &str> {
    let outside_strings = script.split(['"', '\'']).step_by(2);
    let words = outside_strings
        .flat_map(|code| code.split(|letter: char| !letter.is_alphanumeric() && !"_$.".contains(letter)));
    words.filter_map(|word| word.split('.').next()).filter(|word| {
        word.starts_with(|letter: char| !letter.is_numeric())
            && !["true", "false", "null", "var", "let", "const", "if", "else"].contains(word)
    })
}
