use birook_solver::{Algorithm, Formulation, Heuristic, Model, Settings, SettingsError, Var};
use serde::{Deserialize, Serialize};

use crate::Layout;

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
    /// The default model, where the usual one searches badly. Not stored, since a job has its settings.
    #[serde(skip)]
    pub preferred_formulation: Option<Formulation>,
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
    /// One that counts all its solutions, and has nothing more to say.
    pub fn new(name: String, model: Model, reported: Vec<Var>, layout: Layout) -> Self {
        let (first_by_default, preferred_formulation, symmetry, notes) = Default::default();
        Self { name, model, reported, layout, first_by_default, preferred_formulation, symmetry, notes }
    }

    /// Fills in this instance's defaults for what the user left open, and checks that the rest suits it.
    pub fn settings(
        &self,
        formulation: Option<Formulation>,
        heuristic: Option<Heuristic>,
        algorithm: Option<Algorithm>,
    ) -> Result<Settings, SettingsError> {
        // The preference is for the default algorithm, and may not suit another.
        let preferred = self.preferred_formulation.filter(|_| algorithm.is_none());
        Settings::resolve(&self.model, formulation.or(preferred), heuristic, algorithm)
    }

    /// The values of the reported variables, from a value for every variable of the model.
    pub fn report(&self, solution: &[i64]) -> Vec<i64> {
        self.reported.iter().filter_map(|var| solution.get(var.index()).copied()).collect()
    }
}
