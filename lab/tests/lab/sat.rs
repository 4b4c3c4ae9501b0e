use birook_lab::consistency::{Level, filter};
use birook_lab::sat::{Cnf, Encoding};

use crate::puzzle::{models, posted, random, solutions, typed};

#[test]
fn davis_putnam_agrees_with_brute_force_on_every_encoding() {
    for model in (0..60).map(|seed| random(seed, 5)) {
        let expected = solutions(&model);
        for under in models(&model) {
            for encoding in [Encoding::Direct, Encoding::Support] {
                let solution =
                    Cnf::new(&posted(&model, under), encoding).unwrap().davis_putnam(None).solution;
                let agrees = solution.map_or(expected.is_empty(), |solution| expected.contains(&solution));
                assert!(agrees, "{under} {encoding} {model:?}");
            }
        }
    }
}

#[test]
fn unit_propagation_on_the_support_encoding_is_arc_consistency() {
    for model in (0..100).map(|seed| random(seed, 6)) {
        for under in models(&model).filter(|under| !under.to_string().contains("alldiff")) {
            let network = posted(&model, under);
            let left = Cnf::new(&network, Encoding::Support).unwrap().filter().domains;
            assert_eq!(left, filter(&network, Level::Ac).unwrap().domains, "{under} {model:?}");
        }
    }
}

#[test]
fn channelling_adds_n_clauses_and_no_boolean_to_the_direct_encoding() {
    let size = |model| {
        let network = typed("1..4 1..4 1..4 1..4", model);
        let cnf = Cnf::new(&network, Encoding::Direct).unwrap();
        (cnf.boolean_count(), cnf.clause_count())
    };
    let primal = 4 + 2 * 4 * 6;
    assert_eq!(["ne", "c", "ne-c-ne"].map(size), [(16, primal), (16, primal + 4), (16, primal + 4)]);
}
