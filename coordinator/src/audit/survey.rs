//! What can be checked without searching: the coverage, the totals and the solutions.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Read, Seek};

use birook_proto::v1::{self, Goal};
use birook_solver::{Counts, Prefix};

use super::file::{Claim, LedgerReader};
use super::sample::Size;
use super::{Audit, AuditError};
use crate::hub::Spec;

/// Repeats are looked for among this many solutions, at twelve bytes each. Searching again finds any others.
const MAX_FINGERPRINTS: usize = 1 << 25;

#[derive(Default)]
pub(super) struct Survey {
    pub audit: Audit,
    pub sizes: Vec<Size>,
    workers: HashMap<String, usize>,
    /// Up to the last solution that counts.
    total: Counts,
    /// The counts at that solution within its entry, once it has been seen.
    last_mark: Option<Counts>,
    fingerprints: Vec<[u32; 3]>,
    /// The first solution, or the best.
    answer: Option<Vec<i64>>,
}

pub(super) fn survey(mut ledger: LedgerReader<impl Read + Seek>) -> Result<Survey, AuditError> {
    let mut survey = Survey::default();
    let job = ledger.job.clone();
    survey.audit =
        Audit { job: job.id, problem: job.problem.clone(), complete: job.is_complete(), ..survey.audit };
    let mut reached = Some(Prefix::default());
    while let Some(claim) = ledger.next(|spec, worker, batch| survey.see_solutions(spec, worker, batch))? {
        survey.check_chain(&job, reached.as_ref(), &claim);
        survey.count(&job, &claim);
        reached = claim.entry.end;
    }
    if job.is_complete() {
        survey.check_conclusion(&ledger, reached);
    }
    survey.fingerprints.sort_unstable();
    let repeats = survey.fingerprints.windows(2).filter(|pair| pair[0] == pair[1]).count();
    if repeats > 0 {
        survey.audit.find(None, format!("{repeats} solutions are stored more than once"));
    }
    Ok(survey)
}

impl Survey {
    fn see_solutions(&mut self, spec: &Spec, worker: &str, batch: &v1::Solutions) {
        if spec.goal.is_ordered() {
            self.last_mark =
                self.last_mark.or(batch.counts_at(spec.limit.saturating_sub(self.total.solutions)));
        }
        for solution in batch.iter() {
            self.audit.solutions_checked += 1;
            if !spec.model.is_solution(solution) {
                let worker = (spec.goal != Goal::Optimize).then_some(worker);
                self.audit.find(worker, "a stored solution breaks the model".into());
            }
            if self.answer.is_none() || spec.goal == Goal::Optimize {
                self.answer = Some(solution.to_vec());
            }
            if self.fingerprints.len() < MAX_FINGERPRINTS {
                self.fingerprints.push(fingerprint(solution));
            }
        }
    }

    /// Each entry must start at the very decisions at which the one before it ended.
    fn check_chain(&mut self, job: &v1::Job, reached: Option<&Prefix>, claim: &Claim) {
        let (start, end) = (&claim.entry.start, claim.entry.end.as_ref());
        if end.is_some_and(|end| end.path() <= start.path()) {
            self.audit.find(Some(&claim.worker), format!("the stretch at {start} ends before it starts"));
        }
        match reached {
            Some(reached) if reached == start => {}
            Some(reached) if reached.path() < start.path() => {
                if job.is_complete() && (job.goal() != Goal::Any || job.solution.is_none()) {
                    self.audit.find(None, format!("nobody searched from {reached} up to {start}"));
                }
            }
            _ => self.audit.find(None, format!("the stretch at {start} overlaps the one before it")),
        }
    }

    fn count(&mut self, job: &v1::Job, claim: &Claim) {
        let (counts, stored) = (claim.entry.counts, claim.digest.count);
        let expected = if job.keeps_solutions { counts.solutions } else { counts.solutions.min(1) };
        if stored != expected && job.goal() != Goal::Optimize {
            let (start, solutions) = (&claim.entry.start, counts.solutions);
            let message =
                format!("the stretch at {start} counts {solutions} solutions, and {stored} are stored");
            self.audit.find(Some(&claim.worker), message);
        }
        self.total += self.last_mark.take().unwrap_or(counts);
        self.audit.stretches += 1;
        self.audit.nodes = self.audit.nodes.saturating_add(counts.nodes);
        let known = self.workers.len();
        let worker = *self.workers.entry(claim.worker.clone()).or_insert(known);
        self.sizes.push(Size { worker, nodes: counts.nodes });
    }

    fn check_conclusion<R>(&mut self, ledger: &LedgerReader<R>, reached: Option<Prefix>) {
        let job = &ledger.job;
        if job.goal() == Goal::Optimize {
            self.total.solutions = self.audit.solutions_checked;
        }
        let mut complain = |message| self.audit.find(None, message);
        if let Some(reached) = reached.filter(|_| job.limit == 0 || self.total.solutions < job.limit) {
            complain(format!("nobody searched from {reached} to the end of the tree"));
        }
        if self.total != job.counts() {
            let (sum, claimed) = (describe(self.total), describe(job.counts()));
            complain(format!("the stretches add up to {sum}, and the job says {claimed}"));
        }
        let objective = ledger.spec.model.objective.zip(self.answer.as_ref());
        if self.answer.as_ref() != job.solution.as_ref().map(|solution| &solution.values)
            || objective.map(|(objective, best)| best[objective.var().index()]) != job.objective
        {
            complain("the job's solution is not the one in its ledger".into());
        }
        // Another version may write the same model differently.
        if job.model_hash != ledger.spec.model_hash && job.version == birook_proto::VERSION {
            complain("the model does not have the job's hash".into());
        }
    }
}

pub(super) fn describe(Counts { solutions, fails, nodes }: Counts) -> String {
    format!("{solutions} solutions, {fails} fails and {nodes} nodes")
}

fn fingerprint(solution: &[i64]) -> [u32; 3] {
    let mut hasher = DefaultHasher::new();
    solution.hash(&mut hasher);
    let first = hasher.finish();
    hasher.write_u8(1);
    [first as u32, (first >> 32) as u32, hasher.finish() as u32]
}
