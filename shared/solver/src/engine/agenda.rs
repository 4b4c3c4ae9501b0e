//! Which propagators must run. They are numbered in groups of 64, so that one OR wakes many.

use std::collections::VecDeque;

/// The change to a variable that wakes a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Any,
    Min,
    Max,
    Bounds,
    Fixed,
}

/// A propagator runs only when all cheaper ones are at their fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cost {
    Cheap,
    Moderate,
    Costly,
}

#[derive(Clone, Copy)]
pub(super) struct Change {
    pub min: bool,
    pub max: bool,
    pub fixed: bool,
}

/// The propagators of one group that watch one domain, by event.
#[derive(Clone, Copy, Default)]
struct Watch {
    group: usize,
    any: u64,
    min: u64,
    max: u64,
    fixed: u64,
}

#[derive(Clone, Copy)]
struct Group {
    pending: u64,
    cost: Cost,
    /// In a queue, or running.
    queued: bool,
}

#[derive(Default)]
pub(super) struct Agenda {
    groups: Vec<Group>,
    queues: [VecDeque<u32>; 3],
    watches: Vec<Watch>,
    /// The watches of the domain at word `at` are `watches[starts[at]..starts[at + 1]]`.
    starts: Vec<u32>,
}

impl Agenda {
    /// `interests` holds (word of a domain, number of a propagator, event).
    pub fn new(costs: &[Cost], words: usize, mut interests: Vec<(u32, u32, Event)>) -> Self {
        let groups = costs.iter().map(|&cost| Group { pending: 0, cost, queued: false }).collect();
        let mut agenda = Self { groups, starts: vec![0; words + 1], ..Self::default() };
        interests.sort_unstable_by_key(|&(at, propagator, _)| (at, propagator));
        for same in interests.chunk_by(|a, b| a.0 == b.0 && a.1 / 64 == b.1 / 64) {
            let mut watch = Watch { group: same[0].1 as usize / 64, ..Watch::default() };
            for &(_, propagator, event) in same {
                let bit_if = |wanted: bool| u64::from(wanted) << (propagator % 64);
                watch.any |= bit_if(event == Event::Any);
                watch.min |= bit_if(matches!(event, Event::Min | Event::Bounds));
                watch.max |= bit_if(matches!(event, Event::Max | Event::Bounds));
                watch.fixed |= bit_if(event == Event::Fixed);
            }
            agenda.watches.push(watch);
            agenda.starts[same[0].0 as usize + 1] += 1;
        }
        (0..words).for_each(|at| agenda.starts[at + 1] += agenda.starts[at]);
        agenda
    }

    /// For the domain at `at`: each group, its propagators that any change wakes, and those that only some do.
    pub fn watchers(&self, at: usize) -> impl Iterator<Item = (usize, u64, u64)> {
        let watches = &self.watches[self.starts[at] as usize..self.starts[at + 1] as usize];
        watches
            .iter()
            .map(|watch| (watch.group, watch.any, (watch.min | watch.max | watch.fixed) & !watch.any))
    }

    #[inline(always)]
    pub fn notify(&mut self, at: usize, change: Change) {
        let all_if = |happened: bool| u64::from(happened).wrapping_neg();
        let (min, max, fixed) = (all_if(change.min), all_if(change.max), all_if(change.fixed));
        for index in self.starts[at]..self.starts[at + 1] {
            let watch = &self.watches[index as usize];
            self.wake(watch.group, watch.any | watch.min & min | watch.max & max | watch.fixed & fixed);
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
