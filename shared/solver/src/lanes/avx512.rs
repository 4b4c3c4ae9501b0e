//! SAFETY, throughout: a value of this type is only made under `run`, where the processor has these features.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;

use super::avx2::{NIBBLE_ONES, shifts};
use super::{Fields, Kernel, LANES, Lanes};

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
    kernel.run::<Avx512<64>>()
}

shifts!("avx512f", zmm_reg, __m512i);

#[derive(Clone, Copy)]
struct Avx512<const BITS: u32>(__m512i);

impl<const BITS: u32> Fields for Avx512<BITS> {
    const BITS: u32 = BITS;
    type Mask = u32;

    #[inline(always)]
    fn splat(field: u64) -> Self {
        unsafe {
            Self(match BITS {
                16 => _mm512_set1_epi16(field as i16),
                32 => _mm512_set1_epi32(field as i32),
                _ => _mm512_set1_epi64(field as i64),
            })
        }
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
    fn without(self, other: Self) -> Self {
        unsafe { Self(_mm512_andnot_si512(other.0, self.0)) }
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        unsafe {
            Self(match BITS {
                16 => _mm512_sub_epi16(self.0, other.0),
                32 => _mm512_sub_epi32(self.0, other.0),
                _ => _mm512_sub_epi64(self.0, other.0),
            })
        }
    }

    #[inline(always)]
    fn shl(self, counts: Self) -> Self {
        const { assert!(BITS >= 32) };
        unsafe { Self(if BITS == 32 { shl_32(self.0, counts.0) } else { shl_64(self.0, counts.0) }) }
    }

    #[inline(always)]
    fn shr(self, counts: Self) -> Self {
        const { assert!(BITS >= 32) };
        unsafe { Self(if BITS == 32 { shr_32(self.0, counts.0) } else { shr_64(self.0, counts.0) }) }
    }

    #[inline(always)]
    fn leading_zeros(self) -> Self {
        const { assert!(BITS >= 32) };
        unsafe { Self(if BITS == 32 { _mm512_lzcnt_epi32(self.0) } else { _mm512_lzcnt_epi64(self.0) }) }
    }

    #[inline(always)]
    fn permute(self, pieces: Self) -> Self {
        unsafe { Self(_mm512_permutexvar_epi32(pieces.0, self.0)) }
    }

    #[inline(always)]
    fn misses(self, other: Self) -> u32 {
        unsafe {
            match BITS {
                16 => _mm512_testn_epi16_mask(self.0, other.0),
                32 => _mm512_testn_epi32_mask(self.0, other.0).into(),
                _ => _mm512_testn_epi64_mask(self.0, other.0).into(),
            }
        }
    }

    #[inline(always)]
    fn select(mask: u32, chosen: Self, otherwise: Self) -> Self {
        unsafe {
            Self(match BITS {
                16 => _mm512_mask_blend_epi16(mask, otherwise.0, chosen.0),
                32 => _mm512_mask_blend_epi32(mask as u16, otherwise.0, chosen.0),
                _ => _mm512_mask_blend_epi64(mask as u8, otherwise.0, chosen.0),
            })
        }
    }

    #[inline(always)]
    fn mask_bits(mask: u32) -> u32 {
        mask
    }
}

impl Lanes for Avx512<64> {
    type Halves = Avx512<32>;
    type Quarters = Avx512<16>;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        unsafe { Self(_mm512_add_epi64(self.0, other.0)) }
    }

    #[inline(always)]
    fn up(self, count: u32) -> Self {
        unsafe { Self(_mm512_sll_epi64(self.0, _mm_cvtsi32_si128(count as i32))) }
    }

    #[inline(always)]
    fn down(self, count: u32) -> Self {
        unsafe { Self(_mm512_srl_epi64(self.0, _mm_cvtsi32_si128(count as i32))) }
    }

    #[inline(always)]
    fn min_small(self, other: Self) -> Self {
        unsafe { Self(_mm512_min_epu32(self.0, other.0)) }
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        // By a table of nibbles: the first AVX-512 processors have no instruction for it.
        let (table, nibble) = (Self::load(&NIBBLE_ONES), Self::splat(0x0f0f_0f0f_0f0f_0f0f));
        unsafe {
            let low = _mm512_shuffle_epi8(table.0, self.and(nibble).0);
            let high = _mm512_shuffle_epi8(table.0, self.down(4).and(nibble).0);
            Self(_mm512_sad_epu8(_mm512_add_epi8(low, high), Self::zero().0))
        }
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
