//! Which propagators must run. They are numbered in groups of 64, so that one OR wakes many.

use super::queues::Queues;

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
    pub any: bool,
    pub min: bool,
    pub max: bool,
    pub fixed: bool,
}

/// The propagators of one group that watch one domain, by event.
#[derive(Clone, Copy, Default)]
pub(super) struct Watch {
    any: u64,
    min: u64,
    max: u64,
    fixed: u64,
}

impl Watch {
    pub fn add(&mut self, propagator: u32, event: Event) {
        let bit_if = |wanted: bool| u64::from(wanted) << (propagator % 64);
        self.any |= bit_if(event == Event::Any);
        self.min |= bit_if(matches!(event, Event::Min | Event::Bounds));
        self.max |= bit_if(matches!(event, Event::Max | Event::Bounds));
        self.fixed |= bit_if(event == Event::Fixed);
    }

    #[inline(always)]
    pub fn woken_by(&self, Change { any, min, max, fixed }: Change) -> u64 {
        let all_if = |happened: bool| u64::from(happened).wrapping_neg();
        self.any & all_if(any) | self.min & all_if(min) | self.max & all_if(max) | self.fixed & all_if(fixed)
    }
}

/// A model with one group needs no queues: one word says which propagators are due.
#[derive(Default)]
pub(super) struct Agenda {
    pub due: u64,
    /// The watch on each word of the state if there is one group, and otherwise empty.
    watches: Vec<Watch>,
    pub queues: Queues,
}

impl Agenda {
    /// `costs` has one for each group, and `interests` holds (word of a domain, number of a propagator, event).
    pub fn new(costs: &[Cost], words: usize, interests: Vec<(u32, u32, Event)>) -> Self {
        if costs.len() != 1 {
            return Self { queues: Queues::new(costs, words, interests), ..Self::default() };
        }
        let mut watches = vec![Watch::default(); words];
        interests.into_iter().for_each(|(at, propagator, event)| watches[at as usize].add(propagator, event));
        Self { watches, ..Self::default() }
    }

    #[inline(always)]
    pub fn has_one_group(&self) -> bool {
        !self.watches.is_empty()
    }

    /// For the domain at `at`: each group, its propagators that any change wakes, and those that only some do.
    pub fn watchers(&self, at: usize) -> Vec<(usize, u64, u64)> {
        let split = |&(group, watch): &(usize, Watch)| {
            (group, watch.any, (watch.min | watch.max | watch.fixed) & !watch.any)
        };
        match self.watches.get(at) {
            Some(&watch) => vec![split(&(0, watch))],
            None => self.queues.watches(at).iter().map(split).collect(),
        }
    }

    #[inline(always)]
    pub fn notify(&mut self, at: usize, change: Change) {
        match self.watches.get(at) {
            Some(watch) => self.due |= watch.woken_by(change),
            None => self.queues.notify(at, change),
        }
    }

    #[inline(always)]
    pub fn wake(&mut self, group: usize, propagators: u64) {
        if self.has_one_group() { self.due |= propagators } else { self.queues.wake(group, propagators) }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        if self.has_one_group() { self.due = 0 } else { self.queues.clear() }
    }
}
