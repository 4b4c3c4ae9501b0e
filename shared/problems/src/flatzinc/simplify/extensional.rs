use birook_solver::constraints::{Element, Function, Table};
use birook_solver::{Domain, Var};

use crate::flatzinc::program::Program;

pub fn function(program: &mut Program, Function { index, first, values, result }: Function) {
    let variables = &mut program.variables;
    let possible = |&(position, value): &(i64, i64)| {
        variables.contains(index, position) && variables.contains(result, value)
    };
    let (positions, image): (Vec<i64>, Vec<i64>) =
        (first..).zip(values.iter().copied()).filter(possible).unzip();
    let image: Domain = image.into_iter().collect();
    variables.narrow(index, &positions.into_iter().collect());
    variables.narrow(result, &image);
    if image.size() > 1 {
        let (index, offset) = variables.resolve(index);
        program.post(Function { index, first: first - offset, values, result });
    }
}

pub fn element(program: &mut Program, Element { index, first, items, result }: Element) {
    let variables = &mut program.variables;
    if let Some(values) = items.iter().map(|&item| variables.value(item)).collect() {
        return function(program, Function { index, first, values, result });
    }
    let (low, high) = variables.bounds(result);
    let possible = |&(position, item): &(i64, Var)| {
        let (min, max) = variables.bounds(item);
        variables.contains(index, position) && min <= high && low <= max
    };
    let (positions, chosen): (Vec<i64>, Vec<Var>) =
        (first..).zip(items.iter().copied()).filter(possible).unzip();
    let hull = chosen.iter().map(|&item| variables.bounds(item)).collect::<Vec<_>>().into();
    variables.narrow(index, &positions.into_iter().collect());
    variables.narrow(result, &hull);
    if !matches!(chosen[..], [only] if variables.merge(result, only, 0)) {
        let (index, offset) = variables.resolve(index);
        program.post(Element { index, first: first - offset, items, result });
    }
}

/// Leaves the rows that are possible, and one column for each class that is not fixed.
pub fn table(program: &mut Program, Table { vars, mut rows }: Table) {
    let variables = &mut program.variables;
    let columns: Vec<(Var, i64)> = vars.iter().map(|&var| variables.resolve(var)).collect();
    let mut first_columns = std::collections::HashMap::new();
    let twins: Vec<usize> =
        columns.iter().enumerate().map(|(k, column)| *first_columns.entry(column.0).or_insert(k)).collect();
    rows.retain(|row| {
        let root_value = |k: usize| row[k] - columns[k].1;
        (0..vars.len()).all(|k| variables.contains(vars[k], row[k]) && root_value(k) == root_value(twins[k]))
    });
    let mut kept = Vec::new();
    for (k, &var) in vars.iter().enumerate().filter(|&(k, _)| twins[k] == k) {
        let values: Domain = rows.iter().map(|row| row[k]).collect();
        variables.narrow(var, &values);
        if values.size() > 1 {
            kept.push(k);
        }
    }
    if kept.len() > 1 {
        for row in &mut rows {
            *row = kept.iter().map(|&k| row[k] - columns[k].1).collect();
        }
        program.post(Table { vars: kept.iter().map(|&k| columns[k].0).collect(), rows });
    }
}
