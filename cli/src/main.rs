//! The `birook` binary: arguments and output only.

mod arguments;
mod commands;
mod error;
mod files;
mod logging;
mod minizinc;
mod output;
mod session;
mod signals;

use std::ffi::OsStr;
use std::process::ExitCode;

use clap::Parser;

/// A distributed search cluster for permutation and injection problems.
#[derive(Parser)]
#[command(name = "birook", version, max_term_width = 110, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    logging: logging::Logging,
}

const EXAMPLES: &str = "\
On this machine:
  birook solve \"L(3,15)\"

On a cluster:
  birook coordinator        in one terminal
  birook worker             on any machine that has the access file
  birook submit sport:12

Exit codes: 0 answered, 1 something failed, 2 bad arguments or input, 3 stopped early";

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        // clap quotes arguments as they are, terminal escapes included.
        Err(error) if error.use_stderr() && !std::env::args_os().all(|word| is_plain(&word)) => {
            output::note(error.render().to_string().trim_end());
            return ExitCode::from(2);
        }
        Err(error) => error.exit(),
    };
    cli.logging.start(cli.command.is_service());
    cli.command.run().map_or_else(error::Error::report, |()| ExitCode::SUCCESS)
}

fn is_plain(word: &OsStr) -> bool {
    let word = word.to_string_lossy();
    output::text::plain(&word) == word
}
