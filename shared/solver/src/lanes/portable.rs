//! Plain arrays, for any processor. The compiler vectorises what it can.

use super::{LANES, Lanes};

#[derive(Clone, Copy)]
pub(super) struct Portable([u64; LANES]);

impl Portable {
    #[inline(always)]
    fn zip(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn zip_bytes(self, other: Self, operation: impl Fn(u8, u8) -> u8) -> Self {
        self.zip(other, |a, b| {
            u64::from_le_bytes(std::array::from_fn(|k| operation(a.to_le_bytes()[k], b.to_le_bytes()[k])))
        })
    }
}

impl Lanes for Portable {
    type Mask = Self;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([word; LANES])
    }

    #[inline(always)]
    fn load(words: &[u64; LANES]) -> Self {
        Self(*words)
    }

    #[inline(always)]
    fn to_array(self) -> [u64; LANES] {
        self.0
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, u64::wrapping_add)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, u64::wrapping_sub)
    }

    #[inline(always)]
    fn shl(self, counts: Self) -> Self {
        self.zip(counts, |a, count| if count < 64 { a << count } else { 0 })
    }

    #[inline(always)]
    fn shr(self, counts: Self) -> Self {
        self.zip(counts, |a, count| if count < 64 { a >> count } else { 0 })
    }

    #[inline(always)]
    fn min_small(self, other: Self) -> Self {
        self.zip(other, u64::min)
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        self.zip(self, |a, _| a.count_ones().into())
    }

    #[inline(always)]
    fn leading_zeros(self) -> Self {
        self.zip(self, |a, _| a.leading_zeros().into())
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane ^ distance]))
    }

    #[inline(always)]
    fn misses(self, other: Self) -> Self {
        self.zip(other, |a, b| if a & b == 0 { u64::MAX } else { 0 })
    }

    #[inline(always)]
    fn select(mask: Self, chosen: Self, otherwise: Self) -> Self {
        chosen.and(mask).or(otherwise.without(mask))
    }

    #[inline(always)]
    fn mask_bits(mask: Self) -> u8 {
        (0..LANES).fold(0, |bits, lane| bits | (mask.0[lane] as u8 & (1 << lane)))
    }

    #[inline(always)]
    fn low_pairs(self) -> [u8; 16] {
        std::array::from_fn(|byte| self.0[byte / 2].to_le_bytes()[byte % 2])
    }

    #[inline(always)]
    fn look_up_bytes(self, table: &[u8; 16]) -> Self {
        self.zip_bytes(self, |index, _| table.get(usize::from(index)).copied().unwrap_or(0))
    }

    #[inline(always)]
    fn add_bytes(self, other: Self) -> Self {
        self.zip_bytes(other, u8::saturating_add)
    }

    #[inline(always)]
    fn max_bytes(self, other: Self) -> Self {
        self.zip_bytes(other, u8::max)
    }

    #[inline(always)]
    fn to_tables(self) -> [[u8; 16]; 4] {
        std::array::from_fn(|k| {
            (u128::from(self.0[2 * k + 1]) << 64 | u128::from(self.0[2 * k])).to_le_bytes()
        })
    }
}
