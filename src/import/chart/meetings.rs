//! Joins and completions, which taking turns can miss.
//!
//! Each thread comes to rest in one place, and where threads nest, those places may not be the ones at which a join waits
//! for them all. So where each state that such a transition needs has been seen, but never all at once, they are searched
//! for together: always from the configuration that is nearest to them by the drawn arrows.

use std::collections::VecDeque;

use super::events::DONE;
use super::machine::{Configuration, Machine};
use super::{Kind, StateId};
use crate::error::Result;
use crate::import::engine::Guide;

/// A transition that waits for several threads.
pub(super) struct Meeting {
    pub transition: usize,
    /// For each thread: the states of which one must be active.
    needs: Vec<Vec<StateId>>,
}

pub(super) fn meetings(machine: &Machine) -> Result<Vec<Meeting>> {
    let (chart, tree) = (machine.chart, &machine.tree);
    let mut meetings = Vec::new();
    for branches in machine.lowered.joins.values() {
        let needs = branches.iter().map(|&branch| vec![chart.transitions[branch].from]).collect();
        meetings.push(Meeting { transition: branches[0], needs });
    }
    for parallel in
        chart.state_ids().filter(|&state| chart[state].kind == Kind::Parallel && machine.has_end[state.index()])
    {
        let finals = |region| tree.substates(chart, region).filter(|&state| chart[state].kind == Kind::Final).collect();
        let needs: Vec<Vec<StateId>> =
            tree.substates(chart, parallel).map(finals).filter(|finals: &Vec<_>| !finals.is_empty()).collect();
        let transitions = match machine.events.id(&format!("{DONE}{}", chart[parallel].id)) {
            _ if !machine.is_executable() => machine.eventless[parallel.index()].clone(),
            Some(done) => tree.outwards(parallel).flat_map(|state| machine.events.transitions(state, done)).collect(),
            None => Vec::new(),
        };
        machine.charge(transitions.len() * needs.len())?;
        meetings.extend(transitions.into_iter().map(|transition| Meeting { transition, needs: needs.clone() }));
    }
    Ok(meetings)
}

impl Meeting {
    /// `was_active` tells for each simple state whether it is in a chosen configuration, or a fired transition leads to it.
    pub fn may_happen(&self, was_active: &[bool]) -> bool {
        self.needs.iter().all(|states| states.iter().any(|state| was_active[state.index()]))
    }

    /// Adds up, over the threads, the arrows from a configuration to a state that the meeting needs.
    pub fn guide(&self, machine: &Machine) -> Result<Guide<Configuration>> {
        let arrows = arrows_into(machine);
        machine.charge(self.needs.len() * (machine.chart.states.len() + machine.chart.transitions.len()))?;
        let distances: Vec<_> = self.needs.iter().map(|states| distances_to(states, &arrows)).collect();
        Ok(Box::new(move |at| {
            distances.iter().map(|to_need| at.leaves.iter().filter_map(|leaf| to_need[leaf.index()]).min()).sum()
        }))
    }
}

/// For each state: those that lead to it. A composite state and its children lead to each other, which allows more than the
/// chart does, and so rules out no way that it has.
fn arrows_into(machine: &Machine) -> Vec<Vec<StateId>> {
    let chart = machine.chart;
    let mut arrows = vec![Vec::new(); chart.states.len()];
    for transition in &chart.transitions {
        transition.to.iter().for_each(|to| arrows[to.index()].push(transition.from));
    }
    for state in chart.state_ids() {
        let parent = chart[state].parent;
        if parent != super::ROOT || !machine.outgoing[parent.index()].is_empty() || chart[parent].kind == Kind::Parallel
        {
            arrows[state.index()].push(parent);
            arrows[parent.index()].push(state);
        }
    }
    arrows
}

fn distances_to(goals: &[StateId], arrows_into: &[Vec<StateId>]) -> Vec<Option<usize>> {
    let mut distances = vec![None; arrows_into.len()];
    let mut pending: VecDeque<(StateId, usize)> = goals.iter().map(|&goal| (goal, 0)).collect();
    while let Some((state, distance)) = pending.pop_front() {
        if distances[state.index()].is_none() {
            distances[state.index()] = Some(distance);
            pending.extend(arrows_into[state.index()].iter().map(|&from| (from, distance + 1)));
        }
    }
    distances
}
