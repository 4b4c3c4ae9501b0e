use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::model::{Domain, Var};

/// The variables take the values of one of the rows. GAC.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Table {
    pub vars: Vec<Var>,
    pub rows: Vec<Vec<i64>>,
}

impl Rule for Table {
    fn scope(&self) -> Vec<Var> {
        self.vars.clone()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        self.rows
            .iter()
            .any(|row| self.vars.iter().zip(row).all(|(var, &value)| values[var.index()] == value))
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        if self.rows.iter().any(|row| row.len() != self.vars.len()) {
            return Err(format!("a row of a table does not have {} values", self.vars.len()));
        }
        require_in_range(self.rows.iter().flatten().copied())
    }
}
