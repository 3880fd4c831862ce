//! Plain text with one edge a line, as `1 2` or `a -> b: label`, or with one node a line, as `1: 2 3`.

mod adjacency;
mod data_flow;
mod words;

use super::builder::{Heads, ModelBuilder, Note};
use super::evidence::{self, is_name};
use super::text::{label, lines, offset};
use crate::api::{EdgeData, WarningCode};
use crate::error::Result;
use crate::words::quoted;
use adjacency::Adjacency;
use words::{ARROWS, FORMS, arrow_at, content, first_arrow, is_plain, listed, name, outside_quotes, unquoted, words};

const HEADER: Note = Note { code: WarningCode::IgnoredLine, message: "A line that names the columns is no edge: {}." };
const THIRD_IS_COST: Note = Note {
    code: WarningCode::AssumedColumns,
    message: "The third number on each line, from {} on, was read as the cost of the edge.",
};

/// Whether a line holds nothing but space or a comment.
pub(super) fn is_blank(line: &str) -> bool {
    let line = line.trim_start();
    line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("//")
}

pub(super) fn has_arrow(line: &str) -> bool {
    (line.contains('>') || line.contains('<') || !line.is_ascii())
        && ARROWS.iter().any(|(arrow, _)| line.contains(arrow))
}

/// Whether a line is a name, a colon and a list, as `1: 2, 3` and `final: 4, 5` are.
pub(super) fn is_adjacency(line: &str) -> bool {
    line.split_once(':').is_some_and(|(name, rest)| {
        !name.contains([',', ';', '|', '\t'])
            && name.split_whitespace().count() <= 3
            && !rest.contains(':')
            && !rest.starts_with('/')
    })
}

/// Whether a line has the form of an edge, directed or not, between what can be names.
pub(super) fn is_edge(line: &str) -> bool {
    let line = content(line);
    let is_node = |part: &str| unquoted(part.trim()).len() < part.trim().len() || is_name(part.trim());
    let words: Vec<&str> = words(line).take(4).collect();
    match (first_arrow(line).or_else(|| line.find(" -- ")), &words[..]) {
        (Some(arrow), _) => is_node(&line[..arrow]),
        _ if is_adjacency(line) => line.split_once(':').is_some_and(|(name, list)| {
            !name.contains('(')
                && is_node(name)
                && listed(list.trim().trim_matches(['[', ']', '{', '}', '-', '—'])).all(is_node)
        }),
        (_, [from, to] | [from, "-", to]) => is_node(from) && is_node(to),
        (_, [from, to, cost]) => is_node(from) && is_node(to) && cost.parse::<f64>().is_ok(),
        _ => false,
    }
}

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    /// How many lines show whether a list is written with arrows.
    const SAMPLE_LINES: usize = 20;
    let first = builder.text.lines().filter(|line| !is_blank(line)).take(SAMPLE_LINES);
    let has_header = first
        .clone()
        .next()
        .is_some_and(|line| matches!(words(line).take(2).collect::<Vec<_>>()[..], [from, to] if names_ends(from, to)));
    let has_arrows = 2 * first.clone().filter(|line| has_arrow(line)).count() >= first.clone().count().max(1);
    if has_header || has_arrows {
        return read_lines(builder, 0);
    }
    // The lines after a slip still show whether the text is a graph.
    let outcome = read_lines(builder, SAMPLE_LINES);
    if outcome.is_err() && first.count() < evidence::FEWEST { outcome } else { evidence::check(builder, outcome) }
}

/// Reads on past `most_slips` faulty lines, and gives the error of the first.
fn read_lines(builder: &mut ModelBuilder, most_slips: usize) -> Result<()> {
    let all = lines(builder.text).map(|(_, line)| line).filter(|line| !is_blank(line)).map(content);
    let adjacency = Adjacency::new(all.clone().filter(|line| data_flow::Line::of(line).is_none()));
    // Whether lines without an arrow have a cost. The first decides, so that a slip is not taken for one.
    let mut costed = None;
    let mut data_flow = Vec::new();
    let mut read_line = |builder: &mut ModelBuilder, line| -> Result<()> {
        if let Some((from, to)) = plain_edge(line, costed == Some(false)) {
            builder.connect(from, to, EdgeData::default())?;
        } else if let Some(line) = data_flow::Line::of(line) {
            builder.spend(size_of::<data_flow::Line>())?;
            data_flow.push(line);
        } else if has_arrow(line) && first_arrow(line).is_some() {
            chain(builder, line, &adjacency)?;
        } else if let Some((from, list)) = adjacency.line(line) {
            let from = name(builder, from)?;
            builder.node(from)?;
            for to in adjacency.after_colon(list) {
                builder.connect(from, name(builder, to)?, EdgeData::default())?;
            }
        } else if !ends(builder, line)? {
            pair(builder, line, &mut costed)?;
        }
        Ok(())
    };
    let mut slips = Vec::new();
    for line in all.filter(|line| !line.is_empty()) {
        builder.control.check()?;
        if let Err(error) = read_line(builder, line) {
            let goes_on = evidence::is_slip(&error) && slips.len() < most_slips;
            slips.push(error);
            if !goes_on {
                break;
            }
        }
    }
    slips.into_iter().next().map_or_else(|| data_flow::apply(builder, &data_flow), Err)
}

/// The ends of `a -> b`, and of `a b` among other such pairs, where both are plain names. It is a shortcut for most
/// lines of a large file.
fn plain_edge(line: &str, follows_pairs: bool) -> Option<(&str, &str)> {
    let (from, rest) = line.split_at(line.bytes().position(|byte| !is_plain(byte))?);
    let to = rest.strip_prefix(" -> ").or_else(|| rest.strip_prefix([' ', '\t']).filter(|_| follows_pairs))?;
    (!from.is_empty() && !to.is_empty() && to.bytes().all(is_plain)).then_some((from, to))
}

/// Reads `initial: 1` or `final: 4, 5`, if that is what the line is.
fn ends(builder: &mut ModelBuilder, line: &str) -> Result<bool> {
    let Some((key, names)) = line.split_once(':').filter(|_| !has_arrow(line)) else { return Ok(false) };
    let Some(is_source) = adjacency::names_sources(key) else { return Ok(false) };
    builder.model.may_gain_ends &= is_source;
    for part in listed(names) {
        let id = name(builder, part)?.to_owned();
        let ends = if is_source { &mut builder.model.sources } else { &mut builder.model.sinks };
        ends.push(id);
        let count = ends.len();
        builder.room("sources or sinks", count, builder.limits.max_nodes)?;
    }
    Ok(true)
}

fn pair(builder: &mut ModelBuilder, line: &str, costed: &mut Option<bool>) -> Result<()> {
    let text = builder.text;
    let words: Vec<&str> = words(line).take(4).collect();
    if let Some(dash) = words.iter().skip(1).find(|word| matches!(**word, "-" | "--" | "---")) {
        return Err(builder.undirected(offset(text, dash), "This edge has no direction", "Write it as `a -> b`"));
    }
    if costed.is_none() && words.len() > 1 && names_ends(words[0], words[1]) {
        builder.note_line(HEADER, offset(text, line));
        return Ok(());
    }
    let has_cost = words.len() == 3 && words[2].parse::<f64>().is_ok();
    if costed.is_none() && has_cost {
        builder.note_line(THIRD_IS_COST, offset(text, line));
    }
    let cost = match (&words[..], *costed.get_or_insert(has_cost)) {
        ([_, _], false) => None,
        ([_, _, cost], true) => Some(builder.cost(cost, offset(text, cost))?),
        ([_, _], true) => {
            let detail = "This edge has no cost, and those above have one. Give a cost on every line, or on none.";
            return Err(builder.syntax(offset(text, line) + line.len(), detail));
        }
        ([_, _, extra, ..], _) => {
            let detail = format!("An edge has two ends, but {} follows them. {FORMS}", quoted(extra));
            return Err(builder.syntax(offset(text, extra), detail));
        }
        _ => {
            let detail = format!("An edge has two ends, but this line has only {}. {FORMS}", quoted(line));
            return Err(builder.syntax(offset(text, line), detail));
        }
    };
    builder.connect(name(builder, words[0])?, name(builder, words[1])?, EdgeData { cost, ..EdgeData::default() })
}

/// Whether two words can only be the headers of an edge's start and end.
fn names_ends(from: &str, to: &str) -> bool {
    let letters = |word: &str| word.trim_matches(|letter: char| !letter.is_alphanumeric()).to_lowercase();
    matches!((&*letters(from), &*letters(to)), ("from", "to") | ("source", "target") | ("src", "dst"))
}

/// Reads `a -> b -> c: label`, or `a -> b, c`.
fn chain<'t>(
    builder: &mut ModelBuilder,
    line: &'t str,
    adjacency: &Adjacency<'t, impl Iterator<Item = &'t str> + Clone>,
) -> Result<()> {
    let (path, text) = words::without_label(line);
    let text = text.and_then(|text| label(unquoted(text)));
    let mut start = 0;
    let mut previous: Option<(&str, Heads)> = None;
    for at in outside_quotes(path).chain([path.len()]) {
        let arrow = arrow_at(&path[at..]);
        if at < start || (arrow.is_none() && at < path.len()) {
            continue;
        }
        let part = &path[start..at];
        let is_last = arrow.is_none() && previous.is_some();
        let list = if is_last { adjacency.after_arrow(builder, part.trim()) } else { None };
        let mut node = "";
        for &part in list.as_deref().unwrap_or(&[part]) {
            node = name(builder, part)?;
            let Some((from, heads)) = previous else { continue };
            // `a <- b` says what it means, so it earns no warning.
            let (from, to, heads) =
                if heads == Heads::Backward { (node, from, Heads::Forward) } else { (from, node, heads) };
            let data = EdgeData { label: text.clone(), ..EdgeData::default() };
            let ends = [builder.node_id(from)?, builder.node_id(to)?];
            builder.line(ends, data, heads, offset(builder.text, line))?;
        }
        let (arrow, heads) = arrow.unwrap_or_default();
        (start, previous) = (at + arrow.len(), Some((node, heads)));
    }
    Ok(())
}
