//! Signals that the process throws to itself.
//!
//! The throw puts a token on the relay of each event that has its signal. Within the same step, each relay sets off its
//! event if that is waiting, and is otherwise dropped. Only then does the thrower's token go on, if it is still there.

use std::collections::HashSet;

use super::{Compiler, place_of};
use crate::error::Result;
use crate::import::net::diagram::{ElementId, Kind, SIGNALS, Thrown, Trigger};
use crate::import::net::tokens::{Needs, PlaceId, Role, Transition};

impl Compiler<'_, '_> {
    pub(super) fn add_relays(&mut self, from_outside: &HashSet<ElementId>) -> Result<()> {
        let (diagram, ids) = (self.diagram, self.diagram.elements.ids());
        let signals = ids.clone().filter_map(|id| diagram.thrown(id)).filter(|own| own.trigger == Trigger::Signal);
        let thrown: HashSet<_> = signals.flat_map(|own| &own.code).collect();
        let mut events: Vec<ElementId> = ids.filter(|id| !from_outside.contains(id)).collect();
        // All that wait get the signal, so those that could cancel another come last.
        events.sort_by_key(|&id| diagram.elements[id].kind.catch().is_some_and(|catch| catch.interrupts));
        for id in events {
            let Some(signal) = diagram.elements[id].signal.as_ref().filter(|own| thrown.contains(own)) else {
                continue;
            };
            let relay = self.add_place_for(id, format!("{}!", diagram.elements[id].id), Role::Relay, self.apart)?;
            self.relays.entry(signal.clone()).or_default().push(relay);
            self.relayed.insert(id);
            self.net.relays.push((id, relay));
        }
        Ok(())
    }

    /// Makes `transition` send the signal, and gives the place where the thrower waits for that, if any event has it.
    pub(super) fn broadcast(
        &mut self,
        id: ElementId,
        signal: &Thrown,
        transition: &mut Transition,
    ) -> Result<Option<PlaceId>> {
        let Some(relays) = signal.code.as_ref().and_then(|name| self.relays.get(name)) else { return Ok(None) };
        transition.outputs.extend(relays);
        transition.shares |= SIGNALS;
        let after = self.add_place_after(id, "thrown")?;
        transition.outputs.push(after);
        Ok(Some(after))
    }

    pub(super) fn add_deliveries(&mut self) -> Result<()> {
        for (id, relay) in self.net.relays.clone() {
            let element = &self.diagram.elements[id];
            let dropped = Transition { shares: SIGNALS, ..self.leaving(id, relay) };
            let mut delivery = Transition { expect: Some(self.names.elements[id].clone()), ..dropped.clone() };
            if element.kind == Kind::Task {
                self.add_intermediate(id, &delivery)?;
            } else {
                self.catch(id, &mut delivery);
                if let (Kind::EventStart(_), Some(handler)) = (&element.kind, element.parent) {
                    self.need_running(handler, &mut delivery);
                }
                self.add_move(delivery)?;
            }
            self.add_move(dropped)?;
        }
        Ok(())
    }

    /// The token waits at the event itself, or at an event-based gateway before it.
    fn add_intermediate(&mut self, id: ElementId, delivery: &Transition) -> Result<()> {
        let caught = self.add_place_after(id, "caught")?;
        let flows = self.links.incoming[id].iter().map(|&flow| (self.diagram.flows[flow].from, Some(flow)));
        let gateways = flows.filter(|&(from, _)| self.diagram.elements[from].kind == Kind::EventBased);
        for (waiting, flow) in Vec::from_iter(gateways.chain([(id, None)])) {
            let (inputs, flows) = (vec![delivery.inputs[0], place_of(waiting)], Vec::from_iter(flow));
            self.add_move(Transition { inputs, flows, outputs: vec![caught], ..delivery.clone() })?;
        }
        self.add_exits(id, self.leaving(id, caught))
    }

    /// An event subprocess begins only while its scope runs, and has not been interrupted by one of its kind.
    fn need_running(&self, handler: ElementId, delivery: &mut Transition) {
        let scope = self.scope_of(handler);
        delivery.inputs.extend(self.net.scopes[scope].running);
        delivery.outputs.extend(self.net.scopes[scope].running);
        let interrupts = |&member: &ElementId| matches!(&self.diagram.elements[member].kind, Kind::EventStart(catch) if catch.interrupts);
        let inner = self.contents[scope].members.iter().filter_map(|&member| self.running(member));
        let handlers = inner.filter(|&(inside, _)| self.contents[inside].members.iter().any(interrupts));
        delivery.needs = Needs::Vacant(handlers.map(|(_, running)| running).collect());
    }
}
