use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::distinct::{Cover, Terms};
use crate::engine::Builder;
use crate::model::{Domain, MAX_SET_SPAN, Var};

/// The terms `variable + offset` all differ. Unlike a mapping, it has no duals and ignores the formulation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AllDifferent {
    pub terms: Vec<(Var, i64)>,
    pub strength: Strength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Strength {
    /// The value of a fixed term leaves the others.
    Value,
    /// GAC, where the terms span at most [`MAX_SET_SPAN`] values; otherwise as `Value`.
    Domain,
}

impl AllDifferent {
    pub fn new(vars: &[Var], strength: Strength) -> Self {
        Self { terms: vars.iter().map(|&var| (var, 0)).collect(), strength }
    }
}

impl Rule for AllDifferent {
    fn scope(&self) -> Vec<Var> {
        self.terms.iter().map(|term| term.0).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let mut taken: Vec<i64> =
            self.terms.iter().map(|&(var, offset)| values[var.index()] + offset).collect();
        taken.sort_unstable();
        taken.windows(2).all(|pair| pair[0] != pair[1])
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        require_in_range(self.terms.iter().map(|term| term.1))
    }

    fn post(&self, builder: &mut Builder) {
        let terms = Terms::new(&self.terms, builder.store());
        if self.strength == Strength::Value || terms.span > MAX_SET_SPAN {
            return terms.post_arc_consistency(builder, None);
        }
        // Where every value must be taken, channelling is the cheaper way to much of GAC's pruning.
        let domains = self.terms.iter().map(|&(var, offset)| builder.store().domain(var).shifted(offset));
        let values: Domain = domains.flat_map(Vec::from).collect::<Vec<_>>().into();
        let is_permutation = values.size() == self.terms.len() as u64;
        terms.post_arc_consistency(builder, is_permutation.then_some(Cover { values: &values, spare: 0 }));
        terms.post_all_different(builder);
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::Constraint;
    use crate::constraints::harness::{Case, Claim, check, tabulate};

    fn draw(case: &mut Case, strength: Strength) -> AllDifferent {
        let terms = case.vars(0..=6).into_iter().map(|var| (var, case.rng.random_range(0..2) * case.stride));
        AllDifferent { terms: terms.collect(), strength }
    }

    #[test]
    fn by_value_prunes_like_not_equals() {
        fn pairs(constraint: &Constraint, domains: &[Domain]) -> Vec<Constraint> {
            let Constraint::AllDifferent(AllDifferent { terms, .. }) = constraint else { unreachable!() };
            let pairs = terms.iter().enumerate().flat_map(|(k, a)| terms[..k].iter().map(move |b| (a, b)));
            pairs.map(|(a, b)| tabulate(&[a.0, b.0], domains, |row| row[0] + a.1 != row[1] + b.1)).collect()
        }
        check(Claim::Like(pairs), |case| draw(case, Strength::Value));
    }

    #[test]
    fn by_domain_is_domain_consistent() {
        check(Claim::Domain, |case| {
            case.stride = case.stride.min(600);
            draw(case, Strength::Domain)
        });
    }

    #[test]
    fn works_on_values_far_apart() {
        check(Claim::Nothing, |case| draw(case, Strength::Domain));
    }
}
