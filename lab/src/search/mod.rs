//! Backtracking search on a network, counting constraint checks.

mod branching;
mod pruning;

use std::fmt;
use std::str::FromStr;
use std::time::Instant;

use birook_solver::{Counts, Heuristic};

use self::branching::{Brancher, Choice, Target};
use self::pruning::State;
use crate::consistency::Filtering;
use crate::network::{LabModel, Literal, Network, Relation};
use crate::{LabError, Result, by_name, refuse};

/// The algorithms of section 2. All but `FcFirst` keep the side constraints arc consistent, as the engine does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Algorithm {
    Mac,
    Fc,
    /// Section 6's forward checking: on every constraint, and a variable with one value is instantiated at once.
    FcFirst,
    Nfc0,
    Nfc1,
    Nfc2,
}

impl Algorithm {
    pub const ALL: [Self; 6] = [Self::Mac, Self::Fc, Self::FcFirst, Self::Nfc0, Self::Nfc1, Self::Nfc2];
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["mac", "fc", "fc-first", "nfc0", "nfc1", "nfc2"][*self as usize])
    }
}

impl FromStr for Algorithm {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Self> {
        by_name("algorithm", text, &Self::ALL)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Branching {
    /// `x = v`, then `x != v`, as in the paper's experiments and in the engine.
    Binary,
    /// One branch for each value, as in the paper's proofs.
    EachValue,
}

impl fmt::Display for Branching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["binary", "each-value"][*self as usize])
    }
}

impl FromStr for Branching {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Self> {
        by_name("branching", text, &[Self::Binary, Self::EachValue])
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub algorithm: Algorithm,
    pub heuristic: Heuristic,
    pub branching: Branching,
    /// Stop at this many solutions.
    pub limit: Option<u64>,
    pub deadline: Option<Instant>,
}

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub counts: Counts,
    pub checks: u64,
    /// A value for each variable of the problem.
    pub first_solution: Option<Vec<i64>>,
    pub timed_out: bool,
}

impl Outcome {
    /// The leaves of the tree, which is how the paper's proofs measure it.
    pub fn branches(&self) -> u64 {
        self.counts.fails + self.counts.solutions
    }
}

impl Plan {
    pub fn validate(&self, network: &Network) -> Result<()> {
        let (model, Self { algorithm, heuristic, .. }) = (network.model, *self);
        let own = &network.constraints[network.side_count..];
        let has_global =
            own.iter().any(|constraint| matches!(constraint.relation, Relation::AllDifferent(_)));
        let readable = match model {
            LabModel::Primal(formulation) => !heuristic.needs_duals() || formulation.channel().is_some(),
            LabModel::Dual(_) => matches!(heuristic, Heuristic::Static | Heuristic::SdD),
        };
        if !Heuristic::PAPER.contains(&heuristic) {
            refuse(format!("the lab has the paper's heuristics: {}", crate::join(Heuristic::PAPER, ", ")))
        } else if !readable {
            refuse(format!(
                "heuristic {heuristic} reads a view that model {model} lacks: use static, or model c"
            ))
        } else if has_global && matches!(algorithm, Algorithm::Fc | Algorithm::FcFirst) {
            refuse(format!(
                "algorithm {algorithm} is for binary constraints, and model {model} has an all-different: \
                 use nfc0, nfc1 or nfc2"
            ))
        } else {
            Ok(())
        }
    }
}

pub fn search(network: &Network, plan: Plan) -> Result<Outcome> {
    plan.validate(network)?;
    let checks_before = network.checks.total();
    let brancher = Brancher::new(network, plan.heuristic);
    let mut search = Search { network, plan, brancher, outcome: Outcome::default() };
    search.visit(State::new(network, plan.algorithm).propagated(), None);
    Ok(Outcome { checks: network.checks.total() - checks_before, ..search.outcome })
}

struct Search<'a> {
    network: &'a Network,
    plan: Plan,
    brancher: Brancher<'a>,
    outcome: Outcome,
}

impl<'a> Search<'a> {
    /// Counts a node and searches below it. The `sticky` variable is branched on for as long as it is open.
    fn visit(&mut self, state: Filtering<State<'a>>, sticky: Option<Target>) {
        self.outcome.counts.nodes += 1;
        match state.and_then(|state| self.next_choice(state, sticky)) {
            Err(_) => self.outcome.counts.fails += 1,
            Ok((state, None)) => self.reach_leaf(&state),
            Ok((state, Some(choice))) => self.branch(&state, &choice),
        }
    }

    /// A chosen variable with one value left is instantiated here, at the cost of no node.
    fn next_choice(
        &self,
        mut state: State<'a>,
        sticky: Option<Target>,
    ) -> Filtering<(State<'a>, Option<Choice>)> {
        loop {
            match self.brancher.choose(&state, sticky) {
                Some(choice) if choice.size() == 1 => state = state.with(choice.options[0])?,
                choice => return Ok((state, choice)),
            }
        }
    }

    fn branch(&mut self, state: &State<'a>, choice: &Choice) {
        let tried: &[Literal] = match self.plan.branching {
            Branching::Binary => &choice.options[..1],
            Branching::EachValue => &choice.options,
        };
        for &option in tried {
            if !self.must_stop() {
                self.visit(state.clone().with(option), None);
            }
        }
        if tried.len() < choice.size() && !self.must_stop() {
            self.visit(state.clone().without(tried), Some(choice.target));
        }
    }

    fn reach_leaf(&mut self, state: &State) {
        // A purely dual injection can end here with too many dummy values, and so a variable with no value.
        let primal = self.network.primal_domains(&state.domains);
        match primal.iter().map(|domain| domain.single()).collect::<Option<Vec<i64>>>() {
            Some(solution) => {
                self.outcome.counts.solutions += 1;
                self.outcome.first_solution.get_or_insert(solution);
            }
            None => self.outcome.counts.fails += 1,
        }
    }

    fn must_stop(&mut self) -> bool {
        if self.plan.limit.is_some_and(|limit| self.outcome.counts.solutions >= limit) {
            return true;
        }
        self.outcome.timed_out = self.plan.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        self.outcome.timed_out
    }
}
