//! Real processes are killed, frozen and restarted, and the counts stay those of one thread.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use crate::harness::{Cluster, ENDLESS, Process, birook, counts, run, wait_for};

/// Long enough to be interrupted several times.
const PROBLEM: &str = "costas:11";

static UNDISTURBED: LazyLock<[u64; 3]> = LazyLock::new(|| {
    let undisturbed = counts(&birook(&["solve", PROBLEM, "--threads", "1", "--json"]).success().json());
    assert_eq!(undisturbed[0], 4368);
    undisturbed
});

/// Freezes a worker at a moment when it has reported more than `nodes` and holds a lease.
fn freeze_at_work(cluster: &Cluster, worker: &Process, nodes: u64) -> u64 {
    // The worker runs only between the polls, so the job cannot end unseen on a loaded machine.
    wait_for("a busy worker", || {
        worker.signal("CONT");
        std::thread::sleep(std::time::Duration::from_millis(10));
        worker.signal("STOP");
        let job = cluster.status(1);
        assert_eq!(job["state"], "running", "the job is too short to disturb");
        Some(counts(&job)[2]).filter(|&counted| counted > nodes && job["busy_threads"] != 0)
    })
}

fn finishes_exactly(cluster: &Cluster) -> serde_json::Value {
    let result = cluster.birook(&["watch", "1", "--json"]).success().json();
    assert_eq!(counts(&result), *UNDISTURBED);
    result
}

#[test]
fn killed_workers_change_no_count() {
    let cluster = Cluster::start();
    cluster.birook(&["submit", PROBLEM, "--detach"]).success();
    for name in ["first", "second", "third"] {
        let nodes = counts(&cluster.status(1))[2];
        freeze_at_work(&cluster, &cluster.worker(name), nodes);
    }
    let _survivor = cluster.worker("survivor");
    assert!(finishes_exactly(&cluster)["lost_leases"].as_u64().unwrap() >= 3);
    cluster.birook(&["audit", "1"]).success();
}

#[test]
fn a_killed_coordinator_loses_nothing_and_its_workers_and_clients_come_back() {
    let mut cluster = Cluster::start();
    let file = cluster.state.path().join("solutions.jsonl");
    let mut submit = Process::start(cluster.command(&["submit", PROBLEM, "--solutions"]).arg(&file));
    submit.wait_for_log("Submitted");
    let worker = cluster.worker("steady");
    let mut nodes = 0;
    for _ in 0..3 {
        nodes = freeze_at_work(&cluster, &worker, nodes);
        cluster.restart();
        assert!(counts(&cluster.status(1))[2] >= nodes, "what was shown is on disk");
    }
    worker.signal("CONT");
    finishes_exactly(&cluster);
    cluster.birook(&["audit", "1"]).success();
    submit.wait().success();
    let written = fs::read_to_string(file).unwrap();
    assert_eq!(written.lines().count(), 4368);
    assert!(written == cluster.birook(&["solutions", "1"]).success().stdout);
}

#[test]
fn a_frozen_worker_that_wakes_up_changes_no_count() {
    let cluster = Cluster::start();
    cluster.birook(&["submit", PROBLEM, "--detach"]).success();
    let sleeper = cluster.worker("sleeper");
    freeze_at_work(&cluster, &sleeper, 0);
    wait_for("its lease to expire", || (cluster.status(1)["lost_leases"] != 0).then_some(()));
    let other = cluster.worker("other");
    freeze_at_work(&cluster, &other, counts(&cluster.status(1))[2]);
    [&sleeper, &other].iter().for_each(|worker| worker.signal("CONT"));
    finishes_exactly(&cluster);
}

#[test]
fn sigterm_hands_the_work_back_with_none_lost() {
    let cluster = Cluster::start();
    cluster.birook(&["submit", PROBLEM, "--detach"]).success();
    let leaver = cluster.worker("leaver");
    // Not frozen, since on a loaded machine that alone could cost it a lease.
    cluster.wait_for_nodes(1, 0);
    leaver.signal("TERM");
    leaver.wait().success();
    assert_eq!(cluster.status(1)["state"], "running", "the job is too short to disturb");
    let _stayer = cluster.worker("stayer");
    assert_eq!(finishes_exactly(&cluster)["lost_leases"], 0);
}

#[test]
fn a_job_stopped_half_way_resumes_after_a_tidy_restart() {
    let mut cluster = Cluster::start();
    cluster.birook(&["submit", PROBLEM, "--detach"]).success();
    let worker = cluster.worker("a");
    freeze_at_work(&cluster, &worker, 0);
    drop(worker);
    cluster.birook(&["cancel", "1"]).success();
    let coordinator = cluster.coordinator.take().unwrap();
    coordinator.signal("TERM");
    coordinator.wait().success();
    cluster.restart();
    assert_eq!(cluster.status(1)["state"], "cancelled");
    let _worker = cluster.worker("b");
    cluster.birook(&["resume", "1"]).success();
    finishes_exactly(&cluster);
}

#[test]
fn a_worker_may_start_before_the_coordinator() {
    let mut cluster = Cluster { coordinator: None, state: tempfile::tempdir().unwrap() };
    let mut worker = cluster.worker("early");
    worker.wait_for_log("access.json");
    cluster.restart();
    assert_eq!(cluster.birook(&["submit", "queens:8", "--json"]).success().json()["solutions"], 92);
}

#[test]
fn a_worker_leaves_at_its_time_limit_or_when_idle() {
    let cluster = Cluster::start();
    cluster.birook(&["worker", "--idle-exit", "100ms"]).success();
    cluster.birook(&["submit", ENDLESS, "--detach"]).success();
    cluster.birook(&["worker", "--threads", "1", "--time-limit", "1s"]).success();
    let job = cluster.status(1);
    assert_eq!((job["state"].as_str(), job["lost_leases"].as_u64()), (Some("running"), Some(0)));
}

#[test]
fn a_second_coordinator_on_the_folder_is_refused() {
    let cluster = Cluster::start();
    let access = fs::read(cluster.access_file()).unwrap();
    run(&mut cluster.coordinator_command()).exits(1).says(&["another"]);
    run(cluster.command(&["solve", "queens:4", "--state"]).arg(cluster.state.path()))
        .exits(1)
        .says(&["another"]);
    assert_eq!(fs::read(cluster.access_file()).unwrap(), access);
    cluster.birook(&["jobs"]).success();
}

#[test]
fn a_damaged_or_newer_database_is_refused_and_left_as_it_is() {
    // Where SQLite's header has its magic words, and the number of migrations.
    for (offset, cause) in [(0, "damaged"), (60, "upgrade birook")] {
        let cluster = Cluster { coordinator: None, state: tempfile::tempdir().unwrap() };
        run(cluster.command(&["solve", "queens:4", "--state"]).arg(cluster.state.path())).success();
        let database = cluster.state.path().join("birook.db");
        let mut bytes = fs::read(&database).unwrap();
        bytes[offset..][..4].copy_from_slice(&999u32.to_be_bytes());
        fs::write(&database, &bytes).unwrap();
        run(&mut cluster.coordinator_command()).exits(1).says(&[cause]);
        assert!(fs::read(&database).unwrap() == bytes);
    }
}

#[test]
fn a_database_that_cannot_grow_stops_the_search_and_loses_nothing() {
    let state = tempfile::tempdir().unwrap();
    let search = [
        "solve",
        "queens:12",
        "--solutions",
        "/dev/null",
        "--json",
        "--state",
        state.path().to_str().unwrap(),
    ];
    // A limit on the size of files stands in for a full disk.
    let limited = r#"trap "" XFSZ; ulimit -f 300; exec "$0" "$@""#;
    run(Command::new("sh").args(["-c", limited, env!("CARGO_BIN_EXE_birook")]).args(search))
        .exits(1)
        .says(&["database"]);
    assert_eq!(birook(&search).success().json()["solutions"], 14_200);
}
