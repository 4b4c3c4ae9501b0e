use birook_lab::consistency::{Filtered, Level, filter};
use birook_lab::{LabModel, Network, Values};
use serde::Serialize;

use super::input::InputArgs;
use crate::error::Result;
use crate::output;
use crate::output::number::counted;
use crate::output::table::{Format, Table};

/// Enforce a level of consistency on a model, and show what goes
#[derive(clap::Args)]
pub struct Args {
    /// bc, ac, rpc, pic, sac, acpc, gac, or acpc-pairs, which also fails when only a pair of values goes
    #[arg(long, default_value = "ac")]
    level: Level,
    /// Any model of `solve`, or dual-ne or dual-alldiff [default: c; c2 for an injection]
    #[arg(long)]
    model: Option<LabModel>,
    /// Print whether the level holds, and the primal domains that are left, as JSON
    #[arg(long)]
    json: bool,
    /// Add the dual domains to the JSON
    #[arg(long, requires = "json")]
    duals: bool,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Serialize)]
struct Answer {
    holds: bool,
    domains: Vec<Values>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dual_domains: Option<Vec<Values>>,
}

impl Args {
    pub fn run(self) -> Result {
        let input = self.input.load()?;
        let model = self.model.unwrap_or(input.default_model());
        let network = Network::new(&input.problem, model)?;
        let filtered = filter(&network, self.level)?;
        if !self.json {
            return describe(&format!("{} on model {model}", self.level), &network, &filtered);
        }
        output::json(&Answer {
            holds: filtered.holds,
            domains: network.primal_domains(&filtered.domains),
            dual_domains: self.duals.then(|| network.dual_domains(&filtered.domains)),
        })
    }
}

fn describe(subject: &str, network: &Network, filtered: &Filtered) -> Result {
    if filtered.is_wiped_out() {
        return output::line(format_args!("{subject} fails: it empties a domain, so there is no solution."));
    }
    let mut table = Table::new(["variable", "before", "after", "removed"]);
    let mut removed = 0;
    for (var, (&before, &after)) in network.domains().iter().zip(&filtered.domains).enumerate() {
        let gone: Values = before - after;
        let shown = if gone.is_empty() { String::new() } else { gone.to_string() };
        table.row([network.name(var), before.to_string(), after.to_string(), shown].map(Into::into));
        removed += gone.len() as u64;
    }
    table.title(match (filtered.holds, removed) {
        (true, 0) => format!("{subject} holds: it removes no value."),
        (true, _) => format!("{subject} holds: it removes only values that stand for none of the problem's."),
        (false, _) => format!("{subject} fails: it removes {}.", counted(removed, "value")),
    });
    if filtered.pairs_removed > 0 {
        table.note(format!("It rules out {} of values.", counted(filtered.pairs_removed as u64, "pair")));
    }
    table.print(Format::Table)
}
