use birook_client::State;

use crate::arguments::JobArgs;
use crate::error::Result;
use crate::output::{self, report};

/// Stop a job. Its work is kept, and `birook resume` goes on with it
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: JobArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let (backend, job) = (self.target.cluster.connect()?, self.target.job);
        let result = backend.cancel(job)?;
        match result.state {
            _ if self.target.json => report::print(&result, &backend.instance(job)?, true),
            State::Cancelled => {
                output::line(format_args!("Job {job} is cancelled. Go on with: birook resume {job}"))
            }
            _ => output::line(format_args!("Job {job} was not running: {}.", report::headline(&result))),
        }
    }
}
