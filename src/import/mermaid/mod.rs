//! Mermaid's flowcharts and state diagrams, bare or fenced in Markdown.

mod blocks;
mod flowchart;
mod links;
mod states;

use std::collections::{HashMap, HashSet};

use super::builder::{ModelBuilder, Note};
use super::chart::StateId;
use super::conditions::{self, Boxes};
use super::cursor::Cursor;
use super::table::{self, StateTables};
use super::text::{label, position};
use super::unsupported::unsupported;
use super::{fences, markup};
use crate::api::WarningCode;
use crate::error::{Error, Result};
use crate::graph::{Id, ids};
use crate::words::quoted;
use blocks::{Diagram, Kind};

const OTHER_DIAGRAM: Note = Note {
    code: WarningCode::IgnoredDiagram,
    message: "Diagrams that are neither flowcharts nor state diagrams were left out: {}.",
};
const NO_LINKS: Note =
    Note { code: WarningCode::IgnoredDiagram, message: "Diagrams without an arrow were left out: {}." };
const EXCERPT: Note = Note {
    code: WarningCode::IgnoredDiagram,
    message: "State diagrams that show a part of a fuller one were left out: {}. To read one, pick it with `name`.",
};
const FLOWCHART: Note = Note {
    code: WarningCode::IgnoredDiagram,
    message: "The page's only state diagram was read, and its flowcharts were left out: {}. To read one, pick it with \
              `name`.",
};

/// Whether the text is a Mermaid diagram of any kind, or Markdown that holds one.
pub(super) fn is_mermaid(text: &str) -> bool {
    let page = fences::unquoted(text);
    blocks::diagrams(&page).next().is_some_and(|diagram| diagram.is_fenced || diagram.kind != Kind::Unknown)
}

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let (mut diagrams, mut others) = (Vec::new(), Vec::new());
    let page = fences::unquoted(builder.text);
    for diagram in blocks::diagrams(&page) {
        builder.room("diagrams", diagrams.len() + others.len() + 1, builder.limits.max_nodes)?;
        if matches!(diagram.kind, Kind::Flowchart | Kind::States) { &mut diagrams } else { &mut others }.push(diagram);
    }
    let tables = StateTables::of(builder)?;
    if are_tables_meant(builder, &tables, &diagrams) {
        return table::read_csv(builder);
    }
    if let Some(other) = others.first().filter(|_| diagrams.is_empty()) {
        return Err(refusal(builder, other));
    }
    tables.leave_out(builder);
    others.iter().for_each(|other| builder.note_line(OTHER_DIAGRAM, other.header.at));
    // A key to the shapes has no links.
    let has_links = |diagram: &Diagram| ["--", "==", "-."].iter().any(|link| diagram.body.rest().contains(link));
    if builder.wanted().is_none() && diagrams.iter().any(has_links) {
        for picture in diagrams.extract_if(.., |diagram| !has_links(diagram)) {
            builder.note_line(NO_LINKS, picture.header.at);
        }
    }
    if builder.wanted().is_none() {
        leave_out_excerpts(builder, &mut diagrams)?;
    }
    // Beside a state diagram, flowcharts mostly show how a system is built.
    if builder.wanted().is_none() && diagrams.iter().filter(|diagram| diagram.kind == Kind::States).count() == 1 {
        for flowchart in diagrams.extract_if(.., |diagram| diagram.kind == Kind::Flowchart) {
            let line = || format!("line {}", position(&page, flowchart.header.at).0);
            builder.note(FLOWCHART.at(flowchart.header.at), || flowchart.name.map_or_else(line, quoted));
        }
    }
    let found: Vec<_> = diagrams.iter().map(|diagram| (diagram.name, diagram.header.at)).collect();
    let diagram = &diagrams[builder.choose("diagrams", &found)?];
    builder.model.name = diagram.name.map(str::to_owned);
    match diagram.kind {
        Kind::Flowchart => {
            flowchart::read(builder, diagram.body)?;
            conditions::read(builder, Boxes::Actions, std::iter::empty())
        }
        _ => {
            let (chart, activities) = states::parse(builder, diagram.body)?;
            conditions::flatten_chart(chart, activities, builder)
        }
    }
}

/// Leaves out each state diagram that shows a part of the one with the most arrows, as a happy path does: it has no other
/// state, and most of its arrows are there too.
fn leave_out_excerpts(builder: &mut ModelBuilder, diagrams: &mut Vec<Diagram>) -> Result<()> {
    let drawn = || diagrams.iter().filter(|diagram| diagram.kind == Kind::States);
    if drawn().nth(1).is_none() {
        return Ok(());
    }
    let mut outlines = Vec::new();
    for diagram in drawn() {
        builder.control.check()?;
        let mut trial = ModelBuilder::new(builder.text, None, builder.limits, builder.control);
        // A fault is reported if the diagram is picked. Until then none can be said to be the fullest.
        let Ok((chart, _)) = states::parse(&mut trial, diagram.body) else { return Ok(()) };
        let arrows: HashSet<_> =
            chart.transitions.iter().map(|arrow| (arrow.from, arrow.to.first().copied())).collect();
        outlines.push((diagram.header.at, chart.states, arrows));
    }
    let Some((_, states, arrows)) = outlines.iter().max_by_key(|(.., arrows)| arrows.len()) else { return Ok(()) };
    let known: HashMap<&str, StateId> = states.iter().map(|state| &*state.id).zip(ids(states.len())).collect();
    let mut excerpts = HashSet::new();
    for (at, own_states, own) in &outlines {
        let twins: Option<Vec<StateId>> = own_states.iter().map(|state| known.get(&*state.id).copied()).collect();
        let Some(twins) = twins else { continue };
        let shared =
            own.iter().filter(|(from, to)| arrows.contains(&(twins[from.index()], to.map(|to| twins[to.index()]))));
        excerpts.extend((own.len() < arrows.len() && 2 * shared.count() > own.len()).then_some(*at));
    }
    for excerpt in diagrams.extract_if(.., |diagram| excerpts.contains(&diagram.header.at)) {
        builder.note_line(EXCERPT, excerpt.header.at);
    }
    Ok(())
}

/// Whether a page's state tables are read in place of its diagrams. A state diagram comes first, and so does an only
/// flowchart that shows the tables' states.
fn are_tables_meant(builder: &ModelBuilder, tables: &StateTables, diagrams: &[Diagram]) -> bool {
    /// A flowchart is searched for each state, so their number bounds the time.
    const MOST_STATES: usize = 200;
    let states: Vec<&str> = tables.states().collect();
    match (builder.wanted(), diagrams) {
        _ if tables.is_empty() => false,
        _ if builder.columns.is_some() || diagrams.is_empty() => true,
        (Some(name), _) => tables.has_name(name) && diagrams.iter().all(|diagram| diagram.name != Some(name)),
        _ if states.is_empty() || diagrams.iter().any(|diagram| diagram.kind == Kind::States) => false,
        (None, [flowchart]) if states.len() <= MOST_STATES => {
            let text = flowchart.body.rest().to_lowercase();
            2 * states.iter().filter(|state| text.contains(&state.to_lowercase())).count() <= states.len()
        }
        (None, _) => true,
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
