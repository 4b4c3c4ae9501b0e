use std::mem::transmute;
use std::ops::{Deref, DerefMut};

use super::{Fields, LANES, Lanes};

/// One vector's worth of words, within one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Line(pub [u64; LANES]);

impl Line {
    pub const fn of(word: u64) -> Self {
        Self([word; LANES])
    }

    #[inline(always)]
    pub fn get<F: Fields>(&self) -> F {
        F::load(&self.0)
    }

    #[inline(always)]
    pub fn set<F: Fields>(&mut self, fields: F) {
        self.0 = fields.to_array();
    }

    /// Adds the bits of `lines` to `total`, in the lanes that are not `skipped`.
    #[inline(always)]
    pub fn include<L: Lanes, const N: usize>(total: &mut [L; N], lines: &[Self; N], skipped: L::Mask) {
        for (total, line) in total.iter_mut().zip(lines) {
            *total = L::select(skipped, *total, total.or(line.get()));
        }
    }
}

/// Words that start on a cache line.
#[derive(Default)]
pub(crate) struct AlignedWords {
    pub lines: Vec<Line>,
}

impl Deref for AlignedWords {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        // SAFETY: a line is exactly `LANES` words, with no padding.
        unsafe { std::slice::from_raw_parts(self.lines.as_ptr().cast(), self.lines.len() * LANES) }
    }
}

impl DerefMut for AlignedWords {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u64] {
        // SAFETY: as for `deref`.
        unsafe { std::slice::from_raw_parts_mut(self.lines.as_mut_ptr().cast(), self.lines.len() * LANES) }
    }
}

/// The 16-bit fields of 16 lines, to be reached one by one as well.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Shorts(pub [u16; 512]);

impl Shorts {
    #[inline(always)]
    pub fn line(&self, index: usize) -> Line {
        let shorts = Self::low_first(self.0.as_chunks().0[index]);
        // SAFETY: both are 64 bytes, and any bits are valid in either.
        Line(unsafe { transmute::<[u16; 32], [u64; LANES]>(shorts) })
    }

    #[inline(always)]
    pub fn set_line(&mut self, index: usize, line: Line) {
        // SAFETY: as for `line`.
        self.0.as_chunks_mut().0[index] =
            Self::low_first(unsafe { transmute::<[u64; LANES], [u16; 32]>(line.0) });
    }

    #[inline(always)]
    fn low_first(shorts: [u16; 32]) -> [u16; 32] {
        if cfg!(target_endian = "big") { std::array::from_fn(|k| shorts[k ^ 3]) } else { shorts }
    }
}
