//! Batches of solutions.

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

    /// Keeps the first `count` solutions.
    pub fn truncate(&mut self, count: u64) {
        let count = count.min(self.count.into()) as usize;
        self.values.truncate(count * self.width());
        self.fails.truncate(count);
        self.nodes.truncate(count);
        self.count = count as u32;
    }

    pub fn is_full(&self) -> bool {
        self.values.len() + self.fails.len() + self.nodes.len() >= BATCH_VALUES
    }

    fn width(&self) -> usize {
        self.values.len().checked_div(self.count as usize).unwrap_or(0)
    }
}
