//! The sizes of a matrix's rows and columns, for the smallest-domain heuristics.

use super::{Bands, Matrix};
use crate::engine::Store;
use crate::lanes::{LANES, Lanes, Line};

const NONE: u64 = u32::MAX as u64;
/// A key is a size, above a number that breaks ties.
const TIE_BITS: u32 = 24;

/// The (size, index) of the first smallest unfixed row of the state's first lines. `indexes` numbers the rows
/// that compete, and holds `u32::MAX` for the others.
#[inline(always)]
pub(crate) fn smallest_row<L: Lanes>(state: &[Line], indexes: &[Line]) -> Option<(u64, usize)> {
    let mut best = L::splat(NONE);
    for (rows, indexes) in state.iter().zip(indexes) {
        let key = rows.get::<L>().count_ones().up(TIE_BITS).or(indexes.get());
        best = L::select(rows.get::<L>().is_single(), best, best.min_small(key));
    }
    let key = best.least();
    if key == NONE { None } else { Some((key >> TIE_BITS, (key % (1 << TIE_BITS)) as usize)) }
}

/// The `indexes` for the first `count` rows of the state.
pub(crate) fn leading_rows(count: usize) -> Vec<Line> {
    let index = |row: usize| if row < count { row as u64 } else { NONE };
    (0..count.div_ceil(LANES))
        .map(|line| Line(std::array::from_fn(|lane| index(line * LANES + lane))))
        .collect()
}

/// A counter for each of 64 columns, one word for each binary digit. The last digit, once set, stays set.
#[derive(Clone, Copy)]
pub(crate) struct Tally<const DIGITS: usize>(pub [u64; DIGITS]);

impl<const DIGITS: usize> Tally<DIGITS> {
    /// Counts from here up are known only to be that large.
    pub const SATURATED: u64 = 1 << (DIGITS - 1);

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

/// For a matrix over the lines of the state.
impl Matrix {
    /// The number of the first unfixed term in a column, or of the last among those with the smallest rows.
    #[inline(always)]
    pub fn candidate<L: Lanes>(&self, state: &[Line], column: u32, smallest: bool) -> Option<usize> {
        let (mut best, flip) = (L::splat(NONE), if smallest { 63 } else { 0 });
        for ((&line, shifts), numbers) in self.lines.iter().zip(&self.shifts).zip(&self.numbers) {
            let (rows, mut key) = (state[line as usize].get::<L>(), numbers.get::<L>());
            if smallest {
                key = rows.count_ones().up(TIE_BITS).or(key.xor(L::splat(flip)));
            }
            let terms = L::select(rows.is_single(), L::zero(), rows.shl(shifts.get()));
            best = L::select(terms.misses(L::splat(1 << column)), best, best.min_small(key));
        }
        let key = best.least();
        if key == NONE { None } else { Some(((key % 64) ^ flip) as usize) }
    }

    /// How many unfixed terms each column has.
    #[inline(always)]
    pub fn tally<L: Lanes, const DIGITS: usize>(&self, state: &[Line]) -> Tally<DIGITS> {
        let mut digits = [L::zero(); DIGITS];
        for (&line, shifts) in self.lines.iter().zip(&self.shifts) {
            let rows: L = state[line as usize].get();
            count(&mut digits, L::select(rows.is_single(), L::zero(), rows.shl(shifts.get())));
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

impl Bands {
    /// How many unfixed terms each column of a band has.
    #[inline(always)]
    pub fn tally<L: Lanes, const DIGITS: usize>(&self, band: usize, store: &Store) -> [Tally<DIGITS>; LANES] {
        let mut digits = [L::zero(); DIGITS];
        for row in &self.rows {
            if !store.is_slot_fixed(row.slot) {
                for index in 0..row.columns.len() {
                    count(&mut digits, row.term(index, band, store));
                }
            }
        }
        let mut tallies = [Tally([0; DIGITS]); LANES];
        for (place, digit) in digits.into_iter().enumerate() {
            for (tally, word) in tallies.iter_mut().zip(digit.to_array()) {
                tally.0[place] = word;
            }
        }
        tallies
    }
}

/// Adds 1 to some counters, in a [`Tally`] for each lane.
#[inline(always)]
fn count<L: Lanes, const DIGITS: usize>(digits: &mut [L; DIGITS], mut carry: L) {
    for digit in &mut digits[..DIGITS - 1] {
        (*digit, carry) = (digit.xor(carry), digit.and(carry));
    }
    digits[DIGITS - 1] = digits[DIGITS - 1].or(carry);
}
