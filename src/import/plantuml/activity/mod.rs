//! An activity diagram. Each statement continues the arrows that those before it left open.

mod drawing;
mod syntax;

use std::collections::HashMap;

use super::arrows::arrow;
use super::source::Statement;
use super::text::{after, after_any, shown, unknown, without_colour, without_stereotypes};
use crate::api::WarningCode;
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::conditions;
use crate::import::net::{Effect, ElementId, Kind};
use crate::words::quoted;
pub(super) use drawing::Drawing;
use drawing::Exit;
pub(super) use syntax::KEYWORDS;
use syntax::Test;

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
    let mut parser =
        Parser { builder, drawing: Drawing::default(), blocks: vec![], marks: HashMap::new(), jumps: vec![] };
    let bare = statements.iter().map(|line| (without_stereotypes(without_colour(&line.text)), line));
    let mut statements = bare.filter(|(text, _)| !syntax::is_frame(text)).peekable();
    while let Some((text, Statement { text: whole, at })) = statements.next() {
        parser.builder.control.check()?;
        parser.drawing.at = *at;
        let is_detached = || statements.next_if(|(next, _)| after_any(next, &["detach", "kill"]).is_some()).is_some();
        let known = parser.statement(text, is_detached);
        known.unwrap_or_else(|| Err(unknown(whole, *at, "an activity diagram", FORMS, parser.builder)))?;
    }
    parser.finish()?;
    conditions::flatten_activity(&parser.drawing.diagram, &parser.drawing.answers, builder)
}

impl Parser<'_, '_> {
    /// Draws a statement, or gives nothing if it fits no form. `is_detached` takes a `detach` that follows it.
    fn statement(&mut self, text: &str, is_detached: impl FnOnce() -> bool) -> Option<Result<()>> {
        let item = text.strip_prefix(['*', '-']).map(|rest| rest.trim_start_matches('*'));
        let item = item.filter(|rest| rest.starts_with(' '));
        if item.is_some() || text.starts_with(':') {
            let name = item.map_or_else(|| syntax::action(text), shown);
            return Some(self.next(Kind::Task, name.or(Some("Empty action".to_owned()))).map(drop));
        }
        if let Some((arrow, label)) = arrow(text).filter(|(arrow, _)| !arrow.points_back) {
            // This is how an endless loop is drawn without its exit.
            if arrow.is_hidden && is_detached() {
                self.drawing.open.clear();
            }
            return Some(self.label_arrows(shown(label.trim_end_matches(';'))));
        }
        if let Some(rest) = text.strip_prefix('|') {
            let (id, title) = syntax::lane(rest)?;
            self.drawing.enter_lane(id.to_owned(), shown(id), shown(title));
            return Some(Ok(()));
        }
        if let Some(name) = after(text, "label") {
            return Some(self.mark(name.trim_end_matches([';', ' ']).to_owned()));
        }
        match if text.starts_with('(') { syntax::group(text)? } else { ("", text) } {
            // A connector that nothing follows is a jump to its twin.
            (name, "") if is_detached() => Some(self.jump(format!("({name})"))),
            (name, "") => Some(self.mark(format!("({name})"))),
            (label, rest) => self.keyword(rest, shown(label)),
        }
    }

    /// The same for a statement that a keyword opens. An arrow's `label` may come before `elseif` and `else`.
    fn keyword(&mut self, text: &str, label: Option<String>) -> Option<Result<()>> {
        let (keyword, whole) = KEYWORDS.into_iter().find_map(|words| Some((words, after(text, words)?)))?;
        let (rest, action) = (whole.trim_end_matches([';', ' ']), syntax::action(without_colour(whole)));
        let test = || syntax::test(rest);
        Some(match keyword {
            "if" => self.open_decision(Shape::If, test()?),
            "else if" => self.take_else_if(label, test()?),
            "else" => self.take_else(test()?.question.or(label)),
            "switch" => self.open_switch(test()?.question),
            "case" => self.take_case(test()?.question),
            "while" => self.open_decision(Shape::While, test()?),
            "end while" | "while end" => self.close_while(test()?.question),
            "repeat" if without_colour(whole).starts_with(':') => self.open_repeat(action),
            "repeat while" => self.close_repeat(test()?),
            "backward" => self.add_backward(action),
            "goto" => self.jump(rest.to_owned()),
            "end fork" | "fork end" | "end split" | "split end" => {
                if !matches!(rest, "" | "{and}") {
                    self.builder.note_line(JOIN_RULE, self.drawing.at);
                }
                self.close_fork(true)
            }
            // Only a colour may follow the other keywords.
            _ if !rest.is_empty() && !rest.starts_with('#') => return None,
            "start" if !self.drawing.open.is_empty() => Ok(()),
            "start" => self.next(Kind::Start, None).map(drop),
            // `stop` ends the whole activity, and the others one branch.
            "stop" if self.blocks.iter().any(|block| block.shape == Shape::Fork) => self.end(Effect::Terminate),
            "stop" | "end" | "detach" | "kill" => self.end(Effect::None),
            "break" => self.leave_loop(),
            "end if" => self.close_choice(Shape::If, "if"),
            "end switch" => self.close_choice(Shape::Switch, "switch"),
            "repeat" => self.open_repeat(None),
            "fork" => self.open_fork(Shape::Fork),
            "split" => self.open_fork(Shape::Split),
            "fork again" | "split again" => self.end_branch(),
            "end merge" => self.close_fork(false),
            _ => return None,
        })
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

    fn mark(&mut self, name: String) -> Result<()> {
        let junction = self.next(Kind::Junction, None)?;
        self.marks.entry(name).or_insert(junction);
        Ok(())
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
        self.drawing.open = vec![Exit { from, label: test.yes, implied: Some("yes"), holds: Some(true) }];
        Ok(Exit { from, label: test.no, implied: Some(opposite), holds: Some(false) })
    }

    fn open_decision(&mut self, shape: Shape, test: Test) -> Result<()> {
        let otherwise = self.decide(test)?;
        self.open(shape, otherwise.from, Some(otherwise))
    }

    fn take_else(&mut self, label: Option<String>) -> Result<()> {
        let otherwise = self.close_branch(&[Shape::If], "if")?.otherwise.take();
        let detail = "This `if` has had its `else`. Make the earlier one an `elseif`.";
        let otherwise = otherwise.ok_or_else(|| self.builder.syntax(self.drawing.at, detail))?;
        self.drawing.open = vec![Exit { label, ..otherwise }];
        Ok(())
    }

    fn take_else_if(&mut self, label: Option<String>, test: Test) -> Result<()> {
        self.take_else(label)?;
        let otherwise = self.decide(test)?;
        self.innermost(&[Shape::If], "if").map(|block| block.otherwise = Some(otherwise))
    }

    fn open_switch(&mut self, question: Option<String>) -> Result<()> {
        let head = self.next(Kind::Exclusive, question)?;
        self.drawing.open.clear();
        self.open(Shape::Switch, head, None)
    }

    fn take_case(&mut self, label: Option<String>) -> Result<()> {
        let head = self.close_branch(&[Shape::Switch], "switch")?.head;
        self.drawing.open = vec![Exit { label, ..Exit::plain(head) }];
        Ok(())
    }

    /// Hands the open arrows to the innermost block, to go on below it.
    fn close_branch(&mut self, shapes: &[Shape], opener: &str) -> Result<&mut Block> {
        let exits = self.drawing.take_open();
        let block = self.innermost(shapes, opener)?;
        block.exits.extend(exits);
        Ok(block)
    }

    fn close_choice(&mut self, shape: Shape, opener: &str) -> Result<()> {
        let mut block = self.close(&[shape], opener)?;
        block.exits.extend(self.drawing.take_open().into_iter().chain(block.otherwise));
        self.drawing.open = block.exits;
        Ok(())
    }

    fn open_repeat(&mut self, action: Option<String>) -> Result<()> {
        let head = self.next(if action.is_some() { Kind::Task } else { Kind::Junction }, action)?;
        self.open(Shape::Repeat, head, None)
    }

    fn add_backward(&mut self, name: Option<String>) -> Result<()> {
        let action = self.drawing.element(Kind::Task, name, self.builder)?;
        self.innermost(&[Shape::While, Shape::Repeat], "repeat").map(|block| block.backward = Some(action))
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

    fn open_fork(&mut self, shape: Shape) -> Result<()> {
        if shape == Shape::Split {
            self.builder.note_line(SPLIT, self.drawing.at);
        }
        let head = self.next(Kind::Parallel, None)?;
        self.open(shape, head, None)
    }

    fn end_branch(&mut self) -> Result<()> {
        // A branch must come to the join by one arrow, whichever way it went.
        if self.drawing.open.len() > 1 {
            self.next(Kind::Junction, None)?;
        }
        self.drawing.open = vec![Exit::plain(self.close_branch(&[Shape::Fork, Shape::Split], "fork")?.head)];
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
