//! `birook.v1.Cluster`.

use birook_proto::Role::{self, Owner, Viewer};
use birook_proto::v1::{self, JobRequest};
use tonic::{Request, Response, Status};

use super::Service;
use super::streams::{self, Feed};
use crate::hub::Submission;
use crate::keyring::Pass;

type Answer<T> = Result<Response<T>, Status>;

#[tonic::async_trait]
impl v1::cluster_server::Cluster for Service {
    type WatchJobStream = Feed<v1::Job>;
    type ListJobsStream = Feed<v1::Job>;
    type StreamSolutionsStream = Feed<v1::Solutions>;
    type ListWorkersStream = Feed<v1::Worker>;
    type ExportLedgerStream = Feed<v1::LedgerPart>;

    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Answer<v1::Job> {
        let (_, request) = Pass::open(request, Owner)?;
        let _builder = self.builders.acquire().await;
        let built = tokio::task::spawn_blocking(|| Submission::new(request)).await;
        let submission =
            built.map_err(|error| Status::internal(format!("cannot build the model: {error}")))??;
        let job = self.hub.call(|hub, now| hub.submit(submission, now).and_then(|id| hub.job(id, now)));
        job.await.map(Response::new)
    }

    async fn get_job(&self, request: Request<JobRequest>) -> Answer<v1::Job> {
        let (_, JobRequest { job }) = Pass::open(request, Viewer)?;
        self.hub.call(move |hub, now| hub.job(job, now)).await.map(Response::new)
    }

    async fn watch_job(&self, request: Request<JobRequest>) -> Answer<Feed<v1::Job>> {
        let (pass, JobRequest { job }) = Pass::open(request, Viewer)?;
        Ok(streams::feed(pass, |sink| streams::watch(self.hub.clone(), job, sink)))
    }

    async fn list_jobs(&self, request: Request<v1::ListJobsRequest>) -> Answer<Feed<v1::Job>> {
        let (pass, _) = Pass::open(request, Viewer)?;
        Ok(streams::feed(pass, |sink| streams::jobs(self.hub.clone(), sink)))
    }

    async fn cancel_job(&self, request: Request<JobRequest>) -> Answer<v1::Job> {
        let (_, JobRequest { job: id }) = Pass::open(request, Owner)?;
        let mut ended = self.hub.job_ended.clone();
        loop {
            ended.mark_unchanged();
            let job =
                self.hub.call(move |hub, now| hub.cancel(id, now).and_then(|()| hub.job(id, now))).await?;
            if !job.is_running() {
                return Ok(Response::new(job));
            }
            ended.changed().await.ok();
        }
    }

    async fn resume_job(&self, request: Request<v1::ResumeJobRequest>) -> Answer<v1::Job> {
        let (_, v1::ResumeJobRequest { job, time_limit_seconds }) = Pass::open(request, Owner)?;
        let resumed = self
            .hub
            .call(move |hub, now| hub.resume(job, time_limit_seconds, now).and_then(|()| hub.job(job, now)));
        resumed.await.map(Response::new)
    }

    async fn delete_job(&self, request: Request<JobRequest>) -> Answer<v1::DeleteJobResponse> {
        let (_, JobRequest { job }) = Pass::open(request, Owner)?;
        self.hub.call(move |hub, _| hub.delete(job)).await?;
        Ok(Response::new(v1::DeleteJobResponse {}))
    }

    async fn get_instance(&self, request: Request<JobRequest>) -> Answer<v1::GetInstanceResponse> {
        let (_, JobRequest { job }) = Pass::open(request, Viewer)?;
        let instance_json = self.hub.call(move |hub, _| hub.instance_json(job)).await?;
        Ok(Response::new(v1::GetInstanceResponse { instance_json }))
    }

    async fn stream_solutions(
        &self,
        request: Request<v1::StreamSolutionsRequest>,
    ) -> Answer<Feed<v1::Solutions>> {
        let (pass, request) = Pass::open(request, Viewer)?;
        Ok(streams::feed(pass, |sink| streams::solutions(self.hub.clone(), request, sink)))
    }

    async fn get_tree(&self, request: Request<JobRequest>) -> Answer<v1::GetTreeResponse> {
        let (_, JobRequest { job }) = Pass::open(request, Viewer)?;
        let segments = self.hub.call(move |hub, now| hub.outline(job, now)).await?;
        Ok(Response::new(v1::GetTreeResponse { segments }))
    }

    async fn list_workers(&self, request: Request<v1::ListWorkersRequest>) -> Answer<Feed<v1::Worker>> {
        let (pass, _) = Pass::open(request, Viewer)?;
        Ok(streams::feed(pass, |sink| streams::workers(self.hub.clone(), sink)))
    }

    async fn export_ledger(&self, request: Request<JobRequest>) -> Answer<Feed<v1::LedgerPart>> {
        let (pass, JobRequest { job }) = Pass::open(request, Viewer)?;
        Ok(streams::feed(pass, |sink| streams::ledger(self.hub.clone(), job, sink)))
    }

    async fn requeue_worker(
        &self,
        request: Request<v1::RequeueWorkerRequest>,
    ) -> Answer<v1::RequeueWorkerResponse> {
        let (_, v1::RequeueWorkerRequest { job, worker }) = Pass::open(request, Owner)?;
        self.hub.call(move |hub, now| hub.requeue(job, &worker, now)).await.map(Response::new)
    }

    async fn get_access(&self, request: Request<v1::GetAccessRequest>) -> Answer<v1::AccessFile> {
        let (_, request) = Pass::open(request, Owner)?;
        self.access_file(role(request.role)?)
    }

    async fn rotate_tokens(&self, request: Request<v1::RotateTokensRequest>) -> Answer<v1::AccessFile> {
        let (_, request) = Pass::open(request, Owner)?;
        let named: Vec<Role> = request.roles.into_iter().map(role).collect::<Result<_, _>>()?;
        let (keyring, roles) =
            (self.keyring.clone(), if named.is_empty() { Role::ALL.into() } else { named });
        tracing::info!(?roles, "rotating tokens");
        self.hub.call(move |hub, _| Ok(keyring.rotate(&mut hub.store, &roles)?)).await?;
        self.access_file(Owner)
    }
}

impl Service {
    fn access_file(&self, role: Role) -> Answer<v1::AccessFile> {
        if !self.keyring.is_published() {
            return Err(Status::failed_precondition("a cluster inside one process has no access file"));
        }
        Ok(Response::new(v1::AccessFile { json: self.keyring.access(role).to_json() }))
    }
}

fn role(wire: i32) -> Result<Role, Status> {
    Role::from_wire(wire).ok_or_else(|| Status::invalid_argument("the roles are owner, worker and viewer"))
}
