//! Arithmetic on statistics, and the words for states.

use std::fmt;

use birook_solver::Counts;

use crate::v1::{Goal, Job, JobState, Outcome, Statistics};

impl Statistics {
    pub fn counts(&self) -> Counts {
        Counts { solutions: self.solutions, fails: self.fails, nodes: self.nodes }
    }

    pub fn set_counts(&mut self, counts: Counts) {
        (self.solutions, self.fails, self.nodes) = (counts.solutions, counts.fails, counts.nodes);
    }

    pub fn add(&mut self, other: &Self) {
        self.set_counts(self.counts() + other.counts());
        self.discarded_nodes = self.discarded_nodes.saturating_add(other.discarded_nodes);
        self.redone_nodes = self.redone_nodes.saturating_add(other.redone_nodes);
        self.lost_leases += other.lost_leases;
        self.lost_seconds += other.lost_seconds;
        self.depth = self.depth.max(other.depth);
        self.cpu_seconds += other.cpu_seconds;
        self.busy_seconds += other.busy_seconds;
        self.subproblems += other.subproblems;
        self.reports += other.reports;
        for (class, count) in other.subproblem_sizes.iter().enumerate() {
            *self.size_class(class) += count;
        }
    }

    /// Records that a subproblem has grown from `before` nodes, 0 if it is new, to `after`.
    pub fn grow_subproblem(&mut self, before: u64, after: u64) {
        let Some(new_class) = after.checked_ilog2() else { return };
        *self.size_class(new_class as usize) += 1;
        match before.checked_ilog2() {
            Some(old_class) => {
                let count = self.size_class(old_class as usize);
                *count = count.saturating_sub(1);
            }
            None => self.subproblems += 1,
        }
    }

    /// The nodes in the subproblem at a quantile from 0 to 1, rounded down to a power of two.
    pub fn subproblem_size(&self, quantile: f64) -> Option<u64> {
        let rank = ((quantile * self.subproblems as f64).ceil() as u64).max(1);
        let mut seen = 0;
        let class = self.subproblem_sizes.iter().position(|count| {
            seen += count;
            seen >= rank
        })?;
        1u64.checked_shl(class as u32)
    }

    fn size_class(&mut self, class: usize) -> &mut u64 {
        if self.subproblem_sizes.len() <= class {
            self.subproblem_sizes.resize(class + 1, 0);
        }
        &mut self.subproblem_sizes[class]
    }
}

impl<'a> std::iter::Sum<&'a Self> for Statistics {
    fn sum<I: Iterator<Item = &'a Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total.add(part));
        total
    }
}

impl Job {
    pub fn is_running(&self) -> bool {
        self.state() == JobState::Running
    }

    pub fn is_complete(&self) -> bool {
        self.state() == JobState::Complete
    }

    pub fn counts(&self) -> Counts {
        self.statistics.as_ref().map(Statistics::counts).unwrap_or_default()
    }
}

impl Goal {
    /// Whether only what precedes the last solution in tree order counts.
    pub fn is_ordered(self) -> bool {
        matches!(self, Self::First | Self::Limit)
    }
}

/// `JOB_STATE_TIMED_OUT` reads as `timed-out`.
fn write_word(f: &mut fmt::Formatter<'_>, name: &str, prefix: &str) -> fmt::Result {
    f.pad(&name.trim_start_matches(prefix).to_lowercase().replace('_', "-"))
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_word(f, self.as_str_name(), "GOAL_")
    }
}

impl fmt::Display for JobState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_word(f, self.as_str_name(), "JOB_STATE_")
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_word(f, self.as_str_name(), "OUTCOME_")
    }
}
