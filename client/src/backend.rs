use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use birook_coordinator::{LocalCluster, LocalConfig};
use birook_problems::Instance;
use birook_proto::{Access, Client, v1};
use tokio::runtime::{Builder, Runtime};
use tokio_stream::StreamExt;
use tonic::{Response, Streaming};

use crate::{Error, Report, Request, Result, WorkerReport, machine};

/// A coordinator and the means to call it. Every method blocks.
pub struct Backend {
    client: Client,
    local: Option<LocalCluster>,
    runtime: Runtime,
}

/// A thread of its own keeps the connection, or the cluster, going while the caller is busy.
fn start_runtime() -> Result<Runtime> {
    Builder::new_multi_thread().worker_threads(1).enable_all().build().map_err(Error::failed)
}

impl Backend {
    /// Starts a coordinator and a worker in this process. Without `state`, its jobs end with it.
    pub fn local(threads: Option<NonZeroUsize>, state: Option<&Path>) -> Result<Self> {
        let (threads, simd) = (machine::threads(threads)?, machine::simd()?);
        let runtime = start_runtime()?;
        let config = LocalConfig { threads, state: state.map(Path::to_owned), simd };
        let cluster = runtime.block_on(LocalCluster::start(config))?;
        Ok(Self { client: cluster.client(), local: Some(cluster), runtime })
    }

    pub fn connect(access: &Access) -> Result<Self> {
        let runtime = start_runtime()?;
        let client = runtime.block_on(birook_proto::connect(access))?;
        Ok(Self { client, local: None, runtime })
    }

    pub fn is_local(&self) -> bool {
        self.local.is_some()
    }

    pub fn client(&self) -> Client {
        self.client.clone()
    }

    pub fn block_on<T>(&self, future: impl Future<Output = T>) -> T {
        self.runtime.block_on(future)
    }

    pub(crate) fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        self.runtime.spawn(task);
    }

    /// Waits for the answer to a call on [`Self::client`].
    pub fn call<T>(&self, call: impl Future<Output = tonic::Result<Response<T>>>) -> Result<T> {
        Ok(self.block_on(call)?.into_inner())
    }

    pub fn submit(&self, request: &Request) -> Result<Report> {
        self.call(self.client().submit(request.message()?)).map(Report::from)
    }

    pub fn report(&self, job: u64) -> Result<Report> {
        self.call(self.client().get_job(v1::JobRequest { job })).map(Report::from)
    }

    pub fn cancel(&self, job: u64) -> Result<Report> {
        self.call(self.client().cancel_job(v1::JobRequest { job })).map(Report::from)
    }

    pub fn resume(&self, job: u64, time_limit: Option<Duration>) -> Result<Report> {
        let time_limit_seconds = time_limit.map(|limit| limit.as_secs_f64());
        self.call(self.client().resume_job(v1::ResumeJobRequest { job, time_limit_seconds }))
            .map(Report::from)
    }

    pub fn delete(&self, job: u64) -> Result {
        self.call(self.client().delete_job(v1::JobRequest { job })).map(drop)
    }

    pub fn instance(&self, job: u64) -> Result<Instance> {
        let json = self.call(self.client().get_instance(v1::JobRequest { job }))?.instance_json;
        serde_json::from_slice(&json).map_err(|error| {
            Error::Failed(format!(
                "cannot read the model of job {job} ({error}): use the coordinator's version of birook"
            ))
        })
    }

    pub fn jobs(&self) -> Result<Vec<Report>> {
        self.collect(self.call(self.client().list_jobs(v1::ListJobsRequest {}))?)
    }

    pub fn workers(&self) -> Result<Vec<WorkerReport>> {
        self.collect(self.call(self.client().list_workers(v1::ListWorkersRequest {}))?)
    }

    fn collect<Message, Row: From<Message>>(&self, stream: Streaming<Message>) -> Result<Vec<Row>> {
        self.block_on(stream.map(|message| Ok(message?.into())).collect())
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        // Leaves a state folder tidy and unlocked. All that was reported is on disk already.
        if let Some(Err(error)) = self.local.take().map(|cluster| self.runtime.block_on(cluster.stop())) {
            // The call that met this error has already returned it.
            tracing::debug!("{error}");
        }
    }
}
