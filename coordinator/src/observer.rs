//! A read-only view of a coordinator, for its page and its metrics.

use std::collections::BTreeSet;

use birook_problems::Instance;
use birook_proto::Role;
use birook_proto::v1::{self, JobState};
use tonic::Status;

use crate::driver::Handle;
use crate::hub::{Fault, Hub, Time, read_instance};
use crate::keyring::Keyring;

const LATEST_JOBS: usize = 50;
const DEPARTED_WORKERS: usize = 200;
const STATES: [JobState; 5] =
    [JobState::Running, JobState::Complete, JobState::Cancelled, JobState::TimedOut, JobState::Failed];

#[derive(Clone)]
pub struct Observer {
    hub: Handle,
    keyring: Keyring,
}

/// The cluster at one moment.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// The running jobs and the latest others, oldest first.
    pub jobs: Vec<v1::Job>,
    /// The connected workers and those that left last, by name.
    pub workers: Vec<v1::Worker>,
    /// Over all jobs, deleted ones included.
    pub totals: v1::Statistics,
    pub jobs_by_state: Vec<(JobState, u64)>,
}

impl Observer {
    pub(crate) fn new(hub: Handle, keyring: Keyring) -> Self {
        Self { hub, keyring }
    }

    /// Compares in constant time.
    pub(crate) fn role_of(&self, token: &str) -> Option<Role> {
        self.keyring.role_of(token)
    }

    pub(crate) fn viewer_token(&self) -> String {
        self.keyring.token(Role::Viewer)
    }

    pub async fn snapshot(&self) -> Result<Snapshot, Status> {
        self.hub.call(|hub, now| Snapshot::of(hub, now)).await
    }

    pub(crate) async fn job(&self, id: u64) -> Result<v1::Job, Status> {
        self.hub.call(move |hub, now| hub.job(id, now)).await
    }

    pub(crate) async fn tree(&self, id: u64) -> Result<Vec<v1::TreeSegment>, Status> {
        self.hub.call(move |hub, now| hub.outline(id, now)).await
    }

    pub(crate) async fn instance(&self, id: u64) -> Result<Instance, Status> {
        let json = self.hub.call(move |hub, _| hub.instance_json(id)).await?;
        read_instance(&json).map_err(Status::internal)
    }
}

impl Snapshot {
    fn of(hub: &Hub, now: Time) -> Result<Self, Fault> {
        let ids: BTreeSet<u64> =
            hub.running_jobs().into_iter().chain(hub.store.latest_jobs(LATEST_JOBS)?).collect();
        let jobs = ids.into_iter().map(|id| hub.job(id, now)).collect::<Result<_, _>>()?;
        let count = |state| Ok((state, hub.store.count_jobs(state)?));
        let jobs_by_state = STATES.into_iter().map(count).collect::<Result<_, Fault>>()?;

        let mut workers = hub.workers(now)?;
        let totals = workers.iter().filter_map(|worker| worker.statistics.as_ref()).sum();
        workers.sort_by(|a, b| b.connected.cmp(&a.connected).then(b.last_seen_at.total_cmp(&a.last_seen_at)));
        workers.truncate(workers.partition_point(|worker| worker.connected) + DEPARTED_WORKERS);
        workers.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Self { jobs, workers, totals, jobs_by_state })
    }
}
