//! The FlatZinc reader, from text to solutions.

mod builtins;
mod differential;
mod faults;
mod fuzz;
mod generator;
mod shapes;

use birook_problems::{Instance, flatzinc};
use birook_solver::{Counts, Pause, Searcher, Settings, Simd};

#[track_caller]
fn read(text: &str) -> Instance {
    flatzinc::read("test.fzn", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The reported values of every solution, or of every improving one, in the order found.
fn search_with(instance: &Instance, settings: &Settings) -> (Vec<Vec<i64>>, Counts) {
    let mut searcher = Searcher::new(&instance.model, settings, Simd::detect()).unwrap();
    let mut found = Vec::new();
    loop {
        match searcher.run(u64::MAX).unwrap() {
            Pause::Solution => {
                assert!(instance.model.is_solution(&searcher.solution()));
                found.push(instance.report(&searcher.solution()));
            }
            Pause::Budget => {}
            Pause::Finished => return (found, searcher.counts()),
        }
    }
}

fn search(instance: &Instance) -> (Vec<Vec<i64>>, Counts) {
    search_with(instance, &Settings::resolve(&instance.model, None, None, None).unwrap())
}

#[track_caller]
fn solutions(text: &str) -> Vec<Vec<i64>> {
    search(&read(text)).0
}
