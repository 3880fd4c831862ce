//! The HTTP service.
//!
//! The async threads only move bytes. A POST is received by [`upload`], admitted by [`pool`], and then read, solved,
//! written and compressed as a [`job`] on a blocking thread. [`work`] ties these together.

mod access;
mod app;
mod catalog;
mod form;
mod headers;
mod job;
mod listen;
mod metrics;
mod observe;
mod page;
mod pool;
mod problem;
mod reply;
mod routes;
mod settings;
mod signals;
mod socket;
mod spec;
mod swagger;
mod upload;
mod work;

use std::io::{self, Write};
use std::sync::Arc;

use tokio::sync::watch;

use self::app::{App, Phase};
pub(crate) use self::problem::code_name;
pub(crate) use self::settings::{Address, Settings, Sizes};
pub(crate) use self::upload::too_large;
use self::{metrics::Metrics, pool::Pool, signals::Signals};

/// A worker gets the stack of a main thread, so that the server takes whatever the command line does.
const STACK: usize = 8 << 20;

/// Prints the server's URL, and serves until a signal stops it.
pub(crate) fn run(settings: Settings) -> io::Result<()> {
    let _logs = observe::start_logging(&settings);
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(settings.workers.div_ceil(4))
        .max_blocking_threads(settings.workers)
        .thread_stack_size(STACK)
        .enable_all()
        .build()?;
    let served = runtime.block_on(serve(settings));
    runtime.shutdown_background();
    served
}

async fn serve(settings: Settings) -> io::Result<()> {
    let wanted = settings.address.listen;
    let listener = listen::bind(wanted).map_err(|error| {
        io::Error::other(format!("Cannot listen on {wanted}: {error}. Choose another address with `--listen`."))
    })?;
    let (address, signals) = (listener.local_addr()?, Signals::catch()?);
    let (workers, queue, token) = (settings.workers, settings.queue, settings.token().is_some());
    let app = Arc::new(App {
        upload_room: upload::room(&settings),
        pool: Pool::new(workers, queue),
        metrics: Arc::new(Metrics::new(workers, queue)),
        phase: watch::Sender::new(Phase::Serving),
        settings,
    });
    let router = routes::router(&app);

    // A server whose standard output is closed still serves.
    let _ = writeln!(io::stdout(), "testpaths is listening on http://{address}");
    tracing::info!(version = env!("CARGO_PKG_VERSION"), %address, workers, queue, token, "started");
    if !token && !address.ip().is_loopback() {
        tracing::warn!("anyone who can reach this address can use the server, since no token is set");
    }
    tokio::spawn(listen::serve(listener, router, app, signals)).await?
}
