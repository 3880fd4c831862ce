//! The specification, and Swagger UI from files inside the binary.

use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::http::Uri;
use axum::http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use axum::response::{AppendHeaders, Html, IntoResponse, Response};
use axum::routing::get;
use bytes::Bytes;
use utoipa_swagger_ui::{Config, SwaggerFile};

use super::problem::Problem;

pub(super) fn router<S: Clone + Send + Sync + 'static>(spec: &serde_json::Value) -> Router<S> {
    let spec = Bytes::from(format!("{spec:#}\n"));
    Router::new()
        .route("/openapi.json", get(async move || ([(CONTENT_TYPE, "application/json")], spec)))
        .route("/docs", get(index))
        .route("/docs/", get(index))
        .route("/docs/{file}", get(asset))
}

async fn index() -> Html<&'static str> {
    Html(include_str!("swagger.html"))
}

async fn asset(uri: Uri) -> Result<Response, Problem> {
    // Swagger UI would otherwise send the specification to a validator on the internet.
    static CONFIG: LazyLock<Arc<Config>> =
        LazyLock::new(|| Arc::new(Config::from("/openapi.json").validator_url("none").use_base_layout()));
    let file = utoipa_swagger_ui::serve(uri.path().trim_start_matches("/docs/"), CONFIG.clone());
    let Ok(Some(SwaggerFile { bytes, content_type, gzpipped, .. })) = file else {
        return Err(Problem::not_found(&uri));
    };
    let encoding = AppendHeaders(gzpipped.then_some((CONTENT_ENCODING, "gzip")));
    Ok(([(CONTENT_TYPE, content_type)], encoding, bytes).into_response())
}
