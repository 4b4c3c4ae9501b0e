//! Jobs and their instances.

use birook_proto::v1;
use birook_solver::{Objective, Stretch, Var};
use prost::Message;
use serde::{Deserialize, Serialize};

use super::{Result, Store, message};
use crate::Error;
use crate::scheduler::JobId;

/// What it takes to show a solution without loading the model.
#[derive(Debug, Serialize, Deserialize)]
pub struct View {
    pub reported: Vec<Var>,
    pub objective: Option<Objective>,
}

impl View {
    pub fn reported<'a>(&'a self, solution: &'a [i64]) -> impl Iterator<Item = i64> + 'a {
        self.reported.iter().filter_map(|var| solution.get(var.index()).copied())
    }

    pub fn objective(&self, solution: &[i64]) -> Option<i64> {
        solution.get(self.objective?.var().index()).copied()
    }
}

impl Store {
    /// Adds a job with its whole tree open.
    pub(crate) fn add_job(
        &mut self,
        job: &v1::Job,
        fingerprint: &str,
        view: &View,
        json: &[u8],
    ) -> Result<JobId> {
        let view = serde_json::to_string(view).map_err(Error::internal)?;
        self.execute(
            "INSERT INTO jobs (state, seconds, fingerprint, view, record) VALUES (?1, 0, ?2, ?3, ?4)",
            (job.state, fingerprint, view, job.encode_to_vec()),
        )?;
        let id = self.connection.last_insert_rowid() as JobId;
        self.execute("INSERT INTO instances VALUES (?1, ?2)", (id, json))?;
        self.add_open(id, &Stretch::default())?;
        Ok(id)
    }

    /// A job's own record: no statistics and no solution.
    pub(crate) fn job(&self, id: JobId) -> Result<Option<v1::Job>> {
        let Ok(key) = i64::try_from(id) else { return Ok(None) };
        self.row("SELECT state, seconds, record FROM jobs WHERE id = ?1", [key], |row| {
            Ok(v1::Job { id, state: row.get(0)?, seconds: row.get(1)?, ..message(row, 2)? })
        })
    }

    pub(crate) fn update_job(&mut self, job: &v1::Job) -> Result<()> {
        let sql = "UPDATE jobs SET state = ?2, seconds = ?3, record = ?4 WHERE id = ?1";
        self.execute(sql, (job.id, job.state, job.seconds, job.encode_to_vec()))
    }

    pub(crate) fn view(&self, id: JobId) -> Result<View> {
        let json: Option<String> = self.row("SELECT view FROM jobs WHERE id = ?1", [id], |row| row.get(0))?;
        serde_json::from_str(&json.unwrap_or_default()).map_err(Error::damaged)
    }

    pub(crate) fn instance_json(&self, id: JobId) -> Result<Vec<u8>> {
        let json = self.row("SELECT json FROM instances WHERE job = ?1", [id], |row| row.get(0))?;
        json.ok_or_else(|| Error::damaged(format!("job {id} has no model")))
    }

    pub(crate) fn jobs_after(&self, id: JobId, count: usize) -> Result<Vec<JobId>> {
        self.rows("SELECT id FROM jobs WHERE id > ?1 ORDER BY id LIMIT ?2", (id, count), |row| row.get(0))
    }

    pub(crate) fn latest_jobs(&self, count: usize) -> Result<Vec<JobId>> {
        self.rows("SELECT id FROM jobs ORDER BY id DESC LIMIT ?1", [count], |row| row.get(0))
    }

    pub(crate) fn jobs_in_state(&self, state: v1::JobState) -> Result<Vec<JobId>> {
        self.rows("SELECT id FROM jobs WHERE state = ?1", [state as i32], |row| row.get(0))
    }

    /// Newest first.
    pub(crate) fn jobs_like(&self, fingerprint: &str) -> Result<Vec<JobId>> {
        self.rows("SELECT id FROM jobs WHERE fingerprint = ?1 ORDER BY id DESC", [fingerprint], |row| {
            row.get(0)
        })
    }

    pub(crate) fn count_jobs(&self, state: v1::JobState) -> Result<u64> {
        let count =
            self.row("SELECT count(*) FROM jobs WHERE state = ?1", [state as i32], |row| row.get(0))?;
        Ok(count.unwrap_or(0))
    }

    pub(crate) fn delete_job(&mut self, id: JobId) -> Result<()> {
        for table in ["instances", "open", "ledger", "solutions", "shares"] {
            self.execute(&format!("DELETE FROM {table} WHERE job = ?1"), [id])?;
        }
        self.shrink = true;
        self.execute("DELETE FROM jobs WHERE id = ?1", [id])
    }
}
