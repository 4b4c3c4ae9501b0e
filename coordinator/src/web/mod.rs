//! The read-only live page and `/metrics`, on a port of their own.
//!
//! The page is rendered here, whole. Its script only fetches it again and patches in what changed.

mod history;
mod load;
mod metrics;
mod routes;
#[cfg(test)]
mod tests;
mod view;

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;

use tokio::net::TcpListener;

use crate::Observer;
use routes::Site;

pub const DEFAULT_ADDRESS: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 7422);

#[derive(Debug, thiserror::Error)]
#[error("cannot serve the live page on {0}: {1}; choose another address with --http")]
pub struct BindError(SocketAddr, io::Error);

pub struct Page {
    listener: TcpListener,
    address: SocketAddr,
}

impl Page {
    /// With no address, listens on loopback: on the usual port, or on a free one if that is taken.
    pub async fn bind(address: Option<SocketAddr>) -> Result<Self, BindError> {
        match Self::listen(address.unwrap_or(DEFAULT_ADDRESS)).await {
            Err(_) if address.is_none() => Self::listen(SocketAddr::new(DEFAULT_ADDRESS.ip(), 0)).await,
            result => result,
        }
    }

    async fn listen(wanted: SocketAddr) -> Result<Self, BindError> {
        let refused = |error| BindError(wanted, error);
        let listener = TcpListener::bind(wanted).await.map_err(refused)?;
        Ok(Self { address: listener.local_addr().map_err(refused)?, listener })
    }

    /// Where a browser on this machine finds the page.
    pub fn url(&self) -> String {
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(if address.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                Ipv6Addr::LOCALHOST.into()
            });
        }
        format!("http://{address}/")
    }

    /// The URL with the viewer token. Keep it out of logs.
    pub fn link(&self, observer: &Observer) -> String {
        format!("{}?token={}", self.url(), observer.viewer_token())
    }

    /// Serves until it is dropped.
    pub async fn serve(self, observer: Observer) {
        let site = Arc::new(Site::new(observer));
        tokio::select! {
            // axum retries after an error in accepting, so this does not end.
            _ = axum::serve(self.listener, routes::router(site.clone())) => {}
            () = site.record_history() => {}
        }
    }
}
