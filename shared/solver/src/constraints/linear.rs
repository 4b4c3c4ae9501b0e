use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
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
}
