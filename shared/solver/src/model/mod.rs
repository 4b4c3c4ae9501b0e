//! A problem as plain, serialisable data.

mod domain;
mod phase;
mod validate;

use serde::{Deserialize, Serialize};

pub use self::domain::Domain;
pub use self::phase::{Phase, ValueChoice, VarChoice};
pub use self::validate::{MAX_MAPPING_CELLS, MAX_SET_SPAN, MAX_VALUE, MAX_VARS, ModelError};
use crate::constraints::Constraint;

/// A variable: an index into [`Model::domains`], and into a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Variables that take distinct `values`: a permutation, or an injection if there are more values.
/// The [`Formulation`](crate::Formulation) of a search decides how it prunes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mapping {
    pub vars: Vec<Var>,
    pub values: Domain,
    /// Whether heuristics may branch on this mapping's dual variables.
    pub branch_on_duals: bool,
}

impl Mapping {
    pub fn is_injection(&self) -> bool {
        self.values.size() > self.vars.len() as u64
    }

    fn is_satisfied(&self, solution: &[i64]) -> bool {
        let least = self.values.bounds().map_or(0, |(min, _)| min);
        let mut taken = [0u64; MAX_SET_SPAN as usize / 64];
        self.vars.iter().map(|var| solution[var.index()]).all(|value| {
            self.values.contains(value) && {
                let place = (value - least) as usize;
                let (word, bit) = (&mut taken[place / 64], 1 << (place % 64));
                std::mem::replace(word, *word | bit) & bit == 0
            }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Objective {
    Minimize(Var),
    Maximize(Var),
}

impl Objective {
    pub fn var(self) -> Var {
        let (Self::Minimize(var) | Self::Maximize(var)) = self;
        var
    }

    /// Whether `value` is strictly better than `other`.
    pub fn prefers(self, value: i64, other: i64) -> bool {
        match self {
            Self::Minimize(_) => value < other,
            Self::Maximize(_) => value > other,
        }
    }
}

/// Variables, the permutations and injections over them, and side constraints.
///
/// The *primal* variables are those of the mappings, in index order (with no mapping, all but the
/// auxiliary ones). The *dual* variables are ordered by value, then mapping. Where a variable is in several
/// mappings, the first one's duals rank its values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Model {
    pub domains: Vec<Domain>,
    pub mappings: Vec<Mapping>,
    pub constraints: Vec<Constraint>,
    #[serde(default)]
    pub objective: Option<Objective>,
    /// The search order that [`Heuristic::Annotated`](crate::Heuristic::Annotated) follows.
    #[serde(default)]
    pub phases: Vec<Phase>,
    /// Variables that only need some value. They are completed last, so solutions that differ in them alone
    /// count once, provided that those in a phase or mapping are functions of the other variables.
    #[serde(default)]
    pub auxiliary: Vec<Var>,
}

impl Model {
    pub fn var(&mut self, domain: impl Into<Domain>) -> Var {
        self.domains.push(domain.into());
        Var(self.domains.len() as u32 - 1)
    }

    pub fn vars(&mut self, count: usize, domain: impl Into<Domain>) -> Vec<Var> {
        let domain = domain.into();
        (0..count).map(|_| self.var(domain.clone())).collect()
    }

    /// Declares a permutation or injection of `values` whose duals may be branched on.
    pub fn mapping(&mut self, vars: &[Var], values: impl Into<Domain>) {
        self.mappings.push(Mapping { vars: vars.to_vec(), values: values.into(), branch_on_duals: true });
    }

    pub fn post(&mut self, constraint: impl Into<Constraint>) {
        self.constraints.push(constraint.into());
    }

    pub fn primal_vars(&self) -> Vec<Var> {
        if self.mappings.is_empty() {
            return self.decision_vars();
        }
        let mut vars: Vec<Var> = self.mappings.iter().flat_map(|mapping| &mapping.vars).copied().collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// The variables that tell solutions apart: the objective, and all that are not auxiliary.
    pub fn decision_vars(&self) -> Vec<Var> {
        let mut decides = vec![true; self.domains.len()];
        self.auxiliary.iter().for_each(|var| decides[var.index()] = false);
        if let Some(objective) = self.objective {
            decides[objective.var().index()] = true;
        }
        (0..self.domains.len() as u32).map(Var).filter(|var| decides[var.index()]).collect()
    }

    /// Checks a value for each variable against a valid model, using no propagator.
    pub fn is_solution(&self, solution: &[i64]) -> bool {
        solution.len() == self.domains.len()
            && self.domains.iter().zip(solution).all(|(domain, &value)| domain.contains(value))
            && self.mappings.iter().all(|mapping| mapping.is_satisfied(solution))
            && self.constraints.iter().all(|constraint| constraint.rule().is_satisfied(solution))
    }
}
