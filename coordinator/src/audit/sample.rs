//! Which stretches to search again.

use std::collections::HashSet;

use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

use super::Options;

/// A sample has a twentieth of the nodes, but at least about a second's worth and at most some minutes'.
const SHARE: u64 = 20;
const FEWEST_NODES: u64 = 2_000_000;
const MOST_NODES: u64 = 1_000_000_000;

pub(super) struct Size {
    pub worker: usize,
    pub nodes: u64,
}

/// Takes stretches in a random order while they fit the budget, and first one of each worker that fits.
pub(super) fn choose(sizes: &[Size], options: &Options) -> Vec<bool> {
    let mut chosen = vec![options.full; sizes.len()];
    let mut order: Vec<usize> = (0..sizes.len()).collect();
    order.shuffle(&mut StdRng::seed_from_u64(options.seed));
    let nodes = sizes.iter().fold(0, |sum: u64, size| sum.saturating_add(size.nodes));
    let mut budget = (nodes / SHARE).clamp(FEWEST_NODES, MOST_NODES);
    let mut sampled = HashSet::new();
    for new_workers_only in [true, false] {
        for &index in &order {
            let Size { worker, nodes } = sizes[index];
            // The very first is taken whatever its size, so that every stretch has a chance.
            let fits = nodes <= budget || sampled.is_empty();
            if !chosen[index] && fits && (sampled.insert(worker) || !new_workers_only) {
                chosen[index] = true;
                budget = budget.saturating_sub(nodes);
            }
        }
    }
    chosen
}
