use birook_solver::constraints::{Comparison, Difference, Linear, Plus};
use birook_solver::{Constraint, Var};

use crate::flatzinc::program::Program;

/// Two domains up to this span can be shifted against each other within one word.
const HALF_A_WORD: u64 = 32;

/// Gives `z = x + y + k` more than bounds where its variables are in all-different constraints, as in rulers
/// and Costas arrays: those make holes, which bounds would not pass on.
pub fn find_differences(program: &mut Program) {
    let variables = &mut program.variables;
    let mut is_distinct = vec![false; variables.count()];
    for constraint in
        program.constraints.iter().filter(|constraint| matches!(constraint, Constraint::AllDifferent(_)))
    {
        constraint.scope().into_iter().for_each(|var| is_distinct[variables.root(var).index()] = true);
    }
    for constraint in &mut program.constraints {
        let Some(mut plus) = as_plus(constraint) else { continue };
        let vars = [plus.x, plus.y, plus.z];
        if vars.iter().filter(|&&var| is_distinct[variables.root(var).index()]).count() < 2 {
            continue;
        }
        if variables.span(plus.x) < variables.span(plus.y) {
            (plus.x, plus.y) = (plus.y, plus.x);
        }
        let is_small = plus.offset == 0 && vars.iter().all(|&var| variables.span(var) <= HALF_A_WORD);
        *constraint = if is_small {
            Difference { z: plus.x, x: plus.z, y: plus.y, absolute: false }.into()
        } else {
            plus.into()
        };
    }
}

fn as_plus(constraint: &Constraint) -> Option<Plus> {
    let Constraint::Linear(Linear { terms, comparison: Comparison::Equal, constant }) = constraint else {
        return None;
    };
    let mut terms = <[(i64, Var); 3]>::try_from(&terms[..]).ok()?;
    terms.sort_unstable();
    match terms {
        [(-1, z), (1, x), (1, y)] => Some(Plus { x, y, z, offset: -constant }),
        [(-1, x), (-1, y), (1, z)] => Some(Plus { x, y, z, offset: *constant }),
        _ => None,
    }
}
