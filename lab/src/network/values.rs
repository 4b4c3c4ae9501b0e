use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use serde::{Serialize, Serializer};

/// A set of small integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Values(u128);

impl Values {
    pub(crate) const LEAST: i64 = -63;
    pub(crate) const GREATEST: i64 = 64;
    pub const NONE: Self = Self(0);

    pub fn can_hold(value: i64) -> bool {
        (Self::LEAST..=Self::GREATEST).contains(&value)
    }

    /// The set of just `value`, which is empty if no set can hold it.
    pub fn only(value: i64) -> Self {
        if Self::can_hold(value) { Self(1 << (value - Self::LEAST)) } else { Self::NONE }
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn contains(self, value: i64) -> bool {
        self.meets(Self::only(value))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn min(self) -> Option<i64> {
        (!self.is_empty()).then(|| Self::LEAST + i64::from(self.0.trailing_zeros()))
    }

    pub fn max(self) -> Option<i64> {
        (!self.is_empty()).then(|| Self::GREATEST - i64::from(self.0.leading_zeros()))
    }

    /// The value, if there is exactly one.
    pub fn single(self) -> Option<i64> {
        self.min().filter(|_| self.0.is_power_of_two())
    }

    /// The values in ascending order.
    pub fn iter(mut self) -> impl Iterator<Item = i64> {
        std::iter::from_fn(move || {
            let least = self.min()?;
            self.0 &= self.0 - 1;
            Some(least)
        })
    }

    pub fn filter(self, mut keep: impl FnMut(i64) -> bool) -> Self {
        self.iter().filter(|&value| keep(value)).collect()
    }
}

impl FromIterator<i64> for Values {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        values.into_iter().fold(Self::NONE, |set, value| set | Self::only(value))
    }
}

impl BitAnd for Values {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Values {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Sub for Values {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// As users type it: `1,2,5..9`, or `{}` if empty.
impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<i64> = self.iter().collect();
        let runs = values.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, _, _, .., last] => format!("{first}..{last}"),
            _ => crate::join(run, ","),
        });
        if self.is_empty() { f.pad("{}") } else { f.pad(&crate::join(runs, ",")) }
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}
