//! The events of a chart, and which transitions each of them enables.

use rustc_hash::FxHashMap;

use super::{Chart, StateId};
use crate::graph::Id;
use crate::import::engine::Numbered;

/// What the name of the event begins with that a composite state raises when it reaches its end.
pub(in crate::import) const DONE: &str = "done.state.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct EventId(u32);

/// A name as a transition waits for it: whole, or as a prefix.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct DescriptorId(usize);

#[derive(Default)]
pub(super) struct Events {
    names: Numbered<String>,
    /// For each event: the descriptors that match it.
    matching: Vec<Vec<DescriptorId>>,
    descriptors: Numbered<(String, bool)>,
    /// The transitions of a state that have a descriptor, in document order.
    waiting: FxHashMap<(StateId, DescriptorId), Vec<usize>>,
    /// For each state: the events that its transitions name, and that can come from outside.
    inputs: Vec<Vec<EventId>>,
    /// For each state: the beginnings of the longer names that its transitions take too, as in `error.*`.
    prefixes: Vec<Vec<String>>,
}

impl Events {
    pub fn of(chart: &Chart) -> Self {
        let mut events = Self::default();
        events.inputs.resize(chart.states.len(), Vec::new());
        events.prefixes.resize(chart.states.len(), Vec::new());
        for (position, transition) in chart.transitions.iter().enumerate() {
            for event in &transition.events {
                let name = if event.is_prefix { event.name.trim_end_matches(['*', '.']) } else { &event.name };
                let descriptor = DescriptorId(events.descriptors.insert_full((name.to_owned(), event.is_prefix)).0);
                events.waiting.entry((transition.from, descriptor)).or_default().push(position);
            }
        }
        for transition in &chart.transitions {
            for event in &transition.events {
                let id = events.add(&event.name);
                if !event.name.starts_with(DONE.trim_end_matches('.')) {
                    events.inputs[transition.from.index()].extend(id);
                }
            }
        }
        events.find_prefixes(chart);
        for raised in chart.effects().flat_map(|(_, effect)| &effect.raises) {
            events.add(&raised.event);
        }
        for state in &chart.states {
            events.add(&format!("{DONE}{}", state.id));
        }
        events
    }

    /// A prefix is listed only if a transition names a longer event that it stands for.
    fn find_prefixes(&mut self, chart: &Chart) {
        let mut matches = vec![0; self.descriptors.len()];
        self.matching.iter().flatten().for_each(|descriptor| matches[descriptor.0] += 1);
        for transition in &chart.transitions {
            for name in transition.events.iter().filter(|event| event.is_prefix).map(|event| &event.name) {
                let stem = name.trim_end_matches(['*', '.']);
                if self.descriptors.get_index_of(&(stem.to_owned(), true)).is_some_and(|own| matches[own] > 1) {
                    let prefixes = &mut self.prefixes[transition.from.index()];
                    prefixes.extend(if stem.is_empty() {
                        vec![name.clone()]
                    } else {
                        vec![stem.to_owned(), format!("{stem}.*")]
                    });
                }
            }
        }
    }

    pub fn prefixes(&self, state: StateId) -> &[String] {
        &self.prefixes[state.index()]
    }

    /// An event that no transition waits for is not added.
    fn add(&mut self, name: &str) -> Option<EventId> {
        if let Some(known) = self.id(name) {
            return Some(known);
        }
        let ends = name.match_indices('.').map(|(dot, _)| dot).take(MOST_PARTS).chain([0, name.len()]);
        let keys = ends.map(|end| (name[..end].to_owned(), true)).chain([(name.to_owned(), false)]);
        let matching: Vec<_> = keys.filter_map(|key| self.descriptors.get_index_of(&key)).map(DescriptorId).collect();
        if matching.is_empty() {
            return None;
        }
        self.matching.push(matching);
        Some(EventId(self.names.insert_full(name.to_owned()).0 as u32))
    }

    pub fn id(&self, name: &str) -> Option<EventId> {
        self.names.get_index_of(name).map(|position| EventId(position as u32))
    }

    pub fn name(&self, event: EventId) -> &str {
        &self.names[event.0 as usize]
    }

    pub fn descriptors(&self, event: EventId) -> &[DescriptorId] {
        &self.matching[event.0 as usize]
    }

    pub fn inputs(&self, state: StateId) -> &[EventId] {
        &self.inputs[state.index()]
    }

    /// The transitions of `state` that wait for `event`, in document order.
    pub fn transitions(&self, state: StateId, event: EventId) -> Vec<usize> {
        let mut found = Vec::new();
        for &descriptor in self.descriptors(event) {
            found.extend(self.waiting.get(&(state, descriptor)).into_iter().flatten());
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

impl Chart {
    /// An event that the chart sends and never waits for is meant for whoever listens to it, so a tester can see it.
    pub fn show_sent_events(&mut self) {
        let events = Events::of(self);
        let of_states = self.states.iter_mut().flat_map(|state| {
            let of_default = state.default_entry.as_mut().map(|entry| &mut entry.effect);
            [&mut state.on_entry, &mut state.on_exit].into_iter().chain(of_default)
        });
        for effect in of_states.chain(self.transitions.iter_mut().map(|transition| &mut transition.effect)) {
            let sent = effect.raises.iter().filter(|raised| raised.is_sent && raised.when.is_empty());
            let unheard = sent.filter(|raised| events.id(&raised.event).is_none());
            effect.shown.extend(unheard.map(|raised| format!("sends {}", raised.event)));
        }
    }
}

/// Each prefix of a name is looked up, so a name of endless parts would take time by the square of its length.
const MOST_PARTS: usize = 64;
