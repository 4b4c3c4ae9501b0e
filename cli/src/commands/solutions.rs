use birook_client::{Report, State};
use birook_proto::v1::StreamSolutionsRequest;

use crate::arguments::JobArgs;
use crate::error::{Error, Result};
use crate::output;
use crate::output::number::{count, counted};
use crate::output::solution::{self, JsonLines};

/// Print a job's stored solutions, one JSON array a line, in the order of one thread
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: JobArgs,
    /// Go on printing until the job stops
    #[arg(long)]
    follow: bool,
    /// Draw each solution as people read it
    #[arg(long, conflicts_with = "json")]
    show: bool,
}

impl Args {
    pub fn run(self) -> Result {
        let (backend, job) = (self.target.cluster.connect()?, self.target.job);
        let before = backend.report(job)?;
        let instance = self.show.then(|| backend.instance(job)).transpose()?;
        let mut feed =
            backend.solutions(StreamSolutionsRequest { job, follow: self.follow, reported_only: true });
        let mut printed = 0;
        while let Some(batch) = feed.blocking_recv().transpose()? {
            printed += u64::from(batch.count);
            let Some(instance) = &instance else {
                JsonLines::Stdout.write(&batch)?;
                continue;
            };
            for values in batch.iter() {
                output::line(format_args!("{}\n", solution::show(instance, values)?.trim_end()))?;
            }
        }
        // A job that ended while its solutions were being listed may have found more.
        conclude(if self.follow { backend.report(job)? } else { before }, printed)
    }
}

/// Says so unless every solution was printed.
fn conclude(report: Report, printed: u64) -> Result {
    let Report { job, state, keeps_solutions, statistics, .. } = report.unless_failed()?;
    if !keeps_solutions && printed < statistics.solutions {
        output::note(format_args!(
            "Job {job} kept only a sample: {} of its {}. To keep all, submit it with --keep-solutions.",
            count(printed),
            counted(statistics.solutions, "solution"),
        ));
    }
    match state {
        State::Complete => return Ok(()),
        State::Running => {
            output::note(format_args!("Job {job} is still running: --follow waits for the rest."))
        }
        _ => output::note(format_args!("Job {job} is not complete. Go on with: birook resume {job}")),
    }
    Err(Error::Stopped)
}
