use birook_lab::Values;
use birook_lab::consistency::{Level, filter};

use crate::puzzle::{models, posted, random, typed, used_values};

/// The domains of the proofs of Theorems 1 and 5 to 8, with what holds and what fails on them according to an
/// independent brute-force program. The paper agrees, but for ACPC on the six variables in `4..6`.
const VERDICTS: [(&str, &str, &str); 10] = [
    ("1,2 1,2 1..3", "ac:ne", "ac:c"),
    ("1,2 1,2 1,2 3..5 3..5", "ac:c rpc:c pic:c", "gac:alldiff rpc:ne rpc:ne-c pic:ne pic:ne-c acpc:ne"),
    ("1..3 1..3 1..3 1..4", "rpc:ne pic:ne", "rpc:c pic:c ac:c"),
    ("1..6 1..6 4..6 4..6 4..6 4..6", "rpc:ne-c pic:ne-c", "rpc:ne-c-ne pic:ne-c-ne"),
    ("1..3 1..3 1..3 1..3 4..7 4..7 4..7", "rpc:ne-c-ne pic:ne-c-ne sac:c", "gac:alldiff"),
    ("1..3 1..3 1..3 1..3 4,5", "sac:ne", "sac:c"),
    ("2..4 2..4 2..4 1..4", "sac:ne", "ac:c"),
    ("1,2 1,2 1,3,4 1,3,4", "ac:c", "sac:ne"),
    ("1..3 1..3 1..3 1..3", "acpc:ne", "acpc:c ac:c"),
    ("1..3 1..3 1..3 1..3 4..6 4..6", "", "acpc:ne-c-ne gac:alldiff"),
];

#[test]
fn the_proofs_examples_get_the_reference_verdicts() {
    for (domains, holding, failing) in VERDICTS {
        for (techniques, expected) in [(holding, true), (failing, false)] {
            for (level, model) in techniques.split_whitespace().map(|pair| pair.split_once(':').unwrap()) {
                let filtered = filter(&typed(domains, model), level.parse().unwrap()).unwrap();
                assert_eq!(filtered.holds, expected, "{level}:{model} on {domains}");
            }
        }
    }
}

#[test]
fn each_level_keeps_every_solution_and_prunes_all_that_the_next_weaker_does() {
    let strongest_first = [Level::Acpc, Level::Sac, Level::Pic, Level::Rpc, Level::Ac, Level::Bc];
    for model in (0..40).map(|seed| random(seed, 5)) {
        for under in models(&model) {
            let network = posted(&model, under);
            // Path consistency does not look into an all-different, and singleton consistency does.
            let skipped = usize::from(under.to_string().contains("alldiff"));
            let mut least = used_values(&model);
            for &level in &strongest_first[skipped..] {
                let left = network.primal_domains(&filter(&network, level).unwrap().domains);
                assert!(
                    least.iter().zip(&left).all(|(&a, &b)| (a - b).is_empty()),
                    "{level}:{under} {model:?}"
                );
                least = left;
            }
        }
    }
}

#[test]
fn gac_on_an_all_different_leaves_just_the_values_of_solutions() {
    for model in (0..300).map(|seed| random(seed, 6)).filter(|model| model.constraints.is_empty()) {
        for under in ["alldiff", "dual-alldiff"] {
            let network = posted(&model, under.parse().unwrap());
            let left = network.primal_domains(&filter(&network, Level::Gac).unwrap().domains);
            assert_eq!(left, used_values(&model), "{under} {model:?}");
        }
    }
}

#[test]
fn bounds_consistency_removes_only_from_the_ends() {
    let left = |domains| filter(&typed(domains, "ne"), Level::Bc).unwrap().domains;
    let shown = |domains: Vec<Values>| domains.iter().map(Values::to_string).collect::<Vec<_>>().join(" ");
    assert_eq!(shown(left("2 1..3 1..3")), "2 1,2,3 1,2,3");
    assert_eq!(shown(left("2 1 1..4 1..4")), "2 1 3,4 3,4");
}

#[test]
fn the_two_readings_of_path_consistency_differ_when_only_pairs_go() {
    let network = typed("1..3 1..3 1..3", "c");
    let [values, pairs] = [Level::Acpc, Level::AcpcPairs].map(|level| filter(&network, level).unwrap());
    assert!(values.holds && !pairs.holds);
    // The not-equals constraints of both views: 3 pairs of variables, with 3 values each.
    assert_eq!(pairs.pairs_removed, 2 * 3 * 3);
}
