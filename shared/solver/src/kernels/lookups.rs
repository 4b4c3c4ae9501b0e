//! All the lookups in one grid of cells, such as the identity of a quasigroup.
//!
//! A lookup prunes once one of its indexes is fixed, so it is handled as two halves, one for each index. A half
//! asks which cells of one line of the grid allow its value, and the grid is kept as lanes both ways for that.

use super::Batches;
use crate::constraints::Lookup;
use crate::engine::{Builder, Cell, Cost, Event, Fail, Ones, Outcome, Propagator, Sheet, Status, Store};
use crate::lanes::{AlignedWords, Kernel, LANES, Lanes, Line, Simd};
use crate::model::Var;

/// The longest side of a grid: two vectors.
const SIDE: usize = 2 * LANES;

impl Batches {
    pub fn offer_lookup(builder: &mut Builder, lookup: &Lookup) -> bool {
        let store = builder.store();
        let (height, width) = (lookup.cells.len(), lookup.cells.first().map_or(0, Vec::len));
        let indexes =
            |var: Var, count: usize| count <= SIDE && store.min(var) >= 0 && store.max(var) < count as i64;
        let origin = origin(lookup, store);
        let fits = builder.is_dense()
            && indexes(lookup.row, height)
            && indexes(lookup.column, width)
            && (0..64).contains(&(lookup.value - origin))
            && lookup.cells.iter().flatten().all(|&cell| store.max(cell) - origin < 64)
            && lookup
                .cells
                .iter()
                .flatten()
                .chain([&lookup.row, &lookup.column])
                .all(|&var| store.slot(var).is_row())
            && store.are_independent(lookup.cells.iter().flatten().copied());
        if fits {
            builder.batches.lookups.push(lookup.clone());
        }
        fits
    }
}

/// The least value of any cell.
fn origin(lookup: &Lookup, store: &Store) -> i64 {
    lookup.cells.iter().flatten().map(|&cell| store.min(cell)).min().unwrap_or(0)
}

pub(super) fn post(lookups: Vec<Lookup>, builder: &mut Builder) {
    for together in lookups.chunk_by(|a, b| a.cells == b.cells) {
        let kernel = Lookups::new(together, builder);
        let watches: Vec<_> = kernel.sheet.vars().iter().map(|&var| (var, Event::Any)).collect();
        builder.add(kernel, Cost::Cheap, watches);
    }
}

struct Lookups {
    sheet: Sheet,
    grid: Grid,
    /// By the row of their fixed index.
    halves: Vec<Vec<Half>>,
    /// For each 64 rows of the sheet, those that have a half which is not entailed: saved, and in progress.
    waiting: Vec<(Cell, u64)>,
    simd: Simd,
}

struct Half {
    /// 0 if the fixed index picks a row of the grid, and `SIDE` if it picks a column, plus that index's base.
    first_line: usize,
    other: usize,
    other_base: u32,
    /// The value, as a bit of the grid.
    value: u64,
}

/// The cells' domains, counted from one origin: each row of the grid, then each column.
struct Grid {
    lanes: AlignedWords,
    /// The sheet as it was when `lanes` was last brought up to date.
    seen: Vec<Line>,
    /// For each row of the sheet, its two places in `lanes` and its shift. Rows that are no cell go to a spare word.
    places: Vec<(u16, u16, u32)>,
    /// For each place in `lanes`, its row of the sheet.
    rows: Vec<u16>,
}

const SPARE: usize = 2 * SIDE * SIDE;

impl Lookups {
    fn new(lookups: &[Lookup], builder: &mut Builder) -> Self {
        let (store, cells) = (builder.store(), &lookups[0].cells);
        let indexes = lookups.iter().flat_map(|lookup| [lookup.row, lookup.column]);
        let sheet = Sheet::new(indexes.chain(cells.iter().flatten().copied()), store);
        let (lines, origin) = (sheet.sources().len(), origin(&lookups[0], store));
        let mut grid = Grid {
            lanes: AlignedWords { lines: vec![Line::default(); SPARE / LANES + 1] },
            seen: vec![Line::default(); lines],
            places: vec![(SPARE as u16, SPARE as u16, 0); lines * LANES],
            rows: vec![0; SPARE],
        };
        for (i, cells) in cells.iter().enumerate() {
            for (j, &cell) in cells.iter().enumerate() {
                let (row, across, down) = (sheet.row_of(cell, store), i * SIDE + j, (SIDE + j) * SIDE + i);
                grid.places[row] = (across as u16, down as u16, (store.slot(cell).base - origin) as u32);
                (grid.rows[across], grid.rows[down]) = (row as u16, row as u16);
            }
        }
        let mut halves: Vec<Vec<Half>> = (0..lines * LANES).map(|_| Vec::new()).collect();
        for lookup in lookups {
            for (fixed, other, lines) in [(lookup.row, lookup.column, 0), (lookup.column, lookup.row, SIDE)] {
                halves[sheet.row_of(fixed, store)].push(Half {
                    first_line: lines + store.slot(fixed).base as usize,
                    other: sheet.row_of(other, store),
                    other_base: store.slot(other).base as u32,
                    value: 1 << (lookup.value - origin),
                });
            }
        }
        let has_halves = |rows: &[Vec<Half>]| {
            rows.iter().rev().fold(0, |bits, halves| bits << 1 | u64::from(!halves.is_empty()))
        };
        let waiting = halves.chunks(64).map(|rows| (builder.cell(has_halves(rows)), 0)).collect();
        Self { sheet, grid, halves, waiting, simd: builder.simd }
    }
}

impl Grid {
    /// Says whether anything differed.
    #[inline(always)]
    fn refresh<L: Lanes>(&mut self, sheet: &AlignedWords) -> bool {
        let mut any = 0;
        for (part, (seen, now)) in self.seen.chunks_mut(LANES).zip(sheet.lines.chunks(LANES)).enumerate() {
            let mut changed = 0;
            for (line, (seen, now)) in seen.iter_mut().zip(now).enumerate() {
                changed |= u64::from(seen.get::<L>().xor(now.get()).nonzero_lanes()) << (line * LANES);
                *seen = *now;
            }
            any |= changed;
            for row in Ones(changed) {
                let (across, down, shift) = self.places[part * 64 + row];
                let values = sheet[part * 64 + row] << shift;
                (self.lanes[usize::from(across)], self.lanes[usize::from(down)]) = (values, values);
            }
        }
        any != 0
    }

    /// The cells of a line of the grid that allow a value.
    #[inline(always)]
    fn allowing<L: Lanes>(&self, line: usize, value: u64) -> u64 {
        let (vectors, value) = (&self.lanes.lines[2 * line..2 * line + 2], L::splat(value));
        let (low, high) = (vectors[0].get::<L>().and(value), vectors[1].get::<L>().and(value));
        u64::from(low.nonzero_lanes()) | u64::from(high.nonzero_lanes()) << LANES
    }
}

impl Lookups {
    /// Runs the waiting halves whose index is fixed, on a grid that may lag behind the sheet.
    #[inline(always)]
    fn pass<L: Lanes>(&mut self) -> Outcome {
        for (part, (_, waiting)) in self.waiting.iter_mut().enumerate() {
            let mut fixed = 0;
            for (line, rows) in self.grid.seen[part * LANES..].iter().take(LANES).enumerate() {
                fixed |= u64::from(L::mask_bits(rows.get::<L>().is_single())) << (line * LANES);
            }
            let rows = &mut *self.sheet.rows;
            for bit in Ones(*waiting & fixed) {
                let (index, mut entailed) = (rows[part * 64 + bit].trailing_zeros() as usize, true);
                for half in &self.halves[part * 64 + bit] {
                    let line = half.first_line + index;
                    let kept =
                        rows[half.other] & self.grid.allowing::<L>(line, half.value) >> half.other_base;
                    rows[half.other] = kept;
                    if kept & kept.wrapping_sub(1) != 0 {
                        entailed = false;
                        continue;
                    }
                    if kept == 0 {
                        return Err(Fail);
                    }
                    let cell = usize::from(
                        self.grid.rows[line * SIDE + (kept.trailing_zeros() + half.other_base) as usize],
                    );
                    rows[cell] &= half.value >> self.grid.places[cell].2;
                    if rows[cell] == 0 {
                        return Err(Fail);
                    }
                }
                *waiting &= !(u64::from(entailed) << bit);
            }
        }
        Ok(())
    }
}

impl Propagator for Lookups {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((self, store))
    }

    fn prepare(&mut self, store: &Store, number: usize) {
        self.sheet.prepare(store, number);
    }
}

impl Kernel for (&mut Lookups, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let (lookups, store) = self;
        lookups.sheet.load(store);
        lookups.waiting.iter_mut().for_each(|(cell, waiting)| *waiting = store.cell(*cell));
        lookups.grid.refresh::<L>(&lookups.sheet.rows);
        loop {
            lookups.pass::<L>()?;
            if !lookups.grid.refresh::<L>(&lookups.sheet.rows) {
                break;
            }
        }
        // The cells may lie on the sheet's lines, so they are written after it.
        lookups.sheet.commit::<L>(store)?;
        lookups.waiting.iter().for_each(|&(cell, waiting)| store.set_cell(cell, waiting));
        Ok(Status::Settled)
    }
}
