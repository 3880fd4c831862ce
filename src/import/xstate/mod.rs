//! An XState machine in JSON, of version 4 or 5.
//!
//! This file reads the states and their transitions. `scripts` reads guards and actions, and `targets` finds the states
//! that are named.

mod scripts;
mod targets;

use std::collections::{BTreeMap, HashMap};

use serde_json::value::RawValue;

use super::builder::{ModelBuilder, Note};
use super::chart::{self, Chart, DONE, Event, Kind, Notation, ROOT, State, StateId, Transition};
use super::json::{Document, Json};
use super::text::offset;
use crate::api::WarningCode;
use crate::error::{Error, Result};
use scripts::Scripts;

const UNKNOWN_FIELD: Note =
    Note { code: WarningCode::UnknownField, message: "Fields that XState does not have were left out: {}." };

/// The fields of a state or a transition that have no bearing on its steps.
const OTHER_FIELDS: &str = "meta description tags version key order output data schema schemas types tsTypes strict \
                            activities preserveActionOrder delimiter source eventType comment title name label";

/// Whether a JSON object is a machine: it has an object of `states`, and none of a graph's own fields.
pub(super) fn is_xstate(text: &str) -> bool {
    text.contains("\"states\"")
        && serde_json::from_str::<BTreeMap<String, &RawValue>>(text).is_ok_and(|fields| {
            fields.get("states").is_some_and(|states| states.get().starts_with('{'))
                && !fields.contains_key("graph")
                && !fields.contains_key("edges")
        })
}

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let (mut json, machine) = Document::open(builder.text, builder.limits, builder.control)?;
    let mut reader = Reader {
        builder,
        chart: Chart::new(Notation::Executable),
        ids: HashMap::new(),
        children: HashMap::new(),
        drafts: Vec::new(),
        defaults: Vec::new(),
        scripts: Scripts::default(),
        is_version_4: false,
    };
    reader.state(&mut json, ROOT, machine)?;
    if reader.chart.states.len() == 1 {
        return Err(json.here(Error::invalid("This machine has no states. Add them under `states`.")));
    }
    let chart = reader.finish(&mut json)?;
    chart::flatten(chart, builder)
}

/// A transition, until the states that it names are known.
#[derive(Default)]
struct Unresolved<'a> {
    transition: Transition,
    targets: Vec<String>,
    guard: Option<Json<'a>>,
    /// The `in` of version 4.
    in_state: Option<Json<'a>>,
    /// What `reenter` or `internal` says.
    reenters: Option<bool>,
    /// For `after` with a number: its milliseconds.
    delay: Option<f64>,
}

struct Reader<'r, 'a> {
    builder: &'r mut ModelBuilder<'a>,
    chart: Chart,
    /// The states that have an `id` of their own.
    ids: HashMap<String, StateId>,
    children: HashMap<(StateId, String), StateId>,
    drafts: Vec<Unresolved<'a>>,
    /// Each `initial`, and each history state's `target`.
    defaults: Vec<Unresolved<'a>>,
    scripts: Scripts,
    /// Whether the machine has a field that only version 4 has.
    is_version_4: bool,
}

impl<'a> Reader<'_, 'a> {
    /// It recurses once for each level of states, which the limit on nesting bounds.
    fn state(&mut self, json: &mut Document<'a>, state: StateId, object: Json<'a>) -> Result<()> {
        let plain = Transition { from: state, ..Transition::default() };
        json.fields(object, "a state: an object, such as {\"on\": {\"GO\": \"next\"}}", |json, name, value| {
            match name {
                _ if value.is_null() || value.raw() == "false" => {}
                "id" => self.identify(state, json.id(value)?),
                "type" | "history" | "parallel" => self.kind(json, state, name, value)?,
                "states" => {
                    json.fields(value, "an object of states", |json, key, child| self.child(json, state, key, child))?
                }
                "initial" | "target" => {
                    let draft = self.draft(json, &plain, value)?;
                    self.defaults.push(draft);
                }
                "on" if value.is_list() => self.transitions(json, &plain, value)?,
                "on" => json.fields(value, "an object of events", |json, event, value| {
                    self.is_version_4 |= event.is_empty();
                    self.transitions(json, &Transition { events: events(event), ..plain.clone() }, value)
                })?,
                "always" => self.transitions(json, &plain, value)?,
                "after" if value.is_list() => self.transitions(json, &plain, value)?,
                "after" => json.fields(value, "an object of delays", |json, delay, value| {
                    let first = self.drafts.len();
                    self.transitions(json, &plain, value)?;
                    self.drafts[first..].iter_mut().for_each(|draft| draft.wait(delay, &self.chart));
                    Ok(())
                })?,
                "onDone" if state == ROOT => {}
                "onDone" => {
                    let id = &self.chart[state].id;
                    let (events, label) = (vec![Event::named(format!("{DONE}{id}"))], Some(format!("{id} is done")));
                    self.transitions(json, &Transition { events, label, ..plain.clone() }, value)?;
                }
                "invoke" => {
                    let mut count = 0;
                    each(json, value, |json, service| {
                        count += 1;
                        self.invoke(json, state, count, service)
                    })?;
                }
                "entry" | "onEntry" => self.scripts.actions(json, value, &mut self.chart[state].on_entry)?,
                "exit" | "onExit" => self.scripts.actions(json, value, &mut self.chart[state].on_exit)?,
                "context" => self.scripts.context(json, value)?,
                "predictableActionArguments" => self.is_version_4 = true,
                _ => self.other_field(name, value),
            }
            Ok(())
        })
    }

    fn identify(&mut self, state: StateId, id: String) {
        if state == ROOT {
            self.builder.model.name = Some(id.clone()).filter(|id| id != "(machine)");
        }
        self.ids.insert(id, state);
    }

    fn other_field(&mut self, name: &str, value: Json) {
        if !name.starts_with(['$', '_']) && !OTHER_FIELDS.split_whitespace().any(|known| known == name) {
            self.builder.note_name(UNKNOWN_FIELD.at(offset(self.builder.text, value.raw())), name);
        }
    }

    fn kind(&mut self, json: &Document<'a>, state: StateId, field: &str, value: Json<'a>) -> Result<()> {
        let kind = &mut self.chart[state].kind;
        match (field, value.raw().trim_matches('"')) {
            ("type", "atomic" | "compound") => {}
            ("type", "parallel") | ("parallel", "true") => *kind = Kind::Parallel,
            ("type", "final") => *kind = Kind::Final,
            ("history", "deep") => *kind = Kind::DeepHistory,
            ("type", "history") if *kind == Kind::DeepHistory => {}
            ("type", "history") | ("history", "shallow" | "true") => *kind = Kind::ShallowHistory,
            ("type", _) => return Err(json.mismatch(value, "atomic, compound, parallel, final or history")),
            ("history", _) => return Err(json.mismatch(value, "shallow or deep")),
            _ => return Err(json.mismatch(value, "true or false")),
        }
        Ok(())
    }

    /// A state's id is its path from the machine, as in `playing.paused`.
    fn child(&mut self, json: &mut Document<'a>, parent: StateId, key: &str, object: Json<'a>) -> Result<()> {
        let id = if parent == ROOT { key.to_owned() } else { format!("{}.{key}", self.chart[parent].id) };
        let at = offset(self.builder.text, object.raw());
        let state = self.chart.add_state(State::new(id, Kind::State, parent, at), self.builder)?;
        if self.children.insert((parent, key.to_owned()), state).is_some() {
            return Err(json.here(Error::invalid("Two states here have this name. Give each its own.")));
        }
        self.state(json, state, object)
    }

    /// `number` counts the services of `state`.
    fn invoke(&mut self, json: &mut Document<'a>, state: StateId, number: usize, service: Json<'a>) -> Result<()> {
        if !service.is_object() {
            return Ok(());
        }
        let (mut id, mut source) = (None, None);
        json.fields(service, "a service", |json, name, value| {
            match name {
                "id" if value.is_text() => id = Some(json.id(value)?),
                "src" => source = scripts::name_of(json, value)?,
                _ => {}
            }
            Ok(())
        })?;
        let title = source.or(id.clone()).unwrap_or_else(|| "the service".to_owned());
        let id = id.unwrap_or_else(|| format!("{number}.{}", self.chart[state].id));
        json.fields(service, "a service", |json, name, value| {
            let (event, outcome) = match name {
                _ if value.is_null() => return Ok(()),
                "onDone" => ("done.invoke", "succeeds"),
                "onError" => ("error.platform", "fails"),
                "onSnapshot" => ("xstate.snapshot", "reports"),
                _ => return Ok(()),
            };
            let (events, label) = (vec![Event::named(format!("{event}.{id}"))], Some(format!("{title} {outcome}")));
            self.transitions(json, &Transition { from: state, events, label, ..Transition::default() }, value)
        })
    }

    /// Reads one transition or a list of them. `shared` has their source and their event.
    fn transitions(&mut self, json: &mut Document<'a>, shared: &Transition, value: Json<'a>) -> Result<()> {
        each(json, value, |json, value| {
            self.builder.room("transitions", self.drafts.len() + 1, self.builder.limits.max_edges)?;
            self.builder.spend(shared.events.iter().map(|event| 2 * event.name.len()).sum())?;
            let draft = self.draft(json, shared, value)?;
            self.drafts.push(draft);
            Ok(())
        })
    }

    fn draft(&mut self, json: &mut Document<'a>, shared: &Transition, value: Json<'a>) -> Result<Unresolved<'a>> {
        let at = offset(self.builder.text, value.raw());
        let mut draft = Unresolved { transition: Transition { at, ..shared.clone() }, ..Unresolved::default() };
        let add_targets = |json: &mut Document<'a>, value, targets: &mut Vec<String>| {
            each(json, value, |json, target| {
                targets.extend(Some(json.id(target)?).filter(|target| !target.is_empty()));
                Ok(())
            })
        };
        if !value.is_object() {
            return if value.is_null() {
                Ok(draft)
            } else {
                add_targets(json, value, &mut draft.targets).map(|()| draft)
            };
        }
        json.fields(value, "a transition", |json, name, value| {
            self.is_version_4 |= ["cond", "in", "internal"].contains(&name);
            match name {
                _ if value.is_null() => {}
                "target" => add_targets(json, value, &mut draft.targets)?,
                "guard" | "cond" => draft.guard = Some(value),
                "in" => draft.in_state = Some(value),
                "actions" => self.scripts.actions(json, value, &mut draft.transition.effect)?,
                "reenter" => draft.reenters = Some(json.boolean(value)?),
                "internal" => draft.reenters = Some(!json.boolean(value)?),
                "event" if shared.events.is_empty() => draft.transition.events = events(&json.text(value)?),
                "delay" if shared.events.is_empty() => draft.wait(&json.id(value)?, &self.chart),
                "event" | "delay" | "id" => {}
                _ => self.other_field(name, value),
            }
            Ok(())
        })?;
        Ok(draft)
    }
}

impl Unresolved<'_> {
    /// Makes it a delayed transition. `delay` is a number of milliseconds, or the name of one.
    fn wait(&mut self, delay: &str, chart: &Chart) {
        self.delay = delay.parse().ok();
        let label = if self.delay.is_some() { format!("after {delay} ms") } else { format!("after {delay}") };
        // Each state has timers of its own, so the label names the state where another may be active beside it.
        let state = &chart[self.transition.from];
        self.transition.events = vec![Event::named(format!("xstate.after.{delay}.{}", state.id))];
        self.transition.label = Some(if state.parent == ROOT { label } else { format!("{label} in {}", state.id) });
    }
}

/// Version 4 writes a transition without an event as one for the event "".
fn events(name: &str) -> Vec<Event> {
    let is_prefix = name == "*" || name.ends_with(".*");
    if name.is_empty() { Vec::new() } else { vec![Event { name: name.to_owned(), is_prefix }] }
}

/// Calls `read` on each item of a list, or on a value that stands for a list of one.
fn each<'a>(
    json: &mut Document<'a>,
    value: Json<'a>,
    mut read: impl FnMut(&mut Document<'a>, Json<'a>) -> Result<()>,
) -> Result<()> {
    if value.is_list() { json.list(value, "item", MOST_IN_LIST, read).map(drop) } else { read(json, value) }
}

/// The longest list of targets, actions or guarded transitions. One that a person wrote has a few dozen at most.
const MOST_IN_LIST: usize = 100_000;
