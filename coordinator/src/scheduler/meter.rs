//! Nodes a second, from reports that come at uneven intervals.

use super::Time;

/// The age, in seconds, at which work weighs 1/e.
const MEMORY: f64 = 5.0;

/// An exponentially weighted mean, as of the last report.
pub struct Meter {
    started: Time,
    updated: Time,
    weighted_nodes: f64,
}

impl Meter {
    pub(super) fn new(now: Time) -> Self {
        Self { started: now, updated: now, weighted_nodes: 0.0 }
    }

    /// Adds nodes that were searched evenly over the last `seconds`.
    pub(super) fn add(&mut self, nodes: u64, seconds: f64, now: Time) {
        let seconds = seconds.max(1e-6);
        self.weighted_nodes *= (-(now - self.updated).as_secs_f64() / MEMORY).exp();
        self.weighted_nodes += nodes as f64 / seconds * weight_of_last(seconds);
        self.updated = now;
    }

    pub fn nodes_per_second(&self) -> f64 {
        self.weighted_nodes / weight_of_last((self.updated - self.started).as_secs_f64().max(1e-6))
    }
}

fn weight_of_last(seconds: f64) -> f64 {
    -MEMORY * (-seconds / MEMORY).exp_m1()
}
