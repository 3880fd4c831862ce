//! The variables that a guard or an action reads and sets, for data flow. Statements outside the language count too.

use std::collections::HashSet;

use super::expression::{KEYWORDS, literal};
use super::lexer::{Token, UPDATES, tokens};

const STATEMENT_WORDS: [&str; 6] = ["var", "let", "const", "function", "return", "new"];

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Accesses<'a> {
    /// The variables that are read before they are set here.
    pub uses: Vec<&'a str>,
    pub defs: Vec<&'a str>,
}

impl<'a> Accesses<'a> {
    /// Those of scripts that run one after another. A name may come more than once.
    pub(crate) fn of(scripts: impl IntoIterator<Item = &'a str>) -> Self {
        Self::of_guarded(None, scripts)
    }

    /// The same after a guard, in which `=` compares.
    pub(crate) fn of_guarded(guard: Option<&'a str>, actions: impl IntoIterator<Item = &'a str>) -> Self {
        let mut found = Self::default();
        let mut is_set = HashSet::<&str>::new();
        let scripts = guard.map(|guard| (guard, "==")).into_iter().chain(actions.into_iter().map(|it| (it, "=")));
        for (script, equals) in scripts {
            let tokens = tokens(script);
            let mark = |at: Option<usize>| match at.and_then(|at| tokens.get(at)) {
                Some((Token::Mark("="), _)) => equals,
                Some((Token::Mark(mark), _)) => *mark,
                _ => "",
            };
            // A statement's target is set only once its right side has been read.
            let mut finished = found.defs.len();
            for (at, (token, opens_line)) in tokens.iter().enumerate() {
                let (before, after) = (mark(at.checked_sub(1)), mark(Some(at + 1)));
                if matches!(before, ";" | ",") || (*opens_line && matches!(before, "" | ")" | "++" | "--")) {
                    is_set.extend(&found.defs[finished..]);
                    finished = found.defs.len();
                }
                let &Token::Name(name) = token else { continue };
                let is_key = after == ":" && matches!(before, "{" | ",");
                let is_declared = at > 0 && matches!(tokens[at - 1].0, Token::Name("var" | "let" | "const"));
                let is_operator = at > 0 && matches!(before, "" | ")") && !opens_line && token.as_infix().is_some();
                let is_word = STATEMENT_WORDS.contains(&name) || token.is_word(&KEYWORDS) || literal(name).is_some();
                let read = match after {
                    _ if is_key || is_declared || is_operator || is_word => None,
                    "=" => None,
                    "(" => name.rsplit_once('.').map(|(object, _)| object).filter(|&object| object != "Math"),
                    _ => Some(name),
                };
                found.uses.extend(read.filter(|name| !is_set.contains(name)));
                let is_prefixed = matches!(before, "++" | "--") && !opens_line;
                if after == "=" || UPDATES.contains(&after) || is_prefixed {
                    found.defs.push(name);
                }
            }
            is_set.extend(&found.defs[finished..]);
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_is_used_only_where_its_earlier_value_is_read() {
        let accesses = Accesses::of(["n > 0 && online(user)", "x = 1; y = x + n\n count++; var z = {k: cart.size()}"]);
        assert_eq!(accesses.uses, ["n", "user", "n", "count", "cart"]);
        assert_eq!(accesses.defs, ["x", "y", "count", "z"]);
        assert_eq!(Accesses::of(["n = n + 1"]), Accesses { uses: vec!["n"], defs: vec!["n"] });
        assert_eq!(Accesses::of_guarded(Some("a = 1"), ["b = 1"]), Accesses { uses: vec!["a"], defs: vec!["b"] });
    }
}
