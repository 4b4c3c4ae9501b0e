use std::path::PathBuf;

use birook_client::{Backend, Request};

use crate::arguments::{RequestArgs, ThreadArgs};
use crate::error::Result;
use crate::output::report;
use crate::output::solution::JsonLines;
use crate::session::Session;

/// Search a problem on this machine, with no set-up
#[derive(clap::Args)]
#[command(after_help = "Examples:
  birook solve \"L(3,15)\"
  birook solve queens:12 --solutions queens.jsonl
  birook solve model.mzn data.dzn --heuristic sd-pd")]
pub struct Args {
    #[command(flatten)]
    machine: ThreadArgs,
    /// Keep the job in this folder, so that the same command goes on after a stop or a crash
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    request: RequestArgs,
}

impl Args {
    pub fn run(self) -> Result {
        // Without a state folder, nobody can ask for the solutions afterwards.
        let request = Request {
            reuse: self.state.is_some(),
            count_only: self.state.is_none(),
            ..self.request.build()?
        };
        let session = Session::from(Backend::local(self.machine.threads, self.state.as_deref())?);
        let file = self.request.solutions.as_deref().map(JsonLines::create).transpose()?;
        let result = session.follow_into(session.submit(&request)?, file)?;
        let way_on = match self.state {
            Some(_) => "Run the same command again to go on from here.",
            None => "With --state DIR, a search can be resumed.",
        };
        report::conclude(result, &request.instance, self.json, way_on)
    }
}
