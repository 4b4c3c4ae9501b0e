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
use std::io::{self, Write};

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
