//! The scheduler: a pure state machine. Events and the time go in, and [`Command`]s come out.
//!
//! It holds the running jobs' open work and nothing of what is finished. Each open stretch is either queued
//! or under one lease, and a lease belongs to one session. Leases are never stored: after a restart, all
//! open work is queued.

mod check;
mod dispatch;
mod job;
mod leases;
mod meter;
mod reports;
mod roster;
mod sessions;

use std::collections::BTreeMap;
use std::time::Duration;

use birook_proto::v1;
use birook_proto::v1::coordinator_message::Message;
use birook_solver::{Counts, Path, Prefix, Stretch};
use tonic::Status;

pub use self::job::{Job, Spec};
use self::leases::{Lease, Order};
pub use self::sessions::Session;

pub type JobId = u64;
pub type SessionId = u64;
type LeaseId = u64;
/// Since 1970, on a clock that never goes back.
pub type Time = Duration;

/// How long a stopping job waits for its leases to come back.
const GRACE: Duration = Duration::from_secs(2);
/// How often the running times of jobs and workers are stored.
const CLOCK_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub enum Command {
    Send(SessionId, Message),
    /// Ends a session, with a reason unless the worker ended it.
    Close(SessionId, Option<Status>),
    Store(Change),
}

/// The store applies these in order. It is consistent after each, so any tail of them may be lost.
#[derive(Debug)]
pub enum Change {
    Progress(Box<Progress>),
    /// Statistics with no progress behind them.
    Waste {
        job: JobId,
        worker: String,
        statistics: v1::Statistics,
    },
    JobClock {
        job: JobId,
        seconds: f64,
    },
    JobEnded {
        job: JobId,
        state: v1::JobState,
        error: String,
        seconds: f64,
        progress: f64,
    },
    Joined {
        hello: v1::Hello,
        at: Time,
    },
    WorkerClock {
        worker: String,
        seconds: f64,
        at: Time,
    },
    Refused {
        worker: String,
    },
}

/// One accepted report.
#[derive(Debug)]
pub struct Progress {
    pub job: JobId,
    pub worker: String,
    /// The start of the open stretch that `opened` replaces.
    pub closed: Path,
    pub opened: Vec<Stretch>,
    /// A new ledger entry, or a longer one in place of that with the same start.
    pub entry: Option<Entry>,
    /// With the key by which they sort among the job's batches.
    pub solutions: Option<(String, v1::Solutions)>,
    pub statistics: v1::Statistics,
    /// The nodes searched on the lease before and after this report.
    pub growth: (u64, u64),
}

/// Finished work: the nodes from `start` up to `end`, or to the end of the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub start: Prefix,
    pub end: Option<Prefix>,
    pub counts: Counts,
}

#[derive(Default)]
pub struct Scheduler {
    jobs: BTreeMap<JobId, Job>,
    sessions: BTreeMap<SessionId, Session>,
    leases: BTreeMap<LeaseId, Lease>,
    /// The last id given to a session or a lease.
    last_id: u64,
    /// The threads of all sessions.
    threads: usize,
    clocks_stored: Time,
    commands: Vec<Command>,
}

impl Scheduler {
    pub fn take_commands(&mut self) -> Vec<Command> {
        std::mem::take(&mut self.commands)
    }

    pub fn jobs(&self) -> &BTreeMap<JobId, Job> {
        &self.jobs
    }

    pub fn sessions(&self) -> &BTreeMap<SessionId, Session> {
        &self.sessions
    }

    pub fn load(&mut self, job: Job) {
        self.jobs.insert(job.spec.id, job);
    }

    /// Forgets a job at once, with whatever its workers have not yet reported.
    pub fn unload(&mut self, id: JobId, now: Time) -> Option<Job> {
        for lease in self.jobs.get(&id)?.lease_ids() {
            self.revoke(lease, now);
        }
        self.jobs.remove(&id)
    }

    /// Recalls a job's leases. It ends in `state` when they are back, unless they complete it.
    pub fn stop(&mut self, id: JobId, state: v1::JobState, error: String, now: Time) {
        let Some(job) = self.jobs.get_mut(&id).filter(|job| job.stopping.is_none()) else { return };
        job.stopping = Some(job::Stopping { state, error, deadline: now + GRACE });
        for lease in job.lease_ids() {
            self.order(lease, Order::Recall);
        }
    }

    /// Acts on the events so far and on the passing of time. Call it after each batch of events, and every
    /// few tens of milliseconds while a job runs.
    pub fn advance(&mut self, now: Time) {
        if now >= self.clocks_stored + CLOCK_INTERVAL {
            self.watch_sessions(now);
            let clocks =
                self.jobs.iter().map(|(&id, job)| Change::JobClock { job: id, seconds: job.seconds(now) });
            self.commands.extend(clocks.map(Command::Store));
            self.clocks_stored = now;
        }
        for id in self.jobs.keys().copied().collect::<Vec<_>>() {
            self.end_if_due(id, now);
        }
        self.dispatch(now);
    }

    fn end_if_due(&mut self, id: JobId, now: Time) {
        let job = &self.jobs[&id];
        if job.is_complete() {
            self.stop(id, v1::JobState::Complete, String::new(), now);
        } else if job.time_limit.is_some_and(|limit| job.seconds(now) >= limit) {
            self.stop(id, v1::JobState::TimedOut, String::new(), now);
        }
        let job = &self.jobs[&id];
        let due = job.stopping.as_ref().is_some_and(|stop| job.leased.is_empty() || now >= stop.deadline);
        if due && let Some(job) = self.unload(id, now) {
            let (state, error) = match &job.stopping {
                Some(stop) if !job.is_complete() => (stop.state, stop.error.clone()),
                _ => (v1::JobState::Complete, String::new()),
            };
            let progress = 1.0 - job.queue.values().map(Stretch::weight).sum::<f64>();
            self.store(Change::JobEnded { job: id, state, error, seconds: job.seconds(now), progress });
        }
    }

    fn store(&mut self, change: Change) {
        self.commands.push(Command::Store(change));
    }

    fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }
}
