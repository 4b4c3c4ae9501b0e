//! Choosing the next variable and value. A choice depends only on the node, never on the search before it.

mod duals;
mod order;
mod phases;
mod promise;

use self::duals::{DualView, Duals};
use self::order::Order;
use self::phases::Phases;
use crate::engine::{Builder, Store};
use crate::kernels::{leading_rows, smallest_row};
use crate::lanes::{Lanes, Line};
use crate::model::{Model, Objective, Var};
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

/// The variable to branch on.
#[derive(Clone, Copy)]
enum Target {
    Primal(Var),
    /// A mapping and one of its values.
    Dual(u32, i64),
}

pub(crate) struct Branching {
    candidates: Candidates,
    value_order: ValueOrder,
    /// Present for [`Heuristic::Annotated`].
    phases: Option<Phases>,
    /// The first primal variable of each domain.
    primal: Vec<Var>,
    /// Present if `primal[i]` is the row at word `i`, for every `i`.
    primal_rows: Option<Vec<Line>>,
    duals: Vec<Duals>,
    dual_view: DualView,
    /// For each variable, the mappings that it is in.
    homes: Vec<Vec<u32>>,
    /// The primal variables, then every other that tells solutions apart.
    decisions: Order,
    auxiliary: Order,
    /// The objective, if it is maximised and in no mapping.
    maximised: Option<Var>,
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
        let primal_leads_state =
            slots.enumerate().all(|(index, slot)| slot.is_row() && slot.at as usize == index);
        let duals: Vec<_> =
            model.mappings.iter().map(|mapping| Duals::new(mapping, builder.store())).collect();
        Self {
            candidates,
            value_order,
            primal_rows: primal_leads_state.then(|| leading_rows(primal.len())),
            dual_view: DualView::new(&model.mappings, &duals, builder.store()),
            duals,
            maximised: match model.objective {
                Some(Objective::Maximize(var)) if homes[var.index()].is_empty() => Some(var),
                _ => None,
            },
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
                None => self.decisions.first_unfixed(store).map(|var| self.unranked(store, var)),
                decision => decision,
            };
        }
        // The variable is sticky: after `x != v`, stay with it, in the same view, until it is fixed.
        let mut target = match path.last() {
            Some(&Decision { view: View::Primal, var, relation: Relation::NotEqual, .. })
                if !store.is_fixed(var) =>
            {
                Some(Target::Primal(var))
            }
            Some(&Decision { view: View::Dual(mapping), value, relation: Relation::NotEqual, .. }) => {
                Some(Target::Dual(mapping, value))
            }
            _ => None,
        };
        loop {
            match target {
                Some(Target::Primal(var)) => return Some(self.on_primal::<L>(store, var)),
                Some(Target::Dual(mapping, value)) => {
                    if let decision @ Some(_) = self.on_dual::<L>(store, mapping, value) {
                        return decision;
                    }
                }
                None => {}
            }
            target = Some(self.next_target::<L>(store)?);
        }
    }

    #[inline(always)]
    fn next_target<L: Lanes>(&self, store: &mut Store) -> Option<Target> {
        let mut primal = None;
        if matches!(self.candidates, Candidates::Primal | Candidates::Both) {
            primal = self.smallest_primal::<L>(store);
        }
        // No unfixed dual is smaller than 2, and a tie goes to the primal variable.
        let to_beat = primal.map_or(u64::MAX, |(size, _)| size);
        if to_beat > 2
            && (self.candidates == Candidates::Dual
                || (self.candidates == Candidates::Both && primal.is_some()))
            && let Some((_, value, mapping)) = self.dual_view.smallest::<L>(&self.duals, store, to_beat)
        {
            return Some(Target::Dual(mapping, value));
        }
        Some(Target::Primal(if let Some((_, var)) = primal {
            var
        } else {
            self.decisions.first_unfixed(store)?
        }))
    }

    /// The first branch in the search for values of the auxiliary variables.
    #[inline]
    pub fn choose_auxiliary(&self, store: &mut Store) -> Option<Decision> {
        self.auxiliary.first_unfixed(store).map(|var| phases::least_value(store, var))
    }

    #[inline(always)]
    fn smallest_primal<L: Lanes>(&self, store: &Store) -> Option<(u64, Var)> {
        if let Some(indexes) = &self.primal_rows {
            let (size, index) = smallest_row::<L>(store.lines(), indexes)?;
            return Some((size, self.primal[index]));
        }
        let mut best = None;
        for &var in &self.primal {
            if !store.is_fixed(var)
                && let size = store.size(var)
                && best.is_none_or(|(least, _)| size < least)
            {
                best = Some((size, var));
            }
        }
        best
    }

    #[inline(always)]
    fn on_primal<L: Lanes>(&self, store: &Store, var: Var) -> Decision {
        let value = match (self.value_order, self.homes[var.index()].as_slice()) {
            (_, []) => return self.unranked(store, var),
            (ValueOrder::Ascending, _) => return phases::least_value(store, var),
            (ValueOrder::SmallestOpposite, &[first, ..]) => {
                self.duals[first as usize].least_wanted::<L>(store, var)
            }
            (ValueOrder::MostPromising, homes) => {
                promise::best_value(store, var, homes.iter().map(|&home| &self.duals[home as usize].terms))
            }
        };
        Decision { view: View::Primal, var, relation: Relation::Equal, value, second: false }
    }

    /// The first branch on a variable whose values no heuristic ranks.
    #[inline(always)]
    fn unranked(&self, store: &Store, var: Var) -> Decision {
        if self.maximised == Some(var) {
            phases::upper_half(store, var)
        } else {
            phases::least_value(store, var)
        }
    }

    /// `None` if the dual variable is fixed.
    #[inline(always)]
    fn on_dual<L: Lanes>(&self, store: &Store, mapping: u32, value: i64) -> Option<Decision> {
        let duals = &self.duals[mapping as usize];
        let var = match self.value_order {
            ValueOrder::Ascending => duals.candidate::<L>(store, value, false),
            ValueOrder::SmallestOpposite => duals.candidate::<L>(store, value, true),
            ValueOrder::MostPromising => promise::best_candidate(store, duals, value),
        }?;
        Some(Decision { view: View::Dual(mapping), var, relation: Relation::Equal, value, second: false })
    }
}
