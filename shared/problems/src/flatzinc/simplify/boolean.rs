use birook_solver::Relation;
use birook_solver::constraints::{Clause, Literal, Member, Parity};

use crate::flatzinc::program::Program;
use crate::flatzinc::variables::complement;

pub fn clause(program: &mut Program, Clause { mut literals, mut result }: Clause) {
    let variables = &mut program.variables;
    if literals.iter().any(|&literal| variables.truth(literal) == Some(true)) {
        return result.into_iter().for_each(|result| variables.enforce(result));
    }
    literals.retain(|&literal| variables.truth(literal).is_none());
    literals.iter_mut().chain(&mut result).for_each(|literal| *literal = variables.on_root(*literal));
    match result.and_then(|result| variables.truth(result)) {
        Some(false) => return literals.into_iter().for_each(|literal| variables.enforce(!literal)),
        Some(true) => result = None,
        None => {}
    }
    match (&literals[..], result) {
        ([], None) => variables.contradiction = true,
        ([], Some(result)) => variables.enforce(!result),
        (&[only], None) => variables.enforce(only),
        _ => program.post(Clause { literals, result }),
    }
}

pub fn parity(program: &mut Program, Parity { literals }: Parity) {
    match literals[..] {
        [] | [_] => clause(program, Clause::any(literals)),
        [a, b] => clause(program, Clause::equivalence(a, !b)),
        _ => program.post(Parity { literals }),
    }
}

pub fn member(program: &mut Program, Member { literal, var, set, half }: Member) {
    let variables = &mut program.variables;
    match variables.truth(literal) {
        Some(true) => return variables.narrow(var, &set),
        Some(false) if half => return,
        Some(false) => return variables.narrow(var, &complement(&set)),
        None => {}
    }
    let ((min, max), literal) = (variables.bounds(var), variables.on_root(literal));
    let set = set.intersection(&(min..=max).into());
    let (relation, value) = match *set.ranges() {
        [] => return variables.enforce(!literal),
        [(low, high)] if low == high => (Relation::Equal, low),
        [(low, high)] if low == min => (Relation::AtMost, high),
        [(low, high)] if high == max => (Relation::Above, low - 1),
        _ => return program.post(Member { literal, var, set, half }),
    };
    let inside = Literal { var, relation, value };
    clause(
        program,
        if half { Clause::any(vec![!literal, inside]) } else { Clause::equivalence(literal, inside) },
    );
}
