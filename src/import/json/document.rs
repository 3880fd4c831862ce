//! Walks a JSON text one level at a time, and knows the pointer of where it is.
//!
//! No tree is built. A value stays a slice of the text until it is read, so a list can be counted, and refused,
//! before any memory is taken for it.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::ops::RangeInclusive;

use super::scan::Members;
use super::syntax;
use crate::api::Cost;
use crate::api::options::whole_number;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::words::{grouped, quoted};

/// A JSON value that has not been read yet.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a>(&'a str);

impl<'a> Json<'a> {
    /// The value as it is written: a slice of the document's text.
    pub(crate) fn raw(self) -> &'a str {
        self.0
    }

    pub(crate) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(crate) fn is_list(self) -> bool {
        self.0.starts_with('[')
    }

    pub(crate) fn is_null(self) -> bool {
        self.0 == "null"
    }

    pub(crate) fn is_text(self) -> bool {
        self.0.starts_with('"')
    }

    fn is_number(self) -> bool {
        self.0.starts_with(|first: char| first == '-' || first.is_ascii_digit())
    }

    /// JSON has one kind of number, and some writers give every integer as `7.0`.
    fn as_whole(self) -> Option<i64> {
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        let number: f64 = self.0.parse().ok()?;
        (number.fract() == 0.0 && number.abs() < EXACT).then_some(number as i64)
    }

    fn described(self) -> String {
        match self.0 {
            _ if self.is_object() => "an object".to_owned(),
            _ if self.is_list() => "a list".to_owned(),
            text if self.is_text() => format!("the text {}", quoted(&text[1..text.len() - 1])),
            number if number.len() > 40 => "a very long number".to_owned(),
            literal => literal.to_owned(),
        }
    }
}

enum Step<'a> {
    Field(Cow<'a, str>),
    Item(usize),
}

/// A JSON text, and the place in it that is being read.
pub(crate) struct Document<'a> {
    text: &'a str,
    trail: Vec<Step<'a>>,
    control: &'a Control,
}

impl<'a> Document<'a> {
    /// Checks that `text` is one well-formed value, and returns that value.
    pub(crate) fn open(text: &'a str, limits: &Limits, control: &'a Control) -> Result<(Self, Json<'a>)> {
        syntax::check_nesting(text, limits.max_nesting, control)?;
        syntax::check_form(text, control)?;
        Ok((Self { text, trail: Vec::new(), control }, Json(text.trim_ascii())))
    }

    /// The bytes of the whole text.
    pub(super) fn size(&self) -> usize {
        self.text.len()
    }

    /// Places `error` at the value being read.
    pub(crate) fn here(&self, error: Error) -> Error {
        if self.trail.is_empty() {
            syntax::at_offset(error, self.text, self.text.len() - self.text.trim_start().len())
        } else {
            error.at(self.pointer())
        }
    }

    pub(crate) fn pointer(&self) -> String {
        let mut pointer = String::new();
        for step in &self.trail {
            let _ = match step {
                Step::Item(index) => write!(pointer, "/{index}"),
                Step::Field(name) => {
                    let name: String = name.chars().take(80).flat_map(char::escape_debug).collect();
                    write!(pointer, "/{}", name.replace('~', "~0").replace('/', "~1"))
                }
            };
        }
        pointer
    }

    /// The error for a value of the wrong type.
    pub(crate) fn mismatch(&self, found: Json<'_>, wanted: &str) -> Error {
        self.here(Error::invalid(format!("Found {}, which does not fit here. Write {wanted}.", found.described())))
    }

    /// Calls `read` for each field of an object.
    pub(crate) fn fields(
        &mut self,
        object: Json<'a>,
        wanted: &str,
        mut read: impl FnMut(&mut Self, &str, Json<'a>) -> Result<()>,
    ) -> Result<()> {
        if !object.is_object() {
            return Err(self.mismatch(object, wanted));
        }
        let mut members = Members::of(object.0);
        while let (Some(name), Some(value)) = (members.next(self.control)?, members.next(self.control)?) {
            let name = self.unescape(Json(name))?;
            self.trail.push(Step::Field(name.clone()));
            read(self, &name, Json(value))?;
            self.trail.pop();
        }
        Ok(())
    }

    /// Reads each item of a list, which may hold at most `most` of what `noun` names.
    pub(crate) fn list<T>(
        &mut self,
        list: Json<'a>,
        noun: &str,
        most: usize,
        mut read: impl FnMut(&mut Self, Json<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        if !list.is_list() {
            return Err(self.mismatch(list, &format!("a list of {noun}s")));
        }
        // A list that is short, or has few commas, need not be counted.
        if list.0.len() / 2 > most && list.0.bytes().filter(|&byte| byte == b',').count() >= most {
            let count = self.count(list)?;
            if count > most {
                let (count, most) = (grouped(count as u64), grouped(most as u64));
                let detail = format!("The list has {count} {noun}s, and the limit is {most}. Split it into parts.");
                return Err(self.here(Error::too_large(detail)));
            }
        }
        let (mut members, mut items) = (Members::of(list.0), Vec::new());
        while let Some(item) = members.next(self.control)? {
            items.push(self.at_item(items.len(), |json| read(json, Json(item)))?);
        }
        Ok(items)
    }

    /// Calls `read` with the place moved to an item of the list being read.
    pub(super) fn at_item<T>(&mut self, position: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.trail.push(Step::Item(position));
        let value = read(self)?;
        self.trail.pop();
        Ok(value)
    }

    /// The items of a list, if there are just two.
    pub(super) fn two(&self, list: Json<'a>) -> Result<Option<[Json<'a>; 2]>> {
        let mut members = Members::of(list.0);
        Ok(match [members.next(self.control)?, members.next(self.control)?, members.next(self.control)?] {
            [Some(first), Some(second), None] => Some([Json(first), Json(second)]),
            _ => None,
        })
    }

    /// The number of items in a list.
    pub(crate) fn count(&self, list: Json<'a>) -> Result<usize> {
        let (mut members, mut count) = (Members::of(list.0), 0);
        while members.next(self.control)?.is_some() {
            count += 1;
        }
        Ok(count)
    }

    pub(crate) fn text(&self, value: Json<'a>) -> Result<Cow<'a, str>> {
        if value.is_text() { self.unescape(value) } else { Err(self.mismatch(value, "text in double quotes")) }
    }

    /// A string, or an integer of any size as its digits.
    pub(crate) fn id(&self, value: Json<'a>) -> Result<String> {
        if value.is_text() {
            return Ok(self.unescape(value)?.into_owned());
        }
        if value.is_number() && !value.0.contains(['.', 'e', 'E']) {
            return Ok(value.0.to_owned());
        }
        match value.as_whole() {
            Some(number) => Ok(number.to_string()),
            None => Err(self.mismatch(value, "an id: text in double quotes, or an integer")),
        }
    }

    pub(crate) fn boolean(&self, value: Json<'a>) -> Result<bool> {
        value.0.parse().map_err(|_| self.mismatch(value, "true or false, without quotes"))
    }

    pub(super) fn whole(&self, value: Json<'a>, range: RangeInclusive<u32>) -> Result<u32> {
        let number = value.as_whole().and_then(|number| u32::try_from(number).ok());
        let wanted = || format!("{}, without quotes", whole_number(&range));
        number.filter(|number| range.contains(number)).ok_or_else(|| self.mismatch(value, &wanted()))
    }

    /// Calls `read`, and comes back to the present place even if it fails further down.
    pub(super) fn attempt(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let depth = self.trail.len();
        read(self).inspect_err(|_| self.trail.truncate(depth))
    }

    pub(super) fn cost(&self, value: Json<'a>, most: u64) -> Result<Cost> {
        let number = value.0.parse().map_err(|_| self.mismatch(value, "a number such as 2.5, without quotes"))?;
        Cost::up_to(number, most).map_err(|error| self.here(error))
    }

    fn unescape(&self, string: Json<'a>) -> Result<Cow<'a, str>> {
        if string.0.contains('\\') {
            serde_json::from_str(string.0).map(Cow::Owned).map_err(|error| syntax::explain(self.text, string.0, &error))
        } else {
            Ok(Cow::Borrowed(&string.0[1..string.0.len() - 1]))
        }
    }
}
