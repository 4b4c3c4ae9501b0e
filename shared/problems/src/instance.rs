use birook_solver::{Model, Var};
use serde::{Deserialize, Serialize};

use crate::{Layout, Picture};

/// A model with what people need to know about it. Stored with its job, so that it outlives the catalogue.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instance {
    /// The canonical spelling, such as `langford:3,15`, or a file's name.
    pub name: String,
    pub model: Model,
    /// The variables that a reported solution lists: the primal ones, or a file's outputs.
    pub reported: Vec<Var>,
    pub layout: Layout,
    /// Whether a search with no goal given stops at the first solution, instead of counting all.
    pub first_by_default: bool,
    /// What `--break-symmetry` removed.
    pub symmetry: Option<Symmetry>,
    /// What `--strengthen` added, or how a file's search was changed.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Symmetry {
    pub description: String,
    /// What the count must be multiplied by to give the unreduced one, if there is such a number.
    pub factor: Option<u64>,
}

impl Instance {
    /// The values of the reported variables, from a value for every variable of the model.
    pub fn report(&self, solution: &[i64]) -> Vec<i64> {
        self.reported.iter().filter_map(|var| solution.get(var.index()).copied()).collect()
    }

    /// A solution, with a value for every variable, as data to draw.
    pub fn picture(&self, solution: &[i64]) -> Picture {
        self.layout.draw(&self.report(solution))
    }

    /// A solution, with a value for every variable, as lines of text with no final newline.
    pub fn show(&self, solution: &[i64]) -> String {
        self.picture(solution).to_string()
    }
}
