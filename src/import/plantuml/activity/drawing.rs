//! The diagram that an activity's statements draw, each element below the one before.

use std::collections::HashMap;
use std::rc::Rc;

use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::conditions::Answers;
use crate::import::engine::Distinct;
use crate::import::net::{Diagram, Effect, Element, ElementId, Flow, Kind, brief};

/// An arrow that has no target yet.
pub(super) struct Exit {
    pub from: ElementId,
    pub label: Option<String>,
    /// What the branch is called unless it gets a label.
    pub implied: Option<&'static str>,
    /// Whether the question holds on this branch, if it leaves an `if` or a loop.
    pub holds: Option<bool>,
}

impl Exit {
    pub fn plain(from: ElementId) -> Self {
        Self { from, label: None, implied: None, holds: None }
    }
}

#[derive(Default)]
pub(in crate::import::plantuml) struct Drawing {
    pub diagram: Diagram,
    pub answers: Answers,
    /// The arrows that lead to the next element. After a `stop` there is none.
    pub(super) open: Vec<Exit>,
    /// The byte where the statement that is being read begins.
    pub at: usize,
    ids: Distinct,
    /// The title of each lane, by the name that switches to it.
    lanes: HashMap<String, Option<Rc<str>>>,
    lane: Option<Rc<str>>,
}

impl Drawing {
    /// Adds an element that no arrow enters yet. PlantUML has no ids, so it is known by its name.
    pub fn element(&mut self, kind: Kind, name: Option<String>, builder: &ModelBuilder) -> Result<ElementId> {
        builder.room("elements", self.diagram.elements.len() + 1, builder.limits.max_nodes)?;
        let word = match kind {
            Kind::Start => "start",
            Kind::End(_) => "end",
            Kind::Task => "action",
            Kind::Exclusive => "decision",
            Kind::Junction => "junction",
            _ => "bar",
        };
        let id = self.ids.name(name.as_deref().map_or(word.to_owned(), brief));
        Ok(self.diagram.elements.push(Element { name, lane: self.lane.clone(), ..Element::new(id, kind, self.at) }))
    }

    pub fn flow(&mut self, from: ElementId, to: ElementId, name: Option<String>) -> &mut Flow {
        let id = format!("{} → {}", self.diagram.elements[from].id, self.diagram.elements[to].id);
        // The arrows into a junction are drawn through to what follows it.
        let is_drawn = name.is_some() || self.diagram.elements[from].kind != Kind::Junction;
        self.diagram.flows.push_mut(Flow { name, is_drawn, ..Flow::new(id, from, to, self.at) })
    }

    pub(super) fn lead(&mut self, exits: Vec<Exit>, to: ElementId) {
        for exit in exits {
            if let (Some(question), Some(label)) = (&self.diagram.elements[exit.from].name, &exit.label)
                && let Some(holds) = exit.holds
            {
                self.answers.add(question, label, holds);
            }
            self.flow(exit.from, to, exit.label.or(exit.implied.map(str::to_owned)));
        }
    }

    pub(super) fn take_open(&mut self) -> Vec<Exit> {
        std::mem::take(&mut self.open)
    }

    /// Adds an element at the open arrows, and opens one from it.
    pub(super) fn next(&mut self, kind: Kind, name: Option<String>, builder: &ModelBuilder) -> Result<ElementId> {
        if self.diagram.elements.is_empty() && kind != Kind::Start {
            self.open = vec![Exit::plain(self.element(Kind::Start, None, builder)?)];
        }
        let element = self.element(kind, name, builder)?;
        let exits = std::mem::replace(&mut self.open, vec![Exit::plain(element)]);
        self.lead(exits, element);
        Ok(element)
    }

    /// Ends the open arrows, if there are any.
    pub(super) fn end(&mut self, effect: Effect, builder: &ModelBuilder) -> Result<()> {
        if !self.open.is_empty() {
            self.next(Kind::End(effect), None, builder)?;
            self.open.clear();
        }
        Ok(())
    }

    pub(super) fn enter_lane(&mut self, id: String, own_title: Option<String>, title: Option<String>) {
        let lane = self.lanes.entry(id).or_insert(own_title.map(Rc::from));
        if title.is_some() {
            *lane = title.map(Rc::from);
        }
        self.lane = lane.clone();
    }
}
