//! A bounded look at a ledger of any length.

use birook_proto::v1::LedgerEntry;

use super::{Result, Store, message};
use crate::scheduler::JobId;

impl Store {
    /// A job's entries with their paths, in no order: all of them, or if there are over `most`, a sample.
    pub(crate) fn sample_ledger(&self, job: JobId, most: u64) -> Result<Vec<(String, LedgerEntry)>> {
        let read = |row: &rusqlite::Row| Ok((row.get(0)?, message(row, 1)?));
        let beyond = "SELECT 1 FROM ledger WHERE job = ?1 LIMIT 1 OFFSET ?2";
        if self.row(beyond, (job, most), |_| Ok(()))?.is_none() {
            return self.rows("SELECT start, entry FROM ledger WHERE job = ?1", [job], read);
        }
        let last: u64 = self.row("SELECT max(rowid) FROM ledger", [], |row| row.get(0))?.unwrap_or(0);
        // A power of two, so that the sample changes little as the table grows.
        let stride = last.div_ceil(most).next_power_of_two();
        let sql = "SELECT start, entry FROM ledger WHERE rowid = ?2 AND job = ?1";
        (1..=last / stride).filter_map(|step| self.row(sql, (job, step * stride), read).transpose()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_ledger_is_read_whole_and_a_long_one_evenly() {
        let store = Store::temporary().unwrap();
        for place in 0..10_000 {
            let job = if place % 1000 == 1 { 2 } else { 1 };
            store.execute("INSERT INTO ledger VALUES (?1, ?2, x'')", (job, format!("{place:04}"))).unwrap();
        }
        assert_eq!(store.sample_ledger(2, 100).unwrap().len(), 10);
        let sample = store.sample_ledger(1, 100).unwrap();
        let late = sample.iter().filter(|(path, _)| path.as_str() >= "5000").count();
        assert_eq!((sample.len(), late), (78, 39));
    }
}
