//! How busy a large, distant cluster stays, in virtual time.

use std::time::Duration;

use birook_coordinator::hub::Submission;
use birook_solver::Counts;

use crate::simulator::synthetic::{self, Synthetic};
use crate::simulator::{Conditions, World};

const NODE_COST: Duration = Duration::from_nanos(300);
const THREADS_A_WORKER: usize = 50;

/// A cost that the load benchmark measures, from the environment or else a cautious default.
fn cost(variable: &str, default_micros: u64) -> Duration {
    Duration::from_micros(std::env::var(variable).map_or(default_micros, |micros| micros.parse().unwrap()))
}

/// The share of the time that the threads search, on a job that would take `ideal` with no overhead.
fn utilisation(threads: usize, ideal: Duration) -> f64 {
    let conditions = Conditions {
        latency: Duration::from_millis(25),
        mishaps: 0.0,
        node_cost: NODE_COST,
        // A real thread looks every millisecond; these answer later, to keep the events few.
        slices: (Duration::from_millis(2), Duration::from_millis(400)),
        message_cost: cost("BIROOK_REPORT_MICROS", 200),
        commit_cost: cost("BIROOK_COMMIT_MICROS", 5000),
        tick: Duration::from_millis(20),
    };
    let mut world =
        World::<Synthetic>::new(0, conditions, vec![THREADS_A_WORKER; threads / THREADS_A_WORKER]);
    let leaves = ideal.div_duration_f64(NODE_COST) as u64 * threads as u64 / 2;
    let id = world.hub.submit(Submission::new(synthetic::request(leaves)).unwrap(), world.now).unwrap();
    world.run(10 * ideal, |hub| hub.running_jobs().is_empty());

    let job = world.hub.job(id, world.now).unwrap();
    assert_eq!(job.counts(), Counts { solutions: 0, fails: leaves, nodes: 2 * leaves - 1 });
    let (busy, statistics) = (ideal.as_secs_f64() / job.seconds, job.statistics.unwrap());
    println!(
        "{threads} threads, 50 ms round trip, {:?} a message, {:?} a commit: {:.1} s, {:.1}% busy, \
         {} subproblems, {} messages",
        world.conditions.message_cost,
        world.conditions.commit_cost,
        job.seconds,
        100.0 * busy,
        statistics.subproblems,
        world.messages
    );
    busy
}

#[test]
fn fifty_distant_threads_stay_busy_for_half_a_minute() {
    assert!(utilisation(50, Duration::from_secs(30)) >= 0.9);
}

#[test]
#[ignore = "takes minutes: see docs/protocol.md"]
fn ten_thousand_distant_threads_stay_busy_for_ten_minutes() {
    let threads = std::env::var("BIROOK_SIMULATED_THREADS").map_or(10_000, |count| count.parse().unwrap());
    assert!(utilisation(threads, Duration::from_secs(600)) >= 0.9);
}
