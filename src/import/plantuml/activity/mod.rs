//! An activity diagram. Each statement continues the arrows that those before it left open.

mod drawing;
mod syntax;

use std::collections::HashMap;

use super::source::Statement;
use super::text::{shown, unknown};
use crate::api::WarningCode;
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::net::{self, Effect, ElementId, Kind};
use crate::words::quoted;
pub(super) use drawing::Drawing;
use drawing::Exit;
use syntax::{Command, Test};

const FORMS: &str = "Write an action as `:text;`, and a choice as `if (question) then (yes)`.";

const SPLIT: Note = Note {
    code: WarningCode::ImplicitSplit,
    message: "The branches of a `split` were taken to run in parallel: {}. If they are alternatives, use `switch`.",
};
const JOIN_RULE: Note = Note {
    code: WarningCode::SimplifiedElement,
    message: "A join with a rule of its own, such as `{or}`, was taken to wait for every branch: {}.",
};
const UNCLOSED: Note = Note {
    code: WarningCode::UnclosedBlock,
    message: "A block that is never closed was taken to end with the diagram: {}.",
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    If,
    Switch,
    While,
    Repeat,
    Fork,
    Split,
}

/// An `if`, a loop or a fork that is not yet closed.
struct Block {
    shape: Shape,
    at: usize,
    /// Its decision or its bar, or where a `repeat` goes back to.
    head: ElementId,
    /// The arrows that go on below it: those of its finished branches, or its `break`s.
    exits: Vec<Exit>,
    /// The arrow that is taken if the question's answer is no, until an `else` or the block's end takes it.
    otherwise: Option<Exit>,
    /// An action on a loop's way back.
    backward: Option<ElementId>,
    /// Whether some way through it ends or jumps away, and so never comes to its end.
    is_left_early: bool,
}

struct Parser<'p, 'a> {
    builder: &'p mut ModelBuilder<'a>,
    drawing: Drawing,
    blocks: Vec<Block>,
    /// Each connector and label, with the first place where the flow goes on from it.
    marks: HashMap<String, ElementId>,
    /// The junctions that jump to a mark, which may come later.
    jumps: Vec<(ElementId, String, usize)>,
}

pub(super) fn read(statements: &[Statement], builder: &mut ModelBuilder) -> Result<()> {
    let mut commands = Vec::new();
    for Statement { text, at } in statements {
        builder.control.check()?;
        match syntax::command(text).ok_or_else(|| unknown(text, *at, "an activity diagram", FORMS, builder))? {
            Command::Frame => {}
            command => commands.push((command, *at)),
        }
    }
    let mut parser =
        Parser { builder, drawing: Drawing::default(), blocks: vec![], marks: HashMap::new(), jumps: vec![] };
    let mut commands = commands.into_iter().peekable();
    while let Some((command, at)) = commands.next() {
        parser.drawing.at = at;
        let mut is_detached = || commands.next_if(|(next, _)| matches!(next, Command::Detach)).is_some();
        match command {
            // A connector that nothing follows is a jump to its twin.
            Command::Mark(name) if name.starts_with('(') && is_detached() => parser.jump(name)?,
            // This is how an endless loop is drawn without its exit.
            Command::Arrow { is_hidden: true, .. } if is_detached() => parser.drawing.open.clear(),
            command => parser.command(command)?,
        }
    }
    parser.finish()?;
    net::flatten(&parser.drawing.diagram, builder)
}

impl Parser<'_, '_> {
    fn command(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Frame => {}
            Command::Start if !self.drawing.open.is_empty() => {}
            Command::Start => drop(self.next(Kind::Start, None)?),
            Command::Action(name) => drop(self.next(Kind::Task, name.or(Some("Empty action".to_owned())))?),
            Command::Stop if self.blocks.iter().any(|block| block.shape == Shape::Fork) => {
                self.end(Effect::Terminate)?
            }
            Command::Stop | Command::End | Command::Detach => self.end(Effect::None)?,
            Command::Arrow { label, .. } => self.label_arrows(label)?,
            Command::Lane { id, title } => self.drawing.enter_lane(id.clone(), shown(&id), title),
            Command::Mark(name) => {
                let junction = self.next(Kind::Junction, None)?;
                self.marks.entry(name).or_insert(junction);
            }
            Command::Goto(name) => self.jump(name)?,
            Command::Break => self.leave_loop()?,
            Command::If(test) => self.open_decision(Shape::If, test)?,
            Command::While(test) => self.open_decision(Shape::While, test)?,
            Command::Else(label) => self.take_else(label)?,
            Command::ElseIf(label, test) => {
                self.take_else(label)?;
                let otherwise = self.decide(test)?;
                self.innermost(&[Shape::If], "if")?.otherwise = Some(otherwise);
            }
            Command::Switch(test) => {
                let head = self.next(Kind::Exclusive, test.question)?;
                self.drawing.open.clear();
                self.open(Shape::Switch, head, None)?;
            }
            Command::Case(label) => {
                let exits = self.drawing.take_open();
                let block = self.innermost(&[Shape::Switch], "switch")?;
                block.exits.extend(exits);
                self.drawing.open = vec![Exit { label, ..Exit::plain(block.head) }];
            }
            Command::Repeat(action) => {
                let head = self.next(if action.is_some() { Kind::Task } else { Kind::Junction }, action)?;
                self.open(Shape::Repeat, head, None)?;
            }
            Command::Backward(name) => {
                let action = self.drawing.element(Kind::Task, name, self.builder)?;
                self.innermost(&[Shape::While, Shape::Repeat], "repeat")?.backward = Some(action);
            }
            Command::Fork { is_split } => {
                if is_split {
                    self.builder.note_line(SPLIT, self.drawing.at);
                }
                let head = self.next(Kind::Parallel, None)?;
                self.open(if is_split { Shape::Split } else { Shape::Fork }, head, None)?;
            }
            Command::ForkAgain => self.end_branch()?,
            Command::EndIf => self.close_choice(Shape::If, "if")?,
            Command::EndSwitch => self.close_choice(Shape::Switch, "switch")?,
            Command::EndWhile(label) => self.close_while(label)?,
            Command::RepeatWhile(test) => self.close_repeat(test)?,
            Command::EndFork { waits, has_rule } => {
                if has_rule {
                    self.builder.note_line(JOIN_RULE, self.drawing.at);
                }
                self.close_fork(waits)?;
            }
        }
        Ok(())
    }

    fn next(&mut self, kind: Kind, name: Option<String>) -> Result<ElementId> {
        self.drawing.next(kind, name, self.builder)
    }

    fn label_arrows(&mut self, label: Option<String>) -> Result<()> {
        let Some(label) = label else { return Ok(()) };
        // Below a block the label is on the one arrow that leaves it, and not on each branch.
        if self.drawing.open.len() > 1 {
            self.next(Kind::Junction, None)?;
        }
        if let Some(exit) = self.drawing.open.first_mut() {
            let own = exit.label.get_or_insert_default();
            own.extend([if own.is_empty() { "" } else { ", " }, &label]);
        }
        Ok(())
    }

    fn leave_blocks(&mut self, outermost: usize) {
        for block in &mut self.blocks[outermost..] {
            block.is_left_early = true;
        }
    }

    fn end(&mut self, effect: Effect) -> Result<()> {
        self.leave_blocks(0);
        self.drawing.end(effect, self.builder)
    }

    fn jump(&mut self, mark: String) -> Result<()> {
        let junction = self.next(Kind::Junction, None)?;
        self.jumps.push((junction, mark, self.drawing.at));
        self.drawing.open.clear();
        self.leave_blocks(0);
        Ok(())
    }

    fn leave_loop(&mut self) -> Result<()> {
        let innermost = |shapes: &[Shape]| self.blocks.iter().rposition(|block| shapes.contains(&block.shape));
        let Some(position) = innermost(&[Shape::While, Shape::Repeat]).or(innermost(&[Shape::Switch])) else {
            return self.end(Effect::None);
        };
        self.leave_blocks(position);
        self.blocks[position].exits.extend(self.drawing.take_open());
        Ok(())
    }

    fn open(&mut self, shape: Shape, head: ElementId, otherwise: Option<Exit>) -> Result<()> {
        let block =
            Block { shape, at: self.drawing.at, head, exits: vec![], otherwise, backward: None, is_left_early: false };
        self.blocks.push(block);
        self.builder.nest("Blocks", self.blocks.len(), self.drawing.at)
    }

    /// The innermost block, which must be of a shape that the keyword `opener` begins.
    fn innermost(&mut self, shapes: &[Shape], opener: &str) -> Result<&mut Block> {
        self.blocks.last_mut().filter(|block| shapes.contains(&block.shape)).ok_or_else(|| {
            let detail = format!("This belongs to no `{opener}`. Open one, or close the block that is open in it.");
            self.builder.syntax(self.drawing.at, detail)
        })
    }

    fn close(&mut self, shapes: &[Shape], opener: &str) -> Result<Block> {
        self.innermost(shapes, opener)?;
        Ok(self.blocks.remove(self.blocks.len() - 1))
    }

    /// Adds a decision, and opens its arrow for yes. Returns the other.
    fn decide(&mut self, test: Test) -> Result<Exit> {
        let from = self.next(Kind::Exclusive, test.question)?;
        let opposite = match test.yes.as_deref().map(str::to_lowercase).as_deref() {
            None | Some("yes") => "no",
            Some("no") => "yes",
            Some(_) => "otherwise",
        };
        self.drawing.open = vec![Exit { from, label: test.yes, implied: Some("yes") }];
        Ok(Exit { from, label: test.no, implied: Some(opposite) })
    }

    fn open_decision(&mut self, shape: Shape, test: Test) -> Result<()> {
        let otherwise = self.decide(test)?;
        self.open(shape, otherwise.from, Some(otherwise))
    }

    fn take_else(&mut self, label: Option<String>) -> Result<()> {
        let exits = self.drawing.take_open();
        let block = self.innermost(&[Shape::If], "if")?;
        block.exits.extend(exits);
        let Some(otherwise) = block.otherwise.take() else {
            return Err(self
                .builder
                .syntax(self.drawing.at, "This `if` has had its `else`. Make the earlier one an `elseif`."));
        };
        self.drawing.open = vec![Exit { label, ..otherwise }];
        Ok(())
    }

    fn close_choice(&mut self, shape: Shape, opener: &str) -> Result<()> {
        let mut block = self.close(&[shape], opener)?;
        block.exits.extend(self.drawing.take_open().into_iter().chain(block.otherwise));
        self.drawing.open = block.exits;
        Ok(())
    }

    /// Leads the open arrows back to the head of a loop.
    fn go_back(&mut self, block: &Block) {
        let exits = self.drawing.take_open();
        self.drawing.lead(exits, block.backward.unwrap_or(block.head));
        if let Some(action) = block.backward {
            self.drawing.flow(action, block.head, None);
        }
    }

    fn close_while(&mut self, label: Option<String>) -> Result<()> {
        let block = self.close(&[Shape::While], "while")?;
        self.go_back(&block);
        let otherwise = block.otherwise.map(|exit| Exit { label: label.or(exit.label), ..exit });
        self.drawing.open = otherwise.into_iter().chain(block.exits).collect();
        Ok(())
    }

    fn close_repeat(&mut self, test: Test) -> Result<()> {
        let block = self.close(&[Shape::Repeat], "repeat")?;
        // People put the question either way round here, so an answer without a label says what it does.
        let is_labelled = test.yes.is_some();
        let mut otherwise = self.decide(test)?;
        if !is_labelled {
            self.drawing.open[0].implied = Some("repeat");
            otherwise.implied = Some("go on");
        }
        self.go_back(&block);
        self.drawing.open = [otherwise].into_iter().chain(block.exits).collect();
        Ok(())
    }

    fn end_branch(&mut self) -> Result<()> {
        // A branch must come to the join by one arrow, whichever way it went.
        if self.drawing.open.len() > 1 {
            self.next(Kind::Junction, None)?;
        }
        let exits = self.drawing.take_open();
        let block = self.innermost(&[Shape::Fork, Shape::Split], "fork")?;
        block.exits.extend(exits);
        self.drawing.open = vec![Exit::plain(block.head)];
        Ok(())
    }

    fn close_fork(&mut self, waits: bool) -> Result<()> {
        self.end_branch()?;
        let block = self.close(&[Shape::Fork, Shape::Split], "fork")?;
        self.drawing.open = block.exits;
        if waits && self.drawing.open.len() > 1 {
            // The join does not wait for a branch that has ended on its own.
            self.next(if block.is_left_early { Kind::Inclusive } else { Kind::Parallel }, None)?;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        while let Some(&Block { shape, at, .. }) = self.blocks.last() {
            self.builder.note_line(UNCLOSED, at);
            match shape {
                Shape::If | Shape::Switch | Shape::Repeat => self.close_choice(shape, "")?,
                Shape::While => self.close_while(None)?,
                Shape::Fork | Shape::Split => self.close_fork(true)?,
            }
        }
        self.drawing.end(Effect::None, self.builder)?;
        for (junction, mark, at) in std::mem::take(&mut self.jumps) {
            let target = match self.marks.get(&mark) {
                Some(&target) => target,
                // A connector without a twin goes on in another diagram.
                None if mark.starts_with('(') => {
                    self.drawing.element(Kind::End(Effect::None), Some(mark), self.builder)?
                }
                None => return Err(self.no_label(&mark, at)),
            };
            self.drawing.flow(junction, target, None);
        }
        Ok(())
    }

    fn no_label(&self, name: &str, at: usize) -> Error {
        self.builder.syntax(at, format!("No `label` has the name {}. Add it where this `goto` leads.", quoted(name)))
    }
}
