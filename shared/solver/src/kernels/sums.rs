//! Bounds reasoning on eight sums at once, where each term is plus or minus a row.

use std::collections::BTreeMap;

use super::Batches;
use crate::constraints::{Comparison, Linear};
use crate::engine::{Builder, Cost, Event, Fail, Ones, Outcome, Propagator, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, Simd};

const MAX_TERMS: usize = 16;
/// Fewer sums of one length than this are faster one by one.
const MIN_SUMS: usize = 3;
/// More slack than any sum has.
const UNBOUNDED: i64 = 1 << 20;

impl Batches {
    pub fn offer_sum(builder: &mut Builder, linear: &Linear) -> bool {
        let is_unit_row =
            |&(coefficient, var): &(i64, _)| coefficient.abs() == 1 && builder.store().slot(var).is_row();
        let fits = builder.is_dense()
            && linear.comparison != Comparison::NotEqual
            && (2..=MAX_TERMS).contains(&linear.terms.len())
            && linear.terms.iter().all(is_unit_row);
        if fits {
            builder.batches.sums.push(linear.clone());
        }
        fits
    }
}

pub(super) fn post(sums: Vec<Linear>, builder: &mut Builder) {
    let mut by_length = BTreeMap::<usize, Vec<Linear>>::new();
    sums.into_iter().for_each(|sum| by_length.entry(sum.terms.len()).or_default().push(sum));
    for sums in by_length.values() {
        if sums.len() < MIN_SUMS {
            sums.iter().for_each(|sum| sum.post_alone(builder));
            continue;
        }
        for batch in sums.chunks(LANES) {
            let watches = batch.iter().flat_map(|sum| &sum.terms).map(|term| (term.1, Event::Bounds));
            builder.add(Sums::new(batch, builder), Cost::Cheap, watches);
        }
    }
}

/// A term's value is counted in bits from one end of its row: the low end, or the high end if it is negated.
struct Sums {
    terms: Vec<Terms>,
    /// How far the terms may be from those ends in all.
    rise: Line,
    /// How far they may be from the other ends.
    fall: Line,
    simd: Simd,
}

/// The k-th term of each sum.
struct Terms {
    negated: Line,
    rows: [u32; LANES],
}

impl Sums {
    fn new(batch: &[Linear], builder: &Builder) -> Self {
        let sums: [&Linear; LANES] = std::array::from_fn(|lane| batch.get(lane).unwrap_or(&batch[0]));
        let (store, length) = (builder.store(), batch[0].terms.len());
        let rise = |sum: &Linear| {
            let least = |&(sign, var): &(i64, _)| {
                i128::from(sign * (store.slot(var).base + if sign < 0 { 63 } else { 0 }))
            };
            let rise = i128::from(sum.constant) - sum.terms.iter().map(least).sum::<i128>();
            rise.clamp((-UNBOUNDED).into(), UNBOUNDED.into()) as i64
        };
        let fall = |sum: &Linear| {
            if sum.comparison == Comparison::Equal { 63 * length as i64 - rise(sum) } else { UNBOUNDED }
        };
        let terms = |k: usize| Terms {
            negated: Line(sums.map(|sum| u64::from(sum.terms[k].0 < 0))),
            rows: sums.map(|sum| store.slot(sum.terms[k].1).at),
        };
        Self {
            terms: (0..length).map(terms).collect(),
            rise: Line(sums.map(|sum| rise(sum) as u64)),
            fall: Line(sums.map(|sum| fall(sum) as u64)),
            simd: builder.simd,
        }
    }
}

impl Propagator for Sums {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        match self.terms.len() {
            ..=3 => self.simd.run(Sweep::<3>(self, store)),
            4..=6 => self.simd.run(Sweep::<6>(self, store)),
            _ => self.simd.run(Sweep::<MAX_TERMS>(self, store)),
        }?;
        Ok(Status::Unsettled)
    }
}

/// One pass over sums of at most `K` terms.
struct Sweep<'a, const K: usize>(&'a Sums, &'a mut Store);

impl<const K: usize> Kernel for Sweep<'_, K> {
    type Output = Outcome;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Outcome {
        let Self(sums, store) = self;
        let (mut rise, mut fall) = (L::load(&sums.rise.0), L::load(&sums.fall.0));
        let mut loaded = [(L::zero(), L::zero(), L::zero()); K];
        for (terms, loaded) in sums.terms.iter().zip(&mut loaded) {
            let rows = L::gather(store.words(), &terms.rows);
            let (below, above) = (rows.trailing_zeros(), rows.leading_zeros());
            let positive = L::load(&terms.negated.0).is_zero();
            rise = rise.sub(L::select(positive, below, above));
            fall = fall.sub(L::select(positive, above, below));
            *loaded = (rows, below, above);
        }
        if rise.or(fall).and(L::splat(1 << 63)).nonzero_lanes() != 0 {
            return Err(Fail);
        }
        for (terms, &(rows, below, above)) in sums.terms.iter().zip(&loaded) {
            let positive = L::load(&terms.negated.0).is_zero();
            let too_high = L::splat(!1).shl(below.add(L::select(positive, rise, fall)));
            let too_low = L::splat(u64::MAX >> 1).shr(above.add(L::select(positive, fall, rise)));
            remove_lanes(store, &terms.rows, rows.and(too_high.or(too_low)))?;
        }
        Ok(())
    }
}

/// Takes each lane's bits from its row. Lanes may share a row.
#[inline(always)]
pub(super) fn remove_lanes<L: Lanes>(store: &mut Store, rows: &[u32; LANES], gone: L) -> Outcome {
    let words = gone.to_array();
    for lane in Ones(gone.nonzero_lanes().into()) {
        store.narrow_row(rows[lane], !words[lane])?;
    }
    Ok(())
}
