use serde::{Deserialize, Serialize};

use super::condition::{AtMost, Condition, Equal, EqualRows, Huge};
use super::literal::{Literal, Probe};
use super::sum::Sum;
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
        let (&[(1, x), (-1, y)] | &[(-1, y), (1, x)]) = &linear.terms[..] else {
            return match Sum::new(&linear, builder.store()) {
                Some(sum) => self.switch(builder, sum, Event::Bounds),
                None => self.switch(builder, Huge([linear.negated(), linear]), Event::Bounds),
            };
        };
        let slots = [x, y].map(|var| builder.store().slot(var));
        let lead = slots[1].base + offset - slots[0].base;
        if linear.comparison == Comparison::AtMost {
            self.switch(builder, AtMost { x: slots[0], y: slots[1], lead }, Event::Bounds);
        } else if slots.iter().all(|slot| slot.is_row()) {
            self.switch(builder, EqualRows { x: slots[0].at, y: slots[1].at, lead }, Event::Any);
        } else {
            self.switch(builder, Equal { x, y, offset }, Event::Any);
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
