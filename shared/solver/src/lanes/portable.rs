//! Plain arrays, for any processor. The compiler vectorises what it can.

use super::{Fields, LANES, Lanes};

#[derive(Clone, Copy)]
pub(super) struct Portable<const BITS: u32>([u64; LANES]);

impl<const BITS: u32> Portable<BITS> {
    const FULL: u64 = u64::MAX >> (64 - BITS);
    /// The lowest bit of each field of a word, and the highest.
    const LOWEST: u64 = u64::MAX / Self::FULL;
    const HIGHEST: u64 = Self::LOWEST << (BITS - 1);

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

    #[inline(always)]
    fn zip_fields(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        self.zip(other, |a, b| {
            let field = |at: u32| (operation(a >> at & Self::FULL, b >> at & Self::FULL) & Self::FULL) << at;
            (0..64 / BITS).fold(0, |word, k| word | field(k * BITS))
        })
    }
}

impl<const BITS: u32> Fields for Portable<BITS> {
    const BITS: u32 = BITS;
    type Mask = Self;

    #[inline(always)]
    fn splat(field: u64) -> Self {
        Self([(field & Self::FULL) * Self::LOWEST; LANES])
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
    fn sub(self, other: Self) -> Self {
        if BITS == 64 {
            return self.zip(other, u64::wrapping_sub);
        }
        // With its highest bit set, a field borrows nothing from the next.
        self.zip(other, |a, b| ((a | Self::HIGHEST) - (b & !Self::HIGHEST)) ^ (a ^ !b) & Self::HIGHEST)
    }

    #[inline(always)]
    fn shl(self, counts: Self) -> Self {
        self.zip_fields(counts, |a, count| if count < 64 { a << count } else { 0 })
    }

    #[inline(always)]
    fn shr(self, counts: Self) -> Self {
        self.zip_fields(counts, |a, count| if count < 64 { a >> count } else { 0 })
    }

    #[inline(always)]
    fn leading_zeros(self) -> Self {
        self.zip_fields(self, |a, _| (a.leading_zeros() - (64 - BITS)).into())
    }

    #[inline(always)]
    fn permute(self, pieces: Self) -> Self {
        self.zip_fields(pieces, |_, piece| {
            self.0[piece as usize / 2 % LANES] >> (piece % 2 * u64::from(BITS % 64))
        })
    }

    #[inline(always)]
    fn misses(self, other: Self) -> Self {
        if BITS == 64 {
            return self.zip(other, |a, b| if a & b == 0 { u64::MAX } else { 0 });
        }
        let highest_if_zero =
            |word: u64| !(word | ((word & !Self::HIGHEST) + !Self::HIGHEST)) & Self::HIGHEST;
        self.zip(other, |a, b| (highest_if_zero(a & b) >> (BITS - 1)) * Self::FULL)
    }

    #[inline(always)]
    fn select(mask: Self, chosen: Self, otherwise: Self) -> Self {
        chosen.and(mask).or(otherwise.without(mask))
    }

    #[inline(always)]
    fn mask_bits(mask: Self) -> u32 {
        (0..512 / BITS).fold(0, |bits, field| {
            bits | ((mask.0[(field * BITS / 64) as usize] >> (field * BITS % 64)) as u32 & 1) << field
        })
    }
}

impl Lanes for Portable<64> {
    type Halves = Portable<32>;
    type Quarters = Portable<16>;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, u64::wrapping_add)
    }

    #[inline(always)]
    fn up(self, count: u32) -> Self {
        self.zip(self, |a, _| a << count)
    }

    #[inline(always)]
    fn down(self, count: u32) -> Self {
        self.zip(self, |a, _| a >> count)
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
    fn swap(self, distance: usize) -> Self {
        Self(std::array::from_fn(|lane| self.0[lane ^ distance]))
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
