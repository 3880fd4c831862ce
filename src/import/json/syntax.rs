//! Faults of a JSON text as text: bad syntax and deep nesting, each at its line and column.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::import::text::position;

/// Refuses brackets nested deeper than `most`.
pub(super) fn check_nesting(text: &str, most: usize, control: &Control) -> Result<()> {
    let (mut depth, mut deepest, mut first_too_deep) = (0usize, 0, None);
    let (mut in_string, mut escaped) = (false, false);
    for (offset, byte) in text.bytes().enumerate() {
        if offset.is_multiple_of(1 << 16) {
            control.check()?;
        }
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => {
                depth += 1;
                deepest = deepest.max(depth);
                if depth > most {
                    first_too_deep.get_or_insert(offset);
                }
            }
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    let Some(offset) = first_too_deep else { return Ok(()) };
    let detail = format!("Brackets are nested {deepest} deep, and the limit is {most}. Flatten or remove this value.");
    Err(at_offset(Error::too_large(detail), text, offset))
}

/// Refuses what is not one well-formed value.
pub(super) fn check_form(text: &str, control: &Control) -> Result<()> {
    let mut parser = serde_json::Deserializer::from_str(text);
    if Skip(control).deserialize(&mut parser).and_then(|()| parser.end()).is_ok() {
        return Ok(());
    }
    control.check()?;
    // `Skip` converts values too, and so fails on some that are well formed, such as a number of 400 digits.
    serde_json::from_str(text).map(|IgnoredAny| ()).map_err(|error| explain(text, text, &error))
}

/// Passes over a value, as [`IgnoredAny`] does, but stops when the work is cancelled.
#[derive(Clone, Copy)]
struct Skip<'a>(&'a Control);

impl<'de> DeserializeSeed<'de> for Skip<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        self.0.check().map_err(de::Error::custom)?;
        parser.deserialize_any(self)
    }
}

macro_rules! pass_over {
    ($($visit:ident($($value:ty)?)),+) => {
        $(fn $visit<E>(self $(, _: $value)?) -> Result<(), E> { Ok(()) })+
    };
}

impl<'de> Visitor<'de> for Skip<'_> {
    type Value = ();

    pass_over!(visit_unit(), visit_bool(bool), visit_u64(u64), visit_i64(i64), visit_f64(f64), visit_str(&str));

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("any value")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(self)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        while object.next_entry_seed(self, self)?.is_some() {}
        Ok(())
    }
}

/// Words the parser's `error` in `part`, a slice of `text`, for the person who wrote it.
pub(super) fn explain(text: &str, part: &str, error: &serde_json::Error) -> Error {
    // The parser counts bytes from the start of `part`, and people count characters from the start of `text`.
    let line_start: usize = part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let offset = part.as_ptr().addr() - text.as_ptr().addr() + (line_start + error.column()).saturating_sub(1);
    let offset = if error.is_eof() { text.trim_end().len() } else { text.floor_char_boundary(offset) };

    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let (before, rest) = text.split_at(offset);
    let (cause, way_out) = match rest.chars().next() {
        _ if error.is_eof() => ("it ends too early", "Close each open quote, bracket and brace."),
        Some(']' | '}') if before.trim_end().ends_with(',') => ("a comma comes last", "Remove that comma."),
        _ if cause.contains("escape") => (cause, r"Write a backslash as \\, and both halves of a \u surrogate pair."),
        _ if cause.contains("control character") => (cause, r"Close the string, or write a line break as \n."),
        Some('/' | '#') => (cause, "JSON has no comments: remove this one."),
        Some('\'' | '“' | '”') => (cause, "Put text in plain double quotes."),
        _ if cause.contains("trailing characters") => (cause, "Send one JSON value, with nothing after it."),
        _ => (cause, "Look for a missing comma, colon, bracket or double quote here or just before."),
    };
    at_offset(Error::new(ErrorCode::Syntax, format!("This is not valid JSON: {cause}. {way_out}")), text, offset)
}

pub(super) fn at_offset(error: Error, text: &str, offset: usize) -> Error {
    let (line, column) = position(text, offset);
    error.at_line(line, column)
}
