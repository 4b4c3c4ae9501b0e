//! The bit matrix of a permutation, as lanes: rows are the primal domains, and columns the dual ones.

use crate::distinct::Terms;
use crate::engine::Store;
use crate::lanes::{LANES, Lanes, Line};

/// Up to 64 rows of the store, eight to a vector.
pub(super) struct Rows {
    /// Ascending.
    pub at: Vec<u32>,
    indexes: Vec<[u32; LANES]>,
    /// Ones in the lanes that hold a row.
    pub occupied: Vec<Line>,
    /// The first row, if the rest follow it.
    pub start: Option<usize>,
}

/// Where the terms lie over their rows. A row that several terms share is in as many layers.
pub(super) struct Layers {
    /// For each layer and vector, the shift that lines a row up with the columns, or 64 for no term.
    pub shifts: Vec<Line>,
    /// For each layer, which rows have a term in it.
    pub members: Vec<u64>,
}

impl Rows {
    /// The rows of the terms, if they fit one matrix of 64 by 64.
    pub fn of(terms: &Terms, store: &Store) -> Option<Self> {
        let slots = terms.vars().map(|var| store.slot(var));
        let mut at: Vec<u32> = slots.map(|slot| slot.is_row().then_some(slot.at)).collect::<Option<_>>()?;
        at.sort_unstable();
        at.dedup();
        let (&first, &last) = (at.first()?, at.last()?);
        if terms.span > 64 || terms.list.len() > 64 {
            return None;
        }
        let lanes = |rows: &[u32]| std::array::from_fn(|lane| rows.get(lane).copied().unwrap_or(first));
        let occupied =
            |rows: &[u32]| Line(std::array::from_fn(|lane| if lane < rows.len() { u64::MAX } else { 0 }));
        Some(Self {
            indexes: at.chunks(LANES).map(lanes).collect(),
            occupied: at.chunks(LANES).map(occupied).collect(),
            start: ((last - first) as usize + 1 == at.len()).then_some(first as usize),
            at,
        })
    }

    pub fn vectors(&self) -> usize {
        self.indexes.len()
    }

    /// A lane with no row holds 1, which looks like a fixed variable.
    #[inline(always)]
    pub fn load<L: Lanes>(&self, words: &[u64], vector: usize) -> L {
        let loaded = if let Some(start) = self.start
            && let Some(rows) = words[start + vector * LANES..].first_chunk()
        {
            L::load(rows)
        } else {
            L::gather(words, &self.indexes[vector])
        };
        let occupied = L::load(&self.occupied[vector].0);
        loaded.and(occupied).or(L::splat(1).without(occupied))
    }
}

impl Layers {
    pub fn of(terms: &Terms, rows: &Rows, store: &Store) -> Self {
        let mut layers = Self { shifts: Vec::new(), members: Vec::new() };
        for &(var, offset) in &terms.list {
            let slot = store.slot(var);
            let row = rows.at.partition_point(|&at| at < slot.at);
            let layer = layers.members.iter().take_while(|&members| members >> row & 1 == 1).count();
            if layer == layers.members.len() {
                layers.members.push(0);
                layers.shifts.resize((layer + 1) * rows.vectors(), Line([64; LANES]));
            }
            layers.members[layer] |= 1 << row;
            layers.shifts[layer * rows.vectors() + row / LANES].0[row % LANES] =
                (slot.base + offset - terms.first) as u64;
        }
        layers
    }
}
