//! Finds the states that a machine's transitions and guards name, and puts the transitions in the order they are tried.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::iter::successors;

use super::scripts::{Scripts, name_and_fields, state_value};
use super::{Reader, Unresolved};
use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::Id;
use crate::import::builder::Note;
use crate::import::chart::{Chart, Condition, DONE, DefaultEntry, Kind, ROOT, StateId};
use crate::import::json::Document;

const NO_INITIAL: Note = Note {
    code: WarningCode::AssumedInitialState,
    message: "A state with `states` but no `initial` is entered at the first of them: {}.",
};

/// Each dot of a target is tried as the end of a name, so one of endless dots would take time by the square of its length.
const MOST_DOTS: usize = 64;

impl<'a> Reader<'_, 'a> {
    pub(super) fn finish(mut self, json: &mut Document<'a>) -> Result<Chart> {
        for id in ["(machine)", "machine"] {
            self.ids.entry(id.to_owned()).or_insert(ROOT);
        }
        self.add_default_entries()?;
        let mut drafts = std::mem::take(&mut self.drafts);
        let mut scripts = std::mem::take(&mut self.scripts);
        scripts.namesakes = self.namesakes(json, &drafts)?;
        for draft in &mut drafts {
            self.complete(json, draft, &mut scripts)?;
        }
        self.chart.conditions = std::mem::take(&mut scripts.conditions);
        self.chart.raises_unknown = scripts.raises_unknown;
        close_late_timers(&mut drafts, &self.chart);
        // An event's own transitions come before those of wildcards, and a longer wildcard before a shorter one.
        drafts.sort_by_key(|draft| {
            draft.transition.events.first().filter(|event| event.is_prefix).map(|event| Reverse(event.name.len()))
        });
        for draft in drafts {
            self.chart.add_transition(draft.transition, self.builder)?;
        }
        self.builder.model.init = self.builder.model.init.take().or(scripts.init());
        Ok(self.chart)
    }

    /// The names of the guards that have other fields for one event, in one state or in a state around it. By its name
    /// alone, the first would hide the second.
    fn namesakes(&self, json: &mut Document<'a>, drafts: &[Unresolved<'a>]) -> Result<HashSet<String>> {
        let (mut uses, mut first_fields) = (Vec::new(), HashMap::new());
        for Unresolved { guard, transition, .. } in drafts {
            let Some((name, fields)) = guard.map_or(Ok(None), |guard| name_and_fields(json, guard))? else { continue };
            uses.push((transition.from, transition.events.first().map(|event| &event.name), name, fields));
        }
        for (state, event, name, fields) in &uses {
            first_fields.entry((*state, event, name)).or_insert(fields);
        }
        let mut namesakes = HashSet::new();
        for (state, event, name, fields) in &uses {
            self.builder.control.check()?;
            let outwards = successors(Some(*state), |&inner| (inner != ROOT).then(|| self.chart[inner].parent));
            let mut rivals = outwards.filter_map(|outer| first_fields.get(&(outer, event, name)));
            namesakes.extend(rivals.any(|&other| other != fields).then(|| name.clone()));
        }
        Ok(namesakes)
    }

    fn add_default_entries(&mut self) -> Result<()> {
        let mut is_composite = vec![false; self.chart.states.len()];
        self.chart.state_ids().for_each(|state| is_composite[self.chart[state].parent.index()] = true);
        for draft in std::mem::take(&mut self.defaults) {
            let state = draft.transition.from;
            let (kind, parent) = (self.chart[state].kind, self.chart[state].parent);
            if !draft.targets.is_empty() && (kind.is_history() || (kind == Kind::State && is_composite[state.index()]))
            {
                let base = if kind.is_history() { parent } else { state };
                let targets = self.resolve(&draft, |target| self.find(base, target.trim_start_matches('.')))?;
                self.chart[state].default_entry =
                    Some(Box::new(DefaultEntry { targets, effect: draft.transition.effect }));
            }
        }
        for (state, _) in self.chart.states.iter().zip(is_composite).filter(|(_, is_composite)| *is_composite) {
            if state.kind == Kind::State && state.default_entry.is_none() {
                self.builder
                    .note_name(NO_INITIAL.at(state.at), if state.id.is_empty() { "the machine" } else { &state.id });
            }
        }
        Ok(())
    }

    fn resolve(&self, draft: &Unresolved, find: impl Fn(&str) -> Option<StateId>) -> Result<Vec<StateId>> {
        let unknown = |target| self.chart.unknown_state(target, draft.transition.at, self.builder);
        draft.targets.iter().map(|target| find(target).ok_or_else(|| unknown(target))).collect()
    }

    fn complete(&self, json: &mut Document<'a>, draft: &mut Unresolved<'a>, scripts: &mut Scripts) -> Result<()> {
        self.builder.control.check()?;
        let from = draft.transition.from;
        draft.transition.to = self.resolve(draft, |target| match target.strip_prefix('.') {
            Some(path) => self.find(from, path),
            None => self.find(self.chart[from].parent, target),
        })?;
        draft.transition.within = self.within(draft);
        for event in &mut draft.transition.events {
            let id = event
                .name
                .trim_start_matches("xstate.")
                .strip_prefix(DONE)
                .filter(|_| draft.transition.label.is_none());
            if let Some(state) = id.and_then(|id| self.find(ROOT, &format!("#{id}"))) {
                event.name = format!("{DONE}{}", self.chart[state].id);
            }
        }

        let mut conditions = Vec::new();
        if let Some(guard) = draft.guard {
            scripts.event = draft.transition.events.first().map(|event| event.name.clone()).unwrap_or_default();
            conditions.push(scripts.guard(json, guard, &|path| self.in_state(ROOT, path))?);
        }
        if let Some(value) = draft.in_state {
            let base = self.chart[self.chart[from].parent].parent;
            conditions.push(state_value(json, value, &|path| self.in_state(base, path))?);
        }
        draft.transition.guard = if conditions.len() > 1 { Some(Condition::All(conditions)) } else { conditions.pop() };
        Ok(())
    }

    /// The state that a transition does not leave. In version 5 that is its source, if that holds its targets. In
    /// version 4 a target must also begin with a dot, and the regions that hold no target stay as they are.
    fn within(&self, draft: &Unresolved) -> Option<StateId> {
        let (chart, from, to) = (&self.chart, draft.transition.from, &draft.transition.to);
        let by_default = self.is_version_4 && !draft.targets.iter().any(|target| target.starts_with('.'));
        let holds_all = |outer| to.iter().all(|&target| chart.holds(outer, target));
        if draft.reenters.unwrap_or(by_default) || !holds_all(from) {
            return None;
        }
        let mut within = from;
        while self.is_version_4 && chart[within].kind == Kind::Parallel {
            let region = chart.outwards(*to.first()?).take_while(|&inner| inner != within).last();
            match region.filter(|&region| holds_all(region) && !chart[region].kind.is_history()) {
                Some(region) => within = region,
                None => break,
            }
        }
        Some(within)
    }

    /// A state that is not found may be one of another machine, so it stays a guard that can go either way.
    fn in_state(&self, base: StateId, path: &str) -> Condition {
        let state = self.find(base, path).or_else(|| self.find(ROOT, path));
        state.map_or_else(|| Condition::Text(format!("stateIn({path:?})")), Condition::In)
    }

    /// The state at `a.b` below `base`, or at `#id.a.b`. An id or a key may itself hold dots.
    fn find(&self, base: StateId, path: &str) -> Option<StateId> {
        let path = path.replace("\\.", ".");
        let (mut state, mut rest) = match path.strip_prefix('#') {
            Some(path) => longest_name(path, |id| self.ids.get(id).copied())?,
            None => (base, &*path),
        };
        while !rest.is_empty() {
            (state, rest) = longest_name(rest, |key| self.children.get(&(state, key.to_owned())).copied())?;
        }
        Some(state)
    }
}

/// The state that the longest part of `path` before a dot names, and the path after that dot.
fn longest_name(path: &str, find: impl Fn(&str) -> Option<StateId>) -> Option<(StateId, &str)> {
    let ends: Vec<usize> = path.match_indices('.').map(|(dot, _)| dot).take(MOST_DOTS).chain([path.len()]).collect();
    ends.into_iter().rev().find_map(|end| Some((find(&path[..end])?, path.get(end + 1..).unwrap_or_default())))
}

/// A timer never runs out if a shorter one of its state always leaves that state first.
fn close_late_timers(drafts: &mut [Unresolved], chart: &Chart) {
    let mut earliest: HashMap<StateId, f64> = HashMap::new();
    // A timer does not always leave if one of its guarded alternatives stays.
    let timer = |draft: &Unresolved| (draft.transition.from, draft.delay.map(f64::to_bits));
    for alternatives in drafts.chunk_by(|one, other| timer(one) == timer(other)) {
        let leaves = |draft: &Unresolved| {
            let transition = &draft.transition;
            transition.within.is_none()
                && transition
                    .to
                    .iter()
                    .any(|&target| target == transition.from || !chart.holds(transition.from, target))
        };
        if let Some(delay) = alternatives[0].delay
            && alternatives.iter().all(leaves)
            && alternatives.iter().any(|draft| draft.transition.guard.is_none())
        {
            let known = earliest.entry(alternatives[0].transition.from).or_insert(delay);
            *known = known.min(delay);
        }
    }
    for draft in drafts {
        if draft.delay.zip(earliest.get(&draft.transition.from)).is_some_and(|(delay, &earliest)| delay > earliest) {
            draft.transition.guard = Some(Condition::NEVER);
        }
    }
}
