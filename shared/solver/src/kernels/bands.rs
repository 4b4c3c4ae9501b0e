//! A bit matrix too large for [`Matrix`](super::Matrix). Here a vector holds one term, in a *band* of 512 columns.

use crate::distinct::Terms;
use crate::engine::{Bits, Slot, Store};
use crate::lanes::{LANES, Lanes, Line};

pub(crate) const BAND: usize = 64 * LANES;

pub(crate) struct Bands {
    pub count: usize,
    pub rows: Vec<SharedRow>,
}

/// A domain, with all the terms that share it.
pub(crate) struct SharedRow {
    pub slot: Slot,
    /// For each term, the column of the domain's bit 0.
    pub columns: Box<[usize]>,
    /// For each band and each term, the columns that it has at the root.
    masks: Box<[Line]>,
}

impl Bands {
    /// For terms whose domains are bit sets within their span.
    pub fn new(terms: &Terms, store: &Store) -> Self {
        let (count, mut list) = ((terms.span as usize).div_ceil(BAND), terms.list.clone());
        list.sort_by_key(|term| store.slot(term.0).at);
        let row = |same: &[(_, i64)]| {
            let masks = (0..count).flat_map(|band| {
                let from = terms.first + (band * BAND) as i64;
                same.iter().map(move |&(var, offset)| Line(store.bits(var, from - offset).0))
            });
            let column = |&(var, offset): &(_, i64)| (store.slot(var).base + offset - terms.first) as usize;
            SharedRow {
                slot: store.slot(same[0].0),
                columns: same.iter().map(column).collect(),
                masks: masks.collect(),
            }
        };
        Self {
            count,
            rows: list.chunk_by(|a, b| store.slot(a.0).at == store.slot(b.0).at).map(row).collect(),
        }
    }
}

impl SharedRow {
    /// A term's part of a band. Its mask takes out the neighbouring words of the state.
    #[inline(always)]
    pub fn term<L: Lanes>(&self, index: usize, band: usize, store: &Store) -> L {
        let from = (64 * self.slot.first_word() + band * BAND) as i64 - self.columns[index] as i64;
        stretch_of::<L>(store.words(), from).and(self.masks[band * self.columns.len() + index].get())
    }
}

/// The 512 bits of `words` from position `from`, with zeros beyond either end.
#[inline(always)]
pub(crate) fn stretch_of<L: Lanes>(words: &[u64], from: i64) -> L {
    let (start, shift) = ((from >> 6) as usize, from as u32 % 64);
    if let Some(rest) = words.get(start..)
        && let Some(low) = rest.first_chunk()
        && let Some(high) = rest[1..].first_chunk()
    {
        return L::load(low).down(shift).or(L::load(high).up(1).up(63 - shift));
    }
    L::load(&near_an_end(words, from).0)
}

#[cold]
fn near_an_end(words: &[u64], from: i64) -> Bits<LANES> {
    Bits::joined(
        |index| words.get(((from >> 6) + index as i64) as usize).copied().unwrap_or(0),
        from as u32 % 64,
    )
}
