//! Files that the user names for birook to write.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::error::{Error, Result};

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

pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result {
    std::fs::write(path, content).map_err(|error| unwritable(path, &error))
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
