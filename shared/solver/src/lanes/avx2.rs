//! SAFETY, throughout: a value of this type is only made under `run`, where the processor has these features.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Kernel, LANES, Lanes};

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

/// Byte `n` of each 16 is the number of ones in `n`.
pub(super) const NIBBLE_ONES: [u64; LANES] = {
    let (low, high) = (0x0302_0201_0201_0100, 0x0403_0302_0302_0201);
    [low, high, low, high, low, high, low, high]
};

#[derive(Clone, Copy)]
struct Avx2([__m256i; 2]);

/// Applies an intrinsic to the low halves of its arguments, and to the high halves.
macro_rules! halves {
    ($intrinsic:expr, $($argument:ident),+) => {
        unsafe { Avx2([$intrinsic($($argument.0[0]),+), $intrinsic($($argument.0[1]),+)]) }
    };
}

/// From the exponent of each 32-bit half as a float. Clearing a bit under the top one stops it rounding up.
#[inline(always)]
unsafe fn leading_zeros(words: __m256i) -> __m256i {
    unsafe {
        let floats = _mm256_cvtepi32_ps(_mm256_andnot_si256(_mm256_srli_epi32::<8>(words), words));
        let exponents = _mm256_srli_epi32::<23>(_mm256_castps_si256(floats));
        let zeros = _mm256_subs_epu16(_mm256_set1_epi32(158), exponents);
        let from_low = _mm256_add_epi32(zeros, _mm256_set1_epi64x(32));
        _mm256_min_epu32(_mm256_min_epu32(_mm256_srli_epi64::<32>(zeros), from_low), _mm256_set1_epi64x(64))
    }
}

impl Lanes for Avx2 {
    type Mask = Self;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        unsafe { Self([_mm256_set1_epi64x(word as i64); 2]) }
    }

    #[inline(always)]
    fn load(words: &[u64; LANES]) -> Self {
        unsafe { Self(transmute::<[u64; LANES], [__m256i; 2]>(*words)) }
    }

    #[inline(always)]
    fn to_array(self) -> [u64; LANES] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        halves!(_mm256_and_si256, self, other)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        halves!(_mm256_or_si256, self, other)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        halves!(_mm256_xor_si256, self, other)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        halves!(_mm256_add_epi64, self, other)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        halves!(_mm256_sub_epi64, self, other)
    }

    #[inline(always)]
    fn min_small(self, other: Self) -> Self {
        halves!(_mm256_min_epu32, self, other)
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        halves!(_mm256_andnot_si256, other, self)
    }

    #[inline(always)]
    fn shl(self, counts: Self) -> Self {
        halves!(_mm256_sllv_epi64, self, counts)
    }

    #[inline(always)]
    fn shr(self, counts: Self) -> Self {
        halves!(_mm256_srlv_epi64, self, counts)
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        let (table, nibble) = (Self::load(&NIBBLE_ONES), Self::splat(0x0f0f_0f0f_0f0f_0f0f));
        let (low, high) = (self.and(nibble), halves!(_mm256_srli_epi64::<4>, self).and(nibble));
        let (low, high) =
            (halves!(_mm256_shuffle_epi8, table, low), halves!(_mm256_shuffle_epi8, table, high));
        let (bytes, zero) = (halves!(_mm256_add_epi8, low, high), Self::zero());
        halves!(_mm256_sad_epu8, bytes, zero)
    }

    #[inline(always)]
    fn leading_zeros(self) -> Self {
        halves!(leading_zeros, self)
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        match distance {
            1 => halves!(_mm256_shuffle_epi32::<0b01_00_11_10>, self),
            2 => halves!(_mm256_permute4x64_epi64::<0b01_00_11_10>, self),
            _ => Self([self.0[1], self.0[0]]),
        }
    }

    #[inline(always)]
    fn misses(self, other: Self) -> Self {
        let (shared, zero) = (self.and(other), Self::zero());
        halves!(_mm256_cmpeq_epi64, shared, zero)
    }

    #[inline(always)]
    fn select(mask: Self, chosen: Self, otherwise: Self) -> Self {
        halves!(_mm256_blendv_epi8, otherwise, chosen, mask)
    }

    #[inline(always)]
    fn mask_bits(Self([low, high]): Self) -> u8 {
        unsafe {
            (_mm256_movemask_pd(_mm256_castsi256_pd(low))
                | _mm256_movemask_pd(_mm256_castsi256_pd(high)) << 4) as u8
        }
    }

    #[inline(always)]
    fn low_pairs(self) -> [u8; 16] {
        let [low, high] = self.and(Self::splat(0xffff)).0;
        unsafe {
            let quads = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi32(low, high));
            transmute(_mm_packus_epi32(_mm256_castsi256_si128(quads), _mm256_extracti128_si256::<1>(quads)))
        }
    }

    #[inline(always)]
    fn look_up_bytes(self, table: &[u8; 16]) -> Self {
        let table = unsafe { Self([_mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(*table)); 2]) };
        halves!(_mm256_shuffle_epi8, table, self)
    }

    #[inline(always)]
    fn add_bytes(self, other: Self) -> Self {
        halves!(_mm256_adds_epu8, self, other)
    }

    #[inline(always)]
    fn max_bytes(self, other: Self) -> Self {
        halves!(_mm256_max_epu8, self, other)
    }

    #[inline(always)]
    fn to_tables(self) -> [[u8; 16]; 4] {
        unsafe { transmute(self.0) }
    }
}
