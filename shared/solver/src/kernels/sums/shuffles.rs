//! Carrying bytes from many small tables to the bytes of a line.

use std::collections::BTreeMap;

use crate::lanes::{Line, NO_BYTE};

/// Look-ups in tables of 16 bytes.
pub(super) struct Shuffles {
    pub tables: Vec<u8>,
    pub indexes: Vec<Line>,
}

impl Shuffles {
    /// Each route takes a byte of the tables to a byte of the line.
    pub fn plan(routes: Vec<(usize, usize)>) -> Self {
        let mut by_table = BTreeMap::<usize, Vec<[u8; 64]>>::new();
        for (from, to) in routes {
            let shuffles = by_table.entry(from / 16).or_default();
            let vacant = shuffles.partition_point(|shuffle| shuffle[to] != NO_BYTE);
            shuffles.resize(shuffles.len().max(vacant + 1), [NO_BYTE; 64]);
            shuffles[vacant][to] = (from % 16) as u8;
        }
        let all = by_table.into_iter().flat_map(|(table, shuffles)| {
            shuffles.into_iter().map(move |bytes| (table as u8, line_of(bytes)))
        });
        let (tables, indexes) = all.unzip();
        Self { tables, indexes }
    }
}

pub(super) fn line_of(bytes: [u8; 64]) -> Line {
    Line(std::array::from_fn(|lane| u64::from_le_bytes(bytes.as_chunks().0[lane])))
}
