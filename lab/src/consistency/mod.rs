//! The levels of local consistency of section 2.
//!
//! The paper defines RPC, PIC and ACPC on binary constraints. Here they read the binary constraints of a
//! network, and any wider constraint is kept GAC beside them.

pub(crate) mod arc;
mod path;

use std::fmt;
use std::str::FromStr;

use self::path::Pairs;
use crate::network::{Network, Values};
use crate::{LabError, Result, by_name, refuse};

/// The most (variables³ × values²) for the levels above arc consistency: a few seconds of work.
const MAX_WORK: usize = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    Bc,
    Ac,
    Rpc,
    Pic,
    Sac,
    /// Holds if enforcing it removes no value.
    Acpc,
    /// Section 2's own reading of ACPC: it holds if enforcing it removes no value and no pair of values.
    AcpcPairs,
    /// The same as `Ac`, which is its name on binary constraints.
    Gac,
}

impl Level {
    pub const ALL: [Self; 8] =
        [Self::Bc, Self::Ac, Self::Rpc, Self::Pic, Self::Sac, Self::Acpc, Self::AcpcPairs, Self::Gac];
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["bc", "ac", "rpc", "pic", "sac", "acpc", "acpc-pairs", "gac"][*self as usize])
    }
}

impl FromStr for Level {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Self> {
        by_name("level", text, &Self::ALL)
    }
}

/// A domain became empty.
pub(crate) struct WipeOut;

pub(crate) type Filtering<T = ()> = std::result::Result<T, WipeOut>;

pub struct Filtered {
    pub holds: bool,
    /// One for each variable of the network. After a wipe-out they are all empty.
    pub domains: Vec<Values>,
    /// How many pairs of values path consistency ruled out.
    pub pairs_removed: usize,
}

impl Filtered {
    pub fn is_wiped_out(&self) -> bool {
        self.domains.iter().any(|domain| domain.is_empty())
    }
}

/// Enforces `level` on the network's domains.
pub fn filter(network: &Network, level: Level) -> Result<Filtered> {
    let variables = network.variable_count();
    let values = network.domains.iter().map(|domain| domain.len()).max().unwrap_or(0);
    if !matches!(level, Level::Bc | Level::Ac | Level::Gac) && variables.pow(3) * values.pow(2) > MAX_WORK {
        return refuse(format!(
            "{level} on {variables} variables, duals included, of up to {values} values is too much for the lab: \
             use a smaller problem, or level ac"
        ));
    }
    let (mut domains, mut pairs_removed) = (network.domains.clone(), 0);
    if enforce(network, level, &mut domains, &mut pairs_removed).is_err() {
        domains.fill(Values::NONE);
    }
    let holds = network.is_intact(&domains) && (level != Level::AcpcPairs || pairs_removed == 0);
    Ok(Filtered { holds, domains, pairs_removed })
}

fn enforce(network: &Network, level: Level, domains: &mut [Values], pairs_removed: &mut usize) -> Filtering {
    match level {
        Level::Bc => arc::enforce_on_bounds(network, domains),
        Level::Ac | Level::Gac => arc::enforce(network, domains),
        Level::Sac => remove_while(network, domains, |domains, x, a| {
            let mut trial = domains.to_vec();
            trial[x] = Values::only(a);
            arc::restore(network, &mut trial, [x], network.constraints.len()).is_ok()
        }),
        Level::Rpc => {
            let pairs = Pairs::new(network);
            remove_while(network, domains, |domains, x, a| pairs.is_restricted_path_consistent(domains, x, a))
        }
        Level::Pic => {
            let pairs = Pairs::new(network);
            remove_while(network, domains, |domains, x, a| pairs.is_path_inverse_consistent(domains, x, a))
        }
        Level::Acpc | Level::AcpcPairs => {
            let mut pairs = Pairs::new(network);
            loop {
                remove_while(network, domains, |domains, x, a| pairs.has_partners(domains, x, a))?;
                match pairs.remove_pairs_without_a_path(domains) {
                    0 => return Ok(()),
                    removed => *pairs_removed += removed,
                }
            }
        }
    }
}

/// Enforces arc consistency and removes each value that is not `viable`, until neither removes any more.
fn remove_while(
    network: &Network,
    domains: &mut [Values],
    viable: impl Fn(&[Values], usize, i64) -> bool,
) -> Filtering {
    loop {
        arc::enforce(network, domains)?;
        let kept: Vec<Values> =
            (0..domains.len()).map(|x| domains[x].filter(|a| viable(domains, x, a))).collect();
        if kept == domains {
            return Ok(());
        }
        domains.copy_from_slice(&kept);
    }
}
