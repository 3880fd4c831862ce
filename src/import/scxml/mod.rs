//! A statechart in SCXML, the W3C's State Chart XML.

mod conditions;
mod content;

use std::collections::HashMap;

use super::builder::{ModelBuilder, Note};
use super::chart::{self, Chart, DefaultEntry, Effect, Event, Kind, Notation, ROOT, State, StateId, Transition};
use super::xml::{Element, Xml};
use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::Id;
use crate::words::quoted;

const IGNORED: Note = Note {
    code: WarningCode::IgnoredElement,
    message: "Elements that SCXML does not have in their place were left out: {}.",
};
const OTHER_FILE: Note = Note {
    code: WarningCode::IgnoredInclude,
    message: "Other files are never read, so what these hold is missing from the chart: {}. Put it in this file.",
};
const INVOKED_CHART: Note = Note {
    code: WarningCode::IgnoredElement,
    message: "What an <invoke> holds is not run, and its events may come at any time: {}. Test it by itself.",
};

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let mut xml = Xml::new(builder.text);
    let root = xml.child(builder)?.filter(|root| root.name() == "scxml");
    let root = root
        .ok_or_else(|| builder.syntax(0, "This is not SCXML, whose first element is <scxml>. Set another `format`."))?;
    builder.model.name = root.attribute("name", builder)?.filter(|name| !name.is_empty());
    let mut reader = Reader {
        prefix: root.prefix().map(str::to_owned),
        builder,
        xml,
        chart: Chart::new(Notation::Executable),
        ids: HashMap::new(),
        drafts: Vec::new(),
        defaults: Vec::new(),
        data: String::new(),
        scripts: String::new(),
        conditions: Vec::new(),
    };
    reader.body(ROOT, &root)?;
    let mut chart = reader.finish()?;
    chart.show_sent_events();
    if chart.states.len() == 1 {
        return Err(builder.syntax(root.at, "This chart has no states. Add a <state>."));
    }
    chart::flatten(chart, builder)
}

/// A `<transition>`, until the states that it names are known.
struct Unresolved {
    transition: Transition,
    targets: String,
    condition: Option<String>,
    is_internal: bool,
}

struct Reader<'r, 'a> {
    builder: &'r mut ModelBuilder<'a>,
    xml: Xml<'a>,
    /// The prefix of SCXML's own elements. Those with another belong to an editor or an engine.
    prefix: Option<String>,
    chart: Chart,
    ids: HashMap<String, StateId>,
    drafts: Vec<Unresolved>,
    /// The initial transitions of composite states, and the defaults of history states.
    defaults: Vec<Unresolved>,
    /// What sets the variables, and the scripts that run after that, before the first state is entered.
    data: String,
    scripts: String,
    /// Those of the chart, until the states that they name are known.
    conditions: Vec<String>,
}

impl<'a> Reader<'_, 'a> {
    /// The next of SCXML's own elements in the open one.
    fn child(&mut self) -> Result<Option<Element<'a>>> {
        while let Some(element) = self.xml.child(self.builder)? {
            if element.name() == "include" {
                self.chart.is_incomplete = true;
                self.builder.note_line(OTHER_FILE, element.at);
            } else if element.prefix() == self.prefix.as_deref() {
                return Ok(Some(element));
            }
            self.xml.skip(self.builder)?;
        }
        Ok(None)
    }

    /// An attribute that is not blank.
    fn attribute(&self, element: &Element, name: &str) -> Result<Option<String>> {
        Ok(element
            .attribute(name, self.builder)?
            .map(|value| value.trim().to_owned())
            .filter(|value| !value.is_empty()))
    }

    fn ignore(&mut self, element: &Element) -> Result<()> {
        self.builder.note_name(IGNORED.at(element.at), element.name());
        self.xml.skip(self.builder)
    }

    fn note_source(&mut self, element: &Element) -> Result<()> {
        if self.attribute(element, "src")?.is_some() {
            self.chart.is_incomplete |= element.name() != "script";
            self.builder.note_line(OTHER_FILE, element.at);
        }
        Ok(())
    }

    /// Reads what a state holds. It recurses once for each level of states, which the XML reader bounds.
    fn body(&mut self, state: StateId, element: &Element) -> Result<()> {
        self.note_source(element)?;
        for name in ["initial", "initialstate"] {
            if let Some(targets) = self.attribute(element, name)? {
                let transition = Transition { from: state, at: element.at, ..Transition::default() };
                self.defaults.push(Unresolved { transition, targets, condition: None, is_internal: false });
            }
        }
        let mut unnamed = 0;
        while let Some(child) = self.child()? {
            match child.name() {
                "state" | "parallel" | "final" | "history" => self.state(state, &child, &mut unnamed)?,
                "transition" => {
                    let draft = self.transition(state, &child)?;
                    if self.chart[state].kind.is_history() { &mut self.defaults } else { &mut self.drafts }.push(draft);
                }
                "initial" => self.initial(state)?,
                "onentry" | "onexit" => {
                    let mut effect = Effect::default();
                    self.content(&mut effect)?;
                    let state = &mut self.chart[state];
                    if child.name() == "onentry" { &mut state.on_entry } else { &mut state.on_exit }.append(effect);
                }
                "datamodel" => self.data_model()?,
                "script" => {
                    self.note_source(&child)?;
                    chart::append_script(&mut self.scripts, self.xml.text(self.builder)?.trim());
                }
                "invoke" => self.invoke(state)?,
                "donedata" => self.xml.skip(self.builder)?,
                _ => self.ignore(&child)?,
            }
        }
        Ok(())
    }

    fn state(&mut self, parent: StateId, element: &Element, unnamed: &mut usize) -> Result<()> {
        let kind = match element.name() {
            "parallel" => Kind::Parallel,
            "final" => Kind::Final,
            "history" if self.attribute(element, "type")?.is_some_and(|kind| kind == "deep") => Kind::DeepHistory,
            "history" => Kind::ShallowHistory,
            _ => Kind::State,
        };
        let id = self.attribute(element, "id")?.unwrap_or_else(|| {
            *unnamed += 1;
            let place = if parent == ROOT { String::new() } else { format!(" in {}", self.chart[parent].id) };
            format!("{} {unnamed}{place}", element.name())
        });
        let state = self.chart.add_state(State::new(&id, kind, parent, element.at), self.builder)?;
        if self.ids.contains_key(&id) {
            let detail = format!("Two states have the id {}. Give each its own.", quoted(&id));
            return Err(self.builder.syntax(element.at, detail));
        }
        self.ids.insert(id, state);
        self.body(state, element)
    }

    fn initial(&mut self, state: StateId) -> Result<()> {
        while let Some(child) = self.child()? {
            if child.name() == "transition" {
                let draft = self.transition(state, &child)?;
                self.defaults.push(draft);
            } else {
                self.ignore(&child)?;
            }
        }
        Ok(())
    }

    fn transition(&mut self, from: StateId, element: &Element) -> Result<Unresolved> {
        self.builder.room("transitions", self.drafts.len() + self.defaults.len() + 1, self.builder.limits.max_edges)?;
        let mut transition = Transition { from, at: element.at, ..Transition::default() };
        for descriptor in self.attribute(element, "event")?.unwrap_or_default().split_whitespace() {
            // `error`, `error.` and `error.*` are the same descriptor.
            let name = Some(descriptor.trim_end_matches(".*").trim_end_matches('.')).filter(|name| !name.is_empty());
            self.builder.spend(size_of::<Event>())?;
            transition.events.push(Event { name: name.unwrap_or("*").to_owned(), is_prefix: true });
        }
        self.content(&mut transition.effect)?;
        Ok(Unresolved {
            transition,
            targets: self.attribute(element, "target")?.unwrap_or_default(),
            condition: self.attribute(element, "cond")?,
            is_internal: self.attribute(element, "type")?.is_some_and(|kind| kind == "internal"),
        })
    }

    fn targets(&self, draft: &Unresolved) -> Result<Vec<StateId>> {
        // The standard allows no space in an id, but some editors write one.
        if let Some(&only) = self.ids.get(&draft.targets) {
            return Ok(vec![only]);
        }
        let unknown = |id| self.chart.unknown_state(id, draft.transition.at, self.builder);
        draft.targets.split_whitespace().map(|id| self.ids.get(id).copied().ok_or_else(|| unknown(id))).collect()
    }

    /// Looks up the states that transitions name.
    fn finish(mut self) -> Result<Chart> {
        let mut is_composite = vec![false; self.chart.states.len()];
        self.chart.state_ids().for_each(|state| is_composite[self.chart[state].parent.index()] = true);
        for draft in std::mem::take(&mut self.defaults) {
            let targets = self.targets(&draft)?;
            let state = &mut self.chart[draft.transition.from];
            let is_plain = draft.condition.is_none() && draft.transition.events.is_empty();
            match &state.default_entry {
                _ if targets.is_empty() || state.kind == Kind::Final => {}
                // A parallel state enters all its regions, so it needs none.
                _ if state.kind == Kind::Parallel && targets.len() == 1 && draft.transition.effect.is_empty() => {}
                Some(first) if first.targets == targets => {}
                None if is_composite[draft.transition.from.index()] || state.kind.is_history() => {
                    state.default_entry = Some(Box::new(DefaultEntry { targets, effect: draft.transition.effect }));
                    if !is_plain {
                        self.builder.note_line(CONDITIONAL_INITIAL, draft.transition.at);
                    }
                }
                _ => self.builder.note_line(CONDITIONAL_INITIAL, draft.transition.at),
            }
        }
        for draft in std::mem::take(&mut self.drafts) {
            let to = self.targets(&draft)?;
            let from = draft.transition.from;
            let stays_inside = to.iter().all(|&target| target != from && self.chart.holds(from, target));
            let within =
                Some(from).filter(|_| draft.is_internal && stays_inside && self.chart[from].kind == Kind::State);
            let guard = draft.condition.map(|text| conditions::parse(&text, &self.ids));
            self.chart.add_transition(Transition { to, within, guard, ..draft.transition }, self.builder)?;
        }
        self.chart.conditions = self.conditions.iter().map(|text| conditions::parse(text, &self.ids)).collect();
        chart::append_script(&mut self.data, &self.scripts);
        self.builder.model.init = Some(self.data).filter(|init| !init.is_empty());
        Ok(self.chart)
    }
}

const CONDITIONAL_INITIAL: Note = Note {
    code: WarningCode::AssumedInitialState,
    message: "A composite state has one initial transition, without an event or a condition, and a simple state has none. \
              What is beyond that was left out: {}.",
};
