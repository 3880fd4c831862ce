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

pub(super) struct Uploads {
    room: Arc<Semaphore>,
    max_body: usize,
    longest_pause: Duration,
    longest_time: Duration,
}

/// A body as it was sent.
pub(super) struct Upload {
    bytes: Vec<u8>,
    gzipped: bool,
    max_body: usize,
    room: Option<OwnedSemaphorePermit>,
}

impl Uploads {
    pub(super) fn new(settings: &Settings) -> Self {
        let max_body = settings.sizes.max_body;
        Self {
            room: Arc::new(Semaphore::new(ROOM.max(2 * max_body))),
            max_body,
            longest_pause: settings.client_timeout,
            longest_time: settings.client_timeout.max(settings.timeout),
        }
    }

    pub(super) async fn receive(&self, headers: &HeaderMap, mut body: Body) -> Result<Upload, Problem> {
        let max_body = self.max_body;
        let mut upload = Upload { bytes: Vec::new(), gzipped: is_gzipped(headers)?, max_body, room: None };
        let declared = body.size_hint().lower();
        if declared > max_body as u64 {
            return Err(too_large(&format!("The body has {}", counted(declared, "byte")), max_body).into());
        }
        let deadline = Instant::now() + self.longest_time;
        loop {
            let frame = timeout_at(deadline.min(Instant::now() + self.longest_pause), body.frame()).await;
            let Some(frame) = frame.map_err(|_| self.too_slow(upload.bytes.len()))? else { return Ok(upload) };
            let Ok(data) = frame.map_err(|_| broken(upload.bytes.len()))?.into_data() else { continue };
            let size = upload.bytes.len() + data.len();
            if size > max_body {
                return Err(
                    too_large(&format!("The body has at least {}", counted(size as u64, "byte")), max_body).into()
                );
            }
            if size > FREE {
                let more = self.room.clone().try_acquire_many_owned(data.len() as u32);
                let more = more.map_err(|_| busy("Other large bodies take all the memory that is kept for them"))?;
                match &mut upload.room {
                    Some(room) => room.merge(more),
                    None => upload.room = Some(more),
                }
            }
            upload.bytes.extend_from_slice(&data);
        }
    }

    fn too_slow(&self, received: usize) -> Problem {
        let detail = format!(
            "The body stopped coming, or came too slowly, after {}. Send all of it within {} s, with no pause over \
             {} s, and check `Content-Length`.",
            counted(received as u64, "byte"),
            self.longest_time.as_secs_f64(),
            self.longest_pause.as_secs_f64(),
        );
        Problem::new(ErrorCode::Timeout, detail).with_status(StatusCode::REQUEST_TIMEOUT)
    }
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
            let found = format!("The body unpacks to at least {}", counted(plain.len() as u64, "byte"));
            return Err(too_large(&found, self.max_body));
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

/// `found` is the start of a sentence that gives the size.
pub(crate) fn too_large(found: &str, max_body: usize) -> Error {
    let limit = counted(max_body as u64, "byte");
    let detail = format!("{found}, and the limit is {limit}. Split the model into parts, or raise `--max-body`.");
    Error::new(ErrorCode::BodyTooLarge, detail)
}

fn broken(received: usize) -> Problem {
    let received = counted(received as u64, "byte");
    let detail = format!("The body broke off after {received}. Check `Content-Length` or the sizes of its chunks.");
    Problem::new(ErrorCode::Syntax, detail)
}
