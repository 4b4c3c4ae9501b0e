use std::fmt;
use std::str::FromStr;

use birook_solver::{Distinctness, Formulation};

use crate::{LabError, join};

/// A model of a permutation or injection: one of the engine's, or one with dual variables alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LabModel {
    Primal(Formulation),
    Dual(Distinctness),
}

impl LabModel {
    const DUAL: [Self; 2] = [Self::Dual(Distinctness::NotEquals), Self::Dual(Distinctness::AllDifferent)];

    pub fn all() -> impl Iterator<Item = Self> {
        Formulation::all().map(Self::Primal).chain(Self::DUAL)
    }

    pub fn needs_injection(self) -> bool {
        matches!(self, Self::Primal(formulation) if Formulation::INJECTION.contains(&formulation))
    }

    /// The paper's spelling, such as `∀c≠`.
    pub fn symbol(self) -> String {
        match self {
            Self::Primal(formulation) => formulation.symbol(),
            Self::Dual(Distinctness::NotEquals) => "d≠".into(),
            Self::Dual(Distinctness::AllDifferent) => "d∀".into(),
        }
    }
}

impl fmt::Display for LabModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Primal(formulation) => formulation.fmt(f),
            Self::Dual(Distinctness::NotEquals) => f.pad("dual-ne"),
            Self::Dual(Distinctness::AllDifferent) => f.pad("dual-alldiff"),
        }
    }
}

impl FromStr for LabModel {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Self, LabError> {
        let name = text.trim().to_lowercase().replace(['_', ' '], "-");
        let dual = Self::DUAL.into_iter().find(|model| name == model.to_string() || name == model.symbol());
        dual.or_else(|| text.parse().ok().map(Self::Primal)).ok_or_else(|| {
            LabError(format!("unknown model {text:?}: use one of {}", join(Self::all(), ", ")))
        })
    }
}
