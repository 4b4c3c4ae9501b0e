use serde::{Deserialize, Serialize};

use super::{Rule, compact_table, pair_table, require_in_range};
use crate::engine::{Builder, Store};
use crate::kernels::Batches;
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

    fn post(&self, builder: &mut Builder) {
        let rows = self.possible_rows(builder.store());
        if !pair_table::offer(builder, &self.vars, &rows) && !Batches::offer_table(builder, &self.vars, &rows)
        {
            compact_table::post(builder, &self.vars, &rows);
        }
    }
}

impl Table {
    /// The rows that the domains allow, and that agree wherever two columns share a domain.
    fn possible_rows(&self, store: &Store) -> Vec<&[i64]> {
        let slots: Vec<_> = self.vars.iter().map(|&var| store.slot(var)).collect();
        let twins: Vec<_> =
            slots.iter().filter_map(|slot| slots.iter().position(|first| first.at == slot.at)).collect();
        let fits = |row: &[i64], k: usize| {
            store.contains(self.vars[k], row[k])
                && row[k] - slots[k].base == row[twins[k]] - slots[twins[k]].base
        };
        self.rows.iter().map(Vec::as_slice).filter(|row| (0..row.len()).all(|k| fits(row, k))).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn is_domain_consistent() {
        check(Claim::Domain, |case| {
            let vars = case.vars(0..=4);
            let count = [0, 3, 20, 200, 3000][case.rng.random_range(0..5)];
            Table { rows: (0..count).map(|_| vars.iter().map(|_| case.value()).collect()).collect(), vars }
        });
    }

    #[test]
    fn is_domain_consistent_with_a_column_that_numbers_the_rows() {
        check(Claim::Domain, |case| {
            let count = [5, 70][case.rng.random_range(0..2)];
            let vars = vec![case.var_among(-1..=count), case.var(), case.var()];
            Table { vars, rows: (0..count).map(|index| vec![index, case.value(), case.value()]).collect() }
        });
    }
}
