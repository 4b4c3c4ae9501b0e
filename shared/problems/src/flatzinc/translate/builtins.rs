//! The integer and Boolean builtins of FlatZinc.

use birook_solver::constraints::{
    Absolute, Arithmetic, Clause, Comparison, DomainLinear, Element, Extremum, Function, Linear, Literal,
    Member, Operation, Parity, Reified,
};

use super::arguments::Arguments;
use super::globals;
use crate::flatzinc::program::Program;
use crate::flatzinc::syntax::{Call, quote};

/// A statement that a Boolean can stand for.
enum Condition {
    Linear(Linear),
    Any(Vec<Literal>),
    All(Vec<Literal>),
    Member(birook_solver::Var, birook_solver::Domain),
}

pub fn post(program: &mut Program, call: &Call, annotations: &[Call]) -> Result<(), String> {
    let args = &mut Arguments::new(program, call, annotations);
    let half = call.name.ends_with("_imp");
    let base = call.name.strip_suffix(if half { "_imp" } else { "_reif" }).unwrap_or(call.name);
    if let Some(condition) = condition(base, args)? {
        // These are reified by a further argument, with no suffix.
        let has_result =
            matches!(base, "bool_and" | "bool_or" | "bool_xor" | "array_bool_and" | "array_bool_or");
        if base != call.name || (has_result && args.remaining() > 0) {
            let literal = args.literal()?;
            reify(args, condition, literal, half);
        } else {
            enforce(args, condition);
        }
    } else if !function(call.name, args)? && !globals::post(call.name, args)? {
        return Err(match call.name {
            name if name.contains("float") => {
                format!(
                    "constraint {} is on floats, and only integers and Booleans are supported",
                    quote(name)
                )
            }
            name => format!(
                "unknown constraint {}: flatten the model with `minizinc --solver birook`",
                quote(name)
            ),
        });
    }
    args.require(args.remaining() == 0, "has too many arguments")
}

fn condition(name: &str, args: &mut Arguments) -> Result<Option<Condition>, String> {
    use Comparison::{AtMost, Equal, NotEqual};
    let compare = |args: &mut Arguments, comparison, constant| -> Result<_, String> {
        Ok(Condition::Linear(Linear {
            terms: vec![(1, args.var()?), (-1, args.var()?)],
            comparison,
            constant,
        }))
    };
    Ok(Some(match name {
        "int_eq" | "bool_eq" | "bool2int" => compare(args, Equal, 0)?,
        "int_ne" | "bool_ne" | "bool_not" | "bool_xor" => compare(args, NotEqual, 0)?,
        "int_le" => compare(args, AtMost, 0)?,
        "int_lt" => compare(args, AtMost, -1)?,
        "int_lin_eq" | "bool_lin_eq" => weighted_sum(args, Equal)?,
        "int_lin_ne" | "bool_lin_ne" => weighted_sum(args, NotEqual)?,
        "int_lin_le" | "bool_lin_le" => weighted_sum(args, AtMost)?,
        "int_plus" => {
            let terms = vec![(1, args.var()?), (1, args.var()?), (-1, args.var()?)];
            Condition::Linear(Linear { terms, comparison: Equal, constant: 0 })
        }
        "bool_le" => Condition::Any(vec![!args.literal()?, args.literal()?]),
        "bool_lt" => Condition::All(vec![!args.literal()?, args.literal()?]),
        "bool_or" => Condition::Any(vec![args.literal()?, args.literal()?]),
        "bool_and" => Condition::All(vec![args.literal()?, args.literal()?]),
        "array_bool_or" => Condition::Any(args.literals()?),
        "array_bool_and" => Condition::All(args.literals()?),
        "bool_clause" => Condition::Any([args.literals()?, negations(&args.literals()?)].concat()),
        "set_in" => Condition::Member(args.var()?, args.set()?),
        _ => return Ok(None),
    }))
}

fn weighted_sum(args: &mut Arguments, comparison: Comparison) -> Result<Condition, String> {
    let (coefficients, vars, total) = (args.ints()?, args.vars()?, args.var()?);
    args.require(coefficients.len() == vars.len(), "needs one coefficient for each variable")?;
    let terms = coefficients.into_iter().zip(vars).chain([(-1, total)]).collect();
    Ok(Condition::Linear(Linear { terms, comparison, constant: 0 }))
}

fn negations(literals: &[Literal]) -> Vec<Literal> {
    literals.iter().map(|&literal| !literal).collect()
}

fn enforce(args: &mut Arguments, condition: Condition) {
    match condition {
        Condition::Linear(Linear { terms, comparison: Comparison::Equal, constant })
            if args.domain_consistent =>
        {
            args.post(DomainLinear { terms, constant });
        }
        Condition::Linear(linear) => args.post(linear),
        Condition::Any(literals) => args.post(Clause::any(literals)),
        Condition::All(literals) => {
            literals.into_iter().for_each(|literal| args.program.variables.enforce(literal))
        }
        Condition::Member(var, set) => args.program.variables.narrow(var, &set),
    }
}

fn reify(args: &mut Arguments, condition: Condition, literal: Literal, half: bool) {
    match condition {
        Condition::Linear(linear) => args.post(Reified { literal, linear, half }),
        Condition::Member(var, set) => args.post(Member { literal, var, set, half }),
        Condition::Any(literals) if half => args.post(Clause::any([literals, vec![!literal]].concat())),
        Condition::Any(literals) => args.post(Clause { literals, result: Some(literal) }),
        Condition::All(literals) if half => {
            literals.into_iter().for_each(|each| args.post(Clause::any(vec![!literal, each])));
        }
        Condition::All(literals) => {
            args.post(Clause { literals: negations(&literals), result: Some(!literal) })
        }
    }
}

/// Posts a builtin that has no reified form, if `name` is one.
fn function(name: &str, args: &mut Arguments) -> Result<bool, String> {
    let arithmetic = |args: &mut Arguments, operation| -> Result<_, String> {
        Ok(Arithmetic { operation, x: args.var()?, y: args.var()?, z: args.var()? })
    };
    let constraint: birook_solver::Constraint = match name {
        "int_abs" => Absolute { x: args.var()?, z: args.var()? }.into(),
        "int_times" => arithmetic(args, Operation::Times)?.into(),
        "int_div" => arithmetic(args, Operation::Divide)?.into(),
        "int_mod" => arithmetic(args, Operation::Remainder)?.into(),
        "int_pow" | "int_pow_fixed" => arithmetic(args, Operation::Power)?.into(),
        "int_min" | "int_max" => Extremum {
            vars: vec![args.var()?, args.var()?],
            result: args.var()?,
            greatest: name == "int_max",
        }
        .into(),
        "array_int_minimum" | "array_int_maximum" => {
            let (result, vars) = (args.var()?, args.vars()?);
            args.require(!vars.is_empty(), "needs at least one variable")?;
            Extremum { vars, result, greatest: name == "array_int_maximum" }.into()
        }
        "array_bool_xor" => Parity { literals: args.literals()? }.into(),
        "array_int_element" | "array_bool_element" => {
            Function { index: args.var()?, first: 1, values: args.ints()?, result: args.var()? }.into()
        }
        "array_var_int_element"
        | "array_var_bool_element"
        | "array_var_int_element_nonshifted"
        | "array_var_bool_element_nonshifted" => {
            Element { index: args.var()?, first: 1, items: args.vars()?, result: args.var()? }.into()
        }
        _ => return Ok(false),
    };
    args.post(constraint);
    Ok(true)
}
