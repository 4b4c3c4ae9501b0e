use birook_client::State;

use crate::arguments::JobArgs;
use crate::error::Result;
use crate::output::report;
use crate::session::Session;

/// Wait for a job and show its result. Ctrl-C leaves it running
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: JobArgs,
}

impl Args {
    pub fn run(self) -> Result {
        watch(&Session::remote(&self.target.cluster)?, self.target.job, self.target.json)
    }
}

pub(super) fn watch(session: &Session, job: u64, json: bool) -> Result {
    let instance = session.backend.instance(job)?;
    let result = session.watch(job)?;
    let way_on = match result.state {
        State::Running => format!("Job {job} is still running. Stop it with: birook cancel {job}"),
        _ => format!("Go on with: birook resume {job}"),
    };
    report::conclude(result, &instance, json, &way_on)
}
