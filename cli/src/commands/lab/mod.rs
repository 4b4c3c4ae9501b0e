mod cnf;
mod compare;
mod filter;
mod input;
mod search;
mod theorems;

use birook_lab::LabError;

use crate::error::{Error, Result};

/// Study small problems on the paper's models, with every constraint posted literally
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Filter(filter::Args),
    Compare(compare::Args),
    Theorems(theorems::Args),
    Search(search::Args),
    Cnf(cnf::Args),
}

impl Args {
    pub fn run(self) -> Result {
        match self.command {
            Command::Filter(args) => args.run(),
            Command::Compare(args) => args.run(),
            Command::Theorems(args) => args.run(),
            Command::Search(args) => args.run(),
            Command::Cnf(args) => args.run(),
        }
    }
}

impl From<LabError> for Error {
    fn from(error: LabError) -> Self {
        Self::input(error)
    }
}
