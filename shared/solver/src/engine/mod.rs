//! Domains, propagators and their common fixpoint.
//!
//! One engine serves two regimes. A small state is copied at each branch and swept by a few
//! [kernels](crate::kernels). A large one logs what changes, and wakes only the propagators that watch it.

mod agenda;
mod bits;
mod builder;
mod layout;
mod memory;
mod pair;
mod queues;
mod sets;
mod sheet;
mod store;
mod wide;

use std::hint::select_unpredictable;

pub(crate) use self::agenda::{Cost, Event};
pub(crate) use self::bits::{Bits, Ones, bits_from, shift, window, with_words};
pub(crate) use self::builder::Builder;
pub(crate) use self::sets::windows;
pub(crate) use self::sheet::Sheet;
pub(crate) use self::store::{Cell, Fail, Outcome, Slot, Store};
use crate::lanes::Simd;
use crate::model::{Domain, Model, Var};
use crate::tree::{Decision, Relation};

/// Removes values that one constraint, or a batch of them, rules out.
///
/// What it removes must depend only on the domains, and smaller domains must never make it remove less. Then
/// the fixpoint is the same in any order, which is what makes counts the same on any cluster. Once its
/// variables are fixed it must fail unless the constraint holds.
pub(crate) trait Propagator: Send {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail>;

    /// Called once, with its own number in the agenda, when all propagators and their watches are known.
    fn prepare(&mut self, _store: &Store, _number: usize) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Its own changes wake it again. Always safe.
    Unsettled,
    /// Running again would remove nothing. Beware of variables that share a domain.
    Settled,
    /// It can remove nothing more in this subtree.
    Entailed,
}

impl Status {
    pub fn settled_if(settled: bool) -> Self {
        if settled { Self::Settled } else { Self::Unsettled }
    }
}

/// Why propagation did not reach a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Failed,
    /// It has run long, and goes on at the next call, so that a caller can stay responsive.
    Interrupted,
}

impl From<Fail> for Halt {
    fn from(Fail: Fail) -> Self {
        Self::Failed
    }
}

const PASSES_BEFORE_INTERRUPT: usize = 1 << 14;

/// Up to 64 propagators: all those of the model, or some of one cost.
struct Group {
    propagators: Vec<Box<dyn Propagator>>,
    entailed: Cell,
    /// Which of them have these costs.
    cheap: u64,
    moderate: u64,
}

pub(crate) struct Engine {
    pub store: Store,
    groups: Vec<Group>,
    failed: bool,
}

impl Engine {
    /// Posts the side constraints of a valid model on `domains`, after whatever `begin` adds.
    /// `None` if the domains alone show that there is no solution.
    pub fn new<T>(
        model: &Model,
        domains: &[Domain],
        simd: Simd,
        begin: impl FnOnce(&mut Builder) -> T,
    ) -> Option<(Self, T)> {
        let mut builder = Builder::new(layout::lay_out(model, domains)?, simd);
        let begun = begin(&mut builder);
        model.constraints.iter().for_each(|constraint| constraint.rule().post(&mut builder));
        Some((builder.finish(), begun))
    }

    pub fn var_count(&self) -> usize {
        self.store.slots.len()
    }

    pub fn domains(&self) -> Vec<Domain> {
        self.vars().map(|var| self.store.domain(var)).collect()
    }

    /// Whether some domain has shrunk so far that a new layout would keep it in a better form.
    pub fn has_outgrown_layout(&self) -> bool {
        self.vars().filter(|&var| !self.store.slot(var).is_row()).any(|var| {
            let (min, max) = self.store.bounds(var);
            let words = layout::words_for(&Domain::range(min, max));
            words == 1 || (words > 0 && !self.store.is_set(var))
        })
    }

    fn vars(&self) -> impl Iterator<Item = Var> {
        (0..self.var_count() as u32).map(Var)
    }

    pub fn wake_all(&mut self) {
        for (index, group) in self.groups.iter().enumerate() {
            self.store.agenda.wake(index, u64::MAX >> (64 - group.propagators.len()));
        }
    }

    #[inline(always)]
    pub fn save(&mut self) {
        self.store.memory.save();
    }

    /// Returns to the last saved state, and forgets that save.
    #[inline(always)]
    pub fn restore(&mut self) {
        self.store.agenda.clear();
        self.store.memory.restore();
        self.failed = false;
    }

    /// Takes a branch. If that empties a domain, the next [`Self::propagate`] says so.
    #[inline(always)]
    pub fn decide(&mut self, Decision { var, relation, value, .. }: Decision) {
        let outcome = match relation {
            Relation::Equal => self.store.assign(var, value),
            Relation::NotEqual => self.store.remove(var, value),
            Relation::AtMost => self.store.set_max(var, value),
            Relation::Above => self.store.set_min(var, value + 1),
        };
        self.failed |= outcome.is_err();
    }

    /// Runs the propagators that changes have woken, until none is left. After a failure, only restore.
    #[inline(always)]
    pub fn propagate(&mut self) -> Result<(), Halt> {
        if self.failed {
            return Err(Halt::Failed);
        }
        if self.store.agenda.has_one_group() { self.run_due() } else { self.run_queues() }
    }

    /// Each pass runs the propagators of the least cost that are due at its start.
    #[inline(always)]
    fn run_due(&mut self) -> Result<(), Halt> {
        let (store, Group { propagators, entailed, cheap, moderate }) =
            (&mut self.store, &mut self.groups[0]);
        for _ in 0..PASSES_BEFORE_INTERRUPT {
            let due = store.agenda.due & !store.cell(*entailed);
            if due == 0 {
                return Ok(());
            }
            let dearer =
                select_unpredictable(due & *moderate == 0, due & due.wrapping_neg(), due & *moderate);
            for number in Ones(select_unpredictable(due & *cheap == 0, dearer, due & *cheap)) {
                store.agenda.due &= !(1 << number);
                let status = propagators[number].propagate(store)?;
                store.agenda.due &= !(u64::from(status != Status::Unsettled) << number);
                if status == Status::Entailed {
                    store.set_cell(*entailed, store.cell(*entailed) | 1 << number);
                }
            }
        }
        Err(Halt::Interrupted)
    }

    #[inline(never)]
    fn run_queues(&mut self) -> Result<(), Halt> {
        for _ in 0..PASSES_BEFORE_INTERRUPT {
            let Some(group) = self.store.agenda.queues.next_group() else { return Ok(()) };
            let outcome = self.run_group(group);
            if outcome.is_err() {
                *self.store.agenda.queues.pending(group) = 0;
            }
            self.store.agenda.queues.release(group);
            outcome?;
        }
        Err(Halt::Interrupted)
    }

    /// One pass over a group's pending propagators, in order.
    #[inline(always)]
    fn run_group(&mut self, index: usize) -> Outcome {
        let (store, Group { propagators, entailed, .. }) = (&mut self.store, &mut self.groups[index]);
        let (mut alive, mut ahead) = (!store.cell(*entailed), u64::MAX);
        while let Some(number) = Ones(*store.agenda.queues.pending(index) & alive & ahead).next() {
            let bit = 1 << number;
            ahead = !1 << number;
            *store.agenda.queues.pending(index) &= !bit;
            match propagators[number].propagate(store)? {
                Status::Unsettled => {}
                Status::Settled => *store.agenda.queues.pending(index) &= !bit,
                Status::Entailed => {
                    alive &= !bit;
                    store.set_cell(*entailed, !alive);
                }
            }
            if store.agenda.queues.has_cheaper_than(index) {
                break;
            }
        }
        *store.agenda.queues.pending(index) &= alive;
        Ok(())
    }
}
