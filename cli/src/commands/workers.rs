use crate::arguments::{AccessArgs, FormatArgs};
use crate::error::Result;
use crate::output::statistics;

/// List every worker that has joined the cluster. CSV and JSON have every statistic
#[derive(clap::Args)]
pub struct Args {
    /// Show each worker's part of this job instead
    #[arg(long)]
    job: Option<u64>,
    #[command(flatten)]
    cluster: AccessArgs,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let backend = self.cluster.connect()?;
        match self.job {
            Some(job) => statistics::print_shares(&backend.report(job)?.workers, self.format.get()),
            None => statistics::print_workers(&backend.workers()?, self.format.get()),
        }
    }
}
