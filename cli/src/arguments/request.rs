use std::path::PathBuf;
use std::time::Duration;

use birook_client::Request;

use super::{GoalArgs, ProblemArgs, SearchArgs, parse_duration};
use crate::error::Result;

/// PROBLEM and SEARCH: all that `solve` and `submit` share.
#[derive(clap::Args, Clone, Debug)]
pub struct RequestArgs {
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    problem: ProblemArgs,
    /// Write every solution to FILE (- for standard output), one JSON array a line
    #[arg(long, help_heading = "Search", value_name = "FILE")]
    pub solutions: Option<PathBuf>,
    /// Stop after this long, such as 90s, 10m or 2h, and print the partial result
    #[arg(long, help_heading = "Search", value_name = "T", value_parser = parse_duration)]
    time_limit: Option<Duration>,
}

impl RequestArgs {
    pub fn build(&self) -> Result<Request> {
        let mut instance = self.problem.load()?;
        let goal = self.goal.goal(&instance);
        let settings = self.search.settings(&mut instance, goal)?;
        let (time_limit, keep_solutions) = (self.time_limit, self.solutions.is_some());
        Ok(Request { goal, time_limit, keep_solutions, ..Request::new(instance, settings) })
    }
}
