//! Bounds reasoning on many small sums at once, where each term is plus or minus a domain of one or two words.

mod shuffles;
mod slack;

use self::slack::{MAX_SLACK, Sums, slacks};
use super::Batches;
use crate::constraints::{Comparison, Linear};
use crate::engine::{Builder, Cost, Event, Fail, Propagator, Sheet, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, Vectors};
use crate::model::Var;

/// Fewer sums than this are faster one by one, and more are woken in parts.
const MIN_TOGETHER: usize = 3;
const MAX_TOGETHER: usize = 160;

impl Batches {
    pub fn offer_sum(builder: &mut Builder, linear: &Linear) -> bool {
        let fits = fits(linear, builder);
        if fits {
            builder.batches.sums.push(linear.clone());
        }
        fits
    }
}

/// With independent rows, the kernel prunes exactly as the general propagator does, so either may be used.
pub(super) fn fits(sum: &Linear, builder: &Builder) -> bool {
    let store = builder.store();
    builder.is_dense()
        && builder.simd.vectors().is_some()
        && sum.comparison != Comparison::NotEqual
        && sum.terms.len() >= 2
        && sum
            .terms
            .iter()
            .all(|&(coefficient, var)| coefficient.abs() == 1 && (1..=2).contains(&store.slot(var).words))
        && store.are_independent(sum.terms.iter().map(|term| term.1))
        && slacks(sum, store).into_iter().flatten().all(|slack| slack <= MAX_SLACK)
}

pub(super) fn post(sums: Vec<Linear>, builder: &mut Builder) {
    for together in sums.chunks(MAX_TOGETHER) {
        if let Some(simd) = builder.simd.vectors().filter(|_| together.len() >= MIN_TOGETHER) {
            let mut vars: Vec<Var> = together.iter().flat_map(|sum| &sum.terms).map(|term| term.1).collect();
            let store = builder.store();
            vars.sort_by_key(|&var| store.slot(var).at);
            vars.dedup_by_key(|var| store.slot(*var).at);
            let kernel: Box<dyn Propagator> = if vars.iter().all(|&var| store.slot(var).is_row()) {
                let sheet = Sheet::new(vars.clone(), store);
                let sums = Sums::new(together, sheet.sources().len(), |var| sheet.row_of(var, store), store);
                Box::new(OnRows { sheet, sums, simd })
            } else {
                let row_of = |var| vars.partition_point(|&other| store.slot(other).at < store.slot(var).at);
                let lines = vars.len().div_ceil(LANES);
                let sums = Sums::new(together, lines, row_of, store);
                Box::new(OnPairs { vars: vars.clone(), rows: vec![Default::default(); lines], sums, simd })
            };
            builder.add_boxed(kernel, Cost::Cheap, vars.into_iter().map(|var| (var, Event::Bounds)));
        } else {
            together.iter().for_each(|sum| sum.post_alone(builder));
        }
    }
}

struct OnRows {
    sheet: Sheet,
    sums: Sums<1>,
    simd: Vectors,
}

impl Propagator for OnRows {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((self, store))
    }

    fn prepare(&mut self, store: &Store, number: usize) {
        self.sheet.prepare(store, number);
    }
}

impl Kernel for (&mut OnRows, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let (OnRows { sheet, sums, .. }, store) = self;
        sheet.load(store);
        if sums.settle::<L>(sheet.rows.lines.as_chunks_mut().0)? {
            sheet.commit::<L>(store)?;
        }
        Ok(Status::Settled)
    }
}

struct OnPairs {
    vars: Vec<Var>,
    rows: Vec<[Line; 2]>,
    sums: Sums<2>,
    simd: Vectors,
}

impl Propagator for OnPairs {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((self, store))
    }
}

impl Kernel for (&mut OnPairs, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let (OnPairs { vars, rows, sums, .. }, store) = self;
        for (vars, [low, high]) in vars.chunks(LANES).zip(rows.iter_mut()) {
            for ((&var, low), high) in vars.iter().zip(&mut low.0).zip(&mut high.0) {
                (*low, *high) = store.short_set(var);
            }
        }
        if sums.settle::<L>(rows)? {
            for (vars, [low, high]) in vars.chunks(LANES).zip(rows.iter()) {
                for ((&var, &low), &high) in vars.iter().zip(&low.0).zip(&high.0) {
                    store.narrow_short_set(var, (low, high))?;
                }
            }
        }
        Ok(Status::Settled)
    }
}
