//! What the connected workers add up to.

use birook_proto::v1;

#[derive(Default)]
pub struct Load {
    pub workers: u64,
    pub threads: u64,
    pub busy_threads: u64,
    pub nodes_per_second: f64,
}

impl Load {
    pub fn of(workers: &[v1::Worker]) -> Self {
        workers.iter().filter(|worker| worker.connected).fold(Self::default(), |sum, worker| Self {
            workers: sum.workers + 1,
            threads: sum.threads + u64::from(worker.threads),
            busy_threads: sum.busy_threads + u64::from(worker.busy_threads),
            nodes_per_second: sum.nodes_per_second + worker.nodes_per_second,
        })
    }
}
