//! GAC on a table of up to `64 * N` rows. The live rows are found afresh at each call, eight values at a time.

use super::Batches;
use crate::engine::{Bits, Builder, Cost, Event, Fail, Propagator, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, Simd};
use crate::model::Var;

impl Batches {
    /// The rows must lie within the domains.
    pub fn offer_table(builder: &mut Builder, vars: &[Var], rows: &[&[i64]]) -> bool {
        let store = builder.store();
        let is_narrow =
            |k: usize| store.slot(vars[k]).is_row() || (store.is_set(vars[k]) && counts_rows(rows, k));
        if !(0..vars.len()).all(is_narrow) {
            return false;
        }
        let propagator: Box<dyn Propagator> = match rows.len().div_ceil(64) {
            0 | 1 => Box::new(SmallTable::<1>::new(vars, rows, builder)),
            2 => Box::new(SmallTable::<2>::new(vars, rows, builder)),
            3 | 4 => Box::new(SmallTable::<4>::new(vars, rows, builder)),
            _ => return false,
        };
        builder.add_boxed(propagator, Cost::Cheap, vars.iter().map(|&var| (var, Event::Any)));
        true
    }
}

fn counts_rows(rows: &[&[i64]], column: usize) -> bool {
    !rows.is_empty() && rows.windows(2).all(|pair| pair[1][column] == pair[0][column] + 1)
}

struct SmallTable<const N: usize> {
    rows: Bits<N>,
    /// Columns that count the rows off from some value: their domains are sets of rows as they stand.
    indexes: Vec<(Var, i64)>,
    /// For each other column, its row of the store, and the rows of the table that hold each of its values.
    columns: Vec<(u32, Vec<[Line; N]>)>,
    simd: Simd,
}

impl<const N: usize> SmallTable<N> {
    fn new(vars: &[Var], rows: &[&[i64]], builder: &Builder) -> Self {
        let (mut indexes, mut columns) = (Vec::new(), Vec::new());
        for (k, &var) in vars.iter().enumerate() {
            if counts_rows(rows, k) {
                indexes.push((var, rows[0][k]));
                continue;
            }
            let (slot, max) = (builder.store().slot(var), builder.store().max(var));
            let mut supports = vec![[Line::default(); N]; (max - slot.base) as usize / LANES + 1];
            for (index, row) in rows.iter().enumerate() {
                let bit = (row[k] - slot.base) as usize;
                supports[bit / LANES][index / 64].0[bit % LANES] |= 1 << (index % 64);
            }
            columns.push((slot.at, supports));
        }
        Self { rows: (0..rows.len()).collect(), indexes, columns, simd: builder.simd }
    }
}

impl<const N: usize> Propagator for SmallTable<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((&*self, store))
    }
}

impl<const N: usize> Kernel for (&SmallTable<N>, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let (table, store) = self;
        let mut live = table.rows;
        for &(var, first) in &table.indexes {
            live &= store.bits(var, first);
        }
        for (at, supports) in &table.columns {
            let (mut values, mut allowed) = (L::splat(store.words()[*at as usize]), [L::zero(); N]);
            for lines in supports {
                Line::include(&mut allowed, lines, values.misses(L::load(&[1, 2, 4, 8, 16, 32, 64, 128])));
                values = values.down(LANES as u32);
            }
            live &= Bits::union_of(allowed);
        }
        if live.is_empty() {
            return Err(Fail);
        }
        for (at, supports) in &table.columns {
            let mut supported = 0;
            for lines in supports.iter().rev() {
                supported = supported << LANES | u64::from(0xff ^ L::mask_bits(live.misses::<L>(lines)));
            }
            store.narrow_busy_row(*at, supported)?;
        }
        for &(var, first) in &table.indexes {
            store.keep_bits(var, first, &live)?;
        }
        Ok(if live.is_single() { Status::Entailed } else { Status::Settled })
    }
}
