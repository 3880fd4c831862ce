//! Guards and actions as structures: printed for the library to parse, and evaluated here without parsing.

use std::fmt;

/// The names of the variables, by number.
pub const VARIABLES: [&str; 5] = ["n", "m", "flag", "mode", "x"];
/// The one that a tester sets, where a case declares it, and its values.
pub const INPUT: usize = 4;
pub const INPUT_VALUES: std::ops::RangeInclusive<i64> = 0..=3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Text(&'static str),
}

/// The value of each variable. Every model's `init` sets those that it uses.
pub type Values = [Value; VARIABLES.len()];

pub const UNSET: Values = [Value::Int(0); VARIABLES.len()];

/// A well-typed expression. Operators are held as they are spelt.
#[derive(Clone, Debug)]
pub enum Expr {
    Constant(Value),
    Variable(usize),
    Not(Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
}

impl Expr {
    pub fn int(value: i64) -> Self {
        Self::Constant(Value::Int(value))
    }

    pub fn op(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }

    pub fn is_true(&self, values: &Values) -> bool {
        self.value(values) == Value::Bool(true)
    }

    /// Each operator and number with which the input is compared.
    pub fn comparisons_of_input(&self) -> Vec<(&'static str, i64)> {
        match self {
            Self::Binary(left, operator, right) => match (&**left, &**right) {
                (Self::Variable(INPUT), Self::Constant(Value::Int(number))) => vec![(operator, *number)],
                _ => [left.comparisons_of_input(), right.comparisons_of_input()].concat(),
            },
            _ => Vec::new(),
        }
    }

    fn value(&self, values: &Values) -> Value {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(variable) => values[*variable],
            Self::Not(inner) => Value::Bool(!inner.is_true(values)),
            Self::Binary(left, operator, right) => apply(left.value(values), operator, right.value(values)),
        }
    }

    /// How tightly the expression binds, as in JavaScript.
    fn precedence(&self) -> u8 {
        match self {
            Self::Binary(_, "||", _) => 1,
            Self::Binary(_, "&&", _) => 2,
            Self::Binary(_, "==" | "!=" | "===" | "!==", _) => 3,
            Self::Binary(_, "<" | "<=" | ">" | ">=", _) => 4,
            Self::Binary(_, "+" | "-", _) => 5,
            Self::Binary(..) => 6,
            _ => 7,
        }
    }

    /// The text, in parentheses only where it binds less tightly than `needed`, so that precedence gets tested.
    fn operand(&self, needed: u8) -> String {
        if self.precedence() < needed { format!("({self})") } else { self.to_string() }
    }
}

fn apply(left: Value, operator: &str, right: Value) -> Value {
    use Value::{Bool, Int};
    match (left, operator, right) {
        (a, "==" | "===", b) => Bool(a == b),
        (a, "!=" | "!==", b) => Bool(a != b),
        (Bool(a), "&&", Bool(b)) => Bool(a && b),
        (Bool(a), "||", Bool(b)) => Bool(a || b),
        (Int(a), "<", Int(b)) => Bool(a < b),
        (Int(a), "<=", Int(b)) => Bool(a <= b),
        (Int(a), ">", Int(b)) => Bool(a > b),
        (Int(a), ">=", Int(b)) => Bool(a >= b),
        (Int(a), "+", Int(b)) => Int(a + b),
        (Int(a), "-", Int(b)) => Int(a - b),
        (Int(a), "*", Int(b)) => Int(a * b),
        (Int(a), "%", Int(b)) => Int(a % b),
        _ => panic!("{left:?} {operator} {right:?} is ill typed"),
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own = self.precedence();
        match self {
            Self::Constant(Value::Int(value)) => write!(out, "{value}"),
            Self::Constant(Value::Bool(value)) => write!(out, "{value}"),
            Self::Constant(Value::Text(value)) => write!(out, "'{value}'"),
            Self::Variable(variable) => out.write_str(VARIABLES[*variable]),
            Self::Not(inner) => write!(out, "!{}", inner.operand(own)),
            Self::Binary(left, operator, right) => {
                write!(out, "{} {operator} {}", left.operand(own), right.operand(own + 1))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// `var x = e`
    Declare(usize, Expr),
    /// `x = e`
    Set(usize, Expr),
    /// `x += e` or `x -= e`, by the operator `+` or `-`.
    Update(usize, &'static str, Expr),
    /// `x++` or `x--`, likewise.
    Step(usize, &'static str),
}

pub fn run(statements: &[Statement], values: &mut Values) {
    for statement in statements {
        match statement {
            Statement::Declare(x, expr) | Statement::Set(x, expr) => values[*x] = expr.value(values),
            Statement::Update(x, operator, expr) => values[*x] = apply(values[*x], operator, expr.value(values)),
            Statement::Step(x, operator) => values[*x] = apply(values[*x], operator, Value::Int(1)),
        }
    }
}

pub fn text_of(statements: &[Statement]) -> Option<String> {
    let text = |statement: &Statement| match statement {
        Statement::Declare(x, expr) => format!("var {} = {expr};", VARIABLES[*x]),
        Statement::Set(x, expr) => format!("{} = {expr};", VARIABLES[*x]),
        Statement::Update(x, operator, expr) => format!("{} {operator}= {expr};", VARIABLES[*x]),
        Statement::Step(x, operator) => format!("{}{operator}{operator};", VARIABLES[*x]),
    };
    (!statements.is_empty()).then(|| statements.iter().map(text).collect::<Vec<_>>().join(" "))
}
