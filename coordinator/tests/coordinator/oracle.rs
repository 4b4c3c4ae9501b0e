//! Requests, and what one thread makes of them.

use birook_problems::{Instance, catalogue};
use birook_proto::v1::submit_request::Problem;
use birook_proto::v1::{self, Goal};
use birook_solver::{Counts, Model, Objective, Pause, Searcher, Simd, Var};

pub fn request(name: &str, goal: Goal, limit: u64) -> v1::SubmitRequest {
    let problem = Problem::Catalogue(v1::CatalogueProblem { name: name.into(), ..Default::default() });
    v1::SubmitRequest {
        problem: Some(problem),
        goal: goal.into(),
        limit,
        keep_solutions: true,
        ..Default::default()
    }
}

pub fn all(name: &str) -> v1::SubmitRequest {
    request(name, Goal::All, 0)
}

/// The first `limit` solutions, of which only a sample is stored.
pub fn count_up_to(name: &str, limit: u64) -> v1::SubmitRequest {
    v1::SubmitRequest { keep_solutions: false, count_only: true, ..request(name, Goal::Limit, limit) }
}

/// The shortest Golomb ruler up to `length`, in the paper's weak formulation, which leaves a tree to share out.
pub fn shortest_ruler(marks: usize, length: i64) -> v1::SubmitRequest {
    let mut instance = catalogue::build(&format!("golomb:{marks},{length}"), Default::default()).unwrap();
    let end = Var(instance.model.domains.len() as u32 - 1);
    instance.model.domains[end.index()] = (0..=length).into();
    instance.model.objective = Some(Objective::Minimize(end));
    let problem = Problem::InstanceJson(serde_json::to_vec(&instance).unwrap());
    v1::SubmitRequest { problem: Some(problem), ..request("", Goal::Optimize, 0) }
}

/// It outlasts any test.
pub fn endless() -> v1::SubmitRequest {
    v1::SubmitRequest { keep_solutions: false, ..all("langford:3,24") }
}

pub fn model(request: &v1::SubmitRequest) -> Model {
    match &request.problem {
        Some(Problem::Catalogue(problem)) => {
            catalogue::build(&problem.name, Default::default()).unwrap().model
        }
        Some(Problem::InstanceJson(json)) => serde_json::from_slice::<Instance>(json).unwrap().model,
        other => panic!("no oracle for {other:?}"),
    }
}

pub fn one_thread(request: &v1::SubmitRequest) -> (Counts, Vec<Vec<i64>>) {
    let model = model(request);
    let settings = request.settings.clone().unwrap_or_default().resolve(&model).unwrap();
    let mut searcher = Searcher::new(&model, &settings, Simd::detect()).unwrap();
    let limit = match request.goal() {
        Goal::First => 1,
        Goal::Limit => request.limit,
        _ => u64::MAX,
    };
    let mut solutions = Vec::new();
    while searcher.counts().solutions < limit {
        match searcher.run(u64::MAX).unwrap() {
            Pause::Solution => solutions.push(searcher.solution()),
            Pause::Budget => {}
            Pause::Finished => break,
        }
    }
    (searcher.counts(), solutions)
}

/// Checks all that a complete job promises.
#[track_caller]
pub fn assert_exact(request: &v1::SubmitRequest, job: &v1::Job, solutions: &[Vec<i64>]) {
    let (counts, expected) = one_thread(request);
    assert!(job.is_complete(), "{} {}", job.state(), job.error);
    let shown = job.solution.as_ref().map(|solution| &solution.values);
    let model = model(request);
    match (job.goal(), model.objective) {
        (Goal::Any, _) => {
            assert_eq!(job.counts().solutions, counts.solutions.min(1));
            assert_eq!(solutions, Vec::from_iter(shown.cloned()));
            assert!(solutions.iter().all(|solution| expected.contains(solution)));
        }
        (Goal::Optimize, Some(objective)) => {
            let value = |solution: &Vec<i64>| solution[objective.var().index()];
            assert_eq!(job.objective, expected.last().map(value));
            assert_eq!(shown, solutions.last());
            assert_eq!(job.counts().solutions, solutions.len() as u64);
            assert!(solutions.is_sorted_by(|a, b| objective.prefers(value(b), value(a))));
        }
        _ => {
            assert_eq!(job.counts(), counts);
            assert_eq!(shown, expected.first());
            assert!(!job.keeps_solutions || solutions == expected, "other solutions, or in another order");
            assert!(solutions.iter().all(|solution| expected.contains(solution)), "a sample past the limit");
        }
    }
    let shares: v1::Statistics = job.workers.iter().filter_map(|share| share.statistics.as_ref()).sum();
    assert_eq!(shares.counts(), job.counts());
}
