use std::path::PathBuf;
use std::time::Duration;

use birook_client::{Goal, Request};

use super::{GoalArgs, ProblemArgs, SearchArgs, parse_duration};
use crate::error::{Error, Result};
use crate::files::is_same_file;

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
        if let Some(path) = &self.solutions
            && self.problem.words.iter().any(|word| is_same_file(word.as_ref(), path))
        {
            return Err(Error::Input(format!("{} is an input: name another file to write", path.display())));
        }
        let mut instance = self.problem.load()?;
        let goal = self.goal.goal(&instance);
        if instance.model.objective.is_some() && goal != Goal::Optimize {
            instance.notes.push("the objective is set aside: these solutions need not be optimal".into());
        }
        let (mut time_limit, keep_solutions) = (self.time_limit, self.solutions.is_some());
        let settings = self.search.settings_within(&mut instance, goal, &mut time_limit)?;
        Ok(Request { goal, time_limit, keep_solutions, ..Request::new(instance, settings) })
    }
}
