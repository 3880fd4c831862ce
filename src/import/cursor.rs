//! A place in a text that moves forward, for the readers that have a grammar.

use crate::words::quoted;

/// `at` counts bytes from the start of the file, so an error can be placed with it.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    #[inline]
    pub fn sees(&self, prefix: &str) -> bool {
        self.text.as_bytes()[self.at..].starts_with(prefix.as_bytes())
    }

    /// Moves past `prefix`, if that comes next.
    #[inline]
    pub fn eat(&mut self, prefix: &str) -> bool {
        let sees = self.sees(prefix);
        if sees {
            self.at += prefix.len();
        }
        sees
    }

    /// Moves past the next character, if it is one of `letters`.
    #[inline]
    pub fn eat_one_of(&mut self, letters: &str) -> Option<char> {
        let letter = self.rest().chars().next().filter(|&letter| letters.chars().any(|known| known == letter))?;
        self.at += letter.len_utf8();
        Some(letter)
    }

    #[inline]
    pub fn take(&mut self, bytes: usize) -> &'a str {
        let taken = &self.rest()[..bytes];
        self.at += bytes;
        taken
    }

    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take_to(|letter, _| !wanted(letter))
    }

    /// Takes the text up to the first character that `stops`, which is also shown what follows that character.
    #[inline]
    pub fn take_to(&mut self, mut stops: impl FnMut(char, &'a str) -> bool) -> &'a str {
        let rest = self.rest();
        let stop = rest.char_indices().find(|&(at, letter)| stops(letter, &rest[at + letter.len_utf8()..]));
        self.take(stop.map_or(rest.len(), |(at, _)| at))
    }

    /// Takes the text up to `end` and moves past that, or stays if there is no `end`.
    pub fn take_through(&mut self, end: &str) -> Option<&'a str> {
        let taken = self.take(self.rest().find(end)?);
        self.at += end.len();
        Some(taken)
    }

    /// Takes what the bracket that comes next holds, with any brackets inside it. It stays if that is never closed.
    pub fn take_bracketed(&mut self, open: char, close: char) -> Option<&'a str> {
        let (mut ahead, mut depth) = (*self, 0);
        let inside = ahead.take_to(|letter, _| {
            depth += isize::from(letter == open) - isize::from(letter == close);
            depth == 0
        });
        let inside = inside.strip_prefix(open).filter(|_| !ahead.is_done())?;
        self.at = ahead.at + close.len_utf8();
        Some(inside)
    }

    /// Takes the rest of the line, but not its line feed.
    pub fn take_line(&mut self) -> &'a str {
        self.take(self.rest().find('\n').unwrap_or(self.rest().len()))
    }

    /// Whether the next byte is a visible ASCII character, which is the quick way to know that no space comes.
    #[inline]
    fn sees_graphic(&self) -> bool {
        self.text.as_bytes().get(self.at).is_some_and(u8::is_ascii_graphic)
    }

    #[inline]
    pub fn skip_space(&mut self) {
        if !self.sees_graphic() {
            self.take_while(char::is_whitespace);
        }
    }

    #[inline]
    pub fn skip_space_in_line(&mut self) {
        if !self.sees_graphic() {
            self.take_while(|letter| letter.is_whitespace() && letter != '\n');
        }
    }

    /// What comes next, as an error names it.
    pub fn found(mut self) -> String {
        match self.take_while(|letter| !letter.is_whitespace()) {
            "" if self.rest().trim().is_empty() => "the end of the text".to_owned(),
            "" if self.sees("\n") => "the end of the line".to_owned(),
            "" => "a space".to_owned(),
            word => quoted(word),
        }
    }
}
