//! An index of one job's leases, so that choosing a few to split costs the same in a cluster of any size.

use std::collections::BTreeSet;

use super::{Lease, LeaseId, Time};

#[derive(Default)]
pub(super) struct Roster {
    /// Those with a thread and no order, by when they were last split.
    splittable: BTreeSet<(Time, LeaseId)>,
    ordered: usize,
}

impl Roster {
    pub fn add(&mut self, id: LeaseId, lease: &Lease) {
        if lease.order.is_some() {
            self.ordered += 1;
        } else if !lease.spare {
            self.splittable.insert((lease.whole_since, id));
        }
    }

    pub fn remove(&mut self, id: LeaseId, lease: &Lease) {
        self.ordered -= usize::from(lease.order.is_some());
        self.splittable.remove(&(lease.whole_since, id));
    }

    /// The only way to change a lease's `order`, `spare` or `whole_since`.
    pub fn amend(&mut self, id: LeaseId, lease: &mut Lease, change: impl FnOnce(&mut Lease)) {
        self.remove(id, lease);
        change(lease);
        self.add(id, lease);
    }

    /// The longest unsplit first.
    pub fn splittable(&self) -> impl Iterator<Item = (Time, LeaseId)> {
        self.splittable.iter().copied()
    }

    /// How many leases have an order that is not yet obeyed.
    pub fn ordered(&self) -> usize {
        self.ordered
    }
}
