//! The limits and times that both ends of a connection rely on. docs/protocol.md lists them.

use std::time::Duration;

/// A submitted problem, as FlatZinc or as JSON.
pub const MAX_MODEL_BYTES: usize = 128 << 20;
/// A message that holds a model, with room for what goes with it.
pub const MAX_CLIENT_MESSAGE_BYTES: usize = MAX_MODEL_BYTES + (32 << 20);
/// A message from a worker. One solution of the largest model fits.
pub const MAX_WORKER_MESSAGE_BYTES: usize = 32 << 20;
/// A batch of solutions is closed at this many values, each of at most ten bytes.
pub const BATCH_VALUES: usize = 32 << 10;
pub const MAX_PREFIX_DEPTH: usize = 250_000;
pub const MAX_NAME_BYTES: usize = 200;
pub const MAX_THREADS: u32 = 4096;
pub const MAX_WORKERS: usize = 4096;
pub const MAX_CONNECTIONS: usize = 8192;
pub const MAX_RUNNING_JOBS: usize = 1000;

/// How often a worker says that it is alive, and either end pings a quiet connection.
pub const HEARTBEAT: Duration = Duration::from_secs(2);
/// How long a peer may be silent, or a lease unconfirmed, before it is given up.
pub const SILENCE: Duration = Duration::from_secs(10);
