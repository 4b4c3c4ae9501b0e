//! The side constraints. Each file has one as plain data, with its meaning and its propagator.

mod absolute;
mod all_different;
mod arithmetic;
mod cardinality;
mod circuit;
mod clause;
mod compact_table;
mod condition;
mod difference;
mod domain_linear;
mod element;
mod extremum;
mod function;
#[cfg(test)]
pub(crate) mod harness;
mod inverse;
mod linear;
mod literal;
mod lookup;
mod member;
mod occurrences;
mod offset;
mod pair_table;
mod parity;
mod plus;
mod reified;
mod sum;
mod table;

use serde::{Deserialize, Serialize};

pub use self::absolute::Absolute;
pub use self::all_different::{AllDifferent, Strength};
pub use self::arithmetic::{Arithmetic, Operation};
pub use self::cardinality::Cardinality;
pub use self::circuit::Circuit;
pub use self::clause::Clause;
pub use self::difference::Difference;
pub use self::domain_linear::DomainLinear;
pub use self::element::Element;
pub use self::extremum::Extremum;
pub use self::function::Function;
pub use self::inverse::Inverse;
pub use self::linear::{Comparison, Linear};
pub use self::literal::Literal;
pub use self::lookup::Lookup;
pub use self::member::Member;
pub use self::occurrences::Occurrences;
pub use self::offset::Offset;
pub use self::parity::Parity;
pub use self::plus::Plus;
pub use self::reified::Reified;
pub use self::table::Table;
use crate::engine::Builder;
use crate::model::{Domain, MAX_VALUE, Var};

pub(crate) trait Rule {
    fn scope(&self) -> Vec<Var>;

    /// The meaning of the constraint, for a value of every variable of the model.
    fn is_satisfied(&self, values: &[i64]) -> bool;

    /// Refuses data that the other methods could panic or overflow on. The scope is known to be declared.
    fn validate(&self, _domains: &[Domain]) -> Result<(), String> {
        Ok(())
    }

    /// Adds the propagators that enforce it.
    fn post(&self, builder: &mut Builder);
}

macro_rules! constraints {
    ($($name:ident,)*) => {
        /// Any side constraint. Stored jobs hold these by name, so names and fields never change.
        #[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Constraint {
            $($name($name),)*
        }

        impl Constraint {
            pub(crate) fn rule(&self) -> &dyn Rule {
                match self {
                    $(Self::$name(rule) => rule,)*
                }
            }
        }

        $(impl From<$name> for Constraint {
            fn from(rule: $name) -> Self {
                Self::$name(rule)
            }
        })*
    };
}

constraints! {
    Absolute,
    AllDifferent,
    Arithmetic,
    Cardinality,
    Circuit,
    Clause,
    Difference,
    DomainLinear,
    Element,
    Extremum,
    Function,
    Inverse,
    Linear,
    Lookup,
    Member,
    Occurrences,
    Offset,
    Parity,
    Plus,
    Reified,
    Table,
}

impl Constraint {
    pub fn scope(&self) -> Vec<Var> {
        self.rule().scope()
    }
}

fn require_in_range(numbers: impl IntoIterator<Item = i64>) -> Result<(), String> {
    match numbers.into_iter().find(|number| !(-MAX_VALUE..=MAX_VALUE).contains(number)) {
        Some(number) => Err(format!("the number {number} is beyond ±2^60")),
        None => Ok(()),
    }
}
