//! The life of a worker process: session after session, until it is told to stop or has no reason to stay.

use std::pin::pin;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use birook_proto::{AccessError, AccessSource, ConnectError, Connection};
use birook_solver::Searcher;
use tokio::time::sleep;

use crate::threads::LastBusy;
use crate::{Config, Error, Worker};

const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(3);
/// How long a refused worker waits for its access file to change, as it does when tokens are rotated.
const NEW_ACCESS: Duration = Duration::from_secs(1);

/// Works for the coordinator of `source`, waiting for it and reconnecting as long as that can help.
/// On `shutdown` it hands its work back and returns.
pub async fn run(
    source: AccessSource,
    config: Config,
    shutdown: impl Future<Output = ()>,
) -> Result<(), Error> {
    let worker = Worker::new(config.name.clone().unwrap_or_else(default_name), config.threads, config.simd)?;
    // A worker that reaches a limit without ever finding its coordinator has failed; one that is told to stop has not.
    let excused = AtomicBool::new(false);
    let leave = |error: Option<Error>| error.filter(|_| !excused.load(Relaxed)).map_or(Ok(()), Err);
    let mut stop = pin!(async {
        let reason = tokio::select! {
            () = shutdown => {
                excused.store(true, Relaxed);
                "asked to stop"
            }
            () = sleep(config.time_limit.unwrap_or(Duration::MAX)) => "the time limit is reached",
            () = idle_for(config.idle_exit.unwrap_or(Duration::MAX), &worker.last_busy) => "there is no work",
        };
        tracing::info!("leaving: {reason}");
    });
    let (mut pause, mut complaint) = (FIRST_PAUSE, String::new());
    let mut last_error = None;
    loop {
        let access = source.load();
        let used = access.as_ref().ok().cloned();
        let connection = tokio::select! {
            opened = async { Ok::<_, Error>(Connection::open(&access?).await?) } => opened,
            () = &mut stop => return leave(last_error),
        };
        let welcomed = |name: &str| {
            tracing::info!(name, threads = config.threads, simd = %config.simd, "joined the coordinator");
            excused.store(true, Relaxed);
            (pause, complaint) = (FIRST_PAUSE, String::new());
        };
        let ended = async { worker.serve::<Searcher>(&connection?, welcomed, &mut stop).await };
        let Err(error) = ended.await else { return Ok(()) };

        let refused = match &error {
            Error::Lost(_)
            | Error::Connect(ConnectError::Unreachable { .. })
            | Error::Access(AccessError::Missing(_)) => false,
            Error::Refused(_) | Error::Connect(ConnectError::WrongCertificate(_)) => true,
            _ => return Err(error),
        };
        if !refused && complaint != error.to_string() {
            complaint = error.to_string();
            tracing::warn!("{complaint}; trying again");
        }
        let wait =
            if refused { NEW_ACCESS } else { pause / 1000 * (500 + birook_proto::random() % 500) as u32 };
        tokio::select! {
            () = sleep(wait) => pause = LONGEST_PAUSE.min(2 * pause),
            () = &mut stop => return if refused { Err(error) } else { leave(Some(error)) },
        }
        if refused && source.load().ok() == used {
            return Err(error);
        }
        last_error = Some(error);
    }
}

fn default_name() -> String {
    format!("{}-{}", gethostname::gethostname().to_string_lossy(), std::process::id())
}

async fn idle_for(limit: Duration, last_busy: &LastBusy) {
    while let Some(left) = limit.checked_sub(last_busy.elapsed()) {
        sleep(left).await;
    }
}
