//! Searching stretches again, to compare with what their workers reported.

use std::io::{Read, Seek};
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use birook_proto::v1::Goal;
use birook_solver::{Pause, SearchError, Searcher, Stretch};

use super::file::{Claim, Digest, LedgerReader};
use super::survey::describe;
use super::{Audit, AuditError, Options};
use crate::range::Range;
use crate::scheduler::Entry;

/// How a job's stretches are judged.
#[derive(Clone, Copy)]
enum Test {
    /// The search must give the same counts and solutions, and end at the same node.
    Same { keeps_solutions: bool, marked: bool },
    /// The tree depends on when bounds arrived, so all that can be asked is that nothing beats the best.
    NothingBetter(Option<i64>),
}

pub(super) fn replay(
    mut ledger: LedgerReader<impl Read + Seek>,
    chosen: &[bool],
    options: &Options,
    audit: &mut Audit,
) -> Result<(), AuditError> {
    let job = &ledger.job;
    let test = match job.goal() {
        // While a job runs, its entries may be newer than its best solution in the header.
        Goal::Optimize if job.is_running() => return Ok(()),
        Goal::Optimize => Test::NothingBetter(job.objective),
        goal => Test::Same { keeps_solutions: job.keeps_solutions, marked: goal.is_ordered() },
    };
    let threads = options.threads.min(chosen.len()).max(1);
    let new_searcher = || Searcher::new(&ledger.spec.model, &ledger.spec.settings, options.simd);
    let searchers: Result<Vec<_>, _> = std::iter::repeat_with(new_searcher).take(threads).collect();
    let searchers = searchers.map_err(AuditError::unreadable)?;

    let (sender, claims) = mpsc::sync_channel::<Claim>(threads);
    let (claims, audit) = (Arc::new(Mutex::new(claims)), Mutex::new(audit));
    std::thread::scope(|scope| {
        for (mut searcher, claims) in searchers.into_iter().zip(std::iter::repeat_n(claims, threads)) {
            let audit = &audit;
            let next = move || claims.lock().unwrap_or_else(PoisonError::into_inner).recv();
            scope.spawn(move || {
                while let Ok(claim) = next() {
                    let fault =
                        test.run(&mut searcher, &claim).unwrap_or_else(|error| Some(error.to_string()));
                    let mut audit = audit.lock().unwrap_or_else(PoisonError::into_inner);
                    audit.stretches_searched += 1;
                    audit.nodes_searched = audit.nodes_searched.saturating_add(claim.entry.counts.nodes);
                    if let Some(fault) = fault {
                        audit.find(
                            Some(&claim.worker),
                            format!("the stretch at {}: {fault}", claim.entry.start),
                        );
                    }
                }
            });
        }
        let sender = sender;
        for &wanted in chosen {
            if let Some(claim) = ledger.next(|_, _, _| {})?.filter(|_| wanted) {
                sender.send(claim).map_err(|_| AuditError::unreadable("the solver panicked on it"))?;
            }
        }
        Ok(())
    })
}

impl Test {
    /// What is wrong with the claim, if anything.
    fn run(self, searcher: &mut Searcher, claim: &Claim) -> Result<Option<String>, SearchError> {
        match self {
            Self::Same { keeps_solutions, marked } => differs(searcher, claim, keeps_solutions, marked),
            Self::NothingBetter(best) => holds_better(searcher, &claim.entry, best),
        }
    }
}

fn differs(
    searcher: &mut Searcher,
    claim: &Claim,
    keeps: bool,
    marked: bool,
) -> Result<Option<String>, SearchError> {
    let Entry { start, end, counts } = &claim.entry;
    // The smallest stretch that reaches `end`, so that a count too high does not search far beyond it.
    let shared = end.as_ref().map(|end| start.0.iter().zip(&end.0).take_while(|(a, b)| a == b).count());
    searcher.start(&Stretch { next: start.clone(), floor: shared.unwrap_or(0) })?;
    let mut digest = Digest::default();
    while searcher.counts().nodes < counts.nodes {
        match searcher.run(counts.nodes - searcher.counts().nodes)? {
            Pause::Solution if keeps || marked || digest.count == 0 => {
                let (at, stored) =
                    (searcher.counts(), (keeps || digest.count == 0).then(|| searcher.solution()));
                digest.add(stored.as_deref(), marked.then_some((at.fails, at.nodes)));
            }
            Pause::Solution | Pause::Budget => {}
            Pause::Finished => break,
        }
    }
    let claimed = describe(*counts);
    Ok(if searcher.counts() != *counts {
        Some(format!("it claims {claimed}, and a search from there gives {}", describe(searcher.counts())))
    } else if searcher.remaining().map(|rest| rest.next) != *end {
        Some(format!("it claims {claimed}, but that many nodes do not lead to its end"))
    } else {
        (digest != claim.digest).then(|| "its stored solutions are not those that it holds".into())
    })
}

fn holds_better(
    searcher: &mut Searcher,
    entry: &Entry,
    best: Option<i64>,
) -> Result<Option<String>, SearchError> {
    for stretch in Range::between(&entry.start, entry.end.as_ref()).stretches {
        searcher.start(&stretch)?;
        best.into_iter().for_each(|best| searcher.set_bound(best));
        loop {
            match searcher.run(u64::MAX)? {
                Pause::Solution => return Ok(Some("it holds a better solution than the job's".into())),
                Pause::Budget => {}
                Pause::Finished => break,
            }
        }
    }
    Ok(None)
}
