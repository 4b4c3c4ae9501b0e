//! Each mistake gets its exit code, and a message that names the cause and the fix.

use std::fs;

use crate::harness::{Cluster, birook, command, run};

#[test]
fn a_bad_problem_or_search_is_refused_before_any_coordinator_is_sought() {
    let cases: [(&[&str], &[&str]); 16] = [
        (&["langford:0,5"], &["langford", "0"]),
        (&["sport:100000"], &["sport", "100000"]),
        (&["langfrod:3,9"], &["langfrod", "langford"]),
        (&["queens:99999999999999999999999"], &["queens"]),
        (&["queens:8", "queens:9"], &["one problem", "sweep"]),
        (&["queens"], &["queens:"]),
        (&["langford:3,9", "--model", "ne", "--heuristic", "sd-d"], &["channelling", "ne-c"]),
        (&["langford:3,9", "--model", "c2"], &["injection", "alldiff-c"]),
        (&["langford:3,9", "--model", "cc"], &["cc", "alldiff"]),
        (&["langford:3,9", "--heuristic", "best"], &["best", "sd2-pd"]),
        (&["langford:3,9", "--model", "alldiff", "--algorithm", "fc"], &["nfc0"]),
        (&["langford:3,9", "--all", "--first"], &["--all", "--first"]),
        (&["langford:3,9", "--limit", "0"], &["--limit", "at least 1"]),
        (&["langford:3,9", "--time-limit", "soon"], &["90s"]),
        (&["langford:3,9", "--time-limit", "0s"], &["more than zero"]),
        (&["absent.fzn"], &["absent.fzn"]),
    ];
    for verb in ["solve", "submit"] {
        for (args, words) in cases {
            let refused = birook(&[&[verb], args].concat()).exits(2).says(words);
            assert_eq!(refused.stdout, "");
        }
    }
}

#[test]
fn a_bad_machine_setting_is_refused() {
    for verb in [&["solve", "queens:4"][..], &["worker"]] {
        run(command(verb).args(["--threads", "0"])).exits(2).says(&["--threads", "at least 1"]);
        run(command(verb).args(["--threads", "100000"])).exits(2).says(&["limit"]);
        run(command(verb).env("BIROOK_SIMD", "mmx")).exits(2).says(&["BIROOK_SIMD", "scalar"]);
    }
    birook(&["coordinator", "--listen", "127.0.0.1:70000"]).exits(2).says(&["--listen"]);
    let cluster = Cluster { coordinator: None, state: tempfile::tempdir().unwrap() };
    run(cluster.coordinator_command().args(["--advertise", "a b"])).exits(2).says(&["advertise"]);
    cluster.birook(&["worker", "--name", ""]).exits(2).says(&["name"]);
}

#[test]
fn a_refused_command_leaves_the_solutions_file_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(file.path(), "[1]\n").unwrap();
    run(command(&["solve", "queens:0", "--solutions"]).arg(file.path())).exits(2);
    run(command(&["submit", "queens:4", "--solutions"]).arg(file.path())).exits(1);
    assert_eq!(fs::read_to_string(file.path()).unwrap(), "[1]\n");
    run(command(&["solve", "queens:4", "--solutions"]).arg(file.path().join("x")))
        .exits(2)
        .says(&["cannot write"]);
}

#[test]
fn an_escape_in_an_argument_does_not_reach_the_terminal() {
    for args in
        [&["solve", "\u{1b}[2Jqueens:4"][..], &["jobs", "--access", "\u{1b}[2J"], &["status", "\u{1b}[2J"]]
    {
        let refused = run(command(args).env("CLICOLOR_FORCE", "1"));
        assert!(refused.stderr.contains("error") && !refused.stderr.contains("\u{1b}[2J"), "{refused:?}");
    }
}

#[test]
fn an_absent_coordinator_is_named() {
    birook(&["submit", "queens:4"]).exits(1).says(&["no coordinator", "birook coordinator"]);
    let mut cluster = Cluster::start();
    cluster.coordinator = None;
    cluster.birook(&["submit", "queens:4"]).exits(1).says(&["no coordinator answers at 127.0.0.1:"]);
}

#[test]
fn an_unknown_job_is_bad_input() {
    let cluster = Cluster::start();
    for verb in ["watch", "status", "cancel", "resume", "delete", "solutions", "audit"] {
        cluster.birook(&[verb, "7"]).exits(2).says(&["job 7"]);
    }
    cluster.birook(&["status", &u64::MAX.to_string()]).exits(2);
}

#[test]
fn no_input_is_overwritten_by_output() {
    let folder = tempfile::tempdir().unwrap();
    let (model, data) = (folder.path().join("m.fzn"), folder.path().join("d.DZN"));
    fs::write(&model, "var 1..2: a; solve satisfy;").unwrap();
    fs::write(&data, "n = 3;").unwrap();
    for victim in [&model, &data] {
        let before = fs::read(victim).unwrap();
        run(command(&["solve"]).arg(&model).arg("--solutions").arg(victim)).exits(2).says(&["another file"]);
        assert_eq!(fs::read(victim).unwrap(), before);
    }

    let cluster = Cluster::start();
    let own = fs::read(cluster.access_file()).unwrap();
    let nowhere = folder.path().join("absent/owner.json");
    run(cluster.command(&["access", "--role", "viewer", "--output"]).arg(cluster.access_file())).exits(2);
    run(cluster.command(&["access", "--rotate", "--output"]).arg(nowhere)).exits(2).says(&["no folder"]);
    assert_eq!(fs::read(cluster.access_file()).unwrap(), own);
}

#[test]
fn a_worker_that_never_found_its_coordinator_has_failed() {
    let cluster = Cluster { coordinator: None, state: tempfile::tempdir().unwrap() };
    cluster.birook(&["worker", "--idle-exit", "200ms"]).exits(1).says(&["access.json"]);
}

#[test]
fn a_file_is_no_state_folder() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for verb in
        [&["solve", "queens:4"][..], &["coordinator", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"]]
    {
        for state in [file.path(), &file.path().join("below")] {
            run(command(verb).arg("--state").arg(state)).exits(2).says(&["is a file", "--state"]);
        }
    }
}
