//! The `graph` object, with its nodes and edges.

use super::document::{Document, Json};
use super::fields::{EDGE_FIELDS, GRAPH_FIELDS, NODE_FIELDS, Seen, Strays, unknown_in_graph};
use crate::api::{Cost, Details, Edge, Model, Node, Pseudo};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::words::counted;

/// The most tags, variables or events in one list.
const MOST_NAMES: usize = 100_000;

const A_GRAPH: &str = r#"a graph such as {"edges": [["a", "b"]]}"#;
const A_NODE: &str = r#"a node: an id, or an object such as {"id": "a", "label": "Login page"}"#;
const AN_EDGE: &str = r#"an edge as ["a", "b"] or {"from": "a", "to": "b"}"#;

pub(super) fn read<'a>(
    json: &mut Document<'a>,
    graph: Json<'a>,
    limits: &Limits,
    strays: &mut Strays,
) -> Result<Model> {
    let (mut model, mut edges) = (Model::default(), None);
    let mut seen = Seen::of(GRAPH_FIELDS);
    json.fields(graph, A_GRAPH, |json, name, value| {
        if !seen.note(json, name)? {
            return Err(json.here(unknown_in_graph(name)));
        }
        match name {
            "edges" => edges = Some(json.list(value, "edge", limits.max_edges, |json, item| edge(json, item, strays))?),
            _ if value.is_null() => {}
            "nodes" => {
                model.nodes = json.list(value, "node", limits.max_nodes, |json, item| node(json, item, strays))?
            }
            "sources" => model.sources = json.list(value, "node id", limits.max_nodes, |json, id| json.id(id))?,
            "sinks" => model.sinks = json.list(value, "node id", limits.max_nodes, |json, id| json.id(id))?,
            "end_anywhere" => model.end_anywhere = json.boolean(value)?,
            "inputs" => model.inputs = super::inputs::read(json, value)?,
            "events" => model.events = names(json, value)?,
            "reduced" => model.reduced = json.boolean(value)?,
            "concurrent" => model.concurrent = json.boolean(value)?,
            "name" => model.name = text(json, value)?,
            "graphwalker" => model.graphwalker = as_written(json, value)?,
            "drawing" => model.drawing = as_written(json, value)?,
            _ => model.init = text(json, value)?,
        }
        Ok(())
    })?;
    model.edges = edges.ok_or_else(|| missing(json, "graph", "edges", A_GRAPH))?;
    Ok(model)
}

/// A field that only `/graph` writes.
fn as_written<T: serde::de::DeserializeOwned>(json: &Document<'_>, value: Json<'_>) -> Result<T> {
    let broken = |error| Error::invalid(format!("This is not as `/graph` wrote it: {error}. Leave it out."));
    serde_json::from_str(value.raw()).map_err(|error| json.here(broken(error)))
}

fn node<'a>(json: &mut Document<'a>, item: Json<'a>, strays: &mut Strays) -> Result<Node> {
    if !item.is_object() && !item.is_list() {
        return json.id(item).map(Node::new);
    }
    let (mut node, mut id) = (Node::default(), None);
    let mut seen = Seen::of(NODE_FIELDS);
    json.fields(item, A_NODE, |json, name, value| {
        let is_known = seen.note(json, name)?;
        match name {
            "id" => id = Some(json.id(value)?),
            "label" => node.label = text(json, value)?,
            "action" => node.action = text(json, value)?,
            _ if is_known => detail(json, name, value, &mut node.details, strays),
            _ => strays.note(json, name, NODE_FIELDS, None),
        }
        Ok(())
    })?;
    node.id = id.ok_or_else(|| missing(json, "node", "id", A_NODE))?;
    Ok(node)
}

fn edge<'a>(json: &mut Document<'a>, item: Json<'a>, strays: &mut Strays) -> Result<Edge> {
    if item.is_list() {
        return pair(json, item);
    }
    let (mut edge, mut from, mut to) = (Edge::default(), None, None);
    let mut seen = Seen::of(EDGE_FIELDS);
    json.fields(item, AN_EDGE, |json, name, value| {
        let is_known = seen.note(json, name)?;
        match name {
            "from" | "source" => set_end(json, &mut from, value, "`from` and `source`")?,
            "to" | "target" => set_end(json, &mut to, value, "`to` and `target`")?,
            "id" | "cost" if value.is_null() => {}
            "id" => edge.id = Some(json.id(value)?),
            "cost" => edge.cost = Some(json.cost(value, Cost::MOST)?),
            "label" => edge.label = text(json, value)?,
            "guard" => edge.guard = text(json, value)?,
            "action" => edge.action = text(json, value)?,
            _ if is_known => detail(json, name, value, &mut edge.details, strays),
            _ => strays.note(json, name, EDGE_FIELDS, None),
        }
        Ok(())
    })?;
    edge.from = from.ok_or_else(|| missing(json, "edge", "from", AN_EDGE))?;
    edge.to = to.ok_or_else(|| missing(json, "edge", "to", AN_EDGE))?;
    Ok(edge)
}

/// Other tools keep their own data under such names as `priority`, so a value that does not fit is only warned of.
fn detail<'a>(json: &mut Document<'a>, name: &str, value: Json<'a>, details: &mut Details, strays: &mut Strays) {
    if let Err(error) = json.attempt(|json| read_detail(json, name, value, details)) {
        strays.note(json, name, &[], Some(error));
    }
}

fn read_detail<'a>(json: &mut Document<'a>, name: &str, value: Json<'a>, details: &mut Details) -> Result<()> {
    match name {
        _ if value.is_null() => {}
        "expect" => details.expect = text(json, value)?,
        "shown_as" => details.shown_as = Some(json.id(value)?),
        "actor" => details.actor = text(json, value)?,
        "awaits" => details.awaits = text(json, value)?,
        "during" => details.during = text(json, value)?,
        "drawn_condition" => details.drawn_condition = text(json, value)?,
        "effects" => details.effects = names(json, value)?,
        "accepts" => details.accepts = names(json, value)?,
        "tags" => details.tags = names(json, value)?,
        "fires" => details.fires = names(json, value)?,
        "defs" => details.defs = names(json, value)?,
        "uses" => details.uses = names(json, value)?,
        "asks" => details.asks = names(json, value)?,
        "refused" => details.refused = json.boolean(value)?,
        "priority" => details.priority = Some(json.whole(value, 1..=Details::HIGHEST_PRIORITY)?),
        _ => details.pseudo = Some(super::choice::<Pseudo>(json, value)?),
    }
    Ok(())
}

/// A list of names, or one name alone.
pub(super) fn names<'a>(json: &mut Document<'a>, value: Json<'a>) -> Result<Vec<String>> {
    if value.is_list() {
        json.list(value, "name", MOST_NAMES, |json, name| json.id(name))
    } else {
        Ok(vec![json.id(value)?])
    }
}

fn pair<'a>(json: &mut Document<'a>, item: Json<'a>) -> Result<Edge> {
    let Some([from, to]) = json.two(item)? else {
        return Err(json.here(Error::invalid(format!(
            "This list has {}, and an edge has two ends. Write {AN_EDGE}; only the object takes a label or a cost.",
            counted(json.count(item)? as u64, "item"),
        ))));
    };
    Ok(Edge::new(json.at_item(0, |json| json.id(from))?, json.at_item(1, |json| json.id(to))?))
}

fn set_end<'a>(json: &Document<'a>, end: &mut Option<String>, value: Json<'a>, names: &str) -> Result<()> {
    match end.replace(json.id(value)?) {
        None => Ok(()),
        Some(_) => {
            Err(json.here(Error::invalid(format!("{names} name the same end of an edge. Keep one of the two."))))
        }
    }
}

fn text<'a>(json: &Document<'a>, value: Json<'a>) -> Result<Option<String>> {
    if value.is_null() { Ok(None) } else { Ok(Some(json.text(value)?.into_owned())) }
}

fn missing(json: &Document<'_>, object: &str, field: &str, shape: &str) -> Error {
    json.here(Error::invalid(format!("This {object} has no `{field}`. Write {shape}.")))
}
