//! Domains of more than one word: the two bounds, then a bit set or the index of an outline.
//! Values here are relative to the slot's base.

use super::agenda::Change;
use super::bits::{Ones, bits_from, window};
use super::pair::pair_from;
use super::store::{Fail, Outcome, Slot, Store};
use crate::model::Domain;

impl Store {
    #[inline(always)]
    fn wide_bounds(&self, slot: Slot) -> (i64, i64) {
        (self.words()[slot.at as usize] as i64, self.words()[slot.at as usize + 1] as i64)
    }

    #[inline(always)]
    fn set(&self, slot: Slot) -> &[u64] {
        &self.words()[slot.at as usize + 2..][..slot.words as usize]
    }

    fn outline(&self, slot: Slot) -> &Domain {
        &self.outlines[self.words()[slot.at as usize + 2] as usize]
    }

    pub(super) fn outline_within_bounds(&self, slot: Slot) -> Domain {
        let (min, max) = self.wide_bounds(slot);
        self.outline(slot).intersection(&Domain::range(min, max)).shifted(slot.base)
    }

    #[inline(always)]
    pub(super) fn wide_size(&self, slot: Slot) -> u64 {
        if slot.words > 0 {
            let mut size = 0;
            for word in self.set(slot) {
                size += u64::from(word.count_ones());
            }
            return size;
        }
        self.outline_size(slot)
    }

    fn outline_size(&self, slot: Slot) -> u64 {
        let (min, max) = self.wide_bounds(slot);
        let within = |&(low, high): &(i64, i64)| (high.min(max) - low.max(min) + 1).max(0) as u64;
        self.outline(slot).ranges().iter().map(within).sum()
    }

    #[inline]
    pub(super) fn wide_window(&self, slot: Slot, from: i64) -> u64 {
        if slot.words > 0 { window(self.set(slot), from) } else { self.outline_window(slot, from) }
    }

    fn outline_window(&self, slot: Slot, from: i64) -> u64 {
        let (min, max) = self.wide_bounds(slot);
        let between = |low: i64, high: i64| bits_from(low - from) & !bits_from(high + 1 - from);
        let ranges = self.outline(slot).ranges();
        let near = ranges[ranges.partition_point(|range| range.1 < from)..]
            .iter()
            .take_while(|range| range.0 - from < 64);
        near.fold(0, |bits, &(low, high)| bits | between(low, high)) & between(min, max)
    }

    pub(super) fn wide_at_or_above(&self, slot: Slot, value: i64) -> Option<i64> {
        let (min, max) = self.wide_bounds(slot);
        if value > max {
            return None;
        }
        let value = value.max(min);
        if slot.words == 0 {
            return self.outline(slot).at_or_above(value);
        }
        self.set(slot).iter().enumerate().skip(value as usize / 64).find_map(|(index, word)| {
            let above = word & bits_from(value - 64 * index as i64);
            (above != 0).then(|| 64 * index as i64 + i64::from(above.trailing_zeros()))
        })
    }

    #[inline(always)]
    pub(super) fn set_wide_bounds(&mut self, slot: Slot, min: i64, max: i64) -> Outcome {
        let old = self.wide_bounds(slot);
        if min <= old.0 && old.1 <= max {
            return Ok(());
        }
        if slot.words == 2 {
            return self.narrow_pair(slot, pair_from(min) & !pair_from(max + 1));
        }
        self.tighten(slot, min.max(old.0), max.min(old.1))
    }

    /// Moves the bounds inward to the nearest values left, and wakes the watchers.
    fn tighten(&mut self, slot: Slot, mut min: i64, mut max: i64) -> Outcome {
        let (old, at) = (self.wide_bounds(slot), slot.at as usize);
        if min > max {
            return Err(Fail);
        }
        if slot.words > 0 {
            (min, max) = self.tighten_set(slot, old, min, max)?;
        } else if let outline = self.outline(slot)
            && outline.ranges().len() > 1
        {
            min = outline.at_or_above(min).filter(|&min| min <= max).ok_or(Fail)?;
            max = outline.at_or_below(max).ok_or(Fail)?;
        }
        let (rose, fell) = (min != old.0, max != old.1);
        if rose {
            self.memory.write(at, min as u64);
        }
        if fell {
            self.memory.write(at + 1, max as u64);
        }
        // A removal that an outline ignored may work now, so even those who wait for a value must run.
        self.agenda
            .notify(at, Change { any: true, min: rose, max: fell, fixed: slot.words == 0 || min == max });
        Ok(())
    }

    /// Clears the bits outside `min..=max`, and returns the first and the last that are left.
    #[inline(always)]
    fn tighten_set(&mut self, slot: Slot, old: (i64, i64), min: i64, max: i64) -> Result<(i64, i64), Fail> {
        let set = slot.at as usize + 2;
        let (mut first, mut last) = (min as usize / 64, max as usize / 64);
        let mut keep = |index: usize, mask: u64| {
            let word = self.words()[set + index];
            if word & !mask != 0 {
                self.memory.write(set + index, word & mask);
            }
        };
        (old.0 as usize / 64..first).for_each(|index| keep(index, 0));
        keep(first, u64::MAX << (min & 63));
        keep(last, u64::MAX >> (63 - (max & 63)));
        (last + 1..old.1 as usize / 64 + 1).for_each(|index| keep(index, 0));
        let words = self.set(slot);
        while words[first] == 0 {
            first = Some(first + 1).filter(|&next| next <= last).ok_or(Fail)?;
        }
        while words[last] == 0 {
            last -= 1;
        }
        Ok((
            64 * first as i64 + i64::from(words[first].trailing_zeros()),
            64 * last as i64 + i64::from(words[last].ilog2()),
        ))
    }

    #[inline]
    pub(super) fn wide_contains(&self, slot: Slot, value: i64) -> bool {
        let (min, max) = self.wide_bounds(slot);
        if value < min || max < value {
            return false;
        }
        if slot.words == 0 {
            self.outline(slot).contains(value)
        } else {
            self.set(slot)[value as usize / 64] >> (value & 63) & 1 == 1
        }
    }

    #[inline(always)]
    pub(super) fn remove_wide(&mut self, slot: Slot, from: i64, gone: &[u64]) -> Outcome {
        if slot.words == 2 {
            self.narrow_pair(
                slot,
                !(u128::from(window(gone, 64 - from)) << 64 | u128::from(window(gone, -from))),
            )
        } else {
            self.remove_widest(slot, from, gone)
        }
    }

    fn remove_widest(&mut self, slot: Slot, from: i64, gone: &[u64]) -> Outcome {
        let (min, max) = self.wide_bounds(slot);
        let last = from.saturating_add(64 * gone.len() as i64 - 1);
        if last < min || max < from {
            return Ok(());
        }
        if slot.words == 0 {
            return self.trim_outline(slot, |value| window(gone, value - from) & 1 == 1);
        }
        let mut changed = false;
        for index in min.max(from) / 64..=max.min(last) / 64 {
            let word = self.set(slot)[index as usize];
            let kept = word & !window(gone, 64 * index - from);
            if kept != word {
                self.memory.write(slot.at as usize + 2 + index as usize, kept);
                changed = true;
            }
        }
        if changed { self.announce_removal(slot) } else { Ok(()) }
    }

    /// Removes the members of `gone` from a bit set. They count from its base, and have as many words or more.
    #[inline(always)]
    pub fn remove_aligned(&mut self, slot: Slot, gone: &[u64]) -> Outcome {
        match slot.words {
            1 => return self.narrow_row(slot.at, !gone[0]),
            2 => return self.narrow_pair(slot, !(u128::from(gone[1]) << 64 | u128::from(gone[0]))),
            _ => {}
        }
        let mut changed = 0;
        for (word, gone) in self.set(slot).iter().zip(gone).rev() {
            changed = changed << 1 | u64::from(word & gone != 0);
        }
        for index in Ones(changed) {
            let at = slot.first_word() + index;
            self.memory.write(at, self.words()[at] & !gone[index]);
        }
        if changed != 0 { self.announce_removal(slot) } else { Ok(()) }
    }

    /// After bits have left a set: mends its bounds, and wakes its watchers.
    #[inline(always)]
    fn announce_removal(&mut self, slot: Slot) -> Outcome {
        let (min, max) = self.wide_bounds(slot);
        let has = |bit: i64| self.set(slot)[bit as usize / 64] >> (bit % 64) & 1 == 1;
        if !(has(min) && has(max)) {
            return self.tighten(slot, min, max);
        }
        self.agenda.notify(slot.at as usize, Change { any: true, min: false, max: false, fixed: false });
        Ok(())
    }

    fn trim_outline(&mut self, slot: Slot, is_gone: impl Fn(i64) -> bool) -> Outcome {
        loop {
            let (min, max) = self.wide_bounds(slot);
            match (is_gone(min), is_gone(max)) {
                (false, false) => return Ok(()),
                (low, high) => self.tighten(slot, min + i64::from(low), max - i64::from(high))?,
            }
        }
    }
}
