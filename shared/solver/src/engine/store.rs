//! The domains at the current node. A domain of up to 64 values is one word, a *row*.

use super::agenda::{Agenda, Change};
use super::bits::{Bits, bits_from, shift};
use super::memory::Memory;
use crate::lanes::Line;
use crate::model::{Domain, Var};

/// A domain was emptied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fail;

pub(crate) type Outcome = Result<(), Fail>;

/// Where a variable's domain is kept. Variables at a fixed offset from each other differ only in `base`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    /// The value that bit 0 stands for.
    pub base: i64,
    pub at: u32,
    /// The length of the bit set: 1 for a row, and 0 for a domain that keeps only its bounds.
    pub words: u32,
}

impl Slot {
    #[inline(always)]
    pub fn is_row(self) -> bool {
        self.words == 1
    }

    /// Where the bit set starts. A wide domain's two bounds come before it.
    #[inline(always)]
    pub fn first_word(self) -> usize {
        self.at as usize + 2 * usize::from(!self.is_row())
    }
}

/// A word of a propagator's own that is restored on backtracking.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell(pub(super) u32);

/// Arguments may be any value within ±2^62, in a domain or not.
#[derive(Default)]
pub(crate) struct Store {
    pub(super) memory: Memory,
    pub(super) agenda: Agenda,
    pub(super) slots: Vec<Slot>,
    /// The first domains of the variables that keep only bounds, less their bases.
    pub(super) outlines: Vec<Domain>,
}

impl Store {
    #[inline(always)]
    pub fn slot(&self, var: Var) -> Slot {
        self.slots[var.index()]
    }

    /// Whether any value can be removed. If not, only a bound can, and every change counts as every event.
    #[inline(always)]
    pub fn is_set(&self, var: Var) -> bool {
        self.slot(var).words > 0
    }

    /// Whether no two of the variables are the same one, or at a fixed offset from each other.
    pub fn are_independent(&self, vars: impl IntoIterator<Item = Var>) -> bool {
        let mut seen = std::collections::HashSet::new();
        vars.into_iter().all(|var| seen.insert(self.slot(var).at))
    }

    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        self.memory.words()
    }

    #[inline(always)]
    pub fn cell(&self, cell: Cell) -> u64 {
        self.words()[cell.0 as usize]
    }

    #[inline(always)]
    pub fn set_cell(&mut self, cell: Cell, word: u64) {
        self.memory.write(cell.0 as usize, word);
    }

    #[inline(always)]
    pub fn bounds(&self, var: Var) -> (i64, i64) {
        let slot = self.slot(var);
        let word = self.words()[slot.at as usize];
        if slot.is_row() {
            (slot.base + i64::from(word.trailing_zeros()), slot.base + i64::from((word | 1).ilog2()))
        } else {
            (slot.base + word as i64, slot.base + self.words()[slot.at as usize + 1] as i64)
        }
    }

    #[inline(always)]
    pub fn min(&self, var: Var) -> i64 {
        self.bounds(var).0
    }

    #[inline(always)]
    pub fn max(&self, var: Var) -> i64 {
        self.bounds(var).1
    }

    #[inline(always)]
    pub fn is_fixed(&self, var: Var) -> bool {
        self.is_slot_fixed(self.slot(var))
    }

    #[inline(always)]
    pub fn is_slot_fixed(&self, slot: Slot) -> bool {
        let word = self.words()[slot.at as usize];
        if slot.is_row() {
            word & word.wrapping_sub(1) == 0
        } else {
            word == self.words()[slot.at as usize + 1]
        }
    }

    #[inline(always)]
    pub fn value(&self, var: Var) -> Option<i64> {
        if self.is_fixed(var) { Some(self.min(var)) } else { None }
    }

    #[inline(always)]
    pub fn size(&self, var: Var) -> u64 {
        let slot = self.slot(var);
        if slot.is_row() { self.words()[slot.at as usize].count_ones().into() } else { self.wide_size(slot) }
    }

    #[inline(always)]
    pub fn contains(&self, var: Var, value: i64) -> bool {
        let slot = self.slot(var);
        let bit = value - slot.base;
        if slot.is_row() {
            ((bit as u64) < 64) & (self.words()[slot.at as usize] >> (bit & 63) & 1 == 1)
        } else {
            self.wide_contains(slot, bit)
        }
    }

    /// Bit `k` says whether `from + k` is in the domain.
    #[inline(always)]
    pub fn window(&self, var: Var, from: i64) -> u64 {
        let slot = self.slot(var);
        if slot.is_row() {
            shift(self.words()[slot.at as usize], slot.base - from)
        } else {
            self.wide_window(slot, from - slot.base)
        }
    }

    /// As [`Self::window`], for `N` words.
    #[inline(always)]
    pub fn bits<const N: usize>(&self, var: Var, from: i64) -> Bits<N> {
        let (mut bits, slot) = (Bits::EMPTY, self.slot(var));
        let (start, offset) = (slot.first_word() as i64, from - slot.base);
        // Whole words are read past the set's ends and then cleared, which leaves no branch.
        if N > 1
            && slot.words > 0
            && let Some(near) =
                self.words().get((start + (offset >> 6)) as usize..).and_then(|rest| rest.get(..=N))
        {
            let within = |index: usize| ((index as i64 + (offset >> 6)) as u64) < u64::from(slot.words);
            let word = |index: usize| near[index] & u64::from(within(index)).wrapping_neg();
            return Bits::joined(word, offset as u32 % 64);
        }
        for (index, word) in bits.0.iter_mut().enumerate() {
            *word = self.window(var, from + 64 * index as i64);
        }
        bits
    }

    /// The least value of the domain that is not below `value`.
    #[inline(always)]
    pub fn at_or_above(&self, var: Var, value: i64) -> Option<i64> {
        let slot = self.slot(var);
        if slot.is_row() {
            let above = self.words()[slot.at as usize] & bits_from(value - slot.base);
            if above == 0 { None } else { Some(slot.base + i64::from(above.trailing_zeros())) }
        } else {
            Some(slot.base + self.wide_at_or_above(slot, value - slot.base)?)
        }
    }

    pub fn values(&self, var: Var) -> impl Iterator<Item = i64> {
        std::iter::successors(Some(self.min(var)), move |&value| self.at_or_above(var, value + 1))
    }

    pub fn domain(&self, var: Var) -> Domain {
        if self.is_set(var) { self.values(var).collect() } else { self.outline_within_bounds(self.slot(var)) }
    }

    #[inline(always)]
    pub fn narrow_row(&mut self, at: u32, keep: u64) -> Outcome {
        let old = self.words()[at as usize];
        if old & !keep == 0 { Ok(()) } else { self.rewrite_row(at, old, keep) }
    }

    /// As [`Self::narrow_row`], for a caller that changes its row too irregularly for a branch to be predicted.
    #[inline(always)]
    pub fn narrow_busy_row(&mut self, at: u32, keep: u64) -> Outcome {
        let old = self.words()[at as usize];
        if self.agenda.has_one_group() { self.rewrite_row(at, old, keep) } else { self.narrow_row(at, keep) }
    }

    #[inline(always)]
    fn rewrite_row(&mut self, at: u32, old: u64, keep: u64) -> Outcome {
        let (kept, lost) = (old & keep, old & !keep);
        if kept == 0 {
            return Err(Fail);
        }
        self.memory.write(at as usize, kept);
        let (any, min, max) = (lost != 0, lost & old.wrapping_neg() != 0, lost > kept);
        self.agenda.notify(at as usize, Change { any, min, max, fixed: any & (kept & (kept - 1) == 0) });
        Ok(())
    }

    #[inline(always)]
    pub fn set_bounds(&mut self, var: Var, min: i64, max: i64) -> Outcome {
        let slot = self.slot(var);
        let (min, max) = (min - slot.base, max - slot.base);
        if slot.is_row() {
            self.narrow_row(slot.at, bits_from(min) & !bits_from(max + 1))
        } else {
            self.set_wide_bounds(slot, min, max)
        }
    }

    #[inline]
    pub fn set_min(&mut self, var: Var, min: i64) -> Outcome {
        self.set_bounds(var, min, 1 << 62)
    }

    #[inline]
    pub fn set_max(&mut self, var: Var, max: i64) -> Outcome {
        self.set_bounds(var, -(1 << 62), max)
    }

    /// The bit of a row that stands for `value`, if there is one.
    #[inline(always)]
    fn bit(slot: Slot, value: i64) -> u64 {
        let position = (value - slot.base) as u64;
        u64::from(position < 64) << (position % 64)
    }

    #[inline(always)]
    pub fn assign(&mut self, var: Var, value: i64) -> Outcome {
        let slot = self.slot(var);
        if slot.is_row() {
            self.narrow_row(slot.at, Self::bit(slot, value))
        } else {
            self.set_wide_bounds(slot, value - slot.base, value - slot.base)
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, var: Var, value: i64) -> Outcome {
        let slot = self.slot(var);
        if slot.is_row() {
            self.narrow_row(slot.at, !Self::bit(slot, value))
        } else {
            self.remove_wide(slot, value - slot.base, &[1])
        }
    }

    /// Removes `from + k` for each bit `k` of `gone`.
    #[inline]
    pub fn remove_window(&mut self, var: Var, from: i64, gone: u64) -> Outcome {
        let slot = self.slot(var);
        if slot.is_row() {
            self.narrow_row(slot.at, !shift(gone, from - slot.base))
        } else {
            self.remove_wide(slot, from - slot.base, &[gone])
        }
    }

    /// As [`Self::remove_window`], for any number of words.
    #[inline(always)]
    pub fn remove_bits(&mut self, var: Var, from: i64, gone: &[u64]) -> Outcome {
        let slot = self.slot(var);
        if slot.is_row() {
            self.narrow_row(slot.at, !super::bits::window(gone, slot.base - from))
        } else {
            self.remove_wide(slot, from - slot.base, gone)
        }
    }

    /// Removes every value but `from + k` for each member `k` of `kept`.
    #[inline(always)]
    pub fn keep_bits<const N: usize>(&mut self, var: Var, from: i64, kept: &Bits<N>) -> Outcome {
        let slot = self.slot(var);
        if slot.is_row() {
            return self.narrow_busy_row(slot.at, super::bits::window(&kept.0, slot.base - from));
        }
        if N == 2 && slot.words == 2 && slot.base == from {
            return self.narrow_short_set(var, (kept.0[0], kept.0[N - 1]));
        }
        self.set_bounds(var, from, from + 64 * N as i64 - 1)?;
        self.remove_bits(var, from, &(!*kept).0)
    }

    #[inline(always)]
    pub fn lines(&self) -> &[Line] {
        self.memory.lines()
    }
}
