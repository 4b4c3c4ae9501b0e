//! The agenda of a model with many propagators: a queue of groups for each cost.

use std::collections::VecDeque;

use super::agenda::{Change, Cost, Event, Watch};

#[derive(Clone, Copy)]
struct Group {
    pending: u64,
    cost: Cost,
    /// In a queue, or running.
    queued: bool,
}

#[derive(Default)]
pub(super) struct Queues {
    groups: Vec<Group>,
    queues: [VecDeque<u32>; 3],
    /// Each with its group.
    watches: Vec<(usize, Watch)>,
    /// The watches of the domain at word `at` are `watches[starts[at]..starts[at + 1]]`.
    starts: Vec<u32>,
}

impl Queues {
    pub fn new(costs: &[Cost], words: usize, mut interests: Vec<(u32, u32, Event)>) -> Self {
        let groups = costs.iter().map(|&cost| Group { pending: 0, cost, queued: false }).collect();
        let (mut watches, mut starts) = (Vec::new(), vec![0; words + 1]);
        interests.sort_unstable_by_key(|&(at, propagator, _)| (at, propagator));
        for same in interests.chunk_by(|a, b| a.0 == b.0 && a.1 / 64 == b.1 / 64) {
            let mut watch = Watch::default();
            same.iter().for_each(|&(_, propagator, event)| watch.add(propagator, event));
            watches.push((same[0].1 as usize / 64, watch));
            starts[same[0].0 as usize + 1] += 1;
        }
        (0..words).for_each(|at| starts[at + 1] += starts[at]);
        Self { groups, queues: Default::default(), watches, starts }
    }

    pub fn watches(&self, at: usize) -> &[(usize, Watch)] {
        &self.watches[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    #[inline(always)]
    pub fn notify(&mut self, at: usize, change: Change) {
        for index in self.starts[at]..self.starts[at + 1] {
            let (group, watch) = &self.watches[index as usize];
            self.wake(*group, watch.woken_by(change));
        }
    }

    #[inline(always)]
    pub fn wake(&mut self, index: usize, propagators: u64) {
        let group = &mut self.groups[index];
        group.pending |= propagators;
        if !group.queued & (propagators != 0) {
            group.queued = true;
            self.queues[group.cost as usize].push_back(index as u32);
        }
    }

    /// The group to run next. It must be handed back with [`Self::release`].
    #[inline(always)]
    pub fn next_group(&mut self) -> Option<usize> {
        self.queues.iter_mut().find_map(VecDeque::pop_front).map(|group| group as usize)
    }

    #[inline(always)]
    pub fn pending(&mut self, group: usize) -> &mut u64 {
        &mut self.groups[group].pending
    }

    #[inline(always)]
    pub fn has_cheaper_than(&self, group: usize) -> bool {
        self.queues[..self.groups[group].cost as usize].iter().any(|queue| !queue.is_empty())
    }

    /// Puts a group that has run back in its queue, if any of it is pending again.
    #[inline(always)]
    pub fn release(&mut self, group: usize) {
        self.groups[group].queued = false;
        self.wake(group, self.groups[group].pending);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        while let Some(index) = self.next_group() {
            let group = &mut self.groups[index];
            (group.pending, group.queued) = (0, false);
        }
    }
}
