//! Bounds reasoning on many small sums at once, where each term is plus or minus a domain of one or two words.
//!
//! All arithmetic is on bytes. A row's two bytes say how far its bounds have moved in. A sum's two bytes say how
//! much of its slack that has used, upward and downward, on a scale where 255 is a failure. Byte shuffles carry
//! the first to the sums, and the second back to the rows.

use super::Batches;
use super::shuffles::{Shuffles, line_of};
use crate::constraints::{Comparison, Linear};
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Sheet, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, Simd};
use crate::model::Var;

const MAX_SLACK: i128 = 254;
const SUMS_PER_LINE: usize = 32;
/// Fewer sums than this are faster one by one, and more are woken in parts.
const MIN_TOGETHER: usize = 3;
const MAX_TOGETHER: usize = 160;
/// As many as a byte can number. A dense model has fewer lines than that.
const TABLES: usize = 256;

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
        && builder.simd.shuffles_bytes()
        && sum.comparison != Comparison::NotEqual
        && sum.terms.len() >= 2
        && sum
            .terms
            .iter()
            .all(|&(coefficient, var)| coefficient.abs() == 1 && (1..=2).contains(&store.slot(var).words))
        && store.are_independent(sum.terms.iter().map(|term| term.1))
        && slacks(sum, store).into_iter().flatten().all(|slack| slack <= MAX_SLACK)
}

/// How far the sum may rise from its least value, and fall from its greatest; `None` for no limit.
fn slacks(sum: &Linear, store: &Store) -> [Option<i128>; 2] {
    let extreme = |side: i64| -> i128 {
        let term = |&(sign, var): &(i64, _)| {
            i128::from(sign * if sign == side { store.max(var) } else { store.min(var) })
        };
        sum.terms.iter().map(term).sum()
    };
    let constant = i128::from(sum.constant);
    [Some(constant - extreme(-1)), (sum.comparison == Comparison::Equal).then(|| extreme(1) - constant)]
}

pub(super) fn post(sums: Vec<Linear>, builder: &mut Builder) {
    for together in sums.chunks(MAX_TOGETHER) {
        if together.len() < MIN_TOGETHER {
            together.iter().for_each(|sum| sum.post_alone(builder));
        } else {
            let mut vars: Vec<Var> = together.iter().flat_map(|sum| &sum.terms).map(|term| term.1).collect();
            let (store, simd) = (builder.store(), builder.simd);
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
        }
    }
}

/// On rows of `N` words, eight at a time.
struct Sums<const N: usize> {
    row_lines: Vec<RowLine>,
    /// For each line of sums: their scale's starting point, and the shuffles that bring them their rows.
    sum_lines: Vec<(Line, Shuffles)>,
    moved: [[u8; 16]; TABLES],
    used: [[u8; 16]; TABLES],
}

struct RowLine {
    /// The zeros above each row's greatest value at the root.
    tops: Line,
    /// The zeros below and above each row's values now.
    ends: [Line; 2],
    /// They bring the rows their sums.
    shuffles: Shuffles,
}

impl<const N: usize> Sums<N> {
    fn new(sums: &[Linear], lines: usize, row_of: impl Fn(Var) -> usize, store: &Store) -> Self {
        let sum_count = sums.len().div_ceil(SUMS_PER_LINE);
        let (mut to_rows, mut to_sums) = (vec![Vec::new(); lines], vec![Vec::new(); sum_count]);
        let (mut starts, mut tops) = (vec![[0; 64]; sum_count], vec![Line::default(); lines]);
        for (index, sum) in sums.iter().enumerate() {
            for (side, slack) in slacks(sum, store).into_iter().enumerate() {
                let (Some(slack), byte) = (slack, 2 * index + side) else { continue };
                starts[byte / 64][byte % 64] = (MAX_SLACK - slack.max(-1)) as u8;
                for &(sign, var) in &sum.terms {
                    // The slack that this end of the row uses is what limits its other end.
                    let (row, end) = (row_of(var), side ^ usize::from(sign < 0));
                    to_sums[byte / 64].push((2 * row + end, vec![byte % 64]));
                    to_rows[row / LANES]
                        .push((byte, (0..4).map(|pair| row % LANES * 8 + 2 * pair + end).collect()));
                    tops[row / LANES].0[row % LANES] =
                        (64 * N as i64 - 1 - (store.max(var) - store.min(var))) as u64;
                }
            }
        }
        let row_line =
            |(tops, routes)| RowLine { tops, ends: Default::default(), shuffles: Shuffles::plan(routes) };
        Self {
            row_lines: tops.into_iter().zip(to_rows).map(row_line).collect(),
            sum_lines: starts.into_iter().map(line_of).zip(to_sums.into_iter().map(Shuffles::plan)).collect(),
            moved: [[0; 16]; TABLES],
            used: [[0; 16]; TABLES],
        }
    }

    /// Says whether any row changed.
    #[inline(always)]
    fn settle<L: Lanes>(&mut self, rows: &mut [[Line; N]]) -> Result<bool, Fail> {
        for ((rows, line), moved) in rows.iter().zip(&mut self.row_lines).zip(&mut self.moved) {
            *moved = line.measure::<L, N>(rows);
        }
        let mut changed = false;
        loop {
            self.add_up::<L>()?;
            let mut lost = L::zero();
            for ((rows, line), moved) in rows.iter_mut().zip(&mut self.row_lines).zip(&mut self.moved) {
                lost = lost.or(line.cut::<L, N>(rows, &self.used));
                *moved = line.measure::<L, N>(rows);
            }
            if lost.nonzero_lanes() == 0 {
                return Ok(changed);
            }
            changed = true;
        }
    }

    /// Adds up how far the rows have moved. An empty row has moved too far for any sum.
    #[inline(always)]
    fn add_up<L: Lanes>(&mut self) -> Outcome {
        let mut worst = L::zero();
        for ((start, shuffles), used) in self.sum_lines.iter().zip(self.used.as_chunks_mut().0) {
            let mut total: L = start.get();
            for (&table, indexes) in shuffles.tables.iter().zip(&shuffles.indexes) {
                total = total.add_bytes(indexes.get::<L>().look_up_bytes(&self.moved[usize::from(table)]));
            }
            *used = total.to_tables();
            worst = worst.max_bytes(total);
        }
        // Only a byte of 255 stays as it is when 1 is added.
        let ones = L::splat(0x0101_0101_0101_0101);
        let unchanged = ones.without(worst.add_bytes(ones).xor(worst));
        if unchanged.nonzero_lanes() == 0 { Ok(()) } else { Err(Fail) }
    }
}

impl RowLine {
    /// Finds the rows' ends, and returns how far they have moved.
    #[inline(always)]
    fn measure<L: Lanes, const N: usize>(&mut self, rows: &[Line; N]) -> [u8; 16] {
        let (low, high) = (rows[0].get::<L>(), rows[N - 1].get::<L>());
        let (mut below, mut above) = (low.trailing_zeros(), high.leading_zeros());
        if N == 2 {
            below = L::select(low.is_zero(), high.trailing_zeros().or(L::splat(64)), below);
            above = L::select(high.is_zero(), low.leading_zeros().add(above), above);
        }
        self.ends[0].set(below);
        self.ends[1].set(above);
        below.or(above.sub(self.tops.get()).shl(L::splat(8))).low_pairs()
    }

    /// Cuts each row to the slack that its sums have left, and returns what it lost.
    #[inline(always)]
    fn cut<L: Lanes, const N: usize>(&self, rows: &mut [Line; N], used: &[[u8; 16]; TABLES]) -> L {
        let (mut most, mut lost, byte) = (L::zero(), L::zero(), L::splat(0xff));
        for (&table, indexes) in self.shuffles.tables.iter().zip(&self.shuffles.indexes) {
            most = most.max_bytes(indexes.get::<L>().look_up_bytes(&used[usize::from(table)]));
        }
        most = most.max_bytes(most.shr(L::splat(32)));
        most = most.max_bytes(most.shr(L::splat(16)));
        // How many bits may stay, counted from the low end and from the high end.
        let mut from_low = self.ends[0].get::<L>().add(byte.without(most));
        let mut from_high = self.ends[1].get::<L>().add(byte.without(most.shr(L::splat(8))));
        let mut gone = [L::zero(); N];
        for n in 0..N {
            gone[n] = gone[n].or(L::splat(u64::MAX).shl(from_low));
            gone[N - 1 - n] = gone[N - 1 - n].or(L::splat(u64::MAX).shr(from_high));
            from_low = from_low.sub(from_low.min_small(L::splat(64)));
            from_high = from_high.sub(from_high.min_small(L::splat(64)));
        }
        for (row, gone) in rows.iter_mut().zip(gone) {
            lost = lost.or(row.get::<L>().and(gone));
            row.set(row.get::<L>().without(gone));
        }
        lost
    }
}

struct OnRows {
    sheet: Sheet,
    sums: Sums<1>,
    simd: Simd,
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
    simd: Simd,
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
