//! The listening socket, and the limit on connections.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use birook_proto::limits::MAX_CONNECTIONS;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_stream::wrappers::TcpListenerStream;
use tokio_stream::{Stream, StreamExt};
use tonic::transport::server::Connected;

use crate::Error;

/// The open files left for the store, the page and the logs.
const RESERVED_FILES: u64 = 128;
/// Thousands of workers come back at once after a restart.
const BACKLOG: u32 = 4096;
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);

pub(crate) fn bind(address: SocketAddr) -> Result<TcpListener, Error> {
    let listen = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        socket.set_reuseaddr(true)?;
        socket.bind(address)?;
        socket.listen(BACKLOG)
    };
    listen().map_err(|error| Error::Listen(address, error))
}

/// Listens on IPv4 and IPv6 where one socket serves both, and otherwise on IPv4.
pub(crate) fn bind_everywhere(port: u16) -> Result<TcpListener, Error> {
    let both = bind((Ipv6Addr::UNSPECIFIED, port).into()).ok();
    let both = both.filter(|listener| rustix::net::sockopt::ipv6_v6only(listener) == Ok(false));
    both.map_or_else(|| bind((Ipv4Addr::UNSPECIFIED, port).into()), Ok)
}

/// Raises the process's limit on open files as far as is needed and allowed, and says how many connections fit.
pub(crate) fn connection_limit() -> usize {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let wanted = (MAX_CONNECTIONS as u64 + RESERVED_FILES).min(maximum.unwrap_or(u64::MAX));
    if current.is_some_and(|current| current < wanted) {
        setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum }).ok();
    }
    let files = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
    files.saturating_sub(RESERVED_FILES).clamp(8, MAX_CONNECTIONS as u64) as usize
}

/// The connections, of which any past `limit` are closed at once.
pub(crate) fn admit(listener: TcpListener, limit: usize) -> impl Stream<Item = io::Result<Admitted>> {
    let places = Arc::new(Semaphore::new(limit));
    let accepted = TcpListenerStream::new(listener).then(|accepted| async {
        if let Err(error) = &accepted {
            tracing::warn!(%error, "cannot accept a connection");
            tokio::time::sleep(PAUSE_AFTER_ERROR).await;
        }
        accepted.ok()
    });
    accepted.filter_map(move |stream| {
        let stream = stream?;
        let Ok(place) = places.clone().try_acquire_owned() else {
            tracing::warn!("refused a connection: there are {limit}, which is the limit");
            return None;
        };
        stream.set_nodelay(true).ok()?;
        Some(Ok(Admitted { stream, _place: place }))
    })
}

pub(crate) struct Admitted {
    stream: TcpStream,
    _place: OwnedSemaphorePermit,
}

impl Connected for Admitted {
    type ConnectInfo = ();

    fn connect_info(&self) {}
}

impl AsyncRead for Admitted {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(cx, buffer)
    }
}

impl AsyncWrite for Admitted {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(cx, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncReadExt;

    use super::*;

    #[tokio::test]
    async fn a_connection_past_the_limit_is_closed_until_a_place_is_free() {
        let listener = bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
        let address = listener.local_addr().unwrap();
        let mut admitted = std::pin::pin!(admit(listener, 1));
        let _first = TcpStream::connect(address).await.unwrap();
        let held = admitted.next().await;
        let mut second = TcpStream::connect(address).await.unwrap();
        tokio::select! {
            _ = admitted.next() => panic!("admitted past the limit"),
            read = second.read_u8() => assert!(read.is_err()),
        }
        drop(held);
        let _third = TcpStream::connect(address).await.unwrap();
        assert!(admitted.next().await.is_some());
    }
}
