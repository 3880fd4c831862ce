//! Receiving a body within limits of size, memory and time. No worker is held while it arrives.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::http::header::CONTENT_ENCODING;
use axum::http::{HeaderMap, StatusCode};
use flate2::read::MultiGzDecoder;
use http_body::Body as _;
use http_body_util::BodyExt;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, timeout_at};

use super::app::App;
use super::pool::busy;
use super::problem::Problem;
use super::settings::Settings;
use crate::control::{Control, Stage};
use crate::error::{Error, ErrorCode, Result};
use crate::words::{counted, quoted};

/// The memory for all bodies that are arriving or queued. A full queue of the largest would otherwise take 16 GiB.
const ROOM: usize = 256 << 20;

/// The bytes of each body that do not count against that memory, so that large bodies cannot shut out small ones.
const FREE: usize = 64 << 10;

/// A body as it was sent.
pub(super) struct Upload {
    bytes: Vec<u8>,
    gzipped: bool,
    max_body: usize,
    room: Option<OwnedSemaphorePermit>,
}

/// One permit for each byte of that memory.
pub(super) fn room(settings: &Settings) -> Arc<Semaphore> {
    Arc::new(Semaphore::new(ROOM.max(2 * settings.sizes.max_body)))
}

pub(super) async fn receive(app: &App, headers: &HeaderMap, mut body: Body) -> Result<Upload, Problem> {
    let (max_body, longest_pause) = (app.settings.sizes.max_body, app.settings.client_timeout);
    let longest_time = longest_pause.max(app.settings.timeout);
    let mut upload = Upload { bytes: Vec::new(), gzipped: is_gzipped(headers)?, max_body, room: None };
    let declared = body.size_hint().lower();
    if declared > max_body as u64 {
        return Err(too_large("The body has", declared, max_body).into());
    }
    let deadline = Instant::now() + longest_time;
    loop {
        let frame = timeout_at(deadline.min(Instant::now() + longest_pause), body.frame()).await;
        let frame = frame.map_err(|_| too_slow(upload.bytes.len(), longest_time, longest_pause))?;
        let Some(frame) = frame else { return Ok(upload) };
        let Ok(data) = frame.map_err(|_| broken(upload.bytes.len()))?.into_data() else { continue };
        let size = upload.bytes.len() + data.len();
        if size > max_body {
            return Err(too_large("The body has at least", size as u64, max_body).into());
        }
        if size > FREE {
            let more = app.upload_room.clone().try_acquire_many_owned(data.len() as u32);
            let more = more.map_err(|_| busy("Other large bodies take all the memory that is kept for them"))?;
            match &mut upload.room {
                Some(room) => room.merge(more),
                None => upload.room = Some(more),
            }
        }
        upload.bytes.extend_from_slice(&data);
    }
}

fn too_slow(received: usize, longest_time: Duration, longest_pause: Duration) -> Problem {
    let detail = format!(
        "The body stopped coming, or came too slowly, after {}. Send all of it within {} s, with no pause over {} s, \
         and check `Content-Length`.",
        counted(received as u64, "byte"),
        longest_time.as_secs_f64(),
        longest_pause.as_secs_f64(),
    );
    Problem::new(ErrorCode::Timeout, detail).with_status(StatusCode::REQUEST_TIMEOUT)
}

impl Upload {
    /// The body, decompressed. This is work for a worker.
    pub(super) fn unpack(self, control: &Control) -> Result<Vec<u8>> {
        if !self.gzipped {
            return Ok(self.bytes);
        }
        control.begin(Stage::Read, 0);
        let mut decoder = MultiGzDecoder::new(Polled { rest: &self.bytes, control }).take(self.max_body as u64 + 1);
        let mut plain = Vec::new();
        let outcome = decoder.read_to_end(&mut plain);
        control.check()?;
        if let Err(error) = outcome {
            let detail = format!(
                "The body is marked as gzip, but does not unpack: {error}. Compress it with gzip, or leave out \
                 `Content-Encoding`."
            );
            return Err(Error::new(ErrorCode::Syntax, detail));
        }
        if plain.len() > self.max_body {
            return Err(too_large("The body unpacks to at least", plain.len() as u64, self.max_body));
        }
        Ok(plain)
    }
}

/// Compressed bytes, handed over a little at a time so that a cancellation is seen even while they unpack to nothing.
struct Polled<'a> {
    rest: &'a [u8],
    control: &'a Control,
}

impl Read for Polled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.control.check().map_err(std::io::Error::other)?;
        self.rest.read(buffer)
    }
}

fn is_gzipped(headers: &HeaderMap) -> Result<bool> {
    let Some(encoding) = headers.get(CONTENT_ENCODING) else { return Ok(false) };
    match String::from_utf8_lossy(encoding.as_bytes()).to_ascii_lowercase().as_str() {
        "" | "identity" => Ok(false),
        "gzip" | "x-gzip" => Ok(true),
        other => Err(Error::new(
            ErrorCode::UnsupportedFormat,
            format!("The `Content-Encoding` {} is not read. Send the body as it is, or with gzip.", quoted(other)),
        )),
    }
}

/// `found` is the start of a sentence that `size` ends.
pub(crate) fn too_large(found: &str, size: u64, max_body: usize) -> Error {
    let (size, limit) = (counted(size, "byte"), counted(max_body as u64, "byte"));
    let detail =
        format!("{found} {size}, and the limit is {limit}. Split the model into parts, or raise `--max-body`.");
    Error::new(ErrorCode::BodyTooLarge, detail)
}

fn broken(received: usize) -> Problem {
    let received = counted(received as u64, "byte");
    let detail = format!("The body broke off after {received}. Check `Content-Length` or the sizes of its chunks.");
    Problem::new(ErrorCode::Syntax, detail)
}
