use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::harness::{Cluster, Process, command, run, wait_for};

/// `birook sweep` with its own default state folder, which is also its working one.
fn sweep(state: &Path, flags: &str) -> Command {
    let mut command = command(&["sweep"]);
    command.args(flags.split(' ')).env("BIROOK_STATE", state).current_dir(state);
    command
}

fn column(cells: &Value, name: &str) -> Value {
    cells.as_array().unwrap().iter().map(|cell| cell[name].clone()).collect()
}

/// The sizes of the files that the default state folder keeps; that of a cell under way is 0.
fn kept(state: &Path) -> Vec<u64> {
    let entries = fs::read_dir(state.join("sweeps")).into_iter().flatten().flatten();
    let cells = entries.filter(|entry| entry.path().extension().is_some_and(|extension| extension == "json"));
    let mut sizes: Vec<u64> = cells.filter_map(|entry| Some(entry.metadata().ok()?.len())).collect();
    sizes.sort_unstable();
    sizes
}

#[test]
fn a_sweep_gives_the_fails_of_table_5_and_marks_the_best() {
    let state = TempDir::new().unwrap();
    let flags = "langford:3,12 --model c,alldiff-c --heuristic sd-pd,sd-p,sd-d,sd2-pd,sd2-p,sd2-d --json";
    let cells = run(&mut sweep(state.path(), flags)).success().json();
    let table_5 = [11683, 21148, 15214, 11683, 20855, 14314, 11449, 20795, 14459, 11451, 20488, 13639];
    assert_eq!(column(&cells, "fails"), json!(table_5));
    assert_eq!(column(&cells, "best_fails"), json!(table_5.map(|fails| fails == 11449)));
    assert!(kept(state.path()).is_empty());
}

#[test]
fn every_format_and_the_plot_show_each_cell() {
    let state = TempDir::new().unwrap();
    let print = |format: &str| {
        let flags =
            format!("L(3,9..10) --model ne,c --heuristic static,sd-d --first --plot p.svg --format {format}");
        run(&mut sweep(state.path(), &flags))
            .success()
            .says(&["left out", "model ne has no channelling"])
            .stdout
    };
    let csv = print("csv");
    assert!(csv.starts_with("problem,model,heuristic,status,solutions,fails,nodes,seconds,"), "{csv}");
    assert!(
        csv.contains("\"langford:3,10\",ne,static,satisfiable,1,82,") && csv.lines().count() == 7,
        "{csv}"
    );
    for (format, best) in [("table", " *"), ("markdown", "| **"), ("latex", "& \\textbf{")] {
        let text = print(format);
        assert!(text.contains(" 82 ") && text.contains(best), "{text}");
    }
    let image = fs::read_to_string(state.path().join("p.svg")).unwrap();
    assert!(["n, in langford:3,n", "problems solved", "c, sd-d"].iter().all(|words| image.contains(words)));
}

#[test]
fn a_cell_past_the_time_limit_is_marked_and_never_best() {
    let state = TempDir::new().unwrap();
    let flags = "queens:40 --time-limit 100ms --plot p.svg";
    let cells = run(sweep(state.path(), flags).arg("--json")).exits(3).json();
    assert!(
        cells[0]["state"] == "timed-out" && cells[0]["complete"] == false && cells[0]["best_fails"] == false
    );
    assert!(run(&mut sweep(state.path(), flags)).exits(3).says(&["earlier sweep"]).stdout.contains(" >"));
    assert!(fs::read_to_string(state.path().join("p.svg")).unwrap().contains("lower bound"));
    let longer = run(&mut sweep(state.path(), "queens:40 --time-limit 150ms")).exits(3);
    assert!(!longer.stderr.contains("earlier sweep"));
}

#[test]
fn an_interrupted_sweep_goes_on_without_redoing_finished_cells() {
    let (state, cluster) = (TempDir::new().unwrap(), Cluster::start());
    let _worker = cluster.worker("a");
    let jobs = || cluster.birook(&["jobs", "--json"]).success().json();
    let start = || {
        let mut command = sweep(state.path(), "queens:5..6 queens:40 --json --access");
        let process = Process::start(command.arg(cluster.access_file()));
        let is_long = |job: &Value| job["problem"] == "queens:40" && job["state"] == "running";
        wait_for("the long cell", || jobs().as_array()?.iter().any(is_long).then_some(()));
        process
    };
    let first = start();
    first.signal("INT");
    let before = first.wait().exits(3).says(&["same command"]).json();
    assert_eq!(column(&before, "state"), json!(["complete", "complete", "cancelled"]));
    let second = start();
    second.signal("INT");
    let after = second.wait().exits(3).says(&["an earlier sweep ran 2"]).json();
    assert_eq!([&before[0], &before[1]], [&after[0], &after[1]]);
    assert_eq!(jobs().as_array().unwrap().len(), 3);
}

#[test]
fn a_killed_sweep_keeps_its_cells_and_a_damaged_one_is_run_again() {
    let state = TempDir::new().unwrap();
    let killed = Process::start(&mut sweep(state.path(), "queens:5..6 queens:40 --threads 1"));
    wait_for("the long cell", || matches!(kept(state.path())[..], [0, first, _] if first > 0).then_some(()));
    drop(killed);
    let mut again = sweep(state.path(), "queens:5..6 --threads 1 --state sweeps --json");
    run(&mut again).success().says(&["an earlier sweep ran 2"]);
    for entry in fs::read_dir(state.path().join("sweeps")).unwrap() {
        fs::write(entry.unwrap().path(), "{\"format\":1,").unwrap();
    }
    assert_eq!(column(&run(&mut again).success().json(), "solutions"), json!([10, 4]));
}

#[test]
fn a_bad_sweep_is_refused_before_any_cell_runs() {
    let state = TempDir::new().unwrap();
    let cases = [
        ("queens:40 queens:9..4", "upwards"),
        ("queens:40 qeens:4", "unknown problem"),
        ("queens:40 --model c2", "for injections"),
        ("queens:40 --plot nowhere/p.svg", "no folder"),
    ];
    for (flags, cause) in cases {
        run(&mut sweep(state.path(), flags)).exits(2).says(&[cause]);
    }
}
