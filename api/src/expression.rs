use std::collections::BTreeMap;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use birook_solver::Var;

/// An integer variable. It means something only to the [`Model`](crate::Model) that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) Var);

/// A linear expression, built from variables and `i64`s with `+`, `-`, `*` and `sum`.
///
/// ```
/// let mut model = birook::Model::new("example");
/// let x = model.permutation(1..=4);
/// let total: birook::Expression = x.iter().sum();
/// model.equal(2 * x[0] - x[1] + 3, total);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Expression {
    /// Coefficients and their variables, `None` for a constant. Arithmetic saturates and like terms stay
    /// apart, so an overflow is still there to be refused when the expression is used.
    terms: Vec<(i64, Option<Var>)>,
}

/// An expression with its like terms added up.
pub(crate) struct Normal {
    pub terms: Vec<(i64, Var)>,
    pub constant: i64,
}

impl Expression {
    /// `None` after an overflow.
    pub(crate) fn normal(&self) -> Option<Normal> {
        let fits = |number: &i64| (-i64::MAX + 1..i64::MAX).contains(number);
        let mut sums = BTreeMap::<Option<Var>, i64>::new();
        for (coefficient, var) in &self.terms {
            let sum = sums.entry(*var).or_default();
            *sum = sum.checked_add(*coefficient).filter(|sum| fits(sum) && fits(coefficient))?;
        }
        let constant = sums.remove(&None).unwrap_or(0);
        let terms = sums.into_iter().filter_map(|(var, sum)| (sum != 0).then_some((sum, var?))).collect();
        Some(Normal { terms, constant })
    }
}

impl From<i64> for Expression {
    fn from(constant: i64) -> Self {
        Self { terms: vec![(constant, None)] }
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Self { terms: vec![(1, Some(variable.0))] }
    }
}

impl From<&Variable> for Expression {
    fn from(variable: &Variable) -> Self {
        (*variable).into()
    }
}

impl<Term: Into<Expression>> Sum<Term> for Expression {
    fn sum<I: Iterator<Item = Term>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

macro_rules! arithmetic {
    ($($type:ty),*) => {$(
        impl<Other: Into<Expression>> Add<Other> for $type {
            type Output = Expression;

            fn add(self, other: Other) -> Expression {
                let mut sum = Expression::from(self);
                sum.terms.extend(other.into().terms);
                sum
            }
        }

        impl<Other: Into<Expression>> Sub<Other> for $type {
            type Output = Expression;

            fn sub(self, other: Other) -> Expression {
                self.add(other.into().neg())
            }
        }

        impl Mul<i64> for $type {
            type Output = Expression;

            fn mul(self, factor: i64) -> Expression {
                let mut product = Expression::from(self);
                product.terms.iter_mut().for_each(|term| term.0 = term.0.saturating_mul(factor));
                product
            }
        }

        impl Neg for $type {
            type Output = Expression;

            fn neg(self) -> Expression {
                self * -1
            }
        }

        impl Add<$type> for i64 {
            type Output = Expression;

            fn add(self, other: $type) -> Expression {
                other + self
            }
        }

        impl Sub<$type> for i64 {
            type Output = Expression;

            fn sub(self, other: $type) -> Expression {
                Expression::from(self) - other
            }
        }

        impl Mul<$type> for i64 {
            type Output = Expression;

            fn mul(self, other: $type) -> Expression {
                other * self
            }
        }
    )*};
}

arithmetic!(Variable, Expression);
