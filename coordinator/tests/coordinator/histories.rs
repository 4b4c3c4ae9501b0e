//! Seeded histories of faults, each of which must end with one thread's counts and solutions.
//!
//! `BIROOK_HISTORIES=10000` runs that many, and `BIROOK_HISTORIES=731..732` one alone.

use std::ops::Range;
use std::panic::catch_unwind;
use std::time::Duration;

use birook_coordinator::hub::{JobId, Submission};
use birook_proto::v1::{self, Goal};
use birook_solver::Searcher;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::simulator::{Conditions, World};
use crate::{oracle, rig};

const PROBLEMS: [&str; 6] =
    ["queens:6", "queens:7", "langford:2,6", "langford:2,7", "langford:3,9", "costas:6"];

fn seeds() -> Range<u64> {
    let given = std::env::var("BIROOK_HISTORIES").unwrap_or_else(|_| "200".into());
    let (from, to) = given.split_once("..").unwrap_or(("0", &given));
    from.parse().unwrap()..to.parse().unwrap()
}

fn random_request(random: &mut StdRng) -> v1::SubmitRequest {
    let problem = PROBLEMS.choose(random).unwrap();
    match random.random_range(0..10) {
        0 | 1 => oracle::all(problem),
        2 => v1::SubmitRequest { keep_solutions: false, ..oracle::all(problem) },
        3 | 4 => oracle::request(problem, Goal::First, 0),
        5 => oracle::count_up_to(problem, random.random_range(2..50)),
        6 | 7 => oracle::request(problem, Goal::Limit, random.random_range(2..50)),
        8 => oracle::request(problem, Goal::Any, 0),
        _ => oracle::shortest_ruler(6, 20),
    }
}

fn befall(world: &mut World<Searcher>, machines: usize, jobs: &[JobId]) {
    let (machine, job) = (world.random.random_range(0..machines), *jobs.choose(&mut world.random).unwrap());
    match world.random.random_range(0..12) {
        0 | 1 => world.kill(machine, false),
        2 => world.kill(machine, true),
        3 | 4 => {
            let span = world.up_to(Duration::from_secs(60));
            world.freeze(machine, span);
        }
        5 => world.terminate(machine),
        6 | 7 => world.crash_coordinator(),
        8 => world.hub.cancel(job, world.now).unwrap(),
        9 | 10 => world.hub.resume(job, None, world.now).unwrap(),
        _ => {
            let shares = world.hub.job(job, world.now).unwrap().workers;
            if let Some(share) = shares.choose(&mut world.random) {
                world.hub.requeue(job, &share.worker, world.now).unwrap();
            }
        }
    }
}

/// Returns the jobs as they ended.
fn history(seed: u64) -> Vec<v1::Job> {
    let mut random = StdRng::seed_from_u64(seed);
    let milliseconds = Duration::from_millis;
    let conditions = Conditions {
        latency: milliseconds(random.random_range(0..80)),
        mishaps: *[0.0, 0.01, 0.05, 0.1].choose(&mut random).unwrap(),
        node_cost: milliseconds(*[1, 5, 20, 60].choose(&mut random).unwrap()),
        slices: (milliseconds(random.random_range(1..40)), milliseconds(500)),
        message_cost: milliseconds(1),
        commit_cost: milliseconds(random.random_range(1..200)),
        tick: milliseconds(400),
    };
    let threads: Vec<usize> = (0..random.random_range(1..=4)).map(|_| random.random_range(1..=3)).collect();
    let mut world = World::<Searcher>::new(seed, conditions, threads.iter().copied());
    let requests: Vec<_> =
        (0..*[1, 1, 1, 3].choose(&mut random).unwrap()).map(|_| random_request(&mut random)).collect();
    let submit =
        |request: &v1::SubmitRequest| world.hub.submit(Submission::new(request.clone()).unwrap(), world.now);
    let jobs: Vec<JobId> = requests.iter().map(submit).map(Result::unwrap).collect();
    world.hub.commit().unwrap();

    for _ in 0..random.random_range(0..12) {
        let calm = world.up_to(Duration::from_secs(6));
        world.run(calm, |_| false);
        befall(&mut world, threads.len(), &jobs);
    }
    // A job may still be stopping, and then takes a second round.
    for _ in 0..2 {
        jobs.iter().for_each(|&job| world.hub.resume(job, None, world.now).unwrap());
        world.run(Duration::from_secs(3600), |hub| hub.running_jobs().is_empty());
    }
    let ended: Vec<_> = jobs.iter().map(|&job| world.hub.job(job, world.now).unwrap()).collect();
    for (request, job) in requests.iter().zip(&ended) {
        oracle::assert_exact(request, job, &rig::solutions(&world.hub, job.id));
        assert_eq!(rig::audit_in_full(rig::ledger(&world.hub, job.id, world.now)).findings, []);
    }
    ended
}

#[test]
fn every_history_ends_with_the_counts_of_one_thread() {
    let (mut failed, mut total) = (Vec::new(), v1::Statistics::default());
    for seed in seeds() {
        match catch_unwind(|| history(seed)) {
            Ok(jobs) => jobs.iter().flat_map(|job| &job.statistics).for_each(|done| total.add(done)),
            Err(_) => failed.push(seed),
        }
    }
    let v1::Statistics { reports, lost_leases, discarded_nodes, redone_nodes, .. } = total;
    println!(
        "seeds {:?}: {reports} reports, {lost_leases} leases lost, {discarded_nodes} nodes discarded and \
         {redone_nodes} redone",
        seeds()
    );
    assert!(failed.is_empty(), "{} histories failed: {failed:?}", failed.len());
    assert!(
        seeds().count() < 100 || lost_leases.min(discarded_nodes).min(redone_nodes) > 0,
        "too few faults"
    );
}

#[test]
fn a_history_follows_from_its_seed() {
    (0..5).for_each(|seed| assert_eq!(history(seed), history(seed)));
}

/// In these histories one worker of an optimisation is requeued twice.
#[test]
fn a_second_requeue_keeps_the_count_of_improving_solutions() {
    for seed in [601, 683, 693] {
        assert!(history(seed).iter().any(|job| job.goal() == Goal::Optimize));
    }
}
