//! Everything that is printed. Results go to standard output, and the rest to standard error.
//!
//! Use these functions in place of `println!`, which panics on a closed pipe and passes terminal escapes on.

pub mod document;
pub mod progress;
pub mod report;
pub mod solution;
pub mod statistics;
pub mod table;
pub mod text;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

pub use birook_proto::number;
use serde::Serialize;

use crate::error::{Error, Result};

/// Prints one or more lines of a result.
pub fn line(text: impl Display) -> Result {
    bytes(format!("{}\n", text::lines(&text.to_string())).as_bytes())
}

/// Prints a value as one line of JSON.
pub fn json(value: &impl Serialize) -> Result {
    line(text::json(value).map_err(Error::failed)?)
}

/// Prints exactly these bytes.
pub fn bytes(bytes: &[u8]) -> Result {
    let mut stdout = io::stdout();
    progress::beside(|| stdout.write_all(bytes).and_then(|()| stdout.flush())).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write to standard output: {error}")).into()
    })
}

/// For a result whose exit code must not depend on whether anyone read it.
pub fn regardless_of_reader(printed: Result) -> Result {
    if matches!(printed, Err(Error::ClosedPipe)) { Ok(()) } else { printed }
}

/// Tells the user something that is not a result.
pub fn note(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = progress::Stderr.write_all(format!("{}\n", text::lines(&text.to_string())).as_bytes());
}

/// Creates or empties a file that the user named.
/// Refuses a model or data file, which a forgotten name after the flag would otherwise destroy.
pub fn create(path: &Path) -> Result<File> {
    let has = |extension| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if path.exists() && ["mzn", "dzn", "fzn"].into_iter().any(has) {
        return Err(Error::Input(format!(
            "{} is a model or its data: name another file to write",
            path.display()
        )));
    }
    File::create(path).map_err(|error| unwritable(path, &error))
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// For a command that would do something lasting, or long, before it writes `path`.
pub fn require_folder_of(path: &Path) -> Result {
    match path.parent().filter(|folder| !folder.join(".").is_dir()) {
        Some(folder) => {
            Err(Error::Input(format!("there is no folder {} for {}", folder.display(), path.display())))
        }
        None => Ok(()),
    }
}

pub fn unwritable(path: &Path, error: &io::Error) -> Error {
    let cause = format!("cannot write to {}: {error}", path.display());
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::IsADirectory | io::ErrorKind::NotADirectory => {
            Error::Input(cause)
        }
        _ => Error::Failed(cause),
    }
}
