//! The scheduler, store and services of a birook cluster.
//!
//! The `scheduler` decides and the `store` remembers. The [`hub`] joins the two, with the time as an argument;
//! the `driver` runs it on a thread with a real clock, and the `service`s speak gRPC to that.
//!
//! Internal to birook: programs should use the `birook` crate, whose interface is stable.

mod address;
pub mod audit;
mod driver;
mod error;
mod forecast;
pub mod hub;
mod keyring;
mod listener;
mod local;
mod observer;
mod range;
mod scheduler;
mod server;
mod service;
mod store;
pub mod web;

pub use address::DEFAULT_PORT;
pub use error::Error;
pub use local::{LocalCluster, LocalConfig};
pub use observer::{Observer, Snapshot};
pub use server::{Config, Coordinator};
