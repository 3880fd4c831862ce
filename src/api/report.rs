//! The plain parts of answers: figures, warnings and findings.

use serde::Serialize;

use super::{Cost, Criterion, Warning};
use crate::error::ErrorCode;
use crate::graph::{EdgeId, IdVec};

/// The figures of a solve.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Summary {
    /// The number of requirements, infeasible ones and those that existing tests tour included.
    pub requirements: u64,
    /// The number of tests in the answer.
    pub tests: u64,
    /// No suite has fewer tests, whatever the cap and the guards. The proof holds this many requirements.
    pub minimum_tests: u64,
    /// No suite has fewer tests, with the cap and the guards counted in.
    pub tests_lower_bound: u64,
    /// The quick bound of the paper's Lemma 1, over the requirements that the answer's tests must tour.
    pub lower_bound: u64,
    /// The number of edges over all tests.
    pub length: u64,
    /// The cost of the edges over all tests.
    pub cost: Cost,
    /// No suite of this many tests costs less.
    pub cost_lower_bound: Cost,
    /// Whether `tests` meets `tests_lower_bound`.
    pub proved_fewest: bool,
    /// True where `proved_fewest` is not, if only a suite that changes inputs which are not declared could have fewer tests.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub proved_fewest_held: bool,
    /// Whether it is proved that no suite of this many tests, or for `lowest_cost` of any number, is cheaper.
    pub proved_cheapest: bool,
    /// For `lowest_cost`: `cost`, plus `test_cost` for each test.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_cost: Option<Cost>,
    /// Under a budget: the requirements that are toured, by existing tests too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covered: Option<u64>,
    /// Under a budget: no suite within it tours more requirements.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covered_upper_bound: Option<u64>,
    /// Under a budget, where the model has priorities: the worth of the requirements that are toured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worth: Option<u64>,
    /// No suite within the budget tours more worth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worth_upper_bound: Option<u64>,
    /// For `basis_path`: McCabe's number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cyclomatic_number: Option<u64>,
    /// Where something is uncoverable, infeasible or skipped: the edges of the model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges: Option<u64>,
    /// Those of `edges` that some test takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges_covered: Option<u64>,
    /// The same for a model that was made from a drawing: its transitions or flows, those that never fire included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawn: Option<u64>,
    /// Those of `drawn` that some test fires.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawn_covered: Option<u64>,
    /// The guards that the tests rely on though they could not be evaluated, if there are any or the model has inputs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumed_guards: Option<u64>,
    /// With `include: faults`, or for `conformance`: the pairs of an edge and a wrong target that some test could tell from
    /// the model by outputs, guards and caps aside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults: Option<u64>,
    /// Those of `faults` that the tests find, with the existing ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults_found: Option<u64>,
}

/// The nodes and edges that lie on no walk from a source to a sink.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Uncoverable {
    /// Their node ids.
    pub nodes: Vec<String>,
    /// Their edge ids.
    pub edges: Vec<String>,
}

/// Requirements by the paper's four types. Each count stops at 2^53 − 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Counts {
    /// All requirements.
    pub total: u64,
    /// Those that start at a node with no incoming edge.
    pub type_s: u64,
    /// Those that end at a node with no outgoing edge. A path can be of both type S and type T.
    pub type_t: u64,
    /// Those that end where they start.
    pub type_c: u64,
    /// Those of no other type.
    pub type_p: u64,
}

/// How many requirements a criterion makes, and a quick bound on the number of tests.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct LowerBound {
    /// The criterion that was counted.
    pub criterion: Criterion,
    /// For `auto`: what it chose, and why.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_criterion: Option<String>,
    /// The larger of the counts of type S and type T. No suite has fewer tests.
    pub lower_bound: u64,
    /// If false, each figure is a true "at least".
    pub exact: bool,
    /// The requirements by type.
    pub counts: Counts,
    /// What was cut before counting.
    pub uncoverable: Uncoverable,
    /// What was dropped or assumed.
    pub warnings: Vec<Warning>,
}

/// Why no test tours a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// It is proved that guards or forbidden paths rule out every test that holds it.
    Impossible,
    /// No test that holds it was found within the limit on unfolded states. One may exist.
    NotFoundWithinLimit,
    /// Every test that holds it is longer than `max_test_length`.
    TooLong,
}

/// A test from the request that cannot be run on this model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct InvalidTest {
    /// Its zero-based position in the request's list.
    pub test: usize,
    /// The zero-based position of its first bad step. A test that stops too early has its length here.
    pub step: usize,
    /// What is wrong with that step.
    pub message: String,
}

/// What the request's `existing_tests` are worth on this model.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Existing {
    /// The number of them that still hold.
    pub valid: u64,
    /// The number of requirements that those tour, with the cases of a log.
    pub covered: u64,
    /// The others, which count for nothing.
    pub invalid: Vec<InvalidTest>,
    /// The edges that those which hold take, with the cases of a log.
    #[serde(skip)]
    pub(crate) taken: IdVec<EdgeId, bool>,
}

/// The figures of a scored suite.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct CoverageSummary {
    /// The number of requirements: `covered`, `missing` and `infeasible` together.
    pub requirements: u64,
    /// Those that a valid test tours.
    pub covered: u64,
    /// Those that no valid test tours, and that are not proved infeasible.
    pub missing: u64,
    /// Those that no test can tour.
    pub infeasible: u64,
    /// `covered` as a share of `covered` and `missing`, rounded down to two decimals. If both are 0, it is 100 where
    /// there are no requirements, and 0 where all are infeasible.
    pub percent: f64,
    /// The number of tests in the request, and of cases in its log.
    pub tests: u64,
    /// The number of tests that cannot be run.
    pub invalid: u64,
    /// The number of tests that can be dropped together with no loss.
    pub redundant: u64,
    /// With `results`: the tests that passed. Only those cover anything.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub passed: Option<u64>,
    /// With `results`: the tests that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failed: Option<u64>,
    /// With `results`: the tests that were skipped, or that they do not name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub not_run: Option<u64>,
    /// With `include: faults`, or for `conformance`: the pairs of an edge and a wrong target that some test could tell from
    /// the model by outputs, guards and caps aside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults: Option<u64>,
    /// Those of `faults` that the valid tests find.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults_found: Option<u64>,
}

/// What became of a previous suite, and what a suite made afresh would be.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Update {
    /// The tests that are as they were.
    pub kept: u64,
    /// The tests that have a previous test's key, and other steps or words.
    pub changed: u64,
    /// The tests that are new.
    pub new: u64,
    /// The previous tests that are gone.
    pub retired: u64,
    /// The tests of a suite that keeps nothing.
    pub fresh_tests: u64,
    /// The edges over all those tests.
    pub fresh_length: u64,
    /// Their cost.
    pub fresh_cost: Cost,
}

/// How far a scored suite covers one tag.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TagCoverage {
    /// Its name.
    pub tag: String,
    /// The nodes and edges that have it.
    pub elements: u64,
    /// Those of them that a valid test passes.
    pub covered: u64,
    /// The zero-based positions of the valid tests that pass one.
    pub tests: Vec<usize>,
}

/// What each criterion would take on one model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Comparison {
    /// One row for each criterion that applies to the model.
    pub criteria: Vec<Compared>,
    /// What a row's `length` counts, in words.
    #[serde(skip)]
    pub(crate) unit: &'static str,
    /// For `auto`: the criterion that it chose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub criterion: Option<Criterion>,
    /// For `auto`: what it chose, and why.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why_criterion: Option<String>,
    /// What was cut before solving.
    pub uncoverable: Uncoverable,
    /// What was dropped or assumed.
    pub warnings: Vec<Warning>,
}

/// The suite of one criterion, or why there is none.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Compared {
    /// The criterion.
    pub criterion: Criterion,
    /// The number of requirements. Beside a refusal it is there only if it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub requirements: Option<u64>,
    /// Those that no test tours.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infeasible: Option<u64>,
    /// The number of tests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tests: Option<u64>,
    /// The number of edges over all tests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<u64>,
    /// The cost of the edges over all tests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Cost>,
    /// Whether no suite has fewer tests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved_fewest: Option<bool>,
    /// Where the model has outputs: the pairs of an edge and a wrong target that some test could tell from
    /// the model by outputs, guards and caps aside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults: Option<u64>,
    /// Those of `faults` that the tests find, with the existing ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub faults_found: Option<u64>,
    /// Why it was not solved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refusal: Option<ErrorCode>,
    /// The same, for a person to read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}
