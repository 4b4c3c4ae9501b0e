//! Open stretches, and the ledger of finished ones.

use std::collections::BTreeMap;

use birook_proto::v1;
use birook_solver::{Counts, Stretch};
use prost::Message;

use super::{Result, Store, key_after, message};
use crate::Error;
use crate::scheduler::{Entry, JobId, Progress};

impl Store {
    pub(super) fn record(&mut self, progress: Progress) -> Result<()> {
        let Progress { job, worker, closed, opened, entry, solutions, statistics, growth } = progress;
        self.execute("DELETE FROM open WHERE job = ?1 AND start = ?2", (job, closed.to_string()))?;
        opened.iter().try_for_each(|stretch| self.add_open(job, stretch))?;
        if let Some(entry) = entry {
            self.put_entry(job, &worker, &entry)?;
        }
        if let Some((key, batch)) = solutions {
            self.add_solutions(job, &key, &batch)?;
        }
        self.credit(job, &worker, |sum| {
            sum.add(&statistics);
            sum.grow_subproblem(growth.0, growth.1);
        })
    }

    pub(super) fn add_open(&self, job: JobId, stretch: &Stretch) -> Result<()> {
        let bytes = v1::Stretch::from(stretch).encode_to_vec();
        self.execute("INSERT INTO open VALUES (?1, ?2, ?3)", (job, stretch.start().to_string(), bytes))
    }

    pub(crate) fn open_stretches(&self, job: JobId) -> Result<Vec<Stretch>> {
        let stored: Vec<v1::Stretch> =
            self.rows("SELECT stretch FROM open WHERE job = ?1", [job], |row| message(row, 0))?;
        stored.iter().map(|stretch| stretch.try_into().map_err(Error::damaged)).collect()
    }

    pub(crate) fn count_open(&self, job: JobId) -> Result<u64> {
        Ok(self.row("SELECT count(*) FROM open WHERE job = ?1", [job], |row| row.get(0))?.unwrap_or(0))
    }

    pub(super) fn put_entry(&self, job: JobId, worker: &str, entry: &Entry) -> Result<()> {
        let stored = v1::LedgerEntry {
            start: Some((&entry.start).into()),
            end: entry.end.as_ref().map(Into::into),
            worker: worker.into(),
            counts: Some(entry.counts.into()),
        };
        self.execute(
            "INSERT INTO ledger VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET entry = excluded.entry",
            (job, entry.start.path().to_string(), stored.encode_to_vec()),
        )
    }

    /// The first entry that starts at the path `from` or later, with its own path.
    pub(crate) fn entry_from(&self, job: JobId, from: &str) -> Result<Option<(String, v1::LedgerEntry)>> {
        let sql = "SELECT start, entry FROM ledger WHERE job = ?1 AND start >= ?2 ORDER BY start LIMIT 1";
        self.row(sql, (job, from), |row| Ok((row.get(0)?, message(row, 1)?)))
    }

    /// Sets each worker's share to what it searched up to the job's `limit`th solution, and the rest of its
    /// nodes as discarded. The ledger stays whole, so this can be done again if the job goes on.
    pub(super) fn count_up_to_limit(&mut self, job: JobId, limit: u64) -> Result<()> {
        let mut tallies: BTreeMap<String, (Counts, u64)> = BTreeMap::new();
        let (mut from, mut wanted) = (String::new(), limit);
        while let Some((start, entry)) = self.entry_from(job, &from)? {
            let all = Counts::from(entry.counts.unwrap_or_default());
            let counted = match wanted {
                0 => Counts::default(),
                _ if all.solutions < wanted => all,
                _ => {
                    let batch = self.solutions_from(job, &start, &key_after(&start))?;
                    let counts = batch.and_then(|(_, batch)| batch.counts_at(wanted));
                    counts.ok_or_else(|| Error::damaged(format!("job {job} lacks a solution")))?
                }
            };
            wanted -= counted.solutions;
            let (sum, discarded) = tallies.entry(entry.worker).or_default();
            *sum += counted;
            *discarded = discarded.saturating_add((all - counted).nodes);
            from = key_after(&start);
        }
        for v1::Share { worker, statistics } in self.shares(job)? {
            let before = statistics.unwrap_or_default();
            let (counted, discarded) = tallies.remove(&worker).unwrap_or_default();
            self.credit(job, &worker, |sum| {
                sum.set_counts(sum.counts() - before.counts() + counted);
                sum.discarded_nodes =
                    sum.discarded_nodes.saturating_sub(before.discarded_nodes).saturating_add(discarded);
            })?;
        }
        Ok(())
    }
}
