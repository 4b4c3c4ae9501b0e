use serde::{Deserialize, Serialize};

use super::{Rule, Table, require_in_range};
use crate::distinct::{Seats, Terms};
use crate::engine::{Builder, Cost, Event};
use crate::model::{Domain, MAX_SET_SPAN, Var};

/// The value `first + k` is taken between `counts[k].0` and `counts[k].1` times, and no other value is. GAC.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cardinality {
    pub vars: Vec<Var>,
    pub first: i64,
    pub counts: Vec<(u32, u32)>,
}

impl Cardinality {
    /// The number of values times the greatest count, which may not pass [`MAX_SET_SPAN`].
    pub fn seats(&self) -> u64 {
        self.counts.len() as u64
            * self.counts.iter().map(|count| u64::from(count.1)).max().unwrap_or(0).max(1)
    }
}

impl Rule for Cardinality {
    fn scope(&self) -> Vec<Var> {
        self.vars.clone()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let mut seen = vec![0; self.counts.len()];
        for var in &self.vars {
            match usize::try_from(values[var.index()] - self.first).ok().and_then(|k| seen.get_mut(k)) {
                Some(count) => *count += 1,
                None => return false,
            }
        }
        seen.iter().zip(&self.counts).all(|(seen, (low, high))| (low..=high).contains(&seen))
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        if self.seats() > MAX_SET_SPAN {
            return Err(format!(
                "a cardinality needs {} seats, and the limit is {MAX_SET_SPAN}",
                self.seats()
            ));
        }
        require_in_range([self.first])
    }

    fn post(&self, builder: &mut Builder) {
        let values = (self.first..).zip(&self.counts);
        let allowed: Domain = values.filter(|(_, count)| count.1 > 0).map(|(value, _)| value).collect();
        for &var in &self.vars {
            let domain = builder.store().domain(var);
            if domain.intersection(&allowed) != domain {
                Table { vars: vec![var], rows: allowed.values().map(|value| vec![value]).collect() }
                    .post(builder);
            }
        }
        if self.counts.iter().any(|(low, high)| low > high) {
            return Table { vars: Vec::new(), rows: Vec::new() }.post(builder);
        }
        let list = self.vars.iter().map(|&var| (var, 0)).collect();
        let terms = Terms { list, first: self.first, span: self.counts.len() as u64 };
        let propagator = terms.seating(&Seats::counted(&self.counts), builder.store(), builder.simd);
        builder.add_boxed(propagator, Cost::Moderate, self.vars.iter().map(|&var| (var, Event::Any)));
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        check(Claim::Domain, |case| {
            case.stride = case.stride.min(30);
            let mut counts = vec![(0, 0); 5 * case.stride as usize];
            for count in counts.iter_mut().step_by(case.stride as usize) {
                let low = [0, 0, 0, 1, 1, 2][case.rng.random_range(0..6)];
                *count = (low, low + case.rng.random_range(0..3));
            }
            Cardinality { vars: case.vars(2..=6), first: case.origin, counts }
        });
    }
}
