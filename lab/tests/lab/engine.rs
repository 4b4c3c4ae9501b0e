//! The fast engine runs a few kernels for the 23 models. Here each is held to the model as the paper writes it.

use birook_lab::LabModel;
use birook_lab::consistency::{Level, filter};
use birook_lab::search::{Plan, search};
use birook_solver::{
    Algorithm, Counts, Formulation, Heuristic, Model, Pause, Searcher, Settings, Simd, fixpoint,
};

use crate::puzzle::{named, posted, random};
use crate::search::MAC;

/// The settings, if they suit the model.
fn settings(
    model: &Model,
    under: Formulation,
    heuristic: Heuristic,
    algorithm: Algorithm,
) -> Option<Settings> {
    Settings::resolve(model, Some(under), Some(heuristic), Some(algorithm)).ok()
}

#[test]
fn the_engines_fixpoint_is_the_literal_one_under_every_model() {
    for under in Formulation::all() {
        let (mut pruned, mut failed) = (0, 0);
        for model in (0..1500).map(|seed| random(seed, 8)) {
            let Some(settings) = settings(&model, under, Heuristic::Static, Algorithm::Mac) else { continue };
            let network = posted(&model, LabModel::Primal(under));
            let filtered = filter(&network, Level::Gac).unwrap();
            let left =
                network.primal_domains(&filtered.domains).into_iter().map(|left| left.iter().collect());
            let literal = (!filtered.is_wiped_out()).then(|| left.collect());
            assert_eq!(fixpoint(&model, &settings).unwrap(), literal, "{under} {model:?}");
            failed += u32::from(literal.is_none());
            pruned += u32::from(literal.is_some_and(|left| left != model.domains));
        }
        assert!(pruned > 100 && failed > 20, "{under} pruned {pruned} samples and failed {failed}");
    }
}

fn assert_same_tree(model: &Model, settings: Settings) {
    let mut searcher = Searcher::new(model, &settings, Simd::detect()).unwrap();
    while !matches!(searcher.run(u64::MAX).unwrap(), Pause::Finished) {}
    let plan = Plan {
        algorithm: settings.algorithm.to_string().parse().unwrap(),
        heuristic: settings.heuristic,
        ..MAC
    };
    let literal: Counts =
        search(&posted(model, LabModel::Primal(settings.formulation)), plan).unwrap().counts;
    assert_eq!(searcher.counts(), literal, "{settings:?} {model:?}");
}

#[test]
fn the_engines_counts_are_the_literal_ones_under_every_setting() {
    for model in (0..40).map(|seed| random(seed, 5)) {
        for (under, heuristic) in Formulation::all().flat_map(|under| Heuristic::PAPER.map(|by| (under, by)))
        {
            let suitable =
                Algorithm::ALL.iter().filter_map(|&algorithm| settings(&model, under, heuristic, algorithm));
            suitable.for_each(|settings| assert_same_tree(&model, settings));
        }
    }
}

#[test]
fn the_engines_counts_are_the_literal_ones_on_the_catalogue() {
    let problems = [
        "langford:2,5",
        "qg3:5",
        "qg4:5",
        "golomb:5,11",
        "magic:3",
        "sport:4",
        "queens:6",
        "all-interval:6",
        "costas:5",
        "latin:3",
    ];
    for model in problems.map(named) {
        for under in ["ne", "c", "alldiff-c", "c2"].map(|name| name.parse().unwrap()) {
            let suitable =
                Heuristic::PAPER.into_iter().filter_map(|by| settings(&model, under, by, Algorithm::Mac));
            suitable.for_each(|settings| assert_same_tree(&model, settings));
        }
    }
}
