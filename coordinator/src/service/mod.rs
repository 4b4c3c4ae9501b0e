//! The gRPC services: each checks a role, and passes the request to the hub.

mod cluster;
mod streams;
mod work;

use std::sync::Arc;

use birook_proto::limits::{MAX_CLIENT_MESSAGE_BYTES, MAX_WORKER_MESSAGE_BYTES};
use birook_proto::v1::cluster_server::ClusterServer;
use birook_proto::v1::work_server::WorkServer;
use tokio::sync::Semaphore;
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;

use crate::driver::Handle;
use crate::keyring::Keyring;

/// The bytes of workers' messages that may wait for the hub. Past that, their connections are not read.
/// A client's call waits behind these, so they are few.
const BACKLOG_BYTES: usize = 128 << 10;
/// What a peer may send ahead of our reading. It bounds the memory of a connection, and the solutions that
/// a recalled lease's last report waits behind.
pub(crate) const WINDOW_BYTES: u32 = 128 << 10;
/// Building a model can take much memory, so only a few are built at once.
const BUILDERS: usize = 2;

#[derive(Clone)]
struct Service {
    hub: Handle,
    keyring: Keyring,
    backlog: Arc<Semaphore>,
    builders: Arc<Semaphore>,
}

pub(crate) fn routes(hub: Handle, keyring: Keyring) -> Routes {
    let [backlog, builders] = [BACKLOG_BYTES, BUILDERS].map(|permits| Arc::new(Semaphore::new(permits)));
    let service = Service { hub, keyring: keyring.clone(), backlog, builders };
    let cluster = ClusterServer::new(service.clone()).max_decoding_message_size(MAX_CLIENT_MESSAGE_BYTES);
    let work = WorkServer::new(service).max_decoding_message_size(MAX_WORKER_MESSAGE_BYTES);
    Routes::new(InterceptedService::new(cluster, keyring.clone()))
        .add_service(InterceptedService::new(work, keyring))
}
