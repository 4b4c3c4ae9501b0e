use birook_solver::constraints::{Absolute, Arithmetic, Comparison, Extremum, Function, Linear, Operation};
use birook_solver::{Domain, Var};

use super::extensional;
use crate::flatzinc::program::Program;

/// An operation with one open operand of at most this span becomes a list of its results.
const MOST_TABULATED: u64 = 256;

pub fn arithmetic(program: &mut Program, arithmetic: Arithmetic) {
    let Arithmetic { operation, x, y, z } = arithmetic;
    let variables = &mut program.variables;
    match (operation, variables.value(x), variables.value(y)) {
        (Operation::Times, Some(factor), _) => scale(program, factor, y, z),
        (Operation::Times, _, Some(factor)) => scale(program, factor, x, z),
        (_, _, Some(y)) if variables.span(x) <= MOST_TABULATED => {
            tabulate(program, x, z, |x| operation.apply(x, y))
        }
        (_, Some(x), _) if variables.span(y) <= MOST_TABULATED => {
            tabulate(program, y, z, |y| operation.apply(x, y))
        }
        _ if variables.resolve(x) == variables.resolve(y) && variables.span(x) <= MOST_TABULATED => {
            tabulate(program, x, z, |x| operation.apply(x, x));
        }
        _ => {
            let (low, high) = operation.image(variables.bounds(x), variables.bounds(y));
            variables.narrow(z, &Domain::range(low, high));
            program.post(arithmetic);
        }
    }
}

fn scale(program: &mut Program, factor: i64, x: Var, z: Var) {
    program.variables.changed = true;
    program.post(Linear { terms: vec![(factor, x), (-1, z)], comparison: Comparison::Equal, constant: 0 });
}

fn tabulate(program: &mut Program, index: Var, result: Var, apply: impl Fn(i64) -> Option<i64>) {
    let (first, last) = program.variables.bounds(index);
    program.variables.narrow(index, &(first..=last).filter(|&operand| apply(operand).is_some()).collect());
    program.variables.flush();
    let values = (first..=last).map(|operand| apply(operand).unwrap_or(0)).collect();
    extensional::function(program, Function { index, first, values, result });
}

pub fn absolute(program: &mut Program, Absolute { x, z }: Absolute) {
    let (min, max) = program.variables.bounds(x);
    if min >= 0 || max <= 0 {
        return scale(program, if min >= 0 { 1 } else { -1 }, x, z);
    }
    program.variables.narrow(z, &Domain::range(0, max.max(-min)));
    program.post(Absolute { x, z });
}

/// Drops the variables that another always matches or beats.
pub fn extremum(program: &mut Program, Extremum { mut vars, result, greatest }: Extremum) {
    let variables = &mut program.variables;
    // Bounds as seen when looking for the greatest.
    let orient = |(min, max): (i64, i64)| if greatest { (min, max) } else { (-max, -min) };
    let bounds = |var| orient(variables.bounds(var));
    let Some(leader) = vars.iter().copied().max_by_key(|&var| bounds(var).0) else { return };
    vars.retain(|&var| var == leader || bounds(var).1 > bounds(leader).0);
    let highest = vars.iter().map(|&var| bounds(var).1).fold(i64::MIN, i64::max);
    let (min, max) = orient((bounds(leader).0, highest));
    variables.narrow(result, &Domain::range(min, max));
    if vars.len() > 1 || !variables.merge(result, leader, 0) {
        program.post(Extremum { vars, result, greatest });
    }
}
