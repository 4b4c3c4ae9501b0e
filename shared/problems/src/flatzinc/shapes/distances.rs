use std::collections::HashMap;

use birook_solver::constraints::{Absolute, Comparison, Difference, DomainLinear, Linear};
use birook_solver::{Constraint, Var};

use crate::flatzinc::program::Program;

/// Up to this span a domain is one word, so that whole-domain reasoning is as cheap as that on bounds.
const ONE_WORD: u64 = 64;

/// Turns `d = x - y` and `z = |d|` into `z = |x - y|`, where nothing else reads `d`.
pub fn find_distances(program: &mut Program) {
    let mentions = program.mentions();
    let mut absolutes = HashMap::new();
    for (position, constraint) in program.constraints.iter().enumerate() {
        if let Constraint::Absolute(absolute) = constraint
            && mentions[program.variables.root(absolute.x).index()] == 2
        {
            absolutes.insert(program.variables.root(absolute.x), (position, absolute.clone()));
        }
    }
    let mut replaced = vec![false; program.constraints.len()];
    for (position, is_replaced) in replaced.iter_mut().enumerate() {
        let (Constraint::Linear(Linear { terms, comparison: Comparison::Equal, constant })
        | Constraint::DomainLinear(DomainLinear { terms, constant })) = &program.constraints[position]
        else {
            continue;
        };
        let (Ok(terms), constant) = (<[(i64, Var); 3]>::try_from(&terms[..]), *constant) else { continue };
        for turn in 0..3 {
            let [(sign, d), a, b] = [0, 1, 2].map(|k| terms[(turn + k) % 3]);
            if let Some((other, absolute)) = absolutes.get(&d)
                && sign.abs() == 1
                && let ((-1, x), (1, y)) | ((1, y), (-1, x)) = ((a.0 * sign, a.1), (b.0 * sign, b.1))
                && let Some(distance) = distance(program, absolute, x, y, constant * sign)
            {
                program.constraints[*other] = distance.into();
                *is_replaced = true;
                break;
            }
        }
    }
    program.remove(&replaced);
}

/// The root of the absolute's operand is `x - y + offset`.
fn distance(program: &mut Program, absolute: &Absolute, x: Var, y: Var, offset: i64) -> Option<Difference> {
    let variables = &mut program.variables;
    let (operand, offset) = (variables.domain(absolute.x), offset + variables.resolve(absolute.x).1);
    let ((x_min, x_max), (y_min, y_max)) = (variables.bounds(x), variables.bounds(y));
    if variables.span(x).max(variables.span(y)) > ONE_WORD || offset.unsigned_abs() > 1 << 20 {
        return None;
    }
    // The operand's domain goes with it, so it must say no more than the result's does.
    let is_lost = |value: i64| !operand.contains(value) && variables.contains(absolute.z, value.abs());
    if (x_min - y_max + offset..=x_max - y_min + offset).any(is_lost) {
        return None;
    }
    let shifted = variables.add(variables.domain(x).shifted(offset), true);
    variables.merge(shifted, x, offset);
    Some(Difference { z: absolute.z, x: shifted, y, absolute: true })
}
