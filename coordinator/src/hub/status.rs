//! Jobs and workers as clients see them: what is stored, and what only the scheduler knows.

use std::collections::HashMap;
use std::sync::Arc;

use birook_proto::v1::{self, Goal, Outcome};
use birook_solver::Stretch;

use super::{Fault, Hub, JobId, Spec, Time};
use crate::Error;
use crate::scheduler::Job;
use crate::store::LAST_KEY;

/// Only a complete job shows more.
const ALMOST_DONE: f64 = 0.999;

/// A running job's unfinished stretches, and its statistics at that same moment.
pub(crate) struct OpenWork {
    pub spec: Arc<Spec>,
    pub stretches: Vec<Stretch>,
    pub statistics: v1::Statistics,
}

impl Hub {
    pub fn job(&self, id: JobId, now: Time) -> Result<v1::Job, Fault> {
        let mut job = self.record(id)?;
        job.workers = self.store.shares(id)?;
        let mut statistics = total(&job.workers);
        if job.limit > 0 {
            statistics.solutions = statistics.solutions.min(job.limit);
        }
        job.statistics = Some(statistics);
        job.connected_workers = self.scheduler.sessions().len() as u32;
        self.add_solution(&mut job)?;
        match self.scheduler.jobs().get(&id) {
            Some(running) => self.add_pace(&mut job, running, now),
            None if job.is_complete() => {}
            None => job.open_stretches = self.store.count_open(id)?,
        }
        job.progress = if job.is_complete() { 1.0 } else { job.progress.clamp(0.0, ALMOST_DONE) };
        Ok(job)
    }

    fn add_solution(&self, job: &mut v1::Job) -> Result<(), Error> {
        let values = if job.goal() == Goal::Optimize {
            self.store.last_improvement(job.id)?.map(|(_, best)| best)
        } else {
            let first = self.store.solutions_from(job.id, "", LAST_KEY)?;
            first.and_then(|(_, batch)| batch.iter().next().map(<[i64]>::to_vec))
        };
        job.set_outcome(match (&values, job.is_complete()) {
            (Some(_), true) if job.goal() == Goal::Optimize => Outcome::Optimal,
            (Some(_), _) => Outcome::Satisfiable,
            (None, true) => Outcome::Unsatisfiable,
            (None, false) => Outcome::Unknown,
        });
        if let Some(values) = values {
            let view = self.store.view(job.id)?;
            job.objective = view.objective(&values);
            job.solution = Some(v1::Solution { reported: view.reported(&values).collect(), values });
        }
        Ok(())
    }

    fn add_pace(&self, job: &mut v1::Job, running: &Job, now: Time) {
        let open = || self.scheduler.open_stretches(running);
        job.seconds = running.seconds(now);
        job.open_stretches = open().count() as u64;
        job.busy_threads = self.scheduler.busy_threads(job.id) as u32;
        job.nodes_per_second = if job.busy_threads > 0 { running.meter.nodes_per_second() } else { 0.0 };
        let Some(tree) = self.forecasts.get(&job.id) else {
            job.progress = 1.0 - open().map(|(stretch, _)| stretch.weight()).sum::<f64>();
            return;
        };
        let (done, rate) = (job.counts().nodes as f64, job.nodes_per_second);
        let left = |nodes: f64| (nodes - done).max(0.0) / rate;
        job.progress = done / tree.estimate.max(1.0);
        job.seconds_left = (rate > 0.0).then(|| v1::Interval {
            estimate: left(tree.estimate),
            low: left(tree.low),
            high: left(tree.high),
        });
    }

    pub(crate) fn open_work(&self, id: JobId) -> Result<Option<OpenWork>, Error> {
        let Some(job) = self.scheduler.jobs().get(&id) else { return Ok(None) };
        let stretches = self.scheduler.open_stretches(job).map(|(stretch, _)| stretch.clone()).collect();
        Ok(Some(OpenWork { spec: job.spec.clone(), stretches, statistics: total(&self.store.shares(id)?) }))
    }

    /// Takes an estimate of the nodes in a running job's whole tree.
    pub(crate) fn set_forecast(&mut self, id: JobId, nodes: v1::Interval) {
        if self.scheduler.jobs().contains_key(&id) {
            self.forecasts.insert(id, nodes);
        }
    }

    /// The share of its forecast that a job has searched.
    pub(super) fn sampled_progress(&self, id: JobId) -> Result<Option<f64>, Error> {
        let Some(tree) = self.forecasts.get(&id) else { return Ok(None) };
        Ok(Some(total(&self.store.shares(id)?).nodes as f64 / tree.estimate.max(1.0)))
    }

    pub fn workers(&self, now: Time) -> Result<Vec<v1::Worker>, Error> {
        let sessions: HashMap<_, _> =
            self.scheduler.sessions().values().map(|one| (one.name(), one)).collect();
        let mut workers = self.store.workers()?;
        for worker in &mut workers {
            if let Some(session) = sessions.get(worker.name.as_str()) {
                let unstored = (now - session.clock_stored).as_secs_f64();
                worker.connected = true;
                worker.connected_seconds += unstored;
                worker.idle_seconds += unstored * session.threads() as f64;
                worker.idle_seconds -= self.scheduler.unreported_seconds(session, now);
                worker.last_seen_at = now.as_secs_f64();
                worker.busy_threads = session.started().len() as u32;
                if worker.busy_threads > 0 {
                    worker.nodes_per_second = session.meter.nodes_per_second();
                }
            }
            let done = worker.statistics.get_or_insert_default();
            worker.idle_seconds = (worker.idle_seconds - done.busy_seconds - done.lost_seconds).max(0.0);
        }
        Ok(workers)
    }

    /// The running job whose model has this hash.
    pub fn spec_by_hash(&self, hash: &str) -> Option<Arc<Spec>> {
        self.scheduler.jobs().values().map(|job| &job.spec).find(|spec| spec.model_hash == hash).cloned()
    }

    pub(crate) fn instance_json(&self, id: JobId) -> Result<Vec<u8>, Fault> {
        self.record(id)?;
        Ok(self.store.instance_json(id)?)
    }
}

fn total(shares: &[v1::Share]) -> v1::Statistics {
    shares.iter().filter_map(|share| share.statistics.as_ref()).sum()
}
