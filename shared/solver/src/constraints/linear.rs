use serde::{Deserialize, Serialize};

use super::sum::Sum;
use super::{Rule, require_in_range};
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Status, Store};
use crate::kernels::Batches;
use crate::model::{Domain, Var};

/// The sum of `coefficient * variable` compared with a constant, on bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Linear {
    pub terms: Vec<(i64, Var)>,
    pub comparison: Comparison,
    pub constant: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Comparison {
    Equal,
    NotEqual,
    AtMost,
}

impl Linear {
    /// `x < y`.
    pub fn less(x: Var, y: Var) -> Self {
        Self { terms: vec![(1, x), (-1, y)], comparison: Comparison::AtMost, constant: -1 }
    }

    /// `x != y`.
    pub fn not_equal(x: Var, y: Var) -> Self {
        Self { terms: vec![(1, x), (-1, y)], comparison: Comparison::NotEqual, constant: 0 }
    }

    /// The variables add up to `total`.
    pub fn sum(vars: &[Var], total: i64) -> Self {
        Self {
            terms: vars.iter().map(|&var| (1, var)).collect(),
            comparison: Comparison::Equal,
            constant: total,
        }
    }

    /// The constraint that holds exactly when this one does not.
    pub fn negated(&self) -> Self {
        match self.comparison {
            Comparison::Equal => Self { comparison: Comparison::NotEqual, ..self.clone() },
            Comparison::NotEqual => Self { comparison: Comparison::Equal, ..self.clone() },
            Comparison::AtMost => Self {
                terms: self.terms.iter().map(|&(coefficient, var)| (-coefficient, var)).collect(),
                comparison: Comparison::AtMost,
                constant: -self.constant - 1,
            },
        }
    }

    /// A bound on the magnitude of any partial sum.
    pub(crate) fn magnitude(&self, domains: &[Domain]) -> u128 {
        self.terms.iter().fold(u128::from(self.constant.unsigned_abs()), |sum, &(coefficient, var)| {
            let (min, max) = domains[var.index()].bounds().unwrap_or_default();
            let largest = min.unsigned_abs().max(max.unsigned_abs());
            sum.saturating_add(u128::from(coefficient.unsigned_abs()) * u128::from(largest))
        })
    }
}

impl Rule for Linear {
    fn scope(&self) -> Vec<Var> {
        self.terms.iter().map(|term| term.1).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let term =
            |&(coefficient, var): &(i64, Var)| i128::from(coefficient) * i128::from(values[var.index()]);
        let (sum, constant) = (self.terms.iter().map(term).sum::<i128>(), i128::from(self.constant));
        match self.comparison {
            Comparison::Equal => sum == constant,
            Comparison::NotEqual => sum != constant,
            Comparison::AtMost => sum <= constant,
        }
    }

    fn validate(&self, domains: &[Domain]) -> Result<(), String> {
        if self.magnitude(domains) > 1 << 124 {
            return Err("a linear sum could pass 2^124".into());
        }
        require_in_range(self.terms.iter().map(|term| term.0).chain([self.constant]))
    }

    fn post(&self, builder: &mut Builder) {
        if !Batches::offer_precedence(builder, self) && !Batches::offer_sum(builder, self) {
            self.post_alone(builder);
        }
    }
}

impl Linear {
    pub(crate) fn post_alone(&self, builder: &mut Builder) {
        let mut linear = self.clone();
        linear.terms.retain(|term| term.0 != 0);
        let event = |coefficient: i64| match self.comparison {
            Comparison::Equal => Event::Bounds,
            Comparison::NotEqual => Event::Fixed,
            Comparison::AtMost if coefficient > 0 => Event::Min,
            Comparison::AtMost => Event::Max,
        };
        let watches = self.terms.iter().map(|&(coefficient, var)| (var, event(coefficient)));
        match Sum::new(self, builder.store()) {
            Some(sum) => builder.add(sum, self.cost(), watches),
            None => builder.add(linear, Cost::Moderate, watches),
        }
    }

    /// A long sum waits until the short constraints around it have settled.
    pub(super) fn cost(&self) -> Cost {
        if self.terms.len() > 4 { Cost::Moderate } else { Cost::Cheap }
    }

    /// The least and the greatest value of the sum less the constant.
    pub(super) fn excess(&self, store: &Store) -> (i128, i128) {
        let start = -i128::from(self.constant);
        self.terms.iter().fold((start, start), |(low, high), &(coefficient, var)| {
            let (min, max) = store.bounds(var);
            let [a, b] = [min, max].map(|bound| i128::from(coefficient) * i128::from(bound));
            (low + a.min(b), high + a.max(b))
        })
    }

    fn exclude(&self, store: &mut Store) -> Result<Status, Fail> {
        let (mut rest, mut open) = (i128::from(self.constant), None);
        for &(coefficient, var) in &self.terms {
            match store.value(var) {
                Some(value) => rest -= i128::from(coefficient) * i128::from(value),
                None if open.is_some() => return Ok(Status::Settled),
                None => open = Some((i128::from(coefficient), var)),
            }
        }
        match open {
            None if rest == 0 => return Err(Fail),
            Some((coefficient, var)) if rest % coefficient == 0 && (rest / coefficient).abs() <= 1 << 61 => {
                store.remove(var, (rest / coefficient) as i64)?;
                if !store.is_set(var) {
                    return Ok(Status::Unsettled);
                }
            }
            _ => {}
        }
        Ok(Status::Entailed)
    }
}

/// For sums that need 128 bits.
impl Propagator for Linear {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        if self.comparison == Comparison::NotEqual {
            return self.exclude(store);
        }
        let (low, high) = self.excess(store);
        let (rise, fall) = (-low, if self.comparison == Comparison::AtMost { i128::MAX } else { high });
        if rise < 0 || fall < 0 {
            return Err(Fail);
        }
        for &(coefficient, var) in &self.terms {
            let ((min, max), step) = (store.bounds(var), i128::from(coefficient.abs()));
            let reach = |slack: i128| {
                if slack >= step * i128::from(max - min) { max - min } else { (slack / step) as i64 }
            };
            let (up, down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
            store.set_bounds(var, max - reach(down), min + reach(up))?;
        }
        Ok(Status::Unsettled)
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Case, Claim, check};

    fn draw(case: &mut Case, coefficients: &[i64], comparison: Comparison) -> Linear {
        let terms: Vec<_> = case
            .vars(0..=4)
            .into_iter()
            .map(|var| (*coefficients.choose(&mut case.rng).unwrap(), var))
            .collect();
        Linear { constant: terms.iter().map(|term| term.0 * case.value()).sum(), terms, comparison }
    }

    #[test]
    fn sums_and_differences_are_bounds_consistent() {
        check(Claim::Bounds, |case| draw(case, &[-1, 1], Comparison::Equal));
    }

    #[test]
    fn weighted_equations_keep_their_solutions() {
        check(Claim::Nothing, |case| draw(case, &[-7, -2, -1, 0, 1, 3, 1 << 40], Comparison::Equal));
    }

    #[test]
    fn inequalities_are_domain_consistent() {
        for comparison in [Comparison::AtMost, Comparison::NotEqual] {
            check(Claim::Domain, |case| draw(case, &[-1, 1], comparison));
            check(Claim::Domain, |case| draw(case, &[-7, -2, -1, 0, 1, 3, 1 << 40], comparison));
        }
    }
}
