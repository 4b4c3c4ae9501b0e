use std::net::SocketAddr;
use std::path::PathBuf;

use birook_client::location;
use birook_coordinator::web::{self, Page};
use birook_coordinator::{Config, Coordinator, DEFAULT_PORT};

use crate::arguments::parse_address;
use crate::error::{Error, Result};
use crate::output;
use crate::signals::Signals;

/// Keep the jobs of a cluster and share them out among its workers
#[derive(clap::Args)]
pub struct Args {
    /// The folder for the jobs and the access file [default: $BIROOK_STATE, then ~/.local/state/birook]
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// HOST:PORT, or one of the two; port 0 picks a free one and keeps it [default: port 7421 of every interface]
    #[arg(long, value_name = "ADDR", value_parser = |text: &str| parse_address(text, ([0; 4], DEFAULT_PORT).into()))]
    listen: Option<SocketAddr>,
    /// The name by which other machines reach this one, for the access file [default: the host name]
    #[arg(long, value_name = "HOST")]
    advertise: Option<String>,
    /// Where to serve the live page and /metrics [default: 127.0.0.1:7422, or a free port if that is taken]
    #[arg(long, value_name = "ADDR", value_parser = |text: &str| parse_address(text, web::DEFAULT_ADDRESS))]
    http: Option<SocketAddr>,
    /// Leave the viewer token out of the page's address, for a service whose output goes to a log
    #[arg(long)]
    no_link: bool,
}

impl Args {
    #[tokio::main]
    pub async fn run(self) -> Result {
        let signals = Signals::catch().await?;
        let state = self.state.map_or_else(location::default_state, Ok)?;
        let config = Config { state, listen: self.listen, advertise: self.advertise };
        let page = Page::bind(self.http).await.map_err(Error::failed)?;
        let coordinator = Coordinator::start(config).await.map_err(birook_client::Error::from)?;
        let link = if self.no_link { page.url() } else { page.link(&coordinator.observer()) };
        output::regardless_of_reader(output::line(format_args!("Live page: {link}")))?;
        tokio::spawn(page.serve(coordinator.observer()));
        let access = coordinator.access_path();
        output::note(format_args!(
            "Workers join with: birook worker --access {}",
            output::text::shell(&access)
        ));
        coordinator.run_until(signals.wait()).await.map_err(Error::failed)
    }
}
