use std::path::PathBuf;
use std::time::Duration;

use birook_client::{Goal, machine};
use birook_solver::estimate::{self, Basis, Budget, Estimate, node_cost, proof_of_incumbent};
use birook_solver::{Algorithm, Formulation, Heuristic, Pause, SearchError, Searcher, Stretch};
use birook_worker::thread_cpu_time;
use serde::Serialize;

use crate::arguments::{GoalArgs, ProblemArgs, SearchArgs, parse_duration};
use crate::error::{Error, Result};
use crate::output::number::{count, duration, rough};
use crate::output::{self, text};

/// The default budget, in the units of `node_cost`: about a quarter of a second.
const DEFAULT_EFFORT: f64 = 2.5e8;
const FEWEST_NODES: u64 = 100;
/// The share of the sampling time that is spent again on timing plain search.
const TIMING_SHARE: u32 = 4;
/// How far the time of a node over a whole search may be from that at the sampled places.
const TIMING_DOUBT: f64 = 1.25;

/// Estimate the nodes and core-hours of a full search, from random samples
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    goal: GoalArgs,
    #[command(flatten)]
    problem: ProblemArgs,
    /// The nodes to spend on samples; four times as many halve the interval [default: under a second's worth]
    #[arg(long, value_name = "NODES", value_parser = clap::value_parser!(u64).range(FEWEST_NODES..=1 << 32))]
    budget: Option<u64>,
    /// Has no effect; accepted so that the flags of `solve` can be passed as they are
    #[arg(long, help_heading = "Search", value_name = "T", value_parser = parse_duration)]
    time_limit: Option<Duration>,
    /// The same
    #[arg(long, help_heading = "Search", value_name = "FILE")]
    solutions: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Forecast {
    problem: String,
    model: Formulation,
    heuristic: Heuristic,
    algorithm: Algorithm,
    seed: u64,
    basis: Basis,
    nodes: f64,
    nodes_low: f64,
    nodes_high: f64,
    solutions: f64,
    cpu_seconds: f64,
    cpu_seconds_low: f64,
    cpu_seconds_high: f64,
    core_hours: f64,
    /// For an objective: the figures are those of a search for anything better than this.
    incumbent: Option<i64>,
    budget: u64,
    sampled_nodes: u64,
    notes: Vec<String>,
}

impl Args {
    pub fn run(self) -> Result {
        let mut instance = self.problem.load()?;
        let goal = self.goal.goal(&instance);
        let settings = self.search.settings(&mut instance, Goal::All)?;
        let simd = machine::simd()?;
        let default = ((DEFAULT_EFFORT / node_cost(&instance.model, &settings)) as u64).max(FEWEST_NODES);
        let budget = Budget { nodes: self.budget.unwrap_or(default), seed: settings.seed };

        let proof = match goal {
            Goal::All => None,
            _ => proof_of_incumbent(&instance.model, &settings, simd, budget.nodes).map_err(Error::input)?,
        };
        let proof = proof.unwrap_or_else(|| estimate::Proof::new(&instance.model, None));
        let mut searcher = Searcher::new(&proof.model, &settings, simd).map_err(Error::input)?;
        let (found, per_node) = sample_and_time(&mut searcher, budget).map_err(Error::failed)?;

        let mut notes = instance.notes;
        if let Some(best) = proof.incumbent {
            notes
                .push(format!("this is the search for anything better than {best}; finding one shortens it"));
        } else if goal != Goal::All {
            notes.push(
                "this is the whole tree, as --all searches it; stopping at a solution takes less".into(),
            );
        }
        let forecast = Forecast {
            problem: instance.name,
            model: settings.formulation,
            heuristic: settings.heuristic,
            algorithm: settings.algorithm,
            seed: settings.seed,
            basis: found.basis,
            nodes: found.nodes.round(),
            nodes_low: found.low.floor(),
            nodes_high: found.high.ceil(),
            solutions: found.solutions.round(),
            cpu_seconds: found.nodes * per_node,
            cpu_seconds_low: found.low * per_node / TIMING_DOUBT,
            cpu_seconds_high: found.high * per_node * TIMING_DOUBT,
            core_hours: found.nodes * per_node / 3600.0,
            incumbent: proof.incumbent,
            budget: budget.nodes,
            sampled_nodes: found.spent,
            notes,
        };
        if self.json { output::json(&forecast) } else { output::line(forecast.describe()) }
    }
}

/// The estimate, and the CPU seconds that plain search takes for a node at its typical places.
fn sample_and_time(
    searcher: &mut Searcher,
    budget: Budget,
) -> std::result::Result<(Estimate, f64), SearchError> {
    let began = thread_cpu_time();
    let found = estimate::sample(searcher, &[Stretch::default()], budget)?;
    let nodes_each = (found.spent / u64::from(TIMING_SHARE) / found.typical.len().max(1) as u64).max(1);
    let (mut time, mut nodes) = (Duration::ZERO, 0);
    for place in found.typical.iter().filter(|_| found.basis != Basis::Exact) {
        // The first node comes with the replay of its prefix, which is not to be timed.
        searcher.start(place)?;
        searcher.run(1)?;
        let (before, began) = (searcher.counts().nodes, thread_cpu_time());
        while searcher.counts().nodes <= nodes_each
            && searcher.run(nodes_each + 1 - searcher.counts().nodes)? != Pause::Finished
        {}
        time += thread_cpu_time() - began;
        nodes += searcher.counts().nodes - before;
    }
    if nodes == 0 {
        (time, nodes) = (thread_cpu_time() - began, found.spent.max(1));
    }
    Ok((found, time.as_secs_f64() / nodes as f64))
}

impl Forecast {
    fn describe(&self) -> String {
        let Self { model, heuristic, algorithm, seed, budget, .. } = self;
        let hours = match self.core_hours {
            ..0.1 => String::new(),
            hours => format!(", or {} core-hours", rough(hours)),
        };
        let time = format!("{} on one core{hours}", duration(self.cpu_seconds));
        let mut facts = Vec::new();
        let headline = match self.basis {
            Basis::Exact => {
                facts.push(("solutions", count(self.solutions as u64)));
                format!("exactly {} nodes and {time}", count(self.nodes as u64))
            }
            Basis::Sampled => {
                facts.push(("nodes", format!("{} to {}", rough(self.nodes_low), rough(self.nodes_high))));
                let (least, most) = (duration(self.cpu_seconds_low), duration(self.cpu_seconds_high));
                facts.push(("time", format!("{least} to {most}")));
                let met = self.solutions > 0.0;
                let solutions =
                    if met { format!("roughly {}", rough(self.solutions)) } else { "none met".into() };
                facts.push(("solutions", solutions));
                format!("about {} nodes and {time}", rough(self.nodes))
            }
            Basis::Shallow => {
                facts.push(("warning", "the tree is too deep for these samples: raise --budget".into()));
                format!("size unknown, but probably far more than {} nodes and {time}", rough(self.nodes))
            }
        };
        facts.push(("search", format!("--model {model} --heuristic {heuristic} --algorithm {algorithm}")));
        facts.push(("samples", format!("--budget {budget} --seed {seed}")));
        facts.extend(self.notes.iter().map(|note| ("note", note.clone())));
        format!("{}: {headline}\n\n{}", text::plain(&self.problem), text::facts(&facts))
    }
}
