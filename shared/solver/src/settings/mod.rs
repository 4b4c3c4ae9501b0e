//! The choices that, with a model, determine the search tree.

mod formulation;
mod names;

use std::fmt::Display;

use serde::{Deserialize, Serialize};

pub use self::formulation::{Channel, Distinctness, Formulation};
pub use self::names::{Algorithm, Heuristic};
use crate::model::{Mapping, Model};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Settings {
    pub formulation: Formulation,
    pub heuristic: Heuristic,
    pub algorithm: Algorithm,
    /// Random choices in a model's phases follow from this and the node.
    #[serde(default)]
    pub seed: u64,
}

/// A setting that is unknown, or does not suit the model or another setting.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SettingsError(String);

impl SettingsError {
    fn unknown(kind: &str, text: &str, known: impl IntoIterator<Item = impl Display>) -> Self {
        Self(format!("unknown {kind} {text:?}: use one of {}", list(known)))
    }
}

fn list(names: impl IntoIterator<Item = impl Display>) -> String {
    names.into_iter().map(|name| name.to_string()).collect::<Vec<_>>().join(", ")
}

impl Settings {
    /// Fills in the defaults for what the user left open, and checks that the rest suits `model`.
    pub fn resolve(
        model: &Model,
        formulation: Option<Formulation>,
        heuristic: Option<Heuristic>,
        algorithm: Option<Algorithm>,
    ) -> Result<Self, SettingsError> {
        let formulation =
            formulation.unwrap_or(if has_injection(model) { Formulation::C2 } else { Formulation::C });
        let heuristic = heuristic.unwrap_or(if !model.phases.is_empty() {
            Heuristic::Annotated
        } else if formulation.channel().is_some() && !model.mappings.is_empty() {
            Heuristic::SdPd
        } else {
            Heuristic::SdP
        });
        let settings =
            Self { formulation, heuristic, algorithm: algorithm.unwrap_or(Algorithm::Mac), seed: 0 };
        settings.validate(model).map(|()| settings)
    }

    pub fn validate(&self, model: &Model) -> Result<(), SettingsError> {
        let Self { formulation, heuristic, algorithm, .. } = *self;
        let complaint = if Formulation::INJECTION.contains(&formulation) && !has_injection(model) {
            let suitable = list(Formulation::PERMUTATION);
            format!("model {formulation} is for injections, and this problem has none: use one of {suitable}")
        } else if heuristic.needs_duals() && model.mappings.is_empty() {
            format!(
                "heuristic {heuristic} reads the dual view, and this problem has no permutation: use sd-p"
            )
        } else if heuristic.needs_duals() && formulation.channel().is_none() {
            format!(
                "heuristic {heuristic} reads the dual view, and model {formulation} has no channelling: \
                 use model c or {formulation}-c, or heuristic sd-p"
            )
        } else if heuristic == Heuristic::Annotated && model.phases.is_empty() {
            format!(
                "this problem has no search annotation: use one of the heuristics {}",
                list(Heuristic::PAPER)
            )
        } else if algorithm == Algorithm::Fc && formulation.has_all_different() {
            format!(
                "algorithm fc is for binary constraints, and model {formulation} has an all-different: \
                 use algorithm nfc0, nfc1 or nfc2, or model ne or c"
            )
        } else {
            return Ok(());
        };
        Err(SettingsError(complaint))
    }
}

fn has_injection(model: &Model) -> bool {
    model.mappings.iter().any(Mapping::is_injection)
}
