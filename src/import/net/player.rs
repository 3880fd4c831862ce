//! Moves the tokens of a net. A move fires one transition, and then every hidden one that this enables.

use std::collections::HashSet;

use super::diagram::Thrown;
use super::order::ranks;
use super::tokens::{Marking, Needs, Net, PlaceId, Role, TransitionId, holds};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::IdVec;
use crate::import::builder::ModelBuilder;
use crate::import::engine::Numbered;
use crate::words::{grouped, quoted};

/// The tokens and arcs that may be looked at, for each marking that the limit allows. A marking takes some tens
/// for each of its tokens, so only a net with very many branches at once meets this before it meets the limit itself.
const WORK_PER_MARKING: usize = 1_000;

/// The work that is counted for storing a token or a fired transition. At the default limit, at most ten million are stored.
const WORK_TO_KEEP: usize = 10;

/// How many moves back a marking is compared with those before it. A longer loop that piles up tokens meets the limit instead.
const LONGEST_LOOP: usize = 1_000;

struct Outcome {
    marking: Vec<PlaceId>,
    transitions: Vec<TransitionId>,
    /// Whether it cancels a task or a decision in another branch.
    cuts_short: bool,
}

pub(super) struct Player<'a> {
    pub net: &'a Net,
    pub ranks: IdVec<PlaceId, usize>,
    /// The most markings that may be kept.
    limit: usize,
    control: &'a Control,
    pub work: usize,
}

impl<'a> Player<'a> {
    pub fn new<'b: 'a>(net: &'a Net, builder: &ModelBuilder<'b>) -> Self {
        Self { net, ranks: ranks(net), limit: builder.limits.max_unfolded_states, control: builder.control, work: 0 }
    }

    /// The tokens that can move, in the order that they do. Hidden ones go before all others, and no time passes
    /// while one is urgent.
    pub fn tokens_to_move(&mut self, marking: &Marking) -> Vec<PlaceId> {
        if self.net.ending(marking).is_some() {
            return Vec::new();
        }
        match self.hidden_movers(marking) {
            hidden if !hidden.is_empty() => hidden,
            _ if marking.iter().any(|&place| self.net.places[place].is_urgent) => {
                self.movers(marking, |role| role == Role::Instant)
            }
            _ => self.movers(marking, |role| matches!(role, Role::Wait | Role::Instant)),
        }
    }

    /// The events from outside. They happen while one of the `moving` tokens waits, or when no token can move.
    pub fn events(&mut self, moving: &[PlaceId], marking: &Marking) -> Vec<TransitionId> {
        let places = &self.net.places;
        let mut waiting: Vec<PlaceId> = moving.iter().copied().filter(|&own| places[own].role == Role::Wait).collect();
        if moving.is_empty() && self.net.ending(marking).is_none() {
            waiting.extend(self.net.active(marking));
        } else if !waiting.is_empty() {
            // A token that waits for a signal of the process has no move of its own, and so never has the turn.
            waiting
                .extend(marking.iter().filter(|&&own| places[own].role == Role::Wait && places[own].moves.is_empty()));
        }
        self.events_around(&waiting, marking)
    }

    /// The token that moves next. An end and a deadlock have none.
    pub fn focus(&mut self, marking: &Marking) -> Option<PlaceId> {
        let first = self.tokens_to_move(marking).first().copied();
        first.or_else(|| self.net.active(marking).next().filter(|_| !self.events(&[], marking).is_empty()))
    }

    /// The transitions of the move that begins with `first`, and the marking after it.
    pub fn play(&mut self, first: TransitionId, marking: &Marking) -> Result<(Vec<TransitionId>, Vec<PlaceId>)> {
        let Outcome { mut marking, transitions, .. } = self.outcome(first, marking)?;
        self.net.pool_arrivals(&mut marking, &mut self.work);
        Ok((transitions, marking))
    }

    fn hidden_movers(&mut self, marking: &Marking) -> Vec<PlaceId> {
        let movers = self.movers(marking, is_hidden);
        let first_of = |role| movers.iter().copied().filter(|&place| self.net.places[place].role == role).min();
        // A handler's last token leaves before the compensation goes on, or it could be taken for the process's last.
        first_of(Role::Relay).map(|relay| vec![first_of(Role::End).unwrap_or(relay)]).unwrap_or(movers)
    }

    /// The tokens of the wanted roles that can move, in the order that they do.
    fn movers(&mut self, marking: &Marking, is_wanted: fn(Role) -> bool) -> Vec<PlaceId> {
        let net = self.net;
        self.work += marking.len();
        let mut places: Vec<PlaceId> =
            marking.iter().copied().filter(|&place| is_wanted(net.places[place].role)).collect();
        places.dedup();
        places.retain(|&place| !self.moves(place, marking).is_empty());
        let cancels = |place: PlaceId| net.places[place].moves.iter().all(|&id| net.transitions[id].cancels.is_some());
        places.sort_by_cached_key(|&place| (cancels(place), self.ranks[place]));
        places
    }

    pub fn moves(&mut self, place: PlaceId, marking: &Marking) -> Vec<TransitionId> {
        let mut moves = Vec::new();
        for &id in &self.net.places[place].moves {
            let transition = &self.net.transitions[id];
            // An inclusive join is one move, of the first token that waits at it.
            let is_own = transition.needs != Needs::Arrivals
                || transition.inputs.iter().find(|&&input| holds(marking, input)) == Some(&place);
            if is_own && self.net.is_enabled(id, marking, &mut self.work) {
                moves.push(id);
                if self.net.places[place].role == Role::Relay {
                    break;
                }
            }
        }
        moves
    }

    /// The enabled events of the scopes around `places`. A fault goes no further than the innermost event that catches it.
    fn events_around(&mut self, places: &[PlaceId], marking: &Marking) -> Vec<TransitionId> {
        let (net, mut events) = (self.net, Numbered::default());
        for &place in places {
            let mut caught: Vec<&Thrown> = net.places[place].catches.iter().collect();
            // An event subprocess runs to its end before another of its scope begins, or their orders would multiply.
            let mut is_in_handler = false;
            for scope in net.around(net.places[place].scope).map(|id| &net.scopes[id]) {
                let faults = |is_boundary| {
                    scope.listeners.iter().filter(move |own| own.is_boundary == is_boundary).flat_map(|own| &own.fault)
                };
                let further_in = caught.len();
                caught.extend(faults(false));
                // A compensation handler runs after its subprocess has ended.
                let is_running = scope.running.is_none_or(|running| holds(marking, running));
                for listener in scope.listeners.iter().filter(|own| is_running && (own.is_boundary || !is_in_handler)) {
                    let inner = if listener.is_boundary { &caught[..] } else { &caught[..further_in] };
                    self.work += inner.len();
                    if !listener.fault.iter().any(|fault| inner.iter().any(|inner| inner.covers(fault))) {
                        events.extend(listener.transition.filter(|&id| net.is_enabled(id, marking, &mut self.work)));
                    }
                }
                caught.extend(faults(true));
                is_in_handler = scope.handles_event;
            }
        }
        Vec::from_iter(events)
    }

    /// Whether the token at `place` has a way to its next wait that leaves the other branches running, and touches no
    /// variable or signal that one of them may still use.
    pub fn can_spare_others(&mut self, place: PlaceId, marking: &Marking) -> Result<bool> {
        let net = self.net;
        let others = net.branches(marking).filter(|&other| other != place);
        let contested = match net.places[place].shares {
            0 => 0,
            _ => others.fold(0, |shared, other| shared | net.places[other].shares),
        };
        let mut stack = vec![(place, marking.to_vec())];
        let mut seen = HashSet::from([place]);
        while let Some((place, before)) = stack.pop() {
            for transition in self.moves(place, &before) {
                let outcome = self.outcome(transition, &before)?;
                if outcome.cuts_short
                    || outcome.transitions.iter().any(|&id| net.transitions[id].shares & contested != 0)
                {
                    continue;
                }
                let is_new_decision = |next: &&PlaceId| {
                    self.net.places[**next].role == Role::Instant && (**next == place || !holds(&before, **next))
                };
                match outcome.marking.iter().find(is_new_decision) {
                    None => return Ok(true),
                    Some(&next) if seen.insert(next) => stack.push((next, outcome.marking)),
                    Some(_) => {}
                }
            }
        }
        Ok(false)
    }

    /// Fires `first`, and then the hidden transitions for as long as they leave no choice.
    fn outcome(&mut self, first: TransitionId, marking: &Marking) -> Result<Outcome> {
        let mut outcome = Outcome { marking: marking.to_vec(), transitions: Vec::new(), cuts_short: false };
        let mut next = first;
        // Gateways can form a loop of their own, which must come to a node some time.
        while outcome.transitions.len() <= 2 * self.net.transitions.len() {
            outcome.cuts_short |= self.net.fire(next, &mut outcome.marking);
            outcome.transitions.push(next);
            self.work += outcome.marking.len() + WORK_TO_KEEP;
            self.check(0)?;
            if let Some(end) = self.net.ending(&outcome.marking) {
                outcome.marking = vec![end];
                break;
            }
            let movers = self.hidden_movers(&outcome.marking);
            let Some(&place) = movers.first() else { break };
            let [only] = self.moves(place, &outcome.marking)[..] else { break };
            // Those that cancel come last. Which of two wins is a choice.
            if movers.len() > 1 && self.net.transitions[only].cancels.is_some() {
                break;
            }
            next = only;
        }
        Ok(outcome)
    }

    /// Refuses a marking that is an earlier one with more tokens on the same places: the moves between can repeat.
    /// `trail` goes back through the markings that led to it, each with the transitions that left it.
    pub fn check_bounded<'t>(
        &mut self,
        marking: &Marking,
        trail: impl Iterator<Item = (&'t Vec<PlaceId>, &'t Vec<TransitionId>)>,
    ) -> Result<()> {
        self.work += WORK_TO_KEEP * marking.len();
        if marking.windows(2).all(|pair| pair[0] != pair[1]) {
            return Ok(());
        }
        let mut round = Vec::new();
        for (earlier, transitions) in trail.take(LONGEST_LOOP) {
            round.push(transitions);
            self.work += 1;
            if let Some(pile) = growing_place(earlier, marking) {
                let fired = round.into_iter().flatten().copied();
                return Err(Error::too_large(format!(
                    "The process is unbounded: each round of the loop through {} leaves one more token at {}. Join the \
                     parallel branches before the loop goes back or, if they are alternatives, draw a choice.",
                    self.widest_split(fired),
                    quoted(&self.net.places[pile].label),
                )));
            }
        }
        Ok(())
    }

    /// Refuses the process if it has too many `markings`, or has taken too much work.
    pub fn check(&self, markings: usize) -> Result<()> {
        if markings <= self.limit && self.work <= self.limit.saturating_mul(WORK_PER_MARKING) {
            return self.control.check();
        }
        Err(Error::too_large(format!(
            "The process, with the branches of {}, unfolds past the limit of {} states. Split it into parts, or raise \
             --max-unfolded-states.",
            self.widest_split(self.net.transitions.ids()),
            grouped(self.limit as u64),
        )))
    }

    /// The name of the element at which one of `transitions` makes the most tokens.
    fn widest_split(&self, transitions: impl Iterator<Item = TransitionId>) -> String {
        let transitions = transitions.map(|id| &self.net.transitions[id]);
        let widest = transitions.max_by_key(|transition| self.net.active(&transition.outputs).count());
        quoted(widest.map_or("", |transition| &self.net.places[transition.inputs[0]].label))
    }
}

fn is_hidden(role: Role) -> bool {
    matches!(role, Role::Hidden | Role::JoinInput | Role::End | Role::Relay)
}

/// A place that has more tokens `later`, if both markings have the same places and none has fewer.
fn growing_place(earlier: &Marking, later: &Marking) -> Option<PlaceId> {
    let mut piles = earlier.chunk_by(PartialEq::eq);
    let mut grown = None;
    for pile in later.chunk_by(PartialEq::eq) {
        let before = piles.next().filter(|before| before[0] == pile[0] && before.len() <= pile.len())?;
        if before.len() < pile.len() {
            grown = Some(pile[0]);
        }
    }
    grown.filter(|_| piles.next().is_none())
}
