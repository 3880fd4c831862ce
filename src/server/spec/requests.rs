//! The shape of a JSON request, for the specification. `import::json` reads it by hand, to place each fault.
#![expect(dead_code, reason = "only the schemas of these types are used")]

use serde::Serialize;
use serde_json::{Value, json};
use utoipa::openapi::schema::SchemaType;
use utoipa::openapi::{ArrayBuilder, Object, ObjectBuilder, Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use crate::operation::Operation;
use crate::options::{self, Description};

fn named(schema: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{schema}")})
}

/// The schema of an option's value in a body.
pub(super) fn value(value: &options::Value) -> Value {
    match value {
        options::Value::OneOf(choices) => named(choices.type_name),
        options::Value::Parts => json!({"type": "array", "items": named("Part"), "maxItems": 100}),
        options::Value::Names => json!({"oneOf": [{"type": "array", "items": named("Id")}, named("Id")]}),
        options::Value::Text => json!({"type": "string"}),
        options::Value::Whole(range) => {
            json!({"type": "integer", "format": "int64", "minimum": range.start(), "maximum": range.end()})
        }
        options::Value::Cost(most) => json!({"type": "number", "format": "double", "minimum": 0, "maximum": most}),
        options::Value::Switch => json!({"type": "boolean"}),
        options::Value::Paths => {
            json!({"oneOf": [{"type": "array", "items": named("PathSpec")}, named("SavedAnswer")]})
        }
    }
}

/// The schema of a request, from the table of options. Each may be null.
pub(super) fn request() -> Schema {
    let mut fields = json!({"graph": named("Graph")});
    for Description { name, about, value: kind, .. } in options::descriptions().filter(|option| option.is_in_body) {
        let mut field = value(&kind);
        if field["type"].is_string() {
            field["type"] = json!([field["type"], "null"]);
        } else {
            let mut forms = field["oneOf"].as_array().cloned().unwrap_or_else(|| vec![field.clone()]);
            forms.push(json!({"type": "null"}));
            field = json!({"oneOf": forms});
        }
        field["description"] = about.into();
        fields[name] = field;
    }
    let mut request: Object = serde_json::from_value(json!({
        "type": "object",
        "description": "A graph, a criterion and options. Every POST route takes it, and passes over what it does not need.",
        "required": ["graph"],
        "properties": fields,
        "additionalProperties": false,
    }))
    .expect("the schemas in this file are valid");
    for name in ["uncoverable", "warnings"] {
        let about = "Passed over, so that the answer of `/graph` is a request.";
        let anything = ObjectBuilder::new().schema_type(SchemaType::AnyValue).description(Some(about));
        request.properties.insert(name.to_owned(), anything.into());
    }
    request.into()
}

/// The schema of a form: the model's files, and the saved answers that this operation takes.
pub(super) fn form(operation: Operation) -> Value {
    let file = json!({"type": "string", "format": "binary"});
    let mut fields =
        json!({"files": {"type": "array", "items": file, "description": "One or more files that make a model."}});
    for option in options::descriptions()
        .filter(|option| matches!(option.value, options::Value::Paths) && operation.lists(option.topic))
    {
        fields[option.name] = json!({"type": "string", "format": "binary", "description": option.about});
    }
    json!({"type": "object", "required": ["files"], "properties": fields})
}

/// An answer of `/solve` as it was saved. Its labels let its tests be found after the edges are renumbered.
#[derive(Serialize, ToSchema)]
pub(super) struct SavedAnswer {
    tests: Vec<PathSpec>,
}

/// A directed multigraph. Parallel edges are different steps, and self loops count.
#[derive(Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Graph {
    /// The steps that a test can take.
    edges: Vec<GraphEdge>,
    /// Nodes that have a label, an action or no edge. The ends of an edge need not be listed.
    nodes: Option<Vec<GraphNode>>,
    /// Where tests start, by id or unique label. The default is the linked nodes that no other node enters.
    sources: Option<Vec<Id>>,
    /// Where tests stop, by id or unique label. The default is the linked nodes that lead to no other node.
    sinks: Option<Vec<Id>>,
    /// Whether a test may stop at any node. That is so anyway where there is no sink.
    end_anywhere: Option<bool>,
    /// What the model is called, for the titles and file names of exports.
    name: Option<String>,
    /// Statements that set the variables at the start of each test.
    init: Option<String>,
    /// Events of the model beside its edges' labels, for `invalid_events`.
    events: Option<Names>,
    /// Whether it was flattened from parallel flows. The default criterion is then `transition`.
    concurrent: Option<bool>,
    /// GraphWalker's names for the nodes and edges, as `/graph` gives them.
    graphwalker: Option<Vec<crate::api::WalkerModel>>,
}

// Other tools keep their own data under names such as `priority`, and a value that does not fit only gets a warning.
// So the fields of `Details` take any value here.

/// The id of a node or an edge. An integer is read as its digits.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Id {
    Text(String),
    Integer(i128),
}

/// Several names, or one.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Names {
    Several(Vec<Id>),
    One(Id),
}

/// A node: its id, or an object.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum GraphNode {
    Text(String),
    Integer(i128),
    Object(Box<NodeObject>),
}

/// A state, a screen or a basic block. Other fields are passed over with a warning.
#[derive(Serialize, ToSchema)]
struct NodeObject {
    id: Id,
    /// What a tester expects to see here.
    label: Option<String>,
    /// Statements that run each time a test is at this node.
    action: Option<String>,
    /// Names of your own requirements or stories.
    tags: Option<Value>,
    /// From 1, the default, to 1,000,000. Under a budget, a requirement is worth the highest priority on it.
    priority: Option<Value>,
    /// The variables that are set here.
    defs: Option<Value>,
    /// The variables that are read here, before any is set.
    uses: Option<Value>,
    /// For a node that is no state: `initial`, `final` or `decision`.
    pseudo: Option<Value>,
}

/// An edge: the pair of its ends, or an object.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum GraphEdge {
    Object(Box<EdgeObject>),
    Pair(EdgePair),
}

#[derive(Serialize)]
struct EdgePair;

impl ToSchema for EdgePair {}

// The derived schema of an array would leave out its length.
impl PartialSchema for EdgePair {
    fn schema() -> RefOr<Schema> {
        let pair = ArrayBuilder::new().items(Ref::from_schema_name("Id")).min_items(Some(2)).max_items(Some(2));
        pair.description(Some("The node that an edge leaves, and the node that it enters.")).into()
    }
}

/// A step from one node to another. It needs `from` or `source`, and `to` or `target`. Other fields are passed over
/// with a warning.
#[derive(Serialize, ToSchema)]
struct EdgeObject {
    /// The node it leaves.
    #[schema(required = false)]
    from: Id,
    /// The node it enters.
    #[schema(required = false)]
    to: Id,
    /// The name that paths use for it. The default is its zero-based position.
    id: Option<Id>,
    /// What a tester does to take this step.
    label: Option<String>,
    /// What the step costs, to three decimals. The default is 1.
    #[schema(minimum = 0, maximum = 1_000_000)]
    cost: Option<f64>,
    /// A condition that must hold for a test to take this step.
    guard: Option<String>,
    /// Statements that run when a test takes this step.
    action: Option<String>,
    /// What a tester should see after this step, beside the label of the node that it enters.
    expect: Option<Value>,
    /// The drawn transitions or flows that this step stands for, where a model was flattened.
    fires: Option<Value>,
    /// Who does the step.
    actor: Option<Value>,
    /// Whether the label is an event that the state it leaves must refuse.
    refused: Option<Value>,
    /// Names of your own requirements or stories.
    tags: Option<Value>,
    /// From 1, the default, to 1,000,000. Under a budget, a requirement is worth the highest priority on it.
    priority: Option<Value>,
    /// The variables that are set here.
    defs: Option<Value>,
    /// The variables that are read here, before any is set.
    uses: Option<Value>,
    /// Another name for `from`.
    #[schema(required = false)]
    source: Id,
    /// Another name for `to`.
    #[schema(required = false)]
    target: Id,
}

/// A path by its edges, its nodes or both. Any path of an answer can be sent back unchanged.
#[derive(Serialize, ToSchema)]
pub(super) struct PathSpec {
    /// The ids or unique labels of its nodes, in order. Alone, they are ambiguous across parallel edges.
    nodes: Option<Vec<Id>>,
    /// The ids or labels of its edges, in order.
    edges: Option<Vec<Id>>,
    /// The key that it had in an answer. Any other value, such as another tool's key, is passed over with a warning.
    #[schema(value_type = Value, required = false)]
    key: String,
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::import::json::{EDGE_FIELDS, GRAPH_FIELDS, NODE_FIELDS, REQUEST_FIELDS};

    fn assert_has<T: ToSchema>(fields: &[&str]) {
        let schema = serde_json::to_value(T::schema()).unwrap();
        let described: BTreeSet<&str> = schema["properties"].as_object().unwrap().keys().map(String::as_str).collect();
        assert_eq!(described, fields.iter().copied().collect());
    }

    #[test]
    fn the_schemas_have_the_fields_that_the_reader_takes() {
        assert!(json!(request())["properties"].as_object().unwrap().keys().eq(REQUEST_FIELDS.iter()));
        assert_has::<Graph>(GRAPH_FIELDS);
        assert_has::<NodeObject>(NODE_FIELDS);
        assert_has::<EdgeObject>(EDGE_FIELDS);
    }
}
