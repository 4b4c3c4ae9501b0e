use std::time::Duration;

use birook_client::machine;

use crate::arguments::{AccessArgs, ThreadArgs, parse_duration};
use crate::error::{Error, Result};
use crate::signals::Signals;

/// Join a cluster and do its searching. On Ctrl-C or SIGTERM it hands back its work and exits
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    cluster: AccessArgs,
    #[command(flatten)]
    machine: ThreadArgs,
    /// The name under which its statistics are kept [default: the host name and the process id]
    #[arg(long)]
    name: Option<String>,
    /// Hand back the work and exit after this long, such as 55m
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// Exit after this long with nothing to do
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    idle_exit: Option<Duration>,
}

impl Args {
    #[tokio::main(flavor = "current_thread")]
    pub async fn run(self) -> Result {
        let signals = Signals::catch().await?;
        let Self { cluster, machine: ThreadArgs { threads }, name, time_limit, idle_exit } = self;
        let (threads, simd) = (machine::threads(threads)?, machine::simd()?);
        let config = birook_worker::Config { name, threads, simd, time_limit, idle_exit };
        birook_worker::run(cluster.source()?, config, signals.wait()).await.map_err(|error| match error {
            birook_worker::Error::Name => Error::input(error),
            birook_worker::Error::Access(error) => birook_client::Error::from(error).into(),
            birook_worker::Error::Connect(error) => birook_client::Error::from(error).into(),
            _ => Error::failed(error),
        })
    }
}
