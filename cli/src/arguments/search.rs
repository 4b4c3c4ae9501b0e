use std::num::NonZeroU64;
use std::str::FromStr;
use std::time::Duration;

use birook_client::Goal;
use birook_problems::Instance;
use birook_solver::{Algorithm, Formulation, Heuristic, Settings};

use super::{auto, parse_positive};
use crate::error::Result;

/// The flags that determine the search tree.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct SearchArgs {
    /// ne, c, alldiff, a combination such as alldiff-c-ne, c1, c2 or c3 for an injection, or auto
    /// [default: c; c2 for an injection]
    #[arg(long, help_heading = "Search")]
    pub model: Option<Choice<Formulation>>,
    /// static, sd-p, sd-d, sd-pd, sd2-p, sd2-d, sd2-pd, promise-p, promise-d, promise-pd, annotated or auto
    /// [default: sd-pd; sd-p without channelling; a file's own annotations]
    #[arg(long, help_heading = "Search")]
    pub heuristic: Option<Choice<Heuristic>>,
    /// mac, fc, nfc0, nfc1 or nfc2 [default: mac]
    #[arg(long, help_heading = "Search")]
    pub algorithm: Option<Algorithm>,
    /// The seed of samples and random choices
    #[arg(long, help_heading = "Search", default_value_t = 0, value_name = "N")]
    pub seed: u64,
}

/// A setting that the user names, or leaves to sampling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice<T> {
    Auto,
    Fixed(T),
}

impl<T> Choice<T> {
    pub fn fixed(self) -> Option<T> {
        match self {
            Self::Auto => None,
            Self::Fixed(value) => Some(value),
        }
    }
}

impl<T: FromStr> FromStr for Choice<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> std::result::Result<Self, T::Err> {
        if text.eq_ignore_ascii_case("auto") { Ok(Self::Auto) } else { text.parse().map(Self::Fixed) }
    }
}

impl SearchArgs {
    pub fn settings(&self, instance: &mut Instance, goal: Goal) -> Result<Settings> {
        self.settings_within(instance, goal, &mut None)
    }

    /// Takes the time that `auto` spends off `time_limit`.
    pub fn settings_within(
        &self,
        instance: &mut Instance,
        goal: Goal,
        time_limit: &mut Option<Duration>,
    ) -> Result<Settings> {
        if (self.model == Some(Choice::Auto) || self.heuristic == Some(Choice::Auto))
            && let Some(chosen) = auto::choose(instance, self, goal, time_limit)?
        {
            return Ok(chosen);
        }
        let (model, heuristic) = (self.model.and_then(Choice::fixed), self.heuristic.and_then(Choice::fixed));
        Ok(Settings { seed: self.seed, ..instance.settings(model, heuristic, self.algorithm)? })
    }
}

/// The flags that say when a search is over.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
#[group(multiple = false)]
pub struct GoalArgs {
    /// Count every solution. The default, except that sport, magic and files take --first, and an objective
    /// is optimised
    #[arg(long, help_heading = "Search")]
    pub all: bool,
    /// Stop at the solution that one thread would reach first, with its fail count
    #[arg(long, help_heading = "Search")]
    pub first: bool,
    /// The same for the first N solutions
    #[arg(long, help_heading = "Search", value_name = "N", value_parser = parse_positive::<NonZeroU64>)]
    pub limit: Option<NonZeroU64>,
    /// Stop at whichever solution turns up first; the fail count may vary
    #[arg(long, help_heading = "Search")]
    pub any: bool,
}

impl GoalArgs {
    pub fn goal(&self, instance: &Instance) -> Goal {
        match *self {
            Self { all: true, .. } => Goal::All,
            Self { first: true, .. } => Goal::Limit(1),
            Self { limit: Some(limit), .. } => Goal::Limit(limit.get()),
            Self { any: true, .. } => Goal::Any,
            _ => Goal::default_for(instance),
        }
    }
}
