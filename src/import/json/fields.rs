//! The fields that each object may have, and what is said of repeated and unknown ones.

use std::sync::LazyLock;

use super::document::Document;
use crate::api::options::REQUEST_OPTIONS;
use crate::api::{Warning, WarningCode};
use crate::error::{Error, Result};
use crate::words::{counted, nearest, quoted};

pub(crate) static REQUEST_FIELDS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let options = REQUEST_OPTIONS.iter().map(|option| option.name);
    ["graph"].into_iter().chain(options).chain(["uncoverable", "warnings"]).collect()
});
pub(crate) const GRAPH_FIELDS: &[&str] =
    &["edges", "nodes", "sources", "sinks", "end_anywhere", "name", "init", "events", "concurrent", "graphwalker"];
pub(crate) const NODE_FIELDS: &[&str] = &["id", "label", "action", "tags", "priority", "defs", "uses", "pseudo"];
pub(crate) const EDGE_FIELDS: &[&str] = &[
    "from", "to", "id", "label", "cost", "guard", "action", "source", "target", "expect", "tags", "priority", "fires",
    "defs", "uses", "actor", "refused",
];

/// Which of an object's known fields have been read.
pub(super) struct Seen {
    known: &'static [&'static str],
    bits: u64,
}

impl Seen {
    pub(super) fn of(known: &'static [&'static str]) -> Self {
        Self { known, bits: 0 }
    }

    /// Whether `name` is known. Fails if it was read before, since one of its two values would be lost.
    pub(super) fn note(&mut self, json: &Document<'_>, name: &str) -> Result<bool> {
        let Some(position) = self.known.iter().position(|known| *known == name) else { return Ok(false) };
        if self.bits & (1 << position) != 0 {
            return Err(json.here(Error::invalid(format!("The field `{name}` is given twice. Keep one of the two."))));
        }
        self.bits |= 1 << position;
        Ok(true)
    }
}

pub(super) fn unknown_in_request(name: &str) -> Error {
    if GRAPH_FIELDS.contains(&name) {
        return Error::invalid(format!("The field `{name}` belongs to the graph. Move it inside `graph`."));
    }
    // A body whose only field is a misspelt `edges` is meant as a bare graph.
    unknown("request", name, &[&REQUEST_FIELDS[..], &["edges"]].concat(), &REQUEST_FIELDS)
}

pub(super) fn unknown_in_graph(name: &str) -> Error {
    if name != "graph" && REQUEST_FIELDS.contains(&name) {
        return Error::invalid(format!(
            r#"The field `{name}` belongs to the request, not the graph. Write {{"graph": {{…}}, "{name}": …}}."#
        ));
    }
    unknown("graph", name, GRAPH_FIELDS, GRAPH_FIELDS)
}

fn unknown(object: &str, name: &str, candidates: &[&str], known: &[&str]) -> Error {
    Error::invalid(format!(
        "A {object} has no field {}. The nearest known one is `{}`. Correct or remove it; the fields are {}.",
        quoted(name),
        nearest(name, candidates.iter().copied()).unwrap_or_default(),
        known.join(", "),
    ))
}

/// Unknown fields of nodes, edges and paths. Other tools keep their own data there, so these are only warned of.
#[derive(Default)]
pub(super) struct Strays {
    named: Vec<Stray>,
    unnamed: u64,
    /// Known fields whose value did not fit: the name, the first fault, and how often.
    misfits: Vec<(String, String, u64)>,
}

struct Stray {
    name: String,
    count: u64,
    first: String,
    nearest: &'static str,
}

impl Strays {
    /// Keeps the warnings short whatever the body holds.
    const MOST_NAMED: usize = 100;

    pub(super) fn note(&mut self, json: &Document<'_>, name: &str, known: &[&'static str]) {
        if let Some(stray) = self.named.iter_mut().find(|stray| stray.name == name) {
            stray.count += 1;
        } else if self.named.len() < Self::MOST_NAMED {
            let nearest = nearest(name, known.iter().copied()).unwrap_or_default();
            self.named.push(Stray { name: name.to_owned(), count: 1, first: json.pointer(), nearest });
        } else {
            self.unnamed += 1;
        }
    }

    pub(super) fn note_misfit(&mut self, name: &str, error: &Error) {
        match self.misfits.iter_mut().find(|(known, ..)| known == name) {
            Some((.., count)) => *count += 1,
            None => self.misfits.push((name.to_owned(), error.to_string(), 1)),
        }
    }

    pub(super) fn into_warnings(self) -> Vec<Warning> {
        let warning = |count, message: String| Warning::new(WarningCode::UnknownField, message).with_count(count);
        let named = self.named.into_iter().map(|Stray { name, count, first, nearest }| {
            let message = format!(
                "The unknown field {} was ignored in {}, first at {first}. The nearest known one is `{nearest}`.",
                quoted(&name),
                counted(count, "place"),
            );
            warning(count, message).at(first)
        });
        let rest = (self.unnamed > 0).then(|| {
            let places = counted(self.unnamed, "place");
            warning(self.unnamed, format!("Unknown fields of other names were ignored in {places}."))
        });
        let misfits = self.misfits.into_iter().map(|(name, fault, count)| {
            warning(count, format!("The field `{name}` was ignored in {}. {fault}", counted(count, "place")))
        });
        named.chain(rest).chain(misfits).collect()
    }
}
