//! Splits a guard or an action into tokens. Any text can be split: what the language lacks is the parser's to refuse.

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A variable or a keyword. With dots in it, as in `global.user`, it is still one name.
    Name(&'a str),
    /// With the digits that were written after its point.
    Number(f64, usize),
    Text(String),
    /// An operator, a bracket, or anything else.
    Mark(&'a str),
}

/// A token, and whether a line break comes before it.
pub(super) type Placed<'a> = (Token<'a>, bool);

#[rustfmt::skip]
const LONG_MARKS: [&str; 20] = [
    "===", "!==", "==", "!=", "<=", ">=", "<>", "&&", "||", "++", "--", "+=", "-=", "*=", "%=", "/=", "=>", "**", "//", "..",
];

/// The operators that JUEL, FEEL and Python write as words, and other spellings of operators.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 14] = [
    ("and", "&&"), ("or", "||"), ("eq", "=="), ("ne", "!="), ("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="),
    ("div", "/"), ("mod", "%"), ("<>", "!="), ("≠", "!="), ("≤", "<="), ("≥", ">="),
];

impl<'a> Token<'a> {
    /// The mark that JavaScript has for it, if it stands between two operands.
    pub(super) fn as_infix(&self) -> Option<&'a str> {
        let (Self::Name(text) | Self::Mark(text)) = *self else { return None };
        let usual = SPELLINGS.iter().find(|(spelling, _)| text.eq_ignore_ascii_case(spelling));
        usual.map(|&(_, mark)| mark).or(matches!(self, Self::Mark(_)).then_some(text))
    }

    /// Whether it is one of these words, in any case.
    pub(super) fn is_word(&self, words: &[&str]) -> bool {
        matches!(self, Self::Name(name) if words.iter().any(|word| name.eq_ignore_ascii_case(word)))
    }
}

/// The marks that change the variable before them, by its old value.
pub(super) const UPDATES: [&str; 7] = ["++", "--", "+=", "-=", "*=", "/=", "%="];

pub(super) fn tokens(mut rest: &str) -> Vec<Placed<'_>> {
    let mut tokens = Vec::new();
    let mut new_line = false;
    while let Some(first) = rest.chars().next() {
        let (token, length) = if first.is_whitespace() {
            new_line |= first == '\n' || first == '\r';
            (None, first.len_utf8())
        } else if rest.starts_with("${") || rest.starts_with("#{") {
            (Some(Token::Mark("${")), 2)
        } else if rest.starts_with("//") && (new_line || !is_division(tokens.last(), &rest[2..])) {
            (None, rest.find(['\n', '\r']).unwrap_or(rest.len()))
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").map_or((Some(Token::Mark(rest)), rest.len()), |end| (None, end + 4))
        } else if first == '"' || first == '\'' {
            let (token, length) = text(rest, first);
            (Some(token), length)
        } else if is_in_word(first) || (first == '.' && rest[1..].starts_with(|next: char| next.is_ascii_digit())) {
            let word = &rest[..rest.find(|next| !is_in_word(next) && next != '.').unwrap_or(rest.len())];
            let word = word.split_once("..").map_or(word, |(start_of_range, _)| start_of_range);
            // `$100` is a sum of money, and no variable.
            let is_name =
                !word.trim_start_matches('$').starts_with(|first: char| first.is_ascii_digit() || first == '.');
            (Some(if is_name { Token::Name(word) } else { number(word) }), word.len())
        } else {
            let length =
                LONG_MARKS.iter().find(|mark| rest.starts_with(**mark)).map_or(first.len_utf8(), |mark| mark.len());
            (Some(Token::Mark(&rest[..length])), length)
        };
        tokens.extend(token.map(|token| (token, std::mem::take(&mut new_line))));
        rest = &rest[length..];
    }
    tokens
}

/// Whether `//` between these is Python's division, as in `n // 2 == 1`, and no comment, as in `n // 2 tries left`.
fn is_division(before: Option<&Placed>, after: &str) -> bool {
    let divisor = after.trim_start_matches(' ');
    let rest = divisor.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let is_followed_by_words = rest.trim_start_matches(' ').starts_with(char::is_alphabetic);
    matches!(before, Some((Token::Name(_) | Token::Mark(")"), _)))
        && rest.len() < divisor.len()
        && !is_followed_by_words
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '$'
}

fn number(word: &str) -> Token<'_> {
    // A script engine would read a leading zero as octal.
    let is_octal = matches!(word.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let decimals = word.split_once('.').map_or(0, |(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count());
    word.parse().ok().filter(|_| !is_octal).map_or(Token::Mark(word), |number| Token::Number(number, decimals))
}

/// The string that opens `source`, and its length there. One with a rare escape, or with no end, is only a mark.
fn text(source: &str, quote: char) -> (Token<'_>, usize) {
    let mut text = Some(String::new());
    let mut letters = source.char_indices().skip(1);
    while let Some((at, letter)) = letters.next() {
        if letter == quote {
            return (text.map_or(Token::Mark(&source[..=at]), Token::Text), at + 1);
        }
        let meant = match if letter == '\\' { letters.next() } else { None } {
            None => Some(letter),
            Some((_, 'n')) => Some('\n'),
            Some((_, 't')) => Some('\t'),
            Some((_, escaped)) => Some(escaped).filter(char::is_ascii_punctuation),
        };
        text = text.zip(meant).map(|(mut text, letter)| {
            text.push(letter);
            text
        });
    }
    (Token::Mark(source), source.len())
}
