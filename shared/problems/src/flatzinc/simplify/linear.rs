use birook_solver::constraints::{Clause, Comparison, DomainLinear, Linear, Literal, Reified};
use birook_solver::{Domain, MAX_SET_SPAN, MAX_VALUE, Relation, Var};

use super::{Merging, boolean};
use crate::flatzinc::program::Program;
use crate::flatzinc::variables::Variables;

pub fn plain(program: &mut Program, linear: Linear, merging: Merging) {
    if let Some(linear) = reduce(program, linear, merging) {
        program.post(linear);
    }
}

pub fn domain_consistent(
    program: &mut Program,
    DomainLinear { terms, constant }: DomainLinear,
    merging: Merging,
) {
    match reduce(program, Linear { terms, comparison: Comparison::Equal, constant }, merging) {
        Some(Linear { terms, comparison: Comparison::Equal, constant }) => {
            program.post(DomainLinear { terms, constant })
        }
        Some(other) => program.post(other),
        None => {}
    }
}

pub fn reified(program: &mut Program, Reified { literal, linear, half }: Reified, merging: Merging) {
    let variables = &mut program.variables;
    let literal = variables.on_root(literal);
    let Some(linear) = normal_form(variables, &linear) else {
        return program.post(Reified { literal, linear, half });
    };
    match (variables.truth(literal), truth(variables, &linear), as_literal(&linear)) {
        (Some(false), ..) | (_, Some(true), _) if half => {}
        (Some(true), ..) => plain(program, linear, merging),
        (Some(false), ..) => plain(program, linear.negated(), merging),
        (_, Some(holds), _) => variables.enforce(if holds { literal } else { !literal }),
        (.., Some(condition)) if half => boolean::clause(program, Clause::any(vec![!literal, condition])),
        (.., Some(condition)) => boolean::clause(program, Clause::equivalence(literal, condition)),
        _ => program.post(Reified { literal, linear, half }),
    }
}

/// What is left of the constraint once domains, classes and clauses have taken what they can.
fn reduce(program: &mut Program, linear: Linear, merging: Merging) -> Option<Linear> {
    let variables = &mut program.variables;
    let Some(linear) = normal_form(variables, &linear) else { return Some(linear) };
    if let Some(holds) = truth(variables, &linear) {
        variables.contradiction |= !holds;
        return None;
    }
    if let Some(literal) = as_literal(&linear) {
        variables.enforce(literal);
        return None;
    }
    let is_boolean = |var| variables.bounds(var) == (0, 1);
    match (&linear.terms[..], linear.comparison, linear.constant) {
        (&[(1, y), (-1, x)] | &[(-1, x), (1, y)], Comparison::Equal, offset)
            if offset == 0 || merging == Merging::Offsets =>
        {
            let is_merged = variables.merge(y, x, offset);
            return (!is_merged).then_some(linear);
        }
        (&[(1, y), (-1, x)] | &[(-1, x), (1, y)], Comparison::NotEqual, 0)
        | (&[(1, y), (1, x)], Comparison::Equal, 1)
            if is_boolean(x) && is_boolean(y) =>
        {
            program.post(Clause::equivalence(Literal::is_true(y), !Literal::is_true(x)));
            return None;
        }
        _ => {}
    }
    if linear.comparison != Comparison::NotEqual {
        bound_wide_variables(variables, &linear);
    }
    Some(linear)
}

/// The same constraint over distinct unfixed roots with coprime coefficients, if its numbers stay in range.
fn normal_form(variables: &Variables, linear: &Linear) -> Option<Linear> {
    let mut constant = i128::from(linear.constant);
    let mut terms: Vec<(i128, Var)> = Vec::with_capacity(linear.terms.len());
    for &(coefficient, var) in &linear.terms {
        let ((root, offset), value) = (variables.resolve(var), variables.value(var));
        constant = constant.checked_sub(i128::from(coefficient) * i128::from(value.unwrap_or(offset)))?;
        if value.is_none() {
            terms.push((coefficient.into(), root));
        }
    }
    terms.sort_by_key(|term| term.1);
    terms.dedup_by(|next, kept| {
        if next.1 == kept.1 {
            kept.0 += next.0;
        }
        next.1 == kept.1
    });
    terms.retain(|term| term.0 != 0);
    let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.0.abs())).max(1);
    if terms.is_empty() {
        constant = constant.signum();
    } else if linear.comparison != Comparison::AtMost && constant % divisor != 0 {
        return Some(Linear { terms: Vec::new(), comparison: linear.comparison, constant: 1 });
    }
    let fit =
        |number: i128| i64::try_from(number).ok().filter(|number| number.unsigned_abs() <= MAX_VALUE as u64);
    let terms = terms.into_iter().map(|(coefficient, var)| Some((fit(coefficient / divisor)?, var)));
    Some(Linear {
        terms: terms.collect::<Option<_>>()?,
        comparison: linear.comparison,
        constant: fit(constant.div_euclid(divisor))?,
    })
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The one-variable constraints in normal form.
fn as_literal(linear: &Linear) -> Option<Literal> {
    let &[(sign, var)] = &linear.terms[..] else { return None };
    let (relation, value) = match linear.comparison {
        Comparison::Equal => (Relation::Equal, sign * linear.constant),
        Comparison::NotEqual => (Relation::NotEqual, sign * linear.constant),
        Comparison::AtMost if sign > 0 => (Relation::AtMost, linear.constant),
        Comparison::AtMost => (Relation::Above, -linear.constant - 1),
    };
    Some(Literal { var, relation, value })
}

fn term_bounds(variables: &Variables, (coefficient, var): (i64, Var)) -> (i128, i128) {
    let (min, max) = variables.bounds(var);
    let ends = [min, max].map(|end| i128::from(coefficient) * i128::from(end));
    (ends[0].min(ends[1]), ends[0].max(ends[1]))
}

/// The bounds of the sum minus the constant, unless they are too large to compute with.
fn excess_bounds(variables: &Variables, linear: &Linear) -> Option<(i128, i128)> {
    let start = -i128::from(linear.constant);
    linear.terms.iter().try_fold((start, start), |(low, high), &term| {
        let (min, max) = term_bounds(variables, term);
        Some((low + min, high + max)).filter(|(low, high)| low.abs().max(high.abs()) < 1 << 125)
    })
}

fn truth(variables: &Variables, linear: &Linear) -> Option<bool> {
    let (low, high) = excess_bounds(variables, linear)?;
    match linear.comparison {
        Comparison::AtMost => (high <= 0 || low > 0).then_some(high <= 0),
        comparison if low > 0 || high < 0 => Some(comparison == Comparison::NotEqual),
        comparison => (low == high).then_some(comparison == Comparison::Equal),
    }
}

/// A variable that starts narrow gets a bit set and 64-bit sums, so it pays to bound the wide ones now.
fn bound_wide_variables(variables: &mut Variables, linear: &Linear) {
    let Some((low, high)) = excess_bounds(variables, linear) else { return };
    for &(coefficient, var) in &linear.terms {
        if variables.span(var) > MAX_SET_SPAN {
            let ((min, max), (least, most)) =
                (variables.bounds(var), term_bounds(variables, (coefficient, var)));
            let steps = |room: i128| (room.min(most - least) / i128::from(coefficient.abs())) as i64;
            let rise = steps(-low);
            let fall = if linear.comparison == Comparison::Equal { steps(high) } else { max - min };
            let (up, down) = if coefficient > 0 { (rise, fall) } else { (fall, rise) };
            variables.narrow(var, &Domain::range(max - down, min + up));
        }
    }
}
