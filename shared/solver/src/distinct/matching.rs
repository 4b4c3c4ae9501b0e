//! Régin's filtering (AAAI 1994) on bit sets: seat every row, then keep the seats that some seating gives it.
//!
//! The seating is kept between calls and only repaired. Backtracking never breaks it, so it is not saved. Paths
//! and components are found a whole step at a time, by sweeping all rows as lanes.

use crate::engine::{Bits, Fail, Ones, Outcome};
use crate::lanes::{LANES, Lanes, Line};

/// Eight rows. Word `n` of each one's set is in line `n`.
#[derive(Clone, Copy)]
pub(super) struct Rows<const N: usize> {
    /// The seats that each allows; none for a lane with no row.
    pub allowed: [Line; N],
    /// The one seat that each has, or none.
    seat: [Line; N],
    present: u32,
    /// After [`Matching::filter`], those that lost seats.
    pub pruned: u32,
}

pub(super) struct Matching<const N: usize> {
    pub rows: Vec<Rows<N>>,
    /// The row in each seat that is in `used`.
    holder: Vec<u32>,
    used: Bits<N>,
    /// Growing sets of seats: the holders of each can move to the one before.
    levels: Vec<Bits<N>>,
    unseated: Vec<u32>,
}

impl<const N: usize> Matching<N> {
    /// `present` says which lanes hold a row.
    pub fn new(present: impl Iterator<Item = u32>) -> Self {
        let empty = [Line::default(); N];
        let rows: Vec<_> =
            present.map(|present| Rows { allowed: empty, seat: empty, present, pruned: 0 }).collect();
        Self {
            unseated: vec![0; rows.len()],
            rows,
            holder: vec![0; 64 * N],
            used: Bits::EMPTY,
            levels: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn allowed(&self, row: usize) -> Bits<N> {
        Bits(std::array::from_fn(|n| self.rows[row / LANES].allowed[n].0[row % LANES]))
    }

    /// Narrows the rows to the seatings of them all that fill every `required` seat.
    /// The `first_tier` has one seat of each value.
    #[inline(always)]
    pub fn filter<L: Lanes>(&mut self, required: Bits<N>, first_tier: Bits<N>) -> Outcome {
        let wanted = self.unseat_broken::<L>();
        for group in 0..self.rows.len() {
            for lane in Ones(self.unseated[group].into()) {
                self.seat::<L>(group * LANES + lane)?;
            }
        }
        while let Some(seat) = (required & !self.used).pop() {
            self.fill::<L>(seat, required)?;
        }
        let settled = self.settled_seats::<L>(first_tier);
        self.prune::<L>(wanted, settled, required);
        Ok(())
    }

    /// Returns the seats that any row allows.
    #[inline(always)]
    fn unseat_broken<L: Lanes>(&mut self) -> Bits<N> {
        let (mut used, mut wanted) = ([L::zero(); N], [L::zero(); N]);
        for (rows, unseated) in self.rows.iter_mut().zip(&mut self.unseated) {
            let mut seated = L::zero();
            for n in 0..N {
                let seat = rows.allowed[n].get::<L>().and(rows.seat[n].get());
                rows.seat[n].set(seat);
                (used[n], wanted[n], seated) =
                    (used[n].or(seat), wanted[n].or(rows.allowed[n].get()), seated.or(seat));
            }
            (*unseated, rows.pruned) = (rows.present & !seated.nonzero_lanes(), 0);
        }
        self.used = Bits::union_of(used);
        Bits::union_of(wanted)
    }

    /// The seats of the values that only fixed rows hold. No path leaves them, so they need no search.
    #[inline(always)]
    fn settled_seats<L: Lanes>(&self, first_tier: Bits<N>) -> Bits<N> {
        let mut unfixed = [L::zero(); N];
        for rows in &self.rows {
            let (mut any, mut several) = (L::zero(), L::zero());
            for (allowed, &tier) in rows.allowed.iter().zip(&first_tier.0) {
                let values = allowed.get::<L>().and(L::splat(tier));
                several = several.or(L::select(any.is_zero(), values.xor(values.lowest_bit()), values));
                any = any.or(values);
            }
            Line::include(&mut unfixed, &rows.seat, several.is_zero());
        }
        let fixed = self.used & !Bits::union_of(unfixed);
        fixed & !self.leading_to::<L>(!fixed)
    }

    /// The seats whose holders allow one of `seats`.
    #[inline(always)]
    fn leading_to<L: Lanes>(&self, seats: Bits<N>) -> Bits<N> {
        let mut total = [L::zero(); N];
        for rows in &self.rows {
            Line::include(&mut total, &rows.seat, seats.misses::<L>(&rows.allowed));
        }
        Bits::union_of(total)
    }

    /// The seats that the holders of `seats` allow.
    #[inline(always)]
    fn following<L: Lanes>(&self, seats: Bits<N>) -> Bits<N> {
        let mut total = [L::zero(); N];
        for rows in &self.rows {
            Line::include(&mut total, &rows.allowed, seats.misses::<L>(&rows.seat));
        }
        Bits::union_of(total)
    }

    /// Grows `levels` backward from `vacant` until it meets `goal`.
    #[inline(always)]
    fn find_path<L: Lanes>(&mut self, vacant: Bits<N>, goal: Bits<N>) -> Outcome {
        let mut reached = vacant;
        self.levels.clear();
        self.levels.push(reached);
        while !reached.meets(&goal) {
            let next = reached | self.leading_to::<L>(reached);
            if next == reached {
                return Err(Fail);
            }
            reached = next;
            self.levels.push(reached);
        }
        Ok(())
    }

    /// Moves a row into the last level, the row that it displaces into the one before, and so on.
    #[inline(always)]
    fn shift_along_path(&mut self, mut row: usize) -> Outcome {
        while let Some(level) = self.levels.pop() {
            let seat = (self.allowed(row) & level).pop().ok_or(Fail)?;
            for (n, line) in self.rows[row / LANES].seat.iter_mut().enumerate() {
                line.0[row % LANES] = u64::from(n == seat / 64) << (seat % 64);
            }
            self.used.insert(seat);
            row = std::mem::replace(&mut self.holder[seat], row as u32) as usize;
        }
        Ok(())
    }

    #[inline(always)]
    fn seat<L: Lanes>(&mut self, row: usize) -> Outcome {
        self.find_path::<L>(!self.used, self.allowed(row))?;
        self.shift_along_path(row)
    }

    /// Fills a required seat by vacating an optional one.
    #[inline(always)]
    fn fill<L: Lanes>(&mut self, seat: usize, required: Bits<N>) -> Outcome {
        self.find_path::<L>(Bits::only(seat), !required)?;
        let vacated = self.levels.pop().and_then(|level| (level & !required).pop()).ok_or(Fail)?;
        self.used &= !Bits::only(vacated);
        self.shift_along_path(self.holder[vacated] as usize)
    }

    /// A row keeps the seats in its own seat's strong component, in the graph where a used seat leads to those
    /// that its holder allows, and a free seat to every seat that may be left empty.
    #[inline(always)]
    fn prune<L: Lanes>(&mut self, wanted: Bits<N>, settled: Bits<N>, required: Bits<N>) {
        let (mut remaining, mut free) = (self.used & !settled, wanted & !self.used);
        while let Some(pivot) = { remaining }.pop() {
            let (mut ahead, mut behind) = (Bits::only(pivot), Bits::only(pivot));
            if !free.is_empty() {
                (ahead, behind) = (free | (remaining & !required), free);
                remaining |= std::mem::replace(&mut free, Bits::EMPTY);
            }
            while ahead & behind != remaining {
                let grown = (
                    (ahead | self.following::<L>(ahead)) & remaining,
                    (behind | self.leading_to::<L>(behind)) & remaining,
                );
                if grown == (ahead, behind) {
                    break;
                }
                (ahead, behind) = grown;
            }
            let component = ahead & behind;
            self.confine::<L>(component);
            remaining &= !component;
        }
    }

    #[inline(always)]
    fn confine<L: Lanes>(&mut self, component: Bits<N>) {
        for rows in &mut self.rows {
            let elsewhere = component.misses::<L>(&rows.seat);
            rows.pruned |=
                0xff ^ (L::mask_bits(elsewhere) | L::mask_bits((!component).misses::<L>(&rows.allowed)));
            for (allowed, &word) in rows.allowed.iter_mut().zip(&component.0) {
                allowed.set(L::select(elsewhere, allowed.get(), allowed.get::<L>().and(L::splat(word))));
            }
        }
    }
}
