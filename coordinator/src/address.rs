//! Where a coordinator listens, and the address by which others reach it.

use std::net::{IpAddr, SocketAddr};

use tokio::net::TcpListener;
use tonic::transport::Uri;

use crate::store::Store;
use crate::{Error, listener};

pub const DEFAULT_PORT: u16 = 7421;

pub(crate) fn listen(address: Option<SocketAddr>, store: &mut Store) -> Result<TcpListener, Error> {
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

pub(crate) fn advertised(host: Option<String>, listening: SocketAddr) -> Result<String, Error> {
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
