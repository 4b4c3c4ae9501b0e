//! Restates one of the engine's models. Only its data is read: none of the engine's propagators runs here.

use std::collections::HashSet;

use birook_solver::constraints::{Comparison, Linear, Lookup, Strength};
use birook_solver::{Constraint as Posted, Domain, Model, Var};

use super::{MAX_TUPLES, Mapping, Problem};
use crate::network::{Constraint, Relation, Values};
use crate::{LabError, Result, refuse};

const MAX_VARIABLES: usize = 128;

impl TryFrom<&Model> for Problem {
    type Error = LabError;

    fn try_from(model: &Model) -> Result<Self> {
        model.validate().map_err(|error| LabError(error.to_string()))?;
        if model.objective.is_some() {
            return refuse("the lab does not optimise: fix the objective, as golomb:5,11 does");
        }
        if model.domains.len() > MAX_VARIABLES {
            let count = model.domains.len();
            return refuse(format!("the problem has {count} variables, and the lab takes {MAX_VARIABLES}"));
        }
        let mut problem = Self { domains: Vec::new(), mappings: Vec::new(), side: Vec::new() };
        problem.domains = model.domains.iter().map(values).collect::<Result<_>>()?;
        for mapping in &model.mappings {
            let (vars, values) = (indexes(&mapping.vars), values(&mapping.values)?);
            if vars.len().max(values.len()) > Values::GREATEST as usize {
                return refuse(format!("the lab takes permutations of at most {} values", Values::GREATEST));
            }
            vars.iter().for_each(|&var| problem.domains[var] = problem.domains[var] & values);
            let branch_on_duals = mapping.branch_on_duals;
            problem.mappings.push(Mapping { vars, values, dual_domains: None, branch_on_duals });
        }
        for constraint in &model.constraints {
            problem.side.extend(restated(constraint)?);
        }
        let too_wide = |constraint: &Constraint| {
            matches!(constraint.relation, Relation::Tuples(_))
                && constraint.tuple_count(&problem.domains) > MAX_TUPLES
        };
        if problem.side.iter().any(too_wide) {
            return refuse(format!("a side constraint has over {MAX_TUPLES} tuples, too many for the lab"));
        }
        Ok(problem)
    }
}

fn values(domain: &Domain) -> Result<Values> {
    match domain.bounds() {
        Some((min, max)) if !(Values::can_hold(min) && Values::can_hold(max)) => refuse(format!(
            "the problem has values from {min} to {max}, and the lab takes {} to {}: use a smaller one",
            Values::LEAST,
            Values::GREATEST
        )),
        _ => Ok(domain.values().collect()),
    }
}

fn indexes(vars: &[Var]) -> Vec<usize> {
    vars.iter().map(|var| var.index()).collect()
}

/// Constraints on which arc consistency prunes as much as the engine promises for `constraint`.
fn restated(constraint: &Posted) -> Result<Vec<Constraint>> {
    let scope = indexes(&constraint.scope());
    let single = match constraint {
        Posted::AllDifferent(all) => {
            let offsets = all.terms.iter().map(|term| term.1).collect();
            let global = Constraint { scope, relation: Relation::AllDifferent(offsets) };
            return Ok(if all.strength == Strength::Value { global.decomposed() } else { vec![global] });
        }
        Posted::Cardinality(cardinality) => {
            let counts = cardinality.counts.iter().map(|&(least, most)| (least as usize, most as usize));
            let relation = Relation::Cardinality { first: cardinality.first, counts: counts.collect() };
            Constraint { scope, relation }
        }
        Posted::Difference(difference) => {
            let absolute = difference.absolute;
            let scope = indexes(&[difference.z, difference.x, difference.y]);
            Constraint::new(scope, move |t| t[0] == if absolute { (t[1] - t[2]).abs() } else { t[1] - t[2] })
        }
        Posted::Linear(linear) => sum(linear, scope),
        Posted::Lookup(lookup) => return Ok(clauses(lookup)),
        Posted::Offset(link) => {
            let offset = link.offset;
            Constraint::binary(link.x.index(), link.y.index(), move |x, y| y == x + offset)
        }
        Posted::Table(table) => {
            let rows: HashSet<Vec<i64>> = table.rows.iter().cloned().collect();
            Constraint::new(scope, move |tuple| rows.contains(tuple))
        }
        _ => return refuse("the problem has a kind of constraint that the lab cannot post"),
    };
    Ok(vec![single])
}

fn sum(linear: &Linear, scope: Vec<usize>) -> Constraint {
    let (weights, most) = (linear.terms.iter().map(|term| term.0).collect(), i128::from(linear.constant));
    let least = if linear.comparison == Comparison::AtMost { i128::MIN } else { most };
    let within = Constraint { scope: scope.clone(), relation: Relation::Sum { weights, least, most } };
    if linear.comparison == Comparison::NotEqual {
        Constraint::new(scope, move |tuple| !within.allows(tuple))
    } else {
        within
    }
}

fn clauses(lookup: &Lookup) -> Vec<Constraint> {
    let (row, column, value) = (lookup.row.index(), lookup.column.index(), lookup.value);
    let within =
        |var, count: usize| Constraint::new([var], move |index| (0..count as i64).contains(&index[0]));
    let mut clauses =
        vec![within(row, lookup.cells.len()), within(column, lookup.cells.first().map_or(0, Vec::len))];
    for (i, cells) in (0..).zip(&lookup.cells) {
        for (j, cell) in (0..).zip(cells) {
            let scope = [row, column, cell.index()];
            clauses.push(Constraint::new(scope, move |t| t[0] != i || t[1] != j || t[2] == value));
        }
    }
    clauses
}
