use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::model::{Domain, Var};

/// `cells[row][column] = value`, with indexes from 0, propagated as the clauses
/// "`row = i` and `column = j` imply `cells[i][j] = value`".
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lookup {
    pub cells: Vec<Vec<Var>>,
    pub row: Var,
    pub column: Var,
    pub value: i64,
}

impl Rule for Lookup {
    fn scope(&self) -> Vec<Var> {
        [self.row, self.column].into_iter().chain(self.cells.iter().flatten().copied()).collect()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let index = |var: Var| usize::try_from(values[var.index()]).ok();
        let cell = || self.cells.get(index(self.row)?)?.get(index(self.column)?);
        cell().is_some_and(|cell| values[cell.index()] == self.value)
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        if self.cells.windows(2).any(|rows| rows[0].len() != rows[1].len()) {
            return Err("the rows of a lookup differ in length".into());
        }
        require_in_range([self.value])
    }
}
