//! Forward checking: a mapping's constraints prune once, when one of its variables is instantiated.
//!
//! A variable is instantiated by a branch, or when it has one value left and its turn has come, which costs no
//! node. Under `static` its turn comes in order; otherwise at once, since no domain is smaller.

use crate::distinct::Terms;
use crate::engine::{Builder, Cell, Engine, Fail, Halt, Outcome, Propagator, Store};
use crate::model::{Mapping, Model, Var};
use crate::settings::{Algorithm, Heuristic, Settings};
use crate::tree::{Decision, Relation};

pub(super) struct ForwardChecking {
    /// Each primal variable, with a cell that is 1 once it is instantiated, and its mappings.
    primal: Vec<(Var, Cell, Vec<usize>)>,
    checks: Vec<Check>,
    in_order: bool,
    instantiates_duals: bool,
}

struct Check {
    mapping: Mapping,
    /// The number of its variables that are instantiated.
    instantiated: Cell,
    /// nFC0: nothing is pruned until at most one variable is left.
    waits_for_last: bool,
    /// Whether a value with no candidate fails.
    covers_values: bool,
    /// nFC2: one pass of GAC.
    one_pass: Option<Box<dyn Propagator>>,
}

impl ForwardChecking {
    pub fn new(model: &Model, settings: &Settings, builder: &mut Builder) -> Self {
        let Settings { formulation, heuristic, algorithm, .. } = *settings;
        let channelled = formulation.channel().is_some();
        let vars = if model.mappings.is_empty() { Vec::new() } else { model.primal_vars() };
        let mut primal: Vec<_> = vars.iter().map(|&var| (var, builder.cell(0), Vec::new())).collect();
        let mut checks = Vec::new();
        for (index, mapping) in model.mappings.iter().enumerate() {
            mapping
                .vars
                .iter()
                .for_each(|var| primal[vars.partition_point(|other| other < var)].2.push(index));
            let one_pass = (algorithm == Algorithm::Nfc2 && formulation.has_all_different())
                .then(|| Terms::of_mapping(mapping).all_different(builder.store(), builder.simd));
            checks.push(Check {
                mapping: mapping.clone(),
                instantiated: builder.cell(0),
                waits_for_last: algorithm == Algorithm::Nfc0
                    && formulation.has_all_different()
                    && !channelled,
                covers_values: channelled && !mapping.is_injection(),
                one_pass,
            });
        }
        let instantiates_duals = heuristic.branches_on_duals();
        Self { primal, checks, in_order: heuristic == Heuristic::Static, instantiates_duals }
    }

    /// Instantiates the variable of the `last` branch and each whose turn then comes, between fixpoints of the
    /// side constraints.
    pub fn settle(&mut self, engine: &mut Engine, last: Option<&Decision>) -> Result<(), Halt> {
        engine.propagate()?;
        if let Some(&Decision { var, relation: Relation::Equal, .. }) = last
            && let Ok(index) = self.primal.binary_search_by_key(&var, |primal| primal.0)
        {
            self.instantiate(&mut engine.store, index)?;
        }
        loop {
            engine.propagate()?;
            let store = &mut engine.store;
            let mut waiting = self.primal.iter().enumerate().filter(|(_, primal)| store.cell(primal.1) == 0);
            let is_fixed = |(_, primal): &(usize, &(Var, _, _))| store.is_fixed(primal.0);
            let due = if self.in_order { waiting.next().filter(is_fixed) } else { waiting.find(is_fixed) };
            if let Some((index, _)) = due {
                self.instantiate(store, index)?;
            } else if let Some((var, value)) = self.dual_with_one_value(store) {
                store.assign(var, value)?;
            } else {
                return Ok(());
            }
        }
    }

    fn instantiate(&mut self, store: &mut Store, index: usize) -> Outcome {
        let (var, done, mappings) = &self.primal[index];
        if store.cell(*done) == 0 {
            store.set_cell(*done, 1);
            mappings.iter().try_for_each(|&mapping| self.checks[mapping].after_instantiating(store, *var))?;
        }
        Ok(())
    }

    fn dual_with_one_value(&self, store: &Store) -> Option<(Var, i64)> {
        let mut checks = self
            .checks
            .iter()
            .filter(|check| self.instantiates_duals && check.covers_values && check.mapping.branch_on_duals);
        checks.find_map(|Check { mapping, .. }| {
            mapping.values.values().find_map(|value| {
                let mut candidates = mapping.vars.iter().filter(|&&var| store.contains(var, value));
                let only = *candidates.next()?;
                (candidates.next().is_none() && !store.is_fixed(only)).then_some((only, value))
            })
        })
    }
}

impl Check {
    fn after_instantiating(&mut self, store: &mut Store, var: Var) -> Outcome {
        let count = store.cell(self.instantiated) + 1;
        store.set_cell(self.instantiated, count);
        let Mapping { vars, values, .. } = &self.mapping;
        if self.waits_for_last && count + 1 < vars.len() as u64 {
            return Ok(());
        }
        for (position, &taker) in vars.iter().enumerate() {
            if let Some(value) = store.value(taker).filter(|_| self.waits_for_last || taker == var) {
                let mut others = vars[..position].iter().chain(&vars[position + 1..]);
                others.try_for_each(|&other| store.remove(other, value))?;
            }
        }
        if self.covers_values
            && !values.values().all(|value| vars.iter().any(|&var| store.contains(var, value)))
        {
            return Err(Fail);
        }
        if let Some(all_different) = &mut self.one_pass {
            all_different.propagate(store)?;
        }
        Ok(())
    }
}
