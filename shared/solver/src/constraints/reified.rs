use serde::{Deserialize, Serialize};

use super::literal::{Literal, Probe};
use super::sum::{Sum, UNBOUNDED};
use super::{Comparison, Linear, Rule};
use crate::engine::{Builder, Event, Fail, Propagator, Status, Store};
use crate::model::{Domain, Var};

/// The literal holds exactly when the linear constraint does. If `half`, it may also be false then.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reified {
    pub literal: Literal,
    pub linear: Linear,
    pub half: bool,
}

impl Rule for Reified {
    fn scope(&self) -> Vec<Var> {
        self.linear.scope().into_iter().chain([self.literal.var]).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let holds = self.literal.is_satisfied(values);
        holds == self.linear.is_satisfied(values) || (self.half && !holds)
    }

    fn validate(&self, domains: &[Domain]) -> Result<(), String> {
        self.literal.validate().and_then(|()| self.linear.validate(domains))
    }

    fn post(&self, builder: &mut Builder) {
        let mut linear = self.linear.clone();
        linear.terms.retain(|term| term.0 != 0);
        if linear.comparison == Comparison::NotEqual {
            linear.comparison = Comparison::Equal;
        }
        let offset = linear.constant;
        match (&linear.terms[..], linear.comparison) {
            (&[(1, x), (-1, y)] | &[(-1, y), (1, x)], Comparison::Equal) => {
                self.switch(builder, Equal { x, y, offset }, Event::Any)
            }
            (&[(1, x), (-1, y)] | &[(-1, y), (1, x)], _) => {
                self.switch(builder, AtMost { x, y, offset }, Event::Bounds)
            }
            _ => match Sum::new(&linear, builder.store()) {
                Some(sum) => self.switch(builder, sum, Event::Bounds),
                None => self.switch(builder, Huge([linear.negated(), linear]), Event::Bounds),
            },
        }
    }
}

impl Reified {
    /// `condition` is the linear constraint, except that an equation stands for its negation too.
    fn switch(&self, builder: &mut Builder, condition: impl Condition + 'static, event: Event) {
        let is_negated = self.linear.comparison == Comparison::NotEqual;
        let literal = if is_negated { !self.literal } else { self.literal };
        let binds = [!self.half || is_negated, !self.half || !is_negated];
        let watches = self
            .linear
            .scope()
            .into_iter()
            .map(|var| (var, event))
            .chain(literal.decided_by(builder.store()));
        builder.add(
            Switch { literal: literal.probe(builder.store()), condition, binds },
            self.linear.cost(),
            watches,
        );
    }
}

trait Condition: Send {
    /// Whether the domains decide it, and how.
    fn truth(&self, store: &Store) -> Option<bool>;

    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail>;
}

struct Switch<C> {
    literal: Probe,
    condition: C,
    /// Whether the condition must follow a false literal, and a true one.
    binds: [bool; 2],
}

impl<C: Condition> Propagator for Switch<C> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        match self.literal.truth(store) {
            Some(truth) if self.binds[usize::from(truth)] => self.condition.enforce(store, truth),
            Some(_) => Ok(Status::Entailed),
            None => match self.condition.truth(store) {
                Some(truth) if self.binds[usize::from(!truth)] => self.literal.set(store, truth),
                Some(_) => Ok(Status::Entailed),
                None => Ok(Status::Settled),
            },
        }
    }
}

/// `x = y + offset`, on whole domains.
struct Equal {
    x: Var,
    y: Var,
    offset: i64,
}

impl Condition for Equal {
    #[inline(always)]
    fn truth(&self, store: &Store) -> Option<bool> {
        if store.can_equal(self.x, self.y, self.offset) {
            (store.is_fixed(self.x) && store.is_fixed(self.y)).then_some(true)
        } else {
            Some(false)
        }
    }

    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        let Self { x, y, offset } = *self;
        if truth {
            store.follow(x, y, offset)?;
            store.follow(y, x, -offset)?;
        } else if let Some(value) = store.value(y) {
            store.remove(x, value + offset)?;
        } else if let Some(value) = store.value(x) {
            store.remove(y, value - offset)?;
        }
        Ok(if self.truth(store) == Some(truth) { Status::Entailed } else { Status::Unsettled })
    }
}

/// `x <= y + offset`.
struct AtMost {
    x: Var,
    y: Var,
    offset: i64,
}

impl Condition for AtMost {
    #[inline(always)]
    fn truth(&self, store: &Store) -> Option<bool> {
        let (x, y) = (store.bounds(self.x), store.bounds(self.y));
        let holds = x.1 <= y.0 + self.offset;
        (holds || x.0 > y.1 + self.offset).then_some(holds)
    }

    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        let (x, y, offset) =
            if truth { (self.x, self.y, self.offset) } else { (self.y, self.x, -self.offset - 1) };
        let ((x_min, x_max), (y_min, y_max)) = (store.bounds(x), store.bounds(y));
        if x_max <= y_min + offset {
            return Ok(Status::Entailed);
        }
        store.set_max(x, y_max + offset)?;
        store.set_min(y, x_min - offset)?;
        Ok(Status::Unsettled)
    }
}

/// Whether an excess within these bounds surely satisfies an equation or inequality, or surely does not.
#[inline(always)]
fn decide<N: Ord + Default>(comparison: Comparison, low: N, high: N) -> Option<bool> {
    let (zero, is_equation) = (N::default(), comparison == Comparison::Equal);
    let holds = high <= zero && (!is_equation || low == zero);
    (holds || low > zero || (is_equation && high < zero)).then_some(holds)
}

impl Condition for Sum {
    #[inline(always)]
    fn truth(&self, store: &Store) -> Option<bool> {
        let (low, high, _) = self.range(store);
        decide(self.comparison, low, high)
    }

    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        match self.comparison {
            _ if truth => self.propagate(store),
            Comparison::Equal => self.exclude(store),
            _ => self.confine(store, 1, UNBOUNDED),
        }
    }
}

/// The negation of a sum that needs 128 bits, and the sum.
struct Huge([Linear; 2]);

impl Condition for Huge {
    fn truth(&self, store: &Store) -> Option<bool> {
        let (low, high) = self.0[1].excess(store);
        decide(self.0[1].comparison, low, high)
    }

    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        self.0[usize::from(truth)].propagate(store)
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    fn draw(
        case: &mut crate::constraints::harness::Case,
        coefficients: &[i64],
        comparison: Comparison,
    ) -> Reified {
        let terms: Vec<_> = case
            .vars(0..=3)
            .into_iter()
            .map(|var| (*coefficients.choose(&mut case.rng).unwrap(), var))
            .collect();
        let constant = terms.iter().map(|term| term.0 * case.value()).sum();
        Reified {
            literal: case.literal(),
            linear: Linear { terms, comparison, constant },
            half: case.rng.random(),
        }
    }

    #[test]
    fn inequalities_are_domain_consistent() {
        check(Claim::Domain, |case| draw(case, &[-1, 1], Comparison::AtMost));
        check(Claim::Domain, |case| draw(case, &[-7, -1, 0, 2, 1 << 44], Comparison::AtMost));
    }

    #[test]
    fn equations_keep_every_solution() {
        for comparison in [Comparison::Equal, Comparison::NotEqual] {
            check(Claim::Nothing, |case| draw(case, &[-1, 1], comparison));
            check(Claim::Nothing, |case| draw(case, &[-7, -1, 0, 2, 1 << 44], comparison));
        }
    }

    #[test]
    fn sums_beyond_64_bits_keep_every_solution() {
        for comparison in [Comparison::Equal, Comparison::NotEqual, Comparison::AtMost] {
            check(Claim::Nothing, |case| {
                let terms = vec![(1 << 60, case.var()), (-(1 << 60), case.var()), (1, case.var())];
                let linear = Linear { terms, comparison, constant: case.value() };
                Reified { literal: case.literal(), linear, half: case.rng.random() }
            });
        }
    }
}
