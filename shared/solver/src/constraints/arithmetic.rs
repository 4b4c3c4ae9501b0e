use serde::{Deserialize, Serialize};

use super::Rule;
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Status, Store};
use crate::model::{MAX_VALUE, Var};

/// `z = x operation y`, on bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arithmetic {
    pub operation: Operation,
    pub x: Var,
    pub y: Var,
    pub z: Var,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Operation {
    Times,
    /// Rounds towards zero.
    Divide,
    /// Has the sign of `x`.
    Remainder,
    /// For a negative `y`, the quotient of 1 and `x` to the power of `-y`.
    Power,
}

type Bounds = (i64, i64);

/// Stands for every number that is too large for a domain.
const BEYOND: i64 = MAX_VALUE + 1;
const NOTHING: Bounds = (BEYOND, -BEYOND);

fn hull(values: impl IntoIterator<Item = i64>) -> Bounds {
    let capped = values.into_iter().map(|value| value.clamp(-BEYOND, BEYOND));
    capped.fold(NOTHING, |(min, max), value| (min.min(value), max.max(value)))
}

/// The ends of the negative and of the positive part.
fn nonzero_ends((min, max): Bounds) -> impl Iterator<Item = i64> {
    [(min, max.min(-1)), (min.max(1), max)]
        .into_iter()
        .filter(|part| part.0 <= part.1)
        .flat_map(|part| [part.0, part.1])
}

fn magnitude((min, max): Bounds) -> i64 {
    max.max(-min)
}

fn capped_power(base: i64, exponent: i64) -> i64 {
    base.saturating_pow(exponent.clamp(0, 64) as u32).min(BEYOND)
}

impl Operation {
    /// The result, if there is one that a domain can hold.
    pub fn apply(self, x: i64, y: i64) -> Option<i64> {
        let result = match self {
            Self::Times => x.checked_mul(y),
            Self::Divide => x.checked_div(y),
            Self::Remainder => x.checked_rem(y),
            Self::Power if x.abs() == 1 => Some(if y % 2 == 0 { 1 } else { x }),
            Self::Power if y < 0 => (x != 0).then_some(0),
            Self::Power => x.checked_pow(y.min(64) as u32),
        };
        result.filter(|result| result.unsigned_abs() <= MAX_VALUE as u64)
    }

    /// Bounds on the result, exact for fixed operands, and never wider for narrower ones.
    #[inline]
    pub fn image(self, x: Bounds, y: Bounds) -> Bounds {
        match self {
            _ if x.0 == x.1 && y.0 == y.1 => hull(self.apply(x.0, y.0)),
            Self::Times => {
                hull([(x.0, y.0), (x.0, y.1), (x.1, y.0), (x.1, y.1)].map(|(x, y)| x.saturating_mul(y)))
            }
            Self::Divide if y.0 == y.1 && y.0 > 0 => (x.0 / y.0, x.1 / y.0),
            Self::Divide => hull(nonzero_ends(y).flat_map(|y| [x.0 / y, x.1 / y])),
            Self::Remainder if y.0 == y.1 && y.0 != 0 && x.0 / y.0 == x.1 / y.0 => (x.0 % y.0, x.1 % y.0),
            Self::Remainder => (x.0.min(0).max(1 - magnitude(y)), x.1.max(0).min(magnitude(y) - 1)),
            Self::Power => {
                let far = capped_power(magnitude(x).max(1), y.1);
                let near = if y.0 < 0 || (x.0 <= 0 && 0 <= x.1) {
                    0
                } else {
                    capped_power(x.0.abs().min(x.1.abs()), y.0)
                };
                match y.0 == y.1 {
                    _ if x.0 >= 0 => (near, far),
                    true if y.0 % 2 == 0 => (near, far),
                    true if x.1 < 0 => (-far, -near),
                    _ => (-far, far),
                }
            }
        }
    }
}

impl Rule for Arithmetic {
    fn scope(&self) -> Vec<Var> {
        vec![self.x, self.y, self.z]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        self.operation.apply(values[self.x.index()], values[self.y.index()]) == Some(values[self.z.index()])
    }

    fn post(&self, builder: &mut Builder) {
        builder.add(self.clone(), Cost::Cheap, self.scope().into_iter().map(|var| (var, Event::Bounds)));
    }
}

impl Propagator for Arithmetic {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let Self { operation, x, y, z } = *self;
        let operands = (store.bounds(x), store.bounds(y));
        let (min, max) = operation.image(operands.0, operands.1);
        store.set_bounds(z, min, max)?;
        if operands.0.0 == operands.0.1 && operands.1.0 == operands.1.1 {
            return Ok(Status::Entailed);
        }
        match operation {
            Operation::Times => narrow_factor(store, x, y, z).and_then(|()| narrow_factor(store, y, x, z))?,
            Operation::Divide => store.remove(y, 0).and_then(|()| narrow_dividend(store, x, y, z))?,
            Operation::Remainder => store.remove(y, 0).and_then(|()| narrow_by_remainder(store, x, y, z))?,
            Operation::Power => {
                shave(store, x, z, |part| operation.image(part, operands.1))?;
                shave(store, y, z, |part| operation.image(operands.0, part))?;
            }
        }
        Ok(Status::Unsettled)
    }
}

fn narrow_factor(store: &mut Store, factor: Var, other: Var, product: Var) -> Outcome {
    let (own, other, (low, high)) = (store.bounds(factor), store.bounds(other), store.bounds(product));
    if own.0 >= 0 && other.0 > 0 {
        // The usual case, in which a comparison mostly spares the division.
        if own.0.saturating_mul(other.1) < low {
            store.set_min(factor, (low + other.1 - 1) / other.1)?;
        }
        return if own.1.saturating_mul(other.0) > high {
            store.set_max(factor, high.div_euclid(other.0))
        } else {
            Ok(())
        };
    }
    if low > 0 || high < 0 {
        store.remove(factor, 0)?;
    } else if other.0 <= 0 && 0 <= other.1 {
        return Ok(());
    }
    let floor = |number: i64, divisor: i64| (number * divisor.signum()).div_euclid(divisor.abs());
    let min = hull(nonzero_ends(other).flat_map(|divisor| [-floor(-low, divisor), -floor(-high, divisor)])).0;
    let max = hull(nonzero_ends(other).flat_map(|divisor| [floor(low, divisor), floor(high, divisor)])).1;
    store.set_bounds(factor, min, max)
}

fn narrow_dividend(store: &mut Store, dividend: Var, divisor: Var, quotient: Var) -> Outcome {
    let (low, high) = store.bounds(quotient);
    let dividends = |quotient: i64, divisor: i64| {
        let (product, slack) = (quotient.saturating_mul(divisor), divisor.abs() - 1);
        [
            product.saturating_sub(if product > 0 { 0 } else { slack }),
            product.saturating_add(if product < 0 { 0 } else { slack }),
        ]
    };
    let (min, max) = hull(
        nonzero_ends(store.bounds(divisor))
            .flat_map(|divisor| [dividends(low, divisor), dividends(high, divisor)])
            .flatten(),
    );
    store.set_bounds(dividend, min, max)
}

fn narrow_by_remainder(store: &mut Store, dividend: Var, divisor: Var, remainder: Var) -> Outcome {
    let (low, high) = store.bounds(remainder);
    store.set_bounds(dividend, if low > 0 { low } else { -BEYOND }, if high < 0 { high } else { BEYOND })?;
    let (min, max) = store.bounds(dividend);
    let Some(period) = store.value(divisor).map(i64::abs).filter(|_| min >= 0 && low >= 0) else {
        return Ok(());
    };
    let (first, last) = (min % period, max % period);
    let min = if first > high { min - first + period + low } else { min - first + first.max(low) };
    let max = if last < low { max - last - period + high } else { max - last + last.min(high) };
    store.set_bounds(dividend, min, max)
}

/// Cuts from each end of `operand` the longest part whose image misses `result`, by bisection.
fn shave(store: &mut Store, operand: Var, result: Var, image: impl Fn(Bounds) -> Bounds) -> Outcome {
    let ((min, max), (low, high)) = (store.bounds(operand), store.bounds(result));
    let longest_miss = |part: &dyn Fn(i64) -> Bounds| {
        let (mut missing, mut unknown) = (0, max - min + 1);
        while missing < unknown {
            let length = missing + (unknown - missing + 1) / 2;
            let (least, most) = image(part(length - 1));
            if least.max(low) > most.min(high) { missing = length } else { unknown = length - 1 }
        }
        missing
    };
    store.set_bounds(
        operand,
        min + longest_miss(&|span| (min, min + span)),
        max - longest_miss(&|span| (max - span, max)),
    )
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    const OPERATIONS: [Operation; 4] =
        [Operation::Times, Operation::Divide, Operation::Remainder, Operation::Power];

    #[test]
    fn keeps_every_solution() {
        for operation in OPERATIONS {
            check(Claim::Nothing, |case| Arithmetic {
                operation,
                x: case.var(),
                y: case.var(),
                z: case.var(),
            });
            check(Claim::Nothing, |case| Arithmetic {
                operation,
                x: case.var_among(-9..=9),
                y: case.var_among(-3..=4),
                z: case.var_among(-9..=9),
            });
            let extremes = [-MAX_VALUE, -(1 << 30), -1, 0, 1, 2, 60, 1 << 30, MAX_VALUE];
            check(Claim::Nothing, |case| {
                let [x, y, z] = [(); 3].map(|()| case.var_among(extremes));
                Arithmetic { operation, x, y, z }
            });
        }
    }

    #[test]
    fn narrower_operands_never_widen_the_image() {
        let mut rng = StdRng::seed_from_u64(1);
        for _ in 0..20_000 {
            let [x, y] = [(); 2].map(|()| {
                let mut ends = [(); 4].map(|()| rng.random_range(-7..=7));
                ends.sort_unstable();
                ends
            });
            for operation in OPERATIONS {
                let (outer, inner) = (
                    operation.image((x[0], x[3]), (y[0], y[3])),
                    operation.image((x[1], x[2]), (y[1], y[2])),
                );
                assert!(
                    inner.0 > inner.1 || (outer.0 <= inner.0 && inner.1 <= outer.1),
                    "{operation:?} on {x:?} and {y:?}"
                );
            }
        }
    }
}
