//! The fixpoint of many sums, by arithmetic on bytes.
//!
//! A row's two bytes say how far its bounds have moved in. A sum's two bytes say how much of its slack that has
//! used, upward and downward, on a scale where 255 is a failure. Byte shuffles carry the first to the sums, and the
//! second back to the rows.

use super::shuffles::{Shuffles, line_of};
use crate::constraints::{Comparison, Linear};
use crate::engine::{Fail, Outcome, Store};
use crate::lanes::{Fields, LANES, Lanes, Line};
use crate::model::Var;

pub(super) const MAX_SLACK: i128 = 254;
const SUMS_PER_LINE: usize = 32;
/// The two bytes of each row of so many lines fill a vector.
const PACK: usize = 4;
/// As many as a byte can number. A dense model has fewer lines than that.
const TABLES: usize = 256;

/// How far the sum may rise from its least value, and fall from its greatest; `None` for no limit.
pub(super) fn slacks(sum: &Linear, store: &Store) -> [Option<i128>; 2] {
    let extreme = |side: i64| -> i128 {
        let term = |&(sign, var): &(i64, _)| {
            i128::from(sign * if sign == side { store.max(var) } else { store.min(var) })
        };
        sum.terms.iter().map(term).sum()
    };
    let constant = i128::from(sum.constant);
    [Some(constant - extreme(-1)), (sum.comparison == Comparison::Equal).then(|| extreme(1) - constant)]
}

/// On rows of `N` words.
pub(super) struct Sums<const N: usize> {
    packs: Vec<Pack>,
    /// For each line of sums: their scale's starting point, and the shuffles that bring them their rows.
    sum_lines: Vec<(Line, Shuffles)>,
    moved: [[u8; 16]; TABLES],
    used: [[u8; 16]; TABLES],
}

/// Two bytes for each row of [`PACK`] lines, placed by [`byte_of`].
struct Pack {
    /// The zeros above each row's greatest value at the root.
    tops: Line,
    /// The zeros below and above each row's values now.
    ends: Line,
    /// They bring the rows their sums.
    shuffles: Shuffles,
    /// Whether the rows fit 32 bits, so that two lines can be measured at once.
    is_narrow: bool,
}

/// A row keeps its lane, so that lines are packed and unpacked by shifts.
fn byte_of(row: usize, end: usize) -> usize {
    let (line, lane) = (row / LANES, row % LANES);
    line / PACK * 64 + lane * 8 + line % PACK * 2 + end
}

impl<const N: usize> Sums<N> {
    pub fn new(sums: &[Linear], lines: usize, row_of: impl Fn(Var) -> usize, store: &Store) -> Self {
        let (sum_count, pack_count) = (sums.len().div_ceil(SUMS_PER_LINE), lines.div_ceil(PACK));
        let (mut to_rows, mut to_sums) = (vec![Vec::new(); pack_count], vec![Vec::new(); sum_count]);
        let (mut starts, mut tops) = (vec![[0; 64]; sum_count], vec![[0; 64]; pack_count]);
        for (index, sum) in sums.iter().enumerate() {
            for (side, slack) in slacks(sum, store).into_iter().enumerate() {
                let (Some(slack), byte) = (slack, 2 * index + side) else { continue };
                starts[byte / 64][byte % 64] = (MAX_SLACK - slack.max(-1)) as u8;
                for &(sign, var) in &sum.terms {
                    // The slack that this end of the row uses is what limits its other end.
                    let end = byte_of(row_of(var), side ^ usize::from(sign < 0));
                    to_sums[byte / 64].push((end, byte % 64));
                    to_rows[end / 64].push((byte, end % 64));
                    tops[end / 64][(end % 64) | 1] =
                        (64 * N as i64 - 1 - (store.max(var) - store.min(var))) as u8;
                }
            }
        }
        let is_narrow = N == 1
            && sums.iter().flat_map(|sum| &sum.terms).all(|&(_, var)| store.max(var) - store.min(var) < 32);
        let pack = |(tops, routes)| Pack {
            is_narrow,
            tops: line_of(tops),
            ends: Line::default(),
            shuffles: Shuffles::plan(routes),
        };
        Self {
            packs: tops.into_iter().zip(to_rows).map(pack).collect(),
            sum_lines: starts.into_iter().map(line_of).zip(to_sums.into_iter().map(Shuffles::plan)).collect(),
            moved: [[0; 16]; TABLES],
            used: [[0; 16]; TABLES],
        }
    }

    /// Says whether any row changed.
    #[inline(always)]
    pub fn settle<L: Lanes>(&mut self, rows: &mut [[Line; N]]) -> Result<bool, Fail> {
        for ((rows, pack), moved) in rows.chunks(PACK).zip(&mut self.packs).zip(self.moved.as_chunks_mut().0)
        {
            *moved = pack.measure::<L, N>(rows);
        }
        let mut changed = false;
        loop {
            self.add_up::<L>()?;
            let mut was_cut = false;
            for ((rows, pack), moved) in
                rows.chunks_mut(PACK).zip(&mut self.packs).zip(self.moved.as_chunks_mut().0)
            {
                if pack.cut::<L, N>(rows, &self.used) {
                    *moved = pack.measure::<L, N>(rows);
                    was_cut = true;
                }
            }
            if !was_cut {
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
        if unchanged.is_empty() { Ok(()) } else { Err(Fail) }
    }
}

impl Pack {
    /// Finds the rows' ends, and returns how far they have moved.
    #[inline(always)]
    fn measure<L: Lanes, const N: usize>(&mut self, rows: &[[Line; N]]) -> [[u8; 16]; 4] {
        let ends: L = if self.is_narrow { narrow_ends(rows) } else { ends(rows) };
        self.ends.set(ends);
        ends.sub(self.tops.get()).to_tables()
    }

    /// Cuts each row to the slack that its sums have left, and says whether any lost a value.
    #[inline(always)]
    fn cut<L: Lanes, const N: usize>(&self, rows: &mut [[Line; N]], used: &[[u8; 16]; TABLES]) -> bool {
        let (mut most, ends) = (L::zero(), self.ends.get::<L>());
        for (&table, indexes) in self.shuffles.tables.iter().zip(&self.shuffles.indexes) {
            most = most.max_bytes(indexes.get::<L>().look_up_bytes(&used[usize::from(table)]));
        }
        // How many bits may stay, counted from each end. With the zeros at the other end, is that all of them?
        let (mut limits, even) =
            (ends.add_bytes(L::splat(u64::MAX).without(most)), L::splat(0x00ff_00ff_00ff_00ff));
        let reach = limits.add_bytes(ends.and(even).up(8).or(ends.down(8).and(even)));
        if reach.max_bytes(L::splat(0x4040_4040_4040_4040 * N as u64)).xor(reach).is_empty() {
            return false;
        }
        for rows in rows {
            let (mut from_low, mut from_high) =
                (limits.and(L::splat(0xff)), limits.down(8).and(L::splat(0xff)));
            limits = limits.down(16);
            for n in 0..N {
                rows[n].set(rows[n].get::<L>().without(L::splat(u64::MAX).shl(from_low)));
                rows[N - 1 - n].set(rows[N - 1 - n].get::<L>().without(L::splat(u64::MAX).shr(from_high)));
                from_low = from_low.sub(from_low.min_small(L::splat(64)));
                from_high = from_high.sub(from_high.min_small(L::splat(64)));
            }
        }
        true
    }
}

#[inline(always)]
fn ends<L: Lanes, const N: usize>(rows: &[[Line; N]]) -> L {
    let mut ends = L::zero();
    for rows in rows.iter().rev() {
        let (low, high) = (rows[0].get::<L>(), rows[N - 1].get::<L>());
        let (mut below, mut above) = (low.trailing_zeros(), high.leading_zeros());
        if N == 2 {
            below = L::select(low.is_zero(), high.trailing_zeros().add(below), below);
            above = L::select(high.is_zero(), low.leading_zeros().add(above), above);
        }
        ends = ends.up(16).or(below.or(above.up(8)));
    }
    ends
}

#[inline(always)]
fn narrow_ends<L: Lanes, const N: usize>(rows: &[[Line; N]]) -> L {
    let (mut ends, last) = (L::zero(), rows.len() - 1);
    for line in [1, 0] {
        let both: L::Halves =
            L::low_halves(rows[line.min(last)][0].get(), rows[(line + 2).min(last)][0].get());
        let below = both.lowest_bit().leading_zeros().xor(Fields::splat(31));
        let above = L::load(&both.leading_zeros().to_array()).add(L::splat(32 << 32 | 32));
        ends = ends.up(16).or(L::load(&below.to_array())).or(above.up(8));
    }
    ends
}
