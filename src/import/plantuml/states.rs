//! A state diagram.

use std::collections::{HashMap, HashSet};

use super::arrows::arrow;
use super::source::Statement;
use super::text::{after, name, shown, unknown, without_escapes};
use crate::error::{Error, Result};
use crate::import::builder::{self, INVISIBLE, ModelBuilder};
use crate::import::chart::{Chart, Kind, Notation, ROOT, State, StateId, Transition, is_internal};
use crate::import::conditions;

const FORMS: &str = "Write a transition as `a --> b : label`, and a name with spaces as `state \"Long name\" as id`.";

/// A composite state that is not yet closed.
#[derive(Clone, Copy, Default)]
struct Open {
    state: StateId,
    region: usize,
    at: usize,
}

/// An end of an arrow.
enum End<'t> {
    Star,
    /// Of the named state, or else of the open one.
    History(Option<&'t str>, Kind),
    Bar(&'t str),
    Named(&'t str),
}

struct Parser<'p, 'a> {
    builder: &'p mut ModelBuilder<'a>,
    chart: Chart,
    /// A name means the same state in the whole diagram.
    named: HashMap<String, StateId>,
    /// Each region has its own `[*]`, `[H]` and `[H*]`.
    marks: HashMap<(StateId, usize, Kind), StateId>,
    /// The states whose parent is settled. Any other lies where it was first named, until a `state` declares it.
    declared: HashSet<StateId>,
    /// The transitions that are written inside a state. They come after the arrows, whose edges keep their ids.
    internal: Vec<Transition>,
    /// The other lines in the states' boxes.
    descriptions: Vec<String>,
    inner: Open,
    outer: Vec<Open>,
    at: usize,
}

pub(super) fn read(statements: &[Statement], builder: &mut ModelBuilder) -> Result<()> {
    let mut parser = Parser {
        builder,
        chart: Chart::new(Notation::States),
        named: HashMap::new(),
        marks: HashMap::new(),
        declared: HashSet::new(),
        internal: Vec::new(),
        descriptions: Vec::new(),
        inner: Open::default(),
        outer: Vec::new(),
        at: 0,
    };
    let mut statements = statements.iter().peekable();
    while let Some(statement) = statements.next() {
        parser.builder.control.check()?;
        parser.at = statement.at;
        let brace_follows = statements.next_if(|next| next.text == "{").is_some();
        parser.statement(&statement.text, brace_follows)?;
    }
    if !parser.outer.is_empty() {
        return Err(parser.builder.syntax(parser.inner.at, "This composite state is never closed. End it with `}`."));
    }
    for transition in parser.internal {
        if parser.chart[transition.from].kind == Kind::State {
            parser.chart.add_transition(transition, parser.builder)?;
        }
    }
    conditions::flatten_chart(parser.chart, parser.descriptions, builder)
}

impl Parser<'_, '_> {
    fn statement(&mut self, text: &str, brace_follows: bool) -> Result<()> {
        if text == "}" || after(text, "end state") == Some("") {
            let stray = || self.builder.syntax(self.at, "This closes no composite state. Remove it.");
            self.inner = self.outer.pop().ok_or_else(stray)?;
            return Ok(());
        }
        if text.len() > 1 && (text.bytes().all(|byte| byte == b'-') || text.bytes().all(|byte| byte == b'|')) {
            self.inner.region += 1;
            return Ok(());
        }
        if after(text, "hide empty description").is_some() {
            return Ok(());
        }
        if let Some(rest) = after(text, "state").filter(|rest| name(rest).is_some()) {
            return self.declaration(rest, brace_follows);
        }
        let (left, rest) = end(text).ok_or_else(|| self.unknown(text))?;
        let rest = rest.trim_start();
        if let (End::Named(name), Some(description)) = (&left, rest.strip_prefix(':')) {
            let state = self.named(name)?;
            return self.describe(state, description);
        }
        // A cross or a circle may adorn an arrow.
        let (arrow, rest) = arrow(rest.strip_prefix(['x', 'o']).unwrap_or(rest)).ok_or_else(|| self.unknown(text))?;
        let adorned = rest.strip_prefix("o ").and_then(|rest| end(rest.trim_start()));
        let (right, rest) = adorned.or_else(|| end(rest.trim_start())).ok_or_else(|| self.unknown(text))?;
        let (marks, label) = split_label(rest);
        if !marks.is_empty() && !marks.starts_with(['#', '<', '[']) {
            return Err(self.unknown(text));
        }
        let [left_star, right_star] =
            if arrow.points_back { [Kind::Final, Kind::Initial] } else { [Kind::Initial, Kind::Final] };
        if arrow.is_hidden {
            let shown = |end: &End| if let End::Named(name) = end { (*name).to_owned() } else { "[*]".to_owned() };
            self.builder.note(INVISIBLE.at(self.at), || builder::arrow(&shown(&left), &shown(&right)));
            return Ok(());
        }
        let (left, right) = (self.state(left, left_star)?, self.state(right, right_star)?);
        let (from, to) = if arrow.points_back { (right, left) } else { (left, right) };
        self.chart.add_transition(Transition::with_action(from, to, label.and_then(shown), self.at), self.builder)
    }

    /// Reads the text in a state's box. Only its internal transitions are steps.
    fn describe(&mut self, state: StateId, description: &str) -> Result<()> {
        for line in without_escapes(description).lines().filter_map(shown) {
            if !is_internal(&line) {
                self.chart.add_activity(state, &line, self.builder)?;
                self.descriptions.push(line);
                continue;
            }
            self.builder.room_for_edges(self.internal.len() + 1)?;
            self.internal.push(Transition::internal(state, line, self.at));
        }
        Ok(())
    }

    /// Reads what follows `state`: `"Long name" as id <<choice>> #pink : description`, and then maybe `{`.
    fn declaration(&mut self, text: &str, brace_follows: bool) -> Result<()> {
        let (mut id, mut rest) = name(text).ok_or_else(|| self.unknown(text))?;
        let mut label = text.starts_with('"').then_some(id);
        if let Some(alias) = after(rest, "as") {
            let (second, after_alias) = name(alias).ok_or_else(|| self.unknown(text))?;
            (id, label) =
                if alias.starts_with('"') && label.is_none() { (id, Some(second)) } else { (second, Some(id)) };
            rest = after_alias;
        }
        let (marks, description) = split_label(rest);
        if marks.starts_with(char::is_alphanumeric) && after(marks, "begin").is_none() {
            return Err(self.unknown(text));
        }
        let state = self.named(id)?;
        if self.declared.insert(state) {
            (self.chart[state].parent, self.chart[state].region) = (self.inner.state, self.inner.region);
        }
        if let Some(label) = label.and_then(shown) {
            self.builder.spend(label.len())?;
            self.chart[state].label = Some(label);
        }
        if let Some(kind) = marks.split("<<").skip(1).find_map(|mark| stereotype(mark.split_once(">>")?.0)) {
            self.chart[state].kind = kind;
        }
        self.describe(state, description.unwrap_or_default())?;
        if brace_follows || description.is_none() && (marks.ends_with('{') || marks.ends_with("begin")) {
            self.outer.push(std::mem::replace(&mut self.inner, Open { state, region: 0, at: self.at }));
            self.builder.nest("Composite states", self.outer.len(), self.at)?;
        }
        Ok(())
    }

    /// `star` is what `[*]` means at this end.
    fn state(&mut self, end: End, star: Kind) -> Result<StateId> {
        let Open { state: mut parent, mut region, .. } = self.inner;
        let kind = match end {
            End::Named(name) => return self.named(name),
            End::Bar(name) => {
                let bar = self.named(name)?;
                self.chart[bar].kind = Kind::Fork;
                return Ok(bar);
            }
            End::Star => star,
            End::History(None, kind) => kind,
            End::History(Some(name), kind) => {
                (parent, region) = (self.named(name)?, 0);
                kind
            }
        };
        if let Some(&known) = self.marks.get(&(parent, region, kind)) {
            return Ok(known);
        }
        let state = match kind {
            Kind::Initial => State::initial(&self.chart, parent, region, self.at),
            Kind::Final => State::end(&self.chart, parent, region, self.at),
            _ => {
                let mark = if kind == Kind::DeepHistory { "[H*]" } else { "[H]" };
                let place = if region == 0 { String::new() } else { format!(" (region {})", region + 1) };
                State { region, ..State::new(format!("{}{mark}{place}", self.chart[parent].id), kind, parent, self.at) }
            }
        };
        let state = self.chart.add_state(state, self.builder)?;
        self.marks.insert((parent, region, kind), state);
        Ok(state)
    }

    /// The state of this name, which is added if it is new. `a.b` is `b` inside `a`, if there is a state `a`.
    fn named(&mut self, name: &str) -> Result<StateId> {
        if let Some(&known) = self.named.get(name) {
            return Ok(known);
        }
        let mut state = State { region: self.inner.region, ..State::new(name, Kind::State, self.inner.state, self.at) };
        let home = name.rsplit_once('.').and_then(|(path, own)| Some((self.by_path(path)?, own)));
        if let Some((parent, own)) = home {
            if let Some(known) = self.child(parent, own) {
                return Ok(known);
            }
            state = State { label: Some(own.to_owned()), ..State::new(name, Kind::State, parent, self.at) };
        }
        let state = self.chart.add_state(state, self.builder)?;
        self.declared.extend(home.iter().flat_map(|&(parent, _)| [parent, state]));
        self.named.insert(name.to_owned(), state);
        Ok(state)
    }

    fn by_path(&self, path: &str) -> Option<StateId> {
        let mut names = path.split('.');
        let outermost = *self.named.get(names.next()?)?;
        self.named.get(path).copied().or_else(|| names.try_fold(outermost, |parent, own| self.child(parent, own)))
    }

    fn child(&self, parent: StateId, name: &str) -> Option<StateId> {
        self.named.get(name).copied().filter(|&state| parent != ROOT && self.chart[state].parent == parent)
    }

    fn unknown(&self, text: &str) -> Error {
        unknown(text, self.at, "a state diagram", FORMS, self.builder)
    }
}

fn end(text: &str) -> Option<(End<'_>, &str)> {
    let history = |text| {
        let deep = str::strip_prefix(text, "[H*]").map(|rest| (Kind::DeepHistory, rest));
        deep.or(str::strip_prefix(text, "[H]").map(|rest| (Kind::ShallowHistory, rest)))
    };
    if let Some(rest) = text.strip_prefix("[*]") {
        return Some((End::Star, rest));
    }
    if let Some((kind, rest)) = history(text) {
        return Some((End::History(None, kind), rest));
    }
    if text.starts_with("==") {
        let (name, rest) = name(text.trim_start_matches('=').trim_start())?;
        return Some((End::Bar(name), rest.trim_start().trim_start_matches('=')));
    }
    let (name, rest) = name(text)?;
    Some(history(rest).map_or((End::Named(name), rest), |(kind, rest)| (End::History(Some(name), kind), rest)))
}

/// The marks before the colon that opens a label, and that label. Colours and links may hold colons of their own.
fn split_label(text: &str) -> (&str, Option<&str>) {
    let (mut is_in_colour, mut links) = (false, 0);
    for (at, letter) in text.char_indices() {
        match letter {
            '#' => is_in_colour = true,
            '[' => links += 1,
            ']' => links -= 1,
            ':' if links <= 0 && !(is_in_colour && text[at + 1..].starts_with(|next: char| !next.is_whitespace())) => {
                return (text[..at].trim(), Some(&text[at + 1..]));
            }
            _ => is_in_colour &= !letter.is_whitespace(),
        }
    }
    (text.trim(), None)
}

fn stereotype(word: &str) -> Option<Kind> {
    Some(match &*word.trim().to_ascii_lowercase() {
        "choice" | "junction" => Kind::Choice,
        "fork" => Kind::Fork,
        "join" => Kind::Join,
        "start" => Kind::Initial,
        "end" => Kind::Final,
        "history" => Kind::ShallowHistory,
        "history*" => Kind::DeepHistory,
        "entrypoint" | "inputpin" | "expansioninput" => Kind::EntryPoint,
        "exitpoint" | "outputpin" | "expansionoutput" => Kind::ExitPoint,
        _ => return None,
    })
}
