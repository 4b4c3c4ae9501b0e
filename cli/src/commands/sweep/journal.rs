//! The cells that have been run, one small file each, named by a hash of all that decides the result.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::time::Duration;

use birook_client::{Report, State, location};
use birook_solver::SEARCH_RULES;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::plan::Plan;
use crate::error::{Error, Result};
use crate::output;

/// Fields may be added to a stored cell, with defaults. Any other change needs a new number.
const FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurement {
    format: u32,
    pub state: String,
    pub status: String,
    pub goal: String,
    pub solutions: u64,
    pub fails: u64,
    pub nodes: u64,
    pub objective: Option<i64>,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub version: String,
    pub model_hash: String,
    time_limit_seconds: Option<f64>,
}

impl Measurement {
    pub fn new(report: &Report, time_limit: Option<Duration>) -> Self {
        Self {
            format: FORMAT,
            state: report.state.to_string(),
            status: report.status.to_string(),
            goal: report.goal.clone(),
            solutions: report.statistics.solutions,
            fails: report.statistics.fails,
            nodes: report.statistics.nodes,
            objective: report.objective,
            seconds: report.seconds,
            cpu_seconds: report.statistics.cpu_seconds,
            version: report.version.clone(),
            model_hash: report.model_hash.clone(),
            time_limit_seconds: time_limit.map(|limit| limit.as_secs_f64()),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.state == State::Complete.to_string()
    }

    /// Whether to keep it: it is complete, or it used up this very time limit.
    pub fn stands_under(&self, time_limit: Option<Duration>) -> bool {
        let same_limit = time_limit
            .zip(self.time_limit_seconds)
            .is_some_and(|(now, then)| (now.as_secs_f64() - then).abs() < 1e-6);
        self.is_complete() || (self.state == State::TimedOut.to_string() && same_limit)
    }
}

/// A file for each cell of a plan, or for none if there is nowhere to keep them. An empty one marks a cell begun.
pub struct Journal {
    files: Vec<PathBuf>,
}

impl Journal {
    /// Only a `folder` that the user named must be usable.
    pub fn open(folder: Option<PathBuf>, venue: &str, plan: &Plan) -> Result<Self> {
        let usable = |folder: PathBuf| match fs::create_dir_all(&folder)
            .and_then(|()| tempfile::tempfile_in(&folder))
        {
            Ok(_) => Ok(folder),
            Err(error) => Err(format!("cannot keep cells in {}: {error}", folder.display())),
        };
        let default = || location::default_state().map_err(|error| error.to_string());
        let folder = match folder {
            Some(named) => usable(named).map_err(Error::Failed)?,
            None => match default().and_then(|state| usable(state.join("sweeps"))) {
                Ok(folder) => folder,
                Err(cause) => {
                    output::note(format_args!(
                        "If interrupted, this sweep starts again; see --state ({cause})."
                    ));
                    return Ok(Self { files: Vec::new() });
                }
            },
        };
        let models = plan.instances.iter().map(|instance| Ok(Sha256::digest(json(&instance.model)?)));
        let models = models.collect::<Result<Vec<_>>>()?;
        let mut files = Vec::new();
        for cell in &plan.cells {
            let search = json(&(SEARCH_RULES, cell.settings, format!("{:?}", cell.goal), venue))?;
            let hash = Sha256::new().chain_update(models[cell.instance]).chain_update(search).finalize();
            files.push(folder.join(format!("{hash:.32x}.json")));
        }
        Ok(Self { files })
    }

    /// A file that cannot be read is a cell to run again.
    pub fn read(&self, cell: usize) -> Option<Measurement> {
        let measurement: Measurement = serde_json::from_slice(&fs::read(self.files.get(cell)?).ok()?).ok()?;
        (measurement.format == FORMAT).then_some(measurement)
    }

    /// Marks a cell as begun, and says whether an earlier sweep had begun it.
    pub fn begin(&self, cell: usize) -> Result<bool> {
        self.change(cell, |file| match fs::File::create_new(file) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(true),
            created => created.map(|_| false),
        })
    }

    pub fn write(&self, cell: usize, measurement: &Measurement) -> Result {
        let text = json(measurement)?;
        self.change(cell, |file| {
            let mut draft = tempfile::NamedTempFile::new_in(file.with_file_name(""))?;
            draft.write_all(&text)?;
            draft.persist(file).map(drop).map_err(|failure| failure.error)
        })
    }

    /// Most of the files may not exist, and one that stays does no harm.
    pub fn forget(&self) {
        self.files.iter().for_each(|file| drop(fs::remove_file(file)));
    }

    fn change<T: Default>(&self, cell: usize, change: impl FnOnce(&PathBuf) -> io::Result<T>) -> Result<T> {
        let Some(file) = self.files.get(cell) else { return Ok(T::default()) };
        change(file).map_err(|error| Error::Failed(format!("cannot write {}: {error}", file.display())))
    }
}

fn json(value: &impl Serialize) -> Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(Error::failed)
}
