//! Streams about one job that go on through a restart of the coordinator.

use std::time::Duration;

use birook_proto::{Client, v1};
use tokio::sync::mpsc::{self, Receiver, Sender};
use tokio::time::Instant;

use crate::{Backend, Error, Report, Result, State};

/// How long a feed waits for a coordinator that has gone: enough for its machine to reboot.
const PATIENCE: Duration = Duration::from_mins(10);
const RETRY: Duration = Duration::from_millis(500);

/// The job's report a few times a second. The last is of a job that no longer runs, or an error.
pub type ReportFeed = Receiver<Result<Report>>;

/// The job's solutions in batches, each solution once. They are fetched only as fast as they are read.
pub type SolutionFeed = Receiver<Result<v1::Solutions>>;

impl Backend {
    pub fn watch(&self, job: u64) -> ReportFeed {
        let (sender, feed) = mpsc::channel(1);
        let mut link = Link::new(self, sender);
        self.spawn(async move {
            while let Err(error) = link.relay_reports(job).await {
                if !link.wait_after(error, job).await {
                    break;
                }
            }
        });
        feed
    }

    pub fn solutions(&self, request: v1::StreamSolutionsRequest) -> SolutionFeed {
        let (sender, feed) = mpsc::channel(1);
        let mut link = Link::new(self, sender);
        self.spawn(async move {
            let mut delivered = 0;
            while let Err(error) = link.relay_solutions(request, &mut delivered).await {
                if !link.wait_after(error, request.job).await {
                    break;
                }
            }
        });
        feed
    }
}

/// The end of a feed that talks to the coordinator.
struct Link<T> {
    client: Client,
    sender: Sender<Result<T>>,
    /// A coordinator in this process does not come back.
    remote: bool,
    lost_at: Option<Instant>,
}

impl<T> Link<T> {
    fn new(backend: &Backend, sender: Sender<Result<T>>) -> Self {
        Self { client: backend.client(), sender, remote: !backend.is_local(), lost_at: None }
    }

    /// Waits until it is time to call again, or passes the error on and returns false.
    async fn wait_after(&mut self, error: Error, job: u64) -> bool {
        let error = match error {
            Error::Unreachable(cause) if self.remote && !self.sender.is_closed() => {
                let lost_at = self.lost_at.get_or_insert_with(|| {
                    tracing::warn!("{cause}: waiting for it to come back");
                    Instant::now()
                });
                if lost_at.elapsed() < PATIENCE {
                    tokio::time::sleep(RETRY).await;
                    return true;
                }
                Error::Unreachable(format!("{cause}: job {job} goes on when it is started again"))
            }
            error => error,
        };
        let _ = self.sender.send(Err(error)).await;
        false
    }
}

impl Link<Report> {
    async fn relay_reports(&mut self, job: u64) -> Result {
        let mut stream = self.client.watch_job(v1::JobRequest { job }).await?.into_inner();
        while let Some(report) = stream.message().await?.map(Report::from) {
            self.lost_at = None;
            let last = report.state != State::Running;
            if self.sender.send(Ok(report)).await.is_err() || last {
                return Ok(());
            }
        }
        Err(Error::Unreachable("the coordinator has stopped".into()))
    }
}

impl Link<v1::Solutions> {
    /// The stream has one order, so a new one is read past what the last one `delivered`.
    async fn relay_solutions(&mut self, request: v1::StreamSolutionsRequest, delivered: &mut u64) -> Result {
        let mut stream = self.client.stream_solutions(request).await?.into_inner();
        self.lost_at = None;
        let mut to_skip = *delivered;
        while let Some(mut batch) = stream.message().await? {
            let skipped = to_skip.min(batch.count.into());
            to_skip -= skipped;
            if skipped > 0 {
                let mut rest = v1::Solutions::default();
                batch.iter().skip(skipped as usize).for_each(|solution| rest.push(solution));
                batch = rest;
            }
            *delivered += u64::from(batch.count);
            if self.sender.send(Ok(batch)).await.is_err() {
                break;
            }
        }
        Ok(())
    }
}
