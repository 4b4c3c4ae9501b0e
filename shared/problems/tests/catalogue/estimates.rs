//! The estimator against full searches. It is tested here, where the real trees are.

use birook_problems::catalogue::build;
use birook_solver::estimate::{Basis, Budget, Open, choose, node_cost, proof_of_incumbent, sample};
use birook_solver::{Formulation, Heuristic, Model, Pause, Searcher, Settings, Simd, Stretch};

use crate::PLAIN;

const FAMILIES: [&str; 6] =
    ["langford:3,13", "queens:11", "costas:9", "all-interval:12", "golomb:9,44", "magic:4"];

fn model(name: &str) -> Model {
    build(name, PLAIN).unwrap().model
}

fn defaults(model: &Model) -> Settings {
    Settings::resolve(model, None, None, None).unwrap()
}

fn searcher(model: &Model, settings: &Settings) -> Searcher {
    Searcher::new(model, settings, Simd::detect()).unwrap()
}

fn nodes(searcher: &mut Searcher, stretch: &Stretch) -> f64 {
    searcher.start(stretch).unwrap();
    while searcher.run(u64::MAX).unwrap() != Pause::Finished {}
    searcher.counts().nodes as f64
}

#[test]
fn estimates_are_unbiased_and_their_intervals_mostly_hold_the_truth() {
    const SEEDS: u64 = 20;
    let mut held = 0;
    for name in FAMILIES {
        let model = model(name);
        let (searcher, whole) = (&mut searcher(&model, &defaults(&model)), Stretch::default());
        let (truth, mut sum) = (nodes(searcher, &whole), 0.0);
        let mut widths = Vec::new();
        for seed in 0..SEEDS {
            let found =
                sample(searcher, std::slice::from_ref(&whole), Budget { nodes: 10_000, seed }).unwrap();
            assert!(found.basis == Basis::Sampled && found.spent <= 10_000, "{name}: {found:?}");
            widths.push(found.high / found.low);
            held += u64::from((found.low..=found.high).contains(&truth));
            sum += found.nodes;
        }
        widths.sort_by(f64::total_cmp);
        assert!(widths[widths.len() / 2] < 4.0, "{name}: intervals too wide to be of use: {widths:?}");
        let ratio = sum / SEEDS as f64 / truth;
        assert!((0.85..1.15).contains(&ratio), "{name}: {ratio}");
    }
    assert!(held * 100 >= 88 * SEEDS * FAMILIES.len() as u64, "{held}");
}

#[test]
fn the_open_stretches_of_a_search_are_estimated_like_a_tree() {
    for name in FAMILIES {
        let model = model(name);
        let searcher = &mut searcher(&model, &defaults(&model));
        let total = nodes(searcher, &Stretch::default()) as u64;
        searcher.start(&Stretch::default()).unwrap();
        while searcher.counts().nodes < total / 2 {
            searcher.run(total / 2 - searcher.counts().nodes).unwrap();
        }
        let rest = searcher.remaining().unwrap();
        let open = <[Stretch; 2]>::from(rest.split_at(rest.open_choices().next().unwrap()));
        let found = sample(searcher, &open, Budget { nodes: 30_000, seed: 1 }).unwrap();
        let ratio = found.nodes / (total - total / 2) as f64;
        assert!((0.67..1.5).contains(&ratio), "{name}: {ratio}");
    }
}

#[test]
fn a_small_tree_is_exact_and_a_deep_one_says_that_it_was_not_sounded() {
    let estimate = |name, nodes, seed| {
        let model = model(name);
        sample(&mut searcher(&model, &defaults(&model)), &[Stretch::default()], Budget { nodes, seed })
            .unwrap()
    };
    let small = estimate("queens:8", 100_000, 0);
    assert_eq!((small.basis, small.solutions, small.low), (Basis::Exact, 92.0, small.high));
    assert_eq!(estimate("langford:2,1", 100, 0).nodes, 1.0);
    for budget in [0, 1, 1000] {
        let deep = estimate("queens:100", budget, 0);
        assert!(deep.basis == Basis::Shallow && deep.nodes.is_finite() && deep.low <= deep.nodes);
    }
    assert_eq!(estimate("queens:14", 5000, 7), estimate("queens:14", 5000, 7));
    assert_ne!(estimate("queens:14", 5000, 7).nodes, estimate("queens:14", 5000, 8).nodes);
}

#[test]
fn nothing_beats_an_optimal_incumbent() {
    let model = model("golomb:6");
    let proof = proof_of_incumbent(&model, &defaults(&model), Simd::detect(), 1_000_000).unwrap().unwrap();
    assert_eq!(proof.incumbent, Some(17));
    let searcher = &mut searcher(&proof.model, &defaults(&model));
    nodes(searcher, &Stretch::default());
    assert_eq!(searcher.counts().solutions, 0);
}

#[test]
fn auto_is_near_the_cheapest_choice_and_the_same_on_every_instruction_set() {
    for name in ["langford:3,11", "golomb:7,25", "qg3:8"] {
        let model = model(name);
        let cost = |settings: Settings| {
            nodes(&mut searcher(&model, &settings), &Stretch::default()) * node_cost(&model, &settings)
        };
        let fixed = [Heuristic::SdP, Heuristic::SdD, Heuristic::SdPd]
            .map(|heuristic| cost(Settings { heuristic, ..defaults(&model) }));
        let chosen = choose(&model, Open::default(), Simd::detect()).unwrap();
        assert!(fixed.iter().all(|fixed| cost(chosen.0.settings) < 1.5 * fixed), "{name}: {chosen:?}");
        for simd in Simd::available().into_iter().filter(|_| name.starts_with("langford")) {
            assert_eq!(choose(&model, Open::default(), simd).unwrap(), chosen);
        }
    }
}

#[test]
fn auto_keeps_what_the_user_fixed() {
    let (model, ne) = (model("queens:8"), "ne".parse::<Formulation>().unwrap());
    let open = Open { formulation: Some(ne), limit: Some(1), ..Open::default() };
    let (best, compared) = choose(&model, open, Simd::detect()).unwrap();
    assert_eq!((best.settings.formulation, compared), (ne, 2));
    let clash = choose(&model, Open { heuristic: Some(Heuristic::SdD), ..open }, Simd::detect());
    assert!(clash.unwrap_err().to_string().contains("no channelling"));
}
