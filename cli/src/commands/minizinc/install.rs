use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::minizinc::library;
use crate::output;

/// Register this binary, so that `minizinc --solver birook model.mzn data.dzn` works
#[derive(clap::Args)]
pub struct Args {
    /// Where the solver's files go; MiniZinc must have it in MZN_SOLVER_PATH [default: ~/.minizinc/solvers]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result {
        let folder = self.dir.or_else(|| Some(std::env::home_dir()?.join(".minizinc/solvers")));
        let configuration =
            library::install(&folder.ok_or(Error::input("there is no home folder: give --dir"))?)?;
        output::line(format_args!(
            "Wrote {}. Install again after moving or upgrading birook.\nNow: minizinc --solver birook model.mzn data.dzn",
            configuration.display()
        ))
    }
}
