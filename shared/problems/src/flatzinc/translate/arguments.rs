//! Typed access to the arguments of a constraint.

use birook_solver::constraints::Literal;
use birook_solver::{Constraint, Domain, Var};

use crate::flatzinc::program::Program;
use crate::flatzinc::syntax::{Call, Expr, quote};
use crate::flatzinc::variables::Variables;

/// The variable that an expression names, or a fixed one for a number.
pub fn to_var(variables: &mut Variables, expression: &Expr) -> Option<Var> {
    match *expression {
        Expr::Var(var) => Some(var),
        Expr::Int(value) => Some(variables.constant(value)),
        _ => None,
    }
}

fn to_int(variables: &mut Variables, expression: &Expr) -> Option<i64> {
    match *expression {
        Expr::Var(var) => variables.value(var),
        Expr::Int(value) => Some(value),
        _ => None,
    }
}

fn to_literal(variables: &mut Variables, expression: &Expr) -> Option<Literal> {
    let var = to_var(variables, expression)?;
    matches!(variables.bounds(var), (0 | 1, 0 | 1)).then(|| Literal::is_true(var))
}

type Conversion<T> = fn(&mut Variables, &Expr) -> Option<T>;

/// Hands out the arguments from left to right.
pub struct Arguments<'a, 'text> {
    pub program: &'a mut Program,
    /// Whether the model asks for domain consistency.
    pub domain_consistent: bool,
    call: &'a Call<'text>,
    taken: usize,
}

impl<'a, 'text> Arguments<'a, 'text> {
    pub fn new(program: &'a mut Program, call: &'a Call<'text>, annotations: &[Call]) -> Self {
        let domain_consistent =
            annotations.iter().any(|call| matches!(call.name, "domain" | "domain_propagation"));
        Self { program, domain_consistent, call, taken: 0 }
    }

    pub fn post(&mut self, constraint: impl Into<Constraint>) {
        self.program.post(constraint);
    }

    pub fn remaining(&self) -> usize {
        self.call.arguments.len() - self.taken
    }

    pub fn require(&self, holds: bool, complaint: &str) -> Result<(), String> {
        if holds { Ok(()) } else { Err(format!("constraint {} {complaint}", quote(self.call.name))) }
    }

    fn next<T>(
        &mut self,
        wanted: &str,
        convert: impl FnOnce(&mut Variables, &Expr) -> Option<T>,
    ) -> Result<T, String> {
        self.require(self.remaining() > 0, "has too few arguments")?;
        self.taken += 1;
        convert(&mut self.program.variables, &self.call.arguments[self.taken - 1])
            .ok_or_else(|| format!("argument {} of {} must be {wanted}", self.taken, quote(self.call.name)))
    }

    fn array<T>(&mut self, wanted: &str, convert: Conversion<T>) -> Result<Vec<T>, String> {
        self.next(wanted, |variables, array| {
            array.as_array()?.iter().map(|item| convert(variables, item)).collect()
        })
    }

    pub fn var(&mut self) -> Result<Var, String> {
        self.next("an integer or a variable", to_var)
    }

    pub fn int(&mut self) -> Result<i64, String> {
        self.next("a fixed integer", to_int)
    }

    pub fn literal(&mut self) -> Result<Literal, String> {
        self.next("a Boolean", to_literal)
    }

    pub fn set(&mut self) -> Result<Domain, String> {
        self.next("a fixed set of integers", |_, set| set.as_set())
    }

    pub fn vars(&mut self) -> Result<Vec<Var>, String> {
        self.array("an array of integers or variables", to_var)
    }

    pub fn ints(&mut self) -> Result<Vec<i64>, String> {
        self.array("an array of fixed integers", to_int)
    }

    pub fn literals(&mut self) -> Result<Vec<Literal>, String> {
        self.array("an array of Booleans", to_literal)
    }
}
