//! Starting, stopping and removing jobs.

use std::sync::Arc;

use birook_proto::limits::MAX_RUNNING_JOBS;
use birook_proto::v1::{self, Goal, JobState};
use birook_solver::Stretch;
use tonic::Status;

use super::submission::{check_time_limit, read_instance};
use super::{Fault, Hub, JobId, Spec, Submission, Time};
use crate::Error;
use crate::scheduler::Job;

impl Hub {
    pub fn submit(&mut self, submission: Submission, now: Time) -> Result<JobId, Fault> {
        let Submission { mut record, mut spec, instance_json, view, fingerprint, reuse } = submission;
        if reuse {
            for id in self.store.jobs_like(&fingerprint)? {
                if self.record(id)?.keeps_solutions || !record.keeps_solutions {
                    return self.resume(id, record.time_limit_seconds, now).map(|()| id);
                }
            }
        }
        self.check_room()?;
        record.submitted_at = now.as_secs_f64();
        let id = self.store.add_job(&record, &fingerprint, &view, &instance_json)?;
        tracing::info!(job = id, problem = ?record.problem, "job submitted");
        spec.id = id;
        let mut job = Job::new(Arc::new(spec), vec![Stretch::default()], 0.0, now);
        job.time_limit = record.time_limit_seconds;
        self.scheduler.load(job);
        Ok(id)
    }

    /// The job goes on running until its leases are back.
    pub fn cancel(&mut self, id: JobId, now: Time) -> Result<(), Fault> {
        self.record(id)?;
        self.scheduler.stop(id, JobState::Cancelled, String::new(), now);
        Ok(self.obey()?)
    }

    /// Stops every running job.
    pub(crate) fn stop_all(&mut self, state: JobState, error: &str, now: Time) -> Result<(), Error> {
        self.running_jobs().into_iter().for_each(|id| self.scheduler.stop(id, state, error.into(), now));
        self.obey()
    }

    pub fn resume(&mut self, id: JobId, time_limit: Option<f64>, now: Time) -> Result<(), Fault> {
        check_time_limit(time_limit)?;
        let mut record = self.record(id)?;
        if record.is_running() || record.is_complete() {
            return Ok(());
        }
        self.check_room()?;
        record.time_limit_seconds = time_limit.map(|limit| record.seconds + limit);
        Ok(self.load(record, now)?)
    }

    pub fn delete(&mut self, id: JobId) -> Result<(), Fault> {
        if self.record(id)?.is_running() {
            return Err(Status::failed_precondition(format!("job {id} is running: cancel it first")).into());
        }
        Ok(self.store.delete_job(id)?)
    }

    /// The worker is sent away if it is connected, so that it does not get the same work again.
    pub fn requeue(
        &mut self,
        id: JobId,
        worker: &str,
        now: Time,
    ) -> Result<v1::RequeueWorkerResponse, Fault> {
        let mut record = self.record(id)?;
        if !self.store.shares(id)?.iter().any(|share| share.worker == worker) {
            return Err(
                Status::not_found(format!("no worker named {worker:?} has worked on job {id}")).into()
            );
        }
        match self.scheduler.unload(id, now) {
            Some(job) => record.seconds = job.seconds(now),
            None => {
                self.check_room()?;
                record.time_limit_seconds = None;
            }
        }
        if let Some(session) = self.scheduler.session_named(worker) {
            let reason = Status::permission_denied(format!("its work on job {id} was struck out"));
            self.scheduler.close(session, Some(reason), now);
        }
        self.obey()?;
        let (stretches, counts) = self.store.strike_out(&record, worker)?;
        tracing::warn!(job = id, ?worker, stretches, "requeued a worker's stretches");
        self.load(record, now)?;
        Ok(v1::RequeueWorkerResponse { stretches, nodes: counts.nodes, job: Some(self.job(id, now)?) })
    }

    /// Sets a stored job running, or marks it as failed if this version cannot search it.
    pub(super) fn load(&mut self, mut record: v1::Job, now: Time) -> Result<(), Error> {
        let id = record.id;
        let instance = read_instance(&self.store.instance_json(id)?);
        match instance.and_then(|instance| Spec::new(&record, instance.model)) {
            Ok(spec) => {
                let mut job = Job::new(Arc::new(spec), self.store.open_stretches(id)?, record.seconds, now);
                job.time_limit = record.time_limit_seconds;
                self.recall_solutions(&mut job)?;
                self.scheduler.load(job);
                (record.state, record.error) = (JobState::Running.into(), String::new());
            }
            Err(error) => {
                (record.state, record.error) = (JobState::Failed.into(), error);
                self.news.job_ended = true;
            }
        }
        self.store.update_job(&record)
    }

    fn recall_solutions(&self, job: &mut Job) -> Result<(), Error> {
        let id = job.spec.id;
        if job.spec.limit > 0 {
            self.store.batch_sizes(id)?.into_iter().for_each(|(start, count)| job.found(start, count));
        } else if job.spec.goal == Goal::Optimize
            && let Some((serial, solution)) = self.store.last_improvement(id)?
        {
            (job.improvements, job.best) = (serial, self.store.view(id)?.objective(&solution));
        }
        Ok(())
    }

    fn check_room(&self) -> Result<(), Status> {
        if self.scheduler.jobs().len() < MAX_RUNNING_JOBS {
            return Ok(());
        }
        Err(Status::resource_exhausted(format!(
            "{MAX_RUNNING_JOBS} jobs are running, which is the limit: wait for one to end, or cancel one"
        )))
    }
}
