//! The size of running jobs, from samples of their open stretches. Progress and time left follow from it.
//!
//! Samples are taken on a thread of their own, one at a time, with rests that keep them near 1% of one core.

use std::collections::BTreeMap;
use std::thread::JoinHandle;
use std::time::Duration;

use birook_proto::v1;
use birook_solver::estimate::{self, Basis, Budget, Proof, node_cost};
use birook_solver::{Searcher, Simd, Stretch};
use birook_worker::thread_cpu_time;

use crate::Error;
use crate::hub::{Hub, JobId, OpenWork, Time};

/// A job that ends sooner is never sampled.
const FIRST_WAIT: Duration = Duration::from_millis(500);
/// The rest after a sample, as a multiple of the time that it took.
const REST: u32 = 120;
/// The shorter rest that is allowed when the job is expected to end before the usual one would.
const REST_NEAR_END: u32 = 30;
/// A sample gets this share of the job's age, within these bounds in seconds.
const EFFORT_SHARE: f64 = 0.002;
const EFFORT: (f64, f64) = (0.008, 0.25);
const RETRY_FACTOR: f64 = 4.0;
/// How far the pace of the rest of a search may be from its recent pace.
const PACE_DOUBT: f64 = 1.25;
/// Under an objective, every sample is replayed from the root, which costs about so many times as much.
const REPLAY_FACTOR: f64 = 8.0;

/// Gives the nodes of a job's whole tree, and the CPU time that it took to tell.
type Sampler = JoinHandle<(Option<v1::Interval>, Duration)>;

#[derive(Default)]
pub(crate) struct Forecaster {
    schedule: BTreeMap<JobId, Slot>,
    sampling: Option<(JobId, Sampler)>,
}

struct Slot {
    due: Time,
    /// The job's nodes at its last sample. One that stands still is not sampled again.
    nodes: u64,
    /// The seconds of its last sample, or more if those did not reach the bottom of the tree.
    effort: f64,
}

impl Forecaster {
    /// Hands a finished sample to the hub, and starts the next if one is due. Never waits.
    pub fn poll(&mut self, hub: &mut Hub, now: Time) -> Result<(), Error> {
        let running = hub.running_jobs();
        self.schedule.retain(|id, _| running.binary_search(id).is_ok());
        for id in running {
            self.schedule.entry(id).or_insert(Slot { due: now + FIRST_WAIT, nodes: 0, effort: EFFORT.0 });
        }
        if let Some((id, thread)) = self.sampling.take_if(|(_, thread)| thread.is_finished()) {
            let (forecast, took) = thread.join().unwrap_or((None, FIRST_WAIT));
            if let Some(nodes) = forecast {
                hub.set_forecast(id, nodes);
            } else {
                self.schedule.entry(id).and_modify(|slot| slot.effort *= RETRY_FACTOR);
            }
            let share = took.saturating_mul(self.schedule.len() as u32);
            let left = hub.job(id, now).ok().and_then(|job| job.seconds_left);
            let end = left.and_then(|left| Duration::try_from_secs_f64(left.estimate / PACE_DOUBT).ok());
            let rest = end.unwrap_or(Duration::MAX).clamp(share * REST_NEAR_END, share * REST);
            self.schedule.entry(id).and_modify(|slot| slot.due = now + rest.max(FIRST_WAIT));
        }
        let next =
            self.schedule.iter_mut().filter(|(_, slot)| slot.due <= now).min_by_key(|(_, slot)| slot.due);
        if let (Some((&id, slot)), None) = (next, &self.sampling) {
            slot.due = now + FIRST_WAIT;
            if let Some(work) = hub.open_work(id)?.filter(|work| work.statistics.nodes != slot.nodes)
                && let Ok(job) = hub.job(id, now)
            {
                slot.nodes = work.statistics.nodes;
                slot.effort = slot.effort.max(job.seconds * EFFORT_SHARE).min(EFFORT.1);
                let effort = slot.effort;
                let thread = std::thread::Builder::new().name("forecast".into());
                let started =
                    thread.spawn(move || (whole_tree(work, job.objective, effort), thread_cpu_time()));
                self.sampling = started.ok().map(|thread| (id, thread));
            }
        }
        Ok(())
    }
}

/// The nodes that are counted and those still open, if about `seconds` of samples can tell.
fn whole_tree(work: OpenWork, best: Option<i64>, mut seconds: f64) -> Option<v1::Interval> {
    let OpenWork { spec, mut stretches, statistics } = work;
    let (simd, done) = (Simd::from_env().ok()?, statistics.nodes as f64);
    let mut searcher;
    if spec.model.objective.is_none() {
        searcher = Searcher::new(&spec.model, &spec.settings, simd).ok()?;
    } else {
        // Only a model with an objective replays prefixes that were made under another bound.
        let mut bounded = Proof::new(&spec.model, best).model;
        bounded.objective = spec.model.objective;
        searcher = Searcher::new(&bounded, &spec.settings, simd).ok()?;
        let survives = |subtree: &Stretch| searcher.start(subtree).is_ok() && searcher.run(1).is_ok();
        stretches = stretches.iter().flat_map(Stretch::subtrees).filter(survives).collect();
        seconds /= REPLAY_FACTOR;
    }
    let nodes = (seconds * 1e9 / node_cost(&spec.model, &spec.settings)) as u64;
    let open = estimate::sample(&mut searcher, &stretches, Budget { nodes, seed: statistics.nodes }).ok()?;
    // A better bound may cut any amount of what is open.
    let least = if spec.model.objective.is_some() { 0.0 } else { open.low / PACE_DOUBT };
    (open.basis != Basis::Shallow).then_some(v1::Interval {
        estimate: done + open.nodes,
        low: done + least,
        high: done + open.high * PACE_DOUBT,
    })
}
