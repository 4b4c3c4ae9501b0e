//! Not-equals over values too far apart for any bit matrix.

use super::Terms;
use crate::engine::{Fail, Propagator, Status, Store};
use crate::model::Var;

pub(super) struct NotEquals {
    terms: Vec<(Var, i64)>,
    unfixed: Vec<(Var, i64)>,
    taken: Vec<i64>,
}

impl NotEquals {
    pub fn new(terms: &Terms) -> Self {
        Self { terms: terms.list.clone(), unfixed: Vec::new(), taken: Vec::new() }
    }
}

impl Propagator for NotEquals {
    fn propagate(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.taken.clear();
        self.unfixed.clear();
        for &(var, offset) in &self.terms {
            match store.value(var) {
                Some(value) => self.taken.push(value + offset),
                None => self.unfixed.push((var, offset)),
            }
        }
        self.taken.sort_unstable();
        if self.taken.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Fail);
        }
        for &(var, offset) in &self.unfixed {
            self.taken.iter().try_for_each(|value| store.remove(var, value - offset))?;
        }
        Ok(Status::Unsettled)
    }
}
