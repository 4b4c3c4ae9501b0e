//! The catalogue against published counts, and against each problem's definition read from its picture.

mod definitions;
mod estimates;
mod kernels;
mod names;
mod options;
mod published;

use birook_problems::Instance;
use birook_problems::catalogue::{Options, build};
use birook_solver::{Pause, Searcher, Settings, Simd};

const PLAIN: Options = Options { break_symmetry: false, strengthen: false };

/// The first `limit` solutions under the default settings, each checked against the problem's definition.
fn search(instance: &Instance, limit: usize) -> Vec<Vec<i64>> {
    let name = &instance.name;
    let settings = Settings::resolve(&instance.model, None, None, None).unwrap();
    let mut searcher = Searcher::new(&instance.model, &settings, Simd::detect()).unwrap();
    let mut found = Vec::new();
    while found.len() < limit {
        match searcher.run(u64::MAX).unwrap() {
            Pause::Solution => {
                let solution = searcher.solution();
                assert!(instance.model.is_solution(&solution), "{name}: {solution:?}");
                let reported = instance.report(&solution);
                let picture = instance.layout.draw(&reported);
                assert!(definitions::holds(name, &picture), "{name}:\n{picture}");
                found.push(reported);
            }
            Pause::Budget => {}
            Pause::Finished => break,
        }
    }
    found
}

fn solutions(name: &str, options: Options, limit: usize) -> (Instance, Vec<Vec<i64>>) {
    let instance = build(name, options).unwrap();
    let found = search(&instance, limit);
    (instance, found)
}

fn all(name: &str, options: Options) -> Vec<Vec<i64>> {
    solutions(name, options, usize::MAX).1
}
