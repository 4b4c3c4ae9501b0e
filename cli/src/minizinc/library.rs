//! The solver configuration, and the library that tells MiniZinc which constraints birook takes whole.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::error::{Error, Result};
use crate::files;

macro_rules! embed {
    ($($name:literal,)*) => {
        &[$((concat!($name, ".mzn"), include_str!(concat!("library/", $name, ".mzn"))),)*]
    };
}

const FILES: &[(&str, &str)] = embed![
    "fzn_all_different_int",
    "fzn_alldifferent_except",
    "fzn_circuit",
    "fzn_count_eq",
    "fzn_global_cardinality",
    "fzn_global_cardinality_closed",
    "fzn_global_cardinality_low_up",
    "fzn_global_cardinality_low_up_closed",
    "fzn_inverse",
    "fzn_regular",
    "fzn_table_bool",
    "fzn_table_int",
    "redefinitions",
    "redefinitions-2.0",
];

/// Writes both into `folder`, and returns the path of the configuration.
pub fn install(folder: &Path) -> Result<PathBuf> {
    const LIBRARY: &str = "birook-library";
    let executable = std::env::current_exe()?;
    let configuration = json!({
        "id": "org.birook.birook",
        "name": "birook",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": [executable.to_string_lossy(), "minizinc", "run"],
        "mznlib": LIBRARY,
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--access", "Search on the cluster of this access file", "string", ""],
            ["--formulation", "How permutations are modelled: the --model of birook solve", "string", ""],
            ["--heuristic", "Branch by sd-pd, sd2-p and so on, instead of the annotations", "string", ""],
            ["--algorithm", "mac, fc, nfc0, nfc1 or nfc2", "string", ""],
        ],
    });
    let library = folder.join(LIBRARY);
    fs::create_dir_all(&library).map_err(|error| files::unwritable(&library, &error))?;
    FILES.iter().try_for_each(|(name, text)| files::write(&library.join(name), text))?;
    let path = folder.join("birook.msc");
    files::write(&path, serde_json::to_string_pretty(&configuration).map_err(Error::failed)?)?;
    Ok(path)
}
