//! A coordinator and a worker in one process. They speak the same gRPC, over a pipe in memory.

use std::io;
use std::path::PathBuf;

use birook_proto::v1::JobState;
use birook_proto::{Client, Connection, Role};
use birook_solver::{Searcher, Simd};
use birook_worker::{Search, Worker};
use hyper_util::rt::TokioIo;
use tokio::sync::{mpsc, oneshot};
use tokio::task::{JoinHandle, JoinSet};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::{Channel, Endpoint, Server};

use crate::driver::{self, Handle, Running};
use crate::keyring::Keyring;
use crate::store::Store;
use crate::{Error, service};

const PIPE_BYTES: usize = 256 << 10;

#[derive(Clone, Debug)]
pub struct LocalConfig {
    pub threads: usize,
    /// Where to keep jobs for a later run; by default they end with the process.
    pub state: Option<PathBuf>,
    pub simd: Simd,
}

/// It stops when dropped; [`Self::stop`] also waits until the threads' progress is stored.
pub struct LocalCluster {
    connection: Connection,
    driver: Running,
    worker: JoinHandle<()>,
    stop_worker: oneshot::Sender<()>,
    _server: JoinSet<Result<(), tonic::transport::Error>>,
}

impl LocalCluster {
    pub async fn start(config: LocalConfig) -> Result<Self, Error> {
        Self::start_with::<Searcher>(config).await
    }

    /// With another search in place of the solver.
    pub async fn start_with<S: Search>(config: LocalConfig) -> Result<Self, Error> {
        let worker = Worker::new("local".into(), config.threads, config.simd)?;
        let driver = driver::start(config.state.as_deref().map_or_else(Store::temporary, Store::open)?)?;
        let hub = driver.handle.clone();
        // A job left by a process that was killed must not take threads from the one asked for now.
        let paused = hub.call(|hub, now| Ok(hub.stop_all(JobState::Cancelled, "", now)?)).await;
        if paused.is_err() {
            return Err(driver.stop().await.err().unwrap_or_else(|| Error::internal("it stopped")));
        }

        let keyring = Keyring::unpublished();
        let (pipes, accepted) = mpsc::unbounded_channel();
        let open =
            || Connection::new(channel(pipes.clone()), &keyring.token(Role::Owner)).map_err(Error::internal);
        let (connection, worker_connection) = (open()?, open()?);
        let router = Server::builder()
            .max_concurrent_streams(None)
            .initial_stream_window_size(service::WINDOW_BYTES)
            .add_routes(service::routes(hub.clone(), keyring));
        let mut server = JoinSet::new();
        server.spawn(router.serve_with_incoming(UnboundedReceiverStream::new(accepted)));

        let (stop_worker, stop) = oneshot::channel();
        let worker = tokio::spawn(work::<S>(worker, worker_connection, hub, stop));
        Ok(Self { connection, driver, worker, stop_worker, _server: server })
    }

    pub fn client(&self) -> Client {
        self.connection.client()
    }

    pub async fn stop(self) -> Result<(), Error> {
        drop(self.stop_worker);
        self.worker.await.map_err(Error::internal)?;
        self.driver.stop().await
    }
}

fn channel(pipes: mpsc::UnboundedSender<io::Result<tokio::io::DuplexStream>>) -> Channel {
    Endpoint::from_static("http://birook").connect_with_connector_lazy(tower::service_fn(move |_| {
        let (ours, theirs) = tokio::io::duplex(PIPE_BYTES);
        let sent = pipes.send(Ok(theirs)).map_err(|_| io::Error::other("the local cluster has stopped"));
        std::future::ready(sent.map(|()| TokioIo::new(ours)))
    }))
}

async fn work<S: Search>(
    worker: Worker,
    connection: Connection,
    hub: Handle,
    mut stop: oneshot::Receiver<()>,
) {
    use birook_worker::Error::{Lost, Refused};
    loop {
        let stopped = async {
            (&mut stop).await.ok();
        };
        let Err(error) = worker.serve::<S>(&connection, |_| {}, stopped).await else { return };
        // There is no other worker to take over, so a fault of this one must not leave jobs waiting.
        let failure = (!matches!(error, Lost(_) | Refused(_))).then(|| error.to_string());
        let alive = hub.call(move |hub, now| {
            Ok(failure.map_or(Ok(()), |reason| hub.stop_all(JobState::Failed, &reason, now))?)
        });
        if alive.await.is_err() {
            return;
        }
    }
}
