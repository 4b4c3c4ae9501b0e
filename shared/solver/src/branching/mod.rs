//! Choosing the next variable and value. A choice depends only on the node, never on the search before it.

mod duals;
mod order;
mod phases;
mod promise;

use self::duals::Duals;
use self::order::Order;
use self::phases::Phases;
use crate::engine::{Builder, Store};
use crate::kernels::smallest_row;
use crate::lanes::Lanes;
use crate::model::{Model, Var};
use crate::settings::{Heuristic, Settings};
use crate::tree::{Decision, Relation, View};

/// Which variables compete on the size of their domains.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Candidates {
    /// None: they are taken in order.
    Ordered,
    Primal,
    Dual,
    Both,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueOrder {
    Ascending,
    /// The value whose variable in the other view has the smallest domain. Ties go to the last.
    SmallestOpposite,
    /// Ties go to the last.
    MostPromising,
}

fn parts(heuristic: Heuristic) -> (Candidates, ValueOrder) {
    match heuristic {
        Heuristic::Static | Heuristic::Annotated => (Candidates::Ordered, ValueOrder::Ascending),
        Heuristic::SdP => (Candidates::Primal, ValueOrder::Ascending),
        Heuristic::SdD => (Candidates::Dual, ValueOrder::Ascending),
        Heuristic::SdPd => (Candidates::Both, ValueOrder::Ascending),
        Heuristic::Sd2P => (Candidates::Primal, ValueOrder::SmallestOpposite),
        Heuristic::Sd2D => (Candidates::Dual, ValueOrder::SmallestOpposite),
        Heuristic::Sd2Pd => (Candidates::Both, ValueOrder::SmallestOpposite),
        Heuristic::PromiseP => (Candidates::Primal, ValueOrder::MostPromising),
        Heuristic::PromiseD => (Candidates::Dual, ValueOrder::MostPromising),
        Heuristic::PromisePd => (Candidates::Both, ValueOrder::MostPromising),
    }
}

pub(crate) struct Branching {
    candidates: Candidates,
    value_order: ValueOrder,
    /// Present for [`Heuristic::Annotated`].
    phases: Option<Phases>,
    /// The first primal variable of each domain.
    primal: Vec<Var>,
    /// Whether `primal[i]` is the row at word `i`, for every `i`.
    primal_leads_state: bool,
    duals: Vec<Duals>,
    /// For each variable, the mappings that it is in.
    homes: Vec<Vec<u32>>,
    /// The primal variables, then every other that tells solutions apart.
    decisions: Order,
    auxiliary: Order,
}

impl Branching {
    pub fn new(model: &Model, settings: &Settings, builder: &mut Builder) -> Self {
        let (candidates, value_order) = parts(settings.heuristic);
        let primal = order::first_of_each_domain(model.primal_vars(), builder.store());
        let slots = primal.iter().map(|&var| builder.store().slot(var));
        let mut homes = vec![Vec::new(); model.domains.len()];
        for (index, mapping) in model.mappings.iter().enumerate() {
            mapping.vars.iter().for_each(|var| homes[var.index()].push(index as u32));
        }
        Self {
            candidates,
            value_order,
            primal_leads_state: slots
                .enumerate()
                .all(|(index, slot)| slot.is_row() && slot.at as usize == index),
            duals: model.mappings.iter().map(|mapping| Duals::new(mapping, builder.store())).collect(),
            homes,
            phases: (settings.heuristic == Heuristic::Annotated)
                .then(|| Phases::new(model, settings.seed, builder)),
            decisions: Order::new([primal.clone(), model.decision_vars()].concat(), builder),
            auxiliary: Order::new(model.auxiliary.clone(), builder),
            primal,
        }
    }

    /// The first branch at the node after `path`, or `None` if only auxiliary variables are unfixed.
    #[inline(always)]
    pub fn choose<L: Lanes>(&self, store: &mut Store, path: &[Decision]) -> Option<Decision> {
        if let Some(phases) = &self.phases {
            return match phases.choose(store, path.len()) {
                None => self.decisions.first_unfixed(store).map(|var| phases::least_value(store, var)),
                decision => decision,
            };
        }
        // The variable is sticky: after `x != v`, stay with it, in the same view, until it is fixed.
        if let Some(&Decision { view, var, value, relation: Relation::NotEqual, .. }) = path.last() {
            match view {
                View::Primal if !store.is_fixed(var) => return Some(self.on_primal::<L>(store, var)),
                View::Primal => {}
                View::Dual(mapping) => {
                    if let decision @ Some(_) = self.on_dual(store, mapping, value) {
                        return decision;
                    }
                }
            }
        }
        let mut primal = None;
        if matches!(self.candidates, Candidates::Primal | Candidates::Both) {
            primal = self.smallest_primal::<L>(store);
        }
        // No unfixed dual is smaller than 2, and a tie goes to the primal variable.
        let to_beat = primal.map_or(u64::MAX, |(size, _)| size);
        if matches!(self.candidates, Candidates::Dual | Candidates::Both)
            && to_beat > 2
            && let Some((mapping, value)) = self.smallest_dual::<L>(store, to_beat)
        {
            return self.on_dual(store, mapping, value);
        }
        let var = if let Some((_, var)) = primal { var } else { self.decisions.first_unfixed(store)? };
        Some(self.on_primal::<L>(store, var))
    }

    /// The first branch in the search for values of the auxiliary variables.
    #[inline]
    pub fn choose_auxiliary(&self, store: &mut Store) -> Option<Decision> {
        self.auxiliary.first_unfixed(store).map(|var| phases::least_value(store, var))
    }

    #[inline(always)]
    fn smallest_primal<L: Lanes>(&self, store: &Store) -> Option<(u64, Var)> {
        if self.primal_leads_state {
            let (size, index) = smallest_row::<L>(store.words(), self.primal.len())?;
            return Some((size, self.primal[index]));
        }
        let mut best = None;
        for &var in &self.primal {
            if !store.is_fixed(var) && best.is_none_or(|(size, _)| store.size(var) < size) {
                best = Some((store.size(var), var));
            }
        }
        best
    }

    /// The first dual variable, by value and then mapping, among the smallest, if they are below `to_beat`.
    #[inline(always)]
    fn smallest_dual<L: Lanes>(&self, store: &Store, to_beat: u64) -> Option<(u32, i64)> {
        let (mut best, mut chosen) = ((to_beat, i64::MIN), None);
        for (index, duals) in self.duals.iter().enumerate() {
            if duals.branchable
                && let Some(smallest) = duals.smallest::<L>(store, best.0)
                && smallest < best
            {
                (best, chosen) = (smallest, Some((index as u32, smallest.1)));
            }
        }
        chosen
    }

    #[inline(always)]
    fn on_primal<L: Lanes>(&self, store: &Store, var: Var) -> Decision {
        let value = match (self.value_order, self.homes[var.index()].as_slice()) {
            (ValueOrder::Ascending, _) | (_, []) => return phases::least_value(store, var),
            (ValueOrder::SmallestOpposite, &[first, ..]) => {
                self.duals[first as usize].least_wanted::<L>(store, var)
            }
            (ValueOrder::MostPromising, homes) => {
                promise::best_value(store, var, homes.iter().map(|&home| &self.duals[home as usize].terms))
            }
        };
        Decision { view: View::Primal, var, relation: Relation::Equal, value, second: false }
    }

    /// `None` if the dual variable is fixed.
    #[inline(always)]
    fn on_dual(&self, store: &Store, mapping: u32, value: i64) -> Option<Decision> {
        let duals = &self.duals[mapping as usize];
        let var = match self.value_order {
            ValueOrder::Ascending => duals.candidates(store, value).next(),
            ValueOrder::SmallestOpposite => {
                duals.candidates(store, value).rev().min_by_key(|&var| store.size(var))
            }
            ValueOrder::MostPromising => promise::best_candidate(store, duals, value),
        }?;
        Some(Decision { view: View::Dual(mapping), var, relation: Relation::Equal, value, second: false })
    }
}
