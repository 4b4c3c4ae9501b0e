//! `--model auto` and `--heuristic auto`.

use birook_problems::Instance;
use birook_solver::Settings;

use super::SearchArgs;
use crate::error::{Error, Result};

/// Chooses what `search` leaves to `auto`, and records the choice in the instance's notes.
pub fn choose(_instance: &mut Instance, _search: &SearchArgs) -> Result<Settings> {
    Err(Error::input("auto is not available yet"))
}
