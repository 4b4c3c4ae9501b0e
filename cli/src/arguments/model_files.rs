//! Problems given as FlatZinc or MiniZinc files.

use std::ffi::OsString;
use std::path::PathBuf;

use birook_problems::{Instance, flatzinc};

use crate::error::{Error, Result};
use crate::minizinc::{self, Source};

#[derive(clap::Args, Clone, Debug, Default)]
pub struct ModelFileArgs {
    /// Data for a .mzn file, such as -D n=12; may be repeated
    #[arg(short = 'D', long = "data", value_name = "NAME=VALUE")]
    definitions: Vec<String>,
}

impl ModelFileArgs {
    /// Reads the words of PROBLEM as files; `None` if they name a problem of the catalogue instead.
    pub fn load(&self, words: &[OsString]) -> Result<Option<Instance>> {
        let sources: Vec<Source> = words.iter().map(source).collect();
        let has = |extension: &str| sources.iter().any(|source| source.extension == extension);
        let is_known = |source: &&Source| ["fzn", "mzn", "dzn", "json"].contains(&source.extension.as_str());
        let is_file =
            |source: &Source| is_known(&source) || (!source.extension.is_empty() && source.path.is_file());
        if !self.definitions.is_empty() && !has("mzn") {
            return Err(Error::input("-D gives data to a .mzn file, and there is none"));
        }
        if !sources.iter().any(is_file) {
            return Ok(None);
        }
        if let Some(other) = sources.iter().find(|source| !is_known(source)) {
            return Err(Error::Input(format!(
                "{} is not a .fzn, .mzn, .dzn or .json file",
                other.path.display()
            )));
        }
        let (name, bytes) = match &sources[..] {
            [only] if has("fzn") => (only.path.display().to_string(), only.read()?),
            _ if has("fzn") => return Err(Error::input("a .fzn file holds its own data: give it alone")),
            _ if !has("mzn") => return Err(Error::input("data needs a model: give the .mzn file too")),
            _ => (self.name(&sources), minizinc::flatten(&sources, &self.definitions)?),
        };
        let mut instance = flatzinc::read(&name, &bytes).map_err(|error| {
            // The user never sees the flattened file, so its lines would mislead.
            Error::input(flatzinc::ReadError { line: error.line.filter(|_| has("fzn")), ..error })
        })?;
        instance.name = self.name(&sources);
        Ok(Some(instance))
    }

    /// What the job is called: the files without their folders, and as much of the data as is readable.
    fn name(&self, sources: &[Source]) -> String {
        const LONGEST: usize = 120;
        let files =
            sources.iter().map(|source| source.path.file_name().unwrap_or_default().display().to_string());
        let name = files.chain(self.definitions.iter().cloned()).collect::<Vec<_>>().join(" ");
        if name.len() > LONGEST { format!("{}...", &name[..name.floor_char_boundary(LONGEST)]) } else { name }
    }
}

fn source(word: &OsString) -> Source {
    let path = PathBuf::from(word);
    Source { extension: path.extension().unwrap_or_default().to_string_lossy().to_lowercase(), path }
}
