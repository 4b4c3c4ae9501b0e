use std::ops::{Deref, DerefMut};

use super::{LANES, Lanes};

/// One vector's worth of words, within one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Line(pub [u64; LANES]);

impl Line {
    pub const fn of(word: u64) -> Self {
        Self([word; LANES])
    }

    #[inline(always)]
    pub fn get<L: Lanes>(&self) -> L {
        L::load(&self.0)
    }

    #[inline(always)]
    pub fn set<L: Lanes>(&mut self, lanes: L) {
        self.0 = lanes.to_array();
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
