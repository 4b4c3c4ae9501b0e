//! Work with the `minizinc` program: it flattens models for birook, and prints their solutions.

mod flatten;
pub mod library;
mod print;

use std::io;
use std::process::{Command, Output};

pub use self::flatten::{Source, flatten};
pub use self::print::print;
use crate::error::{Error, Result};

fn command() -> Command {
    let program = std::path::PathBuf::from(std::env::var_os("BIROOK_MINIZINC").unwrap_or("minizinc".into()));
    // It may run in another folder, so a path must not be relative.
    let absolute = std::path::absolute(&program).ok().filter(|_| program.components().count() > 1);
    Command::new(absolute.unwrap_or(program))
}

fn run(command: &mut Command) -> Result<Output> {
    command.output().map_err(|error| {
        let program = command.get_program().display();
        Error::Failed(match error.kind() {
            io::ErrorKind::NotFound => format!(
                "a .mzn file needs MiniZinc, and `{program}` was not found. Install it with `apt install minizinc` \
                 or from https://www.minizinc.org, or set BIROOK_MINIZINC to its path"
            ),
            _ => format!("cannot run {program}: {error}"),
        })
    })
}

fn scratch_folder() -> Result<tempfile::TempDir> {
    tempfile::tempdir().map_err(|error| Error::Failed(format!("cannot make a temporary folder: {error}")))
}
