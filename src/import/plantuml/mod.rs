//! A PlantUML state or activity diagram, bare or fenced in Markdown.
//!
//! `source` parts a diagram into statements, and `kind` tells from them what is drawn. A state diagram fills a chart,
//! and an activity diagram, in either syntax, a token net.

mod activity;
mod arrows;
mod kind;
mod old_activity;
mod source;
mod states;
mod text;

use super::builder::ModelBuilder;
use super::fences;
use super::table::{self, StateTables};
use super::text::lines;
use super::unsupported::unsupported;
use crate::error::Result;
use kind::Kind;
use source::Source;

const LANGUAGES: [&str; 3] = ["plantuml", "puml", "uml"];

/// A title names its diagram in lists of choices, so a long one is no name.
const LONGEST_NAME: usize = 200;

/// One diagram of the file.
struct Found<'a> {
    /// What follows `@start`: `uml`, `gantt` and so on.
    language: &'a str,
    name: Option<&'a str>,
    start: usize,
    end: usize,
}

pub(super) fn is_plantuml(text: &str) -> bool {
    // A search for the marks is much quicker than a walk over the lines of a large file in another format.
    text.contains("@start") && lines(text).any(|(_, line)| opening(line).is_some())
        || text.contains("uml")
            && fences::blocks(&fences::unquoted(text), &LANGUAGES).any(|block| block.is_in(&LANGUAGES))
}

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let page = fences::unquoted(builder.text);
    let mut readable = Vec::new();
    let mut refusal = None;
    for found in diagrams(&page) {
        let source = Source::new(&page, found.start..found.end, false, builder)?;
        match kind::of(found.language, &source.statements) {
            Ok(kind) => readable.push((found.name.map(str::to_owned).or(source.title), kind, found)),
            Err(what) => refusal = refusal.or_else(|| Some(builder.place(unsupported(&what), found.start))),
        }
    }
    let tables = StateTables::of(builder)?;
    if !tables.is_empty() && (readable.is_empty() || builder.columns.is_some()) {
        return table::read_csv(builder);
    }
    tables.leave_out(builder);
    // Diagrams of other kinds are no candidates, so a page with one state diagram needs no `name`.
    if let Some(refusal) = refusal.filter(|_| readable.is_empty()) {
        return Err(refusal);
    }
    let choices: Vec<_> = readable.iter().map(|(name, _, found)| (name.as_deref(), found.start)).collect();
    let (name, kind, found) = &readable[builder.choose("diagrams", &choices)?];

    let source = Source::new(&page, found.start..found.end, *kind == Kind::Activity, builder)?;
    source.report(builder)?;
    builder.model.name = source.title.clone().or(name.clone());
    match kind {
        Kind::State => states::read(&source.statements, builder),
        Kind::Activity => activity::read(&source.statements, builder),
        Kind::OldActivity => old_activity::read(&source.statements, builder),
    }
}

/// The diagrams of the page, in order. A text with no mark of one is taken as a whole.
fn diagrams(page: &str) -> Vec<Found<'_>> {
    let mut found = marked(page);
    let starts: Vec<usize> = found.iter().map(|diagram| diagram.start).collect();
    for block in fences::blocks(page, &LANGUAGES) {
        let first = starts.partition_point(|&start| start < block.start);
        let inside = first..starts.partition_point(|&start| start <= block.end);
        if inside.is_empty() && block.is_in(&LANGUAGES) {
            found.push(Found { language: "uml", name: block.heading, start: block.start, end: block.end });
        }
        for diagram in &mut found[inside] {
            diagram.name = diagram.name.or(block.heading);
            diagram.end = diagram.end.min(block.end);
        }
    }
    if found.is_empty() {
        found.push(Found { language: "uml", name: None, start: 0, end: page.len() });
    }
    found.sort_by_key(|diagram| diagram.start);
    found
}

/// The diagrams between `@start…` and `@end…`.
fn marked(page: &str) -> Vec<Found<'_>> {
    let mut found: Vec<Found> = Vec::new();
    for (at, line) in lines(page) {
        let opening = opening(line);
        if let Some(last) = found.last_mut().filter(|_| opening.is_some() || line.trim_start().starts_with("@end")) {
            last.end = last.end.min(at);
        }
        if let Some((language, name)) = opening {
            let name = Some(name).filter(|name| (1..=LONGEST_NAME).contains(&name.len()));
            found.push(Found { language, name, start: at + line.len(), end: page.len() });
        }
    }
    found
}

/// The language and the name in `@startuml name` or `@startuml(id=name)`.
fn opening(line: &str) -> Option<(&str, &str)> {
    let rest = line.trim().strip_prefix("@start")?;
    let (language, name) = rest.split_at(rest.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(rest.len()));
    let name = name.strip_prefix("(id=").map_or(name, |id| id.trim_end_matches(')'));
    (!language.is_empty()).then(|| (language, name.trim().trim_matches('"')))
}
