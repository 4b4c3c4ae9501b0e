//! Depth-first search of a stretch of the tree, in slices of any number of nodes.

mod formulate;
mod forward;
mod slice;
mod space;

use self::slice::Slice;
pub(crate) use self::space::Space;
use crate::engine::Halt;
use crate::lanes::Simd;
use crate::model::{Domain, MAX_VALUE, Model, ModelError, Objective, Var};
use crate::settings::{Settings, SettingsError};
use crate::tree::{Counts, Decision, Path, Prefix, Relation, Stretch, View};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SearchError {
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error("the prefix is not a node of this search tree: it leaves the tree at depth {0}")]
    ForeignPrefix(usize),
}

/// Why [`Searcher::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    Solution,
    /// The nodes are used up, or one node is taking long.
    Budget,
    Finished,
}

/// What is to be done with the node that the space is at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// It is an ancestor of the stretch, and is not counted.
    Replay,
    Examine,
    /// It is in the search for auxiliary values under the node at this depth, which counts as one leaf.
    Complete(usize),
    /// It is a counted solution, or a completion of the one at this depth.
    Leave(usize),
    Finished,
}

/// One thread's search of one model. It can be started on any number of stretches.
pub struct Searcher {
    /// `None` if the root fails.
    space: Option<Space>,
    simd: Simd,
    var_count: u32,
    mapping_count: u32,
    objective: Option<Objective>,
    best: Option<i64>,
    /// The first node of the stretch, while it is replayed.
    target: Prefix,
    floor: usize,
    stage: Stage,
    counts: Counts,
    peak_depth: usize,
}

impl Searcher {
    /// Checks the model and settings, and starts on the whole tree.
    pub fn new(model: &Model, settings: &Settings, simd: Simd) -> Result<Self, SearchError> {
        model.validate()?;
        settings.validate(model)?;
        Ok(Self {
            space: Space::new(model, settings, simd),
            simd,
            var_count: model.domains.len() as u32,
            mapping_count: model.mappings.len() as u32,
            objective: model.objective,
            best: None,
            target: Prefix::default(),
            floor: 0,
            stage: Stage::Examine,
            counts: Counts::default(),
            peak_depth: 0,
        })
    }

    /// Drops the counts, and any bound: the solution behind a bound may have been lost with its stretch.
    pub fn start(&mut self, stretch: &Stretch) -> Result<(), SearchError> {
        let target = &stretch.next.0;
        self.stage = Stage::Finished;
        if let Some(depth) = target.iter().position(|decision| !self.is_well_formed(decision)) {
            return Err(SearchError::ForeignPrefix(depth));
        }
        if stretch.floor > target.len() {
            return Err(SearchError::ForeignPrefix(target.len()));
        }
        match &mut self.space {
            None => {}
            // Saved states may have been pruned with the old bound.
            Some(space) if self.objective.is_some() => space.climb_to_root(),
            Some(space) => {
                space.climb_to(space.path().iter().zip(target).take_while(|(a, b)| a == b).count())
            }
        }
        self.target.0.clone_from(target);
        (self.floor, self.stage) =
            (stretch.floor, if self.space.is_some() { Stage::Replay } else { Stage::Examine });
        (self.counts, self.peak_depth, self.best) = (Counts::default(), target.len(), None);
        Ok(())
    }

    fn is_well_formed(&self, decision: &Decision) -> bool {
        let view_exists = match decision.view {
            View::Primal => true,
            View::Dual(mapping) => {
                mapping < self.mapping_count
                    && matches!(decision.relation, Relation::Equal | Relation::NotEqual)
            }
        };
        let var_exists =
            self.space.as_ref().is_some_and(|space| decision.var.index() < space.engine.var_count());
        view_exists && var_exists && (-MAX_VALUE..=MAX_VALUE).contains(&decision.value)
    }

    /// Searches at most `nodes` more nodes.
    pub fn run(&mut self, nodes: u64) -> Result<Pause, SearchError> {
        self.leave_solution();
        if self.space.is_none() && self.stage != Stage::Finished && nodes > 0 {
            (self.counts, self.stage) = (Counts { solutions: 0, fails: 1, nodes: 1 }, Stage::Finished);
        }
        self.simd.run(Slice { stop: self.counts.nodes.saturating_add(nodes), searcher: self })
    }

    /// Since the start of the stretch.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    pub fn peak_depth(&self) -> usize {
        self.peak_depth
    }

    /// How many of the model's variables are fixed where the search stands.
    pub(crate) fn fixed_count(&self) -> usize {
        let is_fixed = |var| self.space.as_ref().is_some_and(|space| space.engine.store.is_fixed(Var(var)));
        (0..self.var_count).filter(|&var| is_fixed(var)).count()
    }

    /// The part of the stretch that is not yet counted.
    pub fn remaining(&self) -> Option<Stretch> {
        let path = self.space.as_ref().map_or(&[][..], Space::path);
        let up_to = |depth: usize| Stretch { next: Prefix(path[..depth].to_vec()), floor: self.floor };
        match self.stage {
            Stage::Replay => Some(Stretch { next: self.target.clone(), floor: self.floor }),
            Stage::Examine => Some(up_to(path.len())),
            Stage::Complete(depth) => Some(up_to(depth)),
            Stage::Leave(depth) => {
                let leaf = up_to(depth);
                let choice = leaf.open_choices().next_back()?;
                Some(leaf.split_at(choice).1)
            }
            Stage::Finished => None,
        }
    }

    /// Keeps only the part of [`Self::remaining`] under its ancestor at depth `floor`.
    pub fn raise_floor(&mut self, floor: usize) {
        self.leave_solution();
        if let Some(remaining) = self.remaining() {
            self.floor = floor.clamp(self.floor, remaining.next.depth());
        }
    }

    /// Right after [`Pause::Solution`], a value for each variable of the model.
    pub fn solution(&self) -> Vec<i64> {
        let mut values = Vec::new();
        self.append_solution(&mut values);
        values
    }

    /// Adds [`Self::solution`] to the end of `values`.
    pub fn append_solution(&self, values: &mut Vec<i64>) {
        if let Some(space) = &self.space {
            values.extend((0..self.var_count).map(|var| space.engine.store.min(Var(var))));
        }
    }

    /// Right after [`Pause::Solution`], where that solution is.
    pub fn solution_path(&self) -> Path {
        match (&self.space, self.stage) {
            (Some(space), Stage::Leave(depth)) => {
                Path(space.path()[..depth].iter().map(|decision| decision.second).collect())
            }
            _ => Path::default(),
        }
    }

    /// From now to the end of the stretch, accepts only solutions strictly better than `best`.
    pub fn set_bound(&mut self, best: i64) {
        if let Some(objective) = self.objective
            && self.best.is_none_or(|known| objective.prefers(best, known))
        {
            self.best = Some(best.clamp(-2 * MAX_VALUE, 2 * MAX_VALUE));
        }
    }

    fn leave_solution(&mut self) {
        if let (Some(space), Stage::Leave(depth)) = (&mut self.space, self.stage) {
            space.abandon_below(depth);
            self.stage = if space.backtrack(self.floor) { Stage::Examine } else { Stage::Finished };
        }
    }
}

/// The domains after propagation at the root, or `None` if that fails.
pub fn fixpoint(model: &Model, settings: &Settings) -> Result<Option<Vec<Domain>>, SearchError> {
    let Some(mut space) = Searcher::new(model, settings, Simd::detect())?.space else { return Ok(None) };
    loop {
        match space.settle() {
            Ok(()) => return Ok(Some(space.engine.domains()[..model.domains.len()].to_vec())),
            Err(Halt::Failed) => return Ok(None),
            Err(Halt::Interrupted) => {}
        }
    }
}
