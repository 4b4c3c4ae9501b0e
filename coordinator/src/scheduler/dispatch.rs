//! Keeping every thread busy, and every job at its share.
//!
//! It runs once for each batch of events, so it looks at each worker and job, but at a lease only to give it
//! an order, or when a job is short of its share.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{JobId, Order, Scheduler, SessionId, Time};

/// A lease is split to stock the queue only after this long, which keeps small jobs in few pieces.
const RIPE: Duration = Duration::from_millis(20);
/// A lease runs this long for each lease of its job before it is split. Otherwise the idle threads of a large
/// cluster have the last work cut into crumbs, whose reports take the coordinator longer than the search.
const SPLIT_COST: Duration = Duration::from_micros(250);
/// With more jobs than threads, how long a job has a thread before the next takes its turn.
const TURN: Duration = Duration::from_millis(250);

impl Scheduler {
    pub(super) fn dispatch(&mut self, now: Time) {
        let active: Vec<JobId> =
            self.jobs.iter().filter(|(_, job)| job.stopping.is_none()).map(|(&id, _)| id).collect();
        if active.is_empty() || self.sessions.is_empty() {
            return;
        }
        let idle = self.fill(1, now);
        // A spare waits behind a running lease. That would hold up another job, or the leftmost work.
        let use_spares = idle == 0 && active.len() == 1 && !self.jobs[&active[0]].spec.goal.is_ordered();
        let stock = if use_spares {
            let empty = self.fill(2, now);
            // A lone thread would only be splitting its work for itself.
            if self.threads > 1 { empty } else { 0 }
        } else {
            self.recall_spares(if active.len() == 1 && idle > 0 { idle } else { usize::MAX });
            0
        };
        let share = (self.threads / active.len()).max(1);
        for &job in &active {
            self.split(job, share, idle, stock, now);
        }
        if active.len() > 1 {
            self.make_room(&active, share, now);
        }
    }

    /// Grants leases until each worker has `depth` for each thread, and returns the places left empty.
    /// Each goes to the job with the fewest.
    fn fill(&mut self, depth: usize, now: Time) -> usize {
        let staying = self.sessions.iter().filter(|(_, session)| !session.leaving);
        let mut free: Vec<(SessionId, usize)> = staying
            .map(|(&id, session)| (id, (depth * session.threads()).saturating_sub(session.leases.len())))
            .collect();
        // One to each worker in turn, so that scarce work is spread over the machines.
        'rounds: while !free.is_empty() {
            free.retain(|&(_, places)| places > 0);
            for (session, places) in &mut free {
                let waiting = self.jobs.iter().filter(|(_, job)| job.has_work());
                let Some((&job, _)) = waiting.min_by_key(|(_, job)| (job.leased.len(), job.last_served))
                else {
                    break 'rounds;
                };
                self.grant(job, *session, now);
                *places -= 1;
            }
        }
        free.iter().map(|(_, places)| places).sum()
    }

    fn recall_spares(&mut self, count: usize) {
        let spares = self.sessions.values().flat_map(|session| session.spares());
        for lease in spares.take(count).copied().collect::<Vec<_>>() {
            self.order(lease, Order::Recall);
        }
    }

    /// Orders splits for idle threads, for the job's share, and to have `stock` more pieces at hand.
    /// The leases that have run longest are likely to have the most left.
    fn split(&mut self, id: JobId, share: usize, idle: usize, stock: usize, now: Time) {
        let job = &self.jobs[&id];
        let needed = share.saturating_sub(job.leased.len()).max(idle);
        let queued = if job.has_work() { job.queue.len() } else { 0 };
        let candidates = job.roster.splittable().zip(queued + job.roster.ordered()..needed + stock);
        let rest = SPLIT_COST * job.leased.len() as u32;
        // For an idle thread a short rest is waived, since the next look may be a whole tick away.
        let (urgent, routine) = (rest.saturating_sub(RIPE), rest.max(RIPE));
        let due = candidates.take_while(|&((since, _), supply)| {
            now >= since + if supply < needed { urgent } else { routine }
        });
        for lease in due.map(|((_, lease), _)| lease).collect::<Vec<_>>() {
            self.order(lease, Order::Split);
        }
    }

    /// Recalls leases for jobs that have queued work and less than their share of the threads.
    fn make_room(&mut self, active: &[JobId], share: usize, now: Time) {
        let waiting = active.iter().map(|id| &self.jobs[id]).filter(|job| job.has_work());
        let wanted: usize =
            waiting.map(|job| share.saturating_sub(job.leased.len()).min(job.queue.len())).sum();
        if wanted == 0 {
            return;
        }
        let (recalled, mut running): (Vec<_>, Vec<_>) =
            self.leases.iter().partition(|(_, lease)| lease.order == Some(Order::Recall));
        let mut held: BTreeMap<JobId, usize> = BTreeMap::new();
        running.iter().for_each(|(_, lease)| *held.entry(lease.job).or_default() += 1);
        let taking_turns = active.len() > self.threads;
        running.retain(|(_, lease)| {
            let count = held.entry(lease.job).or_default();
            let over_share = *count > share;
            *count -= usize::from(over_share);
            over_share || taking_turns && now >= lease.whole_since + TURN
        });
        let victims = running.iter().map(|(id, _)| **id).take(wanted.saturating_sub(recalled.len()));
        for lease in victims.collect::<Vec<_>>() {
            self.order(lease, Order::Recall);
        }
    }
}
