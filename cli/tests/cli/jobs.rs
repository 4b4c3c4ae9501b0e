//! The life of a job on a cluster.

use serde_json::{Value, json};

use crate::harness::{Cluster, ENDLESS, Process, birook, counts};

#[test]
fn a_job_waits_for_a_worker_and_says_so() {
    let cluster = Cluster::start();
    let mut submit = Process::start(&mut cluster.command(&["submit", "queens:8", "--json"]));
    submit.wait_for_log("No worker has joined");
    let _worker = cluster.worker("late");
    let result = submit.wait().success().json();
    assert_eq!(result["solutions"], 92);
    for verb in ["status", "watch"] {
        assert_eq!(counts(&cluster.birook(&[verb, "1", "--json"]).success().json()), counts(&result));
    }
}

#[test]
fn a_cancelled_job_resumes_and_a_finished_one_is_deleted() {
    let cluster = Cluster::start();
    assert_eq!(
        cluster.birook(&["submit", "queens:8", "--detach"]).success().says(&["No worker"]).stdout,
        "1\n"
    );
    cluster.birook(&["delete", "1"]).exits(1).says(&["running", "cancel"]);
    cluster.birook(&["cancel", "1"]).success();
    let stopped = cluster.birook(&["watch", "1", "--json"]).exits(3).says(&["birook resume 1"]).json();
    assert_eq!((&stopped["complete"], &stopped["status"]), (&json!(false), &json!("unknown")));
    cluster.birook(&["solutions", "1"]).exits(3).says(&["not complete"]);

    let _worker = cluster.worker("a");
    assert_eq!(cluster.birook(&["resume", "1", "--watch", "--json"]).success().json()["solutions"], 92);
    assert!(cluster.birook(&["cancel", "1"]).success().stdout.contains("92 solutions"));
    cluster.birook(&["delete", "1"]).success();
    cluster.birook(&["status", "1"]).exits(2);
    assert_eq!(cluster.birook(&["jobs", "--json"]).json(), json!([]));
    assert_eq!(
        cluster.birook(&["submit", "queens:4", "--json"]).json()["job"],
        2,
        "a number is never reused"
    );
}

#[test]
fn ctrl_c_cancels_a_submit_but_only_leaves_a_watch() {
    let cluster = Cluster::start();
    let mut submit = Process::start(&mut cluster.command(&["submit", ENDLESS, "--json"]));
    submit.wait_for_log("Submitted job 1");
    let mut watch = Process::start(&mut cluster.command(&["watch", "1", "--json"]));
    watch.wait_for_log("No worker");
    watch.signal("INT");
    assert_eq!(watch.wait().exits(3).says(&["still running"]).json()["state"], "running");

    let _worker = cluster.worker("a");
    let running = cluster.wait_for_nodes(1, 0);
    submit.signal("INT");
    let cancelled = submit.wait().exits(3).json();
    assert_eq!(cancelled["state"], "cancelled");
    assert!(counts(&cancelled) >= counts(&running));
    assert_eq!(counts(&cluster.status(1)), counts(&cancelled));
}

#[test]
fn a_short_job_is_not_held_up_by_an_endless_one() {
    let cluster = Cluster::start();
    let _worker = cluster.worker("a");
    cluster.birook(&["submit", ENDLESS, "--detach"]).success();
    cluster.wait_for_nodes(1, 0);
    assert_eq!(cluster.birook(&["submit", "queens:9", "--json"]).success().json()["solutions"], 352);
    assert_eq!(cluster.status(1)["state"], "running");
}

#[test]
fn solutions_are_stored_on_request_and_a_sample_says_that_it_is_one() {
    let cluster = Cluster::start();
    let _worker = cluster.worker("a");
    let expected = birook(&["solve", "queens:10", "--solutions", "-", "--json"]).success().stdout;
    let expected = &expected[..expected.find('{').unwrap()];
    cluster.birook(&["submit", "queens:10", "--detach", "--keep-solutions"]).success();
    assert_eq!(cluster.birook(&["solutions", "1", "--follow"]).success().stdout, expected);
    assert_eq!(cluster.birook(&["solutions", "1"]).success().stdout.lines().count(), 724);

    cluster.birook(&["submit", "queens:10"]).success();
    let sample = cluster.birook(&["solutions", "2"]).success().says(&["sample", "724"]).stdout;
    assert!(!sample.is_empty() && sample.lines().all(|line| expected.contains(line)));
}

#[test]
fn statistics_are_exported_alike_as_csv_and_json_and_survive_a_restart() {
    let mut cluster = Cluster::start();
    let name = "=cmd|' /C calc'!A0,\"<b>";
    let worker = cluster.worker(name);
    cluster.birook(&["submit", "queens:10", "--name", name]).success();
    worker.signal("TERM");
    worker.wait().success();
    let before = cluster.birook(&["jobs", "--json"]).json();
    cluster.restart();
    assert_eq!(cluster.birook(&["jobs", "--json"]).json(), before);

    for listing in [&["jobs"][..], &["workers"], &["workers", "--job", "1"]] {
        let objects = cluster.birook(&[listing, &["--json"]].concat()).success().json();
        let object = objects.as_array().unwrap().iter().find(|object| object["name"] == name).unwrap();
        assert_eq!(object["solutions"], 724);
        let text = cluster.birook(&[listing, &["--format", "csv"]].concat()).success().stdout;
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let header = reader.headers().unwrap().clone();
        let row = reader.records().map(Result::unwrap).find(|row| row.as_slice().contains("calc")).unwrap();
        for (column, cell) in header.iter().zip(&row) {
            match object.get(column).unwrap_or_else(|| panic!("{column} is not in the JSON")) {
                _ if column == "name" => assert_eq!(cell, format!("'{name}")),
                Value::Null => assert_eq!(cell, ""),
                Value::String(text) => assert_eq!(cell, text),
                Value::Bool(flag) => assert_eq!(cell, flag.to_string()),
                number => assert_eq!(cell.parse::<Value>().unwrap().as_f64(), number.as_f64(), "{column}"),
            }
        }
    }
}
