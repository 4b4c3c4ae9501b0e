//! The kernels against the general propagators, which a large state or plain arrays bring into use.

use birook_problems::catalogue::{Options, build};
use birook_solver::{Counts, Model, Pause, Searcher, Settings, Simd};

const NODES: u64 = 1500;

/// The counts at each solution in the start of the tree, and at its end.
fn milestones(model: &Model, settings: &Settings, simd: Simd) -> Vec<Counts> {
    let mut searcher = Searcher::new(model, settings, simd).unwrap();
    let mut counts = Vec::new();
    while searcher.counts().nodes < NODES {
        let pause = searcher.run(NODES - searcher.counts().nodes).unwrap();
        counts.push(searcher.counts());
        if pause == Pause::Finished {
            break;
        }
    }
    counts.dedup();
    counts
}

#[test]
fn the_tree_is_the_same_whichever_propagators_run() {
    // Sizes on both sides of 16, 32, 64 and 512 values.
    let names = "langford:3,10 langford:3,26 langford:2,270 sport:7 sport:8 sport:12 qg3:8 qg4:9 qg3:16 qg4:17 \
        golomb:7,25 golomb:9,44 golomb:11,72 magic:4 magic:6 magic:9 queens:10 queens:70 all-interval:9 \
        all-interval:20 all-interval:34 costas:8 costas:18";
    for (name, turn) in names.split_whitespace().zip(0..) {
        for strengthen in [false, true] {
            let model = build(name, Options { break_symmetry: strengthen, strengthen }).unwrap().model;
            let formulation = ["c", "alldiff-c", "ne"][(turn + usize::from(strengthen)) % 3];
            let heuristic = if formulation == "ne" { "sd-p" } else { ["sd-pd", "sd2-pd"][turn % 2] };
            let settings =
                Settings::resolve(&model, formulation.parse().ok(), heuristic.parse().ok(), None).unwrap();
            let mut large = model.clone();
            large.vars(600, 0..=0);
            let expected = milestones(&large, &settings, Simd::available()[0]);
            for simd in Simd::available() {
                assert_eq!(milestones(&model, &settings, simd), expected, "{name}, {simd}, {settings:?}");
            }
        }
    }
}
