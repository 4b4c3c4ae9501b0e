//! What each algorithm removes after a decision.

use super::Algorithm;
use crate::consistency::{Filtering, arc};
use crate::network::{Constraint, Literal, Network, Relation, Values};

#[derive(Clone)]
pub struct State<'a> {
    network: &'a Network,
    algorithm: Algorithm,
    pub domains: Vec<Values>,
    /// The variables that the search has given a value, which is more than having one value left.
    instantiated: Vec<bool>,
}

impl<'a> State<'a> {
    pub fn new(network: &'a Network, algorithm: Algorithm) -> Self {
        let instantiated = vec![false; network.domains.len()];
        Self { network, algorithm, domains: network.domains.clone(), instantiated }
    }

    pub fn is_settled(&self, var: usize) -> bool {
        self.instantiated[var] || (self.algorithm == Algorithm::Mac && self.domains[var].len() == 1)
    }

    /// The root of the search.
    pub fn propagated(self) -> Filtering<Self> {
        let every = (0..self.domains.len()).collect();
        self.settle(every)
    }

    /// After the decision `variable = value`.
    pub fn with(mut self, (var, value): Literal) -> Filtering<Self> {
        if self.algorithm == Algorithm::Mac {
            self.domains[var] = Values::only(value);
            return self.settle(vec![var]);
        }
        self.instantiate((var, value))?;
        self.propagated()
    }

    /// After the decision that none of `refuted` is true.
    pub fn without(mut self, refuted: &[Literal]) -> Filtering<Self> {
        refuted.iter().for_each(|&literal| self.remove(literal));
        self.settle(refuted.iter().map(|literal| literal.0).collect())
    }

    fn settle(mut self, changed: Vec<usize>) -> Filtering<Self> {
        let network = self.network;
        match self.algorithm {
            Algorithm::Mac => arc::restore(network, &mut self.domains, changed, network.constraints.len())?,
            Algorithm::FcFirst => {
                self.keep_views_in_step();
                arc::require_values(&self.domains)?;
                while let Some(forced) = self.forced(0..self.domains.len()) {
                    self.instantiate(forced)?;
                }
            }
            _ => {
                // Forward checking notices an empty dual domain only when it next instantiates a variable.
                let unchannelled =
                    network.links().map(|(_, dual)| dual.0).min().unwrap_or(self.domains.len());
                self.keep_views_in_step();
                arc::restore(
                    network,
                    &mut self.domains[..unchannelled],
                    0..unchannelled,
                    network.side_count,
                )?;
                self.keep_views_in_step();
            }
        }
        Ok(self)
    }

    /// The first of `vars` that has one value and is not settled.
    pub fn forced(&self, vars: impl Iterator<Item = usize>) -> Option<Literal> {
        vars.filter(|&var| !self.is_settled(var)).find_map(|var| Some((var, self.domains[var].single()?)))
    }

    /// As in the proof of Theorem 3, `x[i] = j` instantiates `d[j] = i` too, and both are checked forward.
    fn instantiate(&mut self, literal: Literal) -> Filtering {
        let network = self.network;
        let twins = network.links().filter(|link| link.0 == literal).map(|link| link.1);
        let current: Vec<Literal> = twins.chain([literal]).collect();
        for &(var, value) in &current {
            self.domains[var] = self.domains[var] & Values::only(value);
            self.instantiated[var] = true;
        }
        let first_checked = if self.algorithm == Algorithm::FcFirst { 0 } else { network.side_count };
        for &(var, value) in &current {
            for &index in network.constraints_on[var].iter().filter(|&&index| index >= first_checked) {
                self.check_forward(&network.constraints[index], (var, value));
            }
        }
        self.keep_views_in_step();
        arc::require_values(&self.domains)
    }

    fn check_forward(&mut self, constraint: &Constraint, (current, value): Literal) {
        let future = constraint.scope.iter().filter(|&&var| !self.instantiated[var]).count();
        let is_global = matches!(constraint.relation, Relation::AllDifferent(_));
        for (position, &var) in constraint.scope.iter().enumerate() {
            if future > 0 && self.instantiated[var] {
                continue;
            }
            if self.algorithm == Algorithm::Nfc1 && is_global {
                // The projection of an all-different on two variables is a not-equals.
                self.network.checks.count();
                if var != current {
                    self.remove((var, value));
                }
            } else if future <= 1 || self.algorithm == Algorithm::Nfc2 {
                let (domain, checks) = (self.domains[var], &self.network.checks);
                self.domains[var] = constraint.supported(position, domain, &self.domains, checks);
            }
        }
    }

    /// Section 4 compares models on equivalent domains, so what one view loses, the other does.
    fn keep_views_in_step(&mut self) {
        let network = self.network;
        for (primal, dual) in network.links() {
            if !self.domains[dual.0].contains(dual.1) {
                self.remove(primal);
            } else if !self.domains[primal.0].contains(primal.1) && network.links_both_ways() {
                self.remove(dual);
            }
        }
    }

    fn remove(&mut self, (var, value): Literal) {
        self.domains[var] = self.domains[var] - Values::only(value);
    }
}
