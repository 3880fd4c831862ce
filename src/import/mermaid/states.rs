//! The statements of a state diagram, read into a chart.

use std::collections::BTreeMap;
use std::collections::hash_map::{Entry, HashMap};

use super::{expected, shown, skip_accessibility, skip_blanks, skip_long_tooltip, unclosed};
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::chart::{Chart, Kind, Notation, ROOT, State, StateId, Transition, is_internal};
use crate::import::cursor::Cursor;
use crate::import::text::{is_activity, split_action};

const SEVERAL_HOMES: Note = Note {
    code: WarningCode::AssumedParent,
    message: "A state that several composite states name belongs to the last, as Mermaid draws it: {}. Write a \
              transition between composite states outside them.",
};
const SEVERAL_REGIONS: Note = Note {
    code: WarningCode::AssumedParent,
    message: "A state that several regions name is one state, in the first of them: {}. Give each region states of its own.",
};
const RUN_TOGETHER: Note = Note {
    code: WarningCode::SplitName,
    message: "Words with only a space between them are separate states, as Mermaid draws them: {}. For a name with \
              spaces, write `state \"Long name\" as id`.",
};

const FORMS: &str = "Write a transition as `a --> b: label`, one to a line.";

/// The chart, and the lines of its states' boxes that say what is done on entry and on exit.
pub(super) fn parse(builder: &mut ModelBuilder, cursor: Cursor) -> Result<(Chart, Vec<String>)> {
    let mut parser = Parser {
        builder,
        cursor,
        chart: Chart::new(Notation::States),
        known: HashMap::new(),
        descriptions: BTreeMap::new(),
        open: vec![Open { state: ROOT, region: 0, at: 0 }],
        is_from_pytransitions: false,
    };
    loop {
        parser.builder.control.check()?;
        skip_blanks(&mut parser.cursor);
        if parser.cursor.is_done() {
            break;
        }
        if !parser.cursor.eat(";") && !skip_accessibility(parser.builder, &mut parser.cursor)? {
            parser.statement()?;
        }
    }
    if let [_, .., innermost] = &parser.open[..] {
        return Err(unclosed(parser.builder, innermost.at, "composite state", "}"));
    }
    let (mut chart, mut activities) = (parser.chart, Vec::new());
    for (state, lines) in parser.descriptions {
        if !matches!(chart[state].kind, Kind::Initial | Kind::Final) {
            chart[state].label = shown(&lines.join("\n"));
            read_box(&mut chart, state, &mut activities, parser.builder)?;
        }
    }
    Ok((chart, activities))
}

/// Finds the actions and the internal transitions among the lines of a state's label. The other lines name it.
fn read_box(chart: &mut Chart, state: StateId, activities: &mut Vec<String>, builder: &mut ModelBuilder) -> Result<()> {
    let is_open = |label: &&String| chart[state].kind == Kind::State && label.contains('/');
    let Some(label) = chart[state].label.as_ref().filter(is_open).cloned() else { return Ok(()) };
    // Mermaid shows a description in place of the name, so `Pending / In review` and `read / write` are names,
    // unless the box is in UML's notation.
    let is_uml = label.lines().any(|line| line.contains('/') && is_activity(line));
    let is_step = |line: &str| {
        let (event, action) = split_action(line);
        let is_event = is_uml || event.contains('_') || !event.contains(char::is_lowercase);
        let is_clause = is_event && action.is_some_and(|action| action.trim().starts_with(char::is_lowercase));
        is_internal(line) && (is_clause || line.contains(['=', '[']) || line.contains("()") || line.contains("++"))
    };
    let mut names = Vec::new();
    for line in label.lines() {
        if line.contains('/') && chart.add_activity(state, line, builder)? {
            activities.push(line.to_owned());
        } else if is_step(line) {
            chart.add_transition(Transition::internal(state, line.to_owned(), chart[state].at), builder)?;
        } else {
            names.push(line);
        }
    }
    if names.len() < label.lines().count() {
        chart[state].called = Some(if names.is_empty() { chart[state].id.clone() } else { names.join("\n") });
    }
    Ok(())
}

/// A name means the same state in the whole diagram, but each region of a composite state has its own `[*]`.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Name(&'a str),
    Star(StateId, usize, Kind),
}

/// A composite state that is not yet closed.
#[derive(Clone, Copy)]
struct Open {
    state: StateId,
    /// How many `--` it has had.
    region: usize,
    at: usize,
}

struct Parser<'p, 'b, 'a> {
    builder: &'p mut ModelBuilder<'b>,
    cursor: Cursor<'a>,
    chart: Chart,
    known: HashMap<Key<'a>, StateId>,
    descriptions: BTreeMap<StateId, Vec<&'a str>>,
    /// The diagram itself comes first.
    open: Vec<Open>,
    is_from_pytransitions: bool,
}

impl<'a> Parser<'_, '_, 'a> {
    fn statement(&mut self) -> Result<()> {
        let at = self.cursor.at;
        if self.cursor.eat("}") {
            if self.open.len() == 1 {
                return Err(self.builder.syntax(at, "This `}` closes no composite state. Remove it."));
            }
            self.open.pop();
            return Ok(());
        }
        if self.cursor.sees("--") && !self.cursor.rest().trim_start_matches('-').starts_with('>') {
            self.cursor.take_while(|letter| letter == '-');
            let innermost = self.open.len() - 1;
            self.open[innermost].region += 1;
            return Ok(());
        }
        let mut after = self.cursor;
        let word = id(&mut after).to_ascii_lowercase();
        after.skip_space_in_line();
        let is_keyword = !after.is_done() && !after.rest().starts_with(['-', ':', '\n']);
        match &*word {
            "state" if is_keyword => {
                self.cursor = after;
                self.declaration(at)
            }
            "note" if is_keyword => self.note(at),
            "click" if is_keyword && skip_long_tooltip(&mut self.cursor) => Ok(()),
            "direction" | "classdef" | "class" | "style" | "click" | "scale" | "hide" if is_keyword => {
                self.is_from_pytransitions |= self.cursor.sees("classDef s_default");
                self.cursor.take_line();
                Ok(())
            }
            _ if word.starts_with('#') => {
                self.cursor.take_line();
                Ok(())
            }
            _ => self.transition(at),
        }
    }

    /// Reads what follows `state`: `"Long name" as id`, `id <<choice>>`, `id: description` or `id {`.
    fn declaration(&mut self, at: usize) -> Result<()> {
        let mut description = self.quoted_text()?;
        if description.is_some() && !self.eat_as() {
            return Err(expected(self.builder, self.cursor, "`as`", "Write `state \"Long name\" as id`."));
        }
        let name = self.name()?;
        let state = self.state(name, Kind::State, at)?;
        if self.eat_as() {
            description = self.quoted_text()?;
        }
        self.describe(state, description);
        if self.cursor.eat("<<") || self.cursor.eat("[[") {
            let mark = self.cursor;
            match &*self.cursor.take_while(|letter| !">]\n".contains(letter)).trim().to_ascii_lowercase() {
                "choice" => self.chart[state].kind = Kind::Choice,
                "fork" => self.chart[state].kind = Kind::Fork,
                "join" => self.chart[state].kind = Kind::Join,
                _ => {
                    let way_out = "Remove the mark to make it a plain state.";
                    return Err(expected(self.builder, mark, "`choice`, `fork` or `join`", way_out));
                }
            }
            self.cursor.take_while(|letter| ">] ".contains(letter));
        }
        let description = self.description();
        self.describe(state, description);
        let mut ahead = self.cursor;
        skip_blanks(&mut ahead);
        if !ahead.eat("{") {
            return self.end_of_statement();
        }
        self.cursor = ahead;
        self.open.push(Open { state, region: 0, at });
        self.builder.nest("Composite states", self.open.len() - 1, at)
    }

    fn eat_as(&mut self) -> bool {
        let found = self.cursor.eat("as ") || self.cursor.eat("as\t");
        self.cursor.skip_space_in_line();
        found
    }

    fn quoted_text(&mut self) -> Result<Option<&'a str>> {
        let at = self.cursor.at;
        if !self.cursor.eat("\"") {
            return Ok(None);
        }
        let text = self.cursor.take_through("\"").ok_or_else(|| unclosed(self.builder, at, "text", "\""))?;
        self.cursor.skip_space_in_line();
        Ok(Some(text))
    }

    /// Passes over `note left of a: text`, `note "text" as id`, or a note of several lines.
    fn note(&mut self, at: usize) -> Result<()> {
        if self.cursor.take_line().contains([':', '"']) {
            return Ok(());
        }
        while self.cursor.eat("\n") {
            if self.cursor.take_line().trim_end().to_ascii_lowercase().ends_with("end note") {
                return Ok(());
            }
        }
        Err(unclosed(self.builder, at, "note", "end note"))
    }

    /// Reads `a --> b: label`, `a: description`, or `a` alone.
    fn transition(&mut self, at: usize) -> Result<()> {
        let name = self.name()?;
        if !self.cursor.eat("-->") {
            let state = self.state(name, Kind::Initial, at)?;
            let description = self.description();
            self.describe(state, description);
            return self.end_of_statement();
        }
        let from = self.state(name, Kind::Initial, at)?;
        self.cursor.skip_space_in_line();
        let name = self.name()?;
        let to = self.state(name, Kind::Final, at)?;
        let text = self.description().unwrap_or_default();
        let label = shown(text);
        let merged = label.as_deref().filter(|_| self.is_from_pytransitions);
        match merged.and_then(|merged| self.builder.alternatives(merged)) {
            None => self.chart.add_transition(Transition::arrow(from, to, label, at), self.builder)?,
            Some(labels) => {
                for label in labels {
                    self.chart.add_transition(Transition::arrow(from, to, Some(label), at), self.builder)?;
                }
            }
        }
        self.end_of_statement()
    }

    fn end_of_statement(&mut self) -> Result<()> {
        let (rest, mut ahead) = (self.cursor.rest(), self.cursor);
        if rest.is_empty() || rest.starts_with(['\n', ';', '}', '#']) || rest.starts_with("%%") {
            return Ok(());
        }
        if id(&mut ahead).is_empty() {
            return Err(expected(self.builder, self.cursor, "`-->`, `:` or the end of the line", FORMS));
        }
        self.builder.note_line(RUN_TOGETHER, self.cursor.at);
        Ok(())
    }

    /// Reads a state's name, and passes over its `:::class`.
    fn name(&mut self) -> Result<&'a str> {
        let name = if self.cursor.eat("[*]") { "[*]" } else { id(&mut self.cursor) };
        if name.is_empty() {
            return Err(expected(self.builder, self.cursor, "a state", FORMS));
        }
        self.cursor.skip_space_in_line();
        if self.cursor.eat(":::") {
            self.cursor.skip_space_in_line();
            id(&mut self.cursor);
            self.cursor.skip_space_in_line();
        }
        Ok(name)
    }

    /// Reads `: text` to the end of the line, a comment or the next transition.
    fn description(&mut self) -> Option<&'a str> {
        self.cursor.eat(":").then_some(())?;
        let mut braces = 0;
        let is_inside = self.open.len() > 1;
        let text = self.cursor.take_to(|letter, after| {
            braces += isize::from(letter == '{') - isize::from(letter == '}');
            match letter {
                '%' => after.starts_with('%'),
                ';' => opens_transition(after),
                _ => letter == '\n' || (is_inside && braces < 0),
            }
        });
        // A last semicolon ends the statement, unless it ends an entity.
        Some(if text.contains(['#', '&']) { text } else { text.trim_end().trim_end_matches(';') })
    }

    fn describe(&mut self, state: StateId, description: Option<&'a str>) {
        if let Some(description) = description {
            self.descriptions.entry(state).or_default().push(description);
        }
    }

    /// The state of this name, which is now known to lie in the open composite state. `[*]` is of the kind `as_star`.
    fn state(&mut self, name: &'a str, as_star: Kind, at: usize) -> Result<StateId> {
        let Open { state: parent, region, .. } = self.open[self.open.len() - 1];
        let key = if name == "[*]" { Key::Star(parent, region, as_star) } else { Key::Name(name) };
        let state = match self.known.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let state = match (name, as_star) {
                    ("[*]", Kind::Initial) => State::initial(&self.chart, parent, region, at),
                    ("[*]", _) => State::end(&self.chart, parent, region, at),
                    _ => State { region, ..State::new(name, Kind::State, parent, at) },
                };
                *new.insert(self.chart.add_state(state, self.builder)?)
            }
        };
        let earlier = self.chart[state].parent;
        if parent != ROOT && parent != earlier && self.open.iter().all(|open| open.state != state) {
            (self.chart[state].parent, self.chart[state].region) = (parent, region);
            if earlier != ROOT {
                self.builder.note_name(SEVERAL_HOMES, name);
            }
        } else if parent == earlier && region != self.chart[state].region {
            self.builder.note_name(SEVERAL_REGIONS, name);
        }
        Ok(state)
    }
}

fn opens_transition(text: &str) -> bool {
    let mut cursor = Cursor::new(text, 0);
    cursor.skip_space_in_line();
    let is_named = !id(&mut cursor).is_empty();
    cursor.skip_space_in_line();
    is_named && cursor.sees("-->")
}

/// Takes an id. It may hold a dash that opens no arrow.
fn id<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_to(|letter, after| match letter {
        '-' => !after.starts_with(char::is_alphanumeric),
        '%' => after.starts_with('%'),
        '[' => after.starts_with('['),
        _ => letter.is_whitespace() || ":;{}<>\"→—".contains(letter),
    })
}
