//! The variable and value orderings of section 9.

use std::cmp::Reverse;

use birook_solver::Heuristic;

use super::pruning::State;
use crate::network::{LabModel, Literal, Network};

/// A variable to branch on.
#[derive(Clone, Copy)]
pub enum Target {
    Variable(usize),
    /// The dual variable of a value. Its options are read from, and stated on, the primal variables.
    Dual {
        views: usize,
        value: i64,
    },
}

pub struct Choice {
    pub target: Target,
    /// Best first; never empty.
    pub options: Vec<Literal>,
    /// Whether "none of them" is one more option, which stands for all of a dual variable's dummy values.
    may_be_unused: bool,
}

impl Choice {
    pub fn size(&self) -> usize {
        self.options.len() + usize::from(self.may_be_unused)
    }
}

pub struct Brancher<'a> {
    network: &'a Network,
    heuristic: Heuristic,
    primal: Vec<usize>,
    /// The heuristic's variables, in the order that breaks ties.
    preferred: Vec<Target>,
    /// Every variable that a solution needs, for when the heuristic's are settled.
    all: Vec<Target>,
}

impl<'a> Brancher<'a> {
    pub fn new(network: &'a Network, heuristic: Heuristic) -> Self {
        let (primal, others) = network.branching_order();
        let mut duals: Vec<(i64, usize)> = Vec::new();
        for (nth, views) in network.views.iter().enumerate().filter(|(_, views)| views.branch_on_duals) {
            duals.extend(views.values.iter().map(|value| (value, nth)));
        }
        duals.sort_unstable();
        let duals = duals.into_iter().map(|(value, views)| Target::Dual { views, value });
        let primals = primal.iter().copied().map(Target::Variable);
        let preferred = match (network.model, heuristic) {
            (LabModel::Primal(_), Heuristic::SdD | Heuristic::Sd2D) => duals.collect(),
            (_, Heuristic::SdPd | Heuristic::Sd2Pd) => primals.clone().chain(duals).collect(),
            _ => primals.clone().collect(),
        };
        let all = primals.chain(others.into_iter().map(Target::Variable)).collect();
        Self { network, heuristic, primal, preferred, all }
    }

    pub fn choose(&self, state: &State, sticky: Option<Target>) -> Option<Choice> {
        let open = |target: &Target| self.choice(state, *target);
        let mut preferred = self.preferred.iter().filter_map(open);
        let chosen = if self.heuristic == Heuristic::Static {
            preferred.next()
        } else {
            // No domain is smaller than one of a single value, which under forward checking may still be open.
            let forced = state.forced(self.primal.iter().copied()).map(|(var, _)| Target::Variable(var));
            let smallest = forced.as_ref().and_then(open).or_else(|| preferred.min_by_key(Choice::size));
            match smallest {
                Some(single) if single.size() == 1 => Some(single),
                smallest => sticky.as_ref().and_then(open).or(smallest),
            }
        };
        let mut choice = chosen.or_else(|| self.all.iter().find_map(open))?;
        if matches!(self.heuristic, Heuristic::Sd2P | Heuristic::Sd2D | Heuristic::Sd2Pd) {
            self.order_by_other_view(state, &mut choice);
        }
        Some(choice)
    }

    /// `None` if the variable is settled.
    fn choice(&self, state: &State, target: Target) -> Option<Choice> {
        let (options, may_be_unused): (Vec<Literal>, bool) = match target {
            Target::Variable(var) => {
                let is_dual = matches!(self.network.model, LabModel::Dual(_));
                let real = state.domains[var].filter(|value| !is_dual || value <= self.network.size as i64);
                (real.iter().map(|value| (var, value)).collect(), real != state.domains[var])
            }
            Target::Dual { views, value } => {
                let views_of = &self.network.views[views];
                (self.takers(state, views, value), views_of.values.len() > views_of.primal.len())
            }
        };
        let settled = options.is_empty() || options.iter().any(|option| state.is_settled(option.0));
        (!settled).then_some(Choice { target, options, may_be_unused })
    }

    fn takers(&self, state: &State, views: usize, value: i64) -> Vec<Literal> {
        let primal = self.network.views[views].primal.iter();
        primal.filter(|&&var| state.domains[var].contains(value)).map(|&var| (var, value)).collect()
    }

    /// Double smallest domain. Ties go to the last option, as they do in the paper's experiments.
    fn order_by_other_view(&self, state: &State, choice: &mut Choice) {
        match choice.target {
            Target::Dual { .. } => {
                choice.options.sort_by_key(|&(var, _)| (state.domains[var].len(), Reverse(var)))
            }
            Target::Variable(var) => {
                let Some(views) = self.network.views.iter().position(|views| views.primal.contains(&var))
                else {
                    return;
                };
                choice
                    .options
                    .sort_by_key(|&(_, value)| (self.takers(state, views, value).len(), Reverse(value)));
            }
        }
    }
}
