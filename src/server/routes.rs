//! The routes. Registering a handler yields both its route and its entry in the specification.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE, RETRY_AFTER};
use axum::http::{Method, Uri};
use axum::response::{IntoResponse, Response};
use axum::{Json, Router, middleware};
use serde::Serialize;
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};
use utoipa::{OpenApi as _, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::app::{App, Phase};
use super::headers::{REQUEST_ID, SERVER_TIMING, WARNINGS};
use super::metrics::OPEN_METRICS;
use super::problem::Problem;
use super::settings::Settings;
use super::spec::{self, answers};
use super::{observe, page, pool, swagger, work};
use crate::api::{Comparison, LowerBound};
use crate::error::ErrorCode;
use crate::operation::Operation;
use crate::words::quoted;

pub(super) fn router(app: &Arc<App>) -> Router {
    let (api, routes) = OpenApiRouter::with_openapi(spec::Frame::openapi())
        .routes(routes!(solve))
        .routes(routes!(compare))
        .routes(routes!(lower_bound))
        .routes(routes!(coverage))
        .routes(routes!(graph))
        .routes(routes!(health))
        .routes(routes!(ready))
        .routes(routes!(metrics))
        .split_for_parts();
    let spec = spec::complete(routes);
    // Only files are compressed here. A worker compresses an answer, since that is work too.
    let files =
        swagger::router(&spec).merge(page::router()).layer(CompressionLayer::new().quality(CompressionLevel::Fastest));

    let mut router = api
        .merge(files)
        .fallback(async |uri: Uri| Problem::not_found(&uri))
        .method_not_allowed_fallback(wrong_method)
        .layer(CatchPanicLayer::custom(|_| Problem::internal().into_response()));
    if let Some(cors) = cors(&app.settings) {
        router = router.layer(cors);
    }
    router.layer(middleware::from_fn_with_state(app.clone(), observe::observe)).with_state(app.clone())
}

/// Find the fewest tests
///
/// Returns the fewest tests that meet the criterion and, among such suites, a cheapest one. On request it adds the
/// proof that fewer is impossible, and each requirement with a test that tours it.
///
/// `output` picks another format for the answer. With `Accept: application/x-ndjson` the answer is one object a line,
/// sent as the work goes on: `progress`, then `summary`, one `test` each, and last `done` or `error`.
#[utoipa::path(post, path = "/solve", tag = "tests", responses(
    (status = OK, description = "The tests, and what is proved of them.", body = answers::Answer),
))]
async fn solve(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    work::answer(app, Operation::Solve, request).await
}

/// Compare the criteria
///
/// Solves the request for each criterion that applies to its model, and gives the number of requirements, tests and
/// steps of each. So that it answers quickly, a criterion that makes very many requirements gets a `refusal`.
#[utoipa::path(post, path = "/compare", tag = "tests", responses(
    (status = OK, description = "One row for each criterion.", body = Comparison),
))]
async fn compare(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    work::answer(app, Operation::Compare, request).await
}

/// Count the requirements
///
/// Counts the requirements by type without listing them, which bounds the number of tests from below. It takes the
/// same request as `/solve`, and answers for graphs that are far too large to solve.
#[utoipa::path(post, path = "/lower-bound", tag = "tests", responses(
    (status = OK, description = "The counts and the bound.", body = LowerBound),
))]
async fn lower_bound(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    work::answer(app, Operation::LowerBound, request).await
}

/// Score a suite
///
/// Finds what the request's `tests` and the cases of its `log` cover and miss, which of them the model cannot run, and
/// which tests can be dropped together with no loss.
///
/// With `results`, only the tests that passed count, and the edges of the others are ranked as `suspects`. An `output`
/// of tests, such as `pytest`, then writes a probe for each.
#[utoipa::path(post, path = "/coverage", tag = "tests", responses(
    (status = OK, description = "The score.", body = answers::Coverage),
))]
async fn coverage(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    work::answer(app, Operation::Coverage, request).await
}

/// Show a model as it was read
///
/// Returns the graph with every id, source and sink spelled out, or a picture of it. The JSON answer is itself a
/// request for the other routes. A model that has no source is still shown, with a warning.
#[utoipa::path(post, path = "/graph", tag = "tests", responses(
    (status = OK, description = "The graph.", body = answers::GraphAnswer),
))]
async fn graph(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    work::answer(app, Operation::Graph, request).await
}

/// The answer to a probe.
#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    #[schema(value_type = String, example = "ok")]
    status: &'static str,
    /// The release of testpaths.
    #[schema(value_type = String)]
    version: &'static str,
}

const HEALTHY: Json<Health> = Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") });

/// Liveness
///
/// Answers as long as the process serves, however busy its workers are.
#[utoipa::path(get, path = "/health", tag = "operations", responses(
    (status = OK, description = "The server is alive.", body = Health),
))]
async fn health() -> Json<Health> {
    HEALTHY
}

/// Readiness
///
/// Fails from the moment that the server is told to stop, so that a gateway sends it no more work.
#[utoipa::path(get, path = "/ready", tag = "operations", responses(
    (status = OK, description = "The server takes work.", body = Health),
    (status = SERVICE_UNAVAILABLE, description = "The server is shutting down.", body = Problem,
        content_type = "application/problem+json"),
))]
async fn ready(State(app): State<Arc<App>>) -> Result<Json<Health>, Problem> {
    if app.phase() == Phase::Serving { Ok(HEALTHY) } else { Err(pool::busy("This server is shutting down")) }
}

/// Metrics
///
/// Requests, refusals, stage times and the queue's depth, for Prometheus.
#[utoipa::path(get, path = "/metrics", tag = "operations", responses(
    (status = OK, description = "The metrics as OpenMetrics text.", body = String,
        content_type = "application/openmetrics-text"),
))]
async fn metrics(State(app): State<Arc<App>>) -> impl IntoResponse {
    ([(CONTENT_TYPE, OPEN_METRICS)], app.metrics.render(&app.pool))
}

async fn wrong_method(method: Method, uri: Uri) -> Problem {
    let takes_model = Operation::ALL.iter().any(|operation| uri.path().strip_prefix('/') == Some(operation.name()));
    let detail = format!(
        "The route {} does not take the method {}. Use {}; /docs describes every route.",
        quoted(uri.path()),
        quoted(method.as_str()),
        if takes_model { "POST, with a model as the body" } else { "GET" },
    );
    Problem::new(ErrorCode::MethodNotAllowed, detail)
}

fn cors(settings: &Settings) -> Option<CorsLayer> {
    let origins = Some(settings.cors_origins()).filter(|origins| !origins.is_empty())?;
    let any = origins.iter().any(|origin| origin == "*");
    let cors = CorsLayer::new()
        .allow_origin(if any { AllowOrigin::any() } else { AllowOrigin::list(origins) })
        .allow_methods([Method::GET, Method::POST])
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([CONTENT_DISPOSITION, REQUEST_ID, RETRY_AFTER, SERVER_TIMING, WARNINGS])
        .max_age(Duration::from_secs(600));
    Some(cors)
}
