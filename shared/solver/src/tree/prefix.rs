use std::fmt;

use serde::{Deserialize, Serialize};

use super::Path;
use crate::model::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Equal,
    NotEqual,
    AtMost,
    Above,
}

/// Which variable was branched on. Search stays with that one until it is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum View {
    Primal,
    /// The dual variable of the decision's value, in the mapping with this index.
    Dual(u32),
}

/// One branch, always stated on the primal variable: `d[j] = i` is `x[i] = j` in the dual view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Decision {
    pub view: View,
    pub var: Var,
    pub relation: Relation,
    pub value: i64,
    /// Whether this is the second branch of its choice.
    pub second: bool,
}

impl Decision {
    /// The other branch of the same choice.
    pub fn sibling(self) -> Self {
        let relation = match self.relation {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::AtMost => Relation::Above,
            Relation::Above => Relation::AtMost,
        };
        Self { relation, second: !self.second, ..self }
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = ["=", "!=", "<=", ">"][self.relation as usize];
        match self.view {
            View::Primal => write!(f, "x{}{relation}{}", self.var.0, self.value),
            View::Dual(mapping) => write!(f, "d{mapping}[{}]{relation}x{}", self.value, self.var.0),
        }
    }
}

/// The decisions from the root to a node. Replaying them gives exactly the node that one thread reaches.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Prefix(pub Vec<Decision>);

impl Prefix {
    pub fn depth(&self) -> usize {
        self.0.len()
    }

    pub fn path(&self) -> Path {
        Path(self.0.iter().map(|decision| decision.second).collect())
    }
}

impl fmt::Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.0.iter().map(Decision::to_string).collect::<Vec<_>>().join(", "))
    }
}
