use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::{Builder, Cell, Cost, Event, Fail, Ones, Outcome, Propagator, Status, Store, windows};
use crate::model::{Domain, MAX_SET_SPAN, Var};

/// Two lists of (label, variable). Each variable takes a label of the other list, whose variable takes its label.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Inverse {
    pub forward: Vec<(i64, Var)>,
    pub backward: Vec<(i64, Var)>,
}

fn labels(side: &[(i64, Var)]) -> Domain {
    side.iter().map(|entry| entry.0).collect()
}

impl Rule for Inverse {
    fn scope(&self) -> Vec<Var> {
        self.forward.iter().chain(&self.backward).map(|entry| entry.1).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let back: HashMap<i64, i64> =
            self.backward.iter().map(|&(label, var)| (label, values[var.index()])).collect();
        self.forward.iter().all(|(label, var)| back.get(&values[var.index()]) == Some(label))
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        for side in [&self.forward, &self.backward] {
            require_in_range(side.iter().map(|entry| entry.0))?;
            let labels = labels(side);
            if labels.span() > MAX_SET_SPAN {
                return Err(format!(
                    "an inverse spans {} indexes, and the limit is {MAX_SET_SPAN}",
                    labels.span()
                ));
            }
            if labels.size() != side.len() as u64 || side.len() != self.forward.len() {
                return Err("the sides of an inverse need as many distinct labels".into());
            }
        }
        Ok(())
    }

    fn post(&self, builder: &mut Builder) {
        for (side, other) in [(&self.forward, &self.backward), (&self.backward, &self.forward)] {
            let values = labels(other);
            let Some((first, last)) = values.bounds() else { return };
            let mut partners = vec![Var(0); values.span() as usize];
            other.iter().for_each(|&(label, var)| partners[(label - first) as usize] = var);
            let mut parts = Vec::new();
            for from in windows(first, last) {
                let all = (0..64).fold(0, |all, bit| all | u64::from(values.contains(from + bit)) << bit);
                parts.extend(side.iter().map(|&(label, var)| Part {
                    var,
                    label,
                    from,
                    seen: builder.cell(all),
                }));
            }
            let mirror = Mirror { parts, partners, first, values, started: builder.cell(0) };
            builder.add(mirror, Cost::Moderate, side.iter().map(|entry| (entry.1, Event::Any)));
        }
    }
}

/// Up to 64 values of one variable, and which of them it had at the last run.
struct Part {
    var: Var,
    label: i64,
    from: i64,
    seen: Cell,
}

/// Passes what one side loses on to the other.
struct Mirror {
    parts: Vec<Part>,
    /// The other side's variable for each value from `first`.
    partners: Vec<Var>,
    first: i64,
    values: Domain,
    started: Cell,
}

impl Mirror {
    fn pass_on(&self, store: &mut Store, part: &Part, lost: u64) -> Outcome {
        let partner = |value: i64| self.partners[(value - self.first) as usize];
        Ones(lost).try_for_each(|bit| store.remove(partner(part.from + bit as i64), part.label))?;
        match store.value(part.var) {
            Some(value) if self.values.contains(value) => store.assign(partner(value), part.label),
            Some(_) => Err(Fail),
            None => Ok(()),
        }
    }
}

impl Propagator for Mirror {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        if store.cell(self.started) == 0 {
            store.set_cell(self.started, 1);
            for part in &self.parts {
                store.keep_within(part.var, &self.values)?;
                self.pass_on(store, part, 0)?;
            }
        }
        for part in &self.parts {
            let (seen, now) = (store.cell(part.seen), store.window(part.var, part.from));
            if seen & !now != 0 {
                store.set_cell(part.seen, seen & now);
                self.pass_on(store, part, seen & !now)?;
            }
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
    fn keeps_every_solution() {
        check(Claim::Nothing, |case| {
            let (count, stride) = (case.rng.random_range(0..=3), case.stride.min(100));
            let mut side = |own: i64, other: i64| -> Vec<_> {
                let values: Vec<i64> = (0..count).map(|k| other + k * stride).collect();
                (0..count)
                    .map(|k| {
                        (
                            own + k * stride,
                            case.var_among([&values[..], &values, &[other - 1, 9000]].concat()),
                        )
                    })
                    .collect()
            };
            Inverse { forward: side(-1, 5), backward: side(5, -1) }
        });
    }

    #[test]
    fn takes_the_same_variables_on_both_sides() {
        check(Claim::Nothing, |case| {
            let side: Vec<_> = (1..=4).map(|label| (label, case.var_among(0..=4))).collect();
            Inverse { forward: side.clone(), backward: side }
        });
    }
}
