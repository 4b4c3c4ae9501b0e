//! The `birook.v1` gRPC package, the access file, and connections made from it.
//!
//! The `.proto` files are a stable interface. This crate is internal to birook: programs should use the
//! `birook` crate.

mod access;
mod connection;
mod convert;
pub mod limits;
pub mod number;
mod random;
mod role;
mod solutions;
mod status;

/// The generated messages, clients and servers.
pub mod v1 {
    tonic::include_proto!("birook.v1");
}

pub use access::{Access, AccessError, AccessSource};
pub use connection::{Client, ConnectError, Connection, SERVER_NAME, WorkClient, connect, explain};
pub use convert::{Malformed, model_hash};
pub use random::random;
pub use role::Role;

/// The encoded descriptors of the package, for server reflection.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// The version of birook that jobs and workers record.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
