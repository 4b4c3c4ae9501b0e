use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::engine::{Event, Fail, Status, Store, bits_from, shift};
use crate::model::{MAX_VALUE, Var};
use crate::tree::Relation;

/// A condition on one variable, such as `x = 3`. A Boolean is a variable from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Literal {
    pub var: Var,
    pub relation: Relation,
    pub value: i64,
}

impl Literal {
    pub fn is_true(var: Var) -> Self {
        Self { var, relation: Relation::Above, value: 0 }
    }

    /// Whether it holds when its variable has this value.
    pub fn holds(self, value: i64) -> bool {
        match self.relation {
            Relation::Equal => value == self.value,
            Relation::NotEqual => value != self.value,
            Relation::AtMost => value <= self.value,
            Relation::Above => value > self.value,
        }
    }

    pub(super) fn is_satisfied(self, values: &[i64]) -> bool {
        self.holds(values[self.var.index()])
    }

    pub(super) fn validate(self) -> Result<(), String> {
        if self.value.unsigned_abs() > 2 * MAX_VALUE as u64 {
            return Err(format!("a condition compares with {}, which is beyond ±2^61", self.value));
        }
        Ok(())
    }

    /// The change that can make it false.
    pub(crate) fn falsified_by(self, store: &Store) -> (Var, Event) {
        let (min, max) = store.bounds(self.var);
        let event = match self.relation {
            Relation::AtMost => Event::Min,
            Relation::Above => Event::Max,
            Relation::NotEqual => Event::Fixed,
            Relation::Equal if self.value == min => Event::Min,
            Relation::Equal if self.value == max => Event::Max,
            Relation::Equal => Event::Any,
        };
        (self.var, event)
    }

    /// The changes that can make it true or false.
    pub(super) fn decided_by(self, store: &Store) -> [(Var, Event); 2] {
        [self.falsified_by(store), (!self).falsified_by(store)]
    }

    /// The bits of its variable's row that make it true.
    pub(crate) fn mask(self, store: &Store) -> u64 {
        let bit = self.value - store.slot(self.var).base;
        match self.relation {
            Relation::Equal => shift(1, bit),
            Relation::NotEqual => !shift(1, bit),
            Relation::AtMost => !bits_from(bit + 1),
            Relation::Above => bits_from(bit + 1),
        }
    }

    pub(super) fn probe(self, store: &Store) -> Probe {
        let slot = store.slot(self.var);
        Probe { at: slot.at, mask: self.mask(store), wide: (!slot.is_row()).then(|| Box::new(self)) }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        let relation = match self.relation {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::AtMost => Relation::Above,
            Relation::Above => Relation::AtMost,
        };
        Self { relation, ..self }
    }
}

/// A literal as propagators use it: on a row, it is the mask of the values that make it true.
pub(super) struct Probe {
    at: u32,
    mask: u64,
    wide: Option<Box<Literal>>,
}

impl Probe {
    #[inline(always)]
    pub fn truth(&self, store: &Store) -> Option<bool> {
        let (can_hold, can_fail) = match &self.wide {
            None => {
                let row = store.words()[self.at as usize];
                (row & self.mask != 0, row & !self.mask != 0)
            }
            Some(literal) => (is_possible(store, **literal), is_possible(store, !**literal)),
        };
        (can_hold != can_fail).then_some(can_hold)
    }

    /// Makes it true or false. `Entailed` unless the variable keeps only bounds and could not take that in.
    #[inline(always)]
    pub fn set(&self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        match &self.wide {
            None => store
                .narrow_row(self.at, if truth { self.mask } else { !self.mask })
                .map(|()| Status::Entailed),
            Some(literal) => enforce(store, if truth { **literal } else { !**literal }),
        }
    }
}

fn is_possible(store: &Store, literal: Literal) -> bool {
    let (min, max) = store.bounds(literal.var);
    match literal.relation {
        Relation::Equal => store.contains(literal.var, literal.value),
        _ => literal.holds(min) || literal.holds(max),
    }
}

fn enforce(store: &mut Store, literal @ Literal { var, relation, value }: Literal) -> Result<Status, Fail> {
    match relation {
        Relation::Equal => store.assign(var, value)?,
        Relation::NotEqual => store.remove(var, value)?,
        Relation::AtMost => store.set_max(var, value)?,
        Relation::Above => store.set_min(var, value + 1)?,
    }
    Ok(if is_possible(store, !literal) { Status::Unsettled } else { Status::Entailed })
}
