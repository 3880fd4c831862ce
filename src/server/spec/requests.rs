//! The shape of a JSON request, from the tables of fields and options that its reader works by.

use serde_json::{Map, Value, json};

use crate::api::Cost;
use crate::import::json::fields::{
    DOMAIN_FIELDS, EDGE_FIELDS, GRAPH_FIELDS, KnownField, NODE_FIELDS, PATH_FIELDS, SAVED_FIELDS, Shape,
};
use crate::operation::Operation;
use crate::options;

/// How a file is given where only text can stand.
pub(super) const AS_TEXT: &str = " Give the file's text, or any file as a `data:` URL in base64.";

pub(super) fn named(schema: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{schema}")})
}

pub(super) fn list_of(items: Value) -> Value {
    json!({"type": "array", "items": items})
}

fn described(mut schema: Value, about: &str) -> Value {
    schema["description"] = about.into();
    schema
}

fn or_null(mut schema: Value) -> Value {
    if schema["type"].is_string() {
        schema["type"] = json!([schema["type"], "null"]);
        return schema;
    }
    let choice = if schema["anyOf"].is_array() { "anyOf" } else { "oneOf" };
    let forms = schema[choice].as_array().cloned().unwrap_or_else(|| vec![schema.clone()]);
    json!({choice: Value::from_iter(forms.into_iter().chain([json!({"type": "null"})]))})
}

/// The schema of an option's value in a body.
pub(super) fn value(value: &options::Value) -> Value {
    match value {
        options::Value::OneOf(choices) => named(choices.type_name),
        options::Value::Parts => json!({"type": "array", "items": named("Part"), "maxItems": 100}),
        options::Value::Names => json!({"oneOf": [list_of(named("Id")), named("Id")]}),
        options::Value::Text | options::Value::Files => json!({"type": "string"}),
        options::Value::Whole(range) => {
            json!({"type": "integer", "format": "int64", "maximum": range.end(), "minimum": range.start()})
        }
        options::Value::Cost(most) => json!({"type": "number", "format": "double", "maximum": most, "minimum": 0}),
        options::Value::Inputs => named("Inputs"),
        options::Value::Switch => json!({"type": "boolean"}),
        options::Value::Paths => json!({"anyOf": [list_of(named("PathSpec")), named("SavedAnswer"), named("Answer")]}),
    }
}

/// The schemas of a request and its parts, by name.
pub(super) fn schemas() -> Map<String, Value> {
    let (text, integer) = (json!({"type": "string"}), json!({"type": "integer"}));
    let texts = json!({"type": "object", "additionalProperties": text});
    let mut graph = object(GRAPH_FIELDS, &["edges"]);
    graph["additionalProperties"] = false.into();
    let pair = json!({"type": "array", "items": named("Id"), "maxItems": 2, "minItems": 2});
    let mut domain = object(DOMAIN_FIELDS, &[]);
    domain["additionalProperties"] = false.into();
    let any_domain = or_null(json!({"oneOf": [named("DomainObject"), text, list_of(named("InputValue"))]}));
    let inputs =
        json!({"oneOf": [{"type": "object", "additionalProperties": any_domain}, text, list_of(text.clone())]});
    let schemas = [
        ("Inputs", inputs, "Inputs by name, or as text such as `amount=0..5000,tier=gold|basic,vip`."),
        ("DomainObject", domain, "An input's range or its values. With neither, the guards decide its type."),
        ("Request", request(), "A graph, a criterion and options. Every POST route takes it."),
        ("SavedLabels", json!({"type": "object", "properties": {"nodes": texts, "edges": texts}}), "Labels by id."),
        ("Graph", graph, "A directed multigraph. Parallel edges are different steps, and self loops count."),
        ("Id", json!({"oneOf": [text, integer]}), "The id of a node or an edge. An integer is read as its digits."),
        ("Names", value(&options::Value::Names), "Several names, or one."),
        ("GraphNode", json!({"oneOf": [text, integer, named("NodeObject")]}), "A node: its id, or an object."),
        ("NodeObject", object(NODE_FIELDS, &["id"]), "A state, a screen or a basic block. Other fields get a warning."),
        ("GraphEdge", json!({"oneOf": [named("EdgeObject"), named("EdgePair")]}), "An edge: an object, or a pair."),
        ("EdgePair", pair, "The node that an edge leaves, and the node that it enters."),
        ("EdgeObject", object(EDGE_FIELDS, &[]), "A step. It needs both its ends. Other fields get a warning."),
        (
            "PathSpec",
            object(PATH_FIELDS, &[]),
            "A path by its edges, its nodes or both, such as any path of an answer. A test may have `events` instead.",
        ),
        ("SavedAnswer", object(SAVED_FIELDS, &["tests"]), "The parts of a saved answer of `/solve` that are read."),
    ];
    schemas.into_iter().map(|(name, schema, about)| (name.to_owned(), described(schema, about))).collect()
}

/// A field that is not `required` may be null.
fn object(fields: &[KnownField], required: &[&str]) -> Value {
    let mut object = json!({"type": "object"});
    if !required.is_empty() {
        object["required"] = required.into();
    }
    for &(name, shape, about) in fields {
        let schema = match shape {
            Shape::Text => value(&options::Value::Text),
            Shape::Switch => value(&options::Value::Switch),
            Shape::Cost => value(&options::Value::Cost(Cost::MOST)),
            Shape::Number => json!({"type": "number", "format": "double"}),
            Shape::Id => named("Id"),
            Shape::Named(schema) => named(schema),
            Shape::ListOf(schema) => list_of(named(schema)),
            Shape::Any => json!({}),
        };
        let stays = required.contains(&name) || matches!(shape, Shape::Id | Shape::Any);
        object["properties"][name] = described(if stays { schema } else { or_null(schema) }, about);
    }
    object
}

fn request() -> Value {
    let mut fields = json!({"graph": named("Graph")});
    for option in options::descriptions().filter(|option| option.is_in_body) {
        let more = if matches!(option.value, options::Value::Files) { AS_TEXT } else { "" };
        fields[option.name] = described(or_null(value(&option.value)), &(option.about + more));
    }
    for name in ["found_inputs", "uncoverable", "warnings"] {
        fields[name] = json!({"description": "Passed over, so that the answer of `/graph` is a request."});
    }
    json!({"type": "object", "required": ["graph"], "properties": fields, "additionalProperties": false})
}

/// The schema of a form: the model's files, and the saved answers, logs and results that this operation takes.
pub(super) fn form(operation: Operation) -> Value {
    let file = json!({"type": "string", "format": "binary"});
    let mut fields = json!({"files": described(list_of(file.clone()), "One or more files that make a model.")});
    for option in options::descriptions().filter(|option| {
        matches!(option.value, options::Value::Paths | options::Value::Files) && operation.uses(option.topic)
    }) {
        fields[option.name] = described(file.clone(), &option.about);
    }
    json!({"type": "object", "required": ["files"], "properties": fields})
}
