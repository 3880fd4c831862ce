//! BPMN 2.0. This reads each process of the XML into a diagram, and [`net`] flattens that.

mod code;
mod document;
mod events;
mod lanes;
mod messages;
mod process;
mod scene;
mod variables;

use std::collections::HashMap;

use super::builder::{ModelBuilder, Note};
use super::engine::{Distinct, Ids};
use super::net;
use super::unsupported::unsupported;
use crate::api::WarningCode;
use crate::error::{Error, ErrorCode, Result};
use crate::words::quoted;
use document::{Document, Pool, Process};
use messages::Messages;

const LEFT_OUT: Note = Note {
    code: WarningCode::IgnoredDiagram,
    message: "A process that cannot be run was left out, and the others are covered: {}",
};

/// The most processes in one suite, and the most of them that may be left out. Each may take as long as the limits allow.
const MOST_PROCESSES: usize = 100;
const MOST_LEFT_OUT: usize = 5;

/// A process, with the pool that shows it.
#[derive(Clone, Copy)]
struct Shown<'a> {
    process: &'a Process,
    pool: Option<&'a Pool>,
}

impl<'a> Shown<'a> {
    fn title(self) -> Option<&'a str> {
        self.pool.and_then(|pool| pool.name.as_deref()).or(self.process.name.as_deref())
    }

    /// All that it may be picked by. The first is the one that the drawing shows.
    fn names(self) -> impl Iterator<Item = &'a str> {
        let ids = [self.process.id.as_deref(), self.pool.and_then(|pool| pool.id.as_deref())];
        [self.title(), self.process.name.as_deref()].into_iter().chain(ids).flatten()
    }
}

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let document = document::parse(builder)?;
    let pools: HashMap<_, _> =
        document.pools.iter().rev().filter_map(|pool| Some((pool.process.as_ref()?, pool))).collect();
    let pool_of = |process: &Process| pools.get(process.id.as_ref()?).copied();
    let all: Vec<Shown> = document.processes.iter().map(|process| Shown { process, pool: pool_of(process) }).collect();
    let messages = Messages::new(&document, all.iter().map(|shown| shown.title()));
    let chosen = choose(all, &document, builder)?;
    if let [only] = chosen[..] {
        builder.model.name = only.title().map(str::to_owned);
        net::flatten(&process::diagram(only.process, &document, &messages, builder)?, builder)?;
    } else {
        read_all(&chosen, &document, &messages, builder)?;
    }
    if builder.wants_scene && !document.shapes.is_empty() {
        scene::read(builder)?;
    }
    variables::settle(&Vec::from_iter(chosen.iter().flat_map(|shown| &shown.process.nodes)), builder)
}

/// Adds the graph of each process beside the others. A test is a run of one of them.
fn read_all(chosen: &[Shown], document: &Document, messages: &Messages, builder: &mut ModelBuilder) -> Result<()> {
    let (mut taken, mut titles, mut failures) = (Ids::default(), Distinct::default(), Vec::new());
    for (number, shown) in (1..).zip(chosen) {
        let title = titles.name(shown.names().next().map_or_else(|| format!("Process {number}"), net::brief));
        let written = builder.model.nodes.len();
        let outcome = process::diagram(shown.process, document, messages, builder).and_then(|diagram| {
            net::flatten_beside(&net::Diagram { pool: Some(title.clone()), ..diagram }, &mut taken, builder)
        });
        let Err(error) = outcome else { continue };
        let is_own_fault = matches!(error.code(), ErrorCode::Syntax | ErrorCode::NoSource | ErrorCode::TooLarge);
        builder.note(LEFT_OUT.at(shown.process.at), || format!("{}. {error}", quoted(&title)));
        failures
            .push(error.with_advice(&format!("This is in the process {}. Pick another with `name`.", quoted(&title))));
        if !is_own_fault || builder.model.nodes.len() > written || failures.len() > MOST_LEFT_OUT.min(chosen.len() - 1)
        {
            return failures.pop().map_or(Ok(()), Err);
        }
    }
    Ok(())
}

/// The processes to read: all, unless `name` picks one. A pool that only stands for a partner has no flow, and is none.
fn choose<'a>(mut all: Vec<Shown<'a>>, document: &Document, builder: &mut ModelBuilder) -> Result<Vec<Shown<'a>>> {
    let has_flows = all.iter().any(|shown| !shown.process.flows.is_empty());
    all.retain(|Shown { process, .. }| !process.nodes.is_empty() && (!has_flows || !process.flows.is_empty()));
    if all.is_empty() {
        let empty = || Error::invalid("The file has no process with anything in it. Draw its tasks and flows first.");
        return Err(document.other_model.map_or_else(empty, unsupported));
    }
    if builder.wanted().is_none() && all.len() <= MOST_PROCESSES {
        return Ok(all);
    }
    let name = |shown: &Shown<'a>| shown.names().find(|&name| Some(name) == builder.wanted()).or(shown.names().next());
    let found: Vec<_> = all.iter().map(|shown| (name(shown), shown.process.at)).collect();
    Ok(vec![all[builder.choose("processes", &found)?]])
}
