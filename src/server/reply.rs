//! A job's pieces as a response: one document, or lines of NDJSON with progress.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use axum::Extension;
use axum::body::Body;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use tokio::time::timeout;

use super::job::{Job, Piece};
use super::problem::{Problem, Refusal};
use crate::export::{NDJSON, progress_line};

/// The time between progress lines.
const BEAT: Duration = Duration::from_millis(100);

/// A fault before the first piece is a problem response. A later one breaks the connection, so that the client cannot
/// take a part of the answer for the whole.
pub(super) async fn document(mut job: Job) -> Result<Response, Problem> {
    let Piece { headers, bytes, last } = job.next().await?;
    if last {
        return Ok((headers, Body::from(bytes)).into_response());
    }
    let refusal = Refusal::default();
    let rest = stream::unfold(Some((job, refusal.clone())), async |state| {
        let (mut job, refusal) = state?;
        Some(match job.next().await {
            Ok(piece) => (Ok(piece.bytes), (!piece.last).then_some((job, refusal))),
            Err(problem) => {
                refusal.get_or_init(|| problem.code);
                (Err(io::Error::from(io::ErrorKind::Interrupted)), None)
            }
        })
    });
    Ok((headers, Extension(refusal), Body::from_stream(stream::iter([Ok(bytes)]).chain(rest))).into_response())
}

/// A fault in reading the request is a problem response. A later one is the stream's last line.
pub(super) async fn lines(job: Job) -> Result<Response, Problem> {
    let mut lines = Lines { job, refusal: Refusal::default(), writing: false, line_open: false };
    let first = match lines.next().await {
        Err(problem) if !lines.job.is_past_reading() => return Err(problem),
        next => lines.or_error_line(next),
    };
    let refusal = lines.refusal.clone();
    let rest = stream::unfold((!first.last).then_some(lines), async |lines| {
        let mut lines = lines?;
        let next = lines.next().await;
        let piece = lines.or_error_line(next);
        Some((piece.bytes, (!piece.last).then_some(lines)))
    });
    let body = Body::from_stream(stream::iter([first.bytes]).chain(rest).map(Ok::<_, Infallible>));
    // The second header asks nginx to pass each line on as it comes.
    Ok(([(CONTENT_TYPE.as_str(), NDJSON), ("x-accel-buffering", "no")], Extension(refusal), body).into_response())
}

struct Lines {
    job: Job,
    refusal: Refusal,
    /// Whether the worker has begun to write. A progress line could then fall inside one of its lines.
    writing: bool,
    line_open: bool,
}

impl Lines {
    async fn next(&mut self) -> Result<Piece, Problem> {
        loop {
            if let Ok(next) = timeout(BEAT, self.job.next()).await {
                let piece = next?;
                self.writing = true;
                self.line_open = piece.bytes.last().map_or(self.line_open, |&last| last != b'\n');
                return Ok(piece);
            }
            if let Some(progress) = self.job.control.progress().filter(|_| !self.writing && self.job.is_past_reading())
            {
                return Ok(piece(progress_line(progress), false));
            }
        }
    }

    fn or_error_line(&self, next: Result<Piece, Problem>) -> Piece {
        next.unwrap_or_else(|problem| {
            self.refusal.get_or_init(|| problem.code);
            piece(format!("{}{}", if self.line_open { "\n" } else { "" }, problem.into_line()), true)
        })
    }
}

fn piece(text: String, last: bool) -> Piece {
    Piece { headers: Default::default(), bytes: Bytes::from(text), last }
}
