use std::time::Instant;

use birook_lab::sat::{Cnf, Encoding};
use birook_lab::{LabModel, Network};

use super::input::{Input, RunArgs};
use crate::error::{Error, Result};
use crate::output;
use crate::output::table::{Format, Table};

/// Print a model as DIMACS clauses, or compare encodings by unit propagation and Davis-Putnam
#[derive(clap::Args)]
pub struct Args {
    /// Any model of `solve`, or dual-ne or dual-alldiff; several with --solve [default: c; c2 for an injection]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    model: Vec<LabModel>,
    /// direct or support; both with --solve
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "direct")]
    encoding: Vec<Encoding>,
    /// In place of the clauses, show what unit propagation leaves and how many branches Davis-Putnam takes
    #[arg(long)]
    solve: bool,
    #[command(flatten)]
    runs: RunArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let input = self.runs.input.load()?;
        match (&input.models(&self.model)[..], &self.encoding[..]) {
            (models, _) if self.solve => self.compare(&input, models),
            (&[model], &[encoding]) if self.runs.format.get() == Format::Table => {
                let network = Network::new(&input.problem, model)?;
                output::bytes(Cnf::new(&network, encoding)?.dimacs().as_bytes())
            }
            _ => Err(Error::input(
                "DIMACS is one model in one encoding: add --solve for several, or for another format",
            )),
        }
    }

    fn compare(&self, input: &Input, models: &[LabModel]) -> Result {
        let mut table =
            Table::new(["model", "encoding", "booleans", "clauses", "values_left", "status", "branches"]);
        table.note("Values left are the problem's after unit propagation. Branches are the leaves of Davis-Putnam's tree.");
        let networks = models.iter().map(|&model| Network::new(&input.problem, model));
        let mut stopped = false;
        for (model, network) in models.iter().zip(networks.collect::<std::result::Result<Vec<_>, _>>()?) {
            for &encoding in &self.encoding {
                let cnf = Cnf::new(&network, encoding)?;
                let left: usize =
                    network.primal_domains(&cnf.filter().domains).iter().map(|left| left.len()).sum();
                let verdict = cnf.davis_putnam(Some(Instant::now() + self.runs.time_limit));
                let status = match verdict.solution {
                    _ if verdict.timed_out => "unknown",
                    Some(_) => "satisfiable",
                    None => "unsatisfiable",
                };
                stopped |= verdict.timed_out;
                let names = [model.to_string().into(), encoding.to_string().into()];
                let sizes = [cnf.boolean_count(), cnf.clause_count(), left].map(Into::into);
                table.row(names.into_iter().chain(sizes).chain([status.into(), verdict.branches.into()]));
            }
        }
        table.print(self.runs.format.get())?;
        if stopped { Err(Error::Stopped) } else { Ok(()) }
    }
}
