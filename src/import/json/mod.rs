//! Our own JSON: a request, a bare graph, or a list of paths.

mod document;
pub(crate) mod fields;
mod graph;
mod inputs;
mod paths;
mod scan;
mod syntax;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use self::fields::{GRAPH_FIELDS, REQUEST_FIELDS, Seen, Strays, has};
use self::paths::Paths;
use crate::api::options::Field;
use crate::api::{Include, Inputs, Part, REQUEST_OPTIONS, Request};
use crate::choice::Choice;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::limits::Limits;

pub(super) use self::document::{Document, Json};
pub(crate) use self::paths::read_paths;

const A_REQUEST: &str = r#"a request such as {"graph": {"edges": [["a", "b"]]}}"#;

/// Reads a request, or a bare graph as a request with every option at its default.
pub(crate) fn read(text: &str, limits: &Limits, control: &Control) -> Result<Request> {
    let (mut document, root) = Document::open(text, limits, control)?;
    let (mut has_graph, mut has_graph_field) = (false, false);
    document.fields(root, A_REQUEST, |_, name, _| {
        has_graph |= name == "graph";
        has_graph_field |= has(GRAPH_FIELDS, name) && !has(&REQUEST_FIELDS, name);
        Ok(())
    })?;

    let mut strays = Strays::default();
    let mut request = if has_graph_field && !has_graph {
        graph::read(&mut document, root, limits, &mut strays)?.into()
    } else {
        read_request(&mut document, root, limits, &mut strays)?
    };
    request.graph.warnings = strays.into_warnings();
    Ok(request)
}

/// Reads inputs that an option gives as a JSON object.
pub(crate) fn read_inputs(text: &str) -> Result<Inputs> {
    let control = Control::new();
    let (mut json, root) = Document::open(text, &Limits::default(), &control)?;
    inputs::read(&mut json, root)
}

/// The text of a file of paths, in whatever encoding a shell saved it.
pub(crate) fn text_of(file: &[u8]) -> Result<String> {
    Ok(super::decode::decode(file)?.0.into_owned())
}

fn read_request<'a>(json: &mut Document<'a>, root: Json<'a>, limits: &Limits, strays: &mut Strays) -> Result<Request> {
    let (mut request, mut graph) = (Request::default(), None);
    let mut seen = Seen::of(&REQUEST_FIELDS);
    let mut paths = Paths::default();
    json.fields(root, A_REQUEST, |json, name, value| {
        if !seen.note(json, name)? {
            return Err(json.here(fields::unknown_in_request(name)));
        }
        if name == "graph" {
            graph = Some(graph::read(json, value, limits, strays)?);
        }
        // The others are the rest of the answer of `/graph`, so that it can come back as a request.
        let Some(option) = REQUEST_OPTIONS.iter().find(|option| option.name == name && !value.is_null()) else {
            return Ok(());
        };
        request.names_criterion |= name == "criterion";
        match &option.field {
            Field::OneOf(field) => {
                let field = field(&mut request);
                field.set(&choice_name(json, value, field.choices().names)?, true).map_err(|error| json.here(error))?;
            }
            Field::Parts(field) => {
                *field(&mut request) =
                    Include::of(&json.list(value, "part", 100, |json, part| choice::<Part>(json, part))?)
            }
            Field::Names(field) | Field::Nodes(field) => *field(&mut request) = graph::names(json, value)?,
            Field::Text(field) => *field(&mut request) = Some(json.text(value)?.into_owned()),
            Field::Whole(range, field) => *field(&mut request) = Some(json.whole(value, range.clone())?),
            Field::Cost(most, field) => *field(&mut request) = Some(json.cost(value, *most)?),
            Field::Inputs(field) => *field(&mut request) = inputs::read(json, value)?,
            Field::Switch(field) => *field(&mut request) = json.boolean(value)?,
            Field::Files(field) => field(&mut request).set(vec![json.text(value)?.as_bytes().into()]),
            Field::Paths(field) => field(&mut request).set(paths.list_or_answer(json, value, strays)?),
        }
        Ok(())
    })?;
    let missing = || Error::invalid(format!("The field `graph` is missing. Send {A_REQUEST}.")).at("/graph");
    let plain = Request::from(graph.ok_or_else(missing)?);
    Ok(Request {
        graph: plain.graph,
        criterion: if request.names_criterion { request.criterion } else { plain.criterion },
        ..request
    })
}

fn choice<'a, T: Choice>(json: &Document<'a>, value: Json<'a>) -> Result<T> {
    T::named(&choice_name(json, value, T::names())?).map_err(|error| json.here(error))
}

fn choice_name<'a>(json: &Document<'a>, value: Json<'a>, names: Vec<&str>) -> Result<Cow<'a, str>> {
    if !value.is_text() {
        return Err(json.mismatch(value, &format!("one of these in double quotes: {}", names.join(", "))));
    }
    json.text(value)
}
