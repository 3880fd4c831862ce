//! The token net, and the rules by which its tokens move.

use std::collections::HashSet;
use std::rc::Rc;

use super::diagram::{ElementId, FlowId, Shared, Thrown};
use crate::api::Pseudo;
use crate::graph::{Id, IdVec, typed_id};
use crate::import::engine::Backwards;
use crate::model::SparseDetails;

typed_id!(PlaceId);
typed_id!(TransitionId);
typed_id!(
    /// The process itself, or the inside of a subprocess.
    ScopeId
);

pub(super) const PROCESS: ScopeId = ScopeId::at(0);

/// The place of each token, in order. A place with two tokens is there twice.
pub(super) type Marking = [PlaceId];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A task or an event. Time passes here, so events from outside can happen.
    Wait,
    /// A decision or a thrown event. It takes no time, but it is a step of a test.
    Instant,
    /// Passed within the step that leads to it, unless it has several ways on.
    Hidden,
    /// The end of one flow into a join. It is hidden too.
    JoinInput,
    /// An end event. It is hidden too, but the last token of the process stays here.
    End,
    /// A signal on its way to one event, or a compensation that is under way. It is hidden too, goes before the others,
    /// and takes the first of its moves that is enabled.
    Relay,
    /// Its token is no work under way: it says that an event may still happen.
    Armed,
}

pub(super) struct Place {
    /// Its part of a node's id.
    pub key: String,
    pub label: String,
    /// What people read in its place.
    pub shown_as: Option<String>,
    /// The byte where the file has its element.
    pub at: usize,
    pub role: Role,
    pub pseudo: Option<Pseudo>,
    pub scope: ScopeId,
    /// For the place that holds a token while a subprocess runs: the inside of that.
    pub inside: Option<ScopeId>,
    /// The ways on for a token here. They exclude each other, and no other token competes for them.
    pub moves: Vec<TransitionId>,
    /// The transitions that put a token here.
    pub entries: Vec<TransitionId>,
    /// For a task: the faults that its boundary events catch.
    pub catches: Vec<Thrown>,
    /// Whether no task or outside event may come before its token has moved.
    pub is_urgent: bool,
    /// What a token from here may read or change before it comes to a join.
    pub shares: Shared,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) enum Needs {
    /// A token at each input.
    #[default]
    Inputs,
    /// That, and no work under way in this scope.
    Finished(ScopeId),
    /// That, and no token at these places.
    Vacant(Rc<[PlaceId]>),
    /// An inclusive join: a token at each input that one may still come to. No flow leads to its last input, which is
    /// for [`Net::pool_arrivals`].
    Arrivals,
}

#[derive(Clone, Default)]
pub(super) struct Transition {
    /// Its part of an edge's id.
    pub key: String,
    /// What the tester does.
    pub label: Option<String>,
    /// What the tester sees on the way, which no node shows.
    pub expect: Option<String>,
    pub actor: Option<Rc<str>>,
    pub guard: Option<String>,
    pub action: String,
    pub details: SparseDetails,
    /// What it reads or changes that another branch may too.
    pub shares: Shared,
    pub inputs: Vec<PlaceId>,
    pub needs: Needs,
    /// Places that lose their tokens, if they have any.
    pub disarms: Vec<PlaceId>,
    /// A scope that loses all its tokens.
    pub cancels: Option<ScopeId>,
    pub outputs: Vec<PlaceId>,
    pub flows: Vec<FlowId>,
}

#[derive(Default)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    /// Whether it is an event subprocess.
    pub handles_event: bool,
    /// The place that holds a token while its subprocess runs.
    pub running: Option<PlaceId>,
    pub listeners: Vec<Listener>,
}

/// A boundary event of a scope, or the start of an event subprocess in it.
pub(super) struct Listener {
    /// What sets it off from outside while a token waits in the scope, unless only a drawn event does.
    pub transition: Option<TransitionId>,
    pub fault: Option<Thrown>,
    pub is_boundary: bool,
}

#[derive(Default)]
pub(super) struct Net {
    pub places: IdVec<PlaceId, Place>,
    pub transitions: IdVec<TransitionId, Transition>,
    pub scopes: IdVec<ScopeId, Scope>,
    /// A test begins with one token, at any of these.
    pub starts: Vec<PlaceId>,
    /// Each event that waits for a signal of the process itself, with the relay that brings it.
    pub relays: Vec<(ElementId, PlaceId)>,
}

impl Net {
    pub fn starts(&self) -> Vec<Vec<PlaceId>> {
        self.starts.iter().map(|&start| vec![start]).collect()
    }

    /// The net as a graph of its places and then its transitions, without the arcs out of the places that fail `may_leave`.
    pub fn backwards(&self, may_leave: impl Fn(&Place) -> bool) -> Backwards {
        let mut arcs = Vec::new();
        for (transition, own) in self.transitions.iter().zip(self.places.len()..) {
            let inputs = transition.inputs.iter().filter(|&&input| may_leave(&self.places[input]));
            arcs.extend(inputs.map(|input| (input.index(), own)));
            arcs.extend(transition.outputs.iter().map(|output| (own, output.index())));
        }
        Backwards::new(self.places.len() + self.transitions.len(), arcs)
    }

    /// `scope` and the scopes around it, innermost first.
    pub fn around(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    fn is_within(&self, place: PlaceId, scope: ScopeId) -> bool {
        self.around(self.places[place].scope).any(|outer| outer == scope)
    }

    /// The tokens that stand for work under way.
    pub fn active(&self, marking: &Marking) -> impl Iterator<Item = PlaceId> {
        marking.iter().copied().filter(|&place| self.places[place].role != Role::Armed)
    }

    pub fn is_busy(&self, scope: ScopeId, marking: &Marking) -> bool {
        self.active(marking).any(|place| self.is_within(place, scope))
    }

    /// One token for each branch under way: a subprocess is left out for the tokens inside it.
    pub fn branches(&self, marking: &Marking) -> impl Iterator<Item = PlaceId> {
        let is_left_out = move |place: &Place| {
            place.role == Role::Relay || place.inside.is_some_and(|scope| self.is_busy(scope, marking))
        };
        self.active(marking).filter(move |&place| !is_left_out(&self.places[place]))
    }

    /// The events that wait for a signal of the process itself, and get none by the `fired` transitions.
    pub fn unreached<'t>(&self, fired: impl Iterator<Item = &'t TransitionId>) -> Vec<ElementId> {
        let deliveries =
            fired.map(|&id| &self.transitions[id]).filter(|own| own.shares != 0 && !own.outputs.is_empty());
        let served: HashSet<PlaceId> = deliveries.map(|own| own.inputs[0]).collect();
        self.relays.iter().filter(|(_, relay)| !served.contains(relay)).map(|&(event, _)| event).collect()
    }

    /// The place to blame for a deadlock.
    pub fn stuck_at(&self, marking: &Marking) -> &Place {
        let with_role = |role| marking.iter().map(|&place| &self.places[place]).find(|place| place.role == role);
        with_role(Role::Wait).or(with_role(Role::JoinInput)).unwrap_or(&self.places[marking[0]])
    }

    /// The end event that the process has come to, if nothing else goes on.
    pub fn ending(&self, marking: &Marking) -> Option<PlaceId> {
        let mut active = self.active(marking);
        let last = active.next().filter(|_| active.next().is_none())?;
        (self.places[last].role == Role::End).then_some(last)
    }

    /// Adds to `work` what the check took.
    pub fn is_enabled(&self, id: TransitionId, marking: &Marking, work: &mut usize) -> bool {
        let transition = &self.transitions[id];
        *work += transition.inputs.len();
        let has_inputs = || transition.inputs.iter().all(|input| holds(marking, *input));
        match &transition.needs {
            Needs::Inputs => has_inputs(),
            Needs::Vacant(places) => {
                *work += places.len();
                has_inputs() && !places.iter().any(|&place| holds(marking, place))
            }
            Needs::Finished(scope) => {
                *work += marking.len();
                has_inputs() && !self.is_busy(*scope, marking)
            }
            Needs::Arrivals => self.have_all_arrived(id, marking, work),
        }
    }

    /// BPMN's rule for an inclusive join: it waits for each token that can reach an empty input, and no filled one.
    fn have_all_arrived(&self, join: TransitionId, marking: &Marking, work: &mut usize) -> bool {
        let inputs = &self.transitions[join].inputs;
        let (filled, empty): (Vec<_>, Vec<_>) = inputs.iter().partition(|&&input| holds(marking, input));
        let (served, awaited) = (self.upstream(filled, join, work), self.upstream(empty, join, work));
        !marking.iter().any(|place| awaited.contains(place) && !served.contains(place))
    }

    /// Forgets which flows the tokens at an inclusive join came by, wherever no other token can follow on that flow.
    ///
    /// The join fires at the same time either way, and every set of optional branches would be a marking of its own.
    pub fn pool_arrivals(&self, marking: &mut Vec<PlaceId>, work: &mut usize) {
        for position in 0..marking.len() {
            let input = marking[position];
            let &[join] = &self.places[input].moves[..] else { continue };
            let Transition { needs: Needs::Arrivals, inputs, .. } = &self.transitions[join] else { continue };
            let pool = inputs[inputs.len() - 1];
            if input == pool {
                continue;
            }
            let upstream = self.upstream(vec![input], join, work);
            *work += marking.len();
            if marking.iter().filter(|place| upstream.contains(place)).count() == 1 {
                marking[position] = pool;
            }
        }
        marking.sort();
        let is_pool = |place: &Place| place.role == Role::JoinInput && place.entries.is_empty();
        marking.dedup_by(|one, other| one == other && is_pool(&self.places[*one]));
    }

    /// The places of the same scope from which a token can come to one of `places` without passing `join`.
    fn upstream(&self, mut places: Vec<PlaceId>, join: TransitionId, work: &mut usize) -> HashSet<PlaceId> {
        let mut found: HashSet<PlaceId> = places.iter().copied().collect();
        while let Some(place) = places.pop() {
            let place = &self.places[place];
            for &entry in place.entries.iter().filter(|&&entry| entry != join) {
                for &input in &self.transitions[entry].inputs {
                    *work += 1;
                    let earlier = &self.places[input];
                    if earlier.scope == place.scope && earlier.role != Role::Armed && found.insert(input) {
                        places.push(input);
                    }
                }
            }
        }
        found
    }

    /// Fires an enabled transition. Returns whether that cut short a task or a decision in another branch.
    pub fn fire(&self, id: TransitionId, marking: &mut Vec<PlaceId>) -> bool {
        let transition = &self.transitions[id];
        for place in transition.inputs.iter().chain(&transition.disarms) {
            if let Ok(position) = marking.binary_search(place) {
                marking.remove(position);
            }
        }
        let mut cuts_short = false;
        if let Some(scope) = transition.cancels {
            for place in marking.extract_if(.., |place| self.is_within(*place, scope)) {
                cuts_short |= matches!(self.places[place].role, Role::Wait | Role::Instant);
            }
        }
        marking.extend(&transition.outputs);
        marking.sort();
        // An event is armed or not, however many tokens wait at its host.
        marking.dedup_by(|one, other| one == other && self.places[*one].role == Role::Armed);
        cuts_short
    }
}

pub(super) fn holds(marking: &Marking, place: PlaceId) -> bool {
    marking.binary_search(&place).is_ok()
}
