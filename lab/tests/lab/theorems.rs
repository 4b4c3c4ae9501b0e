use birook_lab::search::Branching;
use birook_lab::theorems::{COUNT, Checker, Verdict};
use birook_lab::tightness::{Extent, Family, Judge, Tightness};

const QUICK: Extent = Extent { size: 4, samples: 60, sample_size: 7, seed: 0 };

#[test]
fn the_theorems_stand_but_for_the_known_claims_and_examples() {
    let mut checker = Checker::new(QUICK).unwrap();
    let (mut refuted, mut differing) = (Vec::new(), Vec::new());
    for theorem in (1..=COUNT).map(|number| checker.theorem(number).unwrap()) {
        let number = theorem.number;
        assert!(theorem.verdict == Verdict::Confirmed || [4, 8, 9].contains(&number), "theorem {number}");
        let false_claims = theorem.claims.iter().filter(|claim| claim.verdict == Verdict::Refuted);
        refuted.extend(false_claims.map(|claim| format!("{number}: {}", claim.claim)));
        differing.extend(theorem.examples.iter().any(|example| !example.agrees).then_some(number));
    }
    let expected = [
        "4: BC(∀) → BC(≠c≠)",
        "4: AC(≠) → BC(c)",
        "8: ACPC-pairs(≠c≠) ↔ ACPC-pairs(≠c)",
        "9: GAC(∀) → SAC(≠c≠)",
        "9: AC(≠) → BC(c)",
        "9: BC(∀) → BC(≠c≠)",
    ];
    assert_eq!(refuted, expected);
    assert_eq!(differing, [2, 8, 9]);
}

#[test]
fn a_witness_from_a_large_sample_shrinks_to_a_smallest_one() {
    let pair = ["ac:c", "ac:ne"].map(|technique| technique.parse().unwrap());
    let witness = |extent| {
        let mut judge = Judge::new(extent, Vec::new()).unwrap();
        let found = judge.compare(pair, Family::Permutations, Branching::EachValue).unwrap();
        assert_eq!(found.relation, Tightness::Tighter);
        found.first_is_tighter_on.unwrap()
    };
    let (tried, shrunk) = (witness(QUICK), witness(Extent { size: 0, sample_size: 8, samples: 20, ..QUICK }));
    assert_eq!((tried.problem.to_string().as_str(), tried.smallest), ("--domains '1,2 1,2 1,2'", true));
    assert_eq!((shrunk.problem.to_string().len(), shrunk.smallest), (tried.problem.to_string().len(), false));
}
