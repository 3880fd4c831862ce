//! The shapes of JSON answers, for the specification. `export::json` writes them by hand, to stream them.
#![expect(dead_code, reason = "only the schemas of these types are used")]

use std::collections::BTreeMap;

use utoipa::ToSchema;

use crate::api::{
    CoverageSummary, Criterion, Existing, FoundInput, InputValue, InvalidTest, LogReport, Model, Reason, Status,
    Summary, TagCoverage, TestResult, Touring, Uncoverable, Update, Warning,
};
use crate::export::StepWords;

/// A solved request.
#[derive(ToSchema)]
pub(in crate::server) struct Answer {
    criterion: Criterion,
    /// For `auto`: what it chose, and why.
    #[schema(required = false)]
    why_criterion: String,
    summary: Summary,
    /// The tests, if `include` names them.
    #[schema(required = false)]
    tests: Vec<Test>,
    /// The figures and what is proved of them, in one line for a person.
    headline: String,
    /// Why no fewer tests than `tests_lower_bound` will do, where that is above `minimum_tests`.
    #[schema(required = false)]
    why_not_fewer: String,
    /// With `previous`: what became of that suite.
    #[schema(required = false)]
    update: Update,
    /// With `previous`: the keys of the tests that are gone.
    #[schema(required = false)]
    retired: Vec<String>,
    /// Their titles, in the same order.
    #[schema(required = false)]
    retired_titles: Vec<String>,
    /// `minimum_tests` requirements of which no two fit in one test, if `include` names `proof`.
    #[schema(required = false)]
    proof: Vec<Path>,
    /// Under a cap, if `include` names `proof`, where `tests_lower_bound` is above `minimum_tests`.
    #[schema(required = false)]
    weight_proof: WeightProof,
    /// For each test, the requirements that it and those before it tour, if `include` names `curve`.
    #[schema(required = false)]
    curve: Vec<u64>,
    /// Under a budget: the requirements that it leaves out.
    #[schema(required = false)]
    skipped: Vec<Path>,
    /// Each requirement with a test that tours it, if `include` names them.
    #[schema(required = false)]
    requirements: Vec<Requirement>,
    /// The requirements that guards or options leave no way to tour.
    infeasible: Vec<Infeasible>,
    /// What the request's `existing_tests` and its `log` are worth, if it had either.
    #[schema(required = false)]
    existing: Existing,
    #[serde(flatten)]
    notes: ModelNotes,
    /// The words for each step, by the edge's id, if `include` names `steps`.
    #[schema(required = false)]
    steps: BTreeMap<String, StepWords>,
}

/// A vertex or an edge of the list that `output=graphwalker` gives.
#[derive(ToSchema)]
#[schema(rename_all = "camelCase")]
pub(super) struct WalkerStep {
    /// Its id in its model.
    id: String,
    /// The method that AltWalker calls, or nothing.
    name: String,
    /// The class that has this method.
    model_name: String,
    /// `vertex` or `edge`.
    r#type: String,
    /// The test that it belongs to, counted from 1.
    test: usize,
    /// That test's key.
    key: String,
    /// Its tags, if it has any.
    #[schema(required = false)]
    tags: Vec<String>,
    /// Whether it is the try of an invalid event.
    #[schema(required = false)]
    refused: bool,
}

/// A scored suite.
#[derive(ToSchema)]
pub(in crate::server) struct Coverage {
    criterion: Criterion,
    /// For `auto`: what it chose, and why.
    #[schema(required = false)]
    why_criterion: String,
    summary: CoverageSummary,
    /// The requirements that a valid test tours, each with the first such test.
    covered: Vec<Requirement>,
    /// The requirements that no valid test tours, though one could.
    missing: Vec<Path>,
    /// The requirements that guards or options leave no way to tour.
    infeasible: Vec<Infeasible>,
    /// The tests that cannot be run, each with its first bad step.
    invalid: Vec<InvalidTest>,
    /// The zero-based positions of valid tests that can be dropped together with no loss.
    redundant: Vec<usize>,
    /// With `results`: what became of each test.
    #[schema(required = false)]
    results: Vec<TestResult>,
    /// With `results`: the edges that may be broken, the highest score first.
    #[schema(required = false)]
    suspects: Vec<Suspect>,
    /// How far the suite covers each tag. Absent if the model has none.
    #[schema(required = false)]
    tags: Vec<TagCoverage>,
    #[serde(flatten)]
    notes: ModelNotes,
}

/// An edge that may be the broken one.
#[derive(ToSchema)]
struct Suspect {
    #[serde(flatten)]
    figures: crate::api::Suspect,
    /// A short test through it, which avoids the other suspects where it can.
    probe: Test,
}

/// What a solved request and a scored suite both say of their model.
#[derive(ToSchema)]
struct ModelNotes {
    /// With `log`: what its cases did.
    #[schema(required = false)]
    log: LogReport,
    labels: Labels,
    /// The guard of each edge that has one, by the edge's id. Absent if none has.
    #[schema(required = false)]
    guards: EdgeGuards,
    /// What to see after each edge that says so, by the edge's id. Absent if none does.
    #[schema(required = false)]
    expect: EdgeExpectations,
    /// The actor, effects and the like of each edge that has any, in one line, by the edge's id.
    #[schema(required = false)]
    details: EdgeDetails,
    uncoverable: Uncoverable,
    /// What was dropped, assumed or left uncovered.
    warnings: Vec<Warning>,
}

/// A model as it was read. It can be sent back as a request.
#[derive(ToSchema)]
pub(in crate::server) struct GraphAnswer {
    graph: Model,
    /// The inputs that its guards depend on, declared or not. Absent if there are none.
    #[schema(required = false)]
    found_inputs: Vec<FoundInput>,
    uncoverable: Uncoverable,
    /// What was dropped or assumed, and what would stop a solve.
    warnings: Vec<Warning>,
}

/// A sequence of edges, and the nodes they pass.
#[derive(ToSchema)]
struct Path {
    /// The ids of its nodes: one more than of its edges.
    nodes: Vec<String>,
    /// The ids of its edges.
    edges: Vec<String>,
    /// For the criterion `tag`: the tag that it stands for.
    #[schema(required = false)]
    tag: String,
    /// For the criterion `transition`: the drawn transition that it stands for.
    #[schema(required = false)]
    transition: String,
    /// For data flow: its variable.
    #[schema(required = false)]
    variable: String,
    /// With `boundaries`: the value that its edge must be taken with, such as `amount = 1001`.
    #[schema(required = false)]
    boundary: String,
    /// For `conformance`, where its first edge is taken but has faults left: those wrong targets. The path finds the first.
    #[schema(required = false)]
    fault: String,
}

/// A walk from a source to a sink.
#[derive(ToSchema)]
struct Test {
    /// The ids of its nodes: one more than of its edges.
    nodes: Vec<String>,
    /// The ids of its edges.
    edges: Vec<String>,
    /// The sum of its edges' costs.
    cost: f64,
    /// A short name that depends on its own steps alone. A changed test keeps the key that it had.
    key: String,
    /// With `previous`: how it compares with that suite.
    #[schema(required = false)]
    status: Status,
    /// The tags of its nodes and edges. Absent if the model has none.
    #[schema(required = false)]
    tags: Vec<String>,
    /// What to set for each step that needs an input. Absent if the model has no inputs.
    #[schema(required = false)]
    data: Vec<StepData>,
}

/// What to set just before one edge of a test.
#[derive(ToSchema)]
struct StepData {
    /// The zero-based position of the edge in the test.
    step: usize,
    /// By the input's name.
    values: BTreeMap<String, InputValue>,
}

/// A path that must be toured, and a test that tours it.
#[derive(ToSchema)]
struct Requirement {
    #[serde(flatten)]
    path: Path,
    /// The zero-based position of a test that tours it, or null.
    #[schema(required)]
    test: Option<usize>,
    /// The zero-based position of one of the request's `existing_tests` that tours it, if one does.
    #[schema(required = false)]
    existing_test: usize,
    /// Where the request allows sidetrips: how it is toured.
    #[schema(required = false)]
    touring: Touring,
}

/// A requirement that no test tours, and why.
#[derive(ToSchema)]
struct Infeasible {
    #[serde(flatten)]
    path: Path,
    reason: Reason,
    /// The reason, for a person to read.
    message: String,
    /// For `too_long`: the edges in the shortest test that tours it.
    #[schema(required = false)]
    needs_length: u64,
}

/// The labels of the nodes and edges that have one.
#[derive(ToSchema)]
struct Labels {
    /// By node id.
    nodes: BTreeMap<String, String>,
    /// By edge id.
    edges: BTreeMap<String, String>,
}

/// Guards by the ids of their edges.
// Without a name, a client generator calls it `CoverageGuards`, as it does the query parameter, and drops the route.
#[derive(ToSchema)]
struct EdgeGuards(BTreeMap<String, String>);

/// Expected results by the ids of their edges.
#[derive(ToSchema)]
struct EdgeExpectations(BTreeMap<String, String>);

/// Details by the ids of their edges.
#[derive(ToSchema)]
struct EdgeDetails(BTreeMap<String, String>);

/// No allowed test collects more weight than `most_per_test`, even if a requirement counts each time that it is toured.
/// So the sum of the weights over that, rounded up, is `tests_lower_bound`.
#[derive(ToSchema)]
struct WeightProof {
    /// The most weight that one test collects.
    most_per_test: u64,
    /// Paths that the suite must tour.
    weights: Vec<WeightedPath>,
}

/// A path with its weight.
#[derive(ToSchema)]
struct WeightedPath {
    #[serde(flatten)]
    path: Path,
    /// A whole number above 0.
    weight: u64,
}
