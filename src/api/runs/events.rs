//! Gives a test that is only a list of events its nodes and edges.

use foldhash::HashMap;

use super::Log;
use super::follow::{Event, Follower};
use super::walker::{Doubts, Walker, parts_that_count};
use crate::api::{CheckedModel, PathSpec, Warning};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Walk;
use crate::guards::Machine;

/// What following a test's events has found, beside its edges.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Followed {
    /// For each edge: the position of the event that it belongs to, and whether the events leave no doubt of it.
    steps: Vec<(usize, bool)>,
    /// How many of the events fit.
    done: usize,
    /// Why the next one does not.
    pub(in crate::api) fault: Option<String>,
}

impl PathSpec {
    pub(crate) fn is_events(&self) -> bool {
        !self.events.is_empty() && self.nodes.is_empty() && self.edges.is_empty()
    }

    /// The position that the caller knows the edge at `step` by.
    pub(in crate::api) fn own_step(&self, step: usize) -> usize {
        self.followed.as_ref().map_or(step, |it| it.steps.get(step).map_or(it.done, |&(event, _)| event))
    }

    /// The parts of this test's `walk` that it surely takes.
    pub(in crate::api) fn sure_parts(&self, model: &CheckedModel, walk: Walk) -> Vec<Walk> {
        let Some(followed) = &self.followed else { return vec![walk] };
        parts_that_count(model, walk, |step| followed.steps[step].1)
    }
}

pub(super) fn resolve(
    model: &CheckedModel,
    machine: Option<&Machine>,
    tests: &mut [PathSpec],
    control: &Control,
) -> Result<Vec<Warning>> {
    let positions: Vec<usize> = (0..tests.len()).filter(|&at| tests[at].is_events()).collect();
    if positions.is_empty() {
        return Ok(Vec::new());
    }
    let (log, runs) = numbered(positions.iter().map(|&at| &tests[at]));
    let mut walker = Walker::new(model, machine, &log, true, control)?;
    let (mut follower, mut doubts) = (Follower::new(control), Doubts::default());
    for (position, events) in positions.into_iter().zip(runs) {
        let reading = follower.follow(&mut walker, &events, |_, _| ())?;
        let (test, walk) = (&mut tests[position], walker.walk(&reading));
        if reading.is_finished || reading.is_cut {
            doubts.note(&reading, 1, || format!("test {}", position + 1));
        }
        test.nodes = model.graph.nodes_of(&walk).map(|node| model.node_id(node).to_owned()).collect();
        test.edges = walk.edges.iter().map(|&edge| model.edge_id(edge).to_owned()).collect();
        let steps = Vec::from_iter(reading.taken.iter().map(|taken| (taken.events.saturating_sub(1), taken.is_sure)));
        for datum in &mut test.data {
            datum.step = steps.partition_point(|&(event, _)| event < datum.step.min(events.len() - 1));
        }
        let fault = events.get(reading.done).map(|&event| walker.explain(follower.last_states(&reading).0, event).1);
        test.followed = Some(Box::new(Followed { steps, done: reading.done, fault }));
    }
    Ok(doubts.warnings(model, "test", "Give the values that settle it in `data`").collect())
}

/// The names and values of these tests, and the events of each.
fn numbered<'a>(tests: impl Iterator<Item = &'a PathSpec>) -> (Log, Vec<Vec<Event>>) {
    let (mut log, mut numbers, mut runs) = (Log::empty(), HashMap::default(), Vec::new());
    for test in tests {
        let mut number = |name: &'a String| {
            *numbers.entry(name).or_insert_with(|| {
                log.names.push(name.clone());
                log.names.len() as u32 - 1
            })
        };
        let mut events: Vec<Event> = test.events.iter().map(|name| Event { name: number(name), values: 0 }).collect();
        for datum in &test.data {
            let event = &mut events[datum.step.min(test.events.len() - 1)];
            if event.values == 0 {
                event.values = log.values.len() as u32;
                log.values.push(Vec::new());
            }
            log.values[event.values as usize].push(datum.clone());
        }
        runs.push(events);
    }
    (log, runs)
}
