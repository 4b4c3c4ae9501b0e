use birook_client::Request;

use crate::arguments::{AccessArgs, RequestArgs};
use crate::error::Result;
use crate::output::solution::JsonLines;
use crate::output::{self, progress, report};
use crate::session::Session;

/// Search a problem on the cluster, and wait for the result. Ctrl-C cancels it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  birook submit sport:12
  birook submit langford:3,19 --detach --keep-solutions")]
pub struct Args {
    #[command(flatten)]
    cluster: AccessArgs,
    /// Print the job's number and leave it running
    #[arg(long)]
    detach: bool,
    /// Store every solution on the coordinator for `birook solutions`, instead of a sample
    #[arg(long)]
    keep_solutions: bool,
    /// A label for the job
    #[arg(long)]
    name: Option<String>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    request: RequestArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let mut request = Request { name: self.name.clone().unwrap_or_default(), ..self.request.build()? };
        request.keep_solutions |= self.keep_solutions;
        let session = Session::remote(&self.cluster)?;
        if self.detach {
            return self.detach(&session, &request);
        }
        let file = self.request.solutions.as_deref().map(JsonLines::create).transpose()?;
        let job = session.submit(&request)?;
        output::note(format_args!("Submitted job {job}."));
        let result = session.follow_into(job, file)?;
        report::conclude(result, &request.instance, self.json, &format!("Go on with: birook resume {job}"))
    }

    fn detach(&self, session: &Session, request: &Request) -> Result {
        let accepted = session.backend.submit(request)?;
        let job = accepted.job;
        output::note(format_args!("Submitted job {job}. Follow it with: birook watch {job}"));
        if let Some(file) = &self.request.solutions {
            let file = output::text::shell(file);
            output::note(format_args!(
                "The coordinator keeps its solutions: birook solutions {job} --follow > {file}"
            ));
        }
        progress::mention_no_worker(&accepted);
        if self.json { report::print(&accepted, &request.instance, true) } else { output::line(job) }
    }
}
