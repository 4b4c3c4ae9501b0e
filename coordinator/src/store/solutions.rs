//! Solutions, in the batches in which they were reported.

use birook_proto::v1;
use birook_solver::Path;
use prost::Message;

use super::{Result, Store, message};
use crate::Error;
use crate::scheduler::JobId;

impl Store {
    pub(super) fn add_solutions(&self, job: JobId, key: &str, batch: &v1::Solutions) -> Result<()> {
        self.execute(
            "INSERT INTO solutions VALUES (?1, ?2, ?3, ?4)",
            (job, key, batch.found(), batch.encode_to_vec()),
        )
    }

    /// The first batch whose key is at least `from` and less than `to`, with that key.
    pub(crate) fn solutions_from(
        &self,
        job: JobId,
        from: &str,
        to: &str,
    ) -> Result<Option<(String, v1::Solutions)>> {
        let sql =
            "SELECT key, batch FROM solutions WHERE job = ?1 AND key >= ?2 AND key < ?3 ORDER BY key LIMIT 1";
        self.row(sql, (job, from, to), |row| Ok((row.get(0)?, message(row, 1)?)))
    }

    /// When optimising: the number of batches, and the best solution.
    pub(crate) fn last_improvement(&self, job: JobId) -> Result<Option<(u64, Vec<i64>)>> {
        let sql =
            "SELECT CAST(key AS INTEGER), batch FROM solutions WHERE job = ?1 ORDER BY key DESC LIMIT 1";
        let last = self.row(sql, [job], |row| Ok((row.get(0)?, message::<v1::Solutions>(row, 1)?)))?;
        Ok(last.and_then(|(serial, batch)| Some((serial, batch.iter().next_back()?.to_vec()))))
    }

    /// When not optimising: where each batch's report began, and how many solutions it tells of.
    pub(crate) fn batch_sizes(&self, job: JobId) -> Result<Vec<(Path, u64)>> {
        let sql = "SELECT key, count FROM solutions WHERE job = ?1 ORDER BY key";
        let rows: Vec<(String, u64)> = self.rows(sql, [job], |row| Ok((row.get(0)?, row.get(1)?)))?;
        rows.into_iter().map(|(key, count)| Ok((key.parse().map_err(Error::damaged)?, count))).collect()
    }
}
