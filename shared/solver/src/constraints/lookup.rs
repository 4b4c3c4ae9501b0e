use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Status, Store};
use crate::kernels::Batches;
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

    fn post(&self, builder: &mut Builder) {
        if !Batches::offer_lookup(builder, self) {
            builder.add(self.clone(), Cost::Cheap, self.scope().into_iter().map(|var| (var, Event::Any)));
        }
    }
}

impl Propagator for Lookup {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        store.set_bounds(self.row, 0, self.cells.len() as i64 - 1)?;
        store.set_bounds(self.column, 0, self.cells[0].len() as i64 - 1)?;
        let (row, column) = (store.value(self.row), store.value(self.column));
        let cell = |i: i64, j: i64| self.cells[i as usize][j as usize];
        let open = match (row, column) {
            (None, None) => return Ok(Status::Unsettled),
            (Some(i), Some(j)) => return store.assign(cell(i, j), self.value).map(|()| Status::Entailed),
            (Some(_), None) => self.column,
            (None, Some(_)) => self.row,
        };
        let mut next = 0;
        while let Some(index) = store.at_or_above(open, next) {
            if !store.contains(cell(row.unwrap_or(index), column.unwrap_or(index)), self.value) {
                store.remove(open, index)?;
            }
            next = index + 1;
        }
        Ok(Status::Unsettled)
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::Constraint;
    use crate::constraints::harness::{Claim, check, tabulate};

    fn clauses(constraint: &Constraint, domains: &[Domain]) -> Vec<Constraint> {
        let Constraint::Lookup(Lookup { cells, row, column, value }) = constraint else { unreachable!() };
        let mut clauses = vec![
            tabulate(&[*row], domains, |index| (0..cells.len() as i64).contains(&index[0])),
            tabulate(&[*column], domains, |index| (0..cells[0].len() as i64).contains(&index[0])),
        ];
        for (cells, i) in cells.iter().zip(0..) {
            for (&cell, j) in cells.iter().zip(0..) {
                clauses.push(tabulate(&[*row, *column, cell], domains, |v| {
                    v[0] != i || v[1] != j || v[2] == *value
                }));
            }
        }
        clauses
    }

    #[test]
    fn the_kernel_of_a_square_prunes_like_the_propagator() {
        fn with_a_spare_column(constraint: &Constraint, _: &[Domain]) -> Vec<Constraint> {
            let Constraint::Lookup(mut lookup) = constraint.clone() else { unreachable!() };
            lookup.cells.iter_mut().for_each(|row| row.push(row[0]));
            vec![lookup.into()]
        }
        check(Claim::Like(with_a_spare_column), |case| {
            let cells: Vec<Vec<Var>> =
                (0..3).map(|_| (0..3).map(|_| case.var_among(0..3)).collect()).collect();
            let value = case.rng.random_range(0..3);
            Lookup { row: cells[0][1], column: cells[case.rng.random_range(1..3)][0], cells, value }
        });
    }

    #[test]
    fn prunes_like_its_clauses() {
        check(Claim::Like(clauses), |case| {
            let outside = i64::from(case.origin < 0 && case.origin % 2 == 0);
            let (row, column) = (case.var_among(-outside..=1), case.var_among(0..=1 + outside));
            Lookup { cells: vec![case.vars(2..=2), case.vars(2..=2)], row, column, value: case.value() }
        });
    }
}
