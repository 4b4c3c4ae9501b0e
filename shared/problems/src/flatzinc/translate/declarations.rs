use birook_solver::constraints::{Comparison, Linear};
use birook_solver::{Domain, MAX_VALUE, MAX_VARS, Var};

use super::arguments::to_var;
use crate::flatzinc::Output;
use crate::flatzinc::program::Program;
use crate::flatzinc::syntax::{Call, Declaration, Expr, Kind, quote};

/// Declares the variables, and returns what the name stands for.
pub fn declare<'a>(program: &mut Program, declaration: &Declaration<'a>) -> Result<Expr<'a>, String> {
    let name = || quote(declaration.name);
    let elements = match (&declaration.value, declaration.length) {
        (None, _) => None,
        (Some(Expr::Array(items)), Some(length)) if items.len() == length => Some(&items[..]),
        (Some(_), Some(length)) => return Err(format!("{} needs an array of {length} values", name())),
        (Some(value), None) => Some(std::slice::from_ref(value)),
    };
    // An array of arrays would let a chain of names nest without limit.
    if elements.is_some_and(|elements| elements.iter().any(|element| element.as_array().is_some())) {
        return Err(format!("{} is given an array where a single value belongs", name()));
    }
    let is_output = declaration.annotations.iter().any(|call| call.name.starts_with("output_"));
    let domain = match &declaration.kind {
        Kind::Float if declaration.is_var || is_output => {
            return Err(format!("{} is a float, and only integers and Booleans are supported", name()));
        }
        Kind::Set if declaration.is_var || is_output => {
            return Err(format!(
                "{} is a set variable: give birook the .mzn file, so that its library turns sets into Booleans",
                name()
            ));
        }
        _ if !declaration.is_var && (!is_output || elements.is_none()) => {
            return declaration.value.clone().ok_or_else(|| format!("the parameter {} has no value", name()));
        }
        Kind::Bool => Domain::range(0, 1),
        Kind::Int(Some(domain)) => domain.clone(),
        _ => Domain::range(-MAX_VALUE, MAX_VALUE),
    };
    let vars = variables(program, declaration, elements, &domain)?;
    for annotation in &declaration.annotations {
        add_output(program, declaration, annotation, &vars)?;
    }
    Ok(match declaration.length {
        Some(_) => Expr::Array(vars.into_iter().map(Expr::Var).collect()),
        None => Expr::Var(vars[0]),
    })
}

fn variables(
    program: &mut Program,
    declaration: &Declaration,
    elements: Option<&[Expr]>,
    domain: &Domain,
) -> Result<Vec<Var>, String> {
    let introduced = declaration.annotations.iter().any(|call| call.name == "var_is_introduced");
    let Some(elements) = elements else {
        let count = declaration.length.unwrap_or(1);
        if program.variables.count() + count > MAX_VARS {
            return Err(format!("there are more variables than the limit of {MAX_VARS}"));
        }
        return Ok((0..count).map(|_| program.variables.add(domain.clone(), introduced)).collect());
    };
    let vars =
        elements.iter().map(|element| to_var(&mut program.variables, element)).collect::<Option<Vec<_>>>();
    let vars = vars.ok_or_else(|| format!("{} needs integers or Booleans", quote(declaration.name)))?;
    if declaration.length.is_none() {
        let alias = program.variables.add(domain.clone(), introduced);
        program.post(Linear {
            terms: vec![(1, alias), (-1, vars[0])],
            comparison: Comparison::Equal,
            constant: 0,
        });
        return Ok(vec![alias]);
    }
    if !matches!(declaration.kind, Kind::Int(None)) {
        vars.iter().for_each(|&var| program.variables.narrow(var, domain));
    }
    Ok(vars)
}

fn add_output(
    program: &mut Program,
    declaration: &Declaration,
    annotation: &Call,
    vars: &[Var],
) -> Result<(), String> {
    let range = |range: &Expr| match range {
        Expr::Range(first, last) => Some((*first, *last)),
        Expr::Set(set) if set.ranges().len() <= 1 => Some(set.bounds().unwrap_or((1, 0))),
        _ => None,
    };
    let dimensions = match (annotation.name, &annotation.arguments[..]) {
        ("output_var", []) => Some(Vec::new()),
        ("output_array", [Expr::Array(ranges)]) => ranges.iter().map(range).collect(),
        ("output_var" | "output_array", _) => None,
        _ => return Ok(()),
    };
    let boolean = matches!(declaration.kind, Kind::Bool);
    let output = dimensions.map(|dimensions| Output { name: declaration.name.into(), dimensions, boolean });
    let Some(output) = output.filter(|output| output.size() == vars.len()) else {
        return Err(format!("{} does not fit the size of {}", annotation.name, quote(declaration.name)));
    };
    if program.outputs.last().is_none_or(|last| last.name != output.name) {
        program.outputs.push(output);
        program.reported.extend(vars);
        vars.iter().for_each(|&var| program.variables.expose(var));
    }
    Ok(())
}
