use std::ffi::OsStr;
use std::fmt;
use std::num::NonZeroUsize;

use birook_client::{Backend, location};

use crate::{Error, Job, Model, Outcome, Result, Search};

/// Runs any number of jobs, in this process or on a cluster.
///
/// Dropping a local solver ends its jobs. A cluster's jobs go on, and [`Self::job`] finds them again.
pub struct Solver {
    backend: Backend,
}

impl Solver {
    /// Searches in this process, on every core.
    pub fn local() -> Result<Self> {
        Self::new(Backend::local(None, None))
    }

    /// Searches in this process, on so many threads.
    pub fn with_threads(threads: usize) -> Result<Self> {
        let threads = NonZeroUsize::new(threads).ok_or_else(|| Error::input("a solver needs a thread"))?;
        Self::new(Backend::local(Some(threads), None))
    }

    /// Connects to the cluster that the command line would use: that of `BIROOK_ACCESS`, or else of the
    /// default state folder.
    pub fn cluster() -> Result<Self> {
        Self::remote(None)
    }

    /// Connects to a cluster by the path or the content of its access file.
    pub fn connect(access: impl AsRef<OsStr>) -> Result<Self> {
        Self::remote(Some(access.as_ref()))
    }

    /// Runs a job, and waits until it stops.
    pub fn solve(&self, model: &Model, search: &Search) -> Result<Outcome> {
        self.submit(model, search)?.wait()
    }

    /// Starts a job. On a cluster with no worker, it waits for one to join.
    pub fn submit(&self, model: &Model, search: &Search) -> Result<Job<'_>> {
        let request = search.request(model)?;
        let id = self.backend.submit(&request).map_err(Error::from_client)?.job;
        Ok(Job::new(&self.backend, id, request.instance))
    }

    /// An earlier job, by its [`Job::id`].
    pub fn job(&self, id: u64) -> Result<Job<'_>> {
        Ok(Job::new(&self.backend, id, self.backend.instance(id).map_err(Error::from_client)?))
    }

    fn remote(access: Option<&OsStr>) -> Result<Self> {
        Self::new(location::access(access).and_then(|source| Backend::connect(&source.load()?)))
    }

    fn new(backend: birook_client::Result<Backend>) -> Result<Self> {
        backend.map(|backend| Self { backend }).map_err(Error::from_client)
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("local", &self.backend.is_local()).finish()
    }
}
