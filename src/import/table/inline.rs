//! Markdown within a cell.

use crate::import::markup;

/// The text that a cell shows: without emphasis, backticks, links' addresses and HTML.
pub(super) fn plain(cell: &str) -> String {
    if !cell.contains(['*', '_', '`', '\\', '[', '<', '&']) {
        return cell.to_owned();
    }
    // The text in pieces, of which a mark is emptied once its partner is found.
    let mut pieces: Vec<String> = Vec::new();
    let mut open: Vec<(&str, usize)> = Vec::new();
    let mut rest = cell;
    while let Some(letter) = rest.chars().next() {
        let before = cell[..cell.len() - rest.len()].chars().next_back().unwrap_or(' ');
        let (run, after_run) = rest.split_at(if "*_`".contains(letter) { run_length(rest, letter) } else { 0 });
        let (piece, after) = match letter {
            '`' => after_run.split_once(run).map_or((run, after_run), |(code, after)| (code.trim(), after)),
            '\\' if rest[1..].starts_with(|next: char| next.is_ascii_punctuation()) => rest[1..].split_at(1),
            '*' | '_' => {
                let next = after_run.chars().next().unwrap_or(' ');
                let partner = open.iter().position(|&(known, _)| known == run);
                match partner {
                    Some(partner) if !before.is_whitespace() && !is_in_word(run, next) => {
                        pieces[open.remove(partner).1].clear();
                        ("", after_run)
                    }
                    None if run.len() <= 3 && !next.is_whitespace() && !is_in_word(run, before) => {
                        open.push((run, pieces.len()));
                        (run, after_run)
                    }
                    _ => (run, after_run),
                }
            }
            '[' => link(rest).map_or(rest.split_at(1), |(text, after)| (text.trim_matches(['*', '`']), after)),
            _ => {
                let end = rest.match_indices(['*', '_', '`', '\\', '[']).map(|(at, _)| at).find(|&at| at > 0);
                let (text, after) = rest.split_at(end.unwrap_or(rest.len()));
                pieces.push(markup::inline(text));
                rest = after;
                continue;
            }
        };
        pieces.push(piece.to_owned());
        rest = after;
    }
    pieces.concat()
}

fn run_length(text: &str, letter: char) -> usize {
    text.len() - text.trim_start_matches(letter).len()
}

/// `a*b*c` and `IN_PROGRESS_NOW` have no emphasis. Chinese and Japanese put no space around theirs, which is `**`.
fn is_in_word(run: &str, neighbour: char) -> bool {
    neighbour.is_alphanumeric() && run != "**"
}

/// The text of the `[text](address)` that `rest` opens with, and what follows it.
fn link(rest: &str) -> Option<(&str, &str)> {
    let (text, after) = rest[1..].split_at(rest[1..].find(['[', ']'])?);
    let address = after.strip_prefix("](")?;
    let end = address.find(['[', ')'])?;
    Some((text, address[end..].strip_prefix(')')?))
}
