use std::ffi::OsString;

use birook_client::{Backend, location};
use birook_proto::{Access, AccessSource};

use crate::error::Result;

#[derive(clap::Args, Clone, Debug, Default)]
pub struct AccessArgs {
    /// The cluster's access file [default: $BIROOK_ACCESS, a path or the content; then the default state folder]
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub access: Option<OsString>,
}

impl AccessArgs {
    pub fn source(&self) -> Result<AccessSource> {
        Ok(location::access(self.access.as_deref())?)
    }

    pub fn load(&self) -> Result<Access> {
        Ok(self.source()?.load().map_err(birook_client::Error::from)?)
    }

    pub fn connect(&self) -> Result<Backend> {
        Ok(Backend::connect(&self.load()?)?)
    }
}

/// One job on a cluster.
#[derive(clap::Args, Clone, Debug)]
pub struct JobArgs {
    /// The job's number, as `birook submit` and `birook jobs` print it
    pub job: u64,
    #[command(flatten)]
    pub cluster: AccessArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}
