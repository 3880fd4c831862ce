//! Parts a diagram into statements, without its comments, notes, styles and preprocessor lines.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use super::activity::KEYWORDS;
use super::arrows::arrow;
use super::text::{after, after_any, is_in_name, name, shown, without_colour, without_stereotypes};
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::net::brief;
use crate::import::text::lines;

const INCLUDE: Note = Note {
    code: WarningCode::IncludeIgnored,
    message: "`!include` is never followed: {}. If it holds more than styles, paste its text in.",
};
const PREPROCESSOR: Note = Note {
    code: WarningCode::PreprocessorIgnored,
    message: "The preprocessor is not run, so macros stay as they are written and every branch of an `!if` is read: {}. \
              If that matters, send the output of `plantuml -preproc`.",
};

const NEW_PAGE: Note = Note {
    code: WarningCode::IgnoredLine,
    message: "`newpage` was passed over, so the pages are one diagram, in which a name means one state: {}. To keep them \
              apart, give each its own `@startuml`.",
};

/// Statements that only style or caption the picture.
const LAYOUT: [&str; 17] = [
    "skinparam",
    "skin",
    "scale",
    "show",
    "hide",
    "left to right direction",
    "top to bottom direction",
    "title",
    "caption",
    "header",
    "footer",
    "legend",
    "mainframe",
    "sprite",
    "set",
    "url",
    "allow mixing",
];

pub(super) struct Statement<'a> {
    /// Trimmed. It has line breaks where the file has a label of several lines.
    pub text: Cow<'a, str>,
    pub at: usize,
}

#[derive(Default)]
pub(super) struct Source<'a> {
    pub statements: Vec<Statement<'a>>,
    pub title: Option<String>,
    /// The names of the floating notes. A line to one of them is no step.
    note_names: HashSet<String>,
    warnings: Vec<(Note, usize)>,
    /// A block that runs to the end of the diagram, and what should close it.
    unclosed: Option<(usize, &'static str)>,
}

type Lines<'a> = std::vec::IntoIter<Statement<'a>>;

impl<'a> Source<'a> {
    /// `has_actions` says that a colon opens a label which may run over several lines.
    pub fn new(page: &'a str, range: Range<usize>, has_actions: bool, builder: &ModelBuilder) -> Result<Self> {
        let mut source = Self::default();
        let mut lines = source.without_comments(page, range, builder)?.into_iter();
        while let Some(mut line) = lines.next() {
            builder.control.check()?;
            if has_actions && opens_action(&line.text) {
                source.complete_action(&mut line, &mut lines);
            } else if source.pass_over(&line, &mut lines) {
                continue;
            } else if has_actions {
                complete_label(&mut line, &mut lines);
            }
            source.statements.push(line);
        }
        Ok(source)
    }

    /// Gives the warnings, or the error, of a diagram that is to be read.
    pub fn report(&self, builder: &mut ModelBuilder) -> Result<()> {
        if let Some((at, closer)) = self.unclosed {
            return Err(builder.syntax(at, format!("This is never closed. End it with `{closer}`.")));
        }
        for &(note, at) in &self.warnings {
            builder.note_line(note, at);
        }
        Ok(())
    }

    /// The lines that are not blank. One that ends in a backslash is joined to the next.
    fn without_comments(
        &mut self,
        page: &'a str,
        range: Range<usize>,
        builder: &ModelBuilder,
    ) -> Result<Vec<Statement<'a>>> {
        let mut kept: Vec<Statement> = Vec::new();
        let mut comment = None;
        for (offset, whole) in lines(&page[range.clone()]) {
            builder.room("lines", kept.len(), builder.limits.max_nodes.saturating_add(builder.limits.max_edges))?;
            let at = range.start + offset + (whole.len() - whole.trim_start().len());
            let mut line = whole.trim();
            if let Some(rest) = line.strip_prefix("/'").filter(|_| comment.is_none()) {
                (comment, line) = (Some(at), rest);
            }
            if comment.is_some() {
                let Some((_, rest)) = line.split_once("'/") else { continue };
                (comment, line) = (None, rest.trim());
            }
            if let Some((before, _)) = line.strip_suffix("'/").and_then(|rest| rest.rsplit_once("/'")) {
                line = before.trim();
            }
            match kept.last_mut() {
                _ if line.is_empty() || line.starts_with('\'') => {}
                Some(last) if last.text.ends_with('\\') && !last.text.ends_with("\\\\") => {
                    last.text.to_mut().pop();
                    last.text.to_mut().push_str(line);
                }
                _ => kept.push(Statement { text: line.into(), at }),
            }
        }
        self.unclosed = comment.map(|at| (at, "'/"));
        Ok(kept)
    }

    /// Passes over a statement that draws no step, with the block that it opens. Returns whether it was one.
    fn pass_over(&mut self, line: &Statement, lines: &mut Lines) -> bool {
        let text = &*line.text;
        if let Some(directive) = text.strip_prefix('!') {
            self.directive(directive.trim_start(), line.at, lines);
            return true;
        }
        if text.starts_with("<style>") {
            if !text.contains("</style>") {
                self.skip_to(lines, line.at, "</style>", |text| text.contains("</style>"));
            }
            return true;
        }
        let text = after_any(text, &["floating", "left", "right", "center"])
            .filter(|rest| after(rest, "to").is_none())
            .unwrap_or(text);
        // A state may be called `title` or `note`, and then an arrow or a colon follows.
        let keyword = |words: &[&str]| after_any(text, words).filter(|rest| arrow(rest).is_none());
        let mut words = text.split(':').next().unwrap_or_default().split(|letter| !is_in_name(letter));
        if words.next().into_iter().chain(words.rfind(|word| !word.is_empty())).any(|end| self.note_names.contains(end))
            && ["..", "->", "<-", "--"].iter().any(|line| text.contains(line))
        {
            return true;
        }
        if keyword(&["newpage"]).is_some() {
            self.warnings.push((NEW_PAGE, line.at));
            return true;
        }
        if let Some(rest) = keyword(&["note"]) {
            let alias = after(rest.rsplit('"').next().unwrap_or(rest), "as").and_then(name);
            self.note_names.extend(alias.map(|(alias, _)| alias.to_owned()));
            if !without_colours(rest).contains([':', '"']) {
                self.skip_to(lines, line.at, "end note", |text| after(text, "end note").is_some());
            }
            return true;
        }
        let Some(rest) = keyword(&LAYOUT).filter(|_| after(text, "hide empty description").is_none()) else {
            return false;
        };
        if after(text, "title").is_some() {
            let first = lines.as_slice().first().map_or("", |next| &next.text);
            self.title = shown(if rest.is_empty() { first } else { rest.trim_start_matches(':').trim_matches('"') })
                .map(|title| brief(&title));
        }
        let is_placed = after_any(rest, &["left", "right", "top", "bottom", "center"]).is_some();
        let opens_braces = rest.ends_with('{') || lines.as_slice().first().is_some_and(|next| next.text == "{");
        if after_any(text, &["skinparam", "sprite"]).is_some() && opens_braces {
            let mut depth = text.matches('{').count();
            self.skip_to(lines, line.at, "}", |text| {
                depth = (depth + text.matches('{').count()).saturating_sub(text.matches('}').count());
                depth == 0
            });
        }
        for closer in ["end title", "end header", "end footer", "end legend"] {
            if after(text, &closer[4..]).is_some() && (rest.is_empty() || is_placed && closer == "end legend") {
                self.skip_to(lines, line.at, closer, |text| after(text, closer).is_some());
            }
        }
        true
    }

    fn directive(&mut self, directive: &str, at: usize, lines: &mut Lines) {
        if directive.starts_with("include") || directive.starts_with("import") {
            self.warnings.push((INCLUDE, at));
        } else if after_any(directive, &["theme", "pragma", "startsub", "endsub", "endif", "else"]).is_none() {
            self.warnings.push((PREPROCESSOR, at));
        }
        let directive = after_any(directive, &["unquoted", "final"]).unwrap_or(directive);
        for closer in ["!endprocedure", "!endfunction", "!enddefinelong"] {
            let word = &closer["!end".len()..];
            if after(directive, word).is_some() && !directive.contains("!return") {
                self.skip_to(lines, at, closer, |text| after(text, &format!("!end {word}")).is_some());
            }
        }
    }

    fn skip_to(&mut self, lines: &mut Lines, at: usize, closer: &'static str, mut closes: impl FnMut(&str) -> bool) {
        if !lines.any(|line| closes(&line.text)) {
            self.unclosed.get_or_insert((at, closer));
        }
    }

    /// Joins lines to an action until one ends it.
    fn complete_action(&mut self, action: &mut Statement, lines: &mut Lines) {
        let mut is_done = ends_action(&action.text, lines);
        while !is_done {
            let Some(line) = lines.next() else {
                self.unclosed.get_or_insert((action.at, ";"));
                return;
            };
            is_done = ends_action(&line.text, lines);
            action.text.to_mut().extend(["\n", &line.text]);
        }
    }
}

/// A note's colour may hold a colon, as in `#line:red`, which opens no text.
fn without_colours(text: &str) -> String {
    text.split_whitespace()
        .filter(|word| !word.starts_with('#') || word.ends_with(':'))
        .collect::<String>()
        .replace("::", "")
}

fn opens_action(text: &str) -> bool {
    after_any(text, &["repeat", "backward"])
        .or(text.rsplit_once("backward").filter(|_| text.starts_with('(')).map(|(_, rest)| rest.trim_start()))
        .map_or(without_colour(text), without_colour)
        .starts_with(':')
}

fn opens_statement(text: &str) -> bool {
    let has_keyword = after_any(text, &KEYWORDS).or(after(text, "note")).is_some();
    has_keyword || opens_action(text) || text.starts_with(['|', '}']) || arrow(text).is_some()
}

/// An action ends with a semicolon. The older shapes end with other marks, which are text unless a statement follows.
fn ends_action(line: &str, following: &Lines) -> bool {
    let line = without_stereotypes(line);
    let has_arrow_label =
        line.ends_with(')') && line.rsplit_once(';').is_some_and(|(_, rest)| rest.trim_start().starts_with('('));
    let is_shape = line.ends_with(['|', '<', '>', '/', '\\', ']', '}']) && !line.starts_with('|');
    let is_last = following.as_slice().first().is_none_or(|next| {
        opens_statement(&next.text) && !(next.text.starts_with(['|', '}']) && next.text.ends_with(';'))
    });
    line.ends_with(';') || (is_shape || has_arrow_label) && is_last
}

/// Joins the lines of a condition in parentheses, or of an arrow's label.
fn complete_label(statement: &mut Statement, lines: &mut Lines) {
    let balance = |text: &str| text.matches('(').count() as isize - text.matches(')').count() as isize;
    let is_label = arrow(&statement.text).is_some_and(|(_, label)| !label.trim().is_empty());
    let has_condition = after_any(without_colour(&statement.text), &KEYWORDS).is_some();
    let mut depth = if has_condition { balance(&statement.text) } else { 0 };
    while depth > 0 || is_label && !statement.text.ends_with(';') {
        let is_next_own =
            lines.as_slice().first().is_none_or(|next| opens_statement(&next.text) && balance(&next.text) >= 0);
        let Some(line) = (!is_next_own).then(|| lines.next()).flatten() else { return };
        depth += balance(&line.text);
        statement.text.to_mut().extend(["\n", &line.text]);
    }
}
