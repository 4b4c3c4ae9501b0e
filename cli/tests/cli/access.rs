//! Tokens and roles.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use serde_json::Value;

use crate::harness::{Cluster, Outcome, Process, command, run};

fn with_access(content: &str, args: &[&str]) -> Outcome {
    run(command(args).env("BIROOK_ACCESS", content))
}

fn token(content: &str) -> String {
    content.parse::<Value>().unwrap()["token"].as_str().unwrap().to_owned()
}

fn is_private(path: &Path) -> bool {
    path.metadata().unwrap().permissions().mode() & 0o777 == 0o600
}

#[test]
fn each_role_may_do_only_its_part() {
    let cluster = Cluster::start();
    let [worker, viewer] =
        ["worker", "viewer"].map(|role| cluster.birook(&["access", "--role", role]).success().stdout);
    let _worker = Process::start(command(&["worker", "--threads", "1"]).env("BIROOK_ACCESS", &worker));
    cluster.birook(&["submit", "queens:6"]).success();

    let reading: [&[&str]; 6] =
        [&["jobs"], &["workers"], &["status", "1"], &["watch", "1"], &["solutions", "1"], &["audit", "1"]];
    for args in reading {
        with_access(&viewer, args).success();
        with_access(&worker, args).exits(1).says(&["worker"]);
    }
    let owning: [&[&str]; 6] = [
        &["submit", "queens:4"],
        &["cancel", "1"],
        &["resume", "1"],
        &["delete", "1"],
        &["access", "--role", "owner"],
        &["access", "--rotate"],
    ];
    for args in owning {
        for lesser in [&worker, &viewer] {
            assert_eq!(with_access(lesser, args).exits(1).says(&["owner"]).stdout, "");
        }
    }
    with_access(&viewer, &["worker"]).exits(1).says(&["viewer"]);
}

#[test]
fn a_wrong_token_or_certificate_is_refused() {
    let (cluster, stranger) = (Cluster::start(), Cluster::start());
    let [own, foreign] =
        [&cluster, &stranger].map(|cluster| fs::read_to_string(cluster.access_file()).unwrap());
    for args in [&["jobs"][..], &["submit", "queens:4"], &["worker"]] {
        with_access(&own.replace(&token(&own), &token(&foreign)), args).exits(1).says(&["token"]);
    }
    let mut misled: Value = own.parse().unwrap();
    misled["address"] = foreign.parse::<Value>().unwrap()["address"].clone();
    with_access(&misled.to_string(), &["jobs"]).exits(1).says(&["not the coordinator"]);
}

#[test]
fn rotation_ends_old_tokens_for_good_and_keeps_the_owner_in() {
    let mut cluster = Cluster::start();
    let [worker, viewer] =
        ["worker", "viewer"].map(|role| cluster.birook(&["access", "--role", role]).success().stdout);
    let old_worker = Process::start(command(&["worker", "--threads", "1"]).env("BIROOK_ACCESS", &worker));
    cluster.birook(&["submit", "queens:4"]).success();
    let renewed = cluster.birook(&["access", "--role", "worker", "--rotate"]).success().stdout;
    assert_ne!(token(&renewed), token(&worker));
    old_worker.wait().exits(1).says(&["token"]);
    with_access(&viewer, &["jobs"]).success();

    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("owner.json");
    run(cluster.command(&["access", "--role", "owner", "--output"]).arg(&copy)).success();
    let old_owner = fs::read_to_string(&copy).unwrap();
    assert_eq!(run(command(&["access", "--rotate", "--access"]).arg(&copy)).success().stdout, "");
    assert!(is_private(&copy) && is_private(&cluster.access_file()));
    cluster.restart();
    with_access(&old_owner, &["jobs"]).exits(1).says(&["token"]);
    with_access(&viewer, &["jobs"]).exits(1).says(&["token"]);
    cluster.birook(&["jobs"]).success();

    // An owner with no file to update is given the new content.
    let printed = with_access(&fs::read_to_string(&copy).unwrap(), &["access", "--rotate"]).success().stdout;
    with_access(&printed, &["jobs"]).success();
}

#[test]
fn on_one_machine_no_flag_is_needed() {
    let home = tempfile::tempdir().unwrap();
    let at_home = |args: &[&str]| {
        let mut command = command(args);
        command.env_remove("BIROOK_STATE").env_remove("XDG_STATE_HOME").env("HOME", home.path());
        command
    };
    let mut coordinator =
        Process::start(&mut at_home(&["coordinator", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]));
    coordinator.wait_for_log("Workers join with");
    let _worker = Process::start(&mut at_home(&["worker"]));
    assert_eq!(run(&mut at_home(&["submit", "queens:6", "--json"])).success().json()["solutions"], 4);
    assert!(is_private(&home.path().join(".local/state/birook/access.json")));
}

#[test]
fn no_secret_reaches_a_log_or_an_error() {
    let mut cluster = Cluster { coordinator: None, state: tempfile::tempdir().unwrap() };
    let mut coordinator = Process::start(cluster.coordinator_command().args(["--log", "trace"]));
    coordinator.wait_for_log("Workers join with");
    cluster.coordinator = Some(coordinator);
    let files = ["owner", "worker", "viewer"]
        .map(|role| cluster.birook(&["access", "--role", role]).success().stdout);
    let worker = Process::start(command(&["worker", "--log", "trace"]).env("BIROOK_ACCESS", &files[1]));
    let mut logs = vec![with_access(&files[0], &["submit", "queens:6", "--log", "trace"]).success().stderr];
    logs.push(with_access(&files[2], &["delete", "1", "--log", "trace"]).exits(1).stderr);
    for mangled in [files[0].replace('"', ""), files[0].replace('}', ""), files[0].replace('{', "")] {
        logs.push(with_access(&mangled, &["jobs"]).says(&["error"]).stderr);
    }
    logs.push(with_access(&files[0], &["worker", "--help"]).success().stdout);
    logs.extend([worker.log(), cluster.coordinator.take().unwrap().log()]);
    for log in logs {
        assert!(
            files.iter().all(|file| !log.contains(&token(file))) && !log.contains("PRIVATE KEY"),
            "{log}"
        );
    }
}
