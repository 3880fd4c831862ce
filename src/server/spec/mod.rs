//! The OpenAPI specification. Each handler gives its own description and answer; this adds what the POST routes
//! share, from the same tables that the server works by.

pub(super) mod answers;
mod examples;
mod requests;

use serde_json::{Value, json};
use utoipa::OpenApi as _;
use utoipa::openapi::header::{Header, HeaderBuilder};
use utoipa::openapi::path::{self, Parameter, ParameterBuilder, ParameterIn, ParameterStyle};
use utoipa::openapi::request_body::RequestBodyBuilder;
use utoipa::openapi::schema::{AnyOfBuilder, ArrayBuilder};
use utoipa::openapi::security::{HttpAuthScheme, HttpBuilder, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, ContentBuilder, OpenApi, Ref, RefOr, Required, Response, ResponseBuilder, Schema};

use super::problem::{PROBLEM_JSON, Problem};
use crate::api::{Criterion, Guards, InvalidEvents, Objective, Part, Touring};
use crate::choice::Choice;
use crate::export::NDJSON;
use crate::import::Format;
use crate::operation::Operation;
use crate::options::{self, Description, Topic};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(title = "testpaths"),
    tags(
        (name = "tests", description = "Work on a model."),
        (name = "operations", description = "Probes and metrics. These need no token."),
    ),
    components(schemas(requests::Graph, requests::PathSpec, requests::SavedAnswer, Criterion, Guards, InvalidEvents, Objective, Part, Touring, answers::WalkerStep, Problem))
)]
struct Frame;

const BEARER: &str = "bearer";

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

/// The specification before any route is added.
pub(super) fn frame() -> OpenApi {
    let mut spec = Frame::openapi();
    spec.info.contact = None;
    spec.info.description = Some(format!(
        "Post a graph, and get the fewest test paths that meet a coverage criterion, with a proof that fewer is \
         impossible.\n\nEach POST route takes a JSON request, a bare graph, or a model file as it is. The formats are \
         {}. The format is detected, whatever the content type. Several files go in a `multipart/form-data` body. An \
         option in the query replaces the field of the same name in the body.\n\nThe same request gives the same \
         bytes. Every error is RFC 9457 `application/problem+json` with a stable `code`.",
        Format::titles(),
    ));
    spec.components.get_or_insert_default().schemas.insert("Request".to_owned(), requests::request().into());
    let bearer = HttpBuilder::new()
        .scheme(HttpAuthScheme::Bearer)
        .description(Some("Needed only where the server was started with `--token`."));
    spec.components.get_or_insert_default().add_security_scheme(BEARER, SecurityScheme::Http(bearer.build()));
    spec
}

pub(super) fn complete(spec: &mut OpenApi) {
    for operation in Operation::ALL {
        let route = spec.paths.paths.get_mut(&format!("/{}", operation.name()));
        describe(route.and_then(|route| route.post.as_mut()).expect("each operation has a POST route"), operation);
    }
    let schemas = &mut spec.components.get_or_insert_default().schemas;
    let derived = json!(schemas);
    for (name, whole) in schemas.iter_mut().filter(|(name, _)| derived[name]["allOf"].is_array()) {
        *whole = schema(flattened(&derived[name], &derived)).into();
    }
    schemas.retain(|name, _| !["Details", "ModelNotes"].contains(&name.as_str()));
}

/// One plain object in place of the `allOf` that a flattened field gives, which client generators handle worse.
fn flattened(derived: &Value, schemas: &Value) -> Value {
    let (mut properties, mut required) = (serde_json::Map::new(), Vec::new());
    for part in derived["allOf"].as_array().into_iter().flatten() {
        let part = part["$ref"].as_str().and_then(|path| path.rsplit('/').next()).map_or(part, |name| &schemas[name]);
        properties.extend(part["properties"].as_object().cloned().unwrap_or_default());
        required.extend(part["required"].as_array().into_iter().flatten());
    }
    json!({"type": "object", "description": derived["description"], "properties": properties, "required": required})
}

fn describe(entry: &mut path::Operation, operation: Operation) {
    let options = options::descriptions().filter(|option| operation.lists(option.topic));
    entry.parameters = Some(options.map(|option| parameter(&option, operation).into()).collect());
    entry.security = Some(vec![SecurityRequirement::default(), SecurityRequirement::new(BEARER, [""; 0])]);

    let json = ContentBuilder::new().schema(Some(Ref::from_schema_name("Request")));
    let file = ContentBuilder::new().schema(Some(schema(json!({"type": "string"}))));
    let body = RequestBodyBuilder::new()
        .description(Some("A JSON request, a bare graph, or a model file. It may have `Content-Encoding: gzip`."))
        .required(Some(Required::True))
        .content("application/json", json.examples_from_iter(examples::requests(operation)).build())
        .content("text/plain", file.examples_from_iter(examples::files(operation)).build())
        .content("application/octet-stream", content(json!({"type": "string", "format": "binary"})))
        .content("multipart/form-data", content(requests::form(operation)));
    entry.request_body = Some(body.build().into());

    let responses = &mut entry.responses.responses;
    if let Some(RefOr::T(answer)) = responses.get_mut("200") {
        describe_answer(answer, operation);
    }
    responses.extend(REFUSALS.map(|(status, description)| {
        let mut refusal = ResponseBuilder::new()
            .description(description)
            .content(PROBLEM_JSON, Content::new(Some(Ref::from_schema_name("Problem"))));
        if status == "503" {
            refusal = refusal.header("Retry-After", header("The seconds to wait before sending it again."));
        }
        (status.to_owned(), refusal.into())
    }));
}

fn describe_answer(answer: &mut Response, operation: Operation) {
    if operation == Operation::Solve {
        // `output=graphwalker` is JSON too.
        let walk = ArrayBuilder::new().items(Ref::from_schema_name("WalkerStep"));
        let either = AnyOfBuilder::new().item(Ref::from_schema_name("Answer")).item(walk);
        answer.content.insert("application/json".to_owned(), Content::new(Some(Schema::from(either))).into());
        answer.content.insert(NDJSON.to_owned(), content(json!({"type": "string"})).into());
    }
    for media_type in operation.outputs().iter().filter_map(|output| output.definition().content_type.split(';').next())
    {
        let is_binary = media_type.starts_with("application/vnd.");
        let body = if is_binary { json!({"type": "string", "format": "binary"}) } else { json!({"type": "string"}) };
        answer.content.entry(media_type.to_owned()).or_insert_with(|| content(body).into());
    }
    let headers = [
        ("Content-Disposition", "A name to save the answer under."),
        ("Server-Timing", "The milliseconds in the queue, and in each stage that ended before the first byte."),
        ("Testpaths-Warnings", "A JSON list of the warnings that the answer's format has no place for."),
        ("X-Request-Id", "The id in the server's log: the request's own header of this name, or a new one."),
    ];
    answer.headers.extend(headers.map(|(name, description)| (name.to_owned(), header(description).into())));
}

fn parameter(option: &Description, operation: Operation) -> Parameter {
    let one_of = |names: Vec<&str>| json!({"type": "string", "enum": names});
    let (value, more) = match &option.value {
        _ if option.topic == Topic::Output => {
            (one_of(operation.outputs().iter().map(|output| output.word()).collect()), " The default is `json`.")
        }
        options::Value::OneOf(choices) => (one_of(choices.names.clone()), ""),
        options::Value::Parts => (json!({"type": "array", "items": one_of(Part::names())}), ""),
        options::Value::Names => (json!({"type": "array", "items": {"type": "string"}}), ""),
        options::Value::Paths => (
            json!({"type": "string"}),
            r#" A saved answer, or a JSON list of paths such as `[{"nodes": ["a", "b"]}]`."#,
        ),
        plain => (requests::value(plain), ""),
    };
    let is_list = value["type"] == "array";
    ParameterBuilder::new()
        .name(option.name)
        .parameter_in(ParameterIn::Query)
        .required(Required::False)
        .description(Some(format!("{}{more}", option.about)))
        .style(is_list.then_some(ParameterStyle::Form))
        .explode(is_list.then_some(false))
        .schema(Some(schema(value)))
        .build()
}

fn header(description: &str) -> Header {
    HeaderBuilder::new().schema(Some(schema(json!({"type": "string"})))).description(Some(description)).build()
}

fn content(value: Value) -> Content {
    Content::new(Some(schema(value)))
}

fn schema(value: Value) -> Schema {
    serde_json::from_value(value).expect("the schemas in this file are valid")
}
