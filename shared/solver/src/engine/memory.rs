//! The words of the search state, and how they are taken back to an earlier node.

use crate::lanes::{AlignedWords, LANES, Line};

/// Up to this size, copying the whole state at a branch costs less than logging each change.
const MAX_COPIED_WORDS: usize = 512;

#[derive(Default)]
pub(crate) struct Memory {
    words: AlignedWords,
    allocated: usize,
    /// The saved states one after another, when the state is small.
    copies: Vec<Line>,
    /// How many of `copies` are in use.
    copied: usize,
    trail: Option<Trail>,
}

/// Saves only what changed.
#[derive(Default)]
struct Trail {
    overwritten: Vec<(u32, u64)>,
    /// The length of `overwritten` at each save.
    marks: Vec<usize>,
    /// A word whose stamp is `epoch` has been logged since the last save or restore.
    stamps: Vec<u64>,
    epoch: u64,
}

/// The shortest states are copied inline, since a call to `memcpy` would cost more than the copy.
#[inline(always)]
fn copy_lines(to: &mut [Line], from: &[Line]) {
    let count = to.len();
    if (2..=4).contains(&count) {
        to[..2].copy_from_slice(&from[..2]);
        to[count - 2..count].copy_from_slice(&from[count - 2..count]);
    } else {
        to.copy_from_slice(from);
    }
}

impl Memory {
    /// Appends words and returns the index of the first. Only before [`Self::seal`].
    pub fn allocate(&mut self, words: &[u64]) -> usize {
        let at = self.allocated;
        self.allocated += words.len();
        self.words.lines.resize(self.allocated.div_ceil(LANES), Line::default());
        self.words[at..self.allocated].copy_from_slice(words);
        at
    }

    pub fn is_small(&self) -> bool {
        self.allocated <= MAX_COPIED_WORDS
    }

    /// Ends allocation, and picks the way of saving that suits the size.
    pub fn seal(&mut self) {
        if !self.is_small() {
            self.trail = Some(Trail { stamps: vec![0; self.allocated], ..Trail::default() });
        }
    }

    #[inline(always)]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    #[inline(always)]
    pub fn lines(&self) -> &[Line] {
        &self.words.lines
    }

    /// For writing many words at once, which only a copied state allows.
    #[inline(always)]
    pub fn unlogged_lines(&mut self) -> &mut [Line] {
        debug_assert!(self.trail.is_none());
        &mut self.words.lines
    }

    #[inline(always)]
    pub fn write(&mut self, at: usize, word: u64) {
        let old = std::mem::replace(&mut self.words[at], word);
        if let Some(trail) = &mut self.trail
            && std::mem::replace(&mut trail.stamps[at], trail.epoch) != trail.epoch
        {
            trail.overwritten.push((at as u32, old));
        }
    }

    #[inline(always)]
    pub fn write_all<const N: usize>(&mut self, at: usize, words: [u64; N]) {
        if self.trail.is_none() {
            self.words[at..at + N].copy_from_slice(&words);
        } else {
            words.into_iter().zip(at..).for_each(|(word, at)| self.write(at, word));
        }
    }

    #[inline(always)]
    pub fn save(&mut self) {
        match &mut self.trail {
            None => {
                let (start, end) = (self.copied, self.copied + self.words.lines.len());
                if self.copies.len() < end {
                    self.copies.resize(end, Line::default());
                }
                copy_lines(&mut self.copies[start..end], &self.words.lines);
                self.copied = end;
            }
            Some(trail) => {
                trail.marks.push(trail.overwritten.len());
                trail.epoch += 1;
            }
        }
    }

    /// Returns to the last saved state, and forgets that save.
    #[inline(always)]
    pub fn restore(&mut self) {
        match &mut self.trail {
            None => {
                let (start, end) = (self.copied - self.words.lines.len(), self.copied);
                copy_lines(&mut self.words.lines, &self.copies[start..end]);
                self.copied = start;
            }
            Some(trail) => {
                let mark = trail.marks.pop().unwrap_or(0);
                for (at, old) in trail.overwritten.drain(mark..).rev() {
                    self.words[at as usize] = old;
                }
                trail.epoch += 1;
            }
        }
    }
}
