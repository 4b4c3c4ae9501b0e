//! Rewrites each constraint by what the domains already decide, and merges equal variables.
//!
//! A rewriting function takes a constraint and posts whatever is still needed in its place.

mod boolean;
mod conditions;
mod extensional;
mod linear;
mod numeric;

use birook_solver::Constraint;
use birook_solver::constraints::AllDifferent;

pub use self::conditions::{drop_unused, inline_conditions};
use super::program::Program;
use super::variables::complement;

/// Search finds whatever later rounds would, so the cost of reading stays linear.
const MOST_ROUNDS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    EqualsOnly,
    Offsets,
}

pub fn run(program: &mut Program, merging: Merging) {
    program.variables.flush();
    for _ in 0..MOST_ROUNDS {
        program.variables.changed = false;
        for constraint in std::mem::take(&mut program.constraints) {
            match constraint {
                Constraint::Linear(linear) => linear::plain(program, linear, merging),
                Constraint::DomainLinear(linear) => linear::domain_consistent(program, linear, merging),
                Constraint::Reified(reified) => linear::reified(program, reified, merging),
                Constraint::Clause(clause) => boolean::clause(program, clause),
                Constraint::Parity(parity) => boolean::parity(program, parity),
                Constraint::Member(member) => boolean::member(program, member),
                Constraint::Function(function) => extensional::function(program, function),
                Constraint::Element(element) => extensional::element(program, element),
                Constraint::Table(table) => extensional::table(program, table),
                Constraint::Arithmetic(arithmetic) => numeric::arithmetic(program, arithmetic),
                Constraint::Absolute(absolute) => numeric::absolute(program, absolute),
                Constraint::Extremum(extremum) => numeric::extremum(program, extremum),
                Constraint::AllDifferent(distinct) => all_different(program, distinct),
                other => program.post(other),
            }
        }
        program.variables.flush();
        if !program.variables.changed {
            break;
        }
    }
}

/// Takes the fixed terms out, unless all are fixed: a solved permutation still takes `--heuristic sd-pd`.
fn all_different(program: &mut Program, mut distinct: AllDifferent) {
    let variables = &mut program.variables;
    let (fixed, open): (Vec<_>, Vec<_>) =
        distinct.terms.iter().partition(|term| variables.value(term.0).is_some());
    if !fixed.is_empty() && !open.is_empty() {
        let taken: birook_solver::Domain =
            fixed.iter().map(|&(var, offset)| variables.bounds(var).0 + offset).collect();
        variables.contradiction |= taken.size() < fixed.len() as u64;
        let free = complement(&taken);
        open.iter().for_each(|&(var, offset)| variables.narrow(var, &free.shifted(-offset)));
        distinct.terms = open;
    }
    program.post(distinct);
}
