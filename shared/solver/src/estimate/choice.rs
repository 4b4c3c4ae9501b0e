//! Successive halving: sample every candidate a little, drop the worse half, and sample the rest more.

use super::{Basis, Budget, node_cost, proof_of_incumbent, sample, search};
use crate::{
    Algorithm, Formulation, Heuristic, Mapping, Model, SearchError, Searcher, Settings, Simd, Stretch,
};

/// What each candidate gets in the first and at most in the last round, in the units of [`node_cost`].
const FIRST_ROUND: f64 = 1e7;
const LAST_ROUND: f64 = 3e8;
/// Sampling stops before it would pass this share of the best candidate's cost.
const SAMPLING_SHARE: f64 = 0.05;
/// A model whose nodes are dear still gets this many a round.
const FEWEST_NODES: u64 = 50;

/// What the user fixed. `None` is left to the samples.
#[derive(Clone, Copy, Debug, Default)]
pub struct Open {
    pub formulation: Option<Formulation>,
    pub heuristic: Option<Heuristic>,
    pub algorithm: Option<Algorithm>,
    /// How many solutions the search stops at, if it does.
    pub limit: Option<u64>,
    pub seed: u64,
}

/// Settings, and what samples say that the search takes under them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trial {
    pub settings: Settings,
    pub nodes: f64,
    /// In the units of [`node_cost`].
    pub cost: f64,
    pub basis: Basis,
}

/// The settings of least estimated cost, and how many were compared.
pub fn choose(model: &Model, open: Open, simd: Simd) -> Result<(Trial, usize), SearchError> {
    let mut field = candidates(model, open)?;
    let compared = field.len();
    let dive = (4.0 * FIRST_ROUND / node_cost(model, &field[0])) as u64;
    let proof = proof_of_incumbent(model, &field[0], simd, dive)?;
    let model = proof.as_ref().map_or(model, |proof| &proof.model);
    let (mut effort, mut spent) = (FIRST_ROUND, 0.0);
    loop {
        let run = |settings: &Settings| trial(model, *settings, open.limit, effort, simd);
        let mut trials = field.iter().map(run).collect::<Result<Vec<_>, _>>()?;
        // A shallow figure says little, so those candidates come last and keep their order of preference.
        let rank = |trial: &Trial| if trial.basis == Basis::Shallow { f64::MAX } else { trial.cost };
        trials.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
        spent += effort * field.len() as f64;
        effort *= 3.0;
        field = trials.iter().take(field.len().div_ceil(2)).map(|trial| trial.settings).collect();
        let affordable = spent + effort * field.len() as f64 <= SAMPLING_SHARE * rank(&trials[0]);
        if field.len() == 1 || effort > LAST_ROUND || !affordable {
            return Ok((trials[0], compared));
        }
    }
}

/// One model for each way of pruning, with each way of branching. The defaults come first.
fn candidates(model: &Model, open: Open) -> Result<Vec<Settings>, SearchError> {
    use Heuristic::{Annotated, Sd2D, Sd2P, Sd2Pd, SdD, SdP, SdPd, Static};

    let mut formulations = Vec::new();
    if model.mappings.iter().any(Mapping::is_injection) {
        formulations.extend([Formulation::C2, Formulation::ALLDIFF_C2]);
    }
    formulations.push(Formulation::C);
    if !model.mappings.is_empty() {
        formulations.push(Formulation::ALLDIFF_C);
    }
    let heuristics = vec![Annotated, SdPd, SdP, SdD, Static, Sd2Pd, Sd2P, Sd2D];
    let formulations = open.formulation.map_or(formulations, |fixed| vec![fixed]);
    let heuristics = open.heuristic.map_or(heuristics, |fixed| vec![fixed]);
    let pairs = formulations.iter().flat_map(|&f| heuristics.iter().map(move |&h| (f, h)));
    let suitable = pairs.filter_map(|(f, h)| Settings::resolve(model, Some(f), Some(h), open.algorithm).ok());
    let mut field: Vec<Settings> = suitable.collect();
    if field.is_empty() {
        // The defaults' complaint names what does not fit.
        field.push(Settings::resolve(model, open.formulation, open.heuristic, open.algorithm)?);
    }
    Ok(field.into_iter().map(|settings| Settings { seed: open.seed, ..settings }).collect())
}

fn trial(
    model: &Model,
    settings: Settings,
    limit: Option<u64>,
    effort: f64,
    simd: Simd,
) -> Result<Trial, SearchError> {
    let per_node = node_cost(model, &settings);
    let budget = Budget { nodes: ((effort / per_node) as u64).max(FEWEST_NODES), seed: settings.seed };
    let searcher = &mut Searcher::new(model, &settings, simd)?;
    let whole = [Stretch::default()];
    let priced = |nodes: f64, basis| Ok(Trial { settings, nodes, cost: nodes * per_node, basis });
    let Some(limit) = limit else {
        let estimate = sample(searcher, &whole, budget)?;
        return priced(estimate.nodes, estimate.basis);
    };
    // The search itself is the best sample of its own start. Failing that, assume evenly spread solutions.
    let (start, finished) = search(searcher, &whole, budget.nodes, limit)?;
    if finished || start.solutions >= limit {
        return priced(start.nodes as f64, Basis::Exact);
    }
    if start.solutions > 0 {
        return priced(start.nodes as f64 * limit as f64 / start.solutions as f64, Basis::Sampled);
    }
    let estimate = sample(searcher, &whole, budget)?;
    let share = (limit as f64 / estimate.solutions).min(1.0);
    priced((estimate.nodes * share).max(start.nodes as f64), estimate.basis)
}
