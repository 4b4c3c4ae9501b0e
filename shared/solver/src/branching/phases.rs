//! A model's own search order. Unlike the paper's heuristics, it is not sticky.

use super::order::Order;
use crate::engine::{Builder, Store};
use crate::model::{Model, ValueChoice, Var, VarChoice};
use crate::tree::{Decision, Relation, View};

pub(super) struct Phases {
    phases: Vec<(Order, VarChoice, ValueChoice)>,
    /// For each variable, the number of constraints and mappings that it is in.
    degrees: Vec<u64>,
    seed: u64,
}

#[inline(always)]
fn first_branch(var: Var, relation: Relation, value: i64) -> Decision {
    Decision { view: View::Primal, var, relation, value, second: false }
}

#[inline(always)]
pub(super) fn least_value(store: &Store, var: Var) -> Decision {
    let (min, max) = store.bounds(var);
    // Halving finds the same values in the same order, and keeps the path through a huge domain short.
    if store.is_set(var) {
        first_branch(var, Relation::Equal, min)
    } else {
        first_branch(var, Relation::AtMost, min + (max - min) / 2)
    }
}

/// For an objective that is maximised, which would otherwise improve by one at a time.
pub(super) fn upper_half(store: &Store, var: Var) -> Decision {
    let (min, max) = store.bounds(var);
    first_branch(var, Relation::Above, min + (max - min) / 2)
}

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
fn scramble(mut word: u64) -> u64 {
    word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

impl Phases {
    pub fn new(model: &Model, seed: u64, builder: &mut Builder) -> Self {
        let mut degrees = vec![0; model.domains.len()];
        let constrained = model.constraints.iter().flat_map(|constraint| constraint.scope());
        let mapped = model.mappings.iter().flat_map(|mapping| mapping.vars.iter().copied());
        constrained.chain(mapped).for_each(|var| degrees[var.index()] += 1);
        let phases = model
            .phases
            .iter()
            .map(|phase| (Order::of_all(phase.vars.clone(), builder), phase.var_choice, phase.value_choice));
        Self { phases: phases.collect(), degrees, seed }
    }

    #[inline(always)]
    pub fn choose(&self, store: &mut Store, depth: usize) -> Option<Decision> {
        for (order, var_choice, value_choice) in &self.phases {
            let vars = order.unfinished(store);
            if let Some(var) = self.choose_var(store, vars, *var_choice, depth) {
                return Some(self.choose_value(store, var, *value_choice, depth));
            }
        }
        None
    }

    /// A number that looks random, but follows from the seed and the node.
    fn random(&self, store: &Store, var: Var, depth: usize) -> u64 {
        let parts = [depth as u64, var.0.into(), store.window(var, store.min(var)), store.min(var) as u64];
        parts
            .into_iter()
            .fold(self.seed, |hash, part| scramble(hash.wrapping_add(0x9e37_79b9_7f4a_7c15) ^ part))
    }

    #[inline(always)]
    fn choose_var(&self, store: &Store, vars: &[Var], choice: VarChoice, depth: usize) -> Option<Var> {
        let unfixed = vars.iter().copied().filter(|&var| !store.is_fixed(var));
        let degree = |var: Var| self.degrees[var.index()];
        match choice {
            VarChoice::InputOrder => vars.first().copied(),
            VarChoice::FirstFail => unfixed.min_by_key(|&var| store.size(var)),
            VarChoice::AntiFirstFail => unfixed.min_by_key(|&var| !store.size(var)),
            VarChoice::Smallest => unfixed.min_by_key(|&var| store.min(var)),
            VarChoice::Largest => unfixed.min_by_key(|&var| -store.max(var)),
            VarChoice::MaxRegret => unfixed.min_by_key(|&var| {
                store.at_or_above(var, store.min(var) + 1).map(|next| store.min(var) - next)
            }),
            VarChoice::Occurrence => unfixed.min_by_key(|&var| !degree(var)),
            VarChoice::MostConstrained => unfixed.min_by_key(|&var| (store.size(var), !degree(var))),
            VarChoice::SizeOverDegree => {
                unfixed.min_by_key(|&var| (store.size(var) as f64 / degree(var) as f64).to_bits())
            }
            VarChoice::Random => unfixed.min_by_key(|&var| self.random(store, var, depth)),
        }
    }

    fn choose_value(&self, store: &Store, var: Var, choice: ValueChoice, depth: usize) -> Decision {
        let (min, max) = store.bounds(var);
        let middle = min + (max - min) / 2;
        let nth = |index: u64| store.values(var).nth(index as usize).unwrap_or(min);
        let (relation, value) = match choice {
            ValueChoice::Min => return least_value(store, var),
            ValueChoice::Max if !store.is_set(var) => (Relation::Above, middle),
            ValueChoice::Max => (Relation::Equal, max),
            ValueChoice::ExcludeMin => (Relation::NotEqual, min),
            ValueChoice::ExcludeMax => (Relation::NotEqual, max),
            ValueChoice::Split => (Relation::AtMost, middle),
            ValueChoice::ReverseSplit => (Relation::Above, middle),
            // A domain that keeps only its bounds cannot lose an inner value, so it is halved instead.
            _ if !store.is_set(var) => (Relation::AtMost, middle),
            ValueChoice::Median => (Relation::Equal, nth((store.size(var) - 1) / 2)),
            ValueChoice::Random => {
                (Relation::Equal, nth(scramble(self.random(store, var, depth)) % store.size(var)))
            }
            ValueChoice::Middle => (
                Relation::Equal,
                store.values(var).min_by_key(|value| (2 * value - min - max).abs()).unwrap_or(min),
            ),
        };
        first_branch(var, relation, value)
    }
}
