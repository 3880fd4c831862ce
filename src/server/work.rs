//! What the POST routes share: check the caller, receive the body, wait for a worker, and answer.

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::Request;
use axum::http::header::{ACCEPT, ACCEPT_ENCODING};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName};
use axum::response::{IntoResponse, Response};

use super::app::{App, Phase};
use super::job::{Delivery, Job, Sink};
use super::observe::BodyWasRead;
use super::pool::busy;
use super::problem::Problem;
use super::upload::{self, Upload};
use super::{access, form, headers, reply};
use crate::control::{Control, Progress, Stage};
use crate::error::{Error, Result};
use crate::export::{NDJSON, Output, WriteResult, progress_line, write_ndjson};
use crate::limits::Limits;
use crate::operation::{File, Operation, Outcome};
use crate::options::{Options, in_option};

pub(super) async fn answer(app: Arc<App>, operation: Operation, request: Request) -> Result<Response, Problem> {
    let (head, body) = request.into_parts();
    access::check(&head.headers, &app.settings)?;
    if app.phase() >= Phase::Finishing {
        return Err(busy("This server is shutting down"));
    }
    let upload = upload::receive(&app, &head.headers, body).await?;
    let mut response = work(&app, operation, &head, upload).await.into_response();
    response.extensions_mut().insert(BodyWasRead);
    Ok(response)
}

async fn work(app: &App, operation: Operation, head: &Parts, upload: Upload) -> Result<Response, Problem> {
    let order = Order::read(operation, head)?;
    let (queued, lines) = (Instant::now(), order.lines);
    let worker = app.pool.worker(app.settings.timeout).await?;
    let waited = queued.elapsed();
    app.metrics.waited(waited);

    let limits = app.settings.sizes.limits();
    let job = Job::start(worker, app.settings.timeout, app.metrics.clone(), move |control, sink| {
        order.carry_out(upload, &limits, control, sink)
    });
    let control = job.control.clone();
    let mut response = if lines { reply::lines(job).await } else { reply::document(job).await }.into_response();
    response.headers_mut().insert(headers::SERVER_TIMING, headers::server_timing(waited, &control.timings()));
    Ok(response)
}

/// What the query and the headers ask for.
struct Order {
    operation: Operation,
    options: Options,
    /// The line between the parts, if the body is a form.
    boundary: Option<String>,
    lines: bool,
    gzip: bool,
}

impl Order {
    fn read(operation: Operation, head: &Parts) -> Result<Self> {
        let mut options = Options::default();
        for (name, value) in form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes()) {
            options.set(&name, &value)?;
        }
        let accepts = |header, name| weight(&head.headers, header, name);
        // A generated client lists every type that the route offers, and means the first: plain JSON.
        let lines = operation == Operation::Solve && accepts(ACCEPT, NDJSON) > accepts(ACCEPT, "application/json");
        let (boundary, gzip) = (form::boundary(&head.headers), accepts(ACCEPT_ENCODING, "gzip") > 0.0);
        let mut order = Self { operation, options, boundary, lines, gzip };
        // A form may hold more options, so it is checked once it is read.
        if order.boundary.is_none() {
            order.output()?;
        }
        Ok(order)
    }

    fn output(&mut self) -> Result<Output> {
        let output = self.operation.output(&mut self.options, Output::Json)?;
        if self.lines && output != Output::Json {
            let detail = format!("`Accept: {NDJSON}` asks for lines of JSON. Leave out that header or this option.");
            return Err(in_option("output", &Error::invalid(detail)));
        }
        Ok(output)
    }

    fn carry_out(mut self, upload: Upload, limits: &Limits, control: &Control, sink: &mut Sink) -> WriteResult {
        let bytes = upload.unpack(control)?;
        let files = match self.boundary.take() {
            Some(boundary) => form::read(bytes, boundary, &mut self.options, control)?,
            None => vec![File { name: None, bytes }],
        };
        let output = self.output()?;
        match self.operation.run(files, &self.options, limits, control, |request| sink.note(request))? {
            Outcome::Answer(answer) if self.lines => {
                sink.open(HeaderMap::new(), Delivery::Prompt);
                let progress = Progress { stage: Stage::Write, done: 0, total: answer.summary().tests };
                sink.write_all(progress_line(progress).as_bytes())?;
                write_ndjson(&answer, control, sink)
            }
            outcome => {
                let export = outcome.export(output, &self.options.files, control)?;
                let delivery = if self.gzip { Delivery::Gzip } else { Delivery::Plain };
                sink.open(headers::of_export(&export, output), delivery);
                export.write(control, sink)
            }
        }
    }
}

/// The `q` that an `Accept` header of any kind gives to `name`, or 0 if it does not list it.
fn weight(headers: &HeaderMap, header: HeaderName, name: &str) -> f32 {
    let lists = headers.get_all(header).into_iter().filter_map(|list| list.to_str().ok());
    let weights = lists.flat_map(|list| list.split(',')).filter_map(|item| {
        let mut parts = item.split(';').map(str::trim);
        parts.next().filter(|listed| listed.eq_ignore_ascii_case(name))?;
        Some(parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
    });
    weights.fold(0.0, f32::max)
}
