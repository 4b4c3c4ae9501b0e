//! What is public keeps working, and what users store keeps opening, in every later release.
//!
//! Each list in `tests/promised` has one line for each thing promised. A line that no longer holds fails its
//! test. So does a new thing, until `BIROOK_PROMISE=add cargo test promises` adds its line.

mod flags;
mod json;
mod proto;
mod stored;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn promised(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/promised").join(name)
}

#[track_caller]
fn check(list: &str, present: BTreeSet<String>) {
    let path = promised(list);
    let listed: BTreeSet<String> = fs::read_to_string(&path).unwrap().lines().map(String::from).collect();
    let broken: Vec<_> = listed.difference(&present).collect();
    assert!(broken.is_empty(), "these promises of {list} are broken: {broken:#?}");
    if env::var_os("BIROOK_PROMISE").is_some_and(|value| value == "add") {
        return fs::write(path, present.into_iter().map(|line| line + "\n").collect::<String>()).unwrap();
    }
    let new: Vec<_> = present.difference(&listed).collect();
    assert!(new.is_empty(), "to support these for good, run the test with BIROOK_PROMISE=add: {new:#?}");
}
