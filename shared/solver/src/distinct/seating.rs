//! GAC on terms that take distinct seats. All-different has one seat a value, and cardinality several.

use super::Terms;
use super::matching::Matching;
use crate::engine::{Bits, Fail, Ones, Propagator, Status, Store};
use crate::kernels::Matrix;
use crate::lanes::{Kernel, LANES, Lanes, Simd, run_portable};
use crate::model::Var;

/// Seat `tier * width + k` is one use of the k-th of `width` values.
pub(crate) struct Seats {
    pub tiers: usize,
    all: Vec<usize>,
    required: Vec<usize>,
}

impl Seats {
    /// From the least and the greatest number of uses of each value.
    pub fn counted(counts: &[(u32, u32)]) -> Self {
        let below = |limit: fn(&(u32, u32)) -> u32| {
            let of_value = |(k, count)| (0..limit(count) as usize).map(move |tier| tier * counts.len() + k);
            counts.iter().enumerate().flat_map(of_value).collect()
        };
        let tiers = counts.iter().map(|count| count.1 as usize).max().unwrap_or(0).max(1);
        Self { tiers, all: below(|count| count.1), required: below(|count| count.0) }
    }
}

pub(super) struct Seating<const N: usize> {
    /// For each row of the matching, its variable and that one's value in column 0.
    terms: Vec<(Var, i64)>,
    /// Present if the rows can be loaded a line at a time.
    matrix: Option<Matrix>,
    width: i64,
    tiers: i64,
    first_tier: Bits<N>,
    seats: Bits<N>,
    required: Bits<N>,
    matching: Matching<N>,
    independent: bool,
    simd: Simd,
}

impl<const N: usize> Seating<N> {
    pub fn new(terms: &Terms, seats: &Seats, store: &Store, simd: Simd) -> Self {
        let within = |&(var, offset): &(Var, i64)| {
            store.min(var) + offset >= terms.first
                && store.max(var) + offset < terms.first + terms.span as i64
        };
        let matrix = (N == 1 && terms.list.iter().all(within)).then(|| Matrix::alone(terms, store)).flatten();
        let matrix = matrix.filter(|matrix| matrix.lines.len() <= terms.list.len().div_ceil(LANES) + 3);
        let mut places: Vec<(usize, usize)> = (0..terms.list.len()).map(|index| (index, index)).collect();
        if let Some(matrix) = &matrix {
            places = matrix
                .terms()
                .map(|(slice, lane)| (slice * LANES + lane, matrix.numbers[slice].0[lane] as usize))
                .collect();
        }
        let count = places.last().map_or(0, |place| place.0 + 1);
        let (mut rows, mut present) = (vec![(Var(0), 0); count], vec![0; count.div_ceil(LANES)]);
        for (row, index) in places {
            rows[row] = (terms.list[index].0, terms.first - terms.list[index].1);
            present[row / LANES] |= 1 << (row % LANES);
        }
        Self {
            terms: rows,
            matrix,
            width: terms.span as i64,
            tiers: seats.tiers as i64,
            first_tier: (0..terms.span as usize).collect(),
            seats: seats.all.iter().copied().collect(),
            required: seats.required.iter().copied().collect(),
            matching: Matching::new(present.into_iter()),
            independent: store.are_independent(terms.vars()) && terms.vars().all(|var| store.is_set(var)),
            simd,
        }
    }

    #[inline(always)]
    fn load<L: Lanes>(&mut self, store: &Store) {
        if let Some(matrix) = &self.matrix {
            for ((rows, &line), shifts) in
                self.matching.rows.iter_mut().zip(&matrix.lines).zip(&matrix.shifts)
            {
                rows.allowed[0].set(store.lines()[line as usize].get::<L>().shl(shifts.get()));
            }
        } else {
            for (rows, terms) in self.matching.rows.iter_mut().zip(self.terms.chunks(LANES)) {
                for (lane, &(var, from)) in terms.iter().enumerate().take(LANES) {
                    let mut values = store.bits::<N>(var, from) & self.first_tier;
                    if N > 1 {
                        values = (1..self.tiers)
                            .fold(values, |row, tier| row | values.shifted(tier * self.width))
                            & self.seats;
                    }
                    rows.allowed.iter_mut().zip(values.0).for_each(|(line, word)| line.0[lane] = word);
                }
            }
        }
        if N == 1 {
            for rows in &mut self.matching.rows {
                let mut seats: L = rows.allowed[0].get();
                for _ in 1..self.tiers {
                    seats = seats.or(seats.up(self.width as u32));
                }
                rows.allowed[0].set(seats.and(L::splat(self.seats.0[0])));
            }
        }
    }
}

impl<const N: usize> Propagator for Seating<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        // The widest sets are too rare to compile for each instruction set.
        if const { N <= 4 } { self.simd.run((self, store)) } else { run_portable((self, store)) }
    }
}

impl<const N: usize> Kernel for (&mut Seating<N>, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let (seating, store) = self;
        seating.load::<L>(store);
        seating.matching.filter::<L>(seating.required, seating.first_tier)?;
        for (group, rows) in seating.matching.rows.iter().enumerate() {
            for lane in Ones(rows.pruned.into()) {
                let ((var, from), seats) =
                    (seating.terms[group * LANES + lane], seating.matching.allowed(group * LANES + lane));
                let kept =
                    (1..seating.tiers).fold(seats, |kept, tier| kept | seats.shifted(-tier * seating.width));
                store.remove_bits(var, from, &(seating.first_tier & !kept).0)?;
            }
        }
        Ok(Status::settled_if(seating.independent))
    }
}
