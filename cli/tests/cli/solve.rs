//! `birook solve`: its output, and how it stops.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::harness::{ENDLESS, Process, birook, command, counts, wait_for};

#[test]
fn sport_takes_its_first_schedule_with_the_known_fails() {
    let result = birook(&["solve", "Sport(12)", "--json"]).success().json();
    assert_eq!(
        [&result["problem"], &result["goal"], &result["status"]],
        ["sport:12", "first", "satisfiable"]
    );
    assert_eq!([&result["model"], &result["heuristic"]], ["c", "sd-pd"]);
    assert_eq!(result["fails"], 5422);
}

#[test]
fn people_see_the_solution_and_how_to_repeat_it() {
    let text = birook(&["solve", "langford:2,", "4"]).success().stdout;
    assert!(text.starts_with("langford:2,4: 2 solutions\n"), "{text}");
    assert!(text.contains("4 1 3 1 2 4 3 2") || text.contains("2 3 4 2 1 3 1 4"), "{text}");
    for words in
        ["--model c --heuristic sd-pd --algorithm mac --all", env!("CARGO_PKG_VERSION"), "subproblems"]
    {
        assert!(text.contains(words), "no {words:?} in {text}");
    }
    assert!(birook(&["solve", "langford:2,5"]).success().stdout.starts_with("langford:2,5: no solution\n"));
}

#[test]
fn a_removed_symmetry_comes_with_its_factor() {
    let text = birook(&["solve", "queens:8", "--break-symmetry"]).success().stdout;
    assert!(text.contains("reflection") && text.contains("gives 92 in all"), "{text}");
    let result = birook(&["solve", "queens:8", "--break-symmetry", "--json"]).success().json();
    assert_eq!(result["solutions"].as_u64().unwrap() * result["symmetry"]["factor"].as_u64().unwrap(), 92);
}

#[test]
fn a_time_limit_gives_a_partial_result_that_is_not_shown_as_final() {
    let result = birook(&["solve", ENDLESS, "--time-limit", "200ms", "--json"]).exits(3).json();
    assert_eq!([&result["status"], &result["state"]], ["unknown", "timed-out"]);
    assert_eq!(result["complete"], false);
    assert!(result["progress"].as_f64().unwrap() < 1.0);

    let text = birook(&["solve", "queens:20", "--time-limit", "0.2", "--break-symmetry"]).exits(3).stdout;
    assert!(text.contains("not final") && text.contains("so far") && !text.contains("in all"), "{text}");
}

#[test]
fn a_signal_stops_the_search_and_keeps_what_it_found() {
    for signal in ["INT", "TERM"] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let solve =
            Process::start(command(&["solve", "langford:3,19", "--json", "--solutions"]).arg(file.path()));
        wait_for("a solution", || (file.path().metadata().unwrap().len() > 0).then_some(()));
        solve.signal(signal);
        let result = solve.wait().exits(3).json();
        assert_eq!([&result["status"], &result["state"]], ["satisfiable", "cancelled"]);
        assert_eq!(result["solutions"], fs::read_to_string(file.path()).unwrap().lines().count());
    }
}

#[test]
fn a_state_folder_carries_a_search_through_a_time_limit_and_a_crash() {
    let state = tempfile::tempdir().unwrap();
    let (folder, file) = (state.path().to_str().unwrap(), state.path().join("solutions.jsonl"));
    let search = [
        "solve",
        "costas:10",
        "--threads",
        "1",
        "--json",
        "--state",
        folder,
        "--solutions",
        file.to_str().unwrap(),
    ];
    birook(&[&search[..], &["--time-limit", "30ms"]].concat()).exits(3).says(&["same command"]);

    fs::remove_file(&file).unwrap();
    let doomed = Process::start(&mut command(&search));
    wait_for("a solution", || file.metadata().ok().filter(|file| file.len() > 0));
    drop(doomed);

    let result = birook(&search).success().json();
    assert_eq!((&result["job"], &result["solutions"]), (&json!(1), &json!(2160)));
    assert_eq!(counts(&result), counts(&birook(&["solve", "costas:10", "--json"]).json()));
    let written = fs::read_to_string(&file).unwrap();
    assert_eq!(written.lines().count(), 2160);
    assert_eq!(written.lines().collect::<std::collections::HashSet<_>>().len(), 2160);
}

#[test]
fn a_stored_count_does_not_stand_in_for_a_list_of_solutions() {
    let state = tempfile::tempdir().unwrap();
    let search = ["solve", "queens:8", "--json", "--state", state.path().to_str().unwrap()];
    birook(&search).success();
    let listed = birook(&[&search[..], &["--solutions", "-"]].concat()).success().stdout;
    assert_eq!(listed.lines().filter(|line| line.starts_with('[')).count(), 92);
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    let mut solve = command(&["solve", "langford:3,19", "--solutions", "-"]);
    let mut child = solve.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(serde_json::from_str::<Vec<i64>>(&first).unwrap().len(), 57);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    birook(&["solve", "queens:8", "--solutions", "/dev/full"]).exits(1).says(&["/dev/full", "No space"]);
}

#[test]
fn every_problem_has_an_example_that_starts() {
    let problems = birook(&["problems", "--json"]).success().json();
    assert!(problems.as_array().unwrap().len() >= 10);
    for problem in problems.as_array().unwrap() {
        let example = problem["example"].as_str().unwrap();
        assert_eq!(birook(&["solve", example, "--time-limit", "20ms", "--json"]).json()["problem"], example);
    }
}

#[test]
fn the_samples_of_auto_count_towards_the_time_limit() {
    let search =
        ["solve", ENDLESS, "--model", "auto", "--heuristic", "auto", "--time-limit", "1ms", "--json"];
    let result = birook(&search).exits(3).says(&["before auto had chosen"]).json();
    assert_eq!((&result["state"], &result["nodes"]), (&json!("timed-out"), &json!(0)));
}

#[test]
fn the_shortest_ruler_takes_the_model_of_any_injection() {
    assert_eq!(birook(&["solve", "golomb:10", "--time-limit", "1ms", "--json"]).json()["model"], "c2");
}

#[test]
fn a_limit_stores_its_solutions_only_if_they_can_be_read() {
    let folder = tempfile::tempdir().unwrap();
    let place = |name| folder.path().join(name).display().to_string();
    let solve =
        |flags: &[&str]| birook(&[&["solve", "queens:9", "--limit", "200", "--json"], flags].concat()).json();
    let counted = solve(&[]);
    assert_eq!((&counted["keeps_solutions"], &counted["solutions"]), (&json!(false), &json!(200)));
    for kept in [solve(&["--state", &place("state")]), solve(&["--solutions", &place("file")])] {
        assert_eq!(kept["keeps_solutions"], true);
        for field in ["solution", "solutions", "fails", "nodes"] {
            assert_eq!(kept[field], counted[field]);
        }
    }
}
