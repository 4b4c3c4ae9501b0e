//! GAC on eight constraints `upper = lower + distance` at once, with `upper` and `lower` interchangeable
//! for an absolute difference.

use super::Batches;
use super::sums::remove_lanes;
use crate::constraints::Difference;
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, Simd};
use crate::model::Var;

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
    for batch in accepted.chunk_by(|a, b| a.absolute == b.absolute).flat_map(|alike| alike.chunks(LANES)) {
        let lanes: [&Accepted; LANES] = std::array::from_fn(|lane| batch.get(lane).unwrap_or(&batch[0]));
        let differences = Differences {
            rows: [0, 1, 2].map(|k| lanes.map(|lane| builder.store().slot(lane.vars[k]).at)),
            shifts: [0, 1, 2].map(|k| Line(lanes.map(|lane| lane.shifts[k] as u64))),
            absolute: batch[0].absolute,
            simd: builder.simd,
        };
        let watches = batch.iter().flat_map(|difference| difference.vars).map(|var| (var, Event::Any));
        builder.add(differences, Cost::Cheap, watches);
    }
}

struct Differences {
    shifts: [Line; 3],
    rows: [[u32; LANES]; 3],
    absolute: bool,
    simd: Simd,
}

impl Propagator for Differences {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        if self.absolute {
            self.simd.run(Sweep::<true>(self, store))
        } else {
            self.simd.run(Sweep::<false>(self, store))
        }?;
        Ok(Status::Unsettled)
    }
}

struct Sweep<'a, const ABSOLUTE: bool>(&'a Differences, &'a mut Store);

impl<const ABSOLUTE: bool> Kernel for Sweep<'_, ABSOLUTE> {
    type Output = Outcome;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Outcome {
        let Self(Differences { rows, shifts, .. }, store) = self;
        let (upper_shift, lower_shift) = (L::load(&shifts[0].0), L::load(&shifts[1].0));
        let upper = L::gather(store.words(), &rows[0]).shl(upper_shift);
        let lower = L::gather(store.words(), &rows[1]).shl(lower_shift);
        let mut untried = L::gather(store.words(), &rows[2]);
        let (mut upper_gone, mut lower_gone, mut distance_gone) = (upper, lower, L::zero());
        while untried.nonzero_lanes() != 0 {
            let bit = untried.lowest_bit();
            untried = untried.xor(bit);
            // A lane that is done, or a negative distance, shifts everything out and so supports nothing.
            let distance =
                L::select(bit.is_zero(), L::splat(64), bit.trailing_zeros().add(L::load(&shifts[2].0)));
            let mut pairs = upper.shr(distance).and(lower);
            (upper_gone, lower_gone) = (upper_gone.without(pairs.shl(distance)), lower_gone.without(pairs));
            if ABSOLUTE {
                let mirrored = lower.shr(distance).and(upper);
                (upper_gone, lower_gone) =
                    (upper_gone.without(mirrored), lower_gone.without(mirrored.shl(distance)));
                pairs = pairs.or(mirrored);
            }
            distance_gone = L::select(pairs.is_zero(), distance_gone.or(bit), distance_gone);
        }
        remove_lanes(store, &rows[2], distance_gone)?;
        remove_lanes(store, &rows[0], upper_gone.shr(upper_shift))?;
        remove_lanes(store, &rows[1], lower_gone.shr(lower_shift))
    }
}
