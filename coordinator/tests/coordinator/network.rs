//! Real coordinators and workers on loopback, and the calls that tests make of them.

use std::path::Path;
use std::time::Duration;

use birook_coordinator::{Config, Coordinator, LocalCluster, LocalConfig};
use birook_proto::v1::{self, JobRequest};
use birook_proto::{AccessSource, Client, Role};
use birook_solver::Simd;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio_stream::StreamExt;
use tonic::Streaming;

pub fn config(state: &Path) -> Config {
    Config { state: state.into(), listen: Some(([127, 0, 0, 1], 0).into()), advertise: None }
}

pub async fn coordinator(state: &Path) -> (Coordinator, Client) {
    let coordinator = Coordinator::start(config(state)).await.unwrap();
    let client = birook_proto::connect(&coordinator.access(Role::Owner)).await.unwrap();
    (coordinator, client)
}

pub async fn local(threads: usize, state: Option<&Path>) -> (LocalCluster, Client) {
    let config = LocalConfig { threads, state: state.map(Into::into), simd: Simd::detect() };
    let cluster = LocalCluster::start(config).await.unwrap();
    let client = cluster.client();
    (cluster, client)
}

pub fn worker_config(name: &str) -> birook_worker::Config {
    birook_worker::Config {
        name: Some(name.into()),
        threads: 1,
        simd: Simd::detect(),
        time_limit: None,
        idle_exit: None,
    }
}

/// It leaves when dropped.
pub struct Worker {
    stop: oneshot::Sender<()>,
    pub ended: JoinHandle<Result<(), birook_worker::Error>>,
}

impl Worker {
    pub fn start(name: &str, access: impl Into<AccessSource>) -> Self {
        let (stop, stopped) = oneshot::channel();
        let ended =
            tokio::spawn(birook_worker::run(access.into(), worker_config(name), async { _ = stopped.await }));
        Self { stop, ended }
    }

    pub async fn leave(self) {
        drop(self.stop);
        self.ended.await.unwrap().unwrap();
    }
}

pub async fn collect<T>(stream: tonic::Response<Streaming<T>>) -> Vec<T> {
    stream.into_inner().map(Result::unwrap).collect().await
}

pub async fn submit(client: &mut Client, request: &v1::SubmitRequest) -> u64 {
    client.submit(request.clone()).await.unwrap().into_inner().id
}

pub async fn status(client: &mut Client, job: u64) -> v1::Job {
    client.get_job(JobRequest { job }).await.unwrap().into_inner()
}

/// The job once `wanted` holds of it.
pub async fn wait_for(client: &mut Client, job: u64, wanted: impl Fn(&v1::Job) -> bool) -> v1::Job {
    let updates = client.watch_job(JobRequest { job }).await.unwrap().into_inner();
    let mut found = updates.map(Result::unwrap).filter(wanted);
    tokio::time::timeout(Duration::from_secs(120), found.next()).await.unwrap().expect("the job ended first")
}

pub async fn ended(client: &mut Client, job: u64) -> v1::Job {
    wait_for(client, job, |job| !job.is_running()).await
}

/// Follows the job to its end.
pub async fn solutions(client: &mut Client, job: u64) -> Vec<Vec<i64>> {
    let request = v1::StreamSolutionsRequest { job, follow: true, reported_only: false };
    let batches = collect(client.stream_solutions(request).await.unwrap()).await;
    batches.iter().flat_map(|batch| batch.iter().map(<[i64]>::to_vec)).collect()
}

pub async fn workers(client: &mut Client) -> Vec<v1::Worker> {
    collect(client.list_workers(v1::ListWorkersRequest {}).await.unwrap()).await
}

pub async fn assert_exact(client: &mut Client, request: &v1::SubmitRequest, job: u64) -> v1::Job {
    let solutions = solutions(client, job).await;
    let ended = status(client, job).await;
    crate::oracle::assert_exact(request, &ended, &solutions);
    ended
}
