use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use birook_client::{Backend, Report, SolutionFeed};
use birook_problems::Instance;
use birook_proto::v1::StreamSolutionsRequest;

use crate::outcome::Reading;
use crate::{Error, Outcome, Result, Solution};

/// A search that has been submitted. Dropping this handle does not stop it.
///
/// Waiting and iterating go on through a restart of the coordinator.
#[derive(Clone)]
pub struct Job<'solver> {
    backend: &'solver Backend,
    id: u64,
    reading: Arc<Reading>,
}

impl<'solver> Job<'solver> {
    pub(crate) fn new(backend: &'solver Backend, id: u64, instance: Instance) -> Self {
        Self {
            backend,
            id,
            reading: Arc::new(Reading { reported: instance.reported, layout: instance.layout }),
        }
    }

    /// The number by which the command line and [`Solver::job`](crate::Solver::job) know it.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// How far it has come, without waiting.
    pub fn status(&self) -> Result<Outcome> {
        self.outcome(self.backend.report(self.id))
    }

    /// Waits until it is complete, cancelled or out of time.
    pub fn wait(&self) -> Result<Outcome> {
        let mut feed = self.backend.watch(self.id);
        let last = std::iter::from_fn(|| feed.blocking_recv()).last();
        self.outcome(last.unwrap_or_else(|| self.backend.report(self.id)))
    }

    /// Its stored solutions as they are found, in the order of one thread; for an objective, each better
    /// than the last. They end when the job stops: [`Self::wait`] tells whether it was complete.
    pub fn solutions(&self) -> Solutions<'solver> {
        let request = StreamSolutionsRequest { job: self.id, follow: true, reported_only: false };
        Solutions { job: self.clone(), feed: Some(self.backend.solutions(request)), ready: VecDeque::new() }
    }

    /// Stops it, and keeps its work.
    pub fn cancel(&self) -> Result<Outcome> {
        self.outcome(self.backend.cancel(self.id))
    }

    /// Goes on after a cancel, a time limit or a failure, with no time limit.
    pub fn resume(&self) -> Result<()> {
        self.backend.resume(self.id, None).map(drop).map_err(Error::from_client)
    }

    /// Removes it and its solutions. It must not be running.
    pub fn delete(self) -> Result<()> {
        self.backend.delete(self.id).map_err(Error::from_client)
    }

    fn outcome(&self, report: birook_client::Result<Report>) -> Result<Outcome> {
        let report = report.and_then(Report::unless_failed).map_err(Error::from_client)?;
        Ok(Outcome::new(report, &self.reading))
    }
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("id", &self.id).finish()
    }
}

/// The iterator of [`Job::solutions`]. It holds only a few batches, however many solutions there are.
#[derive(Debug)]
pub struct Solutions<'solver> {
    job: Job<'solver>,
    /// `None` once it has ended.
    feed: Option<SolutionFeed>,
    ready: VecDeque<Solution>,
}

impl Iterator for Solutions<'_> {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let failure = match self.feed.as_mut()?.blocking_recv() {
                Some(Ok(batch)) => {
                    self.ready
                        .extend(batch.iter().map(|values| Solution::new(values.to_vec(), &self.job.reading)));
                    continue;
                }
                Some(Err(error)) => Some(Error::from_client(error)),
                // A job that failed must not pass for one with no more solutions.
                None => self.job.status().err(),
            };
            self.feed = None;
            return failure.map(Err);
        }
        self.ready.pop_front().map(Ok)
    }
}
