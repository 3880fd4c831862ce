//! The body of a guard or of an `assign`, in the guard language.

use super::names::Origin;
use super::syntax::Span;
use super::tokens::Kind;
use super::values::Values;
use crate::error::Result;

const OPERATORS: &str = "=== !== == != <= >= < > && || ! + - * / % ** ? : , ( )";

#[derive(Clone, Default)]
pub(super) struct Code {
    pub text: String,
    /// The fields of the context that it reads, each with any fields of its own after a dot.
    pub reads: Vec<String>,
    pub reads_event: bool,
}

/// The function that is being read, by the position of its parameters, and the `params` that it is given.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame<'t> {
    pub function: Option<usize>,
    pub params: Option<Span<'t>>,
}

impl<'v> Values<'v, '_> {
    /// The value of a function that only returns one, or a plain value. None if it is outside the language.
    pub fn code(&mut self, span: Span<'v>, mut frame: Frame<'v>) -> Result<Option<Code>> {
        let mut value = Some(span);
        if let Some(function) = self.resolve(span)?.function() {
            (frame.function, value) = (Some(function.parameters.start), function.result());
        }
        let Some(mut value) = value else { return Ok(None) };
        while let Some(inner) = value.inside("(") {
            value = inner;
        }
        let mut code = Code::default();
        Ok((self.write(value, frame, &mut code)? && !code.text.is_empty()).then_some(code))
    }

    /// Whether `span` names the whole context that a function is given.
    pub fn is_context(&mut self, span: Span<'v>, frame: Frame<'v>) -> Result<bool> {
        let Some(path) = span.path() else { return Ok(false) };
        Ok(self.names.find(span, self.builder)?.is_some_and(|known| {
            matches!(known.origin, Origin::Parameter { function, position: 0 } if Some(function) == frame.function)
                && matches!([&known.path, &path[1..]].concat()[..], [] | ["context"])
        }))
    }

    /// Adds an expression to `code`, and tells whether all of it is in the language.
    fn write(&mut self, span: Span<'v>, frame: Frame<'v>, code: &mut Code) -> Result<bool> {
        let mut at = span.start;
        while at < span.end {
            let (token, path) = (span.all[at], span.path_at(at));
            let follows_value = at > span.start && span.all[at - 1].ends_value();
            self.builder.spend(1 + token.text.len())?;
            let is_cast = token.is("as") || (token.is("!") && follows_value);
            if token.is_spaced && at > span.start && !is_cast {
                code.text.push(' ');
            }
            at = path.end.max(at + 1);
            match token.kind {
                _ if is_cast => at = span.path_at(at).end,
                Kind::Number => code.text += &token.text.replace('_', ""),
                Kind::Quoted => code.text += token.text,
                Kind::Name if token.is_any(&["true", "false", "null", "undefined"]) => code.text += token.text,
                Kind::Name if ["Math.min", "Math.max", "Math.abs"].contains(&&*path.shown()) => {
                    code.text += &path.shown()
                }
                Kind::Name if at < span.end && span.has(at, "(") => return Ok(false),
                Kind::Name if self.write_field(path, Vec::new(), frame, code)? => {}
                _ if OPERATORS.split(' ').any(|operator| token.is(operator)) => code.text += token.text,
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The same for what the fields `keys` lead to from `value`.
    fn write_field(&mut self, value: Span<'v>, keys: Vec<&'v str>, frame: Frame<'v>, code: &mut Code) -> Result<bool> {
        self.descend(value)?;
        self.builder.spend(size_of_val(&keys[..]))?;
        let path = value.path().filter(|_| !["true", "false", "null", "undefined"].iter().any(|word| value.is(word)));
        let is_known = match (value.peeled(), path, keys.split_first()) {
            (Some(inner), ..) => self.write_field(inner, keys, frame, code)?,
            (_, Some(path), _) => match self.names.find(value, self.builder)? {
                Some(known) => {
                    self.write_named(known.origin, [&known.path, &path[1..], &keys].concat(), frame, code)?
                }
                None => false,
            },
            (.., Some((key, rest))) => match self.field(value, key)? {
                Some(field) => self.write_field(field, rest.to_vec(), frame, code)?,
                None => false,
            },
            _ if value.tokens().len() == 1 => self.write(value, frame, code)?,
            _ => {
                code.text.push('(');
                let is_known = self.write(value, frame, code)?;
                code.text.push(')');
                is_known
            }
        };
        self.depth -= 1;
        Ok(is_known)
    }

    /// Version 4 passes the context and the event. Version 5 passes one object with both, and then the `params`.
    fn write_named(
        &mut self,
        origin: Origin<'v>,
        keys: Vec<&'v str>,
        frame: Frame<'v>,
        code: &mut Code,
    ) -> Result<bool> {
        let position = match origin {
            Origin::Value(value) => return self.write_field(value, keys, frame, code),
            Origin::Parameter { function, position } if Some(function) == frame.function => position,
            _ => return Ok(false),
        };
        match (position, &keys[..], frame.params) {
            (1, _, Some(params)) => return self.write_field(params, keys, Frame::default(), code),
            (0, [] | ["context" | "event"], _) | (1, [], _) | (2.., ..) => return Ok(false),
            // The type of the event is no value that a tester enters.
            (0, ["event", "type"], _) | (1, ["type"], _) => return Ok(false),
            (0, ["event", fields @ ..], _) | (1, fields, _) => {
                code.text += &format!("event.{}", fields.join("."));
                code.reads_event = true;
            }
            (0, ["context", fields @ ..] | fields, _) => {
                code.reads.push(fields.join("."));
                code.text += &fields.join(".");
            }
        }
        Ok(true)
    }
}
