use serde::{Deserialize, Serialize};

use super::Rule;
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Status, Store};
use crate::model::Var;

/// `z = |x|`, on bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Absolute {
    pub x: Var,
    pub z: Var,
}

impl Rule for Absolute {
    fn scope(&self) -> Vec<Var> {
        vec![self.x, self.z]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        values[self.z.index()] == values[self.x.index()].abs()
    }

    fn post(&self, builder: &mut Builder) {
        builder.add(self.clone(), Cost::Cheap, [(self.x, Event::Bounds), (self.z, Event::Bounds)]);
    }
}

impl Propagator for Absolute {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let (min, max) = store.bounds(self.x);
        store.set_bounds(self.z, min.max(-max).max(0), max.max(-min))?;
        let (near, far) = store.bounds(self.z);
        store.set_bounds(
            self.x,
            if min > -near { near } else { -far },
            if max < near { -near } else { far },
        )?;
        Ok(Status::Unsettled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_bounds_consistent() {
        check(Claim::Bounds, |case| Absolute { x: case.var(), z: case.var() });
    }
}
