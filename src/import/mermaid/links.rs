//! The links of a flowchart: `-->`, `-- text -->`, `-.->|text|`, `<==>` and their kin.

use super::{shown, skip_blanks, unclosed};
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{Heads, ModelBuilder, Note};
use crate::import::cursor::Cursor;

const LONG_TEXT: Note = Note {
    code: WarningCode::JoinedLines,
    message: "The text of a link runs on into the next line, as Mermaid draws it: {}. If these are two links, finish \
              the first with an arrowhead.",
};

pub(super) struct Link<'a> {
    /// The `e1` of `e1@-->`.
    pub id: Option<&'a str>,
    pub label: Option<String>,
    /// An invisible link has none.
    pub heads: Option<Heads>,
    pub at: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stroke {
    Plain,
    Thick,
    Dotted,
}

/// Reads a link, if one comes next. It may stand on a later line than the node before it.
pub(super) fn link<'a>(builder: &mut ModelBuilder, cursor: &mut Cursor<'a>) -> Result<Option<Link<'a>>> {
    let mut ahead = *cursor;
    skip_blanks(&mut ahead);
    let at = ahead.at;
    let id = link_id(&mut ahead);
    let (mut text, mut heads) = (None, None);
    if ahead.eat("~~~") {
        ahead.take_while(|letter| letter == '~');
    } else {
        // On a new line, `x-->y` is the node x and its link.
        let opens_line = cursor.rest()[..at - cursor.at].contains('\n');
        let start = ahead.eat_one_of(if opens_line { "<" } else { "<xo" });
        let end = match [Stroke::Plain, Stroke::Thick, Stroke::Dotted]
            .into_iter()
            .find_map(|stroke| shaft(&mut ahead, stroke))
        {
            Some(end) => end,
            None => {
                let openings = [("--", Stroke::Plain), ("==", Stroke::Thick), ("-.", Stroke::Dotted)];
                let Some((_, stroke)) = openings.into_iter().find(|(opening, _)| ahead.eat(opening)) else {
                    return Ok(None);
                };
                let (inner, end) = inner_text(&mut ahead, stroke).ok_or_else(|| {
                    builder.syntax(at, "This link is never finished. Write `a --> b`, or `a -- text --> b`.")
                })?;
                if inner.trim().contains('\n') && !inner.contains('"') {
                    builder.note_line(LONG_TEXT, at);
                }
                text = Some(inner);
                end
            }
        };
        // A circle or a cross at the start counts only beside its like at the end.
        heads = Some(Heads::at(start == Some('<') || (start.is_some() && start == end), end.is_some()));
    }
    skip_blanks(&mut ahead);
    if ahead.sees("|") {
        let bar = ahead.at;
        ahead.eat("|");
        text = Some(take_text(&mut ahead, |letter, _| letter == '|'));
        if !ahead.eat("|") {
            return Err(unclosed(builder, bar, "label", "|"));
        }
        skip_blanks(&mut ahead);
    }
    *cursor = ahead;
    Ok(Some(Link { id, label: text.and_then(shown), heads, at }))
}

fn link_id<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let mut ahead = *cursor;
    let id = ahead.take_to(|letter, after| {
        !(letter.is_alphanumeric() || letter == '_' || (letter == '-' && after.starts_with(char::is_alphanumeric)))
    });
    (!id.is_empty() && ahead.eat("@") && !ahead.sees("{")).then(|| {
        ahead.skip_space_in_line();
        *cursor = ahead;
        id
    })
}

/// Moves past a whole shaft of this stroke, and gives the mark at its end, if it has one.
fn shaft(cursor: &mut Cursor, stroke: Stroke) -> Option<Option<char>> {
    let mut ahead = *cursor;
    let (length, least) = match stroke {
        Stroke::Plain => (ahead.take_while(|letter| letter == '-').len(), 2),
        Stroke::Thick => (ahead.take_while(|letter| letter == '=').len(), 2),
        Stroke::Dotted => {
            ahead.eat("-");
            let dots = ahead.take_while(|letter| letter == '.').len();
            (if ahead.eat("-") { dots } else { 0 }, 1)
        }
    };
    let end = ahead.eat_one_of(">xo");
    // Two dashes alone open a link that has text.
    let is_whole = length > least || (length == least && (end.is_some() || stroke == Stroke::Dotted));
    is_whole.then(|| {
        *cursor = ahead;
        end
    })
}

/// Reads the `text -->` of `-- text -->`.
fn inner_text<'a>(cursor: &mut Cursor<'a>, stroke: Stroke) -> Option<(&'a str, Option<char>)> {
    let text = take_text(cursor, |letter, after| match stroke {
        Stroke::Plain => letter == '-' && after.starts_with('-'),
        Stroke::Thick => letter == '=' && after.starts_with('='),
        Stroke::Dotted => letter == '.' && after.starts_with('-'),
    });
    let text = if stroke == Stroke::Dotted { text.trim_end_matches('.').trim_end_matches('-') } else { text };
    Some((text, shaft(cursor, stroke)?))
}

/// Takes a label. Quotes protect it only if it opens with one, so that the inches of `5" disk` swallow nothing.
pub(super) fn take_text<'a>(cursor: &mut Cursor<'a>, stops: impl Fn(char, &str) -> bool) -> &'a str {
    if cursor.rest().trim_start().starts_with('"') { outside_quotes(cursor, stops) } else { cursor.take_to(stops) }
}

/// Takes the text up to the first character outside double quotes that `stops`.
pub(super) fn outside_quotes<'a>(cursor: &mut Cursor<'a>, stops: impl Fn(char, &str) -> bool) -> &'a str {
    let mut inside = false;
    cursor.take_to(|letter, after| {
        inside ^= letter == '"';
        !inside && stops(letter, after)
    })
}
