//! Problems given as FlatZinc or MiniZinc files.

use std::ffi::OsString;

use birook_problems::Instance;

use crate::error::Result;

#[derive(clap::Args, Clone, Debug, Default)]
pub struct ModelFileArgs {}

impl ModelFileArgs {
    /// Reads the words of PROBLEM as files; `None` if they name a problem of the catalogue instead.
    pub fn load(&self, _words: &[OsString]) -> Result<Option<Instance>> {
        Ok(None)
    }
}
