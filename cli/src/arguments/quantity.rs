//! Times and counts.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct ThreadArgs {
    /// The number of solver threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_positive::<NonZeroUsize>)]
    pub threads: Option<NonZeroUsize>,
}

/// Reads a `NonZero` integer.
pub fn parse_positive<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "give a whole number of at least 1")
}

/// Reads `90s`, `10m`, `1h 30m`, or a bare number of seconds.
pub fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    const CENTURY: Duration = Duration::from_hours(100 * 366 * 24);
    let bare = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    match bare.or_else(|| humantime::parse_duration(text).ok()) {
        Some(Duration::ZERO) => Err("the time must be more than zero"),
        Some(duration) => Ok(duration.min(CENTURY)),
        None => Err("give a time such as 90s, 10m or 2h"),
    }
}
