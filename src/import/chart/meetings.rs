//! Joins and completions, which taking turns can miss.
//!
//! Each thread comes to rest in one place, and where threads nest, those places may not be the ones at which a join waits
//! for them all. So where each state that such a transition needs has been seen, but never all at once, they are searched
//! for together: always from the configuration that is nearest to them by the drawn arrows.

use rustc_hash::FxHashSet;

use super::events::DONE;
use super::machine::{Configuration, Machine};
use super::{Kind, ROOT, StateId};
use crate::error::Result;
use crate::graph::Id;
use crate::import::engine::{Backwards, Guide};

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
    /// `seen` has the simple states that are in a chosen configuration, or that a fired transition leads to.
    pub fn may_happen(&self, seen: &FxHashSet<&StateId>) -> bool {
        self.needs.iter().all(|states| states.iter().any(|state| seen.contains(state)))
    }

    /// Adds up, over the threads, the arrows from a configuration to a state that the meeting needs.
    pub fn guide(&self, machine: &Machine) -> Result<Guide<Configuration>> {
        let arrows = Backwards::new(machine.chart.states.len(), arrows(machine));
        machine.charge(self.needs.len() * (machine.chart.states.len() + machine.chart.transitions.len()))?;
        let ways: Vec<_> = self.needs.iter().map(|need| arrows.distances(need.iter().map(|own| own.index()))).collect();
        Ok(Box::new(move |at| {
            ways.iter().map(|to_need| at.leaves.iter().filter_map(|leaf| to_need[leaf.index()]).min()).sum()
        }))
    }
}

/// The positions of the two ends of each arrow. A composite state and its children lead to each other, which allows
/// more than the chart does, and so rules out no way that it has.
pub(super) fn arrows(machine: &Machine) -> Vec<(usize, usize)> {
    let chart = machine.chart;
    let drawn = chart.transitions.iter().flat_map(|transition| transition.to.iter().map(|&to| (transition.from, to)));
    let is_root_passed = !machine.outgoing[ROOT.index()].is_empty() || chart[ROOT].kind == Kind::Parallel;
    let children = chart.state_ids().filter(|&state| chart[state].parent != ROOT || is_root_passed);
    let nested = children.flat_map(|state| [(state, chart[state].parent), (chart[state].parent, state)]);
    drawn.chain(nested).map(|(from, to)| (from.index(), to.index())).collect()
}
