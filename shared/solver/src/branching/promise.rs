//! Geelen's promise (ECAI 1992): the product of the domain sizes that an assignment leaves to the other
//! variables of its view. A variable of size s that loses a value scales the product by (s - 1) / s.
//!
//! Floating-point products taken in one order are the same on every machine.

use super::duals::Duals;
use crate::distinct::Terms;
use crate::engine::Store;
use crate::model::Var;

fn after_losing_one(size: u64) -> f64 {
    (size - 1) as f64 / size as f64
}

/// The last of the most promising options.
fn best<T>(options: impl Iterator<Item = (T, f64)>) -> Option<T> {
    options.max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
}

/// For a primal variable, in the given mappings.
pub(super) fn best_value<'a>(
    store: &Store,
    var: Var,
    mappings: impl Iterator<Item = &'a Terms> + Clone,
) -> i64 {
    let promise = |value| {
        let rivals = mappings
            .clone()
            .flat_map(Terms::vars)
            .filter(|&other| other != var && store.contains(other, value));
        rivals.map(|rival| after_losing_one(store.size(rival))).product()
    };
    best(store.values(var).map(|value| (value, promise(value)))).unwrap_or(store.min(var))
}

/// For the dual variable of `value`; `None` if that is fixed.
pub(super) fn best_candidate(store: &Store, duals: &Duals, value: i64) -> Option<Var> {
    let promise = |var| {
        let rivals = store.values(var).filter(|&other| other != value);
        rivals.map(|rival| after_losing_one(duals.size(store, rival))).product()
    };
    best(duals.candidates(store, value).map(|var| (var, promise(var))))
}
