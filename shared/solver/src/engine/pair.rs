//! Domains of two words. They are common enough to be handled as one `u128`, with no loop.

use super::agenda::Change;
use super::store::{Fail, Outcome, Slot, Store};
use crate::model::Var;

/// The bits from `position` up; it may lie outside the pair.
#[inline(always)]
pub(super) fn pair_from(position: i64) -> u128 {
    u128::MAX.unbounded_shl(position.clamp(0, 128) as u32)
}

impl Store {
    #[inline(always)]
    pub(super) fn pair(&self, slot: Slot) -> u128 {
        let words = &self.words()[slot.at as usize + 2..][..2];
        u128::from(words[1]) << 64 | u128::from(words[0])
    }

    #[inline(always)]
    pub(super) fn narrow_pair(&mut self, slot: Slot, keep: u128) -> Outcome {
        let old = self.pair(slot);
        if old & !keep == 0 { Ok(()) } else { self.replace_pair(slot.at as usize, old & keep) }
    }

    /// The words of a domain that has one or two, from its slot's base.
    #[inline(always)]
    pub fn short_set(&self, var: Var) -> (u64, u64) {
        let (slot, words) = (self.slot(var), self.words());
        let at = slot.at as usize;
        if slot.is_row() { (words[at], 0) } else { (words[at + 2], words[at + 3]) }
    }

    #[inline(always)]
    pub fn narrow_short_set(&mut self, var: Var, (low, high): (u64, u64)) -> Outcome {
        let slot = self.slot(var);
        if slot.is_row() {
            self.narrow_row(slot.at, low)
        } else {
            self.narrow_pair(slot, u128::from(high) << 64 | u128::from(low))
        }
    }

    fn replace_pair(&mut self, at: usize, kept: u128) -> Outcome {
        let (min, max) = (u64::from(kept.trailing_zeros()), u64::from(kept.checked_ilog2().ok_or(Fail)?));
        let change = Change {
            any: true,
            min: min != self.words()[at],
            max: max != self.words()[at + 1],
            fixed: min == max,
        };
        self.memory.write_all(at, [min, max, kept as u64, (kept >> 64) as u64]);
        self.agenda.notify(at, change);
        Ok(())
    }
}
