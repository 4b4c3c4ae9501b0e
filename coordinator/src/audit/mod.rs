//! Checking a job afterwards, from its exported ledger alone.
//!
//! One pass over the file checks the coverage, the totals and every solution. A second searches some or all
//! of the entries again.

mod file;
mod replay;
mod sample;
mod survey;

use std::collections::BTreeSet;
use std::io::{self, Read, Seek};

use birook_solver::Simd;
use serde::Serialize;

pub use self::file::{LedgerWriter, export};

/// Past this many findings, only those that name a new worker are kept.
const MAX_FINDINGS: usize = 100;

#[derive(Clone, Debug)]
pub struct Options {
    /// Search every stretch again, instead of a sample.
    pub full: bool,
    /// For the sample.
    pub seed: u64,
    pub threads: usize,
    pub simd: Simd,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Audit {
    pub job: u64,
    pub problem: String,
    /// Whether the job reached its goal. If not, gaps between its stretches are no fault.
    pub complete: bool,
    pub stretches: u64,
    pub nodes: u64,
    pub solutions_checked: u64,
    /// The stretches that were searched again, and the nodes that they claim.
    pub stretches_searched: u64,
    pub nodes_searched: u64,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Finding {
    /// Who reported the stretch, if the fault lies in one.
    pub worker: Option<String>,
    pub message: String,
}

/// Why there is no verdict.
#[derive(Debug, thiserror::Error)]
pub enum AuditError {
    #[error("{}", birook_proto::explain(.0))]
    Call(#[from] tonic::Status),
    #[error("cannot read or write the ledger: {0}")]
    Io(#[from] io::Error),
    #[error("this ledger cannot be audited: {0}")]
    Unreadable(String),
}

impl AuditError {
    fn unreadable(cause: impl ToString) -> Self {
        Self::Unreadable(cause.to_string())
    }
}

impl Audit {
    pub fn passed(&self) -> bool {
        self.findings.is_empty()
    }

    /// The share of the nodes that was searched again.
    pub fn share_searched(&self) -> f64 {
        if self.nodes == 0 { 1.0 } else { self.nodes_searched as f64 / self.nodes as f64 }
    }

    /// The workers behind the findings.
    pub fn suspects(&self) -> Vec<String> {
        let names: BTreeSet<_> = self.findings.iter().filter_map(|finding| finding.worker.clone()).collect();
        names.into_iter().collect()
    }

    fn find(&mut self, worker: Option<&str>, message: String) {
        let known = || self.findings.iter().any(|finding| finding.worker.as_deref() == worker);
        if self.findings.len() < MAX_FINDINGS || !known() {
            self.findings.push(Finding { worker: worker.map(Into::into), message });
        }
    }
}

/// Audits a ledger that [`export`] wrote. It blocks while it searches.
pub fn audit(mut ledger: impl Read + Seek, options: &Options) -> Result<Audit, AuditError> {
    let survey = survey::survey(file::LedgerReader::open(&mut ledger)?)?;
    let chosen = sample::choose(&survey.sizes, options);
    let mut audit = survey.audit;
    replay::replay(file::LedgerReader::open(&mut ledger)?, &chosen, options, &mut audit)?;
    Ok(audit)
}
