use std::num::NonZeroU64;
use std::time::Instant;

use birook_lab::search::{Algorithm, Branching, Plan, search};
use birook_lab::{LabModel, Network};
use birook_solver::Heuristic;

use super::input::RunArgs;
use crate::error::{Error, Result};
use crate::output::table::{Cell, Table};

/// Search a small problem on literal models, and count their constraint checks
#[derive(clap::Args)]
pub struct Args {
    /// Any models of `solve`, or dual-ne or dual-alldiff [default: c; c2 for an injection]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    model: Vec<LabModel>,
    /// static, sd-p, sd-d, sd-pd, sd2-p, sd2-d or sd2-pd
    #[arg(long, default_value = "static")]
    heuristic: Heuristic,
    /// mac, fc, fc-first, nfc0, nfc1 or nfc2
    #[arg(long, default_value = "mac")]
    algorithm: Algorithm,
    /// binary, as in the paper's tables, or each-value, as in its proofs
    #[arg(long, default_value = "binary")]
    branching: Branching,
    /// Count every solution. The default, except for sport and magic
    #[arg(long, group = "goal")]
    all: bool,
    /// Stop at the first solution
    #[arg(long, group = "goal")]
    first: bool,
    /// Stop at the first N solutions
    #[arg(long, group = "goal", value_name = "N")]
    limit: Option<NonZeroU64>,
    #[command(flatten)]
    runs: RunArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let input = self.runs.input.load()?;
        let first = self.first || (input.first_by_default && !self.all);
        let limit = self.limit.map(u64::from).or(first.then_some(1));
        let Self { algorithm, heuristic, branching, .. } = self;
        let plan = Plan { algorithm, heuristic, branching, limit, deadline: None };
        let mut networks = Vec::new();
        for model in input.models(&self.model) {
            let network = Network::new(&input.problem, model)?;
            plan.validate(&network)?;
            networks.push((model, network));
        }

        let mut table = Table::new([
            "model",
            "variables",
            "constraints",
            "complete",
            "solutions",
            "fails",
            "nodes",
            "checks",
            "seconds",
        ]);
        let (mut stopped, mut solution) = (false, None);
        for (model, network) in networks {
            let start = Instant::now();
            let outcome = search(&network, Plan { deadline: Some(start + self.runs.time_limit), ..plan })?;
            let counts =
                [outcome.counts.solutions, outcome.counts.fails, outcome.counts.nodes, outcome.checks];
            let (variables, constraints) = (network.variable_count(), network.constraint_count());
            let head =
                [model.to_string().into(), variables.into(), constraints.into(), (!outcome.timed_out).into()];
            let seconds = Cell::real(start.elapsed().as_secs_f64(), 3);
            table.row(head.into_iter().chain(counts.map(Cell::from)).chain([seconds]));
            stopped |= outcome.timed_out;
            solution = solution.or(outcome.first_solution);
        }
        if let Some(values) = solution {
            table.note(format!("The first solution, from x1 on: {values:?}"));
        }
        table.print(self.runs.format.get())?;
        if stopped { Err(Error::Stopped) } else { Ok(()) }
    }
}
