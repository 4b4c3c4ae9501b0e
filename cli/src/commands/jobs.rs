use crate::arguments::{AccessArgs, FormatArgs};
use crate::error::Result;
use crate::output::statistics;

/// List the cluster's jobs. CSV and JSON have every statistic
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    cluster: AccessArgs,
    #[command(flatten)]
    format: FormatArgs,
}

impl Args {
    pub fn run(self) -> Result {
        statistics::print_jobs(&self.cluster.connect()?.jobs()?, self.format.get())
    }
}
