use serde_json::json;

use crate::harness::{Outcome, birook};

/// Runs `birook lab` on the words of `flags`, and then on `last`, which may have spaces.
fn lab(flags: &str, last: &[&str]) -> Outcome {
    birook(&[&["lab"], &flags.split(' ').collect::<Vec<_>>()[..], last].concat())
}

#[test]
fn filter_prints_whether_a_level_holds_and_what_is_left() {
    let filter = |model, domains| {
        lab(&format!("filter --json --level ac --model {model} --domains"), &[domains]).success().json()
    };
    assert_eq!(filter("ne", "1,2 1,2 1,2,3"), json!({"holds": true, "domains": [[1, 2], [1, 2], [1, 2, 3]]}));
    assert_eq!(filter("c", "1,2 1,2 1,2"), json!({"holds": false, "domains": [[], [], []]}));
    assert_eq!(filter("c2", "1 2..4"), json!({"holds": true, "domains": [[1], [2, 3, 4]]}));
    for spelling in
        ["1,2 1,2 1,2,3", "{1, 2}, {1, 2}, {1..3}", "[[1,2],[1,2],[1,2,3]]", " 1, 2;1,2\t1..3\r\n"]
    {
        assert_eq!(
            filter("≠c", spelling),
            json!({"holds": false, "domains": [[1, 2], [1, 2], [3]]}),
            "{spelling}"
        );
    }
}

#[test]
fn filter_takes_dual_domains_side_constraints_and_overlaps() {
    let duals = lab("filter --json --duals --model c2 --domains", &["1,2 1,2", "--dual-domains", "1 1..3 3"]);
    assert_eq!(duals.json(), json!({"holds": false, "domains": [[1], [2]], "dual_domains": [[1], [2], [3]]}));
    let side =
        lab("filter --json --level acpc --domains", &["1..3 1..3 1..3", "--constraint", "even(x1 + x3)"]);
    assert_eq!(side.json()["domains"], json!([[1, 3], [2], [1, 3]]));
    let triangle = "--permutation 1,2,4 --permutation 1,3,5 --permutation 2,3,6 --json --domains";
    for (technique, holds) in [("--level gac --model alldiff", true), ("--level rpc --model ne", false)] {
        assert_eq!(
            lab(&format!("filter {technique} {triangle}"), &["1,2 1,2 1,2 3 3 3"]).json()["holds"],
            holds
        );
    }
}

#[test]
fn bad_or_large_input_is_refused_with_its_cause() {
    let large = "1..40 ".repeat(40);
    let cases: [(&str, &[&str], &str); 14] = [
        ("filter --domains", &["1,x 2"], "cannot read \"x\""),
        ("filter --domains", &[""], "1 to 40 domains"),
        ("filter --domains", &["1..99999999999"], "from -63 to 64"),
        ("filter --domains 1,2 --values 1", &[], "which the values"),
        ("filter --model c2 --domains", &["1,2 1,2"], "alldiff-c"),
        ("filter --level pc --domains 1", &[], "acpc"),
        ("filter --level sac --domains", &[&large], "too much for the lab"),
        ("filter --domains 1 --permutation 2", &[], "from 1 to 1"),
        ("filter --domains 1 --dual-domains 7", &[], "d1 cannot be 7"),
        ("search langford:3,40", &[], "smaller"),
        ("search latin:3 --model dual-ne", &[], "one permutation"),
        ("cnf magic:5", &[], "too many to encode"),
        ("compare ac:c mac:c", &[], "one filters"),
        ("compare ac:c ac:ne --size 6", &[], "too many"),
    ];
    for (flags, last, cause) in cases {
        lab(flags, last).exits(2).says(&[cause]);
    }
}

#[test]
fn a_witness_replays_in_filter() {
    let found = lab("compare rpc:c rpc:ne --size 4 --samples 50 --json", &[]).success().json();
    assert_eq!(found["relation"], "incomparable");
    for (side, c_holds) in [("first_is_tighter_on", false), ("second_is_tighter_on", true)] {
        let domains = found[side]["problem"]["flags"].as_str().unwrap().split('\'').nth(1).unwrap();
        let holds = |model| {
            lab(&format!("filter --json --level rpc --model {model} --domains"), &[domains]).json()["holds"]
                == true
        };
        assert_eq!([holds("c"), holds("ne")], [c_holds, !c_holds]);
    }
}

#[test]
fn theorems_gives_verdicts_a_caveat_and_a_diagram() {
    let folder = tempfile::tempdir().unwrap();
    let image = folder.path().join("order.svg");
    let text = lab("theorems --theorem 1,4 --size 3 --samples 10 --svg", &[image.to_str().unwrap()])
        .success()
        .stdout;
    for words in
        ["Theorem 1, arc consistency: confirmed", "but found AC(≠) ← BC(c)", "up to 3 values", "no proof"]
    {
        assert!(text.contains(words), "{words} in {text}");
    }
    assert!(std::fs::read_to_string(image).unwrap().contains(">ACPC<"));
    assert_eq!(lab("theorems --svg nowhere/order.svg", &[]).exits(2).says(&["no folder"]).stdout, "");
}

#[test]
fn search_counts_checks_and_stops_at_its_time_limit() {
    let rows = lab("search langford:3,9 --first --model c,ne-c-ne --json", &[]).success().json();
    assert_eq!([&rows[0]["fails"], &rows[1]["fails"]], [12, 12]);
    assert!(rows[0]["checks"].as_u64() < rows[1]["checks"].as_u64());
    assert_eq!(lab("search queens:30 --time-limit 50ms --json", &[]).exits(3).json()[0]["complete"], false);
}

#[test]
fn cnf_prints_dimacs() {
    let dimacs = lab("cnf --model ne --domains", &["1 1,2"]).success().stdout;
    assert_eq!(dimacs, "c 1 x1=1\nc 2 x2=1\nc 3 x2=2\np cnf 3 4\n1 0\n-2 -3 0\n2 3 0\n-1 -2 0\n");
}
