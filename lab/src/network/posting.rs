//! The primal and the combined models, as sections 5 and 10 of the paper write them.

use birook_solver::{Channel, Distinctness, Formulation};

use super::{Constraint, Network, Values, Views};
use crate::problem::{Mapping, Problem};
use crate::{Result, refuse};

impl Network {
    pub(super) fn post_primal(&mut self, problem: &Problem, formulation: Formulation) -> Result<()> {
        for &domain in &problem.domains {
            self.add_variable(domain, domain);
        }
        self.post(problem.side.iter().cloned())?;
        for mapping in &problem.mappings {
            let mut primal = mapping.vars.clone();
            if formulation.channel() == Some(Channel::C) {
                primal.extend(self.add_dummy_variables(mapping)?);
            }
            let (values, branch_on_duals) = (mapping.values, mapping.branch_on_duals);
            self.views.push(Views { primal, values, dual: Vec::new(), branch_on_duals });
        }
        self.side_count = self.constraints.len();

        for (nth, mapping) in problem.mappings.iter().enumerate() {
            if let Some(distinctness) = formulation.primal() {
                self.post(distinct(&self.views[nth].primal, distinctness))?;
            }
            let Some(channel) = formulation.channel() else { continue };
            self.views[nth].dual = self.add_dual_variables(problem, mapping, channel)?;
            let channelling = |((x, j), (d, i))| match channel {
                Channel::C1 => Constraint::binary(x, d, move |x, d| x != j || d == i),
                _ => Constraint::binary(x, d, move |x, d| (x == j) == (d == i)),
            };
            self.post(self.views[nth].links().map(channelling).collect::<Vec<_>>())?;
            if let Some(distinctness) = formulation.dual() {
                self.post(distinct(&self.views[nth].dual, distinctness))?;
            }
        }
        Ok(())
    }

    /// Pads an injection to a permutation. The dummies increase, so that no solution is counted twice.
    fn add_dummy_variables(&mut self, mapping: &Mapping) -> Result<Vec<usize>> {
        let spare = mapping.vars.len()..mapping.values.len();
        let dummies: Vec<usize> = spare.map(|_| self.add_variable(mapping.values, Values::NONE)).collect();
        self.post(dummies.windows(2).map(|pair| Constraint::binary(pair[0], pair[1], |a, b| a < b)))?;
        Ok(dummies)
    }

    /// A dual variable for each value. Unless the user gave its domain, that is the primal domains transposed,
    /// with the values that the model adds.
    pub(super) fn add_dual_variables(
        &mut self,
        problem: &Problem,
        mapping: &Mapping,
        channel: Channel,
    ) -> Result<Vec<usize>> {
        let (n, m) = (mapping.vars.len() as i64, mapping.values.len() as i64);
        let added: Values = match channel {
            // The dual of an unused value is free to name any variable.
            Channel::C1 => (1..=n).collect(),
            Channel::C | Channel::C2 => (n + 1..=m).collect(),
            Channel::C3 => (n + 1..=m).take(1).collect(),
        };
        let possible = added | (1..=n).collect();
        let mut duals = Vec::new();
        for (nth, value) in mapping.values.iter().enumerate() {
            let takers = (1..).zip(&mapping.vars).filter(|(_, x)| problem.domains[**x].contains(value));
            let transposed: Values = takers.map(|(i, _)| i).collect();
            duals.push(match mapping.dual_domains.as_ref().map(|given| given[nth]) {
                None => self.add_variable(transposed | added, transposed),
                Some(given) if (given - possible).is_empty() => self.add_variable(given, given),
                Some(given) => {
                    let (model, strays) = (self.model, given - possible);
                    return refuse(format!(
                        "d{value} cannot be {strays}: under model {model} a dual variable takes {possible}"
                    ));
                }
            });
        }
        Ok(duals)
    }
}

pub(super) fn distinct(vars: &[usize], distinctness: Distinctness) -> Vec<Constraint> {
    let global = Constraint::all_different(vars);
    match distinctness {
        Distinctness::NotEquals => global.decomposed(),
        Distinctness::AllDifferent => vec![global],
    }
}
