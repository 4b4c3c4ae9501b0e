//! Which introduced variables search may branch on without finding one solution twice.

use birook_solver::constraints::{Clause, Comparison, DomainLinear, Linear, Literal};
use birook_solver::{Constraint, Var};

use crate::flatzinc::program::Program;
use crate::flatzinc::variables::Variables;

/// For each root, whether the declared variables fix it. An optimisation counts nothing, so there all pass.
pub fn roots(program: &Program) -> Vec<bool> {
    let variables = &program.variables;
    let is_given =
        |var| program.objective.is_some() || !variables.is_introduced(var) || variables.value(var).is_some();
    let mut known: Vec<bool> =
        variables.all().map(|var| variables.root(var) != var || is_given(var)).collect();

    // Each rule waits for its count of unknown inputs to reach its allowance, and then fixes its outputs.
    let mut rules = Vec::new();
    let mut readers = vec![Vec::new(); variables.count()];
    for Dependency { inputs, outputs, unknowns_allowed } in
        program.constraints.iter().flat_map(|constraint| dependencies(variables, constraint))
    {
        let unknown: Vec<Var> =
            inputs.into_iter().map(|var| variables.root(var)).filter(|var| !known[var.index()]).collect();
        unknown.iter().for_each(|var| readers[var.index()].push(rules.len()));
        rules.push((unknown.len() as isize - unknowns_allowed, outputs));
    }
    let mut ready: Vec<usize> = (0..rules.len()).filter(|&rule| rules[rule].0 <= 0).collect();
    while let Some(rule) = ready.pop() {
        for output in std::mem::take(&mut rules[rule].1) {
            let root = variables.root(output).index();
            known[root] = true;
            for reader in std::mem::take(&mut readers[root]) {
                rules[reader].0 -= 1;
                if rules[reader].0 == 0 {
                    ready.push(reader);
                }
            }
        }
    }
    known
}

struct Dependency {
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    unknowns_allowed: isize,
}

fn dependencies(variables: &Variables, constraint: &Constraint) -> Vec<Dependency> {
    let function = |inputs, outputs| Dependency { inputs, outputs, unknowns_allowed: 0 };
    let equation = |vars: Vec<Var>| Dependency { inputs: vars.clone(), outputs: vars, unknowns_allowed: 1 };
    // A literal's truth fixes its variable only if that has two values.
    let truth = |inputs, literal: Literal| {
        let is_fixed_by_it = variables.span(literal.var) == 2 && variables.truth(literal).is_none();
        function(inputs, if is_fixed_by_it { vec![literal.var] } else { Vec::new() })
    };
    let vars = |side: &[(i64, Var)]| side.iter().map(|entry| entry.1).collect::<Vec<_>>();
    match constraint {
        Constraint::Linear(Linear { terms, comparison: Comparison::Equal, .. })
        | Constraint::DomainLinear(DomainLinear { terms, .. }) => {
            vec![equation(terms.iter().filter(|term| term.0 != 0).map(|term| term.1).collect())]
        }
        Constraint::Clause(Clause { literals, result: Some(result) }) => match literals[..] {
            [only] => vec![truth(vec![only.var], *result), truth(vec![result.var], only)],
            _ => vec![truth(literals.iter().map(|literal| literal.var).collect(), *result)],
        },
        Constraint::Reified(it) if !it.half => vec![truth(vars(&it.linear.terms), it.literal)],
        Constraint::Member(it) if !it.half => vec![truth(vec![it.var], it.literal)],
        Constraint::Function(it) => vec![function(vec![it.index], vec![it.result])],
        Constraint::Element(it) => vec![function([&it.items[..], &[it.index]].concat(), vec![it.result])],
        Constraint::Extremum(it) => vec![function(it.vars.clone(), vec![it.result])],
        Constraint::Arithmetic(it) => vec![function(vec![it.x, it.y], vec![it.z])],
        Constraint::Plus(it) => vec![equation(vec![it.x, it.y, it.z])],
        Constraint::Difference(it) if !it.absolute => vec![equation(vec![it.x, it.y, it.z])],
        Constraint::Difference(it) => vec![function(vec![it.x, it.y], vec![it.z])],
        Constraint::Absolute(it) => vec![function(vec![it.x], vec![it.z])],
        Constraint::Occurrences(it) => vec![function(it.vars.clone(), vars(&it.counts))],
        Constraint::Inverse(it) => {
            vec![
                function(vars(&it.forward), vars(&it.backward)),
                function(vars(&it.backward), vars(&it.forward)),
            ]
        }
        _ => Vec::new(),
    }
}
