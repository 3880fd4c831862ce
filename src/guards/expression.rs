//! Reads an expression as JavaScript, JUEL, FEEL or Python writes it. Their forms seldom clash, so one grammar has all.
//!
//! In a guard, a term that is outside the language becomes unknown, and the terms around it still count.

use std::ops::Range;

use super::code::{Op, Variables};
use super::lexer::{Placed, Token, UPDATES};
use super::value::{LONGEST_TEXT, Operator, Value};

/// The deepest nesting of parentheses and signs.
const DEEPEST: usize = 64;
/// How tightly `&&` binds. A term is what lies between `&&` and `||`.
const AND_BINDING: u8 = 2;
/// How tightly `<` binds, and with it `in`, `between` and `is`.
const ORDER_BINDING: u8 = 4;
/// The most operations in an operand that is read twice, as `x` is in `1 < x < 5`. Nested ones would double each time.
const MOST_REPEATED: usize = 16;

/// Words that are never a variable.
pub(super) const KEYWORDS: [&str; 10] = ["and", "or", "not", "if", "then", "else", "otherwise", "in", "is", "between"];

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// Here `=` compares, and a call is a variable.
    Guard,
    /// Here a line break before a word ends the expression.
    Action,
}

pub(super) struct ExpressionReader<'p, 'a> {
    pub rest: &'p [Placed<'a>],
    pub variables: &'p mut Variables,
    pub code: Vec<Op>,
    /// Whether every term so far was in the language.
    pub is_whole: bool,
    place: Place,
    /// The digits after the point in the last number.
    decimals: usize,
}

/// What the terms between one pair of brackets were like.
#[derive(Default)]
struct Terms {
    has_word_between: bool,
    has_bare_word: bool,
    has_unread: bool,
}

impl<'p, 'a> ExpressionReader<'p, 'a> {
    pub(super) fn new(tokens: &'p [Placed<'a>], variables: &'p mut Variables, place: Place) -> Self {
        Self { rest: tokens, variables, code: Vec::new(), is_whole: true, place, decimals: 0 }
    }

    pub(super) fn take(&mut self, marks: &[&str]) -> Option<&'a str> {
        let &(Token::Mark(mark), _) = self.rest.first()? else { return None };
        marks.contains(&mark).then(|| self.rest.split_off_first()).map(|_| mark)
    }

    /// The next token, unless it opens another statement.
    fn next(&self) -> Option<&'p Token<'a>> {
        let (token, opens_line) = self.rest.first()?;
        (!(self.place == Place::Action && *opens_line && matches!(token, Token::Name(_)))).then_some(token)
    }

    fn take_word(&mut self, word: &str) -> Option<()> {
        self.next()?.is_word(&[word]).then(|| self.rest = &self.rest[1..])
    }

    /// Reads all up to the end or to a closing bracket. If that is no expression, its value is unknown.
    pub(super) fn condition(&mut self, depth: usize) {
        let (start, code_before) = (self.rest, self.code.len());
        // A FEEL expression opens with this mark.
        self.take(&["="]);
        if self.conditional(depth).is_none() || outer_length(self.rest, |_| false) > 0 {
            self.skip(start, code_before, outer_length(start, |_| false));
        }
    }

    /// Takes `length` tokens from `start` as one unknown value, in place of what was read there.
    fn skip(&mut self, start: &'p [Placed<'a>], code_before: usize, length: usize) {
        self.rest = &start[length..];
        self.code.truncate(code_before);
        self.code.push(Op::Push(Value::Unknown));
        self.is_whole = false;
    }

    /// `c ? a : b`, `if c then a else b`, `a if c else b`, or terms alone.
    pub(super) fn conditional(&mut self, depth: usize) -> Option<()> {
        let start = Some(self.code.len()).filter(|_| depth < DEEPEST)?;
        let opens_with_if = self.take_word("if").is_some();
        self.disjunction(depth)?;
        if opens_with_if {
            self.take_word("then")?;
            self.conditional(depth + 1)?;
            self.take_word("else")?;
        } else if self.take(&["?"]).is_some() {
            self.conditional(depth + 1)?;
            // Nothing follows the colon in `? http://example.org`, where a comment opens.
            self.take(&[":"]).and(self.next())?;
        } else if self.take_word("if").is_some() {
            let value_length = self.code.len() - start;
            self.disjunction(depth)?;
            self.code[start..].rotate_left(value_length);
            self.take_word("else")?;
        } else {
            return Some(());
        }
        self.conditional(depth + 1)?;
        self.code.push(Op::Choose);
        Some(())
    }

    fn disjunction(&mut self, depth: usize) -> Option<()> {
        let mut terms = Terms::default();
        self.conjunction(&mut terms, depth)?;
        while self.take_joint("||", &mut terms) {
            self.conjunction(&mut terms, depth)?;
            self.code.push(Op::Apply(Operator::Or));
        }
        // In `the user gives name and password`, the last word is no variable.
        (!(terms.has_word_between && terms.has_bare_word && terms.has_unread)).then_some(())
    }

    fn conjunction(&mut self, terms: &mut Terms, depth: usize) -> Option<()> {
        self.term(terms, depth)?;
        while self.take_joint("&&", terms) {
            self.term(terms, depth)?;
            self.code.push(Op::Apply(Operator::And));
        }
        Some(())
    }

    fn take_joint(&mut self, mark: &str, terms: &mut Terms) -> bool {
        let Some(token) = self.next().filter(|token| token.as_infix() == Some(mark)) else { return false };
        terms.has_word_between |= matches!(token, Token::Name(_));
        self.rest = &self.rest[1..];
        true
    }

    fn term(&mut self, terms: &mut Terms, depth: usize) -> Option<()> {
        let (start, code_before) = (self.rest, self.code.len());
        let read = self.negation(depth);
        if self.place == Place::Action {
            return read;
        }
        if read.is_some() && outer_length(self.rest, ends_term) == 0 {
            let tokens = &start[..start.len() - self.rest.len()];
            terms.has_bare_word |= tokens.len() <= 2 && tokens.iter().all(|(token, _)| matches!(token, Token::Name(_)));
        } else {
            terms.has_unread = true;
            self.skip(start, code_before, outer_length(start, ends_term));
        }
        Some(())
    }

    /// As in Python, `not` binds more loosely than a comparison.
    fn negation(&mut self, depth: usize) -> Option<()> {
        if depth < DEEPEST && self.take_word("not").is_some() {
            return self.negation(depth + 1).map(|()| self.code.push(Op::Not));
        }
        self.expression(AND_BINDING, depth)
    }

    /// Operands joined by operators that bind more tightly than `floor`.
    fn expression(&mut self, floor: u8, depth: usize) -> Option<()> {
        let start = self.code.len();
        self.operand(depth)?;
        // The code of `x`, after `1 < x`.
        let mut compared: Option<Range<usize>> = None;
        while let Some(token) = self.next() {
            if floor < ORDER_BINDING && token.is_word(&["in", "not", "between", "is"]) {
                compared = None;
                self.test_in_words(start..self.code.len(), depth)?;
                continue;
            }
            let mark = token.as_infix().map(|mark| if mark == "=" && self.place == Place::Guard { "==" } else { mark });
            let Some((operator, binding)) = mark.and_then(Operator::spelt).filter(|&(_, binding)| binding > floor)
            else {
                break;
            };
            self.rest = &self.rest[1..];
            let chained = compared.take().filter(|_| binding == ORDER_BINDING);
            chained.clone().map_or(Some(()), |middle| self.repeat(middle))?;
            let right = self.code.len();
            match operator {
                // It groups from the right.
                Operator::Power => self.expression(binding - 1, depth + 1)?,
                _ => self.expression(binding, depth)?,
            }
            compared = (binding == ORDER_BINDING).then_some(right..self.code.len());
            self.apply(operator);
            self.code.extend(chained.map(|_| Op::Apply(Operator::And)));
        }
        Some(())
    }

    fn apply(&mut self, operator: Operator) {
        if let [.., Op::Load(variable), Op::Push(Value::Number(_))]
        | [.., Op::Push(Value::Number(_)), Op::Load(variable)] = self.code[..]
            && operator.is_comparison()
        {
            let decimals = self.variables.decimals.entry(variable).or_default();
            *decimals = self.decimals.max(*decimals);
        }
        self.code.push(Op::Apply(operator));
    }

    fn repeat(&mut self, operand: Range<usize>) -> Option<()> {
        (operand.len() <= MOST_REPEATED).then(|| self.code.extend_from_within(operand))
    }

    /// Reads an operand, and compares the last value with it.
    fn compare(&mut self, mark: &str, depth: usize) -> Option<()> {
        self.expression(ORDER_BINDING, depth + 1)?;
        Operator::spelt(mark).map(|(operator, _)| self.apply(operator))
    }

    /// Reads `is None`, `between 1 and 5` or `in […]` after the `subject`, each with or without `not`.
    fn test_in_words(&mut self, subject: Range<usize>, depth: usize) -> Option<()> {
        let is_identity = self.take_word("is").is_some();
        let is_negated = self.take_word("not").is_some();
        if is_identity {
            let &(Token::Name(word), _) = self.rest.split_off_first()? else { return None };
            self.code.extend([Op::Push(literal(word)?), Op::Apply(Operator::EQUAL)]);
        } else if self.take_word("between").is_some() {
            self.compare(">=", depth)?;
            self.take_word("and")?;
            self.repeat(subject)?;
            self.compare("<=", depth)?;
            self.code.push(Op::Apply(Operator::And));
        } else {
            self.take_word("in")?;
            self.members(subject, depth)?;
        }
        self.code.extend(is_negated.then_some(Op::Not));
        Some(())
    }

    /// Reads a list, or a range such as `(0..5]`, which leaves out an end at a round bracket.
    fn members(&mut self, subject: Range<usize>, depth: usize) -> Option<()> {
        let opening = self.take(&["[", "(", "{"])?;
        let first_length = outer_length(self.rest, |token| matches!(token, Token::Mark(".." | ",")));
        if matches!(self.rest.get(first_length), Some((Token::Mark(".."), _))) {
            self.compare(if opening == "[" { ">=" } else { ">" }, depth)?;
            self.take(&[".."])?;
            self.repeat(subject)?;
            let is_closed = self.rest.get(outer_length(self.rest, |_| false))?.0 == Token::Mark("]");
            self.compare(if is_closed { "<=" } else { "<" }, depth)?;
            self.code.push(Op::Apply(Operator::And));
        } else {
            self.compare("==", depth)?;
            while self.take(&[","]).is_some() {
                self.repeat(subject.clone())?;
                self.compare("==", depth)?;
                self.code.push(Op::Apply(Operator::Or));
            }
        }
        self.take(&["]", ")", "}"]).map(drop)
    }

    fn operand(&mut self, depth: usize) -> Option<()> {
        let (token, _) = self.rest.split_off_first().filter(|_| depth < DEEPEST)?;
        let is_before_name = |next: &Token| matches!(next, Token::Name(_)) && next.as_infix().is_none();
        let op = match token {
            Token::Number(number, decimals) => {
                self.decimals = *decimals;
                Op::Push(Value::number(*number))
            }
            Token::Text(text) if text.len() <= LONGEST_TEXT => Op::Push(Value::Text(text.as_str().into())),
            Token::Name(word) if let Some(value) = literal(word) => Op::Push(value),
            Token::Name(_) if token.is_word(&KEYWORDS) => return None,
            Token::Name("empty") if self.next().is_some_and(is_before_name) => return self.emptiness(depth),
            Token::Name(name) if self.take(&["("]).is_some() => return self.call(name, depth + 1),
            Token::Name(name) => Op::Load(self.variables.id(name)),
            Token::Mark(opening @ ("(" | "${")) => {
                match self.place {
                    Place::Guard => self.condition(depth + 1),
                    Place::Action => self.conditional(depth + 1)?,
                }
                return self.take(&[if *opening == "(" { ")" } else { "}" }]).map(drop);
            }
            Token::Mark("!") => self.operand(depth + 1).map(|()| Op::Not)?,
            Token::Mark(sign @ ("-" | "+")) => {
                self.operand(depth + 1)?;
                self.multiply(if *sign == "-" { -1.0 } else { 1.0 });
                return Some(());
            }
            _ => return None,
        };
        self.code.push(op);
        Some(())
    }

    fn multiply(&mut self, factor: f64) {
        match self.code.pop_if(|last| matches!(last, Op::Push(_))) {
            Some(Op::Push(value)) => self.code.push(Op::Push(Operator::Multiply.apply(value, Value::number(factor)))),
            _ => self.code.extend([Op::Push(Value::number(factor)), Op::Apply(Operator::Multiply)]),
        }
    }

    /// Reads the operand of JUEL's `empty`, which holds for null and for the empty string.
    fn emptiness(&mut self, depth: usize) -> Option<()> {
        let start = self.code.len();
        self.operand(depth + 1)?;
        let subject = start..self.code.len();
        self.code.extend([Op::Push(Value::Null), Op::Apply(Operator::EQUAL)]);
        self.repeat(subject)?;
        let is_same = Operator::Equal { strict: true, negated: false };
        self.code.extend([Op::Push(Value::Text("".into())), Op::Apply(is_same), Op::Apply(Operator::Or)]);
        Some(())
    }

    /// Reads a call, after its opening bracket.
    fn call(&mut self, function: &str, depth: usize) -> Option<()> {
        let start = self.code.len();
        match function.strip_prefix("Math.").unwrap_or(function) {
            which @ ("min" | "max") => {
                self.conditional(depth)?;
                // With one argument, it is the least or the most of a list.
                self.rest.first().filter(|(next, _)| *next == Token::Mark(","))?;
                while self.take(&[","]).is_some() {
                    self.conditional(depth)?;
                    self.code.push(Op::Apply(if which == "min" { Operator::Min } else { Operator::Max }));
                }
            }
            "abs" => {
                self.conditional(depth)?;
                self.repeat(start..self.code.len())?;
                self.multiply(-1.0);
                self.code.push(Op::Apply(Operator::Max));
            }
            _ if let Some(receiver) = function.strip_suffix(".equals") => {
                self.code.push(Op::Load(self.variables.id(receiver)));
                self.conditional(depth)?;
                self.apply(Operator::EQUAL);
            }
            // A tester cannot set what these give. Readers wrap prose in `holds`.
            _ if ["Math.", "Date."].iter().any(|object| function.starts_with(object)) || function == "holds" => {
                return None;
            }
            _ if self.place == Place::Guard => self.named_guard(function)?,
            _ => return None,
        }
        self.take(&[")"]).map(drop)
    }

    /// Reads plain arguments. The call is then a variable, whose name is the call as it is written.
    fn named_guard(&mut self, function: &str) -> Option<()> {
        let (mut written, mut read) = (Vec::new(), Vec::new());
        while self.rest.first()?.0 != Token::Mark(")") {
            if !written.is_empty() {
                self.take(&[","])?;
            }
            written.push(match &self.rest.split_off_first()?.0 {
                Token::Number(number, _) => number.to_string(),
                Token::Text(text) => format!("'{text}'"),
                Token::Name(name) => {
                    read.push(self.variables.id(name));
                    (*name).to_owned()
                }
                Token::Mark(_) => return None,
            });
        }
        let call = self.variables.id(&format!("{function}({})", written.join(", ")));
        self.variables.arguments.extend(read.into_iter().map(|argument| (call, argument)));
        self.code.push(Op::Load(call));
        Some(())
    }
}

/// The value that a word stands for.
pub(super) fn literal(word: &str) -> Option<Value> {
    Some(match word {
        "true" | "True" | "TRUE" => Value::Bool(true),
        "false" | "False" | "FALSE" => Value::Bool(false),
        "null" | "None" | "NULL" => Value::Null,
        "undefined" => Value::Undefined,
        _ => return None,
    })
}

/// Whether a token binds no more tightly than `&&`. At one that the grammar lacks, no term beside it decides anything.
fn ends_term(token: &Token) -> bool {
    let is_loose = |mark| ["&&", "||", "?", ":", ",", ";", "=>"].contains(&mark) || UPDATES[2..].contains(&mark);
    token.as_infix().is_some_and(is_loose) || token.is_word(&["if", "then", "else", "xor", "unless"])
}

/// The number of tokens before the first outside all brackets that `is_end`, or that closes a bracket not opened here.
pub(super) fn outer_length(tokens: &[Placed], is_end: impl Fn(&Token) -> bool) -> usize {
    let mut depth = 0usize;
    for (at, (token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Mark("(" | "[" | "{" | "${") => depth += 1,
            Token::Mark(")" | "]" | "}") if depth == 0 => return at,
            Token::Mark(")" | "]" | "}") => depth -= 1,
            _ if depth == 0 && is_end(token) => return at,
            _ => {}
        }
    }
    tokens.len()
}
