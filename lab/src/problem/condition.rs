//! A side constraint that the user types, such as `even(x1 + x3)` or `x1 = 1 -> x2 != 2`.

use std::fmt;
use std::sync::Arc;

use crate::network::Constraint;
use crate::{LabError, Result};

/// Bounds the parser's recursion.
const MAX_TOKENS: usize = 200;

/// A term's value for a tuple of the scope, with truth as 1 and 0. `None` after an overflow or `% 0`.
type Evaluate = Arc<dyn Fn(&[i64]) -> Option<i64> + Send + Sync>;
type Operation = fn(i64, i64) -> Option<i64>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Truth,
}

use Kind::{Number, Truth};

const COMPARISON: u8 = 5;
const SIGN: u8 = 8;

/// Spellings, precedence, the kind of both operands, the kind of the result, and the meaning.
const OPERATORS: [(&[&str], u8, Kind, Kind, Operation); 14] = [
    (&["<->", "iff"], 1, Truth, Truth, |a, b| Some((a == b).into())),
    (&["->", "implies"], 2, Truth, Truth, |a, b| Some((a <= b).into())),
    (&["or", "||"], 3, Truth, Truth, |a, b| Some(a | b)),
    (&["and", "&&"], 4, Truth, Truth, |a, b| Some(a & b)),
    (&["=", "=="], COMPARISON, Number, Truth, |a, b| Some((a == b).into())),
    (&["!=", "≠"], COMPARISON, Number, Truth, |a, b| Some((a != b).into())),
    (&["<"], COMPARISON, Number, Truth, |a, b| Some((a < b).into())),
    (&["<=", "≤"], COMPARISON, Number, Truth, |a, b| Some((a <= b).into())),
    (&[">"], COMPARISON, Number, Truth, |a, b| Some((a > b).into())),
    (&[">=", "≥"], COMPARISON, Number, Truth, |a, b| Some((a >= b).into())),
    (&["+"], 6, Number, Number, i64::checked_add),
    (&["-"], 6, Number, Number, i64::checked_sub),
    (&["*"], 7, Number, Number, i64::checked_mul),
    (&["%", "mod"], 7, Number, Number, i64::checked_rem_euclid),
];

#[derive(Clone)]
pub struct Condition {
    text: String,
    pub constraint: Constraint,
}

impl Condition {
    /// Reads a condition on the variables `x1` to `x{size}`.
    pub fn parse(text: &str, size: usize) -> Result<Self> {
        let lower = text.to_lowercase();
        let mut parser = Parser { tokens: tokens(&lower), size, scope: Vec::new() };
        let evaluate = parser.whole().map_err(|cause| LabError(format!("constraint {text:?}: {cause}")))?;
        let constraint = Constraint::new(parser.scope, move |tuple| evaluate(tuple) == Some(1));
        Ok(Self { text: crate::join(text.split_whitespace(), " "), constraint })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// The words, numbers and symbols of `text`, last first.
fn tokens(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = if first.is_ascii_alphanumeric() {
            rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len())
        } else {
            let spellings = OPERATORS.iter().flat_map(|operator| operator.0);
            let lengths = spellings.filter(|symbol| rest.starts_with(**symbol)).map(|symbol| symbol.len());
            lengths.max().unwrap_or(first.len_utf8())
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens.reverse();
    tokens
}

type Parsed<T> = std::result::Result<T, String>;

struct Parser<'a> {
    tokens: Vec<&'a str>,
    size: usize,
    scope: Vec<usize>,
}

impl Parser<'_> {
    fn whole(&mut self) -> Parsed<Evaluate> {
        if self.tokens.len() > MAX_TOKENS {
            return Err(format!("it has over {MAX_TOKENS} words and symbols"));
        }
        let term = self.term(0)?;
        match self.tokens.pop() {
            Some(token) => Err(format!("{token:?} is out of place")),
            None if self.scope.is_empty() => Err("it names no variable, such as x1".into()),
            None => require(Truth, term),
        }
    }

    /// A term whose operators all have at least the given precedence.
    fn term(&mut self, precedence: u8) -> Parsed<(Kind, Evaluate)> {
        let mut left = self.operand()?;
        while let Some(&(spellings, level, operands, result, operation)) = OPERATORS.iter().find(|operator| {
            operator.1 >= precedence && self.tokens.last().is_some_and(|token| operator.0.contains(token))
        }) {
            self.tokens.pop();
            let groups_to_the_right = spellings[0] == "->";
            let right = self.term(if groups_to_the_right { level } else { level + 1 })?;
            let (a, b) = (require(operands, left)?, require(operands, right)?);
            left = (result, Arc::new(move |tuple| operation(a(tuple)?, b(tuple)?)));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<(Kind, Evaluate)> {
        let token = self.tokens.pop().ok_or("it ends too soon")?;
        let (precedence, takes, gives, function): (_, _, _, fn(i64) -> Option<i64>) = match token {
            "(" => {
                let inner = self.term(0)?;
                return if self.tokens.pop() == Some(")") {
                    Ok(inner)
                } else {
                    Err("a \")\" is missing".into())
                };
            }
            "not" | "!" => (COMPARISON, Truth, Truth, |a| Some(1 - a)),
            "-" => (SIGN, Number, Number, i64::checked_neg),
            "abs" => (SIGN, Number, Number, i64::checked_abs),
            "even" => (SIGN, Number, Truth, |a| Some(1 - a.rem_euclid(2))),
            "odd" => (SIGN, Number, Truth, |a| Some(a.rem_euclid(2))),
            _ => return Ok((Number, self.leaf(token)?)),
        };
        let argument = require(takes, self.term(precedence)?)?;
        Ok((gives, Arc::new(move |tuple| function(argument(tuple)?))))
    }

    fn leaf(&mut self, token: &str) -> Parsed<Evaluate> {
        if let Ok(number) = token.parse() {
            return Ok(Arc::new(move |_| Some(number)));
        }
        let number = token.strip_prefix('x').and_then(|digits| digits.parse::<usize>().ok());
        let Some(var) = number.filter(|number| (1..=self.size).contains(number)).map(|number| number - 1)
        else {
            return Err(format!(
                "{token:?} is neither a number nor one of the variables x1 to x{}",
                self.size
            ));
        };
        let position = self.scope.iter().position(|&known| known == var).unwrap_or_else(|| {
            self.scope.push(var);
            self.scope.len() - 1
        });
        Ok(Arc::new(move |tuple| Some(tuple[position])))
    }
}

fn require(kind: Kind, term: (Kind, Evaluate)) -> Parsed<Evaluate> {
    match (kind, term.0) {
        (Truth, Number) => Err("it has a number where a condition, such as x1 < x2, should be".into()),
        (Number, Truth) => {
            Err("it has a condition where a number should be; join comparisons with \"and\"".into())
        }
        _ => Ok(term.1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_mean_what_they_say() {
        type Meaning = fn(i64, i64) -> bool;
        let cases: [(&str, Meaning); 7] = [
            ("even(x1 + x2)", |a, b| (a + b) % 2 == 0),
            ("X1=1 -> x2!=2", |a, b| a != 1 || b != 2),
            ("x1 - 1 - x2 * 2 >= -3", |a, b| a - 1 - b * 2 >= -3),
            ("abs(x1-x2) + 1 ≠ 2", |a, b| (a - b).abs() != 1),
            ("not x1 < 2 or x2 = 0 and x1 = 0", |a, b| a >= 2 || (b == 0 && a == 0)),
            ("x1 = 1 -> x2 = 1 -> x1 = 0", |a, b| a != 1 || b != 1),
            ("x1 % x2 = 0", |a, b| b != 0 && a % b == 0),
        ];
        for (text, meaning) in cases {
            let constraint = Condition::parse(text, 2).unwrap().constraint;
            for (a, b) in (0..16).map(|pair| (pair / 4, pair % 4)) {
                assert_eq!(constraint.allows(&[a, b]), meaning(a, b), "{text} at {a}, {b}");
            }
        }
    }

    #[test]
    fn a_bad_condition_is_refused_with_its_cause() {
        let deep = "(".repeat(10_000);
        let cases = [
            ("", "ends too soon"),
            ("x1 + x2", "where a condition"),
            ("x1 < x2 < 3", "join comparisons"),
            ("x3 = 1", "x1 to x2"),
            ("x0 = 1", "x1 to x2"),
            ("(x1 = 1", "missing"),
            ("x1 = 1 é", "out of place"),
            ("1 = 1", "no variable"),
            (&deep, "over 200"),
        ];
        for (text, cause) in cases {
            let error = Condition::parse(text, 2).err().unwrap().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
