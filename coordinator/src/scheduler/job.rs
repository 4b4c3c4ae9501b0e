//! A running job: its open work, and what it still needs to reach its goal.

use std::collections::BTreeMap;
use std::sync::Arc;

use birook_proto::v1::{Goal, JobState};
use birook_solver::{Model, Path, Settings, Stretch};

use super::meter::Meter;
use super::roster::Roster;
use super::{JobId, LeaseId, Time};

/// What a job searches. It never changes.
#[derive(Debug)]
pub struct Spec {
    pub id: JobId,
    pub model: Model,
    pub model_json: Vec<u8>,
    pub model_hash: String,
    pub settings: Settings,
    pub goal: Goal,
    /// The solutions at which the search stops; 0 for no limit.
    pub limit: u64,
    pub keeps_solutions: bool,
}

pub(super) struct Stopping {
    pub state: JobState,
    pub error: String,
    pub deadline: Time,
}

pub struct Job {
    pub spec: Arc<Spec>,
    /// In seconds of running time.
    pub time_limit: Option<f64>,
    /// The best objective value, and the number of batches that improved on it.
    pub best: Option<i64>,
    pub improvements: u64,
    pub meter: Meter,
    pub(super) queue: BTreeMap<Path, Stretch>,
    pub(super) leased: BTreeMap<Path, LeaseId>,
    pub(super) roster: Roster,
    /// The solutions that count towards the limit whatever the open work holds.
    settled: u64,
    /// The others, by the start of their report. Open work precedes them, and may displace them.
    unsettled: BTreeMap<Path, u64>,
    pub(super) stopping: Option<Stopping>,
    /// The newest lease, by which jobs take turns.
    pub(super) last_served: LeaseId,
    loaded_at: Time,
    earlier_seconds: f64,
}

impl Job {
    pub fn new(spec: Arc<Spec>, open: Vec<Stretch>, earlier_seconds: f64, now: Time) -> Self {
        Self {
            spec,
            time_limit: None,
            best: None,
            improvements: 0,
            meter: Meter::new(now),
            queue: open.into_iter().map(|stretch| (stretch.start(), stretch)).collect(),
            leased: BTreeMap::new(),
            roster: Roster::default(),
            settled: 0,
            unsettled: BTreeMap::new(),
            stopping: None,
            last_served: 0,
            loaded_at: now,
            earlier_seconds,
        }
    }

    pub fn seconds(&self, now: Time) -> f64 {
        self.earlier_seconds + (now - self.loaded_at).as_secs_f64()
    }

    /// The first node that is not finished.
    pub fn frontier(&self) -> Option<&Path> {
        self.queue.keys().next().into_iter().chain(self.leased.keys().next()).min()
    }

    /// Counts the solutions of a finished report that began at `start` towards the limit.
    pub fn found(&mut self, start: Path, solutions: u64) {
        if self.spec.goal.is_ordered() && solutions > 0 {
            self.unsettled.insert(start, solutions);
        } else if self.spec.goal == Goal::Any {
            self.settled += solutions;
        }
        while let Some((start, &solutions)) = self.unsettled.first_key_value()
            && self.frontier().is_none_or(|frontier| start < frontier)
        {
            self.settled += solutions;
            self.unsettled.pop_first();
        }
    }

    pub fn is_complete(&self) -> bool {
        self.frontier().is_none() || self.spec.limit > 0 && self.settled >= self.spec.limit
    }

    /// How many solutions from `start` onwards could still count, if the job has a limit.
    pub(super) fn quota(&self, start: &Path) -> Option<u64> {
        let before = self.settled + self.unsettled.range(..start).map(|(_, count)| count).sum::<u64>();
        (self.spec.limit > 0).then(|| self.spec.limit.saturating_sub(before))
    }

    /// Whether the leftmost queued stretch is worth searching.
    pub(super) fn has_work(&self) -> bool {
        self.stopping.is_none() && self.queue.keys().next().is_some_and(|start| self.quota(start) != Some(0))
    }

    pub(super) fn enqueue(&mut self, stretch: Stretch) {
        self.queue.insert(stretch.start(), stretch);
    }

    pub(super) fn lease_ids(&self) -> Vec<LeaseId> {
        self.leased.values().copied().collect()
    }
}
