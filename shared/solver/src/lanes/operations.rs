//! What every back end can do.

use super::LANES;

/// A vector of fields of 16, 32 or 64 bits. Narrow fields fill each word from its low end.
pub(crate) trait Fields: Copy {
    const BITS: u32;
    type Mask: Copy;

    fn splat(field: u64) -> Self;
    fn load(words: &[u64; LANES]) -> Self;
    fn to_array(self) -> [u64; LANES];

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The bits of `self` that `other` lacks.
    fn without(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;

    /// A count of `BITS` or more gives 0. This and the next three are not for 16 bits.
    fn shl(self, counts: Self) -> Self;
    fn shr(self, counts: Self) -> Self;
    fn leading_zeros(self) -> Self;
    /// Each 32 bits of `pieces` number the 32 bits of `self` that go there. A field must move whole.
    fn permute(self, pieces: Self) -> Self;

    /// The fields that share no bit with `other`.
    fn misses(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, chosen: Self, otherwise: Self) -> Self;
    fn mask_bits(mask: Self::Mask) -> u32;

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0)
    }

    #[inline(always)]
    fn is_zero(self) -> Self::Mask {
        self.misses(self)
    }

    #[inline(always)]
    fn nonzero_lanes(self) -> u32 {
        Self::mask_bits(self.is_zero()) ^ u32::MAX >> (32 - 512 / Self::BITS)
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self.nonzero_lanes() == 0
    }

    /// The fields with at most one bit.
    #[inline(always)]
    fn is_single(self) -> Self::Mask {
        self.misses(self.sub(Self::splat(1)))
    }

    #[inline(always)]
    fn lowest_bit(self) -> Self {
        self.and(Self::zero().sub(self))
    }
}

/// Eight fields of 64 bits.
pub(crate) trait Lanes: Fields {
    type Halves: Fields;
    type Quarters: Fields;

    fn add(self, other: Self) -> Self;
    /// Shifts every lane by the same count, which is below 64.
    fn up(self, count: u32) -> Self;
    fn down(self, count: u32) -> Self;
    /// The minimum of lanes that are below 2^32.
    fn min_small(self, other: Self) -> Self;
    fn count_ones(self) -> Self;
    /// Lane `i` becomes lane `i ^ distance`, for a distance of 1, 2 or 4.
    fn swap(self, distance: usize) -> Self;

    /// Each byte of `self` is an index into `table`, or [`NO_BYTE`](super::NO_BYTE) for 0.
    fn look_up_bytes(self, table: &[u8; 16]) -> Self;
    /// Saturating.
    fn add_bytes(self, other: Self) -> Self;
    fn max_bytes(self, other: Self) -> Self;
    /// The bytes, as 16 at a time.
    fn to_tables(self) -> [[u8; 16]; 4];

    /// The low half of each lane of `self`, with that of `other` above it.
    #[inline(always)]
    fn low_halves(self, other: Self) -> Self::Halves {
        Fields::load(&self.and(Self::splat(u32::MAX.into())).or(other.up(32)).to_array())
    }

    #[inline(always)]
    fn trailing_zeros(self) -> Self {
        self.sub(Self::splat(1)).without(self).count_ones()
    }

    #[inline(always)]
    fn first(self) -> u64 {
        self.to_array()[0]
    }

    /// The union of all lanes, in each of them.
    #[inline(always)]
    fn spread(mut self) -> Self {
        for distance in [4, 2, 1] {
            self = self.or(self.swap(distance));
        }
        self
    }

    #[inline(always)]
    fn union(self) -> u64 {
        self.spread().first()
    }

    #[inline(always)]
    fn sum(mut self) -> u64 {
        for distance in [4, 2, 1] {
            self = self.add(self.swap(distance));
        }
        self.first()
    }

    /// The least of lanes that are below 2^32.
    #[inline(always)]
    fn least(mut self) -> u64 {
        for distance in [4, 2, 1] {
            self = self.min_small(self.swap(distance));
        }
        self.first()
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::lanes::{Kernel, Simd, run_portable};

    type Words = [u64; LANES];

    fn at_any_width<F: Fields>(a: F, b: F) -> Vec<Words> {
        let results = [
            a.xor(b).without(a.and(b).or(F::splat(5))),
            a.sub(b),
            F::select(a.misses(b), a, b),
            F::load(&[F::mask_bits(a.is_single()).into(); LANES]),
            F::load(&[a.nonzero_lanes().into(); LANES]),
        ];
        results.map(F::to_array).to_vec()
    }

    fn from_32_bits<F: Fields>(a: F, b: F) -> Vec<Words> {
        let (counts, pieces) =
            (b.and(F::splat(127)), b.to_array().map(|word| word % 8 * 0x2_0000_0002 + (1 << 32)));
        let results =
            [a.shl(counts), a.shr(counts), a.shl(b), a.leading_zeros(), a.permute(F::load(&pieces))];
        [at_any_width(a, b), results.map(F::to_array).to_vec()].concat()
    }

    struct EveryOperation(Words, Words);

    impl Kernel for EveryOperation {
        type Output = Vec<Words>;

        fn run<L: Lanes>(self) -> Self::Output {
            let (a, b, small) = (L::load(&self.0), L::load(&self.1), L::splat(u64::from(u32::MAX)));
            let results = [
                a.add(b),
                a.up(self.1[0] as u32 % 64),
                a.down(self.1[0] as u32 % 64),
                a.and(small).min_small(b.and(small)),
                a.count_ones(),
                a.swap(1),
                a.swap(2),
                a.swap(4),
                L::splat(a.union() ^ a.sum() ^ a.and(small).least()),
                b.and(L::splat(0x8f8f_8f8f_8f8f_8f8f)).look_up_bytes(&a.to_tables()[1]),
                b.and(L::splat(0x0f0f_0f0f_0f0f_0f0f)).look_up_bytes(&a.to_tables()[2]),
                a.add_bytes(b),
                a.max_bytes(b),
            ];
            let narrow = [
                from_32_bits(L::Halves::load(&self.0), L::Halves::load(&self.1)),
                at_any_width(L::Quarters::load(&self.0), L::Quarters::load(&self.1)),
            ];
            [results.map(L::to_array).to_vec(), from_32_bits(a, b), narrow.concat()].concat()
        }
    }

    #[test]
    fn every_back_end_agrees_with_the_portable_one() {
        let mut rng = StdRng::seed_from_u64(1);
        let mut word = || match rng.random_range(0..4) {
            0 => 1 << rng.random_range(0..64),
            1 => u64::MAX.unbounded_shr(rng.random_range(0..=64)),
            _ => rng.random::<u64>().unbounded_shr(rng.random_range(0..=64)),
        };
        for _ in 0..5000 {
            let (a, b) = ([0; LANES].map(|_| word()), [0; LANES].map(|_| word()));
            let expected = run_portable(EveryOperation(a, b));
            for simd in Simd::available() {
                assert_eq!(simd.run(EveryOperation(a, b)), expected, "{simd} on {a:?} and {b:?}");
            }
        }
    }
}
