//! Carrying fields of 32 or 64 bits between any places of some lines, a vector at a time.

use std::collections::BTreeMap;

use crate::lanes::{Fields, Line};

/// Moves some fields between one line and a vector.
pub(super) struct Route {
    pub line: usize,
    pieces: Line,
    /// All ones in the fields that get something.
    arrivals: Line,
}

impl Route {
    /// From (line, field of origin, field of arrival), for fields of so many bits.
    pub fn plan(moves: impl Iterator<Item = (usize, usize, usize)>, bits: usize) -> Vec<Self> {
        let (mut routes, mut depths) = (BTreeMap::new(), BTreeMap::new());
        for (line, from, to) in moves {
            let depth: usize = *depths.entry((line, to)).and_modify(|depth| *depth += 1).or_default();
            let route = routes.entry((line, depth)).or_insert(Self {
                line,
                pieces: Line::of(0),
                arrivals: Line::of(0),
            });
            for part in 0..bits / 32 {
                let (from, to) = (from * bits / 32 + part, to * bits / 32 + part);
                route.pieces.0[to / 2] |= (from as u64) << (to % 2 * 32);
                route.arrivals.0[to / 2] |= u64::from(u32::MAX) << (to % 2 * 32);
            }
        }
        routes.into_values().collect()
    }

    #[inline(always)]
    pub fn carry<F: Fields>(&self, fields: F) -> F {
        fields.permute(self.pieces.get()).and(self.arrivals.get())
    }
}
