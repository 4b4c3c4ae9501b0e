use birook_solver::constraints::{Comparison, Linear};
use birook_solver::{Domain, Model, Var};

use super::Options;
use crate::{Instance, Layout, Symmetry};

/// An instance while its problem's file builds it.
pub(super) struct Draft {
    pub model: Model,
    pub reported: Vec<Var>,
    pub first_by_default: bool,
    layout: Layout,
    symmetry: Option<Symmetry>,
    notes: Vec<String>,
}

impl Draft {
    pub fn new(layout: Layout) -> Self {
        let (model, reported, notes) = Default::default();
        Self { model, reported, first_by_default: false, layout, symmetry: None, notes }
    }

    /// Declares reported variables that take distinct `values`.
    pub fn mapping(&mut self, count: usize, values: impl Into<Domain>) -> Vec<Var> {
        let values = values.into();
        let vars = self.model.vars(count, values.clone());
        self.model.mapping(&vars, values);
        self.reported.extend(&vars);
        vars
    }

    /// Declares the column of the piece in each row of a board. Ties between variables go to the first
    /// declared, so `middle_first` makes search start at the middle rows, which constrain the others most.
    pub fn board(&mut self, size: usize, middle_first: bool) -> Vec<Var> {
        let declared = self.mapping(size, 1..=size as i64);
        if middle_first {
            let mut rows: Vec<usize> = (0..size).collect();
            rows.sort_by_key(|row| (2 * row + 1).abs_diff(size));
            rows.into_iter().zip(declared).for_each(|(row, var)| self.reported[row] = var);
            self.note("the middle rows come first in the order of the variables");
        }
        self.reported.clone()
    }

    /// Keeps `var` within `min..=max`.
    pub fn restrict(&mut self, var: Var, min: i64, max: i64) {
        let domain = &mut self.model.domains[var.index()];
        *domain = domain.intersection(&Domain::range(min, max));
    }

    /// Posts that the sum of `coefficient * variable` is below `limit`.
    pub fn post_below(&mut self, terms: Vec<(i64, Var)>, limit: i64) {
        self.model.post(Linear { terms, comparison: Comparison::AtMost, constant: limit - 1 });
    }

    pub fn removed_symmetry(&mut self, description: &str, factor: Option<u64>) {
        self.symmetry = Some(Symmetry { description: description.into(), factor });
    }

    pub fn note(&mut self, strengthening: &str) {
        self.notes.push(strengthening.into());
    }

    pub fn finish(mut self, name: String, options: Options) -> Instance {
        if options.break_symmetry && self.symmetry.is_none() {
            self.removed_symmetry("none is left to remove at this size", Some(1));
        }
        if options.strengthen && self.notes.is_empty() {
            self.note("nothing added: no implied constraint is known to make this search faster");
        }
        let Self { model, reported, first_by_default, layout, symmetry, notes } = self;
        Instance { first_by_default, symmetry, notes, ..Instance::new(name, model, reported, layout) }
    }
}

/// The size of a symmetry group from its factors, if it fits.
pub(super) fn product(factors: impl IntoIterator<Item = usize>) -> Option<u64> {
    factors.into_iter().try_fold(1, |product: u64, factor| product.checked_mul(factor as u64))
}

/// The columns of a square of variables.
pub(super) fn columns(rows: &[Vec<Var>]) -> Vec<Vec<Var>> {
    (0..rows.len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}
