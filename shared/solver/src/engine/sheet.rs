//! A kernel's working copy of the lines of the state that hold its rows. The kernel narrows the copy as often as
//! it likes, and the others hear of it once.

use std::collections::BTreeMap;

use super::bits::Ones;
use super::store::{Outcome, Store};
use crate::lanes::{AlignedWords, LANES, Lanes, Line};
use crate::model::Var;

/// Waking this many propagators needlessly costs less than looking at each changed row.
const MAX_NEEDLESS_WAKES: u32 = 6;

pub(crate) struct Sheet {
    pub rows: AlignedWords,
    /// Which lines of the state it holds, ascending.
    sources: Vec<u32>,
    vars: Vec<Var>,
    /// For each group of propagators, those that watch each row. Present if whole lines can be written back.
    audience: Option<Vec<(usize, Vec<Line>)>>,
}

impl Sheet {
    /// For variables whose domains are rows.
    pub fn new(vars: impl IntoIterator<Item = Var>, store: &Store) -> Self {
        let vars: Vec<Var> = vars.into_iter().collect();
        let mut sources: Vec<u32> = vars.iter().map(|&var| store.slot(var).at / LANES as u32).collect();
        sources.sort_unstable();
        sources.dedup();
        let rows = AlignedWords { lines: vec![Line::default(); sources.len()] };
        Self { rows, sources, vars, audience: None }
    }

    #[inline(always)]
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// Where a variable's row is in the copy.
    pub fn row_of(&self, var: Var, store: &Store) -> usize {
        let at = store.slot(var).at as usize;
        self.sources.partition_point(|&line| (line as usize) < at / LANES) * LANES + at % LANES
    }

    /// For the propagator with this number, which must reach its own fixpoint before it commits.
    pub fn prepare(&mut self, store: &Store, number: usize) {
        if !store.memory.is_small() {
            return;
        }
        let mut by_group = BTreeMap::<usize, (u64, Vec<Line>)>::new();
        for &var in &self.vars {
            let row = self.row_of(var, store);
            for (group, always, sometimes) in store.agenda.watchers(store.slot(var).at as usize) {
                let others = if group == number / 64 { !(1 << (number % 64)) } else { u64::MAX };
                if (always | sometimes) & others != 0 {
                    let (choosy, lines) = by_group
                        .entry(group)
                        .or_insert_with(|| (0, vec![Line::default(); self.sources.len()]));
                    *choosy |= sometimes & others;
                    lines[row / LANES].0[row % LANES] = (always | sometimes) & others;
                }
            }
        }
        if by_group.values().map(|(choosy, _)| choosy.count_ones()).sum::<u32>() <= MAX_NEEDLESS_WAKES {
            self.audience = Some(by_group.into_iter().map(|(group, (_, lines))| (group, lines)).collect());
        }
    }

    #[inline(always)]
    pub fn load(&mut self, store: &Store) {
        let state = store.lines();
        for (line, &source) in self.rows.lines.iter_mut().zip(&self.sources) {
            *line = state[source as usize];
        }
    }

    /// Writes the copy back. None of the kernel's rows may be empty, and no other word changed.
    #[inline(always)]
    pub fn commit<L: Lanes>(&self, store: &mut Store) -> Outcome {
        self.commit_lines::<L>(&self.rows.lines, store)
    }

    /// The same, for a copy that the kernel kept elsewhere.
    #[inline(always)]
    pub fn commit_lines<L: Lanes>(&self, lines: &[Line], store: &mut Store) -> Outcome {
        let sources = &self.sources[..lines.len()];
        let Some(audience) = &self.audience else {
            for (line, &source) in lines.iter().zip(sources) {
                let (rows, changed) =
                    (line.0, line.get::<L>().xor(store.lines()[source as usize].get()).nonzero_lanes());
                for lane in Ones(changed.into()) {
                    store.narrow_row(source * LANES as u32 + lane as u32, rows[lane])?;
                }
            }
            return Ok(());
        };
        let state = store.memory.unlogged_lines();
        for (group, watchers) in audience {
            let mut woken = L::zero();
            for ((line, &source), watchers) in lines.iter().zip(sources).zip(&watchers[..lines.len()]) {
                let is_same = line.get::<L>().xor(state[source as usize].get()).is_zero();
                woken = L::select(is_same, woken, woken.or(watchers.get()));
            }
            store.agenda.wake(*group, woken.union());
        }
        for (line, &source) in lines.iter().zip(sources) {
            state[source as usize].set::<L>(line.get());
        }
        Ok(())
    }
}
