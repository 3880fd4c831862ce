//! Lists of paths: a suite, required paths or forbidden paths.

use std::collections::HashMap;
use std::sync::Arc;

use super::document::{Document, Json};
use super::fields::{PATH_FIELDS, Seen, Shape, Strays};
use crate::api::{PathSpec, SavedLabels, Warning};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::words::grouped;

const A_PATH: &str = r#"a path as {"nodes": ["a", "b"]} or {"edges": ["0"]}"#;
/// What answers say of a path. These are passed over, so that any path of an answer can be sent back unchanged.
const ANSWER_FIELDS: &[&str] = &[
    "cost",
    "type",
    "index",
    "test",
    "existing_test",
    "reason",
    "message",
    "needs_length",
    "status",
    "tags",
    "weight",
    "touring",
    "tag",
    "transition",
    "variable",
];

const MOST_PATHS: usize = 1_000_000;
/// An id takes about 60 bytes of memory, and as little as 2 in the body.
const MOST_IDS: usize = 8_000_000;

/// Reads a list of paths, or the `tests` of an object such as a saved answer.
pub(crate) fn read_paths(text: &str, limits: &Limits, control: &Control) -> Result<(Vec<PathSpec>, Vec<Warning>)> {
    let (mut json, root) = Document::open(text, limits, control)?;
    let mut strays = Strays::default();
    Ok((Paths::default().list_or_answer(&mut json, root, &mut strays)?, strays.into_warnings()))
}

/// Reads the paths of one document, and bounds the ids in all of them together.
#[derive(Default)]
pub(super) struct Paths {
    ids: usize,
}

impl Paths {
    /// A list of paths, or the `tests` of a saved answer, which then keep that answer's labels.
    pub(super) fn list_or_answer<'a>(
        &mut self,
        json: &mut Document<'a>,
        value: Json<'a>,
        strays: &mut Strays,
    ) -> Result<Vec<PathSpec>> {
        if !value.is_object() {
            return self.list(json, value, strays);
        }
        let (mut paths, mut labels, mut guards) = (None, None, HashMap::new());
        let mut seen = Seen::of(&[("tests", Shape::Any, ""), ("labels", Shape::Any, ""), ("guards", Shape::Any, "")]);
        json.fields(value, A_PATH, |json, name, value| {
            seen.note(json, name)?;
            match name {
                "tests" => paths = Some(self.list(json, value, strays)?),
                "labels" if value.is_object() => labels = Some(saved_labels(json, value)?),
                // In a request that is sent as the list, `guards` is a choice.
                "guards" if value.is_object() => guards = texts_by_id(json, value)?,
                _ => {}
            }
            Ok(())
        })?;
        let detail = r#"This object has no `tests`. Give a saved answer, or a list such as [{"nodes": ["a", "b"]}]."#;
        let mut paths = paths.ok_or_else(|| json.here(Error::invalid(detail)))?;
        let saved = labels.map(|[nodes, edges]| Arc::new(SavedLabels::new(nodes, edges, guards)));
        paths.iter_mut().for_each(|path| path.saved = saved.clone());
        Ok(paths)
    }

    fn list<'a>(&mut self, json: &mut Document<'a>, list: Json<'a>, strays: &mut Strays) -> Result<Vec<PathSpec>> {
        json.list(list, "path", MOST_PATHS, |json, item| self.path(json, item, strays))
    }

    fn path<'a>(&mut self, json: &mut Document<'a>, item: Json<'a>, strays: &mut Strays) -> Result<PathSpec> {
        let (mut nodes, mut edges, mut key) = (None, None, None);
        let mut seen = Seen::of(PATH_FIELDS);
        json.fields(item, A_PATH, |json, name, value| {
            seen.note(json, name)?;
            match name {
                "nodes" | "edges" if value.is_null() => {}
                "nodes" => nodes = Some(self.ids(json, value)?),
                "edges" => edges = Some(self.ids(json, value)?),
                // Another tool may keep a key of its own here, which is then an unknown field.
                "key" if let Some(Ok(own)) = json.text(value).ok().map(|text| text.parse()) => key = Some(own),
                _ if ANSWER_FIELDS.contains(&name) => {}
                _ => strays.note(json, name, &PATH_FIELDS[..2], None),
            }
            Ok(())
        })?;
        if nodes.is_none() && edges.is_none() {
            return Err(
                json.here(Error::invalid(format!("This path has neither `nodes` nor `edges`. Write {A_PATH}.")))
            );
        }
        Ok(PathSpec { nodes: nodes.unwrap_or_default(), edges: edges.unwrap_or_default(), key, saved: None })
    }

    fn ids<'a>(&mut self, json: &mut Document<'a>, list: Json<'a>) -> Result<Vec<String>> {
        if list.is_list() {
            self.ids += json.count(list)?;
        }
        if self.ids > MOST_IDS {
            return Err(json.here(Error::too_large(format!(
                "The paths up to here hold {} ids, and the limit is {}. Give each path by its `edges` alone, or send \
                 fewer paths.",
                grouped(self.ids as u64),
                grouped(MOST_IDS as u64),
            ))));
        }
        let mut ids = json.list(list, "id", usize::MAX, |json, id| json.id(id))?;
        ids.shrink_to_fit();
        Ok(ids)
    }
}

/// The labels of the nodes, and those of the edges.
fn saved_labels<'a>(json: &mut Document<'a>, labels: Json<'a>) -> Result<[HashMap<String, String>; 2]> {
    let mut found = [HashMap::new(), HashMap::new()];
    json.fields(labels, "the labels of an answer", |json, name, value| {
        if let Some(at) = ["nodes", "edges"].iter().position(|&known| known == name) {
            found[at] = texts_by_id(json, value)?;
        }
        Ok(())
    })?;
    Ok(found)
}

fn texts_by_id<'a>(json: &mut Document<'a>, object: Json<'a>) -> Result<HashMap<String, String>> {
    let mut texts = HashMap::new();
    json.fields(object, "an object of texts by id", |json, id, text| {
        texts.insert(id.to_owned(), json.text(text)?.into_owned());
        if texts.len() > MOST_PATHS {
            let detail = format!("There are over {} labels. Send the tests alone.", grouped(MOST_PATHS as u64));
            return Err(json.here(Error::too_large(detail)));
        }
        Ok(())
    })?;
    Ok(texts)
}
