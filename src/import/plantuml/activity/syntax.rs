//! The parts of the statements of an activity diagram.

use crate::import::plantuml::arrows::arrow;
use crate::import::plantuml::text::{after, after_any, shown};

/// The words that open a statement. Each comes before any that it begins with.
pub(in crate::import::plantuml) const KEYWORDS: [&str; 30] = [
    "if",
    "else if",
    "else",
    "end if",
    "switch",
    "case",
    "end switch",
    "while end",
    "while",
    "end while",
    "repeat while",
    "repeat",
    "backward",
    "break",
    "fork again",
    "fork end",
    "fork",
    "end fork",
    "split again",
    "split end",
    "split",
    "end split",
    "end merge",
    "start",
    "stop",
    "end",
    "detach",
    "kill",
    "goto",
    "partition",
];

/// A question and the labels of its answers, as in `(In stock?) is (yes) not (no)`.
#[derive(Default)]
pub(super) struct Test {
    pub question: Option<String>,
    pub yes: Option<String>,
    pub no: Option<String>,
}

/// Whether a statement is the edge of a partition or a group, which only frames the picture.
pub(super) fn is_frame(text: &str) -> bool {
    let frames = ["partition", "group", "package", "rectangle", "card", "end group", "link", "hide empty description"];
    matches!(text, "{" | "}") || after_any(text, &frames).is_some()
}

/// The name that switches to a lane, and its title, from what follows the first bar of `|#pink|id| Title`.
pub(super) fn lane(text: &str) -> Option<(&str, &str)> {
    let after_colour = text.strip_prefix('#').and_then(|rest| Some(rest.split_once('|')?.1));
    after_colour.filter(|rest| rest.contains('|')).unwrap_or(text).split_once('|')
}

/// The label in `:label;`, which may end in another mark, or be followed by an arrow's label.
pub(super) fn action(text: &str) -> Option<String> {
    let text = text.strip_prefix(':')?;
    let end = if text.ends_with(')') { text.rfind(';') } else { text.char_indices().next_back().map(|(at, _)| at) };
    shown(&text[..end?])
}

/// Reads `(question) then (yes)`, `(question) is (yes) not (no)` and the like. Every part may be missing.
pub(super) fn test(mut text: &str) -> Option<Test> {
    let mut test = Test::default();
    if text.starts_with('(') {
        let (question, rest) = group(text)?;
        (test.question, text) = (shown(question), rest);
    }
    while !text.is_empty() && arrow(text).is_none() && !text.starts_with('#') {
        let answer = if after(text, "not").is_some() { &mut test.no } else { &mut test.yes };
        text = after_any(text, &["then", "is", "equals", "not"])?;
        if text.starts_with('(') {
            let (label, rest) = group(text)?;
            (*answer, text) = (shown(label), rest);
        }
    }
    Some(test)
}

/// What the parenthesis that opens `text` holds, and what follows it. The text within need not be balanced, so it ends
/// at the first `)` that the rest of a statement follows.
pub(super) fn group(text: &str) -> Option<(&str, &str)> {
    let last = text.rfind(')')?;
    text.match_indices(')').find_map(|(at, _)| {
        let rest = text[at + 1..].trim_start();
        let is_answer = after_any(rest, &["then", "is", "equals", "not"])
            .is_some_and(|next| next.is_empty() || next.starts_with('('));
        let is_command = after_any(rest, &["else", "else if", "backward"]).is_some();
        let is_style = at == last && (arrow(rest).is_some() || rest.starts_with('#'));
        (rest.is_empty() || is_answer || is_command || is_style).then(|| (&text[1..at], rest))
    })
}
