//! Logs, on standard error.

use std::io::{self, IsTerminal};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::output::progress::Stderr;

#[derive(clap::Args)]
pub struct Logging {
    /// off, error, warn, info, debug or trace [default: info for a coordinator or worker, otherwise warn]
    #[arg(long, global = true, env = "BIROOK_LOG", value_name = "LEVEL", display_order = 900)]
    log: Option<LevelFilter>,
}

impl Logging {
    pub fn start(&self, service: bool) {
        let level = self.log.unwrap_or(if service { LevelFilter::INFO } else { LevelFilter::WARN });
        // Below warnings, the transport crates would log requests, and with them the token.
        let targets = Targets::new().with_target("birook", level).with_default(level.min(LevelFilter::WARN));
        let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let lines = tracing_subscriber::fmt::layer()
            .with_writer(|| Stderr)
            .with_ansi(colour)
            .with_target(false)
            .log_internal_errors(false);
        tracing_subscriber::registry().with(lines).with(targets).init();
    }
}
