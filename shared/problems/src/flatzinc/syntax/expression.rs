use std::rc::Rc;

use birook_solver::{Domain, Var};

/// A value. Cloning is cheap, since a name may stand for a large one many times.
#[derive(Clone)]
pub enum Expr<'a> {
    /// Also `false` and `true`, as 0 and 1.
    Int(i64),
    Var(Var),
    /// Apart from `Set`, since an empty index range has bounds.
    Range(i64, i64),
    Set(Rc<Domain>),
    Array(Rc<[Expr<'a>]>),
    /// An annotation, with or without arguments.
    Call(Rc<Call<'a>>),
    Float,
    Text,
}

/// A constraint or an annotation.
pub struct Call<'a> {
    pub name: &'a str,
    pub arguments: Vec<Expr<'a>>,
}

impl<'a> Expr<'a> {
    pub fn as_set(&self) -> Option<Domain> {
        match self {
            Self::Range(min, max) => Some(Domain::range(*min, *max)),
            Self::Set(set) => Some(Domain::clone(set)),
            _ => None,
        }
    }

    pub fn as_array(&self) -> Option<&[Self]> {
        if let Self::Array(items) = self { Some(items) } else { None }
    }

    pub fn as_call(&self) -> Option<&Call<'a>> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }
}
