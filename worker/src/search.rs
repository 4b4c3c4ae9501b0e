//! What a task needs of a solver. The simulator and the tests put other trees behind it.

use birook_solver::{Counts, Pause, SearchError, Searcher, Simd, Stretch};

use crate::Assignment;

/// The methods are those of [`Searcher`].
pub trait Search: Sized + 'static {
    fn new(assignment: &Assignment, simd: Simd) -> Result<Self, SearchError>;
    fn start(&mut self, stretch: &Stretch) -> Result<(), SearchError>;
    fn run(&mut self, nodes: u64) -> Result<Pause, SearchError>;
    fn counts(&self) -> Counts;
    fn peak_depth(&self) -> usize;
    fn remaining(&self) -> Option<Stretch>;
    fn raise_floor(&mut self, floor: usize);
    fn append_solution(&self, values: &mut Vec<i64>);
    fn set_bound(&mut self, best: i64);
}

impl Search for Searcher {
    fn new(assignment: &Assignment, simd: Simd) -> Result<Self, SearchError> {
        Self::new(&assignment.model, &assignment.settings, simd)
    }

    fn start(&mut self, stretch: &Stretch) -> Result<(), SearchError> {
        self.start(stretch)
    }

    fn run(&mut self, nodes: u64) -> Result<Pause, SearchError> {
        self.run(nodes)
    }

    fn counts(&self) -> Counts {
        self.counts()
    }

    fn peak_depth(&self) -> usize {
        self.peak_depth()
    }

    fn remaining(&self) -> Option<Stretch> {
        self.remaining()
    }

    fn raise_floor(&mut self, floor: usize) {
        self.raise_floor(floor);
    }

    fn append_solution(&self, values: &mut Vec<i64>) {
        self.append_solution(values);
    }

    fn set_bound(&mut self, best: i64) {
        self.set_bound(best);
    }
}
