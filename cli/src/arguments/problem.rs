use std::ffi::OsString;

use birook_problems::Instance;
use birook_problems::catalogue::{self, Options};

use super::model_files::ModelFileArgs;
use crate::error::{Error, Result};

#[derive(clap::Args, Clone, Debug)]
pub struct ProblemArgs {
    /// langford:3,15 or "L(3,15)" (see `birook problems`), a .fzn file, or a .mzn file and its .dzn files
    #[arg(required = true, value_name = "PROBLEM", value_hint = clap::ValueHint::FilePath)]
    pub words: Vec<OsString>,
    #[command(flatten)]
    pub files: ModelFileArgs,
    #[command(flatten)]
    pub reformulation: Reformulation,
}

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct Reformulation {
    /// Leave out solutions that are symmetric to others; the result says how to scale the count back
    #[arg(long, help_heading = "Search")]
    pub break_symmetry: bool,
    /// Add implied constraints and tighter domains: the same solutions, but not the paper's fail counts
    #[arg(long, help_heading = "Search")]
    pub strengthen: bool,
}

impl ProblemArgs {
    pub fn load(&self) -> Result<Instance> {
        if let Some(instance) = self.files.load(&self.words)? {
            if self.reformulation.break_symmetry {
                return Err(Error::input(
                    "--break-symmetry is for the problems of the catalogue: break a file's symmetry in its model",
                ));
            }
            return Ok(instance);
        }
        // An unquoted `langford:3, 15` arrives as two words.
        let words: Vec<_> = self.words.iter().map(|word| word.to_string_lossy()).collect();
        if words.iter().filter(|word| word.contains([':', '('])).count() > 1 {
            return Err(Error::input("give one problem at a time, or use `birook sweep` to run several"));
        }
        self.reformulation.build(&words.join(" "))
    }
}

impl Reformulation {
    /// Builds a problem of the catalogue.
    pub fn build(self, name: &str) -> Result<Instance> {
        let Self { break_symmetry, strengthen } = self;
        catalogue::build(name, Options { break_symmetry, strengthen }).map_err(Error::input)
    }
}
