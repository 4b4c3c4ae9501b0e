//! Bounds reasoning on many small sums at once, where each term is plus or minus a row.
//!
//! All arithmetic is on bytes. A row's two bytes say how far its bounds have moved in. A sum's two bytes say how
//! much of its slack that has used, upward and downward, on a scale where 255 is a failure. Byte shuffles carry
//! the first to the sums, and the second back to the rows.

use std::collections::BTreeMap;

use super::Batches;
use crate::constraints::{Comparison, Linear};
use crate::engine::{Builder, Cost, Event, Fail, Outcome, Propagator, Sheet, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Line, NO_BYTE, Simd};

const MAX_SLACK: i128 = 254;
const SUMS_PER_LINE: usize = 32;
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
        && builder.simd.shuffles_bytes()
        && sum.comparison != Comparison::NotEqual
        && sum.terms.len() >= 2
        && sum.terms.iter().all(|&(coefficient, var)| coefficient.abs() == 1 && store.slot(var).is_row())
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
            let kernel = Sums::new(together, builder);
            let watches: Vec<_> = kernel.sheet.vars().iter().map(|&var| (var, Event::Bounds)).collect();
            builder.add(kernel, Cost::Cheap, watches);
        }
    }
}

struct Sums {
    sheet: Sheet,
    /// For each line of rows: their first leading zeros, and the shuffles that bring them their sums.
    row_lines: Vec<(Line, Shuffles)>,
    /// For each line of sums: their scale's starting point, and the shuffles that bring them their rows.
    sum_lines: Vec<(Line, Shuffles)>,
    moved: Vec<[u8; 16]>,
    used: Vec<[[u8; 16]; 4]>,
    simd: Simd,
}

/// Look-ups in tables of 16 bytes, which together bring some bytes to each byte of a line.
#[derive(Default)]
struct Shuffles {
    tables: Vec<u32>,
    indexes: Vec<Line>,
}

impl Shuffles {
    /// Each route takes a byte of the tables to any one of some bytes of the line.
    fn plan(routes: Vec<(usize, Vec<usize>)>) -> Self {
        let mut by_table = BTreeMap::<usize, Vec<[u8; 64]>>::new();
        for (from, targets) in routes {
            let shuffles = by_table.entry(from / 16).or_default();
            let vacancy = |shuffle: &[u8; 64]| targets.iter().copied().find(|&to| shuffle[to] == NO_BYTE);
            if !shuffles.iter().any(|shuffle| vacancy(shuffle).is_some()) {
                shuffles.push([NO_BYTE; 64]);
            }
            if let Some((to, shuffle)) =
                shuffles.iter_mut().find_map(|shuffle| Some((vacancy(shuffle)?, shuffle)))
            {
                shuffle[to] = (from % 16) as u8;
            }
        }
        let all = by_table.into_iter().flat_map(|(table, shuffles)| {
            shuffles.into_iter().map(move |bytes| (table as u32, line_of(bytes)))
        });
        let (tables, indexes) = all.unzip();
        Self { tables, indexes }
    }
}

fn line_of(bytes: [u8; 64]) -> Line {
    Line(std::array::from_fn(|lane| u64::from_le_bytes(bytes.as_chunks().0[lane])))
}

impl Sums {
    fn new(sums: &[Linear], builder: &Builder) -> Self {
        let store = builder.store();
        let sheet = Sheet::new(sums.iter().flat_map(|sum| &sum.terms).map(|term| term.1), store);
        let (row_count, sum_count) = (sheet.sources().len(), sums.len().div_ceil(SUMS_PER_LINE));
        let (mut to_rows, mut to_sums) = (vec![Vec::new(); row_count], vec![Vec::new(); sum_count]);
        let mut starts = vec![[0; 64]; sum_count];
        for (index, sum) in sums.iter().enumerate() {
            for (side, slack) in slacks(sum, store).into_iter().enumerate() {
                let (Some(slack), byte) = (slack, 2 * index + side) else { continue };
                starts[byte / 64][byte % 64] = (MAX_SLACK - slack.max(-1)) as u8;
                for &(sign, var) in &sum.terms {
                    // The slack that this end of the row uses is what limits its other end.
                    let (row, end) = (sheet.row_of(var, store), side ^ usize::from(sign < 0));
                    to_sums[byte / 64].push((2 * row + end, vec![byte % 64]));
                    to_rows[row / LANES]
                        .push((byte, (0..4).map(|pair| row % LANES * 8 + 2 * pair + end).collect()));
                }
            }
        }
        let tops = sheet
            .sources()
            .iter()
            .map(|&line| Line(store.lines()[line as usize].0.map(|row| row.leading_zeros().into())));
        Self {
            row_lines: tops.zip(to_rows.into_iter().map(Shuffles::plan)).collect(),
            sum_lines: starts.into_iter().map(line_of).zip(to_sums.into_iter().map(Shuffles::plan)).collect(),
            moved: vec![[0; 16]; row_count],
            used: vec![[[0; 16]; 4]; sum_count],
            sheet,
            simd: builder.simd,
        }
    }

    /// Adds up how far the rows have moved. An empty row has moved too far for any sum.
    #[inline(always)]
    fn add_up<L: Lanes>(&mut self) -> Outcome {
        let mut worst = L::zero();
        for ((start, shuffles), used) in self.sum_lines.iter().zip(&mut self.used) {
            let mut total: L = start.get();
            for (&table, indexes) in shuffles.tables.iter().zip(&shuffles.indexes) {
                total = total.add_bytes(indexes.get::<L>().look_up_bytes(&self.moved[table as usize]));
            }
            *used = total.to_tables();
            worst = worst.max_bytes(total);
        }
        // Only a byte of 255 stays as it is when 1 is added.
        let ones = L::splat(0x0101_0101_0101_0101);
        let unchanged = ones.without(worst.add_bytes(ones).xor(worst));
        if unchanged.nonzero_lanes() == 0 { Ok(()) } else { Err(Fail) }
    }

    /// Cuts each row to the slack that its sums have left, and says whether any changed.
    #[inline(always)]
    fn cut_rows<L: Lanes>(&mut self) -> bool {
        let (mut lost, used, byte) = (L::zero(), self.used.as_flattened(), L::splat(0xff));
        for (((tops, shuffles), rows), moved) in
            self.row_lines.iter().zip(&mut self.sheet.rows.lines).zip(&mut self.moved)
        {
            let mut most = L::zero();
            for (&table, indexes) in shuffles.tables.iter().zip(&shuffles.indexes) {
                most = most.max_bytes(indexes.get::<L>().look_up_bytes(&used[table as usize]));
            }
            most = most.max_bytes(most.shr(L::splat(32)));
            most = most.max_bytes(most.shr(L::splat(16)));
            let before: L = rows.get();
            let too_high = before.or(L::zero().sub(before)).shl(byte.without(most));
            let too_low =
                L::splat(u64::MAX).shr(before.leading_zeros().add(byte.without(most.shr(L::splat(8)))));
            let gone = before.and(too_high.or(too_low));
            lost = lost.or(gone);
            rows.set(before.xor(gone));
            *moved = movement(before.xor(gone), tops.get());
        }
        lost.nonzero_lanes() != 0
    }
}

#[inline(always)]
fn movement<L: Lanes>(rows: L, tops: L) -> [u8; 16] {
    rows.trailing_zeros().or(rows.leading_zeros().sub(tops).shl(L::splat(8))).low_pairs()
}

impl Propagator for Sums {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.simd.run((self, store))
    }

    fn prepare(&mut self, store: &Store, number: usize) {
        self.sheet.prepare(store, number);
    }
}

impl Kernel for (&mut Sums, &mut Store) {
    type Output = Result<Status, Fail>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        let (sums, store) = self;
        sums.sheet.load(store);
        for ((rows, (tops, _)), moved) in
            sums.sheet.rows.lines.iter().zip(&sums.row_lines).zip(&mut sums.moved)
        {
            *moved = movement::<L>(rows.get(), tops.get());
        }
        let mut changed = false;
        loop {
            sums.add_up::<L>()?;
            if !sums.cut_rows::<L>() {
                break;
            }
            changed = true;
        }
        if changed {
            sums.sheet.commit::<L>(store)?;
        }
        Ok(Status::Settled)
    }
}
