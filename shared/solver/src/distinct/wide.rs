//! Not-equals and channelling on a bit matrix that is too large for the lanes kernel.

use super::{Cover, Terms};
use crate::engine::{Builder, Cell, Fail, Outcome, Propagator, Status, Store};
use crate::kernels::{BAND, Bands, stretch_of};
use crate::lanes::{AlignedWords, Kernel, LANES, Lanes, Line, Simd};

pub(super) struct Distinct {
    bands: Bands,
    /// So many rows at the front are fixed, and their values have left the rest. Backtracking needs only this.
    handled: Cell,
    /// How many values may lack an open candidate: the spare ones, and one for each fixed term.
    excused: Cell,
    /// For each band, the values to channel. Empty if there are none.
    values: Vec<Line>,
    /// Scratch: some columns, followed by zeros for reading past them, and what one row loses.
    columns: AlignedWords,
    gone: AlignedWords,
    simd: Simd,
}

impl Distinct {
    pub fn new(terms: &Terms, cover: Option<Cover>, builder: &mut Builder) -> Self {
        let bands = Bands::new(terms, builder.store());
        let blank = |count| AlignedWords { lines: vec![Line::default(); count] };
        let mut values = blank(if cover.is_some() { bands.count } else { 0 });
        for value in cover.iter().flat_map(|cover| cover.values.values()) {
            let column = (value - terms.first) as usize;
            values[column / 64] |= 1 << (column % 64);
        }
        Self {
            handled: builder.cell(0),
            excused: builder.cell(cover.map_or(0, |cover| cover.spare.into())),
            values: values.lines,
            columns: blank(2 * bands.count + 1),
            gone: blank(bands.count),
            bands,
            simd: builder.simd,
        }
    }

    /// Says whether any term had been fixed since the last time.
    #[inline(always)]
    fn remove_taken_values<L: Lanes>(&mut self, store: &mut Store) -> Result<bool, Fail> {
        let (before, rows) = (store.cell(self.handled) as usize, &mut self.bands.rows);
        let (mut handled, mut excused, taken) = (before, store.cell(self.excused), &mut self.columns);
        taken.lines[..self.bands.count].fill(Line::default());
        for index in before..rows.len() {
            if store.is_slot_fixed(rows[index].slot) {
                let bit = store.relative_bounds(rows[index].slot).0 as usize;
                for &first in &rows[index].columns {
                    let (word, mask) = (&mut taken[(first + bit) / 64], 1 << ((first + bit) % 64));
                    if *word & mask != 0 {
                        return Err(Fail);
                    }
                    (*word, excused) = (*word | mask, excused + 1);
                }
                rows.swap(handled, index);
                handled += 1;
            }
        }
        if handled == before {
            return Ok(false);
        }
        store.set_cell(self.handled, handled as u64);
        store.set_cell(self.excused, excused);
        for row in &rows[handled..] {
            for (band, line) in
                self.gone.lines[..(row.slot.words as usize).div_ceil(LANES)].iter_mut().enumerate()
            {
                let mut gone = L::zero();
                for &first in &row.columns {
                    gone = gone.or(stretch_of(taken, (first + band * BAND) as i64));
                }
                line.set(gone);
            }
            store.remove_aligned(row.slot, &self.gone)?;
        }
        Ok(true)
    }

    /// Gives each value that has one candidate left to that candidate, and says whether there was any.
    #[inline(always)]
    fn give_lone_values<L: Lanes>(&mut self, store: &mut Store) -> Result<bool, Fail> {
        let open = &self.bands.rows[store.cell(self.handled) as usize..];
        let (mut unused, mut any) = (0, L::zero());
        for (band, (values, lone)) in self.values.iter().zip(&mut self.columns.lines).enumerate() {
            let (mut once, mut twice) = (L::zero(), L::zero());
            for row in open {
                for index in 0..row.columns.len() {
                    let term = row.term::<L>(index, band, store);
                    (once, twice) = (once.or(term), twice.or(once.and(term)));
                }
            }
            unused += values.get::<L>().without(once).count_ones().sum();
            lone.set(once.without(twice));
            any = any.or(once.without(twice));
        }
        if unused > store.cell(self.excused) {
            return Err(Fail);
        }
        if unused < store.cell(self.excused) || any.is_empty() {
            return Ok(false);
        }
        for (band, lone) in self.columns.lines[..self.bands.count].iter().enumerate() {
            for row in open {
                for (index, &first) in row.columns.iter().enumerate() {
                    let claims = row.term::<L>(index, band, store).and(lone.get());
                    if !claims.is_empty() {
                        let lane = claims.nonzero_lanes().trailing_zeros() as usize;
                        let column =
                            band * BAND + lane * 64 + claims.to_array()[lane].trailing_zeros() as usize;
                        store.set_relative_bounds(
                            row.slot,
                            (column - first) as i64,
                            (column - first) as i64,
                        )?;
                    }
                }
            }
        }
        Ok(true)
    }
}

impl Propagator for Distinct {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((self, store)).and(Ok(Status::Settled))
    }
}

impl Kernel for (&mut Distinct, &mut Store) {
    type Output = Outcome;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Outcome {
        let (distinct, store) = self;
        while distinct.remove_taken_values::<L>(store)?
            || (!distinct.values.is_empty() && distinct.give_lone_values::<L>(store)?)
        {}
        Ok(())
    }
}
