//! Events that reach beyond their own flow: boundary events, event subprocesses, faults and termination.

use std::collections::{HashMap, HashSet};

use super::{Compiler, place_of};
use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::IdVec;
use crate::import::builder::Note;
use crate::import::net::diagram::{Catch, Effect, ElementId, Fault, FaultKind, Kind};
use crate::import::net::tokens::{Needs, PROCESS, Role, ScopeId, Transition};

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
        let mut listeners = self.listeners();
        self.match_faults(&listeners);
        let thrown_to: HashSet<ElementId> = self.catchers.values().copied().collect();
        listeners.retain(|listener| !thrown_to.contains(&listener.event));

        // An event that does not interrupt happens once, and one that does ends its host. For a boundary event that
        // takes the host's token, but an event subprocess leaves its host running, so it must be armed too.
        let mut arms = Vec::new();
        for listener in &listeners {
            let position = self.arms.get(&listener.host).map_or(0, Vec::len);
            let is_armed = !listener.catch.interrupts || matches!(listener.site, Some(Site::Inside(_)));
            arms.push(is_armed.then_some(position));
            if is_armed {
                let scope = match listener.site {
                    Some(Site::Inside(scope) | Site::Boundary(scope)) => scope,
                    None => self.scope_of(listener.event),
                };
                let key = format!("{}?", self.diagram.elements[listener.event].id);
                let arm = self.add_place_for(listener.event, key, Role::Armed, scope)?;
                self.arms.entry(listener.host).or_default().push(arm);
            }
        }
        let mut has_wait = IdVec::filled(false, self.contents.len());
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

    fn listeners(&self) -> Vec<Listener<'a>> {
        let mut listeners = Vec::new();
        for &event in self.contents.iter().flat_map(|contents| &contents.members) {
            let element = &self.diagram.elements[event];
            match (&element.kind, element.parent) {
                (Kind::Boundary { host, catch }, _) => {
                    let site = self.insides.get(host).map(|&inside| Site::Boundary(inside));
                    listeners.push(Listener { event, host: Some(*host), catch, site });
                }
                (Kind::EventStart(catch), Some(handler)) => {
                    let site = Some(Site::Inside(self.scope_of(handler)));
                    listeners.push(Listener { event, host: self.diagram.elements[handler].parent, catch, site });
                }
                _ => {}
            }
        }
        listeners.sort_by_key(|listener| (listener.catch.interrupts, &self.diagram.elements[listener.event].id));
        listeners
    }

    /// A fault goes to the innermost event with its code, or with none.
    fn match_faults(&mut self, listeners: &[Listener]) {
        let mut by_code: HashMap<(Site, Fault), ElementId> = HashMap::new();
        let mut by_kind: HashMap<(Site, FaultKind), ElementId> = HashMap::new();
        for listener in listeners {
            if let (Some(site), Some(fault)) = (listener.site, &listener.catch.fault) {
                by_code.entry((site, fault.clone())).or_insert(listener.event);
                by_kind.entry((site, fault.kind)).or_insert(listener.event);
            }
        }
        let catcher_at = |site: Site, fault: &Fault| {
            let exact = by_code.get(&(site, fault.clone()));
            let catch_all = by_code.get(&(site, Fault { kind: fault.kind, code: None }));
            // A drawing that is not meant to be run often gives the code at one end only.
            exact.or(catch_all).or(by_kind.get(&(site, fault.kind)).filter(|_| fault.code.is_none())).copied()
        };
        for id in self.diagram.elements.ids() {
            let (Kind::End(Effect::Raise(fault)) | Kind::Throw(Effect::Raise(fault))) = &self.diagram.elements[id].kind
            else {
                continue;
            };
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
        let mut transition = self.leaving(listener.event, place_of(listener.event));
        transition.label = Some(self.names.elements[listener.event].to_owned());
        transition.inputs.clear();
        self.catch(listener.event, &mut transition);
        // Events come in a fixed order: each rules out those before it, or their sets would multiply the markings.
        let arms = self.arms_of(listener.host);
        transition.inputs.extend(arm.map(|arm| arms[arm]));
        transition.disarms = arms[..arm.unwrap_or(arms.len())].to_vec();
        let scope = match listener.site {
            Some(Site::Inside(scope) | Site::Boundary(scope)) => scope,
            None => return self.add_move(transition).map(drop),
        };
        if let Some((_, running)) = self.contents[scope].owner.filter(|_| !has_wait[scope]) {
            // Nothing inside takes time, so the event competes with the end of the subprocess.
            transition.needs = Needs::Finished(scope);
            let event = self.add_transition(transition)?;
            self.net.places[running].moves.push(event);
        } else {
            let event = self.add_transition(transition)?;
            self.net.scopes[scope].events.push(event);
        }
        Ok(())
    }

    /// Makes `transition` set off `event`. Returns whether that interrupts.
    fn catch(&self, event: ElementId, transition: &mut Transition) -> bool {
        let element = &self.diagram.elements[event];
        transition.outputs.push(place_of(event));
        match (&element.kind, element.parent) {
            (Kind::Boundary { host, catch }, _) => {
                let running = self.running(*host);
                let host = running.map_or(place_of(*host), |(_, place)| place);
                transition.inputs.push(host);
                if catch.interrupts {
                    transition.cancels = running.map(|(inside, _)| inside);
                } else {
                    transition.outputs.push(host);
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

    pub(super) fn add_end(&mut self, id: ElementId, effect: &Effect) -> Result<()> {
        let element = &self.diagram.elements[id];
        let scope = self.scope_of(id);
        let mut transition = Transition { expect: element.name.clone(), ..self.leaving(id, place_of(id)) };
        if *effect == Effect::None || self.catchers.contains_key(&id) {
            self.raise(id, &mut transition);
            return self.add_move(transition).map(drop);
        }
        transition.cancels = match effect {
            Effect::Raise(Fault { kind: FaultKind::Escalation, .. }) => None,
            Effect::Raise(Fault { kind: FaultKind::Error, .. }) if scope != PROCESS => {
                self.note(UNCAUGHT, id);
                Some(PROCESS)
            }
            _ => Some(scope),
        };
        // Once it has had its effect, it is an end like any other.
        let end = self.add_place_for(id, element.id.clone(), Role::End, transition.cancels.unwrap_or(scope))?;
        self.add_move(Transition { expect: transition.expect.take(), ..self.leaving(id, end) })?;
        transition.outputs.push(end);
        self.add_move(transition).map(drop)
    }
}
