use std::path::PathBuf;

use clap::CommandFactory;

use crate::error::Result;
use crate::{Cli, files, output};

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  birook man | man -l -\n  birook man --into ~/.local/share/man/man1")]
pub struct Args {
    /// Write it into this folder instead, with a page for each command
    #[arg(long, value_name = "DIR")]
    into: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result {
        let Some(folder) = self.into else {
            let mut page = Vec::new();
            clap_mangen::Man::new(Cli::command()).render(&mut page)?;
            return output::bytes(&page);
        };
        std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .map_err(|error| files::unwritable(&folder, &error))
    }
}
