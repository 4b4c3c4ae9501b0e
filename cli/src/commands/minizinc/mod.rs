mod install;
mod run;

use crate::error::Result;

/// Be a solver for MiniZinc
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Install(install::Args),
    Run(run::Args),
}

impl Args {
    pub fn run(self) -> Result {
        match self.command {
            Command::Install(args) => args.run(),
            Command::Run(args) => args.run(),
        }
    }
}
