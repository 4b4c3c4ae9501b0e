//! Keeping terms distinct, for mappings and for all-different side constraints, at the paper's three strengths.

mod matching;
mod seating;
mod unbounded;
mod wide;

pub(crate) use self::seating::Seats;
use crate::engine::{Bits, Builder, Cost, Event, Propagator, Store, with_words};
use crate::kernels::Batches;
use crate::lanes::Simd;
use crate::model::{Domain, MAX_SET_SPAN, Mapping, Var};

/// Terms `variable + offset`, whose values lie in `first..first + span`.
#[derive(Clone)]
pub(crate) struct Terms {
    pub list: Vec<(Var, i64)>,
    pub first: i64,
    pub span: u64,
}

/// Channelling: all of `values` but `spare` are taken.
#[derive(Clone, Copy)]
pub(crate) struct Cover<'a> {
    pub values: &'a Domain,
    pub spare: u32,
}

impl Cover<'_> {
    pub fn bits<const N: usize>(&self, terms: &Terms) -> Bits<N> {
        self.values.values().map(|value| (value - terms.first) as usize).collect()
    }
}

impl Terms {
    pub fn new(list: &[(Var, i64)], store: &Store) -> Self {
        let first = list.iter().map(|&(var, offset)| store.min(var) + offset).min().unwrap_or(0);
        let last = list.iter().map(|&(var, offset)| store.max(var) + offset).max().unwrap_or(0);
        Self { list: list.to_vec(), first, span: last.abs_diff(first) + 1 }
    }

    /// In the order of the variables, which is the order of a dual variable's values.
    pub fn of_mapping(mapping: &Mapping) -> Self {
        let mut list: Vec<_> = mapping.vars.iter().map(|&var| (var, 0)).collect();
        list.sort_unstable();
        Self { list, first: mapping.values.bounds().unwrap_or_default().0, span: mapping.values.span() }
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.list.iter().map(|term| term.0)
    }

    /// Posts arc consistency on the not-equals constraints, or on the channelling if there is a `cover`.
    pub fn post_arc_consistency(&self, builder: &mut Builder, cover: Option<Cover>) {
        if !Batches::offer_distinct(builder, self, cover) {
            let event = if cover.is_some() { Event::Any } else { Event::Fixed };
            let propagator = self.arc_consistency(builder, cover);
            builder.add_boxed(propagator, Cost::Cheap, self.vars().map(|var| (var, event)));
        }
    }

    /// Posts GAC, which is best run on top of [`Self::post_arc_consistency`].
    pub fn post_all_different(&self, builder: &mut Builder) {
        let propagator = self.all_different(builder.store(), builder.simd);
        builder.add_boxed(propagator, Cost::Costly, self.vars().map(|var| (var, Event::Any)));
    }

    fn arc_consistency(&self, builder: &mut Builder, cover: Option<Cover>) -> Box<dyn Propagator> {
        if self.span > MAX_SET_SPAN {
            return Box::new(unbounded::NotEquals::new(self));
        }
        Box::new(wide::Distinct::new(self, cover, builder))
    }

    pub fn all_different(&self, store: &Store, simd: Simd) -> Box<dyn Propagator> {
        self.seating(&Seats::counted(&vec![(0, 1); self.span as usize]), store, simd)
    }

    /// GAC on the terms taking distinct seats.
    pub fn seating(&self, seats: &Seats, store: &Store, simd: Simd) -> Box<dyn Propagator> {
        with_words!(self.span as usize * seats.tiers, N => Box::new(seating::Seating::<N>::new(self, seats, store, simd)))
    }
}
