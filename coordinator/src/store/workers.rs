//! What each worker has done, on each job and in all.

use birook_proto::v1;
use prost::Message;

use super::{Result, Store, message};
use crate::scheduler::JobId;

impl Store {
    /// Makes one change both to a worker's share of a job and to its statistics over all jobs.
    pub(super) fn credit(
        &self,
        job: JobId,
        worker: &str,
        change: impl Fn(&mut v1::Statistics),
    ) -> Result<()> {
        let mut share = self.share(job, worker)?;
        change(&mut share);
        self.execute("REPLACE INTO shares VALUES (?1, ?2, ?3)", (job, worker, share.encode_to_vec()))?;
        self.update_worker(worker, |worker| change(worker.statistics.get_or_insert_default()))
    }

    pub(super) fn share(&self, job: JobId, worker: &str) -> Result<v1::Statistics> {
        let sql = "SELECT statistics FROM shares WHERE job = ?1 AND worker = ?2";
        Ok(self.row(sql, (job, worker), |row| message(row, 0))?.unwrap_or_default())
    }

    pub(crate) fn shares(&self, job: JobId) -> Result<Vec<v1::Share>> {
        self.rows("SELECT worker, statistics FROM shares WHERE job = ?1 ORDER BY worker", [job], |row| {
            Ok(v1::Share { worker: row.get(0)?, statistics: Some(message(row, 1)?) })
        })
    }

    pub(super) fn update_worker(&self, name: &str, change: impl FnOnce(&mut v1::Worker)) -> Result<()> {
        let stored = self.row("SELECT record FROM workers WHERE name = ?1", [name], |row| message(row, 0))?;
        let mut worker = stored.unwrap_or_else(|| v1::Worker { name: name.into(), ..Default::default() });
        change(&mut worker);
        self.execute("REPLACE INTO workers VALUES (?1, ?2)", (name, worker.encode_to_vec()))
    }

    pub(crate) fn workers(&self) -> Result<Vec<v1::Worker>> {
        self.rows("SELECT record FROM workers ORDER BY name", [], |row| message(row, 0))
    }
}
