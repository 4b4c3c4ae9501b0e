//! Places in the search tree and parts of it, as plain data that needs no solver.

mod path;
mod prefix;
mod stretch;

use std::ops::{Add, AddAssign, Sub};

use serde::{Deserialize, Serialize};

pub use self::path::Path;
pub use self::prefix::{Decision, Prefix, Relation, View};
pub use self::stretch::Stretch;

/// The nodes of some part of the tree. Each is a fail, a solution or a choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub solutions: u64,
    pub fails: u64,
    pub nodes: u64,
}

impl Counts {
    fn combine(self, other: Self, operation: fn(u64, u64) -> u64) -> Self {
        Self {
            solutions: operation(self.solutions, other.solutions),
            fails: operation(self.fails, other.fails),
            nodes: operation(self.nodes, other.nodes),
        }
    }
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, u64::saturating_add)
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Counts {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, u64::saturating_sub)
    }
}
