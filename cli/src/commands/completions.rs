use clap::CommandFactory;

use crate::error::Result;
use crate::{Cli, output};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  birook completions bash > ~/.local/share/bash-completion/completions/birook"
)]
pub struct Args {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self) -> Result {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "birook", &mut script);
        output::bytes(&script)
    }
}
