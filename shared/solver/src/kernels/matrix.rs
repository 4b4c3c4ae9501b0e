//! The bit matrix of a permutation, as lanes: rows are the primal domains, and columns the dual ones.
//! Small matrices stand side by side in the 64 columns, so that one sweep serves them all.

use std::collections::BTreeMap;

use crate::distinct::Terms;
use crate::engine::Store;
use crate::lanes::{LANES, Line};

const NO_TERM: u64 = 64;
/// A matrix with more slices than this for each eight terms is too scattered for lanes.
const MAX_SCATTER: usize = 8;

/// Terms as *slices*: a line of rows, with the shift that lines each row up with the columns.
/// A row that several terms share is in as many slices.
#[derive(Default)]
pub(crate) struct Matrix {
    pub lines: Vec<u32>,
    /// 64, which shifts everything out, where a slice has no term.
    pub shifts: Vec<Line>,
    /// The index of each term in its list.
    pub numbers: Vec<Line>,
    /// For each list of terms, its index among those given and its first column.
    pub blocks: Vec<(usize, u32)>,
}

impl Matrix {
    pub fn fits(terms: &Terms, store: &Store) -> bool {
        (1..=64).contains(&terms.list.len())
            && terms.span <= 64
            && terms.vars().all(|var| store.slot(var).is_row())
    }

    /// The matrix of one list of terms over the lines of the state, if lanes suit it.
    pub fn alone(terms: &Terms, store: &Store) -> Option<Self> {
        let matrix = Self::fits(terms, store).then(|| Self::side_by_side(&[terms], store).pop())??;
        (matrix.lines.len() <= MAX_SCATTER * terms.list.len().div_ceil(LANES)).then_some(matrix)
    }

    /// Packs lists that fit, in order, into matrices over the lines of the state.
    pub fn side_by_side(lists: &[&Terms], store: &Store) -> Vec<Self> {
        let mut packed: Vec<Vec<(usize, u32)>> = Vec::new();
        let mut column = 64;
        for (index, terms) in lists.iter().enumerate() {
            if column + terms.span > 64 {
                packed.push(Vec::new());
                column = 0;
            }
            let last = packed.len() - 1;
            packed[last].push((index, column as u32));
            column += terms.span;
        }
        packed.into_iter().map(|blocks| Self::of_blocks(blocks, lists, store)).collect()
    }

    fn of_blocks(blocks: Vec<(usize, u32)>, lists: &[&Terms], store: &Store) -> Self {
        let mut slices = BTreeMap::<(usize, u32), (Line, Line)>::new();
        let mut depths = BTreeMap::<u32, usize>::new();
        for &(index, column) in &blocks {
            for (&(var, offset), number) in lists[index].list.iter().zip(0..) {
                let (slot, lane) = (store.slot(var), store.slot(var).at as usize % LANES);
                let depth = depths.entry(slot.at).and_modify(|depth| *depth += 1).or_default();
                let slice = slices
                    .entry((*depth, slot.at / LANES as u32))
                    .or_insert((Line::of(NO_TERM), Line::of(0)));
                slice.0.0[lane] = (slot.base + offset - lists[index].first) as u64 + u64::from(column);
                slice.1.0[lane] = number;
            }
        }
        let (shifts, numbers) = slices.values().copied().unzip();
        Self { lines: slices.keys().map(|key| key.1).collect(), shifts, numbers, blocks }
    }

    /// Renumbers the lines by their place among `sources`.
    pub fn move_onto(&mut self, sources: &[u32]) {
        self.lines.iter_mut().for_each(|line| *line = sources.partition_point(|source| source < line) as u32);
    }

    /// Adds empty slices, so that the slices go through lines `0..count` over and over.
    pub fn pad_to_layers(&mut self, count: usize) {
        let mut slice = 0;
        while slice < self.lines.len() || slice % count != 0 {
            if self.lines.get(slice) != Some(&((slice % count) as u32)) {
                self.lines.insert(slice, (slice % count) as u32);
                self.shifts.insert(slice, Line::of(NO_TERM));
                self.numbers.insert(slice, Line::of(0));
            }
            slice += 1;
        }
    }

    /// The (slice, lane) of every term.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize)> {
        let lanes = (0..self.lines.len()).flat_map(|slice| (0..LANES).map(move |lane| (slice, lane)));
        lanes.filter(|&(slice, lane)| self.shifts[slice].0[lane] != NO_TERM)
    }
}
