//! The SQLite store. It is always inside a transaction, so all changes between two commits stand or fall
//! together, at the cost of one write to the disk.

mod jobs;
mod ledger;
mod open;
mod requeue;
mod sample;
mod solutions;
mod workers;

use std::fs::File;

use prost::Message;
use rusqlite::{Connection, OptionalExtension, Params, Row};

pub use self::jobs::View;
use crate::Error;
use crate::scheduler::Change;

type Result<T> = std::result::Result<T, Error>;

pub struct Store {
    connection: Connection,
    /// Whether enough was deleted that the log should be cut back after the next commit.
    shrink: bool,
    /// Held while the store is open, and released by the system however the process ends.
    _lock: Option<File>,
}

impl Store {
    pub(crate) fn commit(&mut self) -> Result<()> {
        self.execute("COMMIT", [])?;
        if std::mem::take(&mut self.shrink) {
            self.connection.pragma(None, "wal_checkpoint", "TRUNCATE", |_| Ok(()))?;
        }
        self.execute("BEGIN", [])
    }

    /// Loses what a crash would.
    pub(crate) fn roll_back(&mut self) -> Result<()> {
        Ok(self.connection.execute_batch("ROLLBACK; BEGIN")?)
    }

    pub(crate) fn apply(&mut self, change: Change) -> Result<()> {
        match change {
            Change::Progress(progress) => self.record(*progress),
            Change::Waste { job, worker, statistics } => {
                self.credit(job, &worker, |sum| sum.add(&statistics))
            }
            Change::JobClock { job, seconds } => {
                self.execute("UPDATE jobs SET seconds = ?2 WHERE id = ?1", (job, seconds))
            }
            Change::JobEnded { job: id, state, error, seconds, progress } => {
                let Some(mut job) = self.job(id)? else { return Ok(()) };
                (job.state, job.error, job.seconds, job.progress) = (state.into(), error, seconds, progress);
                if job.goal().is_ordered() {
                    self.count_up_to_limit(id, job.limit)?;
                }
                self.update_job(&job)
            }
            Change::Joined { hello, at } => self.update_worker(&hello.name, |worker| {
                (worker.threads, worker.version, worker.simd) = (hello.threads, hello.version, hello.simd);
                worker.connections += 1;
                worker.last_seen_at = at.as_secs_f64();
            }),
            Change::WorkerClock { worker, seconds, at } => self.update_worker(&worker, |worker| {
                worker.connected_seconds += seconds;
                // The time with work is taken off when the worker is shown.
                worker.idle_seconds += seconds * f64::from(worker.threads);
                worker.last_seen_at = at.as_secs_f64();
            }),
            Change::Refused { worker } => self.update_worker(&worker, |worker| worker.refused_reports += 1),
        }
    }

    pub(crate) fn identity(&self, name: &str) -> Result<Option<String>> {
        self.row("SELECT value FROM identity WHERE name = ?1", [name], |row| row.get(0))
    }

    pub(crate) fn set_identity(&mut self, name: &str, value: &str) -> Result<()> {
        self.execute("REPLACE INTO identity VALUES (?1, ?2)", [name, value])
    }

    fn execute(&self, sql: &str, params: impl Params) -> Result<()> {
        self.connection.prepare_cached(sql)?.execute(params)?;
        Ok(())
    }

    fn row<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnOnce(&Row) -> rusqlite::Result<T>,
    ) -> Result<Option<T>> {
        Ok(self.connection.prepare_cached(sql)?.query_row(params, read).optional()?)
    }

    fn rows<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnMut(&Row) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.connection.prepare_cached(sql)?.query_map(params, read)?.collect::<rusqlite::Result<_>>()?)
    }
}

/// Reads a column that holds a message.
fn message<M: Message + Default>(row: &Row, column: usize) -> rusqlite::Result<M> {
    let value = row.get_ref(column)?;
    M::decode(value.as_blob()?)
        .map_err(|error| rusqlite::Error::FromSqlConversionFailure(column, value.data_type(), error.into()))
}

/// The least key that sorts after `key`, since a space sorts before the digits.
pub(crate) fn key_after(key: &str) -> String {
    format!("{key} ")
}

/// Sorts after every path and serial number.
pub(crate) const LAST_KEY: &str = "~";

#[cfg(test)]
mod tests {
    use birook_proto::v1::submit_request::Problem;
    use birook_proto::v1::{CatalogueProblem, SubmitRequest};

    use super::*;
    use crate::hub::{Hub, Submission, Time};

    #[tokio::test]
    async fn a_full_disk_stops_the_coordinator_and_loses_nothing_acknowledged() {
        let state = tempfile::tempdir().unwrap();
        let store = Store::open(state.path()).unwrap();
        // Past this many pages SQLite answers as it does when the disk is full.
        store.connection.pragma_update(None, "max_page_count", 40).unwrap();
        let driver = crate::driver::start(store).unwrap();
        let problem =
            Problem::Catalogue(CatalogueProblem { name: "langford:3,20".into(), ..Default::default() });
        let request = SubmitRequest { problem: Some(problem), ..Default::default() };
        let mut acknowledged = Vec::new();
        let refusal = loop {
            let submission = Submission::new(request.clone()).unwrap();
            match driver.handle.call(|hub, now| hub.submit(submission, now)).await {
                Ok(job) => acknowledged.push(job),
                Err(status) => break status,
            }
        };
        assert!(refusal.message().contains("is full") && acknowledged.len() > 1);
        assert!(matches!(driver.stop().await, Err(Error::DiskFull)));
        let restarted = Hub::new(Store::open(state.path()).unwrap(), Time::ZERO).unwrap();
        assert_eq!(restarted.running_jobs(), acknowledged);
    }
}
