//! The whole state of a coordinator: the scheduler and the store, kept in step. It has no clock, no thread
//! and no socket, so the simulator drives the very code that the services do.
//!
//! A batch is some events, [`Hub::advance`] and [`Hub::commit`]. Messages to workers may go out before the
//! commit, since a restart ends every lease; an answer to a client must wait for it.

mod control;
mod outline;
mod pages;
mod status;
mod submission;

use std::collections::BTreeMap;

use birook_proto::v1;
use tonic::Status;

pub use self::pages::{LedgerCursor, SolutionCursor};
pub(crate) use self::status::OpenWork;
pub use self::submission::Submission;
pub(crate) use self::submission::read_instance;
use crate::Error;
use crate::scheduler::{Change, Command, Scheduler};
pub use crate::scheduler::{JobId, SessionId, Spec, Time};
pub use crate::store::Store;

/// Why a request was not served.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Refused(#[from] Status),
    /// The scheduler may now be ahead of the store, so the hub must be dropped without a commit.
    #[error(transparent)]
    Fatal(#[from] Error),
}

#[derive(Debug)]
pub enum Outgoing {
    Message(SessionId, v1::coordinator_message::Message),
    /// To follow the commit, since it tells a leaving worker that its reports are safe.
    Close(SessionId, Option<Status>),
}

/// What has happened since the last commit that a waiting client should hear of at once.
#[derive(Clone, Copy, Debug, Default)]
pub struct News {
    pub job_ended: bool,
    pub solutions: bool,
}

pub struct Hub {
    scheduler: Scheduler,
    pub(crate) store: Store,
    /// For running jobs, the estimated nodes of the whole tree.
    forecasts: BTreeMap<JobId, v1::Interval>,
    outgoing: Vec<Outgoing>,
    news: News,
}

impl Hub {
    /// Goes on with the jobs that were running.
    pub fn new(store: Store, now: Time) -> Result<Self, Error> {
        let (scheduler, forecasts, outgoing, news) = Default::default();
        let mut hub = Self { scheduler, store, forecasts, outgoing, news };
        for id in hub.store.jobs_in_state(v1::JobState::Running)? {
            if let Some(job) = hub.store.job(id)? {
                hub.load(job, now)?;
            }
        }
        Ok(hub)
    }

    /// The store as a crash would leave it.
    pub fn crash(mut self) -> Result<Store, Error> {
        self.store.roll_back().map(|()| self.store)
    }

    pub fn join(&mut self, hello: v1::Hello, now: Time) -> Result<SessionId, Fault> {
        let session = self.scheduler.join(hello, now);
        self.obey()?;
        Ok(session?)
    }

    pub fn receive(
        &mut self,
        from: SessionId,
        message: v1::worker_message::Message,
        now: Time,
    ) -> Result<(), Error> {
        self.scheduler.receive(from, message, now);
        self.obey()
    }

    pub fn hear(&mut self, from: SessionId, now: Time) {
        self.scheduler.hear(from, now);
    }

    pub fn close(&mut self, session: SessionId, reason: Option<Status>, now: Time) -> Result<(), Error> {
        self.scheduler.close(session, reason, now);
        self.obey()
    }

    pub fn advance(&mut self, now: Time) -> Result<Vec<Outgoing>, Error> {
        self.scheduler.advance(now);
        self.obey()?;
        Ok(std::mem::take(&mut self.outgoing))
    }

    pub fn commit(&mut self) -> Result<News, Error> {
        self.store.commit()?;
        Ok(std::mem::take(&mut self.news))
    }

    pub fn running_jobs(&self) -> Vec<JobId> {
        self.scheduler.jobs().keys().copied().collect()
    }

    fn obey(&mut self) -> Result<(), Error> {
        for command in self.scheduler.take_commands() {
            match command {
                Command::Send(session, message) => self.outgoing.push(Outgoing::Message(session, message)),
                Command::Close(session, reason) => self.outgoing.push(Outgoing::Close(session, reason)),
                Command::Store(mut change) => {
                    if let Change::JobEnded { job, progress, .. } = &mut change {
                        *progress = self.sampled_progress(*job)?.unwrap_or(*progress);
                    }
                    self.note(&change);
                    self.store.apply(change)?;
                }
            }
        }
        Ok(())
    }

    fn note(&mut self, change: &Change) {
        match change {
            Change::Progress(progress) => self.news.solutions |= progress.solutions.is_some(),
            Change::JobEnded { job, state, .. } => {
                tracing::info!(job, %state, "job ended");
                self.forecasts.remove(job);
                self.news.job_ended = true;
            }
            _ => {}
        }
    }

    fn record(&self, id: JobId) -> Result<v1::Job, Fault> {
        let missing = || Status::not_found(format!("there is no job {id}: `birook jobs` lists them"));
        Ok(self.store.job(id)?.ok_or_else(missing)?)
    }
}
