use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Slot, Status, Store};
use crate::model::{Domain, Var};

/// `z = x + y + offset`: on bounds, and on whole domains once `x` or `y` is fixed. For wide domains that is
/// most of the pruning of a [`Difference`](super::Difference), at a small part of its cost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plus {
    pub x: Var,
    pub y: Var,
    pub z: Var,
    pub offset: i64,
}

impl Rule for Plus {
    fn scope(&self) -> Vec<Var> {
        vec![self.x, self.y, self.z]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        values[self.z.index()] == values[self.x.index()] + values[self.y.index()] + self.offset
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        require_in_range([self.offset])
    }

    fn post(&self, builder: &mut Builder) {
        let vars = [self.x, self.y, self.z];
        let slots = vars.map(|var| builder.store().slot(var));
        let lead = slots[0].base + slots[1].base + self.offset - slots[2].base;
        let status = Status::settled_if(
            builder.store().are_independent(vars) && slots.iter().all(|slot| slot.words > 0),
        );
        builder.add(
            Addition { plus: self.clone(), slots, lead, status },
            Cost::Cheap,
            vars.map(|var| (var, Event::Any)),
        );
    }
}

struct Addition {
    plus: Plus,
    slots: [Slot; 3],
    /// The offset between values that are relative to their slots.
    lead: i64,
    /// After working on whole domains.
    status: Status,
}

impl Propagator for Addition {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let (Plus { x, y, z, offset }, [x_slot, y_slot, z_slot], lead) =
            (self.plus.clone(), self.slots, self.lead);
        let (xs, ys, zs) =
            (store.relative_bounds(x_slot), store.relative_bounds(y_slot), store.relative_bounds(z_slot));
        if xs.0 == xs.1 || ys.0 == ys.1 {
            let (open, step) = if xs.0 == xs.1 { (y, x_slot.base + xs.0) } else { (x, y_slot.base + ys.0) };
            store.follow(z, open, step + offset)?;
            store.follow(open, z, -step - offset)?;
            let is_done = self.status == Status::Settled && store.is_fixed(z);
            return Ok(if is_done { Status::Entailed } else { self.status });
        }
        store.set_relative_bounds(z_slot, xs.0 + ys.0 + lead, xs.1 + ys.1 + lead)?;
        store.set_relative_bounds(x_slot, zs.0 - ys.1 - lead, zs.1 - ys.0 - lead)?;
        store.set_relative_bounds(y_slot, zs.0 - xs.1 - lead, zs.1 - xs.0 - lead)?;
        Ok(Status::Unsettled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_bounds_consistent() {
        check(Claim::Bounds, |case| Plus {
            x: case.var(),
            y: case.var(),
            z: case.var(),
            offset: -case.value(),
        });
    }

    #[test]
    fn is_domain_consistent_with_a_fixed_operand() {
        check(Claim::Domain, |case| Plus {
            x: case.var(),
            y: case.var_among([3]),
            z: case.var(),
            offset: -3,
        });
    }
}
