//! The cluster's throughput over the last minutes and the last day, in constant memory.

use std::collections::VecDeque;
use std::time::Duration;

pub const SAMPLE_PERIOD: Duration = Duration::from_secs(2);
const POINTS: usize = 300;

/// Nodes a second, oldest first. Each point is the mean of a fixed number of samples.
#[derive(Clone)]
pub struct Series {
    samples_a_point: u32,
    pending: (f64, u32),
    pub points: VecDeque<f64>,
}

impl Series {
    fn new(samples_a_point: u32) -> Self {
        Self { samples_a_point, pending: (0.0, 0), points: VecDeque::new() }
    }

    pub fn seconds_a_point(&self) -> f64 {
        SAMPLE_PERIOD.as_secs_f64() * f64::from(self.samples_a_point)
    }

    fn push(&mut self, sample: f64) {
        self.pending = (self.pending.0 + sample, self.pending.1 + 1);
        if self.pending.1 == self.samples_a_point {
            if self.points.len() == POINTS {
                self.points.pop_front();
            }
            self.points.push_back(std::mem::take(&mut self.pending).0 / f64::from(self.samples_a_point));
        }
    }
}

#[derive(Clone)]
pub struct History {
    /// Ten minutes.
    pub recent: Series,
    pub day: Series,
}

impl Default for History {
    fn default() -> Self {
        Self { recent: Series::new(1), day: Series::new(144) }
    }
}

impl History {
    pub fn push(&mut self, nodes_per_second: f64) {
        self.recent.push(nodes_per_second);
        self.day.push(nodes_per_second);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_week_of_samples_leaves_ten_minutes_and_a_day() {
        let mut history = History::default();
        let samples = 7 * 86_400 / 2;
        (0..samples).for_each(|sample| history.push(f64::from(sample)));
        let span = |series: &Series| series.points.len() as f64 * series.seconds_a_point();
        assert_eq!([span(&history.recent), span(&history.day)], [600.0, 86_400.0]);
        assert_eq!(history.recent.points.back(), Some(&f64::from(samples - 1)));
        assert_eq!(history.day.points.back(), Some(&(f64::from(samples) - 72.5)));
    }
}
