//! The levels that look at three variables at a time. `x = a`, `y = b` and `z = c` name them throughout.

use crate::network::{Network, Values};

/// Which pairs of values are consistent: those that every binary constraint on their variables allows.
pub struct Pairs {
    size: usize,
    least: Vec<i64>,
    /// `partners[x][(a - least[x]) * size + y]` has the values of `y` that are consistent with `x = a`.
    partners: Vec<Vec<Values>>,
    /// Whether a binary constraint joins `x` and `y`, at `x * size + y`.
    adjoining: Vec<bool>,
}

impl Pairs {
    pub fn new(network: &Network) -> Self {
        let (domains, size) = (&network.domains, network.domains.len());
        let least: Vec<i64> = domains.iter().map(|domain| domain.min().unwrap_or(0)).collect();
        let span = |x: usize| (domains[x].max().unwrap_or(0) - least[x] + 1) as usize;
        let partners = (0..size).map(|x| domains.repeat(span(x))).collect();
        let mut pairs = Self { size, least, partners, adjoining: vec![false; size * size] };
        for constraint in &network.constraints {
            let &[x, y] = &constraint.scope[..] else { continue };
            (pairs.adjoining[x * size + y], pairs.adjoining[y * size + x]) = (true, true);
            for conflict in constraint.conflicts(domains) {
                pairs.forbid((x, conflict[0]), (y, conflict[1]));
            }
        }
        pairs
    }

    /// RPC: where `x = a` has just one partner in an adjoining variable, that pair extends to every third one.
    pub fn is_restricted_path_consistent(&self, domains: &[Values], x: usize, a: i64) -> bool {
        (0..self.size).filter(|&y| self.adjoining[x * self.size + y]).all(|y| {
            let partners = self.partners(domains, (x, a), y);
            partners.len() > 1 || partners.iter().any(|b| self.has_every_path(domains, (x, a), (y, b)))
        })
    }

    /// PIC: `x = a` extends to any two other variables.
    pub fn is_path_inverse_consistent(&self, domains: &[Values], x: usize, a: i64) -> bool {
        let extends = |y, z| {
            self.partners(domains, (x, a), y).iter().any(|b| self.has_path(domains, (x, a), (y, b), z))
        };
        self.has_partners(domains, x, a)
            && (0..self.size).all(|y| (0..y).all(|z| y == x || z == x || extends(y, z)))
    }

    /// `x = a` extends to any one other variable.
    pub fn has_partners(&self, domains: &[Values], x: usize, a: i64) -> bool {
        (0..self.size).all(|y| y == x || !self.partners(domains, (x, a), y).is_empty())
    }

    /// One pass of path consistency, which gives the number of pairs that it removed.
    pub fn remove_pairs_without_a_path(&mut self, domains: &[Values]) -> usize {
        let mut removed = 0;
        for (x, y) in (0..domains.len()).flat_map(|x| (0..x).map(move |y| (x, y))) {
            for a in domains[x].iter() {
                for b in self.partners(domains, (x, a), y).iter() {
                    if !self.has_every_path(domains, (x, a), (y, b)) {
                        self.forbid((x, a), (y, b));
                        removed += 1;
                    }
                }
            }
        }
        removed
    }

    fn has_every_path(&self, domains: &[Values], first: (usize, i64), second: (usize, i64)) -> bool {
        (0..self.size).all(|z| z == first.0 || z == second.0 || self.has_path(domains, first, second, z))
    }

    fn has_path(&self, domains: &[Values], first: (usize, i64), second: (usize, i64), z: usize) -> bool {
        self.partners(domains, first, z).meets(self.partners(domains, second, z))
    }

    fn partners(&self, domains: &[Values], (x, a): (usize, i64), y: usize) -> Values {
        self.partners[x][self.place((x, a), y)] & domains[y]
    }

    fn forbid(&mut self, first: (usize, i64), second: (usize, i64)) {
        for (from, (y, b)) in [(first, second), (second, first)] {
            let place = self.place(from, y);
            self.partners[from.0][place] = self.partners[from.0][place] - Values::only(b);
        }
    }

    fn place(&self, (x, a): (usize, i64), y: usize) -> usize {
        (a - self.least[x]) as usize * self.size + y
    }
}
