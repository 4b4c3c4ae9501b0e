//! A fixed model of what a node costs. It stands in for a clock, so that choices and budgets are repeatable.

use crate::constraints::Strength;
use crate::{Channel, Constraint, Domain, Heuristic, MAX_SET_SPAN, Model, Settings};

// Nanoseconds on a slow server core, fitted to the catalogue.
const NODE: f64 = 150.0;
/// For each word of a matrix that the kernels hold as lanes, and for each word of a wider one.
const DISTINCT: [f64; 2] = [3.0, 8.0];
const MATCHING: [f64; 2] = [15.0, 20.0];
/// Signed, and absolute.
const NARROW_DIFFERENCE: [f64; 2] = [25.0, 90.0];
const WIDE_DIFFERENCE_PAIR: f64 = 0.3;
/// On a domain of one word, and on a wider one.
const LINEAR_TERM: [f64; 2] = [12.0, 35.0];
const LOOKUP: f64 = 20.0;
const OTHER_VARIABLE: f64 = 35.0;
/// A node of a large model wakes few of its constraints, so their cost levels off.
const MOST_FOR_LIGHT_CONSTRAINTS: f64 = 50_000.0;
/// Counting the dual sizes, as a share of keeping a matrix distinct.
const DUAL_SHARE: f64 = 0.25;
/// The same for ranking the values.
const RANKING_SHARE: f64 = 0.5;

/// Roughly the nanoseconds that a node takes. It is a guide to ratios, and may be several times off.
pub fn node_cost(model: &Model, settings: &Settings) -> f64 {
    let Settings { formulation, heuristic, .. } = *settings;
    let ranks_values = matches!(heuristic, Heuristic::Sd2P | Heuristic::Sd2D | Heuristic::Sd2Pd);
    let choosing = DUAL_SHARE * f64::from(heuristic.needs_duals()) + RANKING_SHARE * f64::from(ranks_values);
    let (mut matrices, mut light) = (0.0, 0.0);
    for mapping in &model.mappings {
        let padded = formulation.channel() == Some(Channel::C);
        let rows = if padded { mapping.values.size() as usize } else { mapping.vars.len() };
        let cost = |rates| matrix(rates, rows, mapping.values.span());
        matrices += cost(DISTINCT) * (1.0 + choosing);
        matrices += cost(MATCHING) * f64::from(formulation.has_all_different());
    }
    // A domain wider than a bit set keeps only its bounds, which cost no more than one word.
    let span =
        |domain: Option<&Domain>| domain.map(Domain::span).filter(|&span| span <= MAX_SET_SPAN).unwrap_or(1);
    for constraint in &model.constraints {
        match constraint {
            Constraint::AllDifferent(rule) => {
                let widest = rule.terms.iter().map(|term| span(model.domains.get(term.0.index()))).max();
                let rates = if rule.strength == Strength::Domain { MATCHING } else { DISTINCT };
                matrices += matrix(rates, rule.terms.len(), widest.unwrap_or(0));
            }
            Constraint::Difference(rule) => match span(model.domains.get(rule.z.index())) {
                ..=64 => light += NARROW_DIFFERENCE[usize::from(rule.absolute)],
                wide => matrices += WIDE_DIFFERENCE_PAIR * (wide * wide) as f64,
            },
            Constraint::Linear(rule) => {
                let is_wide = rule.terms.iter().any(|term| span(model.domains.get(term.1.index())) > 64);
                light += LINEAR_TERM[usize::from(is_wide)] * rule.terms.len() as f64;
            }
            Constraint::Lookup(_) => light += LOOKUP,
            Constraint::Offset(_) => {}
            _ => light += OTHER_VARIABLE * constraint.scope().len() as f64,
        }
    }
    NODE + matrices + light.min(MOST_FOR_LIGHT_CONSTRAINTS)
}

fn matrix([narrow, wide]: [f64; 2], rows: usize, span: u64) -> f64 {
    let words = span.div_ceil(64);
    rows as f64 * words as f64 * if rows <= 64 && words <= 1 { narrow } else { wide }
}
