use serde::{Deserialize, Serialize};

use super::{Rule, require_in_range};
use crate::engine::{Bits, Builder, Cost, Event, Fail, Propagator, Status, Store, with_words};
use crate::model::{Domain, MAX_SET_SPAN, Var};

/// The nodes from `first` on, each going to its successor, form one cycle. No node is its own successor.
///
/// It keeps each chain of fixed successors from closing early, and fails unless every node can reach
/// every other. Pruning that depends on a depth-first order is left out, since it is not monotone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Circuit {
    pub successors: Vec<Var>,
    pub first: i64,
}

impl Rule for Circuit {
    fn scope(&self) -> Vec<Var> {
        self.successors.clone()
    }

    fn is_satisfied(&self, values: &[i64]) -> bool {
        let count = self.successors.len();
        let step =
            |&node: &usize| usize::try_from(values[self.successors.get(node)?.index()] - self.first).ok();
        let steps_home = std::iter::successors(Some(0), step).skip(1).take(count).position(|node| node == 0);
        count == 0 || (count > 1 && steps_home == Some(count - 1))
    }

    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        if self.successors.len() as u64 > MAX_SET_SPAN {
            return Err(format!(
                "a circuit has {} nodes, and the limit is {MAX_SET_SPAN}",
                self.successors.len()
            ));
        }
        require_in_range([self.first])
    }

    fn post(&self, builder: &mut Builder) {
        let count = self.successors.len();
        let watches = self.successors.iter().map(|&var| (var, Event::Any));
        if count > 0 {
            with_words!(count, N => {
                let tour = Tour::<N> { circuit: self.clone(), nodes: (0..count).collect(), edges: vec![Bits::EMPTY; count] };
                builder.add(tour, Cost::Costly, watches);
            });
        }
    }
}

struct Tour<const N: usize> {
    circuit: Circuit,
    nodes: Bits<N>,
    /// Scratch: the possible successors of each node.
    edges: Vec<Bits<N>>,
}

impl<const N: usize> Tour<N> {
    fn is_strongly_connected(&self) -> bool {
        let origin: Bits<N> = [0].into_iter().collect();
        let (mut reached, mut frontier) = (origin, origin);
        while let Some(node) = frontier.pop() {
            frontier |= self.edges[node] & !reached;
            reached |= self.edges[node];
        }
        let (mut reaching, mut before) = (origin, Bits::EMPTY);
        while reaching != before {
            before = reaching;
            let mut others = self.nodes & !reaching;
            while let Some(node) = others.pop() {
                reaching.insert_if(self.edges[node].meets(&reaching), node);
            }
        }
        reached == self.nodes && reaching == self.nodes
    }
}

impl<const N: usize> Propagator for Tour<N> {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        let Circuit { ref successors, first } = self.circuit;
        let (mut taken, mut fixed) = (Bits::<N>::EMPTY, Bits::<N>::EMPTY);
        for (node, &var) in successors.iter().enumerate() {
            store.set_bounds(var, first, first + successors.len() as i64 - 1)?;
            self.edges[node] = store.bits(var, first);
            if self.edges[node].is_single() {
                if self.edges[node].meets(&taken) || self.edges[node].contains(node) {
                    return Err(Fail);
                }
                taken |= self.edges[node];
                fixed.insert(node);
            }
        }
        let mut starts = self.nodes & !taken;
        while let Some(start) = starts.pop() {
            let (mut end, mut length) = (start, 1);
            while fixed.contains(end) {
                (end, length) = ({ self.edges[end] }.pop().ok_or(Fail)?, length + 1);
            }
            let mut gone = taken;
            gone.insert_if(length < successors.len(), start);
            store.remove_bits(successors[end], first, &gone.0)?;
        }
        if self.is_strongly_connected() { Ok(Status::Unsettled) } else { Err(Fail) }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::constraints::harness::{Claim, check};

    #[test]
    fn keeps_every_solution() {
        check(Claim::Nothing, |case| {
            let count = case.rng.random_range(0..=5);
            let successors = (0..count).map(|_| case.var_among((-2..count).chain(-1..count - 1))).collect();
            Circuit { successors, first: -1 }
        });
    }
}
