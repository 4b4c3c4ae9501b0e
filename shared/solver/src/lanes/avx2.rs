//! SAFETY, throughout: a value of this type is only made under `run`, where the processor has these features.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Fields, Kernel, LANES, Lanes};

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2<64>>()
}

/// Byte `n` of each 16 is the number of ones in `n`.
pub(super) const NIBBLE_ONES: [u64; LANES] = {
    let (low, high) = (0x0302_0201_0201_0100, 0x0403_0302_0302_0201);
    [low, high, low, high, low, high, low, high]
};

/// Defines the shifts by a count for each field. Their intrinsics often compile to a needless test of the counts.
macro_rules! shifts {
    ($feature:literal, $register:ident, $vector:ty) => {
        shifts!($feature, $register, $vector, shl_32 "vpsllvd", shl_64 "vpsllvq", shr_32 "vpsrlvd", shr_64 "vpsrlvq");
    };
    ($feature:literal, $register:ident, $vector:ty, $($name:ident $instruction:literal),+) => {
        $(#[inline]
        #[target_feature(enable = $feature)]
        fn $name(fields: $vector, counts: $vector) -> $vector {
            let shifted;
            unsafe {
                asm!(
                    concat!($instruction, " {}, {}, {}"),
                    lateout($register) shifted, in($register) fields, in($register) counts,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            shifted
        })+
    };
}
pub(super) use shifts;

shifts!("avx2", ymm_reg, __m256i);

#[derive(Clone, Copy)]
struct Avx2<const BITS: u32>([__m256i; 2]);

/// Applies an intrinsic to the low halves of its arguments, and to the high halves.
macro_rules! halves {
    ($intrinsic:expr, $($argument:ident),+) => {
        unsafe { Self([$intrinsic($($argument.0[0]),+), $intrinsic($($argument.0[1]),+)]) }
    };
}

/// From the exponent of each 32 bits as a float. Clearing a bit under the top one stops it rounding up.
#[inline(always)]
unsafe fn leading_zeros<const BITS: u32>(fields: __m256i) -> __m256i {
    unsafe {
        let floats = _mm256_cvtepi32_ps(_mm256_andnot_si256(_mm256_srli_epi32::<8>(fields), fields));
        let exponents = _mm256_srli_epi32::<23>(_mm256_castps_si256(floats));
        let zeros = _mm256_subs_epu16(_mm256_set1_epi32(158), exponents);
        if BITS == 32 {
            return _mm256_min_epu32(zeros, _mm256_set1_epi32(32));
        }
        let from_low = _mm256_add_epi32(zeros, _mm256_set1_epi64x(32));
        _mm256_min_epu32(_mm256_min_epu32(_mm256_srli_epi64::<32>(zeros), from_low), _mm256_set1_epi64x(64))
    }
}

#[inline(always)]
unsafe fn permute(low: __m256i, high: __m256i, pieces: __m256i) -> __m256i {
    unsafe {
        let low = _mm256_permutevar8x32_ps(_mm256_castsi256_ps(low), pieces);
        let high = _mm256_permutevar8x32_ps(_mm256_castsi256_ps(high), pieces);
        _mm256_castps_si256(_mm256_blendv_ps(low, high, _mm256_castsi256_ps(_mm256_slli_epi32::<28>(pieces))))
    }
}

impl<const BITS: u32> Fields for Avx2<BITS> {
    const BITS: u32 = BITS;
    type Mask = Self;

    #[inline(always)]
    fn splat(field: u64) -> Self {
        let half = unsafe {
            match BITS {
                16 => _mm256_set1_epi16(field as i16),
                32 => _mm256_set1_epi32(field as i32),
                _ => _mm256_set1_epi64x(field as i64),
            }
        };
        Self([half; 2])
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
    fn without(self, other: Self) -> Self {
        halves!(_mm256_andnot_si256, other, self)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        match BITS {
            16 => halves!(_mm256_sub_epi16, self, other),
            32 => halves!(_mm256_sub_epi32, self, other),
            _ => halves!(_mm256_sub_epi64, self, other),
        }
    }

    #[inline(always)]
    fn shl(self, counts: Self) -> Self {
        const { assert!(BITS >= 32) };
        if BITS == 32 { halves!(shl_32, self, counts) } else { halves!(shl_64, self, counts) }
    }

    #[inline(always)]
    fn shr(self, counts: Self) -> Self {
        const { assert!(BITS >= 32) };
        if BITS == 32 { halves!(shr_32, self, counts) } else { halves!(shr_64, self, counts) }
    }

    #[inline(always)]
    fn leading_zeros(self) -> Self {
        const { assert!(BITS >= 32) };
        halves!(leading_zeros::<BITS>, self)
    }

    #[inline(always)]
    fn permute(self, pieces: Self) -> Self {
        let (low, high) = (Self([self.0[0]; 2]), Self([self.0[1]; 2]));
        halves!(permute, low, high, pieces)
    }

    #[inline(always)]
    fn misses(self, other: Self) -> Self {
        let (shared, zero) = (self.and(other), Self::zero());
        match BITS {
            16 => halves!(_mm256_cmpeq_epi16, shared, zero),
            32 => halves!(_mm256_cmpeq_epi32, shared, zero),
            _ => halves!(_mm256_cmpeq_epi64, shared, zero),
        }
    }

    #[inline(always)]
    fn select(mask: Self, chosen: Self, otherwise: Self) -> Self {
        halves!(_mm256_blendv_epi8, otherwise, chosen, mask)
    }

    #[inline(always)]
    fn mask_bits(Self([low, high]): Self) -> u32 {
        unsafe {
            (match BITS {
                16 => _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(
                    low, high,
                ))),
                32 => {
                    _mm256_movemask_ps(_mm256_castsi256_ps(low))
                        | _mm256_movemask_ps(_mm256_castsi256_ps(high)) << 8
                }
                _ => {
                    _mm256_movemask_pd(_mm256_castsi256_pd(low))
                        | _mm256_movemask_pd(_mm256_castsi256_pd(high)) << 4
                }
            }) as u32
        }
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        unsafe {
            let both = _mm256_or_si256(self.0[0], self.0[1]);
            _mm256_testz_si256(both, both) == 1
        }
    }
}

impl Lanes for Avx2<64> {
    type Halves = Avx2<32>;
    type Quarters = Avx2<16>;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        halves!(_mm256_add_epi64, self, other)
    }

    #[inline(always)]
    fn up(self, count: u32) -> Self {
        unsafe {
            let count = _mm_cvtsi32_si128(count as i32);
            Self([_mm256_sll_epi64(self.0[0], count), _mm256_sll_epi64(self.0[1], count)])
        }
    }

    #[inline(always)]
    fn down(self, count: u32) -> Self {
        unsafe {
            let count = _mm_cvtsi32_si128(count as i32);
            Self([_mm256_srl_epi64(self.0[0], count), _mm256_srl_epi64(self.0[1], count)])
        }
    }

    #[inline(always)]
    fn min_small(self, other: Self) -> Self {
        halves!(_mm256_min_epu32, self, other)
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        let (table, nibble) = (Self::load(&NIBBLE_ONES), Self::splat(0x0f0f_0f0f_0f0f_0f0f));
        let (low, high) = (self.and(nibble), self.down(4).and(nibble));
        let (low, high) =
            (halves!(_mm256_shuffle_epi8, table, low), halves!(_mm256_shuffle_epi8, table, high));
        let (bytes, zero) = (halves!(_mm256_add_epi8, low, high), Self::zero());
        halves!(_mm256_sad_epu8, bytes, zero)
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
