//! Runs jobs for a person: with a progress bar, and with Ctrl-C to stop them.

use std::cell::OnceCell;
use std::num::NonZeroUsize;

use birook_client::{Backend, Report, ReportFeed, Request, SolutionFeed, State};
use birook_proto::v1::{Solutions, StreamSolutionsRequest};

use crate::arguments::AccessArgs;
use crate::error::{Error, Result};
use crate::output::progress::{self, Progress};
use crate::output::solution::JsonLines;
use crate::signals::Signals;

/// A coordinator, here or elsewhere, that takes any number of jobs.
pub struct Session {
    pub backend: Backend,
    signals: OnceCell<Signals>,
}

/// Takes the reported values of solutions, a batch at a time.
pub type Sink<'a> = &'a mut dyn FnMut(&Solutions) -> Result;

enum Event {
    Report(Box<birook_client::Result<Report>>),
    Solutions(Option<birook_client::Result<Solutions>>),
    Signal,
}

impl From<Backend> for Session {
    fn from(backend: Backend) -> Self {
        Self { backend, signals: OnceCell::new() }
    }
}

impl Session {
    pub fn local(threads: Option<NonZeroUsize>) -> Result<Self> {
        Ok(Backend::local(threads, None)?.into())
    }

    pub fn remote(cluster: &AccessArgs) -> Result<Self> {
        Ok(cluster.connect()?.into())
    }

    /// The cluster if `--access` was given, otherwise this machine.
    pub fn open(cluster: &AccessArgs, threads: Option<NonZeroUsize>) -> Result<Self> {
        if cluster.access.is_some() { Self::remote(cluster) } else { Self::local(threads) }
    }

    /// Whether the user has asked to stop.
    pub fn interrupted(&self) -> bool {
        self.signals.get().is_some_and(Signals::caught)
    }

    /// Starts a job, which the caller should then [`follow`](Self::follow).
    pub fn submit(&self, request: &Request) -> Result<u64> {
        // Otherwise a Ctrl-C during the call would leave a job running that nobody knows of.
        self.signals()?;
        Ok(self.backend.submit(request)?.job)
    }

    /// Runs a job until it stops. A time limit or a signal gives a report that is not complete.
    pub fn run(&self, request: &Request) -> Result<Report> {
        // A local job ends with the process, so nobody could read its solutions.
        let job = self.submit(&Request { count_only: self.backend.is_local(), ..request.clone() })?;
        Ok(self.follow(job, None)?.unless_failed()?)
    }

    /// As [`Self::run`], with the reported values of each solution as it comes.
    pub fn stream(&self, request: &Request, mut each: impl FnMut(&[i64]) -> Result) -> Result<Report> {
        let job = self.submit(&Request { keep_solutions: true, ..request.clone() })?;
        Ok(self.follow(job, Some(&mut |batch| batch.iter().try_for_each(&mut each)))?.unless_failed()?)
    }

    /// Waits for a job to stop. A signal cancels it, and so does a sink that fails.
    pub fn follow(&self, job: u64, sink: Option<Sink>) -> Result<Report> {
        let mut follower = Follower::new(self, job, sink);
        if let Some(report) = follower.until(Some(self.signals()?))? {
            return Ok(report);
        }
        self.backend
            .cancel(job)
            .map_err(|error| Error::Failed(format!("cannot cancel job {job}: {error}")))?;
        follower.until(None)?.ok_or(Error::Stopped)
    }

    /// As [`Self::follow`], with a file for a sink.
    pub fn follow_into(&self, job: u64, file: Option<JsonLines>) -> Result<Report> {
        match file {
            Some(mut file) => self.follow(job, Some(&mut |batch| file.write(batch))),
            None => self.follow(job, None),
        }
    }

    /// Waits for a job to stop. A signal ends only the wait.
    pub fn watch(&self, job: u64) -> Result<Report> {
        match Follower::new(self, job, None).until(Some(self.signals()?))? {
            Some(report) => Ok(report),
            None => Ok(self.backend.report(job)?),
        }
    }

    fn signals(&self) -> Result<&Signals> {
        if let Some(signals) = self.signals.get() {
            return Ok(signals);
        }
        let signals = self.backend.block_on(Signals::catch())?;
        Ok(self.signals.get_or_init(|| signals))
    }
}

struct Follower<'a, 'sink> {
    backend: &'a Backend,
    job: u64,
    progress: Progress,
    reports: ReportFeed,
    /// The report of the job once it has stopped. Solutions may still be on their way then.
    last: Option<Report>,
    solutions: Option<SolutionFeed>,
    sink: Option<Sink<'sink>>,
    delivered: u64,
}

impl<'a, 'sink> Follower<'a, 'sink> {
    fn new(Session { backend, .. }: &'a Session, job: u64, sink: Option<Sink<'sink>>) -> Self {
        let request = StreamSolutionsRequest { job, follow: true, reported_only: true };
        let solutions = sink.is_some().then(|| backend.solutions(request));
        let progress = Progress::new(backend.is_local());
        Self {
            backend,
            job,
            progress,
            reports: backend.watch(job),
            last: None,
            solutions,
            sink,
            delivered: 0,
        }
    }

    /// The last report, once every solution is in the sink; `None` if a signal comes first.
    fn until(&mut self, signals: Option<&Signals>) -> Result<Option<Report>> {
        while self.last.is_none() || self.solutions.is_some() {
            match self.backend.block_on(self.next_event(signals)) {
                Event::Signal => {
                    progress::abandon();
                    return Ok(None);
                }
                Event::Report(report) => {
                    let report = (*report)?;
                    self.progress.show(&report);
                    self.last = Some(report).filter(|report| report.state != State::Running);
                }
                Event::Solutions(None) => self.solutions = None,
                Event::Solutions(Some(batch)) => self.deliver(&batch?)?,
            }
        }
        self.last.take().map(|report| self.check_delivery(report)).transpose()
    }

    /// A list of solutions must not pass for whole when, say, an audit has had some of the work redone.
    fn check_delivery(&self, report: Report) -> Result<Report> {
        let (Self { job, delivered, .. }, counted) = (self, report.statistics.solutions);
        if self.sink.is_none() || !report.complete || report.goal == "optimize" || *delivered == counted {
            return Ok(report);
        }
        Err(Error::Failed(format!(
            "job {job} has {counted} solutions, but {delivered} were written: get them with `birook solutions {job}`"
        )))
    }

    async fn next_event(&mut self, signals: Option<&Signals>) -> Event {
        let solutions = &mut self.solutions;
        tokio::select! {
            biased;
            Some(()) = async { signals?.clone().wait().await; Some(()) } => Event::Signal,
            Some(report) = self.reports.recv() => Event::Report(Box::new(report)),
            Some(batch) = async { Some(solutions.as_mut()?.recv().await) } => Event::Solutions(batch),
            else => Event::Signal,
        }
    }

    fn deliver(&mut self, batch: &Solutions) -> Result {
        self.delivered += u64::from(batch.count);
        self.sink.as_mut().map_or(Ok(()), |sink| sink(batch)).inspect_err(|_| {
            // The sink's error is the one to report, and the job can be resumed.
            let _ = self.backend.cancel(self.job);
        })
    }
}
