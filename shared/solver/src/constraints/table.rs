use serde::{Deserialize, Serialize};

use super::{Rule, compact_table, pair_table, require_in_range};
use crate::engine::{Bits, Builder, Cost, Event, Fail, Ones, Propagator, Status, Store, with_words};
use crate::model::{Domain, Var};

/// With more rows it is cheaper to keep the live ones than to find them again at each call.
const MOST_RECOMPUTED_ROWS: usize = 1024;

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
        if pair_table::offer(builder, &self.vars, &rows) {
            return;
        }
        if rows.len() > MOST_RECOMPUTED_ROWS || !self.vars.iter().all(|&var| builder.store().is_set(var)) {
            return compact_table::post(builder, &self.vars, &rows);
        }
        let propagator: Box<dyn Propagator> =
            with_words!(rows.len(), N => Box::new(SmallTable::<N>::new(&self.vars, &rows, builder.store())));
        builder.add_boxed(propagator, Cost::Cheap, self.vars.iter().map(|&var| (var, Event::Any)));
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

/// A table of up to `64 * N` rows, whose live rows are recomputed at each call.
struct SmallTable<const N: usize> {
    rows: Bits<N>,
    /// Columns that count the rows off from some value: their domains are sets of rows as they stand.
    indexes: Vec<(Var, i64)>,
    /// For each other column and each 64 of its values from some value on, the rows that hold each value.
    columns: Vec<(Var, i64, Vec<[Bits<N>; 64]>)>,
}

impl<const N: usize> SmallTable<N> {
    fn new(vars: &[Var], rows: &[&[i64]], store: &Store) -> Self {
        let mut table = Self { rows: (0..rows.len()).collect(), indexes: Vec::new(), columns: Vec::new() };
        for (k, &var) in vars.iter().enumerate() {
            let (min, max) = store.bounds(var);
            if !rows.is_empty() && rows.windows(2).all(|pair| pair[1][k] == pair[0][k] + 1) {
                table.indexes.push((var, rows[0][k]));
                continue;
            }
            let mut supports = vec![[Bits::EMPTY; 64]; (max - min) as usize / 64 + 1];
            for (index, row) in rows.iter().enumerate() {
                supports.as_flattened_mut()[(row[k] - min) as usize].insert(index);
            }
            table.columns.push((var, min, supports));
        }
        table
    }
}

impl<const N: usize> Propagator for SmallTable<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let mut live =
            self.indexes.iter().fold(self.rows, |live, &(var, first)| live & store.bits(var, first));
        for (var, min, supports) in &self.columns {
            let mut allowed = Bits::EMPTY;
            for (from, supports) in (*min..).step_by(64).zip(supports) {
                Ones(store.window(*var, from)).for_each(|bit| allowed |= supports[bit]);
            }
            live &= allowed;
        }
        if live.is_empty() {
            return Err(Fail);
        }
        for (var, min, supports) in &self.columns {
            for (from, supports) in (*min..).step_by(64).zip(supports) {
                let lost = |bit: usize| u64::from(!supports[bit].meets(&live)) << bit;
                let gone = Ones(store.window(*var, from)).fold(0, |gone, bit| gone | lost(bit));
                if gone != 0 {
                    store.remove_window(*var, from, gone)?;
                }
            }
        }
        self.indexes.iter().try_for_each(|&(var, first)| store.keep_bits(var, first, &live))?;
        Ok(if live.is_single() { Status::Entailed } else { Status::Settled })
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
