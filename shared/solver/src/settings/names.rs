//! The settings that are one word from a fixed list.

use super::SettingsError;

/// Declares an enum with `ALL`, and with one name a variant for printing, parsing and storing.
macro_rules! named {
    ($(#[$doc:meta])* $kind:literal $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $type {
            $($(#[$variant_doc])* #[serde(rename = $name)] $variant,)*
        }

        impl $type {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name),* })
            }
        }

        impl std::str::FromStr for $type {
            type Err = SettingsError;

            fn from_str(text: &str) -> Result<Self, SettingsError> {
                let found = Self::ALL.iter().find(|known| bare(&known.to_string()) == bare(text));
                found.copied().ok_or_else(|| SettingsError::unknown($kind, text, Self::ALL))
            }
        }
    };
}

/// Drops case and punctuation, so that the paper's `SD²(p+d)` reads as `sd2-pd`.
fn bare(name: &str) -> String {
    name.to_lowercase().replace('²', "2").replace(['-', '_', ' ', '(', ')', '+', '^'], "")
}

named! {
    /// How the next variable and value are chosen (section 9 of the paper).
    "heuristic" Heuristic {
        Static = "static",
        SdP = "sd-p",
        SdD = "sd-d",
        SdPd = "sd-pd",
        Sd2P = "sd2-p",
        Sd2D = "sd2-d",
        Sd2Pd = "sd2-pd",
        /// Smallest domain, then Geelen's maximum promise, which `sd2` approximates.
        PromiseP = "promise-p",
        PromiseD = "promise-d",
        PromisePd = "promise-pd",
        /// The model's own phases.
        Annotated = "annotated",
    }
}

named! {
    /// How much the constraints of a permutation prune at each node (section 2 of the paper).
    "algorithm" Algorithm {
        Mac = "mac",
        Fc = "fc",
        Nfc0 = "nfc0",
        Nfc1 = "nfc1",
        Nfc2 = "nfc2",
    }
}

impl Heuristic {
    /// The seven of the paper's tables.
    pub const PAPER: [Self; 7] =
        [Self::Static, Self::SdP, Self::SdD, Self::SdPd, Self::Sd2P, Self::Sd2D, Self::Sd2Pd];

    /// Whether it reads the dual view, and so needs channelling.
    pub fn needs_duals(self) -> bool {
        !matches!(self, Self::Static | Self::SdP | Self::Annotated)
    }

    pub(crate) fn branches_on_duals(self) -> bool {
        self.needs_duals() && !matches!(self, Self::Sd2P | Self::PromiseP)
    }
}
