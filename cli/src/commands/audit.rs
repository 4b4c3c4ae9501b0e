use std::fs::File;
use std::path::{Path, PathBuf};

use birook_client::{Backend, machine};
use birook_coordinator::audit::{self, Audit, AuditError, Options};
use birook_proto::v1::RequeueWorkerRequest;
use serde::Serialize;

use crate::arguments::{AccessArgs, ThreadArgs};
use crate::error::{Error, Result};
use crate::files;
use crate::output::number::{count, counted, duration, percent};
use crate::output::{self, text};

/// Check a job's ledger: that it covers the tree once, its solutions, and its counts by searching again
#[derive(clap::Args)]
#[command(after_help = "Examples:
  birook audit 1 --full --requeue
  birook audit 1 --export job1.ledger
  birook audit --ledger job1.ledger      on any machine, with no coordinator")]
pub struct Args {
    /// The job's number
    #[arg(required_unless_present = "ledger")]
    job: Option<u64>,
    /// Search every stretch again, instead of a random sample
    #[arg(long)]
    full: bool,
    /// Have the cluster redo all the work of each worker with a wrong count
    #[arg(long)]
    requeue: bool,
    /// Only write the ledger to FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["full", "requeue", "seed", "threads", "json"])]
    export: Option<PathBuf>,
    /// Audit an exported ledger
    #[arg(long, value_name = "FILE", conflicts_with_all = ["job", "export", "requeue", "access"])]
    ledger: Option<PathBuf>,
    /// The seed of the sample [default: a new one each time, which no worker can foresee]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    machine: ThreadArgs,
    #[command(flatten)]
    cluster: AccessArgs,
    /// Print the verdict as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Verdict {
    passed: bool,
    #[serde(flatten)]
    audit: Audit,
    share_searched: f64,
    seed: u64,
    suspects: Vec<String>,
    requeued_stretches: Option<u64>,
}

impl Args {
    pub fn run(self) -> Result {
        let Some(job) = self.job else {
            let path = self.ledger.clone().unwrap_or_default();
            let unreadable = |error| Error::Input(format!("cannot read {}: {error}", path.display()));
            return self.check(File::open(&path).map_err(unreadable)?)?.conclude(self.json);
        };
        let backend = self.cluster.connect()?;
        // An unknown job is refused before any file is touched.
        let cost = backend.report(job)?.statistics.cpu_seconds;
        if let Some(path) = &self.export {
            export(&backend, job, &files::create(path)?, path)?;
            output::note(format_args!("Check it anywhere with: birook audit --ledger {}", text::shell(path)));
            return Ok(());
        }
        if self.full && cost > 60.0 {
            output::note(format_args!(
                "Searching all of job {job} again. It took {} of CPU.",
                duration(cost)
            ));
        }
        let scratch = std::env::temp_dir();
        let ledger = tempfile::tempfile().map_err(|error| files::unwritable(&scratch, &error))?;
        export(&backend, job, &ledger, &scratch)?;
        let mut verdict = self.check(ledger)?;
        if self.requeue {
            let requeue = |worker: &String| {
                let request = RequeueWorkerRequest { job, worker: worker.clone() };
                Ok(backend.call(backend.client().requeue_worker(request))?.stretches)
            };
            verdict.requeued_stretches = Some(verdict.suspects.iter().map(requeue).sum::<Result<u64>>()?);
        }
        verdict.conclude(self.json)
    }

    fn check(&self, ledger: File) -> Result<Verdict> {
        // Small enough to type, and for a JSON reader that has only floats.
        let seed = self.seed.unwrap_or_else(|| birook_proto::random() >> 32);
        let options = Options {
            full: self.full,
            seed,
            threads: machine::threads(self.machine.threads)?,
            simd: machine::simd()?,
        };
        let audit = audit::audit(ledger, &options).map_err(no_verdict)?;
        let (passed, share_searched, suspects) = (audit.passed(), audit.share_searched(), audit.suspects());
        Ok(Verdict { passed, audit, share_searched, seed, suspects, requeued_stretches: None })
    }
}

fn export(backend: &Backend, job: u64, file: &File, place: &Path) -> Result {
    backend.block_on(audit::export(&mut backend.client(), job, file)).map_err(|error| match error {
        AuditError::Io(error) => files::unwritable(place, &error),
        error => no_verdict(error),
    })
}

fn no_verdict(error: AuditError) -> Error {
    if matches!(error, AuditError::Unreadable(_)) { Error::input(error) } else { Error::failed(error) }
}

impl Verdict {
    fn conclude(&self, json: bool) -> Result {
        output::regardless_of_reader(if json { output::json(self) } else { output::line(self.describe()) })?;
        let job = self.audit.job;
        let advice = match self.requeued_stretches {
            _ if self.passed => return Ok(()),
            _ if self.suspects.is_empty() => String::new(),
            None => format!(
                ": to have the work of those workers redone, run `birook audit {job} --requeue --seed {}`",
                self.seed
            ),
            Some(stretches) => format!(
                ": {} went back to the queue; audit it again when it is complete",
                stretch_count(stretches)
            ),
        };
        Err(Error::Failed(format!("job {job} did not pass its audit{advice}")))
    }

    fn describe(&self) -> String {
        let audit = &self.audit;
        let verdict = match (self.passed, audit.complete) {
            (true, true) => "passed",
            (true, false) => "passed so far, but the job is not complete",
            (false, _) => "FAILED",
        };
        let coverage = match (self.passed, audit.complete) {
            (true, true) => ", with no gap and no overlap",
            (true, false) => ", with no overlap",
            (false, _) => "",
        };
        let (all, again) = (stretch_count(audit.stretches), stretch_count(audit.stretches_searched));
        let (share, seed) = (percent(self.share_searched), self.seed);
        let mut facts = vec![
            ("ledger", format!("{all} and {}{coverage}", counted(audit.nodes, "node"))),
            ("solutions", format!("{} checked against the model", count(audit.solutions_checked))),
            ("searched", format!("{again} again, with {share} of the nodes (seed {seed})")),
        ];
        facts.extend(audit.findings.iter().map(|finding| {
            let worker = finding.worker.as_ref().map(|name| format!("worker {name}: ")).unwrap_or_default();
            ("fault", worker + &finding.message)
        }));
        format!(
            "Audit of job {}, {}: {verdict}\n\n{}",
            audit.job,
            text::plain(&audit.problem),
            text::facts(&facts)
        )
    }
}

fn stretch_count(stretches: u64) -> String {
    format!("{} stretch{}", count(stretches), if stretches == 1 { "" } else { "es" })
}
