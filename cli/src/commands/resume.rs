use std::time::Duration;

use super::watch::watch;
use crate::arguments::{JobArgs, parse_duration};
use crate::error::Result;
use crate::output::{self, progress, report};
use crate::session::Session;

/// Go on with a job that was cancelled, ran out of time or failed
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: JobArgs,
    /// Stop again after this long. The job's earlier limit no longer applies
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// Wait for the result, as `birook watch` does
    #[arg(long)]
    watch: bool,
}

impl Args {
    pub fn run(self) -> Result {
        let (session, job) = (Session::remote(&self.target.cluster)?, self.target.job);
        let result = session.backend.resume(job, self.time_limit)?;
        if self.watch {
            return watch(&session, job, self.target.json);
        }
        progress::mention_no_worker(&result);
        if self.target.json {
            report::print(&result, &session.backend.instance(job)?, true)
        } else if result.complete {
            output::line(format_args!("Job {job} is already complete: {}.", report::headline(&result)))
        } else {
            output::line(format_args!("Job {job} is running. Follow it with: birook watch {job}"))
        }
    }
}
