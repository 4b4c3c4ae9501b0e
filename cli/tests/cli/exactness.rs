//! The promise: any number of threads and workers, on any instruction set, gives the counts of one thread.

use birook_problems::catalogue;
use birook_solver::{Pause, Searcher, Settings, Simd};
use serde_json::{Value, json};

use crate::harness::{Cluster, Process, command, counts, run, wait_for};

/// Each with the number of solutions at which it stops.
const SEARCHES: [(&[&str], u64); 7] = [
    (&["langford:3,12", "--all"], u64::MAX),
    (&["queens:10", "--all"], u64::MAX),
    (&["langford:2,11", "--limit", "2000"], 2000),
    (&["langford:3,10", "--limit", "100"], 100),
    (&["langford:3,11", "--first"], 1),
    (&["golomb:9,44", "--first"], 1),
    (&["magic:4", "--limit", "300"], 300),
];

/// The answer of a bare searcher, with no scheduler, in the shape of [`answer`].
fn one_thread(problem: &str, limit: u64) -> (Value, Vec<Value>) {
    let instance = catalogue::build(problem, catalogue::Options::default()).unwrap();
    let settings = Settings::resolve(&instance.model, None, None, None).unwrap();
    let mut searcher = Searcher::new(&instance.model, &settings, Simd::detect()).unwrap();
    let mut solutions = Vec::new();
    while (solutions.len() as u64) < limit {
        match searcher.run(u64::MAX).unwrap() {
            Pause::Solution => solutions.push(json!(instance.report(&searcher.solution()))),
            Pause::Budget => {}
            Pause::Finished => break,
        }
    }
    let counted = searcher.counts();
    (json!([counted.solutions, counted.fails, counted.nodes, solutions.first()]), solutions)
}

/// Runs a search, and gives its counts, its first solution, and all that it wrote.
fn answer(mut command: std::process::Command, search: &[&str]) -> (Value, Vec<Value>) {
    let output = run(command.args(search).args(["--json", "--solutions", "-"])).success();
    let mut lines: Vec<Value> = output.stdout.lines().map(|line| line.parse().unwrap()).collect();
    let result = lines.pop().unwrap();
    assert_eq!((&result["complete"], &result["progress"]), (&json!(true), &json!(1.0)));
    for field in ["solutions", "fails", "nodes", "subproblems"] {
        let shares =
            result["workers"].as_array().unwrap().iter().map(|worker| worker[field].as_u64().unwrap());
        assert_eq!(result[field], shares.sum::<u64>(), "the workers' {field} in {search:?}");
    }
    (json!([result["solutions"], result["fails"], result["nodes"], result["solution"]]), lines)
}

#[test]
fn threads_and_instruction_sets_give_the_answer_of_one_thread() {
    let on_each_set = Simd::available().into_iter().map(|simd| ("2", simd));
    let machines: Vec<_> = on_each_set.chain([("1", Simd::detect())]).collect();
    for (search, limit) in SEARCHES {
        let expected = one_thread(search[0], limit);
        for (threads, simd) in &machines {
            let mut solve = command(&["solve", "--threads", threads]);
            solve.env("BIROOK_SIMD", simd.to_string());
            assert!(answer(solve, search) == expected, "{search:?} on {threads} threads with {simd}");
        }
    }
}

#[test]
fn eight_workers_of_mixed_instruction_sets_give_the_answer_of_one_thread() {
    let cluster = Cluster::start();
    let start = |(index, simd): (u32, Simd)| {
        let mut worker = cluster.command(&["worker", "--threads", "1", "--name", &format!("w{index}")]);
        Process::start(worker.env("BIROOK_SIMD", simd.to_string()))
    };
    let _workers: Vec<_> = (0..8).zip(Simd::available().into_iter().cycle()).map(start).collect();
    wait_for("eight workers", || {
        (cluster.birook(&["workers", "--json"]).json()[7]["connected"] == true).then_some(())
    });

    for (search, limit) in SEARCHES {
        assert!(answer(cluster.command(&["submit"]), search) == one_thread(search[0], limit), "{search:?}");
    }
    let ruler = cluster.birook(&["submit", "golomb:8", "--json"]).success().json();
    assert_eq!((&ruler["status"], &ruler["objective"]), (&json!("optimal"), &json!(34)));
    assert_eq!(ruler["repeatable"], false);

    let main_job = cluster.birook(&["submit", "L(3,15)", "--json"]).success().json();
    assert_eq!(counts(&main_job), [0, 846_851, 1_693_701]);
    assert!(main_job["workers"].as_array().unwrap().len() >= 8);
}

#[test]
fn any_gives_one_of_the_solutions() {
    let (result, written) = answer(command(&["solve", "--threads", "3"]), &["queens:9", "--any"]);
    assert_eq!((&result[0], &written[..]), (&json!(1), &[result[3].clone()][..]));
    assert!(one_thread("queens:9", u64::MAX).1.contains(&written[0]));
}
