//! What the scheduler hands out, to whom, and that no way of cutting the tree changes a count.

use std::time::Duration;

use birook_coordinator::hub::{Fault, Submission};
use birook_proto::limits::MAX_RUNNING_JOBS;
use birook_proto::v1::coordinator_message::Message as Order;
use birook_proto::v1::{self, Goal};
use birook_solver::{Heuristic, Searcher};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::oracle;
use crate::rig::{GO_ON, RECALL, Rig, SPLIT};
use crate::simulator::synthetic::{self, Synthetic};
use crate::simulator::{Conditions, World};

#[test]
fn trees_cut_at_random_places_give_the_counts_of_one_thread() {
    for seed in 0..60 {
        let random = &mut StdRng::seed_from_u64(seed);
        let problem = ["queens:7", "langford:2,7", "qg3:5", "magic:3", "golomb:5,12", "all-interval:7"]
            .choose(random)
            .unwrap();
        let goal = *[Goal::All, Goal::First, Goal::Limit].choose(random).unwrap();
        let settings = v1::Settings {
            model: ["c", "alldiff-c"].choose(random).unwrap().to_string(),
            heuristic: Heuristic::PAPER.choose(random).unwrap().to_string(),
            ..Default::default()
        };
        let request = oracle::request(problem, goal, random.random_range(1..30));
        let request = v1::SubmitRequest { settings: Some(settings), ..request };
        let mut rig = Rig::new();
        let job = rig.submit(&request);
        rig.join("a", 2);
        rig.join("b", 3);
        let mut held = Vec::new();
        while rig.job(job).is_running() {
            held.extend(std::iter::from_fn(|| rig.take()));
            let mut lease = held.swap_remove(random.random_range(0..held.len()));
            let report =
                lease.report(random.random_range(0..30), *[GO_ON, SPLIT, RECALL].choose(random).unwrap());
            let session = lease.session;
            held.extend(report.keep_floor.map(|_| lease));
            rig.report(session, report);
        }
        rig.assert_exact(&request, job);
    }
}

fn local_conditions(node_cost: Duration) -> Conditions {
    let micros = Duration::from_micros;
    Conditions {
        latency: micros(100),
        mishaps: 0.0,
        node_cost,
        slices: (micros(1000), micros(1000)),
        message_cost: micros(50),
        commit_cost: micros(50),
        tick: micros(20_000),
    }
}

#[test]
fn jobs_share_the_threads_evenly_even_when_there_are_fewer_threads_than_jobs() {
    for (threads, jobs) in [(4, 2), (6, 3), (1, 3)] {
        let mut world = World::<Synthetic>::new(0, local_conditions(Duration::from_micros(1)), [threads]);
        let mut ids = Vec::new();
        for _ in 0..jobs {
            ids.push(
                world.hub.submit(Submission::new(synthetic::request(1 << 40)).unwrap(), world.now).unwrap(),
            );
            world.run(Duration::from_millis(100), |_| false);
        }
        world.run(Duration::from_secs(6), |_| false);
        ids.iter().for_each(|&id| world.hub.cancel(id, world.now).unwrap());
        world.run(Duration::from_secs(1), |hub| hub.running_jobs().is_empty());
        let fair = 6e6 * threads as f64 / f64::from(jobs);
        for id in ids {
            let nodes = world.hub.job(id, world.now).unwrap().counts().nodes as f64;
            assert!(
                (0.85 * fair..1.2 * fair).contains(&nodes),
                "{threads} threads: {nodes} of a fair {fair}"
            );
        }
    }
}

#[test]
fn a_limited_search_gains_from_more_threads() {
    let request = oracle::request("langford:3,17", Goal::Limit, 20);
    let nodes = oracle::one_thread(&request).0.nodes;
    let mut conditions = local_conditions(Duration::from_secs(10) / nodes as u32);
    conditions.slices.1 = Duration::from_millis(4);
    for (threads, least_gain) in [(2, 1.7), (8, 5.0)] {
        let mut world = World::<Searcher>::new(0, conditions.clone(), [threads]);
        let id = world.hub.submit(Submission::new(request.clone()).unwrap(), world.now).unwrap();
        world.run(Duration::from_secs(60), |hub| hub.running_jobs().is_empty());
        let job = world.hub.job(id, world.now).unwrap();
        assert_eq!(job.counts().nodes, nodes);
        assert!(10.0 / job.seconds >= least_gain, "{threads} threads took {} of 10 virtual s", job.seconds);
    }
}

#[test]
fn a_job_with_many_leases_lets_each_run_before_it_is_split() {
    let mut rig = Rig::new();
    let job = rig.submit(&oracle::endless());
    rig.join("a", 1000);
    let newest_is_split = |rig: &Rig| rig.orders.contains(&Order::Split(rig.leases.back().unwrap().1.id));
    assert!(newest_is_split(&rig));
    while rig.job(job).busy_threads < 200 {
        let mut held = rig.take().unwrap();
        rig.report(held.session, held.report(100, SPLIT));
    }
    assert!(!newest_is_split(&rig));
    rig.wait(0.25);
    assert!(newest_is_split(&rig));
}

#[test]
fn a_better_solution_reaches_the_other_workers() {
    let mut rig = Rig::new();
    let job = rig.submit(&oracle::shortest_ruler(7, 30));
    rig.join("a", 1);
    rig.join("b", 1);
    let mut held = rig.take().unwrap();
    rig.report(held.session, held.report(2, SPLIT));
    while rig.job(job).objective.is_none() {
        rig.report(held.session, held.report(1, GO_ON));
    }
    let bound = Order::Bound(v1::Bound { job, value: rig.job(job).objective.unwrap() });
    assert_eq!(rig.orders.iter().filter(|order| **order == bound).count(), 2);
}

#[test]
fn routine_reports_extend_one_ledger_entry() {
    let mut rig = Rig::new();
    let job = rig.submit(&oracle::endless());
    rig.join("a", 1);
    let mut held = rig.take().unwrap();
    for _ in 0..50 {
        rig.report(held.session, v1::Report { busy_micros: 1000, ..held.report(10, GO_ON) });
    }
    let audit = crate::rig::audit_in_full(rig.ledger(job));
    assert_eq!((audit.stretches, audit.nodes, audit.passed()), (1, 500, true));
}

#[test]
fn a_job_past_the_limit_is_refused() {
    let mut rig = Rig::new();
    let mut submit = || rig.hub.submit(Submission::new(oracle::all("queens:1")).unwrap(), rig.now);
    (0..MAX_RUNNING_JOBS).for_each(|_| _ = submit().unwrap());
    assert!(matches!(submit(), Err(Fault::Refused(status)) if status.message().contains("1000 jobs")));
}

#[test]
fn a_lone_thread_is_not_held_up_by_splitting_for_itself() {
    for goal in [Goal::All, Goal::First] {
        let conditions =
            Conditions { latency: Duration::from_millis(2), ..local_conditions(Duration::from_micros(1)) };
        let mut world = World::<Synthetic>::new(0, conditions, [1]);
        let request = v1::SubmitRequest { goal: goal.into(), ..synthetic::request(250_000) };
        let id = world.hub.submit(Submission::new(request).unwrap(), world.now).unwrap();
        world.run(Duration::from_secs(60), |hub| hub.running_jobs().is_empty());
        let job = world.hub.job(id, world.now).unwrap();
        assert!(job.is_complete() && job.seconds < 0.51, "{goal}: {} s for 0.5 s of search", job.seconds);
        assert_eq!(job.statistics.unwrap().subproblems, 1);
    }
}
