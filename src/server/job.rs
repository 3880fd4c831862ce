//! One request's work on a blocking thread, and the bounded channel that carries its answer to the connection.
//!
//! The worker writes to a [`Sink`] and the connection reads from the [`Job`]. A slow reader therefore slows the
//! worker, and no answer is ever whole in memory. Dropping the job, or its deadline, stops the work.

use std::io::{self, Write};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::http::header::CONTENT_ENCODING;
use axum::http::{HeaderMap, HeaderValue};
use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tokio::task::{AbortHandle, JoinHandle};
use tokio::time::{Instant, sleep_until, timeout_at};

use super::metrics::Metrics;
use super::pool::Worker;
use super::problem::Problem;
use crate::api::Request;
use crate::control::{Control, Stage};
use crate::error::ErrorCode;
use crate::export::{WriteError, WriteResult};
use crate::words::in_a_row;

/// An answer goes out in pieces of about this size. One that fits in a single piece has a `Content-Length`.
const PIECE: usize = 256 * 1024;

/// Pieces that may wait for the connection.
const PIECES_AHEAD: usize = 2;

/// An answer under this size fits in one packet anyway.
const LEAST_TO_COMPRESS: usize = 1024;

/// How long a timeout's answer waits for the worker, so that the caller's next request finds it free.
const TIME_TO_STOP: Duration = Duration::from_millis(50);

/// A part of an answer.
pub(super) struct Piece {
    /// The answer's headers in the first piece, and nothing in the others.
    pub headers: HeaderMap,
    pub bytes: Bytes,
    pub last: bool,
}

/// The criteria that a timeout advises, in backticks. They are known once the request is read.
type Weaker = Arc<OnceLock<Vec<String>>>;

pub(super) struct Job {
    weaker: Weaker,
    pub control: Arc<Control>,
    pieces: mpsc::Receiver<Piece>,
    worker: JoinHandle<WriteResult<Piece>>,
    alarm: AbortHandle,
    time_limit: Duration,
    deadline: Instant,
}

impl Job {
    pub(super) fn start(
        worker: Worker,
        time_limit: Duration,
        metrics: Arc<Metrics>,
        work: impl FnOnce(&Control, &mut Sink) -> WriteResult + Send + 'static,
    ) -> Self {
        // An idle worker is not reserved for this, so that no request waits longer for it.
        let workers = worker.semaphore().clone();
        let control = Arc::new(Control::new().with_spare_core(move || workers.available_permits() > 0));
        let deadline = Instant::now() + time_limit;
        let (sender, pieces) = mpsc::channel(PIECES_AHEAD);
        // A task of its own, since nothing polls the job while the client is not reading.
        let alarm = tokio::spawn({
            let control = control.clone();
            async move {
                sleep_until(deadline).await;
                control.cancel();
            }
        });
        let mut sink = Sink::new(sender, deadline);
        let weaker = sink.weaker.clone();
        let worker = tokio::task::spawn_blocking({
            let control = control.clone();
            move || {
                let _worker = worker;
                let last = work(&control, &mut sink).and_then(|()| Ok(sink.piece(true)?));
                control.finish();
                metrics.stages(&control.timings());
                last
            }
        });
        Self { weaker, control, pieces, worker, alarm: alarm.abort_handle(), time_limit, deadline }
    }

    /// The next piece. It must not be called after the last one or a problem. It is safe to drop half-way.
    pub(super) async fn next(&mut self) -> Result<Piece, Problem> {
        let next = timeout_at(self.deadline + TIME_TO_STOP, async {
            match self.pieces.recv().await {
                Some(piece) => Ok(Ok(piece)),
                None => (&mut self.worker).await,
            }
        });
        match next.await {
            Ok(Ok(Ok(piece))) => Ok(piece),
            Ok(Ok(Err(WriteError::Stopped(error)))) if error.code() != ErrorCode::Timeout => Err(error.into()),
            Ok(Err(_panic)) => Err(Problem::internal()),
            // While the job is alive, only its deadline cancels the work or fails the sink.
            Ok(Ok(Err(_))) | Err(_) => Err(self.timed_out()),
        }
    }

    /// Whether the request has been read and found sound.
    pub(super) fn is_past_reading(&self) -> bool {
        let running = self.control.progress().map(|progress| progress.stage);
        let finished = self.control.timings().into_iter().map(|(stage, _)| stage);
        finished.chain(running).any(|stage| stage != Stage::Read)
    }

    fn timed_out(&self) -> Problem {
        let way_out = match self.weaker.get().filter(|weaker| !weaker.is_empty()) {
            Some(weaker) => format!("Choose a weaker criterion such as {}", in_a_row(weaker, "or")),
            None => "Split the model".to_owned(),
        };
        let detail = format!(
            "The work was stopped at the limit of {} s. {way_out}, ask for less in `include`, or raise the server's \
             `--timeout`.",
            self.time_limit.as_secs_f64(),
        );
        Problem::new(ErrorCode::Timeout, detail)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.control.cancel();
        self.alarm.abort();
    }
}

/// When a [`Sink`] passes bytes on, and in what form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delivery {
    /// In whole pieces.
    Plain,
    /// In whole pieces, compressed.
    Gzip,
    /// At each flush too.
    Prompt,
}

pub(super) struct Sink {
    weaker: Weaker,
    headers: HeaderMap,
    delivery: Delivery,
    held: Vec<u8>,
    encoder: Option<GzEncoder<Vec<u8>>>,
    sender: mpsc::Sender<Piece>,
    deadline: Instant,
}

impl Sink {
    fn new(sender: mpsc::Sender<Piece>, deadline: Instant) -> Self {
        Self {
            weaker: Weaker::default(),
            headers: HeaderMap::new(),
            delivery: Delivery::Plain,
            held: Vec::new(),
            encoder: None,
            sender,
            deadline,
        }
    }

    /// Notes what to advise if this request runs out of time.
    pub(super) fn note(&self, request: &Request) {
        self.weaker.get_or_init(|| request.criterion.weaker_ones(request.n).map(|it| format!("`{it}`")).collect());
    }

    /// Settles the answer's form, before its first byte.
    pub(super) fn open(&mut self, headers: HeaderMap, delivery: Delivery) {
        (self.headers, self.delivery) = (headers, delivery);
    }

    fn piece(&mut self, last: bool) -> io::Result<Piece> {
        if self.delivery == Delivery::Gzip && self.encoder.is_none() && self.held.len() >= LEAST_TO_COMPRESS {
            self.headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
            self.encoder = Some(GzEncoder::new(Vec::new(), Compression::fast()));
        }
        let bytes = match &mut self.encoder {
            None => std::mem::take(&mut self.held),
            Some(encoder) => {
                encoder.write_all(&self.held)?;
                self.held.clear();
                if last {
                    encoder.try_finish()?;
                }
                std::mem::take(encoder.get_mut())
            }
        };
        Ok(Piece { headers: std::mem::take(&mut self.headers), bytes: bytes.into(), last })
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let piece = self.piece(false)?;
        match Handle::current().block_on(timeout_at(self.deadline, self.sender.send(piece))) {
            Ok(Ok(())) => Ok(()),
            Ok(Err(_)) => Err(io::ErrorKind::BrokenPipe.into()),
            Err(_) => Err(io::ErrorKind::TimedOut.into()),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.held.len() + bytes.len() > PIECE {
            self.pass_on()?;
            self.held.reserve(PIECE);
        }
        self.held.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.delivery == Delivery::Prompt && !self.held.is_empty() { self.pass_on() } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use axum::http::StatusCode;
    use axum::response::IntoResponse;

    use super::*;
    use crate::server::pool::Pool;

    const LONG: Duration = Duration::from_secs(600);

    async fn start(
        pool: &Pool,
        time_limit: Duration,
        work: impl FnOnce(&Control, &mut Sink) -> WriteResult + Send + 'static,
    ) -> Job {
        Job::start(pool.worker(LONG).await.unwrap(), time_limit, Arc::new(Metrics::new(1, 1)), work)
    }

    fn until_cancelled(control: &Control, _: &mut Sink) -> WriteResult {
        loop {
            control.check()?;
            std::thread::yield_now();
        }
    }

    async fn assert_serves_the_next(pool: &Pool) {
        let mut job = start(pool, LONG, |_, sink| Ok(sink.write_all(b"next")?)).await;
        let piece = job.next().await.unwrap();
        assert_eq!((&piece.bytes[..], piece.last), (&b"next"[..], true));
    }

    #[tokio::test]
    async fn a_panic_costs_one_request_a_500_and_is_not_repeated_to_the_caller() {
        let pool = Pool::new(1, 1);
        let problem = start(&pool, LONG, |_, _| panic!("a label")).await.next().await.err().unwrap();
        assert!(!problem.to_json().contains("a label"));
        assert_eq!(problem.into_response().status(), StatusCode::INTERNAL_SERVER_ERROR);
        assert_serves_the_next(&pool).await;
    }

    #[tokio::test]
    async fn dropping_a_job_stops_its_work() {
        let pool = Pool::new(1, 1);
        drop(start(&pool, LONG, until_cancelled).await);
        assert_serves_the_next(&pool).await;
    }

    #[tokio::test]
    async fn the_deadline_stops_work_that_nobody_is_waiting_for() {
        let pool = Pool::new(1, 1);
        let mut job = start(&pool, Duration::from_millis(20), until_cancelled).await;
        assert_serves_the_next(&pool).await;
        assert_eq!(job.next().await.err().unwrap().code, ErrorCode::Timeout);
    }

    #[tokio::test]
    async fn an_unread_answer_is_held_back_and_then_given_up() {
        let pool = Pool::new(1, 1);
        let endless = |_: &Control, sink: &mut Sink| loop {
            sink.write_all(&[0; 1024])?;
        };
        let mut job = start(&pool, Duration::from_millis(20), endless).await;
        assert_serves_the_next(&pool).await;
        for _ in 0..PIECES_AHEAD {
            assert_eq!(job.next().await.unwrap().bytes.len(), PIECE);
        }
        assert_eq!(job.next().await.err().unwrap().code, ErrorCode::Timeout);
    }
}
