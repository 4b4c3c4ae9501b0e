//! The dual variables of a mapping. They are the columns of its matrix, and have no state of their own.

use crate::distinct::Terms;
use crate::engine::Store;
use crate::kernels::{Columns, Tally};
use crate::lanes::Lanes;
use crate::model::{Mapping, Var};

/// Enough digits for any column of a matrix of one word, and for any of a valid mapping.
const WORD_DIGITS: usize = 7;
const ALL_DIGITS: usize = 14;
/// Most smallest columns are below 8, which is quicker to find out.
const FEW_DIGITS: usize = 4;

pub(super) struct Duals {
    pub terms: Terms,
    pub branchable: bool,
    /// 1 in an injection, where all the dummy values of a dual variable count as one.
    unused: u64,
    columns: Option<Columns>,
}

impl Duals {
    pub fn new(mapping: &Mapping, store: &Store) -> Self {
        let terms = Terms::of_mapping(mapping);
        let columns = Columns::of(&terms, store);
        Self { terms, branchable: mapping.branch_on_duals, unused: mapping.is_injection().into(), columns }
    }

    /// The domain of a value's dual variable while that is unfixed, and otherwise nothing.
    #[inline(always)]
    pub fn candidates(&self, store: &Store, value: i64) -> impl DoubleEndedIterator<Item = Var> {
        self.terms
            .list
            .iter()
            .map(|term| term.0)
            .filter(move |&var| store.contains(var, value) && !store.is_fixed(var))
    }

    /// Of a dual variable that is unfixed.
    pub fn size(&self, store: &Store, value: i64) -> u64 {
        self.candidates(store, value).count() as u64 + self.unused
    }

    /// The (size, value) of the first smallest unfixed dual variable. It may be left out if above `limit`.
    #[inline(always)]
    pub fn smallest<L: Lanes>(&self, store: &Store, limit: u64) -> Option<(u64, i64)> {
        let first = |columns: u64| i64::from(columns.trailing_zeros());
        let Some(matrix) = &self.columns else {
            let least = |from| {
                self.tally(store, from)
                    .least(u64::MAX)
                    .map(|(count, columns)| (count + self.unused, from + first(columns)))
            };
            return self.windows().filter_map(least).min();
        };
        let mut least = matrix.tally::<L, FEW_DIGITS>(store.words()).least(u64::MAX)?;
        if least.0 >= Tally::<FEW_DIGITS>::SATURATED {
            if limit < Tally::<FEW_DIGITS>::SATURATED {
                return None;
            }
            least = matrix.tally::<L, WORD_DIGITS>(store.words()).least(u64::MAX)?;
        }
        Some((least.0 + self.unused, self.terms.first + first(least.1)))
    }

    /// The last of an unfixed variable's values that have the fewest candidates.
    #[inline(always)]
    pub fn least_wanted<L: Lanes>(&self, store: &Store, var: Var) -> i64 {
        let last = |from: i64, (count, columns): (u64, u64)| (count, from + i64::from(columns.ilog2()));
        let least = if let Some(matrix) = &self.columns {
            let (tally, from) = (matrix.tally::<L, WORD_DIGITS>(store.words()), self.terms.first);
            tally.least(store.window(var, from)).map(|least| last(from, least))
        } else {
            let least =
                |from| self.tally(store, from).least(store.window(var, from)).map(|least| last(from, least));
            self.windows().filter_map(least).min_by_key(|&(count, value)| (count, -value))
        };
        least.map_or(store.min(var), |(_, value)| value)
    }

    fn windows(&self) -> impl Iterator<Item = i64> {
        (self.terms.first..self.terms.first + self.terms.span as i64).step_by(64)
    }

    fn tally(&self, store: &Store, from: i64) -> Tally<ALL_DIGITS> {
        let mut tally = Tally([0; ALL_DIGITS]);
        self.terms
            .vars()
            .filter(|&var| !store.is_fixed(var))
            .for_each(|var| tally.add(store.window(var, from)));
        tally
    }
}
