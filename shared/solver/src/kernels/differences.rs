//! GAC on eight constraints `upper = lower + distance` at once, with `upper` and `lower` interchangeable
//! for an absolute difference.

use super::Batches;
use crate::constraints::Difference;
use crate::engine::{Builder, Cost, Event, Fail, Ones, Outcome, Propagator, Sheet, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, Simd};
use crate::model::Var;

/// Up to this many are swept together; more are woken in parts of this size.
const MAX_TOGETHER: usize = 256;

pub(super) struct Accepted {
    /// Upper, lower and distance.
    vars: [Var; 3],
    /// The shifts that line the first two rows up, and the distance that bit 0 of the third stands for.
    shifts: [i64; 3],
    absolute: bool,
}

impl Batches {
    pub fn offer_difference(builder: &mut Builder, difference: &Difference) -> bool {
        let (store, vars, absolute) =
            (builder.store(), difference.upper_lower_distance(), difference.absolute);
        let [upper, lower, distance] = vars.map(|var| store.slot(var).base);
        let least = if absolute { distance } else { 0 };
        let lead = upper - lower - (distance - least);
        let shifts = [lead.max(0), (-lead).max(0), least];
        let stays_in_word = |k: usize| store.max(vars[k]) - store.min(vars[k]) + shifts[k] < 64;
        let fits = vars.iter().all(|&var| store.slot(var).is_row()) && stays_in_word(0) && stays_in_word(1);
        if fits {
            builder.batches.differences.push(Accepted { vars, shifts, absolute });
        }
        fits
    }
}

pub(super) fn post(mut accepted: Vec<Accepted>, builder: &mut Builder) {
    accepted.sort_by_key(|difference| difference.absolute);
    let together = if builder.is_dense() { MAX_TOGETHER } else { LANES };
    for alike in accepted.chunk_by(|a, b| a.absolute == b.absolute).flat_map(|alike| alike.chunks(together)) {
        let (store, vars) = (builder.store(), alike.iter().flat_map(|difference| difference.vars));
        let sheet = Sheet::new(vars.clone(), store);
        let mut uses = vec![0; sheet.rows.len()];
        vars.clone().for_each(|var| uses[sheet.row_of(var, store)] += 1);
        let batch = |batch: &[Accepted]| {
            let lanes: [&Accepted; LANES] = std::array::from_fn(|lane| batch.get(lane).unwrap_or(&batch[0]));
            [0, 1, 2].map(|k| {
                let rows = lanes.map(|lane| sheet.row_of(lane.vars[k], store) as u32);
                let shared = rows.iter().any(|&row| uses[row as usize] > 1);
                let consecutive = rows.iter().zip(rows[0]..).all(|(&row, expected)| row == expected);
                Operand { shifts: Line(lanes.map(|lane| lane.shifts[k] as u64)), rows, shared, consecutive }
            })
        };
        let batches = alike.chunks(LANES).map(batch).collect();
        let differences = Differences { sheet, batches, absolute: alike[0].absolute, simd: builder.simd };
        builder.add(differences, Cost::Cheap, vars.map(|var| (var, Event::Any)));
    }
}

struct Differences {
    sheet: Sheet,
    batches: Vec<[Operand; 3]>,
    absolute: bool,
    simd: Simd,
}

/// One of the three variables of eight constraints.
struct Operand {
    shifts: Line,
    rows: [u32; LANES],
    /// Whether some other operand may have to hear of a change to these rows.
    shared: bool,
    consecutive: bool,
}

impl Operand {
    #[inline(always)]
    fn load<L: Lanes>(&self, rows: &[u64]) -> L {
        match rows[self.rows[0] as usize..].first_chunk() {
            Some(vector) if self.consecutive => L::load(vector),
            _ => L::gather(rows, &self.rows),
        }
    }

    /// Takes bits from rows that held `before`, and says whether others must hear of it.
    #[inline(always)]
    fn remove<L: Lanes>(&self, rows: &mut [u64], before: L, gone: L) -> bool {
        let (changed, words) = (gone.nonzero_lanes(), gone.to_array());
        match rows[self.rows[0] as usize..].first_chunk_mut() {
            Some(vector) if self.consecutive && !self.shared => *vector = before.without(gone).to_array(),
            _ => {
                for lane in Ones(changed.into()) {
                    rows[self.rows[lane] as usize] &= !words[lane];
                }
            }
        }
        self.shared & (changed != 0)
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
        let Self(Differences { sheet, batches, .. }, store) = self;
        sheet.load(store);
        let mut quiet = 0;
        for batch in batches.iter().cycle() {
            quiet = if revise::<L, ABSOLUTE>(batch, &mut sheet.rows)? { 0 } else { quiet + 1 };
            if quiet == batches.len() {
                break;
            }
        }
        sheet.commit::<L>(store)
    }
}

/// Tries each distance in turn, and says whether a shared row changed.
#[inline(always)]
fn revise<L: Lanes, const ABSOLUTE: bool>(batch: &[Operand; 3], rows: &mut [u64]) -> Result<bool, Fail> {
    let before: [L; 3] = [batch[0].load(rows), batch[1].load(rows), batch[2].load(rows)];
    let (upper, lower) = (before[0].shl(batch[0].shifts.get()), before[1].shl(batch[1].shifts.get()));
    let (mut upper_gone, mut lower_gone, mut distance_gone, mut untried) =
        (upper, lower, L::zero(), before[2]);
    loop {
        let bit = untried.lowest_bit();
        untried = untried.xor(bit);
        // A lane that is done, or a negative distance, shifts everything out and so supports nothing.
        let mut distance = bit.trailing_zeros();
        if ABSOLUTE {
            distance = L::select(bit.is_zero(), distance, distance.add(batch[2].shifts.get()));
        }
        let mut pairs = upper.shr(distance).and(lower);
        (upper_gone, lower_gone) = (upper_gone.without(pairs.shl(distance)), lower_gone.without(pairs));
        if ABSOLUTE {
            let mirrored = lower.shr(distance).and(upper);
            (upper_gone, lower_gone) =
                (upper_gone.without(mirrored), lower_gone.without(mirrored.shl(distance)));
            pairs = pairs.or(mirrored);
        }
        distance_gone = L::select(pairs.is_zero(), distance_gone.or(bit), distance_gone);
        if untried.nonzero_lanes() == 0 {
            break;
        }
    }
    if upper.xor(upper_gone).nonzero_lanes() != u8::MAX {
        return Err(Fail);
    }
    Ok(batch[0].remove(rows, before[0], upper_gone.shr(batch[0].shifts.get()))
        | batch[1].remove(rows, before[1], lower_gone.shr(batch[1].shifts.get()))
        | batch[2].remove(rows, before[2], distance_gone))
}
