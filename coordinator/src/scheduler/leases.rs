//! Granting leases, giving orders about them, and taking them back.

use std::time::Duration;

use birook_proto::v1;
use birook_proto::v1::coordinator_message::Message;
use birook_solver::Stretch;

use super::{Change, Command, Entry, Job, JobId, LeaseId, Scheduler, Session, SessionId, Time};

/// The shortest time between routine reports of one thread, in a small cluster.
const SHORTEST_REPORT: Duration = Duration::from_millis(100);
/// In a large one, this for each thread, which keeps routine reports to 2,000 a second in all.
const REPORT_COST: Duration = Duration::from_micros(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Order {
    Split,
    Recall,
}

pub(super) struct Lease {
    pub job: JobId,
    pub session: SessionId,
    /// What remains, as of the last report.
    pub stretch: Stretch,
    /// That of the next report.
    pub epoch: u64,
    pub nodes: u64,
    /// The ledger entry that the next report may extend, and the thread time in it.
    pub entry: Option<(Entry, Duration)>,
    /// Whether it still waits for a thread.
    pub spare: bool,
    /// An order not yet obeyed.
    pub order: Option<Order>,
    /// When it got a thread, or was last split.
    pub whole_since: Time,
    /// When it got a thread, or was last reported on.
    pub reported_at: Time,
    pub confirmed_at: Time,
}

impl Scheduler {
    /// A job's open stretches, each with the worker that holds it, in no particular order.
    pub fn open_stretches<'a>(
        &'a self,
        job: &'a Job,
    ) -> impl Iterator<Item = (&'a Stretch, Option<&'a str>)> {
        let leases = job.leased.values().map(|id| &self.leases[id]);
        let leased = leases.map(|lease| (&lease.stretch, Some(self.sessions[&lease.session].name())));
        job.queue.values().map(|stretch| (stretch, None)).chain(leased)
    }

    pub fn busy_threads(&self, job: JobId) -> usize {
        let started = self.sessions.values().flat_map(|session| session.started());
        started.filter(|id| self.leases[id].job == job).count()
    }

    /// The thread time that a session has spent since its last reports.
    pub fn unreported_seconds(&self, session: &Session, now: Time) -> f64 {
        session.started().iter().map(|id| (now - self.leases[id].reported_at).as_secs_f64()).sum()
    }

    /// Leases a job's leftmost queued stretch.
    pub(super) fn grant(&mut self, job_id: JobId, session: SessionId, now: Time) {
        let (id, pace) = (self.next_id(), REPORT_COST * self.threads as u32);
        let (Some(job), Some(holder)) = (self.jobs.get_mut(&job_id), self.sessions.get_mut(&session)) else {
            return;
        };
        let Some((start, stretch)) = job.queue.pop_first() else { return };
        let ordered = job.spec.goal.is_ordered();
        // A thread can waste a few of these periods beyond the last solution, so they grow with the job. A
        // lone thread wastes none, and splits only in case others join.
        let period = if self.threads > 1 { job.seconds(now) / 200.0 } else { f64::MAX };
        let split_seconds = period.clamp(0.002, 1.0).max(pace.as_secs_f64());
        let message = v1::Lease {
            id,
            job: job_id,
            model_hash: job.spec.model_hash.clone(),
            settings: Some(job.spec.settings.into()),
            stretch: Some((&stretch).into()),
            send_solutions: job.spec.keeps_solutions,
            mark_solutions: ordered,
            quota: job.quota(&start).unwrap_or(0),
            bound: job.best,
            report_micros: pace.max(SHORTEST_REPORT).as_micros() as u64,
            split_micros: if ordered { (split_seconds * 1e6) as u64 } else { 0 },
        };
        job.leased.insert(start, id);
        job.last_served = id;
        holder.leases.push(id);
        let lease = Lease {
            job: job_id,
            session,
            stretch,
            epoch: 0,
            nodes: 0,
            entry: None,
            spare: holder.leases.len() > holder.threads(),
            order: None,
            whole_since: now,
            reported_at: now,
            confirmed_at: now,
        };
        job.roster.add(id, &lease);
        self.leases.insert(id, lease);
        self.commands.push(Command::Send(session, Message::Lease(message)));
    }

    /// Gives an order, unless it or a stronger one is pending.
    pub(super) fn order(&mut self, id: LeaseId, order: Order) {
        if let Some(lease) = self.leases.get(&id).filter(|lease| lease.order < Some(order)) {
            self.commands.push(order.command(lease.session, id));
            self.amend(id, |lease| lease.order = Some(order));
        }
    }

    fn amend(&mut self, id: LeaseId, change: impl FnOnce(&mut Lease)) {
        if let Some(lease) = self.leases.get_mut(&id)
            && let Some(job) = self.jobs.get_mut(&lease.job)
        {
            job.roster.amend(id, lease, change);
        }
    }

    /// Ends a lease without its worker's consent. What was not reported will be searched again.
    pub(super) fn revoke(&mut self, id: LeaseId, now: Time) {
        let Some(lease) = self.leases.get(&id) else { return };
        let session = &self.sessions[&lease.session];
        if !lease.spare && !session.leaving {
            let lost_seconds = (now - lease.reported_at).as_secs_f64();
            let statistics = v1::Statistics { lost_leases: 1, lost_seconds, ..Default::default() };
            self.store(Change::Waste { job: lease.job, worker: session.name().into(), statistics });
        }
        if let Some(lease) = self.release(id, now) {
            self.commands.push(Order::Recall.command(lease.session, id));
            self.jobs.entry(lease.job).and_modify(|job| job.enqueue(lease.stretch));
        }
    }

    /// Forgets a lease. The caller must account for its stretch.
    pub(super) fn release(&mut self, id: LeaseId, now: Time) -> Option<Lease> {
        let lease = self.leases.remove(&id)?;
        let job = self.jobs.get_mut(&lease.job)?;
        job.leased.remove(&lease.stretch.start());
        job.roster.remove(id, &lease);
        let session = self.sessions.get_mut(&lease.session)?;
        let successor = session.spares().first().copied().filter(|_| !lease.spare);
        session.leases.retain(|&held| held != id);
        if let Some(successor) = successor {
            self.amend(successor, |next| {
                (next.spare, next.whole_since, next.reported_at) = (false, now, now)
            });
        }
        Some(lease)
    }
}

impl Order {
    pub(super) fn command(self, session: SessionId, lease: LeaseId) -> Command {
        Command::Send(
            session,
            if self == Self::Split { Message::Split(lease) } else { Message::Recall(lease) },
        )
    }
}
