//! What happens around every request: its id, its log line and its metrics.
//!
//! A log line holds the route and the error's code, and never the URL, the body or the error's text. Those can all
//! quote a user's graph.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, IsTerminal, Stderr, Write};
use std::pin::Pin;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use axum::body::Body;
use axum::extract::{MatchedPath, Request, State};
use axum::http::header::{CONNECTION, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderValue, Method};
use axum::middleware::Next;
use axum::response::Response;
use bytes::Bytes;
use http_body::{Body as _, Frame, SizeHint};
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};

use super::app::{App, Phase};
use super::headers::{REQUEST_ID, ascii};
use super::problem::{Refusal, code_name};
use super::settings::{LogFormat, Settings};

/// nginx's status for a client that left before the end of its answer.
const CLIENT_LEFT: u16 = 499;

/// On a response: the request's body was read to its end, so the connection can take another request.
#[derive(Clone)]
pub(super) struct BodyWasRead;

/// Sends logs to standard error until the guard is dropped. If nothing reads them, lines are lost and no request waits.
pub(super) fn start_logging(settings: &Settings) -> WorkerGuard {
    let (writer, guard) =
        NonBlockingBuilder::default().buffered_lines_limit(10_000).finish(Batches(BufWriter::new(io::stderr())));
    let logs = tracing_subscriber::fmt().with_writer(writer).with_max_level(settings.log_level).with_target(false);
    let terminal = io::stderr().is_terminal();
    match settings.log_format.unwrap_or(if terminal { LogFormat::Text } else { LogFormat::Json }) {
        LogFormat::Json => logs.json().flatten_event(true).init(),
        LogFormat::Text => logs.with_ansi(terminal).init(),
    }
    // A panic's message may quote a user's text. Its place in the source is enough to find it.
    std::panic::set_hook(Box::new(|panic| tracing::error!(at = panic.location().map(ToString::to_string), "panic")));
    guard
}

/// The log's thread flushes whenever it has caught up. Resting then lets lines gather, where each would wake it again.
struct Batches(BufWriter<Stderr>);

impl Write for Batches {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.0.write(line)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()?;
        std::thread::sleep(Duration::from_millis(10));
        Ok(())
    }
}

pub(super) async fn observe(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let has_body = !request.body().is_end_stream();
    let mut record = Record {
        id: request.headers().get(REQUEST_ID).filter(|id| is_plain(id)).cloned().unwrap_or_else(new_id),
        method: request.method().clone(),
        route: request.extensions().get().cloned(),
        since: Instant::now(),
        status: CLIENT_LEFT,
        refusal: None,
        bytes: 0,
        app,
    };
    let mut response = next.run(request).await;

    let body_is_left = has_body && response.extensions().get::<BodyWasRead>().is_none();
    record.refusal = response.extensions_mut().remove();
    let headers = response.headers_mut();
    headers.insert(REQUEST_ID, record.id.clone());
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if body_is_left || record.app.phase() > Phase::Serving {
        headers.insert(CONNECTION, HeaderValue::from_static("close"));
    }
    let status = response.status().as_u16();
    if response.body().size_hint().exact().is_some() || record.method == Method::HEAD {
        record.status = status;
    }
    response.map(|body| Body::new(Recorded { body, status, record }))
}

/// Whether a caller's request id is fit for a log line.
fn is_plain(id: &HeaderValue) -> bool {
    (1..=128).contains(&id.len())
        && id.as_bytes().iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:=+/@".contains(byte))
}

/// A random number for this process, and a count.
pub(super) fn new_id() -> HeaderValue {
    static PROCESS: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(()));
    static COUNT: AtomicU64 = AtomicU64::new(1);
    ascii(format!("{:016x}-{}", *PROCESS, COUNT.fetch_add(1, Relaxed)))
}

/// Logs and counts one request when it is dropped, which is also how a client's leaving shows.
struct Record {
    app: Arc<App>,
    id: HeaderValue,
    method: Method,
    route: Option<MatchedPath>,
    since: Instant,
    status: u16,
    refusal: Option<Refusal>,
    bytes: usize,
}

impl Drop for Record {
    fn drop(&mut self) {
        let (route, time) = (self.route.as_ref().map_or("other", MatchedPath::as_str), self.since.elapsed());
        let code = self.refusal.as_ref().and_then(|refusal| refusal.get().copied()).map(code_name);
        self.app.metrics.request(route, self.status, time);
        // A probe that fails is the server's state, and no request that it turned away.
        let is_probe = matches!(route, "/health" | "/ready" | "/metrics");
        if let Some(code) = code.as_deref().filter(|_| !is_probe) {
            self.app.metrics.refusal(code);
        }
        macro_rules! log {
            ($level:ident) => {
                tracing::$level!(
                    request_id = self.id.to_str().unwrap_or_default(),
                    method = self.method.as_str(),
                    route,
                    status = self.status,
                    code,
                    bytes = self.bytes,
                    ms = time.as_micros() as f64 / 1000.0,
                    "request"
                )
            };
        }
        match code.as_deref() {
            Some("internal") => log!(error),
            _ if is_probe => log!(debug),
            Some("busy" | "timeout") => log!(warn),
            _ => log!(info),
        }
    }
}

/// A response's body, which keeps the record open until its last byte.
struct Recorded {
    body: Body,
    status: u16,
    record: Record,
}

impl http_body::Body for Recorded {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(cx));
        match &frame {
            Some(Ok(frame)) => self.record.bytes += frame.data_ref().map_or(0, Bytes::len),
            Some(Err(_)) | None => self.record.status = self.status,
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
