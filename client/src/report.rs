//! Jobs as `--json` prints them. Scripts rely on these fields: add to them, never rename one.

use std::fmt;

use birook_proto::v1;
use birook_solver::MAX_VALUE;
use serde::Serialize;

use crate::statistics::timestamp;
use crate::{Error, Result, Share, Statistics};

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

impl Report {
    /// Says so if the objective seems to be held back only by the range of the solver's integers: it is
    /// huge, and it or a variable that it may follow from is near the end of that range.
    pub fn warning(&self) -> Option<&'static str> {
        let is_huge = i32::try_from(self.objective?).is_err();
        let at_the_end = self.assignment.as_ref()?.iter().any(|value| value.saturating_abs() > MAX_VALUE / 2);
        (is_huge && at_the_end).then_some(
            "the objective may be unbounded: this solution is near ±2^60, beyond which birook does not search",
        )
    }

    /// Turns the report of a job that failed into an error.
    pub fn unless_failed(self) -> Result<Self> {
        if self.state != State::Failed {
            return Ok(self);
        }
        let cause = self.error.as_deref().unwrap_or("the coordinator gave no reason");
        Err(Error::Failed(format!("job {} failed: {cause}", self.job)))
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
