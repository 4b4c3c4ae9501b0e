//! A fixed model of what a node costs. It stands in for a clock, so that choices and budgets are repeatable.

use crate::{Channel, Constraint, Model, Settings};

// Nanoseconds, fitted to the catalogue on a 2 GHz core with AVX-512.
const NODE: f64 = 100.0;
const MATRIX_WORD: f64 = 5.0;
const MATCHED_WORD: f64 = 15.0;
const DUAL_WORD: f64 = 1.0;
const SIDE_VARIABLE: f64 = 5.0;

/// Roughly the nanoseconds that a node takes. Only ratios between settings of one model are dependable.
pub fn node_cost(model: &Model, settings: &Settings) -> f64 {
    let padded = settings.formulation.channel() == Some(Channel::C);
    let words = model.mappings.iter().map(|mapping| {
        let rows = if padded { mapping.values.size() } else { mapping.vars.len() as u64 };
        (rows * mapping.values.span().div_ceil(64)) as f64
    });
    let word = MATRIX_WORD
        + MATCHED_WORD * f64::from(settings.formulation.has_all_different())
        + DUAL_WORD * f64::from(settings.heuristic.needs_duals());
    NODE + word * words.sum::<f64>()
        + SIDE_VARIABLE * model.constraints.iter().map(watched).sum::<usize>() as f64
}

/// How many variables a constraint reads at a typical node.
fn watched(constraint: &Constraint) -> usize {
    match constraint {
        Constraint::Offset(_) => 0,
        Constraint::Lookup(_) => 3,
        _ => constraint.scope().len(),
    }
}
