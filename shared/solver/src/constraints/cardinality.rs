use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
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
}
