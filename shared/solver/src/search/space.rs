//! A model made ready to search: one node at a time, and the way back from it.

use super::formulate::{pad_injections, post_mapping};
use super::forward::ForwardChecking;
use crate::branching::Branching;
use crate::engine::{Engine, Halt};
use crate::lanes::{Lanes, Simd};
use crate::model::{Domain, Model};
use crate::settings::{Algorithm, Settings};
use crate::tree::Decision;

pub(crate) struct Space {
    pub engine: Engine,
    pub branching: Branching,
    forward: Option<ForwardChecking>,
    /// The branches to the current node. The engine has a saved state for the root and for each first branch.
    path: Vec<Decision>,
    /// Where the first branches are in `path`.
    choices: Vec<usize>,
    root_is_settled: bool,
}

impl Space {
    /// For a valid model and settings. `None` if the root fails.
    pub fn new(model: &Model, settings: &Settings, simd: Simd) -> Option<Self> {
        let model = pad_injections(model, settings.formulation);
        let space = Self::on_domains(&model, &model.domains, settings, simd)?;
        if space.engine.has_outgrown_layout() {
            return Self::on_domains(&model, &space.engine.domains(), settings, simd);
        }
        Some(space)
    }

    fn on_domains(model: &Model, domains: &[Domain], settings: &Settings, simd: Simd) -> Option<Self> {
        let (mut engine, (branching, forward)) = Engine::new(model, domains, simd, |builder| {
            let forward = (settings.algorithm != Algorithm::Mac)
                .then(|| ForwardChecking::new(model, settings, builder));
            if forward.is_none() {
                model
                    .mappings
                    .iter()
                    .for_each(|mapping| post_mapping(mapping, settings.formulation, builder));
            }
            (Branching::new(model, settings, builder), forward)
        })?;
        let root = engine.propagate();
        engine.save();
        (root != Err(Halt::Failed)).then(|| Self {
            engine,
            branching,
            forward,
            path: Vec::new(),
            choices: Vec::new(),
            root_is_settled: root.is_ok(),
        })
    }

    #[inline(always)]
    pub fn path(&self) -> &[Decision] {
        &self.path
    }

    #[inline(always)]
    pub fn settle(&mut self) -> Result<(), Halt> {
        match &mut self.forward {
            None => self.engine.propagate(),
            Some(forward) => forward.settle(&mut self.engine, self.path.last()),
        }
    }

    /// The first branch of a settled node, or `None` if only auxiliary variables are unfixed.
    #[inline(always)]
    pub fn choose<L: Lanes>(&mut self) -> Option<Decision> {
        self.branching.choose::<L>(&mut self.engine.store, &self.path)
    }

    #[inline(always)]
    pub fn descend(&mut self, decision: Decision) {
        if !decision.second {
            self.engine.save();
            self.choices.push(self.path.len());
        }
        self.path.push(decision);
        self.engine.decide(decision);
    }

    /// Moves from a leaf to the next node under its ancestor at depth `floor`, and says whether there is one.
    #[inline(always)]
    pub fn backtrack(&mut self, floor: usize) -> bool {
        let Some(choice) = self.choices.pop_if(|choice| *choice >= floor) else { return false };
        let second = self.path[choice].sibling();
        self.path.truncate(choice);
        self.engine.restore();
        self.path.push(second);
        self.engine.decide(second);
        true
    }

    /// Forgets the path below `depth`. The domains are then good for nothing but backtracking or climbing.
    pub fn abandon_below(&mut self, depth: usize) {
        self.path.truncate(depth);
        while self.choices.pop_if(|choice| *choice >= depth).is_some() {
            self.engine.restore();
        }
    }

    /// Goes back to the deepest saved ancestor that is above `depth` or at it.
    pub fn climb_to(&mut self, depth: usize) {
        let saved = self.choices.iter().copied().rfind(|&choice| choice <= depth);
        self.abandon_below(saved.unwrap_or(0));
        if saved.is_none() {
            self.climb_to_root();
        }
    }

    pub fn climb_to_root(&mut self) {
        self.abandon_below(0);
        self.engine.restore();
        self.engine.save();
        if !self.root_is_settled {
            self.engine.wake_all();
        }
    }
}
