use std::future::pending;
use std::time::Duration;

use birook::{Error, Model, Search, Solver, Status};
use birook_coordinator::{Config, Coordinator};
use birook_proto::AccessSource;
use birook_solver::Simd;

#[test]
fn a_cluster_gives_the_solutions_and_counts_of_this_process() {
    let (state, runtime) = (tempfile::tempdir().unwrap(), tokio::runtime::Runtime::new().unwrap());
    let listen = "127.0.0.1:0".parse().ok();
    let config = Config { state: state.path().into(), listen, advertise: None };
    let coordinator = runtime.block_on(Coordinator::start(config)).unwrap();
    let access = coordinator.access_path();
    runtime.spawn(coordinator.run_until(pending()));
    let name = Some("node".to_owned());
    let worker =
        birook_worker::Config { name, threads: 2, simd: Simd::detect(), time_limit: None, idle_exit: None };
    runtime.spawn(birook_worker::run(AccessSource::new(&access), worker, pending()));

    let model = Model::catalogue("queens:8").unwrap();
    let [here, there] = [Solver::with_threads(1), Solver::connect(&access)].map(|solver| {
        let solver = solver.unwrap();
        let job = solver.submit(&model, &Search::all()).unwrap();
        (job.solutions().collect::<Result<Vec<_>, _>>().unwrap(), job.wait().unwrap(), job.id())
    });
    assert_eq!((there.0.len(), there.1.solutions), (92, 92));
    assert_eq!((&here.0, here.1.fails, here.1.nodes), (&there.0, there.1.fails, there.1.nodes));
    assert!(there.1.workers.iter().any(|worker| worker.name == "node"));

    let later = Solver::connect(std::fs::read_to_string(&access).unwrap()).unwrap();
    let job = later.job(there.2).unwrap();
    assert_eq!(job.status().unwrap().solution.as_ref(), here.0.first());
    job.delete().unwrap();
    assert!(matches!(later.job(there.2), Err(Error::Input(_))));
    assert!(matches!(Solver::connect(state.path().join("absent.json")), Err(Error::Unreachable(_))));
}

#[test]
fn a_stopped_job_is_not_complete_and_can_go_on() {
    let solver = Solver::with_threads(1).unwrap();
    let search = Search::count().time_limit(Duration::from_millis(50));
    let job = solver.submit(&Model::catalogue("langford:3,24").unwrap(), &search).unwrap();
    let stopped = job.wait().unwrap();
    assert_eq!((stopped.complete, stopped.running, stopped.status), (false, false, Status::Unknown));
    job.resume().unwrap();
    assert!(job.status().unwrap().running);
    let cancelled = job.cancel().unwrap();
    assert!(!cancelled.complete && !cancelled.running && cancelled.nodes >= stopped.nodes);
}

#[test]
fn solutions_arrive_while_the_search_goes_on() {
    let model = Model::catalogue("langford:3,19").unwrap();
    let solver = Solver::with_threads(1).unwrap();
    let first = solver.solve(&model, &Search::first()).unwrap().solution;
    let job = solver.submit(&model, &Search::all()).unwrap();
    assert_eq!(job.solutions().next().transpose().unwrap(), first);
    assert!(!job.cancel().unwrap().complete);
}
