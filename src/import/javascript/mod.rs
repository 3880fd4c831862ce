//! An XState machine in JavaScript or TypeScript. Nothing is run: the machine's configuration is rewritten as JSON, which
//! [`xstate`] then reads. See docs/formats/xstate-source.md.
//!
//! `tokens` and `syntax` take the text apart, `names` and `values` follow its constants, and `machine` and `scripts` write
//! the JSON. `code` puts guards and assignments in the guard language, and `context` tells which fields that follows.

mod code;
mod context;
mod json;
mod machine;
mod names;
mod scripts;
mod syntax;
mod tokens;
mod values;

use std::collections::{HashMap, HashSet};

use super::builder::ModelBuilder;
use super::text::position;
use super::xstate;
use crate::error::{Error, Place, Result};
use context::Context;
use machine::Machine;
use names::Names;
use syntax::Span;
use tokens::{Kind, Token};
use values::{UNREAD, Values};

/// Whether the text is code that calls `createMachine` or `Machine`, or that has a machine's configuration.
pub(super) fn is_source(text: &str) -> bool {
    if !(text.contains("Machine") || (text.contains("states") && text.contains("initial"))) {
        return false;
    }
    let (mut last, mut has_call, mut has_states, mut has_initial) = (["", ""], false, false, false);
    tokens::scan(text).any(|token| {
        match (last, token.text) {
            (["new" | "function" | "class" | "def", _], _) => {}
            ([_, "createMachine" | "Machine"], "(" | "<") => has_call |= !token.is_spaced,
            (["states", ":"], "{") => has_states = true,
            (["initial", ":"], _) => has_initial |= text.contains("export") || text.contains("const"),
            _ => {}
        }
        last = [last[1], token.text];
        (has_states && (has_call || has_initial))
            || (has_call && (last[0] == "createMachine" || text.contains("xstate")))
    })
}

/// A machine of the file.
struct Found<'t> {
    config: Span<'t>,
    /// The objects that give its guards and actions their code. A later one overrides an earlier.
    options: Vec<Span<'t>>,
    context: Option<Span<'t>>,
    name: Option<String>,
    is_version_4: bool,
}

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let tokens = tokens::tokens(builder)?;
    let file = Span { all: &tokens, start: 0, end: tokens.len() };
    let names = Names::of(file, builder)?;
    let mut values = Values { builder, names: &names, is_quiet: false, depth: 0 };
    let mut machines = find(file, &mut values)?;
    let choices: Vec<_> = machines.iter().map(|found| (found.name.as_deref(), values.at(found.config))).collect();
    let found = machines.swap_remove(values.builder.choose("machines", &choices)?);
    check_brackets(found.config, &values)?;

    let (mut text, mut origins) = (String::new(), vec![values.at(found.config)]);
    let (config, init) = translate(&found, &mut values)?;
    config.write(&mut text, &mut origins);
    let name = found.name;
    let place = |line: usize| position(builder.text, origins.get(line - 1).copied().unwrap_or_default());
    let mut inner = ModelBuilder::new(&text, None, builder.limits, builder.control);
    (inner.saved_tests, inner.model.init) = (builder.saved_tests, init);
    let mut model = xstate::read(&mut inner).and_then(|()| inner.finish()).map_err(|error| match error.place() {
        Some(&Place::Text { line, .. }) => error.moved_to(place(line)),
        _ => error,
    })?;
    for warning in &mut model.warnings {
        (warning.line, warning.column) = warning.line.map(place).unzip();
    }
    model.nodes.iter().try_for_each(|node| builder.node_id(&node.id).map(drop))?;
    model.name = model.name.or(name);
    builder.model = model;
    Ok(())
}

/// The machine as JSON, and the statements that set its context.
fn translate<'v>(found: &Found<'v>, values: &mut Values<'v, '_>) -> Result<(json::Json, Option<String>)> {
    let [mut guards, mut actions] = [HashMap::new(), HashMap::new()];
    for &options in &found.options {
        for (key, named) in [("guards", &mut guards), ("actions", &mut actions)] {
            if let Some(object) = values.field(options, key)? {
                named.extend(values.object(object)?.unwrap_or_default().fields);
            }
        }
    }
    let (keys, followed, context) = (HashMap::new(), HashSet::new(), Context::default());
    let mut machine = Machine { values, guards, actions, keys, followed, context, has_followed_guard: false };
    // Whether a field is followed depends on every action, and what a constant names on every state.
    machine.values.is_quiet = true;
    machine.root(found.config, found.is_version_4)?;
    found.context.map(|context| machine.read_context(context)).transpose()?;
    machine.followed = machine.context.followed();
    machine.has_followed_guard = machine.context.guarded().iter().any(|&name| machine.followed.contains(name));
    machine.note_unfollowed(machine.values.at(found.context.unwrap_or(found.config)));
    let initial = std::mem::take(&mut machine.context).initial.into_iter();
    let init: Vec<String> = initial
        .filter(|(name, _)| machine.followed.contains(name))
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    machine.values.is_quiet = false;
    Ok((machine.root(found.config, found.is_version_4)?, Some(init.join("; ")).filter(|init| !init.is_empty())))
}

/// The machines that the file makes or, if it makes none, the configurations that it holds.
fn find<'v>(file: Span<'v>, values: &mut Values<'v, '_>) -> Result<Vec<Found<'v>>> {
    let (mut machines, mut unread) = (Vec::new(), Vec::new());
    for at in (0..file.end).filter(|&at| file.all[at].is_any(&["createMachine", "Machine"]) && file.has(at + 1, "(")) {
        if file.function_at(at + 1).is_some() || file.has(at.wrapping_sub(1), "new") {
            continue;
        }
        match called(file, at, values)? {
            Some(found) => machines.push(found),
            None => unread.push(file.part(at, file.group(at + 1).end)),
        }
    }
    let mut at = if machines.is_empty() { 0 } else { file.end };
    while at < file.end {
        let config = file.group(at);
        let has_key = |key| {
            config.inside("{").is_some_and(|inside| inside.split(",").any(|member| member.has(member.start, key)))
        };
        let is_config = has_key("states") && has_key("initial");
        if is_config {
            machines.push(described(config, Vec::new(), at, values)?);
        }
        at = if is_config { config.end } else { at + 1 };
    }
    if machines.is_empty() {
        let Some(&call) = unread.first() else {
            let detail = "The file makes no machine. Send one that calls `createMachine`, or leave out `format`.";
            return Err(values.builder.place(Error::invalid(detail), 0));
        };
        check_brackets(call, values)?;
        let detail = "This machine's configuration is not written out in the file, and no code is run. Send the file that \
                      has it, or the output of `JSON.stringify(machine.config)`.";
        return Err(values.builder.place(Error::invalid(detail), values.at(call)));
    }
    unread.into_iter().for_each(|call| values.note(UNREAD, call));
    Ok(machines)
}

/// The machine that the call at `at` makes, if its configuration is an object.
fn called<'v>(file: Span<'v>, mut at: usize, values: &mut Values<'v, '_>) -> Result<Option<Found<'v>>> {
    let (mut call, is_old) = (file.group(at + 1), file.has(at, "Machine"));
    let arguments: Vec<Span> = call.inside("(").into_iter().flat_map(|inside| inside.split(",")).collect();
    let Some(&first) = arguments.first() else { return Ok(None) };
    if values.object(first)?.is_none() {
        return Ok(None);
    }
    let mut options = Vec::new();
    if at > 1 && file.has(at - 1, ".") {
        // What it is called on is `setup({…})`, or a constant for that.
        let start = file.all[at - 2].partner.saturating_sub(usize::from(file.has(at - 2, ")")));
        if let Some(("setup", arguments)) = values.resolve(file.part(start, at - 1))?.call() {
            options.extend(arguments.first());
        }
        at = start;
    }
    options.extend(arguments.get(1));
    let mut found = described(values.resolve(first)?, options, at, values)?;
    found.is_version_4 |= is_old;
    while file.has(call.end, ".") && file.has(call.end + 2, "(") {
        let method = file.all[call.end + 1].text;
        call = file.group(call.end + 2);
        let argument = call.inside("(").and_then(|inside| inside.split(",").next());
        match method {
            "provide" | "withConfig" => found.options.extend(argument),
            "withContext" => found.context = argument,
            _ => break,
        }
    }
    Ok(Some(found))
}

/// A machine goes by its `id`, or else by the constant that the expression at `at` is the value of.
fn described<'v>(
    config: Span<'v>,
    options: Vec<Span<'v>>,
    at: usize,
    values: &mut Values<'v, '_>,
) -> Result<Found<'v>> {
    let object = values.object(config)?.unwrap_or_default();
    let id = object.get("id").map(|id| values.text(id)).transpose()?.flatten().map(|id| id.text);
    let before = config.all[..at].iter().rev().take(12).take_while(|token| !token.is_any(&[";", "{", "}"]));
    let constant = before.clone().zip(before.skip(1)).find(|(_, keyword)| keyword.is_any(&["const", "let", "var"]));
    let name = id.filter(|id| id != "(machine)").or(constant.map(|(name, _)| name.text.to_owned()));
    let is_version_4 = ["schema", "tsTypes"].iter().any(|key| object.get(key).is_some());
    Ok(Found { config, options, context: object.get("context"), name, is_version_4 })
}

fn check_brackets(span: Span, values: &Values) -> Result<()> {
    let is_alone =
        |&(at, token): &(usize, &Token)| matches!(token.kind, Kind::Open | Kind::Close) && token.partner == at;
    let Some((at, token)) = (span.start..).zip(span.tokens()).find(is_alone) else { return Ok(()) };
    let detail =
        format!("This `{}` has no partner. Check the brackets and quotes here, and send the whole file.", token.text);
    Err(values.builder.syntax(values.at(span.group(at)), detail))
}
