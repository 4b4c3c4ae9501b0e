//! Workers and their work as `--json` prints them. Scripts rely on these fields: add to them, never rename one.

use std::time::{Duration, UNIX_EPOCH};

use birook_proto::v1;
use serde::Serialize;

/// The work of a job, of a worker, or of a worker on a job.
#[derive(Clone, Debug, Serialize)]
pub struct Statistics {
    pub solutions: u64,
    pub fails: u64,
    pub nodes: u64,
    pub discarded_nodes: u64,
    pub redone_nodes: u64,
    pub lost_leases: u64,
    pub lost_seconds: f64,
    pub depth: u32,
    pub cpu_seconds: f64,
    pub busy_seconds: f64,
    pub subproblems: u64,
    /// These three are rounded down to a power of two.
    pub subproblem_nodes_min: Option<u64>,
    pub subproblem_nodes_median: Option<u64>,
    pub subproblem_nodes_max: Option<u64>,
}

/// One worker's part of a job.
#[derive(Clone, Debug, Serialize)]
pub struct Share {
    pub name: String,
    #[serde(flatten)]
    pub statistics: Statistics,
    /// While one of its threads was busy on the job.
    pub nodes_per_thread_second: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct WorkerReport {
    pub name: String,
    pub connected: bool,
    pub threads: u32,
    pub busy_threads: u32,
    #[serde(flatten)]
    pub statistics: Statistics,
    /// The wall time for which it has been connected.
    pub seconds: f64,
    pub idle_seconds: f64,
    /// Lately, while it is connected; afterwards, over its whole time.
    pub nodes_per_second: f64,
    pub connections: u64,
    pub refused_reports: u64,
    pub last_seen_at: String,
    pub version: String,
    pub simd: String,
}

impl Statistics {
    /// The nodes searched, whether or not they count, in a second.
    pub(crate) fn rate(&self, seconds: f64) -> f64 {
        if seconds > 0.0 { (self.nodes as f64 + self.discarded_nodes as f64) / seconds } else { 0.0 }
    }
}

impl From<v1::Statistics> for Statistics {
    fn from(statistics: v1::Statistics) -> Self {
        Self {
            solutions: statistics.solutions,
            fails: statistics.fails,
            nodes: statistics.nodes,
            discarded_nodes: statistics.discarded_nodes,
            redone_nodes: statistics.redone_nodes,
            lost_leases: statistics.lost_leases,
            lost_seconds: statistics.lost_seconds,
            depth: statistics.depth,
            cpu_seconds: statistics.cpu_seconds,
            busy_seconds: statistics.busy_seconds,
            subproblems: statistics.subproblems,
            subproblem_nodes_min: statistics.subproblem_size(0.0),
            subproblem_nodes_median: statistics.subproblem_size(0.5),
            subproblem_nodes_max: statistics.subproblem_size(1.0),
        }
    }
}

impl From<v1::Share> for Share {
    fn from(share: v1::Share) -> Self {
        let statistics = Statistics::from(share.statistics.unwrap_or_default());
        Self {
            name: share.worker,
            nodes_per_thread_second: statistics.rate(statistics.busy_seconds),
            statistics,
        }
    }
}

impl From<v1::Worker> for WorkerReport {
    fn from(worker: v1::Worker) -> Self {
        let statistics = Statistics::from(worker.statistics.unwrap_or_default());
        let mean_rate = statistics.rate(worker.connected_seconds);
        Self {
            name: worker.name,
            connected: worker.connected,
            threads: worker.threads,
            busy_threads: worker.busy_threads,
            statistics,
            seconds: worker.connected_seconds,
            idle_seconds: worker.idle_seconds,
            nodes_per_second: if worker.connected { worker.nodes_per_second } else { mean_rate },
            connections: worker.connections,
            refused_reports: worker.refused_reports,
            last_seen_at: timestamp(worker.last_seen_at),
            version: worker.version,
            simd: worker.simd,
        }
    }
}

/// Seconds since 1970 in RFC 3339, which ends with the year 9999.
pub(crate) fn timestamp(seconds: f64) -> String {
    let since_epoch = Duration::from_secs((seconds as u64).min(253_402_300_799));
    humantime::format_rfc3339_seconds(UNIX_EPOCH + since_epoch).to_string()
}
