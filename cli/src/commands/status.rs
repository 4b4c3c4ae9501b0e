use crate::arguments::JobArgs;
use crate::error::Result;
use crate::output::report;

/// Show a job's result, or how far it has come
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: JobArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let (backend, job) = (self.target.cluster.connect()?, self.target.job);
        report::print(&backend.report(job)?, &backend.instance(job)?, self.target.json)
    }
}
