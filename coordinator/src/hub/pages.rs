//! Solutions and ledgers, a bounded page at a time, so that a slow reader holds up no one.

use birook_proto::limits::BATCH_VALUES;
use birook_proto::v1::ledger_part::Part;
use birook_proto::v1::{self, Goal};

use super::{Fault, Hub, JobId, Time};
use crate::store::{LAST_KEY, key_after};

/// A page ends after this many rows, or once it holds a few full batches.
const PAGE_ROWS: usize = 500;
const PAGE_VALUES: usize = 4 * BATCH_VALUES;

#[derive(Debug, Default)]
pub struct SolutionCursor {
    job: JobId,
    reported_only: bool,
    from: String,
    given: u64,
    /// Whether the job was running at the last page, so that an empty page is not the end.
    pub running: bool,
}

impl SolutionCursor {
    pub fn new(job: JobId, reported_only: bool) -> Self {
        Self { job, reported_only, ..Self::default() }
    }
}

#[derive(Debug, Default)]
pub struct LedgerCursor {
    job: JobId,
    started: bool,
    from: String,
    /// The keys of the solutions that come next.
    batches: Option<(String, String)>,
    entries: u64,
    solutions: u64,
    ended: bool,
}

impl LedgerCursor {
    pub fn new(job: JobId) -> Self {
        Self { job, ..Self::default() }
    }
}

impl Hub {
    /// The next solutions whose place in the order is settled.
    pub fn solutions(&self, cursor: &mut SolutionCursor) -> Result<Vec<v1::Solutions>, Fault> {
        let job = self.record(cursor.job)?;
        cursor.running = job.is_running();
        let in_tree_order = self.scheduler.jobs().get(&job.id).filter(|_| job.repeatable);
        let to =
            in_tree_order.and_then(|job| job.frontier()).map_or(LAST_KEY.into(), |path| path.to_string());
        let limit = if job.limit == 0 { u64::MAX } else { job.limit };
        let (mut page, mut values) = (Vec::new(), 0);
        while page.len() < PAGE_ROWS
            && values < PAGE_VALUES
            && cursor.given < limit
            && let Some((key, mut batch)) = self.store.solutions_from(job.id, &cursor.from, &to)?
        {
            batch.truncate(limit - cursor.given);
            cursor.from = key_after(&key);
            cursor.given += batch.found();
            values += batch.values.len();
            page.push(v1::Solutions { count: batch.count, values: batch.values, ..Default::default() });
        }
        if cursor.reported_only && !page.is_empty() {
            let view = self.store.view(job.id)?;
            for batch in &mut page {
                let mut reported = Vec::with_capacity(batch.count as usize * view.reported.len());
                batch.iter().for_each(|solution| reported.extend(view.reported(solution)));
                batch.values = reported;
            }
        }
        Ok(page)
    }

    /// The next parts of a ledger; none after its end. It stops at the entry that meets the job's limit.
    pub fn ledger(&self, cursor: &mut LedgerCursor, now: Time) -> Result<Vec<Part>, Fault> {
        let job = self.record(cursor.job)?;
        if !std::mem::replace(&mut cursor.started, true) {
            let (job, instance_json) = (Some(self.job(job.id, now)?), self.store.instance_json(job.id)?);
            return Ok(vec![Part::Header(Box::new(v1::LedgerHeader { job, instance_json }))]);
        }
        let optimises = job.goal() == Goal::Optimize;
        let (mut page, mut values) = (Vec::new(), 0);
        while page.len() < PAGE_ROWS && values < PAGE_VALUES && !cursor.ended {
            if let Some((from, to)) = cursor.batches.take() {
                if let Some((key, batch)) = self.store.solutions_from(job.id, &from, &to)? {
                    cursor.batches = Some((key_after(&key), to));
                    values += batch.values.len();
                    page.push(Part::Solutions(batch));
                }
            } else if !(job.goal().is_ordered() && cursor.solutions >= job.limit)
                && let Some((start, entry)) = self.store.entry_from(job.id, &cursor.from)?
            {
                let solutions = entry.counts.unwrap_or_default().solutions;
                cursor.from = key_after(&start);
                cursor.entries += 1;
                cursor.solutions = cursor.solutions.saturating_add(solutions);
                cursor.batches = (solutions > 0 && !optimises).then(|| (start, end_key(&entry)));
                values += entry.start.as_ref().map_or(0, |start| start.decisions.len());
                page.push(Part::Entry(entry));
            } else if optimises && cursor.from != LAST_KEY {
                // Improving solutions are kept in their own order, and follow the last entry.
                (cursor.from, cursor.batches) = (LAST_KEY.into(), Some((String::new(), LAST_KEY.into())));
            } else {
                cursor.ended = true;
                page.push(Part::End(cursor.entries));
            }
        }
        Ok(page)
    }
}

/// The path of the first node after an entry.
fn end_key(entry: &v1::LedgerEntry) -> String {
    let Some(end) = &entry.end else { return LAST_KEY.into() };
    end.decisions.iter().map(|decision| if decision.second { '1' } else { '0' }).collect()
}
