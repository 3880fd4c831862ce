//! Compensation: undoing the activities that are done.
//!
//! An activity that has a handler arms a place when it is done. A throw waits at a relay, which starts the handler of one
//! armed activity after another, the latest first, and then lets the thrower's token go on.

use std::collections::HashMap;
use std::rc::Rc;

use super::{Compiler, place_of};
use crate::error::Result;
use crate::import::net::diagram::{ElementId, Kind, Thrown, Trigger};
use crate::import::net::tokens::{Needs, PlaceId, Role, Transition};

impl Compiler<'_, '_> {
    /// Only the activities that some throw concerns get a place, since each doubles the markings that may follow.
    pub(super) fn find_compensations(&mut self) -> Result<()> {
        let (diagram, mut events) = (self.diagram, HashMap::new());
        for id in diagram.elements.ids().filter(|&id| self.catches_compensation(id)) {
            events.extend(self.host(id).map(|activity| (activity, id)));
        }
        if events.is_empty() {
            return Ok(());
        }
        let by_id: HashMap<&str, ElementId> =
            diagram.elements.ids().map(|id| (&*diagram.elements[id].id, id)).collect();
        for id in diagram.elements.ids() {
            let (own, scopes) = (self.scope_of(id), &self.net.scopes);
            let mut pending = match diagram.thrown(id) {
                Some(Thrown { trigger: Trigger::Compensation, code: Some(activity) }) => {
                    Vec::from_iter(by_id.get(&**activity).copied())
                }
                Some(Thrown { trigger: Trigger::Compensation | Trigger::Cancel, .. }) => {
                    // What an event subprocess throws concerns the scope around it too.
                    let around = scopes[own].parent.filter(|_| scopes[own].handles_event);
                    around.into_iter().chain([own]).flat_map(|scope| &self.contents[scope].members).copied().collect()
                }
                _ => continue,
            };
            while let Some(activity) = pending.pop() {
                self.builder.spend(size_of::<ElementId>())?;
                if let Some(&event) = events.get(&activity) {
                    self.compensated.entry(id).or_default().push(activity);
                    if !self.undoers.contains_key(&activity) {
                        let key = format!("{}?", diagram.elements[event].id);
                        let done = self.add_place_for(event, key, Role::Armed, self.apart)?;
                        self.undoers.insert(activity, (event, done));
                    }
                } else if diagram.elements[activity].kind == Kind::Subprocess {
                    pending.extend(&self.contents[self.insides[&activity]].members);
                }
            }
        }
        Ok(())
    }

    pub(super) fn catches_compensation(&self, id: ElementId) -> bool {
        let thrown = self.diagram.elements[id].kind.catch().and_then(|catch| catch.thrown.as_ref());
        thrown.is_some_and(|thrown| thrown.trigger == Trigger::Compensation)
    }

    pub(super) fn is_compensation_handler(&self, id: ElementId) -> bool {
        self.links.incoming[id].iter().any(|&flow| self.catches_compensation(self.diagram.flows[flow].from))
    }

    /// Makes `transition` begin what `id` compensates, if anything, and gives the place where its token is afterwards.
    pub(super) fn compensate(&mut self, id: ElementId, transition: &mut Transition) -> Result<Option<PlaceId>> {
        let Some(activities) = self.compensated.get(&id).cloned() else { return Ok(None) };
        let key = format!("{}/undoing", self.diagram.elements[id].id);
        let relay = self.add_place_for(id, key, Role::Relay, self.scope_of(id))?;
        transition.outputs.push(relay);
        // A handler is at work while a token is at its event, at its activity, or in its subprocess.
        let mut busy = Vec::new();
        for (event, _) in activities.iter().map(|activity| self.undoers[activity]) {
            let element = &self.diagram.elements[event];
            let handlers = match element.kind {
                Kind::EventStart(_) => Vec::from_iter(element.parent),
                _ => self.links.outgoing[event].iter().map(|&flow| self.diagram.flows[flow].to).collect(),
            };
            busy.extend(handlers.iter().filter_map(|&handler| Some(self.running(handler)?.1)));
            busy.extend(handlers.into_iter().chain([event]).map(place_of));
        }
        let waiting = Transition { needs: Needs::Vacant(Rc::from(busy)), ..self.leaving(id, relay) };
        for activity in activities {
            let (event, done) = self.undoers[&activity];
            let mut begin = Transition { inputs: vec![relay, done], outputs: vec![relay], ..waiting.clone() };
            match self.diagram.elements[event].kind {
                Kind::EventStart(_) => _ = self.catch(event, &mut begin),
                _ => begin.outputs.push(place_of(event)),
            }
            self.add_move(begin)?;
        }
        let after = self.add_place_after(id, "thrown")?;
        self.add_move(Transition { outputs: vec![after], ..waiting })?;
        Ok(Some(after))
    }

    /// `postorder` numbers the places so that each comes after those that follow it in the process.
    pub(super) fn order_compensations(&mut self, postorder: &HashMap<PlaceId, usize>) {
        let rank_of = |(&activity, &(_, done))| (done, postorder.get(&place_of(activity)));
        let ranks: HashMap<PlaceId, Option<&usize>> = self.undoers.iter().map(rank_of).collect();
        let net = &mut self.net;
        for relay in net.places.iter_mut().filter(|place| place.role == Role::Relay && place.scope != self.apart) {
            let rank = |&id: &_| net.transitions[id].inputs.get(1).map(|done| ranks[done]);
            relay.moves.sort_by_key(|id| (rank(id).is_none(), rank(id)));
        }
    }

    /// The places that say what is done inside a subprocess. Once that is interrupted, nothing in it is compensated.
    pub(super) fn done_inside(&self, host: ElementId) -> Vec<PlaceId> {
        let Some(&inside) = self.insides.get(&host) else { return Vec::new() };
        let is_inside = |activity: ElementId| self.net.around(self.scope_of(activity)).any(|scope| scope == inside);
        self.undoers.iter().filter(|(activity, _)| is_inside(**activity)).map(|(_, &(_, done))| done).collect()
    }
}
