use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// A finite set of integers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<(i64, i64)>", into = "Vec<(i64, i64)>")]
pub struct Domain {
    /// Ascending, non-empty and separated by at least one missing value.
    ranges: Vec<(i64, i64)>,
}

impl Domain {
    /// The values from `min` to `max`; empty if `min > max`.
    pub fn range(min: i64, max: i64) -> Self {
        vec![(min, max)].into()
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The least and the greatest value.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.ranges.first()?.0, self.ranges.last()?.1))
    }

    pub fn size(&self) -> u64 {
        self.ranges
            .iter()
            .fold(0, |size, &(min, max)| size.saturating_add(max.abs_diff(min)).saturating_add(1))
    }

    /// The number of integers from the least value to the greatest, holes included.
    pub fn span(&self) -> u64 {
        self.bounds().map_or(0, |(min, max)| max.abs_diff(min).saturating_add(1))
    }

    pub fn contains(&self, value: i64) -> bool {
        match self.ranges[..] {
            [(min, max)] => min <= value && value <= max,
            _ => self.at_or_above(value) == Some(value),
        }
    }

    /// The least value that is not below `value`.
    pub fn at_or_above(&self, value: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.1 < value);
        self.ranges.get(index).map(|range| range.0.max(value))
    }

    /// The greatest value that is not above `value`.
    pub fn at_or_below(&self, value: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.0 <= value);
        self.ranges[..index].last().map(|range| range.1.min(value))
    }

    pub fn values(&self) -> impl Iterator<Item = i64> + '_ {
        self.ranges.iter().flat_map(|&(min, max)| min..=max)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut ranges = Vec::new();
        let (mut ours, mut theirs) = (self.ranges.as_slice(), other.ranges.as_slice());
        while let ([a, our_rest @ ..], [b, their_rest @ ..]) = (ours, theirs) {
            ranges.push((a.0.max(b.0), a.1.min(b.1)));
            if a.1 < b.1 {
                ours = our_rest;
            } else {
                theirs = their_rest;
            }
        }
        ranges.into()
    }

    /// Every value plus `offset`.
    pub fn shifted(&self, offset: i64) -> Self {
        let shift = |&(min, max): &(i64, i64)| (min.saturating_add(offset), max.saturating_add(offset));
        self.ranges.iter().map(shift).collect::<Vec<_>>().into()
    }
}

/// The union of any inclusive ranges.
impl From<Vec<(i64, i64)>> for Domain {
    fn from(mut ranges: Vec<(i64, i64)>) -> Self {
        ranges.retain(|(min, max)| min <= max);
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges }
    }
}

impl From<Domain> for Vec<(i64, i64)> {
    fn from(domain: Domain) -> Self {
        domain.ranges
    }
}

impl From<RangeInclusive<i64>> for Domain {
    fn from(range: RangeInclusive<i64>) -> Self {
        Self::range(*range.start(), *range.end())
    }
}

impl FromIterator<i64> for Domain {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        values.into_iter().map(|value| (value, value)).collect::<Vec<_>>().into()
    }
}
