//! Section 4's order of tightness, measured on finitely many problems. That can refute a claim, never prove one.

mod cases;
mod judge;
mod technique;

use std::fmt;

use serde::Serialize;

pub use self::cases::Family;
pub use self::judge::Judge;
pub use self::technique::{Method, Score, Technique};
use crate::problem::Sketch;
use crate::{Result, refuse};

/// Which problems to try.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// Try every problem with up to this many values; one fewer if their order matters, as symmetry is then no help.
    pub size: usize,
    pub samples: usize,
    /// The most values in a random problem.
    pub sample_size: usize,
    pub seed: u64,
}

impl Extent {
    fn validate(self) -> Result<Self> {
        if self.size > 5 {
            refuse(
                "there are too many problems of over 5 values to try them all: lower --size, and raise --samples",
            )
        } else if !(3..=8).contains(&self.sample_size) {
            refuse("--sample-size must be from 3 to 8")
        } else if self.samples > 1_000_000 {
            refuse("--samples must be at most 1000000")
        } else {
            Ok(self)
        }
    }
}

/// How the first of two techniques stands to the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Tightness {
    Equal,
    Tighter,
    Looser,
    Incomparable,
}

impl Tightness {
    pub fn symbol(self) -> &'static str {
        ["↔", "→", "←", "⊗"][self as usize]
    }

    /// Whether the first does better on some problem, and whether the second does.
    pub(crate) fn wins(self) -> [bool; 2] {
        [[false, false], [true, false], [false, true], [true, true]][self as usize]
    }

    fn of(wins: [bool; 2]) -> Self {
        [Self::Equal, Self::Tighter, Self::Looser, Self::Incomparable]
            [usize::from(wins[0]) + 2 * usize::from(wins[1])]
    }
}

/// A problem on which one technique prunes where the other does not, or takes fewer branches.
#[derive(Clone, Serialize)]
pub struct Witness {
    pub problem: Sketch,
    pub first: Score,
    pub second: Score,
    /// Whether every smaller problem was tried. If not, it was only shrunk as far as single steps go.
    pub smallest: bool,
}

#[derive(Clone, Serialize)]
pub struct Comparison {
    pub first: Technique,
    pub second: Technique,
    pub relation: Tightness,
    pub first_is_tighter_on: Option<Witness>,
    pub second_is_tighter_on: Option<Witness>,
    pub checked: Coverage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Coverage {
    pub family: Family,
    /// Every problem with one permutation or injection of up to this many values, and no side constraint, was tried.
    pub size: usize,
    pub samples: usize,
    pub sample_size: usize,
    /// The problems tried, in all.
    pub problems: usize,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size, samples, sample_size, problems, .. } = self;
        let (plain, random) = match self.family {
            Family::Permutations => ("permutation", "ones"),
            Family::Injections => ("injection", "ones"),
            Family::Constrained => ("permutation", "ones with side constraints"),
            Family::Overlapping => ("permutation", "overlapping ones"),
        };
        write!(
            f,
            "{problems} problems: every {plain} of up to {size} values, and {samples} random {random} of up to {sample_size}"
        )
    }
}
