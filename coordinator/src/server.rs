//! A coordinator on the network: its state folder, its port, its certificate and its access file.

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use birook_proto::limits::{HEARTBEAT, SILENCE};
use birook_proto::{Access, DESCRIPTORS, Role, SERVER_NAME};
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Identity, Server, ServerTlsConfig, Uri};

use crate::driver::{self, Running};
use crate::keyring::{Keyring, Published};
use crate::store::Store;
use crate::{Error, Observer, listener, service};

pub const DEFAULT_PORT: u16 = 7421;
const CALLS_A_CONNECTION: u32 = 4096;
/// How long the last answers have to reach their clients.
const DRAIN: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub struct Config {
    pub state: PathBuf,
    /// By default [`DEFAULT_PORT`] of every interface. Port 0 picks a free one, and the same after a restart.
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

fn listen(address: Option<SocketAddr>, store: &mut Store) -> Result<TcpListener, Error> {
    let Some(address) = address else { return listener::bind_everywhere(DEFAULT_PORT) };
    if address.port() != 0 {
        return listener::bind(address);
    }
    if let Some(port) = store.identity("port")?.and_then(|port| port.parse().ok()) {
        match listener::bind(SocketAddr::new(address.ip(), port)) {
            Ok(listener) => return Ok(listener),
            Err(error) => {
                tracing::warn!("taking a new port, so copies of the access file are stale: {error}")
            }
        }
    }
    let listener = listener::bind(address)?;
    store.set_identity("port", &listener.local_addr().map_err(Error::internal)?.port().to_string())?;
    Ok(listener)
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

fn advertised(host: Option<String>, listening: SocketAddr) -> Result<String, Error> {
    let port = listening.port();
    let Some(host) = host else {
        let this_machine = || format!("{}:{port}", gethostname::gethostname().to_string_lossy());
        return Ok(if listening.ip().is_unspecified() { this_machine() } else { listening.to_string() });
    };
    if let Ok(ip) = host.parse::<IpAddr>() {
        return Ok(SocketAddr::new(ip, port).to_string());
    }
    let uri = format!("https://{host}/").parse::<Uri>().ok().filter(|uri| uri.path() == "/");
    match uri.as_ref().and_then(|uri| Some((uri.host()?, uri.port_u16()))) {
        Some((name, None)) if name == host => Ok(format!("{host}:{port}")),
        Some((name, Some(given))) if !name.is_empty() && host == format!("{name}:{given}") => Ok(host),
        _ => Err(Error::Advertise(host)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_advertised_host_takes_the_port_listened_on_unless_it_has_its_own() {
        let advertise = |host: &str| advertised(Some(host.into()), ([0, 0, 0, 0], 70).into()).ok();
        let good = [("head", "head:70"), ("head:9", "head:9"), ("::1", "[::1]:70"), ("[::1]", "[::1]:70")];
        for (host, address) in good {
            assert_eq!(advertise(host).as_deref(), Some(address));
        }
        for host in ["", "a b", "https://head", "head:port", "head:99999", ":9", "user@head"] {
            assert_eq!(advertise(host), None, "{host}");
        }
    }
}
