//! Stochastic enumeration (Rubinstein, 2013): go down the tree a level at a time, and keep at most `width`
//! choices of each level, weighted to stand for the rest. Width 1 is Knuth's (1975) estimator, and at any
//! width the sum of the weights is unbiased.
//!
//! A level holds the nodes with the same number of fixed variables, as in Chen's (1992) stratified sampling.
//! Their subtrees are far more alike than those at one depth, since `x = v` fixes much and `x != v` little.

use std::collections::BTreeMap;

use rand::Rng;
use rand::rngs::StdRng;

use crate::{Pause, Prefix, SearchError, Searcher, Stretch};

const TYPICAL_PLACES: u64 = 24;
/// Copying and comparing this many decisions of a prefix costs about as much as a node.
const DECISIONS_PER_NODE: usize = 64;

/// Unvisited branches of one choice, and how many like them they stand for.
type Sample = (Stretch, f64);
type Levels = BTreeMap<usize, Vec<Sample>>;

#[derive(Default)]
pub(super) struct Pass {
    pub width: u64,
    pub nodes: f64,
    pub solutions: f64,
    pub cost: u64,
    pub reached_bottom: bool,
    pub typical: Vec<Stretch>,
}

pub(super) struct Walk<'a> {
    searcher: &'a mut Searcher,
    random: StdRng,
    left: u64,
    /// Where the searcher is. It replays from the last first branch that the next path shares with this.
    last: Prefix,
}

impl<'a> Walk<'a> {
    pub fn new(searcher: &'a mut Searcher, random: StdRng, budget: u64) -> Self {
        Self { searcher, random, left: budget, last: Prefix::default() }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn pass(&mut self, stretches: &[Stretch], width: u64) -> Result<Pass, SearchError> {
        let mut levels = Levels::new();
        for root in stretches.iter().flat_map(Stretch::subtrees) {
            // Until it is visited, a root's first branches are all that shows how much is fixed in it.
            let level = turns(&root).filter(|second| !second).count();
            levels.entry(level).or_default().push((root, 1.0));
        }
        let (mut pass, budget) = (Pass { width, ..Pass::default() }, self.left);
        let mut places = Vec::new();
        while let Some((level, mut samples)) = levels.pop_first() {
            // In tree order the picks spread evenly, and neighbours share most of their replay.
            samples.sort_by(|a, b| turns(&a.0).cmp(turns(&b.0)));
            let samples = self.thin(samples, width);
            let above = pass.nodes;
            for sample in &samples {
                self.expand(sample, level, &mut pass, &mut levels)?;
                if self.left == 0 {
                    return Ok(pass);
                }
            }
            for (place, _) in self.thin(samples, 1) {
                places.push((Stretch { floor: 0, ..place }, pass.nodes - above));
            }
        }
        let typical = self.thin(places, TYPICAL_PLACES).into_iter().map(|place| place.0).collect();
        Ok(Pass { cost: budget - self.left, reached_bottom: true, typical, ..pass })
    }

    /// Systematic sampling: keeps at most `width` samples, in order, and in expectation each one's weight.
    fn thin(&mut self, mut samples: Vec<Sample>, width: u64) -> Vec<Sample> {
        let step = samples.iter().map(|sample| sample.1).sum::<f64>() / width as f64;
        if samples.len() as u64 > width {
            let mut owed: f64 = self.random.random();
            samples.retain_mut(|(_, weight)| {
                owed += (*weight / step).min(1.0);
                *weight = weight.max(step).min(super::LARGEST);
                let kept = owed >= 1.0;
                owed -= f64::from(kept);
                kept
            });
        }
        samples
    }

    /// Visits a sample's branches, and on along second branches while they stay at its level.
    fn expand(
        &mut self,
        sample: &Sample,
        level: usize,
        pass: &mut Pass,
        levels: &mut Levels,
    ) -> Result<(), SearchError> {
        let (mut next, weight) = (Some(sample.0.clone()), sample.1);
        while let Some(branches) = next.take().filter(|_| self.left > 0) {
            for branch in branches.subtrees() {
                let is_second = branch.next.0.last().is_some_and(|decision| decision.second);
                let children = self.visit(branch)?;
                pass.nodes += weight;
                pass.solutions += weight * self.searcher.counts().solutions as f64;
                let Some(children) = children else { continue };
                match self.searcher.fixed_count() {
                    fixed if fixed <= level && is_second => next = Some(children),
                    fixed => levels.entry(fixed.max(level + 1)).or_default().push((children, weight)),
                }
            }
        }
        Ok(())
    }

    /// Propagates the root of a subtree, and gives its two branches unless it is a leaf.
    fn visit(&mut self, subtree: Stretch) -> Result<Option<Stretch>, SearchError> {
        self.searcher.start(&subtree)?;
        while self.searcher.run(1)? == Pause::Budget && self.searcher.counts().nodes == 0 {}
        let depth = subtree.next.depth();
        let shared = self.last.0.iter().zip(&subtree.next.0).take_while(|(old, new)| old == new).count();
        let saved = self.last.0.iter().take(shared + 1).rposition(|decision| !decision.second).unwrap_or(0);
        self.left = self.left.saturating_sub(((depth - saved).max(1) + depth / DECISIONS_PER_NODE) as u64);
        let children = self.searcher.remaining();
        self.last.0.clone_from(&children.as_ref().unwrap_or(&subtree).next.0);
        Ok(children)
    }
}

fn turns(stretch: &Stretch) -> impl Iterator<Item = bool> {
    stretch.next.0.iter().map(|decision| decision.second)
}
