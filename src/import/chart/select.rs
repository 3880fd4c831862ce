//! Finds the sets of transitions that can fire together in a configuration.
//!
//! Each active simple state offers the transitions that it, or a state around it, has for an event. In an executable chart
//! a later offer assumes that the guards of the earlier ones are false: with `go [n > 0]` before a bare `go`, the second
//! assumes `!(n > 0)`. A selection takes one offer of each state, and drops the transitions that others pre-empt.

use super::condition::{Assumption, Remainder, are_opposite};
use super::effects::Queued;
use super::events::EventId;
use super::machine::{Configuration, Machine};
use super::{Condition, Kind, StateId};
use crate::error::Result;
use crate::graph::Id;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Selection {
    pub event: Option<EventId>,
    pub transitions: Vec<usize>,
    pub assumptions: Vec<Assumption>,
}

impl Selection {
    /// Both at once, unless they assume different values of one guard.
    fn and(&self, other: &Self) -> Option<Self> {
        let mut both = Self { event: self.event.or(other.event), ..self.clone() };
        for assumption in &other.assumptions {
            match self.assumptions.iter().find(|(guard, _)| *guard == assumption.0) {
                Some((_, value)) if *value != assumption.1 => return None,
                Some(_) => {}
                None => both.assumptions.push(assumption.clone()),
            }
        }
        both.transitions.extend(other.transitions.iter().filter(|transition| !self.transitions.contains(transition)));
        Some(both)
    }

    fn size(&self) -> usize {
        1 + self.transitions.len() + self.assumptions.iter().map(|(guard, _)| 1 + guard.len() / 16).sum::<usize>()
    }
}

impl Machine<'_> {
    /// What can happen in a stable configuration.
    pub(super) fn select_inputs(&self, at: &Configuration) -> Result<Vec<Selection>> {
        let mut selections = Vec::new();
        if self.has_halted(at) {
            return Ok(selections);
        }
        let mut active: Vec<StateId> = at.leaves.iter().flat_map(|&leaf| self.tree.outwards(leaf)).collect();
        active.sort_unstable();
        active.dedup();
        let mut events: Vec<EventId> = active.iter().flat_map(|&state| self.events.inputs(state)).copied().collect();
        self.charge(active.len() + events.len())?;
        events.sort_unstable();
        events.dedup();
        for event in events {
            selections.extend(self.select(at, Some(event))?.into_iter().filter(|found| !found.transitions.is_empty()));
        }
        // An unlabelled arrow of a drawing is a step of its own. From a composite state that has an end, it waits for that.
        for state in active.into_iter().filter(|_| !self.is_executable()) {
            let is_ready = !self.has_end[state.index()] || self.is_done(state, &at.leaves);
            if is_ready && self.chart[state].kind != Kind::Join {
                for &transition in &self.eventless[state.index()] {
                    selections.extend(self.all_of(&[transition], at)?);
                }
            }
        }
        Ok(selections)
    }

    /// What can happen in a configuration that is not stable. A selection of nothing brings it to rest.
    pub(super) fn select_automatic(&self, at: &Configuration) -> Result<Vec<Selection>> {
        if !self.is_executable() {
            return self.select_at_pseudo_state(at);
        }
        if let Some(condition) = at.open_condition() {
            let outcome =
                |holds| Selection { assumptions: vec![(condition.to_owned(), holds)], ..Selection::default() };
            return Ok(vec![outcome(true), outcome(false)]);
        }
        let mut selections = Vec::new();
        for eventless in if self.has_halted(at) { vec![Selection::default()] } else { self.select(at, None)? } {
            match at.queue.first() {
                Some(&Queued { event, .. }) if eventless.transitions.is_empty() => {
                    selections.extend(self.select(at, Some(event))?.iter().filter_map(|found| eventless.and(found)));
                }
                _ => selections.push(eventless),
            }
        }
        Ok(selections)
    }

    fn select_at_pseudo_state(&self, at: &Configuration) -> Result<Vec<Selection>> {
        for &leaf in &at.leaves {
            let arrows = &self.outgoing[leaf.index()];
            let mut selections = Vec::new();
            match self.chart[leaf].kind {
                _ if arrows.is_empty() => {}
                Kind::Fork => selections.extend(self.all_of(arrows, at)?),
                Kind::Choice => {
                    for &arrow in arrows {
                        selections.extend(self.all_of(&[arrow], at)?);
                    }
                }
                Kind::Join => {
                    let branches = &self.lowered.joins[&self.chart.transitions[arrows[0]].to[0]];
                    self.charge(branches.len())?;
                    if branches.iter().all(|&branch| self.is_active(self.chart.transitions[branch].from, &at.leaves)) {
                        selections.extend(self.all_of(branches, at)?);
                    }
                }
                _ => {}
            }
            if !selections.is_empty() {
                return Ok(selections);
            }
        }
        Ok(vec![Selection::default()])
    }

    fn guard(&self, transition: usize, at: &Configuration) -> Result<Remainder> {
        let Some(guard) = &self.chart.transitions[transition].guard else { return Ok(Remainder::Known(true)) };
        self.remainder(guard, &|state| self.is_active(state, &at.leaves))
    }

    pub(super) fn remainder(&self, condition: &Condition, is_active: &impl Fn(StateId) -> bool) -> Result<Remainder> {
        let mut terms = 0;
        condition.for_each_term(&mut |_| terms += 1);
        self.charge(terms)?;
        Ok(condition.given(is_active))
    }

    /// These transitions together, unless a guard is known to be false.
    fn all_of(&self, transitions: &[usize], at: &Configuration) -> Result<Option<Selection>> {
        let mut selection = Selection { transitions: transitions.to_vec(), ..Selection::default() };
        for &transition in transitions {
            match self.guard(transition, at)? {
                Remainder::Known(false) => return Ok(None),
                Remainder::Known(true) => {}
                Remainder::Open(guard) => selection.assumptions.push((guard, true)),
            }
        }
        self.charge(selection.size())?;
        Ok(Some(selection))
    }

    /// Every outcome of an event, or of a look for transitions without one. In one of them nothing may fire.
    fn select(&self, at: &Configuration, event: Option<EventId>) -> Result<Vec<Selection>> {
        let mut selections = vec![Selection { event, ..Selection::default() }];
        let mut previous = Vec::new();
        for &leaf in &at.leaves {
            let offers = self.offers(leaf, at, event)?;
            if offers.is_empty() || offers == previous {
                continue;
            }
            let mut combined = Vec::new();
            for selection in &selections {
                for offer in &offers {
                    self.charge(selection.size() * offer.size())?;
                    combined.extend(selection.and(offer));
                }
                if combined.len() > self.limit().max(offers.len()) {
                    return Err(self.too_large());
                }
            }
            (selections, previous) = (combined, offers);
        }
        for selection in selections.iter_mut().filter(|selection| selection.transitions.len() > 1) {
            selection.transitions = self.without_conflicts(&selection.transitions, at)?;
        }
        selections.dedup();
        Ok(selections)
    }

    /// What one simple state may do. It is empty if the state surely does nothing.
    fn offers(&self, leaf: StateId, at: &Configuration, event: Option<EventId>) -> Result<Vec<Selection>> {
        // `declined` assumes that every guard so far is false.
        let (mut offers, mut declined) = (Vec::new(), Selection::default());
        for state in self.tree.outwards(leaf) {
            let candidates = match event {
                Some(event) => self.events.transitions(state, event),
                None => self.eventless[state.index()].clone(),
            };
            self.charge(1 + candidates.len())?;
            let mut is_taken = false;
            for transition in candidates {
                let Some(offer) = self.all_of(&[transition], at)? else { continue };
                let guard = offer.assumptions.first().map(|(guard, _)| guard.clone());
                self.charge(declined.size())?;
                offers.extend(if self.is_executable() { declined.and(&offer) } else { Some(offer) });
                let is_last_case =
                    |guard: &str| declined.assumptions.iter().any(|(known, _)| are_opposite(known, guard));
                match guard {
                    Some(guard) if self.is_executable() && is_last_case(&guard) => return Ok(offers),
                    Some(guard) if declined.assumptions.iter().any(|(known, _)| *known == guard) => {}
                    Some(guard) => declined.assumptions.push((guard, false)),
                    None if self.is_executable() => return Ok(offers),
                    None => is_taken = true,
                }
            }
            if is_taken {
                return Ok(offers);
            }
        }
        if !offers.is_empty() {
            offers.push(declined);
        }
        Ok(offers)
    }

    /// Of two transitions that leave the same state, the inner one wins, or else the first.
    fn without_conflicts(&self, transitions: &[usize], at: &Configuration) -> Result<Vec<usize>> {
        let source = |transition: usize| self.chart.transitions[transition].from;
        let mut kept: Vec<(usize, &[StateId])> = Vec::new();
        for &transition in transitions {
            self.charge(1 + kept.len())?;
            let left = self.leaves_left(transition, at)?;
            // Each is all the active states in some state, so they overlap only if one holds the other's first.
            let conflicts = |other: &[StateId]| {
                left.first().is_some_and(|first| other.contains(first))
                    || other.first().is_some_and(|first| left.contains(first))
            };
            let is_outer = |other: usize| {
                source(other) != source(transition) && self.tree.holds(source(other), source(transition))
            };
            if kept.iter().all(|&(other, leaves)| !conflicts(leaves) || is_outer(other)) {
                kept.retain(|&(_, leaves)| !conflicts(leaves));
                kept.push((transition, left));
            }
        }
        Ok(kept.into_iter().map(|(transition, _)| transition).collect())
    }
}
