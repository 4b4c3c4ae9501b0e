//! Not-equals and channelling on a bit matrix held in registers. All constraints over the same rows, such as a
//! permutation and its diagonals, reach their common fixpoint in one call.

use std::collections::BTreeMap;

use super::Batches;
use super::matrix::{Layers, Rows};
use crate::distinct::{Cover, Terms};
use crate::engine::{Blanket, Builder, Cost, Event, Fail, Ones, Outcome, Propagator, Status, Store};
use crate::lanes::{Kernel, LANES, Lanes, Simd};
use crate::model::Var;

pub(super) struct Accepted {
    rows: Rows,
    vars: Vec<Var>,
    group: Group,
}

/// One set of distinct terms.
struct Group {
    layers: Layers,
    /// The values to channel, and how many of them may go unused.
    cover: Option<(u64, u32)>,
    taken: u64,
}

impl Batches {
    pub fn offer_distinct(builder: &mut Builder, terms: &Terms, cover: Option<Cover>) -> bool {
        let Some(rows) = Rows::of(terms, builder.store()) else { return false };
        let layers = Layers::of(terms, &rows, builder.store());
        let cover = cover.map(|cover| (cover.bits::<1>(terms).0[0], cover.spare));
        builder.batches.distinct.push(Accepted {
            rows,
            vars: terms.vars().collect(),
            group: Group { layers, cover, taken: 0 },
        });
        true
    }
}

pub(super) fn post(accepted: Vec<Accepted>, builder: &mut Builder) {
    let mut by_rows = BTreeMap::new();
    for Accepted { rows, vars, group } in accepted {
        by_rows.entry(rows.at.clone()).or_insert((rows, vars, Vec::new())).2.push(group);
    }
    for (rows, vars, groups) in by_rows.into_values() {
        let event = if groups.iter().any(|group| group.cover.is_some()) { Event::Any } else { Event::Fixed };
        let propagator = Distinct { rows, groups, blanket: None, simd: builder.simd };
        builder.add(propagator, Cost::Cheap, vars.into_iter().map(|var| (var, event)));
    }
}

struct Distinct {
    rows: Rows,
    groups: Vec<Group>,
    blanket: Option<Blanket>,
    simd: Simd,
}

impl Propagator for Distinct {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let simd = self.simd;
        match self.rows.vectors() {
            1 => simd.run(Sweep::<1>(self, store)),
            2 => simd.run(Sweep::<2>(self, store)),
            3 => simd.run(Sweep::<3>(self, store)),
            4 => simd.run(Sweep::<4>(self, store)),
            5 => simd.run(Sweep::<5>(self, store)),
            6 => simd.run(Sweep::<6>(self, store)),
            7 => simd.run(Sweep::<7>(self, store)),
            _ => simd.run(Sweep::<8>(self, store)),
        }?;
        Ok(Status::Settled)
    }

    fn prepare(&mut self, store: &Store) {
        let whole_vectors = |start| start + self.rows.vectors() * LANES <= store.words().len();
        self.blanket = store.blanket(&self.rows.at).filter(|_| self.rows.start.is_some_and(whole_vectors));
    }
}

/// One call of the propagator, on `V` vectors.
struct Sweep<'a, const V: usize>(&'a mut Distinct, &'a mut Store);

impl<const V: usize> Kernel for Sweep<'_, V> {
    type Output = Outcome;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Outcome {
        let Self(distinct, store) = self;
        let mut before = [L::zero(); V];
        for (vector, rows) in before.iter_mut().enumerate() {
            *rows = distinct.rows.load(store.words(), vector);
        }
        let mut rows = before;
        loop {
            remove_taken_values(&mut distinct.groups, &mut rows)?;
            if !give_lone_values(&distinct.groups, &mut rows)? {
                return distinct.commit(store, &before, &rows);
            }
        }
    }
}

/// Takes the values of fixed terms from the others, until no more become fixed.
/// An empty row counts as fixed but takes no value, so it fails as a clash does.
#[inline(always)]
fn remove_taken_values<L: Lanes, const V: usize>(groups: &mut [Group], rows: &mut [L; V]) -> Outcome {
    let mut handled = 0;
    for pass in 0.. {
        let (mut singles, mut fixed) = ([L::zero(); V], 0);
        for v in 0..V {
            let is_single = rows[v].is_single();
            singles[v] = L::select(is_single, rows[v], L::zero());
            fixed |= u64::from(L::mask_bits(is_single)) << (v * LANES);
        }
        if pass > 0 && fixed == handled {
            break;
        }
        handled = fixed;
        let mut gone = [L::zero(); V];
        for group in groups.iter_mut() {
            let layers = group.layers.shifts.as_chunks::<V>().0;
            let (mut taken, mut takers) = (L::zero(), 0);
            for (shifts, members) in layers.iter().zip(&group.layers.members) {
                takers += (fixed & members).count_ones();
                for v in 0..V {
                    taken = taken.or(singles[v].shl(L::load(&shifts[v].0)));
                }
            }
            group.taken = taken.union();
            if group.taken.count_ones() != takers {
                return Err(Fail);
            }
            for shifts in layers {
                for v in 0..V {
                    gone[v] = gone[v].or(L::splat(group.taken).shr(L::load(&shifts[v].0)));
                }
            }
        }
        for v in 0..V {
            rows[v] = rows[v].without(gone[v]).or(singles[v]);
        }
    }
    Ok(())
}

/// Gives each value that has one candidate left to that candidate, and says whether there was any.
#[inline(always)]
fn give_lone_values<L: Lanes, const V: usize>(groups: &[Group], rows: &mut [L; V]) -> Result<bool, Fail> {
    for group in groups {
        let Some((values, spare)) = group.cover else { continue };
        let layers = group.layers.shifts.as_chunks::<V>().0;
        let (mut once, mut twice) = (L::zero(), L::zero());
        for shifts in layers {
            for v in 0..V {
                let terms = rows[v].shl(L::load(&shifts[v].0));
                (once, twice) = (once.or(terms), twice.or(once.and(terms)));
            }
        }
        for distance in [4, 2, 1] {
            let other = once.swap(distance);
            (once, twice) = (once.or(other), twice.or(twice.swap(distance)).or(once.and(other)));
        }
        let unused = (values & !once.first()).count_ones();
        if unused > spare {
            return Err(Fail);
        }
        let lone = once.without(twice).first() & !group.taken;
        if unused < spare || lone == 0 {
            continue;
        }
        for v in 0..V {
            let mut given = L::zero();
            for shifts in layers {
                given = given.or(L::splat(lone).shr(L::load(&shifts[v].0)));
            }
            given = given.and(rows[v]);
            rows[v] = L::select(given.is_zero(), rows[v], L::select(given.is_single(), given, L::zero()));
        }
        return Ok(true);
    }
    Ok(false)
}

impl Distinct {
    #[inline(always)]
    fn commit<L: Lanes, const V: usize>(
        &self,
        store: &mut Store,
        before: &[L; V],
        after: &[L; V],
    ) -> Outcome {
        let mut changed = 0;
        for v in 0..V {
            changed |= u64::from(before[v].xor(after[v]).nonzero_lanes()) << (v * LANES);
        }
        if changed == 0 {
            return Ok(());
        }
        if let (Some(blanket), Some(start)) = (&self.blanket, self.rows.start) {
            let vectors = &mut store.overwrite_rows(blanket)[start..].as_chunks_mut::<LANES>().0[..V];
            for v in 0..V {
                vectors[v] = L::load(&vectors[v]).without(before[v].xor(after[v])).to_array();
            }
            return Ok(());
        }
        let mut kept = [[0; LANES]; V];
        for v in 0..V {
            kept[v] = after[v].to_array();
        }
        for row in Ones(changed) {
            store.narrow_row(self.rows.at[row], kept.as_flattened()[row])?;
        }
        Ok(())
    }
}
