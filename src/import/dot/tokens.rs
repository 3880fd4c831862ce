//! DOT's tokens, as <https://graphviz.org/doc/info/lang.html> defines them.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::import::cursor::Cursor;
use crate::import::text::syntax;
use crate::words::quoted;

const KEYWORDS: [&str; 6] = ["node", "edge", "graph", "digraph", "subgraph", "strict"];
const MARKS: [&str; 10] = ["->", "--", "{", "}", "[", "]", "=", ";", ",", ":"];

/// A name or a value. DOT's four ways to write one mean the same, but for HTML in a label.
#[derive(Clone, Default)]
pub(super) struct Word<'a> {
    pub text: Cow<'a, str>,
    pub is_html: bool,
}

enum Token<'a> {
    Word(Word<'a>),
    /// A keyword in lower case, or punctuation.
    Fixed(&'static str),
    End,
}

/// The tokens of a text, with one of lookahead.
pub(super) struct Tokens<'a> {
    text: &'a str,
    cursor: Cursor<'a>,
    next: Token<'a>,
    /// The byte where the next token starts.
    pub at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, at: usize) -> Result<Self> {
        let mut tokens = Self { text, cursor: Cursor::new(text, at), next: Token::End, at };
        tokens.advance()?;
        Ok(tokens)
    }

    /// The word at the byte `at`, and how many bytes it took to read.
    pub fn word_at(text: &'a str, at: usize) -> Result<(Word<'a>, usize)> {
        let tokens = Self::new(text, at)?;
        let Token::Word(word) = tokens.next else { return Err(tokens.expected("a value")) };
        Ok((word, tokens.cursor.at - at))
    }

    pub fn is_done(&self) -> bool {
        matches!(self.next, Token::End)
    }

    #[inline]
    pub fn sees(&self, fixed: &str) -> bool {
        matches!(self.next, Token::Fixed(next) if next.bytes().eq(fixed.bytes()))
    }

    /// Moves past a keyword or a mark, if it comes next.
    #[inline]
    pub fn eat(&mut self, fixed: &str) -> Result<bool> {
        let sees = self.sees(fixed);
        if sees {
            self.advance()?;
        }
        Ok(sees)
    }

    pub fn expect(&mut self, fixed: &str) -> Result<()> {
        if self.eat(fixed)? { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    /// Takes a word, if one comes next.
    pub fn word(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Word(word) = &mut self.next else { return Ok(None) };
        let text = std::mem::take(&mut word.text);
        self.advance()?;
        Ok(Some(text))
    }

    pub fn expect_word(&mut self, what: &str) -> Result<Cow<'a, str>> {
        self.word()?.ok_or_else(|| self.expected(what))
    }

    pub fn expected(&self, what: &str) -> Error {
        let way_out = match self.next {
            Token::End => "Close each open brace and bracket.",
            Token::Fixed(fixed) if KEYWORDS.contains(&fixed) => "This is a keyword: as a name, it needs double quotes.",
            _ => "Put a name or value with spaces or punctuation in double quotes.",
        };
        let found = Cursor::new(self.text, self.at).found();
        self.fault(format!("DOT needs {what} here, but there is {found}. {way_out}"))
    }

    fn fault(&self, detail: impl Into<String>) -> Error {
        syntax(self.text, self.at, detail)
    }

    fn advance(&mut self) -> Result<()> {
        self.skip_blanks()?;
        self.at = self.cursor.at;
        self.next = match self.cursor.rest().chars().next() {
            None => Token::End,
            Some('"') => Token::Word(Word { text: self.joined_strings()?, is_html: false }),
            Some('<') => Token::Word(Word { text: self.html()?.into(), is_html: true }),
            Some(first) if is_letter(first) => {
                let name = self.cursor.take_while(|letter| letter.is_ascii_digit() || is_letter(letter));
                match KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(name)) {
                    Some(keyword) => Token::Fixed(keyword),
                    None => Token::Word(Word { text: name.into(), is_html: false }),
                }
            }
            Some(first) => match MARKS.into_iter().find(|mark| mark.starts_with(first) && self.cursor.eat(mark)) {
                Some(mark) => Token::Fixed(mark),
                None => Token::Word(Word { text: self.numeral()?.into(), is_html: false }),
            },
        };
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.cursor.skip_space();
            let at = self.cursor.at;
            if self.cursor.eat("/*") {
                let unclosed = || syntax(self.text, at, "This comment is never closed. End it with `*/`.");
                self.cursor.take_through("*/").ok_or_else(unclosed)?;
            } else if self.cursor.sees("//") || self.cursor.sees("#") {
                self.cursor.take_line();
            } else {
                return Ok(());
            }
        }
    }

    fn numeral(&mut self) -> Result<&'a str> {
        let digits = |cursor: &mut Cursor| cursor.take_while(|letter| letter.is_ascii_digit()).len();
        self.cursor.eat("-");
        let count = digits(&mut self.cursor) + if self.cursor.eat(".") { digits(&mut self.cursor) } else { 0 };
        // Graphviz splits `2a` into two nodes, which nobody means.
        if count > 0 && !self.cursor.rest().starts_with(|next| is_letter(next) || next == '.') {
            return Ok(&self.text[self.at..self.cursor.at]);
        }
        let found = Cursor::new(self.text, self.at).found();
        Err(self.fault(format!(
            "{found} is neither a name nor a number in DOT. Put it in double quotes, and write an edge as `a -> b`."
        )))
    }

    /// Reads `"a" + "b"`.
    fn joined_strings(&mut self) -> Result<Cow<'a, str>> {
        let mut text = self.string()?;
        loop {
            self.skip_blanks()?;
            if !self.cursor.eat("+") {
                return Ok(text);
            }
            self.skip_blanks()?;
            text.to_mut().push_str(&self.string()?);
        }
    }

    /// Only `\"` and a backslash that ends a line are resolved here. Other escapes have a meaning in labels alone.
    fn string(&mut self) -> Result<Cow<'a, str>> {
        if !self.cursor.eat("\"") {
            return Err(self.fault("`+` joins two strings in double quotes. Put one after it."));
        }
        let mut text = Cow::Borrowed(self.cursor.take_while(|letter| letter != '"' && letter != '\\'));
        while self.cursor.eat("\\") {
            text.to_mut().push_str(match self.cursor.eat_one_of("\"\n\\") {
                Some('"') => "\"",
                Some('\n') => "",
                Some(_) => "\\\\",
                None => "\\",
            });
            text.to_mut().push_str(self.cursor.take_while(|letter| letter != '"' && letter != '\\'));
        }
        if self.cursor.eat("\"") {
            return Ok(text);
        }
        Err(self.fault(format!("The string {} is never closed. End it with a double quote.", quoted(&text))))
    }

    fn html(&mut self) -> Result<&'a str> {
        let detail = "This HTML label is never closed. Match each `<` with a `>`, and write a lone one as `&lt;`.";
        self.cursor.take_bracketed('<', '>').ok_or_else(|| self.fault(detail))
    }
}

/// Typographic quotes and arrows are letters to Graphviz, but here they are a word processor's work and are refused.
#[inline]
fn is_letter(letter: char) -> bool {
    letter.is_ascii_alphabetic()
        || letter == '_'
        || !(letter.is_ascii() || letter.is_whitespace() || "“”→".contains(letter))
}
