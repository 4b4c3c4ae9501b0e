//! The shapes of linear constraint that a literal can switch on or off, each with its own fast test.

use super::sum::{Sum, UNBOUNDED};
use super::{Comparison, Linear};
use crate::engine::{Fail, Propagator, Slot, Status, Store, shift};
use crate::model::Var;

pub(super) trait Condition: Send {
    /// Whether the domains decide it, and how.
    fn truth(&self, store: &Store) -> Option<bool>;

    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail>;
}

/// `x = y + offset`, on whole domains.
pub(super) struct Equal {
    pub x: Var,
    pub y: Var,
    pub offset: i64,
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

/// As [`Equal`], for rows: the bits of `y` moved up by `lead` are those of `x`.
pub(super) struct EqualRows {
    pub x: u32,
    pub y: u32,
    pub lead: i64,
}

impl Condition for EqualRows {
    #[inline(always)]
    fn truth(&self, store: &Store) -> Option<bool> {
        let (x, y) = (store.words()[self.x as usize], store.words()[self.y as usize]);
        let can_equal = x & shift(y, self.lead) != 0;
        (!can_equal | (x & (x - 1) | y & (y - 1) == 0)).then_some(can_equal)
    }

    #[inline(always)]
    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        let (x, y) = (store.words()[self.x as usize], store.words()[self.y as usize]);
        if truth {
            store.narrow_row(self.x, shift(y, self.lead))?;
            store.narrow_row(self.y, shift(x, -self.lead))?;
            return Ok(Status::settled_if(self.x != self.y));
        }
        if y & (y - 1) == 0 {
            store.narrow_row(self.x, !shift(y, self.lead))?;
        } else if x & (x - 1) == 0 {
            store.narrow_row(self.y, !shift(x, -self.lead))?;
        } else {
            return Ok(Status::Settled);
        }
        Ok(Status::Entailed)
    }
}

/// `x <= y + lead`, in values relative to the slots.
pub(super) struct AtMost {
    pub x: Slot,
    pub y: Slot,
    pub lead: i64,
}

impl Condition for AtMost {
    #[inline(always)]
    fn truth(&self, store: &Store) -> Option<bool> {
        let (x, y) = (store.relative_bounds(self.x), store.relative_bounds(self.y));
        let holds = x.1 <= y.0 + self.lead;
        (holds | (x.0 > y.1 + self.lead)).then_some(holds)
    }

    #[inline(always)]
    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        let (x, y, lead) = if truth { (self.x, self.y, self.lead) } else { (self.y, self.x, -self.lead - 1) };
        let ((x_min, x_max), (y_min, y_max)) = (store.relative_bounds(x), store.relative_bounds(y));
        if x_max <= y_min + lead {
            return Ok(Status::Entailed);
        }
        store.set_relative_bounds(x, x_min, y_max + lead)?;
        store.set_relative_bounds(y, x_min - lead, y_max)?;
        Ok(Status::settled_if(x.at != y.at))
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
pub(super) struct Huge(pub [Linear; 2]);

impl Condition for Huge {
    fn truth(&self, store: &Store) -> Option<bool> {
        let (low, high) = self.0[1].excess(store);
        decide(self.0[1].comparison, low, high)
    }

    fn enforce(&mut self, store: &mut Store, truth: bool) -> Result<Status, Fail> {
        self.0[usize::from(truth)].propagate(store)
    }
}
