//! Lists of paths: a suite, required paths or forbidden paths.

use std::sync::Arc;

use super::document::{Document, Json};
use super::fields::{PATH_FIELDS, SAVED_FIELDS, Seen, Strays};
use crate::api::{PathSpec, SavedLabels, Texts, Warning};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::limits::Limits;
use crate::words::grouped;

const A_PATH: &str = r#"a path as {"nodes": ["a", "b"]} or {"edges": ["0"]}, or a test as {"events": ["pay"]}"#;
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
    "weight",
    "touring",
    "tag",
    "transition",
    "variable",
    "boundary",
];

const MOST_PATHS: usize = 1_000_000;
/// An id takes about 60 bytes of memory, and as little as 2 in the body.
const MOST_IDS: usize = 8_000_000;
/// The fewest bytes that an answer spends on a test and on an id. A text that is long enough may pass those limits in
/// proportion, so that no saved answer is refused but for its size.
const BYTES_PER_PATH: usize = 48;
const BYTES_PER_ID: usize = 4;

fn most_ids(json: &Document) -> usize {
    MOST_IDS.max(json.size() / BYTES_PER_ID)
}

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
        let (mut paths, mut saved, mut has_labels) = (None, SavedLabels::default(), false);
        let mut seen = Seen::of(SAVED_FIELDS);
        json.fields(value, A_PATH, |json, name, value| {
            seen.note(json, name)?;
            match name {
                "tests" => paths = Some(self.list(json, value, strays)?),
                _ if value.is_null() => {}
                "labels" => ([saved.nodes, saved.edges], has_labels) = (saved_labels(json, value)?, true),
                // In a request that is sent as the list, `guards` is a choice.
                "guards" if !value.is_text() => saved.guards = texts_by_id(json, value)?,
                "expect" => saved.expect = Some(texts_by_id(json, value)?),
                "details" => saved.details = Some(texts_by_id(json, value)?),
                "criterion" => saved.criterion = json.text(value).ok().and_then(|name| name.parse().ok()),
                // Answers have had it since they record expected results and tags, which they leave out if there are none.
                "headline" => _ = saved.expect.get_or_insert_default(),
                _ => {}
            }
            Ok(())
        })?;
        let detail = r#"This object has no `tests`. Give a saved answer, or a list such as [{"nodes": ["a", "b"]}]."#;
        let mut paths = paths.ok_or_else(|| json.here(Error::invalid(detail)))?;
        if saved.details.is_some() {
            saved.expect.get_or_insert_default();
        }
        let saved = Arc::new(saved.with_repeats_noted());
        for path in paths.iter_mut().filter(|_| has_labels) {
            path.tags = path.tags.take().or(saved.expect.is_some().then(Vec::new));
            path.saved = Some(saved.clone());
        }
        Ok(paths)
    }

    fn list<'a>(&mut self, json: &mut Document<'a>, list: Json<'a>, strays: &mut Strays) -> Result<Vec<PathSpec>> {
        let most = MOST_PATHS.max(json.size() / BYTES_PER_PATH);
        json.list(list, "path", most, |json, item| self.path(json, item, strays))
    }

    fn path<'a>(&mut self, json: &mut Document<'a>, item: Json<'a>, strays: &mut Strays) -> Result<PathSpec> {
        let (mut nodes, mut edges, mut events, mut key, mut tags) = (None, None, None, None, None);
        let (mut data, mut seen) = (Vec::new(), Seen::of(PATH_FIELDS));
        json.fields(item, A_PATH, |json, name, value| {
            seen.note(json, name)?;
            match name {
                "nodes" | "edges" | "events" | "data" if value.is_null() => {}
                "nodes" => nodes = Some(self.ids(json, value)?),
                "edges" => edges = Some(self.ids(json, value)?),
                "events" => {
                    let mut names = Vec::new();
                    events = Some(json.attempt(|json| self.ids(json, value).map(|read| names = read)).map(|()| names));
                }
                // Another tool may keep a key of its own here, which is then an unknown field.
                "key" if let Some(Ok(own)) = json.text(value).ok().map(|text| text.parse()) => key = Some(own),
                "tags" => _ = json.attempt(|json| self.ids(json, value).map(|names| tags = Some(names))),
                "data" => {
                    // A value takes the memory of two ids.
                    let room = most_ids(json).saturating_sub(self.ids) / 2;
                    match json.attempt(|json| super::inputs::data(json, value, room).map(|given| data = given)) {
                        Ok(()) => self.ids += 2 * data.len(),
                        Err(error) if error.code() == ErrorCode::TooLarge => return Err(error),
                        Err(error) => strays.note(json, name, &[], Some(error)),
                    }
                }
                _ if ANSWER_FIELDS.contains(&name) => {}
                _ => strays.note(json, name, &PATH_FIELDS[..3], None),
            }
            Ok(())
        })?;
        if nodes.is_none() && edges.is_none() && events.is_none() {
            return Err(json.here(Error::invalid(format!(
                "This path has neither `nodes`, `edges` nor `events`. Write {A_PATH}."
            ))));
        }
        // Beside a path's steps, `events` may be another tool's field.
        if events.take_if(|_| nodes.is_some() || edges.is_some()).is_some() {
            strays.note(json, "events", &[], Some(Error::invalid("The path's `nodes` or `edges` were read instead.")));
        }
        tags.iter_mut().for_each(|tags| tags.sort_unstable());
        // Without a key, they may be another tool's.
        let tags = tags.filter(|_| key.is_some());
        Ok(PathSpec {
            events: events.transpose()?.unwrap_or_default(),
            nodes: nodes.unwrap_or_default(),
            edges: edges.unwrap_or_default(),
            key,
            data,
            tags,
            ..PathSpec::default()
        })
    }

    fn ids<'a>(&mut self, json: &mut Document<'a>, list: Json<'a>) -> Result<Vec<String>> {
        if list.is_list() {
            self.ids += json.count(list)?;
        }
        if self.ids > most_ids(json) {
            return Err(json.here(Error::too_large(format!(
                "The paths up to here hold {} ids, and the limit is {}. Give each path by its `edges` alone, or send \
                 fewer paths.",
                grouped(self.ids as u64),
                grouped(most_ids(json) as u64),
            ))));
        }
        let mut ids = json.list(list, "id", usize::MAX, |json, id| json.id(id))?;
        ids.shrink_to_fit();
        Ok(ids)
    }
}

/// The labels of the nodes, and those of the edges.
fn saved_labels<'a>(json: &mut Document<'a>, labels: Json<'a>) -> Result<[Texts; 2]> {
    let mut found = [Texts::new(), Texts::new()];
    json.fields(labels, "the labels of an answer", |json, name, value| {
        if let Some(at) = ["nodes", "edges"].iter().position(|&known| known == name) {
            found[at] = texts_by_id(json, value)?;
        }
        Ok(())
    })?;
    Ok(found)
}

fn texts_by_id<'a>(json: &mut Document<'a>, object: Json<'a>) -> Result<Texts> {
    let mut texts = Texts::new();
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
