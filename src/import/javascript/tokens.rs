//! The tokens of JavaScript and TypeScript, with each bracket paired.
//!
//! Any text can be split, since the code around a machine may be JSX or a Vue template. A bracket that nothing closes is
//! an error only if it is part of the machine.

use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::cursor::Cursor;

/// A token takes 32 bytes. A hand-written file of 10,000 lines has about 100,000.
const MOST_TOKENS: usize = 4_000_000;

/// Longer ones come before those that they begin with. `>>` is left as two, since it mostly closes type arguments.
const LONG_MARKS: &str = "=== !== ... &&= ||= ??= => == != <= >= && || ?? ++ -- += -= *= /= %= **";

/// The marks that change what stands before them.
pub(super) const WRITES: [&str; 11] = ["=", "++", "--", "+=", "-=", "*=", "/=", "%=", "&&=", "||=", "??="];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// A string with its quotes.
    Quoted,
    /// The text between the placeholders of a template.
    Piece,
    Pattern,
    Mark,
    /// A bracket, the backtick that begins a template, or the `${` of a placeholder.
    Open,
    Close,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    /// The position of the other bracket of its pair, and for any other token its own.
    pub partner: usize,
    pub is_spaced: bool,
    pub opens_line: bool,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text && self.kind != Kind::Piece
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    /// Whether a value can end with it.
    pub fn ends_value(&self) -> bool {
        !matches!(self.kind, Kind::Mark | Kind::Open)
            && !self.is_any(&["return", "case", "typeof", "as", "satisfies", "in", "new", "async", "await"])
    }
}

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '$'
}

/// The tokens one by one, without their partners.
pub(super) fn scan(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut scanner =
        Scanner { cursor: Cursor::new(text, 0), in_template: Vec::new(), may_divide: false, unclosed_to: 0 };
    std::iter::from_fn(move || {
        let before = scanner.cursor.at;
        let is_piece = scanner.in_template.last() == Some(&true);
        if !is_piece {
            scanner.skip_blanks();
        }
        let start = scanner.cursor.at;
        let first = scanner.cursor.rest().chars().next()?;
        let kind = if is_piece { scanner.in_template() } else { scanner.in_code(first) };
        let (is_spaced, opens_line) = (start > before, text[before..start].contains('\n'));
        let token = Token { kind, text: &text[start..scanner.cursor.at], partner: 0, is_spaced, opens_line };
        // The slash of JSX's `</p>` opens no pattern either.
        scanner.may_divide = token.ends_value() || token.is_any(&["<", "++", "--"]);
        Some(token)
    })
}

struct Scanner<'t> {
    cursor: Cursor<'t>,
    /// For each open brace and template: whether it is a template.
    in_template: Vec<bool>,
    may_divide: bool,
    /// The end of the last line on which a string or a pattern was not closed. No other is looked for before it.
    unclosed_to: usize,
}

impl Scanner<'_> {
    fn skip_blanks(&mut self) {
        loop {
            self.cursor.skip_space();
            if self.cursor.sees("//") {
                self.cursor.take_line();
            } else if self.cursor.eat("/*") {
                self.cursor.take_to(|letter, after| letter == '*' && after.starts_with('/'));
                self.cursor.eat("*/");
            } else {
                return;
            }
        }
    }

    fn in_template(&mut self) -> Kind {
        if self.cursor.eat("`") {
            self.in_template.pop();
            return Kind::Close;
        }
        if self.cursor.eat("${") {
            self.in_template.push(false);
            return Kind::Open;
        }
        take_unescaped(&mut self.cursor, |letter, after| letter == '`' || (letter == '$' && after.starts_with('{')));
        Kind::Piece
    }

    fn in_code(&mut self, first: char) -> Kind {
        let cursor = &mut self.cursor;
        let is_before_digit = |after: &str| after.starts_with(|next: char| next.is_ascii_digit());
        if is_before_digit(cursor.rest().strip_prefix('.').unwrap_or(cursor.rest())) {
            cursor.take_while(|letter| is_in_name(letter) || letter == '.');
            return Kind::Number;
        }
        if !cursor.take_while(is_in_name).is_empty() {
            return Kind::Name;
        }
        let is_long = cursor.rest().strip_prefix("?.").is_some_and(|after| !is_before_digit(after)) && cursor.eat("?.");
        if is_long || LONG_MARKS.split(' ').any(|mark| mark.starts_with(first) && cursor.eat(mark)) {
            return Kind::Mark;
        }
        cursor.take(first.len_utf8());
        match first {
            '"' | '\'' if self.closes(first) => Kind::Quoted,
            '/' if !self.may_divide && self.closes(first) => Kind::Pattern,
            '(' | '[' => Kind::Open,
            ')' | ']' => Kind::Close,
            '{' | '`' => {
                self.in_template.push(first == '`');
                Kind::Open
            }
            '}' => {
                self.in_template.pop();
                Kind::Close
            }
            _ => Kind::Mark,
        }
    }

    /// Moves past the rest of a string or a pattern, if `end` closes it on this line.
    fn closes(&mut self, end: char) -> bool {
        let (mut ahead, mut in_class) = (self.cursor, false);
        if ahead.at < self.unclosed_to {
            return false;
        }
        take_unescaped(&mut ahead, |letter, _| {
            in_class = end == '/' && (letter == '[' || (in_class && letter != ']'));
            letter == '\n' || (letter == end && !in_class)
        });
        let is_closed = ahead.rest().starts_with(end);
        if is_closed {
            self.cursor.at = ahead.at + 1
        } else {
            self.unclosed_to = ahead.at
        }
        is_closed
    }
}

/// Moves to the first character that `stops`, and that no backslash escapes.
fn take_unescaped(cursor: &mut Cursor, mut stops: impl FnMut(char, &str) -> bool) {
    let mut is_escaped = false;
    cursor.take_to(|letter, after| {
        let is_end = !is_escaped && stops(letter, after);
        is_escaped = letter == '\\' && !is_escaped;
        is_end
    });
}

/// All the tokens of the builder's text, but for type arguments such as those of `assign<Context, Event>(…)`.
pub(super) fn tokens<'t>(builder: &ModelBuilder<'t>) -> Result<Vec<Token<'t>>> {
    let (mut tokens, mut open): (Vec<Token>, Vec<usize>) = (Vec::new(), Vec::new());
    for mut token in scan(builder.text) {
        builder.room("tokens", tokens.len() + 1, MOST_TOKENS)?;
        token.partner = tokens.len();
        if let Some(start) = open.pop_if(|&mut start| token.is(">") && tokens[start].is("<")) {
            tokens.truncate(start);
            continue;
        }
        // A `<` was a comparison if something follows it that no list of types holds.
        let is_type = !matches!(token.kind, Kind::Mark | Kind::Close) || token.is_any(&[",", ".", "|", "&", "<", "=>"]);
        while open.pop_if(|&mut start| !is_type && tokens[start].is("<")).is_some() {}
        let follows_name = tokens.last().is_some_and(|last| last.kind == Kind::Name) && !token.is_spaced;
        if token.kind == Kind::Open || (token.is("<") && follows_name) {
            open.push(tokens.len());
        } else if token.kind == Kind::Close {
            // Only a brace can close over another bracket, so a stray one in JSX's text ends with its block.
            while open.pop_if(|&mut start| token.is("}") && !tokens[start].text.ends_with('{')).is_some() {}
            let fits = |start: &Token| {
                ["()", "[]", "{}", "${}", "``"].iter().any(|pair| pair.strip_prefix(start.text) == Some(token.text))
            };
            if let Some(start) = open.pop_if(|&mut start| fits(&tokens[start])) {
                (token.partner, tokens[start].partner) = (start, tokens.len());
            }
        }
        tokens.push(token);
    }
    Ok(tokens)
}

/// What a string, or a piece of a template, stands for.
pub(super) fn unescaped(token: &Token) -> String {
    let inside = if token.kind == Kind::Quoted { &token.text[1..token.text.len() - 1] } else { token.text };
    let (mut cursor, mut text) = (Cursor::new(inside, 0), String::new());
    while let Some(plain) = cursor.take_through("\\") {
        text.push_str(plain);
        let digits = match cursor.eat_one_of("ntux\n") {
            Some('n') => "a",
            Some('t') => "9",
            Some('u') if cursor.eat("{") => cursor.take_through("}").unwrap_or_default(),
            Some('u') => cursor.take(cursor.rest().floor_char_boundary(4)),
            Some('x') => cursor.take(cursor.rest().floor_char_boundary(2)),
            Some(_) => continue,
            None => {
                text.push_str(cursor.take(cursor.rest().ceil_char_boundary(1)));
                continue;
            }
        };
        text.push(u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    text + cursor.rest()
}
