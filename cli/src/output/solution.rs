//! Solutions, as people read them and as JSON lines.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use birook_problems::{Instance, Layout};
use birook_proto::v1::Solutions;

use crate::error::{Error, Result};
use crate::{files, minizinc, output};

/// One solution for people, from the values of the instance's reported variables.
pub fn show(instance: &Instance, reported: &[i64]) -> Result<String> {
    if let Layout::FlatZinc(outputs) = &instance.layout
        && let Some(output_model) = &outputs.output_model
    {
        // A result that took hours must not be lost because this machine has no MiniZinc.
        match minizinc::print(output_model, &outputs.assignments(reported)) {
            Ok(text) => return Ok(text),
            Err(Error::Failed(cause)) => {
                output::note(format_args!("The model's output item is not used: {cause}"))
            }
            Err(other) => return Err(other),
        }
    }
    Ok(instance.layout.draw(reported).to_string())
}

/// Where solutions go, one JSON array a line.
pub enum JsonLines {
    Stdout,
    File(File, PathBuf),
}

impl JsonLines {
    /// `-` stands for standard output.
    pub fn create(path: &Path) -> Result<Self> {
        if path == "-" {
            return Ok(Self::Stdout);
        }
        Ok(Self::File(files::create(path)?, path.to_owned()))
    }

    pub fn write(&mut self, batch: &Solutions) -> Result {
        let mut lines = Vec::new();
        for solution in batch.iter() {
            serde_json::to_writer(&mut lines, solution).map_err(Error::failed)?;
            lines.push(b'\n');
        }
        match self {
            Self::Stdout => output::bytes(&lines),
            Self::File(file, path) => file.write_all(&lines).map_err(|error| files::unwritable(path, &error)),
        }
    }
}
