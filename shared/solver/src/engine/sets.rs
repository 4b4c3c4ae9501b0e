//! Operations on whole domains of any width. One that keeps only bounds takes in what it can.

use super::bits::bits_from;
use super::store::{Fail, Outcome, Slot, Store};
use crate::model::{Domain, Var};

/// The first value of each window of 64 that it takes to cover `min..=max`.
#[inline(always)]
pub(crate) fn windows(min: i64, max: i64) -> impl Iterator<Item = i64> {
    (0..((max - min) >> 6) + 1).map(move |index| min + 64 * index)
}

impl Store {
    /// The bounds less the slot's base. Keeping slots spares a hot propagator their look-up.
    #[inline(always)]
    pub fn relative_bounds(&self, slot: Slot) -> (i64, i64) {
        let word = self.words()[slot.at as usize];
        if slot.is_row() {
            (word.trailing_zeros().into(), (word | 1).ilog2().into())
        } else {
            (word as i64, self.words()[slot.at as usize + 1] as i64)
        }
    }

    #[inline(always)]
    pub fn set_relative_bounds(&mut self, slot: Slot, min: i64, max: i64) -> Outcome {
        if slot.is_row() {
            self.narrow_row(slot.at, bits_from(min) & !bits_from(max + 1))
        } else {
            self.set_wide_bounds(slot, min, max)
        }
    }

    /// Whether `var` has a value in `set`.
    pub fn meets(&self, var: Var, set: &Domain) -> bool {
        let mut value = self.min(var);
        while let Some(member) = set.at_or_above(value) {
            match self.at_or_above(var, member) {
                Some(next) if next == member => return true,
                Some(next) => value = next,
                None => break,
            }
        }
        false
    }

    /// Removes the values that are not in `set`.
    pub fn keep_within(&mut self, var: Var, set: &Domain) -> Outcome {
        let (min, max) = self.bounds(var);
        self.set_bounds(var, set.at_or_above(min).ok_or(Fail)?, set.at_or_below(max).ok_or(Fail)?)?;
        if self.is_set(var) {
            for pair in set.ranges().windows(2) {
                let (low, high) = (min.max(pair[0].1 + 1), max.min(pair[1].0 - 1));
                windows(low, high)
                    .try_for_each(|from| self.remove_window(var, from, !bits_from(high + 1 - from)))?;
            }
        }
        Ok(())
    }

    /// Whether `x = y + offset` is possible. Of two variables that keep only bounds, it may say so wrongly.
    #[inline]
    pub fn can_equal(&self, x: Var, y: Var, offset: i64) -> bool {
        let slot = self.slot(x);
        if slot.is_row() {
            return self.words()[slot.at as usize] & self.window(y, slot.base - offset) != 0;
        }
        let ((x_min, x_max), (y_min, y_max)) = (self.bounds(x), self.bounds(y));
        let (min, max) = (x_min.max(y_min + offset), x_max.min(y_max + offset));
        if !self.is_set(x) && !self.is_set(y) && min < max {
            return true;
        }
        windows(min, max).any(|from| self.window(x, from) & self.window(y, from - offset) != 0)
    }

    /// Removes the values of `x` that `y + offset` cannot take.
    #[inline]
    pub fn follow(&mut self, x: Var, y: Var, offset: i64) -> Outcome {
        let slot = self.slot(x);
        if slot.is_row() {
            return self.narrow_row(slot.at, self.window(y, slot.base - offset));
        }
        let (min, max) = self.bounds(y);
        self.set_bounds(x, min + offset, max + offset)?;
        if self.is_set(x) {
            let (min, max) = self.bounds(x);
            for from in windows(min, max) {
                let gone = self.window(x, from) & !self.window(y, from - offset);
                if gone != 0 {
                    self.remove_window(x, from, gone)?;
                }
            }
        }
        Ok(())
    }
}
