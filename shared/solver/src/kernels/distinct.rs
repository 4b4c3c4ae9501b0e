//! Not-equals and channelling on bit matrices. Those of a small model, such as a permutation and its diagonals
//! or the rows and columns of a square, reach their common fixpoint in one call.

use std::collections::BTreeSet;

use super::{Batches, Matrix};
use crate::distinct::{Cover, Terms};
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Sheet, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, Simd};

/// Up to this many lines stay in registers.
const MAX_REGISTER_LINES: usize = 4;
/// With more terms than this, waking each matrix by itself beats sweeping them all.
const MAX_FUSED_TERMS: usize = 320;

pub(super) struct Accepted {
    pub terms: Terms,
    /// The values to channel, or none, and how many of them may go unused.
    pub values: u64,
    pub spare: u32,
}

impl Batches {
    pub fn offer_distinct(builder: &mut Builder, terms: &Terms, cover: Option<Cover>) -> bool {
        let fits = Matrix::fits(terms, builder.store());
        if fits {
            let (values, spare) = cover.map_or((0, 0), |cover| (cover.bits::<1>(terms).0[0], cover.spare));
            builder.batches.distinct.push(Accepted { terms: terms.clone(), values, spare });
        }
        fits
    }
}

pub(super) fn post(accepted: Vec<Accepted>, builder: &mut Builder) {
    for together in fuse(accepted, builder) {
        let event = |one: &Accepted| if one.values == 0 { Event::Fixed } else { Event::Any };
        let watches = together.iter().flat_map(|one| one.terms.vars().map(|var| (var, event(one))));
        builder.add(Distinct::new(&together, builder), Cost::Cheap, watches);
    }
}

/// Joins the lists that share rows, and then neighbours for as long as they stay in registers.
fn fuse(accepted: Vec<Accepted>, builder: &Builder) -> Vec<Vec<Accepted>> {
    let rows_of = |lists: &[Accepted]| -> BTreeSet<u32> {
        lists.iter().flat_map(|one| one.terms.vars()).map(|var| builder.store().slot(var).at).collect()
    };
    let few = builder.is_dense()
        && accepted.iter().map(|one| one.terms.list.len()).sum::<usize>() <= MAX_FUSED_TERMS;
    let mut linked: Vec<Vec<Accepted>> = Vec::new();
    for one in accepted {
        let mut together = vec![one];
        if few {
            let rows = rows_of(&together);
            let touched = linked.extract_if(.., |other| !rows_of(other).is_disjoint(&rows));
            together.splice(..0, touched.flatten());
        }
        linked.push(together);
    }
    linked.dedup_by(|next, kept| {
        let lines: BTreeSet<u32> =
            rows_of(kept).union(&rows_of(next)).map(|row| row / LANES as u32).collect();
        let joins = lines.len() <= MAX_REGISTER_LINES && kept.len() < LANES;
        if joins {
            kept.append(next);
        }
        joins
    });
    linked
}

struct Distinct {
    sheet: Sheet,
    groups: Vec<Group>,
    /// How many terms each row has.
    uses: Vec<Line>,
    singles: Vec<Line>,
    simd: Simd,
}

struct Group {
    matrix: Matrix,
    values: u64,
    spare: u32,
    taken: u64,
}

impl Distinct {
    fn new(accepted: &[Accepted], builder: &Builder) -> Self {
        let sheet = Sheet::new(accepted.iter().flat_map(|one| one.terms.vars()), builder.store());
        let lines = sheet.sources().len();
        let (mut groups, mut uses) = (Vec::new(), vec![Line::default(); lines]);
        // Spare values are counted for a whole matrix, so a list that has any stands alone.
        for packable in accepted.chunk_by(|a, b| a.spare == 0 && b.spare == 0) {
            let lists: Vec<&Terms> = packable.iter().map(|one| &one.terms).collect();
            for mut matrix in Matrix::side_by_side(&lists, builder.store()) {
                matrix.move_onto(sheet.sources());
                if lines <= MAX_REGISTER_LINES {
                    matrix.pad_to_layers(lines);
                }
                matrix.terms().for_each(|(slice, lane)| uses[matrix.lines[slice] as usize].0[lane] += 1);
                let values =
                    matrix.blocks.iter().map(|&(index, column)| packable[index].values << column).sum();
                groups.push(Group { matrix, values, spare: packable[0].spare, taken: 0 });
            }
        }
        Self { sheet, groups, singles: uses.clone(), uses, simd: builder.simd }
    }
}

impl Propagator for Distinct {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let simd = self.simd;
        match self.uses.len() {
            1 => simd.run(InRegisters::<1>(self, store)),
            2 => simd.run(InRegisters::<2>(self, store)),
            3 => simd.run(InRegisters::<3>(self, store)),
            MAX_REGISTER_LINES => simd.run(InRegisters::<MAX_REGISTER_LINES>(self, store)),
            _ => simd.run(InMemory(self, store)),
        }
    }

    fn prepare(&mut self, store: &Store, number: usize) {
        self.sheet.prepare(store, number);
    }
}

struct InRegisters<'a, const LINES: usize>(&'a mut Distinct, &'a mut Store);

impl<const LINES: usize> Kernel for InRegisters<'_, LINES> {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self(Distinct { sheet, groups, uses, .. }, store) = self;
        let (mut rows, mut singles) = ([Line::default(); LINES], [Line::default(); LINES]);
        for (row, &source) in rows.iter_mut().zip(&sheet.sources()[..LINES]) {
            row.set::<L>(store.lines()[source as usize].get());
        }
        Sweep::<LINES, true> { rows: &mut rows, singles: &mut singles }
            .settle::<L>(groups, &uses[..LINES])?;
        sheet.commit_lines::<L>(&rows, store).and(Ok(Status::Settled))
    }
}

struct InMemory<'a>(&'a mut Distinct, &'a mut Store);

impl Kernel for InMemory<'_> {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let Self(Distinct { sheet, groups, uses, singles, .. }, store) = self;
        sheet.load(store);
        let (rows, singles) = (&mut sheet.rows.lines[..uses.len()], &mut singles[..uses.len()]);
        Sweep::<1, false> { rows, singles }.settle::<L>(groups, uses)?;
        sheet.commit::<L>(store).and(Ok(Status::Settled))
    }
}

/// Slices are taken `STEP` at a time. If `LAYERED`, those are all the lines in order, so that every index is a
/// constant and the rows can stay in registers.
struct Sweep<'a, const STEP: usize, const LAYERED: bool> {
    rows: &'a mut [Line],
    /// The rows that are fixed, and 0 for the others.
    singles: &'a mut [Line],
}

/// Runs `$body` with the line and the shifts of each slice of a matrix.
macro_rules! for_each_slice {
    (($line:ident, $shifts:ident) in $matrix:expr, $body:block) => {
        for (lines, layer) in
            $matrix.lines.as_chunks::<STEP>().0.iter().zip($matrix.shifts.as_chunks::<STEP>().0)
        {
            for step in 0..STEP {
                let ($line, $shifts) =
                    (if LAYERED { step } else { lines[step] as usize }, layer[step].get::<L>());
                $body
            }
        }
    };
}

impl<const STEP: usize, const LAYERED: bool> Sweep<'_, STEP, LAYERED> {
    #[inline(always)]
    fn settle<L: Lanes>(&mut self, groups: &mut [Group], uses: &[Line]) -> Outcome {
        let mut handled = u64::MAX;
        loop {
            let takers = self.find_singles::<L>(uses);
            if takers != handled {
                self.remove_taken_values::<L>(groups, takers)?;
                handled = takers;
            } else if !self.give_lone_values::<L>(groups)? {
                return Ok(());
            }
        }
    }

    /// Returns the number of fixed terms. An empty row counts, but takes no value, so it fails as a clash does.
    #[inline(always)]
    fn find_singles<L: Lanes>(&mut self, uses: &[Line]) -> u64 {
        let mut takers = L::zero();
        for ((row, single), uses) in self.rows.iter().zip(self.singles.iter_mut()).zip(uses) {
            let is_single = row.get::<L>().is_single();
            single.set(L::select(is_single, row.get(), L::zero()));
            takers = L::select(is_single, takers.add(uses.get()), takers);
        }
        takers.sum()
    }

    #[inline(always)]
    fn remove_taken_values<L: Lanes>(&mut self, groups: &mut [Group], takers: u64) -> Outcome {
        let mut taken_count = 0;
        for group in groups {
            let mut taken = L::zero();
            for_each_slice!((line, shifts) in group.matrix, {
                taken = taken.or(self.singles[line].get::<L>().shl(shifts));
            });
            let taken = taken.spread();
            group.taken = taken.first();
            taken_count += u64::from(group.taken.count_ones());
            for_each_slice!((line, shifts) in group.matrix, {
                let kept = self.rows[line].get::<L>().without(taken.shr(shifts));
                self.rows[line].set(kept.or(self.singles[line].get()));
            });
        }
        if taken_count == takers { Ok(()) } else { Err(Fail) }
    }

    /// Gives each value that has one candidate left to that candidate, and says whether there was any.
    /// A row that gets two takes one, and the other then fails for want of a candidate.
    #[inline(always)]
    fn give_lone_values<L: Lanes>(&mut self, groups: &[Group]) -> Result<bool, Fail> {
        let mut any = false;
        for group in groups {
            if group.values == 0 {
                continue;
            }
            let (mut once, mut twice) = (L::zero(), L::zero());
            for_each_slice!((line, shifts) in group.matrix, {
                let terms = self.rows[line].get::<L>().shl(shifts);
                (once, twice) = (once.or(terms), twice.or(once.and(terms)));
            });
            for distance in [4, 2, 1] {
                let other = once.swap(distance);
                (once, twice) = (once.or(other), twice.or(twice.swap(distance)).or(once.and(other)));
            }
            let unused = (group.values & !once.first()).count_ones();
            let lone = once.without(twice).first() & group.values & !group.taken;
            if unused > group.spare {
                return Err(Fail);
            }
            if unused == group.spare && lone != 0 {
                for_each_slice!((line, shifts) in group.matrix, {
                    let (row, lone) = (self.rows[line].get::<L>(), L::splat(lone).shr(shifts));
                    self.rows[line].set(L::select(row.misses(lone), row, row.and(lone).lowest_bit()));
                });
                any = true;
            }
        }
        Ok(any)
    }
}
