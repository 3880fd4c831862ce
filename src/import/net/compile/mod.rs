//! Turns a diagram into a token net.
//!
//! Each element has a place, where a token waits until the element is done. One transition for each way out takes that
//! token, and puts one on the target of each flow. A join has a place for each flow into it as well, and a subprocess
//! has one that holds a token while it runs.

mod compensation;
mod events;
mod exits;
mod signals;
mod timing;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use super::diagram::{Diagram, Effect, ElementId, FlowId, Kind, Links};
use super::names::{Names, brief};
use super::order::postorder;
use super::shown;
use super::tokens::{Needs, Net, PROCESS, Place, PlaceId, Role, Scope, ScopeId, Transition, TransitionId};
use crate::api::{Pseudo, WarningCode};
use crate::error::{Error, ErrorCode, Result};
use crate::graph::{Id, IdVec};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::engine::append_script;

const ASSUMED_START: Note = Note {
    code: WarningCode::AssumedStart,
    message: "Where there is no start event, all that no flow enters starts at once: {}. Draw a start event if that is \
              not meant.",
};
const UNCONNECTED: Note = Note {
    code: WarningCode::UnconnectedElement,
    message: "No flow enters these elements, so no test comes to them: {}.",
};

/// Each check compiles a guard. Past this many in a process, every set of flows stays, and the solver finds the impossible.
const MOST_CHECKS: usize = 2_000;

/// What belongs to the process, or to one subprocess.
#[derive(Default)]
struct Contents {
    /// In the order of their ids, so that the order of the file does not matter.
    members: Vec<ElementId>,
    /// Where a branch without an end event ends.
    implicit_end: Option<PlaceId>,
}

struct Compiler<'a, 'b> {
    diagram: &'a Diagram,
    links: &'a Links,
    names: &'a Names,
    builder: &'a mut ModelBuilder<'b>,
    net: Net,
    contents: IdVec<ScopeId, Contents>,
    insides: HashMap<ElementId, ScopeId>,
    /// For each flow: the place that it leads to.
    targets: IdVec<FlowId, PlaceId>,
    /// For each element: the places that are armed while it is at work. The process has its own under `None`.
    arms: HashMap<Option<ElementId>, Vec<PlaceId>>,
    /// For each element that raises a fault: the event that catches it.
    catchers: HashMap<ElementId, ElementId>,
    /// For each signal that the process throws: a relay for each event that waits for it.
    relays: HashMap<Rc<str>, Vec<PlaceId>>,
    /// The events that those relays serve, and that nothing else sets off.
    relayed: HashSet<ElementId>,
    /// For each activity that can be compensated: the event that does so, and the place that is armed once it is done.
    undoers: BTreeMap<ElementId, (ElementId, PlaceId)>,
    /// For each element that throws compensation: the activities that it concerns.
    compensated: HashMap<ElementId, Vec<ElementId>>,
    /// The scope of the tokens that no event cancels.
    apart: ScopeId,
    /// How many more sets of flows may be checked for values that take them.
    checks_left: usize,
    has_join: bool,
}

/// The events in `from_outside` get their signal from outside, even if the process throws it too.
pub(super) fn compile(
    diagram: &Diagram,
    from_outside: &HashSet<ElementId>,
    builder: &mut ModelBuilder,
) -> Result<(Net, Names)> {
    let links = &diagram.links();
    let mut names = Names::new(diagram, links, builder)?;
    let mut compiler = Compiler {
        diagram,
        links,
        names: &names,
        builder,
        net: Net { scopes: vec![Scope::default()].into(), ..Net::default() },
        contents: vec![Contents::default()].into(),
        insides: HashMap::new(),
        targets: diagram.flows.iter().map(|flow| place_of(flow.to)).collect(),
        arms: HashMap::new(),
        catchers: HashMap::new(),
        relays: HashMap::new(),
        relayed: HashSet::new(),
        undoers: BTreeMap::new(),
        compensated: HashMap::new(),
        apart: ScopeId::NONE,
        checks_left: MOST_CHECKS,
        has_join: diagram.elements.ids().any(|id| diagram.is_join(id, links)),
    };
    compiler.add_places()?;
    compiler.find_compensations()?;
    compiler.add_relays(from_outside)?;
    compiler.add_events()?;
    for id in diagram.elements.ids().filter(|&id| diagram.is_join(id, links)) {
        compiler.add_join(id)?;
    }
    compiler.add_starts()?;
    for id in diagram.elements.ids() {
        compiler.add_moves(id)?;
    }
    compiler.add_deliveries()?;
    let reached: HashMap<PlaceId, usize> = postorder(&compiler.net).into_iter().zip(0..).collect();
    compiler.order_compensations(&reached);
    let mut net = compiler.net;
    timing::mark(&mut net, diagram.is_run_by_engine);
    for transition in net.transitions.iter().filter(|transition| reached.contains_key(&transition.inputs[0])) {
        for &flow in &transition.flows {
            names.flows[flow].iter_mut().for_each(|drawn| drawn.is_connected = true);
        }
    }
    Ok((net, names))
}

/// The places of the elements come first, in their order.
fn place_of(element: ElementId) -> PlaceId {
    PlaceId::new(element.index())
}

impl Compiler<'_, '_> {
    fn add_places(&mut self) -> Result<()> {
        for id in self.diagram.elements.ids() {
            let element = &self.diagram.elements[id];
            let scope = element.parent.map_or(PROCESS, |parent| self.insides[&parent]);
            let (role, pseudo) = match element.kind {
                Kind::Start if scope == PROCESS => (Role::Wait, Some(Pseudo::Initial)),
                Kind::End(Effect::None) => (Role::End, Some(Pseudo::Final)),
                Kind::Task => (Role::Wait, None),
                Kind::Throw(_) => (Role::Instant, None),
                Kind::EventBased => (Role::Wait, Some(Pseudo::Decision)),
                Kind::Exclusive => (Role::Instant, Some(Pseudo::Decision)),
                Kind::Inclusive if self.links.outgoing[id].len() > 1 => (Role::Instant, Some(Pseudo::Decision)),
                _ => (Role::Hidden, None),
            };
            let place = self.add_place_for(id, element.id.clone(), role, scope)?;
            self.net.places[place].pseudo = pseudo;
            self.net.places[place].shown_as = shown::place(self.diagram, self.links, id);
            self.contents[scope].members.push(id);
            if matches!(element.kind, Kind::Subprocess | Kind::EventSubprocess) {
                self.insides.insert(id, self.contents.push(Contents::default()));
                let handles_event = element.kind == Kind::EventSubprocess;
                self.net.scopes.push(Scope { parent: Some(scope), handles_event, ..Scope::default() });
            }
        }
        for id in self.diagram.elements.ids() {
            let Some(&inside) = self.insides.get(&id) else { continue };
            let running = self.add_place_after(id, "done")?;
            self.net.places[running].inside = Some(inside);
            self.net.scopes[inside].running = Some(running);
        }
        self.apart = self.net.scopes.push(Scope::default());
        for contents in self.contents.iter_mut() {
            contents.members.sort_by_key(|&id| &self.diagram.elements[id].id);
        }
        Ok(())
    }

    fn add_place(&mut self, key: String, label: &str, at: usize, role: Role, scope: ScopeId) -> Result<PlaceId> {
        self.builder.spend(size_of::<Place>() + key.len() + label.len())?;
        let (label, pseudo) = (label.to_owned(), (role == Role::End).then_some(Pseudo::Final));
        let (inside, moves, entries, catches, is_urgent, shares) = Default::default();
        Ok(self.net.places.push(Place {
            shown_as: None,
            key,
            label,
            at,
            role,
            pseudo,
            scope,
            inside,
            moves,
            entries,
            catches,
            is_urgent,
            shares,
        }))
    }

    fn add_transition(&mut self, transition: Transition) -> Result<TransitionId> {
        let arcs = transition.inputs.len() + transition.disarms.len() + 2 * transition.outputs.len();
        let texts = [&transition.label, &transition.expect, &transition.guard].into_iter().flatten();
        let text = texts.map(String::len).sum::<usize>() + transition.action.len() + transition.details.text_size();
        self.builder.spend(size_of::<Transition>() + transition.key.len() + text + arcs * size_of::<PlaceId>())?;
        let id = TransitionId::new(self.net.transitions.len());
        for &output in &transition.outputs {
            self.net.places[output].entries.push(id);
        }
        self.net.transitions.push(transition);
        Ok(id)
    }

    /// Adds a way on for the token at the first input.
    fn add_move(&mut self, transition: Transition) -> Result<TransitionId> {
        let place = transition.inputs[0];
        let id = self.add_transition(transition)?;
        self.net.places[place].moves.push(id);
        Ok(id)
    }

    /// Adds a place that is called after an element.
    fn add_place_for(&mut self, id: ElementId, key: String, role: Role, scope: ScopeId) -> Result<PlaceId> {
        self.add_place(key, &self.names.elements[id], self.diagram.elements[id].at, role, scope)
    }

    fn note(&mut self, note: Note, id: ElementId) {
        self.builder.note_name(note.at(self.diagram.elements[id].at), &self.names.elements[id]);
    }

    fn scope_of(&self, id: ElementId) -> ScopeId {
        self.net.places[place_of(id)].scope
    }

    /// The inside of a subprocess, and the place that holds a token while it runs.
    fn running(&self, id: ElementId) -> Option<(ScopeId, PlaceId)> {
        let inside = *self.insides.get(&id)?;
        Some((inside, self.net.scopes[inside].running?))
    }

    fn arms_of(&self, host: Option<ElementId>) -> Vec<PlaceId> {
        self.arms.get(&host).cloned().unwrap_or_default()
    }

    /// Puts a token on `place`. That arms the events of a task there and runs its script, or sends an end's messages.
    fn put(&self, place: PlaceId, transition: &mut Transition) {
        match self.diagram.elements.get(place.index()) {
            Some(task) if task.kind == Kind::Task => {
                transition.outputs.extend(self.arms_of(Some(ElementId::new(place.index()))));
                if let Some(script) = &task.script {
                    append_script(&mut transition.action, &script.text);
                    transition.shares |= script.variables;
                }
            }
            Some(end) if matches!(end.kind, Kind::End(_)) && !end.sends.is_empty() => {
                transition.details.effects.extend_from_slice(&end.sends);
            }
            _ => {}
        }
        transition.outputs.push(place);
    }

    /// A transition of the element `id` that takes the token at `input`, and does nothing yet.
    fn leaving(&self, id: ElementId, input: PlaceId) -> Transition {
        let element = &self.diagram.elements[id];
        let actor = match (&self.diagram.pool, &element.lane) {
            (Some(pool), Some(lane)) if **lane != **pool => Some(format!("{} / {}", brief(pool), brief(lane)).into()),
            (Some(pool), _) => Some(brief(pool).into()),
            (None, lane) => lane.clone(),
        };
        Transition { key: element.id.clone(), actor, inputs: vec![input], ..Transition::default() }
    }

    /// The same, for the transition in which the element does its work, and so exchanges its messages.
    fn doing(&self, id: ElementId, input: PlaceId) -> Transition {
        let (element, mut transition) = (&self.diagram.elements[id], self.leaving(id, input));
        if element.awaits.is_some() || !element.sends.is_empty() {
            (transition.details.awaits, transition.details.effects) = (element.awaits.clone(), element.sends.clone());
        }
        transition
    }

    /// Adds a hidden place, for the token of an element that has done one `part` of what it does.
    fn add_place_after(&mut self, id: ElementId, part: &str) -> Result<PlaceId> {
        self.add_place_for(id, format!("{}/{part}", self.diagram.elements[id].id), Role::Hidden, self.scope_of(id))
    }

    fn add_join(&mut self, id: ElementId) -> Result<()> {
        let mut join = Transition { inputs: Vec::new(), outputs: vec![place_of(id)], ..self.leaving(id, place_of(id)) };
        for &flow in &self.links.incoming[id] {
            let key = self.diagram.flows[flow].id.clone();
            self.targets[flow] = self.add_place_for(id, key, Role::JoinInput, self.scope_of(id))?;
            join.inputs.push(self.targets[flow]);
        }
        // A parallel join needs every input, so it is enough for one of them to try it.
        let mut others = Vec::new();
        if self.diagram.elements[id].kind == Kind::Inclusive {
            join.needs = Needs::Arrivals;
            let key = format!("{}/in", self.diagram.elements[id].id);
            join.inputs.push(self.add_place_for(id, key, Role::JoinInput, self.scope_of(id))?);
            others = join.inputs[1..].to_vec();
        }
        let join = self.add_move(join)?;
        for input in others {
            self.net.places[input].moves.push(join);
        }
        Ok(())
    }

    /// The ways that a scope can begin: each is the places that get a token.
    fn beginnings(&mut self, scope: ScopeId) -> Vec<Vec<PlaceId>> {
        let (mut starts, mut unentered) = (Vec::new(), Vec::new());
        for &id in &self.contents[scope].members {
            match self.diagram.elements[id].kind {
                Kind::Start | Kind::EventStart(_) => starts.push(vec![place_of(id)]),
                Kind::Boundary { .. } | Kind::EventSubprocess => {}
                _ if self.links.incoming[id].is_empty() => unentered.push(id),
                _ => {}
            }
        }
        for &id in &unentered {
            self.note(if starts.is_empty() { ASSUMED_START } else { UNCONNECTED }, id);
        }
        if starts.is_empty() { vec![unentered.into_iter().map(place_of).collect()] } else { starts }
    }

    fn add_starts(&mut self) -> Result<()> {
        for places in self.beginnings(PROCESS) {
            match places[..] {
                [] => {
                    let detail = "The process has no start event, and a flow enters each element. Draw a start event.";
                    return Err(Error::new(ErrorCode::NoSource, detail));
                }
                [start] if self.net.places[start].pseudo == Some(Pseudo::Initial) => self.net.starts.push(start),
                _ => {
                    let start = self.add_place("start".to_owned(), "Start", 0, Role::Wait, PROCESS)?;
                    self.net.places[start].pseudo = Some(Pseudo::Initial);
                    self.net.starts.push(start);
                    let (key, outputs) = ("start".to_owned(), self.arms_of(None));
                    let mut transition = Transition { key, inputs: vec![start], outputs, ..Transition::default() };
                    for place in places {
                        self.put(place, &mut transition);
                    }
                    self.add_move(transition)?;
                }
            }
        }
        if let Some(pool) = &self.diagram.pool {
            // A start without a name is no step for people, and must not become one.
            for &start in &self.net.starts {
                let label = &mut self.net.places[start].label;
                if !label.eq_ignore_ascii_case("start") {
                    label.insert_str(0, &format!("{}: ", brief(pool)));
                }
            }
        }
        Ok(())
    }

    fn add_moves(&mut self, id: ElementId) -> Result<()> {
        let element = &self.diagram.elements[id];
        let mut transition = self.leaving(id, place_of(id));
        if let Some((inside, running)) = self.running(id) {
            return self.add_subprocess(id, inside, running);
        }
        match &element.kind {
            Kind::End(effect) => return self.add_end(id, effect),
            Kind::Start if element.parent.is_none() => {
                transition = Transition { label: element.name.clone(), ..self.doing(id, place_of(id)) };
                transition.outputs = self.arms_of(None);
            }
            Kind::Start => transition.expect = element.name.clone(),
            // It has no way on but by its signal.
            Kind::Task if self.relayed.contains(&id) => return Ok(()),
            Kind::Task | Kind::Throw(_) => {
                transition = self.doing(id, place_of(id));
                transition.label = Some(self.names.elements[id].to_owned());
                transition.disarms = self.arms_of(Some(id));
                transition = self.after_throw(id, transition)?;
                if self.raise(id, &mut transition) {
                    return self.add_move(transition).map(drop);
                }
            }
            _ => {}
        }
        self.add_exits(id, transition)
    }

    fn add_subprocess(&mut self, id: ElementId, inside: ScopeId, running: PlaceId) -> Result<()> {
        let element = &self.diagram.elements[id];
        let say = |what: &str| element.name.as_ref().map(|name| format!("{} {what}", brief(name)));
        let finish = Transition { needs: Needs::Finished(inside), expect: say("is done"), ..self.doing(id, running) };
        let beginnings = self.beginnings(inside);
        if element.kind == Kind::EventSubprocess {
            let is_start = |&member: &ElementId| matches!(self.diagram.elements[member].kind, Kind::EventStart(_));
            if !self.contents[inside].members.iter().any(is_start) {
                self.note(UNCONNECTED, id);
            }
            let end = self.implicit_end(self.scope_of(id))?;
            return self.add_move(Transition { outputs: vec![end], ..finish }).map(drop);
        }
        for places in beginnings {
            // The tokens of two runs would mix, so a second token waits until the first is through.
            let mut begin = Transition { needs: Needs::Vacant([running].into()), ..self.leaving(id, place_of(id)) };
            begin.expect = say("begins");
            begin.outputs = self.arms_of(Some(id));
            begin.outputs.push(running);
            for place in places {
                self.put(place, &mut begin);
            }
            self.add_move(begin)?;
        }
        self.add_exits(id, finish)
    }

    fn implicit_end(&mut self, scope: ScopeId) -> Result<PlaceId> {
        if let Some(end) = self.contents[scope].implicit_end {
            return Ok(end);
        }
        let end = self.add_place("end".to_owned(), "End", 0, Role::End, scope)?;
        self.contents[scope].implicit_end = Some(end);
        self.add_move(Transition { key: "end".to_owned(), inputs: vec![end], ..Transition::default() })?;
        Ok(end)
    }
}
