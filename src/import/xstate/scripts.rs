//! A machine's context, guards and actions.
//!
//! JSON holds no functions, so most are only names. A named guard becomes a call, which may go either way. What is written
//! out, such as `context.n > 2` or `n++`, is passed on to the guard language.

use std::collections::{HashMap, HashSet};

use super::each;
use crate::error::Result;
use crate::import::chart::{Condition, Effect, Raised, append_script};
use crate::import::json::{Document, Json};

/// The condition that the machine is in the state at a path.
pub(super) type InState<'f> = &'f dyn Fn(&str) -> Condition;

/// The guard that the machine is in `"a.b"`, or in `{"a": "b"}`.
pub(super) fn state_value<'a>(json: &mut Document<'a>, value: Json<'a>, in_state: InState) -> Result<Condition> {
    let (mut paths, mut pending) = (Vec::new(), vec![(String::new(), value)]);
    while let Some((above, value)) = pending.pop() {
        if value.is_text() {
            paths.push(in_state(&format!("{above}{}", json.text(value)?)));
            continue;
        }
        if above.len() > LONGEST_PATH {
            return Err(json.mismatch(value, "a shorter path to a state"));
        }
        json.fields(value, "a state's name", |_, key, inner| {
            pending.push((format!("{above}{key}."), inner));
            Ok(())
        })?;
    }
    Ok(Condition::All(paths))
}

/// Each branch of a `choose` repeats the conditions before it.
const MOST_BRANCHES: usize = 64;

/// The start of a path is copied for each state below it, so one of any length would take memory without bound.
const LONGEST_PATH: usize = 200;

#[derive(Default)]
pub(super) struct Scripts {
    /// The context's fields, each with its value as it is written.
    context: Vec<(String, String)>,
    /// The words of the actions that are written out, and of the guards.
    written: HashSet<String>,
    read: HashSet<String>,
    /// How often each placeholder has guarded each event, and the event whose guard is being read.
    placeholders: HashMap<(String, String), usize>,
    pub event: String,
    /// The names of the guards that only their fields tell apart.
    pub namesakes: HashSet<String>,
    /// For the chart's fields of these names.
    pub conditions: Vec<Condition>,
    pub raises_unknown: bool,
    /// Whether some action is only a name, and so may set anything.
    has_named_action: bool,
}

impl Scripts {
    pub fn context<'a>(&mut self, json: &mut Document<'a>, context: Json<'a>) -> Result<()> {
        if !context.is_object() {
            return Ok(());
        }
        json.fields(context, "an object", |_, name, value| {
            self.context.push((name.to_owned(), value.raw().split('\n').map(str::trim).collect()));
            Ok(())
        })
    }

    /// The statements that set the context. A field that only a named action can change is left out, and so is unknown.
    pub fn init(&self) -> Option<String> {
        let mut init = String::new();
        for (name, value) in &self.context {
            if self.written.contains(name) || (self.read.contains(name) && !self.has_named_action) {
                append_script(&mut init, &format!("{name} = {value}"));
            }
        }
        Some(init).filter(|init| !init.is_empty())
    }

    pub fn actions<'a>(&mut self, json: &mut Document<'a>, actions: Json<'a>, effect: &mut Effect) -> Result<()> {
        each(json, actions, |json, action| {
            let name = name_of(json, action)?.unwrap_or_default();
            let parts = Parts::of(json, action)?;
            match name.trim_start_matches("xstate.").trim_start_matches("core.") {
                "assign" => self.assign(json, &parts, effect)?,
                "choose" if parts.get(&["conds"]).is_some() => self.choose(json, &parts, effect)?,
                kind @ ("raise" | "send") if parts.get(&["delay", "to"]).is_none() => {
                    if let Some(event) = parts.get(&["event"]).map(|event| name_of(json, event)).transpose()?.flatten()
                    {
                        effect.raises.push(Raised { event, is_sent: kind == "send", ..Raised::default() });
                    }
                }
                _ if ["=", "++", "--"].iter().any(|mark| name.contains(mark)) && !name.contains("=>") => {
                    self.add_statement(&expression(&name), effect);
                }
                "raise" | "log" | "cancel" => {}
                kind @ ("send" | "sendTo" | "sendParent" | "emit") => {
                    let mut word = |field| parts.get(&[field]).map_or(Ok(None), |value| name_of(json, value));
                    let (event, to) =
                        (word("event")?, word("to")?.or((kind == "sendParent").then(|| "parent".to_owned())));
                    match (event, to) {
                        (Some(event), Some(to)) => {
                            effect.shown.push(format!("sends {event} to {}", to.trim_start_matches(['#', '_'])))
                        }
                        (Some(event), None) if kind == "emit" => effect.shown.push(format!("sends {event}")),
                        _ => {}
                    }
                }
                kind => {
                    self.has_named_action = true;
                    self.raises_unknown |= ["choose", "pure", "enqueueActions"].contains(&kind);
                    let is_own = kind == name && !name.is_empty() && !is_placeholder(&name) && !name.contains("=>");
                    effect.shown.extend(is_own.then(|| name.clone()));
                }
            }
            Ok(())
        })
    }

    /// Version 4's `choose` runs the actions of the first branch whose condition holds. What those set becomes unknown.
    /// It recurses once for each level, which the limit on nesting bounds.
    fn choose<'a>(&mut self, json: &mut Document<'a>, parts: &Parts<'a>, effect: &mut Effect) -> Result<()> {
        let (mut when, mut script) = (Vec::new(), String::new());
        let Some(branches) = parts.get(&["conds"]) else { return Ok(()) };
        json.list(branches, "branch", MOST_BRANCHES, |json, branch| {
            let (branch, mut body) = (Parts::of(json, branch)?, Effect::default());
            let in_state = |path: &str| Condition::Text(format!("stateIn({path:?})"));
            let condition = branch.get(&["cond"]).map(|own| self.guard(json, own, &in_state)).transpose()?;
            when.push((self.conditions.len(), true));
            self.conditions.push(condition.unwrap_or(Condition::All(Vec::new())));
            branch.get(&["actions"]).map(|actions| self.actions(json, actions, &mut body)).transpose()?;
            for raised in body.raises {
                effect.raises.push(Raised {
                    when: [&when[..], &raised.when].concat(),
                    offset: effect.script.len(),
                    ..raised
                });
            }
            when.iter_mut().for_each(|(_, holds)| *holds = false);
            append_script(&mut script, &body.script);
            Ok(())
        })?;
        if !script.is_empty() {
            append_script(&mut effect.script, &format!("if (unknown()) {{ {script}\n}}"));
        }
        Ok(())
    }

    fn add_statement(&mut self, statement: &str, effect: &mut Effect) {
        self.written.extend(words(statement));
        append_script(&mut effect.script, statement);
        effect.show_assignment(statement);
    }

    fn assign<'a>(&mut self, json: &mut Document<'a>, parts: &Parts<'a>, effect: &mut Effect) -> Result<()> {
        let Some(assignment) = parts.get(&["assignment", "params"]).filter(|value| value.is_object()) else {
            self.has_named_action = true;
            return Ok(());
        };
        json.fields(assignment, "an object", |json, name, value| {
            let text = if value.is_text() { json.text(value)? } else { "".into() };
            let is_code = text.starts_with("{{")
                || ["context.", "event."].iter().any(|object| text.contains(object))
                || words(&text).any(|word| word == name);
            let value = if is_code { expression(&text) } else { value.raw().split('\n').map(str::trim).collect() };
            self.add_statement(&format!("{name} = {value}"), effect);
            Ok(())
        })
    }

    /// It recurses once for each level of `and`, `or` and `not`, which the limit on nesting bounds.
    pub fn guard<'a>(&mut self, json: &mut Document<'a>, guard: Json<'a>, in_state: InState) -> Result<Condition> {
        let parts = Parts::of(json, guard)?;
        let Some(name) = name_of(json, guard)? else {
            let text = if guard.is_object() { call("guard", Some(guard)) } else { guard.raw().to_owned() };
            return Ok(self.repeated_placeholder("guard", text == "guard()").unwrap_or(Condition::Text(text)));
        };
        if let Some(another) = self.repeated_placeholder(&name, is_placeholder(&name)) {
            return Ok(another);
        }
        let kind = name.trim_start_matches("xstate.");
        let operands =
            parts.get(&["guards", "children", "guard"]).or(parts.get(&["params"]).filter(|list| list.is_list()));
        if let ("and" | "or" | "not", Some(operands)) = (kind, operands) {
            let mut guards = Vec::new();
            each(json, operands, |json, operand| self.guard(json, operand, in_state).map(|guard| guards.push(guard)))?;
            return Ok(match kind {
                "or" => Condition::Any(guards),
                "and" => Condition::All(guards),
                _ => Condition::Not(Box::new(Condition::All(guards))),
            });
        }
        if let ("stateIn", Some(value)) = (kind, parts.get(&["stateValue", "stateId", "state", "value", "params"])) {
            return state_value(json, value, in_state);
        }
        let text = expression(&name);
        let (bare, is_negated) = text.strip_prefix('!').map_or((&*text, false), |bare| (bare, true));
        let is_name = words(bare).eq([bare.to_owned()]) && text == name && bare.parse::<bool>().is_err();
        if is_name && !self.written.contains(bare) {
            let fields = (guard.is_object() && self.namesakes.contains(&name)).then_some(guard);
            let named = Condition::Text(call(bare, parts.get(&["params"]).or(fields)));
            return Ok(if is_negated { Condition::Not(Box::new(named)) } else { named });
        }
        self.read.extend(words(&text));
        Ok(Condition::Text(text))
    }

    /// A placeholder that guards an event once more stands for other code, and so gets a name of its own.
    fn repeated_placeholder(&mut self, name: &str, is_placeholder: bool) -> Option<Condition> {
        let uses =
            is_placeholder.then(|| self.placeholders.entry((self.event.clone(), name.to_owned())).or_default())?;
        *uses += 1;
        (*uses > 1).then(|| Condition::Text(format!("holds({:?})", format!("{name} ({uses})"))))
    }
}

/// Whether it is what an editor or `JSON.stringify` writes in place of a function.
fn is_placeholder(name: &str) -> bool {
    const NAMES: [&str; 9] =
        ["cond", "guard", "xstate.guard", "anonymous", "new guard", "some condition", "actions", "entry", "exit"];
    name.starts_with("inline:")
        || name.starts_with("[Function")
        || NAMES.iter().any(|own| name.eq_ignore_ascii_case(own))
}

/// The fields of an action or a guard, and those of its `params`.
struct Parts<'a>(Vec<(String, Json<'a>)>);

impl<'a> Parts<'a> {
    fn of(json: &mut Document<'a>, object: Json<'a>) -> Result<Self> {
        let mut parts = Self(Vec::new());
        parts.add(json, Some(object))?;
        parts.add(json, parts.get(&["params"]))?;
        Ok(parts)
    }

    fn add(&mut self, json: &mut Document<'a>, object: Option<Json<'a>>) -> Result<()> {
        let Some(object) = object.filter(|object| object.is_object()) else { return Ok(()) };
        json.fields(object, "an object", |_, name, value| {
            self.0.extend((!value.is_null()).then(|| (name.to_owned(), value)));
            Ok(())
        })
    }

    /// The value of the first of these fields that it has.
    fn get(&self, names: &[&str]) -> Option<Json<'a>> {
        names.iter().find_map(|name| self.0.iter().find(|(known, _)| known == name)).map(|&(_, value)| value)
    }
}

/// The text itself, or what an object calls itself.
pub(super) fn name_of<'a>(json: &mut Document<'a>, value: Json<'a>) -> Result<Option<String>> {
    let name = if value.is_text() { Some(value) } else { Parts::of(json, value)?.get(&["expr", "type", "name"]) };
    name.filter(|name| name.is_text()).map(|name| json.id(name)).transpose()
}

/// One guard with different parameters is different guards.
fn call(name: &str, parameters: Option<Json>) -> String {
    let parameters: Option<String> = parameters.map(|value| value.raw().split_whitespace().collect());
    match parameters.filter(|parameters| parameters != "{}") {
        Some(parameters) => format!("{name}('{}')", parameters.replace(['"', '\'', '\\'], "")),
        None => format!("{name}()"),
    }
}

/// Code as the guard language has it: without `{{ }}` around it, or `context.` before its variables.
fn expression(code: &str) -> String {
    let code = code.strip_prefix("{{").and_then(|code| code.strip_suffix("}}")).unwrap_or(code).trim();
    let is_in_name = |letter: char| letter.is_alphanumeric() || "_$.".contains(letter);
    let pieces = code.split_inclusive(|letter| !is_in_name(letter));
    pieces.map(|piece| piece.strip_prefix("context.").or_else(|| piece.strip_prefix("ctx.")).unwrap_or(piece)).collect()
}

fn words(code: &str) -> impl Iterator<Item = String> {
    code.split(|letter: char| !letter.is_alphanumeric() && !"_$".contains(letter))
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
}

/// The name and the whole text of a guard of version 4, which has its parameters beside its `type`.
pub(super) fn name_and_fields<'a>(json: &mut Document<'a>, guard: Json<'a>) -> Result<Option<(String, String)>> {
    if !guard.is_object() || Parts::of(json, guard)?.get(&["params"]).is_some() {
        return Ok(None);
    }
    Ok(name_of(json, guard)?.map(|name| (name, guard.raw().split_whitespace().collect())))
}
