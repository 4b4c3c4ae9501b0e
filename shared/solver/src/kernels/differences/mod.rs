//! GAC on 8 or 16 constraints `upper = lower + distance` at once, with `upper` and `lower` interchangeable
//! for an absolute difference.

mod routes;

use self::routes::Route;
use super::Batches;
use crate::constraints::Difference;
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Sheet, Status, Store};
use crate::lanes::{Fields, Kernel, LANES, Lanes, Line, Simd};
use crate::model::Var;

/// Up to this many are swept together; more are woken in parts of this size.
const MAX_TOGETHER: usize = 256;

pub(super) struct Accepted {
    /// Upper, lower and distance.
    vars: [Var; 3],
    /// The shifts that line the first two rows up, and the distance that bit 0 of the third stands for.
    shifts: [i64; 3],
    absolute: bool,
    /// Whether 32 bits hold each of the rows, shifted.
    is_narrow: bool,
}

impl Batches {
    pub fn offer_difference(builder: &mut Builder, difference: &Difference) -> bool {
        let (store, vars, absolute) =
            (builder.store(), difference.upper_lower_distance(), difference.absolute);
        let [upper, lower, distance] = vars.map(|var| store.slot(var).base);
        let least = if absolute { distance } else { 0 };
        let lead = upper - lower - (distance - least);
        let shifts = [lead.max(0), (-lead).max(0), least];
        let top = |k: usize| store.max(vars[k]) - store.min(vars[k]) + if k < 2 { shifts[k] } else { 0 };
        let top = top(0).max(top(1)).max(top(2));
        let fits = vars.iter().all(|&var| store.slot(var).is_row()) && top < 64;
        if fits {
            builder.batches.differences.push(Accepted { vars, shifts, absolute, is_narrow: top < 32 });
        }
        fits
    }
}

pub(super) fn post(mut accepted: Vec<Accepted>, builder: &mut Builder) {
    accepted.sort_by_key(|difference| difference.absolute);
    let together = if builder.is_dense() { MAX_TOGETHER } else { LANES };
    for alike in accepted.chunk_by(|a, b| a.absolute == b.absolute).flat_map(|alike| alike.chunks(together)) {
        let differences = Differences::new(alike, builder);
        let watches = alike.iter().flat_map(|difference| difference.vars).map(|var| (var, Event::Any));
        builder.add(differences, Cost::Cheap, watches);
    }
}

struct Differences {
    sheet: Sheet,
    /// If the fields have 32 bits: the low halves of the sheet's rows, two lines interleaved in each.
    halves: Vec<Line>,
    batches: Vec<[Operand; 3]>,
    absolute: bool,
    simd: Simd,
}

/// One of the three variables of a vector of constraints.
struct Operand {
    shifts: Line,
    /// What the last revision left, at whatever node. A revision of the same would remove nothing.
    revised: Line,
    inward: Vec<Route>,
    outward: Vec<Route>,
}

impl Differences {
    fn new(accepted: &[Accepted], builder: &Builder) -> Self {
        let store = builder.store();
        let sheet = Sheet::new(accepted.iter().flat_map(|difference| difference.vars), store);
        let is_narrow =
            accepted.iter().all(|difference| difference.is_narrow) && builder.simd.vectors().is_some();
        let (per_word, bits) = if is_narrow { (2, 32) } else { (1, 64) };
        let operand = |batch: &[Accepted], k: usize| {
            // Spare fields repeat the batch, so that none is empty.
            let all = || batch.iter().cycle().zip(0..per_word * LANES);
            let places = all().map(|(difference, field)| {
                let row = sheet.row_of(difference.vars[k], store);
                (row / LANES / per_word, row % LANES * per_word + row / LANES % per_word, field)
            });
            let mut shifts = Line::default();
            for (difference, field) in all() {
                let shift = difference.shifts[k].clamp(-128, 128) as u64 & u64::MAX >> (64 - bits);
                shifts.0[field / per_word] |= shift << (field % per_word * 32);
            }
            let back = places.clone().take(batch.len()).map(|(line, place, field)| (line, field, place));
            Operand {
                shifts,
                revised: Line::default(),
                outward: Route::plan(back, bits),
                inward: Route::plan(places, bits),
            }
        };
        let batches =
            accepted.chunks(per_word * LANES).map(|batch| [0, 1, 2].map(|k| operand(batch, k))).collect();
        let halves = vec![Line::default(); if is_narrow { sheet.sources().len().div_ceil(2) } else { 0 }];
        Self { sheet, halves, batches, absolute: accepted[0].absolute, simd: builder.simd }
    }
}

impl Operand {
    #[inline(always)]
    fn load<F: Fields>(&self, rows: &[Line]) -> F {
        let mut fields = F::zero();
        for route in &self.inward {
            fields = fields.or(route.carry(rows[route.line].get()));
        }
        fields
    }

    #[inline(always)]
    fn remove<F: Fields>(&self, rows: &mut [Line], gone: F) {
        for route in &self.outward {
            let row = &mut rows[route.line];
            row.set(row.get::<F>().without(route.carry(gone)));
        }
    }
}

impl Propagator for Differences {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let simd = self.simd;
        if self.absolute {
            simd.run(Sweep::<true>(self, store))
        } else {
            simd.run(Sweep::<false>(self, store))
        }?;
        Ok(Status::Settled)
    }

    fn prepare(&mut self, store: &Store, number: usize) {
        self.sheet.prepare(store, number);
    }
}

struct Sweep<'a, const ABSOLUTE: bool>(&'a mut Differences, &'a mut Store);

impl<const ABSOLUTE: bool> Kernel for Sweep<'_, ABSOLUTE> {
    type Output = Outcome;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Outcome {
        let Self(Differences { sheet, halves, batches, .. }, store) = self;
        sheet.load(store);
        let (lines, high) = (&mut sheet.rows.lines, L::splat(u64::MAX << 32));
        if halves.is_empty() {
            return if settle::<L, ABSOLUTE>(batches, lines)? { sheet.commit::<L>(store) } else { Ok(()) };
        }
        for (both, pair) in halves.iter_mut().zip(lines.chunks(2)) {
            both.set(L::low_halves(pair[0].get(), pair[pair.len() - 1].get()));
        }
        if !settle::<L::Halves, ABSOLUTE>(batches, halves)? {
            return Ok(());
        }
        for (index, line) in lines.iter_mut().enumerate() {
            line.set(line.get::<L>().and(halves[index / 2].get::<L>().down(index as u32 % 2 * 32).or(high)));
        }
        sheet.commit::<L>(store)
    }
}

/// Says whether any row changed.
#[inline(always)]
fn settle<F: Fields, const ABSOLUTE: bool>(
    batches: &mut [[Operand; 3]],
    rows: &mut [Line],
) -> Result<bool, Fail> {
    let (mut index, mut quiet, mut changed) = (0, 0, false);
    while quiet < batches.len() {
        let has_pruned = revise::<F, ABSOLUTE>(&mut batches[index], rows)?;
        (quiet, changed) = (if has_pruned { 0 } else { quiet + 1 }, changed | has_pruned);
        index = if index + 1 == batches.len() { 0 } else { index + 1 };
    }
    Ok(changed)
}

/// Tries each distance in turn, and says whether a row changed.
#[inline(always)]
fn revise<F: Fields, const ABSOLUTE: bool>(
    batch: &mut [Operand; 3],
    rows: &mut [Line],
) -> Result<bool, Fail> {
    let before: [F; 3] = [batch[0].load(rows), batch[1].load(rows), batch[2].load(rows)];
    let mut news = F::zero();
    for (operand, before) in batch.iter().zip(before) {
        news = news.or(before.xor(operand.revised.get()));
    }
    if news.is_empty() {
        return Ok(false);
    }
    let (upper, lower) = (before[0].shl(batch[0].shifts.get()), before[1].shl(batch[1].shifts.get()));
    let (mut upper_gone, mut lower_gone, mut distance_gone, mut untried) =
        (upper, lower, F::zero(), before[2]);
    let last = F::splat(u64::from(F::BITS - 1)).sub(F::zero().sub(batch[2].shifts.get()));
    loop {
        let bit = untried.lowest_bit();
        untried = untried.xor(bit);
        // A field that is done, or a negative distance, shifts everything out and so supports nothing.
        let mut distance = last.sub(bit.leading_zeros());
        if ABSOLUTE {
            distance = F::select(bit.is_zero(), F::splat(64), distance);
        }
        let mut pairs = upper.shr(distance).and(lower);
        (upper_gone, lower_gone) = (upper_gone.without(pairs.shl(distance)), lower_gone.without(pairs));
        if ABSOLUTE {
            let mirrored = lower.shr(distance).and(upper);
            (upper_gone, lower_gone) =
                (upper_gone.without(mirrored), lower_gone.without(mirrored.shl(distance)));
            pairs = pairs.or(mirrored);
        }
        distance_gone = F::select(pairs.is_zero(), distance_gone.or(bit), distance_gone);
        if untried.is_empty() {
            break;
        }
    }
    if F::mask_bits(upper.xor(upper_gone).is_zero()) != 0 {
        return Err(Fail);
    }
    let gone = [upper_gone.shr(batch[0].shifts.get()), lower_gone.shr(batch[1].shifts.get()), distance_gone];
    for k in 0..3 {
        batch[k].revised.set(before[k].without(gone[k]));
    }
    if gone[0].or(gone[1]).or(gone[2]).is_empty() {
        return Ok(false);
    }
    for k in 0..3 {
        batch[k].remove(rows, gone[k]);
    }
    Ok(true)
}
