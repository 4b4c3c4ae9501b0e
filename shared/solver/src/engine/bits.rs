use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

use crate::lanes::{Lanes, Line};

/// A set of numbers below `64 * N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bits<const N: usize>(pub [u64; N]);

/// Evaluates `$body` with the constant `$n` set to a number of words that holds `$span` bits,
/// for a span of at most [`MAX_SET_SPAN`](crate::MAX_SET_SPAN).
macro_rules! with_words {
    ($span:expr, $n:ident => $body:expr) => {
        $crate::engine::with_words!($span, $n => $body, 1 2 4 16)
    };
    ($span:expr, $n:ident => $body:expr, $($words:literal)+) => {
        match $span {
            $(span if span <= 64 * $words => {
                const $n: usize = $words;
                $body
            })+
            _ => {
                const $n: usize = 64;
                $body
            }
        }
    };
}
pub(crate) use with_words;

/// The positions of a word's ones, ascending.
#[derive(Clone, Copy)]
pub(crate) struct Ones(pub u64);

impl Iterator for Ones {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let word = self.0;
        self.0 &= word.wrapping_sub(1);
        if word == 0 { None } else { Some(word.trailing_zeros() as usize) }
    }
}

/// Moves bits up by `distance`, or down if it is negative.
#[inline(always)]
pub(crate) fn shift(word: u64, distance: i64) -> u64 {
    let count = distance.unsigned_abs();
    let word = if count < 64 { word } else { 0 };
    if distance < 0 { word >> (count & 63) } else { word << (count & 63) }
}

/// The bits from `position` up; it may lie outside the word.
#[inline(always)]
pub(crate) fn bits_from(position: i64) -> u64 {
    u64::MAX.unbounded_shl(position.clamp(0, 64) as u32)
}

impl<const N: usize> Bits<N> {
    pub const EMPTY: Self = Self([0; N]);

    #[inline(always)]
    pub fn only(bit: usize) -> Self {
        let mut bits = Self::EMPTY;
        bits.insert(bit);
        bits
    }

    /// The bits from position `from`, which is below 64, of `N + 1` words.
    #[inline(always)]
    pub fn joined(word: impl Fn(usize) -> u64, from: u32) -> Self {
        let mut bits = Self::EMPTY;
        for (index, joined) in bits.0.iter_mut().enumerate() {
            *joined = word(index) >> from | word(index + 1) << 1 << (63 - from);
        }
        bits
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// Whether it has at most one member.
    #[inline(always)]
    pub fn is_single(&self) -> bool {
        let (extra, words) = self.0.iter().fold((0, 0), |(extra, words), &word| {
            (extra | (word & word.wrapping_sub(1)), words + u32::from(word != 0))
        });
        (extra == 0) & (words <= 1)
    }

    #[inline(always)]
    pub fn contains(&self, bit: usize) -> bool {
        self.0[bit / 64 % N] >> (bit % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, bit: usize) {
        self.insert_if(true, bit);
    }

    /// Without a branch, for conditions that cannot be predicted.
    #[inline(always)]
    pub fn insert_if(&mut self, condition: bool, bit: usize) {
        self.0[bit / 64 % N] |= u64::from(condition) << (bit % 64);
    }

    #[inline(always)]
    pub fn meets(&self, other: &Self) -> bool {
        !(*self & *other).is_empty()
    }

    /// Of eight sets, with word `n` of each in line `n`, those that share no member with this one.
    #[inline(always)]
    pub fn misses<L: Lanes>(&self, sets: &[Line; N]) -> L::Mask {
        let mut shared = L::zero();
        for (line, &word) in sets.iter().zip(&self.0) {
            shared = shared.or(line.get::<L>().and(L::splat(word)));
        }
        shared.is_zero()
    }

    #[inline(always)]
    pub fn union_of<L: Lanes>(sets: [L; N]) -> Self {
        let mut bits = Self::EMPTY;
        for (word, lanes) in bits.0.iter_mut().zip(sets) {
            *word = lanes.union();
        }
        bits
    }

    /// Takes out the least member.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        for (index, word) in self.0.iter_mut().enumerate() {
            if *word != 0 {
                let bit = word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(index * 64 + bit);
            }
        }
        None
    }

    /// Moves members up by `distance`, or down if it is negative.
    #[inline(always)]
    pub fn shifted(&self, distance: i64) -> Self {
        let mut moved = Self::EMPTY;
        for (index, word) in moved.0.iter_mut().enumerate() {
            *word = window(&self.0, index as i64 * 64 - distance);
        }
        moved
    }
}

/// The 64 bits of `words` from position `from`, with zeros beyond either end.
#[inline(always)]
pub(crate) fn window(words: &[u64], from: i64) -> u64 {
    if let [word] = words {
        return shift(*word, -from);
    }
    let word = |index: i64| words.get(index as usize).copied().unwrap_or(0);
    let (index, offset) = (from >> 6, from & 63);
    ((u128::from(word(index + 1)) << 64 | u128::from(word(index))) >> offset) as u64
}

impl<const N: usize> FromIterator<usize> for Bits<N> {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut bits = Self::EMPTY;
        members.into_iter().for_each(|member| bits.insert(member));
        bits
    }
}

macro_rules! wordwise {
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident) => {
        impl<const N: usize> $assign_trait for Bits<N> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                for index in 0..N {
                    self.0[index].$assign(other.0[index]);
                }
            }
        }

        impl<const N: usize> $trait for Bits<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                self.$assign(other);
                self
            }
        }
    };
}
wordwise!(BitAnd bitand, BitAndAssign bitand_assign);
wordwise!(BitOr bitor, BitOrAssign bitor_assign);

impl<const N: usize> Not for Bits<N> {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        self.0.iter_mut().for_each(|word| *word = !*word);
        self
    }
}
