//! Collects propagators, and wires them to the domains that they watch.

use super::agenda::{Agenda, Cost, Event};
use super::store::{Cell, Store};
use super::{Engine, Group, Propagator};
use crate::kernels::Batches;
use crate::lanes::Simd;
use crate::model::Var;

pub(crate) struct Builder {
    store: Store,
    posted: Vec<Posted>,
    /// Constraints of the shapes that kernels take, until all are known.
    pub batches: Batches,
    pub simd: Simd,
}

struct Posted {
    propagator: Box<dyn Propagator>,
    cost: Cost,
    watches: Vec<(u32, Event)>,
}

impl Builder {
    pub(super) fn new(store: Store, simd: Simd) -> Self {
        Self { store, posted: Vec::new(), batches: Batches::default(), simd }
    }

    /// The domains before any propagation.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Whether the model is small enough that sweeping many constraints at once beats waking them one by one.
    pub fn is_dense(&self) -> bool {
        self.store.memory.is_small()
    }

    pub fn cell(&mut self, initial: u64) -> Cell {
        Cell(self.store.memory.allocate(&[initial]) as u32)
    }

    /// Adds a propagator. It runs at the root, and then after each of the events.
    pub fn add(
        &mut self,
        propagator: impl Propagator + 'static,
        cost: Cost,
        watches: impl IntoIterator<Item = (Var, Event)>,
    ) {
        self.add_boxed(Box::new(propagator), cost, watches);
    }

    pub fn add_boxed(
        &mut self,
        propagator: Box<dyn Propagator>,
        cost: Cost,
        watches: impl IntoIterator<Item = (Var, Event)>,
    ) {
        let watches = watches.into_iter().map(|(var, event)| (self.store.slot(var).at, event)).collect();
        self.posted.push(Posted { propagator, cost, watches });
    }

    pub(super) fn finish(mut self) -> Engine {
        std::mem::take(&mut self.batches).post(&mut self);
        self.posted.sort_by_key(|posted| posted.cost);
        let (mut groups, mut costs, mut interests) = (Vec::<Group>::new(), Vec::new(), Vec::new());
        let mixed = self.posted.len() <= 64;
        for posted in std::mem::take(&mut self.posted) {
            if costs.last().is_none_or(|&cost| cost != posted.cost && !mixed)
                || groups.last().is_some_and(|group| group.propagators.len() == 64)
            {
                groups.push(Group { propagators: Vec::new(), entailed: self.cell(0), cheap: 0, moderate: 0 });
                costs.push(posted.cost);
            }
            let Group { propagators, cheap, moderate, .. } = &mut groups[costs.len() - 1];
            *cheap |= u64::from(posted.cost == Cost::Cheap) << propagators.len();
            *moderate |= u64::from(posted.cost == Cost::Moderate) << propagators.len();
            let number = ((costs.len() - 1) * 64 + propagators.len()) as u32;
            interests.extend(posted.watches.into_iter().map(|(at, event)| (at, number, event)));
            propagators.push(posted.propagator);
        }
        let mut store = self.store;
        store.memory.seal();
        store.agenda = Agenda::new(&costs, store.words().len(), interests);
        for (index, group) in groups.iter_mut().enumerate() {
            group
                .propagators
                .iter_mut()
                .zip(index * 64..)
                .for_each(|(propagator, number)| propagator.prepare(&store, number));
        }
        let mut engine = Engine { store, groups, failed: false };
        engine.wake_all();
        engine
    }
}
