//! Régin's filtering (AAAI 1994) on bit sets: seat every row, then keep the seats that some seating gives it.
//!
//! The seating is kept between calls and only repaired. Backtracking never breaks it, so it is not saved.

use crate::engine::{Bits, Fail, Outcome};

pub(crate) struct Matching<const N: usize> {
    /// The seats that each row allows.
    pub rows: Vec<Bits<N>>,
    seat_of: Vec<u16>,
    /// Valid for the seats in `used`.
    holder: Vec<u32>,
    used: Bits<N>,
    queue: Vec<u32>,
    unseated: Vec<u32>,
    /// After [`Self::filter`], the rows that lost seats.
    pub pruned: Vec<u32>,
}

impl<const N: usize> Matching<N> {
    pub fn new(rows: usize) -> Self {
        Self {
            rows: vec![Bits::EMPTY; rows],
            seat_of: vec![0; rows],
            holder: vec![0; 64 * N],
            used: Bits::EMPTY,
            queue: Vec::new(),
            unseated: vec![0; rows],
            pruned: Vec::new(),
        }
    }

    /// Narrows the `active` rows to the seatings of them that fill every `required` seat.
    #[inline(always)]
    pub fn filter(&mut self, active: &[u32], required: Bits<N>) -> Outcome {
        let (mut used, mut wanted, mut unseated) = (Bits::EMPTY, Bits::EMPTY, 0);
        for &row in active {
            let (seats, seat) = (self.rows[row as usize], usize::from(self.seat_of[row as usize]));
            let stays = (seats & !used).contains(seat);
            used.insert_if(stays, seat);
            wanted |= seats;
            self.holder[seat] = std::hint::select_unpredictable(stays, row, self.holder[seat]);
            self.unseated[unseated] = row;
            unseated += usize::from(!stays);
        }
        self.used = used;
        for index in 0..unseated {
            self.seat(self.unseated[index])?;
        }
        while let Some(seat) = (required & !self.used).pop() {
            self.fill(seat, active, required)?;
        }
        self.prune(wanted, required);
        Ok(())
    }

    /// Moves a row to a seat, and returns the one that it had.
    #[inline(always)]
    fn reseat(&mut self, row: u32, seat: usize) -> usize {
        self.holder[seat] = row;
        std::mem::replace(&mut self.seat_of[row as usize], seat as u16).into()
    }

    /// Finds a seat for a row by a breadth-first search for an augmenting path.
    #[inline(always)]
    fn seat(&mut self, newcomer: u32) -> Outcome {
        let (mut seen, mut mover, mut visited) = (Bits::EMPTY, newcomer, 0);
        self.queue.clear();
        self.queue.push(newcomer);
        let mut seat = loop {
            let seats = self.rows[mover as usize];
            if let Some(free) = (seats & !self.used).pop() {
                break free;
            }
            let mut fresh = seats & !seen;
            seen |= seats;
            while let Some(seat) = fresh.pop() {
                self.queue.push(self.holder[seat]);
            }
            visited += 1;
            mover = *self.queue.get(visited).ok_or(Fail)?;
        };
        self.used.insert(seat);
        loop {
            seat = self.reseat(mover, seat);
            if mover == newcomer {
                return Ok(());
            }
            // The first row in the queue that allows the freed seat is the one that the search came from.
            mover = *self.queue.iter().find(|&&row| self.rows[row as usize].contains(seat)).ok_or(Fail)?;
        }
    }

    /// Fills a required seat by moving rows along a path that vacates an optional one.
    fn fill(&mut self, empty: usize, active: &[u32], required: Bits<N>) -> Outcome {
        let mut seen: Bits<N> = [empty].into_iter().collect();
        // Seats that would be vacated, each with the index of the seat that its holder would move to.
        let mut chain = vec![(empty, 0)];
        let mut visited = 0;
        while required.contains(chain.get(visited).ok_or(Fail)?.0) {
            for &row in active {
                let from = usize::from(self.seat_of[row as usize]);
                if self.rows[row as usize].contains(chain[visited].0) && !seen.contains(from) {
                    seen.insert(from);
                    chain.push((from, visited));
                }
            }
            visited += 1;
        }
        let vacated = chain[visited].0;
        let mut mover = self.holder[vacated];
        while visited > 0 {
            visited = chain[visited].1;
            let displaced = self.holder[chain[visited].0];
            self.reseat(mover, chain[visited].0);
            mover = displaced;
        }
        self.used.insert(empty);
        self.used &= !Bits::from_iter([vacated]);
        Ok(())
    }

    /// A row keeps the seats in its own seat's strong component, in the graph where a used seat leads to those
    /// that its holder allows, and a free seat to every seat that may be left empty.
    #[inline(always)]
    fn prune(&mut self, wanted: Bits<N>, required: Bits<N>) {
        self.pruned.clear();
        let (mut remaining, free) = (self.used, wanted & !self.used);
        if !free.is_empty() {
            let reachable = self.reachable_from(self.used & !required, remaining);
            let component = self.reaching(free, reachable);
            self.confine(component & self.used, component, wanted);
            remaining &= !component;
        }
        while let Some(pivot) = { remaining }.pop() {
            let pivot = Bits::from_iter([pivot]);
            let component = self.reaching(pivot, self.reachable_from(pivot, remaining));
            self.confine(component, component, wanted);
            remaining &= !component;
        }
    }

    #[inline(always)]
    fn successors(&self, seat: usize) -> Bits<N> {
        self.rows[self.holder[seat] as usize]
    }

    #[inline(always)]
    fn reachable_from(&self, sources: Bits<N>, within: Bits<N>) -> Bits<N> {
        let (mut reached, mut frontier) = (sources, sources);
        while reached != within && !frontier.is_empty() {
            let mut next = Bits::EMPTY;
            while let Some(seat) = frontier.pop() {
                next |= self.successors(seat);
            }
            frontier = next & within & !reached;
            reached |= frontier;
        }
        reached
    }

    #[inline(always)]
    fn reaching(&self, mut targets: Bits<N>, within: Bits<N>) -> Bits<N> {
        loop {
            let (before, mut others) = (targets, within & !targets);
            while let Some(seat) = others.pop() {
                targets.insert_if(self.successors(seat).meets(&targets), seat);
            }
            if targets == before {
                return targets;
            }
        }
    }

    #[inline(always)]
    fn confine(&mut self, mut seats: Bits<N>, component: Bits<N>, wanted: Bits<N>) {
        if component == wanted {
            return;
        }
        while let Some(seat) = seats.pop() {
            let row = self.holder[seat];
            if self.rows[row as usize].meets(&!component) {
                self.rows[row as usize] &= component;
                self.pruned.push(row);
            }
        }
    }
}
