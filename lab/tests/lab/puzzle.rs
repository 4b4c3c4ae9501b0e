//! Seeded random problems, and their solutions by brute force.

use birook_lab::{LabModel, Network, Problem, Sketch, SketchText, Values};
use birook_problems::catalogue::{self, Options};
use birook_solver::constraints::{Linear, Offset};
use birook_solver::{Domain, Model, Var};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub fn typed(domains: &str, model: &str) -> Network {
    let sketch = Sketch::parse(SketchText { domains, ..SketchText::default() }).unwrap();
    Network::new(&sketch.problem(), model.parse().unwrap()).unwrap()
}

pub fn named(name: &str) -> Model {
    catalogue::build(name, Options::default()).unwrap().model
}

pub fn posted(model: &Model, under: LabModel) -> Network {
    Network::new(&Problem::try_from(model).unwrap(), under).unwrap()
}

/// A permutation or injection of at most `size` values, sometimes with side constraints.
pub fn random(seed: u64, size: i64) -> Model {
    let mut random = StdRng::seed_from_u64(seed);
    let values = random.random_range(2..=size);
    let count = (values - [0, 0, 0, 1, 1, 2, 3][random.random_range(0..7)]).max(2);
    let mut model = Model::default();
    let density = random.random_range(0.15..0.8);
    for _ in 0..count {
        let sure = random.random_range(1..=values);
        let domain: Domain =
            (1..=values).filter(|&value| value == sure || random.random_bool(density)).collect();
        model.var(domain);
    }
    let vars: Vec<Var> = (0..count as u32).map(Var).collect();
    model.mapping(&vars, 1..=values);
    match random.random_range(0..6) {
        0 => model.post(Linear::less(vars[1], vars[0])),
        1 => model.post(Offset { y: vars[vars.len() - 1], x: vars[0], offset: 1 }),
        _ => {}
    }
    model
}

/// Every model that suits the problem.
pub fn models(model: &Model) -> impl Iterator<Item = LabModel> {
    let is_injection = model.mappings.iter().any(|mapping| mapping.is_injection());
    LabModel::all().filter(move |under| is_injection || !under.needs_injection())
}

pub fn solutions(model: &Model) -> Vec<Vec<i64>> {
    let extend = |tuples: Vec<Vec<i64>>, domain: &Domain| {
        tuples.iter().flat_map(|tuple| domain.values().map(|value| [&tuple[..], &[value]].concat())).collect()
    };
    let tuples = model.domains.iter().fold(vec![Vec::new()], extend);
    tuples.into_iter().filter(|tuple| model.is_solution(tuple)).collect()
}

/// For each variable, the values that it has in some solution.
pub fn used_values(model: &Model) -> Vec<Values> {
    let solutions = solutions(model);
    (0..model.domains.len()).map(|var| solutions.iter().map(|solution| solution[var]).collect()).collect()
}
