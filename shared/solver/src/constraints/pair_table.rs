//! A table of two columns whose domains are rows: the support of a value is one word.

use crate::engine::{Builder, Cost, Event, Fail, Ones, Propagator, Status, Store};
use crate::model::Var;

/// Posts the table if it has this shape. The domains must allow each of `rows`.
pub(super) fn offer(builder: &mut Builder, vars: &[Var], rows: &[&[i64]]) -> bool {
    let &[x, y] = vars else { return false };
    let slots = [x, y].map(|var| builder.store().slot(var));
    if !slots.iter().all(|slot| slot.is_row()) {
        return false;
    }
    let mut supports = [[0; 64]; 2];
    for row in rows {
        let bits = [0, 1].map(|k| (row[k] - slots[k].base) as usize);
        supports[0][bits[0]] |= 1 << bits[1];
        supports[1][bits[1]] |= 1 << bits[0];
    }
    builder.add(
        PairTable { rows: slots.map(|slot| slot.at), supports },
        Cost::Cheap,
        [(x, Event::Any), (y, Event::Any)],
    );
    true
}

struct PairTable {
    rows: [u32; 2],
    /// For each column and each of its values, the values of the other that go with it.
    supports: [[u64; 64]; 2],
}

impl Propagator for PairTable {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let domains = self.rows.map(|at| store.words()[at as usize]);
        let smaller = usize::from(domains[1].count_ones() < domains[0].count_ones());
        let (mut kept, mut partners) = (0, 0);
        for bit in Ones(domains[smaller]) {
            let found = self.supports[smaller][bit % 64] & domains[1 - smaller];
            kept |= u64::from(found != 0) << bit;
            partners |= found;
        }
        store.narrow_row(self.rows[smaller], kept)?;
        store.narrow_row(self.rows[1 - smaller], partners)?;
        Ok(if kept.is_power_of_two() || partners.is_power_of_two() {
            Status::Entailed
        } else {
            Status::Settled
        })
    }
}
