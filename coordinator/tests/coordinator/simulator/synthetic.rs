//! A lopsided tree of any size, searched by arithmetic: whole subtrees are counted without a visit.

use birook_problems::{Instance, catalogue};
use birook_proto::v1;
use birook_solver::{Counts, Decision, Pause, Prefix, Relation, SearchError, Simd, Stretch, Var, View};
use birook_worker::{Assignment, Search};

/// A job whose tree, under [`Synthetic`], has this many leaves, all of them fails.
pub fn request(leaves: u64) -> v1::SubmitRequest {
    let instance: Instance = catalogue::build("queens:1", catalogue::Options::default()).unwrap();
    let problem = v1::submit_request::Problem::InstanceJson(serde_json::to_vec(&instance).unwrap());
    let settings = v1::Settings { seed: leaves, ..Default::default() };
    v1::SubmitRequest { problem: Some(problem), settings: Some(settings), ..Default::default() }
}

#[derive(Clone, Copy)]
struct Node {
    leaves: u64,
    hash: u64,
    second: bool,
}

impl Node {
    /// The first child has the cube of a uniform share: a quarter on average, and often a thousandth. So
    /// it is with `x = v` beside `x != v`.
    fn child(self, second: bool) -> Self {
        let share = ((self.hash >> 11) as f64 / (1u64 << 53) as f64).powi(3);
        let first = ((self.leaves as f64 * share) as u64).clamp(1, self.leaves - 1);
        let mixed = (self.hash ^ self.hash >> 29).wrapping_add(1 + u64::from(second));
        let hash = mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self { leaves: if second { self.leaves - first } else { first }, hash, second }
    }
}

/// If `FRAGILE`, it is slow enough to be split on real threads, and in a tree with an odd number of leaves it
/// panics on any stretch but the root's.
pub struct Synthetic<const FRAGILE: bool = false> {
    /// From the root to the next node.
    path: Vec<Node>,
    floor: usize,
    finished: bool,
    counts: Counts,
}

impl<const FRAGILE: bool> Synthetic<FRAGILE> {
    fn descend(&mut self, second: bool) {
        self.path.push(self.path[self.path.len() - 1].child(second));
    }

    fn backtrack(&mut self) {
        match self.path.iter().rposition(|node| !node.second).filter(|&depth| depth > self.floor) {
            Some(depth) => {
                self.path.truncate(depth);
                self.descend(true);
            }
            None => self.finished = true,
        }
    }
}

impl<const FRAGILE: bool> Search for Synthetic<FRAGILE> {
    fn new(assignment: &Assignment, _: Simd) -> Result<Self, SearchError> {
        let root = Node { leaves: assignment.settings.seed, hash: u64::MAX / 3, second: false };
        Ok(Self { path: vec![root], floor: 0, finished: false, counts: Counts::default() })
    }

    fn start(&mut self, stretch: &Stretch) -> Result<(), SearchError> {
        let breaks = FRAGILE && self.path[0].leaves % 2 == 1;
        assert!(!breaks || stretch.next.depth() == 0, "a planted fault");
        self.path.truncate(1);
        stretch.next.0.iter().for_each(|decision| self.descend(decision.second));
        (self.floor, self.finished, self.counts) = (stretch.floor, false, Counts::default());
        Ok(())
    }

    fn run(&mut self, nodes: u64) -> Result<Pause, SearchError> {
        let stop = self.counts.nodes + if FRAGILE { nodes.min(1000) } else { nodes };
        while !self.finished && self.counts.nodes < stop {
            let leaves = self.path[self.path.len() - 1].leaves;
            if 2 * leaves - 1 <= stop - self.counts.nodes {
                self.counts += Counts { solutions: 0, fails: leaves, nodes: 2 * leaves - 1 };
                self.backtrack();
            } else {
                self.counts.nodes += 1;
                self.descend(false);
            }
        }
        Ok(if self.finished { Pause::Finished } else { Pause::Budget })
    }

    fn counts(&self) -> Counts {
        self.counts
    }

    fn peak_depth(&self) -> usize {
        self.path.len() - 1
    }

    fn remaining(&self) -> Option<Stretch> {
        let first =
            Decision { view: View::Primal, var: Var(0), relation: Relation::Equal, value: 1, second: false };
        let decisions = self.path[1..].iter().map(|node| if node.second { first.sibling() } else { first });
        (!self.finished).then(|| Stretch { next: Prefix(decisions.collect()), floor: self.floor })
    }

    fn raise_floor(&mut self, floor: usize) {
        self.floor = floor;
    }

    fn append_solution(&self, _: &mut Vec<i64>) {
        unreachable!("every leaf is a fail")
    }

    fn set_bound(&mut self, _: i64) {}
}
