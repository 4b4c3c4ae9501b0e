//! Jobs and workers as `--json` prints them. Scripts rely on these fields: add to them, never rename one.

use std::fmt;
use std::time::{Duration, UNIX_EPOCH};

use birook_proto::v1;
use serde::Serialize;

use crate::{Error, Result};

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub job: u64,
    pub problem: String,
    pub name: Option<String>,
    pub model: String,
    pub heuristic: String,
    pub algorithm: String,
    pub seed: u64,
    pub goal: String,
    pub limit: Option<u64>,
    pub state: State,
    pub status: Status,
    /// Whether the goal was reached. Only then are the counts final.
    pub complete: bool,
    pub error: Option<String>,
    pub progress: f64,
    pub seconds_left: Option<Interval>,
    /// The reported values of the first or the best solution.
    pub solution: Option<Vec<i64>>,
    pub objective: Option<i64>,
    #[serde(flatten)]
    pub statistics: Statistics,
    pub seconds: f64,
    /// Lately, while the job runs; afterwards, over its whole time.
    pub nodes_per_second: f64,
    pub submitted_at: String,
    pub version: String,
    pub search_rules: u32,
    pub model_hash: String,
    pub repeatable: bool,
    pub keeps_solutions: bool,
    pub busy_threads: u32,
    pub connected_workers: u32,
    pub workers: Vec<Share>,
    /// A value for every variable in the first or the best solution.
    #[serde(skip)]
    pub assignment: Option<Vec<i64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    Running,
    Complete,
    Cancelled,
    TimedOut,
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
    Optimal,
    Unknown,
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Interval {
    pub estimate: f64,
    pub low: f64,
    pub high: f64,
}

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

impl Report {
    /// Turns the report of a job that failed into an error.
    pub fn unless_failed(self) -> Result<Self> {
        if self.state != State::Failed {
            return Ok(self);
        }
        let cause = self.error.as_deref().unwrap_or("the coordinator gave no reason");
        Err(Error::Failed(format!("job {} failed: {cause}", self.job)))
    }
}

impl Statistics {
    /// The nodes searched, whether or not they count, in a second.
    fn rate(&self, seconds: f64) -> f64 {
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

impl From<v1::Job> for Report {
    fn from(job: v1::Job) -> Self {
        let state = match job.state() {
            v1::JobState::Running => State::Running,
            v1::JobState::Complete => State::Complete,
            v1::JobState::Cancelled => State::Cancelled,
            v1::JobState::TimedOut => State::TimedOut,
            v1::JobState::Failed | v1::JobState::Unspecified => State::Failed,
        };
        let status = match job.outcome() {
            v1::Outcome::Satisfiable => Status::Satisfiable,
            v1::Outcome::Unsatisfiable => Status::Unsatisfiable,
            v1::Outcome::Optimal => Status::Optimal,
            v1::Outcome::Unknown => Status::Unknown,
        };
        let goal = job.goal().to_string();
        let settings = job.settings.unwrap_or_default();
        let statistics = Statistics::from(job.statistics.unwrap_or_default());
        let (solution, assignment) =
            job.solution.map(|solution| (solution.reported, solution.values)).unzip();
        let running = state == State::Running;
        Self {
            job: job.id,
            problem: job.problem,
            name: Some(job.name).filter(|name| !name.is_empty()),
            model: settings.model,
            heuristic: settings.heuristic,
            algorithm: settings.algorithm,
            seed: settings.seed,
            goal,
            limit: Some(job.limit).filter(|&limit| limit > 0),
            state,
            status,
            complete: state == State::Complete,
            error: Some(job.error).filter(|error| !error.is_empty()),
            progress: job.progress,
            seconds_left: job.seconds_left.map(|v1::Interval { estimate, low, high }| Interval {
                estimate,
                low,
                high,
            }),
            solution,
            objective: job.objective,
            seconds: job.seconds,
            nodes_per_second: if running { job.nodes_per_second } else { statistics.rate(job.seconds) },
            statistics,
            submitted_at: timestamp(job.submitted_at),
            version: job.version,
            search_rules: job.search_rules,
            model_hash: job.model_hash,
            repeatable: job.repeatable,
            keeps_solutions: job.keeps_solutions,
            busy_threads: job.busy_threads,
            connected_workers: job.connected_workers,
            workers: job.workers.into_iter().map(Share::from).collect(),
            assignment,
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
fn timestamp(seconds: f64) -> String {
    let since_epoch = Duration::from_secs((seconds as u64).min(253_402_300_799));
    humantime::format_rfc3339_seconds(UNIX_EPOCH + since_epoch).to_string()
}
