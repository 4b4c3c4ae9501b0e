//! Where the state folder and the access file are, when the user does not say.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use birook_proto::AccessSource;

use crate::{Error, Result};

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

/// `$BIROOK_STATE`, else `$XDG_STATE_HOME/birook`, else `~/.local/state/birook`.
pub fn default_state() -> Result<PathBuf> {
    let states = || variable("XDG_STATE_HOME").map(PathBuf::from);
    let home = || env::home_dir().map(|home| home.join(".local/state"));
    let state = variable("BIROOK_STATE").map(PathBuf::from);
    state.or_else(|| Some(states().or_else(home)?.join("birook"))).ok_or_else(|| {
        Error::Input("there is no home folder to keep state in: set BIROOK_STATE, or give a path".into())
    })
}

/// The given path or content, else `$BIROOK_ACCESS`, else the file in the default state folder.
pub fn access(given: Option<&OsStr>) -> Result<AccessSource> {
    Ok(match given.map(OsString::from).or_else(|| variable("BIROOK_ACCESS")) {
        Some(path_or_content) => AccessSource::new(path_or_content),
        None => AccessSource::File(default_state()?.join("access.json")),
    })
}
