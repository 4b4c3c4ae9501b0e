//! Ctrl-C and SIGTERM, turned into a request to stop tidily.

use std::io;
use std::time::{Duration, Instant};

use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

/// Wrappers such as `timeout` deliver one signal twice, which is not impatience.
const ECHO: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Signals(watch::Receiver<bool>);

impl Signals {
    /// From now on the first signal only sets a flag, and a later Ctrl-C ends the process at once.
    pub async fn catch() -> io::Result<Self> {
        let mut interrupt = signal(SignalKind::interrupt())?;
        let mut terminate = signal(SignalKind::terminate())?;
        let (flag, receiver) = watch::channel(false);
        tokio::spawn(async move {
            tokio::select! {
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
            flag.send_replace(true);
            let first = Instant::now();
            while interrupt.recv().await.is_some() {
                if first.elapsed() > ECHO {
                    std::process::exit(3);
                }
            }
        });
        Ok(Self(receiver))
    }

    pub fn caught(&self) -> bool {
        *self.0.borrow()
    }

    pub async fn wait(mut self) {
        let _ = self.0.wait_for(|&caught| caught).await;
    }
}
