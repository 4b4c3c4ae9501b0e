//! Batches of solutions.

use birook_solver::Counts;

use crate::limits::BATCH_VALUES;
use crate::v1::Solutions;

impl Solutions {
    pub fn push(&mut self, solution: &[i64]) {
        self.count += 1;
        self.values.extend_from_slice(solution);
    }

    /// The values of each solution.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[i64]> {
        let width = self.width();
        (0..self.count as usize).map(move |index| &self.values[index * width..][..width])
    }

    /// How many solutions it tells of: a sample has the counts at more than it holds.
    pub fn found(&self) -> u64 {
        u64::from(self.count).max(self.nodes.len() as u64)
    }

    /// Keeps the first `count` solutions.
    pub fn truncate(&mut self, count: u64) {
        let found = count.min(self.found()) as usize;
        let held = found.min(self.count as usize);
        self.values.truncate(held * self.width());
        self.fails.truncate(found);
        self.nodes.truncate(found);
        self.count = held as u32;
    }

    /// The counts of the report at its `number`th solution, from 1, if the batch has them.
    pub fn counts_at(&self, number: u64) -> Option<Counts> {
        let index = usize::try_from(number.checked_sub(1)?).ok()?;
        Some(Counts { solutions: number, fails: *self.fails.get(index)?, nodes: *self.nodes.get(index)? })
    }

    /// Whether these could be solutions of a model with so many variables.
    pub fn has_width(&self, variables: usize) -> bool {
        self.values.len() as u64 == u64::from(self.count) * variables as u64
            && (variables > 0 || self.count <= 1)
    }

    pub fn is_full(&self) -> bool {
        self.values.len() + self.fails.len() + self.nodes.len() >= BATCH_VALUES
    }

    fn width(&self) -> usize {
        self.values.len().checked_div(self.count as usize).unwrap_or(0)
    }
}
