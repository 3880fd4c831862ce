//! Mermaid's flowcharts and state diagrams, bare or fenced in Markdown.

mod blocks;
mod flowchart;
mod links;
mod states;

use super::builder::{ModelBuilder, Note};
use super::cursor::Cursor;
use super::text::label;
use super::unsupported::unsupported;
use super::{chart, fences, markup};
use crate::api::WarningCode;
use crate::error::{Error, Result};
use blocks::{Diagram, Kind};

const OTHER_DIAGRAM: Note = Note {
    code: WarningCode::IgnoredDiagram,
    message: "Diagrams that are neither flowcharts nor state diagrams were left out: {}.",
};

/// Whether the text is a Mermaid diagram of any kind, or Markdown that holds one.
pub(super) fn is_mermaid(text: &str) -> bool {
    let page = fences::unquoted(text);
    blocks::diagrams(&page).next().is_some_and(|diagram| diagram.is_fenced || diagram.kind != Kind::Unknown)
}

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let (mut diagrams, mut other) = (Vec::new(), None);
    let page = fences::unquoted(builder.text);
    for diagram in blocks::diagrams(&page) {
        builder.room("diagrams", diagrams.len() + 1, builder.limits.max_nodes)?;
        if matches!(diagram.kind, Kind::Flowchart | Kind::States) {
            diagrams.push(diagram);
        } else {
            builder.note_line(OTHER_DIAGRAM, diagram.header.at);
            other = other.or(Some(diagram));
        }
    }
    if let Some(other) = other.filter(|_| diagrams.is_empty()) {
        return Err(refusal(builder, &other));
    }
    let found: Vec<_> = diagrams.iter().map(|diagram| (diagram.name, diagram.header.at)).collect();
    let diagram = &diagrams[builder.choose("diagrams", &found)?];
    builder.model.name = diagram.name.map(str::to_owned);
    match diagram.kind {
        Kind::Flowchart => flowchart::read(builder, diagram.body),
        _ => chart::flatten(states::parse(builder, diagram.body)?, builder),
    }
}

fn refusal(builder: &ModelBuilder, diagram: &Diagram) -> Error {
    if diagram.kind == Kind::Unknown && !diagram.is_fenced {
        return expected(builder, diagram.header, "`flowchart` or `stateDiagram-v2`", "Put one on the first line.");
    }
    let what = format!("a Mermaid diagram that opens with {}, a kind that is not read", diagram.header.found());
    builder.place(unsupported(&what), diagram.header.at)
}

fn expected(builder: &ModelBuilder, cursor: Cursor, what: &str, way_out: &str) -> Error {
    builder.syntax(cursor.at, format!("Mermaid needs {what} here, but there is {}. {way_out}", cursor.found()))
}

/// Moves past space, `%% comments` and `%%{directives}%%`.
fn skip_blanks(cursor: &mut Cursor) {
    loop {
        cursor.skip_space();
        if cursor.eat("%%{") {
            // As in Mermaid, a directive that is never closed runs to the end.
            cursor.take_to(|letter, after| letter == '}' && after.starts_with("%%"));
            cursor.eat("}%%");
        } else if cursor.sees("%%") {
            cursor.take_line();
        } else {
            return;
        }
    }
}

/// Moves past `accTitle: …`, `accDescr: …` or `accDescr { … }`, if one comes next.
fn skip_accessibility(builder: &ModelBuilder, cursor: &mut Cursor) -> Result<bool> {
    let mut ahead = *cursor;
    if !ahead.eat("accTitle") && !ahead.eat("accDescr") {
        return Ok(false);
    }
    ahead.skip_space_in_line();
    if ahead.eat("{") {
        ahead.take_through("}").ok_or_else(|| unclosed(builder, cursor.at, "description", "}"))?;
    } else if ahead.eat(":") {
        ahead.take_line();
    } else {
        return Ok(false);
    }
    *cursor = ahead;
    Ok(true)
}

/// Moves past a `click` statement if its tooltip runs over several lines, as Mermaid allows.
fn skip_long_tooltip(cursor: &mut Cursor) -> bool {
    let mut ahead = *cursor;
    let is_open = ahead.take_line().matches('"').count() % 2 == 1;
    let is_closed = is_open
        && ahead.take_through("\"").is_some()
        && ["", "_self", "_blank", "_parent", "_top"].contains(&ahead.take_line().trim().trim_end_matches(';'));
    if is_closed {
        *cursor = ahead;
    }
    is_closed
}

fn unclosed(builder: &ModelBuilder, at: usize, what: &str, end: &str) -> Error {
    builder.syntax(at, format!("This {what} is never closed. End it with `{end}`."))
}

/// The text that a label shows. Mermaid writes the entity `&quot;` as `#quot;`, and `&#35;` as `#35;`.
fn shown(text: &str) -> Option<String> {
    let text = text.trim();
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b' ') && !text.contains("  ") {
        return label(text);
    }
    let text = text
        .strip_prefix('"')
        .and_then(|text| text.strip_suffix('"'))
        .filter(|text| !text.contains('"'))
        .unwrap_or(text);
    let text = match text.strip_prefix('`').and_then(|text| text.strip_suffix('`')) {
        Some(markdown) => markdown.replace("**", ""),
        None => text.replace("\\n", "\n"),
    };
    let text = text.lines().filter(|line| !line.trim_start().starts_with("%%")).collect::<Vec<_>>().join("\n");
    let mut parts = text.split('#');
    let mut html = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let name = part.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric());
        let name = name.starts_with(';').then(|| &part[..=part.len() - name.len()]);
        html.push_str(match name {
            _ if html.ends_with('&') => "#",
            Some(name) if name.trim_start_matches(|letter: char| letter.is_ascii_digit()) == ";" && name != ";" => "&#",
            Some(name) if !markup::entities(&format!("&{name}")).ends_with(name) => "&",
            _ => "#",
        });
        html.push_str(part);
    }
    label(&markup::shown(&html))
}
