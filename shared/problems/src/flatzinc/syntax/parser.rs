use std::collections::HashMap;
use std::rc::Rc;

use birook_solver::Domain;

use super::lexer::{Lexer, Token};
use super::{Call, Expr, Fault, quote};

const MAX_NESTING: usize = 100;
/// The most values in all expressions, counting those of a named array or set each time that it is used.
const MAX_VALUES: usize = 1 << 26;

pub enum Statement<'a> {
    Declaration(Declaration<'a>),
    Constraint(Call<'a>, Vec<Call<'a>>),
    Solve(Goal<'a>, Vec<Call<'a>>),
}

pub struct Declaration<'a> {
    pub name: &'a str,
    /// The number of elements, for an array.
    pub length: Option<usize>,
    pub is_var: bool,
    pub kind: Kind,
    pub annotations: Vec<Call<'a>>,
    pub value: Option<Expr<'a>>,
}

pub enum Kind {
    Bool,
    Int(Option<Domain>),
    Float,
    Set,
}

pub enum Goal<'a> {
    Satisfy,
    Minimize(Expr<'a>),
    Maximize(Expr<'a>),
}

pub struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    /// The line of the token before `token`.
    previous_line: usize,
    /// What each name stands for, and how many values that holds.
    names: HashMap<&'a str, (Expr<'a>, usize)>,
    values: usize,
    in_annotation: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Result<Self, Fault> {
        let mut lexer = Lexer::new(text);
        let token = lexer.read()?;
        Ok(Self { lexer, token, previous_line: 1, names: HashMap::new(), values: 0, in_annotation: false })
    }

    /// Gives a declared name its meaning in later statements.
    pub fn define(&mut self, name: &'a str, value: Expr<'a>) -> Result<(), String> {
        let size = |value: &Expr| if let Expr::Set(set) = value { set.ranges().len() } else { 1 };
        let weight = value.as_array().map_or(size(&value), |items| items.iter().map(size).sum());
        match self.names.insert(name, (value, weight)) {
            Some(_) => Err(format!("{} is declared twice", quote(name))),
            None => Ok(()),
        }
    }

    pub fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault { line: self.lexer.line, cause: cause.into() }
    }

    /// The next statement and the line that it starts on.
    pub fn statement(&mut self) -> Result<Option<(usize, Statement<'a>)>, Fault> {
        while self.accept(Token::Name("predicate"))? {
            while !matches!(self.token, Token::Symbol(";") | Token::End) {
                self.advance()?;
            }
            self.expect(";")?;
        }
        let line = self.lexer.line;
        let statement = if self.token == Token::End {
            return Ok(None);
        } else if self.accept(Token::Name("constraint"))? {
            let name = self.name()?;
            self.expect("(")?;
            Statement::Constraint(Call { name, arguments: self.list(")", 0)? }, self.annotations()?)
        } else if self.accept(Token::Name("solve"))? {
            let annotations = self.annotations()?;
            Statement::Solve(self.goal()?, annotations)
        } else {
            Statement::Declaration(self.declaration()?)
        };
        if !self.accept(Token::Symbol(";"))? {
            return Err(Fault { line: self.previous_line, ..self.unexpected("`;`") });
        }
        Ok(Some((line, statement)))
    }

    fn advance(&mut self) -> Result<Token<'a>, Fault> {
        self.previous_line = self.lexer.line;
        Ok(std::mem::replace(&mut self.token, self.lexer.read()?))
    }

    fn accept(&mut self, token: Token) -> Result<bool, Fault> {
        if self.token == token { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        self.fault(format!("syntax error: expected {wanted}, found {}", self.token.describe()))
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        match self.token {
            Token::Symbol(text) | Token::Name(text) if text == wanted => self.advance().map(drop),
            _ => Err(self.unexpected(&quote(wanted))),
        }
    }

    fn name(&mut self) -> Result<&'a str, Fault> {
        let Token::Name(name) = self.token else { return Err(self.unexpected("a name")) };
        self.advance().map(|_| name)
    }

    fn int(&mut self) -> Result<i64, Fault> {
        let Token::Int(number) = self.token else { return Err(self.unexpected("an integer")) };
        self.advance().map(|_| number)
    }

    fn count_values(&mut self, count: usize) -> Result<(), Fault> {
        self.values = self.values.saturating_add(count);
        if self.values > MAX_VALUES {
            return Err(
                self.fault(format!("the arguments and arrays hold more than {MAX_VALUES} values in all"))
            );
        }
        Ok(())
    }

    fn goal(&mut self) -> Result<Goal<'a>, Fault> {
        if self.accept(Token::Name("satisfy"))? {
            Ok(Goal::Satisfy)
        } else if self.accept(Token::Name("minimize"))? {
            self.expression(0).map(Goal::Minimize)
        } else if self.accept(Token::Name("maximize"))? {
            self.expression(0).map(Goal::Maximize)
        } else {
            Err(self.unexpected("`satisfy`, `minimize` or `maximize`"))
        }
    }

    fn declaration(&mut self) -> Result<Declaration<'a>, Fault> {
        let mut length = None;
        if self.accept(Token::Name("array"))? {
            self.expect("[")?;
            if !self.accept(Token::Int(1))? {
                return Err(self.unexpected("an index range from 1"));
            }
            self.expect("..")?;
            length = Some(self.int()?.max(0) as usize);
            self.expect("]")?;
            self.expect("of")?;
        }
        let is_var = self.accept(Token::Name("var"))?;
        let kind = if self.accept(Token::Name("set"))? {
            self.expect("of")?;
            self.scalar_kind().map(|_| Kind::Set)?
        } else {
            self.scalar_kind()?
        };
        // Each element gets its own copy of the domain.
        let ranges = if let Kind::Int(Some(domain)) = &kind { domain.ranges().len().max(1) } else { 1 };
        self.count_values(length.unwrap_or(0).saturating_mul(ranges))?;
        self.expect(":")?;
        let (name, annotations) = (self.name()?, self.annotations()?);
        let value = if self.accept(Token::Symbol("="))? { Some(self.expression(0)?) } else { None };
        Ok(Declaration { name, length, is_var, kind, annotations, value })
    }

    fn scalar_kind(&mut self) -> Result<Kind, Fault> {
        match self.token {
            Token::Name("bool") => self.advance().map(|_| Kind::Bool),
            Token::Name("int") => self.advance().map(|_| Kind::Int(None)),
            Token::Name("float") => self.advance().map(|_| Kind::Float),
            Token::Int(_) | Token::Float | Token::Symbol("{") => match self.expression(0)? {
                Expr::Float => Ok(Kind::Float),
                set => set.as_set().map(|set| Kind::Int(Some(set))).ok_or_else(|| self.unexpected("`..`")),
            },
            _ => Err(self.unexpected("a type, `constraint` or `solve`")),
        }
    }

    fn annotations(&mut self) -> Result<Vec<Call<'a>>, Fault> {
        let mut annotations = Vec::new();
        self.in_annotation = true;
        while self.accept(Token::Symbol("::"))? {
            if !self.accept(Token::Text)? {
                let name = self.name()?;
                annotations.push(self.call(name, 0)?);
            }
        }
        self.in_annotation = false;
        Ok(annotations)
    }

    fn call(&mut self, name: &'a str, depth: usize) -> Result<Call<'a>, Fault> {
        let arguments = if self.accept(Token::Symbol("("))? { self.list(")", depth)? } else { Vec::new() };
        Ok(Call { name, arguments })
    }

    fn list(&mut self, close: &'static str, depth: usize) -> Result<Vec<Expr<'a>>, Fault> {
        if depth >= MAX_NESTING {
            return Err(self.fault(format!("expressions are nested deeper than the limit of {MAX_NESTING}")));
        }
        let mut items = Vec::new();
        while !self.accept(Token::Symbol(close))? {
            items.push(self.expression(depth + 1)?);
            if !self.accept(Token::Symbol(","))? && self.token != Token::Symbol(close) {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn expression(&mut self, depth: usize) -> Result<Expr<'a>, Fault> {
        if matches!(self.token, Token::End | Token::Symbol(_))
            && !matches!(self.token, Token::Symbol("[" | "{"))
        {
            return Err(self.unexpected("a value"));
        }
        self.count_values(1)?;
        Ok(match self.advance()? {
            Token::Int(min) if self.accept(Token::Symbol(".."))? => Expr::Range(min, self.int()?),
            Token::Int(number) => Expr::Int(number),
            Token::Float if self.accept(Token::Symbol(".."))? => self.advance().map(|_| Expr::Float)?,
            Token::Float => Expr::Float,
            Token::Name(truth @ ("true" | "false")) => Expr::Int((truth == "true").into()),
            Token::Name(name) => self.named(name, depth)?,
            Token::Symbol("[") => Expr::Array(self.list("]", depth)?.into()),
            Token::Symbol(_) => self.set(depth)?,
            Token::Text | Token::End => Expr::Text,
        })
    }

    fn set(&mut self, depth: usize) -> Result<Expr<'a>, Fault> {
        let mut values = Vec::new();
        for member in self.list("}", depth)? {
            match member {
                Expr::Int(value) => values.push(value),
                Expr::Float => return Ok(Expr::Float),
                _ => {
                    return Err(Fault { line: self.previous_line, cause: "a set must list integers".into() });
                }
            }
        }
        Ok(Expr::Set(Rc::new(values.into_iter().collect())))
    }

    fn named(&mut self, name: &'a str, depth: usize) -> Result<Expr<'a>, Fault> {
        let line = self.previous_line;
        let (value, weight) = match self.names.get(name) {
            Some(known) if self.token != Token::Symbol("(") => known.clone(),
            _ if self.in_annotation => return Ok(Expr::Call(Rc::new(self.call(name, depth)?))),
            _ => return Err(Fault { line, cause: format!("{} is not declared", quote(name)) }),
        };
        if !self.accept(Token::Symbol("["))? {
            return self.count_values(weight).map(|()| value);
        }
        let index = self.int()?;
        self.expect("]")?;
        let element = || value.as_array()?.get(usize::try_from(index - 1).ok()?).cloned();
        element().ok_or_else(|| Fault { line, cause: format!("{} has no element {index}", quote(name)) })
    }
}
