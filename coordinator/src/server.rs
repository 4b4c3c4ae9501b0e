//! A coordinator on the network: its state folder, its port, its certificate and its access file.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use birook_proto::limits::{HEARTBEAT, SILENCE};
use birook_proto::{Access, DESCRIPTORS, Role, SERVER_NAME};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Identity, Server, ServerTlsConfig};

use crate::address::{advertised, listen};
use crate::driver::{self, Running};
use crate::keyring::{Keyring, Published};
use crate::store::Store;
use crate::{Error, Observer, listener, service};

const CALLS_A_CONNECTION: u32 = 4096;
/// How long the last answers have to reach their clients.
const DRAIN: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub struct Config {
    pub state: PathBuf,
    /// By default [`crate::DEFAULT_PORT`] of every interface. Port 0 picks a free one, and the same after a restart.
    pub listen: Option<SocketAddr>,
    /// The host, with or without a port, that the access file names. By default the address listened on, or
    /// if that is every interface, this machine's name.
    pub advertise: Option<String>,
}

/// It serves from the start until it is stopped or dropped.
pub struct Coordinator {
    address: SocketAddr,
    access_path: PathBuf,
    keyring: Keyring,
    driver: Running,
    server: JoinHandle<Result<(), tonic::transport::Error>>,
    stop_serving: oneshot::Sender<()>,
}

impl Coordinator {
    pub async fn start(config: Config) -> Result<Self, Error> {
        let mut store = Store::open(&config.state)?;
        let listener = listen(config.listen, &mut store)?;
        let address = listener.local_addr().map_err(Error::internal)?;
        let (certificate, key) = identity(&mut store)?;
        let tls = ServerTlsConfig::new().identity(Identity::from_pem(&certificate, key)).timeout(SILENCE);
        let mut server = Server::builder()
            .tls_config(tls)
            .map_err(|_| Error::damaged("its certificate cannot be used"))?
            .http2_keepalive_interval(Some(HEARTBEAT))
            .http2_keepalive_timeout(Some(SILENCE))
            .initial_stream_window_size(service::WINDOW_BYTES)
            .max_concurrent_streams(CALLS_A_CONNECTION);

        let access_path = config.state.join("access.json");
        let advertised = advertised(config.advertise, address)?;
        let published = Published { address: advertised, certificate, access_path: access_path.clone() };
        let keyring = Keyring::publish(&mut store, published)?;
        let driver = driver::start(store)?;

        let reflection = tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .build_v1()
            .map_err(Error::internal)?;
        let routes = service::routes(driver.handle.clone(), keyring.clone())
            .add_service(InterceptedService::new(reflection, keyring.clone()))
            .add_service(tonic_health::server::health_reporter().1);
        let (stop_serving, stopped) = oneshot::channel();
        let connections = listener::admit(listener, listener::connection_limit());
        let serving = server.add_routes(routes).serve_with_incoming_shutdown(connections, async {
            stopped.await.ok();
        });
        Ok(Self { address, access_path, keyring, driver, server: tokio::spawn(serving), stop_serving })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub fn access(&self, role: Role) -> Access {
        self.keyring.access(role)
    }

    pub fn access_path(&self) -> PathBuf {
        self.access_path.clone()
    }

    pub fn observer(&self) -> Observer {
        Observer::new(self.driver.handle.clone(), self.keyring.clone())
    }

    /// Serves until `shutdown`, or until the store fails. Running jobs go on after a restart.
    pub async fn run_until(mut self, shutdown: impl Future<Output = ()>) -> Result<(), Error> {
        tokio::select! {
            () = shutdown => {}
            _ = self.driver.handle.stopped() => {}
            ended = &mut self.server => return Err(Error::internal(format!("it stopped listening: {ended:?}"))),
        }
        drop(self.stop_serving);
        let outcome = self.driver.stop().await;
        if tokio::time::timeout(DRAIN, &mut self.server).await.is_err() {
            self.server.abort();
            self.server.await.ok();
        }
        outcome
    }
}

/// The certificate and its key, made at the first start.
fn identity(store: &mut Store) -> Result<(String, String), Error> {
    if let Some(stored) = store.identity("certificate")?.zip(store.identity("key")?) {
        return Ok(stored);
    }
    let made = rcgen::generate_simple_self_signed([SERVER_NAME.into()]).map_err(Error::internal)?;
    let (certificate, key) = (made.cert.pem(), made.signing_key.serialize_pem());
    store.set_identity("certificate", &certificate)?;
    store.set_identity("key", &key)?;
    Ok((certificate, key))
}
