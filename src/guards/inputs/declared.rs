//! Inputs as a user declares them, and their values as a tester reads them.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Serialize, Serializer};

use super::grid::Grid;
use crate::error::{Error, Result};
use crate::guards::expression::literal;
use crate::guards::lexer::{Token, tokens};
use crate::guards::value::{LONGEST_TEXT, Value};
use crate::words::quoted;

/// Declared inputs, by name. Each keeps one value through a test, unless an edge asks for it again.
pub type Inputs = BTreeMap<String, Domain>;

/// The most values in the list of one input.
pub(crate) const MOST_VALUES: usize = 1000;

/// The values that an input can have: a range of numbers, or a list. With neither, the guards decide its type.
///
/// ```
/// use testpaths::{Control, Criterion, Domain, Edge, InputValue, Limits, Model, Request};
///
/// let model = Model::default()
///     .with_edge(Edge::new("form", "manager").with_guard("amount > 1000"))
///     .with_input("amount", Domain::parse("0..5000")?);
/// let answer = testpaths::solve(Request::new(model, Criterion::Edge), &Limits::default(), &Control::new())?;
/// assert_eq!(answer.test_cases().next().unwrap().data[0].value, InputValue::Number(1001.0));
/// # Ok::<(), testpaths::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Domain {
    /// The least number.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "plain_number")]
    pub min: Option<f64>,
    /// The greatest number.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "plain_number")]
    pub max: Option<f64>,
    /// The distance between its numbers, counted from `min` or else from 0. If absent, they are whole.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "plain_number")]
    pub step: Option<f64>,
    /// All its values, in place of a range.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub values: Vec<InputValue>,
}

/// What a tester enters.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(untagged)]
#[non_exhaustive]
pub enum InputValue {
    /// No value.
    Null,
    /// True or false.
    Bool(bool),
    /// A finite number.
    #[serde(serialize_with = "number")]
    Number(f64),
    /// A string.
    Text(String),
}

/// The value of one input at one step of a test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Datum {
    /// The zero-based position of the edge before which it is set.
    pub step: usize,
    /// The input's name.
    pub input: String,
    /// Its value.
    pub value: InputValue,
    /// Whether it is first given here, asked for again, or changed. If not, the step only reads it again.
    pub is_new: bool,
    /// Whether the input is not declared, and had another value earlier in the test.
    pub is_changed: bool,
}

impl Datum {
    /// A value that a test of the caller's sets.
    pub fn new(step: usize, input: impl Into<String>, value: InputValue) -> Self {
        Self { step, input: input.into(), value, is_new: true, is_changed: false }
    }
}

impl Domain {
    /// Reads `0..5000`, `0..9.99`, `0..100 step 5` or `gold|basic`. An empty text leaves the type to the guards.
    ///
    /// # Errors
    ///
    /// If the text has none of these forms, or its range holds no number.
    pub fn parse(text: &str) -> Result<Self> {
        let (range, step) = text.split_once(" step ").map_or((text, None), |(range, step)| (range, Some(step)));
        let domain = match range.split_once("..").filter(|_| !text.contains(['|', '"', '\''])) {
            Some((min, max)) => {
                let written = [min, max].map(|end| end.split_once('.').map_or(0, |(_, digits)| digits.trim().len()));
                let finest = format!("1e-{}", written[0].max(written[1])).parse().ok().filter(|&step| step < 1.0);
                Self {
                    min: end(min)?,
                    max: end(max)?,
                    step: end(step.unwrap_or_default())?.or(finest),
                    values: Vec::new(),
                }
            }
            None if text.trim().is_empty() => Self::default(),
            None if let Some((min, max)) = text.split_once('-')
                && [min, max].iter().all(|end| end.trim().parse::<f64>().is_ok()) =>
            {
                let (text, min, max) = (quoted(text), min.trim(), max.trim());
                return Err(Error::invalid(format!(
                    "{text} is no range. Write {min}..{max}, or put it in quotes as text."
                )));
            }
            None => Self { values: split(text, &['|']).map(InputValue::parse).collect(), ..Self::default() },
        };
        domain.check().map(|()| domain)
    }

    /// Refuses what holds no value, or more than can be followed.
    pub(crate) fn check(&self) -> Result<()> {
        let is_too_long = |value: &InputValue| matches!(value, InputValue::Text(text) if text.len() > LONGEST_TEXT);
        let fault = match (self.min.zip(self.max), self.step) {
            _ if self.is_range() && !self.values.is_empty() => {
                "It has `values` and a range. Keep one of the two.".to_owned()
            }
            (Some((min, max)), _) if min > max => format!("Its `min`, {min}, is above its `max`, {max}. Swap them."),
            (_, Some(step)) if step <= 0.0 => format!("Its `step` is {step}. Give one above 0."),
            _ if self.values.len() > MOST_VALUES => {
                format!("It has over {MOST_VALUES} values. Give a range, or fewer.")
            }
            _ if self.values.iter().any(is_too_long) => {
                format!("A value is over {LONGEST_TEXT} bytes long. Shorten it.")
            }
            _ => match Grid::declared(self) {
                None => "Its numbers have over 15 digits, or over 9 after the point. Use another unit.".to_owned(),
                Some((_, numbers)) if self.is_range() && numbers.is_empty() => {
                    "Its range holds no whole number. Give it a `step`, such as 0.1.".to_owned()
                }
                Some(_) => return Ok(()),
            },
        };
        Err(Error::invalid(fault))
    }

    pub(super) fn is_range(&self) -> bool {
        self.min.or(self.max).or(self.step).is_some()
    }
}

/// The text that [`Domain::parse`] reads.
impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_range() {
            let [min, max] = [self.min, self.max].map(|end| end.map(|end| end.to_string()).unwrap_or_default());
            let step = self.step.map(|step| format!(" step {step}")).unwrap_or_default();
            return write!(out, "{min}..{max}{step}");
        }
        let bare = |value: &InputValue| match value {
            InputValue::Text(text) if tokens(text) == [(Token::Name(text), false)] && literal(text).is_none() => {
                text.clone()
            }
            _ => value.to_string(),
        };
        out.write_str(&self.values.iter().map(bare).collect::<Vec<_>>().join("|"))
    }
}

/// Reads `amount=0..5000, tier=gold|basic, vip`.
pub(crate) fn parse_inputs(text: &str) -> Result<Vec<(String, Domain)>> {
    let read = |item: &str| {
        let (name, domain) = item.split_once('=').unwrap_or((item, ""));
        let name = name.trim();
        if name.is_empty() || name.contains('|') || name.contains("..") {
            let detail =
                format!("{} names no input. Write amount=0..5000, tier=gold|basic, or a name alone.", quoted(item));
            return Err(Error::invalid(detail));
        }
        Ok((name.to_owned(), Domain::parse(domain).map_err(|error| in_input(name, &error))?))
    };
    split(text, &[',', ';', '\n']).filter(|item| !item.is_empty()).map(read).collect()
}

/// Says which input a fault lies in.
pub(crate) fn in_input(name: &str, error: &Error) -> Error {
    Error::new(error.code(), format!("The input {} cannot be declared so. {error}", quoted(name)))
}

/// The trimmed parts of `text` between the `marks` that are outside double quotes and round brackets.
fn split<'a>(text: &'a str, marks: &'a [char]) -> impl Iterator<Item = &'a str> {
    let (mut is_quoted, mut is_escaped, mut depth) = (false, false, 0usize);
    let parts = text.split(move |letter| {
        match letter {
            '"' if !is_escaped => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = letter == '\\' && !is_escaped;
        !is_quoted && depth == 0 && marks.contains(&letter)
    });
    parts.map(str::trim)
}

fn end(text: &str) -> Result<Option<f64>> {
    let text = text.trim();
    let misfit =
        || Error::invalid(format!("{} is no number. Write a range as 0..5000 or 0..100 step 5.", quoted(text)));
    (!text.is_empty()).then(|| text.parse().ok().filter(|end: &f64| end.is_finite()).ok_or_else(misfit)).transpose()
}

impl InputValue {
    /// What is no number, no `true`, `false` or `null`, and not in quotes, is text as it stands.
    fn parse(text: &str) -> Self {
        let value = match &tokens(text)[..] {
            [(Token::Number(number, _), _)] => Some(Value::number(*number)),
            [(Token::Mark("-"), _), (Token::Number(number, _), _)] => Some(Value::number(-number)),
            [(Token::Text(text), _)] => return Self::Text(text.clone()),
            [(Token::Name(word @ ("true" | "false" | "null")), _)] => literal(word),
            _ => None,
        };
        value.as_ref().and_then(Self::of).unwrap_or_else(|| Self::Text(text.to_owned()))
    }

    /// The same value, unless it is unknown or JSON has none like it.
    pub(in crate::guards) fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Null | Value::Undefined => Some(Self::Null),
            Value::Bool(truth) => Some(Self::Bool(*truth)),
            Value::Number(_) => Some(value.as_number()).filter(|number| number.is_finite()).map(Self::Number),
            Value::Text(text) => Some(Self::Text(text.to_string())),
            _ => None,
        }
    }

    pub(in crate::guards) fn to_value(&self) -> Value {
        match self {
            Self::Null => Value::Null,
            Self::Bool(truth) => Value::Bool(*truth),
            Self::Number(number) => Value::number(*number),
            Self::Text(text) => Value::Text(text.as_str().into()),
        }
    }
}

impl PartialEq for InputValue {
    fn eq(&self, other: &Self) -> bool {
        self.to_value() == other.to_value()
    }
}

impl Eq for InputValue {}

/// As a guard would have it: `1001`, `9.99`, `true`, `"gold"`.
impl fmt::Display for InputValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => out.write_str("null"),
            Self::Bool(truth) => truth.fmt(out),
            Self::Number(number) => number.fmt(out),
            Self::Text(text) => write!(out, "{text:?}"),
        }
    }
}

/// A whole number has no point, so that a typed client takes it as an integer.
fn number<S: Serializer>(number: &f64, out: S) -> Result<S::Ok, S::Error> {
    if number.fract() == 0.0 && number.abs() < 1e18 {
        out.serialize_i64(*number as i64)
    } else {
        out.serialize_f64(*number)
    }
}

fn plain_number<S: Serializer>(given: &Option<f64>, out: S) -> Result<S::Ok, S::Error> {
    number(&given.unwrap_or_default(), out)
}

#[test]
fn a_declaration_comes_back_from_its_text() {
    let text = r#"a=0..5000, b=-1.5..9.99; c=..100 step 5, d=gold|"a,b"|7|-2|true|007, check('x', 1), e="1-5""#;
    let inputs = parse_inputs(text).unwrap();
    let texts: Vec<String> = inputs.iter().map(|(name, domain)| format!("{name}={domain}")).collect();
    let expected =
        ["a=0..5000", "b=-1.5..9.99 step 0.01", "c=..100 step 5", r#"d=gold|"a,b"|7|-2|true|"007""#, "check('x', 1)="];
    assert_eq!(texts[..5], expected);
    assert_eq!(parse_inputs(&texts.join(",")).unwrap(), inputs);
    for bad in ["x=5..1", "x=a..b", "x=0..9 step 0", "x=0..1e20", "x=1-5", "x=0..1 step 1e-12"] {
        assert!(parse_inputs(bad).unwrap_err().to_string().starts_with(r#"The input "x""#), "{bad}");
    }
}
