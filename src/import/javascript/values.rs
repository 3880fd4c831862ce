//! The values that can be told without running anything: literals, and the constants that stand for them.

use std::collections::HashMap;

use super::names::{Names, Origin};
use super::syntax::Span;
use super::tokens::{Kind, unescaped};
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::text::offset;

pub(super) const UNREAD: Note = Note {
    code: WarningCode::NotLiteral,
    message: "No code is run, so these parts of the machine were not read, and no test covers them: {}. Write them out in \
              this file.",
};
const BY_NAME: Note = Note {
    code: WarningCode::NotLiteral,
    message: "Constants that have no text in this file were read as their own names: {}.",
};
const CHANGED: Note = Note {
    code: WarningCode::NotLiteral,
    message: "Constants were read as they are declared, although a statement changes them: {}.",
};

/// What each token that is looked at counts against the budget for text. Constants that name each other twice double
/// the work at each level.
const TOKEN_COST: usize = 4;

/// The fields of an object, in order.
#[derive(Default)]
pub(super) struct Object<'t> {
    pub fields: Vec<(String, Span<'t>)>,
    /// What is spread into it, and cannot be told.
    pub unread: Vec<Span<'t>>,
}

impl<'t> Object<'t> {
    pub fn get(&self, key: &str) -> Option<Span<'t>> {
        self.fields.iter().find(|(known, _)| known == key).map(|&(_, value)| value)
    }
}

/// A string, and whether any part of it is only the name of a constant.
pub(super) struct Text {
    pub text: String,
    pub is_guess: bool,
}

pub(super) struct Values<'v, 't> {
    pub builder: &'v mut ModelBuilder<'t>,
    pub names: &'v Names<'v>,
    /// Whether warnings are held back, while a first look is taken.
    pub is_quiet: bool,
    pub depth: usize,
}

impl<'v> Values<'v, '_> {
    /// The byte where a span starts.
    pub fn at(&self, span: Span) -> usize {
        span.all.get(span.start).map_or(self.builder.text.len(), |token| offset(self.builder.text, token.text))
    }

    pub fn note(&mut self, note: Note, span: Span) {
        if !self.is_quiet {
            self.builder
                .note_name(note.at(self.at(span)), &span.part(span.start, span.end.min(span.start + 80)).shown());
        }
    }

    /// Goes one level deeper, to read `span`. Every recursion of this reader passes here, and the caller comes back up.
    pub fn descend(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        self.builder.spend(TOKEN_COST * (1 + span.outer().count()))?;
        self.builder.nest("Objects and constants", self.depth, self.at(span))
    }

    fn deeper<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.descend(span)?;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// The expression that `span` comes down to, through constants and their fields. It is `span` itself if no more is known.
    pub fn resolve(&mut self, span: Span<'v>) -> Result<Span<'v>> {
        self.deeper(span, |this| this.step(span)?.map_or(Ok(span), |next| this.resolve(next)))
    }

    fn step(&mut self, span: Span<'v>) -> Result<Option<Span<'v>>> {
        if let Some(inner) = span.peeled() {
            return Ok(Some(inner));
        }
        if let Some(path) = span.path() {
            let Some(declaration) = self.names.find(span, self.builder)? else { return Ok(None) };
            let Origin::Value(mut value) = declaration.origin else { return Ok(None) };
            if self.names.changed.contains(path[0]) {
                self.note(CHANGED, span.group(span.start));
            }
            for key in declaration.path.iter().chain(&path[1..]) {
                let Some(field) = self.field(value, key)? else { return Ok(None) };
                value = field;
            }
            return Ok(Some(value));
        }
        if let Some((object, key)) = span.applied("[") {
            return self.text(key)?.map_or(Ok(None), |key| self.field(object, &key.text));
        }
        match span.call() {
            Some(("freeze" | "createStateConfig" | "createMachineConfig", arguments)) => Ok(arguments.first().copied()),
            // A function without parameters that only returns a value is a constant.
            Some((_, arguments)) if arguments.is_empty() => {
                let function = self.resolve(span.part(span.start, span.end - 2))?.function();
                Ok(function.filter(|function| function.parameters.tokens().len() == 2).and_then(|own| own.result()))
            }
            _ => Ok(None),
        }
    }

    /// Whether it names a parameter or a variable of this file, whose name says nothing of its value.
    pub fn is_variable(&mut self, span: Span<'v>) -> Result<bool> {
        let span = self.resolve(span)?;
        Ok(span.path().is_some()
            && self.names.find(span, self.builder)?.is_some_and(|known| !matches!(known.origin, Origin::Value(_))))
    }

    pub fn field(&mut self, object: Span<'v>, key: &str) -> Result<Option<Span<'v>>> {
        Ok(self.object(object)?.and_then(|object| object.get(key)))
    }

    /// What a function returns, or the value itself if it is no function.
    pub fn returned(&mut self, span: Span<'v>) -> Result<Span<'v>> {
        let value = self.resolve(span)?;
        value.function().and_then(|function| function.result()).map_or(Ok(value), |result| self.resolve(result))
    }

    pub fn object(&mut self, span: Span<'v>) -> Result<Option<Object<'v>>> {
        let span = self.resolve(span)?;
        let Some(inside) = span.inside("{") else { return Ok(None) };
        // A member of an enum that has no value is known by its name alone.
        let is_enum = span.has(span.start.wrapping_sub(2), "enum");
        let (mut object, mut positions) = (Object::default(), HashMap::new());
        self.descend(inside)?;
        for member in inside.split(",").filter(|member| !is_enum || member.tokens().len() > 1) {
            let fields = match member.after("...") {
                Some(spread) => self.object(spread)?,
                None => self.member(member)?.map(|field| Object { fields: vec![field], unread: Vec::new() }),
            };
            let Object { fields, unread } = fields.unwrap_or(Object { fields: Vec::new(), unread: vec![member] });
            self.builder.spend(size_of_val(&unread[..]) + fields.iter().map(|(key, _)| key.len()).sum::<usize>())?;
            object.unread.extend(unread);
            for (key, value) in fields {
                match *positions.entry(key.clone()).or_insert(object.fields.len()) {
                    known if known < object.fields.len() => object.fields[known].1 = value,
                    _ => object.fields.push((key, value)),
                }
            }
        }
        self.depth -= 1;
        Ok(Some(object))
    }

    /// Reads `key: value`, `[key]: value`, `key(…) {…}` or `key`.
    fn member(&mut self, member: Span<'v>) -> Result<Option<(String, Span<'v>)>> {
        let is_async = member.has(member.start, "async") && member.has(member.start + 2, "(");
        let key = member.group(member.start + usize::from(is_async));
        let rest = member.part(key.end, member.end);
        let value = match rest.after(":").or(rest.after("=")) {
            Some(value) if value.start < value.end => value,
            None if rest.start == rest.end => key,
            None if rest.function().is_some() => rest,
            _ => return Ok(None),
        };
        let text = match (key.inside("["), key.tokens()) {
            (Some(computed), _) => {
                let text = self.text(computed)?;
                if text.as_ref().is_none_or(|text| text.is_guess) {
                    self.note(BY_NAME, computed);
                }
                text.map_or_else(|| computed.shown(), |text| text.text)
            }
            (None, [name]) if name.kind == Kind::Name => name.text.to_owned(),
            _ => return Ok(self.text(key)?.map(|key| (key.text, value))),
        };
        Ok(Some((text, value)))
    }

    /// The items of a list, or a value that is no list as the only one.
    pub fn items(&mut self, span: Span<'v>) -> Result<Vec<Span<'v>>> {
        let Some(inside) = self.resolve(span)?.inside("[") else { return Ok(vec![span]) };
        self.deeper(inside, |this| {
            let mut items = Vec::new();
            for item in inside.split(",") {
                let more = item.after("...").map_or(Ok(vec![item]), |spread| this.items(spread))?;
                this.builder.spend(size_of_val(&more[..]))?;
                items.extend(more);
            }
            Ok(items)
        })
    }

    /// A string or a number. A constant of another file, such as `States.Idle`, stands for its last name.
    pub fn text(&mut self, span: Span<'v>) -> Result<Option<Text>> {
        let span = self.resolve(span)?;
        let (text, is_guess) = match span.tokens() {
            [only] if matches!(only.kind, Kind::Quoted | Kind::Piece) => (unescaped(only), false),
            [only] if only.kind == Kind::Number => (only.text.replace('_', ""), false),
            [only] if only.is_any(&["undefined", "null", "true", "false"]) => return Ok(None),
            _ if let Some(path) = span.path() => (path[path.len() - 1].to_owned(), true),
            _ => return self.deeper(span, |this| this.joined(span)),
        };
        self.builder.spend(text.len())?;
        Ok(Some(Text { text, is_guess }))
    }

    /// A template, or a sum that starts with a string.
    fn joined(&mut self, span: Span<'v>) -> Result<Option<Text>> {
        let parts: Vec<Span> = match span.inside("`") {
            Some(inside) => inside.outer().map(|at| span.group(at).inside("${").unwrap_or(span.group(at))).collect(),
            None if span.split_once(&["+"]).is_some() => span.split("+").collect(),
            None => return Ok(None),
        };
        let mut whole = Text { text: String::new(), is_guess: false };
        for part in parts {
            let is_sum = span.inside("`").is_none() && whole.text.is_empty();
            match self.text(part)? {
                Some(part) if is_sum && part.text.parse::<f64>().is_ok() => return Ok(None),
                Some(part) => (whole.text, whole.is_guess) = (whole.text + &part.text, whole.is_guess || part.is_guess),
                None => return Ok(None),
            }
        }
        Ok(Some(whole))
    }

    /// What people would call a service or an event: its text, its `type`, or the name of the function behind it.
    pub fn title(&mut self, span: Span<'v>) -> Result<Option<String>> {
        if let Some(text) = self.text(span)? {
            return Ok(Some(text.text));
        }
        let value = self.returned(span)?;
        let inner = match (self.field(value, "type")?, span.path(), value.call()) {
            (Some(kind), ..) => Some(kind),
            (_, Some(path), _) => return Ok(path.last().map(|&name| name.to_owned())),
            (.., Some((name, arguments))) if name.starts_with("from") => arguments.first().copied(),
            (.., Some((name, _))) => {
                return Ok(Some(name.to_owned()).filter(|name| !["then", "catch"].contains(&&**name)));
            }
            _ => Some(value).filter(|value| value.start != span.start && value.function().is_none()),
        };
        inner.map_or(Ok(None), |inner| self.deeper(inner, |this| this.title(inner)))
    }
}
