//! Events that reach beyond their own flow: boundary events, event subprocesses, faults and termination.

use std::collections::{HashMap, HashSet};

use super::{Compiler, place_of};
use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::IdVec;
use crate::import::builder::Note;
use crate::import::net::diagram::{Catch, Effect, ElementId, Kind, Thrown, Trigger};
use crate::import::net::names::brief;
use crate::import::net::tokens::{self, Needs, PROCESS, PlaceId, Role, ScopeId, Transition, TransitionId};

const UNCAUGHT: Note = Note {
    code: WarningCode::UncaughtError,
    message: "No event catches the error that a subprocess throws at {}, so it was taken to end the whole process.",
};

/// Where an event that catches faults is drawn: in a scope, or on the edge of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Site {
    Inside(ScopeId),
    Boundary(ScopeId),
}

/// An event that can happen while `host`, or else the process, is at work.
struct Listener<'a> {
    event: ElementId,
    host: Option<ElementId>,
    catch: &'a Catch,
    /// Nothing for an event on a task.
    site: Option<Site>,
}

impl<'a> Compiler<'a, '_> {
    /// Finds the catcher of each fault. Every other boundary event and event subprocess is set off from outside.
    pub(super) fn add_events(&mut self) -> Result<()> {
        // Each compensable activity and each relay may be compared with each element.
        let compared = (self.undoers.len() + self.relayed.len()).saturating_mul(self.diagram.elements.len());
        self.builder.spend(compared.saturating_mul(size_of::<PlaceId>()))?;
        let mut listeners = self.listeners();
        self.match_faults(&listeners);
        let thrown_to: HashSet<ElementId> = self.catchers.values().copied().collect();
        for listener in listeners.iter().filter(|listener| listener.site.is_none()) {
            let task = listener.host.map(place_of).into_iter();
            task.for_each(|task| self.net.places[task].catches.extend(listener.catch.thrown.clone()));
        }
        let is_set_off_inside =
            |own: &mut Listener| thrown_to.contains(&own.event) || self.relayed.contains(&own.event);
        for listener in Vec::from_iter(listeners.extract_if(.., is_set_off_inside)) {
            self.listen(&listener, None);
        }

        // An event that does not interrupt happens once, and one that does ends its host. For a boundary event that
        // takes the host's token, but an event subprocess leaves its host running, so it must be armed too.
        let mut arms = Vec::new();
        for listener in &listeners {
            let position = self.arms.get(&listener.host).map_or(0, Vec::len);
            let is_armed = !listener.catch.interrupts || matches!(listener.site, Some(Site::Inside(_)));
            arms.push(is_armed.then_some(position));
            if is_armed {
                // A boundary event's place is beside its host, where no event subprocess of the host cancels it.
                let scope = match listener.site {
                    Some(Site::Inside(scope)) => scope,
                    _ => self.scope_of(listener.event),
                };
                let key = format!("{}?", self.diagram.elements[listener.event].id);
                let arm = self.add_place_for(listener.event, key, Role::Armed, scope)?;
                self.arms.entry(listener.host).or_default().push(arm);
            }
        }
        let mut has_wait = IdVec::filled(false, self.net.scopes.len());
        for place in self.net.places.iter().filter(|place| place.role == Role::Wait) {
            for scope in self.net.around(place.scope) {
                has_wait[scope] = true;
                if self.net.scopes[scope].handles_event {
                    break;
                }
            }
        }
        for (listener, arm) in listeners.iter().zip(arms) {
            self.add_event(listener, arm, &has_wait)?;
        }
        Ok(())
    }

    /// The activity that an event is on, or whose event subprocess it starts. The process itself is none.
    pub(super) fn host(&self, event: ElementId) -> Option<ElementId> {
        match self.diagram.elements[event].kind {
            Kind::Boundary { host, .. } => Some(host),
            _ => self.diagram.elements[self.diagram.elements[event].parent?].parent,
        }
    }

    fn listeners(&self) -> Vec<Listener<'a>> {
        let mut listeners = Vec::new();
        for event in self.diagram.elements.ids().filter(|&event| !self.catches_compensation(event)) {
            let element = &self.diagram.elements[event];
            let (catch, site) = match (&element.kind, element.parent) {
                (Kind::Boundary { host, catch }, _) => (catch, self.insides.get(host).copied().map(Site::Boundary)),
                (Kind::EventStart(catch), Some(handler)) => (catch, Some(Site::Inside(self.scope_of(handler)))),
                _ => continue,
            };
            listeners.push(Listener { event, host: self.host(event), catch, site });
        }
        listeners.sort_by_key(|listener| (listener.catch.interrupts, &self.diagram.elements[listener.event].id));
        listeners
    }

    /// A fault goes to the innermost event with its code, or with none.
    fn match_faults(&mut self, listeners: &[Listener]) {
        let mut by_code: HashMap<(Site, Thrown), ElementId> = HashMap::new();
        let mut by_kind: HashMap<(Site, Trigger), ElementId> = HashMap::new();
        for listener in listeners {
            if let (Some(site), Some(fault)) = (listener.site, &listener.catch.thrown) {
                by_code.entry((site, fault.clone())).or_insert(listener.event);
                by_kind.entry((site, fault.trigger)).or_insert(listener.event);
            }
        }
        let catcher_at = |site: Site, fault: &Thrown| {
            let exact = by_code.get(&(site, fault.clone()));
            let catch_all = by_code.get(&(site, Thrown { trigger: fault.trigger, code: None }));
            // A drawing that is not meant to be run often gives the code at one end only.
            exact.or(catch_all).or(by_kind.get(&(site, fault.trigger)).filter(|_| fault.code.is_none())).copied()
        };
        for id in self.diagram.elements.ids() {
            let Some(fault) = self.diagram.thrown(id).filter(|thrown| thrown.trigger.is_fault()) else { continue };
            // What an event subprocess throws is not caught by itself, nor by those beside it.
            let mut is_in_handler = false;
            for scope in self.net.around(self.scope_of(id)) {
                let inside = catcher_at(Site::Inside(scope), fault).filter(|_| !is_in_handler);
                if let Some(catcher) = inside.or(catcher_at(Site::Boundary(scope), fault)) {
                    self.catchers.insert(id, catcher);
                    break;
                }
                is_in_handler = self.net.scopes[scope].handles_event;
            }
        }
    }

    /// `arm` is the event's position among the armed places of its host.
    fn add_event(&mut self, listener: &Listener, arm: Option<usize>, has_wait: &IdVec<ScopeId, bool>) -> Result<()> {
        let mut transition = self.doing(listener.event, place_of(listener.event));
        transition.label = Some(self.names.elements[listener.event].to_owned());
        transition.details.during = listener.host.map(|host| brief(&self.names.elements[host]));
        transition.inputs.clear();
        self.catch(listener.event, &mut transition);
        // Events come in a fixed order: each rules out those before it, or their sets would multiply the markings. The
        // boundary events stay armed while an event subprocess of their host runs.
        if let Some(arm) = arm {
            let arms = self.arms_of(listener.host);
            let stays = |own: PlaceId| matches!(listener.site, Some(Site::Inside(scope)) if self.net.places[own].scope != scope);
            transition.inputs.push(arms[arm]);
            transition.disarms.extend(arms[..arm].iter().filter(|&&own| !stays(own)));
        }
        let Some(Site::Inside(scope) | Site::Boundary(scope)) = listener.site else {
            return self.add_move(transition).map(drop);
        };
        if let Some(running) = self.net.scopes[scope].running.filter(|_| !has_wait[scope]) {
            // Nothing but an event subprocess takes time inside, so the event competes with the end of the subprocess.
            let event = self.add_transition(Transition { needs: Needs::Finished(scope), ..transition.clone() })?;
            self.net.places[running].moves.push(event);
        }
        let event = self.add_transition(transition)?;
        self.listen(listener, Some(event));
        Ok(())
    }

    fn listen(&mut self, listener: &Listener, transition: Option<TransitionId>) {
        if let Some(site @ (Site::Inside(scope) | Site::Boundary(scope))) = listener.site {
            let (fault, is_boundary) = (listener.catch.thrown.clone(), site == Site::Boundary(scope));
            self.net.scopes[scope].listeners.push(tokens::Listener { transition, fault, is_boundary });
        }
    }

    /// Makes `transition` set off `event`. Returns whether that interrupts.
    pub(super) fn catch(&self, event: ElementId, transition: &mut Transition) -> bool {
        let element = &self.diagram.elements[event];
        transition.outputs.push(place_of(event));
        match (&element.kind, element.parent) {
            (Kind::Boundary { host, catch }, _) => {
                let running = self.running(*host);
                let at_work = running.map_or(place_of(*host), |(_, place)| place);
                transition.inputs.push(at_work);
                if catch.interrupts {
                    transition.cancels = running.map(|(inside, _)| inside);
                    transition.disarms.extend([self.arms_of(Some(*host)), self.done_inside(*host)].concat());
                } else {
                    transition.outputs.push(at_work);
                }
                catch.interrupts
            }
            (Kind::EventStart(catch), Some(handler)) => {
                transition.outputs.extend(self.arms_of(Some(handler)));
                transition.outputs.extend(self.running(handler).map(|(_, place)| place));
                transition.cancels = catch.interrupts.then_some(self.scope_of(handler));
                catch.interrupts
            }
            _ => false,
        }
    }

    /// Makes `transition` set off the event that catches what `id` throws, if any. Returns whether that interrupts.
    pub(super) fn raise(&self, id: ElementId, transition: &mut Transition) -> bool {
        self.catchers.get(&id).is_some_and(|&catcher| self.catch(catcher, transition))
    }

    /// Where `id` throws a signal or compensation to the process itself, `transition` begins that. Gives the transition by
    /// which the token then goes on, or else `transition` itself.
    pub(super) fn after_throw(&mut self, id: ElementId, mut transition: Transition) -> Result<Transition> {
        let Some(thrown) = self.diagram.thrown(id) else { return Ok(transition) };
        let after = match thrown.trigger {
            Trigger::Signal => self.broadcast(id, thrown, &mut transition)?,
            _ => self.compensate(id, &mut transition)?,
        };
        let Some(after) = after else { return Ok(transition) };
        // A transaction stops all its work before it is undone.
        transition.cancels = (thrown.trigger == Trigger::Cancel).then_some(self.scope_of(id));
        self.add_move(transition)?;
        Ok(self.leaving(id, after))
    }

    pub(super) fn add_end(&mut self, id: ElementId, effect: &Effect) -> Result<()> {
        let element = &self.diagram.elements[id];
        let scope = self.scope_of(id);
        let mut transition = self.after_throw(id, self.leaving(id, place_of(id)))?;
        transition.expect = element.name.clone();
        if *effect == Effect::None || self.catchers.contains_key(&id) {
            self.raise(id, &mut transition);
            return self.add_move(transition).map(drop);
        }
        transition.cancels = match self.diagram.thrown(id).map(|thrown| thrown.trigger) {
            Some(Trigger::Escalation | Trigger::Signal | Trigger::Compensation) => None,
            Some(Trigger::Error) if scope != PROCESS => {
                self.note(UNCAUGHT, id);
                Some(PROCESS)
            }
            _ => Some(scope),
        };
        if transition.cancels.is_some() {
            transition.disarms = self.arms_of(element.parent);
        }
        // Once it has had its effect, it is an end like any other.
        let end = self.add_place_for(id, element.id.clone(), Role::End, transition.cancels.unwrap_or(scope))?;
        self.add_move(Transition { expect: transition.expect.take(), ..self.leaving(id, end) })?;
        transition.outputs.push(end);
        self.add_move(transition).map(drop)
    }
}
