//! A square of cells whose values index its own rows and columns, such as a quasigroup: all the lookups in it,
//! and the not-equals and channelling on its rows and columns.
//!
//! A cell is a field of 16 bits, held twice: line `k` is row `k` and then column `k`. So going down the lines
//! sweeps all columns and all rows at once, and one test finds the cells of a row or column that allow a value.

use super::Batches;
use super::distinct::Accepted;
use crate::constraints::Lookup;
use crate::engine::{Builder, Cell, Cost, Event, Fail, Ones, Outcome, Propagator, Sheet, Status, Store};
use crate::lanes::{Fields, Kernel, Lanes, Line, Shorts, Simd};
use crate::model::Var;

const SIDE: usize = 16;
const FIELDS: usize = 2 * SIDE;
/// All ones where the cells must differ, and the values to channel.
const DISTINCT: usize = 0;
const VALUES: usize = 1;
/// As of the last sweep, the values of fixed cells, and those with one candidate left.
const TAKEN: usize = 2;
const LONE: usize = 3;

impl Batches {
    pub fn offer_lookup(builder: &mut Builder, lookup: &Lookup) -> bool {
        let (store, side, cells) =
            (builder.store(), lookup.cells.len(), lookup.cells.iter().flatten().copied());
        let is_index = |value: i64| (0..side as i64).contains(&value);
        let fits = builder.is_dense()
            && side <= SIDE
            && is_index(lookup.value)
            && lookup.cells[0].len() == side
            && [lookup.row, lookup.column].iter().all(|&index| cells.clone().any(|cell| cell == index))
            && cells.clone().all(|cell| is_index(store.min(cell)) && is_index(store.max(cell)))
            && store.are_independent(cells);
        if fits {
            builder.batches.lookups.push(lookup.clone());
        }
        fits
    }
}

/// Takes the squares' own rows and columns out of `distinct`.
pub(super) fn post(lookups: Vec<Lookup>, distinct: &mut Vec<Accepted>, builder: &mut Builder) {
    for together in lookups.chunk_by(|a, b| a.cells == b.cells) {
        let mut square = Square::new(together, builder);
        distinct.retain(|list| !square.absorb(list));
        builder.add(square, Cost::Cheap, together[0].cells.iter().flatten().map(|&cell| (cell, Event::Any)));
    }
}

struct Square {
    sheet: Sheet,
    cells: Vec<Vec<Var>>,
    /// For each cell: its row of the sheet, that row's base, and its two fields.
    places: Vec<(usize, u32, Place)>,
    domains: Shorts,
    /// What the lookups have ruled out since the last sweep.
    gone: Shorts,
    /// For each column and then each row: a line each of [`DISTINCT`], [`VALUES`], [`TAKEN`] and [`LONE`].
    rules: Shorts,
    /// By `SIDE * row + column` of their fixed index.
    halves: Vec<Vec<Half>>,
    /// For each four rows, the cells that have a half which is not entailed.
    waiting: Vec<Cell>,
    simd: Simd,
}

type Place = [u16; 2];

fn place(row: usize, column: usize) -> Place {
    [row * FIELDS + column, column * FIELDS + SIDE + row].map(|field| field as u16)
}

/// A lookup prunes once one of its indexes is fixed, so it is two halves, one for each index.
struct Half {
    /// 0 if the fixed index picks a row, and `SIDE` if it picks a column.
    side: usize,
    other: Place,
    value: u16,
}

impl Square {
    fn new(lookups: &[Lookup], builder: &mut Builder) -> Self {
        let (store, cells, side) = (builder.store(), lookups[0].cells.clone(), lookups[0].cells.len());
        let sheet = Sheet::new(cells.iter().flatten().copied(), store);
        let all = || (0..side).flat_map(|row| (0..side).map(move |column| (row, column)));
        let places = all()
            .map(|(i, j)| {
                (sheet.row_of(cells[i][j], store), store.slot(cells[i][j]).base as u32, place(i, j))
            })
            .collect();
        let find = |var: Var| all().find(|&(i, j)| cells[i][j] == var).unwrap_or_default();
        let (mut halves, mut waiting) =
            (Vec::from_iter((0..SIDE * SIDE).map(|_| Vec::new())), vec![0; side.div_ceil(4)]);
        for lookup in lookups {
            let (row, column) = (find(lookup.row), find(lookup.column));
            for (fixed, other, side) in [(row, column, 0), (column, row, SIDE)] {
                let number = fixed.0 * SIDE + fixed.1;
                halves[number].push(Half { side, other: place(other.0, other.1), value: 1 << lookup.value });
                waiting[number / 64] |= 1 << (number % 64);
            }
        }
        let waiting = waiting.into_iter().map(|cells| builder.cell(cells)).collect();
        // Fields beyond the square stay fixed, and are under no rule.
        let (domains, none) = (Shorts([1; _]), Shorts([0; _]));
        Self { sheet, cells, places, domains, gone: none, rules: none, halves, waiting, simd: builder.simd }
    }

    /// Says whether the list is a row or a column, which is then kept distinct here.
    fn absorb(&mut self, list: &Accepted) -> bool {
        let side = self.cells.len();
        let is_list = |field: &usize| {
            let cell =
                |k: usize| if *field < SIDE { self.cells[k][*field] } else { self.cells[field - SIDE][k] };
            (0..side).all(|k| list.terms.list.contains(&(cell(k), 0)))
        };
        let values = u64::try_from(list.terms.first)
            .ok()
            .filter(|first| first + list.terms.span <= SIDE as u64)
            .map(|first| list.values << first);
        let (Some(values), Some(field)) = (values, (0..side).chain(SIDE..SIDE + side).find(is_list)) else {
            return false;
        };
        let fits = list.spare == 0 && list.terms.list.len() == side;
        if fits {
            self.rules.0[DISTINCT * FIELDS + field] = u16::MAX;
            self.rules.0[VALUES * FIELDS + field] |= values as u16;
        }
        fits
    }

    /// One round of not-equals and channelling. Says whether it pruned, and finds the cells that are then fixed.
    #[inline(always)]
    fn sweep<F: Fields>(&mut self, fixed: &mut [u64; SIDE / 4]) -> Result<bool, Fail> {
        let side = self.cells.len().min(SIDE);
        let [mut taken, mut clashes, mut once, mut twice, mut lost, mut empty] = [F::zero(); 6];
        for k in 0..side {
            let cells = self.domains.line(k).get::<F>().without(self.gone.line(k).get());
            self.domains.set_line(k, Line(cells.to_array()));
            self.gone.set_line(k, Line::default());
            let singles = F::select(cells.is_single(), cells, F::zero());
            (taken, clashes) = (taken.or(singles), clashes.or(taken.and(singles)));
            (once, twice) = (once.or(cells), twice.or(once.and(cells)));
            empty = F::select(cells.is_zero(), F::splat(1), empty);
        }
        let (distinct, values): (F, F) = (self.rules.line(DISTINCT).get(), self.rules.line(VALUES).get());
        if !clashes.and(distinct).or(values.without(once)).or(empty).is_empty() {
            return Err(Fail);
        }
        let (taken, lone) = (taken.and(distinct), values.without(twice).without(taken));
        self.rules.set_line(TAKEN, Line(taken.to_array()));
        self.rules.set_line(LONE, Line(lone.to_array()));
        *fixed = [0; _];
        for k in 0..side {
            let cells: F = self.domains.line(k).get();
            let (taken, lone) = (taken.or(self.crossing(TAKEN, k)), lone.or(self.crossing(LONE, k)));
            // A cell that gets two lone values takes one, and the other then fails for want of a candidate.
            let open = F::select(cells.misses(lone), cells.without(taken), cells.and(lone).lowest_bit());
            let kept = F::select(cells.is_single(), cells, open);
            self.domains.set_line(k, Line(kept.to_array()));
            lost = lost.or(cells.xor(kept));
            fixed[k / 4] |= u64::from(F::mask_bits(kept.is_single()) as u16) << (k % 4 * SIDE);
        }
        Ok(!lost.is_empty())
    }

    /// For line `k`: what a line of the rules holds for row `k`, and then for column `k`, in every field.
    #[inline(always)]
    fn crossing<F: Fields>(&self, line: usize, k: usize) -> F {
        let [row, column] = [SIDE + k, k].map(|field| u64::from(self.rules.0[line * FIELDS + field]));
        let (row, column) = (F::splat(row), F::splat(column));
        F::select(F::load(&[0, 0, 0, 0, !0, !0, !0, !0]).is_zero(), row, column)
    }

    /// Runs the waiting halves whose index is fixed, and says whether they rule anything out.
    #[inline(always)]
    fn look_up<F: Fields>(&mut self, fixed: &[u64; SIDE / 4], waiting: &mut [u64; SIDE / 4]) -> bool {
        let (domains, gone, mut any) = (&self.domains, &mut self.gone, false);
        let at = |field: usize| field % (SIDE * FIELDS);
        for (part, (fixed, waiting)) in fixed.iter().zip(waiting).enumerate() {
            for bit in Ones(*waiting & fixed) {
                let number = part * 64 + bit;
                let index =
                    domains.0[at(number / SIDE * FIELDS + number % SIDE)].trailing_zeros() as usize % SIDE;
                let (line, mut is_open) = (domains.line(index).get::<F>(), false);
                for half in &self.halves[number] {
                    let refusing =
                        (F::mask_bits(line.misses(F::splat(half.value.into()))) >> half.side) as u16;
                    let other = domains.0[at(half.other[0].into())];
                    let kept = other & !refusing;
                    if kept != other {
                        half.other.iter().for_each(|&field| gone.0[at(field.into())] |= refusing);
                        any = true;
                    }
                    if kept & kept.wrapping_sub(1) != 0 {
                        is_open = true;
                        continue;
                    }
                    let choice = kept.trailing_zeros() as usize % SIDE;
                    let cell =
                        [index * FIELDS + half.side + choice, choice * FIELDS + (SIDE ^ half.side) + index];
                    cell.iter().for_each(|&field| gone.0[at(field)] |= !half.value);
                    any |= domains.0[at(cell[0])] != half.value;
                }
                *waiting &= !(u64::from(!is_open) << bit);
            }
        }
        any
    }

    #[inline(always)]
    fn settle<F: Fields>(&mut self, waiting: &mut [u64; SIDE / 4]) -> Outcome {
        let mut fixed = [0; _];
        while self.sweep::<F>(&mut fixed)? | self.look_up::<F>(&fixed, waiting) {}
        Ok(())
    }
}

impl Propagator for Square {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((self, store)).and(Ok(Status::Settled))
    }

    fn prepare(&mut self, store: &Store, number: usize) {
        self.sheet.prepare(store, number);
    }
}

impl Kernel for (&mut Square, &mut Store) {
    type Output = Outcome;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Outcome {
        let (square, store) = self;
        let mut waiting = [0; _];
        waiting.iter_mut().zip(&square.waiting).for_each(|(cells, &saved)| *cells = store.cell(saved));
        square.sheet.load(store);
        let rows = &*square.sheet.rows;
        for &(row, base, place) in &square.places {
            let values = (rows[row] << base) as u16;
            for field in place {
                square.domains.0[usize::from(field) % (SIDE * FIELDS)] = values;
            }
        }
        square.gone.0[..square.cells.len() * FIELDS].fill(0);
        square.settle::<L::Quarters>(&mut waiting)?;
        let rows = &mut *square.sheet.rows;
        for &(row, base, [field, _]) in &square.places {
            rows[row] = u64::from(square.domains.0[usize::from(field) % (SIDE * FIELDS)] >> base);
        }
        // The saved cells may lie on the sheet's lines, so they are written after it.
        square.sheet.commit::<L>(store)?;
        square.waiting.iter().zip(waiting).for_each(|(&saved, cells)| store.set_cell(saved, cells));
        Ok(())
    }
}
