//! Bipartite matching by augmenting paths, in the words of guests and seats.

use super::constraint::Checks;

/// Every guest on a seat of its own.
pub struct Seating<'a> {
    /// The seats that each guest would accept, as indexes into `seats`.
    wishes: Vec<Vec<usize>>,
    /// Every seat that some guest would accept, in ascending order.
    seats: Vec<i64>,
    sitter: Vec<Option<usize>>,
    checks: &'a Checks,
}

impl<'a> Seating<'a> {
    pub fn find(wishes: Vec<Vec<i64>>, checks: &'a Checks) -> Option<Self> {
        let mut seats = wishes.concat();
        seats.sort_unstable();
        seats.dedup();
        let index = |seat: &i64| seats.partition_point(|other| other < seat);
        let wishes: Vec<Vec<usize>> = wishes.iter().map(|wish| wish.iter().map(index).collect()).collect();
        let mut sitter = vec![None; seats.len()];
        let empty = Self { wishes, seats, sitter: Vec::new(), checks };
        (0..empty.wishes.len())
            .all(|guest| empty.seat(guest, &mut sitter, &mut vec![false; empty.seats.len()]))
            .then_some(Self { sitter, ..empty })
    }

    /// Whether the guests can all be seated without `seat`.
    pub fn can_spare(&self, seat: i64) -> bool {
        self.checks.count();
        let Ok(seat) = self.seats.binary_search(&seat) else { return true };
        let mut barred = vec![false; self.seats.len()];
        barred[seat] = true;
        self.sitter[seat].is_none_or(|guest| self.seat(guest, &mut self.sitter.clone(), &mut barred))
    }

    /// Finds `guest` a seat that is not yet `tried`, moving others along if need be.
    fn seat(&self, guest: usize, sitter: &mut [Option<usize>], tried: &mut [bool]) -> bool {
        for &seat in &self.wishes[guest] {
            self.checks.count();
            if !std::mem::replace(&mut tried[seat], true)
                && sitter[seat].is_none_or(|other| self.seat(other, sitter, tried))
            {
                sitter[seat] = Some(guest);
                return true;
            }
        }
        false
    }
}
