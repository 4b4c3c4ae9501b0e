use serde::{Deserialize, Serialize};

use super::Rule;
use crate::model::Var;

/// `z = x - y`, or `z = |x - y|` if `absolute`, on whole domains (GAC) where they are bit sets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    pub z: Var,
    pub x: Var,
    pub y: Var,
    pub absolute: bool,
}

impl Rule for Difference {
    fn scope(&self) -> Vec<Var> {
        vec![self.z, self.x, self.y]
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let difference = values[self.x.index()] - values[self.y.index()];
        values[self.z.index()] == if self.absolute { difference.abs() } else { difference }
    }
}
