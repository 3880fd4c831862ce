//! A machine's states and transitions, as JSON.

use std::collections::{HashMap, HashSet};

use super::context::Context;
use super::json::{Json, Value};
use super::syntax::Span;
use super::values::{UNREAD, Values};
use crate::error::Result;

/// The name of the one state of a machine that has only a context and events.
const ONLY_STATE: &str = "running";

pub(super) struct Machine<'m, 'v, 't> {
    pub values: &'m mut Values<'v, 't>,
    /// The guards and the actions that `setup` or the machine's options give a name to.
    pub guards: HashMap<String, Span<'v>>,
    pub actions: HashMap<String, Span<'v>>,
    /// What a first look at the whole machine found: the key of each state by its [`folded`] form, the fields to set, and
    /// whether a guard reads one of those.
    pub keys: HashMap<String, String>,
    pub followed: HashSet<String>,
    pub has_followed_guard: bool,
    pub context: Context,
}

/// `States.WaitingForPin` and `WAITING_FOR_PIN` both stand for `waitingForPin`.
fn folded(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl<'v> Machine<'_, 'v, '_> {
    pub fn root(&mut self, config: Span<'v>, is_version_4: bool) -> Result<Json> {
        let mut root = self.state(config)?;
        let at = root.at;
        if let Value::Object(fields) = &mut root.value {
            if self.values.field(config, "states")?.is_none() && fields.iter().any(|(key, _)| key == "on") {
                let states = Json::object(at, [(ONLY_STATE, Json::object(at, [("on", Json::list(at, Vec::new()))]))]);
                fields.extend([("initial".to_owned(), Json::text(at, ONLY_STATE)), ("states".to_owned(), states)]);
            }
            fields.extend(is_version_4.then(|| ("predictableActionArguments".to_owned(), Json::text(at, ""))));
        }
        Ok(root)
    }

    /// An object with each field that `read` gives a value for. One that cannot be told is empty, with a warning.
    fn map(
        &mut self,
        span: Span<'v>,
        read: impl Fn(&mut Self, &str, Span<'v>) -> Result<Option<Json>>,
    ) -> Result<Json> {
        let (at, mut fields) = (self.values.at(span), Vec::new());
        let object = self.values.object(span)?;
        object
            .as_ref()
            .map_or(&[span][..], |object| &object.unread)
            .iter()
            .for_each(|&part| self.values.note(UNREAD, part));
        self.values.descend(span)?;
        for (key, value) in object.unwrap_or_default().fields {
            self.values.builder.spend(size_of::<Json>())?;
            fields.extend(read(self, &key, value)?.map(|value| (key, value)));
        }
        self.values.depth -= 1;
        Ok(Json::object(at, fields))
    }

    fn each(&mut self, span: Span<'v>, read: impl Fn(&mut Self, Span<'v>) -> Result<Option<Json>>) -> Result<Json> {
        let items = self.values.items(span)?.into_iter().filter_map(|item| read(self, item).transpose());
        let items = items.collect::<Result<_>>()?;
        Ok(Json::list(self.values.at(span), items))
    }

    fn state(&mut self, span: Span<'v>) -> Result<Json> {
        self.map(span, |this, key, value| {
            let (at, resolved) = (this.values.at(value), this.values.resolve(value)?);
            Ok(Some(match key {
                _ if resolved.is("undefined") || resolved.is("null") || key == "context" => return Ok(None),
                "states" => this.map(value, |this, key, state| {
                    this.keys.entry(folded(key)).or_insert_with(|| key.to_owned());
                    this.state(state).map(Some)
                })?,
                "on" | "after" if resolved.inside("[").is_none() => {
                    this.map(value, |this, _, transitions| this.each(transitions, Self::transition).map(Some))?
                }
                "on" | "after" | "always" | "onDone" => this.each(value, Self::transition)?,
                "initial" if resolved.inside("{").is_some() => return this.transition(value),
                "initial" | "target" => return this.target(value),
                "invoke" => this.each(value, Self::invoke)?,
                "entry" | "exit" | "onEntry" | "onExit" => this.actions(value)?,
                "id" | "type" | "history" | "parallel" => return this.literal(value, key == "id"),
                _ => this.values.text(value)?.map_or(Json::list(at, Vec::new()), |text| Json::text(at, text.text)),
            }))
        })
    }

    /// A string or a boolean, or else nothing and a warning. `may_guess` lets a constant stand for its name.
    fn literal(&mut self, span: Span<'v>, may_guess: bool) -> Result<Option<Json>> {
        let (at, value) = (self.values.at(span), self.values.resolve(span)?);
        if value.is("true") || value.is("false") {
            return Ok(Some(Json { at, value: Value::Switch(value.is("true")) }));
        }
        let text = self.values.text(span)?.filter(|text| may_guess || !text.is_guess);
        if text.is_none() {
            self.values.note(UNREAD, span);
        }
        Ok(text.map(|text| Json::text(at, text.text)))
    }

    /// A constant of another file is a target only if its name is that of a state.
    fn target(&mut self, span: Span<'v>) -> Result<Option<Json>> {
        let is_variable = self.values.is_variable(span)?;
        let target = self.values.text(span)?.filter(|_| !is_variable).and_then(|target| {
            let (path, last) = target.text.split_at(target.text.rfind(['.', '#']).map_or(0, |dot| dot + 1));
            let key = || Some(format!("{path}{}", self.keys.get(&folded(last))?));
            if target.is_guess && !path.ends_with('#') { key() } else { Some(target.text) }
        });
        if target.is_none() && !self.values.resolve(span)?.is("undefined") {
            self.values.note(UNREAD, span);
        }
        Ok(target.map(|target| Json::text(self.values.at(span), target)))
    }

    /// One whose target cannot be told is left out, since a test would expect the wrong state after it.
    fn transition(&mut self, span: Span<'v>) -> Result<Option<Json>> {
        let (at, value) = (self.values.at(span), self.values.resolve(span)?);
        if value.is("undefined") || value.is("null") {
            return Ok(Some(Json::text(at, "")));
        }
        let Some(object) = self.values.object(value)? else { return self.target(span) };
        let transition = self.map(value, |this, key, value| {
            let at = this.values.at(value);
            Ok(match key {
                _ if this.values.resolve(value)?.is("undefined") => None,
                "target" => Some(this.each(value, Self::target)?),
                "guard" | "cond" => Some(this.guard(value, None, None)?),
                "in" => Some(this.state_value(value)?),
                "actions" => Some(this.actions(value)?),
                "reenter" | "internal" | "event" | "delay" => this.literal(value, key == "event" || key == "delay")?,
                _ => Some(Json::list(at, Vec::new())),
            })
        })?;
        let Value::Object(fields) = &transition.value else { return Ok(None) };
        let is_lost =
            |(key, value): &(String, Json)| key == "target" && matches!(&value.value, Value::List(to) if to.is_empty());
        let is_whole = object.unread.is_empty() || object.get("target").is_some();
        Ok((is_whole && !fields.iter().any(is_lost)).then_some(transition))
    }

    fn invoke(&mut self, span: Span<'v>) -> Result<Option<Json>> {
        let service = self.map(span, |this, key, value| match key {
            "id" | "src" => Ok(this.values.title(value)?.map(|title| Json::text(this.values.at(value), title))),
            "onDone" | "onError" | "onSnapshot" => this.each(value, Self::transition).map(Some),
            _ => Ok(None),
        });
        service.map(Some)
    }

    /// `"a.b"`, or `{ a: "b" }`.
    pub fn state_value(&mut self, span: Span<'v>) -> Result<Json> {
        if self.values.object(span)?.is_some() {
            return self.map(span, |this, _, inner| this.state_value(inner).map(Some));
        }
        Ok(self.target(span)?.unwrap_or_else(|| Json::text(self.values.at(span), span.shown())))
    }
}
