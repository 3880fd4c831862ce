//! Values and operators. They behave as JavaScript's do, since that is what GraphWalker runs.

use std::cmp::Ordering;
use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

/// The most bytes in a string.
pub(super) const LONGEST_TEXT: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Value {
    /// What a variable holds until it is set. It acts as 0, but equals `null`.
    Unset,
    Null,
    Undefined,
    Bool(bool),
    /// The bits of an `f64`, so that values can be hashed.
    Number(u64),
    Text(Rc<str>),
    /// Anything: the result of something that is not evaluated.
    Unknown,
    /// True or false.
    Maybe,
    /// Known only to count as true, as an object does.
    Truthy,
    /// Known only to count as false, as `online() && false` does.
    Falsy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Equal {
        strict: bool,
        negated: bool,
    },
    /// True if the left is on this side of the right, or, where it says so, equal to it.
    Compare {
        side: Ordering,
        or_equal: bool,
    },
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Python's `//`, which rounds down.
    Quotient,
    Power,
    Min,
    Max,
}

impl Operator {
    pub(super) const EQUAL: Self = Self::Equal { strict: false, negated: false };

    /// The operator that is spelt so, and how tightly it binds.
    pub(super) fn spelt(mark: &str) -> Option<(Self, u8)> {
        Some(match mark {
            "||" => (Self::Or, 1),
            "&&" => (Self::And, 2),
            "==" | "!=" | "===" | "!==" => (Self::Equal { strict: mark.len() == 3, negated: mark.starts_with('!') }, 3),
            "<" | "<=" => (Self::Compare { side: Ordering::Less, or_equal: mark.len() == 2 }, 4),
            ">" | ">=" => (Self::Compare { side: Ordering::Greater, or_equal: mark.len() == 2 }, 4),
            "+" => (Self::Add, 5),
            "-" => (Self::Subtract, 5),
            "*" => (Self::Multiply, 6),
            "/" => (Self::Divide, 6),
            "%" => (Self::Remainder, 6),
            "//" => (Self::Quotient, 6),
            "**" => (Self::Power, 7),
            _ => return None,
        })
    }

    pub(super) fn is_comparison(self) -> bool {
        matches!(self, Self::Equal { .. } | Self::Compare { .. })
    }

    pub(super) fn is_arithmetic(self) -> bool {
        !self.is_comparison() && !matches!(self, Self::And | Self::Or)
    }

    pub(super) fn apply(self, left: Value, right: Value) -> Value {
        use Value::{Bool, Falsy, Maybe, Text, Truthy, Unknown};
        let texts = if let (Text(left), Text(right)) = (&left, &right) { Some((left, right)) } else { None };
        match self {
            Self::Or | Self::And => {
                let decisive = self == Self::Or;
                match (left.truth(), &left, &right) {
                    (Some(truth), ..) if truth == decisive => left,
                    (Some(_), ..) => right,
                    (None, Maybe, &Bool(truth)) if truth == decisive => right,
                    (None, Maybe, Bool(_) | Maybe) => Maybe,
                    (None, ..) if right.truth() == Some(decisive) => {
                        if decisive {
                            Truthy
                        } else {
                            Falsy
                        }
                    }
                    (None, ..) => Unknown,
                }
            }
            Self::Equal { strict, negated } if left.is_nothing() || right.is_nothing() => {
                let other = if left.is_nothing() { &right } else { &left };
                match other {
                    Unknown | Falsy => Maybe,
                    Value::Unset => Bool(!negated),
                    _ => Bool(negated != (other.is_nothing() && (!strict || left == right))),
                }
            }
            _ if !left.is_known() || !right.is_known() => {
                if self.is_comparison() {
                    Maybe
                } else {
                    Unknown
                }
            }
            Self::Equal { strict, negated } => {
                let is_comparable = !strict || left.kind() == right.kind();
                Bool(negated != texts.map_or(is_comparable && left.as_number() == right.as_number(), |(a, b)| a == b))
            }
            Self::Compare { side, or_equal } => {
                let order = match texts {
                    Some((left, right)) => Some(left.encode_utf16().cmp(right.encode_utf16())),
                    None => left.as_number().partial_cmp(&right.as_number()),
                };
                Bool(order == Some(side) || (or_equal && order == Some(Ordering::Equal)))
            }
            Self::Add if matches!((&left, &right), (Text(_), _) | (_, Text(_))) => {
                Text((left.as_text() + &right.as_text()).into())
            }
            Self::Add => Value::number(left.as_number() + right.as_number()),
            Self::Subtract => Value::number(left.as_number() - right.as_number()),
            Self::Multiply => Value::number(left.as_number() * right.as_number()),
            Self::Divide => Value::number(left.as_number() / right.as_number()),
            Self::Remainder => Value::number(left.as_number() % right.as_number()),
            Self::Quotient => Value::number((left.as_number() / right.as_number()).floor()),
            Self::Power => Value::number(left.as_number().powf(right.as_number())),
            Self::Min | Self::Max if left.as_number().is_nan() || right.as_number().is_nan() => Value::number(f64::NAN),
            Self::Min => Value::number(left.as_number().min(right.as_number())),
            Self::Max => Value::number(left.as_number().max(right.as_number())),
        }
    }
}

impl Value {
    pub(super) fn number(number: f64) -> Self {
        // Zero and NaN each get one spelling, so that equal values make one state.
        Self::Number(if number.is_nan() { f64::NAN } else { number + 0.0 }.to_bits())
    }

    pub(super) fn is_too_long(&self) -> bool {
        matches!(self, Self::Text(text) if text.len() > LONGEST_TEXT)
    }

    pub(super) fn is_known(&self) -> bool {
        !matches!(self, Self::Unknown | Self::Maybe | Self::Truthy | Self::Falsy)
    }

    fn is_nothing(&self) -> bool {
        matches!(self, Self::Null | Self::Undefined)
    }

    fn kind(&self) -> Discriminant<Self> {
        discriminant(if *self == Self::Unset { &Self::Number(0) } else { self })
    }

    /// Whether it counts as true, if that is known.
    pub(super) fn truth(&self) -> Option<bool> {
        match self {
            Self::Unknown | Self::Maybe => None,
            Self::Truthy => Some(true),
            Self::Text(text) => Some(!text.is_empty()),
            _ => Some(self.as_number().abs() > 0.0),
        }
    }

    pub(super) fn as_number(&self) -> f64 {
        match self {
            Self::Number(bits) => f64::from_bits(*bits),
            Self::Bool(truth) => f64::from(*truth),
            Self::Text(text) if text.trim().is_empty() => 0.0,
            Self::Text(text) => text.trim().parse().ok().filter(|number: &f64| number.is_finite()).unwrap_or(f64::NAN),
            Self::Unset | Self::Null => 0.0,
            Self::Undefined | Self::Unknown | Self::Maybe | Self::Truthy | Self::Falsy => f64::NAN,
        }
    }

    fn as_text(&self) -> String {
        match self {
            Self::Text(text) => text.to_string(),
            Self::Bool(truth) => truth.to_string(),
            Self::Null => "null".to_owned(),
            Self::Undefined => "undefined".to_owned(),
            _ => self.as_number().to_string(),
        }
    }
}
