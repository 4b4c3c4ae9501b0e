use birook_lab::search::{Algorithm, Branching, Outcome, Plan, search};
use birook_solver::Heuristic;

use crate::puzzle::{models, named, posted, random, solutions};

pub const MAC: Plan = Plan {
    algorithm: Algorithm::Mac,
    heuristic: Heuristic::Static,
    branching: Branching::Binary,
    limit: None,
    deadline: None,
};

fn run(problem: &str, model: &str, plan: Plan) -> Outcome {
    search(&posted(&named(problem), model.parse().unwrap()), plan).unwrap()
}

#[test]
fn every_search_counts_each_solution_once() {
    for model in (0..25).map(|seed| random(seed, 5)) {
        let expected = solutions(&model);
        for under in models(&model) {
            let network = posted(&model, under);
            for (algorithm, heuristic) in
                Algorithm::ALL.into_iter().flat_map(|a| Heuristic::PAPER.map(|h| (a, h)))
            {
                for branching in [Branching::Binary, Branching::EachValue] {
                    let plan = Plan { algorithm, heuristic, branching, ..MAC };
                    if plan.validate(&network).is_ok() {
                        let outcome = search(&network, plan).unwrap();
                        assert_eq!(
                            outcome.counts.solutions,
                            expected.len() as u64,
                            "{under} {plan:?} {model:?}"
                        );
                        assert!(outcome.first_solution.is_none_or(|first| expected.contains(&first)));
                    }
                }
            }
        }
    }
}

#[test]
fn literal_models_give_the_papers_fail_counts() {
    let cells = [
        ("langford:3,9", "ne", "static", Some(1), 25),
        ("langford:3,10", "c", "static", Some(1), 43),
        ("langford:3,10", "c-alldiff", "static", Some(1), 42),
        ("qg3:6", "ne", "sd-p", None, 8),
        ("qg3:6", "alldiff-c", "sd-d", None, 5),
        ("magic:4", "c", "sd2-pd", Some(2), 10),
        ("golomb:8,34", "c2", "sd-pd", Some(1), 11),
        ("golomb:8,34", "c2", "sd2-pd", Some(1), 12),
    ];
    for (problem, model, heuristic, limit, fails) in cells {
        let outcome = run(problem, model, Plan { heuristic: heuristic.parse().unwrap(), limit, ..MAC });
        assert_eq!(outcome.counts.fails, fails, "{problem} {model} {heuristic}");
    }
}

#[test]
fn redundant_constraints_add_checks_and_save_no_fail() {
    let [lean, more, most] = ["c", "ne-c", "ne-c-ne"].map(|model| run("langford:2,7", model, MAC));
    assert_eq!([lean.counts, more.counts], [most.counts; 2]);
    assert!(lean.checks < more.checks && more.checks < most.checks);
}

#[test]
fn purely_dual_models_find_the_known_counts() {
    for (problem, count) in [("langford:2,4", 2), ("langford:2,7", 52), ("queens:6", 4), ("magic:3", 1)] {
        for model in ["dual-ne", "dual-alldiff"] {
            assert_eq!(run(problem, model, MAC).counts.solutions, count, "{problem} {model}");
        }
    }
}
