//! The OpenAPI specification. Each handler gives its own description and answer; this adds what the POST routes
//! share, from the same tables that the server works by.

pub(super) mod answers;
mod examples;
mod requests;

use serde_json::{Value, json};
use utoipa::openapi::OpenApi;

use self::requests::{list_of, named};
use super::problem::{PROBLEM_JSON, Problem};
use crate::api::{Criterion, DateOrder, Guards, InvalidEvents, Objective, Part, Touring};
use crate::choice::Choice;
use crate::export::{NDJSON, Output};
use crate::import::Format;
use crate::operation::Operation;
use crate::options::{self, Description, Topic};

/// The specification before any route is added.
#[derive(utoipa::OpenApi)]
#[openapi(
    info(title = "testpaths"),
    tags(
        (name = "tests", description = "Work on a model."),
        (name = "operations", description = "Probes and metrics. These need no token."),
    ),
    components(schemas(Criterion, DateOrder, Guards, InvalidEvents, Objective, Part, Touring, answers::WalkerStep, Problem))
)]
pub(super) struct Frame;

const REFUSALS: [(&str, &str); 9] = [
    ("400", "`syntax`: the body is not well formed in its format."),
    ("401", "`unauthorized`: the server has a token, and the request does not carry it."),
    ("403", "`cross_site`: a page of a site that `--cors-origin` does not list sent the request."),
    ("408", "`timeout`: the body did not arrive in time."),
    ("413", "`body_too_large`: the body is over the limit, as it was sent or after decompression."),
    ("415", "`unsupported_format`: the body's format or content encoding is not read."),
    (
        "422",
        "`invalid_request`, `unknown_node`, `no_source`, `no_test_path`, `undirected_graph` or \
         `several_graphs`: the model or an option must be mended. `too_many_requirements`, `too_large` or `timeout`: the \
         work is over a limit.",
    ),
    ("500", "`internal`: a fault in testpaths itself."),
    ("503", "`busy`: the queue is full, or the server is shutting down. Send the request again."),
];

/// The whole specification, from one that has the routes.
pub(super) fn complete(mut routes: OpenApi) -> Value {
    routes.info.contact = None;
    routes.info.description = Some(format!(
        "Post a graph, and get the fewest test paths that meet a coverage criterion, with a proof that fewer is \
         impossible.\n\nEach POST route takes a JSON request, a bare graph, or a model file as it is. The formats are \
         {}. The format is detected, whatever the content type. Several files go in a `multipart/form-data` body. An \
         option in the query replaces the field of the same name in the body.\n\nThe same request gives the same \
         bytes. Every error is RFC 9457 `application/problem+json` with a stable `code`.",
        Format::titles(),
    ));
    let mut spec = json!(routes);
    for operation in Operation::ALL {
        describe(&mut spec["paths"][format!("/{}", operation.name())]["post"], operation);
    }
    let (derived, mut schemas) = (&spec["components"]["schemas"], requests::schemas());
    for (name, schema) in derived.as_object().into_iter().flatten() {
        schemas
            .insert(name.clone(), if schema["allOf"].is_array() { flattened(schema, derived) } else { schema.clone() });
    }
    schemas.retain(|name, _| !["Details", "ModelNotes", "SuspectFigures"].contains(&name.as_str()));
    schemas.sort_keys();
    let about = "Needed only where the server was started with `--token`.";
    let bearer = json!({"type": "http", "scheme": "bearer", "description": about});
    spec["components"] = json!({"schemas": schemas, "securitySchemes": {"bearer": bearer}});
    spec
}

/// One plain object in place of the `allOf` that a flattened field gives, which client generators handle worse.
fn flattened(derived: &Value, schemas: &Value) -> Value {
    let (mut properties, mut required) = (serde_json::Map::new(), Vec::new());
    for part in derived["allOf"].as_array().into_iter().flatten() {
        let part = part["$ref"].as_str().and_then(|path| path.rsplit('/').next()).map_or(part, |name| &schemas[name]);
        properties.extend(part["properties"].as_object().cloned().unwrap_or_default());
        required.extend(part["required"].as_array().into_iter().flatten());
    }
    json!({"type": "object", "description": derived["description"], "required": required, "properties": properties})
}

fn describe(entry: &mut Value, operation: Operation) {
    let options = options::descriptions().filter(|option| operation.uses(option.topic));
    entry["parameters"] = options.map(|option| parameter(&option, operation)).collect();
    entry["requestBody"] = json!({
        "description": "A JSON request, a bare graph, or a model file. It may have `Content-Encoding: gzip`.",
        "content": {
            "application/json": {"schema": named("Request"), "examples": examples::requests(operation)},
            "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
            "multipart/form-data": {"schema": requests::form(operation)},
            "text/plain": {"schema": {"type": "string"}, "examples": examples::files(operation)},
        },
        "required": true,
    });
    let mut responses = entry["responses"].take();
    describe_answer(&mut responses["200"], operation);
    for (status, about) in REFUSALS {
        responses[status] = json!({"description": about, "content": {PROBLEM_JSON: {"schema": named("Problem")}}});
    }
    responses["503"]["headers"]["Retry-After"] = header("The seconds to wait before sending it again.");
    entry["responses"] = responses;
    entry["security"] = json!([{}, {"bearer": []}]);
}

fn describe_answer(answer: &mut Value, operation: Operation) {
    let content = &mut answer["content"];
    if operation == Operation::Solve {
        content[NDJSON]["schema"]["type"] = "string".into();
    }
    let outputs = operation.outputs();
    if outputs.contains(&Output::GraphWalker) {
        // That output is JSON too.
        let schema = &mut content["application/json"]["schema"];
        *schema = json!({"anyOf": [schema.take(), list_of(named("WalkerStep"))]});
    }
    let media_types = outputs.iter().filter_map(|output| output.definition().content_type.split(';').next());
    for media_type in media_types.filter(|&media_type| media_type != "application/json") {
        content[media_type]["schema"]["type"] = "string".into();
        if media_type.starts_with("application/vnd.") {
            content[media_type]["schema"]["format"] = "binary".into();
        }
    }
    answer["headers"] = json!({
        "Content-Disposition": header("A name to save the answer under."),
        "Server-Timing": header("The milliseconds in the queue, and in each stage that ended before the first byte."),
        "Testpaths-Warnings": header("A JSON list of the warnings that the answer's format has no place for."),
        "X-Request-Id": header("The id in the server's log: the request's own header of this name, or a new one."),
    });
}

fn parameter(option: &Description, operation: Operation) -> Value {
    let one_of = |names: Vec<&str>| json!({"type": "string", "enum": names});
    let (schema, more) = match &option.value {
        _ if option.topic == Topic::Output => {
            (one_of(operation.outputs().iter().map(|output| output.word()).collect()), " The default is `json`.")
        }
        options::Value::OneOf(choices) => (one_of(choices.names.clone()), ""),
        options::Value::Parts => (list_of(one_of(Part::names())), ""),
        options::Value::Names | options::Value::Inputs => (list_of(json!({"type": "string"})), ""),
        options::Value::Paths => (
            json!({"type": "string"}),
            r#" A saved answer, or a JSON list of paths such as `[{"nodes": ["a", "b"]}]`."#,
        ),
        options::Value::Files => (requests::value(&option.value), requests::AS_TEXT),
        plain => (requests::value(plain), ""),
    };
    let about = format!("{}{more}", option.about);
    let mut parameter =
        json!({"name": option.name, "in": "query", "description": about, "required": false, "schema": schema});
    if schema["type"] == "array" {
        (parameter["style"], parameter["explode"]) = ("form".into(), false.into());
    }
    parameter
}

fn header(about: &str) -> Value {
    json!({"schema": {"type": "string"}, "description": about})
}
