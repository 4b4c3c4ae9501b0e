//! Eight 64-bit lanes, on the best instructions that the processor has. All of the crate's `unsafe` is here.
//!
//! A back end's type is private to this module and reaches a kernel only through [`Simd::run`], so a value of
//! it proves that the processor has its instructions.
#![allow(unsafe_code, reason = "SIMD intrinsics and aligned storage")]

mod aligned;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
mod simd;

pub(crate) use self::aligned::{AlignedWords, Line};
pub(crate) use self::simd::run_portable;
pub use self::simd::{Simd, SimdError};

pub(crate) const LANES: usize = 8;
pub(crate) const NO_BYTE: u8 = 0x80;

/// Code that is compiled once for each instruction set.
///
/// `run` and all that it calls on lanes must be `#[inline(always)]` and free of closures, or they are
/// compiled without the instruction set.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

pub(crate) trait Lanes: Copy {
    type Mask: Copy;

    fn splat(word: u64) -> Self;
    fn load(words: &[u64; LANES]) -> Self;
    fn to_array(self) -> [u64; LANES];

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The bits of `self` that `other` lacks.
    fn without(self, other: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// A count of 64 or more gives 0, here and in `shr`.
    fn shl(self, counts: Self) -> Self;
    fn shr(self, counts: Self) -> Self;
    /// The minimum of lanes that are below 2^32.
    fn min_small(self, other: Self) -> Self;
    fn count_ones(self) -> Self;
    fn leading_zeros(self) -> Self;
    /// Lane `i` becomes lane `i ^ distance`, for a distance of 1, 2 or 4.
    fn swap(self, distance: usize) -> Self;

    /// The low two bytes of each lane.
    fn low_pairs(self) -> [u8; 16];
    /// Each byte of `self` is an index into `table`, or [`NO_BYTE`] for 0.
    fn look_up_bytes(self, table: &[u8; 16]) -> Self;
    /// Saturating.
    fn add_bytes(self, other: Self) -> Self;
    fn max_bytes(self, other: Self) -> Self;
    /// The bytes, as 16 at a time.
    fn to_tables(self) -> [[u8; 16]; 4];

    /// The lanes that share no bit with `other`.
    fn misses(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, chosen: Self, otherwise: Self) -> Self;
    fn mask_bits(mask: Self::Mask) -> u8;

    /// By single loads: the gather instructions are slower on processors patched against Downfall.
    #[inline(always)]
    fn gather(words: &[u64], indexes: &[u32; LANES]) -> Self {
        let mut lanes = [0; LANES];
        for lane in 0..LANES {
            lanes[lane] = words[indexes[lane] as usize];
        }
        Self::load(&lanes)
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0)
    }

    #[inline(always)]
    fn first(self) -> u64 {
        self.to_array()[0]
    }

    #[inline(always)]
    fn is_zero(self) -> Self::Mask {
        self.misses(self)
    }

    #[inline(always)]
    fn nonzero_lanes(self) -> u8 {
        !Self::mask_bits(self.is_zero())
    }

    /// The lanes with at most one bit.
    #[inline(always)]
    fn is_single(self) -> Self::Mask {
        self.misses(self.sub(Self::splat(1)))
    }

    #[inline(always)]
    fn lowest_bit(self) -> Self {
        self.and(Self::zero().sub(self))
    }

    /// A lane of 0 gives `u64::MAX`.
    #[inline(always)]
    fn trailing_zeros(self) -> Self {
        Self::splat(63).sub(self.lowest_bit().leading_zeros())
    }

    /// The union of all lanes.
    #[inline(always)]
    fn union(mut self) -> u64 {
        for distance in [4, 2, 1] {
            self = self.or(self.swap(distance));
        }
        self.first()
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

    struct EveryOperation([u64; LANES], [u64; LANES]);

    impl Kernel for EveryOperation {
        type Output = Vec<[u64; LANES]>;

        fn run<L: Lanes>(self) -> Self::Output {
            let (a, b) = (L::load(&self.0), L::load(&self.1));
            let (counts, small) = (b.and(L::splat(127)), L::splat(u64::from(u32::MAX)));
            let results = [
                a.xor(b).without(a.and(b).or(counts)),
                a.add(b),
                a.sub(b),
                a.shl(counts),
                a.shr(counts),
                a.shl(b),
                a.and(small).min_small(b.and(small)),
                a.count_ones(),
                a.leading_zeros(),
                a.trailing_zeros(),
                a.swap(1),
                a.swap(2),
                a.swap(4),
                L::select(a.misses(b), a, b),
                L::splat(u64::from(L::mask_bits(a.is_single()))),
                L::splat(u64::from(a.nonzero_lanes())),
                L::splat(a.union() ^ a.sum() ^ a.and(small).least()),
                b.and(L::splat(0x8f8f_8f8f_8f8f_8f8f)).look_up_bytes(&a.low_pairs()),
                b.and(L::splat(0x0f0f_0f0f_0f0f_0f0f)).look_up_bytes(&a.to_tables()[2]),
                a.add_bytes(b),
                a.max_bytes(b),
                L::gather(&self.0, &[3, 3, 0, 7, 1, 6, 2, 5]),
            ];
            results.map(L::to_array).to_vec()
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
            let expected = EveryOperation(a, b).run::<portable::Portable>();
            for simd in Simd::available() {
                assert_eq!(simd.run(EveryOperation(a, b)), expected, "{simd} on {a:?} and {b:?}");
            }
        }
    }
}
