//! Gives a variable of the model to each variable of the program that is still used.

use std::collections::HashMap;

use birook_solver::constraints::{Literal, Offset};
use birook_solver::{Constraint, Domain, Model, Var};

use crate::flatzinc::variables::Variables;

/// Equal variables have the same identity: a root, or none if fixed, plus a number.
pub type Identity = (Option<Var>, i64);

pub struct Numbering<'a> {
    pub variables: &'a Variables,
    pub model: Model,
    numbers: HashMap<Identity, Var>,
    /// The model's variables below this are the declared ones.
    declared: usize,
}

impl<'a> Numbering<'a> {
    /// Numbers the declared variables in their order, which heuristics break ties by.
    pub fn new(variables: &'a Variables) -> Self {
        let mut numbering =
            Self { variables, model: Model::default(), numbers: HashMap::new(), declared: usize::MAX };
        for var in variables.all().filter(|&var| !variables.is_introduced(var)) {
            numbering.var(var);
        }
        numbering.declared = numbering.model.domains.len();
        numbering
    }

    pub fn identity(&self, var: Var) -> Identity {
        let (root, offset) = self.variables.resolve(var);
        self.variables.value(var).map_or((Some(root), offset), |value| (None, value))
    }

    /// Whether `var` is fixed, or equal to a variable that the user declared.
    pub fn is_declared(&self, var: Var) -> bool {
        let identity = self.identity(var);
        identity.0.is_none()
            || self.numbers.get(&identity).is_some_and(|number| number.index() < self.declared)
    }

    pub fn var(&mut self, var: Var) -> Var {
        let identity = self.identity(var);
        if let Some(&number) = self.numbers.get(&identity) {
            return number;
        }
        let number = self.add(self.variables.domain(var));
        self.numbers.insert(identity, number);
        if let (Some(root), offset) = identity
            && offset != 0
        {
            let x = self.var(root);
            self.model.post(Offset { y: number, x, offset });
        }
        number
    }

    fn add(&mut self, domain: Domain) -> Var {
        let number = self.model.var(domain);
        if number.index() >= self.declared {
            self.model.auxiliary.push(number);
        }
        number
    }

    pub fn post(&mut self, mut constraint: Constraint) {
        if let Constraint::AllDifferent(distinct) = &mut constraint {
            for term in &mut distinct.terms {
                let (root, offset) = self.variables.resolve(term.0);
                *term = (root, term.1 + offset);
            }
        }
        for var in vars_mut(&mut constraint) {
            *var = self.var(*var);
        }
        self.model.post(constraint);
    }
}

fn vars_mut(constraint: &mut Constraint) -> Vec<&mut Var> {
    fn second(pairs: &mut [(i64, Var)]) -> impl Iterator<Item = &mut Var> {
        pairs.iter_mut().map(|pair| &mut pair.1)
    }
    fn tested(literal: &mut Literal) -> &mut Var {
        &mut literal.var
    }
    match constraint {
        Constraint::Absolute(it) => vec![&mut it.x, &mut it.z],
        Constraint::AllDifferent(it) => it.terms.iter_mut().map(|term| &mut term.0).collect(),
        Constraint::Arithmetic(it) => vec![&mut it.x, &mut it.y, &mut it.z],
        Constraint::Cardinality(it) => it.vars.iter_mut().collect(),
        Constraint::Circuit(it) => it.successors.iter_mut().collect(),
        Constraint::Clause(it) => it.literals.iter_mut().chain(&mut it.result).map(tested).collect(),
        Constraint::Difference(it) => vec![&mut it.x, &mut it.y, &mut it.z],
        Constraint::DomainLinear(it) => second(&mut it.terms).collect(),
        Constraint::Element(it) => it.items.iter_mut().chain([&mut it.index, &mut it.result]).collect(),
        Constraint::Extremum(it) => it.vars.iter_mut().chain([&mut it.result]).collect(),
        Constraint::Function(it) => vec![&mut it.index, &mut it.result],
        Constraint::Inverse(it) => second(&mut it.forward).chain(second(&mut it.backward)).collect(),
        Constraint::Linear(it) => second(&mut it.terms).collect(),
        Constraint::Lookup(it) => {
            it.cells.iter_mut().flatten().chain([&mut it.row, &mut it.column]).collect()
        }
        Constraint::Member(it) => vec![&mut it.var, &mut it.literal.var],
        Constraint::Occurrences(it) => it.vars.iter_mut().chain(second(&mut it.counts)).collect(),
        Constraint::Offset(it) => vec![&mut it.x, &mut it.y],
        Constraint::Parity(it) => it.literals.iter_mut().map(tested).collect(),
        Constraint::Plus(it) => vec![&mut it.x, &mut it.y, &mut it.z],
        Constraint::Reified(it) => second(&mut it.linear.terms).chain([&mut it.literal.var]).collect(),
        Constraint::Table(it) => it.vars.iter_mut().collect(),
    }
}
