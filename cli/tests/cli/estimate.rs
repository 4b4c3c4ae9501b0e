use crate::harness::{Cluster, birook, wait_for};

#[test]
fn an_estimate_is_near_the_true_size_and_repeats_with_its_seed() {
    let run = |seed| {
        birook(&["estimate", "L(3,15)", "--budget", "50000", "--seed", seed, "--json"]).success().json()
    };
    let (first, again, other) = (run("1"), run("1"), run("2"));
    let figure = |field: &str| first[field].as_f64().unwrap();
    assert!((0.5..2.0).contains(&(figure("nodes") / 1_693_701.0)), "{first}");
    assert!(figure("nodes_low") < figure("nodes") && figure("nodes") < figure("nodes_high"));
    assert!(figure("cpu_seconds") > 0.0);
    assert_eq!(first["nodes"], again["nodes"]);
    assert_ne!(first["nodes"], other["nodes"]);
}

#[test]
fn an_estimate_says_what_it_rests_on() {
    let cases = [
        ("queens:6", "exactly"),
        ("queens:200", "raise --budget"),
        ("golomb:11", "anything better than"),
        ("magic:5", "whole tree"),
    ];
    for (problem, words) in cases {
        let text = birook(&["estimate", problem, "--budget", "5000"]).success().stdout;
        assert!(text.contains(words), "{text}");
    }
    birook(&["estimate", "queens:8", "--budget", "0"]).exits(2).says(&["--budget"]);
}

#[test]
fn auto_prints_its_choice_and_searches_as_that_choice_does() {
    let auto =
        birook(&["solve", "langford:3,10", "--model", "auto", "--heuristic", "auto", "--json"]).success();
    let report = auto.json();
    let (model, heuristic) = (report["model"].as_str().unwrap(), report["heuristic"].as_str().unwrap());
    auto.says(&[&format!("auto chose --model {model} --heuristic {heuristic}")]);
    let fixed = birook(&["solve", "langford:3,10", "--model", model, "--heuristic", heuristic, "--json"]);
    assert_eq!(fixed.success().json()["fails"], report["fails"]);
    assert_eq!(report["solutions"], 10);
}

/// Progress is the share of the sampled size that is searched, so the two give that size back.
#[test]
fn a_running_job_knows_its_size_and_its_time_left() {
    let cluster = Cluster::start();
    let _worker = cluster.worker("a");
    let job =
        cluster.birook(&["submit", "queens:18", "--detach", "--json"]).success().json()["job"].to_string();
    let status = wait_for("a time left", || {
        Some(cluster.birook(&["status", &job, "--json"]).json())
            .filter(|status| status["seconds_left"].is_object())
    });
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    let left = ["low", "estimate", "high"].map(|field| number(&status["seconds_left"][field]));
    assert!(left[0] > 0.0 && left.is_sorted(), "{status}");
    let whole = birook(&["estimate", "queens:18", "--json"]).success().json();
    let ratio = number(&status["nodes"]) / number(&status["progress"]) / number(&whole["nodes"]);
    assert!((0.4..2.5).contains(&ratio), "{status} against {whole}");
}
