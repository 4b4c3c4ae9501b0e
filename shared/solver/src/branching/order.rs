use std::collections::HashSet;

use crate::engine::{Builder, Cell, Store};
use crate::model::Var;

/// Variables in a fixed order, with a cursor past those that are fixed, so that a long list is not rescanned.
pub(super) struct Order {
    vars: Vec<Var>,
    cursor: Cell,
}

/// Drops the variables that share their domain with an earlier one, since that one wins every tie.
pub(super) fn first_of_each_domain(mut vars: Vec<Var>, store: &Store) -> Vec<Var> {
    let mut seen = HashSet::new();
    vars.retain(|&var| seen.insert(store.slot(var).at));
    vars
}

impl Order {
    pub fn new(vars: Vec<Var>, builder: &mut Builder) -> Self {
        Self::of_all(first_of_each_domain(vars, builder.store()), builder)
    }

    /// Keeps variables that share a domain, for choices that compare their values.
    pub fn of_all(vars: Vec<Var>, builder: &mut Builder) -> Self {
        Self { vars, cursor: builder.cell(0) }
    }

    /// The variables from the first unfixed one on.
    #[inline(always)]
    pub fn unfinished(&self, store: &mut Store) -> &[Var] {
        let mut cursor = store.cell(self.cursor) as usize;
        while self.vars.get(cursor).is_some_and(|&var| store.is_fixed(var)) {
            cursor += 1;
        }
        store.set_cell(self.cursor, cursor as u64);
        &self.vars[cursor..]
    }

    #[inline(always)]
    pub fn first_unfixed(&self, store: &mut Store) -> Option<Var> {
        self.unfinished(store).first().copied()
    }
}
