use std::fmt;
use std::str::FromStr;

use birook_solver::{Channel, Heuristic};
use serde::{Serialize, Serializer};

use crate::consistency::{Level, filter};
use crate::network::{LabModel, Network};
use crate::problem::Problem;
use crate::sat::{Cnf, Encoding};
use crate::search::{Algorithm, Branching, Plan, search};
use crate::{LabError, Result, by_name, refuse};

/// A way to filter domains or to search them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    Level(Level),
    UnitPropagation(Encoding),
    Search(Algorithm),
    DavisPutnam(Encoding),
}

impl Method {
    fn all() -> Vec<Self> {
        let encodings = [Encoding::Direct, Encoding::Support];
        let filters = Level::ALL.map(Self::Level).into_iter().chain(encodings.map(Self::UnitPropagation));
        filters.chain(Algorithm::ALL.map(Self::Search)).chain(encodings.map(Self::DavisPutnam)).collect()
    }

    pub fn searches(self) -> bool {
        matches!(self, Self::Search(_) | Self::DavisPutnam(_))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Level(level) => level.fmt(f),
            Self::Search(algorithm) => algorithm.fmt(f),
            Self::UnitPropagation(Encoding::Direct) => f.pad("up"),
            Self::UnitPropagation(Encoding::Support) => f.pad("up-support"),
            Self::DavisPutnam(Encoding::Direct) => f.pad("dp"),
            Self::DavisPutnam(Encoding::Support) => f.pad("dp-support"),
        }
    }
}

/// A method on a model, such as `ac:c`: what the paper's theorems compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Technique {
    pub method: Method,
    pub model: LabModel,
}

/// How a technique fares on a problem. Of two of a kind, the lesser is the tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Score {
    Fails,
    Holds,
    /// The leaves of the tree up to the first solution, in static order.
    Branches(u64),
}

impl Technique {
    pub(crate) fn score(self, problem: &Problem, branching: Branching) -> Result<Score> {
        let network = Network::new(problem, self.model)?;
        let held = |holds| if holds { Score::Holds } else { Score::Fails };
        Ok(match self.method {
            Method::Level(level) => held(filter(&network, level)?.holds),
            Method::UnitPropagation(encoding) => held(Cnf::new(&network, encoding)?.filter().holds),
            Method::DavisPutnam(encoding) => {
                Score::Branches(Cnf::new(&network, encoding)?.davis_putnam(None).branches)
            }
            Method::Search(algorithm) => {
                let plan = Plan {
                    algorithm,
                    heuristic: Heuristic::Static,
                    branching,
                    limit: Some(1),
                    deadline: None,
                };
                Score::Branches(search(&network, plan)?.branches())
            }
        })
    }

    /// Whether renumbering the variables or the values can change its score.
    pub(super) fn depends_on_order(self, on_injections: bool) -> bool {
        let is_padded = matches!(self.model, LabModel::Primal(model) if model.channel() == Some(Channel::C));
        self.method.searches() || self.method == Method::Level(Level::Bc) || (on_injections && is_padded)
    }

    /// The method as the paper writes it, which has the model as a subscript.
    pub(crate) fn method_symbol(self) -> String {
        let is_global = matches!(self.model, LabModel::Primal(model) if model.has_all_different());
        match self.method {
            Method::Search(Algorithm::Mac) if is_global => "MGAC".into(),
            Method::Search(Algorithm::FcFirst) => "FC".into(),
            method => {
                let name = method.to_string();
                let (head, tail) = name.split_at(name.find('-').unwrap_or(name.len()));
                head.to_uppercase().replace("NFC", "nFC") + tail
            }
        }
    }

    /// Such as `AC(≠c)`.
    pub fn symbol(self) -> String {
        format!("{}({})", self.method_symbol(), self.model.symbol())
    }
}

impl fmt::Display for Technique {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.method, self.model)
    }
}

impl FromStr for Technique {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Self> {
        let Some((method, model)) = text.split_once([':', ',', '(']) else {
            return refuse(format!("write {text:?} as LEVEL:MODEL, such as ac:c or rpc:ne"));
        };
        let method = if method.eq_ignore_ascii_case("mgac") { "mac" } else { method };
        Ok(Self {
            method: by_name("level or algorithm", method, &Method::all())?,
            model: model.trim_end_matches(')').parse()?,
        })
    }
}

impl Serialize for Technique {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fails => f.pad("fails"),
            Self::Holds => f.pad("holds"),
            Self::Branches(1) => f.pad("takes 1 branch"),
            Self::Branches(count) => write!(f, "takes {count} branches"),
        }
    }
}
