use serde_json::json;

use crate::arguments::JobArgs;
use crate::error::Result;
use crate::output;

/// Remove a job that is not running, with its ledger and solutions
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: JobArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let (backend, job) = (self.target.cluster.connect()?, self.target.job);
        backend.delete(job)?;
        if self.target.json {
            output::json(&json!({ "job": job, "deleted": true }))
        } else {
            output::line(format_args!("Job {job} is deleted."))
        }
    }
}
