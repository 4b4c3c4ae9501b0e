//! Compact-Table (Demeulenaere and others, CP 2016), for tables with many rows or wide columns.
//!
//! It departs from the paper in keeping each value's rows as a sparse bit set, so that memory follows the
//! size of the table, however many values a column has.

use std::collections::BTreeMap;

use crate::engine::{Builder, Cell, Cost, Event, Fail, Ones, Outcome, Propagator, Status, Store};
use crate::model::{Domain, Var};

pub(super) fn post(builder: &mut Builder, vars: &[Var], rows: &[&[i64]]) {
    let live = rows.chunks(64).map(|chunk| builder.cell(u64::MAX >> (64 - chunk.len()))).collect();
    let columns = vars
        .iter()
        .enumerate()
        .map(|(k, &var)| Column::new(builder, var, rows.iter().map(|row| row[k])))
        .collect();
    let table =
        CompactTable { live, columns, kept: vec![0; rows.len().div_ceil(64)], started: builder.cell(0) };
    builder.add(table, Cost::Moderate, vars.iter().map(|&var| (var, Event::Any)));
}

struct CompactTable {
    /// The rows whose values are all still there.
    live: Vec<Cell>,
    columns: Vec<Column>,
    /// Scratch, as long as `live`.
    kept: Vec<u64>,
    started: Cell,
}

struct Column {
    var: Var,
    values: Domain,
    blocks: Vec<Block>,
}

/// The values of a column within 64 of `from`.
struct Block {
    from: i64,
    /// Those that the live rows may still hold.
    known: Cell,
    supports: Vec<Support>,
}

/// The rows that hold one value.
#[derive(Default)]
struct Support {
    /// (index of a word of rows, its bits).
    words: Vec<(usize, u64)>,
    /// Where in `words` a live row was last found.
    residue: usize,
}

impl Column {
    fn new(builder: &mut Builder, var: Var, cells: impl Iterator<Item = i64>) -> Self {
        let mut supports = BTreeMap::<i64, Support>::new();
        for (row, value) in cells.enumerate() {
            let words = &mut supports.entry(value).or_default().words;
            match words.last_mut() {
                Some(last) if last.0 == row / 64 => last.1 |= 1 << (row % 64),
                _ => words.push((row / 64, 1 << (row % 64))),
            }
        }
        let values = supports.keys().copied().collect();
        let mut blocks = Vec::new();
        while let Some(&from) = supports.keys().next() {
            let (mut near, mut known) = (Vec::new(), 0);
            while let Some(entry) = supports.first_entry().filter(|entry| entry.key() - from < 64) {
                known |= 1 << (entry.key() - from);
                near.resize_with((entry.key() - from) as usize, Support::default);
                near.push(entry.remove());
            }
            blocks.push(Block { from, known: builder.cell(known), supports: near });
        }
        Self { var, values, blocks }
    }

    /// Takes out the rows of the values that the variable has lost.
    fn update(&self, store: &mut Store, live: &[Cell], kept: &mut [u64]) {
        let split = |store: &Store, block: &Block| {
            let (known, now) = (store.cell(block.known), store.window(self.var, block.from));
            (known & !now, known & now)
        };
        let sizes = self.blocks.iter().map(|block| split(store, block));
        let (lost, left) =
            sizes.fold((0, 0), |sum, (lost, left)| (sum.0 + lost.count_ones(), sum.1 + left.count_ones()));
        if lost == 0 {
            return;
        }
        // Whichever are fewer: the lost values clear their rows, or the others keep theirs.
        let by_loss = lost <= left;
        kept.fill(if by_loss { u64::MAX } else { 0 });
        for block in &self.blocks {
            let (lost, left) = split(store, block);
            for bit in Ones(if by_loss { lost } else { left }) {
                block.supports[bit].words.iter().for_each(|&(index, rows)| kept[index] ^= rows);
            }
            store.set_cell(block.known, left);
        }
        for (&cell, &kept) in live.iter().zip(&*kept) {
            if store.cell(cell) & !kept != 0 {
                store.set_cell(cell, store.cell(cell) & kept);
            }
        }
    }

    /// Removes the values that no live row holds.
    fn filter(&mut self, store: &mut Store, live: &[Cell]) -> Outcome {
        let mut bounds = None;
        for Block { from, known, supports } in &mut self.blocks {
            let is_live = |&(index, rows): &(usize, u64)| store.cell(live[index]) & rows != 0;
            let mut gone = 0;
            for bit in Ones(store.cell(*known)) {
                let Support { words, residue } = &mut supports[bit];
                if !is_live(&words[*residue]) {
                    match words.iter().position(is_live) {
                        Some(found) => *residue = found,
                        None => gone |= 1 << bit,
                    }
                }
            }
            let left = store.cell(*known) & !gone;
            if gone != 0 {
                store.set_cell(*known, left);
                store.remove_window(self.var, *from, gone)?;
            }
            if let Some(top) = left.checked_ilog2() {
                let min = bounds.map_or(*from + i64::from(left.trailing_zeros()), |(min, _)| min);
                bounds = Some((min, *from + i64::from(top)));
            }
        }
        let (min, max) = bounds.ok_or(Fail)?;
        store.set_bounds(self.var, min, max)
    }
}

impl Propagator for CompactTable {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        if store.cell(self.started) == 0 {
            store.set_cell(self.started, 1);
            self.columns.iter().try_for_each(|column| store.keep_within(column.var, &column.values))?;
        }
        self.columns.iter().for_each(|column| column.update(store, &self.live, &mut self.kept));
        self.columns.iter_mut().try_for_each(|column| column.filter(store, &self.live))?;
        Ok(Status::Settled)
    }
}
