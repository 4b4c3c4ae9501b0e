//! The leases that a worker holds in one session, and what the coordinator wants of each.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use birook_proto::v1;
use birook_solver::{Model, Settings, Stretch};

/// A lease, decoded, with its model.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub lease: v1::Lease,
    pub model: Arc<Model>,
    pub settings: Settings,
    pub stretch: Stretch,
}

impl Assignment {
    pub fn new(mut lease: v1::Lease, model: Arc<Model>) -> Result<Self, String> {
        let settings = lease.settings.take().unwrap_or_default().resolve(&model);
        let stretch = Stretch::try_from(&lease.stretch.take().unwrap_or_default());
        Ok(Self {
            settings: settings.map_err(|error| error.to_string())?,
            stretch: stretch.map_err(|error| error.to_string())?,
            lease,
            model,
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Orders {
    pub split: bool,
    pub recall: bool,
    pub bound: Option<i64>,
}

#[derive(Default)]
pub struct Desk {
    waiting: VecDeque<Assignment>,
    /// For each lease, waiting or started, its job and its orders.
    held: BTreeMap<u64, (u64, Orders)>,
    newest: u64,
    closed: bool,
}

impl Desk {
    /// Ignores a lease that comes twice or out of turn; the coordinator takes the latter back.
    pub fn accept(&mut self, assignment: Assignment) {
        let v1::Lease { id, job, .. } = assignment.lease;
        if id > self.newest && !self.closed {
            self.newest = id;
            self.held.insert(id, (job, Orders::default()));
            self.waiting.push_back(assignment);
        }
    }

    pub fn split(&mut self, lease: u64) {
        if let Some((_, orders)) = self.held.get_mut(&lease) {
            orders.split = true;
        }
    }

    /// A lease that no thread has started goes back at once, in the report returned.
    pub fn recall(&mut self, lease: u64) -> Option<v1::Report> {
        self.held.get_mut(&lease)?.1.recall = true;
        let index = self.waiting.iter().position(|waiting| waiting.lease.id == lease)?;
        let stretch = self.waiting.remove(index)?.stretch;
        self.release(lease);
        Some(v1::Report { lease, next: Some((&stretch.next).into()), ..Default::default() })
    }

    pub fn tighten(&mut self, bound: v1::Bound) {
        for (_, orders) in self.held.values_mut().filter(|(job, _)| *job == bound.job) {
            orders.bound = Some(bound.value);
        }
    }

    /// Recalls every lease, and takes no more.
    pub fn close(&mut self) -> Vec<v1::Report> {
        self.closed = true;
        self.heartbeat().leases.into_iter().filter_map(|lease| self.recall(lease)).collect()
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn heartbeat(&self) -> v1::Heartbeat {
        v1::Heartbeat { leases: self.held.keys().copied().collect() }
    }

    pub fn start_next(&mut self) -> Option<Assignment> {
        self.waiting.pop_front()
    }

    /// The orders for a started lease. A split is ordered once.
    pub fn take_orders(&mut self, lease: u64) -> Orders {
        match self.held.get_mut(&lease) {
            Some((_, orders)) => std::mem::replace(orders, Orders { split: false, ..*orders }),
            None => Orders { recall: true, ..Orders::default() },
        }
    }

    pub fn release(&mut self, lease: u64) {
        self.held.remove(&lease);
    }
}
