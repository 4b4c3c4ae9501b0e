//! The dual variables of a mapping. They are the columns of its matrix, and have no state of their own.

use crate::distinct::Terms;
use crate::engine::Store;
use crate::kernels::{BAND, Bands, Matrix, Tally};
use crate::lanes::Lanes;
use crate::model::{Mapping, Var};

/// Enough digits for any column of a matrix of one word, and for any of a valid mapping.
const WORD_DIGITS: usize = 7;
const ALL_DIGITS: usize = 14;
/// Most smallest columns are below 8, which is quicker to find out.
const FEW_DIGITS: usize = 4;

/// A dual variable's size, value and mapping, so that the least is the one to branch on.
pub(super) type Rank = (u64, i64, u32);

/// The dual variables that may be branched on.
pub(super) struct DualView {
    /// Matrices of mappings side by side, each with the dummy value that its duals have, if any.
    packed: Vec<(Matrix, u64, Vec<Block>)>,
    /// The mappings too large for that.
    wide: Vec<u32>,
}

struct Block {
    mapping: u32,
    columns: u64,
    /// The value that column 0 of the matrix would stand for.
    origin: i64,
}

impl DualView {
    pub fn new(mappings: &[Mapping], duals: &[Duals], store: &Store) -> Self {
        let branchable = (0..mappings.len() as u32).filter(|&index| mappings[index as usize].branch_on_duals);
        let (small, wide): (Vec<_>, _) =
            branchable.partition(|&index| Matrix::fits(&duals[index as usize].terms, store));
        let mut packed = Vec::new();
        for alike in small.chunk_by(|&a, &b| duals[a as usize].unused == duals[b as usize].unused) {
            let lists: Vec<&Terms> = alike.iter().map(|&index| &duals[index as usize].terms).collect();
            for matrix in Matrix::side_by_side(&lists, store) {
                let block = |&(index, column): &(usize, u32)| Block {
                    mapping: alike[index],
                    columns: u64::MAX >> (64 - lists[index].span) << column,
                    origin: lists[index].first - i64::from(column),
                };
                let blocks = matrix.blocks.iter().map(block).collect();
                packed.push((matrix, duals[alike[0] as usize].unused, blocks));
            }
        }
        Self { packed, wide }
    }

    /// The first of the smallest unfixed dual variables, if they are smaller than `to_beat`.
    #[inline(always)]
    pub fn smallest<L: Lanes>(&self, duals: &[Duals], store: &Store, to_beat: u64) -> Option<Rank> {
        let mut best = (to_beat, i64::MIN, 0);
        for (matrix, unused, blocks) in &self.packed {
            let mut least = matrix.tally::<L, FEW_DIGITS>(store.lines()).least(u64::MAX);
            if best.0 >= Tally::<FEW_DIGITS>::SATURATED
                && least.is_some_and(|least| least.0 >= Tally::<FEW_DIGITS>::SATURATED)
            {
                least = matrix.tally::<L, WORD_DIGITS>(store.lines()).least(u64::MAX);
            }
            let Some((count, columns)) = least.filter(|least| least.0 + unused <= best.0) else { continue };
            for block in blocks {
                let value = block.origin + i64::from((columns & block.columns).trailing_zeros());
                if columns & block.columns != 0 {
                    best = best.min((count + unused, value, block.mapping));
                }
            }
        }
        for &mapping in &self.wide {
            let duals = &duals[mapping as usize];
            let mut least = duals.smallest::<L, FEW_DIGITS>(store);
            if best.0 >= Tally::<FEW_DIGITS>::SATURATED
                && least.is_some_and(|least| least.0 >= Tally::<FEW_DIGITS>::SATURATED)
            {
                least = duals.smallest::<L, ALL_DIGITS>(store);
            }
            if let Some((count, value)) = least {
                best = best.min((count + duals.unused, value, mapping));
            }
        }
        if best.0 < to_beat { Some(best) } else { None }
    }
}

pub(super) struct Duals {
    pub terms: Terms,
    /// 1 in an injection, where all the dummy values of a dual variable count as one.
    unused: u64,
    matrix: Option<Matrix>,
    bands: Bands,
}

impl Duals {
    pub fn new(mapping: &Mapping, store: &Store) -> Self {
        let terms = Terms::of_mapping(mapping);
        Self {
            matrix: Matrix::alone(&terms, store),
            bands: Bands::new(&terms, store),
            terms,
            unused: mapping.is_injection().into(),
        }
    }

    /// The first candidate for a value, or the last of those with the smallest domains. `None` if it is fixed.
    #[inline(always)]
    pub fn candidate<L: Lanes>(&self, store: &Store, value: i64, smallest: bool) -> Option<Var> {
        match &self.matrix {
            Some(matrix) => {
                let column = (value - self.terms.first) as u32 % 64;
                Some(self.terms.list[matrix.candidate::<L>(store.lines(), column, smallest)?].0)
            }
            None if smallest => self.candidates(store, value).rev().min_by_key(|&var| store.size(var)),
            None => self.candidates(store, value).next(),
        }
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

    /// The fewest candidates that an unfixed dual variable has, and the first value with so few.
    #[inline(always)]
    fn smallest<L: Lanes, const DIGITS: usize>(&self, store: &Store) -> Option<(u64, i64)> {
        let mut best = (u64::MAX, 0);
        for band in 0..self.bands.count {
            for (lane, tally) in self.bands.tally::<L, DIGITS>(band, store).iter().enumerate() {
                if let Some((count, columns)) = tally.least(u64::MAX) {
                    best =
                        best.min((count, self.first_value(band, lane) + i64::from(columns.trailing_zeros())));
                }
            }
        }
        (best.0 < u64::MAX).then_some(best)
    }

    /// The last of an unfixed variable's values that have the fewest candidates.
    #[inline(always)]
    pub fn least_wanted<L: Lanes>(&self, store: &Store, var: Var) -> i64 {
        let mut best = (u64::MAX, store.min(var));
        if let Some(matrix) = &self.matrix {
            prefer_last(
                &mut best,
                matrix.tally::<L, WORD_DIGITS>(store.lines()),
                self.terms.first,
                store,
                var,
            );
            return best.1;
        }
        for band in 0..self.bands.count {
            for (lane, tally) in self.bands.tally::<L, ALL_DIGITS>(band, store).into_iter().enumerate() {
                prefer_last(&mut best, tally, self.first_value(band, lane), store, var);
            }
        }
        best.1
    }

    fn first_value(&self, band: usize, lane: usize) -> i64 {
        self.terms.first + (band * BAND + lane * 64) as i64
    }
}

/// Updates the best (count, value) of a variable with a tally of the values from `from` up.
#[inline(always)]
fn prefer_last<const DIGITS: usize>(
    best: &mut (u64, i64),
    tally: Tally<DIGITS>,
    from: i64,
    store: &Store,
    var: Var,
) {
    if let Some((count, columns)) = tally.least(store.window(var, from))
        && count <= best.0
    {
        *best = (count, from + i64::from(columns.ilog2()));
    }
}
