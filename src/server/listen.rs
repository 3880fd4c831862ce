//! Accepting connections, and shutting down without losing a request.

use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::sleep;

use super::app::{App, Phase};
use super::signals::{Signal, Signals};
use super::socket::Socket;

/// Connections that the system holds until they are accepted. The usual 128 would drop part of a burst.
const BACKLOG: u32 = 4096;

/// The most that is buffered for a connection, which bounds a request's head too.
const BUFFER: usize = 128 * 1024;

/// How long an idle connection stays open at shutdown, for a request that is already on its way.
const LAST_CALL: Duration = Duration::from_millis(250);

pub(super) fn bind(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // On Windows this flag would let two servers share the port.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

/// Serves until a signal comes and the work is done, or until a second signal.
pub(super) async fn serve(
    listener: TcpListener,
    router: Router,
    app: Arc<App>,
    mut signals: Signals,
) -> io::Result<()> {
    let server = Server { router, places: Arc::new(Semaphore::new(app.settings.max_connections as usize)), app };
    let signal = server.accept_during(&listener, signals.next()).await;
    tokio::select! {
        () = server.shut_down(listener, signal) => Ok(()),
        _ = signals.next() => Err(io::Error::other("A second signal came, so running work was abandoned.")),
    }
}

/// Closes the listener, and returns the connections that it still held. Closing would otherwise reset them.
fn close(listener: TcpListener) -> Vec<TcpStream> {
    let Ok(listener) = listener.into_std() else { return Vec::new() };
    let held = listener.incoming().take(BACKLOG as usize).map_while(Result::ok);
    held.filter_map(|stream| stream.set_nonblocking(true).and_then(|()| TcpStream::from_std(stream)).ok()).collect()
}

struct Server {
    router: Router,
    app: Arc<App>,
    /// One permit for each connection that may still be opened.
    places: Arc<Semaphore>,
}

impl Server {
    async fn shut_down(&self, listener: TcpListener, signal: Signal) {
        let App { settings, pool, phase, .. } = &*self.app;
        tracing::info!(working = pool.busy_workers(), queued = pool.queue_depth(), "shutting down");
        phase.send_replace(Phase::Leaving);
        // The listener stays open meanwhile, so that probes get an answer.
        self.accept_during(&listener, async {
            if signal == Signal::Terminate {
                sleep(settings.shutdown_delay).await;
            }
            phase.send_replace(Phase::Finishing);
            while pool.busy_workers() + pool.queue_depth() > 0 {
                sleep(Duration::from_millis(10)).await;
            }
        })
        .await;

        let last = close(listener);
        phase.send_replace(Phase::Closing);
        for stream in last {
            self.spawn(stream, self.place().await);
        }
        let _ = self.places.acquire_many(settings.max_connections).await;
        tracing::info!("stopped");
    }

    async fn accept_during<T>(&self, listener: &TcpListener, span: impl Future<Output = T>) -> T {
        let mut span = pin!(span);
        loop {
            tokio::select! {
                end = &mut span => return end,
                (stream, place) = self.accept(listener) => self.spawn(stream, place),
            }
        }
    }

    async fn place(&self) -> OwnedSemaphorePermit {
        self.places.clone().acquire_owned().await.expect("the semaphore is never closed")
    }

    async fn accept(&self, listener: &TcpListener) -> (TcpStream, OwnedSemaphorePermit) {
        let place = self.place().await;
        loop {
            match listener.accept().await {
                Ok((stream, _)) => return (stream, place),
                Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => {}
                Err(error) => {
                    // Most likely there is no file descriptor left, and some connection must end first.
                    tracing::warn!(%error, "cannot accept a connection");
                    sleep(Duration::from_millis(100)).await;
                }
            }
        }
    }

    fn spawn(&self, stream: TcpStream, place: OwnedSemaphorePermit) {
        let service = TowerToHyperService::new(self.router.clone());
        let (patience, mut phase) = (self.app.settings.client_timeout, self.app.phase.subscribe());
        let closing = async move {
            drop(phase.wait_for(|&phase| phase == Phase::Closing).await);
            sleep(LAST_CALL).await;
        };
        tokio::spawn(async move {
            let mut socket = Socket::new(stream, patience);
            {
                let mut http = http1::Builder::new();
                http.timer(TokioTimer::new()).header_read_timeout(patience).max_buf_size(BUFFER);
                let mut connection = pin!(http.serve_connection(TokioIo::new(&mut socket), service));
                // An error here is the client's own, and its request has been logged.
                let _ = tokio::select! {
                    ended = connection.as_mut() => ended,
                    () = closing => {
                        connection.as_mut().graceful_shutdown();
                        connection.await
                    }
                };
            }
            socket.close().await;
            drop(place);
        });
    }
}
