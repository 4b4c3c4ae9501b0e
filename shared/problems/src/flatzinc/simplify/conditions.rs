//! MiniZinc names each condition such as `x = 3` with a Boolean. Clauses can state the condition itself,
//! which spares a variable, a propagator and a wake-up.

use std::collections::{HashMap, HashSet};

use birook_solver::constraints::{Clause, Literal, Member, Reified};
use birook_solver::{Constraint, MAX_SET_SPAN, Relation, Var};

use crate::flatzinc::program::Program;
use crate::flatzinc::variables::Variables;

fn is_boolean(variables: &Variables, var: Var) -> bool {
    variables.bounds(var) == (0, 1)
}

/// Replaces each Boolean that names a condition by the condition, except in the constraint that says so.
pub fn inline_conditions(program: &mut Program) {
    let variables = &program.variables;
    let mut meanings = HashMap::<Var, Literal>::new();
    let mut explained = HashSet::new();
    let mut defining = vec![false; program.constraints.len()];
    // Conditions on integers come first, so that a negated Boolean leads to the integer too.
    for on_booleans in [false, true] {
        for (position, constraint) in program.constraints.iter().enumerate() {
            let Constraint::Clause(Clause { literals, result: Some(result) }) = constraint else { continue };
            let &[other] = &literals[..] else { continue };
            for (name, condition) in [(*result, other), (other, *result)] {
                let name = variables.on_root(name);
                let is_new = !meanings.contains_key(&name.var) && !explained.contains(&name.var);
                let in_turn = is_boolean(variables, condition.var) == on_booleans;
                let condition = inlined(variables, &meanings, condition);
                // A wide variable keeps only its bounds, so it would forget `x != 3`.
                let is_remembered = variables.span(condition.var) <= MAX_SET_SPAN
                    || matches!(condition.relation, Relation::AtMost | Relation::Above);
                let is_open = is_boolean(variables, name.var) && variables.truth(name).is_none();
                if is_new
                    && in_turn
                    && is_remembered
                    && is_open
                    && name.var != condition.var
                    && !defining[position]
                {
                    meanings.insert(name.var, if name.holds(1) { condition } else { !condition });
                    explained.insert(condition.var);
                    defining[position] = true;
                }
            }
        }
    }
    for (constraint, _) in program.constraints.iter_mut().zip(defining).filter(|(_, defining)| !defining) {
        let inline = |literal: &mut Literal| *literal = inlined(variables, &meanings, *literal);
        match constraint {
            Constraint::Clause(clause) => {
                clause.literals.iter_mut().chain(&mut clause.result).for_each(inline)
            }
            Constraint::Parity(parity) => parity.literals.iter_mut().for_each(inline),
            Constraint::Reified(Reified { literal, .. }) | Constraint::Member(Member { literal, .. }) => {
                inline(literal)
            }
            _ => {}
        }
    }
}

fn inlined(variables: &Variables, meanings: &HashMap<Var, Literal>, literal: Literal) -> Literal {
    let literal = variables.on_root(literal);
    match (meanings.get(&literal.var), literal.holds(0), literal.holds(1)) {
        (Some(&condition), false, true) => condition,
        (Some(&condition), true, false) => !condition,
        _ => literal,
    }
}

/// Drops each constraint that only sets an introduced Boolean which nothing reads.
pub fn drop_unused(program: &mut Program) {
    let mut mentions = program.mentions();
    let variables = &program.variables;
    // Backwards, since a file tends to define a variable before it reads it.
    program.constraints.reverse();
    for _ in 0..2 {
        program.constraints.retain(|constraint| {
            let is_free = |literal: &Literal| {
                mentions[variables.root(literal.var).index()] == 1 && variables.truth(*literal).is_none()
            };
            let unused = match constraint {
                Constraint::Clause(Clause { literals, result: Some(result) }) => {
                    is_free(result) || matches!(&literals[..], [only] if is_free(only))
                }
                Constraint::Reified(Reified { literal, .. }) | Constraint::Member(Member { literal, .. }) => {
                    is_free(literal)
                }
                _ => false,
            };
            if unused {
                constraint.scope().into_iter().for_each(|var| mentions[variables.root(var).index()] -= 1);
            }
            !unused
        });
    }
    program.constraints.reverse();
}
