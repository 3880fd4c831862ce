//! The web page. Its files are inside the binary, and it calls only the public API. Its lists of formats, exports and
//! criteria are written into it here.

use std::sync::LazyLock;

use axum::Router;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::routing::{MethodRouter, get};

use super::catalog::catalog;

/// Nothing inline, nothing from another origin, and no framing.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// The content type, path and text of each file that is named.
macro_rules! files {
    ($($content_type:literal: [$($name:literal),+ $(,)?]),+ $(,)?) => {
        &[$($(($content_type, concat!("/page/", $name), include_str!(concat!("../../web/", $name)))),+),+]
    };
}

const FILES: &[(&str, &str, &str)] = files! {
    "image/svg+xml": ["icon.svg"],
    "text/css; charset=utf-8": ["base.css", "picture.css", "results.css", "setup.css"],
    "text/javascript; charset=utf-8": [
        "api.js", "catalog.js", "compare.js", "count.js", "dom.js", "downloads.js", "editor.js", "ends.js", "examples.js",
        "findings.js", "inputs.js", "list.js", "main.js", "model.js", "paths.js", "phrases.js", "picture.js", "plot.js", "previous.js",
        "reports.js", "results.js", "runs.js", "scores.js", "scoring.js", "settings.js", "steps.js", "tabs.js",
        "token.js", "warnings.js",
    ],
};

static INDEX: LazyLock<String> = LazyLock::new(|| {
    // Unescaped, a `<` could end the element that holds the JSON.
    let catalog = catalog().to_string().replace('<', "\\u003c");
    include_str!("../../web/index.html").replace(r#""The server puts the catalog here.""#, &catalog)
});

/// `GET /`, and the files that it loads.
pub(super) fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let index = Router::new()
        .route("/", file("text/html; charset=utf-8", &INDEX))
        .route("/page/expenses.bpmn", file("text/plain; charset=utf-8", include_str!("../../examples/expenses.bpmn")));
    FILES.iter().fold(index, |router, &(content_type, path, text)| router.route(path, file(content_type, text)))
}

fn file<S: Clone + Send + Sync + 'static>(content_type: &'static str, text: &'static str) -> MethodRouter<S> {
    let headers = [
        (CONTENT_TYPE, content_type),
        (CONTENT_SECURITY_POLICY, POLICY),
        (REFERRER_POLICY, "no-referrer"),
        // The files are small, and one from an older release must never meet the others from a newer.
        (CACHE_CONTROL, "no-cache"),
    ];
    get(async move || (headers, text))
}
