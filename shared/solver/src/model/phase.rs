use serde::{Deserialize, Serialize};

use super::Var;

/// One step of a model's own search order, as in a MiniZinc search annotation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Phase {
    pub vars: Vec<Var>,
    pub var_choice: VarChoice,
    pub value_choice: ValueChoice,
}

/// Which unfixed variable of a phase comes next. Ties go to the earliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum VarChoice {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    Smallest,
    Largest,
    MaxRegret,
    /// In the most constraints of the model.
    Occurrence,
    /// `FirstFail`, with ties broken by `Occurrence`.
    MostConstrained,
    /// The least domain size per constraint: a replayable stand-in for `dom_w_deg`.
    SizeOverDegree,
    Random,
}

/// The first branch on the chosen variable; the second is its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ValueChoice {
    Min,
    Max,
    Median,
    /// The value nearest the mean of the bounds.
    Middle,
    Random,
    Split,
    ReverseSplit,
    ExcludeMin,
    ExcludeMax,
}
