//! The SAT encodings of section 6.

mod davis_putnam;

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write};
use std::str::FromStr;

pub use self::davis_putnam::Verdict;
use crate::network::{Constraint, Literal, Network, Values};
use crate::{LabError, Result, by_name, join, refuse};

/// The most tuples, over all constraints, that an encoding may have to look at.
const MAX_TUPLES: u64 = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// A clause against each forbidden tuple.
    Direct,
    /// For a binary constraint, a clause that each value needs one of its supports (Gent, 2002).
    Support,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["direct", "support"][*self as usize])
    }
}

impl FromStr for Encoding {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Self> {
        by_name("encoding", text, &[Self::Direct, Self::Support])
    }
}

/// A network as clauses, with no clause twice. An all-different is encoded as its not-equals constraints.
pub struct Cnf<'a> {
    network: &'a Network,
    /// The Boolean, numbered from 1, of each value. As in the paper, `x[i] = j` and `d[j] = i` share one.
    booleans: HashMap<Literal, i32>,
    /// What each Boolean says, in the static order of the search.
    meanings: Vec<Literal>,
    clauses: Vec<Vec<i32>>,
}

impl<'a> Cnf<'a> {
    pub fn new(network: &'a Network, encoding: Encoding) -> Result<Self> {
        let constraints: Vec<Constraint> =
            network.constraints.iter().flat_map(Constraint::decomposed).collect();
        let tuples = constraints.iter().map(|constraint| constraint.tuple_count(&network.domains));
        if tuples.fold(0, u64::saturating_add) > MAX_TUPLES {
            return refuse(format!(
                "the constraints have over {MAX_TUPLES} tuples, too many to encode: use a smaller problem"
            ));
        }
        let mut cnf = Self { network, booleans: HashMap::new(), meanings: Vec::new(), clauses: Vec::new() };
        cnf.number_booleans();
        (0..network.domains.len()).for_each(|var| cnf.require_one_value(var));
        for constraint in &constraints {
            match (encoding, &constraint.scope[..]) {
                (Encoding::Support, &[x, y]) if x != y => cnf.require_supports(constraint),
                _ => cnf.forbid_conflicts(constraint),
            }
        }
        let mut seen = HashSet::new();
        cnf.clauses.retain(|clause| seen.insert(clause.clone()));
        Ok(cnf)
    }

    pub fn boolean_count(&self) -> usize {
        self.meanings.len()
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// DIMACS text, whose comments say what each Boolean means.
    pub fn dimacs(&self) -> String {
        let mut text = String::new();
        for (boolean, &(var, value)) in (1..).zip(&self.meanings) {
            let _ = writeln!(text, "c {boolean} {}={value}", self.network.name(var));
        }
        let _ = writeln!(text, "p cnf {} {}", self.boolean_count(), self.clause_count());
        for clause in &self.clauses {
            let _ = writeln!(text, "{}", join(clause.iter().chain(&[0]), " "));
        }
        text
    }

    fn number_booleans(&mut self) {
        let network = self.network;
        let primal_of: HashMap<Literal, Literal> = network
            .links()
            .filter(|_| network.links_both_ways())
            .map(|(primal, dual)| (dual, primal))
            .collect();
        let (primal, others) = network.branching_order();
        for var in primal.into_iter().chain(others).chain(0..network.domains.len()) {
            for literal in network.domains[var].iter().map(|value| (var, value)) {
                if self.booleans.contains_key(&literal) {
                    continue;
                }
                let shared = primal_of.get(&literal).and_then(|primal| self.booleans.get(primal)).copied();
                let boolean = shared.unwrap_or_else(|| {
                    self.meanings.push(literal);
                    self.meanings.len() as i32
                });
                self.booleans.insert(literal, boolean);
            }
        }
    }

    fn require_one_value(&mut self, var: usize) {
        let booleans = self.booleans_of(var, self.network.domains[var]);
        for (nth, &first) in booleans.iter().enumerate() {
            booleans[nth + 1..].iter().for_each(|&second| self.add(vec![-first, -second]));
        }
        self.add(booleans);
    }

    fn forbid_conflicts(&mut self, constraint: &Constraint) {
        for tuple in constraint.conflicts(&self.network.domains) {
            let literals = constraint.scope.iter().copied().zip(tuple);
            self.add(literals.map(|literal| -self.booleans[&literal]).collect());
        }
    }

    fn require_supports(&mut self, constraint: &Constraint) {
        let domains = &self.network.domains;
        for (ours, theirs) in [(0, 1), (1, 0)] {
            let (x, y) = (constraint.scope[ours], constraint.scope[theirs]);
            for a in domains[x].iter() {
                let supports =
                    domains[y].filter(|b| constraint.allows(&if ours == 0 { [a, b] } else { [b, a] }));
                // With every value a support, the clause would follow from "y has a value".
                if supports != domains[y] {
                    self.add([vec![-self.booleans[&(x, a)]], self.booleans_of(y, supports)].concat());
                }
            }
        }
    }

    fn booleans_of(&self, var: usize, values: Values) -> Vec<i32> {
        values.iter().map(|value| self.booleans[&(var, value)]).collect()
    }

    fn add(&mut self, mut clause: Vec<i32>) {
        clause.sort_unstable_by_key(|&literal| (literal.abs(), literal));
        clause.dedup();
        if !clause.windows(2).any(|pair| pair[0] == -pair[1]) {
            self.clauses.push(clause);
        }
    }
}
