//! The size of a search tree from seeded samples, and the choice of settings that follows from it.
//!
//! Nothing here reads a clock, so every figure is repeatable from its seed.

mod choice;
mod cost;
mod incumbent;
mod walk;

use rand::SeedableRng;
use rand::rngs::StdRng;

pub use self::choice::{Open, Trial, choose};
pub use self::cost::node_cost;
pub use self::incumbent::{Proof, proof_of_incumbent};
use self::walk::{Pass, Walk};
use crate::{Counts, Pause, SearchError, Searcher, Stretch};

/// The share of the budget that goes to plain search, which settles small trees exactly.
const PLAIN_SHARE: u64 = 12;
/// Passes widen until one costs this share of the budget, which leaves several to compare.
const PASS_SHARE: u64 = 12;
/// Student's t for 95% and a handful of passes, rounded up since their errors are skewed.
const STANDARD_ERRORS: f64 = 3.0;
/// Larger figures are cut to this, so that sums and products of them stay finite.
const LARGEST: f64 = 1e200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// The nodes to propagate, those replayed on the way to a sample included.
    pub nodes: u64,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    /// The whole tree was searched.
    Exact,
    /// Several passes reached the bottom of the tree.
    Sampled,
    /// The budget was too small for that: the figure is for the top of the tree, and has no upper end.
    Shallow,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub basis: Basis,
    pub nodes: f64,
    /// An interval of about 95% around `nodes`.
    pub low: f64,
    pub high: f64,
    /// Zero where solutions are too rare for the samples to meet one.
    pub solutions: f64,
    /// How much of the budget was used.
    pub spent: u64,
    /// Places spread as the nodes are, at which to time the search. Each runs on to the end of the tree.
    pub typical: Vec<Stretch>,
}

/// Estimates the nodes in `stretches`. The whole tree is `[Stretch::default()]`.
///
/// An objective would change the tree under the samples: see [`proof_of_incumbent`].
pub fn sample(
    searcher: &mut Searcher,
    stretches: &[Stretch],
    budget: Budget,
) -> Result<Estimate, SearchError> {
    let plain_budget = budget.nodes / PLAIN_SHARE;
    let (counted, finished) = search(searcher, stretches, plain_budget, u64::MAX)?;
    let (nodes, solutions) = (counted.nodes as f64, counted.solutions as f64);
    let (spent, typical) = (counted.nodes, stretches.iter().take(1).cloned().collect());
    let plain = Estimate { basis: Basis::Exact, nodes, low: nodes, high: nodes, solutions, spent, typical };
    if finished {
        return Ok(plain);
    }

    let mut walk = Walk::new(searcher, StdRng::seed_from_u64(budget.seed), budget.nodes - plain_budget);
    let (mut passes, mut width) = (Vec::new(), 2);
    let cut_short = loop {
        let pass = walk.pass(stretches, width)?;
        if !pass.reached_bottom {
            break Some(pass);
        }
        let cost = pass.cost;
        passes.push(pass);
        if cost < budget.nodes / PASS_SHARE && width < budget.nodes {
            width *= 2;
        } else if walk.left() < cost {
            break None;
        }
    };
    let spent = budget.nodes - walk.left();
    let basis = if passes.len() < 3 { Basis::Shallow } else { Basis::Sampled };
    if passes.is_empty() {
        passes.extend(cut_short);
    }
    Ok(Estimate { spent, ..combine(passes, basis, plain) })
}

/// Averages passes by their widths, to which their precision is proportional.
fn combine(mut passes: Vec<Pass>, basis: Basis, seen: Estimate) -> Estimate {
    let widths: f64 = passes.iter().map(|pass| pass.width as f64).sum();
    let mean = |figure: &dyn Fn(&Pass) -> f64| {
        passes.iter().map(|pass| figure(pass).min(LARGEST) * pass.width as f64 / widths).sum::<f64>()
    };
    let nodes = mean(&|pass| pass.nodes).max(seen.nodes).max(1.0);
    let solutions = mean(&|pass| pass.solutions).max(seen.solutions);
    let (low, high) = if basis == Basis::Sampled {
        let variance =
            mean(&|pass| (pass.nodes.min(LARGEST) / nodes - 1.0).powi(2)) / (passes.len() - 1) as f64;
        let factor = (STANDARD_ERRORS * variance.sqrt()).exp();
        ((nodes / factor).max(seen.nodes), (nodes * factor).min(LARGEST))
    } else {
        (seen.nodes, LARGEST)
    };
    let typical = passes.pop().map(|pass| pass.typical).filter(|places| !places.is_empty());
    Estimate {
        basis,
        nodes,
        low,
        high,
        solutions,
        spent: seen.spent,
        typical: typical.unwrap_or(seen.typical),
    }
}

/// Searches in order for at most so many nodes and solutions. Also tells whether nothing is left.
fn search(
    searcher: &mut Searcher,
    stretches: &[Stretch],
    nodes: u64,
    solutions: u64,
) -> Result<(Counts, bool), SearchError> {
    let mut total = Counts::default();
    for stretch in stretches {
        searcher.start(stretch)?;
        loop {
            let counts = total + searcher.counts();
            if counts.nodes >= nodes || counts.solutions >= solutions {
                return Ok((counts, false));
            }
            if searcher.run(nodes - counts.nodes)? == Pause::Finished {
                break;
            }
        }
        total += searcher.counts();
    }
    Ok((total, true))
}
