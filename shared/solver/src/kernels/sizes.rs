//! The sizes of a matrix's rows and columns, for the smallest-domain heuristics.

use super::matrix::{Layers, Rows};
use crate::distinct::Terms;
use crate::engine::Store;
use crate::lanes::{LANES, Lanes};

const LANE_NUMBERS: [u64; LANES] = [0, 1, 2, 3, 4, 5, 6, 7];

/// The (size, index) of the first smallest unfixed row among the first `count` words of the state.
#[inline(always)]
pub(crate) fn smallest_row<L: Lanes>(words: &[u64], count: usize) -> Option<(u64, usize)> {
    const INDEX_BITS: u64 = 24;
    const NONE: u64 = u32::MAX as u64;
    let (mut best, mut indexes) = (L::splat(NONE), L::load(&LANE_NUMBERS));
    for rows in &words.as_chunks::<LANES>().0[..count.div_ceil(LANES)] {
        let rows = L::load(rows);
        let key = rows.count_ones().shl(L::splat(INDEX_BITS)).or(indexes);
        let beyond = indexes.sub(L::splat(count as u64)).misses(L::splat(1 << 63));
        best = L::select(L::select(beyond, L::zero(), rows).is_single(), best, best.min_small(key));
        indexes = indexes.add(L::splat(LANES as u64));
    }
    for distance in [4, 2, 1] {
        best = best.min_small(best.swap(distance));
    }
    let key = best.first();
    if key == NONE { None } else { Some((key >> INDEX_BITS, (key % (1 << INDEX_BITS)) as usize)) }
}

/// A counter for each of 64 columns, one word for each binary digit. The last digit, once set, stays set.
#[derive(Clone, Copy)]
pub(crate) struct Tally<const DIGITS: usize>(pub [u64; DIGITS]);

impl<const DIGITS: usize> Tally<DIGITS> {
    /// Counts from here up are known only to be that large.
    pub const SATURATED: u64 = 1 << (DIGITS - 1);

    #[inline(always)]
    pub fn add(&mut self, mut carry: u64) {
        for digit in &mut self.0[..DIGITS - 1] {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        self.0[DIGITS - 1] |= carry;
    }

    /// The least count above 0 among some columns, and the columns that have it.
    #[inline(always)]
    pub fn least(&self, among: u64) -> Option<(u64, u64)> {
        let (mut count, mut columns) = (0, among & self.0.iter().fold(0, |any, digit| any | digit));
        for digit in self.0.iter().rev() {
            let lower = columns & !digit;
            count = 2 * count + u64::from(lower == 0);
            columns = std::hint::select_unpredictable(lower == 0, columns, lower);
        }
        if columns == 0 { None } else { Some((count, columns)) }
    }
}

/// The columns of a mapping that fits one matrix.
pub(crate) struct Columns {
    rows: Rows,
    layers: Layers,
}

impl Columns {
    pub fn of(terms: &Terms, store: &Store) -> Option<Self> {
        let rows = Rows::of(terms, store)?;
        Some(Self { layers: Layers::of(terms, &rows, store), rows })
    }

    /// How many unfixed variables have each value.
    #[inline(always)]
    pub fn tally<L: Lanes, const DIGITS: usize>(&self, words: &[u64]) -> Tally<DIGITS> {
        let (mut digits, vectors) = ([L::zero(); DIGITS], self.rows.vectors());
        for vector in 0..vectors {
            let rows: L = self.rows.load(words, vector);
            let unfixed = L::select(rows.is_single(), L::zero(), rows);
            for layer in 0..self.layers.members.len() {
                let mut carry = unfixed.shl(L::load(&self.layers.shifts[layer * vectors + vector].0));
                for digit in &mut digits[..DIGITS - 1] {
                    (*digit, carry) = (digit.xor(carry), digit.and(carry));
                }
                digits[DIGITS - 1] = digits[DIGITS - 1].or(carry);
            }
        }
        for distance in [4, 2, 1] {
            let mut carry = L::zero();
            for digit in &mut digits[..DIGITS - 1] {
                let other = digit.swap(distance);
                let odd = digit.xor(other);
                (*digit, carry) = (odd.xor(carry), digit.and(other).or(odd.and(carry)));
            }
            digits[DIGITS - 1] = digits[DIGITS - 1].or(digits[DIGITS - 1].swap(distance)).or(carry);
        }
        let mut tally = Tally([0; DIGITS]);
        for (word, digit) in tally.0.iter_mut().zip(digits) {
            *word = digit.first();
        }
        tally
    }
}
