//! SAFETY, throughout: a value of this type is only made under `run`, where the processor has these features.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::avx2::NIBBLE_ONES;
use super::{Kernel, LANES, Lanes};

pub(super) fn is_available() -> bool {
    super::avx2::is_available()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512cd")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
}

#[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx512>()
}

#[derive(Clone, Copy)]
struct Avx512(__m512i);

impl Lanes for Avx512 {
    type Mask = __mmask8;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        unsafe { Self(_mm512_set1_epi64(word as i64)) }
    }

    #[inline(always)]
    fn load(words: &[u64; LANES]) -> Self {
        unsafe { Self(transmute::<[u64; LANES], __m512i>(*words)) }
    }

    #[inline(always)]
    fn to_array(self) -> [u64; LANES] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        unsafe { Self(_mm512_and_si512(self.0, other.0)) }
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        unsafe { Self(_mm512_or_si512(self.0, other.0)) }
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        unsafe { Self(_mm512_xor_si512(self.0, other.0)) }
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        unsafe { Self(_mm512_add_epi64(self.0, other.0)) }
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        unsafe { Self(_mm512_sub_epi64(self.0, other.0)) }
    }

    #[inline(always)]
    fn min_small(self, other: Self) -> Self {
        unsafe { Self(_mm512_min_epu32(self.0, other.0)) }
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        unsafe { Self(_mm512_andnot_si512(other.0, self.0)) }
    }

    #[inline(always)]
    fn shl(self, counts: Self) -> Self {
        unsafe { Self(_mm512_sllv_epi64(self.0, counts.0)) }
    }

    #[inline(always)]
    fn shr(self, counts: Self) -> Self {
        unsafe { Self(_mm512_srlv_epi64(self.0, counts.0)) }
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        // By a table of nibbles: the first AVX-512 processors have no instruction for it.
        let (table, nibble) = (Self::load(&NIBBLE_ONES), Self::splat(0x0f0f_0f0f_0f0f_0f0f));
        unsafe {
            let low = _mm512_shuffle_epi8(table.0, self.and(nibble).0);
            let high = _mm512_shuffle_epi8(table.0, Self(_mm512_srli_epi64::<4>(self.0)).and(nibble).0);
            Self(_mm512_sad_epu8(_mm512_add_epi8(low, high), Self::zero().0))
        }
    }

    #[inline(always)]
    fn leading_zeros(self) -> Self {
        unsafe { Self(_mm512_lzcnt_epi64(self.0)) }
    }

    #[inline(always)]
    fn swap(self, distance: usize) -> Self {
        unsafe {
            Self(match distance {
                1 => _mm512_shuffle_epi32::<0b01_00_11_10>(self.0),
                2 => _mm512_shuffle_i64x2::<0b10_11_00_01>(self.0, self.0),
                _ => _mm512_shuffle_i64x2::<0b01_00_11_10>(self.0, self.0),
            })
        }
    }

    #[inline(always)]
    fn misses(self, other: Self) -> __mmask8 {
        unsafe { _mm512_testn_epi64_mask(self.0, other.0) }
    }

    #[inline(always)]
    fn select(mask: __mmask8, chosen: Self, otherwise: Self) -> Self {
        unsafe { Self(_mm512_mask_blend_epi64(mask, otherwise.0, chosen.0)) }
    }

    #[inline(always)]
    fn mask_bits(mask: __mmask8) -> u8 {
        mask
    }

    #[inline(always)]
    fn low_pairs(self) -> [u8; 16] {
        unsafe { transmute(_mm512_cvtepi64_epi16(self.0)) }
    }

    #[inline(always)]
    fn look_up_bytes(self, table: &[u8; 16]) -> Self {
        unsafe {
            Self(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(transmute::<[u8; 16], __m128i>(*table)), self.0))
        }
    }

    #[inline(always)]
    fn add_bytes(self, other: Self) -> Self {
        unsafe { Self(_mm512_adds_epu8(self.0, other.0)) }
    }

    #[inline(always)]
    fn max_bytes(self, other: Self) -> Self {
        unsafe { Self(_mm512_max_epu8(self.0, other.0)) }
    }

    #[inline(always)]
    fn to_tables(self) -> [[u8; 16]; 4] {
        unsafe { transmute(self.0) }
    }
}
