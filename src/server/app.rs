//! The state of a running server.

use std::sync::Arc;

use tokio::sync::{Semaphore, watch};

use super::metrics::Metrics;
use super::pool::Pool;
use super::settings::Settings;

/// The server's life, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Phase {
    Serving,
    /// `/ready` fails, and work is still taken while a gateway notices.
    Leaving,
    /// New work is refused, and what was taken is finished.
    Finishing,
    /// The listener is closed, and the last connections are ending.
    Closing,
}

/// What all requests share.
pub(super) struct App {
    pub settings: Settings,
    pub upload_room: Arc<Semaphore>,
    pub pool: Pool,
    pub metrics: Arc<Metrics>,
    pub phase: watch::Sender<Phase>,
}

impl App {
    pub(super) fn phase(&self) -> Phase {
        *self.phase.borrow()
    }
}
