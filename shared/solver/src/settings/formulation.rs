use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::SettingsError;

/// How the variables of one view are kept distinct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Distinctness {
    NotEquals,
    AllDifferent,
}

/// The constraints that link the primal and the dual variables (sections 5 and 10 of the paper).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    /// `x[i] = j` iff `d[j] = i`. An injection is padded with dummy variables.
    C,
    /// `x[i] = j` implies `d[j] = i`.
    C1,
    /// As `C`, with a dummy dual value for each unused value.
    C2,
    /// As `C`, with one dummy dual value for all unused values.
    C3,
}

/// What the paper calls a model of a permutation or injection, such as `c` or `alldiff-c2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Formulation {
    primal: Option<Distinctness>,
    channel: Option<Channel>,
    dual: Option<Distinctness>,
}

use Channel::{C, C1, C2, C3};

const NE: Option<Distinctness> = Some(Distinctness::NotEquals);
const ALLDIFF: Option<Distinctness> = Some(Distinctness::AllDifferent);

impl Formulation {
    pub const C: Self = Self::channelled(None, C, None);
    pub const C2: Self = Self::channelled(None, C2, None);
    pub(crate) const ALLDIFF_C: Self = Self::channelled(ALLDIFF, C, None);
    pub(crate) const ALLDIFF_C2: Self = Self::channelled(ALLDIFF, C2, None);

    /// The 11 models of a permutation.
    pub const PERMUTATION: [Self; 11] = [
        Self { primal: NE, channel: None, dual: None },
        Self::C,
        Self::channelled(NE, C, None),
        Self::channelled(None, C, NE),
        Self::channelled(NE, C, NE),
        Self { primal: ALLDIFF, channel: None, dual: None },
        Self::channelled(ALLDIFF, C, None),
        Self::channelled(None, C, ALLDIFF),
        Self::channelled(ALLDIFF, C, NE),
        Self::channelled(NE, C, ALLDIFF),
        Self::channelled(ALLDIFF, C, ALLDIFF),
    ];

    /// The further models that only an injection has.
    pub const INJECTION: [Self; 12] = [
        Self::channelled(None, C1, None),
        Self::C2,
        Self::channelled(None, C3, None),
        Self::channelled(None, C2, NE),
        Self::channelled(NE, C1, None),
        Self::channelled(NE, C2, None),
        Self::channelled(NE, C3, None),
        Self::channelled(NE, C2, NE),
        Self::channelled(ALLDIFF, C1, None),
        Self::channelled(ALLDIFF, C2, None),
        Self::channelled(ALLDIFF, C3, None),
        Self::channelled(ALLDIFF, C2, NE),
    ];

    const fn channelled(primal: Option<Distinctness>, channel: Channel, dual: Option<Distinctness>) -> Self {
        Self { primal, channel: Some(channel), dual }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Self::PERMUTATION.into_iter().chain(Self::INJECTION)
    }

    pub fn primal(self) -> Option<Distinctness> {
        self.primal
    }

    pub fn channel(self) -> Option<Channel> {
        self.channel
    }

    pub fn dual(self) -> Option<Distinctness> {
        self.dual
    }

    pub fn has_all_different(self) -> bool {
        self.primal == ALLDIFF || self.dual == ALLDIFF
    }

    /// The paper's spelling, such as `∀c≠`.
    pub fn symbol(self) -> String {
        self.to_string().replace("alldiff", "∀").replace("ne", "≠").replace('-', "")
    }
}

impl fmt::Display for Formulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let distinct = |kind| if kind == Distinctness::NotEquals { "ne" } else { "alldiff" };
        let channel = self.channel.map(|channel| ["c", "c1", "c2", "c3"][channel as usize]);
        let parts = [self.primal.map(distinct), channel, self.dual.map(distinct)];
        f.pad(&parts.into_iter().flatten().collect::<Vec<_>>().join("-"))
    }
}

impl FromStr for Formulation {
    type Err = SettingsError;

    fn from_str(text: &str) -> Result<Self, SettingsError> {
        let spellings = [("alldiff", "∀"), ("ne", "≠"), ("!=", "≠"), ("₁", "1"), ("₂", "2"), ("₃", "3")];
        let bare = text.to_lowercase().replace(['-', '_', ' '], "");
        let symbol = spellings.iter().fold(bare, |text, (from, to)| text.replace(from, to));
        let found = Self::all().find(|formulation| formulation.symbol() == symbol);
        found.ok_or_else(|| SettingsError::unknown("model", text, Self::all()))
    }
}

impl TryFrom<String> for Formulation {
    type Error = SettingsError;

    fn try_from(text: String) -> Result<Self, SettingsError> {
        text.parse()
    }
}

impl From<Formulation> for String {
    fn from(formulation: Formulation) -> Self {
        formulation.to_string()
    }
}
