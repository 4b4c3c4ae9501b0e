use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::Builder;
use crate::model::{Domain, Var};

/// `y = x + offset`, on whole domains.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Offset {
    pub y: Var,
    pub x: Var,
    pub offset: i64,
}

impl Rule for Offset {
    fn scope(&self) -> Vec<Var> {
        vec![self.y, self.x]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        values[self.y.index()] == values[self.x.index()] + self.offset
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        require_in_range([self.offset])
    }

    /// The layout has given both variables one domain, so nothing is left to do.
    fn post(&self, _builder: &mut Builder) {}
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        check(Claim::Domain, |case| Offset {
            y: case.var(),
            x: case.var(),
            offset: case.value() - case.value(),
        });
    }
}
