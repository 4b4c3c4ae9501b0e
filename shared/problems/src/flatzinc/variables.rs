//! The variables of a program: a union-find with offsets, in which each class has one domain.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};

use birook_solver::constraints::Literal;
use birook_solver::{Domain, Relation, Var};

/// A domain with more ranges than this is narrowed in batches, since each narrowing copies it.
const MANY_RANGES: usize = 64;
/// Keeps the sum of the offsets along any chain of merged variables far from overflow.
const MAX_MERGED_OFFSET: u64 = 1 << 32;

#[derive(Default)]
pub struct Variables {
    /// Each variable is its parent plus an offset. A root is its own parent.
    parents: Vec<Cell<(Var, i64)>>,
    /// Up to date for roots, and never empty: see `contradiction`.
    domains: Vec<Domain>,
    introduced: Vec<bool>,
    constants: HashMap<i64, Var>,
    postponed_removals: Vec<(Var, Domain)>,
    /// There is no solution. Reading goes on, so that the same settings suit the model either way.
    pub contradiction: bool,
    /// Set by every narrowing and merging.
    pub changed: bool,
}

/// All the integers that `set` lacks.
pub fn complement(set: &Domain) -> Domain {
    let starts = std::iter::once(i64::MIN).chain(set.ranges().iter().map(|range| range.1.saturating_add(1)));
    let ends = set.ranges().iter().map(|range| range.0.saturating_sub(1)).chain([i64::MAX]);
    starts.zip(ends).collect::<Vec<_>>().into()
}

impl Variables {
    pub fn add(&mut self, domain: Domain, introduced: bool) -> Var {
        let var = Var(self.count() as u32);
        self.contradiction |= domain.is_empty();
        self.domains.push(if domain.is_empty() { Domain::range(0, 0) } else { domain });
        self.parents.push(Cell::new((var, 0)));
        self.introduced.push(introduced);
        var
    }

    pub fn constant(&mut self, value: i64) -> Var {
        if let Some(&var) = self.constants.get(&value) {
            return var;
        }
        let var = self.add(Domain::range(value, value), true);
        self.constants.insert(value, var);
        var
    }

    pub fn count(&self) -> usize {
        self.parents.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.count() as u32).map(Var)
    }

    pub fn is_introduced(&self, var: Var) -> bool {
        self.introduced[var.index()]
    }

    /// Makes `var` tell solutions apart. Only for use before any merging.
    pub fn expose(&mut self, var: Var) {
        self.introduced[var.index()] = false;
    }

    /// The root of `var` and what to add to it. The root is introduced only if its whole class is.
    pub fn resolve(&self, mut var: Var) -> (Var, i64) {
        let mut total = 0;
        loop {
            let (parent, step) = self.parents[var.index()].get();
            if parent == var {
                return (var, total);
            }
            let (grandparent, next_step) = self.parents[parent.index()].get();
            self.parents[var.index()].set((grandparent, step + next_step));
            (var, total) = (grandparent, total + step + next_step);
        }
    }

    pub fn root(&self, var: Var) -> Var {
        self.resolve(var).0
    }

    pub fn domain(&self, var: Var) -> Domain {
        let (root, offset) = self.resolve(var);
        self.domains[root.index()].shifted(offset)
    }

    pub fn bounds(&self, var: Var) -> (i64, i64) {
        let (root, offset) = self.resolve(var);
        let (min, max) = self.domains[root.index()].bounds().unwrap_or_default();
        (min + offset, max + offset)
    }

    pub fn span(&self, var: Var) -> u64 {
        self.domains[self.root(var).index()].span()
    }

    pub fn value(&self, var: Var) -> Option<i64> {
        let (min, max) = self.bounds(var);
        (min == max).then_some(min)
    }

    pub fn contains(&self, var: Var, value: i64) -> bool {
        let (root, offset) = self.resolve(var);
        self.domains[root.index()].contains(value.saturating_sub(offset))
    }

    /// Every value that some of `vars` can take.
    pub fn union(&self, vars: impl IntoIterator<Item = Var>) -> Domain {
        vars.into_iter().flat_map(|var| Vec::from(self.domain(var))).collect::<Vec<_>>().into()
    }

    pub fn narrow(&mut self, var: Var, allowed: &Domain) {
        let (root, offset) = self.resolve(var);
        if self.domains[root.index()].ranges().len() > MANY_RANGES {
            self.postponed_removals.push((var, complement(allowed)));
        } else {
            self.narrow_root(root, &allowed.shifted(-offset));
        }
    }

    /// Applies what `narrow` put off.
    pub fn flush(&mut self) {
        let mut removals = BTreeMap::<Var, Vec<(i64, i64)>>::new();
        for (var, removed) in std::mem::take(&mut self.postponed_removals) {
            let (root, offset) = self.resolve(var);
            removals.entry(root).or_default().extend(removed.shifted(-offset).ranges());
        }
        for (root, removed) in removals {
            self.narrow_root(root, &complement(&removed.into()));
        }
    }

    fn narrow_root(&mut self, root: Var, allowed: &Domain) {
        let domain = &mut self.domains[root.index()];
        let narrowed = domain.intersection(allowed);
        if narrowed.is_empty() {
            self.contradiction = true;
        } else if narrowed != *domain {
            *domain = narrowed;
            self.changed = true;
        }
    }

    /// Records `y = x + offset`, unless the offset is too large.
    pub fn merge(&mut self, y: Var, x: Var, offset: i64) -> bool {
        let ((y, y_offset), (x, x_offset)) = (self.resolve(y), self.resolve(x));
        let offset = x_offset + offset - y_offset;
        if y == x {
            self.contradiction |= offset != 0;
        } else if offset.unsigned_abs() > MAX_MERGED_OFFSET {
            return false;
        } else {
            let x_leads = (self.is_introduced(x), x) < (self.is_introduced(y), y);
            let (root, child, offset) = if x_leads { (x, y, offset) } else { (y, x, -offset) };
            let domain = std::mem::take(&mut self.domains[child.index()]);
            self.parents[child.index()].set((root, offset));
            self.narrow(child, &domain);
            self.changed = true;
        }
        true
    }

    /// The same condition, stated on the root.
    pub fn on_root(&self, literal: Literal) -> Literal {
        let (var, offset) = self.resolve(literal.var);
        Literal { var, value: literal.value - offset, ..literal }
    }

    /// Whether the domains decide the literal, and how.
    pub fn truth(&self, literal: Literal) -> Option<bool> {
        let (min, max) = self.bounds(literal.var);
        let decided = match literal.relation {
            Relation::Equal | Relation::NotEqual if !self.contains(literal.var, literal.value) => true,
            Relation::Equal | Relation::NotEqual => min == max,
            Relation::AtMost | Relation::Above => literal.holds(min) == literal.holds(max),
        };
        decided.then(|| literal.holds(min))
    }

    pub fn enforce(&mut self, literal: Literal) {
        let allowed = match literal.relation {
            Relation::Equal => Domain::range(literal.value, literal.value),
            Relation::NotEqual => complement(&Domain::range(literal.value, literal.value)),
            Relation::AtMost => Domain::range(i64::MIN, literal.value),
            Relation::Above => Domain::range(literal.value + 1, i64::MAX),
        };
        self.narrow(literal.var, &allowed);
    }
}
