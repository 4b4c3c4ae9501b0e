use birook_lab::search::Branching;
use birook_lab::theorems::CAVEAT;
use birook_lab::tightness::{Comparison, Family, Judge, Method, Technique, Tightness, Witness};

use super::input::ExtentArgs;
use crate::error::Result;
use crate::output;

/// Find which of two levels or algorithms, each on a model, is the tighter
#[derive(clap::Args)]
#[command(mut_arg("size", |size| size.default_value("5")), mut_arg("samples", |count| count.default_value("2000")))]
pub struct Args {
    /// LEVEL:MODEL, such as ac:c. The level may also be up or up-support (unit propagation), or an algorithm:
    /// mac, fc, fc-first, nfc0, nfc1, nfc2, dp or dp-support
    first: Technique,
    /// Another, such as rpc:ne
    second: Technique,
    /// The kind of problem [default: permutations; injections for a model that needs them]
    #[arg(long, value_enum, value_name = "KIND", help_heading = "Problems to try")]
    on: Option<Kind>,
    /// How algorithms branch: each-value or binary [default: each-value; binary beside Davis-Putnam]
    #[arg(long)]
    branching: Option<Branching>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    extent: ExtentArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Permutations,
    Injections,
    /// Permutations with random binary side constraints
    Constrained,
    /// Several permutations that share variables
    Overlapping,
}

impl Args {
    pub fn run(self) -> Result {
        let pair = [self.first, self.second];
        let family = match self.on {
            None if pair.iter().any(|technique| technique.model.needs_injection()) => Family::Injections,
            None | Some(Kind::Permutations) => Family::Permutations,
            Some(Kind::Injections) => Family::Injections,
            Some(Kind::Constrained) => Family::Constrained,
            Some(Kind::Overlapping) => Family::Overlapping,
        };
        let has_sat = pair.iter().any(|technique| matches!(technique.method, Method::DavisPutnam(_)));
        let branching =
            self.branching.unwrap_or(if has_sat { Branching::Binary } else { Branching::EachValue });
        let found = Judge::new(self.extent.get(), Vec::new())?.compare(pair, family, branching)?;
        if self.json {
            return output::json(&found);
        }
        let [first, second] = pair;
        output::line(match found.relation {
            Tightness::Equal => format!("{first} and {second} are equal."),
            Tightness::Tighter => format!("{first} is tighter than {second}."),
            Tightness::Looser => format!("{second} is tighter than {first}."),
            Tightness::Incomparable => format!("{first} and {second} are incomparable."),
        })?;
        witness_lines(&found).try_for_each(|line| output::line(format_args!("  {line}")))?;
        output::line(format_args!("Checked {}.\n{CAVEAT}", found.checked))
    }
}

/// A line for each witness, which ends in the flags that replay it.
pub fn witness_lines(found: &Comparison) -> impl Iterator<Item = String> {
    let witnesses = [&found.first_is_tighter_on, &found.second_is_tighter_on].into_iter().flatten();
    witnesses.map(|Witness { problem, first, second, smallest }| {
        let kind = if *smallest { "smallest witness" } else { "witness" };
        format!("{kind}: {} {first} and {} {second} on {problem}", found.first, found.second)
    })
}
