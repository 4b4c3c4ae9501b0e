//! Striking out one worker's part of a job.

use birook_proto::v1;
use birook_solver::{Counts, Prefix};

use super::{LAST_KEY, Result, Store, key_after};
use crate::Error;
use crate::range::Range;
use crate::scheduler::Entry;

const CHOICE: Counts = Counts { solutions: 0, fails: 0, nodes: 1 };

impl Store {
    /// Opens all that `worker` finished again, and returns the number of entries and their counts.
    pub(crate) fn strike_out(&mut self, job: &v1::Job, worker: &str) -> Result<(u64, Counts)> {
        // Neighbours are joined, so that no place which only this worker vouches for is relied on.
        let mut runs: Vec<Entry> = Vec::new();
        let (mut from, mut entries) = (String::new(), 0);
        while let Some((start, stored)) = self.entry_from(job.id, &from)? {
            from = key_after(&start);
            if stored.worker == worker {
                self.execute("DELETE FROM ledger WHERE job = ?1 AND start = ?2", (job.id, start))?;
                entries += 1;
                let entry = Entry::try_from(&stored).map_err(Error::damaged)?;
                match runs.last_mut().filter(|run| run.end.as_ref() == Some(&entry.start)) {
                    Some(run) => (run.end, run.counts) = (entry.end, run.counts + entry.counts),
                    None => runs.push(entry),
                }
            }
        }
        let (mut claimed, mut kept) = (Counts::default(), Counts::default());
        for run in &runs {
            claimed += run.counts;
            kept += self.reopen(job, worker, run)?;
        }
        if entries > 0 {
            self.credit(job.id, worker, |sum| {
                sum.redone_nodes = sum.redone_nodes.saturating_add((claimed - kept).nodes)
            })?;
            let share = self.share(job.id, worker)?;
            // Improving solutions stay, also those whose entries an earlier requeue struck out.
            if job.goal() == v1::Goal::Optimize {
                kept.solutions = share.counts().solutions;
            }
            self.credit(job.id, worker, |sum| sum.set_counts(sum.counts() - share.counts() + kept))?;
        }
        Ok((entries, claimed))
    }

    /// Returns the counts that stay in the ledger: the choices above the run's end, which whoever searches
    /// from there has to pass through.
    fn reopen(&mut self, job: &v1::Job, worker: &str, run: &Entry) -> Result<Counts> {
        // Others have pruned by an improving solution, and it was checked, so it stays.
        if job.goal() != v1::Goal::Optimize {
            let key = |prefix: &Prefix| prefix.path().to_string();
            let bounds = (job.id, key(&run.start), run.end.as_ref().map_or(LAST_KEY.into(), key));
            self.execute("DELETE FROM solutions WHERE job = ?1 AND key >= ?2 AND key < ?3", bounds)?;
        }
        let range = Range::between(&run.start, run.end.as_ref());
        range.stretches.iter().try_for_each(|stretch| self.add_open(job.id, stretch))?;
        range.choices.into_iter().try_fold(Counts::default(), |kept, (start, child)| {
            self.put_entry(job.id, worker, &Entry { start, end: Some(child), counts: CHOICE })?;
            Ok(kept + CHOICE)
        })
    }
}

impl TryFrom<&v1::LedgerEntry> for Entry {
    type Error = birook_proto::Malformed;

    fn try_from(entry: &v1::LedgerEntry) -> std::result::Result<Self, Self::Error> {
        Ok(Self {
            start: entry.start.as_ref().map(Prefix::try_from).transpose()?.unwrap_or_default(),
            end: entry.end.as_ref().map(Prefix::try_from).transpose()?,
            counts: entry.counts.unwrap_or_default().into(),
        })
    }
}
