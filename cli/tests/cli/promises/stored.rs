//! Files written by earlier releases. Add a folder for each release that changes a format; never edit one.
//!
//! The key and tokens in them belong to a throwaway coordinator on loopback, and guard nothing.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::harness::{Cluster, command, run};

const RELEASES: [&str; 1] = ["0.1.0"];

fn read(path: &Path) -> Value {
    fs::read_to_string(path).unwrap().parse().unwrap()
}

/// Whether `now` has all that `then` had; later releases may add fields.
fn keeps(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(_), Value::Object(then)) => then.iter().all(|(name, field)| keeps(&now[name], field)),
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| keeps(now, then))
        }
        _ => now == then,
    }
}

#[test]
fn a_state_folder_opens_whole_with_its_access_file() {
    for release in RELEASES.map(super::promised) {
        let mut cluster = Cluster { coordinator: None, state: tempfile::tempdir().unwrap() };
        for file in fs::read_dir(release.join("state")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), cluster.state.path().join(file.file_name())).unwrap();
        }
        cluster.restart();
        // Only the port may differ, if the stored one is taken.
        let mut access = read(&release.join("state/access.json"));
        access["address"] = read(&cluster.access_file())["address"].take();
        let birook = |args: &[&str]| run(command(args).env("BIROOK_ACCESS", access.to_string()));

        for listing in ["jobs", "workers"] {
            let now = birook(&[listing, "--json"]).success().json();
            assert!(keeps(&now, &read(&release.join(format!("{listing}.json")))), "{listing}: {now}");
        }
        let _worker = cluster.worker("later");
        for stored in read(&release.join("jobs.json")).as_array().unwrap() {
            let job = &stored["job"].to_string();
            let result = birook(&["resume", job, "--watch", "--json"]).success().json();
            if stored["complete"] == false {
                let afresh = birook(&["solve", stored["problem"].as_str().unwrap(), "--json"]).success();
                assert_eq!(result["solutions"], afresh.json()["solutions"]);
            }
            if stored["keeps_solutions"] == true {
                assert_eq!(result["solutions"], birook(&["solutions", job]).success().stdout.lines().count());
            }
            birook(&["audit", job, "--full"]).success();
        }
    }
}

#[test]
fn an_exported_ledger_passes_its_audit() {
    for release in RELEASES.map(super::promised) {
        let audit =
            run(command(&["audit", "--full", "--json", "--ledger"]).arg(release.join("queens-6.ledger")));
        assert_eq!(audit.success().json()["solutions_checked"], 4);
    }
}
