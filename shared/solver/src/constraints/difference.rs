use serde::{Deserialize, Serialize};

use super::Rule;
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Status, Store, window};
use crate::kernels::Batches;
use crate::model::Var;

/// `z = x - y`, or `z = |x - y|` if `absolute`, on whole domains (GAC) where they are bit sets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    pub z: Var,
    pub x: Var,
    pub y: Var,
    pub absolute: bool,
}

impl Rule for Difference {
    fn scope(&self) -> Vec<Var> {
        vec![self.z, self.x, self.y]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let difference = values[self.x.index()] - values[self.y.index()];
        values[self.z.index()] == if self.absolute { difference.abs() } else { difference }
    }

    fn post(&self, builder: &mut Builder) {
        if !Batches::offer_difference(builder, self) {
            let vars = self.upper_lower_distance();
            let on_sets = vars.iter().all(|&var| builder.store().is_set(var));
            let event = if on_sets { Event::Any } else { Event::Bounds };
            let propagator =
                WideDifference { vars, absolute: self.absolute, on_sets, gone: Default::default() };
            builder.add(propagator, Cost::Moderate, vars.map(|var| (var, event)));
        }
    }
}

impl Difference {
    /// The constraint as `upper = lower + distance`, in either order of the first two if it is absolute.
    pub(crate) fn upper_lower_distance(&self) -> [Var; 3] {
        if self.absolute { [self.x, self.y, self.z] } else { [self.x, self.z, self.y] }
    }
}

struct WideDifference {
    vars: [Var; 3],
    absolute: bool,
    on_sets: bool,
    /// For each variable, the values from its minimum up that have no support yet.
    gone: [Vec<u64>; 3],
}

impl WideDifference {
    fn narrow_bounds(&self, store: &mut Store) -> Outcome {
        let [upper, lower, distance] = self.vars.map(|var| store.bounds(var));
        let (least, most) = (upper.0 - lower.1, upper.1 - lower.0);
        let (least, most, step) = if self.absolute {
            (least.max(-most).max(0), most.max(-least), (-distance.1, distance.1))
        } else {
            (least, most, distance)
        };
        store.set_bounds(self.vars[2], least, most)?;
        store.set_bounds(self.vars[0], lower.0 + step.0, lower.1 + step.1)?;
        store.set_bounds(self.vars[1], upper.0 - step.1, upper.1 - step.0)
    }

    fn narrow_sets(&mut self, store: &mut Store) -> Outcome {
        let mins = self.vars.map(|var| store.min(var));
        let sets = [0, 1].map(|k| {
            let starts = (mins[k]..=store.max(self.vars[k])).step_by(64);
            starts.map(|from| store.window(self.vars[k], from)).collect::<Vec<_>>()
        });
        self.gone[..2].clone_from_slice(&sets);
        self.gone[2] = vec![0; (store.max(self.vars[2]) - mins[2]) as usize / 64 + 1];
        for distance in store.values(self.vars[2]) {
            let mut supported = false;
            for &step in &[distance, -distance][..1 + usize::from(self.absolute)] {
                let lead = mins[0] - mins[1] - step;
                for (k, lead) in [(0, lead), (1, -lead)] {
                    for (index, gone) in self.gone[k].iter_mut().enumerate() {
                        let pairs = sets[k][index] & window(&sets[1 - k], lead + 64 * index as i64);
                        *gone &= !pairs;
                        supported |= pairs != 0;
                    }
                }
            }
            let bit = (distance - mins[2]) as usize;
            self.gone[2][bit / 64] |= u64::from(!supported) << (bit % 64);
        }
        (0..3).try_for_each(|k| store.remove_bits(self.vars[k], mins[k], &self.gone[k]))
    }
}

impl Propagator for WideDifference {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.narrow_bounds(store)?;
        if self.on_sets {
            self.narrow_sets(store)?;
        }
        Ok(Status::Unsettled)
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        check(Claim::Domain, |case| Difference {
            z: case.var(),
            x: case.var(),
            y: case.var(),
            absolute: case.rng.random(),
        });
    }
}
