//! Arc and bounds consistency on each constraint as posted, by Mackworth's AC-3.

use std::collections::VecDeque;

use super::{Filtering, WipeOut};
use crate::network::{Constraint, Network, Values};

pub fn enforce(network: &Network, domains: &mut [Values]) -> Filtering {
    restore(network, domains, 0..domains.len(), network.constraints.len())
}

/// Makes the first `count` constraints arc consistent again, after the domains of `changed` shrank.
pub fn restore(
    network: &Network,
    domains: &mut [Values],
    changed: impl IntoIterator<Item = usize>,
    count: usize,
) -> Filtering {
    propagate(network, domains, changed, count, |constraint, position, domains| {
        constraint.supported(position, domains[constraint.scope[position]], domains, &network.checks)
    })
}

/// Removes least and greatest values that have no support in the domains of the other variables.
pub fn enforce_on_bounds(network: &Network, domains: &mut [Values]) -> Filtering {
    propagate(
        network,
        domains,
        0..domains.len(),
        network.constraints.len(),
        |constraint, position, domains| {
            let domain = domains[constraint.scope[position]];
            let bounds: Values = domain.min().into_iter().chain(domain.max()).collect();
            (domain - bounds) | constraint.supported(position, bounds, domains, &network.checks)
        },
    )
}

/// Revises constraints until none removes a value. `kept` gives what one leaves to a position of its scope.
fn propagate(
    network: &Network,
    domains: &mut [Values],
    changed: impl IntoIterator<Item = usize>,
    count: usize,
    kept: impl Fn(&Constraint, usize, &[Values]) -> Values,
) -> Filtering {
    require_values(domains)?;
    let mut agenda = Agenda { queue: VecDeque::new(), queued: vec![false; count] };
    changed.into_iter().for_each(|var| agenda.add(&network.constraints_on[var]));
    while let Some(index) = agenda.take() {
        let constraint = &network.constraints[index];
        for (position, &var) in constraint.scope.iter().enumerate() {
            let kept = kept(constraint, position, domains);
            if kept.is_empty() {
                return Err(WipeOut);
            }
            if kept != domains[var] {
                domains[var] = kept;
                agenda.add(&network.constraints_on[var]);
            }
        }
    }
    Ok(())
}

pub fn require_values(domains: &[Values]) -> Filtering {
    if domains.iter().any(|domain| domain.is_empty()) { Err(WipeOut) } else { Ok(()) }
}

/// The constraints to revise, each at most once. Those beyond `queued` are ignored.
struct Agenda {
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

impl Agenda {
    fn add(&mut self, constraints: &[usize]) {
        for &index in constraints {
            if self.queued.get(index) == Some(&false) {
                self.queued[index] = true;
                self.queue.push_back(index);
            }
        }
    }

    fn take(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&index| self.queued[index] = false)
    }
}
