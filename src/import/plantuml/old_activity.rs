//! An activity diagram in PlantUML's first syntax, which draws each arrow: `(*) --> "Sign"`.

use std::collections::HashMap;

use super::activity::Drawing;
use super::arrows::arrow;
use super::source::Statement;
use super::text::{after, after_any, name, shown, unknown};
use crate::error::{Error, Result};
use crate::graph::IdVec;
use crate::import::builder::{INVISIBLE, ModelBuilder};
use crate::import::conditions;
use crate::import::net::{Effect, ElementId, Kind};

const FORMS: &str = "With `(*)`, write an arrow as `\"a\" --> [label] \"b\"`, and a choice as `if \"question\" then`.";

/// Where arrows enter and leave something drawn. A bar is a join and then a fork, so there the two differ.
#[derive(Clone, Copy)]
struct Shape {
    entry: ElementId,
    exit: ElementId,
}

struct Parser<'p, 'a> {
    builder: &'p mut ModelBuilder<'a>,
    drawing: Drawing,
    known: HashMap<String, Shape>,
    /// Where an arrow without a source starts.
    last: Option<Shape>,
    /// The decisions of the `if`s that are not yet closed.
    decisions: Vec<Shape>,
    text: &'p str,
}

pub(super) fn read(statements: &[Statement], builder: &mut ModelBuilder) -> Result<()> {
    let joined = join_quotes(statements);
    let drawing = Drawing::default();
    let mut parser = Parser { builder, drawing, known: HashMap::new(), last: None, decisions: vec![], text: "" };
    for Statement { text, at } in &joined {
        (parser.text, parser.drawing.at) = (text, *at);
        parser.statement()?;
    }
    parser.decide_between_arrows()?;
    conditions::flatten_activity(&parser.drawing.diagram, &parser.drawing.answers, builder)
}

/// An activity's name may run over several lines.
fn join_quotes<'a>(lines: &[Statement<'a>]) -> Vec<Statement<'a>> {
    let mut joined: Vec<Statement> = Vec::new();
    let mut is_open = false;
    for line in lines {
        match joined.last_mut() {
            Some(last) if is_open => last.text.to_mut().extend(["\n", &line.text]),
            _ => joined.push(Statement { text: line.text.clone(), at: line.at }),
        }
        is_open ^= line.text.matches('"').count() % 2 == 1;
    }
    joined
}

impl<'p> Parser<'p, '_> {
    fn statement(&mut self) -> Result<()> {
        self.builder.control.check()?;
        let text = self.text;
        if text == "}" || after_any(text, &["partition", "end partition"]).is_some() {
            return Ok(());
        }
        if after_any(text, &["else", "end if"]) == Some("") {
            let stray = || self.builder.syntax(self.drawing.at, "This belongs to no `if`. Open one, or remove it.");
            let decision = *self.decisions.last().ok_or_else(stray)?;
            if after(text, "else").is_some() {
                self.last = Some(decision);
            } else {
                self.decisions.pop();
            }
            return Ok(());
        }
        let has_source = arrow(text).is_none() && after(text, "if").is_none();
        let (left, rest) = match self.last {
            Some(last) if !has_source => (last, text),
            _ => self.shape(text, Kind::Start)?,
        };
        let (arrow, rest) = arrow(rest).map_or((None, rest), |(arrow, rest)| (Some(arrow), rest.trim_start()));
        if arrow.is_none() && after(rest, "if").is_none() {
            return Err(self.unknown());
        }
        let (label, rest) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')).unwrap_or(("", rest));
        let (right, _) = self.shape(rest.trim_start(), Kind::End(Effect::None))?;
        self.last = Some(right);
        match arrow {
            Some(arrow) if arrow.is_hidden => self.builder.note_line(INVISIBLE, self.drawing.at),
            Some(arrow) if arrow.points_back => drop(self.drawing.flow(right.exit, left.entry, shown(label))),
            _ => drop(self.drawing.flow(left.exit, right.entry, shown(label))),
        }
        Ok(())
    }

    /// Reads an end of an arrow, and gives what follows it. `star` is what `(*)` means at this end.
    fn shape(&mut self, text: &'p str, star: Kind) -> Result<(Shape, &'p str)> {
        if let Some((_, rest)) = text.strip_prefix("(*").and_then(|rest| rest.split_once(')')) {
            let key = if star == Kind::Start { "(*) start" } else { "(*) end" };
            return Ok((self.known_or_new(key, star, None)?, rest.trim_start()));
        }
        if text.starts_with("==") {
            let (name, rest) = text.trim_start_matches('=').split_once('=').ok_or_else(|| self.unknown())?;
            let bar = self.known_or_new(&format!("={}", name.trim()), Kind::Parallel, None)?;
            return Ok((bar, rest.trim_start_matches('=').trim_start()));
        }
        let question = after(text, "if");
        let (mut label, mut rest) = name(question.unwrap_or(text)).ok_or_else(|| self.unknown())?;
        // A target without quotes may have spaces in its name.
        if star != Kind::Start && !question.unwrap_or(text).starts_with('"') {
            let whole = question.map_or(text, |question| question.strip_suffix("then").unwrap_or(question));
            (label, rest) =
                (whole.split("<<").next().unwrap_or_default().split(" #").next().unwrap_or_default().trim(), "");
        }
        let mut key = label;
        if let Some((alias, after_alias)) = after(rest, "as").and_then(name) {
            (key, rest) = (alias, after_alias);
        }
        if question.is_some() {
            let element = self.drawing.element(Kind::Exclusive, shown(label), self.builder)?;
            let decision = Shape { entry: element, exit: element };
            if key != label {
                self.known.insert(key.to_owned(), decision);
            }
            self.decisions.push(decision);
            return Ok((decision, rest));
        }
        let rest = rest.trim_start();
        let rest =
            rest.strip_prefix("<<").and_then(|rest| rest.split_once(">>")).map_or(rest, |(_, rest)| rest.trim_start());
        Ok((self.known_or_new(key, Kind::Task, shown(label))?, rest))
    }

    fn known_or_new(&mut self, key: &str, kind: Kind, name: Option<String>) -> Result<Shape> {
        if let Some(&known) = self.known.get(key) {
            return Ok(known);
        }
        let is_bar = kind == Kind::Parallel;
        let exit = self.drawing.element(kind, name, self.builder)?;
        let mut entry = exit;
        if is_bar {
            // Both arrows of an `if` may end at a bar, so it waits only for those that a token can still come by.
            entry = self.drawing.element(Kind::Inclusive, None, self.builder)?;
            self.drawing.flow(entry, exit, None).is_drawn = false;
        }
        self.known.insert(key.to_owned(), Shape { entry, exit });
        Ok(Shape { entry, exit })
    }

    /// Only a bar starts parallel branches, so several arrows out of an activity are a choice.
    fn decide_between_arrows(&mut self) -> Result<()> {
        let mut arrows = IdVec::filled(Vec::new(), self.drawing.diagram.elements.len());
        for position in self.drawing.diagram.flows.ids() {
            arrows[self.drawing.diagram.flows[position].from].push(position);
        }
        for (from, positions) in arrows.ids().zip(std::mem::take(&mut *arrows)) {
            if positions.len() > 1 && matches!(self.drawing.diagram.elements[from].kind, Kind::Task | Kind::Start) {
                let decision = self.drawing.element(Kind::Exclusive, None, self.builder)?;
                self.drawing.flow(from, decision, None).is_drawn = false;
                for position in positions {
                    self.drawing.diagram.flows[position].from = decision;
                }
            }
        }
        Ok(())
    }

    fn unknown(&self) -> Error {
        unknown(self.text, self.drawing.at, "an activity diagram", FORMS, self.builder)
    }
}
