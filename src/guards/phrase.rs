//! Tells what kind of text a reader has found, such as in the label of an arrow.

use super::expression::outer_length;
use super::lexer::{Token, tokens};
use super::parser::Parser;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phrase {
    /// A condition that is all in the language, and reads as code: `amount > 1000`, `!paid`, `isOk()`.
    Expression,
    /// Only names, with `and`, `or` and `not`: `yes`, `not valid`. In a guard, each would be a variable.
    Words,
    Prose,
}

pub(crate) fn phrase(text: &str) -> Phrase {
    let (code, is_whole) = Parser::default().guard(text);
    if code.is_empty() || !is_whole {
        return Phrase::Prose;
    }
    let tokens = tokens(text);
    let is_joint = |token: &Token| token.is_word(&["and", "or", "not"]);
    let is_code = |token: &Token| {
        token.is_word(&["in", "between", "is"])
            || matches!(token.as_infix(), Some("<" | "<=" | ">" | ">=" | "=" | "==" | "!=" | "===" | "!=="))
            || matches!(token, Token::Mark("!" | "&&" | "||" | "${"))
    };
    // Prose has a space before its brackets, as in `retry (twice)`.
    let is_call = text.split('(').rev().skip(1).any(|before| before.ends_with(char::is_alphanumeric))
        && tokens.windows(2).any(|pair| !is_joint(&pair[0].0) && pair[1].0 == Token::Mark("("));
    if is_call || (tokens.len() > 1 && tokens.iter().any(|(token, _)| is_code(token))) {
        Phrase::Expression
    } else if tokens.iter().all(|(token, _)| matches!(token, Token::Name(_))) {
        Phrase::Words
    } else {
        Phrase::Prose
    }
}

/// Whether `text` sets a variable, and has only statements of the language.
pub(crate) fn is_action(text: &str) -> bool {
    let (effects, is_whole) = Parser::default().action(text);
    is_whole && !effects.is_empty()
}

/// Whether `text` keeps its meaning as one operand in parentheses. Terms outside the language do no harm.
pub(crate) fn is_expression(text: &str) -> bool {
    let closed = format!("{text})");
    let tokens = tokens(&closed);
    tokens.len() > 1 && outer_length(&tokens, |token| *token == Token::Mark(";")) == tokens.len() - 1
}

#[test]
fn a_label_is_code_only_if_it_reads_as_code() {
    for text in ["amount > 1000", "!paid", "isOk()", "${ok}", "= age < 12", "a gt 3", "n in [1..5]", "tier = 'gold'"] {
        assert_eq!(phrase(text), Phrase::Expression, "{text}");
    }
    for text in ["yes", "not valid", "paid and shipped"] {
        assert_eq!(phrase(text), Phrase::Words, "{text}");
    }
    let prose = ["", "card is valid", "yes/no", "> 1000", "else", "logged in", "retry (twice)", "sum > $100", "valid?"];
    for text in prose.into_iter().chain(["age > 18 years", "log-in", "42", "item(s) left", "sum > 1,000"]) {
        assert_eq!(phrase(text), Phrase::Prose, "{text}");
    }
    assert_eq!(
        ["n++", "a = 1; b = True", "print receipt", "beep()", ""].map(is_action),
        [true, true, false, false, false]
    );
}
