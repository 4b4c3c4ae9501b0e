//! Between the solver's types and their messages. Whatever comes off the wire is checked here.

use std::str::FromStr;

use birook_solver::{
    Algorithm, Counts, Decision, Formulation, Heuristic, Model, Prefix, Relation, Settings, SettingsError,
    Stretch, Var, View,
};
use sha2::{Digest, Sha256};

use crate::limits::MAX_PREFIX_DEPTH;
use crate::v1;

/// A message that does not mean anything.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub String);

/// The name under which a model's JSON is stored and shipped.
pub fn model_hash(model_json: &[u8]) -> String {
    format!("{:x}", Sha256::digest(model_json))
}

/// In the order of their numbers on the wire.
const RELATIONS: [Relation; 4] = [Relation::Equal, Relation::NotEqual, Relation::AtMost, Relation::Above];

impl From<&Prefix> for v1::Prefix {
    fn from(prefix: &Prefix) -> Self {
        let encode = |decision: &Decision| v1::Decision {
            variable: decision.var.0,
            relation: decision.relation as i32,
            value: decision.value,
            second: decision.second,
            dual_of: match decision.view {
                View::Primal => None,
                View::Dual(mapping) => Some(mapping),
            },
        };
        Self { decisions: prefix.0.iter().map(encode).collect() }
    }
}

impl TryFrom<&v1::Prefix> for Prefix {
    type Error = Malformed;

    fn try_from(prefix: &v1::Prefix) -> Result<Self, Malformed> {
        let depth = prefix.decisions.len();
        if depth > MAX_PREFIX_DEPTH {
            return Err(Malformed(format!(
                "a prefix has depth {depth}, and the limit is {MAX_PREFIX_DEPTH}"
            )));
        }
        let decode = |decision: &v1::Decision| {
            let relation = RELATIONS.get(decision.relation as usize);
            Ok(Decision {
                view: decision.dual_of.map_or(View::Primal, View::Dual),
                var: Var(decision.variable),
                relation: *relation.ok_or_else(|| Malformed("a decision has an unknown relation".into()))?,
                value: decision.value,
                second: decision.second,
            })
        };
        prefix.decisions.iter().map(decode).collect::<Result<_, _>>().map(Self)
    }
}

impl From<&Stretch> for v1::Stretch {
    fn from(stretch: &Stretch) -> Self {
        Self { next: Some((&stretch.next).into()), floor: stretch.floor as u32 }
    }
}

impl TryFrom<&v1::Stretch> for Stretch {
    type Error = Malformed;

    fn try_from(stretch: &v1::Stretch) -> Result<Self, Malformed> {
        let next = stretch.next.as_ref().map(Prefix::try_from).transpose()?.unwrap_or_default();
        let floor = stretch.floor as usize;
        if floor > next.depth() {
            return Err(Malformed("a stretch's floor is below its first node".into()));
        }
        Ok(Self { next, floor })
    }
}

impl From<Counts> for v1::Counts {
    fn from(Counts { solutions, fails, nodes }: Counts) -> Self {
        Self { solutions, fails, nodes }
    }
}

impl From<v1::Counts> for Counts {
    fn from(v1::Counts { solutions, fails, nodes }: v1::Counts) -> Self {
        Self { solutions, fails, nodes }
    }
}

impl From<Settings> for v1::Settings {
    fn from(settings: Settings) -> Self {
        Self {
            model: settings.formulation.to_string(),
            heuristic: settings.heuristic.to_string(),
            algorithm: settings.algorithm.to_string(),
            seed: settings.seed,
        }
    }
}

impl v1::Settings {
    /// Fills in the defaults for empty names, and checks that the rest suits `model`.
    pub fn resolve(&self, model: &Model) -> Result<Settings, SettingsError> {
        self.resolve_by(|formulation, heuristic, algorithm| {
            Settings::resolve(model, formulation, heuristic, algorithm)
        })
    }

    /// The same, with other defaults than a bare model's.
    pub fn resolve_by(
        &self,
        defaults: impl FnOnce(
            Option<Formulation>,
            Option<Heuristic>,
            Option<Algorithm>,
        ) -> Result<Settings, SettingsError>,
    ) -> Result<Settings, SettingsError> {
        fn named<T: FromStr>(name: &str) -> Result<Option<T>, T::Err> {
            (!name.is_empty()).then(|| name.parse()).transpose()
        }
        let settings = defaults(named(&self.model)?, named(&self.heuristic)?, named(&self.algorithm)?)?;
        Ok(Settings { seed: self.seed, ..settings })
    }
}
