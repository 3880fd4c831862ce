//! A machine's guards and actions: written out where they are in the guard language, and otherwise by their names.

use std::collections::HashSet;

use super::code::{Code, Frame};
use super::json::Json;
use super::machine::Machine;
use super::syntax::Span;
use super::tokens::{Kind, WRITES, is_in_name, unescaped};
use super::values::UNREAD;
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::Note;
use crate::import::net::brief;

const FOREIGN: Note = Note {
    code: WarningCode::ActionNotEvaluated,
    message: "Actions whose code is not in this file were taken to leave the fields that guards read as they are: {}. If \
              one sets such a field, name the field in `external`.",
};
const UNFOLLOWED: Note = Note {
    code: WarningCode::ActionNotEvaluated,
    message: "These fields of the context are set by code that is not evaluated, so a guard may find them at any value: {}.",
};

/// XState's own actions that neither set the context nor send an event.
const HARMLESS: [&str; 8] = ["log", "cancel", "stop", "stopChild", "spawnChild", "forwardTo", "escalate", "respond"];

impl<'v> Machine<'_, 'v, '_> {
    /// Notes the fields that the context starts with.
    pub fn read_context(&mut self, span: Span<'v>) -> Result<()> {
        let value = self.values.returned(span)?;
        for (name, value) in self.values.object(value)?.unwrap_or_default().fields {
            let is_function = self.values.resolve(value)?.function().is_some();
            let code = self.values.code(value, Frame::default())?.filter(|_| !is_function);
            self.context.initial.extend(code.filter(|_| name.chars().all(is_in_name)).map(|code| (name, code.text)));
        }
        Ok(())
    }

    /// `name` is what the machine calls the guard, and `params` is what it passes to it.
    pub fn guard(&mut self, span: Span<'v>, name: Option<String>, params: Option<Span<'v>>) -> Result<Json> {
        self.values.descend(span)?;
        let (at, value) = (self.values.at(span), self.values.resolve(span)?);
        let text = self.values.text(value)?.map(|text| text.text);
        let name = name.or(text.clone()).or(span.path().and_then(|path| Some((*path.last()?).to_owned())));
        let known = text.and_then(|text| self.guards.get(&text).copied()).filter(|known| known.start != span.start);
        let all = |this: &mut Self, kind, operands| {
            let operands = this.values.items(operands)?.into_iter().map(|operand| this.guard(operand, None, None));
            Result::Ok(Json::typed(at, kind, [("guards", Json::list(at, operands.collect::<Result<_>>()?))]))
        };
        let guard = match (known, self.values.object(value)?, value.call()) {
            (Some(known), ..) => self.guard(known, name, params)?,
            (_, Some(object), _) if let Some(kind) = object.get("type") => {
                self.guard(kind, None, object.get("params").or((object.fields.len() > 1).then_some(value)))?
            }
            (.., Some((kind @ ("and" | "or" | "not"), operands))) if operands.len() == 1 => {
                all(self, kind, operands[0])?
            }
            (.., Some(("stateIn", state))) if state.len() == 1 => {
                Json::typed(at, "stateIn", [("stateValue", self.state_value(state[0])?)])
            }
            _ if value.inside("[").is_some() => all(self, "and", value)?,
            _ => self.plain_guard(value, name, params)?,
        };
        self.values.depth -= 1;
        Ok(Json { at, ..guard })
    }

    fn plain_guard(&mut self, value: Span<'v>, name: Option<String>, params: Option<Span<'v>>) -> Result<Json> {
        let (at, function) = (self.values.at(value), value.function());
        let code = function.map(|_| self.values.code(value, Frame { function: None, params })).transpose()?.flatten();
        // Editors write a new guard as `return true`, so one that reads nothing is still only a name.
        let is_stub = |code: &Code| name.is_some() && code.reads.is_empty() && !code.reads_event;
        if let Some(code) = code.filter(|code| !is_stub(code)) {
            let guard = Json::text(at, ["{{", &code.text, "}}"].concat());
            self.context.guards.push(code);
            return Ok(guard);
        }
        self.values
            .builder
            .spend(size_of_val(value.tokens()) + params.map_or(0, |params| size_of_val(params.tokens())))?;
        Ok(match (name, params.filter(|params| params.function().is_none())) {
            (Some(name), Some(params)) => Json::typed(at, &name, [("params", Json::text(at, params.shown()))]),
            (Some(name), None) if name.chars().all(is_in_name) => Json::text(at, name + "()"),
            (Some(name), None) => Json::text(at, name),
            (None, _) => {
                let shown = function.map_or(value, |function| function.result().unwrap_or(function.body)).shown();
                Json::text(at, format!("holds(\"{}\")", shown.replace(['"', '`'], "'").replace(['\\', '\n'], " ")))
            }
        })
    }

    pub fn actions(&mut self, span: Span<'v>) -> Result<Json> {
        let mut actions = Vec::new();
        for action in self.values.items(span)? {
            self.action(action, None, &mut actions)?;
        }
        Ok(Json::list(self.values.at(span), actions))
    }

    /// Adds an action's name, if it has one, and what it does.
    fn action(&mut self, span: Span<'v>, params: Option<Span<'v>>, out: &mut Vec<Json>) -> Result<()> {
        let (at, value) = (self.values.at(span), self.values.resolve(span)?);
        if let Some(object) = self.values.object(value)?.filter(|_| params.is_none())
            && let Some(kind) = object.get("type")
        {
            return self.action(kind, object.get("params").or(Some(value)), out);
        }
        let text = self.values.text(value)?.map(|text| text.text);
        let known = text.as_ref().and_then(|text| self.actions.get(text).copied());
        let name = text.or(span.path().and_then(|path| Some((*path.last()?).to_owned())));
        out.extend(name.filter(|_| !value.is("undefined")).map(|name| Json::text(at, name)));
        let mut value = self.values.resolve(known.unwrap_or(value))?;
        // A helper of the file that returns an action is read with its parameters unknown.
        if let Some((helper, _)) = value.applied("(") {
            value = self.values.resolve(helper)?.function().and_then(|helper| helper.result()).unwrap_or(value);
        }
        match value.call() {
            Some(("assign", arguments)) if !arguments.is_empty() => {
                out.extend(self.assign(arguments[0], params, true)?)
            }
            Some((kind @ ("raise" | "send" | "sendTo" | "sendParent" | "emit"), arguments)) => {
                out.extend(self.send(at, kind, &arguments)?);
            }
            Some(("enqueueActions" | "choose" | "pure", _)) => self.survey(value)?,
            Some((kind, _)) if HARMLESS.contains(&kind) => {}
            _ if value.function().is_some() => self.survey_writes(value)?,
            _ if value.is("undefined") => {}
            _ => {
                self.context.has_foreign_action = true;
                if self.has_followed_guard {
                    self.values.note(FOREIGN, span);
                }
            }
        }
        Ok(())
    }

    fn send(&mut self, at: usize, kind: &str, arguments: &[Span<'v>]) -> Result<Option<Json>> {
        let (to, rest) = arguments.split_at(usize::from(kind == "sendTo").min(arguments.len()));
        let Some(&event) = rest.first() else { return Ok(None) };
        let Some(name) = self.values.title(event)? else {
            self.values.note(UNREAD, event);
            return Ok(None);
        };
        let options =
            rest.get(1).map(|&options| self.values.object(options)).transpose()?.flatten().unwrap_or_default();
        let mut fields = vec![("event", Json::typed(at, &name, []))];
        for (key, value) in [("to", to.first().copied().or(options.get("to"))), ("delay", options.get("delay"))] {
            if let Some(value) = value {
                fields.push((key, Json::text(at, self.values.title(value)?.unwrap_or_else(|| brief(&value.shown())))));
            }
        }
        Ok(Some(Json::typed(at, kind, fields)))
    }

    /// The statements of an `assign`, for the fields that are followed. One that is not `certain` to run only spoils them.
    fn assign(&mut self, argument: Span<'v>, params: Option<Span<'v>>, is_certain: bool) -> Result<Option<Json>> {
        let (at, value) = (self.values.at(argument), self.values.resolve(argument)?);
        let function = value.function();
        let frame = Frame { function: function.map(|function| function.parameters.start), params };
        let is_certain = is_certain && function.is_none_or(|function| function.result().is_some());
        let results = function.map_or(vec![value], |function| function.results());
        self.survey_writes(value)?;
        let mut fields = Vec::new();
        for result in results {
            let object = self.values.object(result)?;
            // Spreading the context into its own update changes nothing.
            for part in object.as_ref().map_or(vec![result], |object| object.unread.clone()) {
                self.context.sets_any |= !self.values.is_context(part.after("...").unwrap_or(part), frame)?;
            }
            for (name, value) in object.unwrap_or_default().fields {
                fields.push((name, self.values.code(value, frame)?.filter(|_| is_certain)));
            }
        }
        // All values are worked out from the old context, so a field is set only once no other is left to read it.
        let mut statements = Vec::new();
        while !fields.is_empty() {
            self.values.builder.spend(
                fields
                    .iter()
                    .map(|(_, code)| fields.len() * (1 + code.as_ref().map_or(0, |code| code.reads.len())))
                    .sum(),
            )?;
            let is_read = |name: &String| {
                fields
                    .iter()
                    .any(|(own, code)| own != name && code.as_ref().is_some_and(|code| code.reads.contains(name)))
            };
            let free = fields.iter().position(|(name, _)| !is_read(name));
            let (name, code) = fields.remove(free.unwrap_or(0));
            let code = code.filter(|_| free.is_some());
            if let Some(code) = code.as_ref().filter(|_| self.followed.contains(&name)) {
                statements.push((name.clone(), Json::text(at, ["{{", &code.text, "}}"].concat())));
            }
            self.context.assignments.push((name, code));
        }
        Ok((!statements.is_empty()).then(|| Json::typed(at, "assign", [("assignment", Json::object(at, statements))])))
    }

    /// Looks through code that picks its actions as it runs. Whatever those may set is unknown.
    fn survey(&mut self, span: Span<'v>) -> Result<()> {
        self.survey_writes(span)?;
        for (at, token) in (span.start..).zip(span.tokens()) {
            let action = match token.kind {
                Kind::Name if span.has(at + 1, "(") => span.part(at, span.group(at + 1).end),
                Kind::Name => span.group(at),
                Kind::Quoted if let Some(&known) = self.actions.get(&unescaped(token)) => known,
                _ => continue,
            };
            match self.values.resolve(action)?.call() {
                Some(("assign", arguments)) if !arguments.is_empty() => drop(self.assign(arguments[0], None, false)?),
                Some(("raise" | "send", _)) => self.values.note(UNREAD, action),
                _ => {}
            }
        }
        Ok(())
    }

    /// Code may also change the context in place, as with `context.count++`.
    fn survey_writes(&mut self, span: Span<'v>) -> Result<()> {
        self.values.builder.spend(span.tokens().len())?;
        for tokens in span.tokens().windows(3).filter(|tokens| tokens[0].is(".") && tokens[2].is_any(&WRITES)) {
            self.values.builder.spend(size_of::<(String, Code)>() + tokens[1].text.len())?;
            self.context.assignments.push((tokens[1].text.to_owned(), None));
        }
        Ok(())
    }

    /// Warns of the fields that guards read and that some action sets, but that are not followed.
    pub fn note_unfollowed(&mut self, at: usize) {
        let assigned: HashSet<&str> = self.context.assignments.iter().map(|(name, _)| &**name).collect();
        for name in self.context.guarded().into_iter().filter(|&name| !self.followed.contains(name)) {
            if self.context.sets_any || assigned.contains(name) {
                self.values.builder.note_name(UNFOLLOWED.at(at), name);
            }
        }
    }
}
