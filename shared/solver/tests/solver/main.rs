//! Search as a whole, against brute force and against one uncut run.

mod cuts;
mod mappings;
mod objectives;

use birook_solver::constraints::{AllDifferent, Linear, Offset, Strength};
use birook_solver::*;
use rand::prelude::*;

/// A solution's values, its path, and the counts up to it.
type Found = (Vec<i64>, Path, Counts);

fn search(model: &Model, settings: &Settings, simd: Simd) -> (Vec<Found>, Counts) {
    let mut searcher = Searcher::new(model, settings, simd).unwrap();
    let mut found = Vec::new();
    loop {
        match searcher.run(u64::MAX).unwrap() {
            Pause::Solution => found.push((searcher.solution(), searcher.solution_path(), searcher.counts())),
            Pause::Budget => {}
            Pause::Finished => return (found, searcher.counts()),
        }
    }
}

fn brute_force(model: &Model) -> Vec<Vec<i64>> {
    let extend = |partial: Vec<Vec<i64>>, domain: &Domain| {
        partial
            .iter()
            .flat_map(|values| domain.values().map(|value| [&values[..], &[value]].concat()))
            .collect()
    };
    model
        .domains
        .iter()
        .fold(vec![Vec::new()], extend)
        .into_iter()
        .filter(|values| model.is_solution(values))
        .collect()
}

/// A small permutation or injection of multiples of `stride`, with holes and side constraints.
/// The same seed gives the same problem at any stride.
fn random_model(seed: u64, stride: i64) -> Model {
    let rng = &mut StdRng::seed_from_u64(seed);
    let count = rng.random_range(3..=5);
    let values: Vec<i64> =
        (-1..count - 1 + [0, 0, 1, 2][rng.random_range(0..4)]).map(|value| value * stride).collect();
    let mut model = Model::default();
    let mut domain = || values.iter().copied().filter(|_| rng.random_bool(0.85)).collect::<Domain>();
    let vars: Vec<Var> = (0..count).map(|_| model.var(domain())).collect();
    model.mapping(&vars, values.iter().copied().collect::<Domain>());
    for _ in 0..rng.random_range(0..3) {
        let [&x, &y] = vars.choose_multiple(rng, 2).collect::<Vec<_>>()[..] else { unreachable!() };
        match rng.random_range(0..3) {
            0 => model.post(Linear::less(x, y)),
            1 => model.post(Offset { y, x, offset: rng.random_range(1..3) * stride }),
            _ => {
                let terms = vars.iter().map(|&var| (var, i64::from(var.0) * stride)).collect();
                model.post(AllDifferent { terms, strength: Strength::Value });
            }
        }
    }
    model
}

fn random_settings(model: &Model, rng: &mut StdRng) -> Settings {
    loop {
        let algorithm = if rng.random() { Some(Algorithm::Mac) } else { Algorithm::ALL.choose(rng).copied() };
        let heuristic = Heuristic::ALL.choose(rng).copied();
        if let Ok(settings) = Settings::resolve(model, Formulation::all().choose(rng), heuristic, algorithm) {
            return settings;
        }
    }
}
