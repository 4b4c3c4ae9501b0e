//! One file a command. Each has an `Args`, whose doc comment is its help, with `run(self) -> Result`.

use crate::error::Result;

macro_rules! commands {
    ($($(#[$attribute:meta])* $name:ident => $module:ident,)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($(#[$attribute])* $name($module::Args),)*
        }

        impl Command {
            pub fn run(self) -> Result {
                match self {
                    $(Self::$name(args) => args.run(),)*
                }
            }
        }
    };
}

// rustfmt finds no module that a macro declares.
mod access;
mod audit;
mod cancel;
mod completions;
mod coordinator;
mod delete;
mod estimate;
mod jobs;
mod lab;
mod man;
mod minizinc;
mod problems;
mod reproduce;
mod resume;
mod solutions;
mod solve;
mod status;
mod submit;
mod sweep;
mod watch;
mod worker;
mod workers;

// In the order of `birook --help`.
commands! {
    // Searching on this machine.
    Solve => solve,
    Estimate => estimate,
    Problems => problems,

    // Running a cluster.
    Coordinator => coordinator,
    Worker => worker,
    Access => access,
    Workers => workers,

    // Jobs on a cluster.
    Submit => submit,
    Jobs => jobs,
    Status => status,
    Watch => watch,
    Cancel => cancel,
    Resume => resume,
    Delete => delete,
    Solutions => solutions,
    Audit => audit,

    // Experiments.
    Sweep => sweep,
    Reproduce => reproduce,
    Lab => lab,

    // Setting up.
    Minizinc => minizinc,
    Completions => completions,
    Man => man,
}

impl Command {
    /// Whether the command runs until it is stopped, and so logs what it does.
    pub fn is_service(&self) -> bool {
        matches!(self, Self::Coordinator(_) | Self::Worker(_))
    }
}
