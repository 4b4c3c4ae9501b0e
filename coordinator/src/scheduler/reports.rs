//! Applying a report: whole or not at all, and once.

use std::collections::BTreeSet;
use std::time::Duration;

use birook_proto::v1;
use birook_proto::v1::coordinator_message::Message;
use birook_solver::{Prefix, Stretch};

use super::check::{Checked, check};
use super::{Change, Command, Entry, Job, JobId, Lease, Order, Progress, Scheduler, SessionId, Time};

/// The decisions in all the pieces of one cut, so that a very deep stretch does not take quadratic memory.
const CUT_DECISIONS: usize = 4096;

impl Scheduler {
    pub(super) fn on_report(&mut self, session: SessionId, mut report: v1::Report, now: Time) {
        let id = report.lease;
        let Some(lease) = self.leases.get(&id).filter(|lease| lease.session == session) else {
            return self.commands.extend(report.keep_floor.map(|_| Order::Recall.command(session, id)));
        };
        if report.epoch < lease.epoch {
            return;
        }
        if report.epoch > lease.epoch {
            return self.revoke(id, now);
        }
        let job = &self.jobs[&lease.job];
        let mut checked = match check(&mut report, &lease.stretch, &job.spec) {
            Ok(checked) => checked,
            Err(fault) => return self.refuse(session, &fault, now),
        };
        let best = keep_improvements(&mut checked, job);
        if job.spec.goal == v1::Goal::Any && checked.counts.solutions > u64::from(!job.is_complete()) {
            return self.discard(session, &report, now);
        }
        self.apply(session, &report, checked, best, now);
    }

    /// Drops a report that holds a solution too many.
    fn discard(&mut self, session: SessionId, report: &v1::Report, now: Time) {
        let Some(lease) = self.release(report.lease, now) else { return };
        let discarded_nodes = report.counts.unwrap_or_default().nodes;
        let statistics = v1::Statistics { discarded_nodes, ..effort(report) };
        self.store(Change::Waste {
            job: lease.job,
            worker: self.sessions[&session].name().into(),
            statistics,
        });
        self.jobs.entry(lease.job).and_modify(|job| job.enqueue(lease.stretch));
    }

    fn apply(
        &mut self,
        session: SessionId,
        report: &v1::Report,
        checked: Checked,
        best: Option<i64>,
        now: Time,
    ) {
        let Some(lease) = self.leases.get_mut(&report.lease) else { return };
        let (Some(job), Some(holder)) = (self.jobs.get_mut(&lease.job), self.sessions.get_mut(&session))
        else {
            return;
        };
        let (counts, start) = (checked.counts, lease.stretch.start());
        let mut statistics = effort(report);
        statistics.set_counts(counts);
        job.meter.add(counts.nodes, statistics.busy_seconds, now);
        holder.meter.add(counts.nodes, statistics.busy_seconds, now);

        let busy = Duration::from_micros(report.busy_micros);
        let span = entry_span(job.seconds(now) * self.threads as f64);
        let entry = extend_entry(lease, &checked, busy, span, job.spec.goal.is_ordered());
        // When only counting, one sample for each entry is enough.
        let sampled = entry.as_ref().is_some_and(|entry| entry.counts.solutions > counts.solutions);
        let stored = counts.solutions > 0 && (job.spec.keeps_solutions || !sampled);
        let improved = std::mem::replace(&mut job.best, best) != best;
        job.improvements += u64::from(improved);
        let key = if improved { format!("{:020}", job.improvements) } else { start.to_string() };

        let (kept, returned) = divide(checked.rest, checked.keep_floor);
        let progress = Progress {
            job: lease.job,
            worker: holder.name().into(),
            closed: start.clone(),
            opened: kept.iter().chain(&returned).cloned().collect(),
            entry,
            solutions: stored.then_some((key, checked.solutions)),
            statistics,
            growth: (lease.nodes, lease.nodes.saturating_add(counts.nodes)),
        };
        (lease.epoch, lease.nodes) = (lease.epoch + 1, progress.growth.1);
        (lease.reported_at, lease.confirmed_at) = (now, now);
        if !returned.is_empty() {
            job.roster.amend(report.lease, lease, |lease| {
                lease.whole_since = now;
                lease.order.take_if(|order| *order == Order::Split);
            });
        }
        match kept {
            Some(kept) => {
                job.leased.remove(&start);
                job.leased.insert(kept.start(), report.lease);
                lease.stretch = kept;
            }
            None => drop(self.release(report.lease, now)),
        }
        self.jobs.entry(progress.job).and_modify(|job| {
            returned.into_iter().for_each(|stretch| job.enqueue(stretch));
            job.found(start, counts.solutions);
        });
        if counts.solutions > 0 {
            self.spread_news(progress.job);
        }
        self.store(Change::Progress(Box::new(progress)));
    }

    /// After new solutions: shares the bound, and recalls leases that now lie beyond the limit.
    fn spread_news(&mut self, id: JobId) {
        let job = &self.jobs[&id];
        if let Some(value) = job.best {
            let holders: BTreeSet<_> = job.leased.values().map(|lease| self.leases[lease].session).collect();
            let bound = |session| Command::Send(session, Message::Bound(v1::Bound { job: id, value }));
            self.commands.extend(holders.into_iter().map(bound));
        }
        let beyond = job.leased.iter().rev().take_while(|(start, _)| job.quota(start) == Some(0));
        for lease in beyond.map(|(_, &lease)| lease).collect::<Vec<_>>() {
            self.order(lease, Order::Recall);
        }
    }
}

fn effort(report: &v1::Report) -> v1::Statistics {
    v1::Statistics {
        depth: report.depth,
        cpu_seconds: report.cpu_micros as f64 / 1e6,
        busy_seconds: report.busy_micros as f64 / 1e6,
        reports: 1,
        ..Default::default()
    }
}

/// Returns the best objective value after the report. Solutions that do not beat the best before them become
/// fails, as they would have been had the bound arrived sooner.
fn keep_improvements(report: &mut Checked, job: &Job) -> Option<i64> {
    let objective = job.spec.model.objective?;
    let mut best = job.best;
    for solution in std::mem::take(&mut report.solutions).iter() {
        let value = solution[objective.var().index()];
        if best.is_none_or(|best| objective.prefers(value, best)) {
            best = Some(value);
            report.solutions.push(solution);
        } else {
            report.counts.solutions -= 1;
            report.counts.fails += 1;
        }
    }
    best
}

/// The thread time at which a ledger entry is closed. It grows with the job, so the ledger grows ever more
/// slowly, while an entry stays small enough to search again in an audit.
fn entry_span(job_thread_seconds: f64) -> Duration {
    Duration::from_secs_f64((job_thread_seconds / 1e5).clamp(5.0, 3600.0))
}

/// The ledger entry that ends with this report, unless it did not move.
fn extend_entry(
    lease: &mut Lease,
    report: &Checked,
    busy: Duration,
    span: Duration,
    ordered: bool,
) -> Option<Entry> {
    let end = report.rest.as_ref().map(|rest| rest.next.clone()).or_else(|| following(&lease.stretch));
    if end.as_ref() == Some(&lease.stretch.next) {
        return None;
    }
    // The counts at a solution are relative to its report, which must therefore begin an entry.
    let marked = ordered && report.counts.solutions > 0;
    let (entry, time) = match lease.entry.take().filter(|(_, time)| *time < span && !marked) {
        Some((entry, time)) => (Entry { end, counts: entry.counts + report.counts, ..entry }, time + busy),
        None => (Entry { start: lease.stretch.next.clone(), end, counts: report.counts }, busy),
    };
    lease.entry = Some((entry.clone(), time));
    Some(entry)
}

/// The first node after a stretch.
fn following(stretch: &Stretch) -> Option<Prefix> {
    let choice = stretch.next.0[..stretch.floor].iter().rposition(|decision| !decision.second)?;
    Some(stretch.split_at(choice).1.next)
}

/// What the worker keeps, and what goes to the queue. The far part of a split is cut into its subtrees.
fn divide(rest: Option<Stretch>, keep_floor: Option<usize>) -> (Option<Stretch>, Vec<Stretch>) {
    let (Some(rest), Some(floor)) = (&rest, keep_floor) else { return (None, rest.into_iter().collect()) };
    let choices: Vec<usize> = rest.open_choices().take_while(|&choice| choice < floor).collect();
    let count = choices.len().min((CUT_DECISIONS / floor.max(1)).max(2));
    let mut pieces: Vec<Stretch> = choices
        .iter()
        .rev()
        .take(count)
        .map(|&choice| Stretch::subtree(rest.split_at(choice).1.next))
        .collect();
    if let Some(last) = pieces.last_mut() {
        last.floor = rest.floor;
    }
    (Some(Stretch { next: rest.next.clone(), floor }), pieces)
}
