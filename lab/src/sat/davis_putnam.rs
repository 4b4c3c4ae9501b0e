//! Unit propagation, and the Davis-Putnam procedure on top of it.

use std::time::Instant;

use super::Cnf;
use crate::consistency::{Filtered, Filtering, WipeOut};
use crate::network::Values;

/// The truth of each Boolean, from the first.
type Assignment = Vec<Option<bool>>;

#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// A value for each variable of the problem.
    pub solution: Option<Vec<i64>>,
    /// The leaves of the tree: conflicts, and the solution if there is one.
    pub branches: u64,
    pub timed_out: bool,
}

impl Cnf<'_> {
    /// The values that unit propagation leaves.
    pub fn filter(&self) -> Filtered {
        let domains = match self.propagate_units(vec![None; self.boolean_count()]) {
            Ok(assignment) => self.domains(&assignment),
            Err(WipeOut) => vec![Values::NONE; self.network.domains.len()],
        };
        Filtered { holds: self.network.is_intact(&domains), domains, pairs_removed: 0 }
    }

    /// Branches on the first open Boolean, true first, which is the static order of the variables and values.
    pub fn davis_putnam(&self, deadline: Option<Instant>) -> Verdict {
        let mut verdict = Verdict::default();
        let mut open = vec![vec![None; self.boolean_count()]];
        while let Some(assignment) = open.pop() {
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Verdict { timed_out: true, ..verdict };
            }
            let Ok(assignment) = self.propagate_units(assignment) else {
                verdict.branches += 1;
                continue;
            };
            let Some(boolean) = assignment.iter().position(Option::is_none) else {
                let primal = self.network.primal_domains(&self.domains(&assignment));
                let solution = primal.iter().map(|domain| domain.single()).collect();
                return Verdict { solution, branches: verdict.branches + 1, timed_out: false };
            };
            for truth in [false, true] {
                let mut child = assignment.clone();
                child[boolean] = Some(truth);
                open.push(child);
            }
        }
        verdict
    }

    fn propagate_units(&self, mut assignment: Assignment) -> Filtering<Assignment> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for clause in &self.clauses {
                let mut possible =
                    clause.iter().filter(|&&literal| truth(&assignment, literal) != Some(false));
                match (possible.next(), possible.next()) {
                    (None, _) => return Err(WipeOut),
                    (Some(&unit), None) if truth(&assignment, unit).is_none() => {
                        assignment[unit.unsigned_abs() as usize - 1] = Some(unit > 0);
                        changed = true;
                    }
                    _ => {}
                }
            }
        }
        Ok(assignment)
    }

    fn domains(&self, assignment: &Assignment) -> Vec<Values> {
        let possible = |var, value| truth(assignment, self.booleans[&(var, value)]) != Some(false);
        self.network
            .domains
            .iter()
            .enumerate()
            .map(|(var, domain)| domain.filter(|value| possible(var, value)))
            .collect()
    }
}

fn truth(assignment: &Assignment, literal: i32) -> Option<bool> {
    assignment[literal.unsigned_abs() as usize - 1].map(|truth| truth == (literal > 0))
}
