//! Errors as RFC 9457 problem details.

use std::sync::{Arc, OnceLock};

use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::{Error, ErrorCode, Place};
use crate::words::quoted;

pub(super) const PROBLEM_JSON: &str = "application/problem+json";

/// On a response: the error that it holds, or that cut it short after its status was sent.
pub(super) type Refusal = Arc<OnceLock<ErrorCode>>;

/// Why a request was refused, as RFC 9457 problem details.
#[derive(Debug, Serialize, ToSchema)]
pub(super) struct Problem {
    /// Always `about:blank`: `code` tells problems apart. It is `error` in a line of NDJSON.
    #[schema(value_type = String)]
    r#type: &'static str,
    /// The name of the HTTP status.
    #[schema(value_type = String)]
    title: &'static str,
    /// The HTTP status.
    status: u16,
    pub code: ErrorCode,
    /// The cause, the place and the way out, for a person to read.
    detail: String,
    /// The JSON pointer to the fault in the request. For a model file, it points into the answer of `/graph`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pointer: Option<String>,
    /// The line of the fault in the body, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    line: Option<usize>,
    /// The character of the fault in that line, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    column: Option<usize>,
    /// What may be picked instead, such as the graphs of a file that holds several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    choices: Vec<String>,
}

impl Problem {
    pub(super) fn new(code: ErrorCode, detail: impl Into<String>) -> Self {
        Error::new(code, detail).into()
    }

    /// For a panic. Its message may hold a user's text, so it is not passed on.
    pub(super) fn internal() -> Self {
        let detail = "testpaths failed on this request, through a fault of its own. Other requests are not affected. \
                      Please report it with the request and the `X-Request-Id` header of this answer.";
        Self::new(ErrorCode::Internal, detail)
    }

    pub(super) fn not_found(uri: &Uri) -> Self {
        let detail = format!(
            "There is no route {}. POST a model to /solve, /compare, /lower-bound, /coverage or /graph; /docs describes them all.",
            quoted(uri.path()),
        );
        Self::new(ErrorCode::NotFound, detail)
    }

    /// Where HTTP has a closer status than the code's usual one.
    pub(super) fn with_status(self, status: StatusCode) -> Self {
        Self { status: status.as_u16(), title: status.canonical_reason().unwrap_or_default(), ..self }
    }

    /// The problem as one line of JSON.
    pub(super) fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a problem has only text and numbers") + "\n"
    }

    /// The `error` line that ends an NDJSON stream.
    pub(super) fn into_line(self) -> String {
        Self { r#type: "error", ..self }.to_json()
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let (pointer, line, column) = match error.place() {
            Some(Place::Pointer(pointer)) => (Some(pointer.clone()), None, None),
            Some(&Place::Text { line, column }) => (None, Some(line), Some(column)),
            None => (None, None, None),
        };
        let (code, detail, choices) = (error.code(), error.to_string(), error.choices().to_vec());
        Self { r#type: "about:blank", title: "", status: 0, code, detail, pointer, line, column, choices }
            .with_status(status_of(code))
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(CONTENT_TYPE, PROBLEM_JSON)], self.to_json()).into_response();
        match self.code {
            ErrorCode::Busy => response.headers_mut().insert(RETRY_AFTER, HeaderValue::from(1)),
            ErrorCode::Unauthorized => {
                response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))
            }
            _ => None,
        };
        response.extensions_mut().insert(Refusal::new(self.code.into()));
        response
    }
}

fn status_of(code: ErrorCode) -> StatusCode {
    match code {
        ErrorCode::Syntax => StatusCode::BAD_REQUEST,
        ErrorCode::Unauthorized => StatusCode::UNAUTHORIZED,
        ErrorCode::CrossSite => StatusCode::FORBIDDEN,
        ErrorCode::NotFound => StatusCode::NOT_FOUND,
        ErrorCode::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
        ErrorCode::BodyTooLarge => StatusCode::PAYLOAD_TOO_LARGE,
        ErrorCode::UnsupportedFormat => StatusCode::UNSUPPORTED_MEDIA_TYPE,
        ErrorCode::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        ErrorCode::Busy => StatusCode::SERVICE_UNAVAILABLE,
        _ => StatusCode::UNPROCESSABLE_ENTITY,
    }
}

/// A code as JSON spells it, for logs, metrics and the terminal.
pub(crate) fn code_name(code: ErrorCode) -> String {
    serde_json::json!(code).as_str().unwrap_or_default().to_owned()
}
