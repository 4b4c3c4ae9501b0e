//! The flags that describe a problem to the lab, and those that say how many problems to try.

use std::time::Duration;

use birook_lab::tightness::Extent;
use birook_lab::{LabModel, Problem, Sketch, SketchText};
use birook_solver::Formulation;

use crate::arguments::{FormatArgs, Reformulation, parse_duration};
use crate::error::Result;

// For the commands that tabulate searches of one problem.
#[derive(clap::Args)]
pub struct RunArgs {
    /// For each search
    #[arg(long, value_name = "T", default_value = "60s", value_parser = parse_duration)]
    pub time_limit: Duration,
    #[command(flatten)]
    pub format: FormatArgs,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(clap::Args)]
pub struct InputArgs {
    /// A small problem of the catalogue, such as langford:2,4, in place of --domains
    #[arg(required_unless_present = "domains", conflicts_with = "sketch")]
    problem: Option<String>,
    #[command(flatten)]
    sketch: SketchArgs,
}

#[derive(clap::Args)]
#[group(id = "sketch")]
struct SketchArgs {
    /// The domains of x1, x2 and so on, such as "1,2 1,2 1..3"
    #[arg(long, help_heading = "Problem", allow_hyphen_values = true)]
    domains: Option<String>,
    /// The values, as a count or a range; more values than variables make an injection
    /// [default: from 1, as many as the domains or the variables need]
    #[arg(long, help_heading = "Problem", allow_hyphen_values = true)]
    values: Option<String>,
    /// The domain of each value's dual variable, in which i is xi and higher numbers are dummies
    /// [default: the domains transposed]
    #[arg(long, help_heading = "Problem", value_name = "DOMAINS")]
    dual_domains: Option<String>,
    /// The variables of one of several permutations, such as 1,2,4; repeat it [default: one has them all]
    #[arg(long, help_heading = "Problem", value_name = "VARIABLES")]
    permutation: Vec<String>,
    /// A side constraint, such as "even(x1 + x3)" or "x1 = 1 -> x2 != 2"; repeat it for more
    #[arg(long, help_heading = "Problem", value_name = "CONDITION", allow_hyphen_values = true)]
    constraint: Vec<String>,
}

pub struct Input {
    pub problem: Problem,
    pub first_by_default: bool,
}

impl InputArgs {
    pub fn load(&self) -> Result<Input> {
        if let Some(name) = &self.problem {
            let instance = Reformulation::default().build(name)?;
            let problem = Problem::try_from(&instance.model)?;
            return Ok(Input { problem, first_by_default: instance.first_by_default });
        }
        let SketchArgs { domains, values, dual_domains, permutation, constraint } = &self.sketch;
        let [permutations, constraints] =
            [permutation, constraint].map(|texts| texts.iter().map(String::as_str).collect::<Vec<_>>());
        let sketch = Sketch::parse(SketchText {
            domains: domains.as_deref().unwrap_or_default(),
            values: values.as_deref(),
            dual_domains: dual_domains.as_deref(),
            permutations: &permutations,
            constraints: &constraints,
        })?;
        Ok(Input { problem: sketch.problem(), first_by_default: false })
    }
}

impl Input {
    pub fn default_model(&self) -> LabModel {
        LabModel::Primal(if self.problem.has_injection() { Formulation::C2 } else { Formulation::C })
    }

    /// The models that were asked for, or else the default one.
    pub fn models(&self, asked: &[LabModel]) -> Vec<LabModel> {
        if asked.is_empty() { vec![self.default_model()] } else { asked.to_vec() }
    }
}

#[derive(clap::Args)]
pub struct ExtentArgs {
    /// Try every problem of up to N values, at most 5; one fewer where their order matters, as for bc or a search
    #[arg(long, help_heading = "Problems to try", value_name = "N", default_value_t = 4)]
    size: usize,
    /// Try N random problems too
    #[arg(long, help_heading = "Problems to try", value_name = "N", default_value_t = 500)]
    samples: usize,
    /// The most values in a random problem, from 3 to 8
    #[arg(long, help_heading = "Problems to try", value_name = "N", default_value_t = 7)]
    sample_size: usize,
    /// The seed of the random problems
    #[arg(long, help_heading = "Problems to try", value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl ExtentArgs {
    pub fn get(&self) -> Extent {
        let Self { size, samples, sample_size, seed } = *self;
        Extent { size, samples, sample_size, seed }
    }
}
